"""The time of each row of a sheet, from whichever columns give it."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...errors import OilReturnError, warn
from ...notes import Kind, Note
from ...numerics.batch import Array
from ..columns import SAY_WHICH, label, require_cells
from ..sheet import Sheet
from .stamps import Stamp, month_number, time_zone
from .time_columns import DAY, NO_TIME, Source, time_columns
from .time_comments import END, MIDDLE, START, place_in_step, zone_in_comments
from .zone_column import zone_column, zones_in

ANY_YEAR, ANY_LEAP_YEAR = 1990, 1992
"""The year of dates that have none."""
_EITHER = ("cet", "mez")  # written with and without summer time


@dataclass(frozen=True)
class Times:
    """Dates, in UTC if their zone is known, or spans of elapsed time."""

    values: pd.Series
    columns: list[int]
    reading: str
    has_year: bool = True
    headed_utc: bool = False
    """Whether nothing but a header or a comment says that they are UTC."""


def read_times(
    sheet: Sheet,
    choices: Mapping[str, str | None],
    day_first: bool | None = None,
    zone: str | None = None,
) -> Times:
    """The rows' times. `zone` is that of times which state none themselves."""
    used = time_columns(sheet, choices)
    first = next(iter(used.values()))
    columns = [source.index for source in used.values()]
    reading = _time_from(sheet, columns)
    if "elapsed" in used:
        spans = pd.Series(pd.to_timedelta(_elapsed(sheet, first), unit="s"))
        times = Times(spans, columns, f"{reading} as elapsed time")
    elif "unix" in used:
        values = _unix(sheet, first).dt.tz_localize("UTC")
        times = Times(values, columns, f"{reading} as Unix time")
    else:
        times, in_cells = _on_the_clock(sheet, used, day_first)
        in_header = next((source.head.zone for source in used.values() if source.head.zone), None)
        if any(in_cells):
            times = _zoned_by_row(sheet, times, in_cells)
        elif in_header:
            times = _zoned(sheet, times, in_header, zone)
        else:
            times = _zoned_from_elsewhere(sheet, times, choices, zone)
    _require_time_for_each_row(sheet, times, used)
    if "elapsed" in used:
        return times
    return _as_starts(times, place_in_step(sheet, _place_in_columns(used)))


def _time_from(sheet: Sheet, columns: Sequence[int]) -> str:
    """The words for where the time is taken from."""
    return "time from " + " and ".join(label(sheet, column) for column in columns)


def _on_the_clock(
    sheet: Sheet, used: Mapping[str, Source], day_first: bool | None
) -> tuple[Times, list[str | None]]:
    """The times as they are written, and the zone in each row's cell."""
    columns = [source.index for source in used.values()]
    reading = _time_from(sheet, columns)
    days, has_year, order = _days(sheet, used, day_first)
    seconds, zones = _clock(sheet, used)
    half = _half_days(sheet, seconds)
    if half is not None:
        afternoon = [str(cell).lower().startswith("p") for _, cell in sheet.cells(half)]
        seconds = seconds % (DAY / 2) + np.where(afternoon, DAY / 2, 0)
        reading += f" and {label(sheet, half)}"
        columns.insert(0, half)
    reading += {"dmy": " (day first)", "mdy": " (month first)"}.get(order, "")
    if not has_year:
        reading += " without a year"
    values = days + pd.to_timedelta(np.round(1e6 * seconds), unit="us")
    return Times(values, columns, reading, has_year), zones


def _zoned_from_elsewhere(
    sheet: Sheet, times: Times, choices: Mapping[str, str | None], given: str | None
) -> Times:
    """In the zone of a column of zones, or else of the user, or else of a comment."""
    column = zone_column(sheet, choices)
    zones = [] if column is None else _zones_beside(sheet, column, "zone" in choices, given)
    named = set(filter(None, zones))
    if column is None or not named:
        commented = None if "zone" in choices else zone_in_comments(sheet, times.values, given)
        return _zoned(sheet, times, commented, given)
    reading = f"{times.reading} with the zone from {label(sheet, column)}"
    times = replace(times, columns=[*times.columns, column], reading=reading)
    if len(named) == 1:
        return _zoned(sheet, times, named.pop(), given)
    return _zoned_by_row(sheet, times, zones)


def _zoned_by_row(sheet: Sheet, times: Times, zones: Sequence[str | None]) -> Times:
    lacking = np.array([zone is None for zone in zones]) & times.values.notna()
    require_cells(sheet, times.columns[-1], lacking, "lacks the time zone that others have.")
    return replace(times, values=_in_utc(sheet, times.columns[-1], times.values, zones))


def _zoned(sheet: Sheet, times: Times, stated: str | None, given: str | None) -> Times:
    """In the one zone that the file has `stated`, or else the user has `given`, if any."""
    zone = (given or stated) if stated in _EITHER else (stated or given)
    if not zone:
        return times
    if zone.lower() in _EITHER and _changes_in_summer(times.values):
        zone = "cet/cest"
    return replace(
        times,
        values=_in_utc(sheet, times.columns[-1], times.values, [zone] * len(times.values)),
        reading=f"{times.reading} in {time_zone(zone)}",
        headed_utc=stated in ("utc", "gmt"),
    )


def _place_in_columns(used: Mapping[str, Source]) -> str | None:
    """Where in its step each time lies, if the headers or the cells show it."""
    if any(source.head.is_end for source in used.values()):
        return END
    for source in used.values():
        stamps = list(filter(None, source.stamps))
        if source.head.is_start or any(s.is_interval for s in stamps) or _are_intervals(stamps):
            return START
    return None


def _as_starts(times: Times, place: str) -> Times:
    """The starts of steps that are given by this place in them."""
    if place == START or times.values.nunique() < 2:
        return times
    step = usual_step(times.values)
    values = times.values - (step / 2 if place == MIDDLE else step)
    return replace(times, values=values, reading=f"{times.reading} as each step's {place}")


def usual_step(times: pd.Series) -> pd.Timedelta:
    """The median span between two times."""
    return times.dropna().drop_duplicates().sort_values().diff().dropna().median()


def _require_time_for_each_row(sheet: Sheet, times: Times, used: Mapping[str, Source]) -> None:
    """Refuse times that span far fewer steps than there are rows. A copied row does no harm."""
    known = times.values.dropna()
    if 3 * known.duplicated().sum() <= len(sheet.rows):
        return
    column = next(iter(used.values())).index
    if not used.keys() & {"time", "clock", "hour", "unix", "elapsed"}:
        text = f"the dates repeat, and no column gives the hour. Name it {SAY_WHICH}."
        raise sheet.error(text, column)
    different = len({tuple(cells) for _, cells in sheet.rows})
    if 3 * (different - known.nunique()) > len(sheet.rows):
        raise sheet.error(
            f"{len(known)} rows have only {known.nunique()} different times. Give each row its "
            "whole time (day, AM or PM, minutes, seconds), and keep one place in each file.",
            column,
        )


def _zones_beside(sheet: Sheet, column: int, chosen: bool, zone: str | None) -> list[str | None]:
    """The zones in a column of their own; none if it has unknown ones and was not `chosen`."""
    try:
        return zones_in(sheet, column)
    except OilReturnError as error:
        if chosen:
            raise
        if not zone:
            text = "{fault} The times are taken without one: give time_zone."
            warn(Note(Kind.INPUT, text, fault=error))
        return []


def _half_days(sheet: Sheet, seconds: Array) -> int | None:
    """The column that says AM or PM, if these are the times of a clock of twelve hours."""
    if np.any((seconds < 3600) | (seconds >= 13 * 3600)):
        return None
    for column in range(len(sheet.header)):
        said = {str(cell).lower().replace(".", "") for _, cell in sheet.cells(column) if cell}
        if said and said <= {"am", "pm"}:
            blank = np.array([cell is None for _, cell in sheet.cells(column)])
            require_cells(sheet, column, blank & (seconds > 0), "")
            return column
    return None


def _elapsed(sheet: Sheet, source: Source) -> Array:
    seconds = sheet.numbers(source.index) * (source.head.unit or 1)
    require_cells(sheet, source.index, abs(seconds) > 3e9, "is a century or more: check the unit.")
    return seconds


def _unix(sheet: Sheet, source: Source) -> pd.Series:
    counts = sheet.numbers(source.index)
    scale = next((10.0**n for n in (9, 6, 3) if np.nanmedian(counts) > 1e8 * 10.0**n), 1.0)
    require_cells(sheet, source.index, (counts < 1e8 * scale) | (counts > 5e9 * scale), NO_TIME)
    return pd.Timestamp(0) + pd.Series(pd.to_timedelta(np.round(counts / scale * 1e3), unit="ms"))


def _stamps(sheet: Sheet, source: Source, dated: bool) -> list[Stamp]:
    """A column's stamps, empty where a cell is missing."""
    bad = [
        cell is not None and (stamp is None or bool(stamp.date) != dated)
        for (_, cell), stamp in zip(sheet.cells(source.index), source.stamps, strict=True)
    ]
    require_cells(sheet, source.index, np.array(bad), NO_TIME)
    return [stamp or Stamp() for stamp in source.stamps]


def _days(
    sheet: Sheet, used: Mapping[str, Source], day_first: bool | None
) -> tuple[pd.Series, bool, str]:
    """Each row's midnight, whether the file gives years, and the order that it left open."""
    order, source = "", used.get("time") or used.get("date")
    if source:
        stamps = _stamps(sheet, source, dated=True)
        if any(stamp.mark for stamp in stamps):
            order = _order(sheet, source, stamps, day_first)
        parts = _ordered(stamps, order)
    else:
        source = used.get("day") or used["day of year"]
        ones = np.ones(len(sheet.rows))
        year = sheet.numbers(used["year"].index) if "year" in used else np.nan * ones
        if "day" not in used:
            count = sheet.numbers(source.index)
            require_cells(sheet, source.index, (count < 1) | (count > 366), "is no day of a year.")
            if "year" not in used:
                year = ones * (ANY_LEAP_YEAR if np.any(count > 365) else ANY_YEAR)
            starts = dates_of(np.column_stack([year, ones, ones]))
            return starts + pd.to_timedelta(count - 1, unit="D"), "year" in used, order
        months = [
            np.nan if cell is None else month_number(str(cell).removesuffix(".0")) or 0
            for _, cell in sheet.cells(used["month"].index)
        ]
        parts = np.column_stack([year, months, sheet.numbers(source.index)])
    days = dates_of(parts)
    bad = days.isna() & ~np.isnan(parts[:, 1:]).any(axis=1)
    text = "makes no date: correct its day, month or year."
    if order:
        other = "true" if order == "mdy" else "false"
        text += (
            f" If the {'day' if order == 'mdy' else 'month'} comes first, give day_first = {other}."
        )
    require_cells(sheet, source.index, bad, text)
    return days, not np.isnan(parts[:, 0]).all(), order


def _ordered(stamps: list[Stamp], order: str) -> Array:
    """Year, month and day of each stamp; NaN for what it lacks."""
    places = {"dmy": [0, 2, 1], "ymd": [1, 2, 0]}.get(order, [0, 1, 2])
    dates = np.array([stamp.date or (None,) * 3 for stamp in stamps], dtype=float)
    return np.where(np.array([[bool(stamp.mark)] for stamp in stamps]), dates[:, places], dates)


def dates_of(parts: Array) -> pd.Series:
    """NaT where year, month and day make no date."""
    year, month, day = parts.T
    if np.isnan(year).all():
        year = np.full(len(year), ANY_LEAP_YEAR if np.any((month == 2) & (day == 29)) else ANY_YEAR)
    year = year + np.select([year < 69, year < 100], [2000, 1900])
    known = (year > 1700) & (year < 2250) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    known &= (year % 1 == 0) & (day % 1 == 0)
    first = np.where(known, 12 * (year - 1970) + month - 1, 0).astype(int).astype("datetime64[M]")
    days = first.astype("datetime64[D]") + np.where(known, day - 1, 0).astype(int)
    return pd.Series(days.astype("datetime64[us]")).where(
        known & (days.astype(first.dtype) == first)
    )


def _order(sheet: Sheet, source: Source, stamps: list[Stamp], day_first: bool | None) -> str:
    """The order of day, month and year: as stated, or the only one that fits."""
    in_header = {"dm": "dmy", "md": "mdy"}.get(source.head.order or "", source.head.order)
    if day_first is None:
        return in_header or _fitting_order(sheet, source, [each for each in stamps if each.mark])
    order = "dmy" if day_first else "mdy"
    if in_header not in (None, order):
        text = f"the header gives another order than day_first = {day_first}: correct one."
        raise sheet.error(text, source.index)
    return order


def _possible_orders(stamps: list[Stamp]) -> list[str]:
    """Nobody writes the month first with points, nor the year first unless it has two digits."""
    orders = ["dmy"] if stamps[0].mark == "." else ["dmy", "mdy"]
    years = [year for year, _, _ in filter(None, (stamp.date for stamp in stamps))]
    if all(year and year < 100 for year in years):
        orders.append("ymd")
    return orders


def _spans_of_best_orders(stamps: list[Stamp]) -> tuple[dict[str, pd.Timedelta], int]:
    """The span of the dates in each order that leaves the fewest impossible, and that number."""
    dates = {order: dates_of(_ordered(stamps, order)) for order in _possible_orders(stamps)}
    fewest = min(days.isna().sum() for days in dates.values())
    best = {order: days for order, days in dates.items() if days.isna().sum() == fewest}
    return {order: days.max() - days.min() for order, days in best.items()}, fewest


def _fitting_order(sheet: Sheet, source: Source, stamps: list[Stamp]) -> str:
    spans, fewest = _spans_of_best_orders(stamps)
    if "ymd" in spans and len(spans) > 1:  # the wrong order makes years of days
        others = min(span for order, span in spans.items() if order != "ymd")
        if spans["ymd"] < others:
            return "ymd"
        if spans["ymd"] > others or stamps[0].mark != "-":
            del spans["ymd"]
    if len(spans) > 1 and not fewest:
        cell = next(cell for _, cell in sheet.cells(source.index) if cell)
        parts = "year, the day or the month" if "ymd" in spans else "day or the month"
        formats = " or ".join(_format(order, stamps[0]) for order in spans)
        raise sheet.error(
            f"{cell} could have the {parts} first: add {formats} to the header, give day_first "
            "(false for US dates), or write dates as 2026-01-31.",
            source.index,
        )
    return next(iter(spans))


def _format(order: str, stamp: Stamp) -> str:
    """How a header says that this stamp is in this order, as in [DD/MM/YYYY]."""
    year, _, _ = stamp.date or (None, 0, 0)
    letters = {"d": "DD", "m": "MM"}
    if year is not None:
        letters["y"] = "YY" if year < 100 else "YYYY"
    return f"[{stamp.mark.join(letters[part] for part in order if part in letters)}]"


def _clock(sheet: Sheet, used: Mapping[str, Source]) -> tuple[Array, list[str | None]]:
    """Each row's seconds since midnight, and its zone."""
    source = used.get("clock") or used.get("time")
    if source is None:
        return _clock_from_parts(sheet, used), []
    stamps = _stamps(sheet, source, dated="time" in used)
    seconds = np.array([s.seconds or 0 if s.date else s.seconds for s in stamps], dtype=float)
    require_cells(sheet, source.index, seconds > DAY, "is no time of day: correct it.")
    ends = _are_intervals(stamps)
    return seconds, [s.end_zone if ends and s.end is not None else s.zone for s in stamps]


def _clock_from_parts(sheet: Sheet, used: Mapping[str, Source]) -> Array:
    seconds = np.zeros(len(sheet.rows))
    for name, unit, most in (("hour", 3600, 24), ("minute", 60, 60), ("second", 1, 60)):
        if name in used:
            sheet.settle_decimal_mark([used[name].index])
            numbers = sheet.numbers(used[name].index)
            if name == "hour":
                numbers = _as_hours(numbers, used[name])
            bad = (numbers < 0) | (numbers > most)
            require_cells(sheet, used[name].index, bad, f"is no {name} from 0 to {most}.")
            seconds += unit * numbers
    return seconds


def _as_hours(numbers: Array, source: Source) -> Array:
    """Also from 1330 for half past one, and from a spreadsheet's fractions of a day."""
    largest = np.nanmax(numbers, initial=0)
    if 100 <= largest <= 2400 and np.nanmax(numbers % 100) < 60:
        return numbers // 100 + numbers % 100 / 60
    may_be_days = largest <= 1 and source.head.part == "time" and not source.head.unit
    if may_be_days and np.nanmax(numbers % 1, initial=0) > 0:
        return np.round(DAY * numbers) / 3600
    return numbers


def _are_intervals(stamps: list[Stamp]) -> bool:
    """Whether each "-02:00" is the end of an interval. A zone's offset would stay as it is."""
    pairs = [(s.seconds or 0, s.end) for s in stamps if s.end is not None]
    ends = {end for _, end in pairs}
    if not pairs or max(ends) > 12 * 3600:
        return bool(pairs)
    lengths = Counter((end - start) % DAY for start, end in pairs)
    adjoin = all(end == start for (_, end), (start, _) in itertools.pairwise(pairs))
    return len(ends) > 1 and (adjoin or 2 * max(lengths.values()) > len(pairs))


def _changes_in_summer(values: pd.Series) -> bool:
    """Whether a clock skips or repeats the hour at which central Europe's does."""
    zone = time_zone("cet/cest")
    skipped = values.dt.tz_localize(zone, np.ones(len(values), bool), nonexistent="NaT").isna()
    twice = values.dt.tz_localize(zone, "NaT", nonexistent="shift_forward").isna()
    if (skipped & values.notna()).any():
        return False
    clock = values.dropna().drop_duplicates().sort_values()
    offsets = clock - clock.dt.tz_localize(zone, np.ones(len(clock), bool)).dt.tz_convert(None)
    jumps = (offsets.diff() > pd.Timedelta(0)) & (clock.diff() <= pd.Timedelta(hours=2))
    return bool(jumps.any() or (twice & values.notna() & values.duplicated()).any())


def _in_utc(sheet: Sheet, column: int, values: pd.Series, zones: Sequence[Any]) -> pd.Series:
    """Where the clocks go back, the first of two equal times is the one in summer."""
    parts = []
    for name, times in values.groupby(pd.Series(zones).fillna("utc")):
        try:
            zone = time_zone(str(name))
        except OilReturnError as error:
            raise sheet.error(str(error), column, sheet.rows[times.index[0]][0]) from None
        backwards = times.diff().dropna().median() < pd.Timedelta(0)
        summer = ~times.duplicated(keep="last" if backwards else "first").to_numpy()
        parts.append(times.dt.tz_localize(zone, summer, nonexistent="NaT").dt.tz_convert("UTC"))
    result = pd.concat(parts).sort_index()
    text = "was skipped when summer time began. If the clock ran on, give a zone such as UTC+1."
    require_cells(sheet, column, result.isna() & values.notna(), text)
    return result
