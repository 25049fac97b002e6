"""The limit beside the onset of annular flow in other fluids. Nothing is fitted to it."""

import itertools
import math
from typing import Any

import numpy as np
from scipy.optimize import brentq

from oilreturn import Film, critical_flow
from oilreturn.plugin import Comparison, FlowCheck

from ..tables import columns, rows

WIDE_RISER = FlowCheck(
    "wide riser",
    lambda stream: stream.D > 0.055,  # the widest tube in which the limit's trend was confirmed
    "In a riser as wide as {D:diameter}, the film-reversal limit is probably too high, so oil may "
    "return at a lower flow than we say. This rests on measurements of other fluids.",
)
_LIQUID_SHARES = 0.001, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98


def comparison() -> Comparison:
    """Each model's gas velocity at its limit, beside the observed range."""
    points = rows(__file__, "annular_onset.csv")
    table = columns(points)
    return Comparison(
        "The limit beside the onset of annular flow, in other fluids",
        "gas_velocity",
        ("friction", "criterion"),
        table["gas_from_m_s"],
        lambda **model: np.array([_gas_velocity(point, model) for point in points]),
        upper=table["gas_to_m_s"],
        cases=tuple(f"{point['diameter_mm']:.0f} mm: {point['case']}" for point in points),
        citation=f"{', '.join(dict.fromkeys(table['measured_by']))}, as collected in "
        "github.com/Benetti-Hub/Multiphase-Flow-Regimes. The onset of annular flow is not film "
        "reversal, and probably lies below it. For thick oil, the required margin makes up "
        "for the fall of the limit",
    )


def _gas_velocity(point: dict[str, Any], model: dict[str, Any]) -> float:
    """The superficial velocity at the limit, with as much liquid as the experiment had.

    Most experiments had far more liquid than a suction line. A rule that ignores the liquid, as
    that of Jacobs does, is therefore taken as the flux of the gas alone.
    """
    film = Film(
        density=point["liquid_kg_m3"],
        viscosity=point["liquid_mPas"] / 1e3,
        vapor_density=point["gas_kg_m3"],
        vapor_viscosity=point["gas_uPas"] / 1e6,
    )
    liquid_flux = point["liquid_kg_m3"] * point["liquid_mm_s"] / 1e3

    def flux(share: float) -> float:
        return float(critical_flow(film, point["diameter_mm"] / 1e3, share, **model).mass_flux)

    def excess(share: float) -> float:
        return share * flux(share) - liquid_flux

    if math.isclose(flux(0.01), flux(0.1)):
        return flux(0.01) / film.vapor_density
    for low, high in itertools.pairwise(_LIQUID_SHARES):  # a model may fail far beyond the root
        if excess(low) < 0 <= excess(high):
            share = brentq(excess, low, high, rtol=1e-6)
            return (1 - share) * flux(share) / film.vapor_density
    return math.nan
