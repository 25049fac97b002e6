"""Reference values, with the way to predict them with any model."""

import functools
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from ..batch import Array, Values
from ..errors import OilReturnError
from ..fluids.oil import Oil
from ..mixing.mixture import Mixture
from .measurements import Measurements

MODEL_OF = {"p": "eos", "density": "eos", "viscosity": "viscosity"}
"""The kind of model that answers for each measured quantity."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """One set of values for `oilreturn validate`, which tries every model of the given kinds."""

    kind: ClassVar[str] = "comparison"
    name: str
    quantity: str
    """One of p, x, density, viscosity, capacity and mass_flux; values are in SI units."""
    kinds: tuple[str, ...]
    reference: Array
    predict: Callable[..., Values]
    """Called with one keyword, such as ``friction="belt"``. It raises OilReturnError for a model
    that does not apply, and masks the points that a model cannot give."""
    _: KW_ONLY
    measured: tuple[str, Oil] | None = None
    """The refrigerant and the oil, if the values were measured. If not, they are a model's."""
    oil_fitted: bool = False
    """Whether the neat oil's value of this quantity was inferred from these very values. No
    model's figure is then a prediction."""
    citation: str = ""


def predict(mix: Mixture, points: Measurements, quantity: str) -> Values:
    """The mixture's "p", "density" or "viscosity" at the points, masked where it has none."""
    if quantity == "p":
        return mix.bubble_pressure(points.T, points.w, blend="liquid", errors="mask")
    return getattr(mix.bubble_point(points.T, points.w, blend="liquid", errors="mask"), quantity)


def reference(mix: Mixture, points: Measurements, quantity: str) -> Array:
    """The measured values. Kinematic viscosities without a density use the mixture's."""
    if quantity != "viscosity":
        return getattr(points, quantity)
    if np.isfinite(points.viscosity).all():
        return points.viscosity
    return points.dynamic_viscosity(np.ma.filled(predict(mix, points, "density"), np.nan))


def compare_with(points: Measurements, *, measured: bool = True) -> list[Comparison]:
    """A Comparison for each quantity that the points give."""
    comparisons = []
    for quantity, kind in MODEL_OF.items():
        if len(known := points.subset(points.has(quantity))):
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


def mixture_for(points: Measurements, **models: str) -> Mixture:
    """The pair's Mixture. If the default eos does not know the fluid, Raoult's law stands in:
    it gives a viscosity law the density that it may need."""
    try:
        return Mixture(points.refrigerant, points.oil, **models)
    except OilReturnError:
        if "eos" in models:
            raise
        return Mixture(points.refrigerant, points.oil, eos="raoult", **models)


def _predict_with(points: Measurements, quantity: str, **models: str) -> Values:
    return predict(mixture_for(points, **models), points, quantity)
