"""The time zones in a column of their own, and a clock's times in UTC."""

import re

import numpy as np
import pandas as pd

from ...errors import OilReturnError
from ..cells import readings
from ..columns import Chosen, locate
from ..heads import normalize
from ..sheet import Sheet
from .stamps import time_zone

Zones = list[str | None]
"""Each row's zone; None where it has none."""

_HEAD = (
    r"((time|zeit) ?zone|tz)( name| id| abbreviation| offset)?|(utc|gmt) ?offset"
    r"|offset (from |to )?(utc|gmt)"
)
_UNIT = r"( in)? (h|hrs?|hours?|min|minutes|s|sec|seconds)"
_PER_HOUR = {"min": 60, "minutes": 60, "s": 3600, "sec": 3600, "seconds": 3600}


def zone_column(sheet: Sheet, choices: Chosen, given: str | None) -> tuple[int, Zones]:
    """The column that the user names, or the first whose header says so, and its zones.

    One that the user did not name is passed over if a zone in it is not known.
    """
    heads = [" ".join(normalize(head).lower().replace("|", " ").split()) for head in sheet.header]
    columns = [i for i, words in enumerate(heads) if re.fullmatch(f"({_HEAD})({_UNIT})?", words)]
    if "zone" in choices:
        columns = [locate(sheet, "zone", choices["zone"])[0]] if choices["zone"] else []
    if not columns:
        return 0, []
    column = columns[0]
    _, *words = heads[column].split(" ")
    per_hour = _PER_HOUR.get(words[-1], 1) if words else 1
    zones = [None if cell is None else _zone(cell, per_hour) for cell in sheet.cells(column)]
    for zone in filter(None, dict.fromkeys(zones)):
        try:
            time_zone(zone)
        except OilReturnError:
            at = zones.index(zone)
            fault = f"{sheet.cells(column)[at]} is no time zone that is known."
            if "zone" in choices:
                raise sheet.error(fault, column, at) from None
            if not given:
                text = "{fault} The times are taken without one: give time_zone."
                sheet.warn(text, column, at, fault=fault)
            return column, []
    return column, zones


def _zone(cell: object, per_hour: int) -> str:
    """A number is the offset east of Greenwich."""
    text = str(cell).lower()
    numbers = readings(text)
    if numbers and (per_hour > 1 or not re.fullmatch(r"[-+]\d{4}", text)):
        return f"{min(numbers.values(), key=abs) / per_hour:+g}"
    return text


def runs_through_skipped_hour(clock: pd.Series, zone: str) -> bool:
    """Whether a clock shows a time that this zone skips when summer time begins."""
    local = clock.dt.tz_localize(time_zone(zone), np.ones(len(clock), bool), nonexistent="NaT")
    return bool(local.count() < clock.count())


def changes_in_summer(values: pd.Series) -> bool:
    """Whether a clock skips or repeats the hour at which central Europe's does."""
    if runs_through_skipped_hour(values, "cet/cest"):
        return False
    zone = time_zone("cet/cest")
    twice = values.dt.tz_localize(zone, "NaT", nonexistent="shift_forward").isna()
    clock = values.dropna().drop_duplicates().sort_values()
    offsets = clock - clock.dt.tz_localize(zone, np.ones(len(clock), bool)).dt.tz_convert(None)
    jumps = (offsets.diff() > pd.Timedelta(0)) & (clock.diff() <= pd.Timedelta(hours=2))
    return bool(jumps.any() or (twice & values.notna() & values.duplicated()).any())


def in_utc(sheet: Sheet, column: int, values: pd.Series, zones: Zones) -> pd.Series:
    """Where the clocks go back, the first of two equal times is the one in summer."""
    lacking = np.array([zone is None for zone in zones]) & values.notna()
    sheet.refuse_cells(column, lacking, "lacks the time zone that others have.")
    parts = []
    for name, times in values.groupby(pd.Series(zones).fillna("utc")):
        try:
            zone = time_zone(str(name))
        except OilReturnError as error:
            raise sheet.error(str(error), column, times.index[0]) from None
        backwards = times.diff().dropna().median() < pd.Timedelta(0)
        summer = ~times.duplicated(keep="last" if backwards else "first").to_numpy()
        parts.append(times.dt.tz_localize(zone, summer, nonexistent="NaT").dt.tz_convert("UTC"))
    result = pd.concat(parts).sort_index()
    text = "was skipped when summer time began. If the clock ran on, give a zone such as UTC+1."
    sheet.refuse_cells(column, result.isna() & values.notna(), text)
    return result
