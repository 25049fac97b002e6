"""The speeds at which a compressor runs: a range, one fixed speed, or steps."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from ..errors import OilReturnError
from ..files.parameters import SPEED
from ..notes import Kind, Note

NOMINAL_SPEED = 50.0
"""What results call the speed of a fixed-speed machine when nobody has stated it."""


def speeds_and_steps(
    low: float | None, high: float | None, steps: Sequence[float] | None
) -> tuple[float, float, tuple[float, ...] | None]:
    """The range, and the steps as speeds. Steps up to 1 are shares of `high`.

    >>> speeds_and_steps(None, 60, [1, 0.5]), speeds_and_steps(50, 50, None)
    ((30.0, 60.0, (30.0, 60.0)), (50.0, 50.0, (50.0,)))
    """
    _require_speeds(low, high)
    if steps is None:
        if low is None or high is None:
            raise OilReturnError("Give min_speed and max_speed, or the steps of a staged machine.")
        if low > high:
            raise OilReturnError("min_speed must be below max_speed, or equal for a fixed speed.")
        return float(low), float(high), (float(high),) if low == high else None
    speeds = _step_speeds(steps, high)
    lowest, highest = speeds[0], speeds[-1]
    low_agrees = low is None or low == high or math.isclose(lowest, low)
    if not (low_agrees and math.isclose(highest, high or highest)):
        raise OilReturnError(
            f"The steps run from {lowest:g} to {highest:g} 1/s, but min_speed and max_speed say "
            "otherwise: correct one. As shares, steps of 50 and 100 % are [0.5, 1]."
        )
    return lowest, highest, speeds


def _require_speeds(low: float | None, high: float | None) -> None:
    for name, speed in (("min_speed", low), ("max_speed", high)):
        if speed is not None:
            SPEED.require(name, speed)


def _step_speeds(steps: Sequence[float], high: float | None) -> tuple[float, ...]:
    if not (len(steps) and all(isinstance(step, Real) and step > 0 for step in steps)):
        raise OilReturnError(f"steps = {steps} is not possible: give shares, such as [0.5, 1].")
    full = high if max(steps) <= 1 else 1.0
    if full is None:
        raise OilReturnError("The steps are shares of the full speed: give that as max_speed.")
    speeds = tuple(sorted({float(full * step) for step in steps}))
    for speed in speeds:
        SPEED.require("A step", speed)
    return speeds


def describe_speeds(low: float, high: float, steps: Sequence[float] | None) -> str:
    """For a report."""
    if steps is None:
        return f"{low:g} to {high:g} Hz"
    return f"steps of {', '.join(f'{s:.4g}' for s in steps)} Hz" if low < high else f"{high:g} Hz"


def require_within(low: float, high: float, covered: Sequence[float]) -> None:
    """Refuse a range that reaches beyond the speeds of the data."""
    if not covered[0] - 1e-6 <= low <= high <= covered[-1] + 1e-6:
        raise OilReturnError(
            f"The compressor's data cover {covered[0]:g} to {covered[-1]:g} 1/s, not {low:g} to "
            f"{high:g}: keep the speeds within them."
        )


def running_speeds(
    has_speed: bool,
    stated: Sequence[float],
    low: float | None,
    high: float | None,
    steps: Sequence[float] | None,
) -> dict[str, Any]:
    """Fields of a CompressorMap, from the speeds that the file states and those of the user."""
    _require_speeds(low, high)
    notes = []
    if high is None and (steps is None or max(steps, default=0) <= 1):
        if stated:
            high = stated[-1]
        elif not has_speed:
            high = low or NOMINAL_SPEED
            if low is None:
                text = "No speed is stated, so the full one is called {speed:g} Hz."
                notes.append(Note(Kind.ASSUMPTION, text, speed=NOMINAL_SPEED))
    if low is None and steps is None:
        low = min(stated, default=None) if has_speed else high
    low, high, speeds = speeds_and_steps(low, high, steps)
    if has_speed:
        require_within(low, high, stated or (low, high))
    elif speeds is None or (stated and not math.isclose(high, stated[0])):
        which = f" of {stated[0]:g} 1/s" if stated else ""
        raise OilReturnError(
            f"The data are for one speed{which}, and do not say how the machine runs at another. "
            "Give that speed alone, with steps if the machine is staged."
        )
    elif low < high:
        text = (
            "Flow and power at a step are taken as its share of the full ones. That holds for "
            "compressors in parallel; one with unloaded cylinders draws more."
        )
        notes.append(Note(Kind.ASSUMPTION, text))
    return {"speed_range": (low, high), "steps": speeds, "notes": tuple(notes)}
