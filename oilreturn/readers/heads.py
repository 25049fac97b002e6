"""Reads a column header whole: the quantity that it names, its unit, and any power of ten.

    header = [factor] {name | word} [factor] [unit]

The parts may stand in any order and in any brackets. A header with anything else is not understood,
unless that is a remark in brackets which cannot change what the numbers mean.
"""

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ..files import units

_FILLERS = r"in|of|the|der|des|im|value|wert|measured|meas|gemessen|[-|]"
LONGEST_HEADER = 200
TEMPERATURES = r"temperatur(es?|en)?|temps?"
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_QUALIFIERS = "|".join(
    (
        # another scale
        r"per|pro|je|each|x|times|mal|divided|multiplied|scaled?|factor|faktor|normali[sz]ed|norm"
        r"|normiert|specific|spez\w*|reduced|ratio|log\d*|ln|lg|inverse|reciprocal|squared?|half"
        r"|double|(ten|hundred|thousand|million)(th)?s?|zehntel|hundertstel|tausend\w*|kilo\w*"
        r"|mega\w*|milli\w*|micro\w*|centi\w*|deci|permill?e?|promille|pp[mb]w?|phr|pu|raw|counts?"
        r"|negative|negated|inverted|minus|plus|offset|above|below|over|excess|relative|rel|basis"
        r"|free|vol|volume|volumetric|volumen\w*|[kmg]?w[hp]|[kmg]?j|k?btu|kcal|k?va|hp|psig|barg",
        # another statistic
        r"u|uncertainty|unsicherheit|error|err|fehler|deviation|dev|abweichung|std|stdev|sd|sigma"
        r"|variance|tolerance|accuracy|residual|delta|δ|diff|difference|differenz|change|rise|drop"
        r"|loss(es)?|min|minimum|max|maximum|limit|rated|installed|range|cumulative|cumulated"
        r"|accumulated|kumuliert|sum|summe|integral|integrated|counter|energy|flag|quality|status",
        # another place or substance
        r"room|indoors?|inside|raum|innen|ambient|atmospheric|barometric|wall|return|rücklauf|dew"
        r"|taupunkt|wet|apparent|vapou?r|gas|dampf|neat|pure|dry|water|air|critical|reference|ref"
        r"|module|cell|tank|storage|backup|heater|aux|auxiliary|fuel|input|consumption|discharge",
    )
)
"""Words that make a column something else, so that a bracket with one of them is no remark."""
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_FACTOR = re.compile(
    r"(?P<before>(?:(?<!\w)x|[*/])[ |]*)?(?(before)|(?<![\w.^/-]))"
    r"(?P<number>10 ?\^ ?\|? ?[-+]?\d{1,2}|10-\d|(?:1|1\.0|10)e[-+]?\d{1,2}|1/10+|10+|0\.0*1)"
    r"(?![\d.^])(?P<after> ?\*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class ColumnKind:
    """A kind of column. The regular expressions match whole words in lower case."""

    quantity: str | None
    """What its unit measures; None if it has no unit."""
    names: str | tuple[str, ...]
    """The words that name it. Of several expressions, the first is preferred."""
    words: str = ""
    """Further words that may stand in its header."""
    refused: Mapping[str, str] = field(default_factory=dict)
    """Words that make it another quantity, and what to say about each."""
    example: str = ""
    plausible: tuple[float, float] = (-math.inf, math.inf)
    """In SI. It settles which way a factor such as "x 100" was meant."""
    lesser: str = ""
    """Words that may stand in its header too, but a header without them is preferred."""
    general: str = ""
    """What a comment may call all columns like it, as in "Temperatures in °F"."""
    optional: bool = False
    """Whether a file can be of use without it."""


@dataclass(frozen=True)
class Head:
    """A column header, taken apart."""

    name: str
    """Its key in the vocabulary."""
    kind: ColumnKind
    rank: int
    """Which of the kind's names it has; -1 if it has none, or if the user chose its column."""
    unit: str | None
    factor: float
    """What the numbers are multiplied by, to be in `unit`."""
    reversible: bool
    """Whether people also write this form for the factor's inverse."""
    words: str
    """All but the unit and the factor, in lower case."""
    problem: str | None
    """Why it is not understood whole."""
    remark: str = ""
    """What stands in brackets and was passed over."""

    @property
    def is_lesser(self) -> bool:
        """Whether it needs any of its kind's `lesser` words to be understood."""
        return bool(_unknown(self.words, replace(self.kind, lesser="")))

    def demerits(self) -> tuple[bool, bool, int, bool]:
        """The plainest header has no remark, a unit, the preferred name and no lesser words."""
        return bool(self.remark), not self.unit, self.rank, self.is_lesser


def read_head(text: str, vocabulary: Mapping[str, ColumnKind]) -> Head | None:
    """The header as the kind that it fits best, or None if it names none.

    >>> head = read_head("η / 10⁻³ Pa·s", {"viscosity": ColumnKind("viscosity", "η|eta")})
    >>> head.name, head.factor, head.unit, head.problem
    ('viscosity', 0.001, 'Pa s', None)
    """
    if len(text) >= LONGEST_HEADER:
        return None
    words = _FACTOR.sub(r" \g<0> ", normalize(text).lower())
    mentioned = (name for name, kind in vocabulary.items() if _anywhere(_names(kind)).search(words))
    heads = (read_as(text, name, vocabulary[name]) for name in mentioned)
    named = (head for head in heads if head.rank >= 0)
    return min(named, key=lambda head: (bool(head.problem), not head.unit), default=None)


def understood(text: str, vocabulary: Mapping[str, ColumnKind]) -> Head | None:
    """A header that has nothing unknown but a remark in brackets, or None.

    The unit must stand outside the remark, which could otherwise be a unit that is not known.

    >>> vocabulary = {"viscosity": ColumnKind("viscosity", "η")}
    >>> understood("η (falling ball) [cP]", vocabulary).remark
    'falling ball'
    """
    whole = read_head(text, vocabulary)
    if whole is None or not whole.problem:
        return whole
    kind = whole.kind

    def is_not_understood(content: str) -> bool:
        return bool(read_as(f"[{content}]", whole.name, kind).problem)

    rest, remark = without_remarks(text, is_not_understood, kind.quantity or "fraction")
    head = read_as(rest, whole.name, kind)
    words = " ".join(normalize(remark).lower().replace("|", " ").split())
    is_refused = any(_pattern(pattern).search(words) for pattern in kind.refused)
    if head.problem or head.rank < 0 or is_refused or (kind.quantity and not head.unit):
        return None
    return replace(head, words=f"{head.words} {words}", remark=remark)


def without_remarks(text: str, is_unknown: Callable[[str], bool], quantity: str) -> tuple[str, str]:
    """A header without its remarks, and those.

    A remark is a bracket of unknown content that holds no factor, no qualifier, and no unit of
    this quantity or of a fraction.
    """
    remarks = []
    for bracket in _BRACKETS.finditer(text):
        content = bracket[0][1:-1]
        if is_unknown(content) and _is_remark(content, quantity):
            remarks.append(content)
            text = text.replace(bracket[0], " ")
    return text, ", ".join(remarks)


def _is_remark(content: str, quantity: str) -> bool:
    """A number may only count something, as in "run 2", or be a year or a serial number."""
    text = re.sub(r"\bs/n +\w+", "serial", normalize(content).lower().replace("|", " "))
    if not re.fullmatch(r"[^\W\d][\w .&-]*|(19|20)\d\d", text) or _FACTOR.search(text):
        return False
    has_unit = any(
        units.find_unit(each, word) for word in text.split() for each in (quantity, "fraction")
    )
    return not has_unit and not _pattern(_QUALIFIERS, r"x\d+").search(text)


def read_as(text: str, name: str, kind: ColumnKind) -> Head:
    """The header, if it is to be of this kind."""
    if len(text) >= LONGEST_HEADER:
        return Head(name, kind, -1, None, 1.0, False, "", "the header is too long")
    text, factor, reversible = _take_factor(normalize(text), kind)
    rest, unit = _take_unit(text, kind)
    shorter, second_unit = _take_unit(rest, kind)  # in the header and in the row below
    if unit and second_unit == unit and _pattern(*_names(kind)).search(shorter.lower()):
        rest = shorter
    words = " ".join(rest.lower().replace("|", " ").split())
    rank = next((i for i, names in enumerate(_names(kind)) if _pattern(names).search(words)), -1)
    return Head(name, kind, rank, unit, factor, reversible, words, _problem(words, unit, kind))


def _problem(words: str, unit: str | None, kind: ColumnKind) -> str | None:
    for pattern, reason in kind.refused.items():
        if _pattern(pattern).search(words):
            return reason
    unknown = _unknown(words, kind)
    if not unknown:
        return None
    hint = "" if unit or not kind.quantity else f" (units are {units.choices(kind.quantity)})"
    return f"{unknown!r} is not understood{hint}"


@functools.lru_cache(maxsize=1024)
def normalize(text: str) -> str:
    """One spelling of signs, with words apart and a bar for every bracket.

    >>> normalize("Dry-bulb_T°C"), normalize("p·10⁻⁵ (bara)")
    ('Dry bulb T °C', 'p * 10^-5 | bar a |')
    """
    text = _SUPERSCRIPT.sub(lambda run: f"^{run[0]}", text.replace("Â", ""))
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
    for old, new in (
        (r"[\N{MINUS SIGN}\N{EN DASH}]", "-"),
        (r"\*\*", "^"),
        (r"[*\N{MULTIPLICATION SIGN}·⋅∙]", " * "),
        (r"(?<=\b0),(?=\d)", "."),
        (r"[\[\](){}<>,;:=]", " | "),
        (r"[_#\"']|(?<=[^\W\d])[-.]+(?!\d)|(?=°)", " "),
        (r"(?<=[a-z]{2})(?=[A-Z])", " "),
        (r"(?i)(?<=\w)(?=(temp|temperature?|leistung|anteil|bruch|gehalt|konzentration)\b)", " "),
        (r"(?i)\b(?:degrees?|deg|grad)\b|°(?= ?(?:celsius|fahrenheit|kelvin))", "°"),
        (r"(?i)° ?(?=celsius|fahrenheit|k\b|kelvin)", ""),
        (r"(?i)\b(m?bar|psi|[hkm]pa)(abs|[agü])\b", r"\1 \2"),
        (r"\b([kM]?W)(th|el)\b", r"\1 \2"),
        (r"%|(?<=[^\W\d])[+&](?=[^\W\d])", r" \g<0> "),
    ):
        text = re.sub(old, new, text)
    return " ".join(text.split())


def _take_factor(text: str, kind: ColumnKind) -> tuple[str, float, bool]:
    """The text without its power of ten, what that makes of the numbers, and if that is in doubt.

    Before a unit, the power scales the unit. Before the name, it scales the quantity.
    """
    for match in _FACTOR.finditer(text):
        left, right = text[: match.start()], text[match.end() :]
        number = re.sub(r"[ |]", "", match["number"].lower())
        operator = (match["before"] or " ")[0]
        comes_first = not left.strip(" |")
        if _is_no_factor(number, comes_first, right):
            continue
        value = _power_of_ten(number)
        if comes_first and operator == " " and _pattern(*_names(kind)).search(right.lower()):
            return right.removeprefix(" x ") if kind.quantity else right, 1 / value, False
        is_bare_number = number.isdigit() and operator == " "
        if operator in " /" and _precedes_unit(match, right, kind):
            if not is_bare_number or left.rstrip().endswith(("|", " in")):
                return f"{left} | {right}", value, False
        elif not is_bare_number:
            return f"{left} {right}", value, True
    return text, 1.0, False


def _is_no_factor(number: str, comes_first: bool, right: str) -> bool:
    """10e3 is meant as 10^3 or as 10^4, and 1000/T is no T."""
    return number.startswith("10e") or (comes_first and right.lstrip().startswith("/"))


def _power_of_ten(number: str) -> float:
    value = float(re.sub(r"^10(\^|(?=-))", "1e", number.removeprefix("1/")))
    return 1 / value if number.startswith("1/") else value


def _precedes_unit(factor: re.Match[str], right: str, kind: ColumnKind) -> bool:
    """Whether a unit follows the factor within the same brackets."""
    if right.lstrip().startswith("|") and "|" not in factor["number"]:
        return False
    _, unit = _take_unit(right.strip(" |").partition("|")[0], kind)
    return unit is not None


def _take_unit(text: str, kind: ColumnKind) -> tuple[str, str | None]:
    """The text without its unit, and the unit. Part of a unit, as W in W/m2, is none."""
    if kind.quantity is None:
        return text, None
    tokens = re.findall(r"[/|]|[^\s/|]+", text)
    spans = [  # the longest first, and of those the last
        (end - length, end)
        for length in range(7, 0, -1)
        for end in range(len(tokens), length - 1, -1)
    ]
    for i, j in spans:
        unit = None if "|" in tokens[i:j] else _unit(kind.quantity, tokens[i:j])
        if unit is None:
            continue
        before, after = " ".join(tokens[:i]), " ".join(tokens[j:])
        _, bracket, left = before.rpartition("|")
        beside = f"{left if bracket else ''} {after.partition('|')[0]}".replace("/", " per ")
        if not _unknown(beside.lower(), kind) and not re.search(r"\b10+$|\d\.\d+$", before):
            return f"{re.sub(r'/[ |]*$', '', before)} {after}", unit
    return text, None


def _unit(quantity: str, tokens: list[str]) -> str | None:
    if "*" in (tokens[0], tokens[-1]):
        return None
    text = " ".join(tokens).replace(" / ", "/")
    per = re.sub(r"[ *]+([^\W\d]+)\^?-(?:1|(\d))$", r"/\1\2", text)  # kg m-3, mm2 s-1
    return units.find_unit(quantity, text) or units.find_unit(quantity, per)


def _unknown(words: str, kind: ColumnKind) -> str:
    """The words that are neither a name of the kind nor harmless beside one."""
    parts = (*_names(kind), kind.words, kind.lesser, _FILLERS)
    rests = (_pattern(*order).sub(" ", words) for order in (parts, parts[::-1]))  # "heat pump"
    return min((" ".join(rest.split()).strip("/ ") for rest in rests), key=len)


def _names(kind: ColumnKind) -> tuple[str, ...]:
    return (kind.names,) if isinstance(kind.names, str) else kind.names


@functools.cache
def _anywhere(names: tuple[str, ...]) -> re.Pattern[str]:
    """The names without their anchors, which hold only once the unit is gone."""
    return _pattern(*(re.sub(r"(?<![\[\\])[$^]", "", name) for name in names))


@functools.cache
def _pattern(*expressions: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w°])(?:{'|'.join(filter(None, expressions))})(?!\w)")
