"""The parts of a plant that the user names, and what they show after a solve."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, TypeAlias

from tespy.components import PolynomialCompressor
from tespy.components.nodes.base import NodeBase
from tespy.connections import PowerConnection

from ...errors import OilReturnError
from ...notes import Kind, Note
from ..components.riser import Riser
from ..specs import Spec, find, members
from .displacement import Displacement, Efficiency, Ports
from .operating_point import AtCompressor, OperatingPoint
from .sides import circuit_of, dew_point, is_compressor, is_discharge, reachable
from .solving import NoSolutionError, OutsideEnvelopeError
from .stages import outer_ports
from .streams import SecondaryStream, streams

Labels: TypeAlias = str | Sequence[str]
Port: TypeAlias = tuple[str, str]
"""The label of a connection or a component, and the name of one of its parameters."""
_AIR = {"air", "n2", "nitrogen"}


@dataclass(eq=False)
class Arguments:
    """Those of `Plant`, which describes them."""

    network: Any
    compressor: Labels
    duty: Labels
    _: KW_ONLY
    source: Port | None = None
    sink: Port | None = None
    conditions: Callable[[Any, float, float], None] | None = None
    min_speed: float | None = None
    max_speed: float | None = None
    design_path: Any = None
    load: Port | Sequence[Port] | None = None
    power: Labels | None = None
    auxiliaries: Labels = ()
    steps: Sequence[float] | None = None
    ocr: Mapping[float, float] | None = None
    swept_volume: float | None = None
    volumetric_efficiency: Efficiency | None = None
    design_speed: float | None = None


class Parts:
    """The labels of a Plant, looked up in its network. They hold until that is rebuilt."""

    def __init__(self, given: Arguments, displacement: Displacement | None = None) -> None:
        network, loads = given.network, given.load
        self.given, self.network, self.displacement = given, network, displacement
        self.members, self._looked_up = members(network), _labels(given)
        self.is_offdesign = given.design_path is not None
        self.drives = _each(network, "compressor", given.compressor, "P")
        self.compressor = self.drives[0].owner
        self.duties = _each(network, "duty", given.duty, "Q")
        ports = [loads] if loads and isinstance(loads[0], str) else loads or []
        self.loads = [_port(network, "load", each) for each in ports]
        self.named_power = _each(network, "power", given.power, "P", "E")
        self._auxiliaries = _each(network, "auxiliaries", given.auxiliaries or None, "P", "E")
        self._was_one_of_stages = False
        self._require_counted_once()
        self.temperatures = _temperature_ports(given)
        """The parameters that take the "source" and the "sink" temperature, where named."""

    @property
    def is_current(self) -> bool:
        """False once the user has rebuilt the network or changed a list of labels."""
        return self.members is members(self.network) and self._looked_up == _labels(self.given)

    @property
    def is_solved(self) -> bool:
        """Whether the network has a solution, and has not been rebuilt since."""
        return getattr(self.network, "status", None) in (0, 1) and bool(self.network.checked)

    @property
    def risers(self) -> list[Riser]:
        """The risers that are not bypassed."""
        return [c for c in self.members.components if isinstance(c, Riser) and not c.bypass]

    @property
    def compressors(self) -> list[Any]:
        """Those that are named, and all others that move no air."""
        others = [c for c in self.members.components if is_compressor(c) and not _is_fan(c)]
        named = [drive.owner for drive in self.drives]
        return [c for c in dict.fromkeys(named + others) if not c.bypass]

    @property
    def speeds(self) -> list[Spec]:
        """The speeds that TESPy knows, of the named compressors."""
        return list(filter(None, map(_speed_of, self.drives)))

    @property
    def has_speed(self) -> bool:
        """Whether the first compressor's flow depends on a speed."""
        return bool(self.displacement or _speed_of(self.drives[0]))

    @property
    def speed(self) -> float:
        """The first compressor's in the last solve."""
        if self.displacement:
            return self.displacement.speed(self.ports)
        return self.speeds[0].result

    @property
    def intake(self) -> Spec:
        """The volume flow into the first compressor."""
        return Spec(self.ports[0], "v")

    @cached_property
    def ports(self) -> Ports:
        """The first compressor's inlet and outlet, which it knows itself only after a solve."""
        flows, compressor = self.members.connections, self.compressor
        inlets = [c for c in flows if c.target is compressor and c.target_id == "in1"]
        outlets = [c for c in flows if c.source is compressor and c.source_id == "out1"]
        if not (inlets and outlets):
            raise OilReturnError(f"{compressor.label!r} lacks its inlet or outlet: connect both.")
        return inlets[0], outlets[0]

    @property
    def is_one_of_stages(self) -> bool:
        """Whether the first compressor works in series with another. Only a solve shows that, so
        this is remembered for a network that has been put back to before its first."""
        if self.is_solved:
            self._outer_ports()
        return self._was_one_of_stages

    @cached_property
    def streams(self) -> list[SecondaryStream]:
        """The water, brine and air in the heat exchangers."""
        return streams(self.network)

    @property
    def margins(self) -> list[Spec]:
        """Those of the lines that rise."""
        return [Spec(riser, "margin") for riser in self.risers if riser.rises]

    @property
    def ocrs(self) -> list[Spec]:
        """Those of all risers."""
        return [Spec(riser, "ocr") for riser in self.risers]

    @property
    def all_loads(self) -> list[Spec]:
        """Whatever can fix the load, and is freed so that the Plant can set it."""
        intake = [self.intake] if self.displacement else []
        everything = self.loads + self.duties + self.speeds + intake + self.drives + self.margins
        return list(dict.fromkeys(everything))

    @property
    def is_one_loop(self) -> bool:
        """Whether one compressor moves all refrigerant, through no branch."""
        found = [c for c in self.members.components if isinstance(c, NodeBase) or is_compressor(c)]
        return len(found) <= 1

    @property
    def capacity(self) -> float:
        """In the last solve."""
        return sum(abs(duty.result) for duty in self.duties)

    @property
    def consumers(self) -> list[Spec]:
        """What counts in the power."""
        counted = self.named_power or [Spec(c, "P") for c in self.compressors]
        unique = dict.fromkeys(counted + self._auxiliaries)
        return [spec for spec in unique if not getattr(spec.owner, "bypass", False)]

    def point(self, notes: Sequence[str]) -> OperatingPoint:
        """The state of the network, which has just been solved and checked."""
        power = sum(spec.result for spec in self.consumers)
        worst = min(self.risers, key=lambda riser: riser.margin.val_SI)
        speed = self.speed if self.has_speed else None
        figures = {"power": power, "capacity": self.capacity, "speed": speed}
        figures |= {str(margin): margin.result for margin in self.margins}
        for name, value in figures.items():
            if value is not None and not 0 < value < math.inf:
                template = "The solution is not physical: the {name} is {value:g} in SI units."
                raise NoSolutionError(Note(Kind.NO_SOLUTION, template, name=name, value=value))
        suction, discharge = self._outer_ports()
        return OperatingPoint(
            speed=speed,
            capacity=self.capacity,
            power=power,
            mass_flow=worst.inl[0].m.val_SI,
            margin=worst.margin.val_SI,
            riser=worst.label,
            notes=tuple(notes),
            T_evap=dew_point(suction),
            T_cond=dew_point(discharge),
            lines={riser.label: riser.state for riser in self.risers if riser.state},
            compressor=self._at_compressor(),
        )

    def _at_compressor(self) -> AtCompressor:
        inlet, outlet = self.ports
        own = [riser for riser in self.risers if riser.inl[0] in self._circuit]
        return AtCompressor(
            mass_flow=inlet.m.val_SI,
            T_evap=dew_point(inlet),
            T_cond=dew_point(outlet),
            T_suction=inlet.T.val_SI,
            T_discharge=outlet.T.val_SI,
            p_suction=inlet.p.val_SI,
            p_discharge=outlet.p.val_SI,
            carries_hot_gas={riser.label: is_discharge(riser) for riser in own},
        )

    def require_data(self) -> None:
        """Refuse the last solve if it lies beyond a manufacturer's data."""
        for each in self.members.components:
            if hasattr(each, "outside") and not each.bypass and (reason := each.outside()):
                raise OutsideEnvelopeError(reason)

    @cached_property
    def _circuit(self) -> set[Any]:
        return circuit_of(self.ports[0])

    def _outer_ports(self) -> Ports:
        """The inlet of the first stage and the outlet of the last, in the last solve."""
        others = [
            c for c in self.compressors if c is not self.compressor and c.inl[0] in self._circuit
        ]
        ports = outer_ports(self.compressor, others, self._circuit) if others else self.ports
        self._was_one_of_stages = ports != self.ports
        return ports

    def _require_counted_once(self) -> None:
        """A power connection holds the power of whatever it feeds."""
        counted = [spec.owner for spec in self.consumers]
        for supply in (each for each in counted if isinstance(each, PowerConnection)):
            for fed in reachable([supply.target], _powered_by):
                if fed in counted and fed is not supply:
                    raise OilReturnError(
                        f"{supply.label!r} feeds {fed.label!r}, whose power would count twice: "
                        "give power= and auxiliaries= only one of them."
                    )


def _labels(given: Arguments) -> str:
    return repr((given.compressor, given.duty, given.load, given.power, given.auxiliaries))


def _temperature_ports(arguments: Arguments) -> dict[str, Spec]:
    given = {"source": arguments.source, "sink": arguments.sink}
    ports = {role: _port(arguments.network, role, each) for role, each in given.items() if each}
    for role, spec in ports.items():
        if spec.data.quantity != "temperature":
            raise OilReturnError(
                f"{role} = {given[role]} is no temperature: name T, T_dew, T_bubble or Tamb, "
                "or set it in a function given as conditions=."
            )
    if len(set(ports.values())) < len(ports):
        raise OilReturnError(f"source and sink are both {given['sink']}: name two temperatures.")
    return ports


def _port(network: Any, role: str, given: Any) -> Spec:
    """The parameter that a pair of label and name stands for."""
    if isinstance(given, str) or len(given) != 2 or not all(isinstance(s, str) for s in given):
        raise OilReturnError(f"{role} = {given!r} is no pair such as ('label', 'parameter').")
    return find(network, *given)


def _each(network: Any, role: str, labels: Labels | None, *names: str) -> list[Spec]:
    if labels is None:
        return []
    if not isinstance(labels, Sequence) or not labels:
        raise OilReturnError(f"{role} = {labels!r} is no label: give one, or a list of them.")
    labels = [labels] if isinstance(labels, str) else labels
    return list(dict.fromkeys(find(network, label, *names) for label in labels))


def _powered_by(each: Any) -> list[Any]:
    """What follows a power connection, or a component."""
    return [each.target] if isinstance(each, PowerConnection) else each.power_outl


def _speed_of(drive: Spec) -> Spec | None:
    """The parameter that is this compressor's speed, if its flow depends on one."""
    compressor = drive.owner
    listed = compressor.design + compressor.offdesign
    if not hasattr(compressor, "speed_range"):
        if not isinstance(compressor, PolynomialCompressor):
            return None
        has_efficiency = any(
            compressor.get_attr(name).is_set or name in listed
            for name in ("eta_vol", "eta_vol_poly")
        )
        if not (has_efficiency and compressor.reference_state.is_set):
            return None
    in_rpm = compressor.rpm.is_set or "rpm" in listed
    return Spec(compressor, "rpm" if in_rpm else "frequency")


def _is_fan(compressor: Any) -> bool:
    """TESPy has no fan, so its users take a compressor."""
    fluids = compressor.inl[0].fluid.val if getattr(compressor, "inl", None) else {}
    return any(name.lower() in _AIR and share > 0.5 for name, share in fluids.items())
