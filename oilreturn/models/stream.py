"""The models of the flow, and what they get to see. SI units, as floats or checked arrays."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..errors import OilReturnError
from ..notes import Kind, Note
from ..numerics.batch import Values
from ..numerics.elementary import exp, log, maximum, sqrt
from .film import PROPERTIES, Film
from .records import Model, as_numbers

GRAVITY = 9.80665
_USUAL_LIMITS = 3e-3, 100.0
"""Of a limit's mass flux over sqrt(g D rho_v (rho_l - rho_v)). Measured ones lie near 1."""


@dataclass(eq=False)
class Stream:
    """Refrigerant and oil in a pipe, at a flow that is not known yet. Values are floats or arrays.

    Parameters
    ----------
    D : float or array
        The inner diameter, in m.
    ocr : float or array
        The oil circulation ratio: the oil's share of the total mass flow.
    density, viscosity : float or array
        Of the oil film, in kg/m3 and Pa s.
    vapor_density, vapor_viscosity : float or array
        Of the vapour, in kg/m3 and Pa s.
    w : float or array
        The refrigerant's mass fraction in the film.
    gravity : float, default 9.80665
        Its component against the flow, in m/s2.

    Attributes
    ----------
    area : float or array
        The pipe's cross-section, in m2.
    liquid_share : float or array
        The film's part of the total mass flow: the oil and the refrigerant in it.
    volume_ratio : float or array
        The vapour's volume flow over the film's.
    weight : float or array
        The film's weight less its buoyancy, in N/m3.
    conductance : float or array
        The total mass flux, in kg/(m2 s), for each N/m3 that drives the film.
    """

    FIELDS = ("D", "ocr", *PROPERTIES)
    masks = False  # whether a model's impossible value becomes NaN, for the caller to mask

    D: Values
    ocr: Values
    density: Values
    viscosity: Values
    vapor_density: Values
    vapor_viscosity: Values
    w: Values
    gravity: float = GRAVITY

    def __post_init__(self) -> None:
        D, density = self.D, self.density
        self.area = np.pi / 4 * D * D
        self.liquid_share = self.ocr / (1 - self.w)
        self.volume_ratio = (1 / self.liquid_share - 1) * density / self.vapor_density
        self.weight = (density - self.vapor_density) * self.gravity
        self.conductance = density * D * D / (16 * self.viscosity * self.liquid_share)

    @classmethod
    def of(cls, film: Film, D: Values, ocr: Values) -> "Stream":
        """This film in a vertical pipe with the inner diameter `D` in m."""
        return cls(D, ocr, *(getattr(film, name) for name in PROPERTIES))

    def level(self, D: Values = None) -> "Stream":
        """The same in a horizontal pipe, of this inner diameter or another."""
        return replace(self, D=self.D if D is None else D, gravity=0.0)

    def described(self, where: Values = True) -> Note:
        """The first of the states `where`, as part of a message."""
        template = (
            "at D = {D:diameter} and ocr = {ocr:g}, with a film of {viscosity:viscosity} and a "
            "vapour of {vapor_density:density}"
        )
        names = ("D", "ocr", "viscosity", "vapor_density")
        values = {name: _first(getattr(self, name), where) for name in names}
        return Note(Kind.INPUT, template, **values)

    def mass_flow(self, mass_flux: Values) -> Values:
        """The refrigerant's flow in kg/s, from the flux of refrigerant and oil together."""
        return mass_flux * self.area * (1 - self.ocr)

    def mass_flux(self, mass_flow: Values) -> Values:
        """The reverse of `mass_flow`."""
        return mass_flow / (self.area * (1 - self.ocr))

    def holdup(self, log_slip: Values) -> Values:
        """The holdup at which the vapour is faster than the film by the factor 1 + e^log_slip.

        Root finders work on `log_slip`: every real value is a physical state.
        """
        slip = 1 + exp(log_slip)
        return slip / (slip + self.volume_ratio)

    def log_slip(self, holdup: Values) -> Values:
        """A starting value near `holdup`; the reverse of that method where the vapour leads."""
        return log(maximum(self.volume_ratio * holdup / (1 - holdup) - 1, 0.1))

    def stalling_holdup(self, mass_flux: Values) -> Values:
        """Nearly the holdup at which a film with this flow has no shear at the wall."""
        thin = np.cbrt(6 * mass_flux / (self.conductance * self.weight))
        return thin * (1 + thin / 6)


@dataclass(eq=False)
class Interface:
    """The surface between film and vapour: what a friction model sees.

    Attributes
    ----------
    stream : Stream
    mass_flux : float or array
        Of refrigerant and oil together, in kg/(m2 s).
    holdup : float or array
        The film's share of the cross-section.
    shear : float or array
        The shear stress at the surface, in Pa.
    """

    stream: Stream
    mass_flux: Values
    holdup: Values
    shear: Values

    @property
    def thickness_ratio(self) -> Values:
        """The film's thickness over the inner diameter."""
        return self.holdup / (2 + 2 * sqrt(1 - self.holdup))

    @property
    def vapor_reynolds(self) -> Values:
        """From the vapour's mass flux over the whole cross-section."""
        stream = self.stream
        return self.mass_flux * (1 - stream.liquid_share) * stream.D / stream.vapor_viscosity

    @property
    def film_reynolds(self) -> Values:
        """The film's mass flow for each metre of circumference, over its viscosity."""
        stream = self.stream
        return self.mass_flux * stream.liquid_share * stream.D / (4 * stream.viscosity)

    @property
    def thickness_plus(self) -> Values:
        """The film's thickness in the vapour's wall units."""
        stream = self.stream
        friction_flux = sqrt(self.shear * stream.vapor_density)
        return self.thickness_ratio * stream.D * friction_flux / stream.vapor_viscosity

    @property
    def dynamic_pressure(self) -> Values:
        """Of the vapour, relative to the film, in Pa."""
        stream, s = self.stream, self.holdup
        film_flow = self.mass_flux * stream.liquid_share / stream.density
        relative = film_flow * (stream.volume_ratio / (1 - s) - 1 / s)
        return stream.vapor_density / 2 * relative * relative

    @property
    def pressure_gradient(self) -> Values:
        """The fall of pressure along the flow in Pa/m: the drag on the core, and its weight."""
        stream = self.stream
        drag = 4 * self.shear / (stream.D * sqrt(1 - self.holdup))
        return drag + stream.vapor_density * stream.gravity

    @property
    def oil_retention(self) -> Values:
        """The oil in the film, without its refrigerant, in kg/m."""
        stream = self.stream
        return self.holdup * stream.area * stream.density * (1 - stream.w)

    def described(self, where: Values = True) -> Note:
        """The first of the states `where`, as part of a message."""
        template = "for thickness_ratio = {ratio:.3g} {stream}"
        ratio = _first(self.thickness_ratio, where)
        return Note(Kind.INPUT, template, ratio=ratio, stream=self.stream.described(where))

    def excess_drag(self, friction: "FrictionModel") -> Values:
        """The logarithm of the drag that the vapour gives over the shear that the film needs."""
        return log(friction.factor(self) * self.dynamic_pressure / self.shear)


@dataclass(frozen=True, eq=False)
class FrictionModel(Model):
    """A friction factor between vapour and film, chosen with ``friction=``.

    It also takes the keywords of `Model`. Its `error` is that of the limit.

    Attributes
    ----------
    name : str
        By which users choose it.
    function : callable
        Gets an `Interface`, and returns the Fanning friction factor f in
        tau = f rho_v (v_v - v_l)^2 / 2.
    worst_underprediction : float, optional
        The largest share by which the limit fell short of a measurement. It sets `design_margin`.
    """

    kind = "friction"
    _title = "friction model"
    _call = "function(film)"
    _unseen = ("p",)
    function: Callable[[Interface], Values]
    _: KW_ONLY
    worst_underprediction: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("error", "worst_underprediction"):
            share = getattr(self, name)
            if not 0 <= (share or 0) < 1:
                raise OilReturnError(
                    f"{name} = {share!r} is not possible: write 16 % too low as 0.16."
                )

    def factor(self, film: Interface) -> Values:
        """What `function` gives, checked."""
        try:
            factor = self.function(film)
            if isinstance(factor, float) and 0 < factor < math.inf:
                return factor
            factor = as_numbers(factor, np.shape(film.shear))
        except Exception as error:
            self.blame(error, film.described())
        possible = (factor > 0) & (factor < np.inf)
        if not possible.all():
            wrong = ~possible & (film.shear > 0)  # a root finder also tries films that cannot exist
            if wrong.any() and not film.stream.masks:
                value = f"f = {_first(factor, wrong):.4g}"
                raise self.mistake(value, film.described(wrong), "It must be above zero.")
        return factor if factor.ndim else float(factor)


@dataclass(frozen=True, eq=False)
class Criterion(Model):
    """A definition of the lowest flow that returns the oil, chosen with ``criterion=``.

    It also takes the keywords of `Model`.

    Attributes
    ----------
    name : str
        By which users choose it.
    function : callable
        Gets a `Stream` and a `FrictionModel`, and returns the mass flux of refrigerant and oil
        together, in kg/(m2 s).
    uses_friction : bool, default True
        False for a rule that ignores the friction model, and so has no design margin.
    """

    kind = "criterion"
    _title = "oil-return criterion"
    _call = "function(stream, friction)"
    _unseen = ("p", "thickness_ratio")
    function: Callable[[Stream, FrictionModel], Values]
    _: KW_ONLY
    uses_friction: bool = True

    def mass_flux(self, stream: Stream, friction: FrictionModel) -> Values:
        """What `function` gives, checked."""
        flux = self._unchecked(stream, friction)
        usual = _is_usual(flux, stream)
        if usual if isinstance(flux, float) else usual.all():
            return flux
        partner = f" with the {friction.label}" if self.uses_friction else ""
        wrong = np.logical_not((flux > 0) & (flux < np.inf))
        remedy = "So it finds no limit: check these values, or choose other models."
        if not np.all(usual | wrong) and not _is_usual(self._unchecked(_USUAL, friction), _USUAL):
            wrong = np.logical_not(usual | wrong)  # the cause is not that the state is extreme
            remedy = "No limit can be that: it is a mass flux, not a mass flow or a velocity."
        elif stream.masks or not wrong.any():
            return np.where(wrong, np.nan, flux) if wrong.any() else flux
        value = f"{_first(flux, wrong):.4g} kg/(m2 s){partner}"
        raise self.mistake(value, stream.described(wrong), remedy)

    def _unchecked(self, stream: Stream, friction: FrictionModel) -> Values:
        states = stream.volume_ratio * stream.conductance
        try:
            flux = self.function(stream, friction)
            if isinstance(flux, float) and isinstance(states, float):
                return flux
            return as_numbers(flux, np.shape(states)).astype(float)[()]
        except Exception as error:
            self.blame(error, stream.described())


_USUAL = Stream(0.014, 0.03, 950.0, 0.01, 20.0, 12e-6, 0.2)


def _is_usual(limit: Values, stream: Stream) -> Values:
    weight = (stream.density - stream.vapor_density) * GRAVITY
    scale = sqrt(stream.D * stream.vapor_density * weight)
    return (limit > _USUAL_LIMITS[0] * scale) & (limit < _USUAL_LIMITS[1] * scale)


@dataclass(frozen=True)
class FlowCheck:
    """A condition under which no riser model holds.

    Attributes
    ----------
    name : str
    fails : callable
        Gets a `Stream`, and returns where the condition is met.
    message : str
        The warning, as a `Note`'s template over the Stream's fields: ``"{D:diameter} is ..."``.
    """

    kind: ClassVar[str] = "check"
    name: str
    fails: Callable[[Stream], Values]
    message: str


def _first(values: Values, where: Values) -> Any:
    values, where = np.broadcast_arrays(values, where)
    return values[where][0]
