"""Assigning to an attribute of a Plant takes effect, or is refused."""

import gc
import weakref

import plants
import pytest
from plants import PORTS
from tespy.components import Compressor

from oilreturn import OilReturnError, RangeWarning
from oilreturn.cycle import Plant, hold_floor

MACHINE = {"swept_volume": 40e-6, "volumetric_efficiency": 0.9, "min_speed": 10, "max_speed": 150}


def plant(**changes):
    arguments = {"compressor": "compressor", "duty": "condenser"} | PORTS | MACHINE | changes
    return Plant(arguments.pop("network", None) or plants.simple(), **arguments)


def lowest(each):
    point = hold_floor(each, 0, 1.2, source=263.15, sink=313.15)
    return point.speed, point.capacity, point.power


def more_superheat(network, source, sink):
    network.get_conn("vapor").set_attr(td_dew=25)


def other_network():
    network = plants.simple()
    network.get_comp("riser").set_attr(D=0.012)
    return network


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("min_speed", 90),
        ("steps", [120, 60, 5]),
        ("swept_volume", 20e-6),
        ("volumetric_efficiency", lambda ratio, speed: 1 - 0.06 * ratio),
        ("ocr", {20: 0.001, 120: 0.002}),
        ("conditions", more_superheat),
        ("network", other_network),
    ],
)
def test_a_used_plant_becomes_the_one_that_is_made_with_the_value(name, value):
    used = plant()
    before = lowest(used)
    setattr(used, name, value() if name == "network" else value)
    new = plant(**{name: value() if name == "network" else value})
    assert lowest(used) == pytest.approx(lowest(new), rel=1e-5)
    assert lowest(used) != pytest.approx(before, rel=1e-3)
    assert (used.min_speed, used.max_speed, used.steps) == (new.min_speed, new.max_speed, new.steps)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("min_speed", 200),
        ("swept_volume", 40),
        ("design_speed", 50),
        ("duty", "no such label"),
        ("source", ("vapor", "p")),
        ("swept_volume", None),
        ("ocr", None),
    ],
)
def test_a_refused_value_changes_nothing(name, value):
    used = plant(ocr={20: 0.01, 120: 0.02})
    before, given = lowest(used), getattr(used, name)
    with pytest.raises(OilReturnError):
        setattr(used, name, value)
    assert getattr(used, name) == given
    assert lowest(used) == pytest.approx(before, rel=1e-5)


def test_a_wider_range_brings_steps_back_and_the_points_of_the_ocr_are_read_afresh():
    used = plant(steps=[20, 60, 120], max_speed=100, ocr={20: 0.01, 120: 0.02})
    used.max_speed = 150
    lowest(used)
    used.ocr[20] = 0.005
    assert (used.steps, used.ocr_at(20)) == ((20, 60, 120), 0.005)


def test_the_design_point_outlasts_an_assignment():
    """The design has 5 kW, and the speed goes with the load."""
    used = plant(swept_volume=None, design_speed=50)
    used.operate(capacity=1000)
    used.design_speed = 80
    assert used.operate(capacity=2500).speed == pytest.approx(40, rel=1e-5)


def test_borrowing_takes_an_assignment_back():
    used = plant()
    with used.borrowed():
        used.min_speed = 90
    assert used.min_speed == used.nearest_speed(0) == 10


def test_a_misspelt_attribute_is_pointed_out():
    with pytest.warns(RangeWarning, match="minimum_speed"):
        plant().minimum_speed = 50


@pytest.mark.parametrize("earlier", [{"ocr": {20: 0.1, 120: 0.2}}, {"conditions": more_superheat}])
@pytest.mark.parametrize("made_first", [False, True])
def test_a_plant_inherits_nothing_from_another_on_its_network(earlier, made_first):
    network = plants.simple()
    later = plant(network=network) if made_first else None
    assert lowest(plant(network=network, **earlier)) != pytest.approx(lowest(plant()), rel=1e-3)
    assert lowest(later or plant(network=network)) == pytest.approx(lowest(plant()), rel=1e-5)


def test_a_design_file_that_is_written_again_is_noticed(tmp_path):
    path = str(tmp_path / "design.json")
    network, _ = plants.air_to_water(machine=Compressor("compressor", eta_s=0.7))
    network.save(path)
    used = Plant(network, "compressor", "condenser", design_path=path, design_speed=60)
    network.get_comp("condenser").set_attr(Q=-4000)
    network.solve("design")
    network.save(path)
    with pytest.raises(OilReturnError, match="design state has changed"):
        used.operate(capacity=4000)
    used.design_path = path
    assert used.operate(capacity=4000).speed == pytest.approx(60, rel=1e-4)


def test_efficiencies_that_differ_in_a_narrow_band_have_other_fingerprints():
    level = plant(volumetric_efficiency=lambda ratio, speed: 0.9)
    dip = plant(volumetric_efficiency=lambda ratio, speed: 0.7 if 3.2 < ratio < 3.5 else 0.9)
    same = plant(volumetric_efficiency=lambda *_: 0.9)
    assert same.fingerprint() == level.fingerprint() != dip.fingerprint()


def test_a_network_is_freed_with_its_plant():
    used = plant(conditions=more_superheat, ocr={20: 0.01, 120: 0.02})
    lowest(used)
    network = weakref.ref(used.network)
    del used
    gc.collect()
    assert network() is None
