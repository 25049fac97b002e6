"""The minimum speed for oil return at given dew points, of a plant driven by source and sink."""

import math
from dataclasses import dataclass

import numpy as np

from ...compressors.polygon import nearest, nearest_on_edge
from ...cycle.driver.plant import OperatingPoint, Plant
from ...cycle.driver.solving import NoOilReturnError, NoSolutionError
from ...flow.required_margin import RequiredMargin
from ...numerics.batch import Array
from ..solved import at_lowest_safe

_INSET = 0.1  # K inside the manufacturer's envelope at which its edge is sampled
_ATTEMPTS = 7


@dataclass(frozen=True, eq=False)
class Sample:
    """The minimum speed for oil return at one pair of temperatures."""

    T_evap: float
    T_cond: float
    source: float
    sink: float
    speed: float
    """Infinite if not even the maximum speed keeps the margin."""
    point: OperatingPoint
    """At that speed, or else at the maximum one."""

    @property
    def dew_points(self) -> Array:
        """Evaporating and condensing, in K."""
        return np.array([self.T_evap, self.T_cond])

    @property
    def conditions(self) -> Array:
        """Source and sink, in K."""
        return np.array([self.source, self.sink])


class SpeedSearch:
    """The minimum speeds found so far, each of which helps to aim the next."""

    def __init__(self, plant: Plant, rule: RequiredMargin) -> None:
        self.plant, self.rule = plant, rule
        self.samples: list[Sample] = []
        self._binding = ""

    def solve(self, source: float, sink: float) -> Sample:
        """The minimum speed between these temperatures."""
        plant = self.plant
        try:
            point = at_lowest_safe(plant, self.rule, (source, sink), expected=self._binding)
            speed = point.speed or math.inf
        except NoOilReturnError:
            point = plant.judged(plant.move_to(source, sink, speed=plant.max_speed), self.rule)
            speed = math.inf
        if point.T_evap is None or point.T_cond is None:
            raise NoSolutionError("The compressor's outlet is supercritical: it has no dew point.")
        sample = Sample(point.T_evap, point.T_cond, source, sink, speed, point)
        self.samples.append(sample)
        self._binding = point.binding
        return sample

    def aim(self, target: Array, within: float) -> Sample | NoSolutionError:
        """A solved sample `within` so many K of these dew points.

        If they lie beyond the points that have a solution, it samples up to that edge.
        """
        error, reach = NoSolutionError("No source and sink give these dew points."), 1.0
        for _ in range(_ATTEMPTS):
            near = self._nearest(target)
            if math.dist(near.dew_points, target) <= within:
                return near
            start = near.conditions
            source, sink = (start + reach * (self.conditions_at(target) - start)).tolist()
            try:
                self.solve(source, sink)
            except NoSolutionError as refusal:
                error, reach = refusal, reach / 2
                if reach < 0.2:
                    break
        near = self._nearest(target)
        return near if math.dist(near.dew_points, target) <= max(within, 2.5 * _INSET) else error

    def conditions_at(self, target: Array) -> Array:
        """The source and sink that are expected to give these dew points."""
        conditions = np.array([(sample.source, sample.sink) for sample in self.samples])
        # Where the samples do not tell, a dew point follows its own temperature one for one.
        return along_slopes(self._places(), conditions, target, np.eye(2))

    def _nearest(self, target: Array) -> Sample:
        return self.samples[int(np.linalg.norm(self._places() - target, axis=1).argmin())]

    def _places(self) -> Array:
        return np.array([(sample.T_evap, sample.T_cond) for sample in self.samples])


def along_slopes(places: Array, values: Array, target: Array, usual: Array | None = None) -> Array:
    """The row of `values` at the nearest of the `places`, continued to the `target`.

    The slopes are fitted to the neighbours. In a direction without any, they are the `usual` ones,
    or else zero.
    """
    nearest = np.linalg.norm(places - target, axis=1).argmin()
    apart, rises = places - places[nearest], values - values[nearest]
    weighted = apart.T / (1 + (apart**2).sum(axis=1)) ** 2
    faint = 1e-7
    prior = 0.0 if usual is None else faint * usual
    slopes = np.linalg.solve(weighted @ apart + faint * np.eye(2), weighted @ rises + prior)
    return values[nearest] + (target - places[nearest]) @ slopes


def into_envelope(polygon: Array, target: Array) -> tuple[Array, float]:
    """The nearest point well inside the polygon, and how far outside the target lies in K."""
    corners, place = [(x, y) for x, y in polygon], (target[0], target[1])
    foot = np.array(nearest_on_edge(corners, place))
    distance, inside = math.dist(foot, target), nearest(corners, place) == place
    if inside and distance > _INSET / 2:
        return target, 0.0
    inward = polygon.mean(axis=0) - foot
    return foot + _INSET * inward / np.linalg.norm(inward), 0.0 if inside else distance
