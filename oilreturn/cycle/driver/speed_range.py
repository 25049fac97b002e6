"""The speeds at which a plant's compressor can run."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...errors import OilReturnError


class SpeedRange(NamedTuple):
    """In 1/s. An end that is None sets no limit."""

    low: float | None
    high: float | None
    steps: tuple[float, ...] | None = None

    @classmethod
    def of(
        cls, compressor: Any, low: float | None, high: float | None, steps: Sequence[float] | None
    ) -> "SpeedRange":
        """What the user gives, completed from the manufacturer's data if there are any."""
        steps = getattr(compressor, "steps", None) if steps is None else steps
        found = cls(low, high)
        if steps is not None:
            within = sorted({float(step) for step in steps if step == found.nearest(step)})
            if not within:
                raise OilReturnError(f"steps = {steps} has no speed in range: give some, in 1/s.")
            found = cls(within[0], within[-1], tuple(within))
        elif hasattr(compressor, "speed_range"):
            found = cls(low or compressor.speed_range[0], high or compressor.speed_range[1])
        ends = {"min_speed": found.low, "max_speed": found.high}
        limits = {name: speed for name, speed in ends.items() if speed is not None}
        is_rising = found.steps or (found.low or 0) < (found.high or math.inf)
        if not (is_rising and all(0 < speed <= 1000 for speed in limits.values())):
            raise OilReturnError(f"{limits} is no speed range: give 1/s (3000 rpm is 50), rising.")
        return found

    def __str__(self) -> str:
        if self.steps:
            return f"in steps of {', '.join(f'{step:g}' for step in self.steps)} 1/s"
        ends = {"from": self.low, "up to": self.high}
        return ", ".join(f"{word} {speed:g} 1/s" for word, speed in ends.items() if speed)

    def nearest(self, speed: float) -> float:
        """The speed within the range that is nearest to this one."""
        return min(max(speed, self.low or 0.0), self.high or math.inf)
