"""Reads a time series of temperatures and load, from a plain table or a weather file."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...errors import OilReturnError, warn
from ...files.output import FilePath, read_file
from ...files.units import ZERO_CELSIUS, from_si
from ...notes import Kind, Note
from ...numerics.batch import Array
from ..cells import is_workbook, text_of
from ..columns import (
    SAY_WHICH,
    Choices,
    Column,
    column_in_si,
    describe,
    find_columns,
    label,
    lacking,
    missing_marks,
    near_misses,
    read_choices,
    refusal,
    require_cells,
    require_columns,
    warn_of_remarks,
    with_choices,
)
from ..heads import is_understood, read_as
from ..sheet import Sheet, read_sheet, require_decimal_mark, with_way_out
from ..stated_units import unit_columns
from . import stamps
from .time_columns import TIME_KEYS
from .time_heads import read_time_head, read_with_remark
from .timeline import as_one_year
from .times import Times, read_times
from .vocabulary import BARE, DRIVERS, DUTIES, OWN_SOURCE, PEAK, VOCABULARY
from .weather import Weather, read_weather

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
    choices = read_choices(columns, [*VOCABULARY, *TIME_KEYS])
    return read_table(path, choices, (), decimal, day_first, time_zone)


def read_table(
    path: FilePath,
    choices: Mapping[str, str | None],
    elsewhere: Collection[str],
    decimal: str | None = None,
    day_first: bool | None = None,
    time_zone: str | None = None,
) -> pd.DataFrame:
    """As `read_series`, but without asking about the quantities that come from `elsewhere`."""
    require_decimal_mark(decimal)
    if time_zone is not None:
        time_zone = str(time_zone)
        stamps.time_zone(time_zone)
    content = read_file(path)
    weather = None if is_workbook(content) else read_weather(path, text_of(content), decimal)
    if weather:
        return _from_weather(weather, choices, elsewhere, day_first, time_zone)
    sheet = read_sheet(
        path, partial(_is_header, choices=choices), _EXPECTED, decimal, content=content
    )
    return _from_free_form(sheet, choices, elsewhere, day_first, time_zone)


def _from_free_form(
    sheet: Sheet,
    choices: Mapping[str, str | None],
    elsewhere: Collection[str],
    day_first: bool | None,
    zone: str | None,
) -> pd.DataFrame:
    found = _find(sheet, _with_defaults(choices, {}), elsewhere)
    times = read_times(sheet, choices, day_first, zone)
    has_driver = bool(found.keys() & DRIVERS)
    settled = {*choices, *elsewhere}
    if has_driver and len(found) + len({*times.columns, *unit_columns(sheet)}) == len(sheet.header):
        settled.add("source")  # a second file
    _require_enough(sheet, found, settled, elsewhere)
    if times.headed_utc and has_driver and "source" in found:  # complete, so never to be aligned
        times = replace(times, values=times.values.dt.tz_localize(None))
    return _table(sheet, found, times)


def _from_weather(
    weather: Weather,
    choices: Mapping[str, str | None],
    elsewhere: Collection[str],
    day_first: bool | None,
    zone: str | None,
) -> pd.DataFrame:
    """If the source comes from `elsewhere`, the outdoor air is the sink."""
    defaults = dict(weather.columns)
    if "source" in elsewhere and "source" in defaults:
        defaults["sink"] = defaults.pop("source")
    found = _find(weather.sheet, _with_defaults(choices, defaults), elsewhere)
    times = _weather_times(weather, choices, day_first, zone)
    settled = {*choices, *elsewhere, *DRIVERS}
    if found.keys() & DRIVERS:
        settled.add("source")  # a second file
    _require_enough(weather.sheet, found, settled, elsewhere)
    table = _table(weather.sheet, found, times, weather.name, weather.typical)
    if "source" in found and "source" not in choices:
        table.attrs["source_is_air"] = True
    return table


def _weather_times(
    weather: Weather, choices: Mapping[str, str | None], day_first: bool | None, zone: str | None
) -> Times:
    """In the user's zone, or else the file's. A column that the user names is in no known zone."""
    own_zone = None if "time" in choices else weather.zone
    times = read_times(
        weather.sheet, {**weather.time_columns, **choices}, day_first, own_zone or zone
    )
    values = times.values
    if not own_zone or values.dtype.kind != "M":
        return times
    if weather.mez_until:
        values = values.mask(values < weather.mez_until, values - pd.Timedelta(hours=1))
    values = values.dt.tz_convert(stamps.time_zone(zone or own_zone))
    return replace(times, values=values.dt.as_unit("us"))


def _table(
    sheet: Sheet, found: Mapping[str, Column], times: Times, layout: str = "", typical: bool = False
) -> pd.DataFrame:
    """The values in SI units, with the words for what was read."""
    warn_of_remarks(sheet, found)
    _question_headers(sheet, found)
    one_year = as_one_year(times.values)
    table = pd.DataFrame({"time": times.values if one_year is None else one_year})
    for name, column in found.items():
        table[name] = (_power if name in DRIVERS else _temperature)(sheet, name, column)
        _warn_of_gaps(sheet, column)

    about = [Path(sheet.path).name, layout, "" if one_year is None else "a typical year"]
    lost = times.values.isna().sum()
    time = f"{times.reading} ({lost} missing)" if lost else times.reading
    table.attrs = {
        "reading": f"{', '.join(filter(None, about))}, {len(table)} rows: {time}, "
        f"{describe(sheet, found, also_used=times.columns)}.",
        "typical": typical or one_year is not None or not times.has_year,
        "inferred": [name for name, column in found.items() if column.rank > 0],
        "source_is_air": "source" in found and found["source"].rank > 0,
        "duties": _duties(found["load"]) if "load" in found else [],
    }
    return table


def _warn_of_gaps(sheet: Sheet, column: Column) -> None:
    marks = [mark for mark in missing_marks(sheet, column.index) if mark]
    if marks:
        text = "{count} of the values under {header} are missing ({mark})."
        header = label(sheet, column.index)
        warn(
            Note(Kind.INPUT, text, str(sheet.path), count=len(marks), header=header, mark=marks[0])
        )


def _find(
    sheet: Sheet, choices: Mapping[str, str | None], elsewhere: Collection[str]
) -> dict[str, Column]:
    """What comes from `elsewhere` is found only by its own name: a `Vorlauf` is then spare."""
    vocabulary = dict(VOCABULARY)
    for name in set(elsewhere) - set(choices):
        names = vocabulary[name].names
        if not isinstance(names, str):
            words = "|".join([vocabulary[name].words, *names[1:]])
            vocabulary[name] = replace(vocabulary[name], names=names[0], words=words)
    found = find_columns(sheet, vocabulary, {n: choices[n] for n in vocabulary if n in choices})
    if "sink" in found and found["sink"].rank > 1 and not found["sink"].unit:
        del found["sink"]  # a plain "flow" need not be a temperature
    _keep_one_driver(sheet, found)
    return found


def _is_header(text: str, choices: Mapping[str, str | None]) -> bool:
    """Whether a cell is the header of a quantity or of the time."""
    is_time = read_time_head(text).whole or bool(read_with_remark(text))
    has_letters = bool(re.search(r"[^\W\d]", text))
    return with_choices(text, choices) or (
        has_letters and (is_time or is_understood(text, VOCABULARY))
    )


def _with_defaults(
    choices: Mapping[str, str | None], defaults: Mapping[str, str]
) -> dict[str, str | None]:
    """The user's choices, and the layout's for what they leave open."""
    if any(choices.get(name) for name in DRIVERS):
        defaults = {name: head for name, head in defaults.items() if name not in DRIVERS}
        return {**defaults, **dict.fromkeys(DRIVERS), **choices}
    return {**defaults, **choices}


def _keep_one_driver(sheet: Sheet, found: dict[str, Column]) -> None:
    """Of a load and a PV power, the plant follows the one with the plainer header."""
    if set(DRIVERS) <= set(found):
        ranks = {
            name: (
                bool(column.remark),
                not column.unit,
                column.rank,
                VOCABULARY[name].is_lesser(column.words),
            )
            for name, column in found.items()
            if name in DRIVERS
        }
        if len(set(ranks.values())) == 1:
            heads = " and ".join(label(sheet, found[name].index) for name in DRIVERS)
            raise OilReturnError(
                f"{sheet.path} has {heads}, but the plant follows either the load or the PV "
                f"power: name one {SAY_WHICH}."
            )
        del found[max(ranks, key=ranks.__getitem__)]


def _require_enough(
    sheet: Sheet, found: Mapping[str, Column], settled: Collection[str], elsewhere: Collection[str]
) -> None:
    """Refuse a file in which a header that is not understood may give what is not `settled`."""
    if "source" not in settled:
        _require_source(sheet, found)
    has_nothing = not found and "source" not in elsewhere  # else the caller asks for the sink
    if has_nothing or not set(DRIVERS) & {*found, *settled}:
        error = _hidden_driver(sheet, found)
        if error and any(column.rank < 0 for column in found.values()):  # the user chose others
            warn(error.note)
        elif error:
            raise error
    if "sink" not in {*found, *settled}:
        for index, head in near_misses(sheet, found, VOCABULARY, "sink")[:1]:
            if head.unit:
                warn(refusal(sheet, index, head).note)


def _require_source(sheet: Sheet, found: Mapping[str, Column]) -> None:
    require_columns(sheet, found, VOCABULARY, ["source"])
    source = found["source"]
    words = source.words.split()
    name = words[:1] if source.remark else words
    is_any_temperature = source.rank > 0 and " ".join(name) in BARE
    if is_any_temperature and _has_spare_column(sheet, found, "source"):
        text = f"there are other temperatures too: say which is the source {SAY_WHICH}."
        raise sheet.error(text, source.index)


def _hidden_driver(sheet: Sheet, found: Mapping[str, Column]) -> OilReturnError | None:
    """What to say of an unused column that may be the load or the PV power."""
    for name in DRIVERS:
        for index, head in near_misses(sheet, found, VOCABULARY, name):
            if head.unit or "solar" not in head.words:  # but not the solar radiation
                return refusal(sheet, index, head, required=not found)
    error = lacking(sheet, "load or PV power", "load [kW]")
    if not found:
        return error
    is_hidden = _has_spare_column(sheet, found, "load")
    return OilReturnError(with_way_out(error.note, "load")) if is_hidden else None


def _has_spare_column(sheet: Sheet, found: Mapping[str, Column], name: str) -> bool:
    """Whether an unused column has a unit that would suit this quantity."""
    used = {column.index for column in found.values()}
    spare = (header for index, header in enumerate(sheet.header) if index not in used)
    return any(read_as(header, name, VOCABULARY[name]).unit for header in spare)


def _duties(load: Column) -> list[str]:
    """Those that a load's header names."""
    return [duty for duty, words in DUTIES.items() if re.search(words, load.words)]


def _question_headers(sheet: Sheet, found: Mapping[str, Column]) -> None:
    """Warn of a column that was taken although it may not be what the plant sees."""
    source, load = found.get("source"), found.get("load")
    if source and source.rank > 0:
        for index, header in enumerate(sheet.header):
            head = read_as(header, "source", VOCABULARY["source"])
            if head.unit and index != source.index and re.search(OWN_SOURCE, head.words):
                text = (
                    "the source is taken from {taken}, not from this. Say which it is with "
                    "columns= (--column)."
                )
                warn(sheet.note(Note(Kind.INPUT, text, taken=label(sheet, source.index)), index))
                break
    if load and load.rank >= 0 and re.search(rf"\b({PEAK})\b", load.words):
        text = "this is taken as each step's mean load. A higher one hides hours at low speed."
        warn(sheet.note(text, load.index))


def _temperature(sheet: Sheet, name: str, column: Column) -> Array:
    numbers = sheet.numbers(column.index)
    marks = np.isin(numbers, (-99, 999, 999.9, 9999, 9999.9)) & (column.factor == 1)
    if column.unit == "degC" and not np.any(numbers[~marks & (numbers != 99.9)] > 70):
        marks |= numbers == 99.9  # as in EPW files
    sheet.void(column.index, marks)
    values = column_in_si(sheet, column)
    low, high = VOCABULARY[name].plausible
    text = "is no temperature here: check the unit, or leave it blank if the sensor failed."
    require_cells(sheet, column.index, (values < low) | (values > high), text)
    too_hot = values > ZERO_CELSIUS + 60
    if name == "source" and column.rank > 0 and too_hot.any():
        text = (
            "outdoor air never reaches {number:g} {unit}. {count} of the {total} values are too "
            "hot: check the unit, or leave them blank if the sensor failed."
        )
        first = int(np.argmax(too_hot))
        figures = {"number": column.factor * numbers[first], "count": too_hot.sum()}
        note = Note(Kind.INPUT, text, unit=column.unit, total=len(values), **figures)
        warn(sheet.note(note, column.index, sheet.row_number(first)))
    return values


def _power(sheet: Sheet, name: str, column: Column) -> Array:
    """A meter shows a little below zero at night or while defrosting, and that is no demand."""
    values = column_in_si(sheet, column)
    negative, levels = values < 0, np.unique(values[values > 0])
    peak = levels.max(initial=0)
    text = "is negative: give zero for no power, or leave it blank."
    require_cells(sheet, column.index, values < -peak, text)
    if -values[negative].sum() > 0.1 * values[values > 0].sum():
        require_cells(sheet, column.index, negative, text)
    bad = values > VOCABULARY[name].plausible[1]
    require_cells(sheet, column.index, bad, "is beyond any heat pump: check the unit.")
    if negative.any():
        text = "{count} negative values, down to {lowest:.3g} {unit}, are taken as zero."
        lowest = from_si(np.nanmin(values), "power", str(column.unit))
        note = Note(Kind.INPUT, text, count=negative.sum(), lowest=lowest, unit=column.unit)
        warn(sheet.note(note, column.index, sheet.row_number(int(np.nanargmin(values)))))
    if len(levels) > 2 and peak > 50 * levels[-2]:
        row, cell = list(sheet.cells(column.index))[int(np.nanargmax(values))]
        text = "{cell} is {ratio:.0f} times any other value. If it marks a gap, leave it blank."
        note = Note(Kind.INPUT, text, cell=cell, ratio=peak / levels[-2])
        warn(sheet.note(note, column.index, row))
    if 0 < peak < 50:
        text = "the power never exceeds {peak:power|.3g}. Is the unit right?"
        warn(sheet.note(Note(Kind.INPUT, text, peak=peak), column.index))
    return np.where(negative, 0.0, values)
