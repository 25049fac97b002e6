"""The dimensions of standard tubes."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fluids.piping import schedule_lookup

from ..files import units

STEEL_ROUGHNESS = 4.6e-5  # m: Moody's, for commercial steel pipe


class Tube(NamedTuple):
    """A tube by its trade name.

    Attributes
    ----------
    name : str
        Such as "7/8 in", "22 x 1 mm" or "DN 50".
    outer : float
        The outer diameter in m. It equals `bore` if only that was given.
    bore : float
        The inner diameter in m.
    """

    name: str
    outer: float
    bore: float

    @property
    def material(self) -> str:
        """What its name says: "steel", "stainless", "aluminium" or "K65", or else "copper"."""
        if self.name.startswith("DN "):
            return "steel"
        last_word = self.name.rpartition(" ")[2]
        return last_word if last_word in ("steel", "stainless", "aluminium", "K65") else "copper"

    @property
    def wall(self) -> float:
        """The wall thickness in m. It is 0 if only the inner diameter was given."""
        return (self.outer - self.bore) / 2

    @property
    def roughness(self) -> float:
        """Of the wall in m: Moody's for commercial steel pipe, and none for drawn tube."""
        return STEEL_ROUGHNESS if self.material == "steel" else 0.0


# Walls in inches, by outer diameter in inches.
_TYPE_L = {
    **{"3/8": 0.030, "1/2": 0.035, "5/8": 0.040, "3/4": 0.042, "7/8": 0.045, "1 1/8": 0.050},
    **{"1 3/8": 0.055, "1 5/8": 0.060, "2 1/8": 0.070, "2 5/8": 0.080, "3 1/8": 0.090},
    **{"3 5/8": 0.100, "4 1/8": 0.110, "5 1/8": 0.125, "6 1/8": 0.140},
}
"""ASTM B88. The straight lengths of ASTM B280 have these walls too."""
_TYPE_K = {
    **{"3/8": 0.035, "1/2": 0.049, "5/8": 0.049, "3/4": 0.049, "7/8": 0.065, "1 1/8": 0.065},
    **{"1 3/8": 0.065, "1 5/8": 0.072, "2 1/8": 0.083, "2 5/8": 0.095, "3 1/8": 0.109},
    **{"3 5/8": 0.120, "4 1/8": 0.134, "5 1/8": 0.160, "6 1/8": 0.192},
}
_TYPE_M = {
    **{"1/2": 0.025, "5/8": 0.028, "7/8": 0.032, "1 1/8": 0.035, "1 3/8": 0.042, "1 5/8": 0.049},
    **{"2 1/8": 0.058, "2 5/8": 0.065, "3 1/8": 0.072, "3 5/8": 0.083, "4 1/8": 0.095},
    **{"5 1/8": 0.109, "6 1/8": 0.122},
}
_SMALL_COILS = {"3/16": 0.030, "1/4": 0.030, "5/16": 0.032}
"""ASTM B280, in the sizes below those of type L."""
_THINNER_COILS = {"3/8": 0.032, "1/2": 0.032, "5/8": 0.035}
"""ASTM B280, where a soft coil has another wall than a straight length. 3/4 in has two."""

_K65 = {
    "3/8": (9.52, 0.56),
    "1/2": (12.7, 0.75),
    "5/8": (15.87, 0.93),
    "3/4": (19.05, 1.19),
    "7/8": (22.23, 1.38),
    "1 1/8": (28.57, 1.78),
    "1 3/8": (34.92, 2.17),
    "1 5/8": (41.27, 2.56),
    "2 1/8": (53.97, 3.35),
}
"""The outer diameter and the wall in mm of Wieland's series for 120 bar. From its brochure on
copper tubes (2026, page 21), as quoted in the pipe catalogue of github.com/MrK235/RohrRunner."""

NPS = {6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1, 32: 1.25, 40: 1.5, 50: 2, 65: 2.5}
NPS |= {80: 3, 90: 3.5, 100: 4, 125: 5, 150: 6, 200: 8, 250: 10, 300: 12}
"""The nominal pipe size in inches, by DN."""
_USUAL_DN = (10, 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200)
SCHEDULES = ("40", "80", "10", "160", "5S", "10S", "40S", "80S")


def metric_tube(outer: float, wall: float) -> Tube:
    """From its dimensions in mm."""
    return Tube(f"{outer:g} x {wall:g} mm", outer / 1e3, round(outer - 2 * wall, 6) / 1e3)


def inch_tube(name: str, outer: float, wall: float) -> Tube:
    """From its dimensions in inches."""
    return Tube(name, units.INCH * outer, round(units.INCH * (outer - 2 * wall), 7))


def _inch_series(walls: Mapping[str, float], suffix: str = "") -> tuple[Tube, ...]:
    return tuple(
        inch_tube(f"{size} in{suffix}", units.split(size)[0], wall) for size, wall in walls.items()
    )


def steel_pipes(schedule: str, sizes: Iterable[int] = NPS) -> dict[int, Tube]:
    """By DN, those of these sizes that ASME B36.10 or B36.19 has in this schedule."""
    suffix = "" if schedule == "40" else f" Sch {schedule}"
    nominal_sizes, bores, outers, _ = schedule_lookup[schedule]
    rows = {dn: nominal_sizes.index(NPS[dn]) for dn in sizes if NPS[dn] in nominal_sizes}
    return {
        dn: Tube(f"DN {dn}{suffix}", outers[row] / 1e3, bores[row] / 1e3)
        for dn, row in rows.items()
    }


def narrowest_first(tubes: Iterable[Tube]) -> tuple[Tube, ...]:
    """Sorted by inner diameter."""
    return tuple(sorted(tubes, key=lambda tube: tube.bore))


METRIC = (
    *(metric_tube(outer, 1) for outer in (6, 8, 10, 12, 15, 16, 18, 22)),
    *(metric_tube(outer, 1.5) for outer in (28, 35, 42)),
    *(metric_tube(outer, 2) for outer in (54, 64, 76.1, 88.9)),
    metric_tube(108, 2.5),
)
"""Copper in EN 12735-1 sizes. Up to 42 mm, the walls are those behind Heithorst's tables."""

ACR = _inch_series(_SMALL_COILS | _TYPE_L)
_RARE_ACR = ("3/16 in", "5/16 in", "5 1/8 in", "6 1/8 in")
INCH = tuple(tube for tube in ACR if tube.name not in _RARE_ACR)
"""ACR copper by outer diameter: straight lengths with type L walls, and 1/4 in as a coil."""

STEEL = tuple(steel_pipes("40", _USUAL_DN).values())
"""Schedule 40 pipe of ASME B36.10."""

K65 = tuple(metric_tube(*mm)._replace(name=f"{size} in K65") for size, mm in _K65.items())
"""Copper-iron tube (CuFe2P) for CO2, by outer diameter."""

_COPPER = narrowest_first(METRIC + INCH)
SERIES = {
    "metric": METRIC,
    "inch": INCH,
    "both": _COPPER,
    "steel": STEEL,
    "K65": K65,
    "all": (*_COPPER, *(pipe for pipe in STEEL if pipe.bore > _COPPER[-1].bore)),
}

TYPES = {
    "K": _inch_series(_TYPE_K, " OD type K"),
    "L": ACR,
    "M": _inch_series(_TYPE_M, " OD type M"),
}
SOFT = _inch_series(_THINNER_COILS, " soft")
HARD = _inch_series({"1/4": 0.025}, " hard")
"""The one straight length of ASTM B280 that has no type L wall."""
_SOFT_SERIES = narrowest_first(
    [*SOFT, *(tube for tube in INCH if tube.name.removesuffix(" in") not in _THINNER_COILS)]
)
STANDARD_SERIES = (
    *(METRIC, INCH, STEEL, ACR, _SOFT_SERIES, TYPES["K"], TYPES["M"], K65),
    *(tuple(steel_pipes(schedule, _USUAL_DN).values()) for schedule in SCHEDULES),
    *(tuple(steel_pipes(schedule).values()) for schedule in SCHEDULES),
)
"""A tube belongs to the first of these that holds it."""


def with_outer(diameter: float, tubes: Iterable[Tube]) -> Tube | None:
    """The tube with this outer diameter in m, as catalogues round it, or None."""
    nearest = min(tubes, key=lambda tube: abs(tube.outer - diameter))
    return nearest if abs(nearest.outer - diameter) < 1.05e-4 else None


def with_bore(bore: float, tubes: Iterable[Tube]) -> Tube | None:
    """The first tube with this inner diameter in m, or None."""
    return next((tube for tube in tubes if math.isclose(tube.bore, bore, rel_tol=1e-6)), None)


def of_bore(bore: float) -> Tube:
    """A tube of which only the inner diameter in m is known."""
    return Tube(f"{1e3 * bore:g} mm bore", bore, bore)
