"""The oil-return cycle for running below a table of speeds: how fast, how often and how long."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...cycle.driver.plant import Plant
from ...cycle.driver.solving import NoSolutionError
from ...notes import Kind, Note
from ...statuses import Status
from ..sump.inventory import OilCircuit
from ..sump.mass_balance import Regime, ReturnCycle, repeated_cycle
from ..sump.return_cycles import choose_speed, for_all
from ..sump.sump_limit import solve_at
from .dew_points import Sample
from .safe_speeds import round_up
from .sampling import Node
from .sump_speeds import SumpSpeeds


class NodeCycles:
    """Oil-return cycles from the nodes at which the compressor can run below the table."""

    def __init__(self, circuit: OilCircuit, nodes: list[Node], lower: SumpSpeeds | None) -> None:
        self._circuit, self._plant, self._has_sump = circuit, circuit.plant, lower is not None
        self._nodes = [n for n in nodes if isinstance(n, Sample) and _can_run_below(self._plant, n)]
        self._returning: dict[tuple[Sample, float], Regime] = {}
        self._refusals: dict[float, list[Note]] = {}
        self._emptying: dict[Sample, list[Regime]] = {}
        self._needing = list(self._nodes)
        """Those that decide on the cycle. A node whose sump lacks oil needs oil, and no cycle."""
        if lower:
            for node in self._nodes:
                speeds = lower.emptying_speeds(node)
                self._emptying[node] = [Regime.of(lower.inventory_at(node, n)) for n in speeds]
            holding = [node for node in self._nodes if lower.speeds[node] <= node.speed]
            self._needing = [node for node in holding if self._emptying[node]]

    def choose(
        self, samples: list[Sample], table: pd.DataFrame, resolution: float, asked: float | None
    ) -> tuple[float | None, list[Note]]:
        """The cycle's speed: the one `asked`, if it keeps the margin at all `samples`, or else one
        from the table's highest up. None if the compressor cannot run below the table."""
        needs = [sample.speed for sample in samples if _can_run_below(self._plant, sample)]
        if not needs:
            return None, []
        programmed = table["speed"][~table["status"].isin([Status.NO_OIL_RETURN, Status.FAILED])]
        lowest = float(round_up(self._plant, np.array(list(programmed) or needs), resolution).max())
        if asked is None:
            return choose_speed(self._plant, lowest, self._cycles_at), []
        if asked >= min(max(needs), lowest):
            return asked, []
        template = (
            "An oil-return cycle at {asked:g} Hz would not keep the margin: it is raised to "
            "{speed:g} Hz."
        )
        return lowest, [Note(Kind.OIL_RETURN, template, asked=asked, speed=lowest)]

    def to_program(self, speed: float) -> ReturnCycle | None:
        """The one cycle for all nodes. None without a sump, which gives the interval."""
        return for_all(self._cycles_at(speed)) if self._has_sump else None

    def times(self, nodes: list[Node], speed: float | None) -> pd.DataFrame:
        """A row for each node, with the times in s where the compressor can run below it."""
        columns = ["boost_interval", "travel_time"]
        if self._has_sump:
            columns += ["cycle_interval", "cycle_duration"]
        rows = [self._times(node, speed) if speed and node in self._nodes else {} for node in nodes]
        return pd.DataFrame(rows, columns=columns, dtype=float)

    def notes(self, speed: float | None) -> list[Note]:
        """From which nodes the plant cannot run at this speed."""
        return self._refusals.get(speed or 0.0, [])

    def _times(self, node: Node, speed: float) -> dict[str, float]:
        assert isinstance(node, Sample)
        row = {"travel_time": self._at(node, speed).travel_time or math.nan}
        if self._has_sump:
            # A bound, in which all oil is stranded. It is lost fastest just below the table.
            point = node.point
            row["boost_interval"] = self._circuit.allowance / point.lines[point.riser].oil_flow
            cycle = self._cycle(node, speed)
            if math.isfinite(cycle.interval):
                row |= {"cycle_interval": cycle.interval, "cycle_duration": cycle.duration}
        return row

    def _cycles_at(self, speed: float) -> Iterator[ReturnCycle]:
        """A node that spoils a cycle goes first, so that the next speed is judged in one solve."""
        for node in list(self._needing):
            cycle = self._cycle(node, speed)
            if not cycle.is_usable:
                self._needing.remove(node)
                self._needing.insert(0, node)
            yield cycle

    def _cycle(self, node: Sample, speed: float) -> ReturnCycle:
        """Without a sump, all that is known is that it lasts the oil's travel time at least."""
        returning = self._at(node, speed)
        if not self._has_sump:
            return ReturnCycle(math.inf, returning.travel_time)
        allowance = self._circuit.allowance
        return for_all(repeated_cycle(each, returning, allowance) for each in self._emptying[node])

    def _at(self, node: Sample, speed: float) -> Regime:
        """At the cycle's speed, or else at the node's own."""
        if (node, speed) not in self._returning:
            point = node.point
            try:
                point = solve_at(self._plant, (node.source, node.sink), speed)
            except NoSolutionError as error:
                self._refusals.setdefault(speed, []).append(_not_possible(node, speed, error))
            self._returning[node, speed] = Regime.of(self._circuit.inventory(point))
        return self._returning[node, speed]


def _can_run_below(plant: Plant, sample: Sample) -> bool:
    return plant.nearest_speed(0.0) * (1 + 1e-6) < sample.speed < math.inf


def _not_possible(node: Sample, speed: float, error: NoSolutionError) -> Note:
    template = (
        "An oil-return cycle at {speed:g} Hz is not possible from the dew points "
        "{T_evap:temperature} and {T_cond:temperature}. Run it at the table's speed there. {error}"
    )
    values = {"speed": speed, "error": error, "T_evap": node.T_evap, "T_cond": node.T_cond}
    return Note(Kind.NO_SOLUTION, template, "", **values)
