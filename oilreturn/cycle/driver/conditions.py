"""Runs a user's `conditions` function, so that what it sets holds for one point and no longer."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from tespy.tools.data_containers import FluidProperties, SimpleDataContainer

from ..specs import Spec, members, parameters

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


class AppliedConditions(NamedTuple):
    """What one call of the function has done to the network."""

    changes: dict[Spec | _Attribute, tuple[Any, Any]]
    """Each setting before and after."""
    listed: list[Spec]
    """What it has specified that a design= or offdesign= list would undo."""

    def in_network(self, network: Any) -> "AppliedConditions":
        """The same with parameters that refer to this network; to None, so that it can be freed."""
        changes = {
            key._replace(network=network) if isinstance(key, Spec) else key: pair
            for key, pair in self.changes.items()
        }
        return AppliedConditions(changes, [spec._replace(network=network) for spec in self.listed])

    def overwritten(self, before: Mapping[Spec, float | None]) -> "AppliedConditions":
        """Also take back what has happened to these parameters since they had these values."""
        changes = dict(self.changes)
        for spec, value in before.items():
            old, new = changes.get(spec, (value, value))
            changes[spec] = old if _same(new, value) else value, spec.wanted
        return self._replace(changes=changes)


def apply_conditions(
    network: Any, action: Callable[[], object], last: AppliedConditions
) -> AppliedConditions:
    """Take back the `last` changes, but for those that were overwritten since, and run `action`."""
    before = _settings(network)
    for setting, (old, new) in last.changes.items():
        if _same(before.get(setting), new):
            before[setting] = old
            setting.set(old)
    listed = _listed_and_set(network, action)
    after = _settings(network)
    pairs = {key: (before.get(key), after.get(key)) for key in before | after}
    return AppliedConditions({key: pair for key, pair in pairs.items() if not _same(*pair)}, listed)


def _settings(network: Any) -> dict[Spec | _Attribute, Any]:
    """All that is specified or switched on."""
    found: dict[Spec | _Attribute, Any] = {}
    holders = [equation for equation in network.user_defined_eq.values() if equation.is_set]
    for owner in members(network).all:
        if getattr(owner, "bypass", False):
            found[_Attribute(owner, "bypass")] = True
        for name, data in parameters(owner).items():
            if data.is_set and isinstance(data, FluidProperties):
                spec = Spec(network, owner, name)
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
        Spec(network, owner, name)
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
