"""A plant's performance at thousands of conditions, from TESPy solves at a few of them.

The conditions that lie furthest from those already solved are solved next, each at several
speeds. Their results test the interpolation before they join it, and the search stops when a
whole round was predicted within `TOLERANCE`. Nothing is interpolated next to a point that has no
solution: the map leaves it NaN, for the caller to solve.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.interpolate import CubicSpline, RBFInterpolator
from scipy.spatial import KDTree

from ...numerics.batch import Array
from .plant_states import POWER, PlantStates

TOLERANCE = 0.003
_FEWEST = 7  # solved conditions from which others are predicted
_ROUND, _NEIGHBORS = 4, 4
_HALVINGS = 15  # which leave less of the speed range than the tolerance of a margin
_NARROW = 0.05  # conditions whose spread across is this share of that along lie on one curve
Measure: TypeAlias = Callable[[Array], Array]
"""One number of each state, which rises with the speed."""


class PerformanceMap:
    """The states at rising `speeds` and between them, for each (source, sink) row."""

    def __init__(self, plant: PlantStates, conditions: Array, speeds: Array) -> None:
        self._plant, self._speeds = plant, speeds
        self._points, rows = np.unique(conditions, axis=0, return_inverse=True)
        self._rows = rows.ravel()  # NumPy 2.0.0 gives a column
        # Both temperatures share one scale: a kelvin of either matters about as much.
        scale = np.ptp(self._points, axis=0).max() or 1
        self._scaled = (self._points - self._points.mean(axis=0)) / scale
        self._logs = plant.blank(len(self._points), len(speeds))
        self._tried = np.zeros(len(self._points), dtype=bool)
        self._distance = 1e3 + np.linalg.norm(self._scaled, axis=1)
        if self._explore():
            self._trace_edges()
            known, _ = self._neighborhood()
            predicted = self._predict(self._tried, np.ones_like(self._tried))
            self._logs[~self._tried] = np.where(known, predicted, np.nan)[~self._tried]
        self.states = np.exp(self._logs[self._rows])
        """By row and speed."""

    def where(self, measure: Measure, wanted: Array | float, rows: Array | None = None) -> Array:
        """Each row's state where `measure` reaches a value, or at the nearer end of the speeds.

        It is NaN beyond the speeds that have a solution, and where the curve bends so much that
        its furthest point moves it by more than the tolerance. Chosen `rows` are answered roughly,
        however much it bends.
        """
        by_speed = self.states if rows is None else self.states[rows]
        found, solved = self._plant.blank(len(by_speed)), np.isfinite(by_speed[..., POWER])
        patterns, groups = np.unique(solved, axis=0, return_inverse=True)
        for group, pattern in enumerate(patterns):
            knots, own = np.flatnonzero(pattern), groups.ravel() == group
            if len(knots) < 3 or np.ptp(knots) >= len(knots):
                continue
            states, target = by_speed[own][:, knots], np.broadcast_to(wanted, own.shape)[own]
            state, errors = _along_speed(self._speeds[knots], states, measure, target)
            if rows is None:
                state[(errors[:, self._plant.exact] > TOLERANCE).any(axis=1)] = np.nan
            if not pattern[0]:
                state[target < measure(states[:, 0])] = np.nan
            if not pattern[-1]:
                state[target > measure(states[:, -1])] = np.nan
            found[own] = state
        return found

    def _explore(self) -> bool:
        """Solve until the rest can be predicted. False if solving row by row is cheaper."""
        spreads = np.linalg.svd(self._scaled, compute_uv=False)
        on_one_curve = spreads[-1] < _NARROW * spreads[0]  # as with a heating curve
        count = _FEWEST if on_one_curve else 2 * _FEWEST
        while True:
            before = self._tried.copy()
            picked = self._solve_furthest(~self._tried, count)
            if self._tried.all() or np.isnan(self._logs).all():
                return False
            if np.isfinite(self._logs[before, :, POWER]).any(axis=1).sum() >= _FEWEST:
                errors = np.abs(self._predict(before, picked) - self._logs[picked])
                errors = errors[..., self._plant.exact]
                if np.isfinite(errors).any() and np.nanmax(errors) < TOLERANCE:
                    return True
            if self._tried.sum() * len(self._speeds) > len(self._rows) + 200:
                return False
            count = max(_ROUND, int(self._tried.sum()) // 8)

    def _trace_edges(self) -> None:
        """Solve more conditions beside those without a solution, while that settles enough rows."""
        settled = np.inf
        _, doubtful = self._neighborhood()
        while min(settled, doubtful[self._rows].sum()) > _ROUND * len(self._speeds):
            before = doubtful[self._rows].sum()
            self._solve_furthest(doubtful, max(_ROUND, int(self._tried.sum()) // 4))
            _, doubtful = self._neighborhood()
            settled = before - doubtful[self._rows].sum()

    def _neighborhood(self) -> tuple[Array, Array]:
        """The numbers that all solved neighbours have, and the conditions where only some do."""
        nearest = KDTree(self._scaled[self._tried]).query(self._scaled, k=_NEIGHBORS)[1]
        finite = np.isfinite(self._logs[self._tried])[nearest]
        known = finite.all(axis=1)
        return known, (finite.any(axis=1) & ~known)[..., POWER].any(axis=1) & ~self._tried

    def _solve_furthest(self, among: Array, count: int) -> Array:
        before = self._tried.copy()
        for _ in range(min(count, int(among.sum()))):
            index = int(np.argmax(np.where(among & ~self._tried, self._distance, -1)))
            away = np.linalg.norm(self._scaled - self._scaled[index], axis=1)
            self._distance, self._tried[index] = np.minimum(self._distance, away), True
            states, _ = self._plant.at_speeds(tuple(self._points[index].tolist()), self._speeds)
            self._logs[index] = np.log(states)
        return self._tried & ~before

    def _predict(self, known: Array, wanted: Array) -> Array:
        """Each number from those of the `known` conditions that have it."""
        values = self._logs[known].reshape(known.sum(), -1)
        predicted = np.full((wanted.sum(), values.shape[1]), np.nan)
        patterns, groups = np.unique(np.isfinite(values), axis=1, return_inverse=True)
        for group, having in enumerate(patterns.T):
            if having.sum() >= _FEWEST:
                columns = groups.ravel() == group
                model = RBFInterpolator(
                    self._scaled[known][having],
                    values[having][:, columns],
                    None if having.sum() <= 300 else 60,  # of very many, the near ones do
                    kernel="multiquadric",
                    epsilon=1.0,
                    smoothing=1e-10,
                )
                predicted[:, columns] = model(self._scaled[wanted])
        return predicted.reshape(-1, *self._logs.shape[1:])


def _along_speed(speeds: Array, at: Array, measure: Measure, wanted: Array) -> tuple[Array, Array]:
    """Bisect each row's spline, which runs through the states `at` the speeds, in logarithms.

    Returns the states, and how far each number moves if the furthest speed is left out.
    """
    knots, logs = np.log(speeds), np.log(at)

    def curve(part: slice) -> Measure:
        cardinal = CubicSpline(knots[part], np.eye(len(knots[part])))
        return lambda x: np.exp((cardinal(x)[:, None] @ logs[:, part])[:, 0])

    whole = curve(slice(None))
    low, high = np.full(len(logs), knots[0]), np.full(len(logs), knots[-1])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = measure(whole(middle)) < wanted
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    at_low, at_high = measure(whole(low)), measure(whole(high))
    with np.errstate(invalid="ignore", divide="ignore"):  # a measure may be level or infinite
        share = np.nan_to_num((wanted - at_low) / (at_high - at_low), nan=1.0)
    middle = np.where(at_low >= wanted, low, low + share.clip(0, 1) * (high - low))
    state, slow = whole(middle), middle < knots.mean()
    coarser = np.where(slow[:, None], curve(slice(-1))(middle), curve(slice(1, None))(middle))
    return state, np.abs(coarser / state - 1)
