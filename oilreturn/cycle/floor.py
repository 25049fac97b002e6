"""The lowest safe load of a plant, and following a demand down to it."""

from dataclasses import replace

from ..errors import OilReturnError, warn
from .plant import OperatingPoint, Plant, temperatures
from .solving import NoSolutionError


def hold_floor(
    plant: Plant,
    demand: float,
    margin: float | None = None,
    *,
    source: float | None = None,
    sink: float | None = None,
) -> OperatingPoint:
    """Meet the `demand` in W, unless that would break the margin or the speed range.

    The result's `binding` says which it is. The network is left solved at that point, with the
    binding quantity specified. `margin` defaults to the models' design margin. Without `source`
    and `sink` (K), the conditions stay as they are.
    """
    if not 0 <= demand < float("inf"):
        raise OilReturnError(f"demand = {demand:g} W is not possible: give zero or more.")
    if (source is None) != (sink is None):
        raise OilReturnError("Give both source and sink, or neither.")
    required = plant.required_margin(margin)
    conditions = None
    if source is not None:
        conditions = temperatures("source", source)[0], temperatures("sink", sink)[0]
    point = lowest_safe(plant, required, conditions)
    if plant.is_too_fast(point):
        raise NoSolutionError(too_wide(point, required))
    if demand > point.capacity:
        point = _meet(plant, demand)
    for note in point.notes:
        warn(note)
    return point


def lowest_safe(
    plant: Plant, margin: float, conditions: tuple[float, float] | None
) -> OperatingPoint:
    """The higher of the oil-return floor and the minimum speed, under these conditions."""

    def operate(**load: float) -> OperatingPoint:
        return plant.move_to(*conditions, **load) if conditions else plant.operate(**load)

    try:
        floor = operate(margin=margin)
    except NoSolutionError:
        # The floor may lie so far below the minimum speed that the model gives out first.
        if not plant.min_speed or (slowest := operate(speed=plant.min_speed)).margin < margin:
            raise
        return replace(slowest, binding="minimum speed")
    if plant.min_speed and floor.speed and floor.speed < plant.min_speed:
        return replace(plant.operate(speed=plant.min_speed), binding="minimum speed")
    return replace(floor, binding="oil return")


def too_wide(floor: OperatingPoint, margin: float) -> str:
    """The message for a floor above the maximum speed."""
    return (
        f"Riser {floor.riser!r} needs {floor.speed:.1f} 1/s for the margin {margin:g}, which is "
        "above the compressor's maximum. Choose a narrower pipe."
    )


def _meet(plant: Plant, demand: float) -> OperatingPoint:
    """The point that meets the demand, or the maximum speed if that falls short of it."""
    try:
        point = plant.operate(capacity=demand)
    except NoSolutionError:
        if not plant.max_speed or (top := plant.operate(speed=plant.max_speed)).capacity > demand:
            raise
        return replace(top, binding="maximum speed")
    if plant.is_too_fast(point):
        return replace(plant.operate(speed=plant.max_speed), binding="maximum speed")
    return replace(point, binding="demand")
