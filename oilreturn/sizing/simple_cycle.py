"""A single-stage cycle in closed form: the flow of a load, and what a pressure drop costs."""

from collections.abc import Callable, Mapping
from typing import Any

from ..errors import OilReturnError, collect_warnings, warn
from ..flow.capacity import suction_state
from ..mixing.mixture import Mixture
from ..models.film import Film
from ..notes import Kind, Note
from .modes import Cost

ISENTROPIC_EFFICIENCY = 0.7
"""Assumed for the discharge temperature and for a heating capacity."""
_STATE = "evaporating at {T_evap:temperature} and condensing at {T_cond:temperature}"
_TRANSCRITICAL = "evaporating at {T_evap:temperature}, with {T_cond:temperature} before the valve"


class SimpleCycle:
    """One state, from the keywords of `size_line` that were `given`. In Pa, K and J/kg.

    The line carries the suction gas or the hot gas. In heating, the capacity is the condenser's.
    """

    def __init__(
        self, mix: Mixture, given: Mapping[str, float], is_discharge: bool, is_heating: bool
    ) -> None:
        self.refrigerant = refrigerant = mix.refrigerant
        self.is_discharge, self.is_heating = is_discharge, is_heating
        T_evap, T_cond, p_cond = given["T_evap"], given["T_cond"], given.get("p_cond")
        with collect_warnings():  # they are in the film's notes
            film, rise = suction_state(mix, T_evap, given["superheat"], T_cond, p_cond)
        self.p_evap, self.T_suction = film.p, film.T
        self.h_suction = refrigerant.vapor_enthalpy(film.p, film.T)
        self.p_cond = p_cond = p_cond or refrigerant.bubble_pressure(T_cond)
        if subcooling := given["subcooling"]:
            rise += refrigerant.liquid_enthalpy(p_cond, T_cond)
            rise -= refrigerant.liquid_enthalpy(p_cond, T_cond - subcooling)
        self.evaporator_rise = rise
        self.film = self._hot_gas_film(mix, given.get("T_discharge")) if is_discharge else film
        """That in the line."""
        self.capacity_per_flow = self._duty(self._work(film.p, p_cond) if is_heating else 0.0)
        """In W for each kg/s."""
        template = _STATE if p_cond < refrigerant.p_critical else _TRANSCRITICAL
        self.state = Note(Kind.OTHER, template, T_evap=T_evap, T_cond=T_cond)

    def cost(self, drop: float) -> Cost:
        """Of a drop in Pa in the line, with constant isentropic and volumetric efficiencies."""
        p_inlet = self.p_evap if self.is_discharge else self.p_evap - drop
        work = self._work(self.p_evap, self.p_cond)
        more_work = self._work(p_inlet, self.p_cond + drop if self.is_discharge else self.p_cond)
        flow_ratio = self._inlet(p_inlet).rhomass() / self._inlet(self.p_evap).rhomass()
        duty_ratio = self._duty(more_work) / self._duty(work)
        return Cost(1 - flow_ratio * duty_ratio, 1 - duty_ratio * work / more_work)

    def _hot_gas_film(self, mix: Mixture, T: float | None) -> Film:
        if T is None:
            h = self.h_suction + self._work(self.p_evap, self.p_cond)
            T = self._at_enthalpy(self.p_cond, h, self.T_suction + 100).T()
            template = (
                "The hot gas is taken at {T:temperature|.0f}, from an isentropic efficiency of "
                "{efficiency:g}. Give T_discharge (--t-discharge) if you know it."
            )
            warn(Note(Kind.ASSUMPTION, template, T=T, efficiency=ISENTROPIC_EFFICIENCY))
        with collect_warnings():  # they are in the film's notes
            return mix.film(self.p_cond, T)

    def _duty(self, work: float) -> float:
        return self.evaporator_rise + work if self.is_heating else self.evaporator_rise

    def _inlet(self, p: float) -> Any:
        return self._at_enthalpy(p, self.h_suction, self.T_suction)

    def _work(self, p_inlet: float, p_outlet: float) -> float:
        """The compressor's, in J/kg."""
        s = self._inlet(p_inlet).smass()
        isentropic = self._solve(
            p_outlet, self.T_suction + 100, lambda gas: (s - gas.smass()) * gas.T() / gas.cpmass()
        )
        return (isentropic.hmass() - self.h_suction) / ISENTROPIC_EFFICIENCY

    def _at_enthalpy(self, p: float, h: float, T_start: float) -> Any:
        return self._solve(p, T_start, lambda gas: (h - gas.hmass()) / gas.cpmass())

    def _solve(self, p: float, T: float, step_from: Callable[[Any], float]) -> Any:
        """CoolProp's state of the gas by Newton's steps in T, which also work for a true blend."""
        if p < self.refrigerant.p_critical:
            T = max(T, self.refrigerant.dew_temperature(p))
        try:
            for _ in range(80):
                gas = self.refrigerant.vapor_state(p, T)
                step = step_from(gas)
                if abs(step) < 1e-7:
                    return gas
                T += max(step, -5.0)  # short steps down do not jump far into the wet region
        except ValueError:
            pass
        raise OilReturnError(
            f"The compression of {self.refrigerant.name} ends in the wet region, where this simple "
            "cycle has no state. Give more superheat."
        )
