"""Which points are solved for a table: its range, its nodes, and the places between them."""

import itertools
import math
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from ...cycle.driver.plant import Conditions, Plant, temperatures
from ...cycle.driver.solving import NoSolutionError, OutsideEnvelopeError
from ...errors import OilReturnError
from ...files.units import ZERO_CELSIUS
from ...flow.required_margin import RequiredMargin
from ...notes import Kind, Note
from ...numerics.batch import Array, Values
from ...statuses import Status
from ..workers import Workers
from .dew_points import Sample, SpeedSearch, into_envelope

Node: TypeAlias = Sample | NoSolutionError
_AT_NODE, _AT_EDGE = 0.02, 0.3  # K within which a sample stands for its place
_STRIPS, _SHORTEST_STRIP = 4, 20  # a worker's start costs as much as ten solves


class _Target(NamedTuple):
    """A place at which the minimum speed is wanted."""

    dew_points: Array
    within: float
    node: tuple[float, ...] | None = None
    """The one that it stands for, if any."""


def rule_of_envelope(plant: Plant, envelope: pd.DataFrame) -> RequiredMargin:
    """The margin that was stated for an envelope, or else the design margin.

    A stated margin is the same in every row. So can a design margin be that has grown, which one
    solve tells.
    """
    margins = envelope["required_margin"].dropna()
    if not len(margins) or margins.max() > margins.min():
        return plant.margin_rule(None)
    stated = plant.margin_rule(float(margins.max()))
    try:
        design = plant.margin_rule(None)
    except OilReturnError:  # these models have no design margin
        return stated
    if stated.base == design.base:
        return design
    with suppress(NoSolutionError):
        first = envelope.iloc[0]
        point = SpeedSearch(plant, design).solve(first["source"], first["sink"]).point
        if math.isclose(point.required_margin or 0, stated.base, rel_tol=1e-4):
            return design
    return stated


def seed(search: SpeedSearch, grid: list[Conditions]) -> list[NoSolutionError]:
    """Sample these temperatures, which give the table's range and aim its first solves.

    Returns the solver's failures, each of which may leave a part of the range out.
    """
    errors = []
    for conditions in grid:
        try:
            search.solve(*conditions)
        except NoSolutionError as error:
            errors.append(error)
    if not search.samples:
        template = "No point has a minimum speed for oil return and both dew points. {error}"
        raise NoSolutionError(Note(Kind.NO_SOLUTION, template, error=errors[0] if errors else ""))
    return failures(errors)


def axis(name: str, given: Values, covered: list[float], step: float) -> Array:
    """The `given` nodes in K, or else the multiples of `step` in degC that span those `covered`."""
    if given is not None:
        nodes = sorted(temperatures(name, given))
        if len(nodes) < 2:
            raise OilReturnError(f"{name} has one temperature: a table needs at least two.")
        return np.array(nodes)
    first = math.floor((min(covered) - ZERO_CELSIUS) / step + 1e-4)
    last = math.ceil((max(covered) - ZERO_CELSIUS) / step - 1e-4)
    return ZERO_CELSIUS + step * np.arange(first, max(last, first + 1) + 1)


def _targets(plant: Plant, axes: list[Array]) -> list[_Target]:
    """The nodes, the middles of all cells and of their sides, and the envelope's corners.

    Each is moved into the manufacturer's envelope, unless it lies too far outside to matter.
    """
    spacings, nodes = np.concatenate([np.diff(a) for a in axes]), set(itertools.product(*axes))
    halves = [np.interp(np.arange(2 * len(a) - 1) / 2, range(len(a)), a) for a in axes]
    targets = []
    for place in itertools.product(*halves):
        within, node = (_AT_NODE, place) if place in nodes else (spacings.min() / 20, None)
        targets.append(_Target(np.array(place), within, node))
    if not plant.polygon:
        return targets
    polygon, moved = np.array(plant.polygon), []
    for corner in polygon:
        if all(a[0] <= T <= a[-1] for a, T in zip(axes, corner, strict=True)):
            targets.append(_Target(corner, _AT_EDGE))
    for dew_points, within, node in targets:
        inside, beyond = into_envelope(polygon, dew_points)
        if not np.array_equal(inside, dew_points):
            within = min(within, _AT_EDGE)
        if beyond < spacings.max() / 2:
            moved.append(_Target(inside, within, None if beyond > 1e-6 else node))
    return moved


def sample(
    search: SpeedSearch, axes: list[Array], workers: Workers
) -> tuple[list[Node], list[NoSolutionError]]:
    """What is found at each node, and the solver's failures at any target.

    The targets are solved in strips of neighbours, which are the same with and without workers.
    """
    seeds, wanted = search.samples, _targets(search.plant, axes)
    size = max(math.ceil(len(wanted) / _STRIPS), _SHORTEST_STRIP)
    started = [
        workers.start(partial(_sample_strip, wanted[i : i + size], seeds, search.rule))
        for i in range(0, len(wanted), size)
    ]
    # A worker gives back copies of the seeds, and two strips may solve the same point.
    known = {(each.source, each.sink): each for each in seeds}
    found: list[Node] = []
    for outcomes, samples in (wait() for wait in started):
        for each in samples:
            known.setdefault((each.source, each.sink), each)
        found += [known[e.source, e.sink] if isinstance(e, Sample) else e for e in outcomes]
    search.samples = list(known.values())
    inside = {target.node: each for target, each in zip(wanted, found, strict=True)}
    outside = OutsideEnvelopeError("Outside the envelope.")
    return [inside.get(node, outside) for node in itertools.product(*axes)], failures(found)


def failures(found: Iterable[Node]) -> list[NoSolutionError]:
    """Those of the solver. A point outside the envelope, or without a cycle, is none."""
    return [each for each in found if not isinstance(each, Sample) and each.status == Status.FAILED]


def _sample_strip(
    targets: list[_Target], seeds: list[Sample], rule: RequiredMargin, plant: Plant
) -> tuple[list[Node], list[Sample]]:
    """What is found at each target, and all that was solved on the way. It is aimed from the seeds
    alone, so that no strip depends on another."""
    search = SpeedSearch(plant, rule)
    search.samples = list(seeds)
    outcomes = [search.aim(target.dew_points, target.within) for target in targets]
    return outcomes, search.samples[len(seeds) :]
