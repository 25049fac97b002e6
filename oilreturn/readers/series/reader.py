"""Reads a time series of temperatures and load, from a plain table or a weather file."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...errors import OilReturnError, warn
from ...files.output import FilePath, read_file
from ...files.units import ZERO_CELSIUS, from_si
from ...numerics.batch import Array
from ..cells import is_missing, is_workbook, text_of
from ..columns import Choices, Chosen, Column, Columns, lacking, read_choices, with_choices
from ..heads import read_as, understood
from ..sheet import read_sheet, with_way_out
from ..stated_units import unit_columns
from . import stamps
from .time_columns import TIME_KEYS
from .time_heads import read_with_remark
from .timeline import as_one_year
from .times import Times
from .vocabulary import BARE, DRIVERS, DUTIES, OWN_SOURCE, PEAK, VOCABULARY
from .weather import Layout, read_weather

__all__ = ["DRIVERS", "VOCABULARY", "read_series", "read_table"]

_EXPECTED = "'time', 'source [degC]', 'sink [degC]', and 'load [kW]' or 'PV power [kW]'"


def read_series(
    path: FilePath,
    *,
    columns: Choices = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    time_zone: str | None = None,
) -> pd.DataFrame:
    """Read a time series for `year` from a CSV, xlsx or weather file.

    Parameters
    ----------
    path : str or path
        A table with column headers such as ``source [degC]``, or a weather file as downloaded.
    columns : mapping, optional
        Which column is which, by its header or its number from 1, and its unit:
        ``{"load": "Q2 [W]", "sink": None}``. None leaves a quantity out.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers leave it open.
    day_first : bool, optional
        Settles dates like 01/02/2026, where no day past the twelfth does.
    time_zone : str, optional
        The zone of times that state none, such as "UTC+1" or "Europe/Berlin".

    Returns
    -------
    pandas.DataFrame
        ``time``, and whichever the file gives of ``source`` and ``sink`` in K and ``load`` or
        ``pv_power`` in W. Missing values are NaN. A typical year comes as one year, in the file's
        order. ``attrs["reading"]`` says what was taken for what.
    """
    return read_table(path, columns, (), decimal, day_first, time_zone)


def read_table(
    path: FilePath,
    columns: Choices,
    elsewhere: Collection[str],
    decimal: str | None = None,
    day_first: bool | None = None,
    time_zone: str | None = None,
) -> pd.DataFrame:
    """As `read_series`, but without asking about the quantities that come from `elsewhere`."""
    choices = read_choices(columns, [*VOCABULARY, *TIME_KEYS])
    if time_zone is not None:
        time_zone = str(time_zone)
        stamps.time_zone(time_zone)
    content = read_file(path)
    layout = None if is_workbook(content) else read_weather(path, text_of(content), decimal)
    if layout is None:
        known = partial(_is_header, choices=choices)
        layout = Layout("", read_sheet(path, content, known, _EXPECTED, decimal))
    sheet, found = layout.sheet, _find(layout, choices, elsewhere)
    times = _times(layout, choices, day_first, time_zone)
    has_driver = bool(found.keys() & DRIVERS)
    settled = {*choices, *elsewhere, *(DRIVERS if layout.name else ())}
    uses_all = len(found) + len({*times.columns, *unit_columns(sheet)}) == len(sheet.header)
    if has_driver and (layout.name or uses_all):
        settled.add("source")  # a second file
    _require_enough(found, settled, elsewhere)
    if times.headed_utc and has_driver and "source" in found and not layout.name:
        times.values = times.values.dt.tz_localize(None)  # complete, so never to be aligned
    table = _table(layout, found, times)
    if layout.name and "source" in found and "source" not in choices:
        table.attrs["source_is_air"] = True
    return table


def _times(layout: Layout, choices: Chosen, day_first: bool | None, zone: str | None) -> Times:
    """In the user's zone, or else the file's. A column that the user names is in no known zone."""
    own_zone = None if "time" in choices else layout.zone
    times = Times(layout.sheet, {**layout.columns, **choices}, day_first, own_zone or zone)
    values = times.values
    if own_zone and values.dtype.kind == "M":
        if layout.ends_hours:
            values -= pd.Timedelta(hours=1)
        if layout.mez_until:
            values = values.mask(values < layout.mez_until, values - pd.Timedelta(hours=1))
        times.values = values.dt.tz_convert(stamps.time_zone(zone or own_zone)).dt.as_unit("us")
    return times


def _table(layout: Layout, found: Columns, times: Times) -> pd.DataFrame:
    """The values in SI units, with the words for what was read."""
    sheet = layout.sheet
    found.warn_of_remarks()
    _question_headers(found)
    one_year = as_one_year(times.values)
    table = pd.DataFrame({"time": times.values if one_year is None else one_year})
    for name, column in found.items():
        table[name] = (_power if name in DRIVERS else _temperature)(found, column)
        marks = [
            str(cell) for cell in sheet.written(column.index) if cell != "" and is_missing(cell)
        ]
        if marks:
            text = "{count} of the values under {header} are missing ({mark})."
            sheet.warn(text, count=len(marks), header=sheet.label(column.index), mark=marks[0])

    about = [Path(sheet.path).name, layout.name, "" if one_year is None else "a typical year"]
    lost = times.values.isna().sum()
    time = f"{times.reading} ({lost} missing)" if lost else times.reading
    load = found["load"].words if "load" in found else ""
    table.attrs = {
        "reading": f"{', '.join(filter(None, about))}, {len(table)} rows: {time}, "
        f"{found.describe(times.columns)}.",
        "typical": layout.typical or one_year is not None or not times.has_year,
        "inferred": [name for name, column in found.items() if column.rank > 0],
        "source_is_air": "source" in found and found["source"].rank > 0,
        "duties": [duty for duty, words in DUTIES.items() if re.search(words, load)],
    }
    return table


def _find(layout: Layout, choices: Chosen, elsewhere: Collection[str]) -> Columns:
    """The user's choices, then the layout's, and then the headers that are understood.

    What comes from `elsewhere` is found only by its own name: a `Vorlauf` is then spare. If that
    is the source, a weather file's outdoor air is the sink.
    """
    defaults: dict[str, str | None] = dict(layout.columns)
    if "source" in elsewhere and "source" in defaults:
        defaults["sink"] = defaults.pop("source")
    if any(choices.get(name) for name in DRIVERS):
        defaults |= dict.fromkeys(DRIVERS)
    choices, vocabulary = {**defaults, **choices}, dict(VOCABULARY)
    for name in set(elsewhere) - set(choices):
        names = vocabulary[name].names
        if not isinstance(names, str):
            words = "|".join([vocabulary[name].words, *names[1:]])
            vocabulary[name] = replace(vocabulary[name], names=names[0], words=words)
    found = Columns(layout.sheet, vocabulary, choices)
    if "sink" in found and found["sink"].rank > 1 and not found["sink"].unit:
        del found["sink"]  # a plain "flow" need not be a temperature
    if set(DRIVERS) <= set(found):
        del found[_spare_driver(found)]
    return found


def _is_header(text: str, choices: Chosen) -> bool:
    """Whether a cell is the header of a quantity or of the time."""
    is_understood = read_with_remark(text).whole or understood(text, VOCABULARY)
    return with_choices(text, choices) or bool(is_understood and re.search(r"[^\W\d]", text))


def _spare_driver(found: Columns) -> str:
    """Of a load and a PV power, the plant follows the one with the plainer header."""
    if found["load"].demerits() == found["pv_power"].demerits():
        heads = " and ".join(found.sheet.label(found[name].index) for name in DRIVERS)
        raise OilReturnError(
            f"{found.sheet.path} has {heads}, but the plant follows either the load or the PV "
            "power: name one with columns=."
        )
    return max(DRIVERS, key=lambda name: found[name].demerits())


def _require_enough(found: Columns, settled: Collection[str], elsewhere: Collection[str]) -> None:
    """Refuse a file in which a header that is not understood may give what is not `settled`."""
    if "source" not in settled:
        _require_source(found)
    has_nothing = not found and "source" not in elsewhere  # else the caller asks for the sink
    if has_nothing or not set(DRIVERS) & {*found, *settled}:
        error = _hidden_driver(found)
        if error and any(column.rank < 0 for column in found.values()):  # the user chose others
            warn(error.note)
        elif error:
            raise error
    if "sink" not in {*found, *settled}:
        for miss in found.near_misses("sink")[:1]:
            if miss.unit:
                warn(found.refusal(miss).note)


def _require_source(found: Columns) -> None:
    found.require("source")
    source = found["source"]
    words = source.words.split()
    name = words[:1] if source.remark else words
    is_any_temperature = source.rank > 0 and " ".join(name) in BARE
    if is_any_temperature and any(column.unit for column in found.unused("source")):
        text = "there are other temperatures too: say which is the source with columns=."
        raise found.sheet.error(text, source.index)


def _hidden_driver(found: Columns) -> OilReturnError | None:
    """What to say of an unused column that may be the load or the PV power."""
    for name in DRIVERS:
        for miss in found.near_misses(name):
            if miss.unit or "solar" not in miss.words:  # but not the solar radiation
                return found.refusal(miss, required=not found)
    error = lacking(found.sheet, "load or PV power", "load [kW]")
    if not found:
        return error
    is_hidden = any(column.unit for column in found.unused("load"))
    return OilReturnError(with_way_out(error.note, "load")) if is_hidden else None


def _question_headers(found: Columns) -> None:
    """Warn of a column that was taken although it may not be what the plant sees."""
    sheet, source, load = found.sheet, found.get("source"), found.get("load")
    if source and source.rank > 0:
        for index, header in enumerate(sheet.header):
            head = read_as(header, "source", VOCABULARY["source"])
            if head.unit and index != source.index and re.search(OWN_SOURCE, head.words):
                text = "the source is taken from {taken}, not from this. Say which with columns=."
                sheet.warn(text, index, taken=sheet.label(source.index))
                break
    if load and load.rank >= 0 and re.search(rf"\b({PEAK})\b", load.words):
        text = "this is taken as each step's mean load. A higher one hides hours at low speed."
        sheet.warn(text, load.index)


def _temperature(found: Columns, column: Column) -> Array:
    sheet, name = found.sheet, column.name
    numbers = sheet.numbers(column.index)
    marks = np.isin(numbers, (-99, 999, 999.9, 9999, 9999.9)) & (column.factor == 1)
    if column.unit == "degC" and not np.any(numbers[~marks & (numbers != 99.9)] > 70):
        marks |= numbers == 99.9  # as in EPW files
    sheet.void(column.index, marks)
    values = found.in_si(column)
    low, high = VOCABULARY[name].plausible
    text = "is no temperature here: check the unit, or leave it blank if the sensor failed."
    sheet.refuse_cells(column.index, (values < low) | (values > high), text)
    too_hot = values > ZERO_CELSIUS + 60
    if name == "source" and column.rank > 0 and too_hot.any():
        text = (
            "outdoor air never reaches {number:g} {unit}. {count} of the {total} values are too "
            "hot: check the unit, or leave them blank if the sensor failed."
        )
        first = int(np.argmax(too_hot))
        figures = {"number": column.factor * numbers[first], "count": too_hot.sum()}
        sheet.warn(text, column.index, first, unit=column.unit, total=len(values), **figures)
    return values


def _power(found: Columns, column: Column) -> Array:
    """A meter shows a little below zero at night or while defrosting, and that is no demand."""
    sheet, index, values = found.sheet, column.index, found.in_si(column)
    negative, levels = values < 0, np.unique(values[values > 0])
    peak = levels.max(initial=0)
    text = "is negative: give zero for no power, or leave it blank."
    sheet.refuse_cells(index, values < -peak, text)
    if -values[negative].sum() > 0.1 * values[values > 0].sum():
        sheet.refuse_cells(index, negative, text)
    bad = values > VOCABULARY[column.name].plausible[1]
    sheet.refuse_cells(index, bad, "is beyond any heat pump: check the unit.")
    if negative.any():
        text = "{count} negative values, down to {lowest:.3g} {unit}, are taken as zero."
        at = np.nanargmin(values)
        lowest = from_si(values[at], "power", str(column.unit))
        sheet.warn(text, index, at, count=negative.sum(), lowest=lowest, unit=column.unit)
    if len(levels) > 2 and peak > 50 * levels[-2]:
        text = "{cell} is {ratio:.0f} times any other value. If it marks a gap, leave it blank."
        at = np.nanargmax(values)
        sheet.warn(text, index, at, cell=sheet.cells(index)[at], ratio=peak / levels[-2])
    if 0 < peak < 50:
        sheet.warn("the power never exceeds {peak:power|.3g}. Is the unit right?", index, peak=peak)
    return np.where(negative, 0.0, values)
