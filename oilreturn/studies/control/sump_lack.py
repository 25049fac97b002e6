"""Whether the sump lacks oil at the speeds that a controller's table allows."""

import math

from ...findings import Finding, Grade, Topic, finding
from ...numerics.batch import Array
from ..sump.inventory import OilCircuit
from ..sump.phrases import place
from ..sump.shortage import shortage
from .dew_points import Sample
from .sump_speeds import SumpSpeeds

_IN_RANGE = 0.05  # K


def worst_lack(circuit: OilCircuit, found: SumpSpeeds, own_range: list[Array]) -> list[Finding]:
    """Where the sump is furthest below its minimum, and what to do; nothing if it holds.

    That is from the minimum speed upwards, at the samples within these two spans of dew points.
    """
    fullest = {
        sample: found.fullest_above(sample)
        for sample in found.speeds
        if sample.speed < math.inf and _within(own_range, sample)
    }
    lacking = [sample for sample, (_, inventory) in fullest.items() if not circuit.holds(inventory)]
    if not lacking:
        return []
    sample = max(lacking, key=lambda each: fullest[each][1].severity)
    speed, inventory = fullest[sample]
    template = "At {place}, the sump does not keep its minimum."
    where = place(sample.source, sample.sink, speed)
    lack = finding(Grade.CONDITION, Topic.SUMP, "lack_of_oil", template, place=where)
    return [lack, *shortage(circuit, inventory)]


def _within(spans: list[Array], sample: Sample) -> bool:
    return all(
        low - _IN_RANGE <= T <= high + _IN_RANGE
        for (low, high), T in zip(spans, sample.dew_points, strict=True)
    )
