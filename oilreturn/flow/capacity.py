"""The limit as a cooling capacity, the form that handbooks tabulate."""

import numpy as np

from ..errors import OilReturnError
from ..files import parameters
from ..mixing.mixture import Mixture
from ..models import Criterion, FrictionModel
from ..models.film import Film
from ..notes import literal
from ..numerics.batch import Batch, OnError, Values
from .limit import DEFAULT_CRITERION, DEFAULT_FRICTION, DEFAULT_OCR, critical_flow


def minimum_capacity(
    mix: Mixture,
    T_evap: Values,
    superheat: Values,
    D: Values,
    T_cond: Values = parameters.T_COND.default,
    ocr: Values = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    criterion: str | Criterion = DEFAULT_CRITERION,
    *,
    p_cond: Values = None,
    exact: bool = False,
    errors: OnError = "raise",
) -> Values:
    """The lowest cooling capacity at which oil returns up a suction riser. It includes no margin.

    Parameters
    ----------
    mix : Mixture
        The refrigerant and its oil.
    T_evap : float or array
        The evaporating temperature in K. For a blend it is the dew point.
    superheat : float or array
        In K above `T_evap`.
    D : float or array
        The inner diameter in m.
    T_cond : float or array, default 313.15
        The temperature before the expansion valve, in K: of saturated liquid, or of the fluid at
        `p_cond` if that is given.
    ocr : float or array, default 0.03
        The oil's share of the total mass flow.
    friction : str or FrictionModel, default "belt"
        The friction factor between vapour and film: "belt", "wallis", "sethi" or a plugin's.
    criterion : str or Criterion, default "mehendale"
        "mehendale" for the film-reversal limit, "jacobs" for the Jacobs limit, or a plugin's.
    p_cond : float or array, optional
        The pressure before the valve, in Pa. A transcritical cycle needs it.
    exact : bool, default False
        Solve every state. Otherwise arrays of thousands are interpolated to within 0.1 %.
    errors : {"raise", "mask"}
        With "mask", a point that has no result is masked instead of raising an error.

    Returns
    -------
    float or array
        In W.

    Notes
    -----
    Q = m_critical (h_vapour - h_liquid), with m_critical from `critical_flow`, and the enthalpies
    of the refrigerant after the evaporator and before the valve.

    Examples
    --------
    >>> mix = Mixture("R290", "POE80-2")
    >>> 1500 < minimum_capacity(mix, T_evap=273.15, superheat=10, D=0.014) < 2000
    True
    """
    film, rise = suction_state(mix, T_evap, superheat, T_cond, p_cond, exact=exact, errors=errors)
    return critical_flow(film, D, ocr, friction, criterion, errors=errors).mass_flow * rise


def suction_state(
    mix: Mixture,
    T_evap: Values,
    superheat: Values,
    T_cond: Values,
    p_cond: Values = None,
    *,
    exact: bool = False,
    errors: OnError = "raise",
) -> tuple[Film, Values]:
    """The film after the evaporator, and the refrigerant's enthalpy rise across it in J/kg."""
    if not isinstance(mix, Mixture):
        raise OilReturnError(f"{mix!r} is no Mixture: make one with Mixture(refrigerant, oil).")
    refrigerant = mix.refrigerant
    high_side = {} if p_cond is None else {"p_cond": p_cond}
    batch = Batch(errors, T_evap=T_evap, superheat=superheat, T_cond=T_cond, **high_side)
    batch.require_kelvin("T_evap", "T_cond")
    parameters.SUPERHEAT.require_each(batch, "superheat")
    batch["T_critical"] = refrigerant.T_critical
    critical = (
        f"the critical temperature of {literal(refrigerant.name)} ({{T_critical:temperature}})"
    )
    batch.require(
        batch["T_evap"] < refrigerant.T_critical,
        f"T_evap = {{T_evap:temperature}} is above {critical}: nothing evaporates there. Lower it.",
    )
    batch.require(
        batch["T_cond"] > batch["T_evap"],
        "T_cond = {T_cond:temperature} is not above T_evap = {T_evap:temperature}: raise it.",
    )
    if p_cond is None:
        batch.require(
            batch["T_cond"] < refrigerant.T_critical,
            f"T_cond = {{T_cond:temperature}} is above {critical}: lower it, or give the gas "
            "cooler's pressure as p_cond (--p-cond).",
        )
        batch["p_cond"] = batch.solve_each(refrigerant.bubble_pressure, "T_cond")
    else:
        parameters.PRESSURE.require_each(batch, "p_cond")
        batch["boiling"] = np.minimum(batch["T_cond"], refrigerant.T_critical)
        batch["p_least"] = batch.solve_each(refrigerant.bubble_pressure, "boiling")
        batch.require(
            batch["p_cond"] >= batch["p_least"],
            "p_cond = {p_cond:pressure} leaves vapour before the valve at "
            "T_cond = {T_cond:temperature}: give at least {p_least:pressure}.",
        )
    batch["T"] = batch["T_evap"] + batch["superheat"]
    batch["p"] = batch.solve_each(refrigerant.dew_pressure, "T_evap")
    batch["h_in"] = batch.solve_each(refrigerant.liquid_enthalpy, "p_cond", "T_cond")
    batch["h_out"] = batch.solve_each(refrigerant.vapor_enthalpy, "p", "T")
    batch.require(
        batch["h_out"] > batch["h_in"],
        "With T_cond = {T_cond:temperature} nothing is left to evaporate: lower it.",
    )
    film = mix.film(**batch.results("p", "T"), exact=exact, errors=errors)
    return film, batch.result(batch["h_out"] - batch["h_in"])
