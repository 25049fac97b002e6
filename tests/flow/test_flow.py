"""The annular film against its velocity profile, integrated numerically."""

import math
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import suction
from oilreturn_plugins.heithorst import measured_friction
from scipy.integrate import quad

from oilreturn import (
    Film,
    Mixture,
    OilReturnError,
    RangeWarning,
    critical_flow,
    least_loss_flux,
    minimum_capacity,
    riser_flow,
)
from oilreturn.flow.annular import film_at
from oilreturn.flow.line import line_loss
from oilreturn.flow.piping import Piping
from oilreturn.models import Stream
from oilreturn.models.registry import registry

G = 9.80665
FRICTIONS = ["belt", "wallis", "sethi"]


def shear_profile(film, D, flow):
    """Eq. 6.20, from the reported thickness and pressure gradient alone."""
    a = D / 2 - flow.film_thickness
    at_surface = (flow.pressure_gradient - film.vapor_density * G) * a / 2
    drive = film.density * G - flow.pressure_gradient
    return a, lambda r: at_surface * a / r - drive / 2 * (r * r - a * a) / r


@pytest.mark.parametrize("friction", FRICTIONS)
@pytest.mark.parametrize(
    ("D", "ocr", "margin"),
    [(0.014, 0.03, 1), (0.014, 0.03, 3), (0.006, 0.05, 0.9), (0.2, 1e-4, 10)],
)
def test_film_flow_equals_the_integral_of_the_velocity_profile(film, friction, D, ocr, margin):
    mass_flow = margin * critical_flow(film, D, ocr, friction).mass_flow
    stream = Stream.of(film, D, ocr)  # the annular flow itself, without the dry pipe's floor
    found = film_at(stream, stream.mass_flux(mass_flow), registry.get("friction", friction))
    flow = SimpleNamespace(
        film_thickness=found.thickness_ratio * D, pressure_gradient=found.pressure_gradient
    )
    a, shear = shear_profile(film, D, flow)

    def velocity(r):
        return quad(shear, r, D / 2, epsabs=0)[0] / film.viscosity

    carried = film.density * quad(lambda r: 2 * math.pi * r * velocity(r), a, D / 2, epsabs=0)[0]
    assert carried == pytest.approx(mass_flow * ocr / (1 - ocr) / (1 - film.w), rel=1e-7)


@pytest.mark.parametrize("friction", FRICTIONS)
def test_at_the_limit_the_wall_has_no_shear(film, friction):
    limit = critical_flow(film, 0.014, 0.03, friction)
    flow = riser_flow(film, 0.014, limit.mass_flow, 0.03, friction)
    a, shear = shear_profile(film, 0.014, flow)
    assert abs(shear(0.007)) < 1e-8 * shear(a)
    assert flow.returns_oil
    assert limit.mass_flow == pytest.approx(0.97 * limit.mass_flux * math.pi * 0.007**2)


def test_drag_and_oil_retention_by_hand(film):
    flow = riser_flow(film, 0.014, 0.01, 0.03, "wallis")
    a, shear = shear_profile(film, 0.014, flow)
    liquid, ring = 0.01 * 0.03 / 0.97 / (1 - film.w), math.pi * (0.007**2 - a * a)
    slip = (0.01 - film.w * liquid) / (film.vapor_density * math.pi * a * a) - liquid / (
        film.density * ring
    )
    friction = 0.005 * (1 + 300 * flow.film_thickness / 0.014)
    assert shear(a) == pytest.approx(friction * film.vapor_density * slip**2 / 2)
    assert flow.oil_retention == pytest.approx(ring * film.density * (1 - film.w))
    measured = 2 * flow.pressure_gradient, 2 * flow.oil_retention
    assert measured_friction(film, 0.014, 2.0, 0.01, 0.03, *measured) == pytest.approx(friction)


def test_measured_friction_refuses_impossible_measurements(film):
    with pytest.raises(OilReturnError, match="fill the pipe"):
        measured_friction(film, 0.014, 2.0, 0.01, 0.03, 3000.0, 15.0)
    with pytest.raises(OilReturnError, match="vapour's weight"):
        measured_friction(film, 0.014, 2.0, 0.01, 0.03, 3.0, 0.015)


def test_jacobs_limit_by_hand(film):
    expected = 0.7225 * math.sqrt(
        G * 0.014 * film.vapor_density * (film.density - film.vapor_density)
    )
    assert critical_flow(film, 0.014, criterion="jacobs").mass_flux == pytest.approx(expected)


@pytest.mark.parametrize("friction", ["belt", "wallis"])
def test_least_loss_is_a_minimum_close_to_the_limit(film, friction):
    flux, limit = (
        least_loss_flux(film, 0.014, 0.03, friction),
        critical_flow(film, 0.014, 0.03, friction),
    )
    flows = flux / limit.mass_flux * limit.mass_flow * np.array([0.995, 1, 1.005])
    assert riser_flow(film, 0.014, flows, 0.03, friction).pressure_gradient.argmin() == 1
    assert flux == pytest.approx(limit.mass_flux, rel=0.1)


def test_minimum_capacity_by_hand(propane):
    p, T = suction("R290", 273.15, 10)
    rise = PropsSI("H", "P", p, "T", T, "R290") - PropsSI("H", "T", 313.15, "Q", 0, "R290")
    expected = critical_flow(propane.film(p, T), 0.014).mass_flow * rise
    assert minimum_capacity(propane, 273.15, 10, 0.014, 313.15) == pytest.approx(expected)


def test_transcritical_capacity_needs_the_gas_cooler_pressure():
    mix, (p, T) = Mixture("R744", "POE80-1"), suction("CO2", 263.15, 10)
    with pytest.raises(OilReturnError, match="p_cond"):
        minimum_capacity(mix, 263.15, 10, 0.008)
    rise = PropsSI("H", "P", p, "T", T, "CO2") - PropsSI("H", "T", 313.15, "P", 1e7, "CO2")
    expected = critical_flow(mix.film(p, T), 0.008).mass_flow * rise
    assert minimum_capacity(mix, 263.15, 10, 0.008, p_cond=1e7) == pytest.approx(expected)


def test_an_ordinary_riser_gives_floats_and_no_warning(propane):
    with warnings.catch_warnings(action="error"):
        flow = riser_flow(propane.film(4.7e5, 283.15), 0.014, 0.01)
    assert all(type(v) is float for v in (flow.margin, flow.film_thickness, flow.limit.mass_flux))
    assert (flow.returns_oil, flow.thin, flow.laminar, flow.notes) == (True, True, True, ())


@pytest.mark.parametrize(
    ("arguments", "flag", "words"),
    [
        ((0.014, 0.003), "returns_oil", "does not return"),
        ((0.014, 0.001), "thin", "no longer thin"),
        ((0.039, 40.0), "laminar", "no longer laminar"),
    ],
)
def test_the_result_says_where_the_model_ends(film, arguments, flag, words):
    with pytest.warns(RangeWarning) as caught:
        flow = riser_flow(film, *arguments)
    assert getattr(flow, flag) is False
    assert words in " ".join(flow.notes)
    assert [str(warning.message) for warning in caught] == list(flow.notes)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"D": 0}, "D = 0 is not possible"),
        ({"D": float("nan")}, "D = nan"),
        ({"D": 14}, "14 mm is 0.014"),
        ({"ocr": 3}, "3 % as 0.03"),
        ({"ocr": 0.9}, "no vapour"),
        ({"mass_flow": -1}, "mass_flow = -1"),
        ({"D": [0.01, -0.01, 0.02]}, "at index 1"),
        ({"D": [0.01, 0.02], "ocr": [0.01, 0.02, 0.03]}, "do not broadcast"),
        ({"D": "wide"}, "not a number"),
        ({"friction": "walis"}, "Did you mean wallis"),
    ],
)
def test_bad_arguments_are_named(film, arguments, words):
    with pytest.raises(OilReturnError, match=words):
        riser_flow(film, **({"D": 0.014, "mass_flow": 0.01} | arguments))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((0.974, 0.05, 0.033, 13e-6), "g/cm3"),
        ((974, 0.05, 33, 13), "uPa s"),
        ((330, 0.05, 974, 13e-6), "exchanged"),
        ((974, 0.05, 33, 13e-6, 20), "20 % is 0.2"),
        ((974, -1, 33, 13e-6), "viscosity = -1"),
    ],
)
def test_a_film_of_your_own_is_checked(values, words):
    with pytest.raises(OilReturnError, match=words):
        Film(*values)
    with pytest.raises(OilReturnError, match=words):
        critical_flow(Film(*values, x=0.5), 0.014)


def test_bad_points_can_be_masked_through_the_whole_chain(propane):
    T_evap, D = np.array([273.15, 0.0, 263.15]), np.array([[0.014], [-1.0]])
    capacity = minimum_capacity(propane, T_evap, 10, D, errors="mask")
    assert capacity.mask.tolist() == [[False, True, False], [True, True, True]]
    assert capacity[0, 2] == pytest.approx(minimum_capacity(propane, 263.15, 10, 0.014))
    assert minimum_capacity(propane, 0.0, 10, 0.014, errors="mask") is np.ma.masked


def test_many_points_equal_single_ones(film):
    D = np.linspace(0.004, 0.04, 20_000)  # more than one chunk
    limits = critical_flow(film, D).mass_flux
    assert limits[::4999] == pytest.approx(
        [critical_flow(film, d).mass_flux for d in D[::4999]], 1e-10
    )
    assert critical_flow(film, []).mass_flux.shape == (0,)


def test_a_level_run_is_a_couette_film_and_never_loses_less_than_a_dry_pipe(film):
    belt, stream = registry.get("friction", "belt"), Stream.of(film, 0.014, 0.03)
    loss, oil = line_loss(stream, 0.01, belt, Piping(0.0, 1.0))
    holdup = oil / (stream.area * film.density * (1 - film.w))
    poiseuille = math.pi * 0.007**4 * loss * holdup**2 / (8 * film.viscosity)
    assert poiseuille * film.density == pytest.approx(0.01 * 0.03 / 0.97 / (1 - film.w))

    flux = 0.02 / stream.area
    blasius = (
        0.3164
        * (flux * 0.014 / film.vapor_viscosity) ** -0.25
        * flux**2
        / (2 * film.vapor_density * 0.014)
    )
    nearly_dry = line_loss(Stream.of(film, 0.014, 1e-5), 0.02, belt, Piping(0.0, 1.0))[0]
    assert nearly_dry == pytest.approx(blasius, rel=0.08)


def test_thin_and_laminar_end_where_the_manual_says():
    film = Film(density=974.0, viscosity=0.002, vapor_density=33.0, vapor_viscosity=13e-6, w=0.2)
    at_1000 = 1000 * math.pi * 0.02 * 0.002 / 4 * 0.8 * 0.97 / 0.03  # Re = 4 m_l / (pi D mu)
    assert riser_flow(film, 0.02, at_1000 * np.array([0.99, 1.01])).laminar.tolist() == [1, 0]
    flow = riser_flow(film, 0.02, np.geomspace(0.004, 0.04, 200))
    assert flow.thin.tolist() == (flow.film_thickness <= 0.002).tolist()
    assert flow.returns_oil.tolist() == (flow.margin >= 1).tolist()
    assert 0 < flow.thin.sum() < 200
    assert 0 < flow.returns_oil.sum() < 200


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"superheat": -1}, "liquid or wet"),
        ({"T_evap": 375.0, "T_cond": 380.0}, "nothing evaporates"),
        ({"T_cond": 270.0}, "not above T_evap"),
        ({"p_cond": 1e6}, "leaves vapour"),
        ({"T_evap": 200.0, "T_cond": 369.0}, "nothing is left"),
    ],
)
def test_an_impossible_cycle_has_no_minimum_capacity(propane, change, words):
    with pytest.raises(OilReturnError, match=words):
        minimum_capacity(propane, **({"T_evap": 273.15, "superheat": 10, "D": 0.014} | change))
