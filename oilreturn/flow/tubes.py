"""Standard copper tubes."""

from fractions import Fraction
from typing import NamedTuple

from ..errors import unknown


class Tube(NamedTuple):
    """A tube by its trade name, with its diameters in m."""

    name: str
    outer: float
    bore: float


def _inch(outer: str, wall: float) -> Tube:
    inches = float(sum(map(Fraction, outer.split())))
    return Tube(f"{outer} in", 0.0254 * inches, round(0.0254 * (inches - 2 * wall), 7))


METRIC = tuple(
    Tube(f"{outer} x {wall:g} mm", outer / 1e3, (outer - 2 * wall) / 1e3)
    for outer, wall in [
        *((outer, 1) for outer in (6, 8, 10, 12, 15, 16, 18, 22)),
        *((outer, 1.5) for outer in (28, 35, 42)),
        *((outer, 2) for outer in (54, 64)),
    ]
)
"""EN 12735-1 sizes. Up to 42 mm, the walls are those behind Heithorst's tables."""

INCH = tuple(
    _inch(outer, wall)
    for outer, wall in {
        **{"1/4": 0.030, "3/8": 0.030, "1/2": 0.035, "5/8": 0.040, "3/4": 0.042, "7/8": 0.045},
        **{"1 1/8": 0.050, "1 3/8": 0.055, "1 5/8": 0.060, "2 1/8": 0.070, "2 5/8": 0.080},
    }.items()
)
"""Drawn ACR tube (type L walls), by outer diameter."""

SERIES = {
    "metric": METRIC,
    "inch": INCH,
    "both": tuple(sorted(METRIC + INCH, key=lambda tube: tube.bore)),
}


def series(name: str) -> tuple[Tube, ...]:
    """The tubes of "metric", "inch" or "both", from the narrowest to the widest."""
    if name not in SERIES:
        raise unknown("tube series", name, SERIES)
    return SERIES[name]
