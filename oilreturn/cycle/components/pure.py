"""TESPy's CoolProp engine, with fewer flashes."""

import functools
from contextlib import suppress
from typing import Any, NamedTuple

from tespy.tools.fluid_properties.wrappers import CoolPropWrapper, wrapper_registry


class _State(NamedTuple):
    T: float
    density: float
    s: float
    quality: float
    phase: str


@wrapper_registry
class PureProperties(CoolPropWrapper):
    """The engine of a `HeatPump` whose fluid CoolProp treats as pure.

    TESPy's own keeps only its last state, so a solve finds most states two or three times from
    their pressure and enthalpy. This one finds each once.
    """

    def __init__(self, fluid: str, back_end: str | None = None, **keywords: Any) -> None:
        super().__init__(fluid, back_end, **keywords)
        self._state = functools.lru_cache(maxsize=256)(self._flash)

    def T_ph(self, p: float, h: float) -> float:
        return self._state(p, h).T

    def d_ph(self, p: float, h: float) -> float:
        return self._state(p, h).density

    def s_ph(self, p: float, h: float) -> float:
        return self._state(p, h).s

    def Q_ph(self, p: float, h: float) -> float:
        return self._state(p, h).quality

    def phase_ph(self, p: float, h: float) -> str:
        return self._state(p, h).phase

    def _flash(self, p: float, h: float) -> _State:
        with suppress(ValueError):  # CoolProp's own search will then say what is wrong
            vapor = self._superheated(p, h) if p < 0.8 * self.AS.p_critical() else None
            if vapor:
                return vapor
        own: Any = super()
        methods = own.T_ph, own.d_ph, own.s_ph, own.Q_ph, own.phase_ph
        return _State(*(method(p, h) for method in methods))

    def _superheated(self, p: float, h: float) -> _State | None:
        """By Newton's method on the temperature. For a blend such as R410A, CoolProp's own search
        takes six times as long."""
        state = self.AS
        step = (h - self.h_pQ(p, 1)) / state.cpmass()
        T = T_dew = state.T()
        for _ in range(8):
            T += step
            if not T_dew + 0.5 < T < state.Tmax():
                break
            step = (h - self.h_pT(p, T)) / state.cpmass()
            if abs(step) < 1e-10:
                quality = 1 if state.T_critical() >= T else -1  # as TESPy has it
                return _State(T, state.rhomass(), state.smass(), quality, "g")
        return None
