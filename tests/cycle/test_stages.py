"""The evaporating and condensing temperatures of plants with several compressors."""

import plants
import pytest
from CoolProp.CoolProp import PropsSI

from oilreturn.cycle import Plant
from oilreturn.studies.sump.dilution import sump_point


@pytest.mark.parametrize(
    ("build", "compressor", "duty", "expected"),
    [
        (plants.two_stage, ["low", "high"], "condenser", (0, 40)),
        (plants.two_stage, "high", "condenser", (0, 40)),
        (plants.flash_tank, "low", "condenser", (0, 40)),
        (plants.flash_tank, "high", "condenser", (0, 40)),
        (plants.tandem, ["first", "second"], "condenser", (0, 40)),
        (plants.cascade, "low", "condenser", (0, 25)),
        (plants.cascade, "high", "condenser", (15, 65)),
        (plants.booster, "high", ["chilled", "frozen"], (-8, None)),
        (plants.booster, "low", ["chilled", "frozen"], (-32, None)),
    ],
)
def test_they_are_those_that_the_network_specifies(build, compressor, duty, expected):
    plant = Plant(build(), compressor, duty)
    point = plant.operate(capacity=plant.nominal_capacity)
    found = [T and T - 273.15 for T in (point.T_evap, point.T_cond)]
    assert found == pytest.approx(list(expected), abs=1e-3)


def test_the_envelope_and_the_sump_stay_with_their_own_compressor():
    plant = Plant(plants.two_stage(), "low", "condenser")
    plant.network.get_comp("low").polygon = [(250, 280), (280, 290), (270, 310)]
    assert plant.polygon is None
    shell = sump_point((273.15, 313.15), plant.operate(capacity=5000))
    between = 1.8 * PropsSI("P", "T", 273.15, "Q", 1, "R290")
    assert shell.T_cond == pytest.approx(PropsSI("T", "P", between, "Q", 1, "R290"), abs=1e-3)
