"""The columns that a sump adds to a controller's table."""

import math
from dataclasses import replace
from enum import StrEnum
from itertools import compress

import numpy as np
import pandas as pd

from ...cycle.driver.solving import NoOilReturnError
from ...numerics.batch import Array
from ...statuses import Status
from .dew_points import Sample
from .grid import Grid
from .sampling import Node
from .sump_speeds import SumpSpeeds

_ON_A_SIDE = 0.06  # a sample is aimed at a cell's side to within a twentieth of the cell


class SumpStatus(StrEnum):
    """Whether the sump keeps its minimum at a node, from the minimum speed upwards."""

    OK = "ok"
    NO_SPEED = "no speed keeps the minimum"
    AT_MINIMUM_SPEED = "too little oil at the minimum speed"
    AT_HIGHER_SPEED = "too little oil at a higher speed"


def sump_columns(grid: Grid, found: SumpSpeeds) -> pd.DataFrame:
    """`sump_speed`, `sump_floor` and `sump_status`, with a row for each node.

    A node at which no speed keeps the minimum has no `sump_speed`. The cells around it then have
    none, so they do not raise their other nodes.
    """
    is_empty, samples = _empty_nodes(grid, found.speeds), grid.covered(found.speeds)
    nodes = list(zip(grid.nodes, is_empty, strict=True))
    away_from_empty = compress(samples, grid.interpolated(is_empty, samples) < _ON_A_SIDE)
    needs = {sample: found.speeds[sample] for sample in away_from_empty}
    speeds = np.full(len(nodes), np.nan)
    if needs:
        continued = NoOilReturnError("No speed keeps the sump's minimum.")
        kept = replace(grid, nodes=[continued if empty else node for node, empty in nodes])
        speeds = kept.safe_speeds(needs | {node: found.speeds[node] for node in kept.solved})
    table = pd.DataFrame({"sump_speed": np.where(is_empty, np.nan, speeds)})
    table["sump_floor"] = grid.exact_speeds(found.speeds)
    table["sump_status"] = [str(_status(found, node, is_empty=empty)) for node, empty in nodes]
    return table


def _empty_nodes(grid: Grid, needs: dict[Sample, float]) -> Array:
    """Those that failed or have no speed, and the nearest to any other sample that has none."""
    failed = [not isinstance(node, Sample) and node.status == Status.FAILED for node in grid.nodes]
    is_empty, places = np.isinf(grid.column(needs.get)) | failed, grid.places
    for sample in grid.covered(needs):
        if math.isinf(needs[sample]) and grid.interpolated(is_empty, [sample]).item() < _ON_A_SIDE:
            is_empty[np.linalg.norm(places - sample.dew_points, axis=1).argmin()] = True
    return is_empty


def _status(found: SumpSpeeds, node: Node, *, is_empty: bool) -> StrEnum:
    if not isinstance(node, Sample):
        return node.status
    if is_empty:
        return SumpStatus.NO_SPEED
    if not found.circuit.holds_at(node.point):
        return SumpStatus.AT_MINIMUM_SPEED
    _, fullest = found.fullest_above(node)
    return SumpStatus.OK if found.circuit.holds(fullest) else SumpStatus.AT_HIGHER_SPEED
