"""Which oil-return cycle to program, if any: the same rule for a controller's table and a year."""

import math
from collections.abc import Callable, Iterable

from ...cycle.driver.plant import Plant
from ...findings import Finding, Grade, Topic, finding
from ...notes import phrase
from .mass_balance import ReturnCycle

_RUNG, _ROUND = 1.2, 5.0  # each speed that is tried is so much higher, and a multiple of 5 1/s


def choose_speed(
    plant: Plant, lowest: float, cycles_at: Callable[[float], Iterable[ReturnCycle]]
) -> float:
    """The first speed from the `lowest` up at which all cycles are usable; or else the first at
    which they are short; or else the maximum speed."""
    speeds, first_short = _speeds_from(plant, lowest), None
    for speed in speeds:
        if all(cycle.is_usable for cycle in cycles_at(speed)):
            return speed
        if first_short is None and all(cycle.is_short for cycle in cycles_at(speed)):
            first_short = speed
    return first_short or speeds[-1]


def for_all(cycles: Iterable[ReturnCycle]) -> ReturnCycle:
    """The one cycle that serves wherever these do: the shortest interval, the longest duration."""
    intervals, durations = zip(ReturnCycle(math.inf, 0.0), *cycles, strict=True)
    return ReturnCycle(min(intervals), max(durations))


def cycle_finding(cycle: ReturnCycle, speed: float) -> Finding:
    """The cycle to program, or why we cannot design one."""
    values = {"speed": speed, **cycle._asdict()}
    if cycle.is_usable:
        template = (
            "To run slower, program an oil-return cycle of {duration:time|up} at {speed:g} Hz "
            "after every {interval:time|down} of such running."
        )
        return finding(Grade.INFO, Topic.CYCLES, "return_cycle", template, **values)
    why = "would be due after only {interval:time|down}"
    if not cycle.interval:
        why = "cannot return enough oil"
    elif not cycle.is_short:
        why = "would take {duration:time|up}"
    return no_cycle(phrase("a cycle at {speed:g} Hz " + why, **values))


def no_cycle(why: str) -> Finding:
    """That we cannot design one."""
    template = (
        "We cannot design an oil-return cycle for running slower: {why}. A unit with its own "
        "oil-return programme may still work."
    )
    return finding(Grade.INFO, Topic.CYCLES, "no_return_cycle", template, why=why)


def _speeds_from(plant: Plant, lowest: float) -> list[float]:
    if plant.steps:
        return [step for step in plant.steps if step >= lowest * (1 - 1e-6)]
    speeds = [lowest]
    while speeds[-1] < plant.nearest_speed(math.inf):
        speeds.append(plant.nearest_speed(_ROUND * math.ceil(_RUNG * speeds[-1] / _ROUND)))
    return speeds
