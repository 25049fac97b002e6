"""Where a plant runs in each row of a series: from its map where that is sure, else by a solve."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2

from ...cycle.driver.plant import Conditions
from ...cycle.driver.solving import NoOilReturnError, NoSolutionError
from ...notes import Kind, Note
from ...numerics.batch import Array
from ..solved import at_lowest_safe
from .performance_map import PerformanceMap
from .plant_states import CAPACITY, POWER, SPEED, T_COND, T_EVAP, PlantStates

_SPEEDS, _FINER, _MANY = 6, 11, 200  # a finer map pays if it may settle so many rows
_EDGE = 0.25  # K from the manufacturer's envelope within which interpolation does not decide
_HOPELESS = 30
Refusals = dict[int, NoSolutionError]


class Following(NamedTuple):
    """States by row, NaN where there is none."""

    run: Array
    next_step: Array
    """The step with which a staged plant alternates to meet the load; otherwise as `run`."""
    floor: Array
    """At the minimum speed for oil return, or else at the highest that has a solution."""
    errors: Refusals
    """Why a row has no `run`."""
    performance: PerformanceMap
    """For further questions. That of a staged plant has every row's own steps."""


def follow(plant: PlantStates, conditions: Array, field: int, wanted: Array) -> Following:
    """Bring the CAPACITY or the POWER to what is `wanted`, as far as the speeds allow."""
    if plant.steps:
        return _in_steps(plant, conditions, field, wanted)
    for count in (_SPEEDS, _FINER):
        logs = np.interp(chebpts2(count), [-1, 1], np.log(plant.speed_range))
        performance = PerformanceMap(plant, conditions, np.clip(np.exp(logs), *plant.speed_range))
        run = performance.where(lambda states: states[..., field], wanted)
        floor = performance.where(plant.safety, 1.0)
        mapped = np.isfinite(performance.states[..., POWER]).any(axis=1)
        if (mapped & np.isnan(run + floor)[:, POWER]).sum() < _MANY:
            break

    meet = functools.cache(functools.partial(_meet, plant, field))
    errors, rows = {}, np.flatnonzero(unsure(plant, run))
    if not mapped.any():  # in order of time, one cold spell could pass for the whole series
        rows = np.random.default_rng(0).permutation(rows)
    for row in rows.tolist():
        found = meet(tuple(conditions[row].tolist()), wanted[row])
        if not isinstance(found, NoSolutionError):
            run[row] = found
            continue
        run[row], errors[row] = np.nan, found
        if len(errors) == _HOPELESS and not mapped.any() and np.isnan(run).all():
            template = (
                "None of {count} conditions from across the series can be solved. Check the plant "
                "and the temperatures. {error}"
            )
            raise NoSolutionError(Note(Kind.NO_SOLUTION, template, count=_HOPELESS, error=found))
    lowest = functools.cache(functools.partial(_at_minimum_speed, plant))
    for row in np.flatnonzero(unsure(plant, floor) & np.isfinite(run[:, POWER])).tolist():
        floor[row] = lowest(tuple(conditions[row].tolist()))
    return Following(run, run, floor, errors, performance)


def unsure(plant: PlantStates, states: Array) -> Array:
    """Where the map has no state, or one that is not well inside the manufacturer's envelope."""
    doubtful = np.isnan(states[..., POWER])
    if plant.plant.polygon:
        from matplotlib.path import Path

        dew_points, inside = states[..., [T_EVAP, T_COND]].reshape(-1, 2), Path(plant.plant.polygon)
        for shift in _EDGE * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
            doubtful |= ~inside.contains_points(dew_points + shift).reshape(doubtful.shape)
    return doubtful


def _in_steps(plant: PlantStates, conditions: Array, field: int, wanted: Array) -> Following:
    """A load is met by alternating between two steps; PV power runs the highest that it can."""
    steps, rows = np.array(plant.steps), np.arange(len(wanted))
    performance = PerformanceMap(plant, conditions, steps)
    at_steps = functools.cache(lambda *conditions: plant.at_speeds(conditions, steps))
    states, refused = performance.states, {}
    for row in np.flatnonzero(unsure(plant, states).any(axis=1)).tolist():
        states[row], refused[row] = at_steps(*conditions[row].tolist())
    enough = states[..., field] >= wanted[:, None] * (1 + 1e-9)
    can_be_met, highest = enough.any(axis=1), len(steps) - 1
    upper = np.where(can_be_met, enough.argmax(axis=1), highest)
    lower = np.where(can_be_met, np.maximum(upper - 1, 0), highest)
    if field == POWER:
        upper = lower
    run = states[rows, lower]
    errors = {row: why[lower[row]] for row, why in refused.items() if lower[row] in why}
    safety = np.where(np.isnan(states[..., POWER]), 0.0, plant.safety(states))
    safe = safety >= 1
    floor = np.where(safe.any(axis=1), safe.argmax(axis=1), safety.argmax(axis=1))
    return Following(run, states[rows, upper], states[rows, floor], errors, performance)


def _meet(plant: PlantStates, field: int, at: Conditions, wanted: float) -> Array | NoSolutionError:
    try:
        if field == CAPACITY:
            return plant.read(plant.plant.at_load(wanted, at))
        return _at_power(plant, at, wanted)
    except NoSolutionError as error:
        return error


def _at_power(plant: PlantStates, conditions: Conditions, power: float) -> Array:
    """A secant in the logarithms from the minimum speed up, which backs away from failures."""
    nearest_speed = plant.plant.nearest_speed
    state, slope, ceiling, speed = None, 1.0, math.inf, nearest_speed(0.0)
    error = NoSolutionError(Note(Kind.NO_SOLUTION, "No speed takes {power:power}.", power=power))
    for _ in range(16):
        try:
            found = plant.read(plant.plant.move_to(*conditions, speed=speed))
        except NoSolutionError as refusal:
            error = refusal
            if state is not None:
                ceiling, speed = speed, math.sqrt(speed * state[SPEED])
            elif nearest_speed(2 * speed) == speed:
                break
            else:
                speed = nearest_speed(2 * speed)
            continue
        if state is not None and found[SPEED] != state[SPEED]:
            rises = np.log(found / state)
            slope = max(rises[POWER] / rises[SPEED], 0.2)
        state, needed = found, speed * (power / found[POWER]) ** (1 / slope)
        speed = nearest_speed(needed)
        if math.isclose(speed, state[SPEED], rel_tol=1e-5):
            return state
        if speed >= ceiling:
            if needed > 1.2 * ceiling or ceiling < 1.01 * state[SPEED]:
                break
            speed = math.sqrt(ceiling * state[SPEED])
    raise error


def _at_minimum_speed(plant: PlantStates, conditions: Conditions) -> Array:
    try:
        return plant.read(at_lowest_safe(plant.plant, plant.rule, conditions))
    except NoOilReturnError:
        return plant.at_speed(conditions, plant.speed_range[1])
    except NoSolutionError:
        return plant.blank()
