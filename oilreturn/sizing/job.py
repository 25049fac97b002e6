"""One line to size: estimates any layout, and confirms it with its own pressure drop."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

from ..flow.practice import traps_needed
from ..flow.tubes import Tube
from ..notes import Note
from .assessment import Assessment
from .cautions import against_material
from .limits import Limits
from .modes import Layout, Mode

_NEARLY_LEAST = 0.988  # a minimum is rounded up to three digits, which may add 1 %
_ATTEMPTS = 8


class Job:
    """The modes of a line, the tubes to choose from, the limits, and the line as it is given."""

    def __init__(
        self, modes: Sequence[Mode], tubes: Sequence[Tube], limits: Limits, given: Layout | None
    ) -> None:
        self.modes, self.tubes, self.limits, self.given = modes, tubes, limits, given
        self.rising = next((mode for mode in modes if mode.rises), None)
        """The mode in which oil has to go up. There is at most one."""
        self.traps = 0
        """How many the user's trap spacing asks for, if the fittings have fewer."""
        if self.rising and limits.trap_spacing:
            self._add_traps(traps_needed(self.rising.route.rise, limits.trap_spacing))
        self.has_horizontal_runs = bool(modes[0].route.horizontal and modes[0].route.rise)
        """Whether there are any beside a vertical part, so that they can have another size."""
        self.nominal = [point for mode in modes for point in mode.nominal]
        self.confirmed: dict[Layout, Assessment] = {}
        """What is known of each layout that was solved over the load range as it was asked."""
        self.solved_steps: dict[Layout, float] = {}
        """The lowest step that a layout needs with its own pressure drop, once it is solved. Any
        other minimum hardly moves, and lines are better compared by their estimates alone."""
        self._estimates: dict[Layout, Assessment] = {}

    @cached_property
    def keepable(self) -> Layout | None:
        """The given line; None if it is a double riser that is ruled out or never opens, or if
        its material does not suit and the list has another."""
        if self.given is None:
            return None
        line = self.estimate(self.given)
        if self.given.second and (line.stays_sealed or not self.limits.double_riser):
            return None
        has_other = any(tube.material != self.tubes[0].material for tube in self.given.tubes)
        return None if has_other and against_material(line) else self.given

    def estimate(self, layout: Layout) -> Assessment:
        """At the flows that the cycle has without any pressure drop."""
        if layout not in self._estimates:
            self._estimates[layout] = Assessment(layout, self.limits, self.nominal)
        return self._estimates[layout]

    def confirm(
        self, layout: Layout, minimum: float | None = None, *, everywhere: bool = True
    ) -> Assessment:
        """With the line's own pressure drop: `everywhere`, or in the states that decide."""
        states = None if everywhere else self._deciding_states(layout)
        if states == {point.state for point in self.nominal}:
            states = None
        points = [point for mode in self.modes for point in mode.points(layout, minimum, states)]
        checked = states is None and all(mode.is_solved(layout, minimum) for mode in self.modes)
        line = Assessment(layout, self.limits, points, self.estimate(layout), minimum, checked)
        if minimum is None and (everywhere or layout not in self.confirmed):
            self.confirmed[layout] = line
        return line

    def best_known(self, layout: Layout) -> Assessment:
        """Over the load range as it was asked: confirmed if it has been, or else estimated."""
        return self.confirmed.get(layout) or self.estimate(layout)

    def confirm_raised(self, layout: Layout, *, everywhere: bool) -> Assessment | None:
        """The line with the lowest minimum at which it returns its oil, if there is one."""
        minimum = self._lowest_minimum(layout, self._deciding_states(layout))
        if minimum is None:
            return None
        if self.rising and self.rising.is_staged:
            self.solved_steps[layout] = minimum
        line = self.confirm(layout, minimum, everywhere=everywhere)
        if everywhere and not line.returns_oil:  # another state decides at the higher load
            minimum = self._lowest_minimum(layout, None)
            line = self.confirm(layout, minimum)
        return line if line.returns_oil else None

    def _add_traps(self, count: int) -> None:
        for mode in self.modes:
            fittings = dict(mode.route.fittings)
            if count > fittings.get("trap", 0):
                self.traps, fittings["trap"] = count, count
                mode.route = replace(mode.route, fittings=tuple(fittings.items()))

    def _lowest_minimum(self, layout: Layout, states: Collection[Note] | None) -> float | None:
        mode, line = self.rising, self.estimate(layout)
        assert mode is not None
        points, lowest_passing, tried = line.rising(full_load=False), None, set[float]()
        for _ in range(_ATTEMPTS):
            minimum = mode.usable_minimum(max(map(line.needed_setting, points)))
            points = [p for p in mode.points(layout, minimum, states) if not p.is_full_load]
            if minimum in tried or not points:
                break
            tried.add(minimum)
            if line.returns_oil_at(points):
                lowest_passing = min(minimum, lowest_passing or minimum)
                if max(map(line.needed_setting, points)) > _NEARLY_LEAST * minimum:
                    break
        return lowest_passing

    def _deciding_states(self, layout: Layout) -> set[Note]:
        """Where any figure of the estimate is worst."""
        line = self.estimate(layout)
        worst = [line.governing, line.dry.point, max(line.full_load, key=line.shortfall)]
        by_velocity = sorted(line.points, key=lambda p: p.mass_flow / p.film.vapor_density)
        worst += [by_velocity[0], by_velocity[-1]]
        if line.with_oil:
            largest = max(line.drops_with_oil, key=lambda drop: drop.pascal)
            worst += [line.with_oil.point, largest.point]
        if line.fullest:
            worst.append(line.fullest)
        if self.limits.oil_charge:
            worst.append(max(line.whole_range, key=line.oil_lacking_at))
        if self.rising:
            worst.append(max(line.rising(full_load=False), key=line.needed_setting))
        return {point.state for point in worst}
