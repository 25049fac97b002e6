import math
from dataclasses import astuple

import pytest

from oilreturn import Film, OilReturnError, riser_flow
from oilreturn.files.units import Display
from oilreturn.flow.practice import DISCHARGE, SUCTION, Practice, Zone, zone

FILM = Film(density=974.0, viscosity=0.01, vapor_density=33.0, vapor_viscosity=13e-6, w=0.2)


def test_velocity_and_jacobs_margin_by_hand():
    flow, area = riser_flow(FILM, 0.02, 0.05, 0.04), math.pi * 0.01**2
    assert flow.velocity == pytest.approx(0.05 / 33 / area)
    jacobs = 0.85**2 * math.sqrt(9.80665 * 0.02 * 33 * (974 - 33))
    assert flow.jacobs_margin == pytest.approx(0.05 / 0.96 / area / jacobs)


def test_the_limits_are_the_handbooks():
    assert (astuple(SUCTION), astuple(DISCHARGE)) == ((4.5, 20, 4, 20), (10, 18, 10, 18))


def test_each_limit_is_held_against_its_own_part_and_end():
    assert SUCTION.outside(riser=(4.5, 20), level=(4, 20)) == []
    assert Practice(5, 15, 3, 12).outside(riser=(16, 4), level=(2, 13)) == [
        "The velocity in the riser, 4.0 m/s, is below the 5.0 m/s of trade practice.",
        "The velocity in the riser, 16.0 m/s, is above the 15.0 m/s of trade practice.",
        "The velocity in the horizontal runs, 2.0 m/s, is below the 3.0 m/s of trade practice. "
        "Slope them down in the direction of flow, or oil collects in them.",
        "The velocity in the horizontal runs, 13.0 m/s, is above the 12.0 m/s of trade practice.",
    ]
    assert not SUCTION.outside(4.49)  # it reads as 4.5
    assert len(SUCTION.outside(riser=(3, 25), level=(3, 25))) == 2  # one tube: said once
    assert "500 ft/min" in SUCTION.outside(2.54, show=Display("ip"))[0]


@pytest.mark.parametrize("limits", [{"min_riser": 25}, {"max_level": math.nan}, {"min_level": "4"}])
def test_impossible_limits_are_refused(limits):
    with pytest.raises(OilReturnError, match="m/s"):
        Practice(**limits)


@pytest.mark.parametrize(
    ("margins", "expected"),
    [
        ((1.0, 1.8), Zone.RISES),
        ((1.1, 0.9), Zone.BELOW_JACOBS),
        ((0.999, 1.8), Zone.GATHERS),
        ((0.55, 1.0), Zone.GATHERS),
        ((0.55, 0.999), Zone.NEITHER),
        ((1.3, 1.3), Zone.HANDBOOK),
    ],
)
def test_zones(margins, expected):
    assert zone(*margins) is expected


@pytest.mark.parametrize(("ocr", "hinted"), [(0.005, False), (0.07, False), (0.5, True)])
def test_only_an_unlikely_ocr_gets_the_hint_about_per_cent(ocr, hinted):
    notes = riser_flow(FILM, 0.02, 0.1, ocr).notes
    assert any("fraction" in note for note in notes) is hinted
