"""The envelope as compressor manufacturers draw it: condensing over evaporating temperature.

An artist without data serves as a key of the legend.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from ..files.units import Display
from ..statuses import Binding, Status
from .style import BLUE, GREY, INK, RED, fixed, panels

_REGIONS = {
    "limited by the lowest speed": "#d5e9f6",
    "limited by oil return": "#fde7b8",
    "no speed returns the oil": "#f0a78c",
}
_MARKS = {
    Status.OK: (".", INK, "solved"),
    Status.NO_OIL_RETURN: ("v", RED, "no oil return"),
    Status.OUTSIDE_ENVELOPE: ("x", GREY, "outside the envelope"),
    Status.INFEASIBLE: ("+", GREY, "no cycle can run"),
    Status.FAILED: ("*", GREY, "the solver failed"),
}
_SUMP = "#00694d"
_LABEL: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "fontsize": 8.5,
    "zorder": 5,
    "bbox": {"boxstyle": "round,pad=0.1", "color": "white", "lw": 0},  # hides the outline behind
}
_VISIBLE = 0.002  # the share of the shading from which a region is in the legend
_FINE = 160  # samples along each axis of the shading
_LABELLED = 10  # a grid with more points along a side has only contours


def operating_map(
    table: pd.DataFrame,
    polygon: Sequence[tuple[float, float]] | None = None,
    year: Any = None,
    units: str = "si",
    *,
    budget: Any = None,
) -> Figure:
    """The minimum speed for oil return over both dew points, shaded by what limits the load.

    A point without a solution is placed by the others' distance from source and sink. Where
    there are no dew points, as above the critical pressure, the axis is the source or the sink.

    Parameters
    ----------
    table : DataFrame
        From `envelope`. Of several variants the first is drawn.
    polygon : list of pairs, optional
        The manufacturer's envelope, as evaporating and condensing dew points in K.
    year : Year, optional
        Its hours take the place of the points.
    units : {"si", "ip"}
        Of the axes.
    budget : OilBudget, optional
        Over the same temperatures. The lowest speed at which the sump keeps its minimum is then
        written below each point, or drawn as dashed contours where the points are many.

    Returns
    -------
    matplotlib.figure.Figure
    """
    show, name = Display(units), ""
    if "variant" in table:
        name = table["variant"].iloc[0]
        table = table[table["variant"] == name]
    ok = table[table["status"] == Status.OK]
    has_speed = "speed" in ok and ok["speed"].notna().all()
    load, load_unit = ("speed", "Hz") if has_speed else ("capacity", show.unit("capacity"))
    title = f"Minimum {load} for oil return in {load_unit}"
    if year:
        title = "Hours of the year on the envelope"
    figure, (axes,) = panels(f"{title} ({name})" if name else title, 1, 1, height=5.8)
    fixed(figure, bottom=1.3)
    axes.grid(False)

    gaps = _gaps(ok)
    table = _placed(table, gaps, show)
    table["floor"] = table["speed"] if has_speed else show.value("capacity", table["capacity"])
    outline = None
    if polygon and len(gaps) == 2:
        corners = show.value("temperature", np.array(polygon))
        outline = axes.add_patch(Polygon(corners, fill=False, color=INK, lw=1.6, zorder=3))
        axes.plot([], color=INK, lw=1.6, label="the manufacturer's envelope")
    if min(_sides(table)) > 1:
        _shade(axes, table, outline)
        limited = table[table["binding"] == Binding.OIL_RETURN]
        has_steps = (limited["margin"] > 1.001 * limited["required_margin"]).any()
        if len(limited) and not has_steps:
            style = {"color": "#9a6700", "ls": "-", "label": f"minimum {load} in {load_unit}"}
            _contours(axes, table, _needed(table), table["floor"], **style)
    if year:
        _hours(axes, _placed(year.steps, gaps, show), show)
    else:
        _points(axes, table)
        if budget is not None:
            _sump_limits(axes, table, budget.limits, load, show)

    unit = show.unit("temperature")
    axes.set_xlabel(f"{'evaporating dew point' if 'source' in gaps else 'source'} in {unit}")
    axes.set_ylabel(f"{'condensing dew point' if 'sink' in gaps else 'sink'} in {unit}")
    axes.use_sticky_edges = False
    axes.margins(0.06)
    keys, _ = axes.get_legend_handles_labels()
    figure.legend(handles=keys, loc="lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _gaps(ok: pd.DataFrame) -> dict[str, float]:
    """How far each dew point that all solved rows have lies from its source or sink, in K."""
    return {
        given: (ok[dew] - ok[given]).median()
        for given, dew in (("source", "T_evap"), ("sink", "T_cond"))
        if dew in ok and len(ok) and ok[dew].notna().all()
    }


def _placed(table: pd.DataFrame, gaps: dict[str, float], show: Display) -> pd.DataFrame:
    """With the columns x and y, in the chart's unit."""
    places = {}
    for axis, given, dew in (("x", "source", "T_evap"), ("y", "sink", "T_cond")):
        T = table[given] + gaps.get(given, 0.0)
        T = table[dew].fillna(T) if given in gaps and dew in table else T
        places[axis] = show.value("temperature", T.to_numpy(dtype=float))
    return table.assign(**places)


def _on_grid(table: pd.DataFrame, values: Any) -> Any:
    return table.assign(v=values).pivot(index="sink", columns="source", values="v").to_numpy(float)


def _needed(table: pd.DataFrame) -> pd.Series:
    """What oil return alone needs. Below the lowest speed, the margin goes with the speed."""
    return table["floor"] * table["required_margin"] / table["margin"]


def _shade(axes: Any, table: pd.DataFrame, outline: Polygon | None) -> None:
    """Between the points, each region reaches halfway, or to where the two limits meet."""
    status = table["status"]
    down, across = (
        np.maximum(1 - abs(np.linspace(0, n - 1, _FINE)[:, None] - np.arange(n)), 0)
        for n in _sides(table)
    )

    def between(values: Any) -> Any:
        return down @ np.nan_to_num(_on_grid(table, values)) @ across.T

    ok, unsafe = between(status == Status.OK), between(status == Status.NO_OIL_RETURN)
    shaded = [Status.OK, Status.NO_OIL_RETURN]
    if outline:
        shaded.append(Status.OUTSIDE_ENVELOPE)  # the outline cuts the shading there
    blank = ~status.isin(shaded)
    region = np.ones_like(ok)
    slowest = table["floor"][table["binding"].isin([Binding.MINIMUM_SPEED, Binding.NO_LIMIT])]
    if len(slowest):
        region[between(_needed(table)) <= slowest.min() * ok * (1 + 1e-6)] = 0
    region[unsafe > ok] = 2
    region = np.ma.masked_where(np.maximum(ok, unsafe) <= between(blank), region)
    x, y, colors = between(table["x"]), between(table["y"]), ListedColormap([*_REGIONS.values()])
    mesh = axes.pcolormesh(x, y, region[:-1, :-1], cmap=colors, vmin=0, vmax=2, rasterized=True)
    mesh.set_clip_path(outline or axes.patch)
    for index, (label, color) in enumerate(_REGIONS.items()):
        if (region == index).filled(False).mean() > _VISIBLE:
            axes.fill([], [], color=color, label=label)


def _contours(axes: Any, table: pd.DataFrame, values: Any, spanned: Any, **style: str) -> None:
    """Lines of equal `values`, at round levels within the `spanned` ones."""
    low, high = spanned.min(), spanned.max()
    if not high >= 1.002 * low:
        return
    levels = ticker.MaxNLocator(7, steps=(1, 2, 5, 10)).tick_values(low, high)
    levels = levels[(low < levels) & (levels < high)]
    if not len(levels):
        return
    grids = (_on_grid(table, each) for each in (table["x"], table["y"], values))
    lines = axes.contour(
        *grids, levels=levels, colors=style["color"], linestyles=style["ls"], linewidths=0.9
    )
    places = [_between_points(path, table) for path in lines.get_paths() if len(path) > 1]
    axes.clabel(lines, fmt="%g", fontsize=8, inline_spacing=3, manual=places)
    axes.plot([], lw=0.9, **style)


def _between_points(path: Any, table: pd.DataFrame) -> tuple[float, float]:
    """The place on a contour that is furthest from the solved points, and from their figures."""
    pieces = path.to_polygons(closed_only=False)
    middles = np.concatenate([(piece[1:] + piece[:-1]) / 2 for piece in pieces])
    points = table[["x", "y"]].to_numpy()
    apart = (middles[:, None] - points) / np.ptp(points, axis=0)
    x, y = middles[np.linalg.norm(apart, axis=2).min(axis=1).argmax()]
    return x, y


def _points(axes: Any, table: pd.DataFrame) -> None:
    for status, (marker, color, label) in _MARKS.items():
        rows = table[table["status"] == status]
        if len(rows):
            axes.plot(rows["x"], rows["y"], marker, color=color, label=label, zorder=4)
    if max(_sides(table)) <= _LABELLED:
        for row in table[table["status"] == Status.OK].itertuples():
            text = _figure(row.floor)
            if row.binding != Binding.OIL_RETURN:
                text = f"({text})"
            axes.annotate(text, (row.x, row.y), (0, 5), color=INK, **_LABEL)
        if (table["binding"] == Binding.MINIMUM_SPEED).any():
            _explain(axes, "In brackets: the compressor's own minimum.")


def _sump_limits(axes: Any, table: pd.DataFrame, limits: Any, load: str, show: Display) -> None:
    table = table.merge(limits[["source", "sink", f"sump_{load}"]], "left", ["source", "sink"])
    values = table["sump_speed"] if load == "speed" else show.value(load, table["sump_capacity"])
    label = f"lowest {load} for the sump"
    if max(_sides(table)) <= _LABELLED:
        solved = table["status"].isin([Status.OK, Status.NO_OIL_RETURN])
        for x, y, value in zip(table["x"][solved], table["y"][solved], values[solved], strict=True):
            text = "none" if np.isnan(value) else _figure(value)
            axes.annotate(text, (x, y), (0, -13), color=_SUMP, style="italic", **_LABEL)
        _explain(axes, f"In green: the {label}.")
    elif min(_sides(table)) > 1:
        _contours(axes, table, values, values, color=_SUMP, ls="--", label=label)


def _explain(axes: Any, sentence: str) -> None:
    """Add it to the line below the title."""
    axes.title.set_text(f"{axes.get_title()} {sentence}".strip())


def _sides(table: pd.DataFrame) -> tuple[int, int]:
    """The number of points down and across the grid."""
    return table["sink"].nunique(), table["source"].nunique()


def _figure(value: float) -> str:
    return f"{value:.1f}" if value >= 10 else f"{value:.2f}"


def _hours(axes: Any, steps: pd.DataFrame, show: Display) -> None:
    """A disc for each square of 2 K, whose area is its hours; the part below the limit in red."""
    side = show.value("temperature difference", 2.0)
    running = (steps["hours"] * steps["run_fraction"]).fillna(0)
    hours = pd.DataFrame(
        {
            "running": running,
            "below the limit": running.where(steps["margin"] < 1, 0),
            "outside the envelope": steps["hours"].where(steps["state"] == "outside envelope", 0),
        }
    )
    squares = [(steps[axis] / side).round() for axis in "xy"]
    hours, places = hours.groupby(squares).sum(), steps[["x", "y"]].groupby(squares).mean()
    most = hours.to_numpy().max(initial=0)
    if not most:
        return
    for name, color in zip(hours, (BLUE, RED, GREY), strict=True):
        shown = hours[name] > 0
        if shown.any():
            style = {"color": color, "alpha": 0.85, "linewidths": 0, "zorder": 4}
            size = np.maximum(330 * hours[name][shown] / most, 5)
            axes.scatter(places["x"][shown], places["y"][shown], size, **style)
            axes.plot([], "o", color=color, label=f"hours {name}")
    label = f"the largest disc: {most:.3g} h" if most < 1e3 else f"the largest disc: {most:.0f} h"
    axes.plot([], ls="", label=label)
