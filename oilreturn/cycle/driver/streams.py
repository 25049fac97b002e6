"""The water, brine and air of a plant, and temperatures at which they cannot carry its heat."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from tespy.components import CycleCloser, HeatExchanger, Pump
from tespy.connections import Connection

from ...notes import Kind, Note
from ..specs import Spec, members
from .sides import is_compressor, reachable
from .solving import InfeasibleError

_SAME = 1e-6  # K
_FAN_PRESSURE_RATIO = 1.02  # a higher one warms the gas noticeably


class SecondaryStream(NamedTuple):
    """One side of a heat exchanger that holds no refrigerant, as far as it runs unbranched."""

    exchanger: Any
    is_heated: bool
    before: list[Spec]
    after: list[Spec]
    """The temperatures on either side of the exchanger, the nearest first."""

    def require_possible(
        self, ports: Mapping[str, Spec], held: Collection[Spec], offdesign: bool
    ) -> None:
        """Refuse two fixed temperatures that no flow can give.

        `ports` are the source and the sink, and `held` is what no design= list frees.
        """

        def is_fixed(spec: Spec) -> bool:
            return spec.data.is_set if spec in held else spec.is_input(offdesign)

        inlet, outlet = (next(filter(is_fixed, side), None) for side in (self.before, self.after))
        if inlet is None or outlet is None or inlet.owner.x.is_set or outlet.owner.x.is_set:
            return
        rise = _value(outlet) - _value(inlet)
        change = rise if self.is_heated else -rise
        if self.exchanger.bypass or not change < _SAME:
            return
        roles = {spec: role for role, spec in ports.items()}
        blames_inlet = inlet in roles and outlet not in roles
        here, there = (inlet, outlet) if blames_inlet else (outlet, inlet)
        must_be_warmer = self.is_heated != blames_inlet
        needed, found = ("above", "below") if must_be_warmer else ("below", "above")
        template = (
            "The {role} at {here!r}, {T:temperature}, is {found} the {T_held:temperature} that is "
            "held at {there!r}. It must be {needed} that, because {exchanger!r} {does} this "
            "stream. Give another {role}, or let the temperature at {there!r} follow it with a Ref."
        )
        reason = Note(
            Kind.NO_SOLUTION,
            template,
            role=roles.get(here, "temperature"),
            here=here.owner.label,
            T=_value(here),
            found="equal to" if abs(rise) < _SAME else found,
            there=there.owner.label,
            T_held=_value(there),
            needed=needed,
            exchanger=self.exchanger.label,
            does="heats" if self.is_heated else "cools",
        )
        raise InfeasibleError(reason)


def streams(network: Any) -> list[SecondaryStream]:
    """Those of all exchangers with two sides. The network need not have been solved."""
    connections = [each for each in members(network).connections if isinstance(each, Connection)]
    following = {each: _following(each, connections) for each in connections}
    intakes = (each for each in connections if is_compressor(each.target))
    downstream = {inlet: reachable(following[inlet], following.__getitem__) for inlet in intakes}
    # Refrigerant comes back to its compressor, as a fan's air does not.
    refrigerant = {c for inlet, reached in downstream.items() if inlet in reached for c in reached}
    onward = {each: after[0] for each, after in following.items() if len(after) == 1}
    inlets = (each for each in onward if isinstance(each.target, HeatExchanger))
    return [_stream(inlet, onward) for inlet in inlets if inlet not in refrigerant]


def _stream(inlet: Any, onward: Mapping[Any, Any]) -> SecondaryStream:
    """`onward` has the one connection that follows each, where there is only one."""
    forward = {each: after for each, after in onward.items() if _passes(each, inlet)}
    backward = {after: each for each, after in forward.items()}
    before = [Spec(each, "T") for each in _chain(inlet, backward)]
    after = [Spec(each, "T") for each in _chain(onward[inlet], forward)]
    return SecondaryStream(inlet.target, inlet.target_id == "in2", before, after)


def _chain(start: Any, links: Mapping[Any, Any]) -> list[Any]:
    return reachable([start], lambda each: [links[each]] if each in links else [])


def _value(temperature: Spec) -> float:
    """One that an offdesign= list specifies has no value yet but that of the design."""
    return temperature.wanted or temperature.data.design


def _passes(connection: Any, like: Any) -> bool:
    """Whether its target does to it what the exchanger of `like` does, or next to nothing."""
    component = connection.target
    if isinstance(component, HeatExchanger):  # TESPy's have their hot side first
        return connection.target_id == like.target_id
    is_fan = is_compressor(component) and component.pr.val < _FAN_PRESSURE_RATIO
    return is_fan or isinstance(component, Pump | CycleCloser)


def _following(connection: Any, connections: list[Any]) -> list[Any]:
    outlets = [each for each in connections if each.source is connection.target]
    if isinstance(connection.target, HeatExchanger):
        return [c for c in outlets if c.source_id == connection.target_id.replace("in", "out")]
    return outlets
