"""Ways to set up a Plant that solve well, and give plausible but wrong figures."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from tespy.components import Motor

from ...errors import OilReturnError
from ...notes import Kind, Note
from .conditions import Conditions, with_temperature
from .driving import Driver
from .probe import LOAD_STEP, Probe, Response
from .sides import circuit_of

_ROLES = ("source", "sink")
_STEP = 3.0  # K to either side of a study's only temperature
_SAME = 1e-6


def pitfalls(driver: Driver, conditions: Sequence[Conditions]) -> list[Note]:
    """See `Plant.setup_warnings`. The network is left in any state."""
    setup, probe = driver.setup, Probe(driver)
    specified = frozenset([*probe.held, probe.parts])
    settled = setup.checked.get(specified, {})
    setup.checked = {specified: settled}
    try:
        if "power" not in settled or not driver.network.checked:
            driver.prepare()  # the components learn their connections and their fluids
    except OilReturnError:  # the study itself will say what the network lacks
        if not driver.network.checked:
            return []
    only_given = setup.given.conditions is not None
    return setup.doubts + _Pitfalls(probe, conditions, settled, only_given).found()


class _Pitfalls:
    """Those of one plant at the temperatures of one study.

    `settled` holds the findings that are true at any temperatures, and grows. With `only_given`,
    no temperature is tried that the study does not have.
    """

    def __init__(
        self,
        probe: Probe,
        conditions: Sequence[Conditions],
        settled: dict[str, list[Note]],
        only_given: bool,
    ) -> None:
        self._probe, self._settled, self._only_given = probe, settled, only_given
        self._conditions = sorted(set(conditions))
        count = len(self._conditions)
        places = dict.fromkeys((count // 2, 0, count - 1)) if count else {}
        self._samples: list[Conditions | None] = [self._conditions[i] for i in places] or [None]

    def found(self) -> list[Note]:
        """A warning for each. The network is left in any state."""
        if "power" not in self._settled:
            self._settled["power"] = [*self._unrelated_compressors(), *self._motors_left_out()]
        if "load" not in self._settled:
            self._check_load()
        idle = [note for role in _ROLES if role not in self._settled for note in self._idle(role)]
        return [*self._settled["power"], *self._settled.get("load", []), *idle]

    @cached_property
    def _base(self) -> Response | None:
        return self._probe.first_solved(self._samples)

    def _unrelated_compressors(self) -> Iterator[Note]:
        parts = self._probe.parts
        if parts.named_power is not None:
            return
        named = [drive.owner for drive in parts.drives]
        related = [
            c for c in parts.compressors if c in named or c.inl[0] in self._probe.refrigerant
        ]
        template = (
            "The power and the COP include compressor {label!r}, but no heat exchanger links its "
            "cycle to the duty. To leave it out, give Plant(..., power={related})."
        )
        for compressor in parts.compressors:
            if compressor not in related:
                labels = [each.label for each in related]
                yield Note(Kind.INPUT, template, label=compressor.label, related=labels)

    def _motors_left_out(self) -> Iterator[Note]:
        parts = self._probe.parts
        if parts.named_power is not None:
            return
        template = (
            "The power and the COP count the shaft of {label!r}, and leave out the losses of its "
            "motor {motor!r}. For the electric power, name {supply!r} in Plant(..., power=[...]); "
            "to keep the shaft power, name the compressor there."
        )
        for compressor in parts.compressors:
            for motor in _motors_of(compressor):
                names = {"motor": motor.label, "supply": motor.power_inl[0].label}
                yield Note(Kind.INPUT, template, "", label=compressor.label, **names)

    def _check_load(self) -> None:
        """In a cycle that turns down, both the heat taken in and the heat given off follow."""
        if self._is_pinned():
            self._settled["load"] = []
            return
        lower = self._base and self._probe.turned_down(self._base)
        if self._base and lower:
            self._settled["load"] = list(_fixed_heats(self._base, lower))

    def _is_pinned(self) -> bool:
        """Whether each circuit has two given pressures, and no heat is given but the load."""
        probe = self._probe
        given = next(filter(None, map(probe.given_pressures, self._samples)), {})
        if any(spec.name == "Q" and spec.wanted for spec in probe.held):
            return False
        circuits = (circuit_of(compressor.inl[0]) for compressor in probe.parts.compressors)
        return all(sum(spec.owner in circuit for spec in given) >= 2 for circuit in circuits)

    def _idle(self, role: str) -> list[Note]:
        """Whether this temperature fails to move the refrigerant's pressures."""
        if not self._conditions or (self._only_given and len(self._values(role)) < 2):
            return []
        if self._sets_a_pressure(role):
            self._settled[role] = []
            return []
        base, trials = self._base, []
        if base is None or base.conditions is None:
            return []
        for other in self._others(role, base.conditions):
            trial = self._probe.moved(base, other)
            if trial and _reaches_refrigerant(role, base, trial):
                self._settled[role] = []
                return []
            trials += [trial] if trial else []
        return [_idle_note(role, base, trials)] if trials else []

    def _sets_a_pressure(self, role: str) -> bool:
        """This needs no solve."""
        for sample in filter(None, self._samples):
            here = self._probe.given_pressures(sample)
            for other in self._others(role, sample) if here else ():
                there = self._probe.given_pressures(other)
                if any(there.get(spec, value) != value for spec, value in here.items()):
                    return True
        return False

    def _values(self, role: str) -> list[float]:
        return sorted({each[_ROLES.index(role)] for each in self._conditions})

    def _others(self, role: str, conditions: Conditions) -> list[Conditions]:
        """With the nearest of the study's other temperatures, and with its two ends."""
        here = conditions[_ROLES.index(role)]
        values = [value for value in self._values(role) if value != here]
        if not self._only_given and all(abs(value - here) < _STEP for value in values):
            values = [here - _STEP, here + _STEP]
        chosen = min(values, key=lambda value: abs(value - here)), values[0], values[-1]
        return [with_temperature(conditions, role, value) for value in dict.fromkeys(chosen)]


def _motors_of(compressor: Any) -> list[Any]:
    upstream = [compressor]
    for each in upstream:
        if not isinstance(each, Motor):
            upstream += [line.source for line in each.power_inl if line.source not in upstream]
    return [each for each in upstream if isinstance(each, Motor)]


def _fixed_heats(base: Response, lower: Response) -> Iterator[Note]:
    for sign in (1, -1):
        labels = [label for label, heat in base.heats.items() if sign * heat > 0]
        before, after = (sum(trial.heats[label] for label in labels) for trial in (base, lower))
        if labels and abs(after / before - 1) < 0.1 * LOAD_STEP:
            template = (
                "The heat of {label!r} stays fixed when the load is turned down, which no real "
                "plant does: at {step:.0%} less load, {effect}. Free its Q (or the flow that fixes "
                "it) and specify the cycle's state instead, or name it in "
                "Plant(..., load=({label!r}, 'Q'))."
            )
            label = max(labels, key=lambda each: abs(base.heats[each]))
            yield Note(
                Kind.INPUT, template, label=label, step=LOAD_STEP, effect=_shift(base, lower)
            )


def _shift(base: Response, lower: Response) -> Note:
    """The figure that takes up the difference."""
    for name, field in (("evaporating", "T_evap"), ("condensing", "T_cond")):
        before, after = getattr(base.point, field), getattr(lower.point, field)
        if before and after and abs(after - before) > 0.5:
            template = "the {name} temperature {moves} by {change:temperature difference}"
            moves = "rises" if after > before else "falls"
            return Note(Kind.INPUT, template, name=name, moves=moves, change=abs(after - before))
    template = "the COP goes from {before:.2f} to {after:.2f}"
    return Note(Kind.INPUT, template, before=base.point.cop, after=lower.point.cop)


def _reaches_refrigerant(role: str, base: Response, trial: Response) -> bool:
    if _differ(base.pressures, trial.pressures):
        return True
    is_gas_cooler = role == "sink" and base.point.T_cond is None  # whose pressure is chosen freely
    return is_gas_cooler and _differ(base.enthalpies, trial.enthalpies)


def _differ(first: list[float], second: list[float]) -> bool:
    pairs = zip(first, second, strict=True)
    return not all(math.isclose(a, b, rel_tol=_SAME, abs_tol=0.1) for a, b in pairs)


def _idle_note(role: str, base: Response, trials: list[Response]) -> Note:
    tried = [each.conditions[_ROLES.index(role)] for each in (base, *trials) if each.conditions]
    if any(_differ(base.enthalpies, trial.enthalpies) for trial in trials):
        finding = "Every {role} temperature gives the same evaporating and condensing pressures"
    else:
        finding = "Every {role} temperature gives the same result in the refrigerant"
    template = (
        f"{finding}, from {{low:temperature}} to {{high:temperature}}. See that it reaches the "
        "cycle: a pressure that is specified, or that depends on a specified outlet temperature, "
        "does not follow it."
    )
    return Note(Kind.INPUT, template, role=role, low=min(tried), high=max(tried))
