"""Times that are written as digits alone, such as 2025011301: a date, or a count of seconds."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..cells import readings
from ..sheet import Sheet
from .time_heads import UNIX, TimeHead

_UNIX = "unix"
_FORMS = {
    8: ("YYYYMMDD",),
    10: ("YYYYMMDDhh", "YYMMDDhhmm", "DDMMYYYYhh", "MMDDYYYYhh"),
    12: ("YYYYMMDDhhmm", "YYMMDDhhmmss", "DDMMYYYYhhmm", "MMDDYYYYhhmm"),
    14: ("YYYYMMDDhhmmss", "DDMMYYYYhhmmss", "MMDDYYYYhhmmss"),
}
"""By their number of digits."""
_LAST_UNIX = 1.9e9
"""In 2030. Greater numbers are no rival to a date."""


def dates_in_digits(sheet: Sheet, column: int, head: TimeHead) -> list[str | None] | None:
    """A column of numbers as the texts of dates, or None if they are counts.

    Of several readings, the one with the most even steps holds. If two are as even, the column
    is refused. One that fits most cells but not all is taken, and the others are refused.
    """
    texts = pd.Series([cell and _digits(cell) for cell in sheet.cells(column)], dtype=object)
    given = texts[texts.map(bool)]
    if given.empty or head.says(UNIX) or head.unit:
        return None
    if head.says("mess datum"):  # the German weather service's
        head = replace(head, order="ymd", year_digits=4)
    length = int(given.str.len().mode().iloc[0])
    length += length % 2  # a spreadsheet drops the zero of 01 January
    dates = {form: _read(given.str.zfill(length), form) for form in _forms(length, head)}
    fitting = {form: each for form, each in dates.items() if each.notna().all()}
    if not fitting:
        _refuse_strays(sheet, column, dates)
        return None
    best = _most_even(given, fitting, may_be_unix=length == 10 and not head.order)
    if len(best) > 1:
        raise sheet.error(
            f"{given.iloc[0]} fits {' and '.join(best)}. Add the right one to the header, as in "
            f"'time [{best[0]}]', or give it with columns=.",
            column,
        )
    if best == [_UNIX]:
        return None
    spelt = fitting[best[0]].astype(str).reindex(texts.index)
    return [text if isinstance(text, str) else None for text in spelt]


def _most_even(digits: pd.Series, dates: dict[str, pd.Series], may_be_unix: bool) -> list[str]:
    """The readings with the fewest different steps between rows."""
    numbers = {form: each.astype("int64") for form, each in dates.items()}
    counts = digits.astype("int64")
    if may_be_unix and counts.between(1e9, _LAST_UNIX).all():
        numbers[_UNIX] = counts
    steps = {form: len(np.unique(np.diff(each))) for form, each in numbers.items()}
    return [form for form, count in steps.items() if count == min(steps.values())]


def _digits(cell: Any) -> str:
    """Also of a number that was saved as a float, such as 2025011301.0, or is full-width."""
    text = str(cell)
    if text.isascii() and text.isdecimal():
        return text
    values = list(set(readings(text).values()))
    return f"{values[0]:.0f}" if len(values) == 1 and values[0] % 1 == 0 else text


def _forms(length: int, head: TimeHead) -> Iterator[str]:
    """Those of this length that have the order and the year which the header states."""
    for form in _FORMS.get(length, ()):
        own_order = "".join(dict.fromkeys(filter(str.isupper, form))).lower()
        if head.order in (None, own_order) and head.year_digits in (None, form.count("Y")):
            yield form


def _read(texts: pd.Series, form: str) -> pd.Series:
    """NaT where the digits make no time of this form."""
    digits = texts[texts.str.fullmatch(rf"[0-9]{{{len(form)}}}").to_numpy(dtype=bool)]
    if form.count("Y") == 2:
        digits, form = "20" + digits, "YY" + form
    order = form[:8].replace("YYYY", "%Y").replace("MM", "%m").replace("DD", "%d")
    days = pd.to_datetime(digits.str[:8], format=order, errors="coerce")
    clock = digits.str[8:].str.ljust(6, "0").astype(int)
    hour, minute, second = clock // 10_000, clock // 100 % 100, clock % 100
    possible = days.dt.year.between(1750 if form.startswith("Y") else 1950, 2199)
    possible &= (clock <= 24_00_00) & (minute < 60) & (second < 60)
    seconds = pd.to_timedelta(3600 * hour + 60 * minute + second, unit="s")
    return (days.where(possible) + seconds).reindex(texts.index)


def _refuse_strays(sheet: Sheet, column: int, dates: dict[str, pd.Series]) -> None:
    """One mistyped date must not turn the column into Unix time.

    Until 2030, Unix time can look like dates for a few dozen rows, or in six rows of ten.
    """
    for form, each in dates.items():
        known = each.dropna()
        share = len(known) / len(each)
        is_beyond_unix = form.startswith("YYYY") and known.dt.year.min() >= 1900
        if (is_beyond_unix and share > 0.5) or (known.nunique() > 62 and share > 0.9):
            bad = each.isna().reindex(range(len(sheet.rows)), fill_value=False).to_numpy()
            sheet.refuse_cells(column, bad, f"is no time of the form {form}, as the others are.")
