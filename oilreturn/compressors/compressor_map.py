"""What a compressor delivers and draws at its rated suction state, and where that is known."""

import math
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, NamedTuple

from ..errors import OilReturnError
from ..files.documents import require_version
from ..files.units import SI, Display
from ..fluids.refrigerant import named
from ..fluids.saturation import BUBBLE
from ..notes import Kind, Note
from ..numerics.batch import Array
from .polygon import Point, nearest
from .speeds import describe_speeds
from .surfaces import TOLERANCE, Polynomials, Table

VERSION = 1
PLACE = "Evaporating at {T_evap:temperature} and condensing at {T_cond:temperature}"
"""The beginning of a note's template."""
_FORMS = {"polynomials": Polynomials, "table": Table}


class Rating(NamedTuple):
    """The manufacturer's figures at one state.

    Attributes
    ----------
    mass_flow : float
        In kg/s.
    power : float
        Drawn by the motor, in W.
    density : float
        Of the suction gas as rated, in kg/m3.
    """

    mass_flow: float
    power: float
    density: float


@dataclass(frozen=True, repr=False)
class CompressorMap:
    """A manufacturer's data in SI units, from `read_compressor`.

    Attributes
    ----------
    name : str
        That of the file.
    refrigerant : str
        The one that the data are for.
    surface : Polynomials or Table
        The file's quantities over the two dew points and the speed.
    speed_range : tuple of float
        The lowest and highest speed in 1/s. They are equal for a fixed speed.
    steps : tuple of float or None
        The only speeds at which a fixed-speed or staged machine runs, in 1/s, rising.
    envelope : tuple of pairs or None
        Its corners, each as the evaporating and the condensing dew point in K.
    rated_superheat, rated_return_gas : float or None
        The suction state of the data in K: a superheat, or a temperature.
    rated_subcooling : float or None
        In K below the bubble point.
    reading : str
        What was taken from the file, and in which units.
    notes : tuple of str
        The warnings about the data.
    """

    name: str
    refrigerant: str
    surface: Polynomials | Table
    _: KW_ONLY
    speed_range: tuple[float, float]
    steps: tuple[float, ...] | None = None
    envelope: tuple[Point, ...] | None = None
    rated_superheat: float | None = None
    rated_return_gas: float | None = None
    rated_subcooling: float | None = None
    reading: str = ""
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<CompressorMap {self.name!r}: {self.surface}>"

    @property
    def polygon(self) -> tuple[Point, ...] | None:
        """The envelope if one was given, or else the outline of a table."""
        return self.envelope or (self.surface.outline if isinstance(self.surface, Table) else None)

    def at(self, T_evap: float, T_cond: float, speed: float | None = None) -> Rating:
        """The figures at a state within the data. Beyond them, an error says why not.

        Parameters
        ----------
        T_evap, T_cond : float
            The dew points at the suction and at the discharge, in K.
        speed : float, optional
            In 1/s. Only a fixed speed may be left out.

        Returns
        -------
        Rating
            The mass flow, the power and the suction density, at the rated suction state.
        """
        low, high = self.speed_range
        if speed is None and low < high:
            raise OilReturnError(f"{self.name} has several speeds: give one, in 1/s.")
        speed = high if speed is None else speed
        reason = self.outside(T_evap, T_cond, speed)
        if reason:
            raise OilReturnError(reason)
        return self.rating(T_evap, T_cond, speed)

    def outside(self, T_evap: float, T_cond: float, speed: float) -> Note | None:
        """Why the data do not hold at a state.

        Parameters
        ----------
        T_evap, T_cond : float
            The dew points at the suction and at the discharge, in K.
        speed : float
            In 1/s.

        Returns
        -------
        Note or None
            The reason, or None if the data hold.
        """
        point, (low, high) = (T_evap, T_cond), self.speed_range

        def reason(text: str, **values: Any) -> Note:
            return Note(Kind.OUTSIDE_RANGE, PLACE + text, T_evap=T_evap, T_cond=T_cond, **values)

        if not math.isfinite(T_evap + T_cond + speed):
            return reason(" at {speed:g} 1/s is no state of a compressor.", speed=speed)
        distance = math.dist(point, nearest(self.envelope, point)) if self.envelope else 0.0
        if distance > TOLERANCE:
            text = " lies {distance:temperature difference|.2g} outside the compressor's envelope."
            return reason(text, distance=float(f"{distance:.2g}"))
        if not low - TOLERANCE <= speed <= high + TOLERANCE:
            limits = "range of {low:g} to {high:g}" if low < high else "fixed speed of {high:g}"
            text = "{speed:.4g} 1/s lies outside the compressor's " + limits + " 1/s."
            return Note(Kind.OUTSIDE_RANGE, text, speed=speed, low=low, high=high)
        if isinstance(self.surface, Table) and not self.surface.covers(*point, speed):
            at = " at {speed:.4g} 1/s" if self.surface.has_speed else ""
            text = " lies outside the compressor's table, which is not extrapolated."
            return reason(at + text, speed=speed)
        if not self.polygon and not is_possible(self.efficiency(T_evap, T_cond, speed)):
            return reason(" lies outside the compressor's data: they give no possible efficiency.")
        return None

    def nearest(self, T_evap: float, T_cond: float, speed: float) -> tuple[float, float, float]:
        """The state itself (K, K, 1/s), or one on the edge of the data if it lies beyond."""
        point, (low, high) = (T_evap, T_cond), self.speed_range
        if self.envelope:
            point = nearest(self.envelope, point)
        if isinstance(self.surface, Table):
            point = nearest(self.surface.outline, point)
        return *point, min(max(speed, low), high)

    def rating(self, T_evap: float, T_cond: float, speed: float) -> Rating:
        """As `at`, without asking whether the data hold."""
        values, suction = self.values(T_evap, T_cond, speed), self._suction(T_evap)
        density = named(self.refrigerant).vapor_state(*suction).rhomass()
        if "mass_flow" in values:
            return Rating(values["mass_flow"], values["power"], density)
        return Rating(values["capacity"] / self.effect(T_evap, T_cond), values["power"], density)

    def values(self, T_evap: float, T_cond: float, speed: float) -> dict[str, float]:
        """The file's quantities in kg/s and W, at a state as for `at`.

        Those of a single speed are shared out over the steps.
        """
        values: Array = self.surface(T_evap, T_cond, speed)
        share = 1.0 if self.surface.has_speed else speed / self.speed_range[1]
        return dict(zip(self.surface.quantities, (share * values).tolist(), strict=True))

    def effect(self, T_evap: float, T_cond: float) -> float:
        """The rated cooling capacity for each kg/s, in J/kg, at two dew points in K."""
        fluid = named(self.refrigerant)
        p_cond = fluid.dew_pressure(T_cond)
        T_liquid = fluid.saturation.temperature(p_cond, BUBBLE) - (self.rated_subcooling or 0.0)
        vapor = fluid.vapor_enthalpy(*self._suction(T_evap))
        return vapor - fluid.liquid_enthalpy(p_cond, T_liquid)

    def efficiency(self, T_evap: float, T_cond: float, speed: float) -> float:
        """The isentropic work over the power drawn, at a state as for `at`.

        It is 0 where the flow or the power is not positive.
        """
        fluid, rating = named(self.refrigerant), self.rating(T_evap, T_cond, speed)
        if min(rating) <= 0:
            return 0.0
        p_evap, T = self._suction(T_evap)
        state = fluid.vapor_state(p_evap, T)
        enthalpy, entropy, p_cond = state.hmass(), state.smass(), fluid.dew_pressure(T_cond)
        T = max(T, T_cond) + 20
        for _ in range(4):  # Newton's method; the last term of the work takes up what is left
            state = fluid.vapor_state(p_cond, T)
            work = state.hmass() - enthalpy + T * (entropy - state.smass())
            T = max(T * math.exp((entropy - state.smass()) / state.cpmass()), T_cond)
        return rating.mass_flow * work / rating.power

    def describe(self, show: Display = SI) -> str:
        """One line for a report, in the units of `show`."""
        speeds = describe_speeds(*self.speed_range, self.steps)
        if self.rated_return_gas is None:
            rated = f"{show.text('temperature difference', self.rated_superheat or 0.0)} superheat"
        else:
            rated = f"a return gas of {show.text('temperature', self.rated_return_gas)}"
        if self.rated_subcooling is not None:
            rated += f" and {show.text('temperature difference', self.rated_subcooling)} subcooling"
        return f"{self.name}: {self.surface} for {self.refrigerant}, {speeds}, rated at {rated}"

    def _suction(self, T_evap: float) -> tuple[float, float]:
        T = max(T_evap + (self.rated_superheat or 0.0), self.rated_return_gas or 0.0)
        return named(self.refrigerant).dew_pressure(T_evap), T


def is_possible(efficiency: float) -> bool:
    """Whether any compressor could have this isentropic efficiency."""
    return 0.05 < efficiency < 1


def to_dict(data: CompressorMap) -> dict[str, Any]:
    """Plain data, which survive a TESPy export."""
    return {"version": VERSION, "form": type(data.surface).__name__.lower(), **asdict(data)}


def from_dict(document: dict[str, Any]) -> CompressorMap:
    """The inverse of `to_dict`, also after a round trip through JSON."""
    require_version(document, VERSION)
    try:
        fields = _frozen(document)
        del fields["version"]
        fields["surface"] = _FORMS[fields.pop("form")](**fields["surface"])
        return CompressorMap(**fields)
    except (KeyError, TypeError) as error:
        raise OilReturnError(
            f"The stored compressor is damaged ({error}): set data= from its file again."
        ) from None


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _frozen(item) for key, item in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
