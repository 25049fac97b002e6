"""Meets a capacity as nearly as the compressor's speed range allows."""

import math
from contextlib import suppress
from dataclasses import replace

from ...statuses import Binding
from .conditions import Conditions
from .driving import Driver
from .operating_point import OperatingPoint
from .snapshot import undone_on_error
from .solving import InfeasibleError, NoSolutionError


def meet(driver: Driver, capacity: float, conditions: Conditions | None) -> OperatingPoint:
    """See `Plant.at_load`."""
    goal, speeds = driver.goal(capacity=capacity), driver.setup.speeds

    def at_speed(speed: float | None, binding: Binding) -> OperatingPoint:
        return replace(driver.run(driver.goal(speed=speed), conditions), binding=binding)

    if not any(speeds):
        return replace(driver.run(goal, conditions), binding=Binding.DEMAND)
    with undone_on_error(driver.network, driver):
        if speeds.steps:
            for step in speeds.steps:
                binding = Binding.MINIMUM_SPEED if step == speeds.low else Binding.DEMAND
                point = at_speed(step, binding)
                if point.capacity >= capacity:
                    return point
            return replace(point, binding=Binding.MAXIMUM_SPEED)
        try:
            point = driver.run(goal, conditions, patient=False)
        except InfeasibleError:
            raise
        except NoSolutionError:  # the model may give out beyond the range, and not at its end
            with suppress(NoSolutionError):
                slowest = speeds.low and at_speed(speeds.low, Binding.MINIMUM_SPEED)
                if slowest and slowest.capacity >= capacity:
                    return slowest
            with suppress(NoSolutionError):
                fastest = speeds.high and at_speed(speeds.high, Binding.MAXIMUM_SPEED)
                if fastest and fastest.capacity <= capacity:
                    return fastest
            point = driver.run(goal, conditions, within_data=False)
        speed = point.speed or math.nan
        if speed < speeds.nearest(speed):
            return at_speed(speeds.low, Binding.MINIMUM_SPEED)
        if speed > speeds.nearest(speed):
            return at_speed(speeds.high, Binding.MAXIMUM_SPEED)
        driver.setup.parts.require_data()  # only now: beyond the range, its end decides
        return replace(point, binding=Binding.DEMAND)
