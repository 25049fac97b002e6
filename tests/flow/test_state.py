"""The state of a line, against `riser_flow` and force balances."""

import math
import pickle

import numpy as np
import pytest

from oilreturn import Film, critical_flow, design_margin, riser_flow
from oilreturn.flow.piping import Piping
from oilreturn.flow.state import LineState
from oilreturn.models import Stream
from oilreturn.models.registry import registry

G = 9.80665
FILM = Film(density=950.0, viscosity=0.02, vapor_density=10.0, vapor_viscosity=8e-6, w=0.1)
SMALL, LARGE = (critical_flow(FILM, D).mass_flow for D in (0.01, 0.02))
REST = {"horizontal": 4, "horizontal_bore": 0.022, "fittings": (("elbow", 3),), "roughness": 2e-6}
LINES = [Piping(rise, second_bore=large, **REST) for rise in (3, -3) for large in (None, 0.02)]
PAIR = Piping(rise=3, second_bore=0.02)
FLOWS = SMALL * np.geomspace(0.7, 30, 25)


def state(piping, mass_flow, D=0.01, ocr=0.03, friction="belt", criterion="mehendale"):
    models = registry.get("friction", friction), registry.get("criterion", criterion)
    return LineState(piping, Stream.of(FILM, D, ocr), mass_flow, *models, piping.rise > 0)


def test_a_single_riser_has_the_figures_of_riser_flow():
    line, flow = state(Piping(rise=3), 0.004), riser_flow(FILM, 0.01, 0.004)
    assert (line.margin, line.jacobs_margin) == pytest.approx((flow.margin, flow.jacobs_margin))
    assert line.pressure_drop == pytest.approx(3 * flow.pressure_gradient)
    assert line.dry_drop == pytest.approx(3 * flow.dry_gradient)
    assert line.oil_retention == pytest.approx(3 * flow.oil_retention)
    assert line.velocities == pytest.approx([flow.velocity])
    assert line.oil_flow == pytest.approx(0.004 * 3 / 97)
    assert line.worst_flows(0, 1) == [] and not line.is_open


def test_another_ocr_has_another_limit():
    line = state(Piping(rise=3), 0.004)
    assert line.at(0.008).margin == pytest.approx(2 * line.margin)
    assert line.at(0.008, 0.01).margin == pytest.approx(riser_flow(FILM, 0.01, 0.008, 0.01).margin)


def test_an_open_double_riser_splits_by_equal_pressure_drop():
    line = state(PAIR, 0.035)
    legs = riser_flow(FILM, [0.01, 0.02], [line.small_flow, 0.035 - line.small_flow])
    assert 3 * legs.pressure_gradient == pytest.approx([line.pressure_drop] * 2)
    assert line.oil_retention == pytest.approx(3 * legs.oil_retention.sum())
    assert line.velocities == pytest.approx(legs.velocity)
    assert line.margin == pytest.approx(0.035 / SMALL)


@pytest.mark.parametrize("criterion", ["mehendale", "jacobs"])
def test_the_large_riser_opens_when_both_films_can_rise(criterion):
    line = state(PAIR, SMALL, criterion=criterion)
    *_, sealed, opened = map(line.at, line.worst_flows(SMALL, 1.0))
    assert (sealed.small_flow, sealed.large_flow) == pytest.approx((SMALL + LARGE, 0))
    assert (opened.small_flow, opened.large_flow) == pytest.approx((SMALL, LARGE))
    assert line.worst_flows(SMALL, 2 * SMALL) == []


def test_the_liquid_in_a_sealed_riser_weighs_what_the_pressure_difference_carries():
    line, small = state(PAIR, 2 * SMALL), riser_flow(FILM, 0.01, 2 * SMALL)
    assert line.pressure_drop == pytest.approx(3 * small.pressure_gradient)
    area = math.pi / 4 * 0.02**2
    height = (line.oil_retention - 3 * small.oil_retention) / (0.9 * 950 * area)
    assert G * (950 * height + 10 * (3 - height)) == pytest.approx(line.pressure_drop)


def test_a_pair_holds_its_column_until_it_is_open_by_the_design_margin():
    opening = SMALL + LARGE
    small = riser_flow(FILM, 0.01, opening)
    share = min((small.pressure_gradient / G - 10) / (950 - 10), 1)
    sealed = 3 * (small.oil_retention + share * math.pi / 4 * 0.02**2 * 950 * 0.9)
    line = state(PAIR, opening * np.array([1.001, 0.999 * design_margin(), 1.21]))
    assert line.oil_retention[:2] == pytest.approx([sealed] * 2)
    assert line.may_be_sealed.tolist() == [True, True, False]
    legs = riser_flow(FILM, [0.01, 0.02], [line.small_flow[2], line.large_flow[2]])
    assert sealed > line.oil_retention[2] == pytest.approx(3 * legs.oil_retention.sum())


def test_a_sealed_riser_is_never_more_than_full():
    line = state(Piping(rise=3, second_bore=0.05), 20 * SMALL)
    in_small = 3 * riser_flow(FILM, 0.01, 20 * SMALL).oil_retention
    assert line.oil_retention - in_small == pytest.approx(3 * math.pi / 4 * 0.05**2 * 950 * 0.9)


def test_two_equal_risers_are_each_a_single_one_at_half_the_flow():
    double, single = state(Piping(3, second_bore=0.01), 4 * SMALL), state(Piping(3), 2 * SMALL)
    assert double.dry_drop == pytest.approx(single.dry_drop)
    assert double.pressure_drop == pytest.approx(single.pressure_drop)
    assert double.oil_retention == pytest.approx(2 * single.oil_retention)


@pytest.mark.parametrize("piping", LINES)
def test_arrays_give_what_single_points_give(piping):
    together, alone = state(piping, FLOWS), [state(piping, flow) for flow in FLOWS.tolist()]
    for name in ("margin", "small_flow", "pressure_drop", "dry_drop", "oil_retention"):
        expected = [getattr(each, name) for each in alone]
        assert getattr(together, name) == pytest.approx(expected, rel=1e-6), name


@pytest.mark.parametrize("piping", LINES)
@pytest.mark.parametrize("friction", ["belt", "wallis", "sethi"])
@pytest.mark.parametrize("ocr", [1e-4, 0.03])
def test_oil_never_lowers_the_pressure_drop(piping, friction, ocr):
    line = state(piping, FLOWS, ocr=ocr, friction=friction)
    assert np.all(line.pressure_drop >= line.dry_drop - 1e-7 * abs(line.dry_drop))


def test_no_flow_is_worse_than_the_ends_and_the_worst_flows():
    line, high = state(LINES[1], 1.2 * SMALL), 1.5 * (SMALL + LARGE)
    named = line.at(np.array([1.2 * SMALL, *line.worst_flows(1.2 * SMALL, high), high]))
    scan = line.at(np.linspace(1.2 * SMALL, high, 400))
    for name in ("pressure_drop", "dry_drop", "oil_retention"):
        assert getattr(named, name).max() == pytest.approx(getattr(scan, name).max(), rel=0.01)
        assert getattr(named, name).max() >= getattr(scan, name).max()


def test_a_state_survives_pickling():
    line = state(PAIR, 0.035)
    assert line.is_open
    copy = pickle.loads(pickle.dumps(line))
    assert copy.friction is line.friction and copy.pressure_drop == line.pressure_drop
