"""A sizing in sentences. They are made here, from the figures, and nowhere else."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..files.parameters import PRESSURE_DROP
from ..files.units import Display
from ..flow.practice import Zone, margin_text
from .figures import FAR_TOO_NARROW
from .limits import Limits
from .modes import Load, round_to
from .options import Estimate, Option, Where
from .search import SHORT_RISE, TALL_RISE

_NEARLY = 1.1  # a minimum that rises by less than this needs no further advice


class LoadRange(NamedTuple):
    """The loads that were asked for in one mode."""

    mode: str
    lowest: Load
    highest: Load
    rises: bool
    capacity_kind: str


@dataclass(frozen=True)
class Advice:
    """What is said about the given and the recommended line, in a reader's units."""

    given: Option | None
    options: tuple[Option, ...]
    passes: bool
    limits: Limits
    load_ranges: tuple[LoadRange, ...]
    show: Display

    @property
    def recommended(self) -> Option:
        """The line to build."""
        return self.options[0]

    def grade(self) -> str:
        """PASS or FAIL, for oil return. A pass that leaves something to do says so."""
        if not self.passes:
            return "FAIL"
        line = self.given or self.recommended
        if not line.returns_oil:
            return "PASS only with a higher minimum"
        return "PASS" if line.within_limit else "PASS for oil return only"

    def verdict(self) -> str:
        """Whether oil returns, and what to do."""
        if self.given or not self.passes:
            return f"{self.finding()} {self.action()}"
        return f"{self.action()} {self.finding()}"

    def finding(self) -> str:
        """Whether oil returns, in which line and at which loads."""
        given, loads = self.given, self.loads()
        if given is None:
            if not self.passes:
                return f"No tube of the list returns the oil {loads}."
            if self.recommended.returns_oil:
                return f"Oil then returns {loads}."
            return (
                f"A riser narrow enough to return the oil {loads} has too high a pressure drop "
                "or velocity."
            )
        if not given.returns_oil:
            how = "does not return" if given.zone is Zone.NEITHER else "return is not assured"
            return f"Oil {how} {self.at(given.margin_at)} in the given line, {self.name(given)}."
        finding = f"Oil returns {loads} in the given line, {self.name(given)}."
        if given.within_limit:
            return finding
        if given.dry_share > FAR_TOO_NARROW:
            return f"{finding} But the line is far too narrow for the highest load."
        return f"{finding} Its pressure drop is over the limit of {self.limit()}."

    def action(self) -> str:
        """The recommendation, with what it asks for."""
        if self.recommended.needs_other_material:
            return f"{self._sizes()} This is about the size only: see the caution on its material."
        return self._sizes()

    def _sizes(self) -> str:
        line = self.recommended
        start = self._which_line()
        if line.dry_saturation_loss == math.inf:
            return (
                f"Even {self.name(line)}, the widest line that returns it, would lose over half of "
                "the pressure. Shorten the line, or fit an oil separator."
            )
        if line.needs_slope:
            return f"{start}, and slope it down: {self._too_slow()}"
        asks = []
        minimum = self.minimum(line)
        if minimum:
            what = "speed" if line.min_speed else "load"
            mode = f" in {line.margin_at.mode}" if line.margin_at.mode else ""
            asks.append(f"raise the minimum {what}{mode} to {minimum}")
        if not line.within_limit:
            asks.append(f"accept {self._excess(line)}")
        sentence = f"{start}, and {asks[0]}." if asks else f"{start}."
        if asks[1:]:
            sentence += f" Also {asks[1]}."
        return " ".join([sentence, *self._afterthoughts()])

    def _afterthoughts(self) -> Iterator[str]:
        """What an engineer would ask next about the recommendation."""
        given, line = self.given, self.recommended
        if given and not given.returns_oil and line.returns_oil and _same_risers(given, line):
            yield "With less pressure drop the compressor draws more gas through the riser."
        if not self.minimum(line) or line.margin > line.required_margin / _NEARLY:
            return
        yield f"To run below {self.minimum(line)}, program oil-return cycles."
        for other in self.options:
            is_simple = other.within_limit and not other.second_riser
            if line.is_same_line(given) and is_simple and other.margin > _NEARLY * line.margin:
                reach = f"from {self.minimum(other)}" if self.minimum(other) else "at every load"
                yield f"If the line can be changed, {self.name(other)} returns the oil {reach}."
                return

    def _which_line(self) -> str:
        line = self.recommended
        if "tubes" in line.changes:
            bore = self.show.text("diameter", line.tube.bore)
            return f"Use a tube that is not in the list, with an inner diameter of about {bore}"
        if line.is_same_line(self.given):
            return "Keep this line"
        name = self.name(line)
        may_seem_nominal = name == line.tube.name and name.endswith(" in")
        return f"Use {name} (outer diameter)" if may_seem_nominal else f"Use {name}"

    def oil_return(self, line: Option) -> str:
        """The margin where it is smallest, and what that means."""
        if line.margin == math.inf:
            return (
                "The line does not rise, so it sets no minimum load. Slope horizontal runs down in "
                "the direction of flow."
            )
        required = f"{line.required_margin:.3g}"
        if line.required_margin > 1.005 * self.limits.margin.base:
            required += f" (raised from {self.limits.margin.base:g} for a very viscous oil film)"
        text = (
            f"The margin is {margin_text(line.margin, line.required_margin)} "
            f"{self.at(line.margin_at, state=True)}; {required} is required."
        )
        if line.returns_oil:
            return text
        jacobs = f"The Jacobs margin is {margin_text(line.jacobs_margin)}."
        if line.zone in (Zone.RISES, Zone.HANDBOOK):
            return (
                f"{text} By the model oil still returns, and manufacturers' tables accept the "
                f"line, but the margin does not cover the model's error. {jacobs}"
            )
        return f"{text} {line.zone.meaning} {jacobs}"

    def pressure_drop(self, line: Option) -> str:
        """The oil-free drop where it is largest, its cost, and the estimate with oil."""
        where = self.at(line.drop_at, state=True)
        if line.dry_saturation_loss == math.inf:
            return f"over half of the pressure, even without oil, {where}."
        text = (
            f"{self.kelvin(line.dry_saturation_loss)} "
            f"({self.show.text('pressure difference', line.dry_loss)}) without oil, {where}; the "
            f"limit is {self.limit()}."
        )
        if line.dry_loss <= 0:
            text += " The weight of the vapour outweighs the friction."
        elif not math.isnan(line.cop_loss):
            text += f" It costs {self._cost(line)}."
        if line.dry_share > 0.1:
            text += " The vapour is taken as incompressible, which understates so large a drop."
        if line.saturation_loss and line.saturation_loss.value == math.inf:
            text += " With oil, the line may lose over half of its pressure."
        elif line.saturation_loss:
            _, likely = self.estimate("temperature difference", line.saturation_loss)
            value = self.kelvin(line.saturation_loss.value, ".2g")
            text += f" With oil it is an estimated {value} ({likely})."
        return text

    def estimates(self, *, ocr_is_assumed: bool) -> str:
        """How far the figures with oil can be trusted."""
        text = "The figures with oil are not validated. Their ranges cover a factor of two"
        if ocr_is_assumed:
            return (
                f"{text}, and an OCR from 0.3 to 3 %: none was given, so 3 % is assumed. With less "
                "oil the margin is smaller."
            )
        return f"{text} either way."

    @staticmethod
    def against_double_riser(pair: Option, rise: float) -> str:
        """Why one that passes is not recommended."""
        why = "tubes this small"
        if abs(rise) < SHORT_RISE:
            why = "so short a rise"
        elif abs(rise) > TALL_RISE:
            why = "so tall a rise, where each riser would need many traps"
        assert pair.second_riser
        tubes = f"{pair.tube.name} and {pair.second_riser.name}"
        return f"One of {tubes} would pass, but a double riser is not usual for {why}."

    def name(self, line: Option) -> str:
        """The tubes of a line."""
        name, riser = line.tube.name, line.second_riser or line.tube
        if line.second_riser:
            name = f"a double riser of {name} and {line.second_riser.name}"
        if line.horizontal_velocity and (line.second_riser or line.horizontal_tube != riser):
            name += f" with horizontal runs of {line.horizontal_tube.name}"
        return name

    def loads(self) -> str:
        """The load range of each mode."""
        ranges = []
        for each in self.load_ranges:
            lowest, highest = self.load(each.lowest), self.load(each.highest)
            if each.lowest.capacity and not each.highest.capacity:
                highest = f"the maximum speed ({highest})"
            if each.highest.capacity and not each.lowest.capacity:
                lowest = f"the minimum speed ({lowest})"
            text = f"at {lowest}" if lowest == highest else f"from {lowest} to {highest}"
            ranges.append(f"{text} in {each.mode}" if each.mode else text)
        return " and ".join(ranges)

    def load(self, load: Load) -> str:
        """A capacity, a speed, or both."""
        speed = f"{load.speed:.3g} Hz" if load.speed else ""
        if load.capacity is None:
            return speed
        capacity = self._capacity(load.capacity)
        return f"{capacity} ({speed})" if speed else capacity

    def at(self, where: Where, *, state: bool = False) -> str:
        """The load at which a figure is found, and perhaps the temperatures there."""
        text = f"at {self.load(where.load)}"
        if where.mode:
            text += f" in {where.mode}"
        return f"{text}, {where.state.worded(self.show)}" if state else text

    def minimum(self, line: Option) -> str:
        """The higher minimum that a line needs, rounded up; empty if it needs none."""
        if line.min_capacity is None:
            return f"{line.min_speed:g} Hz" if line.min_speed else ""
        kind = self.load_ranges[0].capacity_kind
        shown = round_to(self.show.value(kind, line.min_capacity), 3, up=True)
        return f"{shown:.10g} {self.show.unit(kind)}"

    def limit(self) -> str:
        """On the pressure drop."""
        limits = []
        if self.limits.max_dry_loss < math.inf:
            # The usual 1.1 K is the trade's 2 degF, unless that would hide why a line is over it.
            lines = filter(None, (self.given, self.recommended))
            is_near = any(
                abs(line.dry_saturation_loss - PRESSURE_DROP.default) < 0.02 for line in lines
            )
            digits = ".3g" if self.limits.drop_is_stated or is_near else ".2g"
            limits.append(self.kelvin(self.limits.max_dry_loss, digits))
        if self.limits.max_loss < math.inf:
            limits.append(f"{self.kelvin(self.limits.max_loss, '.3g')} with oil")
        return " without oil and ".join(limits)

    def kelvin(self, drop: float, digits: str = ".2f") -> str:
        """A fall of the saturation temperature."""
        return self.show.text("temperature difference", drop, digits)

    def estimate(self, kind: str, figure: Estimate) -> tuple[str, str]:
        """A figure and its range, to two digits and without the unit."""
        if figure.value == math.inf:
            return "too large", ""
        value, low = (self.show.number(kind, each, ".2g") for each in (figure.value, figure.low))
        if figure.high == math.inf:
            return value, f"{low} or more"
        return value, f"{low} to {self.show.number(kind, figure.high, '.2g')}"

    def _too_slow(self) -> str:
        """Why a line without a rise needs its slope, and what is better."""
        line = self.recommended
        assert line.horizontal_velocity
        slowest = self.show.text("velocity", line.horizontal_velocity[0])
        text = f"at {slowest}, the gas is too slow to push the oil along the horizontal runs."
        faster = [each for each in self.options if each.within_limit and not each.needs_slope]
        if faster:
            text += f" A new line is better built in {self.name(faster[0])}."
        return text if line.within_limit else f"{text} Also accept {self._excess(line)}."

    def _capacity(self, capacity: float) -> str:
        kind = self.load_ranges[0].capacity_kind
        return self.show.text(
            kind, capacity, ".3g" if self.show.value(kind, capacity) < 1e3 else ".0f"
        )

    def _excess(self, line: Option) -> str:
        if "max_loss" in line.changes and line.saturation_loss:
            return f"a pressure drop of {self.kelvin(line.saturation_loss.value)} with oil"
        text = f"a pressure drop of {self.kelvin(line.dry_saturation_loss)}"
        return text if math.isnan(line.cop_loss) else f"{text}, which costs {self._cost(line)}"

    @staticmethod
    def _cost(line: Option) -> str:
        cop = f"{100 * line.cop_loss:z.1f} % of the COP"
        if not line.capacity_loss > 5e-4:
            return cop
        return f"{100 * line.capacity_loss:.1f} % of the capacity and {cop}"


def _same_risers(first: Option, second: Option) -> bool:
    return (first.tube, first.second_riser) == (second.tube, second.second_riser)
