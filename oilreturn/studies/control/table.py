"""The table of the minimum speed for oil return, over both dew points."""

import math
from concurrent.futures import Executor

import numpy as np
import pandas as pd

from ...cycle.driver.plant import Conditions, Plant
from ...cycle.driver.solving import NoSolutionError
from ...errors import OilReturnError, collect_warnings, warn
from ...files.display import warns_in_its_units
from ...files.parameters import RESOLUTION, TABLE_STEP
from ...files.units import Display
from ...notes import Kind, Note, merged
from ...numerics.batch import Array, Values
from ...statuses import Status
from ..envelopes import pairs_of
from ..sump.description import Sump, allowance_of
from ..sump.inventory import OilCircuit
from ..sump.return_cycles import for_all
from ..sump.sump_limit import require_cycle_speed
from ..workers import Buildable, Workers, build
from . import sampling
from .cycles import NodeCycles
from .dew_points import Sample, SpeedSearch
from .findings import of_lack, of_running_below, of_speeds, of_uncovered
from .grid import Grid, within
from .result import Control
from .sampling import Node
from .sump_columns import sump_columns
from .sump_speeds import SumpSpeeds

_LARGEST_TABLE = 2500
_IN_RANGE = 0.05  # K


@warns_in_its_units
def control_table(
    plant: Buildable,
    source: Values = None,
    sink: Values = None,
    *,
    envelope: pd.DataFrame | None = None,
    margin: float | None = None,
    evaporating: Values = None,
    condensing: Values = None,
    step: float = TABLE_STEP.default,
    resolution: float = RESOLUTION.default,
    sump_allowance: float | None = None,
    boost_speed: float | None = None,
    units: str = "si",
    sump: Sump | None = None,
    executor: Executor | None = None,
) -> Control:
    """A table of the minimum speed for oil return that stays safe under bilinear interpolation.

    Its axes are the dew points at the compressor's inlet and outlet.

    Parameters
    ----------
    plant : Plant or callable
        A Plant with a speed range or steps, or a function that builds one.
    source, sink : float or array
        Temperatures in K. The table spans the dew points that the plant has between them.
    envelope : DataFrame, optional
        Instead, a table from `envelope`. It gives the temperatures and the margin.
    margin : float, optional
        The default is the one stated for the `envelope`, or else the design margin, which grows
        where the oil film is thick.
    evaporating, condensing : array, optional
        Your own nodes, in K.
    step : float, default 5
        Otherwise, the distance between nodes in K.
    resolution : float, default 0.5
        Speeds are rounded up to this, in 1/s.
    sump : Sump, optional
        With it, the table also has the lower speed at which the sump keeps its minimum, and the
        oil-return cycles for running below that.
    sump_allowance : float, optional
        Instead of a `sump`, the kg of oil that it can spare for the gas lines.
    boost_speed : float, optional
        Of an oil-return cycle, in 1/s. By default it is chosen from the table's highest speed up,
        so that a cycle takes at most 10 minutes.
    units : {"si", "ip"}
        Of the result's sentences and its file.
    executor : concurrent.futures.Executor, optional
        Shares the solves among workers. `plant` must then be a function.

    Returns
    -------
    Control

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    >>> pump = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)
    >>> control_table(pump, 278.15, 308.15, step=10).speeds.shape
    (2, 2)
    """
    built, show = build(plant), Display(units)
    if not (built.min_speed and built.max_speed):
        raise NoSolutionError("A table of speeds needs min_speed and max_speed, or steps.")
    require_table_options(built, evaporating, condensing, step, resolution, boost_speed)
    allowance, pairs = allowance_of(sump, sump_allowance), _pairs(source, sink, envelope)
    about_setup = built.setup_warnings(pairs)
    with built.borrowed(), collect_warnings():  # they come back with the points
        built.prepare()
        circuit = OilCircuit(built, sump, allowance)
        with built.borrowed():  # the workers' plants are compared with it as the user left it
            if margin is None and envelope is not None:
                search = SpeedSearch(built, sampling.rule_of_envelope(built, envelope))
            else:
                search = SpeedSearch(built, built.margin_rule(margin))
            unseeded = sampling.seed(search, pairs)
        seeds = list(search.samples)
        axes = _axes(evaporating, condensing, step, seeds)
        workers = Workers(executor, plant, built, pairs, search.rule)
        with workers, collect_warnings() as about_workers:
            nodes, failures = sampling.sample(search, axes, workers)
        grid, failures = Grid(built, axes, nodes, resolution), [*unseeded, *failures]
        table, covered = _minimum_speeds(grid, search.samples), grid.covered(search.samples)
        lower, lack, of_sump = None, [], pd.DataFrame()
        if allowance is not None:
            lower = SumpSpeeds(circuit, search, grid.solved)
            own_range = _own_range(seeds, axes, (evaporating, condensing))
            lack = list(of_lack(lower, within(search.samples, own_range, _IN_RANGE)))
            of_sump = sump_columns(grid, lower)
        cycles = NodeCycles(circuit, grid, lower)
        speed, notes = cycles.choose(covered, table, boost_speed)
        table = table.join(cycles.times(speed))
        table["required_margin"] = grid.column(lambda at: at.point.required_margin)
        table["jacobs_margin"] = grid.column(lambda at: circuit.inventory(at.point).jacobs_margin)
        table = table.join(of_sump)
        cycle = for_all(cycles.at_speed(speed)) if speed and lower else None
    if speed and (boost_speed or (cycle and cycle.is_usable)):
        notes += cycles.refusals.get(speed, [])
    notes += lower.notes if lower else []
    uncovered = list(of_uncovered(grid, seeds))
    notes = merged([*about_setup, *about_workers, *notes, *_notes_of(covered, failures)])
    notes += [each.note for each in uncovered]
    for note in notes:
        warn(note)
    found = [*of_speeds(built, table, covered, search.rule.base, len(failures)), *uncovered, *lack]
    if speed:
        found += of_running_below(table, speed, cycle, lacks_oil=bool(lack))
    if not any(each.code == "return_cycle" for each in found):
        cycle = None
    return Control(
        table,
        margin=search.rule.base,
        checked=max(len(covered) - len(grid.solved), 0),
        boost_speed=speed,
        boost_interval=_number_or_none(table["boost_interval"].min()),
        travel_time=_number_or_none(table["travel_time"].max()),
        reason="",
        notes=tuple(notes),
        show=show,
        cycle_interval=cycle.interval if cycle else None,
        cycle_duration=cycle.duration if cycle else None,
        findings=tuple(found),
    )


def require_table_options(
    plant: Plant,
    evaporating: Values = None,
    condensing: Values = None,
    step: float = TABLE_STEP.default,
    resolution: float = RESOLUTION.default,
    boost_speed: float | None = None,
    **_: object,
) -> None:
    """Refuse those keywords of `control_table` that can be told to be wrong without a solve."""
    TABLE_STEP.require("step", step)
    RESOLUTION.require("resolution", resolution)
    require_cycle_speed(plant, boost_speed)
    _axes(evaporating, condensing, step, seeds=[])


def _pairs(source: Values, sink: Values, envelope: pd.DataFrame | None) -> list[Conditions]:
    if (envelope is None) == (source is None) or (source is None) != (sink is None):
        raise OilReturnError("Give either source and sink, or envelope= with their table.")
    if envelope is not None:
        return list(dict.fromkeys(zip(envelope["source"], envelope["sink"], strict=True)))
    return pairs_of(source, sink)


def _axes(evaporating: Values, condensing: Values, step: float, seeds: list[Sample]) -> list[Array]:
    """Without `seeds`, only those that the user gives."""
    axes = []
    if seeds or evaporating is not None:
        axes.append(sampling.axis("evaporating", evaporating, [e.T_evap for e in seeds], step))
    if seeds or condensing is not None:
        axes.append(sampling.axis("condensing", condensing, [e.T_cond for e in seeds], step))
    if (size := math.prod(map(len, axes))) > _LARGEST_TABLE:
        raise OilReturnError(f"The table would have {size} nodes: take a wider step.")
    return axes


def _own_range(seeds: list[Sample], axes: list[Array], given: tuple[Values, Values]) -> list[Array]:
    """The dew points that the plant is to run at. The nodes can lie further out, unless they are
    the user's own."""
    spans = zip(np.array([seed.dew_points for seed in seeds]).T, axes, given, strict=True)
    return [reached if own is None else axis for reached, axis, own in spans]


def _minimum_speeds(grid: Grid, samples: list[Sample]) -> pd.DataFrame:
    if not grid.solved:
        template = "No node of the table has a solution. {error}"
        raise NoSolutionError(Note(Kind.NO_SOLUTION, template, error=grid.nodes[0]))
    needs = {sample: sample.speed for sample in samples}
    table = pd.DataFrame(grid.places, columns=["T_evap", "T_cond"])
    table["speed"], table["floor"] = grid.safe_speeds(needs), grid.exact_speeds(needs)
    table["status"] = [str(_status(node)) for node in grid.nodes]
    return table


def _status(node: Node) -> Status:
    if isinstance(node, NoSolutionError):
        return node.status
    return Status.OK if node.speed < math.inf else Status.NO_OIL_RETURN


def _notes_of(samples: list[Sample], failures: list[NoSolutionError]) -> list[str]:
    """Of several notes on one topic the first is kept, so the highest required margin leads."""
    points = [each.point for each in samples if each.speed < math.inf]
    points.sort(key=lambda point: point.required_margin or 0.0, reverse=True)
    notes = [note for point in points for note in point.notes]
    if failures:
        template = "The table of speeds is not checked at {count} points: {error}"
        notes.append(Note(Kind.NO_SOLUTION, template, count=len(failures), error=failures[0]))
    return notes


def _number_or_none(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
