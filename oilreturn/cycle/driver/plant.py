"""Tells the studies how to drive a TESPy network."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any

from ...errors import OilReturnError, collect_warnings, warn
from ...files.display import as_text
from ...files.units import Display
from ...flow.limit import DEFAULT_OCR
from ...flow.required_margin import RequiredMargin
from ...flow.uncertainty import margin_rule
from ...notes import Kind, Note
from ...numerics.batch import Batch
from ..components.riser import Riser
from ..specs import Spec, digest
from .conditions import Conditions
from .demand import meet
from .description import described
from .driving import Driver
from .operating_point import OperatingPoint
from .parts import Arguments
from .pitfalls import Pitfalls
from .setup import Setup, require_plain
from .snapshot import Snapshot, undone_on_error

__all__ = ["Conditions", "OperatingPoint", "Plant", "require_plain", "temperatures"]

_NOMINAL_CAPACITY = 10e3  # W: the scale of a network that has not been solved
_ARGUMENTS = [field.name for field in fields(Arguments)]
_LASTING = ("source", "sink", "conditions", "ocr", "swept_volume", "design_speed")
"""What these have specified stays in the network, so they can be replaced but not taken away."""


@dataclass(eq=False)
class Plant(Arguments):
    """A TESPy network with one or more Risers, whose load is for the studies to set.

    The network may fix its load through the duty's Q, the compressor's speed or P, a margin, or
    what `load` names. Every point that a method returns has been checked against what was asked,
    and the network is left solved there. A method that raises leaves the network as it was.
    All values are in SI units, whatever the network's are.

    Each parameter is also an attribute. Assigning to one takes effect at once, or is refused.

    Parameters
    ----------
    network : tespy.networks.Network
        The model, with at least one Riser.
    compressor : str or list of str
        The label of the compressor whose speed varies. Several keep the ratio of their speeds,
        and the speed that is reported is the first one's.
    duty : str or list of str
        The label of the heat exchanger whose Q is the capacity. Several add up.
    source, sink : tuple of str, optional
        The label and the parameter that take each temperature, such as ``("air in", "T")``.
        Each must be an input of the network.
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
        The components and power connections that count as power. By default, all compressors but
        those that move air. A connection and what it feeds cannot both count.
    auxiliaries : str or list of str, optional
        Fans and pumps that count besides.
    steps : list of float, optional
        The only speeds of a fixed-speed or staged machine, in 1/s.
    ocr : dict, optional
        The OCR at two or more speeds in 1/s, linear between them. It replaces that of every riser.
        Beyond them the nearest is used, with a warning.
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

    def __post_init__(self) -> None:
        self._driver: Driver
        self._adopt(Arguments(**{name: getattr(self, name) for name in _ARGUMENTS}))
        if self.design_path is None and getattr(self.network, "mode", "") == "offdesign":
            text = (
                "The network was last solved offdesign, but the Plant has no design_path: it will "
                "be designed anew at every point, from the values of that solve."
            )
            warn(Note(Kind.INPUT, text))

    def __setattr__(self, name: str, value: Any) -> None:
        if (
            not (name in _ARGUMENTS or name[0] == "_" or hasattr(self, name))
            and type(self) is Plant
        ):
            warn(Note(Kind.INPUT, "A Plant has no {name}, so this has no effect.", name=name))
        if name not in _ARGUMENTS or "_driver" not in vars(self):
            super().__setattr__(name, value)
        elif name in _LASTING and value is None and getattr(self, name) is not None:
            raise OilReturnError(
                f"{name} cannot be taken away from a Plant, because what it has specified stays in "
                "the network. Build the network again, and make a new Plant."
            )
        else:
            self._adopt(replace(self._setup.given, **{name: value}))

    def _adopt(self, given: Arguments) -> None:
        """Nothing changes unless all the arguments pass."""
        if "_driver" in vars(self) and given.network is self.network:
            self._driver.setup = Setup(given, self._setup.design)
        else:
            self._driver = Driver(Setup(given))
        self._show_arguments()

    def _show_arguments(self) -> None:
        """The very objects that the Setup reads, so that a change inside a list or dict counts."""
        low, high, steps = self._setup.speeds
        vars(self).update(vars(self._setup.given), min_speed=low, max_speed=high, steps=steps)

    @property
    def _setup(self) -> Setup:
        return self._driver.setup

    @property
    def risers(self) -> list[Riser]:
        """The risers that are not bypassed."""
        return self._setup.parts.risers

    @property
    def has_speed(self) -> bool:
        """Whether the compressor's flow depends on a speed."""
        return self._setup.parts.has_speed

    @property
    def polygon(self) -> Sequence[tuple[float, float]] | None:
        """The manufacturer's envelope, as corners of evaporating and condensing dew points in K.

        None for one of several stages: its envelope is checked at its own ports, and cannot be
        drawn over the plant's dew points.
        """
        polygon = getattr(self._setup.parts.compressor, "polygon", None)
        return None if polygon is None or self._setup.parts.is_one_of_stages else polygon

    @property
    def is_one_loop(self) -> bool:
        """Whether one compressor moves all refrigerant, through no branch."""
        return self._setup.parts.is_one_loop

    @property
    def nominal_capacity(self) -> float:
        """In W: the network's capacity before any Plant drove it, or 10 kW if it had none."""
        return self._setup.design_capacity or _NOMINAL_CAPACITY

    @property
    def compressor_ports(self) -> tuple[Any, Any]:
        """The inlet and the outlet connection of the (first) compressor."""
        return self._setup.parts.ports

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
            A line for each topic, and one for each of the `setup_warnings`.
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
        with self.borrowed(), collect_warnings():
            return described(self._driver, conditions, show)

    def setup_warnings(self, conditions: Iterable[Conditions] = ()) -> list[Note]:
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
        with self.borrowed(), collect_warnings():
            return Pitfalls(self._driver, conditions).found()

    def warn_of_setup(self, conditions: Iterable[Conditions] = ()) -> None:
        """Issue each of the `setup_warnings` as a RangeWarning. Every study does this first.

        Parameters
        ----------
        conditions : list of tuple of float
            Pairs of source and sink temperatures in K.
        """
        for note in self.setup_warnings(conditions):
            warn(note)

    traps, warn_of_traps = setup_warnings, warn_of_setup  # the names that they were released with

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
        curve = self._setup.ocr_curve
        if curve is None:
            return max(ocr.wanted or DEFAULT_OCR for ocr in self._setup.parts.ocrs)
        if speed is None:
            raise OilReturnError("The OCR of this plant depends on the speed: give one, in 1/s.")
        for note in curve.notes(speed):
            warn(note)
        return curve.at(speed)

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
        return self.margin_rule(margin).base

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
        return margin_rule(margin, [(r.pipe["friction"], r.pipe["criterion"]) for r in self.risers])

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        """Whatever happens inside, the network is as it was afterwards."""
        snapshot = Snapshot(self.network, self, self._driver)
        try:
            yield
        finally:
            snapshot.restore()
            self._show_arguments()

    def prepare(self) -> None:
        """Have TESPy read the inputs, so that the risers know their fluid and their SI values."""
        self._driver.prepare()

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
        self._driver.specify(Spec(owner, parameter), value)

    def set_conditions(self, source: float, sink: float) -> None:
        """Set the two temperatures, without solving.

        Parameters
        ----------
        source, sink : float
            Temperatures in K.
        """
        with undone_on_error(self.network, self._driver):
            self._driver.set_conditions(source, sink)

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
        return self._driver.run(self._driver.goal(**load), (source, sink))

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
        return self._driver.run(self._driver.goal(speed, capacity, margin), None)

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
        return meet(self._driver, capacity, conditions)

    def nearest_speed(self, speed: float) -> float:
        """The speed within the compressor's range that is nearest to this one.

        Parameters
        ----------
        speed : float
            In 1/s, as is the result.
        """
        return self._setup.speeds.nearest(speed)

    def is_too_slow(self, point: OperatingPoint) -> bool:
        """Whether a point lies below the compressor's minimum speed."""
        return bool(point.speed and self.min_speed and point.speed < self.min_speed)

    def is_too_fast(self, point: OperatingPoint) -> bool:
        """Whether a point lies above the compressor's maximum speed."""
        return bool(point.speed and self.max_speed and point.speed > self.max_speed)

    def fingerprint(self) -> str:
        """A digest of what is specified. Plants that share one can still differ, in whatever
        TESPy does not save: functions, characteristics, models and the design state."""
        own: list[Any] = [self.compressor, self.duty, self.source, self.sink, self.load, self.power]
        own += [self.auxiliaries, self.min_speed, self.max_speed, self.steps]
        own += [sorted(self.ocr.items())] if self.ocr else []
        displacement = self._setup.displacement
        own += [vars(displacement), *displacement.samples()] if displacement else []
        return digest(self.network, own, self.design_path is None)


def temperatures(name: str, values: Any) -> list[float]:
    """One or more source or sink temperatures, checked."""
    batch = Batch("raise", **{name: values})
    batch.require_kelvin(name)
    if not len(batch):
        raise OilReturnError(f"{name} is empty: give at least one temperature in K.")
    return list(dict.fromkeys(batch[name].tolist()))
