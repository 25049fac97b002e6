"""A table's nodes, and speeds for them whose interpolation stays above all that are needed."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from ...cycle.driver.plant import Plant
from ...numerics.batch import Array, Values
from ...statuses import Status
from .dew_points import Sample, along_slopes
from .sampling import Node

_SPARE = 1.25  # on a shortfall between nodes, whose largest need not lie where it was sampled


@dataclass(frozen=True)
class Grid:
    """The evaporating and the condensing dew points of a table, and what is found at each pair."""

    plant: Plant
    axes: list[Array]
    nodes: list[Node]
    resolution: float
    """Of the speeds, in 1/s."""

    @property
    def places(self) -> Array:
        """The dew points of each node."""
        return np.array(list(itertools.product(*self.axes)))

    @property
    def solved(self) -> list[Sample]:
        """The nodes that have a solution."""
        return [node for node in self.nodes if isinstance(node, Sample)]

    def column(self, figure: Callable[[Sample], float | None]) -> Array:
        """A figure of each node. NaN if it has no solution."""
        values = [figure(node) if isinstance(node, Sample) else None for node in self.nodes]
        return np.array(values, dtype=float)

    def covered(self, samples: Iterable[Sample]) -> list[Sample]:
        """Those between the outer nodes, give or take the aim's tolerance."""
        slack = np.array([np.diff(axis).min() / 20 for axis in self.axes])
        return within(samples, self.axes, slack)

    def interpolated(self, values: Array, samples: list[Sample]) -> Array:
        """At each sample, from a value for each node."""
        values = values.reshape(len(self.axes[0]), -1).astype(float)
        surface = RegularGridInterpolator(self.axes, values, bounds_error=False, fill_value=None)
        return np.asarray(surface(np.array([sample.dew_points for sample in samples])))

    def exact_speeds(self, needs: dict[Sample, float]) -> Array:
        """What each node needs itself. NaN if it has no solution, or no speed is enough."""
        speeds = self.column(needs.get)
        return np.where(np.isinf(speeds), np.nan, speeds)

    def safe_speeds(self, needs: dict[Sample, float]) -> Array:
        """A speed for each node, raised until no sample `needs` more than their interpolation."""
        samples, top = self.covered(needs), self.plant.max_speed or math.inf
        speeds = self._at_nodes(needs).reshape(len(self.axes[0]), -1)
        places = np.array([sample.dew_points for sample in samples])
        needed = np.array([needs[sample] for sample in samples])
        cells = tuple(np.searchsorted(axis[1:-1], places[:, i]) for i, axis in enumerate(self.axes))

        def by_cell(values: Array) -> Array:
            highest = np.zeros([len(axis) - 1 for axis in self.axes])
            np.maximum.at(highest, cells, values)
            return highest

        def shortfall(speeds: Array) -> Array:
            return by_cell(np.minimum(needed, top) - self.interpolated(speeds, samples))

        # The need has a step in a staged plant, and a corner where it passes the maximum speed:
        # there, a whole cell gets the highest speed that it needs.
        highest = np.maximum(by_cell(needed), _largest_around(speeds))
        abrupt = np.isinf(highest) | bool(self.plant.steps)
        speeds = np.minimum(speeds, top)
        lift = _to_nodes(np.where(abrupt, 0, shortfall(speeds)))
        speeds = np.minimum(speeds + _SPARE * lift, top)
        abrupt |= shortfall(speeds) > 1e-6
        speeds = np.maximum(speeds, _to_nodes(np.where(abrupt, highest, 0)))
        return self.round_up(np.minimum(speeds, top).ravel())

    def round_up(self, speeds: Array) -> Array:
        """To the resolution or the next step, and no further than the maximum speed."""
        if self.plant.steps:
            steps = np.sort(self.plant.steps)
            return steps[np.searchsorted(steps[:-1], speeds - 1e-6)]
        rounded = np.round(self.resolution * np.ceil(speeds / self.resolution - 1e-6), 9)
        return np.minimum(rounded, self.plant.max_speed or math.inf)

    def _at_nodes(self, needs: dict[Sample, float]) -> Array:
        """The plant never runs at a node outside its envelope, but it does in the cells beside."""
        places = np.array([sample.dew_points for sample in needs])
        known = np.minimum([[speed] for speed in needs.values()], self.plant.max_speed or math.inf)
        speeds = np.full(len(self.nodes), self.plant.max_speed, dtype=float)
        for index, (node, place) in enumerate(zip(self.nodes, self.places, strict=True)):
            if isinstance(node, Sample):
                speeds[index] = needs[node]
            elif node.status != Status.FAILED:
                continued = along_slopes(places, known, place).item()
                speeds[index] = max(continued, self.plant.min_speed or 0.0)
        return speeds


def within(samples: Iterable[Sample], spans: list[Array], slack: Values) -> list[Sample]:
    """Those that lie among these evaporating and condensing dew points, give or take `slack` K."""
    low, high = np.array([(span.min(), span.max()) for span in spans]).T
    low, high = low - slack, high + slack
    return [each for each in samples if all((low <= each.dew_points) & (each.dew_points <= high))]


def _largest_around(values: Array) -> Array:
    """The largest of every two by two."""
    return np.maximum.reduce([values[1:, 1:], values[1:, :-1], values[:-1, 1:], values[:-1, :-1]])


def _to_nodes(cells: Array) -> Array:
    """For each node, the largest value of the cells that it is a corner of."""
    return _largest_around(np.pad(cells, 1))
