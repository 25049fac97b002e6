"""The time of each row of a sheet, from whichever columns give it."""

import itertools
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...numerics.batch import Array
from ..columns import Chosen
from ..sheet import Sheet
from .stamps import Stamp, month_number, time_zone
from .time_columns import DAY, NO_TIME, Source, time_columns
from .time_comments import END, MIDDLE, START, place_in_step, zone_in_comments
from .time_heads import BEGINS
from .zones import Zones, changes_in_summer, in_utc, zone_column

ANY_YEAR, ANY_LEAP_YEAR = 1990, 1992
"""The year of dates that have none."""
_EITHER = ("cet", "mez")  # written with and without summer time
_Used = Mapping[str, Source]
"""The columns that give the time, by what each gives."""


class Times:
    """The rows' times. `zone` is that of times which state none themselves.

    Attributes
    ----------
    values : pandas.Series
        Dates, in UTC if their zone is known, or spans of elapsed time.
    headed_utc : bool
        Whether nothing but a header or a comment says that they are UTC.
    """

    def __init__(self, sheet: Sheet, choices: Chosen, day_first: bool | None, zone: str | None):
        self.sheet, used = sheet, time_columns(sheet, choices)
        self.columns = [source.index for source in used.values()]
        self.reading = "time from " + " and ".join(map(sheet.label, self.columns))
        self.has_year, self.headed_utc = True, False
        if "elapsed" in used:
            self.values = _elapsed(sheet, used["elapsed"])
            self.reading += " as elapsed time"
        elif "unix" in used:
            self.values = _unix(sheet, used["unix"]).dt.tz_localize("UTC")
            self.reading += " as Unix time"
        else:
            in_cells = self._read_clock(used, day_first)
            in_header = next(filter(None, (source.head.zone for source in used.values())), None)
            self._localize(in_cells, in_header, choices, zone)
        _require_time_for_each_row(sheet, self.values, used)
        place = START if "elapsed" in used else place_in_step(sheet, _place_in_columns(used))
        if place != START and self.values.nunique() > 1:
            step = usual_step(self.values)
            self.values -= step / 2 if place == MIDDLE else step
            self.reading += f" as each step's {place}"

    def _read_clock(self, used: _Used, day_first: bool | None) -> Zones:
        """Take the times as they are written, and return the zone in each row's cell."""
        days, self.has_year, order = _days(self.sheet, used, day_first)
        seconds, zones = _clock(self.sheet, used)
        half = _half_days(self.sheet, seconds)
        if half is not None:
            afternoon = [str(cell).lower().startswith("p") for cell in self.sheet.cells(half)]
            seconds = seconds % (DAY / 2) + np.where(afternoon, DAY / 2, 0)
            self.reading += f" and {self.sheet.label(half)}"
            self.columns.insert(0, half)
        self.reading += {"dmy": " (day first)", "mdy": " (month first)"}.get(order, "")
        self.reading += "" if self.has_year else " without a year"
        self.values = days + pd.to_timedelta(np.round(1e6 * seconds), unit="us")
        return zones

    def _localize(
        self, zones: Zones, stated: str | None, choices: Chosen, given: str | None
    ) -> None:
        """By each row's zone, or the one that the file has `stated`, or else the user has `given`.

        If the time's cells and headers have none, a column of zones is asked, and then a comment.
        """
        if not (any(zones) or stated):
            column, zones = zone_column(self.sheet, choices, given)
            named = set(filter(None, zones))
            if named:
                self.reading += f" with the zone from {self.sheet.label(column)}"
                self.columns.append(column)
            elif "zone" not in choices:
                stated = zone_in_comments(self.sheet, self.values, given)
            if len(named) == 1:
                zones, stated = [], named.pop()
        zone = (given or stated) if stated in _EITHER else (stated or given)
        if any(zones):
            self.values = in_utc(self.sheet, self.columns[-1], self.values, zones)
        elif zone:
            if zone.lower() in _EITHER and changes_in_summer(self.values):
                zone = "cet/cest"
            zones = [zone] * len(self.values)
            self.values = in_utc(self.sheet, self.columns[-1], self.values, zones)
            self.reading += f" in {time_zone(zone)}"
            self.headed_utc = stated in ("utc", "gmt")


def _place_in_columns(used: _Used) -> str | None:
    """Where in its step each time lies, if the headers or the cells show it."""
    if any(source.head.is_end for source in used.values()):
        return END
    for source in used.values():
        stamps = list(filter(None, source.stamps))
        if source.head.says(BEGINS) or any(s.is_interval for s in stamps) or _are_intervals(stamps):
            return START
    return None


def usual_step(times: pd.Series) -> pd.Timedelta:
    """The median span between two times."""
    return times.dropna().drop_duplicates().sort_values().diff().dropna().median()


def _require_time_for_each_row(sheet: Sheet, times: pd.Series, used: _Used) -> None:
    """Refuse times that span far fewer steps than there are rows. A copied row does no harm."""
    known = times.dropna()
    if 3 * known.duplicated().sum() <= len(sheet.rows):
        return
    column = next(iter(used.values())).index
    if not used.keys() & {"time", "clock", "hour", "unix", "elapsed"}:
        text = "the dates repeat, and no column gives the hour. Name it with columns=."
        raise sheet.error(text, column)
    different = len({tuple(cells) for _, cells in sheet.rows})
    if 3 * (different - known.nunique()) > len(sheet.rows):
        raise sheet.error(
            f"{len(known)} rows have only {known.nunique()} different times. Give each row its "
            "whole time (day, AM or PM, minutes, seconds), and keep one place in each file.",
            column,
        )


def _half_days(sheet: Sheet, seconds: Array) -> int | None:
    """The column that says AM or PM, if these are the times of a clock of twelve hours."""
    if np.any((seconds < 3600) | (seconds >= 13 * 3600)):
        return None
    for column in range(len(sheet.header)):
        said = {str(cell).lower().replace(".", "") for cell in sheet.cells(column) if cell}
        if said and said <= {"am", "pm"}:
            blank = np.array([cell is None for cell in sheet.cells(column)])
            sheet.refuse_cells(column, blank & (seconds > 0))
            return column
    return None


def _elapsed(sheet: Sheet, source: Source) -> pd.Series:
    seconds = sheet.numbers(source.index) * (source.head.unit or 1)
    sheet.refuse_cells(source.index, abs(seconds) > 3e9, "is a century or more: check the unit.")
    return pd.Series(pd.to_timedelta(seconds, unit="s"))


def _unix(sheet: Sheet, source: Source) -> pd.Series:
    counts = sheet.numbers(source.index)
    scale = next((10.0**n for n in (9, 6, 3) if np.nanmedian(counts) > 1e8 * 10.0**n), 1.0)
    sheet.refuse_cells(source.index, (counts < 1e8 * scale) | (counts > 5e9 * scale), NO_TIME)
    return pd.Timestamp(0) + pd.Series(pd.to_timedelta(np.round(counts / scale * 1e3), unit="ms"))


def _stamps(sheet: Sheet, source: Source, dated: bool) -> list[Stamp]:
    """A column's stamps, empty where a cell is missing."""
    bad = [
        cell is not None and (stamp is None or bool(stamp.date) != dated)
        for cell, stamp in zip(sheet.cells(source.index), source.stamps, strict=True)
    ]
    sheet.refuse_cells(source.index, bad, NO_TIME)
    return [stamp or Stamp() for stamp in source.stamps]


def _days(sheet: Sheet, used: _Used, day_first: bool | None) -> tuple[pd.Series, bool, str]:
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
            sheet.refuse_cells(source.index, (count < 1) | (count > 366), "is no day of a year.")
            if "year" not in used:
                year = ones * (ANY_LEAP_YEAR if np.any(count > 365) else ANY_YEAR)
            starts = _dates(np.column_stack([year, ones, ones]))
            return starts + pd.to_timedelta(count - 1, unit="D"), "year" in used, order
        months = [
            np.nan if cell is None else month_number(str(cell).removesuffix(".0")) or 0
            for cell in sheet.cells(used["month"].index)
        ]
        parts = np.column_stack([year, months, sheet.numbers(source.index)])
    days = _dates(parts)
    bad = days.isna() & ~np.isnan(parts[:, 1:]).any(axis=1)
    text = "makes no date: correct its day, month or year."
    if order:
        first, other = ("day", "true") if order == "mdy" else ("month", "false")
        text += f" If the {first} comes first, give day_first = {other}."
    sheet.refuse_cells(source.index, bad, text)
    return days, not np.isnan(parts[:, 0]).all(), order


def _ordered(stamps: list[Stamp], order: str) -> Array:
    """Year, month and day of each stamp; NaN for what it lacks."""
    places = {"dmy": [0, 2, 1], "ymd": [1, 2, 0]}.get(order, [0, 1, 2])
    dates = np.array([stamp.date or (None,) * 3 for stamp in stamps], dtype=float)
    return np.where(np.array([[bool(stamp.mark)] for stamp in stamps]), dates[:, places], dates)


def _dates(parts: Array) -> pd.Series:
    """NaT where year, month and day make no date."""
    year, month, day = parts.T
    if np.isnan(year).all():
        year = np.full(len(year), ANY_LEAP_YEAR if np.any((month == 2) & (day == 29)) else ANY_YEAR)
    year = year + np.select([year < 69, year < 100], [2000, 1900])
    known = (year > 1700) & (year < 2250) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    known &= (year % 1 == 0) & (day % 1 == 0)
    possible = pd.DataFrame({"year": year, "month": month, "day": day})[known].astype(int)
    return pd.to_datetime(possible, errors="coerce").dt.as_unit("us").reindex(range(len(known)))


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


def _fitting_order(sheet: Sheet, source: Source, stamps: list[Stamp]) -> str:
    """The order that leaves the fewest dates impossible.

    Nobody writes the month first with points, nor the year first unless it has two digits.
    """
    orders = ["dmy"] if stamps[0].mark == "." else ["dmy", "mdy"]
    years = _ordered(stamps, "")[:, 0]
    if np.all((years > 0) & (years < 100)):
        orders.append("ymd")
    dates = {order: _dates(_ordered(stamps, order)) for order in orders}
    most = max(days.count() for days in dates.values())
    spans = {
        order: days.max() - days.min() for order, days in dates.items() if days.count() == most
    }
    if "ymd" in spans and len(spans) > 1:  # the wrong order makes years of days
        others = min(span for order, span in spans.items() if order != "ymd")
        if spans["ymd"] < others:
            return "ymd"
        if spans["ymd"] > others or stamps[0].mark != "-":
            del spans["ymd"]
    if len(spans) > 1 and most == len(stamps):
        cell = next(cell for cell in sheet.cells(source.index) if cell)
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


def _clock(sheet: Sheet, used: _Used) -> tuple[Array, Zones]:
    """Each row's seconds since midnight, and its zone."""
    source = used.get("clock") or used.get("time")
    if source is None:
        return _clock_from_parts(sheet, used), []
    stamps = _stamps(sheet, source, dated="time" in used)
    seconds = np.array([s.seconds or 0 if s.date else s.seconds for s in stamps], dtype=float)
    sheet.refuse_cells(source.index, seconds > DAY, "is no time of day: correct it.")
    ends = _are_intervals(stamps)
    return seconds, [s.end_zone if ends and s.end is not None else s.zone for s in stamps]


def _clock_from_parts(sheet: Sheet, used: _Used) -> Array:
    seconds = np.zeros(len(sheet.rows))
    for name, unit, most in (("hour", 3600, 24), ("minute", 60, 60), ("second", 1, 60)):
        if name in used:
            sheet.settle_decimal_mark([used[name].index])
            numbers = sheet.numbers(used[name].index)
            if name == "hour":
                numbers = _as_hours(numbers, used[name])
            bad = (numbers < 0) | (numbers > most)
            sheet.refuse_cells(used[name].index, bad, f"is no {name} from 0 to {most}.")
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
