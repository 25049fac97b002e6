"""The film and the flow at the solver's iterates, from as few exact solutions as will do.

Films are kept for one solve. Those of unchanging models are kept for longer, as a pure function
of their key, so that no result depends on the solves before it, even in its last digit.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from tespy.tools.fluid_properties import T_mix_ph, h_mix_pT

from ...errors import ModelError, OilReturnError
from ...models.film import PROPERTIES, Film
from .inlet import LEAST_SUPERHEAT, Inlet

Properties: TypeAlias = tuple[float, ...]
"""A film's `PROPERTIES`, as plain floats."""
_Slopes: TypeAlias = list[tuple[float, float]]  # of their logarithms, by ln p and by h

_CACHE_SIZE = 256
_STEP_P, _STEP_H = -1e-4, 10.0  # relative, and in J/kg; both lead away from the dew line
_NEAR_P, _NEAR_H = 1e-6, 0.1  # so close to an exact film, slopes are as good as another one
_CELL_P, _CELL_SUPERHEAT = 0.2, 0.1  # in the logarithms: states in one cell share their slopes
_PATIENCE = 5  # exact films in a solve, after which it gets slopes of its own


class Iterates:
    """The films of one inlet."""

    def __init__(self, inlet: Inlet) -> None:
        self.inlet = inlet
        self._films: dict[tuple[float, float], Film | OilReturnError] = {}
        self._cells: dict[tuple[int, int, float], _Slopes] = {}
        self._linear = False
        self._version: object = None
        self.start_solve()

    def start_solve(self) -> None:
        """Forget the path of the last solve, and its films if the models may have changed."""
        version, self._version = self._version, self.inlet.version()
        if version is not self._version:
            self._films, self._cells = {}, {}
        self.mistake: ModelError | None = None
        self._anchor: tuple[float, float, Properties] = math.inf, math.inf, ()
        self._anchors = 0
        self._slopes: _Slopes | None = None

    def solution(self, connection: Any) -> Film:
        """The exact film of a solved connection, or an error that says why there is none."""
        self.inlet.require_dry(connection)
        film = self._film(connection, connection.p.val_SI, connection.h.val_SI)
        if isinstance(film, OilReturnError):
            raise film
        return film

    def properties(self, connection: Any, ocr: float) -> Properties:
        """Those of the present iterate's film if it has one, and otherwise of a nearby state.

        The solver passes through impossible states. A residual only has to lead it out of them;
        the converged state is always judged by `solution`.
        """
        p, h = connection.p.val_SI, connection.h.val_SI
        p_anchor, h_anchor, values = self._anchor
        if (p, h) == (p_anchor, h_anchor):
            return values
        if self._linear or (abs(p / p_anchor - 1) < _NEAR_P and abs(h - h_anchor) < _NEAR_H):
            self._slopes = self._slopes or self._slopes_near(connection, p_anchor, h_anchor, ocr)
            along_p, along_h = math.log(p / p_anchor), h - h_anchor
            return tuple(
                value * math.exp(by_p * along_p + by_h * along_h)
                for value, (by_p, by_h) in zip(values, self._slopes, strict=True)
            )
        self._anchor = p, h, self._exact(connection, p, h, ocr)
        self._anchors, self._slopes = self._anchors + 1, None
        return self._anchor[2]

    @contextmanager
    def linearized(self) -> Iterator[None]:
        """Inside, `properties` follows slopes from the last exact film: enough for a Jacobian."""
        self._linear = True
        try:
            yield
        finally:
            self._linear = False

    def _slopes_near(self, connection: Any, p: float, h: float, ocr: float) -> _Slopes:
        """Those of the cell's middle, or of the state itself where they change quickly."""
        engine = connection.fluid_data, connection.mixing_rule
        try:
            dew = self.inlet.dew_point(p)
            superheat = T_mix_ph(p, h, *engine) - dew
            if not dew or superheat < 1.2 * LEAST_SUPERHEAT or self._anchors > _PATIENCE:
                return self._slopes_at(connection, p, h, ocr)
            cell = round(math.log(p) / _CELL_P), round(math.log(superheat) / _CELL_SUPERHEAT), ocr
            if cell not in self._cells:
                middle = math.exp(cell[0] * _CELL_P)
                T = self.inlet.dew_point(middle) + math.exp(cell[1] * _CELL_SUPERHEAT)
                slopes = self._slopes_at(connection, middle, h_mix_pT(middle, T, *engine), ocr)
                _remember(self._cells, cell, slopes)
            return self._cells[cell]
        except ValueError:  # the engine has no state here, or the middle has no dew point
            return self._slopes_at(connection, p, h, ocr)

    def _slopes_at(self, connection: Any, p: float, h: float, ocr: float) -> _Slopes:
        states = (p, h), (p * math.exp(_STEP_P), h), (p, h + _STEP_H)
        return [
            (math.log(lower / here) / _STEP_P, math.log(warmer / here) / _STEP_H)
            if here and lower and warmer
            else (0.0, 0.0)
            for here, lower, warmer in zip(
                *(self._exact(connection, *state, ocr) for state in states), strict=True
            )
        ]

    def _exact(self, connection: Any, p: float, h: float, ocr: float) -> Properties:
        film = self._film(connection, p, h)
        if isinstance(film, ModelError):
            self.mistake = film
        if (
            isinstance(film, OilReturnError)
            or film.w >= 1 - ocr
            or film.vapor_density >= film.density
        ):
            film = self.inlet.stand_in(p)
        return properties_of(film)

    def _film(self, connection: Any, p: float, h: float) -> Film | OilReturnError:
        """The film, or the reason why there is none."""
        if (p, h) not in self._films:
            try:
                _remember(self._films, (p, h), self.inlet.film(connection, p, h))
            except OilReturnError as error:
                _remember(self._films, (p, h), error.restated(error.note))
        return self._films[p, h]


def properties_of(film: Film) -> Properties:
    """In the order of a Stream's fields, after D and ocr."""
    return tuple(getattr(film, name) for name in PROPERTIES)


def _remember(cache: dict[Any, Any], key: Any, value: Any) -> None:
    if len(cache) >= _CACHE_SIZE:
        del cache[next(iter(cache))]
    cache[key] = value
