"""What a file's comments say about its times: their zone, and their place in each step."""

import datetime
import functools
import re
import zoneinfo
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ...errors import OilReturnError
from ..sheet import Sheet, quoted
from .stamps import REGION, ZONE, time_zone
from .zones import runs_through_skipped_hour

START, MIDDLE, END = "start", "middle", "end"

_MENTION = r"\b(?:time[ _-]?zone|zeitzone|tz|(?:utc|gmt)[ _]offset)\b"
_TIMES = r"\b(?:times?|time ?stamps?|dates?|zeit(?:en|stempel|angaben|basis|bezug)?|uhrzeit(?:en)?)"
_TIMES_ARE = (
    rf"{_TIMES}(?: (?:are|is|sind|given|recorded|stated|expressed|local|standard|time|in))*"
)
_STATEMENT = re.compile(
    rf"(?:{_MENTION}(?: is)?|{_TIMES_ARE})[\s:=,;(\[\"']+(?P<name>{REGION}|{ZONE})(?![a-z\d])"
    rf"|{_MENTION}[\s:=,;(\[\"']+(?P<offset>[-+]\d\d?(?::?\d\d|\.\d+)?)(?![\w:])"
)
_SUMMER = r"dst|daylight|summer|sommer\w*|[ecmp]dt|[ce]est|mesz|bst"
_NO_SUMMER = re.compile(
    rf"\b(?:no|not|without|ignor\w+|ohne|keine?)\b[\w ]{{,20}}\b(?:{_SUMMER}|zeitumstellung)\b"
    rf"|\b(?:{_SUMMER})\b[\w ]{{,15}}\W+(?:no|not|off|false|disabled|nein)\b"
    r"|\b(?:all year|year-round|ganzjährig|universal|weltzeit)"
)
_WINDOWS_REGIONS = {
    "atlantic time (canada)": "America/Halifax",
    "eastern time (us": "America/New_York",
    "central time (us": "America/Chicago",
    "mountain time (us": "America/Denver",
    "pacific time (us": "America/Los_Angeles",
    "alaska": "America/Anchorage",
    "arizona": "America/Phoenix",
    "hawaii": "Pacific/Honolulu",
}
"""Windows names most zones by their cities, but not these."""

_STEP = r"(?:interval+s?|periods?|(?:time ?)?steps?|hours?|stunden?|zeit(?:raum|schritt)e?s?)"
_PLACES = {
    START: r"start(?:ing)?|begin(?:n|ning)?|anfang",
    MIDDLE: r"middle|mid-?point|cent(?:re|er)|mitte",
    END: r"end(?:e|ing)?",
}
_NOT_A_DATE = r"\b(?!\W*(?:on |at )?(?:\d|[a-z]{3,9}\.? \d))"


class _Zone(NamedTuple):
    """A zone in a comment, with what follows it in its line."""

    name: str
    rest: str
    line: str


def zone_in_comments(sheet: Sheet, clock: pd.Series, given: str | None) -> str | None:
    """The zone of a line such as "Time zone: UTC+1" or "All times in UTC", or None.

    `clock` has the times as they are written. The zone that the user has `given` prevails. A
    warning says if the file disagrees, or if its statement cannot be used whole.
    """
    stated = dict(_stated_zones(sheet))
    if given:
        _question_users_zone(sheet, stated, given)
        return None
    if len(stated) == 1:
        (zone,) = stated.values()
        return _with_summer_time(sheet, zone, clock)
    if stated or any(re.search(_MENTION, line.lower()) for line in sheet.remarks):
        sheet.warn("it mentions a time zone that cannot be told, so none is used: give time_zone.")
    return None


def _stated_zones(sheet: Sheet) -> Iterator[tuple[datetime.tzinfo, _Zone]]:
    for line in sheet.remarks:
        text = line.lower().replace("\N{MINUS SIGN}", "-")
        for match in _STATEMENT.finditer(text):
            name = match["name"] or match["offset"]
            try:
                yield time_zone(name), _Zone(name, text[match.end() :], line)
            except OilReturnError:
                continue


def _question_users_zone(sheet: Sheet, stated: dict[datetime.tzinfo, _Zone], given: str) -> None:
    """A region agrees with an offset if the comment names it, or its summer time."""
    users = time_zone(given)
    if not stated or users in stated:
        return
    for zone in stated.values():
        if (_regions(zone) or _may_have_summer_time(zone)) and _has_offset(users, zone):
            return
    text = "it states the time zone {stated}, but time_zone = {given!r} is used."
    sheet.warn(text, stated=next(iter(stated)), given=given)


def _with_summer_time(sheet: Sheet, zone: _Zone, clock: pd.Series) -> str:
    """The region of a name like "(UTC+01:00) Amsterdam, Berlin", or else the zone as stated.

    Such a name gives the offset in winter, but the clock follows the place. A clock that runs
    through the hour which that place skips has no summer time.
    """
    if not _may_have_summer_time(zone):
        return zone.name
    regions = _regions(zone)
    if regions and _is_windows_name(zone):
        return zone.name if runs_through_skipped_hour(clock, regions[0]) else regions[0]
    text = (
        "the times are taken in {zone} all year, but {line} may mean a clock with summer "
        "time. Give time_zone: a region such as {region}, or {zone} if the clock does not change."
    )
    example = regions[0] if regions else "Europe/Berlin"
    sheet.warn(text, zone=time_zone(zone.name), line=quoted(zone.line), region=example)
    return zone.name


def _is_windows_name(zone: _Zone) -> bool:
    return zone.name.startswith(("utc", "gmt")) and bool(re.match(r"\) [^\W\d]", zone.rest))


def _may_have_summer_time(zone: _Zone) -> bool:
    """Whether a fixed offset is followed by a place or by words that put it in doubt.

    Whether CET has summer time is told from the clock.
    """
    is_fixed = isinstance(time_zone(zone.name), datetime.timezone)
    if not is_fixed or zone.name in ("cet", "mez") or _NO_SUMMER.search(zone.line.lower()):
        return False
    if _is_windows_name(zone) or re.search(rf"\b(?:{_SUMMER})\b", zone.rest):
        return True
    return any(len(_offsets(time_zone(region))) > 1 for region in _regions(zone))


def _regions(zone: _Zone) -> list[str]:
    """Those that are named after the zone and have its offset, in the order of the line."""
    rest = zone.rest.replace("_", " ")
    places = {
        rest.index(place): region
        for place, region in _regions_by_place().items()
        if place in rest and re.search(rf"\b{re.escape(place)}(?!\w)", rest)
    }
    return [places[at] for at in sorted(places) if _has_offset(time_zone(places[at]), zone)]


@functools.cache
def _regions_by_place() -> dict[str, str]:
    regions = sorted(zoneinfo.available_timezones())
    cities = [name for name in regions if re.match(r"(?!Etc|US)\w+/", name)]
    cities = [name for name in cities if re.fullmatch(REGION, name.lower())]
    by_city = {name.rpartition("/")[2].replace("_", " ").lower(): name for name in cities}
    return by_city | {place: name for place, name in _WINDOWS_REGIONS.items() if name in regions}


def _has_offset(region: datetime.tzinfo, zone: _Zone) -> bool:
    return _offsets(time_zone(zone.name)) <= _offsets(region)


def _offsets(zone: datetime.tzinfo) -> set[datetime.timedelta | None]:
    """Those from UTC in January and in July of a recent year."""
    return {zone.utcoffset(datetime.datetime(2025, month, 15)) for month in (1, 7)}


def place_in_step(sheet: Sheet, in_columns: str | None) -> str:
    """Whether each time is the START, the MIDDLE or the END of its row's step.

    What is said `in_columns` prevails over a comment, with a warning if they differ.
    """
    said = {place: line for line in sheet.remarks for place in _places(line.lower())}
    if not said or in_columns in said:
        return in_columns or START
    if len(said) == 1 and not in_columns:
        return next(iter(said))
    place = in_columns or START
    text = (
        "each time is taken for its step's {place}, despite {line}. If that is wrong, put "
        "[start] or [end] after the time's header, there or with columns=."
    )
    other = next(line for name, line in said.items() if name != place)
    sheet.warn(text, place=place, line=quoted(other))
    return place


def _places(line: str) -> Iterator[str]:
    """As in "Timestamps mark the end of the interval", but not "Period ending 2025-01-31"."""
    line = re.sub(r"\b(?:not|nicht|rather than) [^,;.]*?(?=$|[,;.]|  | but | sondern )", "", line)
    for place, words in _PLACES.items():
        of_step = (
            rf"\b(?:{words})[ -](?:of|de[rs]|eine[rs]|jede[rs])[ -](?:[\w-]+ ){{,3}}\w*{_STEP}"
        )
        after_step = rf"{_STEP}[ _-]?(?:{words})"
        as_setting = rf"stamps?(?: convention| label| position)?[:= ]+(?:at )?(?:{words})\W*$"
        about_times = rf"(?:{_TIMES}|\blabel+ed|\bstamped)\b.{{,60}}?(?:{of_step}|{after_step})"
        if re.search(rf"(?:{about_times}|{as_setting}|\bhour[ -](?:{words})){_NOT_A_DATE}", line):
            yield place
    if re.search(rf"\b(?:over|of|for) the (?:preceding|previous) (?:[\w-]+ )?{_STEP}\b", line):
        yield END
