"""Weather files and exports of a known layout. Each reader finds the table and its columns."""

import csv
import io
import json
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ...errors import OilReturnError
from ...files.documents import require_sane, too_deep
from ...files.output import FilePath
from ..cells import DELIMITERS, Row, is_number, lines_of, require_size, split
from ..sheet import Sheet, sheet_of

_EPW_FIELDS = 35


@dataclass(frozen=True)
class Layout:
    """The table of a file, and what its layout tells about it."""

    name: str
    """Empty for a plain table."""
    sheet: Sheet
    zone: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """Those of the time and of each quantity, as the user would name them."""
    typical: bool = False
    """Whether it stands for any year."""
    mez_until: pd.Timestamp | None = None
    """Times before this are in MEZ, although the later ones are in UTC."""
    ends_hours: bool = False
    """Whether each time is the end of an hour, however far apart the rows are."""


class _File(NamedTuple):
    path: FilePath
    text: str
    decimal: str | None

    def table(self, header: str, lines: range | None = None) -> Sheet:
        """The table under the first line that begins with this pattern, within these lines."""
        every = lines_of(self.path, self.text)
        lines = lines or range(len(every))
        at = next((i for i in lines if re.match(rf'[ "]*(?:{header})', every[i])), None)
        if at is None:
            raise LookupError("its column headers are missing")
        delimiter = max(DELIMITERS, key=every[at].count)
        rows = split(self.path, every[at : lines.stop], delimiter, first_row=at + 1)
        return sheet_of(self.path, rows, self.decimal, delimiter)

    def table_of(self, frame: pd.DataFrame, row_numbers: Any) -> Sheet:
        """The table of values that have been parsed already."""
        cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
        if not cells:
            raise LookupError("it has no data")
        rows = list(zip(map(int, row_numbers), cells, strict=True))
        return Sheet(self.path, 1, list(map(str, frame)), rows, [], self.decimal, ",")


def read_weather(path: FilePath, text: str, decimal: str | None = None) -> Layout | None:
    """The table of a file that has a known layout, or None."""
    for signature, read in _LAYOUTS:
        if re.search(signature, text[:20_000]):
            try:
                return read(_File(path, text, decimal))
            except OilReturnError:
                raise
            except (ValueError, LookupError, TypeError, OverflowError) as error:
                cause = str(error).partition("\n")[0][:200]
                raise OilReturnError(f"{path} is damaged ({cause}): download it again.") from None
    return None


def _epw(file: _File) -> Layout:
    """EnergyPlus's. Hours count from 1 to 24 in the standard time that the first line gives."""
    try:
        from pvlib import iotools
    except ImportError:
        raise OilReturnError(
            f"{file.path}: EPW files are read by pvlib: install it with "
            "pip install 'oilreturn[weather]'."
        ) from None
    location, *rest = lines_of(file.path, file.text)
    # pvlib counts commas, but a place's name may have one, and some programs add fields.
    lines = [["LOCATION", *"-----", *_epw_site(location)]]
    lines += [line.rstrip("\n").split(",")[:_EPW_FIELDS] for line in rest]
    with warnings.catch_warnings(action="ignore"):  # about types of columns that are not used
        data, site = iotools.read_epw(io.StringIO("\n".join(map(",".join, lines))))
    starts = pd.Series(data.index.tz_localize(None))
    if starts.duplicated().any():  # several rows an hour, each with the minute that ends it
        starts += pd.to_timedelta((data["minute"] - data["minute"].min()).to_numpy(), unit="min")
    time, air = "year, month, day, hour", "dry bulb [degC]"
    frame = pd.DataFrame({time: starts, air: data["temp_air"].to_numpy()})
    sheet = file.table_of(frame, 9 + frame.index)
    return Layout("EPW", sheet, _east(site["TZ"]), {"time": time, "source": air}, typical=True)


def _epw_site(location: str) -> list[str]:
    """The latitude, longitude, time zone and elevation. The station's number stands before them."""
    fields = location.rstrip(", \n").split(",")
    runs = (fields[at : at + 4] for at in range(6, len(fields) - 3))
    sites = [run for run in runs if all(map(is_number, run))] or [fields[-4:]]
    return next((site for site in sites if not site[0].strip().isdecimal()), sites[-1])


def _tmy3(file: _File) -> Layout:
    """NREL's. Each time ends its hour, in the standard time that the first line gives."""
    sheet = file.table(r"Date \(MM")
    site = file.text.partition("Date (MM")[0].rstrip('" \t\n').rpartition("\n")[2]
    _, _, _, hours_east, *_ = next(csv.reader([site], delimiter=sheet.delimiter))
    columns = {"date": "1", "time": "Time (HH:MM)", "source": "Dry-bulb (C)"}
    zone = _east(float(hours_east.replace(",", ".")))
    return Layout("TMY3", sheet, zone, columns, typical=True, ends_hours=True)


def _pvgis_csv(file: _File) -> Layout:
    return _pvgis(file.table("time"))


def _pvgis_json(file: _File) -> Layout:
    try:
        document = json.loads(file.text)
    except RecursionError:
        raise too_deep(file.path) from None
    require_sane(file.path, document)
    outputs = document["outputs"]
    if "tmy_hourly" not in outputs and "hourly" not in outputs:
        raise OilReturnError(f"{file.path} has no hours: download a typical year or hourly data.")
    records = outputs["tmy_hourly" if "tmy_hourly" in outputs else "hourly"]
    frame = pd.DataFrame(records, columns=list(records[0]))
    return _pvgis(file.table_of(frame, 2 + frame.index))


def _pvgis(sheet: Sheet) -> Layout:
    """The European Commission's typical years and hourly data, in UTC."""
    typical = "time(UTC)" in sheet.header
    time = "time(UTC)" if typical else "time"
    columns = _present(sheet, source={"T2m": "degC"}, pv_power={"P": "W"})
    return Layout("PVGIS", sheet, "UTC", {"time": time} | columns, typical)


def _reference_year(file: _File) -> Layout:
    """The German weather service's, of 2010, 2015 or 2045. Hours count from 1 to 24 in MEZ."""
    lines = lines_of(file.path, file.text)
    at = next(i for i, line in enumerate(lines) if re.search(_TRY_HEADER, line))
    rows: list[Row] = [(number, line.split()) for number, line in enumerate(lines[at:], at + 1)]
    width = len(lines[at].split())
    for number, cells in rows:
        if len(cells) > 1 and len(cells) != width:
            text = f"{file.path}: row {number} lacks a cell or has one too many: correct it."
            raise OilReturnError(text)
    sheet = sheet_of(file.path, rows, file.decimal, " ")
    columns = {"month": "MM", "day": "DD", "hour": "HH", "source": "t [degC]"}
    return Layout("TRY", sheet, "UTC+1", columns, typical=True, ends_hours=True)


def _station(file: _File) -> Layout:
    """The German weather service's measurements, by the day, the hour or the minute."""
    sheet = file.table(r"\W*(?i:STATIONS_ID)")
    has_minutes = any(len(str(cell)) == len("YYYYMMDDhhmm") for cell in sheet.cells(1))
    until = pd.Timestamp("2000-01-01", tz="UTC") if has_minutes else None
    air = dict.fromkeys(("TT_TU", "TT_10", "TT", "TMK", "LUFTTEMPERATUR"), "degC")
    return Layout("DWD", sheet, "UTC", {"time": "2"} | _present(sheet, source=air), mez_until=until)


def _open_meteo(file: _File) -> Layout:
    """A block on the place comes first, and then one each for current, hourly and daily values.

    One offset from UTC holds for all rows, whatever the season.
    """
    lines = lines_of(file.path, file.text)
    tops = [i for i, line in enumerate(lines) if re.match(r"\W*(?:location_id\W+)?time\b", line)]
    blocks = [range(top, end) for top, end in zip(tops, [*tops[1:], len(lines)], strict=True)]
    places = file.table(".*utc_offset_seconds", range(tops[0]))
    if len(places.rows) > 1:
        raise OilReturnError(f"{file.path} has the weather of several places: download one.")
    (offset,) = places.numbers(places.header.index("utc_offset_seconds"))

    def merit(block: range) -> tuple[bool, int]:
        return bool(re.search(r"temperature_2m(?!_m(ax|in|ean))", lines[block.start])), len(block)

    sheet = file.table("", max(blocks, key=merit))
    air = [header for header in sheet.header if re.match(r"temperature_2m(?!_m(ax|in))", header)]
    columns = {"source": air[0]} if len(air) == 1 else {}
    return Layout("Open-Meteo", sheet, _east(offset / 3600), {"time": "time"} | columns)


def _nasa_power(file: _File) -> Layout:
    """Its local solar time is that of the nearest meridian of a whole hour."""
    preamble = file.text.partition("-END HEADER-")[0]
    if re.search(r"(?i)Location: *Regional", preamble):
        raise OilReturnError(f"{file.path} has the weather of a region: download a single point.")
    sheet = file.table(r"(LAT|YEAR|PARAMETER)\W.*(MO|DOY|JAN)\b")
    if "PARAMETER" in sheet.header:
        raise OilReturnError(f"{file.path} has monthly means: download hourly or daily data.")
    longitude = re.search(r"(?i)longitude\s+(-?[\d.]+)", preamble)
    zone = None
    if "in UTC" in preamble:
        zone = "UTC"
    elif longitude and "LST" in preamble:
        zone = _east(round(float(longitude[1]) / 15))
    parts = {"year": "YEAR", "month": "MO", "day": "DY", "day of year": "DOY", "hour": "HR"}
    time = {name: header for name, header in parts.items() if header in sheet.header}
    unit = re.search(r"(?m)^[^\w\n]*T2M\s.*\((\w)\)", preamble)
    columns = _present(sheet, source={"T2M": unit[1] if unit else "C"})
    return Layout("NASA POWER", sheet, zone, time | columns)


def _renewables_ninja(file: _File) -> Layout:
    """The title names the model, and a comment the units, as in "electricity in kW"."""
    title, sheet = file.text.partition("\n")[0], file.table(r"time\b")
    line = re.search(r"(?m)^[^\w\n]*Units: (.{,2000})", file.text[:20_000])
    legend = line[1] if line else ""
    units = dict(re.findall(r"\b(\w+) in ([^,;\t\"]+)", legend))
    if re.search(r"temperature at 2 met.* in degrees C", legend):  # a country's weather
        units["temperature"] = "degC"
    headers = {"source": ["t2m", "temperature"], "load": ["heating_demand", "total_demand"]}
    if re.search(r"(?i)\bPV\b|photovoltaic", title):
        headers["pv_power"] = ["electricity"]
    offered = {name: {h: units[h] for h in each if h in units} for name, each in headers.items()}
    return Layout("Renewables.ninja", sheet, "UTC", {"time": "time"} | _present(sheet, **offered))


def _home_assistant(file: _File) -> Layout:
    """A row for each change of an entity's state, which holds until its next."""
    changes = file.table("entity_id")
    log = pd.DataFrame(
        [(row, *cells[:3]) for row, cells in changes.rows],
        columns=["row", "entity", "state", "last_changed"],
    )
    log["last_changed"] = pd.to_datetime(log["last_changed"], format="ISO8601", utc=True)
    log = log.drop_duplicates(["last_changed", "entity"], keep="last")
    entities = log["entity"].nunique()
    require_size(file.path, columns=entities, cells=entities * log["last_changed"].nunique())
    states = log.pivot(index="last_changed", columns="entity", values="state").sort_index().ffill()
    sheet = file.table_of(states.reset_index(), log.groupby("last_changed")["row"].min())
    return Layout("Home Assistant", sheet, "UTC", {"time": "last_changed"})


def _present(sheet: Sheet, **quantities: Mapping[str, str]) -> dict[str, str]:
    """For each quantity, the first of its headers that the sheet has, with its unit."""
    found: dict[str, str] = {}
    for name, units in quantities.items():
        for header, unit in units.items():
            if header.lower() in map(str.lower, sheet.header):
                found.setdefault(name, f"{header} [{unit}]")
    return found


def _east(hours: float) -> str:
    if not abs(hours) <= 14:
        raise ValueError(f"{hours:g} hours is no offset from UTC")
    return f"UTC{hours:+g}"


_TRY_HEADER = r"\bMM +DD +HH +.*\bt +p\b"
_LAYOUTS: list[tuple[str, Callable[[_File], Layout]]] = [
    (r"(?i)\ALOCATION,.*\nDESIGN CONDITIONS", _epw),
    (r'\A\s*\{\s*"inputs"\s*:\s*\{\s*"location"', _pvgis_json),
    (r"(?m)\A\W*Latitude \(decimal degrees\)|^time\(UTC\)\WT2m\W", _pvgis_csv),
    (r'(?m)^"?\d+\W.*\n\s*"?Date \(MM/DD/YYYY\)\W+Time \(HH:MM\)', _tmy3),
    (_TRY_HEADER, _reference_year),
    (r"(?im)^[^\w\n]{,9}STATIONS_ID\W+MESS_DATUM\b", _station),
    (r"\belevation\W+utc_offset_seconds\b", _open_meteo),
    (r"(?m)^[^\w\n]{,9}BEGIN HEADER-", _nasa_power),
    (r"\A\W*Renewables\.ninja", _renewables_ninja),
    (r"\Aentity_id\Wstate\Wlast_changed", _home_assistant),
]
