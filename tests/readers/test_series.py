"""Series from loggers and weather services. The files are synthetic, in the real layouts."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from oilreturn import OilReturnError, RangeWarning
from oilreturn.studies import read_series

pytestmark = pytest.mark.filterwarnings("error:.*csv|.*time zone")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "year.csv").write_text(content, encoding="utf-8")
        return read_series(tmp_path / "year.csv", **options)

    return read


def table(heads, *rows):
    lines = (f"2025-01-13 {hour:02}:00,{row}" for hour, row in enumerate(rows))
    return "\n".join([f"time,{heads}", *lines]) + "\n"


@pytest.mark.parametrize(
    ("heads", "row"),
    [
        ("source [degC],sink [degC],load [10^3 W]", "5,35,2"),
        ("Außentemperatur [°C],Vorlauftemperatur [°C],Wärmeleistung [W]", "5,35,2000"),
        ("T_amb (F),T_supply (F),Q_th (MW)", "41,95,0.002"),
        ("heatpump_outsideT [C],heatpump_flowT [C],heatpump_heat [W]", "5,35,2000"),
        ("outdoor air temperature [0.1 °C],flow temperature [K],heat demand/kW", "50,308.15,2"),
        ("outdoor [degC],source [degC],sink [degC],load [kW],heat output [kW]", "9,5,35,2,9"),
        ("Temperatur [°C],T_flow [°C],heat pump load [kWth]", "5,35,2"),
        ("source (borehole) [degC],sink setpoint [degC],simulated load [kW]", "5,35,2"),
        ("outdoor temp north [degC],radiator supply [degC],heating+DHW load [kW]", "5,35,2"),
        ("source T1 [degC],sink 1 [degC],load_2_kW", "5,35,2"),
        ("source (lake) [degC],outdoor [degC],Vorlauf Soll [degC],load [kW]", "5,9,35,2"),
        (
            "source [degC],source forecast [degC],supply setpoint [degC],supply [degC],"
            "peak load [kW],load [kW],PV roof [kW]",
            "5,9,40,35,9,2,7",
        ),
        ("source [degC],sink [degC] [°C],load [kW] [kW]", "5,35,2"),
        ("source,ambient [degC],sink [degC],load [%],load [kW]", "DWD,5,35,40,2"),
        (
            "outdoor humidity [%],outdoor [degC],sink [degC],supply voltage [V],load [kW],"
            "electrical load [kW],solar radiation [W/m2],PV [kWh],time of defrost",
            "80,5,35,230,2,1,0,0,never",
        ),
    ],
)
def test_heads(read, heads, row):
    found = read(table(heads, row))
    assert list(found) == ["time", "source", "sink", "load"]
    assert found.iloc[0, 1:].tolist() == pytest.approx([278.15, 308.15, 2000])


@pytest.mark.parametrize(
    ("heads", "row", "words"),
    [
        ("source [degC],electrical load [kW]", "5,2", "column 3.*no heat load"),
        ("source [degC],P_el [kW]", "5,2", "no column gives load"),
        ("source [degC],heat demand [kWh]", "5,2", "column 3.*an energy"),
        ("source [degC],load [W/m2]", "5,2", "column 3.*not understood"),
        ("source [degC],load per flat [kW]", "5,2", "'per flat' is not understood"),
        ("source [degC],load / 2 [kW]", "5,2", "'2' is not understood"),
        ("source [degC],load [2 kW]", "5,2", "'2 kw' is not understood"),
        ("source [degC],load x 10 [kW]", "5,2", "multiply or divide"),
        ("outdoor dew point [degC],load [kW]", "5,2", "'dew point' is not understood"),
        ("source [degC],heat pump power [kW]", "5,2", "no column gives load"),
        ("source [degC],PV power [kWp]", "5,2", "'kwp' is not understood"),
        ("temperature [degC],T_out [degC],load [kW]", "20,5,2", "say which is the source"),
        ("T7 [degC],load [kW]", "5,2", "no column gives source"),
        ("source [degC],load [kW],PV [kW]", "5,2,1", "either the load or the PV"),
        ("source [degC],load [kW]", '5,"2,125"', "2125 or 2.125"),
        ("source [degC],load [kW]", "5,-2", "is negative"),
        ("source [degC],load [MW]", "5,2000", "check the unit"),
        ("source [K],load [kW]", "5,2", "check the unit"),
    ],
)
def test_refusals(read, heads, row, words):
    with pytest.raises(OilReturnError, match=words):
        read(table(heads, row))


@pytest.mark.parametrize(
    ("heads", "rows", "words"),
    [
        ("source [degC],load [W]", ["5,2.5"], "never exceeds 2.5 W. Is the unit"),
        ("outdoor [degC],load [kW]", ["2,2", "85,2", "3,2"], "row 3.*reaches 85 degC. 1 of the 3"),
        ("outdoor [degF],load [kW]", ["32,2", "185,2"], "row 3.*never reaches 185 degF"),
        ("source [degC],load [kW]", ["5,9", "5,-0.1"], "row 3.*down to -0.1 kW"),
        ("source [degC],load [kW],sink return [degC]", ["5,2,35"], "'return' is not"),
        ("source [degC],peak load [kW]", ["5,2"], "column 3.*each step's mean load"),
        ("outdoor [degC],load [kW],brine in [degC]", ["5,2,1"], "column 4.*from 'outdoor"),
        ("source [degC],load [kW]", ["5,2", "5,9999", "5,3"], "row 3.*9999 is 3333 times"),
        (
            "source [degC],PV [W]",
            ["5,-3", "5,900"],
            "1 negative values.* -3 W, are taken as zero",
        ),
    ],
)
def test_doubts(read, heads, rows, words):
    with pytest.warns(RangeWarning, match=words):
        assert read(table(heads, *rows)).iloc[:, 2].min() >= 0


def test_a_negative_power_beyond_the_peak_is_no_meters_noise(read):
    content = table("source [degC],load [kW]", *["5,8"] * 20, "5,-9")
    with pytest.raises(OilReturnError, match=r"row 22.*-9 is negative"):
        read(content)


def test_a_flow_without_a_unit_is_spare(read):
    found = read(table("source [degC],load [kW],flow", "5,2,14"))
    assert found.iloc[0, 1:].to_dict() == {"source": 278.15, "load": 2000}


def test_totals_below_the_table_are_no_rows(read):
    content = table("source [degC],load [kW]", "5,2", "7,3") + "Summe,,5\nMean:,6,2.5\n"
    assert read(content)["load"].tolist() == [2000, 3000]


def test_the_user_names_columns_and_units(read):
    content = table("T7,load [kW],PV [kW],supply [degC]", "41,1500,3,35")
    found = read(content, columns={"source": "T7 [degF]", "load": "load [W]", "sink": None})
    assert found.iloc[0, 1:].to_dict() == pytest.approx({"source": 278.15, "load": 1500})
    assert found.attrs["reading"] == (
        "year.csv, 1 rows: time from 'time', source from 'T7' in degF, load from 'load [kW]' in W; "
        "not used: 'PV [kW]', 'supply [degC]'."
    )
    bare = read("1736726400,1500\n1736726410,1600\n", columns={"time": 1, "load": "2 [W]"})
    assert bare["load"].tolist() == [1500, 1600]


@pytest.mark.parametrize(
    "mark", ["-99", "-999", "-9999.0", "99.9", "999.9", "unavailable", "<NA>", "#NV"]
)
def test_missing_values_are_counted(read, mark):
    with pytest.warns(RangeWarning, match=f"2 of the values under 'source.*{mark}"):
        found = read(table("source [degC],load [W]", f"{mark},999.9", "5,99.9", f"{mark},9999"))
    np.testing.assert_allclose(found["source"], [np.nan, 278.15, np.nan])
    assert found["load"].tolist() == [999.9, 99.9, 9999]
    assert "[degC]' (2 missing)" in found.attrs["reading"]


def test_comments_rows_of_units_and_notes(read):
    content = (
        '# time, source, load, 5" pipe\n// logger 7\ntime,source,load\nTS,Deg C,10^3 W\n,Avg,Avg\n'
        "2025-01-13 00:00,5,2\n# sensor changed, 2025\n#2025-01-13 00:30,9,9\n"
        "2025-01-13 01:00,6,3\n\nExported by the logger, version 2.1.3\n"
    )
    assert read(content)["load"].tolist() == [2000, 3000]
    assert read("# " + table("source [degC],load [kW]", "5,2"))["load"].tolist() == [2000]


EPW = (
    "LOCATION,Town, North,-,XYZ,made up,0,50.0,8.0,1.0,100\nDESIGN CONDITIONS,0\n"
    "TYPICAL/EXTREME PERIODS,0\nGROUND TEMPERATURES,0\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
    "COMMENTS 1,\nCOMMENTS 2,\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
    f"2011,1,31,24,60,?,-2.5{',0' * 28}\n2004,2,1,1,60,?,3.5{',0' * 28}\n"
)
PVGIS_JSON = {
    "inputs": {"location": {"latitude": 45.0}},
    "outputs": {
        "months_selected": [],
        "tmy_hourly": [
            {"time(UTC)": "20110131:2300", "T2m": -2.5},
            {"time(UTC)": "20040201:0000", "T2m": 3.5},
        ],
    },
    "meta": {"inputs": {}},
}
NASA = (
    "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates (month/day/year): 01/31/2021 through 02/01/2021 "
    "in {}\nLocation: Latitude  32.9   Longitude -97.04\nParameter(s):\n"
    "T2M     MERRA-2 Temperature at 2 Meters (C)\n-END HEADER-\n"
    "YEAR,MO,DY,HR,T2MDEW,T2M\n2021,1,31,23,-9,-2.5\n2021,2,1,0,-9,3.5\n"
)
WEATHER = {
    "EPW": (EPW, "1990-01-31 23:00+01:00"),
    "TMY3": (
        '700000,"TOWN, NORTH",NC,-5.0,36.1,-79.9,273\n'
        "Date (MM/DD/YYYY),Time (HH:MM),GHI source,Dry-bulb (C),Dry-bulb source,Dew-point (C)\n"
        "01/01/1990,24:00,1,-2.5,A,-9\n01/02/1990,01:00,1,3.5,A,-9\n",
        "1990-01-01 23:00-05:00",
    ),
    "PVGIS": (
        "Latitude (decimal degrees): 45.000\nmonth,year\n1,2011\n2,2004\ntime(UTC),T2m,RH\n"
        "20110131:2300,-2.5,90\n20040201:0000,3.5,90\n\nT2m: 2-m air temperature (degree Celsius)\n"
        "\nPVGIS (c) European Union, 2001-2025\n",
        "1990-01-31 23:00Z",
    ),
    "PVGIS JSON": (json.dumps(PVGIS_JSON), "1990-01-31 23:00Z"),
    "TRY 2010": (
        "TRY04   Tiefland\nt  Lufttemperatur [°C]\n\nRG    IS  MM  DD  HH  N   WR   WG    t     p\n"
        "***\n 4     1   1  31  24  7  230  5.7  -2.5  1005.3\n"
        " 4     1   2   1   1  7  230  5.7   3.5  1005.3\n",
        "1990-01-31 23:00+01:00",
    ),
    "TRY 2045": (
        "Rechtswert : 4000000 Meter\n\n     RW      HW MM DD HH     t    p  WR\n*** \n"
        "4000000 2500000  1 31 24  -2.5  987 208\n4000000 2500000  2  1  1   3.5  987 208\n",
        "1990-01-31 23:00+01:00",
    ),
    "DWD": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n   1;2025013123;  3;  -2.5;  90.0;eor\n"
        "   1;2025020100;  3;   3.5;  90.0;eor\n",
        "2025-01-31 23:00Z",
    ),
    "Open-Meteo": (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "52.5,13.4,38.0,3600,Europe/Berlin,GMT+1\n\n"
        "time,temperature_2m (°F)\n2025-01-31T12:15,50\n\n"
        "time,apparent_temperature (°F),temperature_2m (°F),temperature_80m (°F)\n"
        "2025-01-31T23:00,0,27.5,0\n2025-02-01T00:00,0,38.3,0\n\n"
        "time,temperature_2m_max (°F)\n2025-01-31,50\n2025-02-01,50\n2025-02-02,50\n",
        "2025-01-31 23:00+01:00",
    ),
    "NASA POWER": (NASA.format("UTC"), "2021-01-31 23:00Z"),
    "NASA POWER LST": (NASA.format("LST"), "2021-01-31 23:00-06:00"),
    "Renewables.ninja": (
        "# Renewables.ninja Weather (Point API) - 50.0, 8.0\n"
        "# Units: time in UTC, local_time in Europe/Berlin, t2m in °C\n"
        '# {"units": {"time": "UTC", "t2m": "\\u00b0C"}}\ntime,local_time,t2m\n'
        "2019-01-31 23:00,2019-02-01 00:00,-2.5\n2019-02-01 00:00,2019-02-01 01:00,3.5\n",
        "2019-01-31 23:00Z",
    ),
}


@pytest.mark.parametrize("name", WEATHER)
def test_a_weather_file_gives_time_and_source(read, name):
    if name == "EPW":
        pytest.importorskip("pvlib")
    content, first = WEATHER[name]
    found = read(content)
    assert list(found) == ["time", "source"]
    assert found["time"].tolist() == list(pd.date_range(first, periods=2, freq="h"))
    assert found["source"].tolist() == pytest.approx([270.65, 276.65])
    assert found.attrs["typical"] == first.startswith("1990")
    assert name.split()[0] in found.attrs["reading"]


@pytest.mark.parametrize("hours", [[24], [6, 12, 18]])
def test_a_time_ends_its_hour_also_where_rows_are_left_out(read, hours):
    head = WEATHER["TRY 2045"][0].partition("4000000 2500000")[0]
    found = read(head + "".join(f"4000000 2500000  1 31 {hour} -2.5 987 208\n" for hour in hours))
    assert found["time"].dt.hour.tolist() == [hour - 1 for hour in hours]


def test_a_files_own_zone_holds(read):
    found = read(WEATHER["DWD"][0], time_zone="Europe/Berlin")
    assert str(found["time"][0]) == "2025-02-01 00:00:00+01:00"
    found = read(WEATHER["Renewables.ninja"][0], columns={"time": "local_time"})
    assert found["time"][0] == pd.Timestamp("2019-02-01 00:00")


def test_only_some_formats_need_pvlib(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pvlib", None)
    assert len(read(WEATHER["PVGIS"][0])) == len(read(WEATHER["TMY3"][0])) == 2
    with pytest.raises(OilReturnError, match=r"pip install 'oilreturn\[weather\]'"):
        read(EPW)


def test_a_damaged_weather_file_is_named(read):
    with pytest.raises(OilReturnError, match="row 5 lacks a cell"):
        read(WEATHER["TRY 2045"][0].replace("-2.5", ""))
    with pytest.raises(OilReturnError, match=r"year\.csv is damaged"):
        read(WEATHER["TMY3"][0].replace("-5.0", "east"))


def test_pv_power_from_pvgis_and_renewables_ninja(read):
    pvgis = "Latitude (decimal degrees):\t45.0\n\ntime,P,G(i),T2m\n20200101:1210,850.5,500,3.5\n"
    assert read(pvgis).iloc[0, 1:].to_dict() == {"source": 276.65, "pv_power": 850.5}
    ninja = "# Renewables.ninja {}\n# Units: time in UTC, electricity in kW\ntime,electricity\n"
    assert read(ninja.format("Solar PV") + "2019-01-01 12:00,0.85")["pv_power"].tolist() == [850]
    with pytest.raises(OilReturnError, match="no column gives source"):
        read(ninja.format("Wind") + "2019-01-01 12:00,0.85")


def test_home_assistants_states_hold_until_they_change(read):
    changes = [("air", "5.5", 0), ("air", "unavailable", 2), ("heat", 900, 0), ("heat", 800, 1)]
    content = "entity_id,state,last_changed\n" + "".join(
        f"sensor.{name},{state},2025-01-13T0{hour}:00:00.000Z\n" for name, state, hour in changes
    )
    with pytest.warns(RangeWarning, match="unavailable"):
        found = read(content, columns={"source": "sensor.air [degC]", "load": "sensor.heat [W]"})
    expected = [[278.65, 900], [278.65, 800], [np.nan, 800]]
    np.testing.assert_allclose(found[["source", "load"]], expected)


@pytest.mark.parametrize(
    ("header", "stamp", "expected"),
    [
        ("TT_TU", "1893010101", "1893-01-01 01:00Z"),
        (" TMK", "18631203", "1863-12-03 00:00Z"),
        ("TT_10", "199912312350", "1999-12-31 23:50+01:00"),
        ("TT_10", "200001010000", "2000-01-01 00:00Z"),
        (" LUFTTEMPERATUR", "2005011300", "2005-01-13 00:00Z"),
    ],
)
def test_the_german_weather_services_stamps(read, header, stamp, expected):
    """Its description of the ten-minute files gives MEZ before 2000, and UTC since."""
    found = read(f"STATIONS_ID;MESS_DATUM;  QN;{header};eor\n   3987;{stamp};  1;  -1.5;eor\n")
    assert found.iloc[0].tolist() == [pd.Timestamp(expected), pytest.approx(271.65)]


def test_renewables_ninjas_real_title(read):
    found = read(
        "# Renewables.ninja Solar photovoltaic power (PV) (Point API) - 50.0, 8.0 - Version: 1.4\n"
        "# Units: time in UTC, electricity in kW, temperature in °C\n"
        "time,electricity,temperature\n2019-06-01 12:00,3,4.5\n"
    )
    assert found.iloc[0, 1:].to_dict() == {"source": 277.65, "pv_power": 3000}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("TMY3", "01/0", "1/"),
        ("TMY3", "700000,", 'sep=,\n"700000",'),
        ("DWD", "2025020100", "2 025 020 100"),
        ("Open-Meteo", "T", " "),
        ("Renewables.ninja", "2019-01-31", "31.01.2019"),
    ],
)
def test_a_weather_file_that_a_spreadsheet_has_rewritten(read, name, old, new):
    content, _ = WEATHER[name]
    found, expected = read(content.replace(old, new)), read(content)
    found["time"] = found["time"].dt.as_unit(expected["time"].dt.unit)  # pandas 2 varies in that
    assert found.equals(expected)


def test_a_real_tmy3_file_against_pvlib():
    pvlib = pytest.importorskip("pvlib")
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    expected, _ = pvlib.iotools.read_tmy3(path, coerce_year=1990)
    found = read_series(path)
    assert found["time"].tolist() == list(expected.index - pd.Timedelta(hours=1))
    np.testing.assert_allclose(found["source"], expected["temp_air"] + 273.15)


def test_dates_in_full_width_digits_are_no_unix_time(read):
    wide = {ord(digit): 0xFF10 + int(digit) for digit in "0123456789"}
    rows = [f"1;{stamp.translate(wide)};-2.5;eor" for stamp in ("2025013123", "2025020100")]
    found = read("\n".join(["STATIONS_ID;MESS_DATUM;TT_TU;eor", *rows]))
    assert found["time"].tolist() == list(pd.date_range("2025-01-31 23:00Z", periods=2, freq="h"))
