"""The oil-return cycle for running below a table of speeds: how fast, how often and how long."""

import functools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...cycle.driver.solving import NoSolutionError
from ...notes import Kind, Note
from ...statuses import Status
from ..sump.inventory import OilCircuit
from ..sump.mass_balance import Regime, ReturnCycle, repeated_cycle
from ..sump.return_cycles import choose_speed, for_all
from ..sump.sump_limit import solve_at
from .dew_points import Sample
from .grid import Grid
from .sampling import Node
from .sump_speeds import SumpSpeeds


class NodeCycles:
    """Oil-return cycles from the nodes at which the compressor can run below the table."""

    def __init__(self, circuit: OilCircuit, grid: Grid, lower: SumpSpeeds | None) -> None:
        self._circuit, self._grid, self._has_sump = circuit, grid, lower is not None
        self._nodes = self._can_run_below(grid.solved)
        self._returning = functools.cache(self._in_cycle)
        self.refusals: dict[float, list[Note]] = {}
        """By a cycle's speed: from which nodes the plant cannot run at it."""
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
        self, samples: list[Sample], table: pd.DataFrame, asked: float | None
    ) -> tuple[float | None, list[Note]]:
        """The cycle's speed: the one `asked`, if it keeps the margin at all `samples`, or else one
        from the table's highest up. None if the compressor cannot run below the table."""
        needs = [sample.speed for sample in self._can_run_below(samples)]
        if not needs:
            return None, []
        programmed = table["speed"][~table["status"].isin([Status.NO_OIL_RETURN, Status.FAILED])]
        lowest = float(self._grid.round_up(np.array(list(programmed) or needs)).max())
        if asked is None:
            return choose_speed(self._grid.plant, lowest, self.at_speed), []
        if asked >= min(max(needs), lowest):
            return asked, []
        template = (
            "An oil-return cycle at {asked:g} Hz would not keep the margin: it is raised to "
            "{speed:g} Hz."
        )
        return lowest, [Note(Kind.OIL_RETURN, template, asked=asked, speed=lowest)]

    def times(self, speed: float | None) -> pd.DataFrame:
        """A row for each node, with the times in s where the compressor can run below it."""
        columns = ["boost_interval", "travel_time"]
        if self._has_sump:
            columns += ["cycle_interval", "cycle_duration"]
        rows = [self._times(node, speed) for node in self._grid.nodes]
        return pd.DataFrame(rows, columns=columns, dtype=float)

    def at_speed(self, speed: float) -> Iterator[ReturnCycle]:
        """The cycle of each node that needs one. Each is solved only when it is asked for."""
        return (self._cycle(node, speed) for node in self._needing)

    def _times(self, node: Node, speed: float | None) -> dict[str, float]:
        if not (speed and isinstance(node, Sample) and node in self._nodes):
            return {}
        row = {"travel_time": self._returning(node, speed).travel_time or math.nan}
        if self._has_sump:
            # A bound, in which all oil is stranded. It is lost fastest just below the table.
            point = node.point
            row["boost_interval"] = self._circuit.allowance / point.lines[point.riser].oil_flow
            cycle = self._cycle(node, speed)
            if math.isfinite(cycle.interval):
                row |= {"cycle_interval": cycle.interval, "cycle_duration": cycle.duration}
        return row

    def _cycle(self, node: Sample, speed: float) -> ReturnCycle:
        """Without a sump, all that is known is that it lasts the oil's travel time at least."""
        returning = self._returning(node, speed)
        if not self._has_sump:
            return ReturnCycle(math.inf, returning.travel_time)
        allowance = self._circuit.allowance
        return for_all(repeated_cycle(each, returning, allowance) for each in self._emptying[node])

    def _in_cycle(self, node: Sample, speed: float) -> Regime:
        """At the cycle's speed, or else at the node's own."""
        try:
            point = solve_at(self._grid.plant, (node.source, node.sink), speed)
        except NoSolutionError as error:
            template = (
                "An oil-return cycle at {speed:g} Hz is not possible from the dew points "
                "{T_evap:temperature} and {T_cond:temperature}. Run it at the table's speed there. "
                "{error}"
            )
            values = {"speed": speed, "error": error, "T_evap": node.T_evap, "T_cond": node.T_cond}
            note = Note(Kind.NO_SOLUTION, template, "", **values)
            self.refusals.setdefault(speed, []).append(note)
            point = node.point
        return Regime.of(self._circuit.inventory(point))

    def _can_run_below(self, samples: list[Sample]) -> list[Sample]:
        slowest = self._grid.plant.nearest_speed(0.0) * (1 + 1e-6)
        return [sample for sample in samples if slowest < sample.speed < math.inf]
