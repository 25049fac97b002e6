"""The vapour alone in the pipe, which no flow with oil undercuts."""

import math

from ..models import Stream
from ..numerics.batch import Values
from ..numerics.elementary import log, maximum


def darcy(reynolds: Values, relative_roughness: Values = 0.0) -> Values:
    """Colebrook's friction factor, or the laminar one where that is larger. Takes arrays.

    >>> round(float(darcy(1e5)), 5)  # Moody's chart: 0.018
    0.01799
    """
    rough, viscous = relative_roughness / 3.7, 2.51 / maximum(reynolds, 1e3)
    scale = 2 / math.log(10)
    x = -scale * log(rough + 7 * viscous)  # 1 / sqrt(f)
    for _ in range(2):  # Newton's steps, to 1e-8
        inner = rough + viscous * x
        x = x - (x + scale * log(inner)) / (1 + scale * viscous / inner)
    return maximum(1 / (x * x), 64 / reynolds)


def dry_gradient(stream: Stream, mass_flow: Values, roughness: float = 0.0) -> Values:
    """The fall of pressure in Pa/m, by friction and weight, if there were no oil."""
    flux = mass_flow / stream.area
    factor = darcy(flux * stream.D / stream.vapor_viscosity, roughness / stream.D)
    friction = factor * flux * flux / (2 * stream.vapor_density * stream.D)
    return friction + stream.vapor_density * stream.gravity
