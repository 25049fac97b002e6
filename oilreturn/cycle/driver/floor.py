"""The lowest safe load of a plant, and following a demand down to it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ...errors import OilReturnError, warn
from ...flow.required_margin import RequiredMargin
from ...notes import Kind, Note
from ...statuses import Binding
from .operating_point import OperatingPoint
from .plant import Conditions, Plant, require_plain, temperatures
from .settling import settled
from .snapshot import undone_on_error
from .solving import InfeasibleError, NoOilReturnError, NoSolutionError, OutsideEnvelopeError
from .throttle import no_oil_return

_SMALL_LOADS = (0.01, 0.03, 0.1, 0.3)  # shares of the nominal capacity that stand for no load


def hold_floor(
    plant: Plant,
    demand: float,
    margin: float | None = None,
    *,
    source: float | None = None,
    sink: float | None = None,
) -> OperatingPoint:
    """Meet a demand, unless that would break the required margin or the speed range.

    The network is left solved at the point that is returned, with the limiting quantity
    specified. After an error it is as it was.

    Parameters
    ----------
    plant : Plant
        The network and its compressor.
    demand : float
        The capacity asked for, in W. With 0, the result is the lowest safe load.
    margin : float, optional
        The margin that every riser must keep. The default is the models' design margin, which
        grows where the oil film is more viscous than any that was validated.
    source, sink : float, optional
        Temperatures in K. Without them, the conditions stay as they are.

    Returns
    -------
    OperatingPoint
        Its `binding` says what the load is limited by.

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    >>> plant = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)()
    >>> print(hold_floor(plant, 500, source=280.15, sink=308.15).binding)
    oil return
    """
    require_plain(demand=demand)
    if not 0 <= demand < math.inf:
        template = "demand = {demand:capacity} is not possible: give zero or more."
        raise OilReturnError(Note(Kind.INPUT, template, demand=demand))
    if (source is None) != (sink is None):
        raise OilReturnError("Give both source and sink, or neither.")
    rule = plant.margin_rule(margin)
    conditions = None
    if source is not None:
        conditions = temperatures("source", source)[0], temperatures("sink", sink)[0]
    with undone_on_error(plant.network, plant._driver):
        warnings = plant.setup_warnings([conditions] if conditions else [])
        point = _Search(plant, rule, conditions).nearest_to(demand)
        point = replace(point, notes=(*warnings, *point.notes))
        for note in point.notes:
            warn(note)
    return point


def lowest_safe(
    plant: Plant,
    rule: RequiredMargin,
    conditions: Conditions | None,
    *,
    expected: str = Binding.OIL_RETURN,
) -> OperatingPoint:
    """The lowest load at which every riser keeps its required margin, within the speed range.

    Knowing which limit is `expected` saves a solve.
    Where no speed keeps the margin, this raises NoOilReturnError. Where neither oil return nor a
    minimum speed limits the load, the point is at a very small one, with the binding "no limit".
    """
    return _Search(plant, rule, conditions).lowest(expected)


@dataclass(frozen=True)
class _Search:
    """The points of one plant under one pair of temperatures, each judged by one rule."""

    plant: Plant
    rule: RequiredMargin
    conditions: Conditions | None

    def nearest_to(self, demand: float) -> OperatingPoint:
        try:
            lowest = self.lowest(Binding.OIL_RETURN)
        except InfeasibleError:
            raise
        except NoSolutionError:  # the model may give out at low loads, and not at the demand
            if demand and (point := self._safe_at_load(demand)):
                return point
            raise
        if lowest.binding == Binding.NO_LIMIT and 0 < demand < lowest.capacity:
            return self._safe_at_load(demand) or self.lowest(Binding.OIL_RETURN)
        if demand <= lowest.capacity and not (demand and lowest.binding == Binding.NO_LIMIT):
            return lowest
        point = self.plant.judged(self.plant.at_load(demand), self.rule)
        if not point.keeps_margin:
            template = (
                "At {capacity:capacity} the margin of riser {riser!r} has fallen to {margin:.2f}. "
                "Choose a narrower pipe, or ask for less."
            )
            raise no_oil_return(template, point, capacity=point.capacity)
        return point

    def lowest(self, expected: str) -> OperatingPoint:
        plant = self.plant
        if plant.steps:
            return self._lowest_step()
        if not any(riser.rises for riser in plant.risers):
            return self._without_a_rise()
        if expected == Binding.MINIMUM_SPEED:
            slowest = self._at_speed_if_solvable(plant.min_speed)
            if slowest and slowest.keeps_margin:
                return replace(slowest, binding=Binding.MINIMUM_SPEED)
        try:
            point = self._operate(margin=self.rule.base)
        except (InfeasibleError, NoOilReturnError):
            raise
        except NoSolutionError as error:
            return self._from_the_ends(error)
        return self._raised_from(point)

    def _raised_from(self, point: OperatingPoint) -> OperatingPoint:
        """From a point at or below the limit for oil return, to the lowest safe one."""
        plant = self.plant
        if plant.is_too_slow(point):
            slowest = self._operate(speed=plant.min_speed)
            if slowest.keeps_margin:
                return replace(slowest, binding=Binding.MINIMUM_SPEED)
            point = slowest
        if not point.keeps_margin:
            try:
                point = settled("required margin", self._at_margin, self._margin_called_for(point))
            except NoSolutionError:
                self._require_safe_maximum()
                raise
        if plant.is_too_fast(point):
            template = (
                "Riser {riser!r} needs {speed:.1f} 1/s for the margin {required:.3g}, which is "
                "above the compressor's maximum speed. Choose a narrower pipe."
            )
            raise no_oil_return(template, point, speed=point.speed, required=point.required_margin)
        if plant.is_too_slow(point):  # its margin falls as the speed rises
            raise _too_wide(self._operate(speed=plant.min_speed))
        return replace(point, binding=Binding.OIL_RETURN)

    def _at_margin(self, margin: float) -> tuple[OperatingPoint, float]:
        point = self._operate(margin=margin)
        return point, self._margin_called_for(point)

    def _margin_called_for(self, point: OperatingPoint) -> float:
        """The lowest margin of all risers when the governing one has what is required of it."""
        lowest = min(riser.margin.val_SI for riser in self.plant.risers)
        return lowest * (point.required_margin or self.rule.base) / point.margin

    def _lowest_step(self) -> OperatingPoint:
        binding = Binding.MINIMUM_SPEED
        for step in self.plant.steps or ():
            point = self._operate(speed=step)
            if point.keeps_margin:
                return replace(point, binding=binding)
            binding = Binding.OIL_RETURN
        raise _too_wide(point)

    def _without_a_rise(self) -> OperatingPoint:
        if not self.plant.min_speed:
            return self._at_no_load()
        try:
            return replace(self._operate(speed=self.plant.min_speed), binding=Binding.MINIMUM_SPEED)
        except (InfeasibleError, OutsideEnvelopeError):
            raise
        except NoSolutionError:
            return self._at_no_load()

    def _from_the_ends(self, error: NoSolutionError) -> OperatingPoint:
        """The limit may lie so far beyond the range of loads that the model gives out first."""
        plant, slowest = self.plant, None
        try:
            slowest = self._operate(speed=plant.min_speed) if plant.min_speed else None
        except OutsideEnvelopeError as outside:
            error = outside
        except NoSolutionError:
            pass
        if slowest and slowest.keeps_margin:
            return replace(slowest, binding=Binding.MINIMUM_SPEED)
        self._require_safe_maximum()
        if slowest and slowest.margin > self.rule.base:  # the base margin was out of reach
            return self._raised_from(self._operate(speed=plant.min_speed))
        if not (slowest or plant.is_one_loop or isinstance(error, OutsideEnvelopeError)):
            with suppress(NoSolutionError):  # a bypass may keep the risers' flow up at any load
                return self._at_no_load()
        raise error

    def _at_no_load(self) -> OperatingPoint:
        """The smallest load that can be solved, if the margins hold there and down to zero."""
        plant = self.plant
        for share in _SMALL_LOADS:
            capacity = share * plant.nominal_capacity
            try:
                point = self._operate(capacity=capacity)
                break
            except NoSolutionError as error:
                if isinstance(error, InfeasibleError) or share == _SMALL_LOADS[-1]:
                    raise
        if math.isfinite(point.margin):
            with plant.borrowed():
                doubled = self._operate(capacity=2 * capacity)
            at_zero = replace(point, margin=min(point.margin, 2 * point.margin - doubled.margin))
            if not at_zero.keeps_margin:
                raise NoSolutionError("The margin is not kept at the smallest loads.")
        template = (
            "Oil return sets no limit on the load, because {cause}. The figures are those at "
            "{capacity:capacity}, the lowest load that was solved."
        )
        cause = "the margin is kept at any load" if point.margin < math.inf else "no line rises"
        note = Note(Kind.OIL_RETURN, template, cause=cause, capacity=capacity)
        return replace(point, binding=Binding.NO_LIMIT, notes=(note, *point.notes))

    def _require_safe_maximum(self) -> None:
        fastest = self._at_speed_if_solvable(self.plant.max_speed)
        if fastest and not fastest.keeps_margin:
            raise _too_wide(fastest)

    def _operate(self, **load: Any) -> OperatingPoint:
        plant, conditions = self.plant, self.conditions
        point = plant.move_to(*conditions, **load) if conditions else plant.operate(**load)
        return plant.judged(point, self.rule)

    def _at_speed_if_solvable(self, speed: float | None) -> OperatingPoint | None:
        with suppress(NoSolutionError):
            return self._operate(speed=speed) if speed else None
        return None

    def _safe_at_load(self, demand: float) -> OperatingPoint | None:
        """If it has a solution there, and keeps the margin."""
        with suppress(NoSolutionError):
            point = self.plant.judged(self.plant.at_load(demand, self.conditions), self.rule)
            return point if point.keeps_margin else None
        return None


def _too_wide(point: OperatingPoint) -> NoOilReturnError:
    template = (
        "Riser {riser!r} has the margin {margin:.2f} at {speed:.1f} 1/s, and no speed of the "
        "compressor gives it {required:.3g}. Choose a narrower pipe."
    )
    return no_oil_return(template, point, speed=point.speed, required=point.required_margin)
