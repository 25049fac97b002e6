"""The minimum load for oil return over a grid of source and sink temperatures."""

import hashlib
import itertools
import math
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from .. import __version__
from ..cycle.driver.plant import Conditions, Plant, temperatures
from ..cycle.driver.solving import NoSolutionError
from ..errors import OilReturnError, warn
from ..files.output import FilePath
from ..notes import Kind, Note, merged
from ..numerics.batch import Values
from ..statuses import Status
from .checkpoint import Checkpoint
from .points import (
    COLUMNS,
    Row,
    agree,
    failure_cells,
    keep_records,
    note_cells,
    records_in,
    solve_rows,
    without_missing_dew_points,
)
from .workers import Buildable, Swapped, Workers, build, build_each, conditions_digest

LARGEST_GRID = 20_000
_OF_STAGE = ("capacity", "power", "cop", "margin", "T_evap", "T_cond", "riser")
_STAGE_COLUMNS = (
    *("source", "sink", "speed", "status", *_OF_STAGE),
    *("reason", "notes", "required_margin", "returns_oil", "safe"),
)
_GROUP = 8
"""Neighbours solved one from the other. Each group starts from the network as the user left it,
so a point's result does not depend on which worker had it, or on an interruption."""


class _Variant:
    """One of the plants that are compared, and what it is like with its settings."""

    def __init__(self, name: str, given: Swapped, plant: Plant, margin: float | None) -> None:
        self.name, self.given, self.plant = name, given, plant
        with given.applied_to(plant):
            plant.prepare()
            self.rule = plant.margin_rule(margin)
            self.fingerprint = f"{__version__} {plant.fingerprint()}"
            built_in = all(model.is_built_in for riser in plant.risers for model in riser.models)
        # A model or efficiency of the user's own may have changed at any one point.
        self.has_own_model = not built_in or callable(plant.volumetric_efficiency)


class _Group(NamedTuple):
    variant: _Variant
    points: list[Conditions]
    digest: str = ""
    """`conditions_digest`, if there is a checkpoint."""

    @property
    def key(self) -> str:
        """Where a checkpoint files it. An equal key is a reason to look, and no proof."""
        variant = self.variant
        inputs = variant.name, variant.fingerprint, variant.rule, self.points, self.digest
        return hashlib.sha256(repr(inputs).encode()).hexdigest()


def envelope(
    plant: Buildable | Mapping[str, Buildable | Swapped],
    source: Values,
    sink: Values,
    margin: float | None = None,
    *,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """The lowest safe operating point for every pair of source and sink temperatures.

    The network is left as it was. A worker's or a checkpoint's rows are used only if they
    reproduce points that are solved here and now.

    Parameters
    ----------
    plant : Plant, callable, or a dict of names to these
        A Plant, or a function that builds one, such as a `HeatPump`. A dict compares several.
    source, sink : float or array
        Temperatures in K.
    margin : float, optional
        The margin that every riser must keep. The default is the models' design margin, which
        grows where the oil film is more viscous than any that was validated.
    executor : concurrent.futures.Executor, optional
        To solve in parallel. The plants must then be functions.
    checkpoint : path, optional
        A file from which an interrupted run resumes.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        A row for each of at most 20,000 pairs, in SI units. `status` is "ok", "no oil return" (not
        even at the maximum speed), "outside envelope" (of the compressor's data), "infeasible" (no
        cycle can run between these temperatures) or "failed" (the solver found no valid solution).
        A row that is not ok has a `reason` and no numbers. The others have the fields of an
        `OperatingPoint` and its `cop`; with a maximum speed, also `max_capacity` and `turndown`,
        which is that over the `capacity`. An ok row has a `reason` only if it is not safe: a
        stated margin can lie below the Jacobs limit.

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 30, "max_speed": 110}
    >>> pump = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)
    >>> list(envelope(pump, source=[265.15, 295.15], sink=318.15)["binding"])
    ['oil return', 'minimum speed']
    """
    named = plant if isinstance(plant, Mapping) else {"": plant}
    given = {name: Swapped.of(each) for name, each in named.items()}
    require_small_grid(np.size(source) * np.size(sink) * len(given))
    sources, sinks = temperatures("source", source), temperatures("sink", sink)
    plants = build_each({name: each.plant for name, each in given.items()})
    variants = [_Variant(name, each, plants[name], margin) for name, each in given.items()]
    for built in dict.fromkeys(plants.values()):
        built.warn_of_setup(itertools.product(sources, sinks))
    groups = [
        _Group(variant, [(T_source, T_sink) for T_source in sources[first : first + _GROUP]])
        for variant, T_sink in itertools.product(variants, sinks)
        for first in range(0, len(sources), _GROUP)
    ]
    rows = _rows_of(groups, executor, checkpoint, progress)
    table = keep_records(pd.DataFrame(rows, columns=["variant", *COLUMNS]), rows)
    for note in notes_of(table):
        warn(note)
    unused = [] if isinstance(plant, Mapping) else ["variant"]
    if not any(built.has_speed for built in plants.values()):
        unused.append("speed")
    if not any(built.max_speed for built in plants.values()):
        unused += ["max_capacity", "turndown"]
    return without_missing_dew_points(table).drop(columns=unused)


def _rows_of(
    groups: list[_Group], executor: Executor | None, checkpoint: FilePath | None, progress: bool
) -> list[Row]:
    if checkpoint:
        groups = [g._replace(digest=conditions_digest(g.variant.plant, g.points)) for g in groups]
    store = Checkpoint(checkpoint)
    finished = _reproduced(groups, store)
    if not finished and any(map(_is_reusable, store.finished.values())):
        template = "The inputs have changed since {path} was written: its points are not used."
        warn(Note(Kind.INPUT, template, path=checkpoint))
    left = [group for group in groups if group.key not in finished]
    total, done = sum(len(g.points) for g in groups), sum(map(len, finished.values()))
    bar = tqdm(total=total, initial=done, disable=not progress, unit="point", desc="Solving")
    with bar, ExitStack() as stack:
        started = []
        for variant, each in itertools.groupby(left, key=lambda group: group.variant):
            own = list(each)
            points = [point for group in own for point in group.points]
            workers = Workers(executor, variant.given, variant.plant, points, variant.rule)
            stack.enter_context(workers)
            for group in own:
                solve = partial(solve_rows, points=group.points, rule=variant.rule)
                started.append(workers.start(solve, group.points))
        for group, wait in zip(left, started, strict=True):
            finished[group.key] = wait()
            store.add(group.key, finished[group.key])
            bar.update(len(group.points))
    return [{"variant": g.variant.name, **row} for g in groups for row in finished[g.key]]


def stages(
    plant: Buildable, source: Values, sink: Values, margin: float | None = None
) -> pd.DataFrame:
    """For a fixed-speed or staged machine: whether oil returns at each step.

    Parameters
    ----------
    plant : Plant or callable
        A Plant with `steps`, or a function that builds one. Its network is left as it was.
    source, sink : float or array
        Temperatures in K.
    margin : float, optional
        The required margin, as for `envelope`.

    Returns
    -------
    pandas.DataFrame
        A row for each step at every pair of temperatures, in SI units. `returns_oil` says whether
        every margin is at least 1, and `safe` whether every riser has its `required_margin` and
        meets the Jacobs limit. Both are false where the `status` is not "ok".

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> pump = HeatPump("R290", "POE80-2", suction=Line(0.016), swept_volume=42e-6, steps=[20, 60])
    >>> list(stages(pump, source=275.15, sink=318.15)["safe"])
    [False, True]
    """
    pairs = pairs_of(source, sink, by_sink=True)
    variant = _Variant("", Swapped.of(plant), build(plant), margin)
    steps = variant.plant.steps
    if not steps:
        raise OilReturnError("The plant has no steps: give it steps=, or use envelope.")
    variant.plant.warn_of_setup(pairs_of(source, sink))
    with variant.plant.borrowed():
        rows = [_stage_row(variant, *pair, speed) for pair in pairs for speed in steps]
    table = keep_records(pd.DataFrame(rows, columns=_STAGE_COLUMNS), rows)
    for note in notes_of(table[table["returns_oil"]]):  # that oil stays behind is the answer
        warn(note)
    return without_missing_dew_points(table)


def _stage_row(variant: _Variant, source: float, sink: float, speed: float) -> Row:
    plant, rule = variant.plant, variant.rule
    row: Row = {"source": source, "sink": sink, "speed": speed, "required_margin": rule.base}
    row |= {"riser": "", "reason": "", "notes": "", "returns_oil": False, "safe": False}
    try:
        point = plant.judged(plant.move_to(source, sink, speed=speed), rule)
    except NoSolutionError as error:
        return row | failure_cells(error)
    flows = [riser.flow for riser in plant.risers if riser.rises and riser.flow]
    row |= {name: getattr(point, name) or math.nan for name in (*_OF_STAGE, "required_margin")}
    row["returns_oil"] = all(flow.margin >= 1 for flow in flows)
    row["safe"] = all(rule.is_met(flow) for flow in flows)
    return row | note_cells(point.notes)


def pairs_of(source: Values, sink: Values, *, by_sink: bool = False) -> list[Conditions]:
    """Every pair of these temperatures, checked. Those of one source, or sink, are together."""
    require_small_grid(np.size(source) * np.size(sink))
    sources, sinks = temperatures("source", source), temperatures("sink", sink)
    if by_sink:
        return [(T_source, T_sink) for T_sink in sinks for T_source in sources]
    return list(itertools.product(sources, sinks))


def require_small_grid(size: int) -> None:
    """Refuse a grid that would run for hours, before any of it is solved."""
    if size > LARGEST_GRID:
        raise OilReturnError(
            f"The source and sink temperatures make a grid of {size} points, and at most "
            f"{LARGEST_GRID} are allowed: take wider steps."
        )


def notes_of(table: pd.DataFrame) -> list[Note]:
    """The warnings in an envelope or a table of stages, each topic once."""
    return merged(note for notes in records_in(table, "notes") for note in notes)


def reasons_of(table: pd.DataFrame) -> list[Note]:
    """For each row, why it has no result or no safe one. Any other row's note is empty."""
    return [notes[0] if notes else Note.of("") for notes in records_in(table, "reason")]


def _is_reusable(rows: list[Row]) -> bool:
    """Rows without any result prove nothing, and the cause of a failure may have been fixed."""
    statuses = {row.get("status") for row in rows}
    return Status.OK in statuses and Status.FAILED not in statuses


def _reproduced(groups: list[_Group], store: Checkpoint) -> dict[str, list[Row]]:
    """The stored groups whose first and last results come out the same now. One that does not
    casts doubt on all others of its variant."""
    trusted: dict[str, list[Row]] = {}
    for _, own in itertools.groupby(groups, key=lambda group: group.variant.name):
        looked_up = [(group, store.finished.get(group.key, [])) for group in own]
        stored = [(group, rows) for group, rows in looked_up if _is_reusable(rows)]
        if all(_reproduces(group, rows) for group, rows in stored):
            trusted |= {group.key: rows for group, rows in stored}
    return trusted


def _reproduces(group: _Group, rows: list[Row]) -> bool:
    if [(row.get("source"), row.get("sink")) for row in rows] != group.points:
        return False
    variant, solved = group.variant, [row for row in rows if row.get("status") == Status.OK]
    ends = [solved[0], solved[-1]] if len(solved) > 1 else solved
    checked = rows if variant.has_own_model else ends
    points = [(row["source"], row["sink"]) for row in checked]
    with variant.given.applied_to(variant.plant):
        return all(map(agree, solve_rows(variant.plant, points, variant.rule), checked))
