"""Lines as they are built: horizontal, downhill, with a double riser or after a separator."""

import math

import pytest
from fluids.friction import friction_factor
from helpers import cycle

from oilreturn import Film, OilReturnError
from oilreturn.flow.double_riser import dry_small_flow
from oilreturn.flow.line import line_loss
from oilreturn.flow.piping import Piping
from oilreturn.models import Stream
from oilreturn.models.registry import registry

G = 9.80665
FILM = Film(density=950.0, viscosity=0.02, vapor_density=10.0, vapor_viscosity=8e-6, w=0.1)


def models():
    return registry.get("friction", "belt"), registry.get("criterion", "mehendale")


def solved(**line):
    parts = cycle(**line)
    parts.network.solve("design")
    assert parts.network.status == (parts.riser.margin.val < 1)
    return parts.riser


@pytest.mark.parametrize(("height", "horizontal"), [(0, 6), (-4, 2)])
def test_a_line_that_does_not_rise_has_no_limit_but_a_drop_and_oil(height, horizontal):
    line = solved(D=0.026, L=height, L_horizontal=horizontal)
    assert solved(D=0.026).margin.val < 1  # as a riser, it would not return its oil
    assert (line.margin.val, line.jacobs_margin.val) == (math.inf, math.inf)
    assert line.flow.returns_oil and not line.rises
    rho, v = line.film.vapor_density, line.velocity.val
    darcy = friction_factor(rho * v * 0.026 / line.film.vapor_viscosity)
    dry = darcy * (horizontal - height) / 0.026 * rho * v**2 / 2 + rho * G * height
    assert line.dp_dry.val == pytest.approx(dry, rel=1e-6)
    assert line.dp.val >= dry and line.oil_held.val > 0


def test_a_slow_film_downhill_is_nusselts():
    D, flow, ocr = 0.1, 0.002, 0.01
    _, oil = line_loss(Stream.of(FILM, D, ocr), flow, models()[0], Piping(-1.0))
    per_width = flow * ocr / (1 - ocr) / (1 - FILM.w) / FILM.density / (math.pi * D)
    thickness = (3 * FILM.viscosity * per_width / (G * (950 - 10))) ** (1 / 3)
    assert oil == pytest.approx(thickness * math.pi * D * FILM.density * 0.9, rel=5e-3)


@pytest.mark.parametrize("flow", [0.008, 0.02, 0.2])
def test_gravity_thins_a_film_downhill_and_thickens_it_uphill(flow):
    stream = Stream.of(FILM, 0.014, 0.03)
    down, level, up = (
        line_loss(stream, flow, models()[0], Piping(*lengths))[1]
        for lengths in ((-1, 0), (0, 1), (1, 0))
    )
    assert down < level < up
    assert flow < 0.2 or down == pytest.approx(up, rel=0.01)


@pytest.mark.parametrize("given", [{"margin": 1.2, "L": -3}, {"D_second": 0.02, "L": 0}])
def test_only_a_line_that_rises_can_have(given):
    with pytest.raises(OilReturnError, match="does not rise"):
        solved(L_horizontal=2, **given)


@pytest.mark.parametrize("mass_flow", [5e-5, 0.035, 1.0], ids=["laminar", "usual", "fast"])
def test_without_oil_both_risers_have_the_same_friction(mass_flow):
    def friction(flow, D):
        flux = flow / (math.pi / 4 * D**2)
        reynolds = flux * D / FILM.vapor_viscosity
        factor = 64 / reynolds if mass_flow < 1e-3 else friction_factor(reynolds)
        return factor * flux**2 / (2 * FILM.vapor_density * D)

    small = dry_small_flow(*(Stream.of(FILM, D, 0.03) for D in (0.01, 0.02)), mass_flow, 0.0)
    assert friction(small, 0.01) == pytest.approx(friction(mass_flow - small, 0.02))


def test_at_low_load_a_double_riser_is_its_small_riser():
    line = {"D": 0.016, "L": 3, "L_horizontal": 2, "D_horizontal": 0.026}
    double, alone = solved(**line, D_second=0.026), solved(**line)
    for name in ("margin", "dp", "dp_dry"):
        assert double.get_attr(name).val == pytest.approx(alone.get_attr(name).val)
    assert double.oil_held.val == double.state.oil_retention > alone.oil_held.val
    with pytest.raises(OilReturnError, match="exchange the two"):
        solved(**line, D_second=0.01)


def test_a_separator_lowers_the_ocr_downstream():
    """Of 3 kg of oil with 97 kg of refrigerant, 0.6 kg are left."""
    after = solved(ocr=0.03, separator_efficiency=0.8, L=2)
    direct = solved(ocr=0.6 / 97.6, L=2)
    assert (after.margin.val, after.oil_held.val) == pytest.approx(
        (direct.margin.val, direct.oil_held.val)
    )
    assert "assumed" in solved().describe() and "assumed" not in direct.describe()


def test_saturated_vapour_specified_after_a_line_is_told_to_move():
    parts = cycle(L=3)
    parts.vapor.set_attr(td_dew=None)
    parts.network.get_conn("riser out").set_attr(x=1)
    with pytest.raises(OilReturnError, match="move it upstream, to 'evaporator out'"):
        parts.network.solve("design")
