"""Curves, two series on one clock, and the study file's section that uses them."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from oilreturn import OilReturnError, RangeWarning
from oilreturn.readers.series.timeline import as_one_year
from oilreturn.studies import Curve, align
from oilreturn.studies.study_file import year_section
from oilreturn.studies.study_file.keys import KEYS
from oilreturn.studies.study_file.reading import Reader

pytestmark = pytest.mark.filterwarnings("error:.*csv|.*time zone")
LINE = "load = { source = [-10, 16], value = [24, 0] }\n"


def year_keywords(table, *where):
    return year_section.year_keywords(Reader().read(table, KEYS["year"], "year"), *where)


def frame(start, step, **columns):
    count = len(next(iter(columns.values())))
    return pd.DataFrame({"time": pd.date_range(start, periods=count, freq=step)} | columns)


@pytest.fixture
def section(tmp_path):
    (tmp_path / "weather.csv").write_text(
        "time (UTC),outdoor [degC],electrical load [kW]\n2011-01-31 22:00,-15,1\n"
        "2011-01-31 23:00,3,1\n2004-02-01 00:00,,1\n2004-02-01 01:00,20,1\n"
    )
    (tmp_path / "meter.csv").write_text(
        "Zeit;Zähler 2;PV [W]\n01.02.2025 00:00;1,5;100\n01.02.2025 00:30;2,5;200\n"
    )
    (tmp_path / "pv.csv").write_text("time,PV [W]\n2025-01-31 22:00,100\n2025-01-31 23:00,200\n")
    head = 'file = "weather.csv"\nsump_allowance = "150 g"\n'
    return lambda text: year_keywords(tomllib.loads(head + text), tmp_path)


def test_a_load_line_and_a_heating_curve(section):
    found = section(LINE + 'sink = { source = [16, -10], value = ["86 degF", 48] }')
    assert found["sump_allowance"] == pytest.approx(0.15)
    np.testing.assert_allclose(found["series"]["load"], [24e3, 12e3, np.nan, 0])
    np.testing.assert_allclose(found["series"]["sink"] - 273.15, [48, 39, np.nan, 30])
    assert section(LINE + "sink = 40")["sink"] == 313.15


@pytest.fixture
def chiller(tmp_path):
    """The section of an air-cooled chiller, with a weather file of 20 and 30 °C."""
    (tmp_path / "meteo.csv").write_text(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "45,8,100,0,GMT,GMT\n\ntime,temperature_2m (°C)\n"
        "2025-07-01T00:00,20\n2025-07-01T01:00,30\n",
        encoding="utf-8",
    )
    head = 'file = "meteo.csv"\nsump_allowance = 0.2\n'
    return lambda text: year_keywords(tomllib.loads(head + text), tmp_path, "cooling")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("source", "expected"), [("7", [7, 7]), ("{ sink = [20, 40], value = [12, 6] }", [12, 9])]
)
def test_with_a_given_source_the_weather_is_the_sink(chiller, source, expected):
    series = chiller(f"source = {source}\nload = {{ sink = [15, 35], value = [0, 8] }}")["series"]
    np.testing.assert_allclose(series["source"] - 273.15, expected)
    np.testing.assert_allclose(series["sink"] - 273.15, [20, 30])
    np.testing.assert_allclose(series["load"], [2e3, 6e3])
    assert "sink from 'temperature_2m" in series.attrs["reading"]


def test_head_pressure_control_raises_the_sink_and_not_the_load(chiller):
    series = chiller("source = 7\nmin_sink = 25\nload = { sink = [15, 35], value = [0, 8] }")[
        "series"
    ]
    np.testing.assert_allclose(series["sink"] - 273.15, [25, 30])
    np.testing.assert_allclose(series["load"], [2e3, 6e3])


def test_outdoor_air_at_the_evaporator_of_a_cooling_plant_is_questioned(chiller):
    with pytest.warns(RangeWarning, match="takes the outdoor air as the source.*source = 7"):
        chiller(LINE + "sink = 35")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("source = 7\nsink = 35\n" + LINE, "both source and sink"),
        ("source = 7\n" + LINE, "over the file's sink"),
        ("min_sink = 25\nsink = 35\n" + LINE, "raise year.sink instead"),
        ("source = 7", r"load = \{ sink ="),
    ],
)
def test_a_chillers_year_says_what_it_lacks(chiller, text, words):
    with pytest.raises(OilReturnError, match=words):
        chiller(text)


def test_in_a_free_form_file_the_sink_has_to_be_named(section):
    line = "source = 7\nload = { sink = [0, 20], value = [0, 8] }\n"
    with pytest.raises(OilReturnError, match=r"gives no sink: name it in year\.columns"):
        section(line)
    series = section(line + 'columns = { sink = "outdoor" }')["series"]
    np.testing.assert_allclose(series["load"], [0, 1200, np.nan, 8000])


def test_the_studys_keys_prevail_over_inferred_columns(section, tmp_path):
    log = "time,outdoor [degC],Vorlauf [degC],heat output [kW]\n2025-01-13 00:00,3,50,7\n"
    (tmp_path / "weather.csv").write_text(log)
    assert section("")["series"].iloc[0, 2:].tolist() == [323.15, 7000]
    assert section("")["series"].attrs["inferred"] == ["source", "sink", "load"]
    found = section(LINE + "sink = 40")
    assert found["sink"] == 313.15
    assert found["series"].iloc[0, 1:].to_dict() == pytest.approx({"source": 276.15, "load": 12e3})
    (tmp_path / "weather.csv").write_text(log.replace("Vorlauf", "sink"))
    with pytest.raises(OilReturnError, match=r"either as year\.sink or as a column"):
        section("sink = 40")


@pytest.mark.parametrize(
    ("head", "named", "other"),
    [("Kühllast", "cooling", "heating"), ("space heating demand", "heating", "cooling")],
)
def test_a_load_of_the_other_duty_is_questioned(tmp_path, recwarn, head, named, other):
    content = f"time,source [degC],{head} [kW]\n2025-01-13 00:00,3,7\n"
    (tmp_path / "log.csv").write_text(content, encoding="utf-8")
    table = {"file": "log.csv", "sump_allowance": 0.1, "sink": 35}
    year_keywords(table, tmp_path, named)
    assert not recwarn
    with pytest.warns(RangeWarning, match=f"says {named}, but the duty is {other}"):
        year_keywords(table, tmp_path, other)


def test_rows_of_the_second_series_that_repeat_a_time_are_counted():
    load = frame("2025-01-13", "h", load=[1.0, 2.0])
    with pytest.warns(RangeWarning, match="2 rows of load repeat a time"):
        found = align(frame("2025-01-13", "h", source=[270, 271]), pd.concat([load, load]))
    assert found["load"].tolist() == [1, 2]


def test_a_second_file_in_local_time_meets_a_typical_year(section):
    second = '{ file = "meter.csv", time_zone = "Europe/Berlin", columns = { load = "2 [kW]" } }'
    series = section(f"sink = 40\nload = {second}")["series"]
    assert series["load"].tolist() == [1500, 2500]
    assert series["source"].tolist() == [276.15, 276.15]
    assert all(word in series.attrs["reading"] for word in ("weather.csv", "meter.csv", "aligned"))
    assumed = pytest.warns(RangeWarning, match="states no time zone, and is taken to be in UTC")
    with assumed:
        series = section('sink = 40\npv_power = "pv.csv"')["series"]
    assert series[["source", "pv_power"]].values.tolist() == [[258.15, 100], [276.15, 200]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sink = 40\ncolumns = { load = false }", "gives no load. Add a load line"),
        ("sink = 40", "no heat load"),
        (LINE, "either as year.sink or as a column"),
        (LINE + "sink = 40\ncolumns = { load = 3 }", "either as year.load or as a column"),
        (LINE + "sink = 400", "year.sink = 400 is not possible. Give -103.15 to 246.85 degC"),
        (LINE + 'pv_power = "meter.csv"', "keep one"),
        (LINE + 'day_first = "yes"', "year.day_first.*true or false"),
        (LINE + 'time_zone = "Berlin"', "no time zone"),
        (LINE + "sinc = 40", "Did you mean sink"),
        ("load = 5", "year.load. must be a table of keys, not 5"),
        ("load = { source = [0, 5], value = [1] }", "year.load.*as many values"),
        ("load = { source = [0, 5, 2], value = [3, 2, 1] }", "rise or fall"),
        ("load = { source = [0, 5], value = [1, -1] }", "Give 0 to"),
    ],
)
def test_a_fault_names_its_key(section, text, words):
    with pytest.raises(OilReturnError, match=words):
        section(text)


def test_a_curve_takes_kelvin_and_pandas_missing_values():
    curve = Curve([270, 280, 290], [10, 4, 2])
    found = curve(pd.Series([275, None, 285], dtype="Float64"))
    np.testing.assert_allclose(found, [7, np.nan, 3])
    for wrong in (lambda: curve(5), lambda: Curve([-10, 16], [1, 0])):
        with pytest.raises(OilReturnError, match=r"add 273\.15"):
            wrong()


def test_alignment_keeps_the_energy_across_zones_and_step_lengths():
    weather = frame("2025-01-13 00:00Z", "h", source=[270.0, 271, 272, 273])
    load = frame("2025-01-13 01:00+01:00", "20min", load=[0, 3, 6, 0, 0, 0, 2, np.nan, 4, 1])
    np.testing.assert_allclose(align(weather, load)["load"], [3, 0, 3, np.nan])
    assert align(load, weather)["source"].tolist() == [270] * 3 + [271] * 3 + [272] * 3 + [273]
    late = frame("2025-01-13 00:15Z", "h", load=[4.0, 8, 0, 0])
    np.testing.assert_allclose(align(weather, late)["load"], [4, 7, 2, 0])


def test_other_years_are_matched_only_on_request():
    weather = frame("2023-02-28", "D", source=[270.0, 280.0])
    load = frame("2024-02-28", "D", load=[1.0, 2.0, 3.0])
    with pytest.raises(OilReturnError, match=r"no time in common.*any_year"):
        align(load, weather)
    assert align(load, weather, any_year=True)["source"].tolist() == [270, 270, 280]
    assert align(weather, load, any_year=True)["load"].tolist() == [1, 3]
    elapsed = pd.DataFrame({"time": pd.to_timedelta([1, 2], unit="D"), "load": [5.0, 6.0]})
    assert align(weather, elapsed)["load"].tolist() == [5, 6]


@pytest.mark.parametrize("zone", [None, "UTC", "Etc/GMT+5"])
@pytest.mark.parametrize(("year", "late"), [(1990, 0), (1990, 1), (1992, 0)])
def test_a_whole_typical_year_has_even_steps(zone, year, late):
    """Hours that end their step are `late`, and 1992 keeps its 29 February."""
    hours = pd.date_range(f"{year}", f"{year}-12-31 23:00", freq="h")
    years = [2011, 2004, 2008, 2015, 2015, 1999, 2000, 2001, 2020, 2007, 2006, 2016]
    mixed = pd.Series([time.replace(year=years[time.month - 1]) for time in hours])
    found = as_one_year((mixed + pd.Timedelta(hours=late)).dt.tz_localize(zone))
    assert (found == (hours + pd.Timedelta(hours=late)).tz_localize(zone)).all()
