"""How long a plant runs at which speed: a spell for each step, or two where it alternates."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...cycle.driver.plant import Conditions
from ...cycle.driver.solving import NoSolutionError
from ...numerics.batch import Array
from ..solved import at_speed
from .following import Following
from .plant_states import CAPACITY, FIELDS, POWER, SPEED, PlantStates
from .time_steps import driver_of

_SAMPLE = 16
_CHECKED = ("capacity", "power", "margin", "mass_flow")
_OF_SPELLS_ALONE = ["oil_flow", "safe", "floor_safety", "lowest_jacobs_margin"]


class Spells(NamedTuple):
    """In order of time."""

    table: pd.DataFrame
    """Indexed by step, with the `hours` of running."""
    rows: Array
    """Those of their steps in a Following."""
    conditions: list[Conditions]
    states: Array
    at_floor: Array
    """The states, raised to the minimum speed for oil return."""


def operation(
    plant: PlantStates, found: Following, active: pd.DataFrame, running: pd.Index
) -> tuple[pd.DataFrame, Spells]:
    """The numbers of the `running` ones among the `active` steps, and their spells."""
    driver = driver_of(active)
    first = second = _at_one_speed(plant, found.run, found.floor).set_index(active.index)
    columns, share = first.drop(columns=_OF_SPELLS_ALONE), pd.Series(0.0, active.index)
    if found.next_step is not found.run:
        second = _at_one_speed(plant, found.next_step, found.floor).set_index(active.index)
        rise = second["capacity"] - first["capacity"]
        share = ((active[driver] - first["capacity"]) / rise).where(rise > 0, 0.0).clip(0, 1)
        for name in ("capacity", "power", "floor_capacity", "floor_power"):
            columns[name] += share * (second[name] - first[name])
        columns["next_step_fraction"] = share
    ratio = active[driver] / columns["capacity" if driver == "load" else "power"]
    columns["run_fraction"] = ratio.clip(upper=1.0)
    if driver == "load":
        columns["unmet"] = (active["load"] - columns["capacity"]).where(ratio > 1 + 1e-4, 0.0)
    hours = active["hours"] * columns["run_fraction"]
    table = pd.concat([first.assign(hours=hours * (1 - share)), second.assign(hours=hours * share)])
    lasts = table["hours"].to_numpy() > 1e-6 * np.tile(hours, 2)
    kept = np.flatnonzero(lasts & table.index.isin(running))
    kept = kept[np.argsort(table.index[kept], kind="stable")]
    rows, states = kept % len(active), np.concatenate([found.run, found.next_step])[kept]
    conditions = list(map(tuple, active[["source", "sink"]].to_numpy()[rows].tolist()))
    at_floor = raised_to(states, found.floor[rows])
    return columns.loc[running], Spells(table.iloc[kept], rows, conditions, states, at_floor)


def raised_to(states: Array, lowest: Array) -> Array:
    """Each state, or the `lowest` one where that is faster."""
    return np.where((lowest[:, SPEED] > states[:, SPEED])[:, None], lowest, states)


def interpolation_errors(plant: PlantStates, spells: Spells) -> tuple[float, float]:
    """The largest relative errors on a sample of spells that TESPy now solves one by one: of the
    performance, and of the oil retention."""
    table, errors, oil_errors = spells.table, [0.0], [0.0]
    by_speed = np.argsort(table["speed"].to_numpy(), kind="stable")
    sample = np.linspace(0, len(table) - 1, min(_SAMPLE, len(table))).round().astype(int)
    for index in by_speed[np.unique(sample)]:
        spell, conditions = table.iloc[index], spells.conditions[index]
        try:
            point = at_speed(plant.plant, conditions, plant.plant.nearest_speed(spell["speed"]))
        except NoSolutionError:
            errors.append(1.0)
            continue
        solved = {name: getattr(point, name) for name in _CHECKED}
        errors += [abs(spell[n] / value - 1) for n, value in solved.items() if np.isfinite(value)]
        inventory = plant.circuit.inventory(point)
        if inventory.in_lines and not inventory.is_stranded:
            interpolated = plant.inventory(spells.states[[index]]).in_lines.item()
            oil_errors.append(abs(interpolated / inventory.in_lines - 1))
    return float(max(errors)), float(max(oil_errors))


def _at_one_speed(plant: PlantStates, states: Array, floor: Array) -> pd.DataFrame:
    """The riser that is named is the one with the lowest margin."""
    margins, at_floor = plant.by_line(states, lambda line: line.margin), raised_to(states, floor)
    lowest = np.arange(len(states)), margins.argmin(axis=1)
    return pd.DataFrame(states[:, : len(FIELDS)], columns=FIELDS).assign(
        margin=margins[lowest],
        mass_flow=plant.by_line(states, lambda line: line.mass_flow)[lowest],
        riser=np.array(plant.labels)[margins.argmin(axis=1)],
        floor_speed=floor[:, SPEED],
        floor_margin=plant.by_line(at_floor, lambda line: line.margin).min(axis=1),
        floor_power=at_floor[:, POWER],
        floor_capacity=at_floor[:, CAPACITY],
        required_margin=plant.by_line(states, plant.rule.at)[lowest],
        oil_flow=plant.by_line(states, lambda line: line.oil_flow)[lowest],
        safe=plant.by_line(states, plant.rule.is_met).all(axis=1),
        floor_safety=plant.safety(at_floor),
        lowest_jacobs_margin=plant.by_line(states, lambda line: line.jacobs_margin).min(axis=1),
    )
