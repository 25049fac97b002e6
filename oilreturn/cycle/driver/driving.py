"""Takes a network from one operating point to the next."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...errors import OilReturnError
from ..internals import network_of
from ..specs import Spec, exempt_from_lists, ledger
from .conditions import AppliedConditions, Conditions, apply_conditions
from .design_point import design_point, hand_over
from .guess import Move, starting_values
from .operating_point import OperatingPoint
from .settling import settled
from .setup import Setup, require_plain
from .snapshot import Snapshot, undone_on_error
from .solving import IllPosedError, InfeasibleError, NoSolutionError, presolve
from .throttle import Goal, Throttle

_SHORTEST_STEP = 1 / 16  # of the way from the last solution to one that cannot be reached at once


class Driver:
    """What a Plant has specified in its network, and the solves that it makes with that."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.network = setup, setup.network
        self._inputs: dict[Spec, bool] = {}  # the ports, and whether each was an input before
        self._given: dict[Spec, float | None] = {}  # by `specify`
        self._conditions: Conditions | None = None
        self._restore_users_ocr()

    @property
    def applied(self) -> AppliedConditions:
        """What the last `conditions` function has set, which may have been another Plant's."""
        return (ledger(self.network).applied or AppliedConditions({}, [])).in_network(self.network)

    @applied.setter
    def applied(self, applied: AppliedConditions) -> None:
        ledger(self.network).applied = applied.in_network(None)

    @property
    def held(self) -> dict[Spec, bool]:
        """What no design= or offdesign= list may change, and whether it was an input before."""
        held = dict.fromkeys([*self.applied.listed, *self._given], True) | self._inputs
        return {s: was_input for s, was_input in held.items() if network_of(s.owner) is s.network}

    @property
    def conditions(self) -> Conditions | None:
        """Those of the last solve, where the network tells; or else those that were last set."""
        ports = self.setup.parts.temperatures
        if self.setup.given.conditions is not None or len(ports) < 2:
            return self._conditions
        source, sink = (s.wanted if math.isnan(s.result) else s.result for s in ports.values())
        return (source, sink) if source and sink else None

    def prepare(self) -> None:
        """Have TESPy read the inputs."""
        with undone_on_error(self.network), exempt_from_lists(self.held):
            presolve(self.network, self.setup.given.design_path, check=False)

    def specify(self, owner: Any, parameter: str, value: float | None) -> None:
        """See `Plant.set_si`."""
        spec = Spec(self.network, owner, parameter)
        spec.set(value)
        self._given[spec] = value

    def set_conditions(self, source: float, sink: float) -> None:
        """After an error, the caller puts the network back."""
        ports, function = self.setup.parts.temperatures, self.setup.given.conditions
        if function is None and len(ports) < 2:
            raise OilReturnError("Tell the Plant where temperatures go: give source= and sink=.")

        def specify() -> None:
            for role, spec in ports.items():
                self._inputs.setdefault(spec, spec.is_input(self.setup.parts.is_offdesign))
                spec.set(source if role == "source" else sink)
            if function is not None:
                function(self.network, source, sink)

        if function is None:
            if self.applied.changes:
                self.applied = apply_conditions(self.network, lambda: None, self.applied)
            specify()
        else:
            try:
                self.applied = apply_conditions(self.network, specify, self.applied)
            except IllPosedError:
                raise
            except OilReturnError as error:
                raise InfeasibleError(error) from None
            changes = self.applied.changes
            for spec, given in self._given.items():
                if spec in changes:
                    spec.set(given)
        self._conditions = source, sink

    def goal(
        self, speed: float | None = None, capacity: float | None = None, margin: float | None = None
    ) -> Goal:
        """The one of the three that is given, checked."""
        given = {"speed": speed, "capacity": capacity, "margin": margin}
        goals = [(kind, value) for kind, value in given.items() if value is not None]
        if len(goals) != 1:
            raise OilReturnError("Give the speed, the capacity or the margin to operate at: one.")
        kind, value = goals[0]
        require_plain(**{kind: value})
        if not 0 < value < math.inf:
            raise OilReturnError(f"{kind} = {value:g} is not possible: give a number above zero.")
        if kind == "speed":
            self.setup.require_speed()
        return Goal(kind, float(value))

    def run(
        self,
        goal: Goal,
        conditions: Conditions | None,
        *,
        patient: bool = True,
        within_data: bool = True,
    ) -> OperatingPoint:
        """Solve for the goal, or leave the network as it is. Unless it is `patient`, it makes only
        the direct attempt. `within_data` refuses a point beyond the manufacturer's data."""
        parts = self.setup.parts
        self._restore_users_ocr()
        with undone_on_error(self.network, self) as before:
            design = design_point(parts)
            point = self._find(Move(goal, self.conditions, conditions), before, patient)
            self._require_effect()
            self.setup.require_same_design()
            if within_data:
                parts.require_data()
            hand_over(parts, design if design.intakes else self.setup.design)
        return point

    def _find(self, move: Move, before: Snapshot, patient: bool) -> OperatingPoint:
        """Directly, or else in steps. A network that has a solution gets brief attempts from a
        guess, and TESPy's own long search only when those have failed."""
        # After a change such as add_riser, TESPy has yet to link the components.
        brief = self.network.checked and self.setup.parts.ports[0].good_starting_values
        try:
            return self._attempt(move, before, brief)
        except NoSolutionError as error:
            if not (patient and type(error) is NoSolutionError):
                raise
            failure = error
        with suppress(NoSolutionError, IllPosedError):
            return self._in_steps(move, brief)
        if not brief:
            raise failure
        before.restore()
        return self._attempt(move, before, brief=False)

    def _attempt(self, move: Move, before: Snapshot, brief: bool) -> OperatingPoint:
        """From the state `before`, which is the present one."""
        parts = self.setup.parts
        guess = starting_values(parts, move) if brief else {}

        def specify() -> None:
            for spec, value in guess.items():
                spec.start_at(value)
            if move.end:
                self.set_conditions(*move.end)

        def rewind() -> None:
            before.restore()
            specify()

        specify()
        for stream in parts.streams:
            stream.require_possible(parts.temperatures, self.held, parts.is_offdesign)
        return self._reach(move.goal, rewind, brief)

    def _in_steps(self, move: Move, brief: bool) -> OperatingPoint:
        """Go from the last solution to the goal in steps, which shorten where they fail."""
        goal, start, end = move.goal, move.start or move.end, move.end
        first = goal.measure(self.setup.parts)
        if not 0 < first < math.inf:
            if start and end:
                self.set_conditions(*start)
            Throttle(self.setup.parts, self.held).as_specified()
            first = goal.measure(self.setup.parts)
        elif (start == end or not end) and math.isclose(first, goal.value):
            raise NoSolutionError("There is no way left to try.")

        def part_way(share: float) -> Conditions | None:
            if not (start and end):
                return None
            source, sink = (b - (1 - share) * (b - a) for a, b in zip(start, end, strict=True))
            return source, sink

        done, step = 0.0, 0.5
        while done < 1:
            nearer = goal._replace(value=goal.value * (first / goal.value) ** (1 - done - step))
            try:
                with undone_on_error(self.network, self) as before:
                    stage = Move(nearer, part_way(done), part_way(done + step))
                    point = self._attempt(stage, before, brief)
                done += step
            except NoSolutionError:
                step /= 2
                if step < _SHORTEST_STEP:
                    raise
        return point

    def _reach(self, goal: Goal, rewind: Callable[[], None], brief: bool) -> OperatingPoint:
        """Solve for the goal, with the OCR of the speed that results."""
        curve, parts = self.setup.ocr_curve, self.setup.parts
        if curve is None:
            return self._set_load(goal, Throttle(parts, self.held, rewind, brief))

        def with_ocr(ocr: float) -> tuple[OperatingPoint, float]:
            for riser in parts.risers:
                self._replace_ocr(riser, ocr)
            point = self._set_load(goal, Throttle(parts, self.held, brief=brief))
            speed = point.speed or math.nan
            return replace(point, notes=(*point.notes, *curve.notes(speed))), curve.at(speed)

        guess = goal.value if goal.kind == "speed" else parts.speed
        with undone_on_error(self.network, self):
            return settled("OCR", with_ocr, curve.at(guess if guess > 0 else 0.0))

    def _replace_ocr(self, riser: Any, ocr: float) -> None:
        replaced, spec = ledger(self.network).users_ocr, Spec(self.network, riser, "ocr")
        own, last = replaced.get(riser, (spec.wanted, spec.wanted))
        own = own if spec.wanted == last else spec.wanted
        self.specify(riser, "ocr", ocr)
        replaced[riser] = own, spec.wanted

    def _restore_users_ocr(self) -> None:
        """The curve of one Plant is not to hold for another."""
        replaced = ledger(self.network).users_ocr
        while replaced and self.setup.given.ocr is None:
            riser, (own, last) = replaced.popitem()
            spec = Spec(self.network, riser, "ocr")
            if spec.wanted == last:
                spec.set(own)

    def _set_load(self, goal: Goal, throttle: Throttle) -> OperatingPoint:
        """Loads that turn down together go back to the user's values before the next call of
        `conditions`, which may set some of them."""
        linked = throttle.linked if self.setup.given.conditions else []
        users_values = {spec: spec.wanted for spec in linked}
        point = throttle.reach(goal)
        if users_values:
            self.applied = self.applied.overwritten(users_values)
        return point

    def _require_effect(self) -> None:
        """TESPy takes a Tamb without complaint, whether or not an equation reads it."""
        for spec in self.held:
            if spec.name == "Tamb" and spec in self._inputs and not self.network.user_defined_eq:
                groups = (data for data in spec.owner.parameters.values() if data.is_set)
                if not any("Tamb" in getattr(data, "elements", ()) for data in groups):
                    raise OilReturnError(
                        f"The Plant is to set {spec}, which no equation reads. Give it a UA, or "
                        "the Plant a design_path if UA is in its offdesign= list."
                    )
