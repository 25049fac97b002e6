"""A study's tables as text cells, in the units that people read. What has no value is blank."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..files.display import Table
from ..files.units import Display
from ..flow.practice import Zone
from ..numerics.batch import Array
from ..sizing.modes import FAR_TOO_NARROW
from ..sizing.options import Option, as_record
from ..statuses import Binding, Status
from .control import Control
from .envelopes import reasons_of
from .sizing import Sizing


class _Column(NamedTuple):
    header: str
    kind: str = ""
    """Of a `Display`, if the unit depends on the system."""
    digits: str = ""


_COLUMNS = {
    "source": _Column("source", "temperature"),
    "sink": _Column("sink", "temperature"),
    "T_evap": _Column("evaporating", "temperature", ".1f"),
    "T_cond": _Column("condensing", "temperature", ".1f"),
    "speed": _Column("speed Hz", digits=".1f"),
    "capacity": _Column("capacity", "capacity"),
    "power": _Column("power", "power"),
    "cop": _Column("COP", digits=".2f"),
    "turndown": _Column("turndown", digits=".1f"),
    "bore": _Column("inner diameter", "diameter"),
    "margin": _Column("margin", digits=".2f"),
    "required_margin": _Column("required margin", digits=".2f"),
    "jacobs_margin": _Column("Jacobs margin", digits=".2f"),
    "velocity": _Column("velocity", "velocity"),
    "level_velocity": _Column("in horizontal runs", "velocity"),
    "velocity_min": _Column("lowest velocity", "velocity"),
    "velocity_max": _Column("highest velocity", "velocity"),
    "dry_loss": _Column("oil-free drop", "pressure difference"),
    "pressure_loss": _Column("drop with oil", "pressure difference"),
    "dry_saturation_loss": _Column("oil-free drop", "temperature difference", ".2f"),
    "saturation_loss": _Column("drop with oil", "temperature difference", ".2g"),
}
_ZONES = {
    Zone.RISES: "returns",
    Zone.GATHERS: "Jacobs limit only",
    Zone.NEITHER: "does not return",
    Zone.HANDBOOK: "Jacobs limit met",
    Zone.BELOW_JACOBS: "below Jacobs limit",
}
_NO_RESULT = {
    Status.NO_OIL_RETURN: "none",
    Status.OUTSIDE_ENVELOPE: "outside",
    Status.INFEASIBLE: "cannot run",
    Status.FAILED: "failed",
}
_MOST_ROWS, _MOST_COLUMNS = 5, 8  # in a terminal
_MOST_TUBES = 8


def cells(table: pd.DataFrame, names: str, show: Display) -> Table:
    """The columns that are named and have any value. Those without a format are texts."""
    columns = {}
    for name in names.split():
        if name not in table or (len(table) and table[name].isna().all()):
            continue
        if name not in _COLUMNS:
            columns[name.replace("_", " ")] = list(map(str, table[name]))
            continue
        column = _COLUMNS[name]
        header = f"{column.header} {show.unit(column.kind)}" if column.kind else column.header
        columns[header] = [_cell(value, column, show) for value in table[name]]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def envelope_cells(table: pd.DataFrame, show: Display) -> Table:
    """A row for each point."""
    limited_by = table["binding"].where(table["status"] == Status.OK, table["status"])
    names = "variant source sink T_evap T_cond speed capacity power cop turndown"
    if table["required_margin"].nunique() > 1:
        names += " required_margin"
    if table["riser"][table["riser"] != ""].nunique() > 1:
        names += " riser"
    return cells(table.assign(limited_by=limited_by), f"{names} limited_by", show)


def variant_cells(table: pd.DataFrame, show: Display) -> Table:
    """A row for each variant of an envelope, with the span of its minimum loads."""
    capacity = f"capacity there, {show.unit('capacity')}"
    rows = [["variant", "minimum speed, Hz", capacity, "margin", "unsolved points"]]
    for name, own in table.groupby("variant", sort=False):
        solved = own[own["status"] == Status.OK]
        ends = solved.reindex(columns=["speed", "capacity", "required_margin"]).agg(["min", "max"])
        spans = [
            " to ".join(dict.fromkeys(_cell(end, _COLUMNS[column], show) for end in ends[column]))
            for column in ends
        ]
        rows.append([str(name), *spans, str(len(own) - len(solved))])
    return rows


def unsolved_cells(table: pd.DataFrame, show: Display) -> Table:
    """A row for each point of an envelope that has no result, with the reason."""
    worded = table.assign(reason=[note.worded(show) for note in reasons_of(table)])
    return cells(worded[worded["status"] != Status.OK], "variant source sink status reason", show)


def minimum_load_grid(table: pd.DataFrame, show: Display, *, thinned: bool = False) -> Table:
    """One plant's minimum speed, or its minimum capacity, by sink and source.

    A speed in brackets is the compressor's own minimum. `thinned` makes it fit a terminal.
    """
    has_speed = "speed" in table and table["speed"][table["status"] == Status.OK].notna().all()

    def cell(row: Any) -> str:
        if row.status != Status.OK:
            return _NO_RESULT[row.status]
        if row.binding == Binding.NO_LIMIT:
            return "no limit"
        text = f"{row.speed:.1f}" if has_speed else show.number("capacity", row.capacity)
        return f"({text})" if row.binding == Binding.MINIMUM_SPEED else text

    what = "speed, Hz" if has_speed else f"load, {show.unit('capacity')}"
    texts = {(row.sink, row.source): cell(row) for row in table.itertuples()}
    return _grid(pd.Series(texts).rename_axis(["sink", "source"]), what, show, thinned=thinned)


def control_grid(
    control: Control, show: Display, column: str = "speed", *, thinned: bool = False
) -> Table:
    """The speeds to program, by condensing and evaporating dew point. `thinned` makes it fit a
    terminal."""

    def cell(row: Any) -> str:
        speed = _cell(getattr(row, column), _Column(column, digits="g"), show)
        if row.status in (Status.OUTSIDE_ENVELOPE, Status.INFEASIBLE):
            return f"({speed})"
        return speed if row.status == Status.OK else f"{speed}!"

    texts = pd.Series({(row.T_cond, row.T_evap): cell(row) for row in control.table.itertuples()})
    return _grid(texts.rename_axis(["T_cond", "T_evap"]), "speed, Hz", show, thinned=thinned)


def stage_cells(table: pd.DataFrame, show: Display) -> Table:
    """A row for each step at each point."""

    def oil(row: Any) -> str:
        if row.status != Status.OK:
            return row.status
        if row.safe:
            return "returns"
        return "margin too small" if row.returns_oil else "does not return"

    judged = table.assign(oil=[oil(row) for row in table.itertuples()])
    return cells(judged, "source sink speed capacity cop margin oil", show)


def line_cells(table: pd.DataFrame, show: Display) -> Table:
    """Of one line in `Results.lines`."""
    names = "source sink load speed capacity margin jacobs_margin velocity level_velocity"
    judged = table.assign(oil=table["zone"].map(_ZONES))
    return cells(judged, f"{names} dry_loss pressure_loss oil", show)


def tube_cells(sizing: Sizing, show: Display) -> Table:
    """The single tubes from the last that is far too narrow to the second that is too wide."""
    lines = sizing.single_tubes
    first = max(sum(line.dry_share > FAR_TOO_NARROW for line in lines) - 1, 0)
    last = max(first, sum(line.margin >= 1 for line in lines)) + 2
    if lines[0].margin == math.inf:
        last = first + _MOST_TUBES

    def verdict(line: Option) -> str:
        if line.zone not in (Zone.RISES, Zone.HANDBOOK):
            return _ZONES[line.zone]
        if not line.returns_oil:
            return "margin too small"
        if not line.within_limit:
            return "pressure drop too high"
        return "needs more oil" if line.oil_to_add else "passes"

    shown = lines[max(first, last - _MOST_TUBES) : last]
    table = pd.DataFrame(as_record(line) | {"verdict": verdict(line)} for line in shown)
    names = "tube bore margin jacobs_margin velocity_min velocity_max dry_saturation_loss"
    return cells(table, f"{names} saturation_loss verdict", show)


def _cell(value: float, column: _Column, show: Display) -> str:
    if pd.isna(value) or math.isinf(value):
        return ""
    if column.kind:
        return show.number(column.kind, value, column.digits)
    return format(value, column.digits)


def _evenly(count: int, most: int) -> Array:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _grid(texts: pd.Series, what: str, show: Display, *, thinned: bool) -> Table:
    """From cells by two temperatures, down and across. The warmest row on top, as in a chart."""
    grid, (down, across) = texts.unstack(), (_COLUMNS[name].header for name in texts.index.names)
    if thinned:
        grid = grid.iloc[_evenly(len(grid), _MOST_ROWS), _evenly(grid.shape[1], _MOST_COLUMNS)]
    excerpt = " (excerpt)" if grid.size < len(texts) else ""
    corner = f"minimum {what}{excerpt}; {across} {show.unit('temperature')}:"
    rows = [[f"{down} {show.text('temperature', T)}", *row] for T, row in grid.iterrows()]
    return [[corner, *(show.number("temperature", T) for T in grid)], *reversed(rows)]
