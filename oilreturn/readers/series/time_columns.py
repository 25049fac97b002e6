"""Which columns of a sheet give the time, by their headers and their cells."""

import datetime
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ...errors import OilReturnError
from ..cells import is_number
from ..columns import Chosen, lacking, locate
from ..sheet import Sheet
from .digits import dates_in_digits
from .stamps import Stamp, read_stamp
from .time_heads import LOCAL, PARTS, UNIX, TimeHead, read_time_head, read_with_remark

TIME_KEYS = ("date", *PARTS, "zone")
"""What a user may name a column for."""
DAY = 86400.0
NO_TIME = "is no time: write 2026-01-31 13:00, or give elapsed hours the header 'time [h]'."
_REMARK = (
    "this is taken for the time, and {remark!r} for a remark. If it names the time zone, give "
    "time_zone. Naming the column with columns= ends this warning."
)
_WHOLE_TIMES = {"time", "unix", "elapsed"}
_EXCEL_TIMES = (datetime.date, datetime.time, datetime.timedelta)
_EXCELS_FIRST_DAY = pd.Timestamp("1899-12-30")


@dataclass(frozen=True)
class Source:
    """A column that gives the time or a part of it."""

    index: int
    head: TimeHead
    gives: str
    """A key of PARTS ("time" is a whole stamp), "date", "clock", "unix" or "elapsed"."""
    stamps: list[Stamp | None]


def time_columns(sheet: Sheet, choices: Chosen) -> dict[str, Source]:
    """The fewest columns that give the time, by what each gives. The date comes first."""
    heads = _heads(sheet)
    sources = _sources(sheet, choices, {i: head for i, head in heads.items() if not head.remark})
    used = _choose(sources)
    has_hours = used.keys() & {*_WHOLE_TIMES, "clock", "hour"}
    if not has_hours and any(head.remark for head in heads.values()):
        sources = _sources(sheet, choices, heads)
        used = _choose(sources) or used
    for source in used.values():
        if source.head.remark:
            sheet.warn(_REMARK, source.index, remark=source.head.remark)
    if not used:
        _refuse(sheet, sources)
    return used


def _refuse(sheet: Sheet, sources: list[Source]) -> NoReturn:
    """Say why no column gives the time."""
    for source in sources:
        if source.head.part == "time" and source.gives != "date":
            text = f"{NO_TIME} If another column gives the whole time, name it with columns=."
            sheet.refuse_cells(source.index, [True], text)
    for index, head in enumerate(map(read_time_head, sheet.header)):
        if head.part and not head.whole:
            text = "the header is not understood whole. If this is the time, say so with columns=."
            raise sheet.error(text, index)
    raise lacking(sheet, "time", "time")


def _heads(sheet: Sheet) -> dict[int, TimeHead]:
    """Each header as one of a time, with what only its place tells."""
    heads = dict(enumerate(map(read_with_remark, sheet.header)))
    for index, (before, text) in enumerate(itertools.pairwise(sheet.header), 1):
        if text.lower() == "mm" and read_time_head(before).part == "hour":
            heads[index] = read_time_head("minute")
    if sheet.header[0].lower() in ("", "index", "unnamed: 0"):  # as pandas writes it
        stamp = read_stamp(sheet.cells(0)[0])
        heads[0] = read_time_head("time" if stamp and stamp.date else "")
    return heads


def _sources(sheet: Sheet, choices: Chosen, heads: Mapping[int, TimeHead]) -> list[Source]:
    """The columns that the user names, and then those whose headers are understood."""
    chosen = [
        _chosen(sheet, key, str(choices[key])) for key in ("date", *PARTS) if choices.get(key)
    ]
    if any(source.gives in (*_WHOLE_TIMES, "") for source in chosen):
        return chosen
    taken = {source.index for source in chosen}
    barred = set(choices) - {"time", "date"}
    others = [
        _source(sheet, index, head)
        for index, head in heads.items()
        if head.whole and head.part not in barred and index not in taken
    ]
    if chosen:
        passed_over = ("time", "unix", "") if choices.get("time") else ("time", "unix")
        others = [source for source in others if source.gives not in passed_over]
    return chosen + sorted(itertools.filterfalse(_is_counter, others), key=_demerits)


def _chosen(sheet: Sheet, key: str, choice: str) -> Source:
    index, stated = locate(sheet, key, choice)
    head = read_time_head(f"time [{stated}]" if stated else sheet.header[index])
    if stated and not head.whole:
        text = f"columns gives [{stated}] for {key}, which is no unit, zone or format."
        raise sheet.error(text, index)
    return _source(sheet, index, replace(head, part="time" if key == "date" else key))


def _is_counter(source: Source) -> bool:
    """Whether it counts the rows, or gives their length, as "time step" may."""
    return source.gives not in ("time", "date") and source.head.says("step|index")


def _demerits(source: Source) -> tuple[bool, ...]:
    """A step's start is preferred to its end, and UTC to a local time."""
    head = source.head
    return bool(head.remark), head.is_end, not _is_zoned(source), head.says(LOCAL)


def _source(sheet: Sheet, index: int, head: TimeHead) -> Source:
    """What a column gives, by its header and its cells; "" if that is no time."""
    cells = sheet.cells(index)
    first = next((cell for cell in cells if cell is not None), None)
    is_numeric = first is not None and not isinstance(first, _EXCEL_TIMES) and is_number(first)
    if head.part not in ("time", "hour", "day") or (is_numeric and head.part != "time"):
        return Source(index, head, str(head.part), [])
    if not is_numeric:
        return _stamped(index, head, cells)
    texts = dates_in_digits(sheet, index, head) or _dotted_clocks(head, cells)
    if texts:
        return _stamped(index, head, texts)
    gives = _kind_of_count(sheet, index, head)
    if gives != "serial":
        return Source(index, head, gives, [])
    times = _EXCELS_FIRST_DAY + pd.to_timedelta(np.round(DAY * sheet.numbers(index)), unit="s")
    return _stamped(index, head, [None if time is pd.NaT else time for time in times])


def _stamped(index: int, head: TimeHead, cells: list[Any]) -> Source:
    """A column of dates, of times of day, or of both."""
    stamps = [None if cell is None else read_stamp(cell) for cell in cells]
    known = list(filter(None, stamps))
    if not any(stamp.date for stamp in known):
        return Source(index, head, "clock" if known else "", stamps)
    has_clock = any(stamp.seconds or stamp.zone for stamp in known)
    return Source(index, head, "time" if has_clock else "date", stamps)


def _has_two_places(cell: Any) -> bool:
    return isinstance(cell, int | float) and round(cell, 2) == cell


def _dotted_clocks(head: TimeHead, cells: list[Any]) -> list[Any] | None:
    """The cells as texts if 13.30 is half past one. Decimal hours have .75, or only halves."""
    texts = [f"{cell:.2f}" if _has_two_places(cell) else cell for cell in cells]
    given = [str(text) for text in texts if text]
    in_days = all(text.startswith("0.") for text in given)
    if head.unit or in_days or not all(re.fullmatch(r"[012]?\d\.[0-5]\d", text) for text in given):
        return None
    return None if {text[-2:] for text in given} <= {"00", "25", "50"} else texts


def _kind_of_count(sheet: Sheet, index: int, head: TimeHead) -> str:
    try:
        sheet.settle_decimal_mark([index])
        numbers = sheet.numbers(index)
    except OilReturnError:
        return "elapsed" if head.unit else ""
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    seconds_since_1970 = low * head.unit >= 1e9 if head.unit else low >= 3e8
    if head.says(UNIX) or seconds_since_1970:
        return "unix"
    if head.unit:
        return "elapsed"
    in_days = head.says("date|datum|datetime|excel|serial") or np.nanmax(numbers % 1) > 0
    if low > 25000 and high < 75000 and in_days and not np.nanmin(np.diff(numbers), initial=1) > 1:
        return "serial"
    return "hour" if low >= 0 and high <= 2400 else ""


def _is_zoned(source: Source) -> bool:
    in_cells = source.gives == "unix" or any(stamp.zone for stamp in source.stamps[:1] if stamp)
    return in_cells or source.head.zone in ("utc", "gmt")


def _choose(sources: list[Source]) -> dict[str, Source]:
    """A whole stamp, or else a date in one of its forms with the hour, or else elapsed time."""
    best = _first_of_each(sources)
    clock = []
    if "clock" in best:
        clock = ["clock"]
    elif "hour" in best:
        clock = ["hour", "minute", "second"]
    whole = next((source for source in sources if source.gives in ("time", "unix")), None)
    starts_are_given = "date" in best and bool(clock)
    if whole and not (whole.head.is_end and starts_are_given):
        return {whole.gives: whole}
    has_calendar = "date" in best or ({"month", "day"} <= best.keys() and bool(clock))
    if "elapsed" in best and not has_calendar:
        return {"elapsed": best["elapsed"]}
    return _date_and_clock(best, clock) or _hours_alone(best)


def _first_of_each(sources: list[Source]) -> dict[str, Source]:
    """The best source for each thing that one can give."""
    best = {source.gives: source for source in reversed(sources)}
    zone = best["date"].head.zone if "date" in best else None
    for source in reversed(sources):  # the date and the hour must be those of one clock
        if source.gives in ("clock", "hour") and source.head.zone == zone:
            best[source.gives] = source
    if "date" in best and "elapsed" in best and best["elapsed"].head.unit == 3600:
        best.setdefault("hour", best["elapsed"])
    return best


def _date_and_clock(best: Mapping[str, Source], clock: list[str]) -> dict[str, Source]:
    if not clock and "" in best:  # the column that cannot be read may have been the clock
        return {}
    for date in (["date"], ["year", "month", "day"], ["year", "day of year"]):
        if set(date) - {"year"} <= best.keys():
            return {name: best[name] for name in date + clock if name in best}
    return {}


def _hours_alone(best: Mapping[str, Source]) -> dict[str, Source]:
    hours = best.get("hour")
    if hours is None or hours.head.part != "hour" or "day" in best:
        return {}
    return {"elapsed": replace(hours, head=replace(hours.head, unit=3600))}
