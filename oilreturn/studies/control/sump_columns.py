"""The columns that a sump adds to a controller's table."""

import itertools
import math
from enum import StrEnum

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator

from ...cycle.driver.solving import NoOilReturnError
from ...numerics.batch import Array
from ...statuses import Status
from ..sump.inventory import OilCircuit
from .dew_points import Sample
from .safe_speeds import exact_speeds, round_up, safe_speeds, within_table
from .sampling import Node
from .sump_speeds import SumpSpeeds

_ON_A_SIDE = 0.06  # a sample is aimed at a cell's side to within a twentieth of the cell


class SumpStatus(StrEnum):
    """Whether the sump keeps its minimum at a node, from the minimum speed upwards."""

    OK = "ok"
    NO_SPEED = "no speed keeps the minimum"
    AT_MINIMUM_SPEED = "too little oil at the minimum speed"
    AT_HIGHER_SPEED = "too little oil at a higher speed"


def sump_columns(
    circuit: OilCircuit, found: SumpSpeeds, axes: list[Array], nodes: list[Node], resolution: float
) -> pd.DataFrame:
    """`sump_speed`, `sump_floor` and `sump_status`, with a row for each node.

    A node at which no speed keeps the minimum has no `sump_speed`. The cells around it then have
    none, so they do not raise their other nodes.
    """
    plant = circuit.plant
    is_empty = _empty_nodes(axes, nodes, found.speeds)
    samples = within_table(axes, list(found.speeds))
    needs = {
        sample: found.speeds[sample]
        for sample, weight in zip(samples, _weights(axes, is_empty, samples), strict=True)
        if weight < _ON_A_SIDE
    }
    speeds = np.full(len(nodes), np.nan)
    if needs:
        continued = NoOilReturnError("No speed keeps the sump's minimum.")
        kept = [continued if empty else node for node, empty in zip(nodes, is_empty, strict=True)]
        needs |= {node: found.speeds[node] for node in kept if isinstance(node, Sample)}
        speeds = round_up(plant, safe_speeds(plant, axes, kept, needs), resolution)
    statuses = [
        str(_status(circuit, found, node, is_empty=empty))
        for node, empty in zip(nodes, is_empty, strict=True)
    ]
    return pd.DataFrame(
        {
            "sump_speed": np.where(is_empty, np.nan, speeds),
            "sump_floor": exact_speeds(nodes, found.speeds),
            "sump_status": statuses,
        }
    )


def _empty_nodes(axes: list[Array], nodes: list[Node], needs: dict[Sample, float]) -> Array:
    """Those that failed or have no speed, and the nearest to any other sample that has none."""
    is_empty = np.array(
        [
            math.isinf(needs[node]) if isinstance(node, Sample) else node.status == Status.FAILED
            for node in nodes
        ]
    )
    places = np.array(list(itertools.product(*axes)))
    for sample in within_table(axes, list(needs)):
        if math.isinf(needs[sample]) and _weights(axes, is_empty, [sample]).item() < _ON_A_SIDE:
            is_empty[np.linalg.norm(places - sample.dew_points, axis=1).argmin()] = True
    return is_empty


def _weights(axes: list[Array], chosen: Array, samples: list[Sample]) -> Array:
    """The share that the `chosen` nodes have in the interpolation at each sample."""
    grid = chosen.reshape(len(axes[0]), len(axes[1])).astype(float)
    surface = RegularGridInterpolator(axes, grid, bounds_error=False, fill_value=None)
    return np.asarray(surface(np.array([sample.dew_points for sample in samples])))


def _status(circuit: OilCircuit, found: SumpSpeeds, node: Node, *, is_empty: bool) -> StrEnum:
    if not isinstance(node, Sample):
        return node.status
    if is_empty:
        return SumpStatus.NO_SPEED
    if not circuit.holds(circuit.inventory(node.point)):
        return SumpStatus.AT_MINIMUM_SPEED
    _, fullest = found.fullest_above(node)
    return SumpStatus.OK if circuit.holds(fullest) else SumpStatus.AT_HIGHER_SPEED
