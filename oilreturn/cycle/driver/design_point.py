"""The user's own last solve of a network, which outlasts the solves of any Plant.

Each solve of a Plant leaves a `_Handover` in the network's ledger. The design point in it holds
until the user takes the network back, which takes two things: a solve of their own, and a load of
their own. A solve at the load that a Plant has left is no new design.
"""

import math
import weakref
from typing import Any, NamedTuple

from ..specs import Spec, ledger
from .parts import Parts


class DesignPoint(NamedTuple):
    """What a Plant takes from the network as the user has set it up."""

    heats: dict[str, float]
    """The size of each Q in W, by label: as it is specified, or else as it was solved."""
    intakes: dict[str, tuple[float, float]]
    """Each compressor's volume flow in m3/s and pressure ratio; empty if there was no solve."""
    loads: dict[Spec, float]
    """What fixes the load, with its values in the network's units."""


class _Handover(NamedTuple):
    """How a Plant has left a network."""

    design: DesignPoint
    problem: weakref.ref[Any]
    """TESPy makes a new Problem for each solve, so this one stands for the Plant's."""
    loads: dict[Spec, float]


def design_point(parts: Parts) -> DesignPoint:
    """The network's present state; or, if that is a Plant's, the user's state before it."""
    if is_driven(parts.network):
        return ledger(parts.network).handover.design
    heats = (Spec(c, "Q") for c in parts.members.components if "Q" in c.parameters)
    intakes = {
        c.label: (c.inl[0].v.val_SI, c.outl[0].p.val_SI / c.inl[0].p.val_SI)
        for c in (parts.compressors if parts.is_solved else ())
    }
    sizes = {heat.owner.label: abs(heat.wanted or heat.result) for heat in heats}
    return DesignPoint(sizes, intakes, _fixed_loads(parts))


def hand_over(parts: Parts, design: DesignPoint) -> None:
    """After a Plant's solve. A Snapshot takes this back with the solve."""
    problem = weakref.ref(parts.network.problem)
    ledger(parts.network).handover = _Handover(design, problem, _fixed_loads(parts))


def is_driven(network: Any) -> bool:
    """Whether a Plant has solved it, and the user has not taken it back since."""
    handover: _Handover | None = ledger(network).handover
    if handover is None:
        return False
    has_own_solve = network.problem is not handover.problem()
    has_own_load = _are_in_force(handover.design.loads) or not _are_in_force(handover.loads)
    return not (has_own_solve and has_own_load)


def _fixed_loads(parts: Parts) -> dict[Spec, float]:
    fixed = (load for load in parts.all_loads if load.data.is_set and not load.is_variable)
    return {load: load.data.val for load in fixed}


def _are_in_force(loads: dict[Spec, float]) -> bool:
    return bool(loads) and all(
        load.data.is_set and math.isclose(load.data.val, value, rel_tol=1e-6)
        for load, value in loads.items()
    )
