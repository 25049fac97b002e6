"""Properties of zeotropic blends for TESPy, without CoolProp's general mixture flash."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from scipy.optimize import brentq
from tespy.tools.fluid_properties.wrappers import wrapper_registry

from ...fluids.refrigerant import named
from ...fluids.saturation import BUBBLE, DEW
from ..internals import BoundedEngine


class _State(NamedTuple):
    T: float
    h: float
    s: float
    volume: float
    quality: float
    heat_capacity: float


@wrapper_registry
class BlendProperties(BoundedEngine):
    """A fluid engine for any blend that oilreturn knows, below its critical pressure::

        connection.set_attr(fluid={"R454C": 1}, fluid_engines={"R454C": BlendProperties})

    CoolProp's own flash takes 30 times as long and fails at scattered states. Vapour and liquid
    here are CoolProp's, found with the phase known beforehand. In between, the temperature,
    entropy, volume and fluidity are straight lines in the enthalpy. The methods are those of
    TESPy's `FluidPropertyWrapper`, in SI units, and TESPy makes the instances.

    Parameters
    ----------
    fluid : str
        The blend's name or mixture string.
    back_end : str, optional
        Ignored.

    Examples
    --------
    >>> blend = BlendProperties("R454C")
    >>> blend.T_dew(5e5) > blend.T_bubble(5e5) + 5
    True
    """

    def __init__(self, fluid: str, back_end: str | None = None, **_: Any) -> None:
        super().__init__(fluid, back_end)
        self._blend = blend = named(fluid)
        T_min = blend.saturation.T_min
        self._lowest = blend.dew_pressure(T_min)
        self.set_constants(
            blend.molar_mass,
            critical=(blend.p_critical, blend.T_critical),
            lowest=(blend.bubble_pressure(T_min), T_min),
            highest=(blend.p_critical, 600.0),
        )
        self._edge = functools.lru_cache(maxsize=64)(self._saturated)
        self._find = functools.lru_cache(maxsize=256)(self._search)  # TESPy asks again and again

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

    def s_QT(self, Q: float, T: float) -> float:
        return self.s_ph(self.p_sat_TQ(T, Q), self.h_QT(Q, T))

    def d_QT(self, Q: float, T: float) -> float:
        return self.d_ph(self.p_sat_TQ(T, Q), self.h_QT(Q, T))

    def viscosity_ph(self, p: float, h: float) -> float:
        return self._viscosity(p, self._find(p, "h", h))

    def viscosity_pT(self, p: float, T: float) -> float:
        return self._viscosity(p, self._find(p, "T", T))

    def viscosity_pQ(self, p: float, Q: float) -> float:
        return self.viscosity_ph(p, self.h_pQ(p, Q))

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def T_dew(self, p: float) -> float:
        return self._edge(p, DEW).T

    def T_sat(self, p: float) -> float:
        """The bubble point, which the base class gives as `T_bubble` too."""
        return self._edge(p, BUBBLE).T

    def p_dew(self, T: float) -> float:
        return self._blend.dew_pressure(T)

    def p_sat(self, T: float) -> float:
        """The bubble pressure, which the base class gives as `p_bubble` too."""
        return self._blend.bubble_pressure(T)

    def p_sat_TQ(self, T: float, Q: float) -> float:
        dew, bubble, line = self.p_dew(T), self.p_bubble(T), self._blend.saturation.temperature
        if Q in (BUBBLE, DEW) or math.isclose(dew, bubble):
            return dew if Q == DEW else bubble
        highest = min(1.001 * bubble, self._blend.p_critical)
        return brentq(
            lambda p: (1 - Q) * line(p, BUBBLE) + Q * line(p, DEW) - T, 0.999 * dew, highest
        )

    def _viscosity(self, p: float, state: _State) -> float:
        """The liquid's is the mean by mole of the logarithms of its components'."""
        blend = self._blend
        if state.quality == DEW:
            return blend.vapor_properties(p, state.T)[1]
        if state.quality == BUBBLE:
            parts = zip(blend.parts, blend.mole_fractions, strict=True)
            return math.prod(part.reference_liquid(state.T)[1] ** x for part, x in parts)
        liquid, vapor = (self._viscosity(p, self._edge(p, edge)) for edge in (BUBBLE, DEW))
        return 1 / ((1 - state.quality) / liquid + state.quality / vapor)

    def _saturated(self, p: float, quality: int) -> _State:
        if not self._lowest * 0.5 < p <= self._blend.p_critical:
            raise ValueError(f"{p:g} Pa is outside the saturation lines of {self._blend.name}.")
        return self._single_phase(p, self._blend.saturation.temperature(p, quality), quality)

    def _single_phase(self, p: float, T: float, quality: int) -> _State:
        find: Callable[..., Any] = self._blend.vapor_state if quality else self._blend.liquid_state
        state = find(p, T)
        return _State(T, state.hmass(), state.smass(), 1 / state.rhomass(), quality, state.cpmass())

    def _search(self, p: float, known: str, value: float) -> _State:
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
