"""The rows of an envelope: solving them, and telling whether someone else's can be trusted."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..cycle.driver.plant import Conditions, Plant
from ..cycle.driver.solving import NoSolutionError
from ..flow.required_margin import MARGIN_TOLERANCE, RequiredMargin
from ..notes import Kind, Note, merged
from ..statuses import Status
from .solved import go_to_lowest_safe, share

Row: TypeAlias = dict[str, Any]
"""Plain data that JSON can hold: the columns, and further keys that no table shows."""

_OF_POINT = ("speed", "capacity", "power", "cop", "margin")
_NUMBERS = (*_OF_POINT, "max_capacity", "turndown")
_DEW_POINTS = ("T_evap", "T_cond")
COLUMNS = (
    *("source", "sink", "status", "binding", *_NUMBERS),
    *("required_margin", "riser", "reason", "notes", *_DEW_POINTS),
)
_BLANK: Row = dict.fromkeys(("binding", "riser", "reason", "notes"), "")
_BLANK |= dict.fromkeys((*_NUMBERS, *_DEW_POINTS), math.nan)
_RECORDS = "records"


def prepare_if_new(plant: Plant) -> None:
    """Have TESPy read a network that it has never seen. That takes as long as several solves."""
    if not plant.network.checked:
        plant.prepare()


def solve_rows(plant: Plant, points: Sequence[Conditions], rule: RequiredMargin) -> list[Row]:
    """Each point is solved from the one before, and the first from the network as it is."""
    rows: list[Row] = []
    with plant.borrowed():
        prepare_if_new(plant)  # so that the last digits are the same, whoever did that before
        for source, sink in points:
            expected = rows[-1]["binding"] if rows else ""
            row = {"source": source, "sink": sink, "required_margin": rule.base} | _BLANK
            try:
                row |= _solve_row(plant, (source, sink), rule, expected)
            except NoSolutionError as error:
                row |= failure_cells(error) | {"riser": getattr(error, "riser", "")}
            rows.append(row)
    return rows


def note_cells(notes: Iterable[str], reason: Sequence[Note] = (), status: str = Status.OK) -> Row:
    """The part of a row that holds its status and its words, with the records behind them."""
    row: Row = {"status": str(status), _RECORDS: {}}
    for column, each in (("notes", merged(notes)), ("reason", reason)):
        row[column] = "\n".join(note.worded() for note in each)
        row[_RECORDS][row[column]] = [note.to_dict() for note in each]
    return row


def failure_cells(error: NoSolutionError) -> Row:
    """The part of a row that says why it has no result."""
    return note_cells(error.notes, [error.note], error.status)


def keep_records(table: pd.DataFrame, rows: Iterable[Row]) -> pd.DataFrame:
    """The table of these rows, with the records behind its `notes` and `reason` in its `attrs`.

    They are one JSON text there, which pandas copies at no cost and every file format takes.
    """
    records = {text: each for row in rows for text, each in row.get(_RECORDS, {}).items()}
    table.attrs[_RECORDS] = json.dumps(records)
    return table


def records_in(table: pd.DataFrame, column: str) -> list[list[Note]]:
    """The notes behind each cell. A table that was read from a file has only their text."""
    records = json.loads(table.attrs.get(_RECORDS, "{}"))
    return [_notes_behind(text, records) for text in table[column].fillna("")]


def agree(ours: Row, theirs: Row) -> bool:
    """Whether two rows show the same plant, within the solver's tolerance."""
    words = ("source", "sink", "status", "binding", "riser")
    our_figures, their_figures = _figures(ours), _figures(theirs)
    return (
        all(ours[name] == theirs.get(name) for name in words)
        and _topics(ours) == _topics(theirs)
        and len(our_figures) == len(their_figures)
        and np.allclose(our_figures, their_figures, rtol=1e-5, atol=0, equal_nan=True)
    )


def without_missing_dew_points(table: pd.DataFrame) -> pd.DataFrame:
    """Leave out a dew point that some solved row lacks, so that `dropna` keeps all solved rows."""
    solved = table[table["capacity"].notna()]
    return table.drop(columns=[name for name in _DEW_POINTS if solved[name].isna().any()])


def _solve_row(plant: Plant, conditions: Conditions, rule: RequiredMargin, expected: str) -> Row:
    point = go_to_lowest_safe(plant, rule, conditions, expected)
    cells = {name: getattr(point, name) for name in ("required_margin", *_OF_POINT, *_DEW_POINTS)}
    row = {name: value for name, value in cells.items() if value is not None}
    row |= {"binding": str(point.binding), "riser": point.riser}
    row["margins"] = [riser.margin.val_SI for riser in plant.risers]  # for `agree` alone
    notes, unsafe = list(point.notes), _below_jacobs_limit(plant)
    if plant.max_speed:
        try:
            with plant.borrowed():  # the next point is far nearer to this one than to full speed
                top = plant.operate(speed=plant.max_speed)
        except NoSolutionError as error:
            template = "There is no turndown, as the maximum speed has no solution: {error}"
            notes.append(Note(Kind.NO_SOLUTION, template, error=error))
        else:
            share(plant, conditions, plant.max_speed, top)
            row |= {"max_capacity": top.capacity, "turndown": top.capacity / point.capacity}
            notes += top.notes
    return row | note_cells(notes, unsafe)


def _below_jacobs_limit(plant: Plant) -> list[Note]:
    """Why the point that has just been solved is not safe, although it keeps a stated margin."""
    margins = {riser.label: riser.flow.jacobs_margin for riser in plant.risers if riser.flow}
    label = min(margins, key=margins.__getitem__, default="")
    if not margins or margins[label] >= MARGIN_TOLERANCE:
        return []
    template = (
        "NOT safe: riser {riser!r} keeps the stated margin, but has only {jacobs:.2f} times the "
        "Jacobs limit. State a higher margin, or none."
    )
    return [Note(Kind.OIL_RETURN, template, riser=label, jacobs=margins[label])]


def _notes_behind(text: str, records: dict[str, Any]) -> list[Note]:
    if text in records:
        return [Note.from_dict(record) for record in records[text]]
    return [Note.of(line) for line in text.splitlines()]


def _figures(row: Row) -> list[float]:
    return [row.get(name, math.inf) for name in (*_NUMBERS, *_DEW_POINTS)] + row.get("margins", [])


def _topics(row: Row) -> list[Any]:
    return [note.topic for note in _notes_behind(row.get("notes", ""), row.get(_RECORDS, {}))]
