"""What a Plant does with its network, in words."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ...files.units import Display
from ...notes import for_reading
from ..specs import Spec, ledger
from .conditions import Conditions, with_temperature
from .driving import Driver
from .pitfalls import Pitfalls
from .probe import LOAD_STEP, Probe, Response
from .refusals import equations_in_force
from .sides import is_discharge
from .snapshot import Snapshot, undone_on_error
from .solving import NoSolutionError
from .throttle import Throttle

_STEP = 2.0  # K, by which a trial changes a temperature
_USUAL_CONDITIONS = 280.15, 308.15  # for a plant that has had none yet


def described(
    driver: Driver, conditions: Conditions | None, show: Display
) -> list[tuple[str, str]]:
    """See `Plant.description`. The network is left in any state."""
    conditions = conditions or driver.conditions
    if conditions is None and driver.setup.given.conditions is not None:
        conditions = _USUAL_CONDITIONS
    with Snapshot(driver.network, driver):
        warnings = Pitfalls(driver, [conditions] if conditions else []).found()
    with suppress(NoSolutionError):
        if conditions:
            with undone_on_error(driver.network, driver):
                driver.set_conditions(*conditions)
        driver.prepare()
    probe = Probe(driver)
    lines = [*_what_is_specified(probe, show), ("Speed", _speed_in_words(driver))]
    lines += _how_it_responds(probe, probe.first_solved([conditions]), show)
    return lines + [("Warning", text) for text in for_reading(warnings, show)]


def _set_by_each_point(driver: Driver) -> dict[str, list[Spec]]:
    """The parameters, under their topics."""
    setup, ports = driver.setup, driver.setup.parts.temperatures
    found = {role.capitalize(): [spec] for role, spec in ports.items()}
    if setup.given.conditions is not None:
        known = ledger(setup.network)
        changed = [each for each in known.by_conditions if isinstance(each, Spec)]
        specs = dict.fromkeys(changed + known.listed)
        found["The conditions function"] = [s for s in specs if s not in ports.values()]
    if setup.ocr_curve:
        found["The OCR curve"] = setup.parts.ocrs
    return found


def _speed_in_words(driver: Driver) -> str:
    setup = driver.setup
    if not setup.parts.has_speed:
        return "none; for one, give the Plant a swept_volume or a design_speed"
    text = f"that of {setup.parts.compressor.label!r}"
    if any(setup.speeds):
        text += f", {setup.speeds}"
    if setup.displacement:
        text += f"; it follows from the suction volume flow, with {setup.displacement}"
    return text


def _what_is_specified(probe: Probe, show: Display) -> Iterator[tuple[str, str]]:
    parts, moving = probe.parts, _set_by_each_point(probe.driver)
    yield "Capacity", _sum(parts.duties)
    yield "Power", _sum(parts.consumers)
    for topic, specs in moving.items():
        yield topic, f"sets {', '.join(map(str, specs)) or 'no number in the network'}"
    linked = Throttle(parts, {}).linked
    unlinked = [spec for spec in parts.all_loads if spec not in linked]
    freed = [spec for spec in unlinked if spec.is_input(parts.is_offdesign)]
    if linked:
        yield "Turned down in ratio", _with_values(linked, show)
    if freed:
        yield "Freed", _with_values(freed, show)
    yield "Load", "each point sets a speed, a capacity or a margin, and finds the others"
    yield "Free already", ", ".join(str(spec) for spec in unlinked if spec not in freed)
    set_by_points = {spec for specs in moving.values() for spec in specs}
    held = [spec for spec in probe.held if spec not in set_by_points]
    yield "Held", _with_values(held, show)
    others = [*_characteristics(probe), *equations_in_force(parts.network)]
    if others:
        yield "Also in force", ", ".join(others)


def _how_it_responds(
    probe: Probe, base: Response | None, show: Display
) -> Iterator[tuple[str, str]]:
    """The dew points at the compressor at one point, and at small steps away from it."""
    if base is None:
        reason = probe.failure.worded(show)
        yield "Response", f"unknown, because no trial point had a solution. {reason}"
        return
    sides = {r.label: "discharge" if is_discharge(r) else "suction" for r in probe.parts.risers}
    yield "Lines", ", ".join(f"{label!r} ({side})" for label, side in sides.items())
    yield "Trial point", _point(base, show)
    step = show.text("temperature difference", _STEP, ".2g")
    if base.conditions:
        for role, T in zip(("source", "sink"), base.conditions, strict=True):
            trial = probe.moved(base, with_temperature(base.conditions, role, T + _STEP))
            yield f"With the {role} {step} warmer", _changes(base, trial, show)
    yield f"With {100 * LOAD_STEP:g} % less load", _changes(base, probe.turned_down(base), show)


def _sum(specs: Sequence[Spec]) -> str:
    return " + ".join(map(str, specs))


def _with_values(specs: Sequence[Spec], show: Display) -> str:
    by_owner: dict[str, list[str]] = {}
    for spec in specs:
        wanted = spec.wanted
        value = "as designed" if wanted is None else f"= {spec.quoted(wanted).worded(show)}"
        by_owner.setdefault(spec.owner.label, []).append(f"{spec.name} {value}")
    texts = (f"{', '.join(values)} at {label!r}" for label, values in by_owner.items())
    return "; ".join(texts) or "nothing"


def _characteristics(probe: Probe) -> Iterator[str]:
    for component in probe.parts.members.components:
        for name, data in component.parameters.items():
            is_law = hasattr(data, "char_func") or hasattr(data, "elements")
            if is_law and data.is_set and getattr(data, "func", None) and not component.bypass:
                yield f"{name} of {component.label!r}"


def _point(trial: Response, show: Display) -> str:
    named = dict(zip(("source", "sink"), trial.conditions or (), strict=False)) | trial.dew_points
    texts = [f"{name} {show.text('temperature', T, '.1f')}" for name, T in named.items() if T]
    capacity = show.text("capacity", trial.point.capacity)
    return f"{capacity}, COP {trial.point.cop:.2f}, {', '.join(texts)}"


def _changes(base: Response, trial: Response | None, show: Display) -> str:
    if trial is None:
        return "no solution"
    texts = []
    for name, before in base.dew_points.items():
        after = trial.dew_points[name]
        if before is None or after is None:
            texts.append(f"no {name} temperature (supercritical)")
        else:
            change = show.value("temperature difference", after - before)
            texts.append(f"{name} temperature {change:+z.1f} {show.unit('temperature difference')}")
    return f"{', '.join(texts)}, COP {trial.point.cop:.2f}"
