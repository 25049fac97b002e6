"""Elementary functions of a float or an array.

A float stays a plain float, whose arithmetic is several times as fast as that of NumPy's scalars.
Where plain floats could raise an error, NumPy takes over, and gives its infinity or NaN.
"""

import math

import numpy as np

from .batch import Values


def sqrt(x: Values) -> Values:
    """The square root."""
    return math.sqrt(x) if isinstance(x, float) and x > 0 else np.sqrt(x)


def exp(x: Values) -> Values:
    """e to the power of x. Beside a large result, 1 is lost in a sum, and a divisor may be zero."""
    return math.exp(x) if isinstance(x, float) and abs(x) < 25 else np.exp(x)


def log(x: Values) -> Values:
    """The natural logarithm."""
    return math.log(x) if isinstance(x, float) and x > 0 else np.log(x)


def log1p(x: Values) -> Values:
    """The logarithm of 1 + x."""
    return math.log1p(x) if isinstance(x, float) and x > -1 else np.log1p(x)


def minimum(x: Values, limit: float) -> Values:
    """x, but no more than the limit."""
    return min(float(x), limit) if isinstance(x, float) else np.minimum(x, limit)


def maximum(x: Values, limit: Values) -> Values:
    """x, but no less than the limit."""
    return max(float(x), limit) if isinstance(x, float) else np.maximum(x, limit)


def where(condition: Values, x: Values, y: Values) -> Values:
    """x where the condition holds, and y elsewhere."""
    return np.where(condition, x, y) if np.ndim(condition) else x if condition else y
