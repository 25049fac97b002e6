"""Finds the table in a CSV or xlsx file as people save them, and reads its numbers."""

import functools
import itertools
import re
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import OilReturnError, warn
from ..files.output import FilePath
from ..notes import Kind, Note
from ..numerics.batch import Array
from .cells import Percent, Row, Void, is_missing, is_number, is_workbook, readings, tables

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/?[AV]$)|//|[%!*;]")  # but not #DIV/0!
_VALUE = re.compile(r"[-+.,]?\d|.*\d:\d\d")
_SCALED_UNIT = re.compile(r"(10|1e|0[.,]0*1|1/)[^:]*[^\W\d]{1,3}[23]?\)?|10[^\d.,/:]\S?\d?")
_TOTAL = re.compile(
    r"(sum(me)?|totals?|gesamt|mean|average|avg|mittel(wert)?|(min|max)(imum)?)[.:]?", re.IGNORECASE
)
_LONGEST_PREAMBLE = 250
_LONGEST_REMARK = 2000
_MOST_ROWS_OF_UNITS = 10

Known = Callable[[str], object]
"""A test of whether a cell is a column header that the reader understands."""


@dataclass
class Sheet:
    """A header and the rows below it, with their numbers in the file."""

    path: FilePath
    header_row: int
    header: list[str]
    rows: list[Row]
    remarks: list[str]
    """The title and comment lines above the header, and the notes below the table. Two spaces
    stand between their cells."""
    decimal: str | None
    """The decimal mark, once the user or the numbers have settled it."""
    delimiter: str = ""
    optional: dict[int, str] = field(default_factory=dict)
    """The quantity of each column that the user did not ask for, and may leave out."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise OilReturnError(f"decimal = {self.decimal!r} is no decimal mark: use '.' or ','.")

    def label(self, column: int) -> str:
        """A column's header in quotes, or its number."""
        return repr(self.header[column]) if self.header[column] else f"column {column + 1}"

    def place(self, column: int, at: int | None = None) -> str:
        """Where a column's header is, or its cell `at` this position among the `rows`."""
        name = self.header[column] if column < len(self.header) else ""
        row = self.header_row if at is None else self.rows[at][0]
        return f"{self.path}, row {row}, column {column + 1} ({name!r:.200})"

    def warn(self, text: str, column: int | None = None, at: Any = None, /, **values: Any) -> None:
        """Warn of the file, a column or a cell. `text` is a template over the `values`."""
        subject = str(self.path) if column is None else self.place(column, at)
        warn(Note(Kind.INPUT, text, subject, **values))

    def error(self, text: str, column: int, at: int | None = None) -> OilReturnError:
        """An error about a column, or about one of its cells."""
        if column in self.optional:
            text = with_way_out(text, self.optional[column])
        return OilReturnError(Note.of(text, Kind.INPUT).about(self.place(column, at)))

    def refuse_cells(self, column: int, bad: Any, text: str = "") -> None:
        """Refuse the first cell of a column that is `bad`. A blank one needs no `text`."""
        if np.any(bad):
            at = int(np.argmax(bad))
            cell = self.cells(column)[at]
            blank = "the cell is blank or marked as missing: fill it in, or delete the row."
            raise self.error(blank if cell is None else f"{cell!s:.60} {text}", column, at)

    def written(self, column: int) -> list[Any]:
        """A column's cells as they stand."""
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def cells(self, column: int) -> list[Any]:
        """A column's cells, with None for a missing value."""
        return [None if is_missing(cell) else cell for cell in self.written(column)]

    def numbers(self, column: int, *, percent: bool = False) -> Array:
        """A column's numbers, NaN where missing. With `percent`, cells may carry a % sign."""
        values = self.cells(column)
        for at, cell in enumerate(values):
            if isinstance(cell, str):
                values[at] = self._parse(cell.removesuffix("%") if percent else cell, column, at)
            elif percent and isinstance(cell, Percent):
                values[at] = 100 * cell
            elif isinstance(cell, bool) or not isinstance(cell, int | float | None):
                raise self.error(f"{cell} is not a number: correct the cell's format.", column, at)
        return np.array(values, dtype=float)

    def void(self, column: int, where: Array) -> None:
        """Take these cells of a column for missing."""
        for _, cells in itertools.compress(self.rows, where):
            cells[column] = Void(cells[column])

    def settle_decimal_mark(self, columns: Iterable[int]) -> None:
        """Take the decimal mark, if it is open, from numbers that can be read in one way only."""
        seen: dict[str, tuple[int, int, str]] = {}
        if self.decimal:
            return
        for column in columns:
            for at, cell in enumerate(self.cells(column)):
                found = readings(cell.removesuffix("%")) if isinstance(cell, str) else {}
                if len(found) == 1:
                    seen.setdefault(next(iter(found)), (at, column, cell))
        if len(seen) > 1:
            at, column, _ = max(seen.values(), key=lambda place: place[0])
            text = f"the file mixes decimal marks ({seen['.'][2]} and {seen[','][2]}): use one."
            raise self.error(text, column, at)
        self.decimal = next(iter(seen), None)

    def _parse(self, text: str, column: int, at: int) -> float:
        found = readings(text)
        mark = self.decimal or ("." if self.delimiter == "," and "," not in text else "")
        if mark in found:
            return found[mark]
        if not found or mark:
            fault = f"{text!r:.60} is not a number: correct it or leave it blank."
            raise self.error(fault, column, at)
        if len(set(found.values())) > 1:
            fault = f"{text} could be {found['.']:g} or {found[',']:g}"
            raise self.error(f"{fault}: state the decimal mark with decimal=.", column, at)
        return next(iter(found.values()))


class _Start(NamedTuple):
    """Where a table may begin. Of two, the one with the greater first fields is the likelier."""

    known_headers: int
    tiebreak: int
    """1 for known headers outside a comment; without known ones, the numbers in the first row."""
    at: int
    is_header: bool = True


def read_sheet(
    path: FilePath, content: bytes, known: Known, expected: str, decimal: str | None
) -> Sheet:
    """The table under the row that has the most column headers that are `known`.

    Where no row has two, it is the first table of numbers, whose headers may all be blank. A text
    that cannot be cut at one delimiter is faulty only if no other gives a better table.
    """
    known = functools.cache(known)
    starts, rows, faults = {}, {}, {}
    for name, every in tables(path, content):
        filled = ((row, cells) for row, cells in every if _filled(cells))
        top: list[Row] = []
        try:
            top.extend(itertools.islice(filled, _LONGEST_PREAMBLE))
        except OilReturnError as error:
            faults[name] = error
        start = _known_header(top, known) or _first_table(top)
        if start:
            starts[name], rows[name] = start, itertools.chain(top, filled)
    best = max(starts, key=lambda name: starts[name][:2], default="")
    if faults and (best in faults or not starts or not any(starts[best][:2])):
        raise faults.get(best) or next(iter(faults.values()))
    if not starts:
        raise OilReturnError(f"{path} has no row of column headers. Expected are {expected}.")
    titles = [repr(name) for name, start in starts.items() if start.known_headers]
    if is_workbook(content) and len(titles) > 1:
        names = " and ".join(titles)
        raise OilReturnError(f"{path} has data on the sheets {names}: keep one in each file.")
    above = list(itertools.islice(rows[best], starts[best].at))
    (row, headers), *below = rows[best]
    if not starts[best].is_header:
        headers, below = [""] * len(headers), [(row, headers), *below]
    delimiter, has_labels = "" if is_workbook(content) else best, not known(str(headers[0]))
    return sheet_of(path, [(row, headers), *below], decimal, delimiter, above, has_labels)


def sheet_of(
    path: FilePath,
    rows: Iterable[Row],
    decimal: str | None,
    delimiter: str,
    above: Iterable[Row] = (),
    has_labels: bool = False,
) -> Sheet:
    """The table under the first of these rows, without comments, repeated headers and footnotes.

    Rows of units join the header. `has_labels` says that the first column may name the rows.
    """
    (header_row, headers), *below = rows
    labelled_width = len(headers) if has_labels else 0
    body = [
        (row, cells)
        for row, cells in below
        if _filled(cells) and cells != headers and not _is_comment(cells, labelled_width)
    ]
    names = _take_units([str(cell) for cell in headers], body)
    notes = [*above, *_take_footnotes(body)]
    if not body:
        raise OilReturnError(f"{path} has no data under its column headers in row {header_row}.")
    remarks = [_as_remark(cells) for _, cells in notes]
    sheet = Sheet(path, header_row, names, body, remarks, decimal, delimiter)
    for at, (_, cells) in enumerate(body):
        if delimiter and any(cells[len(names) :]):
            text = "there are more cells than headers. Is a decimal comma splitting a number?"
            raise sheet.error(text, len(names), at)
    return sheet


def with_way_out(text: str, name: str) -> Note:
    """A message about a column, followed by how to leave its quantity out."""
    template = '{text} To leave it out, give columns={{"{name}": None}} (false in a study file).'
    return Note(Kind.INPUT, template, text=Note.of(text, Kind.INPUT), name=name)


def quoted(remark: str) -> str:
    """A title or a comment as a message cites it.

    >>> print(quoted("# Superheat  10 K"))
    'Superheat 10 K'
    """
    return repr(textwrap.shorten(remark.lstrip("#/%!*; "), 120, placeholder=" ..."))


def _known_header(rows: list[Row], known: Known) -> _Start | None:
    """The row with the most known headers, two at least. A comment serves if nothing else does."""
    counts = [_count_known(cells, known) for _, cells in rows]
    ranks = {
        at: (not _is_comment(cells), counts[at], sum(cell != "" for cell in cells))
        for at, (_, cells) in enumerate(rows)
        if counts[at] >= 2
    }
    at = max(ranks, key=ranks.__getitem__, default=None)
    return None if at is None else _Start(counts[at], ranks[at][0], at)


def _count_known(cells: list[Any], known: Known) -> int:
    if any(isinstance(cell, int | float) for cell in cells):
        return 0
    texts = {cell for cell in cells if isinstance(cell, str) and re.search(r"[^\d\s.,:+-]", cell)}
    return sum(1 for text in texts if known(text))


def _first_table(rows: list[Row]) -> _Start | None:
    """The first row of values, with the row above it as its header, or with blank headers."""
    table = [
        (at, cells)
        for at, (_, cells) in enumerate(rows)
        if not _is_comment(cells) or _heads_numbered_rows(cells)
    ]
    for count, (start, cells) in enumerate(table):
        if sum(_values_among(cells)) < 2:
            continue
        numbers = sum(map(is_number, cells))
        if count == 0:
            return _Start(0, numbers, start, is_header=False)
        for at, above in table[max(count - 2, 0) : count]:  # with a row of units, there are two
            if _values_among(above) == _values_among(cells):
                return _Start(0, numbers, at, is_header=False)
            if len(above) == len(cells) and sum(cell != "" for cell in above) >= 2:
                return _Start(0, numbers, at)
    return None


def _values_among(cells: list[Any]) -> list[bool]:
    return [bool(_VALUE.match(str(cell))) for cell in cells]


def _heads_numbered_rows(cells: list[Any]) -> bool:
    """Loggers head the column of their rows' numbers with "#", which then begins no comment."""
    return cells[0] == "#" and len(cells) > 2 and _is_text(cells) and all(cells[:3])


def _take_units(header: list[str], body: list[Row]) -> list[str]:
    """The header with the rows of units below it, which leave the body."""
    for _, cells in body[:_MOST_ROWS_OF_UNITS]:
        if not _is_text(cells) or all(map(is_missing, cells)):
            break
        del body[0]
        pairs = itertools.zip_longest(header, cells, fillvalue="")
        header = [f"{name} [{_unwrapped(unit)}]".strip() if unit else name for name, unit in pairs]
    return header


def _take_footnotes(body: list[Row]) -> list[Row]:
    """The remarks and totals at the foot, which leave the body."""
    notes: list[Row] = []
    while body and _is_note(body[-1][1]):
        notes.append(body.pop())
    return notes[::-1]


def _as_remark(cells: list[Any]) -> str:
    texts = (" ".join(str(cell).split()) for cell in cells if cell != "")
    return "  ".join(texts)[:_LONGEST_REMARK]


def _filled(cells: list[Any]) -> bool:
    return any(cell not in ("", "-") for cell in cells)


def _is_comment(cells: list[Any], labelled_width: int = 0) -> bool:
    """In a table whose first column is a label, "#3" begins a row of data."""
    is_data = len(cells) == labelled_width and any(map(is_number, cells))
    return bool(_COMMENT.match(str(cells[0]))) and not is_data


def _is_text(cells: list[Any]) -> bool:
    """Whether a row holds no value, as one of units such as "10^-3 Pa s" does."""
    return all(
        isinstance(cell, str)
        and not is_number(cell)
        and (not _VALUE.match(cell) or _SCALED_UNIT.fullmatch(cell))
        for cell in cells
    )


def _is_note(cells: list[Any]) -> bool:
    """Whether a row at the foot is a remark, or sums up those above."""
    is_remark = not any(map(is_number, cells)) and not _VALUE.match(str(cells[0]))
    return is_remark or bool(_TOTAL.fullmatch(str(cells[0])))


def _unwrapped(unit: str) -> str:
    return unit[1:-1] if unit[0] + unit[-1] in ("[]", "()") else unit
