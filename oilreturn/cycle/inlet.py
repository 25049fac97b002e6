"""From a TESPy connection, in whatever state the solver has left it, to a film."""

from typing import Any

from ..errors import OilReturnError, collect_warnings
from ..mixing.film import Film
from ..mixing.mixture import Mixture

_CACHE_SIZE = 64
_SATURATED = 1e-3  # K of superheat that the solver's tolerance cannot tell from none


class Inlet:
    """The films of one mixture at a connection. The solver asks for the same state many times."""

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self._films: dict[tuple[float, float], Film | OilReturnError] = {}

    def film(self, connection: Any) -> Film:
        """The film at the connection's state, or an error that says why there is none."""
        state = connection.p.val_SI, connection.h.val_SI
        if state not in self._films:
            if len(self._films) >= _CACHE_SIZE:
                self._films.clear()
            try:
                self._films[state] = self._solve(state[0], connection.calc_T())
            except ValueError as error:  # CoolProp's, or ours
                self._films[state] = OilReturnError(str(error))
        if isinstance(film := self._films[state], OilReturnError):
            raise OilReturnError(str(film))
        return film

    def film_for_iterate(self, connection: Any, ocr: float) -> Film:
        """The same film if there is one, and otherwise that of a nearby superheated state.

        The solver passes through wet and impossible states. A residual only has to lead it out
        of them; the converged state is always judged by `film`.
        """
        try:
            film = self.film(connection)
            if film.w < 1 - ocr and film.vapor_density < film.density:
                return film
        except OilReturnError:
            pass
        refrigerant = self.mixture.refrigerant
        lowest = refrigerant.dew_pressure(max(230.0, refrigerant.saturation.T_min))
        p = min(max(connection.p.val_SI, lowest), 0.8 * refrigerant.p_critical)
        return self._solve(p, refrigerant.dew_temperature(p) + 5)

    def _solve(self, p: float, T: float) -> Film:
        refrigerant = self.mixture.refrigerant
        subcritical = refrigerant.T_critical > T > refrigerant.saturation.T_min + _SATURATED
        if subcritical and p >= refrigerant.dew_pressure(T - _SATURATED):
            raise OilReturnError(
                f"{refrigerant.name} at {p:g} Pa and {T:g} K is saturated, wet or liquid. The "
                "model needs superheated vapour: give the inlet at least 1 K of superheat "
                "(td_dew), or place the riser after the internal heat exchanger."
            )
        with collect_warnings():  # they are in the film's notes, and issued once at the end
            return self.mixture.film(p, T)
