"""The operating points of one line of a Plant, solved with any tubes in its place."""

import math
from collections.abc import Collection
from typing import NamedTuple

from ...cycle.components.riser import Riser
from ...cycle.driver.plant import OperatingPoint, Plant
from ...cycle.driver.sides import is_discharge
from ...cycle.driver.solving import NoSolutionError
from ...cycle.specs import Spec
from ...errors import OilReturnError, unknown
from ...files.parameters import CAPACITY
from ...flow.practice import DISCHARGE, SUCTION
from ...flow.tubes import Tube, tube_of_bore
from ...fluids.lubricant import T15
from ...models.registry import registry
from ...notes import Kind, Note
from ...numerics.batch import Values
from ...sizing.modes import Cost, Layout, Load, Mode, Point
from ...statuses import Status
from ..envelopes import pairs_of
from ..sump.description import Sump
from ..sump.inventory import OilCircuit

_STATE = "with the source at {source:temperature} and the sink at {sink:temperature}"


class Case(NamedTuple):
    """A pair of temperatures in K, at one end of the load range."""

    source: float
    sink: float
    is_full_load: bool
    load: Load

    @property
    def state(self) -> Note:
        """The temperatures in words."""
        return Note(Kind.OTHER, _STATE, source=self.source, sink=self.sink)

    @property
    def end(self) -> str:
        """Of the load range, in a word."""
        return "highest" if self.is_full_load else "lowest"


class _Solution(NamedTuple):
    point: Point
    plant: OperatingPoint
    capacity_per_speed: float
    """A compressor without a speed is taken to draw the same volume at the same speed."""


class PlantMode(Mode):
    """One riser of a borrowed plant. Nothing is solved twice."""

    def __init__(
        self,
        plant: Plant,
        source: Values,
        sink: Values,
        riser: str | None = None,
        min_load: float | None = None,
        max_load: float | None = None,
        sump: Sump | None = None,
    ) -> None:
        self.grid = pairs_of(source, sink)
        self.plant, self.line = plant, _find_riser(plant, riser)
        self.lowest, self.highest = _load_range(plant, min_load, max_load)
        self.is_staged = bool(plant.steps)
        self.limits_speed = min_load is None or self.is_staged
        self.minimum_keyword = "min_speed" if self.limits_speed else "min_load"
        self._has_bore = self._prepare()
        self.setup_warnings = plant.setup_warnings(self.grid)
        """Where the plant's specifications may give plausible wrong figures."""
        self._given_bore, self.route = self.line.D.val_SI, self.line.piping
        if self.line.rises and not self.route.rise:
            raise OilReturnError(
                f"Riser {self.line.label!r} has no height: give it L, or for a horizontal line "
                "L=0 with L_horizontal."
            )
        self.refrigerant = self.line.refrigerant
        self.ocr_is_assumed = self.line.ocr_is_assumed and plant.ocr is None
        self.friction = registry.get("friction", self.line.pipe["friction"])
        self.criterion = registry.get("criterion", self.line.pipe["criterion"])
        has_oil = not self.line.has_own_film
        self.oil_density = float(self.line.mixture.oil.density(T15)) if has_oil else math.nan
        self._solutions: dict[tuple[Case, Layout | float], _Solution] = {}
        self._errors: dict[tuple[Case, Layout | float], NoSolutionError] = {}
        self._cases: dict[Point, Case] = {}
        self._circuit = OilCircuit(plant, sump, None) if sump else None
        self.nominal = self._points(self._list_cases(None), 0.0)
        self._require_solutions()
        self.practice = DISCHARGE if is_discharge(self.line) else SUCTION

    def given_layout(self, listed: Collection[Tube]) -> Layout | None:
        """The line as it is built, if it has an inner diameter."""
        if not self._has_bore:
            return None
        route = self.route

        def tube(bore: float) -> Tube:
            return tube_of_bore(bore, route.roughness, listed)

        riser = tube(self._given_bore)
        second = tube(route.second_bore) if route.second_bore else None
        horizontal = tube(route.horizontal_bore_beside(self._given_bore))
        has_own_runs = route.horizontal and (horizontal != riser or second)
        roughness = None if math.isclose(riser.roughness, route.roughness) else route.roughness
        return Layout(riser, horizontal if has_own_runs else None, second, roughness)

    def points(
        self, layout: Layout, minimum: float | None, states: Collection[Note] | None
    ) -> list[Point]:
        """Where the line's own pressure drop leaves no solution, the flow without it stands in."""
        cases = [c for c in self._list_cases(minimum) if states is None or c.state in states]
        found = [self._solve(case, layout) or self._solve(case, 0.0) for case in cases]
        return [solution.point for solution in found if solution]

    def between(self, low: Point, high: Point, layout: Layout, *, solved: bool) -> list[Point]:
        """A staged plant runs only at its steps."""
        if not (self.plant.steps and low.load.speed and high.load.speed):
            return super().between(low, high, layout, solved=solved)
        steps = [step for step in self.plant.steps if low.load.speed < step < high.load.speed]
        cases = [self._case_at(low, Load(speed=step)) for step in steps]
        return self._points(cases, layout if solved else 0.0)

    def errors(self, layout: Layout, minimum: float | None) -> dict[Case, NoSolutionError]:
        """Why cases that were tried with this line have no solution."""
        cases = self._list_cases(minimum)
        return {case: error for case in cases if (error := self._errors.get((case, layout)))}

    def is_solved(self, layout: Layout, minimum: float | None) -> bool:
        return all(error.status != Status.FAILED for error in self.errors(layout, minimum).values())

    def usable_minimum(self, needed: float) -> float:
        if self.plant.steps:
            enough = [step for step in self.plant.steps if step >= needed * (1 - 1e-6)]
            return min(enough, default=max(self.plant.steps))
        minimum = super().usable_minimum(needed)
        return self.plant.nearest_speed(minimum) if self.limits_speed else minimum

    def cost(self, point: Point, pressure_drop: float) -> Cost:
        """From solves of the network with that drop, and without any."""
        case = self._cases.get(point) or self._case_at(point, point.load)
        free, lossy = self._solve(case, 0.0), self._solve(case, pressure_drop)
        if not (free and lossy):
            return Cost()
        capacity_lost = 1 - lossy.capacity_per_speed / free.capacity_per_speed
        capacity = lossy.plant.capacity
        if not (self.plant.steps or math.isclose(free.plant.capacity, capacity, rel_tol=1e-5)):
            free = self._solve(case._replace(load=Load(capacity)), 0.0)
        return Cost(capacity_lost, 1 - lossy.plant.cop / free.plant.cop if free else math.nan)

    def _prepare(self) -> bool:
        """Returns whether the line has an inner diameter of its own."""
        plant, line = self.plant, self.line
        has_bore = plant.design_path is not None and "D" in line.offdesign  # that of the design
        if not has_bore:
            bore = Spec(line, "D").wanted
            has_bore = bore is not None
            plant.set_si(line, "D", bore or 0.02)  # without a drop, its value does not matter
        plant.prepare()
        return has_bore

    def _require_solutions(self) -> None:
        template = (
            "No operating point has a solution at the {end} load: check the temperatures and "
            "loads. For example, {state}: {why}"
        )
        for (case, _), why in self._errors.items():
            if not any(point.is_full_load == case.is_full_load for point in self.nominal):
                note = Note(Kind.NO_SOLUTION, template, end=case.end, state=case.state, why=why)
                raise NoSolutionError(note)

    def _case_at(self, point: Point, load: Load) -> Case:
        """A part load in the point's state."""
        return Case(*self.grid[point.row], False, Load(speed=load.speed) if load.speed else load)

    def _list_cases(self, minimum: float | None) -> list[Case]:
        """A `minimum` counts only where the line rises."""
        lowest = self.lowest
        if minimum is not None and self.rises:
            lowest = Load(speed=minimum) if self.limits_speed else Load(minimum)
        ends = (False, lowest), (True, self.highest)
        return [Case(*pair, is_full, load) for is_full, load in ends for pair in self.grid]

    def _points(self, cases: list[Case], line: Layout | float) -> list[Point]:
        return [found.point for case in cases if (found := self._solve(case, line))]

    def _solve(self, case: Case, line: Layout | float) -> _Solution | None:
        """With these tubes and their own pressure drop, or with a drop in Pa."""
        if (case, line) not in self._solutions and (case, line) not in self._errors:
            try:
                self._solutions[case, line] = self._solution(case, line)
            except NoSolutionError as error:
                self._errors[case, line] = error
        return self._solutions.get((case, line))

    def _solution(self, case: Case, line: Layout | float) -> _Solution:
        plant, riser, capacity = self.plant, self.line, case.load.capacity
        if plant.steps and capacity is not None:
            return self._at_step(case, line, capacity)
        self._install(line)
        if capacity is None:
            solved = plant.move_to(case.source, case.sink, speed=case.load.speed)
        else:
            solved = plant.at_load(capacity, (case.source, case.sink))
        if riser.film is None:
            raise NoSolutionError(f"Nothing flows through riser {riser.label!r}.")
        point = Point(
            self,
            self.grid.index((case.source, case.sink)),
            case.state,
            case.is_full_load,
            Load(solved.capacity, solved.speed),
            riser.film,
            riser.inl[0].m.val_SI,
            riser.pipe["ocr"],
            riser.notes if isinstance(line, Layout) else riser.film.notes,
            self._circuit.spare_for(riser.label, solved) if self._circuit else math.inf,
        )
        self._cases[point] = case
        speed = solved.speed or plant.compressor_ports[0].v.val_SI
        return _Solution(point, solved, solved.capacity / speed)

    def _install(self, line: Layout | float) -> None:
        values: dict[str, float | None] = {"dp": None if isinstance(line, Layout) else line}
        if isinstance(line, Layout):
            piping = line.on(self.route)
            values |= {"D": line.tube.bore, "D_horizontal": piping.horizontal_bore}
            values |= {"D_second": piping.second_bore, "roughness": piping.roughness}
            if piping.fittings != self.line.piping.fittings:
                self.line.set_attr(fittings=dict(piping.fittings))
        for name, value in values.items():
            self.plant.set_si(self.line, name, value)

    def _at_step(self, case: Case, line: Layout | float, capacity: float) -> _Solution:
        """A staged plant alternates around a load: take the step on the far side of it."""
        assert self.plant.steps
        for speed in sorted(self.plant.steps, reverse=not case.is_full_load):
            at_step = case._replace(load=Load(speed=speed))
            step = self._solve(at_step, line)
            if step is None:
                raise self._errors[at_step, line]
            if (step.plant.capacity >= capacity) == case.is_full_load:
                break
        return self._solutions[at_step, line]


def _load_range(plant: Plant, lowest: float | None, highest: float | None) -> tuple[Load, Load]:
    ends = []
    for name, load, speed in (("min", lowest, plant.min_speed), ("max", highest, plant.max_speed)):
        if load is None and speed is None:
            other = f", or the Plant a {name}_speed" if plant.has_speed else ""
            raise OilReturnError(f"Give {name}_load in W{other}.")
        if load is not None:
            CAPACITY.require(f"{name}_load", load)
        ends.append(Load(speed=speed) if load is None else Load(load))
    if lowest is not None and highest is not None and lowest > highest:
        raise OilReturnError(
            f"min_load = {lowest:g} W exceeds max_load = {highest:g} W: swap them."
        )
    return ends[0], ends[1]


def _find_riser(plant: Plant, label: str | None) -> Riser:
    risers = {riser.label: riser for riser in plant.risers}
    if label is None and len(risers) > 1:
        raise OilReturnError(f"Say which riser to size: riser= one of {', '.join(risers)}.")
    if label is not None and label not in risers:
        raise unknown("riser", label, risers)
    return risers[label or next(iter(risers))]
