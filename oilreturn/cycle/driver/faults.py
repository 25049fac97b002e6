"""Judges a solved network by its state alone, never by TESPy's log."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from tespy.connections import Connection

from ...notes import Kind, Note
from ..components.riser import Riser
from ..specs import Spec, members, numbers

_STATUS = {
    2: "the solver did not converge.",
    3: "the equations became singular.",
    99: "the solver left the range of the fluid's properties.",
}
_NO_LIMIT = 1e12  # TESPy's way to say that a parameter has none
_ABSOLUTE_TOLERANCES = {"temperature": 1e-2, "pressure_difference": 0.1}


def faults(network: Any, asked: Mapping[Spec, float | None]) -> Iterator[Note]:
    """Each reason not to trust the last solve. A margin below 1 is a result, not a fault."""
    components = members(network).components
    for component in components:
        if getattr(component, "refusal", None):
            yield Note.of(component.refusal, Kind.NO_SOLUTION)
    if network.status not in (0, 1):
        if network.status == 2 and network.problem.status == 0:
            yield from _missed_specifications(network)
        yield _fault(_STATUS.get(network.status, f"its status is {network.status}."))
        return
    for spec, value in asked.items():
        if value is not None and not _holds(spec, value):
            template = "{spec} is {found}, and {asked} was asked for."
            yield _about(spec, template, found=spec.result, asked=value)
    yield from _impossible_flows(network)
    if network.status == 1:
        yield from _missed_specifications(network)
        yield from _violated_limits(network)
        if not any(map(_is_reported_elsewhere, components)):
            yield _fault("a limit of one of its components is violated.")


def _fault(template: str, **values: Any) -> Note:
    return Note(Kind.NO_SOLUTION, template, **values)


def _about(spec: Spec, template: str, **values: float) -> Note:
    """The `values` are this parameter's, and get its unit."""
    return _fault(template, spec=spec, **{name: spec.quoted(x) for name, x in values.items()})


def _holds(spec: Spec, value: float) -> bool:
    tolerance = _ABSOLUTE_TOLERANCES.get(spec.data.quantity, 1e-4 * abs(value) + 1e-9)
    return spec.wanted is not None and abs(spec.result - value) <= tolerance


def _impossible_flows(network: Any) -> Iterator[Note]:
    for flow in members(network).connections:
        if not isinstance(flow, Connection):
            continue
        if not math.isfinite(flow.m.val_SI + flow.p.val_SI + flow.h.val_SI + flow.T.val_SI):
            yield _fault("the state of {label!r} is not finite.", label=flow.label)
        if flow.m.val_SI < -1e-9:
            template = "the flow in {label!r} runs backwards ({m:mass flow})."
            yield _fault(template, label=flow.label, m=flow.m.val_SI)


def _missed_specifications(network: Any) -> Iterator[Note]:
    """TESPy eases some equations while it iterates, and can converge on the eased one."""
    for spec in numbers(network):
        wanted = spec.wanted
        if wanted is None or getattr(spec.owner, "bypass", False):
            continue
        found, given = spec.data.value_from_SI(network.units), spec.data.val
        if not math.isfinite(found):
            template = "{spec} has no value, although {given} is specified."
            yield _about(spec, template, given=wanted)
        elif abs(found - given) > 1e-3 * (1 + abs(given)):
            template = "{spec} came out as {found}, although {given} is specified."
            yield _about(spec, template, found=spec.result, given=wanted)


def _violated_limits(network: Any) -> Iterator[Note]:
    for spec in numbers(network):
        data = spec.data
        if isinstance(spec.owner, Riser) and spec.name == "margin":
            continue
        if data.val_SI < data.min_val or data.val_SI > data.max_val:
            limit = min(max(data.val_SI, data.min_val), data.max_val)
            if not (data.quantity and abs(limit) == _NO_LIMIT):
                template = "{spec} is {found}, beyond its limit of {limit}."
                yield _about(spec, template, found=data.val_SI, limit=limit)
    for component in members(network).components:  # these may have limits of their own making
        if not _is_reported_elsewhere(component) and not component.check_parameter_bounds():
            yield _fault("a limit of {label!r} is violated.", label=component.label)


def _is_reported_elsewhere(component: Any) -> bool:
    """Whether it gives the status 1 for something that a Plant reports in its own way."""
    if isinstance(component, Riser):
        return component.margin.val_SI < 1
    return hasattr(component, "outside") and bool(component.outside())
