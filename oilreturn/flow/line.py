"""The pressure drop and the oil retention of a line with one riser."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import OilReturnError
from ..models import FrictionModel, Stream
from ..models.stream import GRAVITY
from ..numerics.batch import Values
from ..numerics.elementary import maximum
from .annular import film_at
from .dry import dry_gradient
from .fittings import loss_coefficient
from .piping import Piping

OIL_RETENTION_FACTOR = 2.0
"""The factor by which the oil retention, and the pressure drop with oil, may be off either way.
Neither is validated; other correlations differ from ours by about this much."""


class NoFilmError(OilReturnError):
    """No annular film can carry the oil at this flow."""


def line_loss(
    stream: Stream, mass_flow: Values, friction: FrictionModel, piping: Piping
) -> tuple[Values, Values]:
    """The pressure drop in Pa and the oil retention in kg of a line.

    The horizontal runs are annular flow without gravity. The fittings and the equivalent length
    have the riser's inner diameter and hold no oil. Friction models made for thick films give a
    thin one less drag than a dry wall has, which no wet wall does. So no section has a smaller
    drop than a dry one of the same roughness.

    In arrays, both figures are infinite at a point where no film can carry the oil.
    """
    loss = held = 0.0
    for section, length, wetted in _sections(stream, piping):
        film = film_at(section, section.mass_flux(mass_flow), friction)
        if isinstance(film.holdup, float) and not math.isfinite(film.holdup):
            raise NoFilmError(
                f"The friction model {friction.name!r} finds no film for {mass_flow:g} kg/s in "
                f"D = {section.D:g} m. Check these values or choose another model."
            )
        dry = dry_gradient(section, mass_flow, piping.roughness)
        loss += length * maximum(film.pressure_gradient, dry)
        held += wetted * film.oil_retention
    if piping.fittings:
        # A fitting turns vapour and liquid as one fluid. This is its dynamic pressure over the dry.
        share = stream.liquid_share
        mixed = (1 - share + share * stream.vapor_density / stream.density) / (1 - stream.ocr) ** 2
        loss += maximum(mixed, 1.0) * _fittings_loss(stream, mass_flow, piping)
    if isinstance(loss, float):
        return float(loss), float(held)
    return np.where(np.isnan(loss), np.inf, loss), np.where(np.isnan(loss), np.inf, held)


def dry_loss(stream: Stream, mass_flow: Values, piping: Piping) -> Values:
    """The oil-free pressure drop in Pa of the line of `line_loss`, with the vapour's weight."""
    loss = _fittings_loss(stream, mass_flow, piping) + sum(
        length * dry_gradient(section, mass_flow, piping.roughness)
        for section, length, _ in _sections(stream, piping)
    )
    return loss if np.ndim(loss) else float(loss)


def downhill(stream: Stream) -> Stream:
    """The same in a vertical pipe in which the flow goes down."""
    return replace(stream, gravity=-GRAVITY)


def _sections(stream: Stream, piping: Piping) -> Iterator[tuple[Stream, float, float]]:
    """Each kind of pipe, with the length that loses pressure and the length that holds oil."""
    height, horizontal, equivalent = piping.rise, piping.horizontal, piping.equivalent_length
    if height:
        yield stream if height > 0 else downhill(stream), abs(height), abs(height)
    if horizontal and piping.horizontal_bore:
        yield stream.level(piping.horizontal_bore), horizontal, horizontal
        horizontal = 0.0
    if horizontal or equivalent:
        yield stream.level(), horizontal + equivalent, horizontal


def _fittings_loss(stream: Stream, mass_flow: Values, piping: Piping) -> Values:
    flux, fittings = mass_flow / stream.area, dict(piping.fittings)
    coefficient = loss_coefficient(fittings, stream.D, flux * stream.D / stream.vapor_viscosity)
    return coefficient * flux * flux / (2 * stream.vapor_density)
