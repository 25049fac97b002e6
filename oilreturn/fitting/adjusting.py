"""Least squares on a model's few parameters."""

import functools
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from ..errors import OilReturnError
from ..mixing.mixture import Mixture
from ..models import Fitter
from ..numerics.batch import Array
from .comparison import predicted
from .measurements import Measurements

_Trial = Callable[[dict[str, float]], Mixture]
_Ratios = Callable[[dict[str, float]], Array]
_STEP, _NEAR = 1e-4, 3e-3


def adjust(quantity: str, **start: float) -> Fitter:
    """Make a model's `fit`: least squares on the logarithm of a measured quantity.

    Parameters
    ----------
    quantity : {"p", "viscosity"}
    **start : float
        The parameters with their starting values. Scale them so that 0.01 is a small change. One
        whose name ends in ``_slope`` is held unless the data span 15 K, and one in ``_bend`` unless
        there are eight points that span 0.05 in w.

    Returns
    -------
    Fitter

    Examples
    --------
    >>> adjust("p", k_offset=0.0, k_slope=0.0).parameters
    ('k_offset', 'k_slope')
    """

    def fitter(points: Measurements, mixture: _Trial) -> dict[str, float]:
        known = points.subset(points.has(quantity))
        names = [name for name in start if _is_fixed_by(known, name)]
        if len(known) <= len(names):
            raise OilReturnError(
                f"{len(known)} values of {quantity} are too few to fit {' and '.join(names)}: "
                f"give at least {len(names) + 1}."
            )
        if quantity == "viscosity":
            ratios, first = _viscosity_ratios(known, mixture(start)), start
        else:  # these are costly, so a fold of the cross-validation starts from the whole fit
            ratios = _ratios(known, quantity, mixture)
            whole = points.oil.fit_for(points.refrigerant, "eos")
            first = start | dict(whole.parameters if whole else {})

        def parameters(values: Array) -> dict[str, float]:
            return start | dict(zip(names, map(float, values), strict=True))

        def residuals(values: Array) -> Array:
            with np.errstate(all="ignore"):
                misses = np.log(ratios(parameters(values)))
            return np.where(np.isfinite(misses), misses, 2.0)  # no solution counts as far off

        return parameters(_minimise(residuals, [first[name] for name in names]))

    return Fitter(tuple(start), fitter)


def _minimise(function: Callable[[Array], Array], guess: list[float]) -> Array:
    """Least squares that spares evaluations: none is repeated, and near its last place the
    Jacobian is kept."""
    residuals = functools.cache(lambda *values: function(np.array(values)))
    place, slopes = np.full(len(guess), np.inf), np.empty(0)

    def jacobian(values: Array) -> Array:
        nonlocal place, slopes
        if np.abs(values - place).max() > _NEAR:
            steps = values + _STEP * np.eye(len(values))
            changes = [residuals(*step) - residuals(*values) for step in steps]
            place, slopes = values.copy(), np.column_stack(changes) / _STEP
        return slopes.copy()

    return least_squares(lambda values: residuals(*values), guess, jacobian, xtol=1e-6, ftol=1e-4).x


def _is_fixed_by(points: Measurements, name: str) -> bool:
    if name.endswith("_slope"):
        return len(points) > 0 and np.ptp(points.T) >= 15
    return not name.endswith("_bend") or (len(points) >= 8 and np.ptp(points.w) >= 0.05)


def _ratios(points: Measurements, quantity: str, mixture: _Trial) -> _Ratios:
    measured = getattr(points, quantity)
    return lambda parameters: predicted(mixture(parameters), points, quantity) / measured


def _viscosity_ratios(points: Measurements, mix: Mixture) -> _Ratios:
    """A viscosity law does not move the equilibrium, so the liquids are found only once."""
    try:
        liquid = mix.liquid(points.T, points.w)
    except OilReturnError:
        points = points.subset(np.isfinite(predicted(mix, points, "density")))
        if not len(points):
            raise
        liquid = mix.liquid(points.T, points.w)
    measured, law = points.dynamic_viscosity(liquid.density), mix.viscosity.function
    return lambda parameters: law(replace(liquid, parameters=parameters)) / measured
