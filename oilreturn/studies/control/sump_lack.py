"""Whether the sump lacks oil at the speeds that a controller's table allows."""

import math
from contextlib import suppress

from ...cycle.driver.solving import NoSolutionError
from ...findings import Finding, Grade, Topic, finding
from ...numerics.batch import Array
from ..sump.inventory import Inventory, OilCircuit
from ..sump.phrases import place
from ..sump.shortage import shortage
from ..sump.sump_limit import fullest_from, load_of, solve_at
from .dew_points import Sample
from .sump_speeds import SumpSpeeds

_IN_RANGE = 0.05  # K
_WORTH_SOLVING = 0.9  # of the allowance: an estimate at another speed may be off by the rest


def worst_lack(circuit: OilCircuit, found: SumpSpeeds, own_range: list[Array]) -> list[Finding]:
    """Where the sump is furthest below its minimum, and what to do; nothing if it holds.

    That is from the minimum speed upwards, at the samples within these two spans of dew points.
    """
    samples = [
        sample for sample in found.speeds if sample.speed < math.inf and _within(own_range, sample)
    ]
    solved = {(sample, sample.speed): sample.solved.inventory for sample in samples}
    estimates: dict[tuple[Sample, float], Inventory] = {}
    for sample in samples:
        speed, inventory = found.fullest_above(sample)
        is_doubtful = inventory.is_stranded or inventory.total > _WORTH_SOLVING * circuit.allowance
        if speed > sample.speed and is_doubtful:
            estimates[sample, speed] = inventory
    if estimates:
        sample, speed = max(estimates, key=lambda each: estimates[each].severity)
        conditions, inventory = (sample.source, sample.sink), estimates[sample, speed]
        with suppress(NoSolutionError):  # the estimate then stands
            inventory = solve_at(circuit, conditions, speed).inventory
        solved[sample, speed] = inventory
        for fullest in (
            () if circuit.plant.steps else fullest_from(circuit, conditions, sample.solved)
        ):
            solved[sample, load_of(fullest.point)] = fullest.inventory
    lacking = [each for each, inventory in solved.items() if not circuit.holds(inventory)]
    if not lacking:
        return []
    sample, speed = max(lacking, key=lambda each: solved[each].severity)
    template = "At {place}, the sump does not keep its minimum."
    where = place(sample.source, sample.sink, speed)
    lack = finding(Grade.CONDITION, Topic.SUMP, "lack_of_oil", template, place=where)
    return [lack, *shortage(circuit, solved[sample, speed])]


def _within(spans: list[Array], sample: Sample) -> bool:
    return all(
        low - _IN_RANGE <= T <= high + _IN_RANGE
        for (low, high), T in zip(spans, sample.dew_points, strict=True)
    )
