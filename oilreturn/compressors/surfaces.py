"""Flow, power and capacity over the two dew points and the speed: polynomials, or a table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, RBFInterpolator
from scipy.spatial import ConvexHull
from scipy.spatial.distance import cdist

from ..numerics.batch import Array
from .polygon import Point

_ORDERS = (
    "1 S D SS SD DD SSS SSD SDD DDD",
    "1 S D n SD Sn Dn SS DD nn SDn SSD SSn SSS SDD DDn DDD Snn Dnn nnn",
    "1 S D SS DD SDnn SSDnn SDDnn SDn SSDn SDDn SD SSD SDD SSS DDD "
    "n Sn Dn SSn DDn SSSn DDDn nn Snn Dnn SSnn DDnn SSSnn DDDnn",
)
EXPONENTS = {
    len(terms): np.array([[term.count(letter) for letter in "SDn"] for term in terms])
    for terms in map(str.split, _ORDERS)
}
"""Those of the suction dew point, the discharge dew point and the speed, by number of terms."""
_POWERS = {count: exponents.tolist() for count, exponents in EXPONENTS.items()}

TOLERANCE = 0.01
"""How far beyond its data, in K or 1/s, a state still counts as on their edge."""
MOST_KNOTS = 2_500
"""The points that a table's spline runs through. Its cost grows with their third power."""


@dataclass(frozen=True)
class Polynomials:
    """One set of 10, 20 or 30 coefficients for each quantity, or sets of 10 at several speeds.

    Between those speeds runs a spline: a line through two, a parabola through three.
    """

    quantities: tuple[str, ...]
    coefficients: tuple[tuple[tuple[float, ...], ...], ...]
    """By speed and quantity. They give SI values."""
    speeds: tuple[float, ...]
    """In 1/s, rising; empty if there is one set."""
    origin: tuple[float, ...]
    step: tuple[float, ...]
    """The zero and the size, in SI, of the units in which they take S, D and n."""

    def __call__(self, T_evap: float, T_cond: float, speed: float) -> Array:
        sets = self._spline(speed) if self.speeds else self._only_set
        units = zip((T_evap, T_cond, speed), self.origin, self.step, strict=True)
        S, D, n = ((value - origin) / step for value, origin, step in units)
        return sets.dot([S**i * D**j * n**k for i, j, k in _POWERS[sets.shape[-1]]])

    @property
    def has_speed(self) -> bool:
        """Whether the values depend on the speed."""
        return bool(self.speeds) or len(self.coefficients[0][0]) > 10

    @cached_property
    def _only_set(self) -> Array:
        return np.array(self.coefficients[0])

    @cached_property
    def _spline(self) -> Any:
        return CubicSpline(self.speeds, self.coefficients)

    def __str__(self) -> str:
        at = f" at {len(self.speeds)} speeds" if self.speeds else ""
        return f"{len(self.coefficients[0][0])} coefficients{at}"


@dataclass(frozen=True)
class Table:
    """Points, on a grid or scattered, and a smooth surface through every one of them.

    The logarithms of the values follow a cubic, with as many terms as the points support. A
    thin-plate spline takes up what that misses. In a table of more than MOST_KNOTS points, it runs
    through that many, evenly spread.
    """

    quantities: tuple[str, ...]
    states: tuple[tuple[float, ...], ...]
    """The two dew points in K, and the speed in 1/s if there are several."""
    values: tuple[tuple[float, ...], ...]

    def __call__(self, T_evap: float, T_cond: float, speed: float) -> Array:
        at = self._scaled(np.array([(T_evap, T_cond, speed)[: len(self.states[0])]]))
        return np.exp(self._trend_at(at) + self._spline(at))[0]

    @property
    def has_speed(self) -> bool:
        """Whether the values depend on the speed."""
        return len(self.states[0]) == 3

    @cached_property
    def outline(self) -> tuple[Point, ...]:
        """The convex polygon around the dew points of all speeds."""
        corners = ConvexHull(np.array(self.states)[:, :2]).vertices
        return tuple((self.states[i][0], self.states[i][1]) for i in corners)

    def covers(self, T_evap: float, T_cond: float, speed: float) -> bool:
        """Whether the state lies among the points, so that it takes no extrapolation."""
        state = (T_evap, T_cond, speed)[: len(self.states[0])]
        return bool(np.max(self._faces @ (*state, 1)) <= TOLERANCE)

    @property
    def scatter(self) -> Array:
        """By how much of itself each value differs from the cubic."""
        return np.expm1(self._misses)

    @cached_property
    def _faces(self) -> Array:
        return ConvexHull(self.states).equations

    @cached_property
    def _nodes(self) -> Array:
        return self._scaled(np.array(self.states))

    @cached_property
    def _trend(self) -> tuple[Array, Array]:
        """Exponents and coefficients. A term that the points cannot tell apart is left out."""
        count, axes = self._nodes.shape
        levels = [len(np.unique(axis.round(1))) for axis in self._nodes.T]
        chosen: list[Array] = []
        for term in sorted(EXPONENTS[20 if self.has_speed else 10][:, :axes], key=sum):
            matrix = _terms(self._nodes, np.array([*chosen, term]))
            affordable = len(chosen) < 0.7 * count and all(term < levels)
            if sum(term) <= 1 or (affordable and np.linalg.cond(matrix) < 1e4):
                chosen.append(term)
        exponents = np.array(chosen)
        return exponents, np.linalg.lstsq(_terms(self._nodes, exponents), np.log(self.values))[0]

    @cached_property
    def _misses(self) -> Array:
        return np.log(self.values) - self._trend_at(self._nodes)

    @cached_property
    def _spline(self) -> Any:
        knots = _spread(self._nodes, MOST_KNOTS)
        return RBFInterpolator(self._nodes[knots], self._misses[knots])

    def _trend_at(self, scaled: Array) -> Array:
        exponents, coefficients = self._trend
        return _terms(scaled, exponents) @ coefficients

    def _scaled(self, states: Array) -> Array:
        """Near the origin, with 20 K or a factor of 2 in speed as the unit."""
        speeds = np.log2(states[:, 2:] / self._middle[2:])
        return np.hstack([(states[:, :2] - self._middle[:2]) / 20, speeds])

    @cached_property
    def _middle(self) -> Array:
        return np.mean(self.states, axis=0)

    def __str__(self) -> str:
        return f"a table of {len(self.states)} points"


def _terms(states: Array, exponents: Array) -> Array:
    return np.prod(states[:, None, :] ** exponents, axis=2)


def _spread(points: Array, count: int) -> Array:
    """The indices of at most `count` points, each the farthest from those before it."""
    if len(points) <= count:
        return np.arange(len(points))
    chosen, distances = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        distances = np.minimum(distances, cdist(points[chosen[-1:]], points, "sqeuclidean")[0])
        chosen.append(int(np.argmax(distances)))
    return np.array(chosen)
