"""Film properties at very many states, by interpolation whose error is checked as it is used.

The plane of temperature and depth, ln(ln(p_dew / p)), is cut into fixed tiles. On a tile with
enough states, a Chebyshev polynomial through exact solutions is compared with further exact
solutions between its nodes. A tile that misses `TOLERANCE` is quartered; states on tiles that
are too thinly filled are left to the exact solver. Nothing is kept between calls.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import expit, logit

from ..errors import OilReturnError
from ..numerics.batch import Array, Batch, Values

FIELDS = ("w", "x", "density", "viscosity", "vapor_density", "vapor_viscosity")
SMALLEST_BATCH = 2000
TOLERANCE = 2e-4
"""On each property at the check points: a fifth of the 0.1 % promised between them."""

_SIZE = np.array([32.0, 2.0])  # of the largest tiles, in K and in depth
_DEGREE = 6
_NODES = np.array(list(product(chebyshev.chebpts2(_DEGREE + 1), repeat=2)))
_CHECKS = np.array(list(product(chebyshev.chebpts1(_DEGREE)[[0, 1, 3, 5]], repeat=2)))
_FEWEST_STATES = 2 * (len(_NODES) + len(_CHECKS))


def interpolate(
    batch: Batch, solve: Callable[[Batch], None], dew_pressure: Callable[[float], float]
) -> Values:
    """Add `FIELDS` to a batch with T, p and p_dew. Returns which points have got a value.

    `solve` adds the exact fields, and ``split``, to a batch of p and T.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        points = np.column_stack([batch["T"], np.log(np.log(batch["p_dew"] / batch["p"]))])
    values = np.zeros((len(batch), len(FIELDS)))
    done = np.zeros(len(batch), dtype=bool)

    def exact(corner: Array, size: Array, grid: Array) -> Array:
        T, depth = (corner + size * (grid + 1) / 2).T
        nodes = Batch(T=T, p=np.array([dew_pressure(t) for t in T]) / np.exp(np.exp(depth)))
        solve(nodes)
        nodes.require(~nodes["split"].astype(bool), "two liquids")
        return np.column_stack(
            [logit(nodes[name]) if name in ("w", "x") else np.log(nodes[name]) for name in FIELDS]
        )

    pending = list(_tiles(points, np.flatnonzero(np.isfinite(points[:, 1])), _SIZE))
    while pending:
        corner, size, members = pending.pop()
        try:
            coefficients = np.linalg.solve(_basis(_NODES), exact(corner, size, _NODES))
            miss = _basis(_CHECKS) @ coefficients - exact(corner, size, _CHECKS)
            sound = bool(np.abs(miss).max() < TOLERANCE)
        except OilReturnError:  # the tile reaches beyond where a film exists
            sound = False
        if sound:
            values[members] = _evaluate(coefficients, 2 * (points[members] - corner) / size - 1)
            done[members] = True
        else:
            pending += _tiles(points, members, size / 2)

    for name, column in zip(FIELDS, values.T, strict=True):
        batch[name] = expit(column) if name in ("w", "x") else np.exp(column)
    batch["split"] = False
    return done


def _tiles(points: Array, members: Values, size: Array) -> Iterator[tuple[Array, Array, Values]]:
    """The corner, size and members of each tile of this size that is worth fitting."""
    cells = np.floor(points[members] / size)
    labels = cells @ [2.0**20, 1.0]
    for label, count in zip(*np.unique(labels, return_counts=True), strict=True):
        if count >= _FEWEST_STATES:
            inside = labels == label
            yield cells[np.argmax(inside)] * size, size, members[inside]


def _basis(points: Array) -> Array:
    return chebyshev.chebvander2d(points[:, 0], points[:, 1], [_DEGREE, _DEGREE])


def _evaluate(coefficients: Array, points: Array) -> Array:
    parts = np.array_split(points, len(points) // 4096 + 1)  # keeps the basis matrix small
    return np.concatenate([np.einsum("pb,bf->pf", _basis(part), coefficients) for part in parts])
