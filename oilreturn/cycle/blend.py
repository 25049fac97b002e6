"""Properties of zeotropic blends for TESPy, without CoolProp's general mixture flash."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from tespy.tools.fluid_properties.wrappers import FluidPropertyWrapper, wrapper_registry

from ..fluids.refrigerant import named
from ..fluids.saturation import BUBBLE, DEW


class _State(NamedTuple):
    T: float
    h: float
    s: float
    volume: float
    quality: float
    heat_capacity: float


@wrapper_registry
class BlendProperties(FluidPropertyWrapper):
    """A fluid engine for any blend that oilreturn knows, below its critical pressure::

        connection.set_attr(fluid={"R454C": 1}, fluid_engines={"R454C": BlendProperties})

    CoolProp's own flash takes 30 times as long and fails at scattered states. Vapour and liquid
    here are CoolProp's, found with the phase known beforehand. In between, the temperature,
    entropy and volume are straight lines in the enthalpy.
    """

    def __init__(self, fluid: str, back_end: str | None = None, **_: Any) -> None:
        super().__init__(fluid, back_end)
        self._blend = blend = named(fluid)
        self._molar_mass, self._T_crit, self._p_crit = (
            blend.molar_mass,
            blend.T_critical,
            blend.p_critical,
        )
        self._T_min, self._T_max = blend.saturation.T_min, 600.0
        self._p_min, self._p_max = blend.bubble_pressure(self._T_min), blend.p_critical
        self._edge = functools.lru_cache(maxsize=16)(self._saturated)

    def T_ph(self, p: float, h: float) -> float:
        return self._find(p, "h", h).T

    def T_ps(self, p: float, s: float) -> float:
        return self._find(p, "s", s).T

    def h_ps(self, p: float, s: float) -> float:
        return self._find(p, "s", s).h

    def s_ph(self, p: float, h: float) -> float:
        return self._find(p, "h", h).s

    def d_ph(self, p: float, h: float) -> float:
        return 1 / self._find(p, "h", h).volume

    def Q_ph(self, p: float, h: float) -> float:
        return self._find(p, "h", h).quality

    def phase_ph(self, p: float, h: float) -> str:
        return {0.0: "l", 1.0: "g"}.get(self.Q_ph(p, h), "tp")

    def h_pT(self, p: float, T: float) -> float:
        return self._find(p, "T", T).h

    def s_pT(self, p: float, T: float) -> float:
        return self._find(p, "T", T).s

    def d_pT(self, p: float, T: float) -> float:
        return 1 / self._find(p, "T", T).volume

    def h_pQ(self, p: float, Q: float) -> float:
        return (1 - Q) * self._edge(p, BUBBLE).h + Q * self._edge(p, DEW).h

    def h_QT(self, Q: float, T: float) -> float:
        return self.h_pQ(self.p_sat_TQ(T, Q), Q)

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def T_dew(self, p: float) -> float:
        return self._edge(p, DEW).T

    def T_bubble(self, p: float) -> float:
        return self._edge(p, BUBBLE).T

    def T_sat(self, p: float) -> float:
        return self.T_bubble(p)

    def p_dew(self, T: float) -> float:
        return self._blend.dew_pressure(T)

    def p_bubble(self, T: float) -> float:
        return self._blend.bubble_pressure(T)

    def p_sat(self, T: float) -> float:
        return self.p_sat_TQ(T, 0.5)

    def p_sat_TQ(self, T: float, Q: float) -> float:
        return self.p_bubble(T) ** (1 - Q) * self.p_dew(T) ** Q

    def _is_below_T_critical(self, T: float) -> bool:
        return self._T_crit > T

    def _saturated(self, p: float, quality: int) -> _State:
        if not self._p_min * 0.5 < p <= self._p_max:
            raise ValueError(f"{p:g} Pa is outside the saturation lines of {self._blend.name}.")
        return self._single_phase(p, self._blend.saturation.temperature(p, quality), quality)

    def _single_phase(self, p: float, T: float, quality: int) -> _State:
        find: Callable[..., Any] = self._blend.vapor_state if quality else self._blend.liquid_state
        state = find(p, T)
        return _State(T, state.hmass(), state.smass(), 1 / state.rhomass(), quality, state.cpmass())

    def _find(self, p: float, known: str, value: float) -> _State:
        liquid, vapor = self._edge(p, BUBBLE), self._edge(p, DEW)
        low, high = getattr(liquid, known), getattr(vapor, known)
        if low < value < high:
            share = (value - low) / (high - low)
            return _State(*(a + share * (b - a) for a, b in zip(liquid, vapor, strict=True)))
        state = vapor if value >= high else liquid
        for _ in range(50):
            slope = {"T": 1.0, "h": state.heat_capacity, "s": state.heat_capacity / state.T}[known]
            step = (value - getattr(state, known)) / slope
            if abs(step) < 1e-9:
                return state
            state = self._single_phase(p, state.T + min(max(step, -40), 60), int(state.quality))
        raise ValueError(f"{self._blend.name} has no state with p = {p:g} and {known} = {value:g}.")
