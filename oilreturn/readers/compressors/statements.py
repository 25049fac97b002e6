"""What a manufacturer's file says about itself, above and below its numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import OilReturnError
from ...files.units import find_unit, parse
from ..sheet import quoted
from .operating_limits import as_typed, without_limits

_NUMBER = r"(?<![\w.,])[-+]?\d{1,5}(?:[.,]\d{1,6})?(?![\d.,]\d)"
_DEGREES = r"(?:° ?|deg ?)?[kcfr]\b"
_OTHER_SUPERHEAT = r"(?<!useful )(?<!additional )(?<!evaporator )(?<!nutzbare )(?<!discharge )"
_RATINGS = {
    "rated_superheat": rf"{_OTHER_SUPERHEAT}\b(?:super ?heat(?:ing)?|(?:sauggas)?überhitzung)\b",
    "rated_return_gas": r"\b(?:(?:return|suct(?:ion|\.)) gas(?: temp(?:erature|\.)?)?"
    r"|suction return temperature|sauggastemperatur|rgt)",
    "rated_subcooling": r"(?<!additional )(?:\bsub-? ?c(?:ooling\b|\.)|unterk(?:ühlung\b|\.))",
}
_SUCTION_STATE = f"{_RATINGS['rated_superheat']}|{_RATINGS['rated_return_gas']}"
_UNIT_NAMES = {
    "temperature": ("temperature", r"temperatur(?:es?|en)?|t[oec0]"),
    "power": ("power", r"power(?: input)?|leistungsaufnahme"),
    "capacity": ("power", r"capacity|kälteleistung"),
    "mass_flow": ("mass flow", r"mass ?flow(?: rate)?|massenstrom"),
    "speed": ("speed", r"speed|drehzahl"),
}
"""For each key of file_units, its quantity and the words for it."""
_RANGES = {"T_evap": r"evaporating|verdampfung", "T_cond": r"condensing|verflüssigung"}
_REFRIGERANT = re.compile(r"(?<![a-z\d])R-?(\d{2,4}[a-z]{0,2})(?![a-z\d])", re.I)
_VARIABLES = {
    "S": r"s|t_?(?:o|0|e|ev|evap|s)|sst",
    "D": r"d|t_?(?:c|cond|d)|sdt|sct",
    "n": r"n|f|speed|rpm|rps",
}

Exponents = tuple[int, ...]
"""Those of S, D and n in one term of a polynomial."""


class Reading(NamedTuple):
    """A number, its unit if the file gives one, and its line in quotes."""

    number: float
    unit: str | None
    line: str


@dataclass
class Statements:
    """What the lines of text in a file say."""

    refrigerants: list[str]
    """The numbers of those named. One only in an operating limit counts if there is no other."""
    limits: list[str] = field(default_factory=list)
    """In quotes, the lines that name a superheat or a return gas only as a limit."""
    ratings: dict[str, list[Reading]] = field(default_factory=dict)
    """By the keyword of `read_compressor`."""
    units: list[tuple[str, str]] = field(default_factory=list)
    """Keys of file_units, each with a unit."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The lowest and highest T_evap and T_cond at which the polynomials hold, in K."""
    speed: Reading | None = None
    """In 1/s."""
    mean_temperatures: bool = False
    """Whether its temperatures lie midway between the bubble and dew points."""
    terms: list[Exponents] | None = None
    """Those of its formula, in the order of their coefficients."""
    unread_formula: bool = False


def read_statements(lines: Sequence[str], file_name: str = "") -> Statements:
    """What these lines say. An operating limit is no rating.

    >>> read_statements(["Suct. gas superheat 10,00 K", "Minimum superheat 5 K"]).ratings
    {'rated_superheat': [Reading(number=10.0, unit='K', line="'Suct. gas superheat 10,00 K'")]}
    """
    rated_parts = list(without_limits(lines))
    named = _REFRIGERANT.findall(" ".join([file_name, *lines]))
    rated_for = _REFRIGERANT.findall(" ".join([file_name.lower(), *rated_parts]))
    found = Statements([number for number in named if number.lower() in rated_for] or named)
    for line, rated in zip(lines, rated_parts, strict=True):
        whole = " ".join(as_typed(line).split())
        _note_ratings(found, rated, quoted(line))
        if rated != whole and re.search(_SUCTION_STATE, whole):
            found.limits.append(quoted(line))
        found.units += _units(rated)
        _note_range(found, whole)
        _note_formula(found, whole)
        if re.search(r"(reference temp|bezugstemp)\w*\W+(mean|mid|mittel)", whole):
            found.mean_temperatures = True
    return found


def _note_ratings(found: Statements, text: str, line: str) -> None:
    """The rated state and the speed in `text`, which is a part of this line."""
    for name, words in _RATINGS.items():
        for number, unit in _readings(text, words):
            found.ratings.setdefault(name, []).append(Reading(number, unit, line))
    speed = re.search(
        r"\b(?:speed|drehzahl|frequency compressor|compressor frequency|verdichterfrequenz)"
        rf"[\s:=]+({_NUMBER}) ?(hz|rpm|rps|1/s|1/min)\b",
        text,
    )
    if speed:
        found.speed = Reading(parse(f"{_number(speed[1])} {speed[2]}", "speed", "Hz"), "Hz", line)


def _readings(line: str, words: str) -> Iterator[tuple[float, str | None]]:
    """As in "superheat: 10 K", "superheat [K] 10" or "10 K superheat"."""
    label = rf"(?:{words})(?: ?[(\[](?:(?P<outer>{_DEGREES})|[a-z. ]+)[)\]])?"
    after = re.compile(
        rf"{label}(?: of)?[\s:=]+(?P<number>{_NUMBER})(?! ?%) ?(?P<unit>{_DEGREES})?"
    )
    before = re.compile(
        rf"(?P<number>{_NUMBER}) ?(?P<unit>{_DEGREES}) (?:of |suction )?(?:{words})"
    )
    # In "10 K superheat 5 K subcooling" and its reverse, the first of all ratings shows the order.
    first = re.search("|".join(_RATINGS.values()), line)
    numbers_lead = first and re.search(rf"\d ?{_DEGREES} (?:of |suction )?$", line[: first.start()])
    for part in re.split(r"[;,] ", line):
        matches = [*before.finditer(part)] if numbers_lead else []
        for match in matches or [*after.finditer(part)] or before.finditer(part):
            unit = match["unit"] or match.groupdict().get("outer")
            yield _number(match["number"]), unit and find_unit("temperature difference", unit)


def _units(line: str) -> Iterator[tuple[str, str]]:
    """As in "Temperatures in °F, power in W"."""
    for key, (quantity, words) in _UNIT_NAMES.items():
        for match in re.finditer(rf"\b(?:{words})(?: are| is)?(?: in|:) \[?([^\s,;\]]+)", line):
            unit = find_unit(quantity, match[1].rstrip(".)"))
            if unit:
                yield key, unit


def _note_range(found: Statements, line: str) -> None:
    """As in "Evaporating SST: -20°C ... 10°C"."""
    for name, words in _RANGES.items():
        span = rf"({_NUMBER}) ?(?:°[cf])? ?(?:\.\.\.?|to|bis) ?([-+]?[\d.,]*\d) ?(°[cf])"
        match = re.match(rf"\W*(?:{words})[^\d+-]*{span}", line)
        if match and re.fullmatch(_NUMBER, match[2]):
            low, high = (parse(_number(match[i]), "temperature", match[3]) for i in (1, 2))
            found.ranges[name] = low, high
            found.units.append(("temperature", str(find_unit("temperature", match[3]))))


def _note_formula(found: Statements, line: str) -> None:
    """As in "y = c1 + c2*to + c3*tc + c4*to^2 + ..."."""
    terms = [term.strip() for term in line.rpartition("=")[2].split("+")]
    matches = [re.fullmatch(r"[abckp](\d\d?)(?!\d)(.*)", term) for term in terms]
    numbered = {int(match[1]): match[2] for match in matches if match}
    if len(terms) < 10 or len(numbered) < len(terms):
        return
    if any(re.search(r"\bp(_?hp|_?[cd2])?\b", factors) for factors in numbered.values()):
        raise OilReturnError(
            "Its polynomials take a pressure, as those of transcritical compressors do. Only "
            "polynomials in the evaporating and condensing dew points are supported."
        )
    exponents = [_exponents(numbered[number]) for number in sorted(numbered)]
    if None in exponents:
        found.unread_formula = True
    else:
        found.terms = [each for each in exponents if each is not None]


def _exponents(factors: str) -> Exponents | None:
    """None if a factor is not understood."""
    powers = dict.fromkeys(_VARIABLES, 0)
    factors = re.sub(r" ?(?:\*\*|\^) ?", "^", factors)
    for factor in re.findall(r"[^\s*·\N{MULTIPLICATION SIGN}()]+", factors):
        symbol, _, power = factor.partition("^")
        name = next(
            (name for name, words in _VARIABLES.items() if re.fullmatch(words, symbol)), None
        )
        if name is None or power not in ("", "1", "2", "3"):
            return None
        powers[name] += int(power or 1)
    return tuple(powers.values())


def _number(text: str) -> float:
    return float(text.replace(",", "."))
