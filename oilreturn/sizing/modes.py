"""What sizing needs to know: the tubes of a line, and the operating points that it sees."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scipy.optimize import brentq

from ..flow.piping import Piping
from ..flow.practice import Practice
from ..flow.state import LineState
from ..flow.tubes import Tube
from ..fluids.refrigerant import Refrigerant
from ..models import Criterion, FrictionModel, Stream
from ..models.film import Film
from ..notes import Note

CHOKED = 0.5
"""A pressure drop beyond this share of the pressure has no figure: the line would choke."""
FAR_TOO_NARROW = 0.25
"""A line that loses more than this share of its pressure is called so."""


class Layout(NamedTuple):
    """The tubes of a line."""

    tube: Tube
    """Of the riser, or of the small riser if there are two."""
    horizontal: Tube | None = None
    """Of the horizontal runs, if it is another one."""
    second: Tube | None = None
    """The large riser of a double riser."""
    roughness: float | None = None
    """In m, if it is not that of the tube's material."""

    @property
    def tubes(self) -> list[Tube]:
        """That of each kind of run. The more there are, the more complicated is the line."""
        return [tube for tube in (self.tube, self.horizontal, self.second) if tube]

    @property
    def joint_bore(self) -> float:
        """The inner diameter in m that has the area of both risers."""
        return math.hypot(self.tube.bore, self.second.bore if self.second else 0.0)

    def on(self, route: Piping) -> Piping:
        """These tubes along a route."""
        return replace(
            route,
            horizontal_bore=self.horizontal.bore if self.horizontal else None,
            second_bore=self.second.bore if self.second else None,
            roughness=self.tube.roughness if self.roughness is None else self.roughness,
        )


class Load(NamedTuple):
    """A capacity in W, a speed in 1/s, or both."""

    capacity: float | None = None
    speed: float | None = None


class Cost(NamedTuple):
    """The shares that a pressure drop takes; NaN where they could not be solved."""

    capacity: float = math.nan
    """At the same compressor speed."""
    cop: float = math.nan
    """At the same capacity."""


@dataclass(frozen=True, eq=False)
class Point:
    """What flows through the line in one state of the cycle, at one load."""

    mode: "Mode"
    row: int
    """Which of its mode's states it is in. All loads of a range are in the same state."""
    state: Note
    """Its temperatures, in words."""
    is_full_load: bool
    load: Load
    film: Film
    mass_flow: float
    ocr: float
    notes: tuple[str, ...] = ()
    spare_oil: float = math.inf
    """The kg that the line may hold before the sump falls below its minimum."""
    _lines: dict[Layout, LineState] = field(default_factory=dict, init=False, repr=False)

    @property
    def setting(self) -> float:
        """The speed or the capacity, whichever a minimum is."""
        return (self.load.speed if self.mode.limits_speed else self.load.capacity) or 0.0

    def line(self, layout: Layout) -> LineState:
        """The state of these tubes at this point."""
        if layout not in self._lines:
            mode, stream = self.mode, Stream.of(self.film, layout.tube.bore, self.ocr)
            piping, models = layout.on(mode.route), (mode.friction, mode.criterion)
            self._lines[layout] = LineState(piping, stream, self.mass_flow, *models, mode.rises)
        return self._lines[layout]

    def in_kelvin(self, pressure_drop: float) -> float:
        """The fall of the dew point, or above the critical pressure that of its continuation.
        It is infinite if the line would choke."""
        refrigerant, p = self.mode.refrigerant, self.film.p
        if pressure_drop > CHOKED * p:
            return math.inf
        return _dew_point(refrigerant, p) - _dew_point(refrigerant, p - pressure_drop)


class Mode(ABC):
    """One way of running a line. The gas line of a reversible unit has two."""

    name: str = ""
    """Such as "heating", if there are two."""
    route: Piping
    """The lengths and fittings, in this mode's direction of flow."""
    practice: Practice
    refrigerant: Refrigerant
    friction: FrictionModel
    criterion: Criterion
    ocr_is_assumed: bool
    oil_density: float
    """In kg/m3; NaN if the oil is not known."""
    lowest: Load
    highest: Load
    """The ends of the load range, as they were asked for."""
    nominal: list[Point]
    """The points without any pressure drop: each state at the lowest load, then at the highest."""
    limits_speed: bool = False
    """Whether a higher minimum is a speed. Otherwise it is a capacity."""
    is_staged: bool = False
    """Whether only the steps of a machine can be set."""
    minimum_keyword: str
    """The keyword with which the user sets that minimum."""
    capacity_kind: str = "capacity"
    """How a `Display` is to show a capacity."""

    @property
    def rises(self) -> bool:
        """Whether oil has to go up."""
        return self.route.rise > 0

    @abstractmethod
    def points(
        self, layout: Layout, minimum: float | None, states: Collection[Note] | None
    ) -> list[Point]:
        """The `nominal` points as they become with this line's own pressure drop.

        Where the line rises, a `minimum` replaces the lowest load. If `states` are named, the
        others may be left out.
        """

    def notes(self, point: Point, layout: Layout) -> tuple[str, ...]:
        """What the models say about this line at one of its `points`."""
        return point.notes

    def between(self, low: Point, high: Point, layout: Layout, *, solved: bool) -> list[Point]:
        """The points within one load range at which a double riser is worst.

        The film may change with the load, so each is taken with the films of both ends. `solved`
        says that the ends include the line's own pressure drop.
        """
        flows, points = (low.mass_flow, high.mass_flow), []
        for end in [low] if low.film is high.film else [low, high]:
            for flow in end.line(layout).worst_flows(*flows):
                share = (flow - flows[0]) / (flows[1] - flows[0])
                ends = zip(low.load, high.load, strict=True)
                load = Load(*(a + share * (b - a) if a and b else None for a, b in ends))
                points.append(replace(end, is_full_load=False, load=load, mass_flow=flow))
        return points

    @abstractmethod
    def cost(self, point: Point, pressure_drop: float) -> Cost:
        """What this pressure drop in Pa costs at a point."""

    def is_solved(self, layout: Layout, minimum: float | None) -> bool:
        """Whether `points` found a solution with this line wherever the cycle can run."""
        return True

    def usable_minimum(self, needed: float) -> float:
        """The lowest minimum that can be set, and is at least the one that is needed."""
        highest = self.highest.speed if self.limits_speed else self.highest.capacity
        return min(round_to(needed, 3, up=True), highest or math.inf)


def round_to(value: float, digits: int, *, up: bool) -> float:
    """A positive value with so many significant digits.

    >>> round_to(1234.0, 3, up=True), round_to(0.01239, 3, up=False)
    (1240.0, 0.0123)
    """
    places = digits - 1 - math.floor(math.log10(value))
    scaled = round(value * 10**places, 6)
    return round((math.ceil(scaled) if up else math.floor(scaled)) / 10**places, places)


@functools.lru_cache(maxsize=256)
def _dew_point(refrigerant: Refrigerant, p: float) -> float:
    coldest = refrigerant.saturation.T_min
    if refrigerant.dew_pressure(coldest) >= p:
        return coldest
    if p < 0.9 * refrigerant.p_critical:
        return refrigerant.dew_temperature(p)
    return brentq(lambda T: refrigerant.dew_pressure(T) - p, coldest, 1.5 * refrigerant.T_critical)
