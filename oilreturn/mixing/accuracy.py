"""How well a pair's solubility and viscosity are known at a state, as mean relative errors."""

import numpy as np

from ..errors import OilReturnError, collect_warnings
from ..models import Model
from ..models.film import Film
from ..numerics.batch import Values
from .choice import DEFAULTS
from .mixture import Mixture
from .pair import Pair

BORROWED = 0.45
"""Of a bubble pressure whose parameters are estimates, unless the eos knows better."""
UNTESTED_FAMILY = 0.5
"""Of a viscosity law outside its families: the default's error for CO2 in mineral oil."""
ESTIMATED = 0.2
"""Assumed for an estimated oil or refrigerant, and added in quadrature."""
COLD, VERY_COLD = 283.15, 248.15
"""Below the first temperature in K, a viscosity law's error grows in a straight line, through its
`cold_error` at the second."""
COLD_SPAN = 40.0
"""For a law that documents no `cold_error`, the error is assumed to double over this span in K."""


def error_of(model: Model) -> float:
    """The documented error, which a band cannot do without."""
    if model.error is None:
        raise OilReturnError(
            f"The {model.label} documents no error, so there is no uncertainty band: "
            "choose another, or give the model an error=."
        )
    return model.error


def solubility_error(mix: Mixture, film: Film) -> Values:
    """Of the bubble pressure."""
    pair = mix.now()
    own = pair.equilibrium.error
    if own is None and pair.equilibrium.estimates:
        own = max(BORROWED, pair.eos.error or 0.0)
    unfitted = _unfitted(pair, "eos") if own is None else own
    if not pair.unfitted["eos"].covers(pair.oil.family):
        unfitted = max(unfitted, BORROWED)
    if pair.oil.estimates and unfitted < BORROWED:  # a borrowed figure is that of such oils
        unfitted = np.hypot(unfitted, ESTIMATED)
    return _at_state(pair, "eos", film, unfitted)


def viscosity_error(mix: Mixture, film: Film) -> Values:
    """Of the film's viscosity at its composition."""
    pair = mix.now()
    law, unfitted = pair.unfitted["viscosity"], _unfitted(pair, "viscosity")
    if not law.covers(pair.oil.family):
        unfitted = max(unfitted, UNTESTED_FAMILY)
    if pair.oil.estimates or pair.refrigerant.estimates:
        unfitted = np.hypot(unfitted, ESTIMATED)
    growth = 1 / COLD_SPAN  # of the error, with each kelvin
    if law.cold_error and law.error:
        growth = max(law.cold_error(pair.refrigerant) / law.error - 1, 0.0) / (COLD - VERY_COLD)
    unfitted *= 1 + np.maximum(COLD - film.T, 0) * growth
    if law.turning:  # it goes astray well before its trend turns
        with collect_warnings():
            models = {"eos": pair.unfitted["eos"], "viscosity": DEFAULTS["viscosity"]}
            sound = Mixture(pair.refrigerant, pair.oil, **models).film(film.p, film.T)
        astray = np.where(film.T < COLD, sound.viscosity / film.viscosity - 1, 0.0)
        unfitted = np.maximum(unfitted, astray)
    return _at_state(pair, "viscosity", film, unfitted)


def _at_state(pair: Pair, kind: str, film: Film, unfitted: Values) -> Values:
    """A fit's own error holds among its data. Beyond a range, an error doubles."""
    fit, batch = pair.fits.get(kind), film.batch("raise", p=film.p)
    own = fit.error if fit else None
    error = np.maximum(unfitted, 2 * (own or 0.0))
    error = np.where(batch.result(pair.unfitted[kind].inside(batch)), error, 2 * error)
    if fit is None or own is None:
        return error
    inside = batch.result(getattr(pair, kind).inside(batch))
    return np.where(np.logical_and(inside, fit.is_near(film.T, film.w)), own, error)


def _unfitted(pair: Pair, kind: str) -> float:
    """A model that exists only as a fit is a guess beyond its data."""
    error = pair.unfitted[kind].error
    return max(error_of(getattr(pair, kind)), BORROWED) if error is None else error
