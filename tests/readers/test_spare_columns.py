"""Any column can be named, and one that nobody asked for can be left out as its message says."""

import re

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from oilreturn import OilReturnError, RangeWarning
from oilreturn.cli import main
from oilreturn.cycle import read_compressor
from oilreturn.readers.measurement_file import read_measurements
from oilreturn.studies import read_series


def point(evaporating, condensing):
    """The mass flow in kg/s and the power in W of 2 l/s of propane, at 10 K of superheat."""
    low, high = (PropsSI("P", "T", t + 273.15, "Q", 1, "R290") for t in (evaporating, condensing))
    density, h, s = (PropsSI(key, "P", low, "T", evaporating + 283.15, "R290") for key in "DHS")
    flow = 2e-3 * density
    return flow, flow * (PropsSI("H", "P", high, "S", s, "R290") - h) / 0.68


POINTS = [(S, D, *point(S, D)) for S in (-20, -10, 0, 10) for D in (30, 40, 50, 60)]
HEADERS = ["evaporating [degC]", "condensing [degC]", "mass flow [kg/s]", "power [W]"]


def write(tmp_path, rows):
    (tmp_path / "file.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return tmp_path / "file.csv"


def flow_of(path, **options):
    data = read_compressor(path, "R290", rated_superheat=10, max_speed=50, **options)
    return data.at(T_evap=273.15, T_cond=313.15, speed=50).mass_flow


def advised(read):
    """What `read` gives with the columns that its own refusal advises."""
    with pytest.raises(OilReturnError) as refusal:
        read()
    return read(columns={re.search(r'columns=\{"(.+?)": None\}', str(refusal.value))[1]: None})


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    "columns",
    [
        {"T_evap": "t1 [degC]", "T_cond": "t2 [degC]", "mass_flow": "x [kg/s]", "power": "y [W]"},
        ["t evap=t1 [degC]", "T_COND=t2 [degC]", "Mass flow=3 [kg/s]", "power=4 [W]"],
    ],
)
def test_the_columns_of_a_compressor_can_be_named(tmp_path, columns, turned):
    rows = [["t1", "t2", "x", "y"], *POINTS]
    path = write(tmp_path, zip(*rows, strict=True) if turned else rows)
    assert flow_of(path, columns=columns) == pytest.approx(point(0, 40)[0])


@pytest.mark.parametrize("header", ["n", "fan speed [rpm]", "capacity", "SH", "SC [K]"])
def test_a_spare_column_of_a_compressor(tmp_path, header):
    rows = [[*row, "low" if "K" in header else i] for i, row in enumerate(POINTS)]
    path = write(tmp_path, [[*HEADERS, header], *rows])
    assert advised(lambda **given: flow_of(path, **given)) == pytest.approx(point(0, 40)[0])


SPARE = {
    "DailyCoolingDegreeDays": 3,
    "P_el [kW]": 2,
    "load [W/m2]": 2,
    "heating": 1,
    "supply [degC]": "off",
    "PV [kW]": -2,
}


@pytest.mark.parametrize("header", SPARE)
def test_a_spare_column_of_a_series(series, header):
    lines = f"time,source [degC],{header}", f"2025-01-13 01:00,5,{SPARE[header]}"
    table = advised(lambda **given: series(*lines, **given))
    assert table.drop(columns="time").to_dict("list") == {"source": [278.15]}


def test_beside_a_named_column_one_that_is_not_understood_only_warns(series):
    lines = "DATE,DryBulb,DailyCoolingDegreeDays", "2025-01-13 01:00,5,3"
    with pytest.warns(RangeWarning, match="column 3"):
        table = series(*lines, columns={"source": "DryBulb [degC]"})
    assert table.drop(columns="time").to_dict("list") == {"source": [278.15]}


def test_naming_the_time_passes_over_a_column_that_only_sounds_like_one(series):
    lines = "date,period,source [degC]", "2025-01-13,winter,5", "2025-01-14,winter,6"
    with pytest.raises(OilReturnError, match="columns="):
        series(*lines)
    assert series(*lines, columns={"time": "date"})["time"].dt.day.tolist() == [13, 14]


@pytest.mark.parametrize(("header", "cell"), [("density", 900), ("viscosity [cP]", "high")])
def test_a_spare_column_of_measurements(tmp_path, header, cell):
    headers = "T [degC]", "refrigerant mass fraction", "p [kPa]", header
    path = write(tmp_path, [headers, (20, 0.1, 400, cell)])
    (points,) = advised(lambda **given: read_measurements(path, "R290", "POE80-2", **given))
    assert points.p.tolist() == [4e5]


@pytest.mark.parametrize("header", ["Einheit", "Einheiten", "Maßeinheiten", "Units"])
def test_a_column_of_units(series, header):
    table = series(f"time,source [degC],load,{header}", "2025-01-13 01:00,5,2,kW")
    assert table["load"].tolist() == [2000]


@pytest.mark.parametrize(
    ("form", "given", "cure"), [("01.{}.2024", None, False), ("{}/01/2024", False, True)]
)
def test_dates_in_the_other_order_are_refused_with_the_cure(series, form, given, cure):
    lines = "time,source [degC]", *(f"{form.format(day)} 00:00,3" for day in (11, 12, 13))
    with pytest.raises(OilReturnError, match=f"day_first = {str(cure).lower()}"):
        series(*lines, day_first=given)
    assert series(*lines, day_first=cure)["time"].dt.day.tolist() == [11, 12, 13]


@pytest.mark.parametrize("place", ["Town", "Town, North"])
@pytest.mark.parametrize("extra", ["", ",Cfb", ",7", ",,"])
def test_further_fields_of_an_epw_file_change_nothing(tmp_path, place, extra):
    pytest.importorskip("pvlib")
    head = [f"LOCATION,{place},XX,YYY,Own,000001,50.0,8.0,1.0,5{extra}", "DESIGN CONDITIONS,0"]
    head += ["TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0", "HOLIDAYS/DAYLIGHT SAVINGS,No"]
    head += ["COMMENTS 1,", "COMMENTS 2,", "DATA PERIODS,1,1,Data,Monday,1/1,1/1"]
    rows = [f"2024,1,1,{hour},0,?,{hour}{',0' * 28}{extra}" for hour in (1, 2)]
    table = read_series(write(tmp_path, zip(head + rows)))
    assert table["time"][0] == pd.Timestamp("2024-01-01 00:00+01:00")
    assert table["source"].tolist() == [274.15, 275.15]


def test_only_a_command_that_has_the_flags_names_them(tmp_path, capsys):
    path = tmp_path / "points.csv"
    path.write_text("T [degC],p [bar],oil mass %\n20,5,90\n")
    with pytest.raises(OilReturnError) as refusal:
        read_measurements(path, "R32", "POE32")
    assert "absolute=True" in str(refusal.value)
    assert " --" not in str(refusal.value)
    assert main(["validate", str(path), "--refrigerant", "R32", "--oil", "POE32"]) == 2
    said = capsys.readouterr().err
    assert "--absolute or --ambient" in said
    assert '--column "pressure="' in said
