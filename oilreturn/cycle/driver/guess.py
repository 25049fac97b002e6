"""Starting values for a point that lies far from the last solution.

Where heat exchangers of a given size set the pressures, the last solution is a bad start: a colder
source lies below the old evaporating temperature, and the streams cross. So every temperature
moves with its side of the cycle, and the flows of refrigerant move with the load.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from tespy.tools.fluid_properties import h_mix_pQ, h_mix_pT
from tespy.tools.fluid_properties.functions import p_dew_T

from ..specs import Spec
from .conditions import Conditions
from .parts import Parts
from .sides import circuit_of, dew_point
from .throttle import Goal

_WITH_DENSITY = {"capacity": 0.0, "margin": 0.5, "speed": 1.0}
"""At a given value of each, the mass flow goes with this power of the suction gas's density."""


class Move(NamedTuple):
    """From the conditions of the last solution, if they are known, to a goal under new ones."""

    goal: Goal
    start: Conditions | None
    end: Conditions | None


def start_near(parts: Parts, move: Move) -> None:
    """Give the connections starting values for the end of this move."""
    goal, start, end = move
    source_rise, sink_rise = (end[0] - start[0], end[1] - start[1]) if start and end else (0, 0)
    last = goal.measure(parts)
    load_ratio = goal.value / last if 0 < last < np.inf else 1.0
    refrigerant = circuit_of(*(each.inl[0] for each in parts.compressors))
    dew_points = {each: T for each in refrigerant if (T := dew_point(each))}
    if not dew_points:
        return
    ends = [min(dew_points.values()), max(dew_points.values())]
    rises = dict.fromkeys(refrigerant, sink_rise)  # above the critical pressure
    rises |= {c: float(np.interp(T, ends, [source_rise, sink_rise])) for c, T in dew_points.items()}
    for stream in parts.streams:
        for spec in stream.before + stream.after:
            rises[spec.owner] = sink_rise if stream.is_heated else source_rise
    with suppress(ValueError, KeyError):  # the fluid has no such state, or the user has changed it
        states = {c: _warmer(c, rise, dew_points.get(c)) for c, rise in rises.items()}
        density_ratio = states[parts.ports[0]][0] / parts.ports[0].p.val_SI
        flow_ratio = load_ratio * density_ratio ** _WITH_DENSITY[goal.kind]
        for connection, (p, h) in states.items():
            Spec(connection, "p").start_at(p)
            Spec(connection, "h").start_at(h)
        for connection in refrigerant:
            Spec(connection, "m").start_at(flow_ratio * connection.m.val_SI)


def _warmer(connection: Any, rise: float, T_dew: float | None) -> tuple[float, float]:
    """The pressure and enthalpy, with the temperature and any dew point that much higher."""
    fluid = connection.fluid_data
    p = p_dew_T(T_dew + rise, fluid) if T_dew else connection.p.val_SI
    if T_dew and connection.td_dew.val_SI < 0.1 and connection.td_bubble.val_SI < 0.1:
        return p, h_mix_pQ(p, min(max(connection.x.val_SI, 0), 1), fluid)
    return p, h_mix_pT(p, connection.T.val_SI + rise, fluid, connection.mixing_rule)
