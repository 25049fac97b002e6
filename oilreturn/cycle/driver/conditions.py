"""Runs a user's `conditions` function, so that what it sets holds for one point and no longer."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from tespy.tools.data_containers import FluidProperties, SimpleDataContainer

from ..specs import Spec, ledger, members, parameters

Conditions: TypeAlias = tuple[float, float]
"""The source and the sink temperature in K."""


def with_temperature(conditions: Conditions, role: str, T: float) -> Conditions:
    """The same, with another "source" or "sink" temperature."""
    source, sink = conditions
    return (T, sink) if role == "source" else (source, T)


class _Attribute(NamedTuple):
    """A setting that is no number: a name, a characteristic, a Ref or a switch."""

    holder: Any
    name: str

    def set(self, value: Any) -> None:
        """None is what a setting has while it is switched off."""
        if self.name in ("is_set", "bypass"):
            setattr(self.holder, self.name, bool(value))
        elif value is not None:
            setattr(self.holder, self.name, value)


Changes: TypeAlias = dict[Spec | _Attribute, tuple[Any, Any]]
"""Settings that a Plant has made, each with its value before and after."""


def apply_conditions(network: Any, action: Callable[[], object]) -> None:
    """Take back what the last `action` has set, which may have been another Plant's, and run this
    one. The network's ledger keeps what it does."""
    known = ledger(network)
    before = take_back(network, known.by_conditions)
    known.listed = _listed_and_set(network, action)
    after = _settings(network)
    pairs = {key: (before.get(key), after.get(key)) for key in before | after}
    known.by_conditions = {key: pair for key, pair in pairs.items() if not _same(*pair)}


def take_back(network: Any, changes: Changes) -> dict[Spec | _Attribute, Any]:
    """Undo the changes, but for those that were overwritten since. Returns the settings then."""
    settings = _settings(network)
    for setting, (old, new) in changes.items():
        is_gone = isinstance(setting, Spec) and setting.network is not network
        if _same(settings.get(setting), new) and not is_gone:
            settings[setting] = old
            setting.set(old)
    changes.clear()
    return settings


def record(changes: Changes, before: Mapping[Spec, float | None]) -> None:
    """Add what has happened to these parameters since they had these values."""
    for spec, value in before.items():
        old, new = changes.get(spec, (value, value))
        changes[spec] = old if _same(new, value) else value, spec.wanted


def _settings(network: Any) -> dict[Spec | _Attribute, Any]:
    """All that is specified or switched on."""
    found: dict[Spec | _Attribute, Any] = {}
    holders = [equation for equation in network.user_defined_eq.values() if equation.is_set]
    for owner in members(network).all:
        if getattr(owner, "bypass", False):
            found[_Attribute(owner, "bypass")] = True
        for name, data in parameters(owner).items():
            if data.is_set and isinstance(data, FluidProperties):
                spec = Spec(owner, name)
                found[spec] = "var" if spec.is_variable else spec.wanted
            elif data.is_set is True:  # a fluid's is a set of names
                holders.append(data)
    for holder in holders:
        found[_Attribute(holder, "is_set")] = True
        if isinstance(holder, SimpleDataContainer):
            found[_Attribute(holder, "val")] = holder.get_val()
        for name in vars(holder).keys() & {"char_func", "ref"}:
            found[_Attribute(holder, name)] = getattr(holder, name)
    return found


def _same(a: Any, b: Any) -> bool:
    """A solve may round a number, and a Snapshot copies lists and dicts."""
    if a is b:
        return True
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-15)
    return isinstance(a, str | list | dict) and repr(a) == repr(b)


def _listed_and_set(network: Any, action: Callable[[], object]) -> list[Spec]:
    """Run `action`, and list what it specifies that a switch of mode would undo."""
    listed = [
        Spec(owner, name)
        for owner in members(network).all
        for name in {*owner.design, *owner.offdesign}
        if isinstance(owner.get_attr(name), FluidProperties)
    ]
    # Each gets a mark that any new value wipes out, even one that equals the old.
    saved = [vars(spec.data).copy() for spec in listed]
    for spec in listed:
        unit = spec.data.unit or network.units.default[spec.data.quantity]
        spec.data.set_attr(val=math.nextafter(spec.data.val, math.inf), unit=unit)
    marks = [repr((spec.data.val, spec.data.unit)) for spec in listed]
    action()
    touched = []
    for spec, attributes, mark in zip(listed, saved, marks, strict=True):
        if repr((spec.data.val, spec.data.unit)) == mark:
            vars(spec.data).update(attributes)
        else:
            touched.append(spec)
    return touched
