"""Dew and bubble lines, for pure fluids and for blends."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from ..errors import OilReturnError
from .names import OWN_VALUES, coolprop

BUBBLE, DEW = 0, 1


class States(threading.local):
    """CoolProp states of one fluid. They are mutable, so each thread gets its own."""

    def __init__(self, fluids: Sequence[str], mass_fractions: Sequence[float] = ()) -> None:
        self.free, self.gas, self.liquid = (_state(fluids, mass_fractions) for _ in range(3))
        self.gas.specify_phase(coolprop().iphase_gas)
        self.liquid.specify_phase(coolprop().iphase_liquid)


class Saturation:
    """The saturation line of a fluid that CoolProp treats as pure."""

    def __init__(self, states: States) -> None:
        self._states = states
        self.T_min: float = states.free.Tmin()
        self.T_critical: float = states.free.T_critical()
        self.p_critical: float = states.free.p_critical()

    def pressure(self, T: float, quality: int) -> float:
        """The dew or bubble pressure in Pa; above the critical temperature, that of the fluid
        at its critical density, which continues the line without a kink."""
        state, cp = self._states.free, coolprop()
        if self.T_critical - 1e-3 > T:
            state.update(cp.QT_INPUTS, quality, T)
        else:
            state = self._states.gas
            state.update(cp.DmolarT_INPUTS, state.rhomolar_critical(), T)
        return state.p()

    def temperature(self, p: float, quality: int) -> float:
        """The dew or bubble temperature in K, for a pressure below the critical one."""
        self._states.free.update(coolprop().PQ_INPUTS, p, quality)
        return self._states.free.T()

    def density(self, T: float, quality: int) -> float:
        """The density in kg/m3 of the saturated vapour or liquid."""
        self._states.free.update(coolprop().QT_INPUTS, quality, T)
        return self._states.free.rhomass()


class BlendSaturation(Saturation):
    """The lines of a true mixture, as splines through CoolProp's values at every kelvin.

    CoolProp's flash fails at scattered points, more often near the critical point. The splines
    bridge those gaps. They end at the last sound point, which stands in for the critical one.
    """

    def __init__(self, states: States) -> None:
        lines = [_trace(states.free, quality) for quality in (BUBBLE, DEW)]
        if min(len(line) for line in lines) < 20:
            raise OilReturnError(f"CoolProp finds no dew line for this blend. {OWN_VALUES}")
        self.T_min = max(line[0, 0] for line in lines)
        self.T_critical = min(line[-1, 0] for line in lines)
        self._log_p = [CubicSpline(line[:, 0], np.log(line[:, 1])) for line in lines]
        self._T = [CubicSpline(np.log(line[:, 1]), line[:, 0]) for line in lines]
        self._log_density = [CubicSpline(line[:, 0], np.log(line[:, 2])) for line in lines]
        self.p_critical = self.pressure(self.T_critical, DEW)

    def pressure(self, T: float, quality: int) -> float:
        spline, top = self._log_p[quality], self.T_critical
        if top >= T:
            return math.exp(spline(T))
        return math.exp(spline(top)) * (1 + float(spline(top, 1)) * (T - top))

    def temperature(self, p: float, quality: int) -> float:
        return float(self._T[quality](math.log(p)))

    def density(self, T: float, quality: int) -> float:
        return math.exp(self._log_density[quality](T))


def _state(fluids: Sequence[str], mass_fractions: Sequence[float]) -> Any:
    try:
        state = coolprop().AbstractState("HEOS", "&".join(fluids))
    except ValueError:
        raise OilReturnError(
            f"CoolProp has no model for the vapour of {' + '.join(fluids)}. {OWN_VALUES}"
        ) from None
    if len(fluids) > 1:
        state.set_mass_fractions(list(mass_fractions))
    return state


def _trace(state: Any, quality: int) -> Any:
    """Rows of T, p and density along one line, each solved from the one before as a guess."""
    cp = coolprop()
    rows: list[tuple[float, float, float]] = []
    guess, failures = None, 0
    for T in np.arange(200.0, 480.0):
        try:
            if guess is None:
                state.update(cp.QT_INPUTS, quality, T)
            else:
                state.update_with_guesses(cp.QT_INPUTS, quality, T, guess)
            liquid = state.saturated_liquid_keyed_output(cp.iDmolar)
            vapor = state.saturated_vapor_keyed_output(cp.iDmolar)
            sound = liquid > 1.5 * vapor and (not rows or 1 < state.p() / rows[-1][1] < 2)
        except ValueError:
            sound = False
        if sound:
            rows.append((T, state.p(), state.rhomass()))
            guess, failures = cp.PyGuessesStructure(), 0
            guess.T, guess.p, guess.rhomolar_liq, guess.rhomolar_vap = T, state.p(), liquid, vapor
            guess.x, guess.y = state.mole_fractions_liquid(), state.mole_fractions_vapor()
        elif rows and (failures := failures + 1) > 5:
            break
    return np.array(rows)
