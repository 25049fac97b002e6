"""The oil in the lines over time, and the oil-return cycles that bring it back.

A line takes in the oil flow q and holds the mass M. Its film carries q away only when M is the
steady retention R. A thinner film is taken to carry nothing. A thicker one carries more, with the
square of its thickness, as any laminar film does under the vapour's shear:

    dM/dt = q                      for M < R
    dM/dt = q (1 - (M / R)^2)      for M >= R

The second gives M / R = (y + tanh(t q / R)) / (1 + y tanh(t q / R)), with y = M / R at t = 0.
Both are on the safe side of the annular model, whose flow rises more steeply with the thickness.
Below the Jacobs limit R is infinite.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.optimize import brentq

from .inventory import Inventory

RETURNED_SHARE = 0.9
"""A cycle ends when this share of the oil that it can return is back, and not before the oil
has had the time to travel through the line."""
SHORTEST_USEFUL_INTERVAL = 1800.0
"""In s. Cycles that are due more often are no remedy; manufacturers run one every 2 to 8 h."""
LONGEST_USEFUL_DURATION = 600.0
"""In s. Manufacturers' cycles take 3 to 10 min."""
_ROUNDING = 1e-9
"""In kg. Lines that have just reached a total are at it, on whichever side rounding left them."""
Held: TypeAlias = Sequence[float]
"""The kg of oil in each line."""


class Regime(NamedTuple):
    """Running at one operating point."""

    oil_flows: Sequence[float]
    """Into each line, in kg/s."""
    retentions: Held
    """What each line holds in the end. Infinite if its oil is stranded."""
    outside_lines: float = 0.0
    """The kg in the liquid refrigerant and elsewhere, which follow the operating point at once."""

    @classmethod
    def of(cls, inventory: Inventory) -> "Regime":
        """At the point of this inventory."""
        return cls.each_of(inventory)[0]

    @classmethod
    def each_of(cls, inventory: Inventory) -> list["Regime"]:
        """At each point of an inventory that has arrays in it."""
        lines = inventory.lines.values()
        flows = np.column_stack([line.oil_flow for line in lines])
        held = [np.where(line.is_stranded, math.inf, line.oil_retention) for line in lines]
        outside = np.broadcast_to(inventory.outside_lines, len(flows))
        return list(map(cls, flows.tolist(), np.column_stack(held).tolist(), outside.tolist()))

    @property
    def travel_time(self) -> float:
        """The oil in the slowest line over the oil's flow, in s."""
        return max(held / flow for held, flow in zip(self.retentions, self.oil_flows, strict=True))

    def holds(self, allowance: float) -> bool:
        """Whether no more than `allowance` ever stays outside the sump."""
        return sum(self.retentions) + self.outside_lines <= allowance

    def after(self, held: Held, seconds: float) -> list[float]:
        """The oil in the lines so much later."""
        lines = zip(held, self.oil_flows, self.retentions, strict=True)
        return [_line_after(mass, flow, retention, seconds) for mass, flow, retention in lines]

    def seconds_until(self, held: Held, total: float, *, filling: bool) -> float:
        """Until the lines have filled or drained to this `total` in kg; infinite if never."""
        sign = 1.0 if filling else -1.0

        def beyond(seconds: float) -> float:
            return sign * (sum(self.after(held, seconds)) - total)

        if beyond(0.0) >= -_ROUNDING:
            return 0.0
        if sign * (sum(self.retentions) - total) <= 0:
            return math.inf
        if len(held) == 1:
            return _seconds_until(held[0], self.oil_flows[0], self.retentions[0], total)
        long_enough = 600.0
        while beyond(long_enough) < 0:
            long_enough *= 8
        return float(brentq(beyond, 0.0, long_enough, rtol=1e-10))


def _line_after(mass: float, oil_flow: float, retention: float, seconds: float) -> float:
    if mass < retention:
        return min(mass + oil_flow * seconds, retention)
    if retention == 0:  # a line without a length
        return 0.0
    start, progress = mass / retention, math.tanh(seconds * oil_flow / retention)
    return retention * (start + progress) / (1 + start * progress)


def _seconds_until(mass: float, oil_flow: float, retention: float, later_mass: float) -> float:
    """The reverse of `_line_after`."""
    if mass < retention:
        return (later_mass - mass) / oil_flow
    progress = math.atanh(retention / later_mass) - math.atanh(retention / mass)
    return retention / oil_flow * progress


class ReturnCycle(NamedTuple):
    """Oil-return cycles at one operating point, in s."""

    interval: float
    """The running time between two. Infinite if none is due, and 0 if none returns enough oil."""
    duration: float

    @property
    def is_short(self) -> bool:
        """Whether it returns enough oil, and does so in a usual time."""
        return self.interval > 0 and self.duration <= LONGEST_USEFUL_DURATION

    @property
    def is_usable(self) -> bool:
        """Whether an engineer would program it."""
        return self.is_short and self.interval >= SHORTEST_USEFUL_INTERVAL


def repeated_cycle(running: Regime, returning: Regime, allowance: float) -> ReturnCycle:
    """The cycle in the regime `returning` that keeps the sump at its minimum while `running`."""
    if running.holds(allowance):
        return ReturnCycle(math.inf, 0.0)
    full = _fullest(running, returning, allowance)
    if not sum(returning.retentions) < full:
        return ReturnCycle(0.0, 0.0)
    held = returning.retentions
    for _ in range(3):  # each line's share of the oil settles at once
        interval = running.seconds_until(held, full, filling=True)
        held = running.after(held, interval)
        duration = _cycle_duration(returning, held)
        held = returning.after(held, duration)
    return ReturnCycle(interval, duration)


def _fullest(running: Regime, returning: Regime, allowance: float) -> float:
    """The oil in the lines at which a cycle starts. The cycle itself may put more in the liquid."""
    return allowance - max(running.outside_lines, returning.outside_lines)


def _cycle_duration(returning: Regime, held: Held) -> float:
    """The balance takes a line's oil as one mass, but oil at its foot needs the travel time."""
    steady = sum(returning.retentions)
    remaining = (1 - RETURNED_SHARE) * (sum(held) - steady)
    draining = returning.seconds_until(held, steady + remaining, filling=False)
    return max(draining, returning.travel_time)


class Spell(NamedTuple):
    """A running time at one operating point."""

    seconds: float
    running: Regime
    returning: Regime | None = None
    """That of an oil-return cycle, if the controller runs them."""


@dataclass
class History:
    """The oil outside the sump through a series of spells. Between them it stays where it is."""

    allowance: float
    """The kg outside the sump at which that has its minimum."""
    charge: float
    """The kg outside the sump at which that is empty."""
    held: Held
    most_outside: float = 0.0
    seconds_below_minimum: float = 0.0
    cycles: int = 0
    outside: list[float] = field(default_factory=list)
    """At the end of each spell."""
    cycle_seconds: list[float] = field(default_factory=list)
    """Of the cycles that start in each spell."""
    _overrun: float = 0.0  # of the last cycle, into the next spell

    def run(self, spells: Iterable[Spell]) -> "History":
        """Go through these spells."""
        for seconds, running, returning in spells:
            self.cycle_seconds.append(0.0)
            left = seconds - self._overrun
            if returning and not running.holds(self.allowance):
                left = self._run_cycles(left, running, returning)
            self._overrun = max(-left, 0.0)
            if left > 0:
                self._advance(left, running)
            self.outside.append(min(sum(self.held) + running.outside_lines, self.charge))
        return self

    def _run_cycles(self, left: float, running: Regime, returning: Regime) -> float:
        """Returns the time that is left after the last cycle."""
        full = _fullest(running, returning, self.allowance)
        if not sum(returning.retentions) < full:
            return left
        count = 0
        while True:
            interval = running.seconds_until(self.held, full, filling=True)
            if interval >= left:
                return left
            self.held = running.after(self.held, interval)
            self._note_level(self.allowance - full)
            duration = _cycle_duration(returning, self.held)
            self.held = returning.after(self.held, duration)
            count += 1
            # From the third on, all cycles of a spell are alike.
            alike = max(int(left // (interval + duration)), 1) if count >= 3 else 1
            left -= alike * (interval + duration)
            self.cycles += alike
            self.cycle_seconds[-1] += alike * duration

    def _advance(self, seconds: float, running: Regime) -> None:
        at_minimum = self.allowance - running.outside_lines
        self._note_level(running.outside_lines)
        later = running.after(self.held, seconds)
        if max(sum(self.held), sum(later)) > at_minimum:
            self.seconds_below_minimum += self._seconds_above(at_minimum, seconds, running)
        available = max(self.charge - running.outside_lines, 0.0)
        if sum(later) > available:  # an empty sump gives no more oil
            to_empty = min(running.seconds_until(self.held, available, filling=True), seconds)
            later = running.after(self.held, to_empty)
        self.held = later
        self._note_level(running.outside_lines)

    def _seconds_above(self, total: float, seconds: float, running: Regime) -> float:
        """How long of these `seconds` the lines hold more than `total`."""
        if sum(running.retentions) > total:
            return max(seconds - running.seconds_until(self.held, total, filling=True), 0.0)
        return min(running.seconds_until(self.held, total, filling=False), seconds)

    def _note_level(self, outside_lines: float) -> None:
        outside = min(sum(self.held) + outside_lines, self.charge)
        self.most_outside = max(self.most_outside, outside)
