"""A speed for TESPy's plain Compressor."""

import math

import plants
import pytest
from CoolProp.CoolProp import PropsSI
from plants import PORTS, piston, state
from tespy import components as tc

from oilreturn import OilReturnError, RangeWarning
from oilreturn.cycle import Plant, hold_floor
from oilreturn.studies import envelope, stages

SWEPT = {"swept_volume": 40e-6, "volumetric_efficiency": 0.9}
RANGE = {"min_speed": 20, "max_speed": 100}


def plant(**more):
    return Plant(plants.simple(), "compressor", "condenser", **PORTS, **more)


def clearance(pressure_ratio, speed):
    return 1 - 0.04 * (pressure_ratio - 1) - 2 / speed


def test_it_equals_tespys_own_displacement_machine_and_leaves_the_network_alone():
    ours = plant(**SWEPT, **RANGE)
    theirs = Plant(
        plants.simple(piston(frequency="var")), "compressor", "condenser", **PORTS, **RANGE
    )
    before = state(ours.network)
    found, expected = (envelope(each, [268.15, 303.15], 323.15) for each in (ours, theirs))
    assert state(ours.network) == before
    assert list(found["binding"]) == list(expected["binding"]) == ["oil return", "minimum speed"]
    for column in ("speed", "capacity", "cop", "turndown"):
        assert list(found[column]) == pytest.approx(list(expected[column]), rel=1e-5)


def test_an_efficiency_that_depends_on_the_point():
    swept = plant(swept_volume=40e-6, volumetric_efficiency=clearance)
    p_low, p_high = (PropsSI("P", "T", T, "Q", 1, "R290") for T in (263.15, 328.15))
    density = PropsSI("D", "P", p_low, "T", 270.15, "R290")
    for load in ({"speed": 35}, {"capacity": 4000}, {"margin": 1.2}):
        point = swept.move_to(263.15, 328.15, **load)
        swallowed = 40e-6 * point.speed * clearance(p_high / p_low, point.speed)
        assert point.mass_flow == pytest.approx(density * swallowed, rel=1e-5)
    with pytest.raises(OilReturnError, match="volumetric_efficiency gives -"):
        swept.move_to(263.15, 328.15, speed=2)
    limited = plant(swept_volume=40e-6, volumetric_efficiency=clearance, **RANGE)
    assert limited.at_load(50).speed == 20  # the function has no value at so low a speed


@pytest.mark.parametrize("efficiency", [None, clearance])
def test_the_design_speed_gives_the_design_point(efficiency):
    designed = plant(design_speed=50, volumetric_efficiency=efficiency)
    assert designed.operate(speed=50).capacity == pytest.approx(5000, rel=1e-5)
    if efficiency is None:
        assert designed.operate(capacity=2500).speed == pytest.approx(25, rel=1e-5)


def test_offdesign_the_speed_is_that_of_the_design_state():
    machine = tc.Compressor("compressor", eta_s=0.7)
    net, design = plants.air_to_water(machine=machine)
    net.get_comp("condenser").set_attr(Q=-4500)
    net.solve("offdesign", design_path=design)
    common = net, "compressor", "condenser"
    designed = Plant(*common, design_path=design, design_speed=60, volumetric_efficiency=clearance)
    assert designed.operate(speed=60).capacity == pytest.approx(6000, rel=1e-4)
    slower = designed.operate(speed=40)  # whose pressures depend on the flow
    swallowed = 40 * clearance(machine.pr.val_SI, 40)
    assert designed.operate(capacity=slower.capacity).speed == pytest.approx(40, rel=1e-5)
    assert machine.inl[0].v.val_SI / swallowed == pytest.approx(
        designed._setup.displacement.swept_volume, rel=1e-5
    )


def test_a_network_that_was_never_solved(monkeypatch):
    monkeypatch.setattr(plants.Network, "solve", lambda *_: None)
    monkeypatch.setattr(plants.Network, "converged", True)
    fresh = [plant(**SWEPT) for _ in range(2)]
    point = fresh[0].operate(speed=50)
    density = PropsSI("D", "P", PropsSI("P", "T", 273.15, "Q", 1, "R290"), "T", 280.15, "R290")
    assert point.mass_flow == pytest.approx(density * 40e-6 * 0.9 * 50, rel=1e-6)
    assert hold_floor(fresh[1], point.capacity).speed == pytest.approx(50, rel=1e-5)
    assert plant(design_speed=50).operate(speed=25).capacity == pytest.approx(2500, rel=1e-5)
    no_diameter = plants.simple(line=plants.riser(D=None))
    assert Plant(no_diameter, "compressor", "condenser", **PORTS).traps([(273.0, 313.0)]) == []


def test_steps_and_loads_that_turn_down_together():
    table = stages(plant(**SWEPT, steps=[30, 60]), 273.15, 313.15)
    assert table["capacity"][1] == pytest.approx(2 * table["capacity"][0], rel=1e-5)
    both = Plant(plants.two_evaporators(), "compressor", ["a", "b"], design_speed=80, **RANGE)
    assert both.operate(speed=40).capacity == pytest.approx(4500, rel=1e-5)
    assert hold_floor(both, 2e4).capacity == pytest.approx(9000 * 100 / 80, rel=1e-5)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"swept_volume": 40, "volumetric_efficiency": 0.9}, "30 cm3 is 30e-6"),
        ({"swept_volume": math.nan, "volumetric_efficiency": 0.9}, "swept_volume"),
        ({"swept_volume": 40e-6, "volumetric_efficiency": 90}, "a share such as 0.9"),
        ({"volumetric_efficiency": 0.9}, "either the swept_volume or the design_speed"),
        ({**SWEPT, "design_speed": 50}, "either the swept_volume or the design_speed"),
        ({"design_speed": 3000}, "3000 rpm is 50"),
        (RANGE, "give the Plant its swept_volume"),
    ],
)
def test_wrong_values_are_named(given, words):
    with pytest.raises(OilReturnError, match=words):
        plant(**given)


def test_a_second_speed_is_refused_and_a_missing_efficiency_is_said():
    with pytest.raises(OilReturnError, match="a speed of its own"):
        Plant(plants.simple(piston(frequency="var")), "compressor", "condenser", **SWEPT)
    with pytest.warns(RangeWarning, match="assumed to be 0.9"):
        plant(swept_volume=40e-6)
