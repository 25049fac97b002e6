"""Lines as they are built, and the units of the answer, through a study file."""

import math
import re

import pytest

from oilreturn import OilReturnError, RangeWarning, size_line
from oilreturn.cycle import Line
from oilreturn.studies import load_study, write_report

STUDY = """
version = 1
refrigerant = "R290"
oil = "POE80-2"
duty = "cooling"
{top}
[compressor]
swept_volume = 60
min_speed = 10
max_speed = 110
[temperatures]
source = {source}
sink = 40
subcooling = 0
evaporator_approach = 0
condenser_approach = 0
[suction]
{line}
"""
LOADS = "\n[sizing]\nmin_load = 3\nmax_load = 6\n"


@pytest.fixture
def study(tmp_path):
    def load(line, top="", source="0"):
        (tmp_path / "study.toml").write_text(STUDY.format(line=line, top=top, source=source))
        return load_study(tmp_path / "study.toml")

    return load


@pytest.mark.parametrize("height", [0, -4])
def test_a_line_that_does_not_rise_sets_no_minimum_speed(study, propane, height, tmp_path):
    results = study(f'tube = "28x1.5"\nheight = {height}\nhorizontal = 12{LOADS}').run()
    assert results.envelope[["speed", "binding"]].iloc[0].tolist() == [10, "minimum speed"]
    alone = size_line(propane, 273.15, 7, 6000, rise=height, horizontal=12, tube="28x1.5").given
    given = results.sizings[0].given
    assert (given.margin, given.dry_loss) == (math.inf, pytest.approx(alone.dry_loss, rel=1e-4))
    write_report(results, tmp_path / "report.html")
    page = re.sub(r'src="[^"]*"', "", (tmp_path / "report.html").read_text("utf-8"))
    assert "12 m of 28 x 1.5 mm</text>" in page and not re.search(r"\b(inf|nan)\b", page)
    assert "minimum load over the evaporating" not in page  # one point makes no map


def test_without_a_height_a_line_is_still_judged_as_a_riser(study):
    loaded = study('tube = "28x1.5"\nhorizontal = 12')
    assert loaded.run().envelope["binding"][0] == "oil return"
    assert "add height = 0" in loaded.notes[0]


def test_a_line_in_python_that_is_horizontal_by_default_says_so(recwarn):
    assert Line(0.02, L=0, L_horizontal=5).L == Line(0.02).L and not recwarn
    with pytest.warns(RangeWarning, match="taken as horizontal"):
        Line(0.02, L_horizontal=5)


def test_a_double_riser_and_unusual_tubes_keep_their_names(study):
    line = (
        'tube = "22x1.5"\nsecond_riser = "12x1"\nheight = 4\n[sizing]\nmin_load = 1.2\nmax_load = 9'
    )
    given = study(line).run().sizings[0].given
    assert (given.tube.name, given.second_riser.name) == ("12 x 1 mm", "22 x 1.5 mm")
    assert given.returns_oil


def test_a_reversible_line_is_judged_both_ways(study, propane):
    line = 'tube = "18x1"\nheight = -4' + LOADS
    line += "[reversible]\nsource = -5\nsink = 45\nmin_load = 2.5\nmax_load = 6"
    results = study(line).run()
    assert "in heating" in results.findings[0].note
    assert any(
        each.topic == "Minimum speed" and "in cooling" in each.scope for each in results.findings
    )
    given = results.sizings[0].given
    heating = {"T_evap": 268.15, "T_cond": 318.15, "capacity": 6000, "min_capacity": 2500}
    alone = size_line(propane, 273.15, 7, 6000, rise=-4, tube="18x1", heating=heating).given
    assert not given.returns_oil and given.margin == pytest.approx(alone.margin, rel=0.01)


def test_a_double_riser_is_sized_without_being_asked(study):
    results = study('tube = "10x1"\nsecond_riser = "54x2"\nheight = 6').run()
    assert results.sizings[0].given.large_riser_stays_sealed
    assert not results.sizings[0].recommended.second_riser


def test_a_load_that_the_compressor_cannot_reach_is_not_said_to_pass(study):
    results = study('tube = "18x1"\nheight = 2\n[sizing]\nmin_load = 5\nmax_load = 50').run()
    assert "(110 Hz)" in results.findings[0].note and "50 kW" not in results.findings[0].note
    (note,) = [note for note in results.warnings if note.values.get("asked") == 50e3]
    fastest = results.sizings[0].given.drop_at.load
    assert (note.values["reached"], fastest.speed) == pytest.approx((fastest.capacity, 110))


def test_a_plain_number_among_fahrenheit_is_pointed_out(study):
    (note,) = study('tube = "7/8"\nheight = 20', source='"32 degF"').notes
    assert "sink = 40 as 40 degC, suction.height = 20 as 20 m." in note


def test_the_ocr_may_follow_the_speed_and_a_separator(study):
    top = 'ocr = { speed = [10, 110], value = ["1 %", "3 %"] }\nseparator_efficiency = "50 %"'
    plant = study('tube = "18x1"', top).plant()
    plant.move_to(273.15, 313.15, speed=60)
    assert plant.risers[0].pipe["ocr"] == pytest.approx(1 / 99)


def test_the_answer_is_in_the_units_of_the_question(study):
    loaded = study('tube = "7/8"\nheight = 2\n[sizing]\nmax_load = "2 ton"', source='"32 degF"')
    text = str(loaded.run())
    assert "tons" in text and "°F" in text and not re.search("kW|kBtu|°C", text)
    assert loaded.file_units == "si"  # a controller's file keeps its released columns


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('tube = "18x1"' + LOADS, "give height = 0 and its length"),
        ('tube = "18x1"\nsecond_riser = "22x1"', "no rise"),
        ('tube = "18x1"\nsecond_riser = "22x1"\nheight = 3\nhorizontal = 2', "horizontal_tube"),
        ('tube = "18x1"\nheight = 2\n[sizing]\nmin_load = 4\nmax_load = 3', "exchange them"),
    ],
)
def test_refusals(study, line, words):
    with pytest.raises(OilReturnError, match=words):
        study(line)
