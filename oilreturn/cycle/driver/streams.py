"""The water, brine and air of a plant, and temperatures at which they cannot carry its heat."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from tespy.components import CycleCloser, HeatExchanger, Pump
from tespy.connections import Connection

from ...notes import Kind, Note
from ..specs import Spec, members
from .sides import is_compressor

_SAME = 1e-6  # K
_FAN_PRESSURE_RATIO = 1.02  # a higher one warms the gas noticeably


class SecondaryStream(NamedTuple):
    """One side of a heat exchanger that holds no refrigerant, as far as it runs unbranched."""

    exchanger: Any
    is_heated: bool
    before: list[Spec]
    after: list[Spec]
    """The temperatures on either side of the exchanger, the nearest first."""

    def contradiction(
        self, ports: Mapping[str, Spec], held: Collection[Spec], offdesign: bool
    ) -> Note | None:
        """Why no flow gives its two fixed temperatures, if none does.

        `ports` are the source and the sink, and `held` is what no design= list frees.
        """

        def is_fixed(spec: Spec) -> bool:
            return spec.data.is_set if spec in held else spec.is_input(offdesign)

        inlet, outlet = (next(filter(is_fixed, side), None) for side in (self.before, self.after))
        if inlet is None or outlet is None or inlet.owner.x.is_set or outlet.owner.x.is_set:
            return None
        rise = _value(outlet) - _value(inlet)
        change = rise if self.is_heated else -rise
        if self.exchanger.bypass or not change < _SAME:
            return None
        roles = {spec: role for role, spec in ports.items()}
        if inlet in roles and outlet not in roles:
            return self._reason(roles[inlet], inlet, outlet, must_be_warmer=not self.is_heated)
        role = roles.get(outlet, "temperature")
        return self._reason(role, outlet, inlet, must_be_warmer=self.is_heated)

    def _reason(self, role: str, here: Spec, there: Spec, must_be_warmer: bool) -> Note:
        T, T_held = _value(here), _value(there)
        needed, found = ("above", "below") if must_be_warmer else ("below", "above")
        template = (
            "The {role} at {here!r}, {T:temperature}, is {found} the {T_held:temperature} that is "
            "held at {there!r}. It must be {needed} that, because {exchanger!r} {does} this "
            "stream. Give another {role}, or let the temperature at {there!r} follow it with a Ref."
        )
        return Note(
            Kind.NO_SOLUTION,
            template,
            role=role,
            here=here.owner.label,
            T=T,
            found="equal to" if abs(T - T_held) < _SAME else found,
            there=there.owner.label,
            T_held=T_held,
            needed=needed,
            exchanger=self.exchanger.label,
            does="heats" if self.is_heated else "cools",
        )


def streams(network: Any) -> list[SecondaryStream]:
    """Those of all exchangers with two sides. The network need not have been solved."""
    connections = [each for each in members(network).connections if isinstance(each, Connection)]
    following = {each: list(_following(each, connections)) for each in connections}
    refrigerant = _refrigerant(following)
    onward = {each: after[0] for each, after in following.items() if len(after) == 1}
    inlets = (each for each in onward if isinstance(each.target, HeatExchanger))
    return [_stream(network, inlet, onward) for inlet in inlets if inlet not in refrigerant]


def _stream(network: Any, inlet: Any, onward: Mapping[Any, Any]) -> SecondaryStream:
    """`onward` has the one connection that follows each, where there is only one."""
    forward = {each: after for each, after in onward.items() if _passes(each, inlet)}
    backward = {after: each for each, after in forward.items()}
    before = [Spec(network, each, "T") for each in _chain(inlet, backward)]
    after = [Spec(network, each, "T") for each in _chain(onward[inlet], forward)]
    return SecondaryStream(inlet.target, inlet.target_id == "in2", before, after)


def _chain(start: Any, links: Mapping[Any, Any]) -> list[Any]:
    chain = [start]
    while chain[-1] in links and links[chain[-1]] not in chain:
        chain.append(links[chain[-1]])
    return chain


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


def _following(connection: Any, connections: list[Any]) -> Iterator[Any]:
    component = connection.target
    own_side = connection.target_id.replace("in", "out")
    for each in connections:
        is_other_side = isinstance(component, HeatExchanger) and each.source_id != own_side
        if each.source is component and not is_other_side:
            yield each


def _refrigerant(following: Mapping[Any, list[Any]]) -> set[Any]:
    """The circuits that lead back to their compressor, as a fan's air does not."""
    found: set[Any] = set()
    for inlet in (each for each in following if is_compressor(each.target)):
        reached = list(following[inlet])
        for each in reached:
            reached += [after for after in following[each] if after not in reached]
        if inlet in reached:
            found.update(reached)
    return found
