"""Tells the studies how to drive a TESPy network."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

from ...errors import OilReturnError, collect_warnings, warn
from ...files.display import as_text
from ...files.parameters import MARGIN
from ...files.units import Display
from ...flow.limit import DEFAULT_OCR
from ...flow.required_margin import RequiredMargin
from ...flow.uncertainty import design_margin
from ...notes import Kind, Note, for_reading
from ...numerics.batch import Batch
from ...statuses import Binding
from ..components.riser import Riser
from ..internals import network_of
from ..specs import Spec, digest, exempt_from_lists, members
from .conditions import AppliedConditions, Conditions, apply_conditions
from .description import how_it_responds, what_is_specified
from .design_point import DesignPoint, design_point, hand_over, is_driven
from .displacement import Displacement, Efficiency
from .ocr_curve import OcrCurve
from .operating_point import OperatingPoint
from .parts import Labels, Parts, Port, port
from .probe import Probe
from .settling import settled
from .snapshot import Snapshot, undone_on_error
from .solving import (
    IllPosedError,
    InfeasibleError,
    NoSolutionError,
    OutsideEnvelopeError,
    presolve,
)
from .throttle import Goal, Throttle
from .traps import Traps

__all__ = ["Conditions", "OperatingPoint", "Plant", "require_plain", "temperatures"]

_NOMINAL_CAPACITY = 10e3  # W: the scale of a network that has not been solved
_USUAL_CONDITIONS = 280.15, 308.15  # for a description of a plant that has had none yet
_SHORTEST_STEP = 1 / 16  # of the way from the last solution to one that cannot be reached at once


@dataclass(eq=False)
class Plant:
    """A TESPy network with one or more Risers, whose load is for the studies to set.

    The network may fix its load through the duty's Q, the compressor's speed or P, a margin, or
    what `load` names. Every point that a method returns has been checked against what was asked,
    and the network is left solved there. A method that raises leaves the network as it was.
    All values are in SI units, whatever the network's are.

    Parameters
    ----------
    network : tespy.networks.Network
        The model, with at least one Riser.
    compressor : str or list of str
        The label of the compressor whose speed varies. Several keep the ratio of their speeds.
    duty : str or list of str
        The label of the heat exchanger whose Q is the capacity. Several add up.
    source, sink : tuple of str, optional
        The label and the parameter that take each temperature, such as ``("air in", "T")``.
    conditions : callable, optional
        Instead of those two, or after them: a function of the network and both temperatures in K.
        What it sets holds for that point alone. It may raise OilReturnError to call it infeasible.
    min_speed, max_speed : float, optional
        The range of the (first) compressor, in 1/s. A MapCompressor knows its own.
    design_path : str or dict, optional
        With TESPy's design state, the plant is solved offdesign.
    load : tuple of str, or a list of them, optional
        Whatever else fixes the load, such as ``("liquid", "m")``. Several keep their ratio.
    power : str or list of str, optional
        The components and power connections that count as power, if not all compressors.
    auxiliaries : str or list of str, optional
        Fans and pumps that count besides.
    steps : list of float, optional
        The only speeds of a fixed-speed or staged machine, in 1/s.
    ocr : dict, optional
        The OCR at two or more speeds in 1/s, linear between them. It replaces that of every riser.
    swept_volume : float, optional
        In m3 for each revolution. It gives a speed to a compressor that has none in TESPy, by
        ``volume flow at the inlet = swept_volume * volumetric_efficiency * speed``.
    volumetric_efficiency : float or callable, optional
        A share, or a function of the pressure ratio and the speed in 1/s. A `swept_volume`
        without it gets 0.9, with a warning.
    design_speed : float, optional
        In place of `swept_volume`: the speed in 1/s in the design state, or without a
        `design_path` in your own last solve. The solves of an earlier Plant do not count.

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    >>> plant = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)()
    >>> round(plant.move_to(280.15, 308.15, capacity=6000).capacity)
    6000
    """

    network: Any
    compressor: Labels
    duty: Labels
    _: KW_ONLY
    source: Port | None = None
    sink: Port | None = None
    conditions: Callable[[Any, float, float], None] | None = None
    min_speed: float | None = None
    max_speed: float | None = None
    design_path: Any = None
    load: Port | Sequence[Port] | None = None
    power: Labels | None = None
    auxiliaries: Labels = ()
    steps: Sequence[float] | None = None
    ocr: Mapping[float, float] | None = None
    swept_volume: float | None = None
    volumetric_efficiency: Efficiency | None = None
    design_speed: float | None = None

    def __post_init__(self) -> None:
        self._inputs: dict[Spec, bool] = {}  # the ports, and whether each was an input before
        self._given: dict[Spec, float | None] = {}  # by set_si
        self._applied = AppliedConditions({}, [])
        self._conditions: Conditions | None = None
        self._ocr_curve = None if self.ocr is None else OcrCurve(self.ocr)
        self._displacement: Displacement | None = None
        self._known_traps: dict[frozenset[Any], dict[str, list[Note]]] = {}
        self._looked_up, self._labels = self._look_up(), self._present_labels()
        self._machine = self._manufacturers_speeds()
        self._ports()
        self._design = design_point(self._parts)
        self._displacement = self._looked_up.displacement = self._given_displacement()
        self._doubts = self._doubts_about_the_volume()
        self._settle_speeds()
        given = sum(self._design.heats.get(duty.owner.label, 0.0) for duty in self._parts.duties)
        self._design_capacity = given if given > 0 else None
        if self.design_path is None and getattr(self.network, "mode", "") == "offdesign":
            text = (
                "The network was last solved offdesign, but the Plant has no design_path: it will "
                "be designed anew at every point, from the values of that solve."
            )
            warn(Note(Kind.INPUT, text))

    @property
    def risers(self) -> list[Riser]:
        """The risers that are not bypassed."""
        return self._parts.risers

    @property
    def has_speed(self) -> bool:
        """Whether the compressor's flow depends on a speed."""
        return self._parts.has_speed

    @property
    def polygon(self) -> Sequence[tuple[float, float]] | None:
        """The manufacturer's envelope, as corners of evaporating and condensing dew points in K.

        None for one of several stages: its envelope is checked at its own ports, and cannot be
        drawn over the plant's dew points.
        """
        polygon = getattr(self._parts.compressor, "polygon", None)
        return None if polygon is None or self._parts.is_one_of_stages else polygon

    @property
    def is_one_loop(self) -> bool:
        """Whether one compressor moves all refrigerant, through no branch."""
        return self._parts.is_one_loop

    @property
    def nominal_capacity(self) -> float:
        """In W: the network's capacity before any Plant drove it, or 10 kW if it had none."""
        return self._design_capacity or _NOMINAL_CAPACITY

    @property
    def compressor_ports(self) -> tuple[Any, Any]:
        """The inlet and the outlet connection of the (first) compressor."""
        return self._parts.ports

    def describe(self, units: str = "si", conditions: Conditions | None = None) -> str:
        """What is freed and held, what counts as power and capacity, and how the cycle responds.

        This takes a few trial solves, and leaves the network as it was.

        Parameters
        ----------
        units : {"si", "ip"}
            Those of the text.
        conditions : tuple of float, optional
            The source and sink temperatures in K of the trials, if not the present ones.

        Returns
        -------
        str
            A line for each topic, and one for each of the `traps`.
        """
        return as_text(self.description(Display(units), conditions))

    def description(
        self, show: Display, conditions: Conditions | None = None
    ) -> list[tuple[str, str]]:
        """The lines of `describe`, as pairs of a topic and a text.

        Parameters
        ----------
        show : Display
            The units of the text.
        conditions : tuple of float, optional
            The source and sink temperatures in K of the trials.
        """
        conditions = conditions or self._solved_conditions()
        if conditions is None and self.conditions is not None:
            conditions = _USUAL_CONDITIONS
        with self.borrowed(), collect_warnings():
            traps = self.traps([conditions] if conditions else [])
            with suppress(NoSolutionError):
                if conditions:
                    self.set_conditions(*conditions)
                self.prepare()
            probe, moving = self._probe(), self._set_by_each_point()
            lines = list(what_is_specified(probe, self._throttle().linked, moving, show))
            lines.append(("Speed", self._speed_in_words()))
            lines += how_it_responds(probe, probe.first_solved([conditions]), show)
        return lines + [("Warning", text) for text in for_reading(traps, show)]

    def traps(self, conditions: Iterable[Conditions] = ()) -> list[Note]:
        """Warnings about a set-up that solves well, but gives wrong figures.

        These are a swept volume that gives no real speed, an unrelated compressor counted in the
        power, a motor left out of it, a heat that stays fixed as the load falls, and a temperature
        that never reaches the refrigerant. The last two may take a few trial solves. The network
        is left as it was.

        Parameters
        ----------
        conditions : list of tuple of float
            The pairs of source and sink temperatures in K that a study uses.

        Returns
        -------
        list of Note
        """
        probe = self._probe()
        set_up = frozenset([*probe.held, self._parts, *self._ports().items(), id(self.conditions)])
        known = self._known_traps.get(set_up, {})
        with self.borrowed(), collect_warnings():
            try:
                if "power" not in known or not self.network.checked:
                    self.prepare()  # the components learn their connections and their fluids
            except OilReturnError:  # the study itself will say what the network lacks
                if not self.network.checked:
                    return []
            traps = Traps(probe, list(conditions), known, only_given=self.conditions is not None)
            found = traps.found()
        self._known_traps = {set_up: known}
        return self._doubts + found

    def warn_of_traps(self, conditions: Iterable[Conditions] = ()) -> None:
        """Issue each of the `traps` as a RangeWarning. Every study does this first.

        Parameters
        ----------
        conditions : list of tuple of float
            Pairs of source and sink temperatures in K.
        """
        for note in self.traps(conditions):
            warn(note)

    def ocr_at(self, speed: float | None) -> float:
        """The oil's share of the flow that leaves the compressor.

        Parameters
        ----------
        speed : float
            In 1/s. Beyond the points of `ocr`, the nearest is used, with a warning.

        Returns
        -------
        float
            A mass fraction. Without the Plant's own `ocr`, the highest that a riser is given.
        """
        if self._ocr_curve is None:
            given = (Spec(self.network, riser, "ocr").wanted for riser in self.risers)
            return max(ocr or DEFAULT_OCR for ocr in given)
        if speed is None:
            raise OilReturnError("The OCR of this plant depends on the speed: give one, in 1/s.")
        for note in self._ocr_curve.notes(speed):
            warn(note)
        return self._ocr_curve.at(speed)

    def judged(self, point: OperatingPoint, rule: RequiredMargin) -> OperatingPoint:
        """The `point` at which the network is solved now, with the margin required of it.

        The governing riser is then the one with the least margin over its required one.

        Parameters
        ----------
        point : OperatingPoint
            What the last solve returned.
        rule : RequiredMargin
            From `margin_rule`.

        Returns
        -------
        OperatingPoint
        """
        flows = {riser: riser.flow for riser in self.risers if riser.rises and riser.flow}
        if not flows:
            return replace(point, required_margin=rule.base)
        governing = min(flows, key=lambda riser: flows[riser].margin / rule.at(flows[riser]))
        notes = [
            note.about(f"Riser {riser.label!r}")
            for riser, flow in flows.items()
            for note in rule.notes(flow)
        ]
        return replace(
            point,
            riser=governing.label,
            margin=governing.margin.val_SI,
            mass_flow=governing.inl[0].m.val_SI,
            required_margin=float(rule.at(flows[governing])),
            notes=tuple(dict.fromkeys((*point.notes, *notes))),
        )

    def required_margin(self, margin: float | None) -> float:
        """`margin` if it is given, or else the design margin of the risers' models.

        Parameters
        ----------
        margin : float or None
            A stated margin from 1 to 20, or None.

        Returns
        -------
        float
        """
        if margin is None:
            return max(design_margin(r.pipe["friction"], r.pipe["criterion"]) for r in self.risers)
        return MARGIN.require("margin", margin)

    def margin_rule(self, margin: float | None) -> RequiredMargin:
        """`required_margin`, and whether it may grow from point to point.

        Parameters
        ----------
        margin : float or None
            A stated margin from 1 to 20, or None.

        Returns
        -------
        RequiredMargin
        """
        return RequiredMargin(self.required_margin(margin), stated=margin is not None)

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        """Whatever happens inside, the network is as it was afterwards."""
        snapshot = Snapshot(self.network, self)
        try:
            yield
        finally:
            snapshot.restore()

    def prepare(self) -> None:
        """Have TESPy read the inputs, so that the risers know their fluid and their SI values."""
        with undone_on_error(self.network), exempt_from_lists(self._held):
            presolve(self.network, self.design_path, check=False)

    def set_si(self, owner: Any, parameter: str, value: float | None) -> None:
        """Specify a parameter, or free it. It stays so in the Plant's solves, whatever the design=
        and offdesign= lists or `conditions` say, and is checked after each.

        Parameters
        ----------
        owner : Component or Connection
            Of the Plant's network.
        parameter : str
            TESPy's name for it.
        value : float or None
            In SI units; None frees it.
        """
        spec = Spec(self.network, owner, parameter)
        spec.set(value)
        self._given[spec] = value

    def set_conditions(self, source: float, sink: float) -> None:
        """Set the two temperatures, without solving.

        Parameters
        ----------
        source, sink : float
            Temperatures in K.
        """
        with undone_on_error(self.network, self):
            self._set_conditions(source, sink)

    def move_to(self, source: float, sink: float, **load: Any) -> OperatingPoint:
        """`operate` under new conditions.

        Parameters
        ----------
        source, sink : float
            Temperatures in K.
        **load
            One of `speed`, `capacity` and `margin`, as for `operate`.

        Returns
        -------
        OperatingPoint
        """
        return self._run(self._goal(**load), (source, sink))

    def operate(
        self,
        *,
        speed: float | None = None,
        capacity: float | None = None,
        margin: float | None = None,
    ) -> OperatingPoint:
        """Solve at one load, under the present conditions. Give one of the three.

        Parameters
        ----------
        speed : float, optional
            In 1/s.
        capacity : float, optional
            In W.
        margin : float, optional
            That of the riser with the lowest one. It holds as it is stated.

        Returns
        -------
        OperatingPoint
        """
        return self._run(self._goal(speed, capacity, margin), None)

    def at_load(self, capacity: float, conditions: Conditions | None = None) -> OperatingPoint:
        """The point that meets a capacity, or the end of the speed range that comes nearest.

        A staged machine gives the lowest step that meets it. Oil return plays no part here.

        Parameters
        ----------
        capacity : float
            In W.
        conditions : tuple of float, optional
            The source and sink temperatures in K, if not the present ones.

        Returns
        -------
        OperatingPoint
        """
        goal = self._goal(capacity=capacity)
        if not (self.min_speed or self.max_speed):
            return replace(self._run(goal, conditions), binding=Binding.DEMAND)
        with undone_on_error(self.network, self) as before:
            if self.steps:
                return self._lowest_step_for(capacity, conditions)
            try:
                point = self._run(goal, conditions, patient=False, before=before)
            except InfeasibleError:
                raise
            except NoSolutionError:  # the model may give out beyond the range, and not at its end
                end = self._end_beyond(capacity, conditions)
                if end:
                    return end
                point = self._run(goal, conditions, within_data=False)
                if not (self.is_too_slow(point) or self.is_too_fast(point)):  # else its end decides
                    self._require_data()
            if self.is_too_slow(point):
                return self._at_end(Binding.MINIMUM_SPEED, conditions)
            if self.is_too_fast(point):
                return self._at_end(Binding.MAXIMUM_SPEED, conditions)
            return replace(point, binding=Binding.DEMAND)

    def nearest_speed(self, speed: float) -> float:
        """The speed within the compressor's range that is nearest to this one.

        Parameters
        ----------
        speed : float
            In 1/s, as is the result.
        """
        return min(max(speed, self.min_speed or 0.0), self.max_speed or math.inf)

    def is_too_slow(self, point: OperatingPoint) -> bool:
        """Whether a point lies below the compressor's minimum speed."""
        return bool(self.min_speed and point.speed and point.speed < self.min_speed)

    def is_too_fast(self, point: OperatingPoint) -> bool:
        """Whether a point lies above the compressor's maximum speed."""
        return bool(self.max_speed and point.speed and point.speed > self.max_speed)

    def fingerprint(self) -> str:
        """A digest of what is specified. Plants that share one can still differ, in whatever
        TESPy does not save: functions, characteristics, models and the design state."""
        own: list[Any] = [self.compressor, self.duty, self.source, self.sink, self.load, self.power]
        own += [self.auxiliaries, self.min_speed, self.max_speed, self.steps]
        own += [sorted(self.ocr.items())] if self.ocr else []
        own += [vars(self._displacement)] if self._displacement else []
        return digest(self.network, own, self.design_path is None)

    def _lowest_step_for(self, capacity: float, conditions: Conditions | None) -> OperatingPoint:
        binding = Binding.MINIMUM_SPEED
        for step in self.steps or ():
            point = self._run(Goal("speed", step), conditions)
            if point.capacity >= capacity:
                return replace(point, binding=binding)
            binding = Binding.DEMAND
        return replace(point, binding=Binding.MAXIMUM_SPEED)

    def _end_beyond(self, capacity: float, conditions: Conditions | None) -> OperatingPoint | None:
        """The end of the speed range that this capacity lies beyond, if there is one."""
        with suppress(NoSolutionError):
            slowest = self.min_speed and self._at_end(Binding.MINIMUM_SPEED, conditions)
            if slowest and slowest.capacity >= capacity:
                return slowest
        with suppress(NoSolutionError):
            fastest = self.max_speed and self._at_end(Binding.MAXIMUM_SPEED, conditions)
            if fastest and fastest.capacity <= capacity:
                return fastest
        return None

    def _at_end(self, binding: Binding, conditions: Conditions | None) -> OperatingPoint:
        speed = self.min_speed if binding == Binding.MINIMUM_SPEED else self.max_speed
        return replace(self._run(self._goal(speed=speed), conditions), binding=binding)

    def _run(
        self,
        goal: Goal,
        conditions: Conditions | None,
        *,
        patient: bool = True,
        within_data: bool = True,
        before: Snapshot | None = None,
    ) -> OperatingPoint:
        """`before` is a snapshot of the network as it is now, if the caller has one."""
        snapshot = before or Snapshot(self.network, self)

        def rewind() -> None:
            snapshot.restore()
            if conditions:
                self._set_conditions(*conditions)

        try:
            start, design = self._solved_conditions(), design_point(self._parts)
            if conditions:
                self._set_conditions(*conditions)
            self._require_possible_streams()
            try:
                point = self._reach(goal, rewind)
            except NoSolutionError as error:
                if not (patient and type(error) is NoSolutionError):
                    raise
                try:
                    point = self._approach(goal, start or conditions, conditions)
                except (NoSolutionError, IllPosedError):
                    raise error from None
            self._require_effect()
            if within_data:
                self._require_data()
            hand_over(self._parts, design if design.intakes else self._design)
        except BaseException:
            snapshot.restore()
            raise
        return point

    def _approach(
        self, goal: Goal, start: Conditions | None, end: Conditions | None
    ) -> OperatingPoint:
        """Go from the last solution to the goal in steps, which shorten where they fail."""
        first = self._throttle().measure(goal)
        if not 0 < first < math.inf:
            if start and end:
                self._set_conditions(*start)
            self._throttle().as_specified()
            first = self._throttle().measure(goal)
        elif (start == end or not end) and math.isclose(first, goal.value):
            raise NoSolutionError("There is no way left to try.")
        done, step = 0.0, 0.5
        while done < 1:
            left = 1 - (done + step)
            try:
                if start and end:
                    source, sink = (b - left * (b - a) for a, b in zip(start, end, strict=True))
                    self._set_conditions(source, sink)
                point = self._reach(goal._replace(value=goal.value * (first / goal.value) ** left))
                done += step
            except NoSolutionError:
                step /= 2
                if step < _SHORTEST_STEP:
                    raise
        return point

    def _reach(self, goal: Goal, rewind: Callable[[], None] | None = None) -> OperatingPoint:
        """Solve for the goal, with the OCR of the speed that results."""
        curve = self._ocr_curve
        if curve is None:
            return self._set_load(goal, rewind)

        def with_ocr(ocr: float) -> tuple[OperatingPoint, float]:
            for riser in self.risers:
                self.set_si(riser, "ocr", ocr)
            point = self._set_load(goal)
            speed = point.speed or math.nan
            return replace(point, notes=(*point.notes, *curve.notes(speed))), curve.at(speed)

        guess = goal.value if goal.kind == "speed" else self._parts.speed
        with undone_on_error(self.network, self):
            return settled("OCR", with_ocr, curve.at(guess if guess > 0 else 0.0))

    def _set_load(self, goal: Goal, rewind: Callable[[], None] | None = None) -> OperatingPoint:
        """Loads that turn down together go back to the user's values before the next call of
        `conditions`, which may set some of them."""
        throttle = self._throttle(rewind)
        linked = {spec: spec.wanted for spec in throttle.linked} if self.conditions else {}
        point = throttle.reach(goal)
        self._applied = self._applied.overwritten(linked)
        return point

    def _set_conditions(self, source: float, sink: float) -> None:
        ports, function = self._ports(), self.conditions
        if function is None and len(ports) < 2:
            raise OilReturnError("Tell the Plant where temperatures go: give source= and sink=.")

        def specify() -> None:
            for role, spec in ports.items():
                self._inputs.setdefault(spec, spec.is_input(self.design_path is not None))
                spec.set(source if role == "source" else sink)
            if function is not None:
                function(self.network, source, sink)

        if function is None:
            specify()
        else:
            try:
                self._applied = apply_conditions(self.network, specify, self._applied)
            except IllPosedError:
                raise
            except OilReturnError as error:
                raise InfeasibleError(error) from None
            for spec, given in self._given.items():
                if spec in self._applied.changes:
                    spec.set(given)
        self._conditions = source, sink

    @property
    def _parts(self) -> Parts:
        """Looked up again whenever the user has rebuilt the network or named other parts."""
        labels = self._present_labels()
        if self._looked_up.members is not members(self.network) or labels != self._labels:
            self._looked_up, self._labels = self._look_up(), labels
        if self._manufacturers_speeds() != self._machine:
            raise OilReturnError(
                f"{self._looked_up.compressor.label!r} has other speeds than when this Plant was "
                "made: make a new Plant."
            )
        if not self._looked_up.risers:
            raise OilReturnError("The network has no active Riser: add one with add_riser.")
        return self._looked_up

    def _present_labels(self) -> str:
        return repr((self.compressor, self.duty, self.load, self.power, self.auxiliaries))

    def _look_up(self) -> Parts:
        parts = Parts(
            self.network, self.compressor, self.duty, self.load, self.power, self.auxiliaries
        )
        parts.displacement = self._displacement
        return parts

    def _manufacturers_speeds(self) -> list[Any]:
        compressor = self._looked_up.compressor
        return [getattr(compressor, name, None) for name in ("steps", "speed_range")]

    @property
    def _held(self) -> dict[Spec, bool]:
        held = dict.fromkeys([*self._applied.listed, *self._given], True) | self._inputs
        return {s: was_input for s, was_input in held.items() if network_of(s.owner) is s.network}

    def _require_possible_streams(self) -> None:
        streams = self._parts.streams
        if not streams:
            return
        ports, held = self._ports(), self._held
        for stream in streams:
            reason = stream.contradiction(ports, held, self.design_path is not None)
            if reason:
                raise InfeasibleError(reason)

    def _require_data(self) -> None:
        reason = self._parts.outside()
        if reason:
            raise OutsideEnvelopeError(reason)

    def _require_effect(self) -> None:
        """TESPy takes a Tamb without complaint, whether or not an equation reads it."""
        for spec in self._held:
            if spec.name == "Tamb" and spec in self._inputs and not self.network.user_defined_eq:
                groups = (data for data in spec.owner.parameters.values() if data.is_set)
                if not any("Tamb" in getattr(data, "elements", ()) for data in groups):
                    raise OilReturnError(
                        f"The Plant is to set {spec}, which no equation reads. Give it a UA, or "
                        "the Plant a design_path if UA is in its offdesign= list."
                    )

    def _throttle(self, rewind: Callable[[], None] | None = None) -> Throttle:
        return Throttle(self._parts, self.design_path, self._held, rewind)

    def _probe(self) -> Probe:
        goals = [Goal("capacity", self._design_capacity)] if self._design_capacity else []
        if self.min_speed and self.max_speed:
            goals.append(Goal("speed", (self.min_speed + self.max_speed) / 2))
        goals.append(Goal("margin", 2.0) if self._parts.margins else Goal("capacity", 1e3))
        solve = partial(self._run, within_data=False)
        return Probe(self._parts, self.design_path is not None, self.set_conditions, solve, goals)

    def _set_by_each_point(self) -> dict[str, list[Spec]]:
        ports = self._ports()
        found = {role.capitalize(): [spec] for role, spec in ports.items()}
        if self.conditions is not None:
            changed = [each for each in self._applied.changes if isinstance(each, Spec)]
            specs = dict.fromkeys(changed + self._applied.listed)
            found["The conditions function"] = [s for s in specs if s not in ports.values()]
        if self._ocr_curve:
            found["The OCR curve"] = [Spec(self.network, riser, "ocr") for riser in self.risers]
        return found

    def _speed_in_words(self) -> str:
        if not self.has_speed:
            return "none; for one, give the Plant a swept_volume or a design_speed"
        text = f"that of {self._parts.compressor.label!r}"
        if self.steps:
            text += f", in steps of {', '.join(f'{step:g}' for step in self.steps)} 1/s"
        else:
            text += f", from {self.min_speed:g} 1/s" if self.min_speed else ""
            text += f", up to {self.max_speed:g} 1/s" if self.max_speed else ""
        if self._displacement:
            text += f"; it follows from the suction volume flow, with {self._displacement}"
        return text

    def _goal(
        self, speed: float | None = None, capacity: float | None = None, margin: float | None = None
    ) -> Goal:
        given = {"speed": speed, "capacity": capacity, "margin": margin}
        goals = [(kind, value) for kind, value in given.items() if value is not None]
        if len(goals) != 1:
            raise OilReturnError("Give the speed, the capacity or the margin to operate at: one.")
        kind, value = goals[0]
        require_plain(**{kind: value})
        if not 0 < value < math.inf:
            raise OilReturnError(f"{kind} = {value:g} is not possible: give a number above zero.")
        if kind == "speed":
            self._require_speed()
        return Goal(kind, float(value))

    def _ports(self) -> dict[str, Spec]:
        given = {"source": self.source, "sink": self.sink}
        ports = {role: port(self.network, role, each) for role, each in given.items() if each}
        for role, spec in ports.items():
            if spec.data.quantity != "temperature":
                raise OilReturnError(
                    f"{role} = {given[role]} is no temperature: name T, T_dew, T_bubble or Tamb, "
                    "or set it in a function given as conditions=."
                )
        if len(set(ports.values())) < len(ports):
            raise OilReturnError(f"source and sink are both {self.source}: name two temperatures.")
        return ports

    def _solved_conditions(self) -> Conditions | None:
        ports = self._ports()
        if self.conditions is not None or len(ports) < 2:
            return self._conditions
        source, sink = (s.wanted if math.isnan(s.result) else s.result for s in ports.values())
        return (source, sink) if source and sink else None

    def _given_displacement(self) -> Displacement | None:
        volume, speed, efficiency = self.swept_volume, self.design_speed, self.volumetric_efficiency
        if volume is None and speed is None and efficiency is None:
            return None
        if (volume is None) == (speed is None):
            raise OilReturnError("Give either the swept_volume or the design_speed.")
        if self.has_speed:
            raise OilReturnError(
                f"{self._parts.compressor.label!r} has a speed of its own: leave out swept_volume, "
                "volumetric_efficiency and design_speed."
            )
        require_plain(swept_volume=volume, design_speed=speed)
        if volume is None:
            return Displacement.at_speed(speed or 0.0, *self._design_intake(), efficiency)
        return Displacement.of_volume(volume, efficiency)

    def _doubts_about_the_volume(self) -> list[Note]:
        if self.swept_volume is None or self._displacement is None:
            return []
        try:
            volume_flow, _ = self._design_intake()
        except OilReturnError:  # there is nothing to compare it with
            return []
        return self._displacement.doubts(volume_flow)

    def _design_intake(self) -> tuple[float, float]:
        """The compressor's volume flow and pressure ratio at the design point."""
        label = self._parts.compressor.label
        with self.borrowed(), collect_warnings():
            if self.design_path is not None:
                self.prepare()
                inlet, outlet = self.compressor_ports
                return inlet.m.design * inlet.vol.design, outlet.p.design / inlet.p.design
            design = self._design if label in self._design.intakes else self._solved_design()
        self._design = design
        return design.intakes[label]

    def _solved_design(self) -> DesignPoint:
        if is_driven(self.network):
            raise OilReturnError(
                "design_speed needs a design point, but an earlier Plant has left the network at "
                "another load. Build and solve the network again, or give the swept_volume."
            )
        try:
            self._throttle().as_specified()
        except OilReturnError as error:
            template = (
                "design_speed needs a design point: solve the network first, or give the "
                "swept_volume. {error}"
            )
            raise OilReturnError(Note(Kind.INPUT, template, error=error)) from None
        return design_point(self._parts)

    def _settle_speeds(self) -> None:
        compressor = self._parts.compressor
        require_plain(min_speed=self.min_speed, max_speed=self.max_speed, steps=self.steps)
        steps = getattr(compressor, "steps", None) if self.steps is None else self.steps
        if steps is not None:
            ordered = sorted({float(step) for step in steps})
            self.steps = tuple(step for step in ordered if step == self.nearest_speed(step))
            if not self.steps:
                raise OilReturnError(f"steps = {steps} has no speed in range: give some, in 1/s.")
            self.min_speed, self.max_speed = self.steps[0], self.steps[-1]
        elif hasattr(compressor, "speed_range"):
            low, high = compressor.speed_range
            self.min_speed, self.max_speed = self.min_speed or low, self.max_speed or high
        self._require_speed_range()

    def _require_speed_range(self) -> None:
        ends = {"min_speed": self.min_speed, "max_speed": self.max_speed}
        limits = {name: speed for name, speed in ends.items() if speed is not None}
        if limits or self._ocr_curve:
            self._require_speed()
        is_rising = limits.get("min_speed", 0) < limits.get("max_speed", math.inf) or self.steps
        if not (is_rising and all(0 < speed <= 1000 for speed in limits.values())):
            raise OilReturnError(f"{limits} is no speed range: give 1/s (3000 rpm is 50), rising.")

    def _require_speed(self) -> None:
        if not self.has_speed:
            raise OilReturnError(
                f"{self._parts.compressor.label!r} has no speed: give the Plant its swept_volume "
                "and volumetric_efficiency, or its design_speed, or leave the speeds out."
            )


def require_plain(**values: Any) -> None:
    """Refuse what is neither None nor numbers without a unit."""
    for name, value in values.items():
        for each in value if isinstance(value, list | tuple) else [value]:
            if each is not None:
                Batch("raise", **{name: each})


def temperatures(name: str, values: Any) -> list[float]:
    """One or more source or sink temperatures, checked."""
    batch = Batch("raise", **{name: values})
    batch.require_kelvin(name)
    if not len(batch):
        raise OilReturnError(f"{name} is empty: give at least one temperature in K.")
    return list(dict.fromkeys(batch[name].tolist()))
