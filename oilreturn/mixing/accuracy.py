"""How well a pair's solubility and viscosity are known at a state, as mean relative errors."""

import numpy as np

from ..errors import OilReturnError, collect_warnings
from ..models import MixtureModel, Model
from ..models.film import Film
from ..numerics.batch import Values
from .choice import DEFAULTS
from .mixture import Mixture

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
    own = mix.equilibrium.error
    if own is None and mix.equilibrium.estimates:
        own = max(BORROWED, mix.eos.error or 0.0)
    unfitted = _unfitted(mix, mix.eos) if own is None else own
    if not mix.now().unfitted["eos"].covers(mix.oil.family):
        unfitted = max(unfitted, BORROWED)
    if mix.oil.estimates and unfitted < BORROWED:  # a borrowed figure is that of such oils
        unfitted = np.hypot(unfitted, ESTIMATED)
    return _at_state(mix, mix.eos, film, unfitted)


def viscosity_error(mix: Mixture, film: Film) -> Values:
    """Of the film's viscosity at its composition."""
    unfitted = _unfitted(mix, mix.viscosity)
    if not mix.now().unfitted["viscosity"].covers(mix.oil.family):
        unfitted = max(unfitted, UNTESTED_FAMILY)
    if mix.oil.estimates or mix.refrigerant.estimates:
        unfitted = np.hypot(unfitted, ESTIMATED)
    unfitted *= 1 + np.maximum(COLD - film.T, 0) * _growth_in_the_cold(mix)
    if mix.viscosity.turning:  # it goes astray well before its trend turns
        with collect_warnings():
            models = {"eos": mix.now().unfitted["eos"], "viscosity": DEFAULTS["viscosity"]}
            sound = Mixture(mix.refrigerant, mix.oil, **models).film(film.p, film.T)
        astray = np.where(film.T < COLD, sound.viscosity / film.viscosity - 1, 0.0)
        unfitted = np.maximum(unfitted, astray)
    return _at_state(mix, mix.viscosity, film, unfitted)


def _growth_in_the_cold(mix: Mixture) -> float:
    """The share by which the viscosity law's error grows with each kelvin."""
    law = mix.now().unfitted["viscosity"]
    if law.cold_error is None or not law.error:
        return 1 / COLD_SPAN
    return max(law.cold_error(mix.refrigerant) / law.error - 1, 0.0) / (COLD - VERY_COLD)


def _at_state(mix: Mixture, model: MixtureModel, film: Film, unfitted: Values) -> Values:
    """A fit's own error holds among its data. Beyond a range, an error doubles."""
    own = error_of(model) if _is_fitted(mix, model) else 0.0
    error = np.maximum(unfitted, 2 * own)
    error = np.where(_inside(mix.now().unfitted[model.kind], film), error, 2 * error)
    return np.where(_measured(mix, model, film), own, error)


def _unfitted(mix: Mixture, model: MixtureModel) -> float:
    """A model that exists only as a fit is a guess beyond its data."""
    error = mix.now().unfitted[model.kind].error
    return max(error_of(model), BORROWED) if error is None else error


def _is_fitted(mix: Mixture, model: MixtureModel) -> bool:
    """Whether the oil has parameters for the model, with their error."""
    fit = mix.now().fits.get(model.kind)
    return bool(fit and fit.error is not None)


def _measured(mix: Mixture, model: MixtureModel, film: Film) -> Values:
    fit = mix.now().fits.get(model.kind)
    is_near = fit is not None and fit.error is not None and fit.is_near(film.T, film.w)
    return np.logical_and(_inside(model, film), is_near)


def _inside(model: MixtureModel, film: Film) -> Values:
    batch = film.batch("raise", p=film.p)
    return batch.result(model.inside(batch))
