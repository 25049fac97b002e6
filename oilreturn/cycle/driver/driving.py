"""Takes a network from one operating point to the next."""

import math
from contextlib import suppress
from dataclasses import replace

from ...errors import OilReturnError
from ..specs import Spec, exempt_from_lists, ledger
from .conditions import Conditions, apply_conditions, record, take_back
from .design_point import design_point, hand_over
from .guess import Move, start_near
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
    def held(self) -> dict[Spec, bool]:
        """What no design= or offdesign= list may change, and whether it was an input before."""
        held = dict.fromkeys([*ledger(self.network).listed, *self._given], True) | self._inputs
        return {s: was_input for s, was_input in held.items() if s.network is self.network}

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

    def specify(self, spec: Spec, value: float | None) -> None:
        """See `Plant.set_si`."""
        if spec.network is not self.network:
            raise OilReturnError(f"{spec} is not in this Plant's network: add it there first.")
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
            if ledger(self.network).by_conditions:
                apply_conditions(self.network, lambda: None)
            specify()
        else:
            try:
                apply_conditions(self.network, specify)
            except IllPosedError:
                raise
            except OilReturnError as error:
                raise InfeasibleError(error) from None
            for spec, given in self._given.items():
                if spec in ledger(self.network).by_conditions:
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
            return self._attempt(move, brief)
        except NoSolutionError as error:
            if not (patient and type(error) is NoSolutionError):
                raise
            failure = error
        before.restore()
        with suppress(NoSolutionError, IllPosedError):
            return self._in_steps(move, brief)
        if not brief:
            raise failure
        before.restore()
        return self._attempt(move, brief=False)

    def _attempt(self, move: Move, brief: bool) -> OperatingPoint:
        """After an error, the caller puts the network back."""
        parts = self.setup.parts
        if brief:
            start_near(parts, move)
        if move.end:
            self.set_conditions(*move.end)
        for stream in parts.streams:
            stream.require_possible(parts.temperatures, self.held, parts.is_offdesign)
        return self._reach(move.goal, brief)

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
                with undone_on_error(self.network, self):
                    stage = Move(nearer, part_way(done), part_way(done + step))
                    point = self._attempt(stage, brief)
                done += step
            except NoSolutionError:
                step /= 2
                if step < _SHORTEST_STEP:
                    raise
        return point

    def _reach(self, goal: Goal, brief: bool) -> OperatingPoint:
        """Solve for the goal, with the OCR of the speed that results."""
        curve, parts = self.setup.ocr_curve, self.setup.parts
        if curve is None:
            return self._set_load(goal, brief)

        def with_ocr(ocr: float) -> tuple[OperatingPoint, float]:
            users_values = {spec: spec.wanted for spec in parts.ocrs}
            for spec in parts.ocrs:
                self.specify(spec, ocr)
            record(ledger(self.network).by_ocr_curve, users_values)
            point = self._set_load(goal, brief)
            speed = point.speed or math.nan
            return replace(point, notes=(*point.notes, *curve.notes(speed))), curve.at(speed)

        guess = goal.value if goal.kind == "speed" else parts.speed
        return settled("OCR", with_ocr, curve.at(guess if guess > 0 else 0.0))

    def _restore_users_ocr(self) -> None:
        """The curve of one Plant is not to hold for another."""
        replaced = ledger(self.network).by_ocr_curve
        if replaced and self.setup.given.ocr is None:
            take_back(self.network, replaced)

    def _set_load(self, goal: Goal, brief: bool) -> OperatingPoint:
        """Loads that turn down together go back to the user's values before the next call of
        `conditions`, which may set some of them."""
        throttle = Throttle(self.setup.parts, self.held, brief)
        linked = throttle.linked if self.setup.given.conditions else []
        users_values = {spec: spec.wanted for spec in linked}
        point = throttle.reach(goal)
        record(ledger(self.network).by_conditions, users_values)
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
