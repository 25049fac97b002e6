"""Cuts a CSV or xlsx file into rows of cells, and tells what a cell holds."""

import csv
import functools
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ..errors import OilReturnError
from ..files.documents import decode
from ..files.output import LARGEST_FILE, FilePath

Row = tuple[int, list[Any]]
"""A row's number in the file, and its cells."""

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 3_000_000, 5_000, 40_000_000
DELIMITERS = ";\t,|"
_MOST_LINES_IN_A_CELL = 50
_LONGEST_NUMBER = 100
_END_OF_TEXT = "\0"
"""Follows the last line. `text_of` leaves none in the text itself."""

_MISSING = re.compile(
    r"[-\N{EN DASH}\N{EM DASH}?]*|#?n[./]? ?[av]\.?|<na>|-?nan|nat|null|none|nil|k\. ?a\.|\\n"
    r"|unavailable|unknown|undefined|missing|offline|no ?(data|value)|not available"
    r"|[-\N{MINUS SIGN}](9{3,}([.,]9*0*)?|99[.,]9+0*|9900([.,]0*)?)",
    re.IGNORECASE,
)


def _number_forms(mark: str, other: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """A number with this decimal mark, and what may group its thousands."""
    group = rf"[{other}\s'\N{{RIGHT SINGLE QUOTATION MARK}}]"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+"
    form = rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?0?\d{{1,2}})?"
    return re.compile(form), re.compile(group)


_NUMBER_FORMS = {".": _number_forms(".", ","), ",": _number_forms(",", ".")}


class Percent(float):
    """A spreadsheet cell that holds 0.2 and shows 20 %."""


class Void(str):
    """A cell whose number, in this column, means that there is none."""


def is_missing(cell: Any) -> bool:
    """Whether a cell is blank, or holds a mark such as NA, "unavailable" or -999."""
    if isinstance(cell, Void):
        return True
    text = str(cell)
    return not text[:1].isdigit() and _MISSING.fullmatch(text) is not None


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number under either decimal mark."""
    return bool(readings(cell.removesuffix("%"))) if isinstance(cell, str) else True


@functools.lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, float]:
    """The value of a number under each decimal mark with which it can be read.

    >>> readings("1,5"), readings("1.234"), readings("1 234,5")
    ({',': 1.5}, {'.': 1.234, ',': 1234.0}, {',': 1234.5})
    """
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    found = {}
    for mark, (number, group) in _NUMBER_FORMS.items():
        if len(text) <= _LONGEST_NUMBER and number.fullmatch(text):
            found[mark] = float(group.sub("", text).replace(mark, "."))
    return found


def is_workbook(content: bytes) -> bool:
    """Whether the file is an archive, as xlsx is."""
    return content.startswith(b"PK\x03\x04")


def text_of(content: bytes) -> str:
    """A text file's content, without the stray characters that some programs leave."""
    text = decode(content).replace("\x00", "").replace("\x1a", "").replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def tables(path: FilePath, content: bytes) -> list[tuple[str, Iterator[Row]]]:
    """The rows of each worksheet by its title, or those of a text by each possible delimiter."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise OilReturnError(f"{path} is an old or encrypted Excel file: save it as .xlsx or CSV.")
    if is_workbook(content):
        return _worksheets(path, content)
    lines = lines_of(path, text_of(content))
    return [(delimiter, split(path, lines, delimiter)) for delimiter in DELIMITERS]


def lines_of(path: FilePath, text: str) -> list[str]:
    """The lines of a text that is within the limits of a table."""
    rows = text.count("\n")
    require_size(path, rows=rows, cells=rows + max(map(text.count, DELIMITERS)))
    lines = io.StringIO(text).readlines()
    # A quote in a comment must not open a cell that swallows the rows below.
    return [line.replace('"', "") if _is_free_text(line) else line for line in lines]


def _is_free_text(line: str) -> bool:
    """Whether a line is a comment, and no header whose first cell is "#"."""
    if not line.startswith("#"):
        return False
    return line[1:2] not in tuple(DELIMITERS) or line.count('"') % 2 == 1


def split(path: FilePath, lines: list[str], delimiter: str, first_row: int = 1) -> Iterator[Row]:
    """The cells of these lines. A quote that swallows the rows below it is refused."""
    reader = csv.reader(
        itertools.chain(lines, [_END_OF_TEXT]),
        delimiter=delimiter,
        skipinitialspace=delimiter != "\t",
    )
    done = 0
    try:
        for cells in reader:
            at_end = reader.line_num > len(lines)
            if reader.line_num - done > (2 if at_end else _MOST_LINES_IN_A_CELL):
                raise csv.Error
            require_size(path, columns=len(cells))
            if at_end:
                cells[-1] = cells[-1].removesuffix(_END_OF_TEXT)
            done = reader.line_num
            yield first_row - 1 + min(done, len(lines)), [cell.strip() for cell in cells]
    except csv.Error:
        raise OilReturnError(
            f"{path}, row {first_row + done}: a cell begins here and does not end. Close its "
            "quote, and check that the file is a table."
        ) from None


def require_size(path: FilePath, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table beyond the limits."""
    for name, count, limit in (
        ("rows", rows, MOST_ROWS),
        ("columns", columns, MOST_COLUMNS),
        ("cells", cells, MOST_CELLS),
    ):
        if count > limit:
            raise OilReturnError(
                f"{path} has more than the limit of {limit:,} {name}: keep only the rows and "
                "columns that you need."
            )


def _worksheets(path: FilePath, content: bytes) -> list[tuple[str, Iterator[Row]]]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            has_formulas = _inspect_archive(path, content)
            values = _open(content, calculated=True)
            formulas = _open(content, calculated=False) if has_formulas else {}
            return [
                (title, iter(_filled_rows(path, sheet, formulas.get(title))))
                for title, sheet in values.items()
            ]
    except OilReturnError:
        raise
    except Exception as error:  # a damaged archive raises anything from KeyError to zlib.error
        text = f"{path} is no readable xlsx file ({error}): save it again, or unpack it."
        raise OilReturnError(text) from None


def _inspect_archive(path: FilePath, content: bytes) -> bool:
    """Refuse a workbook that is too large once unpacked, and tell whether it has formulas."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_FILE:
            raise OilReturnError(
                f"{path} unpacks to more than the limit of {LARGEST_FILE / 1e6:g} MB: save the "
                "sheet that you need as CSV."
            )
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return any(re.search(rb"[<:]f[ >]", archive.read(name)) for name in sheets)


def _open(content: bytes, calculated: bool) -> dict[str, Any]:
    """The worksheets by title. They stream the cells that are stored, and build no others."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=calculated)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # they count empty cells that have a format, and may be wrong
    return {sheet.title: sheet for sheet in book.worksheets}


def _filled_rows(path: FilePath, sheet: Any, formulas: Any) -> list[Row]:
    """The rows that hold anything, all as wide as the widest."""
    rows, seen = [], 0
    formula_rows = itertools.repeat(()) if formulas is None else formulas.iter_rows()
    for number, (stored, typed) in enumerate(zip(sheet.iter_rows(), formula_rows, strict=False), 1):
        seen += len(stored)
        require_size(path, rows=number, cells=seen)
        cells = list(itertools.starmap(_content, itertools.zip_longest(stored, typed)))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append((number, cells))
    width = max((len(cells) for _, cells in rows), default=0)
    require_size(path, columns=width, cells=width * len(rows))
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _content(cell: Any, formula: Any) -> Any:
    """A cell's value. A formula that was never calculated must not pass as blank."""
    value = cell.value
    if value is None and formula is not None and cell.data_type != "str":
        value = formula.value
    if isinstance(value, int | float) and re.search(r'%(?!")', cell.number_format):
        return Percent(value)
    if value is None:
        return ""
    return value.strip() if isinstance(value, str) else value
