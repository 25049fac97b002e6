"""From the state of a TESPy connection to the film on its wall."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from tespy.tools.fluid_properties import T_mix_ph, h_mix_pQ, v_mix_ph, viscosity_mix_ph

from ...errors import ModelError, OilReturnError, collect_warnings
from ...fluids.refrigerant import Refrigerant, named
from ...mixing.mixture import Mixture
from ...models.film import Film
from ...notes import Kind, Note

LEAST_SUPERHEAT = 1.0
"""In K. Saturated vapour dilutes oil without limit, so no film is taken closer to it than this."""
_MOST_SUPERHEAT, _THINNEST = 10.0, 0.9  # it is raised, so far, to keep w within this
_WET = 1e-4  # the share of liquid that a solver's tolerance cannot tell from none
_DEW_TOLERANCE = 1e-3  # K: the same, where the engine has no dew line


class Inlet:
    """The vapour of a connection, and the film that a subclass puts beside it."""

    refrigerant: Refrigerant | None = None

    @property
    def remarks(self) -> tuple[str, ...]:
        """Those of a film's notes that are no cause for a warning."""
        return ()

    def film(self, connection: Any, p: float, h: float) -> Film:
        """The film at this state, with its warnings in its notes. A wet state gets that of the
        saturated vapour, so that a solver can pass through it: see `require_dry`."""
        try:
            with collect_warnings():
                T = T_mix_ph(p, h, connection.fluid_data, connection.mixing_rule)
                return self._film(connection, p, h, T)
        except ModelError:
            raise
        except ValueError as error:  # CoolProp's, or ours
            raise OilReturnError(Note.of(error)) from None

    def require_dry(self, connection: Any) -> None:
        """Refuse a solved connection that carries liquid refrigerant."""
        p, h, T = connection.p.val_SI, connection.h.val_SI, connection.calc_T()
        dew = self.dew_point(p)
        if dew + LEAST_SUPERHEAT < T and self.refrigerant:
            return
        try:
            liquid, vapor = (h_mix_pQ(p, x, connection.fluid_data) for x in (0, 1))
            x = (h - liquid) / (vapor - liquid)
            wet = x < 1 - _WET
            found = Note(Kind.INPUT, "wet, with x = {x:.4g}" if x > 0 else "liquid", x=x)
        except (ValueError, NotImplementedError):
            wet = dew - _DEW_TOLERANCE > T
            found = Note(Kind.INPUT, "{by:temperature difference} below its dew point", by=dew - T)
        if not wet:
            return
        template = (
            "At {p:pressure} and {T:temperature} the refrigerant is {found}. The model needs "
            "vapour, with x = 1 or with superheat (td_dew): liquid refrigerant would be part of "
            "the film. {fix}"
        )
        fix = _how_to_dry(connection)
        raise OilReturnError(Note(Kind.INPUT, template, p=p, T=T, found=found, fix=fix))

    def dew_point(self, p: float) -> float:
        """In K, or 0 where there is none."""
        if self.refrigerant is None or p >= self.refrigerant.p_critical:
            return 0.0
        return self.refrigerant.dew_temperature(p)

    def stand_in(self, p: float) -> Film:
        """A film near this pressure, for an iterate that has none of its own."""
        raise NotImplementedError

    def _film(self, connection: Any, p: float, h: float, T: float) -> Film:
        raise NotImplementedError


_films: ContextVar[Callable[..., Film] | None] = ContextVar("films", default=None)


def films() -> Callable[..., Film]:
    """`Inlet.film` with a memory: a new one, or that of the surrounding `sharing_films`."""
    return _films.get() or functools.lru_cache(512)(Inlet.film)


@contextmanager
def sharing_films() -> Iterator[None]:
    """For one call of a study, during which no model changes: its solves share their films."""
    token = _films.set(films())
    try:
        yield
    finally:
        _films.reset(token)


class MixtureInlet(Inlet):
    """The film is oil in equilibrium with the vapour."""

    refrigerant: Refrigerant

    def __init__(self, mixture: Mixture) -> None:
        self.mixture, self.refrigerant = mixture, mixture.refrigerant

    @property
    def remarks(self) -> tuple[str, ...]:
        return self.mixture.remarks

    def stand_in(self, p: float) -> Film:
        lowest = self.refrigerant.dew_pressure(max(230.0, self.refrigerant.saturation.T_min + 1))
        p = min(max(p, lowest), 0.8 * self.refrigerant.p_critical)
        T = self.dew_point(p) + _MOST_SUPERHEAT
        with collect_warnings(), suppress(OilReturnError):
            return self.mixture.film(p, T)
        return Film(950.0, 0.02, *self.refrigerant.vapor_properties(p, T))  # any oil will do

    def _film(self, connection: Any, p: float, h: float, T: float) -> Film:
        dew = self.dew_point(p)
        if dew + _MOST_SUPERHEAT <= T:
            return self.mixture.film(p, T)
        film = self._coldest_film(p, max(T, dew + LEAST_SUPERHEAT), dew + _MOST_SUPERHEAT)
        if film.T - T < 1e-6:
            return film
        density, viscosity = self.refrigerant.vapor_properties(p, max(T, dew))
        state = "is saturated"
        if T - dew > 0.01:
            state = "has only {superheat:temperature difference} of superheat"
        template = (
            f"The vapour {state}, and would dilute the oil almost without limit. The film is "
            "taken at a superheat of {taken:temperature difference}."
        )
        superheats = {"superheat": round(T - dew, 2), "taken": round(film.T - dew, 2)}
        note = Note(Kind.ASSUMPTION, template, subject="", **superheats)
        vapor: dict[str, Any] = {"vapor_density": density, "vapor_viscosity": viscosity}
        return replace(film, **vapor, notes=(*film.notes, note), checked=True)

    def _coldest_film(self, p: float, low: float, high: float) -> Film:
        """The first from the temperature `low` on that exists and still has oil in it."""
        if film := self._oily_film(p, low):
            return film
        film = self.mixture.film(p, high)
        while high - low > 1e-7:
            middle = (low + high) / 2
            if found := self._oily_film(p, middle):
                film, high = found, middle
            else:
                low = middle
        return film

    def _oily_film(self, p: float, T: float) -> Film | None:
        try:
            film = self.mixture.film(p, T)
        except ModelError:
            raise
        except OilReturnError:
            return None
        return film if film.w <= _THINNEST else None


class OwnInlet(Inlet):
    """The user gives the film's properties. Those of the vapour default to the connection's."""

    def __init__(self, fluids: Mapping[str, float], given: Mapping[str, float]) -> None:
        with suppress(OilReturnError):  # the connection's engine knows it, and that is enough
            self.refrigerant = named(fluids)
        self._given = given
        self.stand_in(math.nan)  # Film checks the values

    def stand_in(self, p: float) -> Film:
        values: dict[str, Any] = {"vapor_density": 10.0, "vapor_viscosity": 1e-5, **self._given}
        return Film(**values)

    def _film(self, connection: Any, p: float, h: float, T: float) -> Film:
        engine = p, h, connection.fluid_data, connection.mixing_rule
        values: dict[str, Any] = dict(self._given)
        if self.refrigerant:
            density, viscosity = self.refrigerant.vapor_properties(p, max(T, self.dew_point(p)))
        else:
            density = 1 / v_mix_ph(*engine)
            viscosity = values.get("vapor_viscosity") or _engine_viscosity(*engine)
        values.setdefault("vapor_density", density)
        values.setdefault("vapor_viscosity", viscosity)
        notes = []
        if abs(values["vapor_density"] / density - 1) > 0.05:
            template = (
                "The given vapor_density of {given:density|.4g} is used, but the connection's is "
                "{own:density|.4g}."
            )
            notes.append(Note(Kind.INPUT, template, given=values["vapor_density"], own=density))
        return Film(**values, p=p, T=T, notes=tuple(notes))


def inlet_of(fluids: Mapping[str, float], own: Mapping[str, float], **mixture: Any) -> Inlet:
    """With the user's `own` properties of the film, or else with the oil and the models."""
    return OwnInlet(fluids, own) if own else MixtureInlet(Mixture(fluids, **mixture))


def fluids_of(connection: Any) -> dict[str, float]:
    """The mass fractions of the fluids that are present."""
    return {name: share for name, share in connection.fluid.val.items() if share > 1e-9}


def _how_to_dry(connection: Any) -> str:
    """Saturated vapour after a pressure drop can mean wet vapour before it."""
    line, seen = connection, set()
    while line not in seen and len(line.target.outl) == 1 and "P" not in line.target.parameters:
        seen.add(line)
        line = line.target.outl[0]
        by_quality = line.x.is_set and line.x.val_SI > 1 - _WET
        if by_quality or (line.td_dew.is_set and line.td_dew.val_SI < _DEW_TOLERANCE):
            return (
                f"Saturated vapour (x = 1) is specified downstream of the line, on {line.label!r}: "
                f"move it upstream, to {connection.label!r}."
            )
    return "Place the line after the separator or the internal heat exchanger."


def _engine_viscosity(*state: Any) -> float:
    try:
        return viscosity_mix_ph(*state)
    except (ValueError, NotImplementedError):
        raise OilReturnError(
            "The connection's fluid has no viscosity here: give vapor_viscosity, in Pa s."
        ) from None
