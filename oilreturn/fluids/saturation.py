"""Dew and bubble lines, for pure fluids and for blends."""

import math
import threading
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, root

from ..errors import OilReturnError
from . import superancillaries
from .names import OWN_VALUES, coolprop

BUBBLE, DEW = 0, 1
_NEAR_CRITICAL = 4.0  # the liquid's density over the vapour's, below which CoolProp often fails
_RATIO_STEP = 0.07  # in its logarithm


class _Point(NamedTuple):
    """Of a dew or bubble line, in K, Pa and kg/m3."""

    T: float
    p: float
    density: float


class States(threading.local):
    """CoolProp states of one fluid. They are mutable, so each thread gets its own."""

    def __init__(self, fluids: Sequence[str], mass_fractions: Sequence[float] = ()) -> None:
        for fluid in fluids:
            superancillaries.build(fluid)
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
    """The lines of a true mixture, as splines through points about a kelvin apart.

    CoolProp's flash fails at scattered points, which the splines bridge, and near the critical
    point, where the lines are followed here. Each ends where its temperature or pressure stops
    rising. The lower of those ends stand in for the critical point, a little short of it.
    """

    def __init__(self, states: States) -> None:
        lines = [_trace(states, quality) for quality in (BUBBLE, DEW)]
        if min(len(line) for line in lines) < 20:
            raise OilReturnError(f"CoolProp finds no dew line for this blend. {OWN_VALUES}")
        self.T_min = max(line[0].T for line in lines)
        self.T_critical = min(line[-1].T for line in lines)
        self.p_critical = min(line[-1].p for line in lines)
        self._log_p, self._T, self._log_density = [], [], []
        for line in lines:
            T, p, density = np.transpose(line)
            self._log_p.append(CubicSpline(T, np.log(p)))
            self._T.append(CubicSpline(np.log(p), T))
            self._log_density.append(CubicSpline(T, np.log(density)))

    def pressure(self, T: float, quality: int) -> float:
        spline = self._log_p[quality]
        top = spline.x[-1]
        if top >= T:
            return math.exp(spline(T))
        # The line curls at its very end, so it goes on with the slope from before that.
        return math.exp(spline(top)) * (1 + float(spline(top - 5, 1)) * (T - top))

    def temperature(self, p: float, quality: int) -> float:
        if 0.8 * self.p_critical < p < self.p_critical:  # where two splines would disagree
            spline = self._log_p[quality]
            return brentq(lambda T: spline(T) - math.log(p), spline.x[0], spline.x[-1])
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


def _trace(states: States, quality: int) -> list[_Point]:
    """Rows of T, p and density along one line, each solved from the one before as a guess."""
    cp, state = coolprop(), states.free
    rows: list[_Point] = []
    guess, failures = None, 0
    for T in np.arange(200.0, 480.0):
        try:
            if guess is None:
                state.update(cp.QT_INPUTS, quality, T)
            else:
                state.update_with_guesses(cp.QT_INPUTS, quality, T, guess)
            liquid = state.saturated_liquid_keyed_output(cp.iDmolar)
            vapor = state.saturated_vapor_keyed_output(cp.iDmolar)
            sound = liquid > 1.5 * vapor and (not rows or 1 < state.p() / rows[-1].p < 2)
        except ValueError:
            sound = False
        if sound:
            rows.append(_Point(T, state.p(), state.rhomass()))
            guess, failures = cp.PyGuessesStructure(), 0
            guess.T, guess.p, guess.rhomolar_liq, guess.rhomolar_vap = T, state.p(), liquid, vapor
            guess.x, guess.y = state.mole_fractions_liquid(), state.mole_fractions_vapor()
            if liquid < _NEAR_CRITICAL * vapor:
                break
        elif rows:
            failures += 1
            if failures > 5:
                break
    if guess is not None:
        fresh = States(state.fluid_names(), state.get_mass_fractions())
        for row in _approach(fresh, quality, guess):
            if row.T <= rows[-1].T or row.p <= rows[-1].p:
                break
            rows.append(row)
    return rows


def _approach(states: States, quality: int, start: Any) -> Iterator[_Point]:
    """Further rows, from the point `start` toward the critical one, for as long as they solve.

    The ratio of the two densities is prescribed, which keeps the phases apart. The unknowns are
    the logarithms of T and of the molar density of each component in the phase that forms.
    """
    cp, whole, forming = coolprop(), states.gas, states.liquid
    sign = 1 if quality == DEW else -1

    def imbalance(unknowns: Any, log_ratio: float) -> list[float]:
        T, *parts = np.exp(unknowns).tolist()
        density, RT = sum(parts), whole.gas_constant() * T
        forming.set_mole_fractions([part / density for part in parts])
        forming.update(cp.DmolarT_INPUTS, density, T)
        whole.update(cp.DmolarT_INPUTS, density * math.exp(-sign * log_ratio), T)
        potentials = [
            (whole.chemical_potential(i) - forming.chemical_potential(i)) / RT
            for i in range(len(parts))
        ]
        return [(whole.p() - forming.p()) / (density * RT), *potentials]

    shares, density = (start.x, start.rhomolar_liq) if sign > 0 else (start.y, start.rhomolar_vap)
    last, trend = np.log([start.T, *(share * density for share in shares)]), 0.0
    first = math.log(start.rhomolar_liq / start.rhomolar_vap)
    for log_ratio in np.arange(first - _RATIO_STEP, _RATIO_STEP / 2, -_RATIO_STEP):
        try:
            found = root(imbalance, last + trend, args=(log_ratio,), tol=1e-9).x
            if not max(map(abs, imbalance(found, log_ratio))) < 1e-8:
                return
        except ValueError:
            return
        last, trend = found, found - last
        yield _Point(whole.T(), whole.p(), whole.rhomass())
