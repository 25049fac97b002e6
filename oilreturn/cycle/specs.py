"""One parameter of a TESPy network, handled in SI units and in spite of design= and offdesign=."""

import hashlib
import json
import math
import operator
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from tespy.components.component import Component
from tespy.tools.data_containers import FluidProperties
from tespy.tools.units import SI_UNITS

from ..errors import unknown
from ..notes import SI_UNITS as WORDED_QUANTITIES
from ..notes import Note, phrase
from .internals import network_of

_LOADS = ("mass_flow", "volumetric_flow", "heat", "power", "frequency")


class Spec(NamedTuple):
    """A parameter of a connection or a component."""

    owner: Any
    name: str

    def __str__(self) -> str:
        return f"{self.name} of {self.owner.label!r}"

    @property
    def network(self) -> Any:
        """The owner's; None once the user has taken the owner out of it."""
        return network_of(self.owner)

    @property
    def data(self) -> Any:
        """TESPy's container."""
        return self.owner.get_attr(self.name)

    @property
    def result(self) -> float:
        """The value in the last solve."""
        return self.data.val_SI / self._per_second

    @property
    def wanted(self) -> float | None:
        """The value that is specified, if one is."""
        data = self.data
        if not isinstance(data, FluidProperties) or not data.is_set or self.is_variable:
            return None
        units = self.network.units
        unit = data.unit or units.default[data.quantity]
        return units.value_to_SI(data.val, unit, data.quantity) / self._per_second

    @property
    def is_variable(self) -> bool:
        """Whether it is specified as "var"."""
        return isinstance(self.owner, Component) and self.data.is_set and self.data.is_var

    @property
    def is_load(self) -> bool:
        """Whether it is a flow, a heat, a power or a speed."""
        return self.data.quantity in _LOADS or self.name == "rpm"

    def quoted(self, value: float) -> Note:
        """A value of this parameter with its unit, as part of a message."""
        quantity = self.data.quantity
        shown_as = "capacity" if quantity == "heat" else str(quantity).replace("_", " ")
        if shown_as == "length" and self.name.startswith("D"):
            shown_as = "diameter"
        if shown_as in WORDED_QUANTITIES:
            return phrase(f"{{value:{shown_as}|.5g}}", value=value)
        unit = "1/s" if self.name == "rpm" else SI_UNITS.get(quantity) or "1"
        template = "{value:.5g}" if unit == "1" else "{value:.5g} {unit}"
        return phrase(template, value=value, unit=unit)

    def is_input(self, offdesign: bool) -> bool:
        """Whether TESPy, following the owner's lists, would hold it fixed in this mode."""
        owner, data = self.owner, self.data
        offdesign = _is_offdesign(owner, offdesign)
        if self.is_variable:
            return False
        if offdesign or self.network.redesign:
            if self.name in owner.offdesign:
                return offdesign
            if self.name in owner.design:
                return not offdesign
        return bool(data.is_set)

    def set(self, value: float | str | None) -> None:
        """Specify a value, or None to free it, or "var"."""
        data, units = self.data, self.network.units
        if isinstance(self.owner, Component):
            data.detach()  # the variable of an unfinished solve would shadow the new value
        if value is None and not data.is_set:
            return
        if value == "var" and not 0 < data.val < math.inf:
            self.set(50.0)  # only speeds are made variables, and this is their start
        if value is not None and not isinstance(value, str):
            unit = units.default[data.quantity]
            value = units.value_from_SI(value * self._per_second, SI_UNITS[data.quantity], unit)
        self.owner.set_attr(**{self.name: value})

    def start_at(self, value: float) -> None:
        """Give the solver a starting value."""
        units, quantity = self.network.units, self.data.quantity
        start = units.value_from_SI(value, SI_UNITS[quantity], units.default[quantity])
        self.owner.set_attr(**{f"{self.name}0": start})

    def follow_lists(self, *, freed: bool = False, may_vary: bool = True) -> bool:
        """After TESPy has switched modes: fix a variable in the mode whose list names it, and
        let it vary in the other. Returns whether it varies for that reason, the next `freed`."""
        owner, data = self.owner, self.data
        offdesign = _is_offdesign(owner, self.network.mode == "offdesign")
        if self.is_variable and self.name in (owner.offdesign if offdesign else owner.design):
            if offdesign or freed:
                data.detach()
                data.is_var, data.val_SI = False, data.design if offdesign else data.val_SI
                data.set_val_from_SI(self.network.units)
            return False
        if may_vary and not data.is_set and self.name in owner.design + owner.offdesign:
            data.detach()
            data.is_set = data.is_var = freed = True
        return freed

    @property
    def _per_second(self) -> float:
        return 60.0 if self.name == "rpm" else 1.0


def _is_offdesign(owner: Any, network_is: bool) -> bool:
    return not owner.local_design if network_is else owner.local_offdesign


class Members(NamedTuple):
    """The connections and components of a network, without the cost of pandas."""

    connections: list[Any]
    components: list[Any]
    indexes: tuple[Any, Any]
    """Those of TESPy's two tables, which are new objects after each change."""

    @property
    def all(self) -> list[Any]:
        """The connections, and then the components."""
        return self.connections + self.components


@dataclass
class NetworkLedger:
    """What we know of a network, kept beside it. A reference to the network would keep it alive."""

    members: Members | None = None
    sound_patterns: deque[frozenset[Any]] = field(default_factory=lambda: deque(maxlen=32))
    handover: Any = None
    """See design_point.py."""
    by_conditions: dict[Any, tuple[Any, Any]] = field(default_factory=dict)
    """The settings that the last `conditions` function has changed, each before and after."""
    listed: list[Spec] = field(default_factory=list)
    """What that function has specified, and a design= or offdesign= list would undo."""
    by_ocr_curve: dict[Any, tuple[Any, Any]] = field(default_factory=dict)
    """Each riser's OCR as the user gave it, and as a Plant's curve has set it."""


_ledgers: WeakKeyDictionary[Any, NetworkLedger] = WeakKeyDictionary()


def ledger(network: Any) -> NetworkLedger:
    """The same one for as long as the network lives."""
    return _ledgers.setdefault(network, NetworkLedger())


def members(network: Any) -> Members:
    """What the network consists of: the same object for as long as that stays the same."""
    indexes, known = (network.conns.index, network.comps.index), ledger(network)
    if known.members is None or not all(map(operator.is_, known.members.indexes, indexes)):
        connections, components = list(network.conns["object"]), list(network.comps["object"])
        known.members = Members(connections, components, indexes)
    return known.members


def parameters(owner: Any) -> dict[str, Any]:
    """The containers of a connection or a component, by name."""
    return owner.parameters if isinstance(owner, Component) else owner.property_data


def numbers(network: Any) -> Iterator[Spec]:
    """Every parameter that holds one number."""
    for owner in members(network).all:
        for name, data in parameters(owner).items():
            if isinstance(data, FluidProperties):
                yield Spec(owner, name)


def find(network: Any, label: str, *names: str) -> Spec:
    """The first of these parameters on the connection or component with this label."""
    able = {
        owner.label: Spec(owner, name)
        for name in reversed(names)
        for owner in members(network).all
        if isinstance(parameters(owner).get(name), FluidProperties)
    }
    if not isinstance(label, str) or label not in able:
        raise unknown(f"connection or component with a {' or '.join(names)}:", label, able)
    return able[label]


@contextmanager
def exempt_from_lists(specs: Iterable[Spec]) -> Iterator[None]:
    """Inside, TESPy's switch between design and offdesign leaves these parameters alone."""
    with ExitStack() as stack:
        for owner, name in specs:
            if name in owner.design or name in owner.offdesign:
                stack.callback(vars(owner).update, design=owner.design, offdesign=owner.offdesign)
                owner.design = [entry for entry in owner.design if entry != name]
                owner.offdesign = [entry for entry in owner.offdesign if entry != name]
        yield


def digest(network: Any, *more: object) -> str:
    """A hash of the specifications that TESPy saves, and of `more`."""
    saved = network.save_specifications()
    for component in saved["Component"].values():
        for entry in component.values():
            if entry.get("is_var"):  # its value is only the last solve's
                entry["val"] = None
    del saved["meta"], saved["UserDefinedVariable"]
    text = json.dumps([saved, more], sort_keys=True, default=_name_of)
    return hashlib.sha256(text.encode()).hexdigest()


def _name_of(value: object) -> str:
    """A model or an oil has a name. All else is known only by its type."""
    return str(getattr(value, "name", type(value).__name__))
