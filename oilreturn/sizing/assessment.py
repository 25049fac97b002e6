"""A line's worst figures over its whole load range, and whether it keeps the limits."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ..flow.practice import RETURNS, velocity
from ..flow.state import LineState
from .limits import Limits
from .modes import Layout, Point

Span = tuple[float, float]
_ROUND_FIGURE = 0.005  # K: the usual limit is one, so a drop that is shown as 1.10 K keeps it
_PART_LOAD_PEAK = 2.5  # times the usual limit, which a double riser may have between its loads


class Drop(NamedTuple):
    """A pressure drop, and the point at which it is found."""

    kelvin: float
    """Of saturation temperature; infinite if the line would choke."""
    pascal: float
    point: Point


class Assessment:
    """One layout at a set of points. Each figure is calculated when it is first asked for.

    `nominal` are the points without any pressure drop. As in the trade's tables, the oil-free
    drop is taken at those, so that no line passes by throttling the compressor. All else is taken
    at `points`, which include the line's own drop once it has been solved in the cycle. Both hold
    only the ends of the load range, where the margins and a single riser's figures are worst.
    """

    def __init__(
        self,
        layout: Layout,
        limits: Limits,
        nominal: Sequence[Point],
        points: Sequence[Point] | None = None,
        *,
        minimum: float | None = None,
        checked: bool = False,
    ) -> None:
        self.layout, self.limits, self.nominal = layout, limits, nominal
        self.points = nominal if points is None else points
        self.minimum = minimum
        """The raised minimum speed or capacity at which the points were taken, if any."""
        self.checked = checked
        """Whether the cycle was solved with this line at every point where it can run."""

    def at(self, point: Point) -> LineState:
        """The state of this line at a point."""
        return point.line(self.layout)

    def shortfall(self, point: Point) -> float:
        """The factor on the flow that would just make the point safe."""
        state = self.at(point)
        return max(self.limits.margin.at(state) / state.margin, 1 / state.jacobs_margin)

    @cached_property
    def governing(self) -> Point:
        """The point that decides about oil return. Those below the limit come first."""
        return min(self.points, key=lambda p: (min(self.at(p).margin, 1.0), -self.shortfall(p)))

    @cached_property
    def returns_oil(self) -> bool:
        """Whether every point keeps the required margin."""
        return self.returns_oil_at(self.points)

    def returns_oil_at(self, points: Sequence[Point]) -> bool:
        """Whether each of these points does."""
        return all(self.limits.margin.is_met(self.at(point)) for point in points)

    @cached_property
    def full_load(self) -> list[Point]:
        """The points at the highest load."""
        return [point for point in self.points if point.is_full_load]

    @cached_property
    def whole_range(self) -> list[Point]:
        """The `points`, and those between them at which a double riser is worse."""
        if self.points is self.nominal:
            return self._whole_nominal_range
        return self._with_those_between(self.points, solved=True)

    @cached_property
    def dry(self) -> Drop:
        """The largest oil-free drop, in K."""
        return self._largest_dry(self._whole_nominal_range)

    @cached_property
    def drops_with_oil(self) -> list[Drop]:
        """The estimates where the annular model holds; none if it fails even at full load.

        A line may throttle the compressor so far that these fall below the oil-free drop. They are
        then taken at the same flows as that.
        """
        if any(self.at(point).margin < RETURNS for point in self.full_load):
            return []
        for points in (self.whole_range, self._whole_nominal_range):
            above_limit = [point for point in points if self.at(point).margin >= RETURNS]
            drops = [_drop(point, self.at(point).pressure_drop) for point in above_limit]
            in_kelvin = any(drop.kelvin >= self.dry.kelvin for drop in drops)
            if in_kelvin and any(drop.pascal >= self.dry.pascal for drop in drops):
                break
        return drops

    @cached_property
    def with_oil(self) -> Drop | None:
        """The largest drop with oil, in K."""
        return max(self.drops_with_oil, key=_size, default=None)

    @cached_property
    def fullest(self) -> Point | None:
        """Where the line holds the most oil; None if any point is below the limit."""
        if any(self.at(point).margin < RETURNS for point in self.points):
            return None
        return max(self.whole_range, key=lambda point: self.at(point).oil_retention)

    @property
    def stays_sealed(self) -> bool:
        """Whether it is a double riser whose large riser does not open even at full load."""
        pairs = [state for state in map(self.at, self.full_load) if state.is_double]
        return bool(pairs) and not any(state.is_open for state in pairs)

    def oil_lacking_at(self, point: Point) -> float:
        """The kg by which the sump falls below its minimum, once the flow is safe."""
        if point.spare_oil == math.inf:
            return -math.inf
        state, shortfall = self.at(point), self.shortfall(point)
        safe = state.at(shortfall * point.mass_flow) if shortfall > 1 else state
        return safe.oil_retention - point.spare_oil

    @cached_property
    def oil_lacking(self) -> float:
        """The most of that over the load range, in kg; zero if the sump keeps its minimum."""
        if self.limits.oil_charge is None:
            return 0.0
        return max(0.0, *map(self.oil_lacking_at, self.whole_range))

    @cached_property
    def drop_ratio(self) -> float:
        """The pressure drop over its limit, as the choice goes by it. The stricter limit counts.

        The trade holds a double riser to the usual limit only at the ends of the load range, so
        it may exceed that limit between them.
        """
        limits = self.limits
        if not limits.drop_is_stated:
            kelvin = self._largest_dry(self.nominal).kelvin
            ratio = kelvin / limits.max_dry_loss
            if kelvin >= limits.max_dry_loss + _ROUND_FIGURE:
                return ratio
            return max(min(ratio, 1.0), self.dry.kelvin / (_PART_LOAD_PEAK * limits.max_dry_loss))
        ratios = [0.0]
        if limits.max_dry_loss < math.inf:
            ratios.append(self.dry.kelvin / limits.max_dry_loss)
        if limits.max_loss < math.inf:
            drop = self.with_oil if self.dry.kelvin < math.inf and self.with_oil else self.dry
            ratios.append(drop.kelvin / limits.max_loss)
        return max(ratios)

    @property
    def within_limit(self) -> bool:
        """Whether the pressure drop keeps its limit at every load."""
        return self.drop_ratio <= 1 and self.dry.kelvin < self.limits.max_dry_loss + _ROUND_FIGURE

    @property
    def passes(self) -> bool:
        """Whether the line can be chosen without a compromise."""
        return self.returns_oil and self.drop_ratio <= 1 and not self.oil_lacking

    @cached_property
    def speeding(self) -> float:
        """The highest velocity over that of trade practice, or 1 if it keeps within that.

        Two risers count as one with the area of both.
        """
        ratios = [
            velocity(point.mass_flow, point.film.vapor_density, self.layout.joint_bore)
            / point.mode.practice.max_riser
            for point in self.full_load
        ]
        return max(1.0, *ratios)

    @property
    def dawdling(self) -> float:
        """The least velocity of trade practice over that in the horizontal runs, or 1 if the runs
        are fast enough."""
        ratios = [
            point.mode.practice.min_level / self.at(point).horizontal_velocity
            for point in self.points
            if point.mode.route.horizontal
        ]
        return max([1.0, *ratios])

    def velocities(self, points: Sequence[Point]) -> tuple[Span | None, Span | None]:
        """The range in the vertical part and in the horizontal runs, for each that the line has."""
        route = points[0].mode.route
        vertical = [each for point in points for each in self.at(point).velocities]
        horizontal = [self.at(point).horizontal_velocity for point in points]
        return (
            (min(vertical), max(vertical)) if route.rise else None,
            (min(horizontal), max(horizontal)) if route.horizontal else None,
        )

    @cached_property
    def _whole_nominal_range(self) -> list[Point]:
        return self._with_those_between(self.nominal, solved=False)

    def _largest_dry(self, points: Sequence[Point]) -> Drop:
        """With a single riser, the drop only grows with the load."""
        candidates = [point for point in points if point.is_full_load or self.layout.second]
        return max((_drop(point, self.at(point).dry_drop) for point in candidates), key=_size)

    def _with_those_between(self, ends: Sequence[Point], *, solved: bool) -> list[Point]:
        points = list(ends)
        if self.layout.second:
            for low, high in load_ranges(ends):
                points += low.mode.between(low, high, self.layout, solved=solved)
        return points


def load_ranges(points: Sequence[Point]) -> list[tuple[Point, Point]]:
    """The lowest and the highest load of each state in which the line rises."""
    highest = {point.row: point for point in points if point.mode.rises and point.is_full_load}
    lowest = [point for point in points if point.mode.rises and not point.is_full_load]
    return [(low, highest[low.row]) for low in lowest if low.row in highest]


def _drop(point: Point, pascal: float) -> Drop:
    return Drop(point.in_kelvin(pascal), pascal, point)


def _size(drop: Drop) -> tuple[float, float]:
    return drop.kelvin, drop.pascal
