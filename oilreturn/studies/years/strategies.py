"""Four ways through a year, each with its mass balance of the oil and its cost.

The compressor follows the load; or does so with oil-return cycles; or never runs below the lowest
speed at which the sump keeps its minimum; or never below the minimum speed for oil return.
"""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ...cycle.driver.plant import Conditions
from ...cycle.driver.solving import NoSolutionError
from ...findings import Finding
from ...flow.required_margin import MARGIN_TOLERANCE
from ...numerics.batch import Array
from ..sump.mass_balance import History, Regime, ReturnCycle, Spell, repeated_cycle
from ..sump.return_cycles import choose_speed, for_all
from ..sump.shortage import shortage
from ..sump.sump_limit import JUST_ABOVE, find_sump_limit, solve_at
from .following import Following, unsure
from .performance_map import Measure
from .plant_states import CAPACITY, POWER, SPEED, PlantStates
from .spells import Spells, raised_to


class Strategies:
    """The mass balances of one year. Each costs the same running hours at its higher speeds."""

    def __init__(self, plant: PlantStates, found: Following, spells: Spells) -> None:
        self._plant, self._found = plant, found
        table, self._rows, self._conditions, self._states, self._at_floor = spells
        self._hours, self._steps = table["hours"].to_numpy(), table.index
        self._short = plant.sump_safety(spells.states) < 1
        self._running = plant.regimes(spells.states)
        self._following = self._history(self._running)
        self._returning = functools.cache(self._in_cycle)

    def oil_by_step(self) -> pd.DataFrame:
        """The sump's oil at the end of each step, if the compressor follows the load."""
        sump = self._plant.circuit.sump
        if sump is None:
            return pd.DataFrame()
        outside = pd.Series(self._following.outside, self._steps, dtype=float)
        return (sump.oil_charge - outside.groupby(level=0).last()).to_frame("oil_in_sump")

    def summary(self, boost_speed: float | None) -> dict[str, float]:
        """The figures of all four."""
        plant, at_sump_speed = self._plant, self._at_sump_speed()
        figures = {"hours_below_sump_speed": self._hours[self._short].sum()}
        figures |= self._levels("", self._following)
        speed = boost_speed or choose_speed(plant.plant, self._highest_minimum(), self._cycles)
        figures |= self._with_cycles(speed)
        figures |= self._levels("sump_speed_", self._history(plant.regimes(at_sump_speed)))
        figures |= self._costs("sump_speed_", at_sump_speed, self._hours)
        figures |= self._levels("floor_", self._history(plant.regimes(self._at_floor)))
        return {name: float(value) for name, value in figures.items()}

    def shortage(self) -> tuple[Finding, ...]:
        """The worst at the minimum speed for oil return. It takes a solve, if there is one."""
        plant = self._plant
        safety = plant.sump_safety(self._at_floor)
        lacking = np.flatnonzero((safety < 1) & (plant.safety(self._at_floor) > 1 - 1e-4))
        if not len(lacking):
            return ()
        jacobs = plant.inventory(self._at_floor[lacking]).jacobs_margin
        worst = lacking[(jacobs if jacobs.min() < MARGIN_TOLERANCE else safety[lacking]).argmin()]
        speed = plant.plant.nearest_speed(self._at_floor[worst, SPEED])
        try:
            oil = plant.circuit.inventory(solve_at(plant.plant, self._conditions[worst], speed))
        except NoSolutionError:
            return ()
        return () if plant.circuit.holds(oil) else shortage(plant.circuit, oil)

    def _cycles(self, speed: float) -> Iterator[ReturnCycle]:
        """For each spell in which the sump does not hold."""
        (_, returning), allowance = self._returning(speed), self._plant.circuit.allowance
        for index in np.flatnonzero(self._short).tolist():
            running = self._running[index]
            yield repeated_cycle(running, returning[index] or running, allowance)

    def _with_cycles(self, speed: float) -> dict[str, float]:
        (states, returning), cycles = self._returning(speed), list(self._cycles(speed))
        history = self._history(self._running, returning)
        possible = for_all(cycle for cycle in cycles if cycle.interval > 0)
        is_usable = np.array([cycle.is_usable for cycle in cycles], dtype=bool)
        hours = np.array(history.cycle_seconds) / 3600
        figures = {
            "cycles": history.cycles,
            "cycle_speed": speed,
            "cycle_hours": hours.sum(),
            "shortest_cycle_interval_hours": possible.interval / 3600,
            "longest_cycle_hours": possible.duration / 3600,
            "hours_cycles_no_remedy": self._hours[self._short][~is_usable].sum(),
        }
        return figures | self._levels("cycle_", history) | self._costs("cycle_", states, hours)

    def _history(self, running: list[Regime], returning: Sequence[Regime | None] = ()) -> History:
        """The year starts with the films of its first step at the minimum speed for oil return."""
        circuit = self._plant.circuit
        charge = circuit.sump.oil_charge if circuit.sump else circuit.allowance
        first = self._plant.regimes(self._at_floor[:1])
        start = [held if held < math.inf else 0.0 for each in first for held in each.retentions]
        seconds = (3600 * self._hours).tolist()
        spells = map(Spell, seconds, running, returning or [None] * len(running))
        return History(circuit.allowance, charge, start).run(spells)

    def _levels(self, prefix: str, history: History) -> dict[str, float]:
        figures = {f"{prefix}hours_below_minimum_oil": history.seconds_below_minimum / 3600}
        if self._plant.circuit.sump:
            figures[f"{prefix}lowest_sump_kg"] = history.charge - history.most_outside
        return figures

    def _costs(self, prefix: str, states: Array, hours: Array) -> dict[str, float]:
        more = hours @ (states - self._states)[:, [POWER, CAPACITY]] / 1e3
        return dict(zip((f"{prefix}electricity_kwh", f"{prefix}surplus_kwh"), more, strict=True))

    def _highest_minimum(self) -> float:
        """The highest minimum speed of the steps in which some speed keeps the margin."""
        floor = self._found.floor[self._rows]
        speeds = floor[self._plant.safety(floor) > 1 - 1e-4, SPEED]
        return float(speeds.max()) if len(speeds) else self._plant.speed_range[1]

    def _at_sump_speed(self) -> Array:
        """Never faster than the minimum speed for oil return, which also stands in for a state
        that has no solution."""
        plant, performance = self._plant, self._found.performance
        if plant.steps:
            by_step = performance.states[self._rows]
            holds = plant.sump_safety(by_step) >= 1
            lowest = by_step[np.arange(len(by_step)), holds.argmax(axis=1)]
            lowest[~holds.any(axis=1)] = np.nan
        else:

            def either_safety(states: Array) -> Array:
                return np.maximum(plant.sump_safety(states) / JUST_ABOVE, plant.safety(states))

            lowest = self._where_short(either_safety, 1.0)
            solve = functools.cache(self._solved_at_sump_speed)
            for index in self._unmapped():
                lowest[index] = solve(self._conditions[index], self._at_floor[index, SPEED])
        is_slower = lowest[:, SPEED] < self._at_floor[:, SPEED]
        lowest = np.where(is_slower[:, None], lowest, self._at_floor)
        return np.where(self._short[:, None], raised_to(self._states, lowest), self._states)

    def _in_cycle(self, speed: float) -> tuple[Array, list[Regime | None]]:
        """Each spell's state in a cycle, and its regime if the cycle is faster than the spell.

        Where that speed has no solution, a cycle runs at the minimum speed for oil return.
        """
        plant, performance = self._plant, self._found.performance
        if plant.steps:
            step = min(int(np.searchsorted(plant.steps, speed - 1e-6)), len(plant.steps) - 1)
            states = performance.states[self._rows, step]
        else:
            states = self._where_short(lambda each: each[..., SPEED], speed)
            states[unsure(plant, states)] = np.nan
            solve = functools.cache(plant.at_speed)
            for index in self._unmapped():
                states[index] = solve(self._conditions[index], speed)
        states = raised_to(self._at_floor, states)
        regimes = zip(plant.regimes(states), states[:, SPEED] > self._states[:, SPEED], strict=True)
        return states, [regime if is_faster else None for regime, is_faster in regimes]

    def _where_short(self, measure: Measure, wanted: float) -> Array:
        """From the map, for the spells in which the sump does not hold. The others are blank."""
        states, rows = self._plant.blank(len(self._rows)), self._rows[self._short]
        states[self._short] = self._found.performance.where(measure, wanted, rows)
        return states

    def _unmapped(self) -> list[int]:
        """The spells in which the sump does not hold, and about which the map knows nothing."""
        known = np.isfinite(self._found.performance.states[self._rows, :, POWER]).sum(axis=1)
        return np.flatnonzero(self._short & (known < 3)).tolist()

    def _solved_at_sump_speed(self, conditions: Conditions, first_speed: float) -> Array:
        plant = self._plant
        try:
            start = solve_at(plant.plant, conditions, plant.plant.nearest_speed(first_speed))
            return plant.at_speed(conditions, find_sump_limit(plant.circuit, conditions, start))
        except NoSolutionError:
            return plant.blank()
