"""A laminar liquid film on the wall of a round pipe, dragged along by a vapour core.

With the pipe radius R, the core radius a and the holdup s = 1 - (a/R)^2, a force balance gives
the shear stress in the film,

    tau(r) = tau_i r / a - (rho_l - rho_v) g (r^2 - a^2) / (2 r),

and with no slip at the wall the film carries the volume flow

    Q = pi R^4 / (4 mu_l) [tau_i s^2 / a - (rho_l - rho_v) g I(s)].

A friction model closes the system: tau_i = f rho_v (v_v - v_l)^2 / 2, with mean velocities.
Everything here takes floats or arrays that have been checked already.
"""

import numpy as np

from ..models import FrictionModel, Interface, Stream
from ..numerics.batch import Batch, Values
from ..numerics.elementary import log1p, minimum, sqrt
from ..numerics.roots import rising_root, root_between


def stream_of(batch: Batch, part: slice = slice(None)) -> Stream:
    """The Stream of a batch. A single point gets floats, which are much faster.

    Parameters
    ----------
    batch : Batch
        From `pipe_batch`.
    part : slice, optional
        Which of its points to take; by default all.
    """
    fields = {name: batch[name][part] for name in Stream.FIELDS}
    if len(batch) == 1:
        return Stream(**{name: value.item() for name, value in fields.items()})
    return Stream(**fields)


def drainage(holdup: Values) -> Values:
    """I(s) / s^3, where I(s) = s^2/2 - s (1 - s) - (1 - s)^2 ln(1 - s); 1/3 for a thin film.

    Parameters
    ----------
    holdup : float or array
        The film's share s of the pipe's cross-section.
    """
    s, core = holdup, 1 - holdup
    closed = (s * (s / 2 - core) - core * core * log1p(-s)) / (s * s * s)
    thin = s < 0.02  # the closed form cancels here
    if not (thin if isinstance(s, float) else thin.any()):
        return closed
    series = 1 / 3 + s * (1 / 12 + s * (1 / 30 + s * (1 / 60 + s * (1 / 105 + s / 168))))
    return series if isinstance(s, float) else np.where(thin, series, closed)


def film_at(stream: Stream, mass_flux: Values, friction: FrictionModel) -> Interface:
    """The thinnest film that carries the liquid at this total mass flux."""
    if stream.gravity < 0:
        return _falling_film(stream, mass_flux, friction)

    def state(log_slip: Values) -> Interface:
        return _with_holdup(stream, mass_flux, stream.holdup(log_slip))

    # Below the stalling holdup there is at most one root. Above it there can be three, and
    # short steps find the first.
    start = stream.stalling_holdup(mass_flux) if stream.gravity else 0.05 + 0 * mass_flux
    root = rising_root(
        lambda log_slip: state(log_slip).excess_drag(friction),
        stream.log_slip(minimum(start, 0.5)),
        slope=3.0,
        max_rise=0.1 if stream.gravity else 4.0,
    )
    return state(root)


def _with_holdup(stream: Stream, mass_flux: Values, s: Values) -> Interface:
    """The film of the holdup `s`, with the shear that it needs to carry its liquid."""
    drive = mass_flux / stream.conductance
    shear = stream.D / 2 * sqrt(1 - s) * (drive / (s * s) + stream.weight * s * drainage(s))
    return Interface(stream, mass_flux, s, shear)


def _falling_film(stream: Stream, mass_flux: Values, friction: FrictionModel) -> Interface:
    """Downhill. The film is no thicker than Nusselt's, which falls by its weight alone."""

    def state(s: Values) -> Interface:
        return _with_holdup(stream, mass_flux, s)

    def excess_weight(s: Values) -> Values:
        return s - np.cbrt(mass_flux / (-stream.weight * stream.conductance * drainage(s)))

    thickest = (1 - 1e-7) * root_between(excess_weight, 1e-6, 0.99)
    thinnest = minimum(stream.holdup(-15.0) / thickest, 1.0) * thickest  # as fast as the vapour
    return state(root_between(lambda s: state(s).excess_drag(friction), thinnest, thickest))
