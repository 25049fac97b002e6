"""The figures of a sizing as parts of sentences."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..files.units import Display
from ..flow.practice import margin_text
from ..notes import Note, joined, phrase
from .limits import Limits
from .modes import Load, round_to
from .options import Option, Where


class LoadRange(NamedTuple):
    """The loads that were asked for in one mode."""

    mode: str
    lowest: Load
    highest: Load
    capacity_kind: str


class Wording:
    """With the loads and the limits of one sizing. A minimum is rounded up in the units shown."""

    def __init__(self, ranges: Sequence[LoadRange], limits: Limits, show: Display) -> None:
        self.ranges, self.limits, self.show = ranges, limits, show

    def loads(self) -> Note:
        """The load range of each mode."""
        parts = []
        for each in self.ranges:
            low, high = self.load(each.lowest), self.load(each.highest)
            template = "from {low} to {high}"
            if each.lowest == each.highest:
                template = "at {low}"
            elif each.lowest.capacity and not each.highest.capacity:
                template = "from {low} to the maximum speed ({high})"
            elif each.highest.capacity and not each.lowest.capacity:
                template = "from the minimum speed ({low}) to {high}"
            parts.append(joined([phrase(template, low=low, high=high), in_mode(each.mode)]))
        return joined(parts, " and ")

    def load(self, load: Load) -> Note:
        """A capacity, a speed, or both."""
        if load.capacity is None:
            return phrase("{speed:.3g} Hz", speed=load.speed)
        template = f"{{capacity:{self.ranges[0].capacity_kind}|.3g}}"
        if load.speed:
            template += " ({speed:.3g} Hz)"
        return phrase(template, capacity=load.capacity, speed=load.speed)

    def at(self, where: Where, *, state: bool = False) -> Note:
        """The load at which a figure is found, and perhaps the temperatures there."""
        place = joined(["at", self.load(where.load), in_mode(where.mode)])
        return joined([place, where.state], ", ") if state else place

    def minimum(self, line: Option) -> Note | None:
        """The higher minimum that a line needs, if it needs one."""
        if line.min_capacity is None:
            return phrase("{speed:g} Hz", speed=line.min_speed) if line.min_speed else None
        shown = self.show.value(self.ranges[0].capacity_kind, line.min_capacity)
        return self.load(Load(line.min_capacity * round_to(shown, 3, up=True) / shown))

    def limit(self, line: Option) -> Note:
        """On the pressure drop. The usual 1.1 K is 2 degF, unless the line is that near to it."""
        limits, parts = self.limits, []
        if limits.max_dry_loss < math.inf:
            is_near = abs(line.dry_saturation_loss - limits.max_dry_loss) < 0.02
            parts.append(kelvin(limits.max_dry_loss, 3 if limits.drop_is_stated or is_near else 2))
        if limits.max_loss < math.inf:
            parts.append(joined([kelvin(limits.max_loss, 3), "with oil"]))
        return joined(parts, " without oil and ")

    def excess(self, line: Option) -> Note:
        """The pressure drop that is over its limit, with as many digits as show that."""
        if "max_loss" in line.changes and line.saturation_loss:
            return joined([kelvin(line.saturation_loss.value, 3), "with oil"])
        is_near = line.dry_saturation_loss < 1.005 * self.limits.max_dry_loss
        return kelvin(line.dry_saturation_loss, 4 if is_near else 3)


def tubes(line: Option) -> str:
    """The tubes of a line."""
    name = line.tube.name
    if line.second_riser:
        name = f"a double riser of {name} and {line.second_riser.name}"
    if line.horizontal_velocity and (line.second_riser or line.horizontal_tube != line.tube):
        name += f" with horizontal runs of {line.horizontal_tube.name}"
    return name


def margin(line: Option) -> str:
    """At the loads that were asked for."""
    return margin_text(line.margin, line.required_margin)


def kelvin(drop: float, digits: int) -> Note:
    """A fall of the saturation temperature, to so many significant digits."""
    return phrase(f"{{drop:temperature difference|.{digits}g}}", drop=drop)


def cost(line: Option) -> Note | None:
    """Of the oil-free pressure drop, if it could be solved."""
    if math.isnan(line.cop_loss) or line.dry_loss <= 0:
        return None
    template = "{cop:z.1f} % of the COP"
    if line.capacity_loss > 5e-4:
        template = "{capacity:.1f} % of the capacity and " + template
    return phrase(template, capacity=100 * line.capacity_loss, cop=100 * line.cop_loss)


def in_mode(name: str) -> str:
    """Such as "in heating"; empty for a line with one mode."""
    return f"in {name}" if name else ""
