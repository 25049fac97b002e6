"""The ways in which people and loggers write a date, a time of day and a time zone.

stamp = [weekday] [date] [clock] [zone] [dash, and the end of an interval]
"""

import datetime
import functools
import re
import zoneinfo
from typing import Any, NamedTuple

from ...errors import OilReturnError

_LONGEST_STAMP = 120
_MONTHS = (
    *("jan(uary?)?|jän(ner)?", "feb(ruary?)?", "mar(ch)?|m(ä|ae)rz?|mrz", "apr(il)?", "ma[yi]"),
    *("jun[ei]?", "jul[yi]?", "aug(ust)?", "sep(t|tember)?", "o[ck]t(ober)?", "nov(ember)?"),
    "de[cz](ember)?",
)
_HOURS_EAST: dict[str, float] = {
    **dict.fromkeys(("z", "utc", "gmt", "ut", "wet"), 0),
    **dict.fromkeys(("cet", "mez", "bst", "west"), 1),
    **dict.fromkeys(("cest", "mesz", "eet"), 2),
    **{"eest": 3, "edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8},
    **{"akdt": -8, "akst": -9, "hst": -10, "sast": 2, "msk": 3, "hkt": 8, "sgt": 8, "awst": 8},
    **{"jst": 9, "kst": 9, "acst": 9.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
ZONE = (
    r"(?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d|\.\d+)?|cet/cest|mez/mesz"
    rf"|{'|'.join(sorted(_HOURS_EAST, key=len, reverse=True))}"
)
"""A zone that has a name, in lower case."""
REGION = r"(?:africa|america|asia|atlantic|australia|etc|europe|pacific|us)/[\w/+-]+"

_MONTH = rf"(?:{'|'.join(_MONTHS)})\.?"
_WEEKDAY = r"(?:(?:mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so)[a-z]*\.?,? )?"
_DATES = [
    re.compile(rf"{_WEEKDAY}{form}(?P<rest>(?![\d:]).*|(?<=\d{{8}}).*|:\d{{4}}.*)")
    for form in (
        r"(?P<y>\d{4})(?P<mark>[-/.])(?P<m>\d\d?)(?P=mark)(?P<d>\d\d?)\.?",
        r"(?P<y>\d{4})-(?P<m>\d\d)$",
        rf"(?P<m>{_MONTH})[- ](?P<y>\d{{4}})$",
        r"(?P<y>(?:1[89]|2[01])\d\d)(?P<m>0\d|1[0-2])(?P<d>[0-3]\d)",
        r"(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<y>\d{4})",
        r"(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<y>\d\d)",
        rf"(?P<y>\d{{4}})[- ](?P<m>{_MONTH})[- ](?P<d>\d\d?)",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<m>{_MONTH})[-/, ]*(?P<y>\d{{4}}|\d\d)",
        rf"(?P<m>{_MONTH})[-/ ](?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{{4}}|\d\d)",
        rf"(?P<d>\d\d?)\.?[- ]?(?P<m>{_MONTH})(?= \d\d?:\d\d|$)",
        rf"(?P<m>{_MONTH}) (?P<d>\d\d?)(?= \d\d?:\d\d|$)",
        r"(?P<a>\d\d?)(?P<mark>/|\.(?=\d\d?\.))(?P<b>\d\d?)\.?(?= \d|$)",
    )
]
_DASHES = re.compile(r"[\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}]")
_CTIME = re.compile(rf"(?P<day>{_WEEKDAY}{_MONTH} \d\d?)(?P<clock> \d\d?:.*)(?P<year> \d{{4}})")
_CLOCK_FIRST = re.compile(r"(?P<clock>\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (?P<day>[^:]*\d{4}[^:]*)")
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?:(?P<mark>[:.h]|-(?=\d\d-\d\d\b)|)(?P<m>[0-5]\d|(?<=:)\d)"
    r"(?:(?P=mark)(?P<s>(?:[0-5]\d|(?<=:)\d)(?:[.,]\d+)?))?)?(?!\d)"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?| ?(?:uhr|h)\b)?"
)
_SUFFIX = re.compile(
    rf" ?\(?(?P<zone>{ZONE}|{REGION}|[-+]\d(?:\d(?::?\d\d)?|:\d\d)?)\)?"
    r"(?P<name> ?\[[\w/]+\]| \([^\d()]+\)|(?<=\d) [a-z]{3,4})?"
)
_UNTIL = re.compile(r" ?(?:-|/|to|bis) ?(?P<end>\w.*?)(?: \(?(?P<zone>[a-z][a-z/]+|utc.*?)\)?)?")


class Stamp(NamedTuple):
    """One cell, taken apart. What it does not give is None."""

    date: tuple[int | None, int, int] | None = None
    """Year, month and day; if there is a `mark`, the year and the two others as they stand."""
    mark: str = ""
    """What separates a day and a month whose order is open."""
    seconds: float | None = None
    """Since midnight."""
    zone: str | None = None
    end: float | None = None
    """What the zone means if it is an interval's end, as in 01:00-02:00."""
    end_zone: str | None = None
    """The zone in that case, as in 01:00-02:00 CET."""
    is_interval: bool = False
    """Whether it has an end that cannot be a zone."""


def read_stamp(cell: Any) -> Stamp | None:
    """The parts of a date, a time of day or both; None for anything else.

    >>> stamp = read_stamp("13 Jan 25, 1:30 PM GMT+1")
    >>> stamp.date, stamp.seconds, stamp.zone
    ((25, 1, 13), 48600.0, 'gmt+1')
    """
    if isinstance(cell, datetime.timedelta):
        return Stamp(seconds=round(cell.total_seconds()))
    is_excels = isinstance(cell, datetime.datetime) and cell.tzinfo is None
    if is_excels and cell.year < 1901:  # its 24:00
        return Stamp(seconds=round((cell - datetime.datetime(1899, 12, 31)).total_seconds()))
    if is_excels and cell.microsecond >= 990_000:  # rounded by Excel
        cell += datetime.timedelta(microseconds=10**6 - cell.microsecond)
    text = _DASHES.sub("-", " ".join(str(cell).lower().split()))
    if len(text) > _LONGEST_STAMP:
        return None
    text = _date_first(text)
    for form in _DATES:
        match = form.fullmatch(text)
        if match:
            return _dated(match)
    return _clock(text)


def _date_first(text: str) -> str:
    """The same stamp, with the whole date before the clock."""
    match = _CTIME.fullmatch(text)
    if match:
        return match["day"] + match["year"] + match["clock"]
    match = _CLOCK_FIRST.fullmatch(text)
    if match and not _SUFFIX.fullmatch(match["day"]):
        return f"{match['day']} {match['clock']}"
    return text


def _dated(match: re.Match[str]) -> Stamp | None:
    parts = match.groupdict()
    year = int(parts["y"]) if "y" in parts else None
    if "a" in parts:
        date, mark = (year, int(parts["a"]), int(parts["b"])), parts["mark"]
    else:
        date, mark = (year, month_number(parts["m"]) or 0, int(parts.get("d", 1))), ""
    rest = re.sub(r"^(?:,? (?:at |um |- |/ )?|[t_:,-] ?)", "", parts["rest"])
    clock = _clock(rest) if rest else Stamp()
    return clock and clock._replace(date=date, mark=mark)


@functools.lru_cache(maxsize=64)
def month_number(text: str) -> int | None:
    """The number of a month that is given by its number, or its English or German name."""
    names = (i for i, name in enumerate(_MONTHS, 1) if re.fullmatch(rf"(?i)({name})\.?", text))
    return int(text) if text.isdecimal() and len(text) < 5 else next(names, None)


@functools.lru_cache(maxsize=64)
def time_zone(text: str) -> datetime.tzinfo:
    """A zone from a text such as "UTC+1", which is east of Greenwich, "MEZ" or "Europe/Berlin"."""
    bare = text.lower().replace(" ", "")
    offset = re.fullmatch(r"(?:utc|gmt)?([-+])(\d\d?(?:\.\d+)?)(?::?([0-5]\d))?", bare)
    if offset and float(offset[2]) <= 14:
        span = datetime.timedelta(hours=float(offset[2]), minutes=int(offset[3] or 0))
        return datetime.timezone(-span if offset[1] == "-" else span)
    if bare in _HOURS_EAST:
        return datetime.timezone(datetime.timedelta(hours=_HOURS_EAST[bare]))
    wanted = "europe/berlin" if bare in ("cet/cest", "mez/mesz") else bare
    for name in zoneinfo.available_timezones():
        if name.lower() == wanted:
            return zoneinfo.ZoneInfo(name)
    raise OilReturnError(f"{text!r} is no time zone: write one such as UTC+1 or Europe/Berlin.")


@functools.lru_cache(maxsize=4096)
def _clock(text: str) -> Stamp | None:
    match = _CLOCK.match(text)
    if not match or (match["half"] and int(match["h"]) > 12):
        return None
    hour, rest = int(match["h"]), text[match.end() :]
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    seconds = 3600 * hour + 60 * int(match["m"] or 0) + float((match["s"] or "0").replace(",", "."))
    if not rest:
        return Stamp(seconds=seconds)
    ending = _zone_suffix(rest) or _interval_suffix(rest)
    return ending and ending._replace(seconds=seconds)


def _zone_suffix(text: str) -> Stamp | None:
    """A zone after the clock. One such as -02:00 may as well end an interval."""
    suffix = _SUFFIX.fullmatch(text)
    if not suffix:
        return None
    end = _clock(suffix["zone"][1:]) if suffix["zone"].startswith("-") else None
    if end is None:
        return Stamp(zone=suffix["zone"])
    name = re.fullmatch(rf"\W*({ZONE}|{REGION})\W*", suffix["name"] or "")
    return Stamp(zone=suffix["zone"], end=end.seconds, end_zone=name[1] if name else None)


def _interval_suffix(text: str) -> Stamp | None:
    """The end of an interval after the clock, of which only a zone is kept."""
    first = _SUFFIX.match(text)
    attempts = [(first["zone"], text[first.end() :])] if first else []
    for zone, tail in [*attempts, (None, text)]:
        until = _UNTIL.fullmatch(tail)
        last = read_stamp(until["end"]) if until else None
        if until and last:
            zone_of_end = last.zone if last.end is None else None
            return Stamp(zone=zone or until["zone"] or zone_of_end, is_interval=True)
    return None
