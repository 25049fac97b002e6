"""The oil in the sump: its temperature, the refrigerant dissolved in it, and its viscosity."""

import math
from typing import NamedTuple

from ...cycle.driver.plant import Conditions, OperatingPoint
from ...errors import OilReturnError, collect_warnings
from ...files.parameters import TEMPERATURE
from ...mixing.accuracy import solubility_error, viscosity_error
from ...mixing.mixture import Mixture
from ...models.film import Film
from ...notes import Kind, Note
from .description import LEAST_SUPERHEAT, Sump, SumpPoint

SUBJECT = "Sump"


class SumpOil(NamedTuple):
    """In SI units. What is not known is NaN, and a note says why."""

    p_sump: float
    T_sump: float
    sump_superheat: float
    w: float = math.nan
    w_low: float = math.nan
    w_high: float = math.nan
    kinematic_viscosity: float = math.nan
    kinematic_viscosity_low: float = math.nan
    kinematic_viscosity_high: float = math.nan


def sump_point(conditions: Conditions, point: OperatingPoint) -> SumpPoint:
    """Of a solved point."""
    assert point.compressor
    gas = point.compressor._asdict()
    del gas["mass_flow"], gas["carries_hot_gas"]
    return SumpPoint(*conditions, speed=point.speed, **gas)


def sump_oil(sump: Sump, mixture: Mixture | None, at: SumpPoint) -> tuple[SumpOil, list[Note]]:
    """The oil in equilibrium with the gas in the shell, and the models' warnings about it."""
    p, T_dew = (at.p_suction, at.T_evap) if sump.side == "suction" else (at.p_discharge, at.T_cond)
    T = _temperature(sump, at, T_dew)
    state = SumpOil(p, T, math.nan if T_dew is None else T - T_dew)
    if mixture is None:
        text = "The risers have a film of your own and no oil, so its dilution is not known."
        return state, [Note(Kind.NO_SOLUTION, text, SUBJECT)]
    if state.sump_superheat <= 0:
        template = (
            "The oil is at {T:temperature}, and the dew point in the shell is {dew:temperature}. "
            "Refrigerant condenses in the sump and dilutes the oil without limit."
        )
        return state, [Note(Kind.OIL_RETURN, template, SUBJECT, T=T, dew=T_dew)]
    with collect_warnings():  # they come back in the film's notes
        try:
            film = mixture.film(p, T)
        except OilReturnError as error:
            template = "Its dilution and viscosity are not known at some points. {error}"
            return state, [Note(Kind.NO_SOLUTION, template, SUBJECT, error=error)]
        notes = [Note.of(note).about(SUBJECT) for note in film.notes if note not in mixture.notes]
        state = state._replace(w=film.w, kinematic_viscosity=film.viscosity / film.density)
        try:
            return _with_range(state, mixture, film), notes
        except OilReturnError as error:
            template = "Its dilution and viscosity have no range of uncertainty. {error}"
            return state, [*notes, Note(Kind.NO_SOLUTION, template, SUBJECT, error=error)]


def _temperature(sump: Sump, at: SumpPoint, T_dew: float | None) -> float:
    if sump.temperature is not None:
        T = sump.temperature(at) if callable(sump.temperature) else sump.temperature
        return TEMPERATURE.require("The oil's temperature", T)
    if T_dew is None:
        raise OilReturnError(
            f"The {sump.side} pressure is supercritical, so the sump has no dew point to count a "
            "superheat from. Give the oil's temperature instead."
        )
    return T_dew + (LEAST_SUPERHEAT if sump.superheat is None else sump.superheat)


def _with_range(state: SumpOil, mixture: Mixture, film: Film) -> SumpOil:
    """An error in the bubble pressure is one in the pressure that the oil feels. A higher pressure
    may not exist as vapour, so the effect of a lower one stands for both directions."""
    leaner = mixture.film(film.p / (1 + float(solubility_error(mixture, film))), film.T)
    dissolved, less_dissolved = (w / (1 - w) for w in (film.w, leaner.w))
    more_dissolved = dissolved**2 / less_dissolved
    by_dilution = math.log(leaner.viscosity / leaner.density / state.kinematic_viscosity)
    factor = math.exp(math.hypot(by_dilution, math.log1p(viscosity_error(mixture, film))))
    return state._replace(
        w_low=leaner.w,
        w_high=more_dissolved / (1 + more_dissolved),
        kinematic_viscosity_low=state.kinematic_viscosity / factor,
        kinematic_viscosity_high=state.kinematic_viscosity * factor,
    )
