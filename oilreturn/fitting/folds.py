"""Splits measurements into the groups that a cross-validation leaves out in turn."""

import numpy as np

from ..numerics.batch import Array
from .measurements import Measurements

_MOST_FOLDS = 5
SAME_TEMPERATURE = 2.5
"""Temperatures with no wider gap between them, in K, are one isotherm."""
_SAME_COMPOSITION = 0.01
"""Mass fractions with no wider gap between them are one series."""


def ways_to_fold(points: Measurements) -> dict[str, Array]:
    """The number of each point's group, by the words for what is left out."""
    ways = _by_temperature(points)
    if np.ptp(points.w) >= _SAME_COMPOSITION:
        ways["ranges of composition"] = _by_composition(points)
    return ways


def _by_temperature(points: Measurements) -> dict[str, Array]:
    """Whole isotherms make the harder test, since points on one share their errors."""
    T = np.sort(points.T)
    isotherms = np.searchsorted(T[1:][np.diff(T) > SAME_TEMPERATURE], points.T, side="right")
    if isotherms.max() >= 3:
        return {"whole isotherms": isotherms % _MOST_FOLDS}
    order = np.argsort(np.lexsort((points.w, isotherms)))
    return {"every fifth point": order % _MOST_FOLDS}


def _by_composition(points: Measurements) -> Array:
    """The oil-rich, the middle and the refrigerant-rich third, with no series cut in two.

    Each end must then be extrapolated to, as an oil film usually is.
    """
    w = np.sort(points.w)
    gaps = np.diff(w)
    series_starts = 1 + np.flatnonzero(gaps >= min(_SAME_COMPOSITION, gaps.max() / 2))
    thirds = (len(w) / 3, 2 * len(w) / 3)
    cuts = np.unique([series_starts[np.argmin(abs(series_starts - third))] for third in thirds])
    return np.searchsorted(w[cuts], points.w, side="right")
