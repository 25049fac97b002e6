"""Which column of a sheet gives which quantity, by the headers or by the user's word."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import OilReturnError, unknown
from ..files import units
from ..notes import Kind, Note
from ..numerics.batch import Array
from .heads import ColumnKind, Head, read_as, understood
from .sheet import Sheet, with_way_out
from .stated_units import unit_columns, with_stated_unit

Choices = Mapping[str, str | int | None] | Iterable[str] | None
"""For a quantity, its column's header or number, and its unit in brackets if the header lacks it or
has it wrong: ``{"load": "Q2 [W]"}`` or ``["load=Q2 [W]"]``. None leaves the quantity out."""
Chosen = Mapping[str, str | None]
"""The same, once `read_choices` has checked it."""


@dataclass(frozen=True, kw_only=True)
class Column(Head):
    """A column's header, completed by what the user and the rest of the file say of it."""

    index: int
    stated: str = ""
    """The words that the user put in brackets."""
    header_shows_unit: bool = True


class Columns(dict[str, Column]):
    """The column of each quantity that the user names, or else a header that is understood."""

    def __init__(self, sheet: Sheet, vocabulary: Mapping[str, ColumnKind], choices: Chosen) -> None:
        self.sheet, self.vocabulary = sheet, vocabulary
        named = self._named(choices)
        taken = {column.index for column in named.values()}
        heads = enumerate(understood(text, vocabulary) for text in sheet.header)
        free = [Column(**vars(head), index=i) for i, head in heads if head and i not in taken]
        for name, kind in vocabulary.items():
            choice = choices.get(name, "")
            column = None if choice is None else named.get(name) or self._best(free, name)
            if column:
                self[name] = column
            if column and kind.optional and not choice:
                sheet.optional[column.index] = name
        sheet.settle_decimal_mark(column.index for column in self.values())
        for name, column in self.items():
            brackets = column.stated if name in named else _split(choices.get(name) or "")[1]
            self[name] = self._completed(column, brackets)

    def in_si(self, column: Column) -> Array:
        """A column's numbers in SI."""
        quantity = column.kind.quantity
        if quantity and not column.unit:
            text = f"the header gives no unit. Write one of {units.choices(quantity)} in brackets"
            raise self.sheet.error(f"{text}, there or with columns=.", column.index)
        numbers = column.factor * self.sheet.numbers(column.index)
        return units.to_si(numbers, quantity, str(column.unit)) if quantity else numbers

    def unused(self, name: str) -> list[Column]:
        """Each column that is not used, as if it gave this quantity. Those with a unit lead."""
        used = {column.index for column in self.values()}
        spare = (self._at(i, name) for i in range(len(self.sheet.header)) if i not in used)
        return sorted(spare, key=lambda column: not column.unit)

    def near_misses(self, name: str) -> list[Column]:
        """The unused columns whose headers name this quantity, but are not understood whole."""
        return [column for column in self.unused(name) if column.rank >= 0 and column.problem]

    def refusal(self, miss: Column, required: bool = False) -> OilReturnError:
        """The error for a near miss."""
        text = (
            "{problem}, so it is not taken for {name}. If it is that, correct the header, or name "
            "the column and its unit with columns=."
        )
        note = Note(Kind.INPUT, text, problem=miss.problem, name=miss.name)
        return self.sheet.error(note if required else with_way_out(note, miss.name), miss.index)

    def require(self, *names: str) -> None:
        """Refuse a sheet that lacks a column for one of these quantities."""
        for name in names:
            if name not in self:
                for miss in self.near_misses(name):
                    raise self.refusal(miss, required=True)
                raise lacking(self.sheet, name, self.vocabulary[name].example or name)

    def warn_of_remarks(self) -> None:
        """Say which remarks in the headers were passed over."""
        text = (
            "this is taken for {name}, and {remark!r} for a remark that changes no value. If that "
            "is right, naming the column with columns= ends this warning."
        )
        for name, column in self.items():
            if column.remark:
                self.sheet.warn(text, column.index, name=name, remark=column.remark)

    def describe(self, also_used: Collection[int] = (), **meanings: str) -> str:
        """What was taken for what, with the `meanings` of some, and what is missing or unused."""
        sheet, parts = self.sheet, []
        for name, column in self.items():
            part = f"{name} from {sheet.label(column.index)}{_scale(column)}"
            part += meanings.get(name, "")
            missing = sheet.cells(column.index).count(None)
            parts.append(f"{part} ({missing} missing)" if missing else part)
        used = {column.index for column in self.values()} | {*also_used, *unit_columns(sheet)}
        unused = [text for index, text in enumerate(sheet.header) if text and index not in used]
        text = ", ".join(parts)
        return f"{text}; not used: {_listed(unused, 4)}" if unused else text

    def _at(self, index: int, name: str) -> Column:
        head = read_as(self.sheet.header[index], name, self.vocabulary[name])
        return Column(**vars(head), index=index)

    def _named(self, choices: Chosen) -> dict[str, Column]:
        """The columns that the user names."""
        found: dict[str, Column] = {}
        for name, choice in choices.items():
            if name in self.vocabulary and choice and _split(choice)[0]:
                index, brackets = locate(self.sheet, name, choice)
                if any(column.index == index for column in found.values()):
                    text = "columns gives this for two quantities: correct one."
                    raise self.sheet.error(text, index)
                found[name] = replace(self._at(index, name), rank=-1, stated=brackets)
        return found

    def _best(self, columns: list[Column], name: str) -> Column | None:
        """That with the plainest header. If several have a remark, and none is without, the
        remarks matter: then none is taken."""
        ranked = sorted((column for column in columns if column.name == name), key=Head.demerits)
        if not ranked or (len(ranked) > 1 and ranked[0].remark):
            return None
        if len(ranked) > 1 and ranked[0].demerits() == ranked[1].demerits():
            first = self.sheet.header[ranked[0].index]
            text = f"this and {first!r} both give {name}: keep one, or say which with columns=."
            raise self.sheet.error(text, ranked[1].index)
        return ranked[0]

    def _completed(self, column: Column, brackets: str) -> Column:
        """With the unit in the user's brackets, or else that which the file states elsewhere."""
        stated = read_as(f"[{brackets}]", column.name, column.kind)
        if brackets and stated.problem:
            text = f"columns gives [{brackets}] for {stated.name}, but {stated.problem}."
            raise self.sheet.error(text, column.index)
        users = stated if stated.unit or stated.factor != 1 else None
        used = {each.index: each.kind.quantity for each in self.values()}
        head = with_stated_unit(self.sheet, column.index, column, users, used)
        scale = users or head
        is_shown = scale.unit == column.unit and column.factor == 1
        column = replace(column, words=head.words, stated=stated.words, header_shows_unit=is_shown)
        column = replace(column, unit=scale.unit, factor=scale.factor)
        return self._with_possible_factor(column) if scale.reversible else column

    def _with_possible_factor(self, column: Column) -> Column:
        """Of a factor that may multiply or divide, the one way that gives possible values."""
        low, high = column.kind.plausible
        possible = []
        for each in (column, replace(column, factor=1 / column.factor)):
            si = self.in_si(each)
            if not np.any((si < low) | (si > high)):
                possible.append(each)
        if len(possible) != 1:
            raise self.sheet.error(
                f"it is not clear whether to multiply or divide by {column.factor:g}. Put the "
                "factor before the unit, as in [10^3 W], there or with columns=.",
                column.index,
            )
        return possible[0]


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


def with_choices(head: str, choices: Chosen) -> bool:
    """Whether the user names this header."""
    return bool(head.strip("0123456789")) and any(
        _plain(head) in (_plain(choice), _plain(_split(choice)[0]))
        for choice in filter(None, choices.values())
    )


def locate(sheet: Sheet, name: str, choice: str) -> tuple[int, str]:
    """The column that the user means, and what they add in brackets."""
    head, stated = _split(choice)
    heads = [_plain(text) for text in sheet.header]
    bare = [_plain(_split(text)[0]) for text in sheet.header]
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


def lacking(sheet: Sheet, name: str, example: str) -> OilReturnError:
    """The error for a quantity that no header names."""
    heads = _listed([head for head in sheet.header if head], 12) or "blank headers"
    return OilReturnError(
        f"{sheet.path}, row {sheet.header_row}: no column gives {name} among {heads}. Use a header "
        f"such as {example!r}, or say which it is with columns=."
    )


def _scale(column: Column) -> str:
    """The unit and the factor, unless the header says it all."""
    if column.factor == 1:
        return f" in {column.unit}" if column.unit and not column.header_shows_unit else ""
    return f" in {column.factor:g} {column.unit}" if column.unit else f" times {column.factor:g}"


def _split(choice: str) -> tuple[str, str]:
    """A header, and what ends it in brackets."""
    match = re.search(r"(?:\[([^\[\]]*)\]|\(([^()]*)\))\Z", choice)
    return (choice[: match.start()].rstrip(), match[1] or match[2] or "") if match else (choice, "")


def _plain(text: str) -> str:
    return " ".join(text.lower().split())


def _listed(headers: list[str], most: int) -> str:
    shown = ", ".join(f"{header!r:.200}" for header in headers[:most])
    return f"{shown} and {len(headers) - most} more" if len(headers) > most else shown
