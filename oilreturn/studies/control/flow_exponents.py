"""What speed gives a share of a sample's flow, at the sample's own dew points.

The compressor's volumetric efficiency changes with its speed, so the flow does not go quite with
the speed: speed / sample's speed = share ** exponent. The exponent is near 1. It is solved for at
a few nodes far apart; or at all nodes, if a plane through those few has too large an error.
"""

import math

import numpy as np

from ...cycle.driver.solving import NoSolutionError
from ...notes import Kind, Note
from ...numerics.batch import Array
from ..sump.inventory import OilCircuit
from ..sump.sump_limit import estimate_sump_limit, load_of, solve_at
from .dew_points import Sample, SpeedSearch
from .sampling import failures

TOLERANCE = 0.005
"""Of a speed."""
_FEW = 6  # nodes, twice as many as make a plane
_AT_NODE = 0.05  # K
_ATTEMPTS = 8


class FlowExponents:
    """The exponent over the dew points. Without any solved node it is 1."""

    def __init__(self, circuit: OilCircuit, search: SpeedSearch) -> None:
        self._circuit, self._search = circuit, search
        self.solved: dict[Sample, float] = {}
        self.speed_error = 0.0
        """The largest relative error of a speed at a sample that is not solved."""
        self._drift = np.zeros(2)
        """How many K source and sink had to move at the last node, for each unit of the logarithm
        of the speed."""

    def at(self, sample: Sample) -> float:
        """That of the nearest solved node, continued along the plane through all of them."""
        if not self.solved:
            return 1.0
        nearest = min(self.solved, key=lambda node: math.dist(node.dew_points, sample.dew_points))
        slopes, _ = self._plane()
        return float(self.solved[nearest] + (sample.dew_points - nearest.dew_points) @ slopes)

    def solve(self, flow_shares: dict[Sample, float]) -> list[Note]:
        """For nodes whose sump has its minimum at these shares of their own flow. Returns what
        there is to warn of."""
        errors = []
        for node in _furthest_first(list(flow_shares)):
            if len(self.solved) == _FEW:
                log_shares = np.log([flow_shares[each] for each in self.solved])
                error = float(np.abs(self._plane()[1] * log_shares).max())
                if error < TOLERANCE:
                    self.speed_error = error
                    break
            try:
                self.solved[node] = self._solve_at(node, flow_shares[node])
            except NoSolutionError as refusal:
                errors.append(refusal)
        if self.solved or failures(errors):
            errors = failures(errors)
        template = (
            "At {count} nodes the lowest speed for the sump has no solution, so it is only an "
            "estimate. {error}"
        )
        return [Note(Kind.ESTIMATE, template, count=len(errors), error=errors[0])] if errors else []

    def _plane(self) -> tuple[Array, Array]:
        """Its slopes, and each solved exponent's distance from it."""
        places = np.array([node.dew_points for node in self.solved])
        exponents = np.array(list(self.solved.values()))
        places, exponents = places - places.mean(axis=0), exponents - exponents.mean()
        slopes = np.linalg.lstsq(places, exponents, rcond=0.05)[0]
        return slopes, exponents - places @ slopes

    def _solve_at(self, node: Sample, flow_share: float) -> float:
        """Steer source, sink and speed until the sump has its minimum at the node's dew points."""
        search, plant = self._search, self._search.plant
        speed = plant.nearest_speed(load_of(node.point) * flow_share ** self.at(node))
        conditions = node.conditions + self._drift * math.log(speed / load_of(node.point))
        for _ in range(_ATTEMPTS):
            source, sink = conditions.tolist()
            point = solve_at(plant, (source, sink), speed)
            reached = np.array([point.T_evap, point.T_cond], dtype=float)
            limit = estimate_sump_limit(self._circuit, point)
            if not math.isfinite(limit + reached.sum()):
                break
            next_speed = plant.nearest_speed(limit)
            is_there = math.dist(reached, node.dew_points) < _AT_NODE
            if is_there and abs(next_speed / speed - 1) < 4 * TOLERANCE:
                # The flow here is speed / limit times that at which the sump has its minimum.
                log_flow_ratio = math.log(flow_share * speed / limit)
                log_speed_ratio = math.log(speed / load_of(node.point))
                if log_speed_ratio * log_flow_ratio <= 0:  # both are nearly zero
                    return 1.0
                self._drift = (conditions - node.conditions) / log_speed_ratio
                return log_speed_ratio / log_flow_ratio
            conditions += search.conditions_at(node.dew_points) - search.conditions_at(reached)
            speed = next_speed
        raise NoSolutionError("No source and sink give these dew points at that speed.")


def _furthest_first(nodes: list[Sample]) -> list[Sample]:
    """From the middle one, each next lies furthest from all before it."""
    if not nodes:
        return []
    places = np.array([node.dew_points for node in nodes])
    order = [int(np.linalg.norm(places - places.mean(axis=0), axis=1).argmin())]
    distances = np.full(len(nodes), np.inf)
    while len(order) < len(nodes):
        distances = np.minimum(distances, np.linalg.norm(places - places[order[-1]], axis=1))
        distances[order] = -1
        order.append(int(distances.argmax()))
    return [nodes[index] for index in order]
