"""Reads the name of a tube whole: its size, and every word about its material or type.

Copper for refrigeration (ACR) is named by its outer diameter. Copper water tube (types K, L and M)
and steel pipe are named by a nominal size, which is neither of their diameters.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import OilReturnError
from ..files import units
from .tube_sizes import (
    ACR,
    HARD,
    K65,
    METRIC,
    NPS,
    SCHEDULES,
    SOFT,
    TYPES,
    Tube,
    inch_tube,
    metric_tube,
    of_bore,
    steel_pipes,
    with_outer,
)

_ONE_TUBE = "Of a line set, name only the suction line, which is the larger. Leave insulation out."
FORMS = (
    "Name it as in '1 1/8', '22x1' (outer diameter x wall), '3/4 type K', '5/8 K65', 'DN 50', "
    f"'2 in steel Sch 80' or 'ID 20 mm'. {_ONE_TUBE}"
)
_ALUMINIUM = "Give its outer diameter and its wall, as in '22x1.5 aluminium'."
_WORDS = {
    "material": {
        "K65": r"(?:copper(?:[ -]iron)? +)?k ?65(?![\d./])(?: +copper(?:[ -]iron)?)?",
        "stainless": r"stainless(?: steel)?|ss|inox|edelstahl",
        "steel": r"(?:carbon |black |mild )?steel|stahl",
        "aluminium": r"alumini?um|alu?",
        "copper": r"copper|cu|kupfer",
    },
    "type": {name: rf"type?[ -]?{name.lower()}" for name in TYPES},
    "schedule": {
        **{name: rf"sch(?:edule|ed|\.)? ?{name.lower()}" for name in SCHEDULES},
        "40": r"sch(?:edule|ed|\.)? ?40|std",
        "80": r"sch(?:edule|ed|\.)? ?80|xs",
    },
    "temper": {"soft": r"soft(?: drawn)?|annealed|coil", "hard": r"hard(?: drawn)?|drawn|rigid"},
    "measure": {
        "inner": r"i\.?d\.?|bore",
        "outer": r"o\.?d\.?|[øφ⌀]",
        "nominal": r"nominal|nom\.?",
        "DN": "dn",
        "NPS": "nps",
    },
    "standard": {"ACR": "acr"},
    "form": {"pipe": "pipe", "tube": r"tube|tubing"},
}
"""What a name can say besides the size, and the words for each answer."""


class _Refused(Exception):
    """Why a name gives no tube, and how to fix it."""


@dataclass(frozen=True)
class _Name:
    """A tube's name, taken apart. The fields after `size` are those of _WORDS."""

    size: str
    material: str | None = None
    type: str | None = None
    schedule: str | None = None
    temper: str | None = None
    measure: str | None = None
    standard: str | None = None
    form: str | None = None


class _Size(NamedTuple):
    """A diameter and perhaps a wall, in m."""

    diameter: float
    wall: float | None
    in_inches: bool

    @property
    def inches(self) -> float:
        return round(self.diameter / units.INCH, 6)


def read_name(text: str) -> Tube:
    """The tube of a trade name, or an error that says why there is none."""
    try:
        return _look_up(_take_apart(text))
    except _Refused as reason:
        raise OilReturnError(f"Unknown tube {text!r}. {reason}") from None
    except OilReturnError:  # a size that is no number, or an unknown word behind it
        raise OilReturnError(f"Unknown tube {text!r}. {FORMS}") from None


def _take_apart(text: str) -> _Name:
    rest = re.sub(r"(?<=\d),(?=\d)", ".", units.plain(text).lower())
    rest = re.sub(r"(?<=\d)\.(?=\d/)", " ", rest)  # 1.1/8
    rest = re.sub(r"[,;()]", " ", rest)
    said: dict[str, str] = {}
    for question, answers in _WORDS.items():
        for answer, words in answers.items():
            # A word may touch a number, as in "DN50", and "OD" also a unit, as in "22mmOD".
            before = "" if answer == "outer" else "(?<![a-z])"
            after = r"(?![a-z\d])" if question == "schedule" else "(?![a-z])"
            rest, count = re.subn(f"{before}(?:{words}){after}", " ", rest)
            if count and question in said and question != "form":
                raise _Refused(f"It cannot be both {said[question]} and {answer}: keep one.")
            if count:
                said[question] = answer
    return _Name(" ".join(rest.split()), **said)


def _require_one_material(name: _Name) -> None:
    says_copper = name.material == "copper" or name.type or name.standard
    says_pipe = name.schedule or name.measure in ("DN", "NPS")
    if name.material == "K65" and (says_pipe or name.measure == "nominal"):
        raise _Refused("K65 tube is named by its outer diameter, as in '5/8 K65'.")
    if says_copper and (says_pipe or name.material not in (None, "copper")):
        raise _Refused(
            "It mixes words for copper (ACR, type K, L or M) with another material, or with those "
            "for steel pipe (DN, NPS, schedule). Name one tube, as in '2 1/8' or 'DN 50'."
        )


def _look_up(name: _Name) -> Tube:
    _require_one_material(name)
    if name.measure == "DN":
        return _pipe(name, next((dn for dn in NPS if str(dn) == name.size), None))
    if name.measure == "NPS":
        return _pipe(name, _dn(units.parse(name.size, "length", "in") / units.INCH))
    size = _size(name)
    if name.measure == "inner" or size.wall is not None:
        return _as_measured(name, size)
    if name.material == "aluminium":
        raise _Refused(_ALUMINIUM)
    if name.material == "K65":
        return _k65(size)
    if name.schedule or name.material in ("steel", "stainless"):
        return _pipe_by_size(name, size)
    return _water_tube(name, size) if name.type else _copper(name, size)


def _size(name: _Name) -> _Size:
    """Without a unit, fractions and small numbers are inches, and all others mm."""
    fractions = re.findall(r"(\d{1,3})/(\d{1,3})", name.size)
    if any(math.gcd(int(above), int(below)) > 1 for above, below in fractions):  # 6/16 is in mm
        raise _Refused(FORMS)
    if re.search(r"(?<!\.)\d\d/[248](?![\d.])", name.size):  # 11/8 is more likely 1 1/8 than 1 3/8
        raise _Refused(f"Put a space before the fraction. {_sizes_in_inches(ACR)}")
    if name.measure == "inner":
        return _Size(units.parse(name.size, "length", "mm"), None, in_inches=False)
    diameter, *rest = re.split(r" ?[x\N{MULTIPLICATION SIGN}*] ?", name.size, maxsplit=1)
    wall = rest[0].removesuffix(" wall") if rest else None
    number, unit = units.split(diameter)
    if not unit and "/" in diameter:
        unit = "in"
    if not unit and wall:
        unit = units.split(wall)[1]
    if not unit:
        is_nominal = wall is None and (name.type or name.schedule)
        unit = "in" if number < (12.5 if is_nominal else 4.2) else "mm"
    return _Size(
        units.to_si(number, "length", unit),
        None if wall is None else units.parse(wall, "length", unit),
        units.find_unit("length", unit) == "in",
    )


def _as_measured(name: _Name, size: _Size) -> Tube:
    """A tube of a stated inner diameter or wall."""
    if name.measure == "nominal":
        raise _Refused("A wall goes with the outer diameter, not with a nominal size.")
    if size.wall is None:
        tube = of_bore(size.diameter)
    elif size.in_inches:
        wall = size.wall / units.INCH
        tube = inch_tube(f"{size.inches:g} x {wall:.3g} in", size.inches, wall)
    else:
        tube = metric_tube(round(1e3 * size.diameter, 6), round(1e3 * size.wall, 6))
    material = name.material or ("steel" if name.schedule else "copper")
    if size.wall is not None:
        _require_real_wall(tube, material)
    _require_standard_bore(name, tube)
    if material == "steel" and name.form != "tube" and _may_be_nps(name, size):
        raise _Refused(
            f"{size.inches:g} in may be the outer diameter or the nominal size of steel pipe: "
            "add 'OD', or give the schedule in place of the wall."
        )
    return tube if material == "copper" else tube._replace(name=f"{tube.name} {material}")


def _require_real_wall(tube: Tube, material: str) -> None:
    """Refuse a second figure that is no wall, such as a liquid line or the insulation.

    The bounds lie a little outside schedules 5S and 160 for steel, and type K and K65 for copper.
    """
    pipes = (pipe for schedule in SCHEDULES for pipe in steel_pipes(schedule).values())
    is_pipe = any(math.dist(pipe[1:], tube[1:]) < 3e-4 for pipe in pipes)
    if is_pipe or material in ("steel", "stainless"):
        thickest = 3.2e-3 + 0.1 * tube.outer
    else:
        thickest = 1.5e-3 + 0.07 * tube.outer
    if not max(1.5e-4, tube.outer / 150) <= tube.wall <= min(thickest, 0.35 * tube.outer):
        raise _Refused(
            "Give the outer diameter and the wall each with its unit, as in '3/4 in x 0.8 mm'. As "
            f"written, it has a wall of {round(1e3 * tube.wall, 2):g} mm, which no {material} "
            f"tube of {1e3 * tube.outer:.0f} mm has. {_ONE_TUBE}"
        )


def _require_standard_bore(name: _Name, tube: Tube) -> None:
    """Refuse dimensions that contradict the type or the schedule."""
    if name.type or name.schedule:
        standard = TYPES[name.type] if name.type else steel_pipes(str(name.schedule)).values()
        if all(abs(each.bore - tube.bore) > 1.05e-4 for each in standard):
            raise _Refused("Its type or schedule has no tube of these dimensions: keep one.")


def _may_be_nps(name: _Name, size: _Size) -> bool:
    return size.in_inches and name.measure != "outer" and _dn(size.inches) is not None


def _pipe_by_size(name: _Name, size: _Size) -> Tube:
    """Steel pipe by its nominal size, or by an outer diameter that is a pipe's."""
    is_nominal = name.schedule or name.measure == "nominal"
    if _may_be_nps(name, size):
        if is_nominal or name.form == "pipe" or (name.material == "steel" and not name.form):
            return _pipe(name, _dn(size.inches))
        raise _Refused(
            f"It may be pipe of that nominal size ('NPS {size.inches:g} Sch 40'), or tube of that "
            f"outer diameter ('{size.inches:g} in OD x WALL {name.material}')."
        )
    millimetres = round(1e3 * size.diameter, 6)
    if name.measure != "outer" and millimetres in NPS:
        if is_nominal:
            return _pipe(name, int(millimetres))
        raise _Refused(
            f"It may be pipe of that nominal size ('DN {millimetres:g}'), or tube of that outer "
            f"diameter ('{millimetres:g} x WALL {name.material}')."
        )
    return _pipe(name, _dn_of_outer(name, size))


def _dn_of_outer(name: _Name, size: _Size) -> int:
    """An outer diameter tells the pipe only with a schedule: steel tube has other walls."""
    for dn, pipe in steel_pipes("40").items():
        if name.schedule and with_outer(size.diameter, [pipe]):
            return dn
    raise _Refused(
        f"Give its outer diameter and its wall, as in '22x1.5 {name.material or 'steel'}'. Steel "
        "pipe may be named by its nominal size, as in 'DN 50' or 'NPS 2 Sch 80'."
    )


def _pipe(name: _Name, dn: int | None) -> Tube:
    if name.material == "aluminium":
        raise _Refused(_ALUMINIUM)
    schedule = name.schedule or "40"
    if name.material == "stainless":
        if name.schedule is None:
            raise _Refused("Stainless pipe has no usual wall: add 'Sch 10S' or 'Sch 40S'.")
        schedule = f"{schedule}S" if f"{schedule}S" in SCHEDULES else schedule
    pipes = steel_pipes(schedule)
    if dn is None or dn not in pipes:
        raise _Refused(
            f"Steel comes in DN {', '.join(map(str, pipes))}, which are NPS "
            f"{', '.join(f'{NPS[each]:g}' for each in pipes)}."
        )
    return pipes[dn]


def _dn(nominal_inches: float) -> int | None:
    return next((dn for dn, nps in NPS.items() if math.isclose(nps, nominal_inches)), None)


def _water_tube(name: _Name, size: _Size) -> Tube:
    """Types K, L and M. Their outer diameter is 1/8 in more than their nominal size."""
    tubes = TYPES[str(name.type)]
    by_outer = by_nominal = None
    if name.measure != "nominal":
        by_outer = with_outer(size.diameter, tubes)
    says_outer = name.measure == "outer" or (name.standard and name.measure != "nominal")
    if size.in_inches and size.inches >= 0.25 and not says_outer:
        by_nominal = with_outer(size.diameter + units.INCH / 8, tubes)
    if by_outer and by_nominal and size.inches == 0.625 and name.measure != "nominal":
        # The nominal 5/8 is hardly used, while an outer 5/8 is a common line.
        raise _Refused(
            f"5/8 may be its outer diameter ('5/8 OD type {name.type}') or its nominal size "
            f"('5/8 nominal type {name.type}', which is 3/4 outside)."
        )
    tube = by_nominal or by_outer
    if tube is None:
        raise _Refused(f"{_sizes_in_inches(tubes)} Nominal sizes are 1/8 less.")
    return tube


def _copper(name: _Name, size: _Size) -> Tube:
    """Refrigeration tube by its outer diameter."""
    if name.measure == "nominal":
        raise _Refused("A nominal size needs its type or material, as in '3/4 type L'.")
    tube = with_outer(size.diameter, ACR if size.in_inches else METRIC + ACR)
    if tube is None:
        raise _Refused(f"{FORMS} {_sizes_in_inches(ACR)}" if size.in_inches else FORMS)
    says_copper = name.material or name.standard or name.temper
    if name.form == "pipe" and _may_be_nps(name, size) and not says_copper:
        raise _Refused(
            f"It may be copper of that outer diameter ('{tube.name} copper'), or steel pipe of "
            f"that nominal size ('{tube.name} steel')."
        )
    return _in_temper(tube, name.temper) if name.temper and tube in ACR else tube


def _k65(size: _Size) -> Tube:
    tube = with_outer(size.diameter, K65)
    if tube is None:
        raise _Refused(f"{_sizes_in_inches(K65)} Or give its wall, as in '15.87 x 1.05 K65'.")
    return tube


def _in_temper(tube: Tube, temper: str) -> Tube:
    if temper == "soft" and tube.name == "3/4 in":
        raise _Refused("Soft 3/4 in tube comes with two walls: '3/4 x 0.035' or '3/4 x 0.042'.")
    return with_outer(tube.outer, SOFT if temper == "soft" else HARD) or tube


def _sizes_in_inches(tubes: Iterable[Tube]) -> str:
    sizes = (tube.name.partition(" in")[0] for tube in tubes)
    return f"Outer sizes in inches are {', '.join(sizes)}."
