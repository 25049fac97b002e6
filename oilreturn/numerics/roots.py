"""One root finder for a single point and for a million."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from .batch import Values

_MAX_ITERATIONS = 300


def rising_root(
    residual: Callable[[Values], Values],
    start: Values,
    *,
    slope: float,
    max_rise: float = 4.0,
    tolerance: float = 1e-11,
) -> Values:
    """Where `residual` crosses zero from below, for every element of `start`; NaN if nowhere.

    Secant steps, the first along `slope`, are kept inside the bracket found so far. No step
    goes up by more than `max_rise`, so from a start below several roots a small value finds
    the first. An element stops moving once it has converged, so its neighbours do not affect it.

    SciPy's vectorised finders cost a millisecond a call, which a TESPy residual cannot afford.

    Parameters
    ----------
    residual : callable
        Takes and gives values in the shape of `start`.
    start : float or array
        The first guess.
    slope : float
        An estimate of the residual's slope there.
    max_rise : float, default 4
        The largest step upwards.
    tolerance : float, default 1e-11
        How close counts as converged.

    >>> round(rising_root(lambda x: x**3 - 8, 1.0, slope=3), 9)
    2.0
    """
    if isinstance(start, float):
        return _scalar_root(residual, start, slope, max_rise, tolerance)
    x, r, gradient = start, residual(start), np.full_like(start, slope)
    low, high = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    for _ in range(_MAX_ITERATIONS):
        moving = np.abs(r) > tolerance
        if not moving.any():
            break
        below = r < 0
        low, high = np.where(below, x, low), np.where(below, high, x)
        new = x - np.clip(r / gradient, -max_rise, 4.0) * moving
        outside = (new < low) | (new > high)
        if outside.any():
            new[outside] = (low[outside] + high[outside]) / 2
        r_new = residual(new)
        with np.errstate(invalid="ignore", divide="ignore"):
            gradient = np.fmax((r_new - r) / (new - x), 1e-9)
        x, r = new, r_new
    return np.where(np.abs(r) <= tolerance, x, np.nan)


def root_between(residual: Callable[[Values], Values], low: Values, high: Values) -> Values:
    """Where `residual` crosses zero from below between two positive ends; or else the nearer end.

    >>> round(root_between(lambda x: x**3 - 8, 1.0, 5.0), 9), root_between(math.log, 2.0, 3.0)
    (2.0, 2.0)
    """
    below, above = residual(low), residual(high)
    if np.ndim(below) == 0:
        if not below < 0 < above:
            return low if below >= 0 else high
        return brentq(residual, low, high, xtol=1e-12 * low)
    inside = (below < 0) & (above > 0)
    end = np.where(below >= 0, low, high)
    a, b = np.where(inside, low, end), np.where(inside, high, end)
    r_a, r_b = np.where(inside, below, -1.0), np.where(inside, above, 0.0)
    for _ in range(_MAX_ITERATIONS):  # the Illinois method: the root stays between a and b
        moving = (np.abs(r_b) > 1e-10) & (np.abs(b - a) > 1e-12 * b)
        if not moving.any():
            break
        new = b - moving * r_b * (b - a) / np.where(moving, r_b - r_a, 1.0)
        r_new = np.where(moving, residual(new), r_b)
        crossed = r_new * r_b < 0
        a, r_a = np.where(crossed, b, a), np.where(crossed, r_b, r_a / 2)
        b, r_b = new, r_new
    return b


def _scalar_root(
    residual: Callable[[float], float], x: float, gradient: float, max_rise: float, tolerance: float
) -> float:
    """The same on plain floats, ten times faster than on arrays of one. Here a residual may be
    costly, so each step also uses the curvature of the last three points."""
    r, low, high = residual(x), -math.inf, math.inf
    before = None  # the point before the last, and the gradient from it to the last
    for _ in range(_MAX_ITERATIONS):
        if abs(r) <= tolerance:
            return float(x)
        low, high = (x, high) if r < 0 else (low, x)
        new = x - min(max(r / gradient, -max_rise), 4.0)
        if not low <= new <= high:
            new = (low + high) / 2
        if new == x or not math.isfinite(new):
            break
        r_new = residual(new)
        gradient = secant = max((r_new - r) / (new - x), 1e-9)
        if before and r_new != before[0]:  # inverse quadratic interpolation
            bend = r * (1 - secant / before[1]) / (r_new - before[0])
            if abs(bend) < 0.3:
                gradient = secant / (1 - bend)
        x, r, before = new, r_new, (r, secant)
    return math.nan
