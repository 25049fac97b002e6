"""Reads the header of a column of times whole: its part of the time, zone, unit and date order."""

import functools
import re
from dataclasses import dataclass, replace

from ..heads import LONGEST_HEADER, normalize, without_remarks
from .stamps import REGION, ZONE

PARTS = {
    "time": r"time ?stamp|date ?time|time|date|ts|zeit(stempel|punkt|raum|intervall)?|uhrzeit"
    r"|(mess)?datum|unix ?(time)?|epoch|posix|last (changed|updated)|interval|period|mtu|dt"
    r"|ortszeit|lokalzeit|(created|recorded) at",
    "year": r"year|yr|yyyy|yy|jahr|jjjj",
    "day of year": r"doy|day year|tag jahres",
    "month": r"month|mo|mon|mm|monat",
    "day": r"day( month)?|dy|dd|tag|tt",
    "hour": r"hours?( day| year)?|hr|hh|hoy|stunden?( jahres)?|std",
    "minute": r"minutes?|min|mi|mn|minuten",
    "second": r"seconds?|sec|ss|sekunden?",
}
_SECONDS = {
    "ms|milliseconds?|millis": 1e-3,
    "s|sec|seconds?|sekunden": 1,
    "min|minutes?|minuten": 60,
    "h|hrs?|hours?|std|stunden": 3600,
    "d|days?|tage": 86400,
}
BEGINS = r"start(ing)?|begin(ning|n)?|from|von|ab|anfang"
UNIX = r"unix|unixtime|epoch|posix"
_END = r"end(ing|e)?|to|until|bis"
LOCAL = r"local|lokal|ortszeit|lokalzeit|lst|standard|cet cest|cst|ist"
"""A local time, which may jump in summer. The last two vary by land."""
_HARMLESS = (
    r"elapsed|since|iso ?(8601)?|string|format|excel|serial|mess|measurement|log|sample|record"
    r"|logger|logged|device|server|clock|reading|observation|obs|valid|hourly|step|index"
    r"|simulation|sim|system|and|und|uhr|[-&+]"
)
_FORMAT = r"(?:yy|jj|mm|dd|tt|hh|mi|ss|[-./: t]|\b[dmyh]\b)+"
_RANGE = r"( h| \d ?-? ?\d+)?"  # as in "hour (1-24)"
_ZONE = re.compile(rf"(?i)(?<![a-z])(?!cet_cest|(?<=cet_))({REGION}|{ZONE}|[-+]\d\d:\d\d)(?![a-z])")
_MEANINGFUL = rf"{_END}|middle|mid|centre|center|mitte|weeks?|months?|years?|julian|duration|dauer"
"""Words that change what a time means, so that a bracket with one of them is no remark."""


@dataclass(frozen=True)
class TimeHead:
    """The header of a column of times, taken apart."""

    part: str | None
    zone: str | None
    unit: float | None
    """In seconds."""
    order: str | None
    """That of day, month and year, as in "dmy"."""
    words: str
    whole: bool
    year_digits: int | None = None
    """Those of the year, if the header has a format."""
    remark: str = ""
    """What stands in brackets and was passed over."""

    @property
    def is_end(self) -> bool:
        """Whether each time ends its row's step."""
        return self.says(_END) and not self.says(BEGINS)

    def says(self, pattern: str) -> bool:
        """Whether one of these words is in the header."""
        return bool(re.search(rf"\b(?:{pattern})\b", self.words))


@functools.lru_cache(maxsize=1024)
def read_time_head(text: str) -> TimeHead:
    """The parts of a header, and whether they make up all of it.

    >>> head = read_time_head("Datum von (TT.MM.JJJJ, UTC+1)")
    >>> head.part, head.zone, head.order, head.whole
    ('time', 'utc+1', 'dmy', True)
    """
    if len(text) >= LONGEST_HEADER:
        return TimeHead(None, None, None, None, "", whole=False)
    text = text.replace("\N{MINUS SIGN}", "-")
    match = _ZONE.search(text)
    zone = match[0].lower() if match else None
    text, order, year_digits = _take_format(text.replace(match[0], " ") if match else text)
    words = re.sub(r"\b(of|the|des|im|in)\b|[|/]", " ", normalize(text).lower())
    words = " ".join(words.split())
    rest, is_time = _without(PARTS["time"], words)
    unit = None
    if is_time or re.match(r"t\b|elapsed", words):
        rest, unit = _take_unit(rest)
    rest, _ = _without(f"{BEGINS}|{_END}|{LOCAL}|{_HARMLESS}", rest)
    rest = " ".join(rest.split())
    _, is_bound = _without(f"{BEGINS}|{_END}", words)
    if is_time or unit or (not rest and (zone or is_bound)):  # "UTC" or "from" alone is a time
        return TimeHead("time", zone, unit, order, words, not rest, year_digits)
    parts = (name for name, names in PARTS.items() if re.fullmatch(rf"({names}){_RANGE}", rest))
    part = next(parts, None)
    return TimeHead(part, zone, unit, order, words, part is not None, year_digits)


def read_with_remark(text: str) -> TimeHead:
    """As `read_time_head`, but a header is whole too if all else is a remark in brackets.

    >>> read_with_remark("time (Berlin)").remark
    'Berlin'
    """
    as_written = read_time_head(text)
    if len(text) >= LONGEST_HEADER or as_written.whole:
        return as_written
    rest, remark = without_remarks(text, _is_not_understood, "time")
    head = read_time_head(rest)
    return replace(head, remark=remark) if head.whole else as_written


def _is_not_understood(bracket: str) -> bool:
    head = read_time_head(f"time [{bracket}]")
    return not (head.whole or head.zone or head.unit or head.order or head.says(_MEANINGFUL))


def _take_format(text: str) -> tuple[str, str | None, int | None]:
    """The text with "time" for a format such as DD.MM.YYYY, its order, and its year's digits."""
    order = year_digits = None
    for match in re.finditer(rf"(?i)(?<!\w){_FORMAT}(?!\w)", text):
        letters = match[0].lower().replace("tt", "d").replace("j", "y")
        kinds = "".join(dict.fromkeys(re.findall("[ymdh]", letters)))
        if len(kinds) > 1:
            text = text.replace(match[0], " time ")
            if "d" in kinds:
                order = kinds.replace("h", "")
                year_digits = letters.count("y") if "yy" in letters else None
    return text, order, year_digits


def _take_unit(words: str) -> tuple[str, float | None]:
    """The words without a unit of time and without the symbol t, and that unit in seconds."""
    unit = None
    for pattern, seconds in _SECONDS.items():
        words, found = _without(pattern, words)
        if found:
            unit = seconds
    words, _ = _without("t", words)
    return words, unit


def _without(pattern: str, words: str) -> tuple[str, bool]:
    """The words without these, and whether there were any."""
    rest, count = re.subn(rf"(?<!\w)(?:{pattern})(?!\w)", " ", words)
    return rest, count > 0
