"""The unit that a file gives a column apart from its header: in a column of units, or a comment."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..files import units
from .cells import is_number
from .heads import ColumnKind, Head, read_as
from .sheet import Sheet

UNIT_HEADER = r"units?(?:[ _]of[ _]measure(?:ment)?)?|uom|(?:ma(?:ß|ss))?einheit(?:en)?"
_UNIT_COLUMN = re.compile(
    rf"(?i)(?P<before>.*?)[\W_]*(?:{UNIT_HEADER})(?:[\W_]+(?P<after>.*?)\W*)?"
)
_ENERGY = re.compile(r"(?i)[kmg]?(wh|j)|k?btu")
_LEGEND = re.compile(
    r"(?i)(?:^\W*|[#,;:] *| in \S{1,12}\. +| {2,})(?=(?:alle? )?(?P<subject>\w[^#,;:=]{,60}?)"
    r"(?:(?: (?:values|are|is|sind|given|angegeben))* in (?!in )| *[:=] *(?! *\d+ ))"
    r"(?P<unit>[^,;]{1,30}?)\.? *(?:$|[,;]|\. |  ))"
)
"""As in "load in kW" or "load: kW". In "load: 10 kW", the number is no factor."""
_MOST_SPELLINGS = 20  # a column with more is one of names
_Used = Mapping[int, str | None]
"""The quantity of each column that is used."""


def with_stated_unit(sheet: Sheet, index: int, head: Head, users: Head | None, used: _Used) -> Head:
    """A column's header, completed by the unit that the file states elsewhere.

    A contradiction within the file is refused. The unit that the user gives prevails, with a
    warning.
    """
    kind = head.kind
    in_comments = ((text, "a comment") for text in _in_comments(sheet, index, kind))
    for text, origin in (*_in_columns(sheet, index, used), *in_comments):
        if not _is_unit(text, kind):
            continue
        said, is_energy = read_as(f"[{text}]", head.name, kind), _is_energy(text, kind)
        if users:
            if kind.quantity and not _same_scale(users, said):
                template = "columns gives {given}, which is used, but {origin} says {text}."
                sheet.warn(template, index, given=users.unit, text=text, origin=origin)
        elif is_energy or (head.unit and not _same_scale(head, said)):
            other = f"not {head.unit}" if head.unit else "which is an energy"
            cure = "Give the column one unit, or state it with columns=."
            raise sheet.error(f"{origin} says {text}, {other}. {cure}", index)
        elif said.unit and not head.unit:
            head = replace(head, unit=said.unit, factor=head.factor * said.factor)
        head = replace(head, words=f"{head.words} {said.words}".strip())  # such as "gauge"
    return head


def _is_energy(text: str, kind: ColumnKind) -> bool:
    return kind.quantity == "power" and bool(_ENERGY.fullmatch(text))


def _is_unit(text: str, kind: ColumnKind) -> bool:
    """For a kind without a unit, any words that its header may have."""
    said = read_as(f"[{text}]", "", kind)
    return _is_energy(text, kind) or (not said.problem and bool(said.unit or not kind.quantity))


def _owners_named(sheet: Sheet) -> dict[int, str]:
    """Each column of units, with the header that its own names, as "load" in "load unit"."""
    found = {}
    for column, header in enumerate(sheet.header):
        match = _UNIT_COLUMN.fullmatch(header) if len(header) < 60 else None
        if match:
            found[column] = _bare(match["before"] or match["after"] or "")
    return found


def unit_columns(sheet: Sheet) -> list[int]:
    """The columns that give units, unlike one headed "outdoor unit"."""
    headers = {"", *map(_bare, sheet.header)}
    return [column for column, owner in _owners_named(sheet).items() if owner in headers]


def _same_scale(first: Head, second: Head) -> bool:
    quantity = first.kind.quantity
    if not (quantity and first.unit and second.unit):
        return False
    one, other = (units.to_si(each.factor, quantity, str(each.unit)) for each in (first, second))
    return bool(abs(one - other) <= 1e-9 * abs(one))


def _in_columns(sheet: Sheet, index: int, used: _Used) -> Iterator[tuple[str, str]]:
    """Each spelling in the columns of units that belong to this one, and where it stands."""
    for column, owner in _owners_named(sheet).items():
        texts = dict.fromkeys(str(cell).strip("[]") for cell in sheet.cells(column) if cell)
        if column in used or len(texts) > _MOST_SPELLINGS:
            continue
        if owner and not owner.isdecimal():
            belongs = owner == _bare(sheet.header[index])
        else:
            belongs = index == _owner(sheet, column, list(texts), used)
        if belongs:
            yield from ((text, f"the column {sheet.header[column]!r}") for text in texts)


def _owner(sheet: Sheet, column: int, texts: list[str], used: _Used) -> int | None:
    """The column on the left of a column of units, or else the only one that its units fit."""

    def fits(quantity: str | None) -> bool:
        if quantity == "power" and any(map(_ENERGY.fullmatch, texts)):
            return True
        return any(units.find_unit(quantity or "fraction", text) for text in texts)

    fitting = [index for index, quantity in used.items() if fits(quantity)]
    if column - 1 in used and (column - 1 in fitting or not fitting):
        return column - 1
    follows_numbers = column > 0 and _holds_numbers(sheet, column - 1) and column - 1 not in used
    return fitting[0] if len(fitting) == 1 and not follows_numbers else None


def _holds_numbers(sheet: Sheet, column: int) -> bool:
    return any(is_number(cell) for cell in sheet.cells(column) if cell is not None)


def _in_comments(sheet: Sheet, index: int, kind: ColumnKind) -> list[str]:
    """By the column's header, or else by another name for it, or else by a general word."""
    matches = (match for line in dict.fromkeys(sheet.remarks) for match in _LEGEND.finditer(line))
    legends = dict.fromkeys((match["subject"], match["unit"].strip("[]")) for match in matches)
    by_header, by_name, by_word = [], [], []
    for subject, text in legends:
        if not (_may_mean(subject, sheet, index) and _is_unit(text, kind)):
            continue
        if _bare(subject) == _bare(sheet.header[index]):
            by_header.append(text)
        elif _is_other_name(subject, sheet, index, kind):
            by_name.append(text)
        elif re.fullmatch(kind.general, subject.lower()):
            by_word.append(text)
    return by_header or by_name or by_word


def _is_other_name(subject: str, sheet: Sheet, index: int, kind: ColumnKind) -> bool:
    """As "heat demand" is for "load", unless another column could be meant."""
    head = read_as(subject, "", kind)
    if not kind.quantity or head.rank < 0 or head.problem or head.is_lesser:
        return False
    others = (header for other, header in enumerate(sheet.header) if other != index)
    return all(read_as(header, "", kind).rank < 0 for header in others)


def _may_mean(subject: str, sheet: Sheet, index: int) -> bool:
    """A word that stands in some of the headers is about those alone."""
    having = [_bare(subject) in _bare(header) for header in sheet.header]
    return having[index] or not any(having)


def _bare(header: str) -> str:
    """A header without its unit, case and punctuation."""
    return re.sub(r"[\[(].*|[\W_]", "", header).lower()
