"""Sets a mixture's models beside measured points."""

import functools
from typing import Any

import numpy as np

from ..mixing.listing import mixture_with
from ..mixing.mixture import Mixture
from ..models import Comparison
from ..numerics.batch import Array, Values
from .measurements import Measurements

MODEL_OF = {"p": "eos", "density": "eos", "viscosity": "viscosity"}
"""The kind of model that answers for each measured quantity."""
PLURALS = {"p": "pressures", "density": "densities", "viscosity": "viscosities"}
"""How messages name their values."""


def predict(mix: Mixture, points: Measurements, quantity: str) -> Values:
    """The mixture's "p", "density" or "viscosity" at the points, masked where it has none."""
    if quantity == "p":
        return mix.bubble_pressure(points.T, points.w, blend="liquid", errors="mask")
    return getattr(mix.bubble_point(points.T, points.w, blend="liquid", errors="mask"), quantity)


def predicted(mix: Mixture, points: Measurements, quantity: str) -> Array:
    """Like `predict`, with NaN where the mixture has no value."""
    return np.ma.filled(predict(mix, points, quantity), np.nan)


def statistics(values: Array, reference: Array) -> dict[str, Any]:
    """The count, and the mean absolute, mean and largest relative deviation in per cent."""
    every = 100 * (values / reference - 1)
    found = every[~np.isnan(every)]
    deviations = found if len(found) else np.array([np.nan])
    return {
        "points": len(found),
        "failed": len(every) - len(found),
        "aad_percent": float(np.abs(deviations).mean()),
        "bias_percent": float(deviations.mean()),
        "max_percent": float(np.abs(deviations).max()),
    }


def reference(mix: Mixture, points: Measurements, quantity: str) -> Array:
    """The measured values. Kinematic viscosities without a density use the mixture's."""
    if quantity != "viscosity":
        return getattr(points, quantity)
    if np.isfinite(points.viscosity).all():
        return points.viscosity
    return points.dynamic_viscosity(predicted(mix, points, "density"))


def compare_with(points: Measurements, *, measured: bool = True) -> list[Comparison]:
    """Make points into comparisons for ``oilreturn validate``.

    Parameters
    ----------
    points : Measurements
        The reference values.
    measured : bool, default True
        False if they come from another calculation. They are then labelled model-to-model.

    Returns
    -------
    list of Comparison
        One for each quantity that the points give.
    """
    comparisons = []
    for quantity, kind in MODEL_OF.items():
        known = points.subset(points.has(quantity))
        if len(known):
            comparisons.append(
                Comparison(
                    f"{points.source}, {points.refrigerant} + {points.oil.name}: {quantity}",
                    quantity,
                    (kind,),
                    reference(mixture_for(known), known, quantity),
                    functools.partial(_predict_with, known, quantity),
                    measured=(points.refrigerant, points.oil) if measured else None,
                    citation=points.source,
                )
            )
    return comparisons


def mixture_for(points: Measurements, **models: Any) -> Mixture:
    """The Mixture of the points' refrigerant and oil."""
    return mixture_with(points.refrigerant, points.oil, **models)


def _predict_with(points: Measurements, quantity: str, **models: str) -> Values:
    return predict(mixture_for(points, **models), points, quantity)
