"""Holds compressor data against thermodynamics, which shows up a wrong unit or refrigerant."""

import itertools
import math
from statistics import median
from typing import NamedTuple

import numpy as np

from ..errors import OilReturnError
from ..files.units import ZERO_CELSIUS
from ..fluids.refrigerant import named
from ..notes import Kind, Note
from .compressor_map import PLACE, CompressorMap, is_possible
from .polygon import edges, nearest
from .surfaces import Table


class State(NamedTuple):
    """The two dew points in K, and the speed in 1/s."""

    T_evap: float
    T_cond: float
    speed: float


class _Figure(NamedTuple):
    """A figure of the data: where it is possible, where it is usual, and what to say otherwise."""

    possible: tuple[float, float]
    usual: tuple[float, float]
    text: str
    advice: str


_PEAK = _Figure(
    (0.3, 0.95),
    (0.45, 0.87),
    "The data give a best isentropic efficiency of {value:.2f}.",
    "That is unusual: check the units and the refrigerant.",
)
_EFFECT = _Figure(
    (0.75, 1.4),
    (0.9, 1.2),
    "Capacity over mass flow is {value:.3g} times the heat that {fluid} takes up as rated.",
    "Check the refrigerant and the rated state.",
)
_RISE = _Figure(
    (0.75, 3.0),
    (0.9, 1.5),
    "For each 1 % of suction density the flow gains {value:.2g} %, where 1 to 1.3 is usual.",
    "Check the unit of temperature.",
)
"""It is 1 for a constant volume, and somewhat more since less gas leaks at a lower lift. A wrong
temperature unit changes it up to 1.8 times."""
_SCATTER = 0.08
_MOST_SAMPLES = 500


def doubts(data: CompressorMap) -> list[Note]:
    """What is unusual about the data. What is impossible is an error."""
    states, fluid = _samples(data), named(data.refrigerant)
    for state in states:
        if not fluid.saturation.T_min < state.T_evap < state.T_cond < fluid.T_critical:
            text = PLACE + " is no subcritical cycle of {refrigerant}."
            raise OilReturnError(Note(Kind.INPUT, text, refrigerant=fluid.name, **state._asdict()))
    efficiencies = {state: data.efficiency(*state) for state in states}
    wrong = {state: value for state, value in efficiencies.items() if not is_possible(value)}
    if wrong:
        raise OilReturnError(_impossible_efficiency(data, wrong, len(wrong) <= len(states) / 3))
    notes = _judge(_PEAK, max(efficiencies.values()), data)
    notes += _judge(_EFFECT, _effect(data, states), data)
    notes += _judge(_RISE, _rise(data, states), data)
    if isinstance(data.surface, Table) and np.max(abs(data.surface.scatter)) > _SCATTER:
        notes.append(_outlier(data.surface))
    return notes


def _judge(figure: _Figure, value: float, data: CompressorMap) -> list[Note]:
    if not figure.possible[0] <= value <= figure.possible[1]:
        raise OilReturnError(Note(Kind.INPUT, figure.text, value=value, fluid=data.refrigerant))
    if figure.usual[0] <= value <= figure.usual[1]:
        return []
    return [Note(Kind.INPUT, f"{figure.text} {figure.advice}", value=value, fluid=data.refrigerant)]


def _impossible_efficiency(data: CompressorMap, wrong: dict[State, float], is_local: bool) -> Note:
    """Names the middle one of the states that are `wrong`."""
    state = list(wrong)[len(wrong) // 2]
    text = PLACE + " at {speed:.4g} 1/s" if data.surface.has_speed else PLACE
    if wrong[state]:
        text += ", the data give an isentropic efficiency of {efficiency:.3g}."
    else:
        text += ", the data give no flow or power."
    if is_local:
        suspect = "that point" if isinstance(data.surface, Table) else "the envelope and the speeds"
        text += f" Most other states are sound: check {suspect}."
    return Note(Kind.INPUT, text, efficiency=wrong[state], **state._asdict())


def _outlier(table: Table) -> Note:
    scatter = abs(table.scatter)
    row, column = divmod(int(np.argmax(scatter)), len(table.quantities))
    T_evap, T_cond, *_ = table.states[row]
    return Note(
        Kind.INPUT,
        PLACE + ", the {quantity} lies {share:.0%} off the table's trend: check that point.",
        T_evap=T_evap,
        T_cond=T_cond,
        quantity=table.quantities[column].replace("_", " "),
        share=scatter[row, column],
    )


def _table_samples(table: Table, full_speed: float) -> list[State]:
    """All points. Of a large table, a spread, the extremes and those farthest off its trend."""
    states = np.array(table.states)
    if not table.has_speed:
        states = np.column_stack([states, np.full(len(states), full_speed)])
    if len(states) > _MOST_SAMPLES:
        spread = np.linspace(0, len(states) - 1, _MOST_SAMPLES).astype(int)
        odd = np.argsort(abs(table.scatter).max(axis=1))[-20:]
        lifts = states[:, 1] - states[:, 0]
        extremes = [*states.argmin(axis=0), *states.argmax(axis=0), lifts.argmin()]
        states = states[np.unique([*spread, *odd, *extremes])]
    return [State(*row) for row in states.tolist()]


def _samples(data: CompressorMap) -> list[State]:
    """A table's points; states all over an envelope; or else two near the usual rating points."""
    low, high = data.speed_range
    if isinstance(data.surface, Table):
        return _table_samples(data.surface, high)
    corners = data.envelope
    if corners:
        S, D = np.mean(corners, axis=0).tolist()
        points = [*corners, *(((x + u) / 2, (y + v) / 2) for (x, y), (u, v) in edges(corners))]
        points += [nearest(corners, ((S + x) / 2, (D + y) / 2)) for x, y in (*corners, (S, D))]
    else:
        fluid = named(data.refrigerant)
        T_cond = min(ZERO_CELSIUS + 40, fluid.T_critical - 30)
        while fluid.dew_pressure(T_cond - 45) < 0.8e5:  # a fluid for hotter cycles
            T_cond += 5
        points = [(T_cond - lift, T_cond) for lift in (35, 45)]
    speeds = sorted({low, (low + high) / 2, high})
    return [State(*point, speed) for point, speed in itertools.product(points, speeds)]


def _effect(data: CompressorMap, states: list[State]) -> float:
    if not {"capacity", "mass_flow"} <= set(data.surface.quantities):
        return 1.0
    ratios = []
    for state in states:
        values = data.values(*state)
        if values["mass_flow"]:
            effect = data.effect(state.T_evap, state.T_cond)
            ratios.append(values["capacity"] / values["mass_flow"] / effect)
    return median(ratios) if ratios else math.nan


def _rise(data: CompressorMap, states: list[State]) -> float:
    pairs = ((data.rating(S, D, n), data.rating(S + 0.01, D, n)) for S, D, n in states)
    return median(
        (b.mass_flow / a.mass_flow - 1) / math.log(b.density / a.density) for a, b in pairs
    )
