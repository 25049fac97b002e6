"""The lowest load at which the sump keeps its minimum. A load is a speed, or else a capacity."""

import functools
import math
from collections.abc import Iterator
from contextlib import suppress

from scipy.optimize import brentq

from ...cycle.driver.plant import Conditions, OperatingPoint, Plant
from ...cycle.driver.solving import NoSolutionError
from ...errors import OilReturnError, collect_warnings
from .. import solved
from .inventory import OilCircuit

_RUNG = 1.15  # from one load to the next in a scan
_LOWEST_SHARE, _HIGHEST_SHARE = 0.01, 4.0  # of the present load, where no speed range is given
_MOST_SOLVES = 12
_NEAR_ENOUGH = 1.005  # of a load
TOLERANCE = 0.003
"""Of the lowest load at which the sump holds."""
JUST_ABOVE = 1.001
"""Of that load, so that what is left of its error does not put a point below it."""


def load_of(point: OperatingPoint) -> float:
    """The speed in 1/s, or the capacity in W of a compressor that has no speed."""
    return point.speed or point.capacity


def require_cycle_speed(plant: Plant, boost_speed: float | None) -> None:
    """Refuse a speed for oil-return cycles that the compressor does not have."""
    if boost_speed is not None and plant.nearest_speed(boost_speed) != boost_speed:
        raise OilReturnError(
            f"boost_speed = {boost_speed:g} is no speed of the compressor: give "
            f"{plant.min_speed:g} to {plant.max_speed:g} Hz."
        )


def solve_at(plant: Plant, conditions: Conditions, load: float) -> OperatingPoint:
    """The plant at this load."""
    if plant.has_speed:
        return solved.at_speed(plant, conditions, load)
    return plant.move_to(*conditions, capacity=load)


def fullest_from(
    circuit: OilCircuit, conditions: Conditions, start: OperatingPoint
) -> Iterator[OperatingPoint]:
    """For each double riser, the point above `start` at which it holds the most oil.

    The gas takes both risers beyond that point, so only a solve that stays below it counts.
    """
    plant = circuit.plant
    for index in range(len(circuit.inventory(start).fullest_shares())):
        below, too_high = start, math.inf
        for _ in range(_MOST_SOLVES):
            load = load_of(below)
            estimate = load * circuit.inventory(below).fullest_shares()[index]
            higher = min(estimate, plant.max_speed or plant.nominal_capacity)
            if higher >= too_high:
                higher = (load + 3 * too_high) / 4  # an estimate overshoots only a little
            if higher < _NEAR_ENOUGH * load:
                break
            with suppress(NoSolutionError):
                point = solve_at(plant, conditions, higher)
                if circuit.inventory(point).fullest_shares()[index] > 1 / _NEAR_ENOUGH:
                    below = point
                    continue
            too_high = higher
        yield below


def find_sump_limit(circuit: OilCircuit, conditions: Conditions, start: OperatingPoint) -> float:
    """The load just above the lowest at which the sump keeps its minimum, or else the nearer end
    of the speed range. Infinite if there is no such load, and no maximum speed.

    From a point under these `conditions`, it solves at each estimate until the next one agrees.
    """
    plant, point, too_low, high_enough = circuit.plant, start, 0.0, math.inf
    for _ in range(_MOST_SOLVES):
        load, limit = load_of(point), estimate_sump_limit(circuit, point)
        estimate = plant.nearest_speed(limit)
        if math.isinf(estimate) or abs(estimate / load - 1) <= TOLERANCE:
            return plant.nearest_speed(JUST_ABOVE * limit)
        if estimate > load:
            too_low = load
        else:
            high_enough = load
        if high_enough < too_low * (1 + TOLERANCE):
            return plant.nearest_speed(JUST_ABOVE * high_enough)
        if not too_low < estimate < high_enough:
            estimate = math.sqrt(too_low * high_enough)
        point = solve_at(plant, conditions, estimate)
    raise NoSolutionError("The search for the lowest load that keeps the sump's oil did not end.")


def estimate_sump_limit(circuit: OilCircuit, point: OperatingPoint) -> float:
    """That load without a solve: the films stay as they are, and the flows go with the load.

    The scan goes down from the load nearest to the present one at which the sump holds. It reaches
    a little beyond the compressor's speeds. The result is infinite if the sump holds nowhere.
    """
    plant, load = circuit.plant, load_of(point)
    lowest = plant.min_speed / load / _RUNG**2 if plant.min_speed else _LOWEST_SHARE
    highest = plant.max_speed / load * _RUNG**2 if plant.max_speed else _HIGHEST_SHARE

    @functools.cache
    def shortfall(share: float) -> float:
        """Positive where the sump falls below its minimum."""
        there = circuit.at_load(point, share)
        return float(min(max(1 - there.jacobs_margin, there.total / circuit.allowance - 1), 1.0))

    lowest = max(lowest, 0.9 / circuit.inventory(point).jacobs_margin)  # the OCR moves it a little
    rungs = range(math.floor(math.log(lowest, _RUNG)), math.ceil(math.log(highest, _RUNG)) + 1)
    with collect_warnings():  # only what is solved in the end warns
        holding = next((n for n in sorted(rungs, key=abs) if shortfall(_RUNG**n) <= 0), None)
        if holding is None:
            return math.inf
        for n in range(holding, rungs[0], -1):
            if shortfall(_RUNG ** (n - 1)) > 0:
                return load * brentq(shortfall, _RUNG ** (n - 1), _RUNG**n, rtol=1e-4)
    return load * _RUNG ** rungs[0]
