"""Follows the fluid through a network: its circuits, and which side of a cycle a line is on."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from tespy.components import Compressor, PolynomialCompressor, Valve
from tespy.components.nodes.base import NodeBase

from ..components.riser import Riser
from ..specs import members

_WET = 0.999  # a lower vapour fraction has liquid in it
SIZES = ("UA", "kA", "NTU", "area_zones", "Q_ohc_group")
"""How the names begin of the parameters that give an exchanger its size."""


def is_discharge(riser: Riser) -> bool:
    """Whether a line carries hot gas: all its vapour comes from compressors, is still at their
    discharge pressure, and has not been liquid on the way.

    So at the middle pressure of a two-stage plant, the low stage's outlet is a discharge line, and
    a line that also carries vapour from an evaporator or a flash tank is a suction line. In a
    network that has not been solved, each valve without a given pressure drop is taken to expand.
    """
    is_solved = riser.inl[0].good_starting_values  # or else its pressures are only guesses
    pressure = riser.inl[0].p.val_SI if is_solved else math.nan
    for connection in reachable(riser.inl[:1], lambda c: [] if _is_compressed(c) else feeding(c)):
        component = connection.source
        if is_wet(connection) or not component.inl:
            return False
        if _is_compressed(connection):
            between_its_ports = math.sqrt(component.inl[0].p.val_SI * connection.p.val_SI)
            if pressure < between_its_ports:
                return False
        elif not is_solved and _is_expansion_valve(component):
            return False
    return True


def is_wet(connection: Any) -> bool:
    """Whether it had liquid in it in the last solve."""
    return bool(0 <= connection.x.val_SI < _WET)


def dew_point(connection: Any) -> float | None:
    """In K, in the last solve; None above the critical pressure."""
    # There, TESPy leaves the dew point of an earlier solve in place.
    known = math.isfinite(connection.x.val_SI + connection.td_dew.val_SI)
    return connection.T_dew.val_SI if known else None


def feeding(connection: Any) -> list[Any]:
    """The connections whose fluid flows on into this one. An exchanger keeps its streams apart."""
    component = connection.source
    if len(component.inl) == len(component.outl) and not isinstance(component, NodeBase):
        return [component.inl[component.outl.index(connection)]]
    return list(component.inl)


def fed_by(connection: Any) -> list[Any]:
    """The connections into which this one's fluid flows on."""
    return [outlet for outlet in connection.target.outl if connection in feeding(outlet)]


def reachable(starts: Iterable[Any], neighbors: Callable[[Any], Iterable[Any]]) -> list[Any]:
    """The `starts` and all that lies beyond them, each once, and the nearest first."""
    found, pending = {}, list(starts)
    for each in pending:
        if each not in found:
            found[each] = True
            pending += neighbors(each)
    return list(found)


def circuit_of(*connections: Any) -> set[Any]:
    """All connections that share their fluid with one of these."""
    return set(reachable(connections, lambda c: feeding(c) + fed_by(c)))


def heat_exchangers(network: Any) -> list[Any]:
    """All components that have a heat flow."""
    return [c for c in members(network).components if "Q" in c.parameters and c.inl]


def has_size(component: Any) -> bool:
    """Whether it is a heat exchanger whose size is specified."""
    return any(data.is_set and n.startswith(SIZES) for n, data in component.parameters.items())


def is_compressor(component: Any) -> bool:
    """Whether it is one of TESPy's compressors, or derived from one."""
    return isinstance(component, Compressor | PolynomialCompressor)


def _is_compressed(outlet: Any) -> bool:
    """Whether it leaves a compressor. One of the user's own class is known by its power and its
    rise in pressure."""
    component = outlet.source
    if not component.inl or component.bypass:
        return False
    rises = outlet.good_starting_values and outlet.p.val_SI > 1.05 * component.inl[0].p.val_SI
    return is_compressor(component) or (rises and "P" in component.parameters)


def _is_expansion_valve(component: Any) -> bool:
    return isinstance(component, Valve) and not (component.dp.is_set or component.pr.is_set)
