"""Finds the table in a CSV or xlsx file as people save them, and reads its numbers."""

import functools
import itertools
import re
import textwrap
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import OilReturnError
from ..files.output import FilePath, read_file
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


class _Place(NamedTuple):
    column: int
    row: int
    cell: str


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

    def place(self, column: int, row: int | None = None) -> str:
        """Where a cell is, or a column's header."""
        name = self.header[column] if column < len(self.header) else ""
        return f"{self.path}, row {row or self.header_row}, column {column + 1} ({name!r:.200})"

    def note(self, text: str, column: int, row: int | None = None) -> Note:
        """A text or a note, said of one cell or of a column's header."""
        return Note.of(text, Kind.INPUT).about(self.place(column, row))

    def error(self, text: str, column: int, row: int | None = None) -> OilReturnError:
        """An error about one cell, or about a column's header."""
        if column in self.optional:
            text = with_way_out(text, self.optional[column])
        return OilReturnError(self.note(text, column, row))

    def row_number(self, position: int) -> int:
        """The number in the file of one of the `rows`."""
        number, _ = self.rows[position]
        return number

    def cells(self, column: int) -> Iterator[tuple[int, Any]]:
        """The row number and content of each cell of a column; None for a missing value."""
        for row, cells in self.rows:
            cell = cells[column] if column < len(cells) else ""
            yield row, None if is_missing(cell) else cell

    def numbers(self, column: int, *, percent: bool = False) -> Array:
        """A column's numbers, NaN where missing. With `percent`, cells may carry a % sign."""
        values = []
        for row, cell in self.cells(column):
            if isinstance(cell, str):
                value = self._parse(cell.removesuffix("%") if percent else cell, column, row)
            elif isinstance(cell, int | float) and not isinstance(cell, bool):
                value = 100 * cell if percent and isinstance(cell, Percent) else cell
            elif cell is None:
                value = np.nan
            else:
                raise self.error(f"{cell} is not a number: correct the cell's format.", column, row)
            values.append(value)
        return np.array(values, dtype=float)

    def void(self, column: int, where: Array) -> None:
        """Take these cells of a column for missing."""
        for _, cells in itertools.compress(self.rows, where):
            cells[column] = Void(cells[column])

    def settle_decimal_mark(self, columns: Iterable[int]) -> None:
        """Take the decimal mark, if it is open, from numbers that can be read in one way only."""
        seen: dict[str, _Place] = {}
        if self.decimal:
            return
        for column in columns:
            for row, cell in self.cells(column):
                found = readings(cell.removesuffix("%")) if isinstance(cell, str) else {}
                if len(found) == 1:
                    seen.setdefault(next(iter(found)), _Place(column, row, cell))
        if len(seen) == 1:
            self.decimal = next(iter(seen))
        elif seen:
            later = max(seen.values(), key=lambda place: place.row)
            both = f"{seen['.'].cell} and {seen[','].cell}"
            text = f"the file mixes decimal marks ({both}): use one."
            raise self.error(text, later.column, later.row)

    def _parse(self, text: str, column: int, row: int) -> float:
        found = readings(text)
        mark = self.decimal or ("." if self.delimiter == "," and "," not in text else "")
        if mark in found:
            return found[mark]
        if not found or mark:
            raise self.error(
                f"{text!r:.60} is not a number: correct it or leave it blank.", column, row
            )
        if len(set(found.values())) > 1:
            raise self.error(
                f"{text} could be {found['.']:g} or {found[',']:g}: state the decimal mark "
                "with decimal= (--decimal).",
                column,
                row,
            )
        return next(iter(found.values()))


class _Score(NamedTuple):
    """How likely a row is the header. The better one compares as greater."""

    known_headers: int
    tiebreak: int
    """1 for known headers outside a comment; without known ones, the numbers in the first row."""


class _Candidate(NamedTuple):
    """A worksheet, or a text cut at one delimiter, and where its header may be."""

    score: _Score
    name: str
    above: list[Row]
    header: Row
    below: Iterable[Row]


def read_sheet(
    path: FilePath,
    known: Known,
    expected: str,
    decimal: str | None = None,
    *,
    content: bytes | None = None,
) -> Sheet:
    """The table under the row that has the most column headers that are `known`.

    Where no row has two, it is the first table of numbers, whose headers may all be blank.
    `content` is the file's, if that has been read already.
    """
    require_decimal_mark(decimal)
    content = read_file(path) if content is None else content
    candidates = _candidates(path, content, functools.cache(known))
    if not candidates:
        raise OilReturnError(f"{path} has no row of column headers. Expected are {expected}.")
    titles = [repr(each.name) for each in candidates if each.score.known_headers]
    if is_workbook(content) and len(titles) > 1:
        names = " and ".join(titles)
        raise OilReturnError(f"{path} has data on the sheets {names}: keep one in each file.")
    best = max(candidates, key=lambda candidate: candidate.score)
    _, headers = best.header
    return sheet_of(
        path,
        best.header,
        best.below,
        above=best.above,
        decimal=decimal,
        delimiter="" if is_workbook(content) else best.name,
        has_labels=not known(str(headers[0])),
    )


def sheet_of(
    path: FilePath,
    header: Row,
    below: Iterable[Row],
    *,
    above: Iterable[Row] = (),
    decimal: str | None = None,
    delimiter: str = "",
    has_labels: bool = False,
) -> Sheet:
    """The table under a header, without comments, repeated headers and notes at its foot.

    Rows of units join the header. `has_labels` says that the first column may name the rows.
    """
    header_row, headers = header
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
    if delimiter:
        _require_width(sheet)
    return sheet


def with_way_out(text: str, name: str) -> Note:
    """A message about a column, followed by how to leave its quantity out."""
    template = (
        '{text} If you do not need it, leave it out: columns={{"{name}": None}} in Python, false '
        'for None in a study file, or --column "{name}=".'
    )
    return Note(Kind.INPUT, template, text=Note.of(text, Kind.INPUT), name=name)


def quoted(remark: str) -> str:
    """A title or a comment as a message cites it.

    >>> print(quoted("# Superheat  10 K"))
    'Superheat 10 K'
    """
    return repr(textwrap.shorten(remark.lstrip("#/%!*; "), 120, placeholder=" ..."))


def require_decimal_mark(decimal: object) -> None:
    """Refuse anything but a point, a comma or None."""
    if decimal not in (None, ".", ","):
        raise OilReturnError(f"decimal = {decimal!r} is no decimal mark: use '.' or ','.")


def _candidates(path: FilePath, content: bytes, known: Known) -> list[_Candidate]:
    """A text that cannot be cut at one delimiter is faulty only if no other gives its headers."""
    found, faults = [], []
    for name, rows in tables(path, content):
        filled = ((row, cells) for row, cells in rows if _filled(cells))
        top: list[Row] = []
        try:
            top.extend(itertools.islice(filled, _LONGEST_PREAMBLE))
        except OilReturnError as error:
            faults.append(error)
            filled = _raising(error)
        candidate = _known_header(name, top, known) or _first_table(name, top)
        if candidate:
            found.append(candidate._replace(below=itertools.chain(candidate.below, filled)))
    if faults and not any(each.score.known_headers for each in found):
        found = [each for each in found if each.score.tiebreak]
        if not found:
            raise faults[0]
    return found


def _raising(error: OilReturnError) -> Generator[Row, None, None]:
    """Rows that fail once they are asked for."""
    yield from ()
    raise error


def _known_header(name: str, rows: list[Row], known: Known) -> _Candidate | None:
    """The row with the most known headers, two at least. A comment serves if nothing else does."""
    counts = [_count_known(cells, known) for _, cells in rows]
    for with_comments in (False, True):
        ranks = {
            at: (counts[at], sum(cell != "" for cell in cells))
            for at, (_, cells) in enumerate(rows)
            if counts[at] >= 2 and (with_comments or not _is_comment(cells))
        }
        if ranks:
            at = max(ranks, key=ranks.__getitem__)
            score = _Score(counts[at], 0 if with_comments else 1)
            return _Candidate(score, name, rows[:at], rows[at], rows[at + 1 :])
    return None


def _count_known(cells: list[Any], known: Known) -> int:
    if any(isinstance(cell, int | float) for cell in cells):
        return 0
    texts = {cell for cell in cells if isinstance(cell, str) and re.search(r"[^\d\s.,:+-]", cell)}
    return sum(1 for text in texts if known(text))


def _first_table(name: str, rows: list[Row]) -> _Candidate | None:
    """The first row of values, with the row above it as its header, or with blank headers."""
    table = [
        (at, cells)
        for at, (_, cells) in enumerate(rows)
        if not _is_comment(cells) or _heads_numbered_rows(cells)
    ]
    for count, (start, cells) in enumerate(table):
        if sum(_values_among(cells)) < 2:
            continue
        score = _Score(0, sum(map(is_number, cells)))
        if count == 0:
            return _without_header(score, name, rows, start)
        for at, above in table[max(count - 2, 0) : count]:  # with a row of units, there are two
            if _values_among(above) == _values_among(cells):
                return _without_header(score, name, rows, at)
            if len(above) == len(cells) and sum(cell != "" for cell in above) >= 2:
                return _Candidate(score, name, rows[:at], rows[at], rows[at + 1 :])
    return None


def _without_header(score: _Score, name: str, rows: list[Row], start: int) -> _Candidate:
    first_row, cells = rows[start]
    return _Candidate(score, name, rows[:start], (first_row, [""] * len(cells)), rows[start:])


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
    notes = []
    for row, cells in reversed(body):
        if not _is_note(cells):
            break
        notes.append((row, cells))
    del body[len(body) - len(notes) :]
    return notes[::-1]


def _as_remark(cells: list[Any]) -> str:
    texts = (" ".join(str(cell).split()) for cell in cells if cell != "")
    return "  ".join(texts)[:_LONGEST_REMARK]


def _require_width(sheet: Sheet) -> None:
    width = len(sheet.header)
    for row, cells in sheet.rows:
        if any(cells[width:]):
            text = "there are more cells than headers. Is a decimal comma splitting a number?"
            raise sheet.error(text, width, row)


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
