"""Whether a tube suits its refrigerant and its pressure."""

import numpy as np

from ..files import units
from ..fluids.refrigerant import Refrigerant
from .tube_sizes import K65, Tube, with_outer

_ATMOSPHERE = 101325.0  # Pa
_ALLOWABLE_STRESS = {100: 6000, 150: 5100, 200: 4900, 250: 4800, 300: 4700, 350: 4000, 400: 3000}
"""Of annealed copper in psi, by degF: ASME B31, as the Copper Tube Handbook gives it."""
_K65_GAUGE_PRESSURE = 120e5  # Pa
_K65_HOTTEST = 423.15  # K


def attacks_copper(refrigerant: Refrigerant) -> bool:
    """Whether it holds ammonia."""
    return any(part.name == "Ammonia" for part in refrigerant.parts)


def needs_strong_tubes(refrigerant: Refrigerant) -> bool:
    """Whether it is mostly CO2, whose standstill pressure is too high for ordinary copper."""
    shares = zip(refrigerant.parts, refrigerant.mass_fractions, strict=True)
    return any(part.name == "R744" and share > 0.5 for part, share in shares)


def rated_pressure(tube: Tube, T: float) -> float | None:
    """The absolute pressure in Pa that a tube is rated for at T in K. This certifies no tube.

    Brazed copper is rated by ASME B31: the gauge pressure is 2 S t / (D - 0.8 t), with the
    allowable stress S, the wall t and the outer diameter D. K65 has its manufacturer's 120 bar up
    to 150 degC, if its wall is at least that of the series.

    The result is None where no rating is known: for other materials, a thinner K65, a tube
    without a stated wall, and above the temperatures of those sources.
    """
    if tube.material == "K65":
        listed = with_outer(tube.outer, K65)
        is_covered = listed and tube.wall > listed.wall - 5e-6 and T <= _K65_HOTTEST
        return _ATMOSPHERE + _K65_GAUGE_PRESSURE if is_covered else None
    fahrenheit = units.Display("ip").value("temperature", T)
    if tube.material != "copper" or not tube.wall or fahrenheit > max(_ALLOWABLE_STRESS):
        return None
    psi = np.interp(fahrenheit, list(_ALLOWABLE_STRESS), list(_ALLOWABLE_STRESS.values()))
    stress = units.to_si(float(psi), "pressure", "psi")
    return float(_ATMOSPHERE + 2 * stress * tube.wall / (tube.outer - 0.8 * tube.wall))
