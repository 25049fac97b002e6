"""A line's worst figures over its whole load range, and whether it keeps the limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..flow.practice import RETURNS, velocity
from ..flow.state import LineState
from .limits import Limits
from .modes import Layout, Point

Span = tuple[float, float]
_ROUND_FIGURE = 0.005  # K: the usual limit is one, so a drop that is shown as 1.10 K keeps it
_PART_LOAD_PEAK = 2.5  # times the usual limit, which a double riser may have between its loads


@dataclass(frozen=True, order=True)
class Drop:
    """A pressure drop, and the point at which it is found. Drops compare by their K first."""

    kelvin: float
    """Of saturation temperature; infinite if the line would choke."""
    pascal: float
    point: Point = field(compare=False)


@dataclass(eq=False)
class Assessment:
    """One layout at a set of points. Each figure is calculated when it is first asked for.

    The `points` hold only the ends of the load range, where the margins and a single riser's
    figures are worst. They include the line's own drop once it has been solved in the cycle. As in
    the trade's tables, the oil-free drop is still taken at the flows without any drop, so that no
    line passes by throttling the compressor.
    """

    layout: Layout
    limits: Limits
    points: Sequence[Point]
    estimate: "Assessment | None" = None
    """The same line at the flows without any drop, if the `points` include its own."""
    minimum: float | None = None
    """The raised minimum speed or capacity at which the points were taken, if any."""
    checked: bool = False
    """Whether the cycle was solved with this line at every point where it can run."""

    @property
    def nominal(self) -> "Assessment":
        """This line at the flows without any pressure drop."""
        return self.estimate or self

    def at(self, point: Point) -> LineState:
        """The state of this line at a point."""
        return point.line(self.layout)

    def shortfall(self, point: Point) -> float:
        """The factor on the flow that would just make the point safe."""
        state = self.at(point)
        return max(self.limits.margin.at(state) / state.margin, 1 / state.jacobs_margin)

    def needed_setting(self, point: Point) -> float:
        """The speed or capacity that keeps the margin, if the flow is in proportion to it."""
        return point.setting * self.shortfall(point)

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

    def rising(self, *, full_load: bool) -> list[Point]:
        """The points at one end of the load range at which oil has to go up."""
        return [p for p in self.points if p.mode.rises and p.is_full_load == full_load]

    @property
    def load_ranges(self) -> list[tuple[Point, Point]]:
        """The lowest and the highest load of each state in which the line rises."""
        high = {point.row: point for point in self.rising(full_load=True)}
        return [(low, high[low.row]) for low in self.rising(full_load=False) if low.row in high]

    @cached_property
    def whole_range(self) -> list[Point]:
        """The `points`, and those between them at which a double riser is worse."""
        points = list(self.points)
        if self.layout.second:
            for low, high in self.load_ranges:
                points += low.mode.between(low, high, self.layout, solved=bool(self.estimate))
        return points

    @cached_property
    def dry(self) -> Drop:
        """The largest oil-free drop, in K."""
        return self._largest_dry(self.nominal.whole_range)

    @cached_property
    def drops_with_oil(self) -> list[Drop]:
        """The estimates where the annular model holds; none if it fails even at full load.

        A line may throttle the compressor so far that these fall below the oil-free drop. They are
        then taken at the same flows as that.
        """
        if any(self.at(point).margin < RETURNS for point in self.full_load):
            return []
        for points in (self.whole_range, self.nominal.whole_range):
            above_limit = [point for point in points if self.at(point).margin >= RETURNS]
            drops = [_drop(point, self.at(point).pressure_drop) for point in above_limit]
            in_kelvin = any(drop.kelvin >= self.dry.kelvin for drop in drops)
            if in_kelvin and any(drop.pascal >= self.dry.pascal for drop in drops):
                break
        return drops

    @cached_property
    def with_oil(self) -> Drop | None:
        """The largest drop with oil, in K."""
        return max(self.drops_with_oil, default=None)

    @property
    def judged_drop(self) -> Drop:
        """That with oil if the user limits it and there is one; or else the oil-free drop."""
        has_oil = self.limits.max_loss < math.inf and self.dry.kelvin < math.inf
        return (self.with_oil if has_oil else None) or self.dry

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
            kelvin = self._largest_dry(self.nominal.points).kelvin
            ratio = kelvin / limits.max_dry_loss
            if kelvin >= limits.max_dry_loss + _ROUND_FIGURE:
                return ratio
            return max(min(ratio, 1.0), self.dry.kelvin / (_PART_LOAD_PEAK * limits.max_dry_loss))
        stated = (self.dry, limits.max_dry_loss), (self.judged_drop, limits.max_loss)
        return max([0.0, *(drop.kelvin / most for drop, most in stated if most < math.inf)])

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

    def _largest_dry(self, points: Sequence[Point]) -> Drop:
        """With a single riser, the drop only grows with the load."""
        candidates = [point for point in points if point.is_full_load or self.layout.second]
        return max(_drop(point, self.at(point).dry_drop) for point in candidates)


def _drop(point: Point, pascal: float) -> Drop:
    return Drop(point.in_kelvin(pascal), pascal, point)
