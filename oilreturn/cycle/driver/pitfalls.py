"""Ways to set up a Plant that solve well, and give plausible but wrong figures."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from tespy.components import Motor

from ...errors import OilReturnError
from ...notes import Kind, Note
from .conditions import Conditions, with_temperature
from .driving import Driver
from .probe import LOAD_STEP, Probe, Response
from .sides import circuit_of, reachable

_ROLES = ("source", "sink")
_STEP = 3.0  # K to either side of a study's only temperature
_SAME = 1e-6


class Pitfalls(Probe):
    """Those of one plant at the temperatures of one study.

    Findings that are true at any temperatures are kept for as long as the same inputs are held.
    With a `conditions` function, no temperature is tried that the study does not have.
    """

    def __init__(self, driver: Driver, conditions: Iterable[Conditions]) -> None:
        super().__init__(driver)
        self._conditions = sorted(set(conditions))
        self._only_given = self.parts.given.conditions is not None
        count = len(self._conditions)
        places = dict.fromkeys((count // 2, 0, count - 1)) if count else {}
        self._samples: list[Conditions | None] = [self._conditions[i] for i in places] or [None]

    def found(self) -> list[Note]:
        """See `Plant.setup_warnings`. The network is left in any state."""
        setup, specified = self.driver.setup, frozenset([*self.held, self.parts])
        settled = setup.checked.get(specified, {})
        setup.checked = {specified: settled}
        try:
            if "power" not in settled or not setup.network.checked:
                self.driver.prepare()  # the components learn their connections and their fluids
        except OilReturnError:  # the study itself will say what the network lacks
            if not setup.network.checked:
                return []
        if "power" not in settled:
            settled["power"] = [] if self.parts.named_power else list(self._miscounted_power())
        if "load" not in settled and (notes := self._fixed_load()) is not None:
            settled["load"] = notes
        idle = [note for role in _ROLES for note in self._idle(role, settled)]
        return [*setup.doubts, *settled["power"], *settled.get("load", []), *idle]

    @cached_property
    def _base(self) -> Response | None:
        return self.first_solved(self._samples)

    def _miscounted_power(self) -> Iterator[Note]:
        """Compressors that have nothing to do with the duty, and motors that are left out."""
        compressors, named = self.parts.compressors, [drive.owner for drive in self.parts.drives]
        related = [c for c in compressors if c in named or c.inl[0] in self.refrigerant]
        template = (
            "The power and the COP include compressor {label!r}, but no heat exchanger links its "
            "cycle to the duty. To leave it out, give Plant(..., power={related})."
        )
        for compressor in compressors:
            if compressor not in related:
                labels = [each.label for each in related]
                yield Note(Kind.INPUT, template, label=compressor.label, related=labels)
        template = (
            "The power and the COP count the shaft of {label!r}, and leave out the losses of its "
            "motor {motor!r}. For the electric power, name {supply!r} in Plant(..., power=[...]); "
            "to keep the shaft power, name the compressor there."
        )
        for compressor in compressors:
            drive_train = reachable([compressor], _driven_by)
            for motor in (each for each in drive_train if isinstance(each, Motor)):
                names = {"motor": motor.label, "supply": motor.power_inl[0].label}
                yield Note(Kind.INPUT, template, "", label=compressor.label, **names)

    def _fixed_load(self) -> list[Note] | None:
        """In a cycle that turns down, both the heat taken in and the heat given off follow.
        None if the trials cannot tell."""
        if self._is_pinned():
            return []
        lower = self._base and self.turned_down(self._base)
        return list(_fixed_heats(self._base, lower)) if self._base and lower else None

    def _is_pinned(self) -> bool:
        """Whether each circuit has two given pressures, and no heat is given but the load."""
        given = next(filter(None, map(self.given_pressures, self._samples)), {})
        if any(spec.name == "Q" and spec.wanted for spec in self.held):
            return False
        circuits = (circuit_of(compressor.inl[0]) for compressor in self.parts.compressors)
        return all(sum(spec.owner in circuit for spec in given) >= 2 for circuit in circuits)

    def _idle(self, role: str, settled: dict[str, list[Note]]) -> list[Note]:
        """Whether this temperature fails to move the refrigerant's pressures. If it does move
        them, that is `settled`."""
        if role in settled or len(self._values(role)) < (2 if self._only_given else 1):
            return []
        if self._sets_a_pressure(role):
            settled[role] = []
            return []
        base, trials = self._base, []
        if base is None or base.conditions is None:
            return []
        for other in self._others(role, base.conditions):
            trial = self.moved(base, other)
            if trial and _reaches_refrigerant(role, base, trial):
                settled[role] = []
                return []
            trials += [trial] if trial else []
        return [_idle_note(role, base, trials)] if trials else []

    def _sets_a_pressure(self, role: str) -> bool:
        """This needs no solve."""
        for sample in filter(None, self._samples):
            here = self.given_pressures(sample)
            for other in self._others(role, sample) if here else ():
                there = self.given_pressures(other)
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


def _driven_by(component: Any) -> list[Any]:
    """The components that give it power. A motor is the start of a drive train."""
    return [] if isinstance(component, Motor) else [line.source for line in component.power_inl]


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
            effect = _shift(base, lower)
            yield Note(Kind.INPUT, template, label=label, step=LOAD_STEP, effect=effect)


def _shift(base: Response, lower: Response) -> Note:
    """The figure that takes up the difference."""
    for name, before in base.dew_points.items():
        after = lower.dew_points[name]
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
