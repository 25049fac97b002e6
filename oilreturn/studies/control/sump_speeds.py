"""The lowest speed at which the sump keeps its minimum, at the dew points of a table's samples.

1. Each sample's own films give the share of its flow at which the sump has its minimum.
2. The `FlowExponents` turn that share into a speed.
3. That speed is raised by its possible error, and kept within the compressor's range.
"""

import math
from contextlib import suppress

from ...cycle.driver.solving import NoSolutionError
from ..sump.inventory import Inventory, OilCircuit
from ..sump.sump_limit import JUST_ABOVE, estimate_sump_limit, load_of, solve_at
from .dew_points import Sample, SpeedSearch
from .flow_exponents import TOLERANCE, FlowExponents


class SumpSpeeds:
    """Finds the speeds for the samples of a search."""

    def __init__(self, circuit: OilCircuit, search: SpeedSearch, nodes: list[Sample]) -> None:
        self.circuit, self._plant = circuit, circuit.plant
        samples = search.samples
        self._exponents, self.notes = FlowExponents(circuit, search), circuit.notes()
        self.speeds: dict[Sample, float]
        """Infinite where no speed keeps the minimum."""
        if self._plant.steps:
            self.speeds = {sample: self._estimated_step(sample) for sample in samples}
            self.speeds |= {node: max(self.speeds[node], self._solved_step(node)) for node in nodes}
            return
        self._flow_shares = {
            each: estimate_sump_limit(circuit, each.point) / load_of(each.point) for each in samples
        }
        self.notes += self._exponents.solve(self._worth_solving(nodes))
        self.speeds = {sample: self._safe_speed(sample) for sample in samples}

    def inventory_at(self, sample: Sample, speed: float) -> Inventory:
        """An estimate at the sample's dew points and another speed."""
        flow_share = (speed / load_of(sample.point)) ** (1 / self._exponents.at(sample))
        return self.circuit.at_load(sample.point, flow_share)

    def fullest_above(self, sample: Sample) -> tuple[float, Inventory]:
        """The speed, from the sample's own upwards, at which the sump has least, and an estimate
        there. That is the sample's own, unless the OCR rises or a double riser fills."""
        plant, own = self._plant, load_of(sample.point)
        inventory = self.circuit.inventory(sample.point)
        speeds = [*plant.ocr, math.inf] if plant.ocr else []
        speeds += [self._speed_for(sample, share) for share in inventory.fullest_shares()]
        if speeds and plant.steps:
            speeds = list(plant.steps)
        higher = {speed for speed in map(plant.nearest_speed, speeds) if speed > own}
        found = {own: inventory} | {speed: self.inventory_at(sample, speed) for speed in higher}
        return max(found.items(), key=lambda item: item[1].severity)

    def emptying_speeds(self, sample: Sample) -> list[float]:
        """Those at which the sump may empty fastest: the compressor's lowest, and the highest
        that is too slow for the sump. None if it keeps its minimum at every speed."""
        plant = self._plant
        speeds = list(plant.steps or ())
        if not speeds:
            limit = min(self._speed_for(sample, self._flow_shares[sample]), sample.speed)
            speeds = [plant.nearest_speed(speed) for speed in (0.0, (1 - TOLERANCE) * limit)]
        return [speed for speed in speeds if speed < min(self.speeds[sample], sample.speed)]

    def _speed_for(self, sample: Sample, flow_share: float) -> float:
        return float(load_of(sample.point) * flow_share ** self._exponents.at(sample))

    def _safe_speed(self, sample: Sample) -> float:
        speed = JUST_ABOVE * self._speed_for(sample, self._flow_shares[sample])
        if sample not in self._exponents.solved:
            speed *= 1 + self._exponents.speed_error
        within = self._plant.nearest_speed(speed)
        if within == speed or self.circuit.holds(self.inventory_at(sample, within)):
            return within
        return math.inf

    def _worth_solving(self, nodes: list[Sample]) -> dict[Sample, float]:
        """The flow shares of some nodes. The exponent hardly matters near a node's own speed, or
        far below the minimum speed."""
        plant, estimates = self._plant, {}
        for node in nodes:
            estimate = load_of(node.point) * self._flow_shares[node]
            change = plant.nearest_speed(estimate) / load_of(node.point)
            if math.isfinite(estimate) and abs(math.log(change)) > 4 * TOLERANCE:
                estimates[node] = estimate
        lowest = min(0.9 * plant.nearest_speed(0.0), max(estimates.values(), default=0.0))
        return {node: self._flow_shares[node] for node in estimates if estimates[node] >= lowest}

    def _estimated_step(self, sample: Sample) -> float:
        """At the sample's dew points, with a flow that goes with the speed."""
        steps = self._plant.steps or ()
        holding = (step for step in steps if self.circuit.holds(self.inventory_at(sample, step)))
        return next(holding, math.inf)

    def _solved_step(self, node: Sample) -> float:
        """At the node's source and sink, where another step has other dew points."""
        with suppress(NoSolutionError):
            for step in self._plant.steps or ():
                if self.circuit.holds_at(solve_at(self._plant, (node.source, node.sink), step)):
                    return step
            return math.inf
        return node.speed if self.circuit.holds_at(node.point) else math.inf
