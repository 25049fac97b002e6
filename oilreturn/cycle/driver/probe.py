"""Trial solves that show how a plant responds to its source, its sink and its load."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from ...errors import OilReturnError
from ...notes import Note
from ..specs import Spec, numbers
from .conditions import Conditions
from .driving import Driver
from .operating_point import OperatingPoint
from .sides import circuit_of, heat_exchangers, reachable
from .snapshot import undone_on_error
from .throttle import Goal

LOAD_STEP = 0.05
"""By this share a trial turns the load down."""


class Response(NamedTuple):
    """What one solve showed."""

    conditions: Conditions | None
    point: OperatingPoint
    pressures: list[float]
    enthalpies: list[float]
    """Of all connections of the refrigerant."""
    heats: dict[str, float]
    """What each exchanger gives the refrigerant from outside, in W."""

    @property
    def dew_points(self) -> dict[str, float | None]:
        """In K, by what a text calls them."""
        return {"evaporating": self.point.T_evap, "condensing": self.point.T_cond}


class Probe:
    """Whoever uses it puts the network back afterwards."""

    def __init__(self, driver: Driver) -> None:
        self.driver, self.parts = driver, driver.setup.parts
        self.failure = Note.of("")
        """Why the last trial without a solution had none."""

    @cached_property
    def refrigerant(self) -> list[Any]:
        """The connections of the compressors that heat exchangers link to the duty."""
        circuits = [circuit_of(compressor.inl[0]) for compressor in self.parts.compressors]
        linked = self._linked_to_duty(circuits) | circuit_of(self.parts.compressor.inl[0])
        refrigerant = linked & set().union(*circuits)
        return [each for each in self.parts.members.connections if each in refrigerant]

    @property
    def held(self) -> list[Spec]:
        """The inputs of the network that a Plant does not free."""
        freed = set(self.parts.all_loads)
        specs = (spec for spec in numbers(self.parts.network) if spec not in freed)
        return [spec for spec in specs if spec.is_input(self.parts.is_offdesign)]

    def given_pressures(self, conditions: Conditions | None) -> dict[Spec, float | None]:
        """The refrigerant's pressures and saturation temperatures that are inputs there."""
        try:
            if conditions:
                with undone_on_error(self.parts.network, self.driver):
                    self.driver.set_conditions(*conditions)
        except OilReturnError:
            return {}
        specs = (
            Spec(connection, name)
            for connection in self.refrigerant
            for name in ("p", "T_dew", "T_bubble")
        )
        return {spec: spec.wanted for spec in specs if spec.is_input(self.parts.is_offdesign)}

    def first_solved(self, candidates: Iterable[Conditions | None]) -> Response | None:
        """A point to compare others with."""
        trials = (self._trial(goal, each) for each in candidates for goal in self._goals())
        return next(filter(None, trials), None)

    def moved(self, base: Response, conditions: Conditions) -> Response | None:
        """The same capacity at other temperatures."""
        return self._trial(Goal("capacity", base.point.capacity), conditions)

    def turned_down(self, base: Response) -> Response | None:
        """A little less capacity at the same temperatures."""
        capacity = (1 - LOAD_STEP) * base.point.capacity
        return self._trial(Goal("capacity", capacity), base.conditions)

    def _goals(self) -> list[Goal]:
        """Loads at which the plant is likely to have a solution."""
        capacity, (low, high, _) = self.driver.setup.design_capacity, self.driver.setup.speeds
        goals = [Goal("capacity", capacity)] if capacity else []
        if low and high:
            goals.append(Goal("speed", (low + high) / 2))
        return [*goals, Goal("margin", 2.0) if self.parts.margins else Goal("capacity", 1e3)]

    def _trial(self, goal: Goal, conditions: Conditions | None) -> Response | None:
        try:
            point = self.driver.run(goal, conditions, within_data=False)
        except OilReturnError as error:  # the study itself will say why, if it matters
            self.failure = error.note
            return None
        heats = {}
        for exchanger in heat_exchangers(self.parts.network):
            sides = [i for i, inlet in enumerate(exchanger.inl) if inlet in self.refrigerant]
            if len(sides) == 1:
                inlet, outlet = exchanger.inl[sides[0]], exchanger.outl[sides[0]]
                heats[exchanger.label] = inlet.m.val_SI * (outlet.h.val_SI - inlet.h.val_SI)
        pressures = [connection.p.val_SI for connection in self.refrigerant]
        enthalpies = [connection.h.val_SI for connection in self.refrigerant]
        return Response(conditions, point, pressures, enthalpies, heats)

    def _linked_to_duty(self, compressed: list[set[Any]]) -> set[Any]:
        """All connections whose heat flows on to the duty, or has come from it. TESPy's exchangers
        have their hot side first. Two machines on the same water are not linked in this way."""
        sides = [circuit_of(inlet) for duty in self.parts.duties for inlet in duty.owner.inl]
        start = set().union(*([side for side in sides if side in compressed] or sides))
        exchangers = [each.inl for each in heat_exchangers(self.parts.network) if each.inl[1:]]
        colder = {inlets[0]: circuit_of(inlets[1]) for inlets in exchangers}
        warmer = {inlets[-1]: circuit_of(inlets[-2]) for inlets in exchangers}
        downstream = reachable(start, lambda inlet: colder.get(inlet, ()))
        return {*downstream, *reachable(start, lambda inlet: warmer.get(inlet, ()))}
