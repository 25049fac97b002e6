"""Finds a compressor's numbers in a sheet: coefficients in rows or in columns, or points."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...compressors.surfaces import EXPONENTS
from ...errors import OilReturnError
from ...files.documents import about
from ...files.output import FilePath, read_file
from ...files.parameters import RATED_STATE
from ...files.units import parse
from ...numerics.batch import Array
from ..cells import is_number
from ..columns import Choices, Chosen, Columns, read_choices, with_choices
from ..heads import LONGEST_HEADER, ColumnKind, read_head, understood
from ..sheet import Sheet, read_sheet
from ..stated_units import UNIT_HEADER
from .statements import Statements, read_statements

_DEW = r"t|temp|temperature?|dew|point|dewpoint|sat|saturated|saturation"
_SPEED_NAMES = r"speed|frequency|freq|drehzahl|frequenz"
_DEW_POINT = r"(dew ?point|dew|sat(urated|uration)?)"
VOCABULARY = {
    "rated_superheat": ColumnKind(
        "temperature difference",
        r"super ?heat(ing)?|sh|überhitzung",
        r"suction|rated",
        optional=True,
    ),
    "rated_subcooling": ColumnKind(
        "temperature difference", r"sub-? ?cooling|sc|unterkühlung", r"liquid|rated", optional=True
    ),
    "rated_return_gas": ColumnKind(
        "temperature", r"(return|suction) gas|rgt", r"t|temp|temperature", optional=True
    ),
    "T_evap": ColumnKind(
        "temperature",
        rf"evap(orat(ing|ion|or))?|suction {_DEW_POINT}|{_DEW_POINT} suction"
        r"|t ?(evap|evp|ev|e|o|0)|sst|s|verdampfungs?",
        _DEW,
        example="evaporating [degC]",
    ),
    "T_cond": ColumnKind(
        "temperature",
        rf"cond(ens(ing|ation|er))?|discharge {_DEW_POINT}|{_DEW_POINT} discharge"
        r"|t ?(cond|cnd|c)|sdt|sct|d|verflüssigungs?|kondensations?",
        _DEW,
        example="condensing [degC]",
    ),
    "speed": ColumnKind("speed", rf"{_SPEED_NAMES}|n|f", r"compressor|shaft|rotational"),
    "mass_flow": ColumnKind(
        "mass flow",
        r"mass ?flow|flow|m ?dot|m|massenstrom",
        r"rate|refrigerant|suction|evaporator",
        example="mass flow [kg/h]",
    ),
    "power": ColumnKind(
        "power",
        r"power|w ?dot|p ?(e|el)?|input|leistungsaufnahme",
        r"input|electric|electrical|consumption|absorbed|compressor",
        example="power [kW]",
    ),
    "capacity": ColumnKind(
        "power",
        r"capacity|cap|q ?(dot)? ?(evp|evap|e|o|0)?|k(ä|ae)lte leistung",
        r"cooling|refrigerating|refrigeration|evaporator|compressor",
        example="cooling capacity [kW]",
        optional=True,
    ),
}
QUANTITIES = "mass_flow", "power", "capacity"
UNIT_KEYS = {"T_evap": "temperature", "T_cond": "temperature"} | {
    name: name for name in ("speed", *QUANTITIES)
}
"""The key of file_units for each column."""

MOST_POINTS = 50_000
_MOST_SETS = 1_000

_DEW_POINTS = "T_evap", "T_cond"
_TERM = re.compile(r"(?:[abckp]|coef+(?:icient)?\.?)[ _]?(\d{1,2})", re.I)
_SPEED = re.compile(
    r"(?:@|\bat\b)?\s*(?<![\d.,])(\d+(?:\.\d+)?)[ _]*(hz|rps|rpm|1/s|1/min)\b", re.I
)
_BARE_SPEED = re.compile(r"^\W*(rpm|rps)\W*$", re.I)
_EXPECTED = (
    "C0 to C9 (or C1 to C10, C20 or C30) over a row for each quantity; or such headers as "
    "'power [kW]' and 'mass flow [kg/h]', with 'evaporating [degC]' and 'condensing [degC]' in a "
    "table of points"
)


@dataclass
class Content:
    """A file's numbers, in its own units."""

    name: str
    statements: Statements
    is_table: bool = False
    reading: str = ""
    columns: dict[str, Array] = field(default_factory=dict)
    """A value for each point; or a row of coefficients for each speed, rising."""
    units: dict[str, str] = field(default_factory=dict)
    """Those that the file states."""
    rated: dict[str, Array] = field(default_factory=dict)
    """The rated state of each point, in SI units."""

    def state_unit(self, name: str, unit: str | None) -> None:
        """Note the unit that the file gives a column, or a key of file_units."""
        key = UNIT_KEYS.get(name, name)
        first = self.units.setdefault(key, unit) if unit else None
        if first != unit:
            raise OilReturnError(f"The file gives its {key} in both {first} and {unit}: use one.")


class _Set(NamedTuple):
    """The coefficients of one quantity at one speed."""

    label: str
    speed: float | None
    values: Array


class _Turned(Sheet):
    """A sheet whose headers stand in its first column."""

    def place(self, column: int, at: int | None = None) -> str:
        return f"{self.path}, {self.header[column]!r}, column {1 if at is None else at + 2}"


def read_content(path: FilePath, decimal: str | None, columns: Choices) -> Content:
    """The coefficients or points in a CSV or xlsx file."""
    choices = read_choices(columns, VOCABULARY)

    def known(head: str) -> bool:
        named = understood(_SPEED.sub("", head), VOCABULARY) or with_choices(head, choices)
        return bool(named) or _term(head) is not None

    sheet = read_sheet(path, read_file(path), known, _EXPECTED, decimal)
    _require_size(path, len(sheet.rows), MOST_POINTS)
    sheet.settle_decimal_mark(i for i, header in enumerate(sheet.header) if known(header))
    sheet.header = [_BARE_SPEED.sub(r"speed [\1]", header) for header in sheet.header]
    name = Path(path).name
    with about(path):
        content = Content(name, read_statements([*sheet.remarks, *_refrigerants(sheet)], name))
    terms = sum(_term(header) is not None for header in sheet.header)
    names = set(map(_name, sheet.header))
    firsts = (str(cells[0]) for _, cells in sheet.rows if not is_number(cells[0]))
    if any(_name(cell) in _DEW_POINTS or with_choices(cell, choices) for cell in firsts):
        _read_points(_turned(sheet, choices), content, choices)
    elif terms < 10 and {*names, *choices} & set(_DEW_POINTS):
        _read_points(sheet, content, choices)
    elif terms < 3 and not names & set(QUANTITIES):
        raise OilReturnError(
            f"{path} has no headers that are understood. Expected are {_EXPECTED}. "
            "Name other headers of such a table with columns=, as T_evap, T_cond, speed, power, "
            "and mass_flow or capacity."
        )
    elif choices:
        raise OilReturnError(f"{path} holds coefficients: columns= is for a table of points.")
    else:
        _require_size(path, len(sheet.rows), _MOST_SETS)
        sets = _in_rows(sheet, content) if terms > 2 else _in_columns(sheet, content)
        with about(path):
            _gather(sets, content)
    return content


def _require_size(path: FilePath, rows: int, limit: int) -> None:
    if rows > limit:
        raise OilReturnError(
            f"{path} has {rows:,} rows, more than the limit of {limit:,} for a compressor in this "
            "form: keep fewer. Steps of 5 K and 10 Hz are fine enough."
        )


def _refrigerants(sheet: Sheet) -> list[str]:
    """What a column headed so holds."""
    heads = enumerate(head.lower() for head in sheet.header)
    columns = [i for i, head in heads if head in ("refrigerant", "fluid", "kältemittel")]
    return sorted({str(cell)[:100] for i in columns for cell in sheet.cells(i) if cell})


def _turned(sheet: Sheet, choices: Chosen) -> Sheet:
    rows = [cells for _, cells in sheet.rows]
    if _name(sheet.header[0]) or with_choices(sheet.header[0], choices):
        rows.insert(0, sheet.header)
    heads, *body = map(list, itertools.zip_longest(*rows, fillvalue=""))
    numbered = list(enumerate(body, 2))
    header = [_BARE_SPEED.sub(r"speed [\1]", str(head)) for head in heads]
    return _Turned(sheet.path, 1, header, numbered, [], sheet.decimal, sheet.delimiter)


def _read_points(sheet: Sheet, content: Content, choices: Chosen) -> None:
    found = Columns(sheet, VOCABULARY, choices)
    for miss in found.near_misses("speed"):
        if "speed" not in {*found, *choices} and (miss.unit or re.match(_SPEED_NAMES, miss.words)):
            raise found.refusal(miss)
    flow = "capacity" if "capacity" in found else "mass_flow"
    found.require("T_evap", "T_cond", "power", flow)
    columns = {name: sheet.numbers(c.index) * c.factor for name, c in found.items()}
    # Makers leave the points outside the envelope blank.
    kept = ~np.all([np.isnan(columns[name]) for name in QUANTITIES if name in found], axis=0)
    if not kept.any():
        raise sheet.error("the column is empty: fill it in.", found["power"].index)
    for name, column in found.items():
        values = columns[name]
        bad = ~(values > 0) if name in QUANTITIES else np.isnan(values)
        sheet.refuse_cells(column.index, bad & kept, "is not above zero: correct it.")
        if name in RATED_STATE:
            content.rated[name] = found.in_si(column)[kept]
        else:
            content.columns[name] = values[kept]
            content.state_unit(name, column.unit)
    found.warn_of_remarks()
    content.is_table, content.reading = True, found.describe()


def _in_rows(sheet: Sheet, content: Content) -> list[_Set]:
    """A row for each quantity and speed, under the headers C0, C1 and so on."""
    terms = {i: _term(header) for i, header in enumerate(sheet.header)}
    numbered = {i: term for i, term in terms.items() if term is not None}
    columns = np.array(list(numbered))[_order(sheet, list(numbered.values()))].tolist()
    labels = [_label(sheet, at, cells) for at, (_, cells) in enumerate(sheet.rows)]
    if not any(labels):
        return []
    sheet.rows = list(itertools.compress(sheet.rows, labels))
    numbers = np.array([_filled(sheet, column) for column in columns]).T
    speeds = _speed_column(sheet, content)
    return [_Set(*row) for row in zip(filter(None, labels), speeds, numbers, strict=True)]


def _label(sheet: Sheet, at: int, cells: list[Any]) -> str:
    """The name of a row's quantity, with the unit from a column of units; "" if it has none."""
    label = next((cell for cell in cells if _name(cell) in QUANTITIES), "")
    for column, (header, cell) in enumerate(zip(sheet.header, cells, strict=False)):
        if label and cell and re.fullmatch(UNIT_HEADER, header, re.IGNORECASE):
            with_unit = f"{label} [{str(cell).strip('[]()')}]"
            if _name(with_unit) is None:
                raise sheet.error(f"{cell} is not the unit of {label!r}: correct one.", column, at)
            return with_unit
    return label


def _in_columns(sheet: Sheet, content: Content) -> list[_Set]:
    """A column for each quantity. The speed is in its header, in a row, or in a column."""
    columns = [i for i, header in enumerate(sheet.header) if _name(header) in QUANTITIES]
    across = _take_speed_row(sheet, content, columns)
    down = _speed_column(sheet, content)
    terms = _numbering(sheet)
    values = {column: _filled(sheet, column) for column in columns}
    sets = []
    for speed in dict.fromkeys(down):
        rows = np.flatnonzero([each == speed for each in down])
        rows = rows[_order(sheet, terms[rows].tolist())]
        sets += [_Set(sheet.header[i], across.get(i, speed), values[i][rows]) for i in columns]
    return sets


def _take_speed_row(sheet: Sheet, content: Content, columns: list[int]) -> dict[int, float]:
    """The speed of each column, if the first row gives it. That row then leaves the sheet."""
    _, cells = sheet.rows[0]
    head = read_head(str(cells[0]), {"speed": VOCABULARY["speed"]})
    if head is None or head.problem or len(sheet.rows) == 1:
        return {}
    content.state_unit("speed", head.unit)
    speeds = {column: head.factor * _filled(sheet, column)[0] for column in columns}
    del sheet.rows[0]
    return speeds


def _numbering(sheet: Sheet) -> Array:
    """The number of each row's coefficient. Without any other column, they are in order."""
    others = [i for i, header in enumerate(sheet.header) if not _name(header)]
    for column in others:
        terms = [_term(cell, bare=True) for cell in sheet.cells(column)]
        if None not in terms and {1, 2} <= set(terms):
            return np.array(terms)
    if others:
        raise sheet.error(
            "this does not number the coefficients (C0, C1, ...): add a column that does, or "
            "delete this one. A table of points needs the headers 'evaporating [degC]' and "
            "'condensing [degC]', or their columns named with columns=.",
            others[0],
        )
    return np.arange(len(sheet.rows))


def _gather(sets: list[_Set], content: Content) -> None:
    """Put each quantity into `content`, once at each speed."""
    found: dict[str, dict[float | None, Array]] = {}
    labels = {}
    for label, speed, values in sets:
        bare = _SPEED.sub("", label).strip()
        head = read_head(bare, VOCABULARY)
        assert head
        in_label = _SPEED.search(label)
        if in_label:
            speed = parse(f"{in_label[1]} {in_label[2]}", "speed", "Hz")
            content.state_unit("speed", "Hz")
        if speed in found.setdefault(head.name, {}):
            raise OilReturnError(
                f"{label!r} gives the {head.name} a second time: keep one, or give each its speed "
                "in a column 'speed [Hz]' or in its name ('power [kW] 60 Hz')."
            )
        found[head.name][speed] = _in_our_order(values, content.statements) * head.factor
        labels[head.name] = bare
        content.state_unit(head.name, head.unit)
    speeds = _common_speeds(found, labels)
    content.columns = {name: np.array([each[n] for n in speeds]) for name, each in found.items()}
    if speeds != [None]:
        content.columns["speed"] = np.array(speeds)
    content.reading = ", ".join(f"{k.replace('_', ' ')} from {v!r}" for k, v in labels.items())


def _in_our_order(coefficients: Array, statements: Statements) -> Array:
    """A formula in the file says which term each coefficient belongs to."""
    if statements.terms is None:
        return coefficients
    ours = [tuple(term) for term in EXPONENTS[len(coefficients)].tolist()]
    if sorted(statements.terms) != sorted(ours):
        raise OilReturnError(
            f"Its formula has other terms than the usual {len(ours)} coefficients. Evaluate it on "
            "a grid, and give that table of points."
        )
    return coefficients[[statements.terms.index(term) for term in ours]]


def _common_speeds(
    found: Mapping[str, Mapping[float | None, Array]], labels: Mapping[str, str]
) -> list[float | None]:
    """The speeds, rising, at each of which all quantities must be given."""
    if "power" not in found or len(found) < 2:
        seen = ", ".join(map(repr, labels.values())) or "neither"
        raise OilReturnError(
            "Coefficients are needed for the 'power', and for the 'mass flow' or the 'cooling "
            f"capacity'. Found: {seen}. Name them so, with any unit in brackets."
        )
    speeds = list(found["power"])
    unlabelled = len(speeds) > 1 and None in speeds
    if unlabelled or any(set(each) != set(speeds) for each in found.values()):
        raise OilReturnError("Some speeds lack a quantity: give each quantity at every speed.")
    if len(speeds) > 1 and {len(values) for values in found["power"].values()} != {10}:
        raise OilReturnError("A set of 20 or 30 coefficients holds for all speeds: keep one.")
    return sorted(speeds, key=lambda speed: speed or 0.0)


def _speed_column(sheet: Sheet, content: Content) -> list[float | None]:
    found = Columns(sheet, {"speed": VOCABULARY["speed"]}, {})
    found.warn_of_remarks()
    column = found.get("speed")
    if column is None:
        return [None] * len(sheet.rows)
    content.state_unit("speed", column.unit)
    return (_filled(sheet, column.index) * column.factor).tolist()


def _order(sheet: Sheet, terms: list[int]) -> Array:
    """Where each coefficient stands."""
    first = min(1, *terms)
    if len(terms) not in EXPONENTS or sorted(terms) != list(range(first, first + len(terms))):
        raise OilReturnError(
            f"{sheet.path} has {len(terms)} coefficients, numbered {min(terms)} to {max(terms)}: "
            "give 10, 20 or 30, each once, counted from 0 or 1."
        )
    return np.argsort(terms)


def _filled(sheet: Sheet, column: int) -> Array:
    values = sheet.numbers(column)
    sheet.refuse_cells(column, ~np.isfinite(values), "is no number: correct it.")
    return values


def _name(cell: Any) -> str | None:
    """The quantity that a cell names, if any."""
    if not isinstance(cell, str) or len(cell) >= LONGEST_HEADER or is_number(cell):
        return None
    head = read_head(_SPEED.sub("", cell), VOCABULARY)
    return head.name if head and not head.problem else None


def _term(cell: Any, *, bare: bool = False) -> int | None:
    if bare and re.fullmatch(r"\d{1,2}(\.0)?", str(cell)):
        return int(float(cell))
    match = _TERM.fullmatch(str(cell).strip())
    return int(match[1]) if match else None
