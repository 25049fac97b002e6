"""Which column of a sheet gives which quantity, by the headers or by the user's word."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .. import notes
from ..errors import OilReturnError, unknown, warn
from ..files import units
from ..notes import Note
from ..numerics.batch import Array
from .cells import is_missing
from .heads import Head, Kind, read_as, read_head, read_with_remark
from .sheet import Sheet, with_way_out
from .stated_units import unit_columns, with_stated_unit

Choices = Mapping[str, str | int | None] | Iterable[str] | None
"""For a quantity, its column's header or number, and its unit in brackets if the header lacks it or
has it wrong: ``{"load": "Q2 [W]"}`` or ``["load=Q2 [W]"]``. None leaves the quantity out."""

SAY_WHICH = "with columns= (--column)"


@dataclass(frozen=True)
class Column:
    """A column that is used."""

    index: int
    quantity: str | None
    unit: str | None
    factor: float = 1.0
    rank: int = -1
    """Which of its kind's names the header has; -1 if the user chose it."""
    words: str = ""
    """The header's words, without unit and factor."""
    stated: str = ""
    """Those that the user put in brackets."""
    remark: str = ""
    """What the header has in brackets that was passed over."""
    header_shows_unit: bool = False


class _Match(NamedTuple):
    """A column's place, its header, and what the user adds to that."""

    column: int
    head: Head
    stated: Head | None = None


def read_choices(columns: Choices, names: Collection[str]) -> dict[str, str | None]:
    """The user's choices by quantity, checked."""
    by_spelling = {name.lower().replace("_", " "): name for name in names}
    choices: dict[str, str | None] = {}
    for key, header in _pairs(columns):
        name = by_spelling.get(str(key).strip().lower().replace("_", " "))
        if name is None:
            raise unknown("quantity in columns:", key, names)
        if header is None or header is False:
            choices[name] = None
        elif type(header) in (str, int):
            choices[name] = str(header).strip() or None
        else:
            text = f"columns: {key} = {header!r} is no header: write 'header [unit]'."
            raise OilReturnError(text)
    return choices


def _pairs(columns: Choices) -> Iterable[tuple[Any, Any]]:
    if columns is None:
        return []
    if isinstance(columns, Mapping):
        return columns.items()
    texts = columns if isinstance(columns, list | tuple) else [columns]
    if not all(isinstance(text, str) and "=" in text for text in texts):
        raise OilReturnError(f"columns = {columns!r}: give each quantity with = and its header.")
    return [(key, header) for key, _, header in (str(text).partition("=") for text in texts)]


def with_choices(head: str, choices: Mapping[str, str | None]) -> bool:
    """Whether the user names this header."""
    return bool(head.strip("0123456789")) and any(
        _plain(head) in (_plain(choice), _plain(_split(choice).header))
        for choice in filter(None, choices.values())
    )


def locate(sheet: Sheet, name: str, choice: str) -> tuple[int, str]:
    """The column that the user means, and what they add in brackets."""
    head, stated = _split(choice)
    heads = [_plain(text) for text in sheet.header]
    bare = [_plain(_split(text).header) for text in sheet.header]
    for wanted, among, added in ((choice, heads, ""), (head, heads, stated), (head, bare, stated)):
        if among.count(_plain(wanted)) > 1:
            text = f"several columns are headed {wanted!r}: give the number of that for {name}."
            raise sheet.error(text, among.index(_plain(wanted)))
        if _plain(wanted) in among:
            return among.index(_plain(wanted)), added
    if head.isdecimal() and len(head) < 9 and 0 < int(head) <= len(heads):
        return int(head) - 1, stated
    advice = f"Or count the columns from 1 to {len(heads)}."
    error = unknown(f"column for {name}:", head, filter(None, sheet.header), advice)
    raise OilReturnError(error.note.about(str(sheet.path)))


def find_columns(
    sheet: Sheet, vocabulary: Mapping[str, Kind], columns: Choices = None
) -> dict[str, Column]:
    """The column of each quantity that the user names, or else a header that is understood."""
    choices = read_choices(columns, vocabulary)
    chosen = _chosen(sheet, vocabulary, choices)
    taken = [match.column for match in chosen.values()]
    free = {index: text for index, text in enumerate(sheet.header) if index not in taken}
    heads = {index: read_head(text, vocabulary) for index, text in free.items()}
    found = {}
    for name, kind in vocabulary.items():
        choice = choices.get(name, "")
        if name in chosen:
            found[name] = chosen[name]
        elif choice is not None:
            match = _best(sheet, heads, name, kind) or _only_remarked(free, name, vocabulary)
            if match:
                found[name] = _with_users_unit(sheet, match, _split(choice).brackets, kind)
            if match and kind.optional and not choice:
                sheet.optional[match.column] = name
    sheet.settle_decimal_mark(match.column for match in found.values())
    quantities = {match.column: vocabulary[name].quantity for name, match in found.items()}
    return {
        name: _column(sheet, vocabulary[name], match, quantities) for name, match in found.items()
    }


def warn_of_remarks(sheet: Sheet, found: Mapping[str, Column]) -> None:
    """Say which remarks in the headers of these columns were passed over."""
    for name, column in found.items():
        if column.remark:
            text = (
                "this is taken for {name}, and {remark!r} for a remark that changes no value. If "
                "that is right, naming the column with columns= (--column) ends this warning."
            )
            note = Note(notes.Kind.INPUT, text, name=name, remark=column.remark)
            warn(sheet.note(note, column.index))


def near_misses(
    sheet: Sheet, found: Mapping[str, Column], vocabulary: Mapping[str, Kind], name: str
) -> list[tuple[int, Head]]:
    """The unused columns whose headers name this quantity, but are not understood whole.

    Those with a unit come first.
    """
    used = {column.index for column in found.values()}
    heads = ((i, read_as(text, name, vocabulary[name])) for i, text in enumerate(sheet.header))
    misses = [(i, h) for i, h in heads if i not in used and h.rank is not None and h.problem]
    return [(i, h) for i, h in misses if h.unit] + [(i, h) for i, h in misses if not h.unit]


def refusal(sheet: Sheet, index: int, head: Head, required: bool = False) -> OilReturnError:
    """The error for a near miss."""
    text = (
        "{problem}, so it is not taken for {name}. If it is that, correct the header, or name the "
        "column and its unit with columns= (--column)."
    )
    note = Note(notes.Kind.INPUT, text, problem=head.problem, name=head.name)
    return OilReturnError(sheet.note(note if required else with_way_out(note, head.name), index))


def require_columns(
    sheet: Sheet, found: Mapping[str, Column], vocabulary: Mapping[str, Kind], names: Iterable[str]
) -> None:
    """Refuse a sheet that lacks a column for one of `names`."""
    for name in names:
        if name not in found:
            for index, head in near_misses(sheet, found, vocabulary, name):
                raise refusal(sheet, index, head, required=True)
            raise lacking(sheet, name, vocabulary[name].example or name)


def lacking(sheet: Sheet, name: str, example: str) -> OilReturnError:
    """The error for a quantity that no header names."""
    heads = _listed([head for head in sheet.header if head], 12) or "blank headers"
    return OilReturnError(
        f"{sheet.path}, row {sheet.header_row}: no column gives {name} among {heads}. Use a header "
        f"such as {example!r}, or say which it is {SAY_WHICH}."
    )


def column_in_si(sheet: Sheet, column: Column, default_unit: str | None = None) -> Array:
    """A column's numbers in SI."""
    quantity, unit = str(column.quantity), column.unit or default_unit
    if unit is None:
        raise sheet.error(
            f"the header gives no unit. Write one of {units.choices(quantity)} in brackets, there "
            f"or {SAY_WHICH}.",
            column.index,
        )
    return units.to_si(column.factor * sheet.numbers(column.index), quantity, unit)


def require_cells(sheet: Sheet, column: int, bad: Array, text: str) -> None:
    """Refuse the first cell of a column that is `bad`."""
    if np.any(bad):
        row, cell = list(sheet.cells(column))[int(np.argmax(bad))]
        blank = "the cell is blank or marked as missing: fill it in, or delete the row."
        raise sheet.error(blank if cell is None else f"{cell!s:.60} {text}", column, row)


def describe(
    sheet: Sheet,
    found: Mapping[str, Column],
    meanings: Mapping[str, str] | None = None,
    also_used: Collection[int] = (),
) -> str:
    """What was taken for what, with `meanings` by quantity, what is missing, and what is unused."""
    parts = []
    for name, column in found.items():
        part = f"{name} from {label(sheet, column.index)}{_scale(column)}"
        part += (meanings or {}).get(name, "")
        missing = len(missing_marks(sheet, column.index))
        parts.append(f"{part} ({missing} missing)" if missing else part)
    used = {column.index for column in found.values()} | {*also_used, *unit_columns(sheet)}
    unused = [header for index, header in enumerate(sheet.header) if header and index not in used]
    text = ", ".join(parts)
    return f"{text}; not used: {_listed(unused, 4)}" if unused else text


def _scale(column: Column) -> str:
    """The unit and the factor, unless the header says it all."""
    if column.factor == 1:
        return f" in {column.unit}" if column.unit and not column.header_shows_unit else ""
    return f" in {column.factor:g} {column.unit}" if column.unit else f" times {column.factor:g}"


def label(sheet: Sheet, index: int) -> str:
    """A column's header in quotes, or its number."""
    return repr(sheet.header[index]) if sheet.header[index] else f"column {index + 1}"


def missing_marks(sheet: Sheet, index: int) -> list[str]:
    """What stands in each of a column's cells that has no value."""
    cells = (cells[index] if index < len(cells) else "" for _, cells in sheet.rows)
    return [str(cell) for cell in cells if is_missing(cell)]


def _chosen(
    sheet: Sheet, vocabulary: Mapping[str, Kind], choices: Mapping[str, str | None]
) -> dict[str, _Match]:
    """The columns that the user names."""
    found: dict[str, _Match] = {}
    for name, choice in choices.items():
        if choice and _split(choice).header:
            index, brackets = locate(sheet, name, choice)
            if any(match.column == index for match in found.values()):
                raise sheet.error("columns gives this for two quantities: correct one.", index)
            head = replace(read_as(sheet.header[index], name, vocabulary[name]), rank=-1)
            found[name] = _with_users_unit(sheet, _Match(index, head), brackets, vocabulary[name])
    return found


def _best(sheet: Sheet, heads: Mapping[int, Head | None], name: str, kind: Kind) -> _Match | None:
    """The header with a unit, the most preferred name, and no lesser words."""

    def demerits(match: _Match) -> tuple[bool, int, bool]:
        return not match.head.unit, match.head.rank or 0, kind.is_lesser(match.head.words)

    understood = (_Match(index, head) for index, head in heads.items() if head and not head.problem)
    ranked = sorted((match for match in understood if match.head.name == name), key=demerits)
    if len(ranked) > 1 and demerits(ranked[0]) == demerits(ranked[1]):
        first = sheet.header[ranked[0].column]
        text = f"this and {first!r} both give {name}: keep one, or say which {SAY_WHICH}."
        raise sheet.error(text, ranked[1].column)
    return ranked[0] if ranked else None


def _only_remarked(
    headers: Mapping[int, str], name: str, vocabulary: Mapping[str, Kind]
) -> _Match | None:
    """The header that is understood but for a remark. If there are two, their remarks matter."""
    heads = {index: read_with_remark(text, vocabulary) for index, text in headers.items()}
    matches = [_Match(index, head) for index, head in heads.items() if head and head.name == name]
    return matches[0] if len(matches) == 1 else None


def _with_users_unit(sheet: Sheet, match: _Match, brackets: str, kind: Kind) -> _Match:
    """With what the user put in brackets, which must be understood whole."""
    if not brackets:
        return match
    stated = read_as(f"[{brackets}]", match.head.name, kind)
    if stated.problem:
        text = f"columns gives [{brackets}] for {stated.name}, but {stated.problem}."
        raise sheet.error(text, match.column)
    return match._replace(stated=stated)


def _column(sheet: Sheet, kind: Kind, match: _Match, used: Mapping[int, str | None]) -> Column:
    """`used` has the quantity of each column that is used."""
    index, head, stated = match
    users = stated if stated and (stated.unit or stated.factor != 1) else None
    head = with_stated_unit(sheet, index, head, kind, users, used)
    scale = users or head
    column = Column(
        index,
        kind.quantity,
        scale.unit,
        scale.factor,
        rank=head.rank or 0,
        words=head.words,
        stated=stated.words if stated else "",
        remark=head.remark,
        header_shows_unit=scale.unit == match.head.unit and match.head.factor == 1,
    )
    return _with_possible_factor(sheet, column, kind) if scale.reversible else column


def _with_possible_factor(sheet: Sheet, column: Column, kind: Kind) -> Column:
    """Of a factor that may multiply or divide, the one way that gives possible values."""
    index, (low, high) = column.index, kind.plausible
    possible = []
    for factor in (column.factor, 1 / column.factor):
        each = replace(column, factor=factor)
        si = column_in_si(sheet, each) if kind.quantity else factor * sheet.numbers(index)
        if not np.any((si < low) | (si > high)):
            possible.append(each)
    if len(possible) != 1:
        raise sheet.error(
            f"it is not clear whether to multiply or divide by {column.factor:g}. Put the factor "
            f"before the unit, as in [10^3 W], there or {SAY_WHICH}.",
            index,
        )
    return possible[0]


class _Choice(NamedTuple):
    header: str
    brackets: str


def _split(choice: str) -> _Choice:
    """A header, and what ends it in brackets."""
    match = re.search(r"(?:\[([^\[\]]*)\]|\(([^()]*)\))\Z", choice)
    if not match:
        return _Choice(choice, "")
    return _Choice(choice[: match.start()].rstrip(), match[1] or match[2] or "")


def _plain(text: str) -> str:
    return " ".join(text.lower().split())


def _listed(headers: list[str], most: int) -> str:
    shown = ", ".join(f"{header!r:.200}" for header in headers[:most])
    return f"{shown} and {len(headers) - most} more" if len(headers) > most else shown
