"""Sets a plant's load, so that its speed, its capacity or a margin takes a given value."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ...errors import OilReturnError
from ...flow.required_margin import MARGIN_TOLERANCE
from ...notes import Kind, Note
from ..specs import Spec
from .operating_point import OperatingPoint
from .parts import Parts
from .recovery import Solver
from .refusals import Diagnosis
from .settling import settled
from .snapshot import Snapshot, undone_on_error
from .solving import IllPosedError, NoOilReturnError, NoSolutionError, SingularError

_MOST_SCALINGS = 30


class Goal(NamedTuple):
    """What the load is to be set by."""

    kind: str
    """Either "speed", "capacity" or "margin"."""
    value: float

    def measure(self, parts: Parts) -> float:
        """The goal's quantity in the last solve, or NaN."""
        if self.kind == "margin":
            return min((margin.result for margin in parts.margins), default=math.nan)
        return parts.capacity if self.kind == "capacity" else parts.speed


@dataclass
class Throttle:
    """Whatever can fix the load is freed, and the goal's own equation takes its place.

    Where the network fixes several loads of a kind, as with two evaporators or a tandem, they
    stay specified and are scaled together instead. A solve that fails is undone.

    `held` is what else the Plant has specified, and whether that was an input of the network
    before. With `brief`, a solve that does not converge soon is given up.
    """

    parts: Parts
    held: dict[Spec, bool]
    brief: bool = False

    def __post_init__(self) -> None:
        self._loads = self.parts.all_loads
        self._refused: dict[IllPosedError, dict[Spec, float]] = {}

    def reach(self, goal: Goal) -> OperatingPoint:
        """Solve for the goal under the present conditions."""
        ways = {"margin": self._at_margin, "speed": self._at_speed, "capacity": self._at_capacity}
        try:
            return ways[goal.kind](goal.value)
        except IllPosedError as error:
            if error not in self._refused:
                raise
            with undone_on_error(self.parts.network):
                self._specify(self._refused[error])
                diagnosis = Diagnosis(self.parts, self.held, self._loads)
                raise OilReturnError(diagnosis.explain(error)) from None

    def as_specified(self) -> OperatingPoint:
        """Solve with the load as it is."""
        with undone_on_error(self.parts.network) as before:
            return self._solved(list(self.held), before.restore)

    @cached_property
    def linked(self) -> list[Spec]:
        """The loads that keep their ratio, if several are specified."""
        parts = self.parts
        speeds = parts.speeds + [s for s in parts.loads if s.name in ("frequency", "rpm")]
        powers = parts.drives + [s for s in parts.loads if s.name == "P"]
        others = [s for s in parts.loads + parts.duties if s not in speeds + powers]
        groups = (self._inputs(list(dict.fromkeys(group))) for group in (speeds, powers, others))
        linked = next((group for group in groups if len(group) > 1), [])
        for spec in linked:
            if not spec.is_load:
                partner = next(other for other in linked if other != spec)
                raise OilReturnError(
                    f"load names {spec}, which cannot turn down in ratio with {partner}: it is no "
                    "flow, heat, power or speed. Leave it out of load."
                )
        return linked

    def _at_speed(self, speed: float) -> OperatingPoint:
        """With a displacement, the volume flow stands for the speed. It can depend on the
        pressures that it leads to."""
        displacement, ports = self.parts.displacement, self.parts.ports
        if not displacement:
            return self._set(self.parts.speeds[0], speed)

        def with_intake(volume_flow: float) -> tuple[OperatingPoint, float]:
            point = self._set(self.parts.intake, volume_flow)
            return point, displacement.volume_flow(ports, speed)

        start = displacement.first_guess(ports, speed)
        return replace(settled("volumetric efficiency", with_intake, start), speed=speed)

    def _at_capacity(self, capacity: float) -> OperatingPoint:
        parts, first = self.parts, self.parts.duties[0]
        if len(parts.duties) == 1 and not self.linked:
            return self._solve({first: self._sign(first) * capacity})
        loads = self.linked or self._inputs(self._loads)[:1]
        start = {load: _given(load) for load in loads}
        start = start or {first: self._sign(first) * capacity / len(parts.duties)}
        return self._scale(start, lambda: parts.capacity, capacity)

    def _at_margin(self, margin: float) -> OperatingPoint:
        """The lowest load at which every riser has the margin."""
        pending = sorted(self.parts.margins, key=lambda s: s.result if s.result > 0 else 0)
        if not pending:
            raise OilReturnError(
                "No line of this plant rises, so no margin sets its load: give a speed or a "
                "capacity."
            )
        errors: dict[str, Exception] = {}
        while pending:
            spec = pending.pop(0)
            try:
                point = self._set(spec, margin)
                self._require_rising(spec, point)
            except (NoSolutionError, SingularError) as error:
                errors[spec.owner.label] = error
                continue
            if point.margin >= margin * MARGIN_TOLERANCE:
                return point
            if point.riser not in [each.owner.label for each in pending]:
                raise _left_behind(point, margin, errors.get(point.riser))
            pending.sort(key=lambda each: each.owner.label != point.riser)
        raise min(errors.values(), key=lambda error: isinstance(error, SingularError))

    def _require_rising(self, margin: Spec, point: OperatingPoint) -> None:
        """In a branched network, a riser's flow can fall as the duty rises."""
        if self.parts.is_one_loop:
            return
        solved, found = Snapshot(self.parts.network), margin.result
        try:
            nearby = self._set(margin, found * 1.02)
        except NoSolutionError:
            nearby = self._set(margin, found / 1.02)
        slope = (nearby.capacity - point.capacity) / (margin.result - found)
        solved.restore()
        if not slope > 0:
            raise _FallingError(
                f"The flow in riser {margin.owner.label!r} does not rise with the duty, so it sets "
                "no lowest load. Name the heat exchanger that it serves as the duty."
            )

    def _set(self, spec: Spec, value: float) -> OperatingPoint:
        if self.linked:
            start = {load: _given(load) for load in self.linked}
            return self._scale(start, lambda: spec.result, value)
        return self._solve({spec: value})

    def _scale(
        self, loads: dict[Spec, float], measure: Callable[[], float], wanted: float
    ) -> OperatingPoint:
        """Multiply the loads by one factor. Logarithms make the measure nearly a straight line."""
        log_factor, slope = 0.0, 1.0
        step, last_miss = math.nan, math.nan
        for _ in range(_MOST_SCALINGS):
            point = self._solve({s: value * math.exp(log_factor) for s, value in loads.items()})
            miss = math.log(measure() / wanted)
            if abs(miss) < 1e-7 or (abs(step) < 1e-6 and abs(miss) < 1e-5):
                return point
            if abs(step) > 1e-4:
                slope = (miss - last_miss) / step
            if not slope > 1e-3:
                break
            step, last_miss = -min(max(miss / slope, -1), 1), miss
            log_factor += step
        template = "No multiple of {names} gives {wanted:g} in SI units."
        names = " and ".join(map(str, loads))
        raise _FallingError(Note(Kind.NO_SOLUTION, template, names=names, wanted=wanted))

    def _solve(self, settings: dict[Spec, float]) -> OperatingPoint:
        network, duties = self.parts.network, self.parts.duties
        before = Snapshot(network)
        earlier_heats = [duty.result for duty in duties]

        def reset() -> None:
            before.restore()
            self._specify(settings)

        try:
            self._specify(settings)
            point = self._solved([*self.held, *self._loads], reset)
            for duty, earlier in zip(duties, earlier_heats, strict=True):
                if duty.result * earlier < 0:
                    raise NoSolutionError(f"The heat of {duty.owner.label!r} flows the wrong way.")
        except OilReturnError as error:
            before.restore()
            if isinstance(error, IllPosedError):
                self._refused[error] = settings
            raise
        return point

    def _solved(self, held: list[Spec], reset: Callable[[], None]) -> OperatingPoint:
        solver = Solver(self.parts.network, self.parts.given.design_path, held, self.brief)
        return self.parts.point(solver.solve(reset))

    def _specify(self, settings: dict[Spec, float]) -> None:
        speeds = self.parts.speeds
        for load in self._loads:
            load.set(settings.get(load, "var" if load in speeds else None))

    def _sign(self, duty: Spec) -> float:
        """TESPy's sign of Q depends on the kind of heat exchanger, and on what it does."""
        if duty.data.max_val <= 0:
            return -1.0
        if not abs(_given(duty)) > 0:
            if self.parts.margins:
                self._at_margin(2.0)
            else:
                self.as_specified()
        return math.copysign(1.0, _given(duty))

    def _inputs(self, specs: list[Spec]) -> list[Spec]:
        return [spec for spec in specs if spec.is_input(self.parts.is_offdesign)]


class _FallingError(NoSolutionError):
    """The quantity does not follow the load."""


def _given(load: Spec) -> float:
    """A load that an offdesign= list specifies has no value yet but that of the design."""
    return load.wanted or load.result


def _left_behind(point: OperatingPoint, margin: float, failure: Exception | None) -> Exception:
    """The error for a riser that misses the margin, and could not set the load itself."""
    if failure and not isinstance(failure, _FallingError | SingularError):
        return failure
    template = (
        "Riser {riser!r} has the margin {margin:.2f}, and a higher duty does not raise it to "
        "{required:.3g}. Choose a narrower pipe, or raise its own flow."
    )
    return no_oil_return(template, point, required=margin)


def no_oil_return(template: str, point: OperatingPoint, **more: float | None) -> NoOilReturnError:
    """The error about this point. The template may name its riser and its margin."""
    note = Note(Kind.OIL_RETURN, template, "", riser=point.riser, margin=point.margin, **more)
    return NoOilReturnError(note, point.riser, point.notes)
