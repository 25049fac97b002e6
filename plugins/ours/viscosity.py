"""Our viscosity laws: refrigerant dilutes the oil on a logarithmic scale."""

import functools
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from oilreturn.plugin import Array, Liquid, Range, Refrigerant, ViscosityModel, adjust, unchanging

from ..tables import rows

FITTED = ("strength", "strength_slope", "strength_bend")
"""The parameters that change how strongly a refrigerant thins the oil."""

(_CONSTANTS,) = rows(__file__, "viscosity.csv")
(_HEAVY_CONSTANTS,) = rows(__file__, "heavy_viscosity.csv")
_LIGHT, _HEAVY = 0.0582, 0.114
"""The molar masses in kg/mol of the butanes and of R1234yf."""
_LAST_LIQUID = 0.99
"""The reduced temperature up to which a refrigerant enters as its saturated liquid."""


def dilution(
    liquid: Liquid, k0: float = _CONSTANTS["k0"], exponent: float = _CONSTANTS["exponent"]
) -> Array:
    """ln mu = f ln mu_r + (1 - f) ln mu_oil, with f = k w / (k w + 1 - w).

    A kilogram of refrigerant counts as k = k0 (M_r / 44 g/mol)^-exponent kilograms of oil. Since
    f rises with w from 0 to 1 and does not depend on T, the law falls with both.

    A fit multiplies k by ``exp(strength + 3 w tanh(strength_bend)) (L / 6)^tanh(strength_slope)``,
    where L = ln(mu_oil / mu_r) grows in the cold. The law still falls with w while the factor of
    w is above -4, and with T while the power of L is within +-1: that is, for any parameters.
    """
    return _diluted(liquid, liquid.parameters, k0, exponent)


@unchanging
def dilution_2(liquid: Liquid, heavy_constants: Mapping[str, float] = _HEAVY_CONSTANTS) -> Array:
    """`dilution`, in which a heavy refrigerant thins the oil more, above all in the cold.

    The three parameters of a fit start from the `heavy_constants` times the refrigerant's
    `heaviness`, which is fixed for a pair. So all that `dilution` keeps for any parameters holds
    here too.
    """
    share = heaviness(liquid.pair[0])
    if not share:
        return dilution(liquid)
    parameters = {
        name: share * heavy_constants[name] + liquid.parameters.get(name, 0.0) for name in FITTED
    }
    return _diluted(liquid, parameters, _CONSTANTS["k0"], _CONSTANTS["exponent"])


def heaviness(refrigerant: Refrigerant) -> float:
    """0 up to the molar mass of the butanes, 1 from that of R1234yf, and linear in ln M between."""
    share = math.log(refrigerant.molar_mass / _LIGHT) / math.log(_HEAVY / _LIGHT)
    return min(max(share, 0.0), 1.0)


def _diluted(liquid: Liquid, parameters: Mapping[str, float], k0: float, exponent: float) -> Array:
    w, refrigerant = liquid.w, _refrigerant_viscosity(liquid)
    contrast = np.log(liquid.oil.viscosity / refrigerant)
    k = k0 * (0.044 / liquid.refrigerant.molar_mass) ** exponent
    if parameters:
        strength = parameters.get("strength", 0.0)
        slope = math.tanh(parameters.get("strength_slope", 0.0))
        bend = math.tanh(parameters.get("strength_bend", 0.0))
        k = k * np.exp(strength + 3 * bend * w) * (np.abs(contrast) / 6) ** slope
    oil = 1 - w
    return refrigerant * np.exp(contrast * oil / (oil + k * w))


def _refrigerant_viscosity(liquid: Liquid) -> Array:
    """Where a component has no liquid, its last viscosity goes on in proportion to 1/T.

    The reference fluid of `Liquid` would thicken there, as a gas does.
    """
    pure, (coldest, T_last, mu_last) = liquid.refrigerant, _last_liquids(liquid.pair[0])
    if np.count_nonzero(coldest < liquid.T):
        beyond = np.where(T_last < liquid.T, mu_last * T_last / liquid.T, pure.viscosities)
        pure = replace(pure, viscosities=beyond)
    return pure.viscosity


@functools.lru_cache(maxsize=64)
def _last_liquids(refrigerant: Refrigerant) -> tuple[float, Array, Array]:
    """The lowest T at which a component's liquid ends; and columns of each one's T and mu."""
    ends = [(part, _LAST_LIQUID * part.T_critical) for part in refrigerant.parts]
    table = np.array([(T, part.reference_liquid(T)[1]) for part, T in ends])
    return float(table[:, 0].min()), table[:, :1], table[:, 1:]


@functools.cache
def _left_out(file: str, source: str, column: str) -> float:
    """A relative deviation from data that the regression has not seen."""
    (row,) = (row for row in rows(__file__, file) if row["left_out"] == source)
    return row[column] / 100


def _cold_error(refrigerant: Refrigerant) -> float:
    """The largest deviation in the cold from a source that was left out: Seeton and Hrnjak's
    for a light refrigerant, and Morais's for a heavy one."""
    light = _left_out("viscosity_deviations.csv", "Seeton", "Seeton_cold_max")
    heavy = _left_out("heavy_viscosity_deviations.csv", "Morais", "cold_max")
    return light + heaviness(refrigerant) * (heavy - light)


_DILUTION = ViscosityModel(
    "dilution",
    dilution,
    citation="oilreturn's own, regressed on Seeton and Hrnjak's equation, Marcelino Neto and "
    "Barbosa's points, and Heithorst's laws where they were fitted. It is too high for "
    "heavy refrigerants in the cold",
    ranges={"T": Range(243.15, 398.15), "w": Range(0.0, 0.7)},
    error=0.25,  # about its distance from the thesis's laws, and theirs from measurements
    families=("POE",),
    fitted_to=frozenset(("R744", oil) for oil in ("POE68-Marcelino", "MO50", "AB32")),
    fit=adjust("viscosity", strength=0.0, strength_slope=0.0, strength_bend=0.0),
)
_DILUTION_2 = replace(
    _DILUTION,
    name="dilution-2",
    function=dilution_2,
    citation="'dilution', with terms for heavy refrigerants that are regressed on Morais et al. "
    "(doi:10.1021/acs.jced.0c00431) and on Heithorst's laws",
    fitted_to=_DILUTION.fitted_to | {("R1234yf", "POE32-1"), ("R1234yf", "POE32")},
    cold_error=_cold_error,
)
VISCOSITY_MODELS = [_DILUTION, _DILUTION_2]
