"""The state of a line: what flows through it, and all that follows from that."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..models import Criterion, FrictionModel, Stream
from ..models.film import Film
from ..models.registry import registry
from ..numerics.batch import Values
from ..numerics.elementary import where
from .double_riser import RiserPair, dry_small_flow
from .limit import jacobs_flow
from .line import NoFilmError, dry_loss, line_loss
from .piping import Piping
from .practice import velocity
from .required_margin import MARGIN_TOLERANCE, thick_film_credit

_SAME_AT_ANY_FLOW = ("limit_flow", "_jacobs_flow", "thick_film_credit", "_pair")


@dataclass(frozen=True, eq=False)
class LineState:
    """A line at one operating point, or at an array of them, in SI units.

    Each figure is calculated when it is first asked for, and is kept in this object alone.

    Attributes
    ----------
    piping : Piping
        The lengths, the fittings and the other tubes.
    stream : Stream
        The film and the OCR, in the only riser or in the small one of two.
    mass_flow : float or array
        Of the refrigerant through the whole line, in kg/s.
    friction, criterion : FrictionModel, Criterion
        The models.
    rises : bool
        Whether oil has to go up. If not, the margins are infinite.
    film : Film or None
        That of the stream, with its pressure, its temperature and its notes.
    """

    piping: Piping
    stream: Stream
    mass_flow: Values
    friction: FrictionModel
    criterion: Criterion
    rises: bool = True
    film: Film | None = None

    def at(self, mass_flow: Values, ocr: Values = None) -> "LineState":
        """The same line with the same film at another flow.

        Parameters
        ----------
        mass_flow : float or array
            Of the refrigerant, in kg/s.
        ocr : float or array, optional
            Another oil circulation ratio.

        Returns
        -------
        LineState
        """
        if ocr is not None:
            return replace(self, mass_flow=mass_flow, stream=replace(self.stream, ocr=ocr))
        kept = {name: value for name, value in vars(self).items() if name in _SAME_AT_ANY_FLOW}
        return replace(self, mass_flow=mass_flow).knowing(**kept)

    def knowing(self, **figures: Any) -> "LineState":
        """This state, with figures that have been found already, such as its `limit_flow`."""
        vars(self).update(figures)
        return self

    @cached_property
    def limit_flow(self) -> Values:
        """The flow in kg/s at which the margin is 1."""
        flux = self.criterion.mass_flux(self.stream, self.friction)
        return _plain(self.stream.mass_flow(flux))

    @property
    def margin(self) -> Values:
        """The flow over the limit. Of two risers it is the small one's with all the gas, since a
        large riser that is too slow fills, and drives the gas there."""
        return self.mass_flow / self.limit_flow if self.rises else self.mass_flow * math.inf

    @property
    def jacobs_margin(self) -> Values:
        """The same, over the Jacobs limit."""
        return self.mass_flow / self._jacobs_flow if self.rises else self.mass_flow * math.inf

    @cached_property
    def thick_film_credit(self) -> Values:
        """As in a `Flow`."""
        if not self.rises:
            return 1.0
        limit = self.stream.mass_flux(self.limit_flow)
        return _plain(thick_film_credit(self.stream, limit, self.friction, self.criterion))

    @property
    def is_stranded(self) -> Values:
        """Whether the flow is below the Jacobs limit, where no oil is taken to get through."""
        return self.jacobs_margin < MARGIN_TOLERANCE

    @property
    def is_double(self) -> bool:
        """Whether the gas goes up a double riser."""
        return self.rises and self.piping.second_bore is not None

    @property
    def opening_flow(self) -> Values:
        """In kg/s, from which both risers carry gas. Infinite if it is no double riser."""
        return self._pair.opening_flow if self.is_double else math.inf

    @property
    def is_open(self) -> Values:
        """Whether the large riser of a double riser carries gas upwards."""
        return self.mass_flow >= self.opening_flow

    @property
    def may_be_sealed(self) -> Values:
        """Whether it is a double riser whose large riser is taken to hold a column of oil."""
        return self.is_double and self._pair.may_be_sealed(self.mass_flow)

    @cached_property
    def small_flow(self) -> Values:
        """In kg/s, through the only riser or the small one."""
        return self._pair.small_flow(self.mass_flow) if self.is_double else self._dry_small_flow

    @property
    def large_flow(self) -> Values:
        """In kg/s, through the large riser."""
        return self.mass_flow - self.small_flow

    @property
    def pressure_drop(self) -> Values:
        """In Pa, with oil. An estimate, which is never below `dry_drop`."""
        return self._with_oil[0]

    @property
    def oil_retention(self) -> Values:
        """In kg, of the whole line. An estimate; infinite if no film can carry the oil."""
        try:
            return self._with_oil[1]
        except NoFilmError:
            return math.inf

    @cached_property
    def dry_drop(self) -> Values:
        """The pressure drop in Pa without oil, with the vapour's weight."""
        piping = self.piping
        if piping.second_bore is None:
            return dry_loss(self.stream, self.mass_flow, piping)
        in_risers = dry_loss(self.stream, self._dry_small_flow, piping.vertical)
        return in_risers + dry_loss(self._common, self.mass_flow, piping.beside_risers)

    @property
    def oil_in_horizontal_runs(self) -> Values:
        """Their part of the `oil_retention`, in kg."""
        runs = self.stream.level(self.piping.horizontal_bore_beside(self.stream.D))
        return line_loss(runs, self.mass_flow, self.friction, Piping(0, self.piping.horizontal))[1]

    @property
    def oil_flow(self) -> Values:
        """What enters the line, in kg/s."""
        return self.mass_flow * self.stream.ocr / (1 - self.stream.ocr)

    @property
    def risers(self) -> list["LineState"]:
        """At one point: each riser that carries gas, as a line of its own."""
        if not self.large_flow:
            return [self]
        return [
            replace(self, piping=self.piping.vertical, stream=stream, mass_flow=flow)
            for stream, flow in ((self.stream, self.small_flow), (self._large, self.large_flow))
        ]

    @property
    def velocities(self) -> list[float]:
        """At one point: in m/s, in each riser that carries gas."""
        density = self.stream.vapor_density
        return [velocity(riser.mass_flow, density, riser.stream.D) for riser in self.risers]

    @property
    def horizontal_velocity(self) -> Values:
        """In m/s."""
        bore = self.piping.horizontal_bore_beside(self.stream.D)
        return velocity(self.mass_flow, self.stream.vapor_density, bore)

    def worst_flows(self, low: float, high: float) -> list[float]:
        """The flows between these two, in kg/s, at which a figure can be worse than at both.

        A double riser has the most pressure drop just before its large riser opens, and the most
        oil there too, unless it is full earlier. It has the lowest velocities just after that.
        """
        if not self.is_double:
            return []
        sealed = self.opening_flow * (1 - 1e-9)
        flows = {min(self._pair.filling_flow(), sealed), sealed, self.opening_flow}
        return [float(flow) for flow in sorted(flows) if low < flow < high]

    @cached_property
    def _jacobs_flow(self) -> Values:
        return _plain(jacobs_flow(self.stream))

    @property
    def _large(self) -> Stream:
        return replace(self.stream, D=self.piping.second_bore)

    @property
    def _common(self) -> Stream:
        """The fittings are as wide as both risers together, or as narrower horizontal runs."""
        joint = math.hypot(self.stream.D, self.piping.second_bore or 0.0)
        return replace(self.stream, D=min(joint, self.piping.horizontal_bore_beside(self.stream.D)))

    @cached_property
    def _pair(self) -> RiserPair:
        return RiserPair(self.stream, self._large, self.friction, self.piping.roughness)

    @cached_property
    def _dry_small_flow(self) -> Values:
        """Downhill, as in a reversible unit, the gas blows the trap clear at any flow."""
        if self.piping.second_bore is None:
            return self.mass_flow
        shared = dry_small_flow(self.stream, self._large, self.mass_flow, self.piping.roughness)
        return where(self.is_open, shared, self.mass_flow) if self.rises else shared

    @cached_property
    def _with_oil(self) -> tuple[Values, Values]:
        piping, friction = self.piping, self.friction
        if piping.second_bore is None:
            return line_loss(self.stream, self.mass_flow, friction, piping)
        if self.rises:
            gradient, retention = self._pair.per_metre(self.mass_flow, self.small_flow)
            drop, oil = piping.rise * gradient, piping.rise * retention
        else:
            drop, oil = line_loss(self.stream, self.small_flow, friction, piping.vertical)
            oil = oil + line_loss(self._large, self.large_flow, friction, piping.vertical)[1]
        common = line_loss(self._common, self.mass_flow, friction, piping.beside_risers)
        return drop + common[0], oil + common[1]

    def __getstate__(self) -> dict[str, Any]:
        """A registered model is pickled as its name, because its function may be a lambda."""
        state = {name: value for name, value in vars(self).items() if name != "_pair"}
        models = self.friction, self.criterion
        return state | {model.kind: registry.name_or_object(model) for model in models}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for kind in ("friction", "criterion"):
            if isinstance(state[kind], str):
                vars(self)[kind] = registry.find(kind, state[kind]) or state[kind]


def _plain(values: Values) -> Values:
    return values if np.ndim(values) else float(values)
