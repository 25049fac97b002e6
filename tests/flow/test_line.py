"""The loss of a line against `fluids`, Darby's constants and its own parts."""

import math

import numpy as np
import pytest
from fluids import friction_factor, one_phase_dP
from helpers import ROOT

from oilreturn import Film, OilReturnError, critical_flow, least_loss_flux, plots, riser_flow
from oilreturn.flow.dry import darcy
from oilreturn.flow.fittings import FITTINGS, check_fittings, loss_coefficient
from oilreturn.flow.line import dry_loss, line_loss
from oilreturn.flow.piping import Piping
from oilreturn.models import Stream
from oilreturn.models.registry import registry

FILM = Film(density=974.0, viscosity=0.01, vapor_density=33.0, vapor_viscosity=13e-6, w=0.2)
D, FLOW, WEIGHT = 0.02, 0.1, 33 * 9.80665
SPEED = FLOW / 33 / (math.pi * 0.01**2)
DARBY = {
    **{"elbow": (800, 0.091, 4), "long_elbow": (800, 0.056, 3.9), "elbow_45": (500, 0.071, 4.2)},
    **{"return_bend": (1000, 0.12, 4), "trap": (1800, 0.211, 4), "tee": (800, 0.28, 4)},
    **{"tee_run": (150, 0.05, 4), "valve": (1500, 1.7, 3.6), "globe_valve": (1500, 1.7, 3.6)},
    **{"angle_valve": (1000, 0.69, 4), "ball_valve": (300, 0.017, 3.5)},
    **{"gate_valve": (300, 0.037, 3.9), "check_valve": (1500, 0.46, 4)},
}


def piping(*lengths, level_bore=None, fittings=None, **rest):
    counts = tuple(check_fittings(fittings).items())
    return Piping(*lengths, horizontal_bore=level_bore, fittings=counts, **rest)


def wet(*lengths, D=D, ocr=0.03, **line):
    belt = registry.get("friction", "belt")
    return np.array(line_loss(Stream.of(FILM, D, ocr), FLOW, belt, piping(*lengths, **line)))


def dry(D, length, roughness=0.0, flow=FLOW):
    return one_phase_dP(flow, 33.0, 13e-6, D, roughness, length)


@pytest.mark.parametrize("roughness", [0.0, 2e-3])
def test_the_friction_factor(roughness):
    reynolds = [10.0, 900.0, 3e3, 1e5, 1e8]
    expected = [friction_factor(each, roughness) for each in reynolds]
    assert darcy(np.array(reynolds), roughness) == pytest.approx(expected, rel=1e-7)
    assert [darcy(each, roughness) for each in reynolds] == pytest.approx(expected, rel=1e-7)


def test_every_fitting_has_darbys_constants():
    expected = {name: 3 * (a / 2e4 + b * (1 + c / 2**0.3)) for name, (a, b, c) in DARBY.items()}
    found = {name: loss_coefficient({name: 3}, 0.0508, 2e4) for name in FITTINGS}
    assert found == pytest.approx(expected)


def test_the_dry_line_by_hand():
    elbow = 800 / (33 * SPEED * D / 13e-6) + 0.091 * (1 + 4 / (20 / 25.4) ** 0.3)
    expected = (
        dry(D, 6 + 2, 5e-5) + 6 * WEIGHT + dry(0.025, 4, 5e-5) + 4 * elbow * 33 * SPEED**2 / 2
    )
    line = {"level_bore": 0.025, "fittings": {"elbow": 4}, "equivalent_length": 2}
    found = dry_loss(Stream.of(FILM, D, 0.03), FLOW, piping(6, 4, **line, roughness=5e-5))
    assert found == pytest.approx(expected)
    assert wet(6, 4, ocr=1e-8, **line, roughness=5e-5)[0] == pytest.approx(expected)


def test_a_line_is_the_sum_of_its_parts():
    flow = riser_flow(FILM, D, FLOW)
    riser = 6 * np.array([flow.pressure_gradient, flow.oil_retention])
    assert wet(6, 4) == pytest.approx(riser + wet(0, 4))
    assert wet(6, 4, level_bore=0.025) == pytest.approx(riser + wet(0, 4, D=0.025))
    assert wet(6, 4, equivalent_length=3) == pytest.approx(wet(6, 4) + np.array([wet(0, 3)[0], 0]))


def test_fittings_turn_vapour_and_liquid_as_one_fluid():
    total, liquid = FLOW / 0.9, FLOW / 0.9 * 0.1 / 0.8
    speed = ((total - liquid) / 33 + liquid / 974) / (math.pi * 0.01**2)
    K = loss_coefficient({"trap": 1}, D, 33 * SPEED * D / 13e-6)
    expected = K * total / (math.pi * 0.01**2) * speed / 2
    assert wet(0, ocr=0.1, fittings={"trap": 1}) == pytest.approx([expected, 0])


@pytest.mark.parametrize("friction", ["belt", "wallis", "sethi"])
def test_a_riser_never_loses_less_than_a_dry_pipe(friction):
    flows, ocr = np.geomspace(0.02, 0.4, 9), np.array([[1e-5], [1e-3], [0.03]])
    expected = np.array([dry(D, 1, flow=flow) + WEIGHT for flow in flows])
    found = riser_flow(FILM, D, flows, ocr, friction)
    assert found.dry_gradient == pytest.approx(np.tile(expected, (3, 1)))
    assert np.all(found.pressure_gradient >= found.dry_gradient)
    if friction == "belt":
        assert found.pressure_gradient[0, -1] == pytest.approx(expected[-1])


def test_the_least_loss_is_that_of_riser_flow_where_the_dry_pipe_sets_it():
    flux, limit = least_loss_flux(FILM, D, 1e-5), critical_flow(FILM, D, 1e-5)
    flows = flux / limit.mass_flux * limit.mass_flow * np.array([0.995, 1, 1.005])
    flow = riser_flow(FILM, D, flows, 1e-5)
    assert flow.pressure_gradient.argmin() == 1
    assert flow.pressure_gradient[2] == flow.dry_gradient[2]


def test_the_flow_chart_shows_these_numbers():
    loss, oil = plots.flow_chart(FILM, D, 1e-4).axes
    lines = {line.get_label().split(":")[0]: line.get_data() for line in loss.lines}
    flux, gradient = lines["with oil"]
    flows = np.array(flux) * math.pi * 0.01**2 * (1 - 1e-4)
    flow = riser_flow(FILM, D, flows, 1e-4)
    assert np.array(gradient) == pytest.approx(flow.pressure_gradient / 1e3)
    assert np.array(oil.lines[1].get_ydata()) == pytest.approx(1e3 * flow.oil_retention)
    floor = (dry(D, 1, flow=flows[-1]) + WEIGHT) / 1e3
    assert (gradient[-1], lines["oil-free"][1][-1]) == pytest.approx((floor, floor))
    assert lines["Jacobs"][0][0] == pytest.approx(0.7225 * math.sqrt(D * WEIGHT * (974 - 33)))
    assert lines["limit"][0][0] == critical_flow(FILM, D, 1e-4).mass_flux


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ({"fittings": {"elbo": 1}}, "Did you mean elbow"),
        *(({"fittings": {"tee": count}}, "no count") for count in (-1, 1.5, "2", True, math.nan)),
        ({"fittings": ["elbow"]}, "names and counts"),
    ],
)
def test_a_bad_line_is_named(line, words):
    with pytest.raises(OilReturnError, match=words):
        wet(3, 2, **line)


def test_two_spellings_of_a_fitting_add_up():
    assert check_fittings({"elbow": 1, "Elbows": 2.0}) == {"elbow": 3}


def test_the_manual_has_every_fitting_and_its_coefficient():
    rows = (ROOT / "docs/lines.md").read_text(encoding="utf-8").splitlines()
    for name in FITTINGS:
        row = next(row for row in rows if row.startswith("|") and f"`{name}`" in row)
        assert row.endswith(f"| {loss_coefficient({name: 1}, D, 2e5):.2f} |")
