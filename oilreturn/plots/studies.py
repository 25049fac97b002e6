"""Charts of the part-load studies."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..files.units import Display
from ..sizing.options import as_record
from ..statuses import Binding, Status
from .style import BLUE, GREEN, GREY, RED, fixed, log_axis, panels, plain, shades

_NO_RESULT = {
    Status.NO_OIL_RETURN: "no\nreturn",
    Status.OUTSIDE_ENVELOPE: "outside",
    Status.INFEASIBLE: "no\ncycle",
    Status.FAILED: "failed",
}
_ENDS = {"max": ("o-", "full load"), "min": (":", "lowest load")}
"""The style and the label of each end of a line's velocities."""


def envelope_map(table: pd.DataFrame, units: str = "si") -> Figure:
    """The minimum speed for oil return as a map, and the capacity there.

    Parameters
    ----------
    table : pandas.DataFrame
        From `envelope`. Several variants get a bar each, over their temperatures.
    units : {"si", "ip"}
        Those of the axes.

    Returns
    -------
    matplotlib.figure.Figure
    """
    figure, (left, right) = panels("Minimum load for oil return", height=4.6)
    show = Display(units)
    load = "minimum speed in Hz" if "speed" in table else "power in kW"
    capacity = f"capacity there in {show.unit('capacity')}"
    table = table.assign(**{capacity: show.value("capacity", table["capacity"])})
    table[load] = table["speed"] if "speed" in table else table["power"] / 1e3
    if "variant" in table:
        figure.set_figheight(1.6 + 0.25 * table["variant"].nunique())
        _bars(left, table, load)
        _bars(right, table, capacity)
        right.tick_params(labelleft=False)
    else:
        _map(left, table, load, show)
        _lines(right, table, capacity, show)
    return figure


def sizing_chart(sizing: Any, units: str = "si") -> Figure:
    """Each single tube's margin at the lowest load, and its pressure drop at full load.

    Parameters
    ----------
    sizing : Sizing
        From `size_riser`.
    units : {"si", "ip"}
        Those of the axes.

    Returns
    -------
    matplotlib.figure.Figure
    """
    figure, (left, right) = panels(f"Single tubes for the line {sizing.riser!r}", sharex=True)
    show, table = Display(units), pd.DataFrame(map(as_record, sizing.single_tubes))
    table = table.fillna({f"velocity_{end}": table[f"horizontal_velocity_{end}"] for end in _ENDS})
    table = table.replace({"dry_saturation_loss": np.inf, "saturation_loss": np.inf}, np.nan)
    rises = table["margin"].min() < np.inf
    near = table["margin"].between(0.4, max(15, 9 * table["margin"].min()))
    if not rises:
        near = table["velocity_max"].between(1, 60)
    if sizing.given:
        near |= np.isclose(table["bore"], sizing.given.tube.bore)
    table = table[near] if near.any() else table
    bores = show.value("diameter", table["bore"])
    if rises:
        left.plot(bores, table["margin"], "o-", color=BLUE, markersize=4, label="margin")
        left.plot(bores, table["jacobs_margin"], ":", color=BLUE, label="Jacobs margin")
        left.axhline(sizing.margin, color=RED, label=f"required: {sizing.margin:.3g}")
        left.set(ylabel="margin at the lowest load")
    else:
        for end, (style, label) in _ENDS.items():
            velocity = show.value("velocity", table[f"velocity_{end}"])
            left.plot(bores, velocity, style, color=BLUE, markersize=4, label=label)
        left.set(ylabel=f"velocity in {show.unit('velocity')}")
    _pressure_drops(right, sizing, table, show)
    for axes in (left, right):
        _mark_tubes(axes, sizing, show)
        axes.set(xlabel=f"inner diameter in {'inches' if show.system == 'ip' else 'mm'}")
        if axes is left or table["dry_saturation_loss"].min() > 0:  # downhill, it may be a gain
            log_axis(axes.yaxis)
        axes.legend(fontsize=9)
    return fixed(figure)


def _pressure_drops(axes: Any, sizing: Any, table: pd.DataFrame, show: Display) -> None:
    bores, kind = show.value("diameter", table["bore"]), "temperature difference"
    for column, limit, style, name in (
        ("dry_saturation_loss", sizing.max_dry_loss, "o-", "oil-free"),
        ("saturation_loss", sizing.max_loss, ".:", "with oil"),
    ):
        axes.plot(bores, show.value(kind, table[column]), style, color=BLUE, ms=4, label=name)
        if limit < np.inf:
            label = f"limit, {name}: {show.number(kind, limit, '.2g')}"
            axes.axhline(show.value(kind, limit), color=RED, label=label)
    axes.set(ylabel=f"pressure drop at full load in {show.unit(kind)}")


def _mark_tubes(axes: Any, sizing: Any, show: Display) -> None:
    if sizing.given:
        bore = show.value("diameter", sizing.given.tube.bore)
        axes.axvline(bore, color=GREY, lw=5, alpha=0.3, label="as built")
    line = sizing.recommended
    if line:
        role = "recommended"
        if line.second_riser:
            role = "small riser"
        elif line.horizontal_velocity and line.horizontal_tube != line.tube:
            role = "riser, with wider runs"
        bore = show.value("diameter", line.tube.bore)
        axes.axvline(bore, color=GREEN, ls="--", label=plain(f"{role}: {line.tube.name}"))


def band_chart(band: pd.DataFrame, units: str = "si") -> Figure:
    """The critical flow with its uncertainty band, and what each source of error adds.

    Parameters
    ----------
    band : pandas.DataFrame
        The `band` of a study's `Results`.
    units : {"si", "ip"}
        Those of the axes.

    Returns
    -------
    matplotlib.figure.Figure
    """
    figure, (left, right) = panels(
        f"Uncertainty of the limit in the riser {band['riser'].iloc[0]!r}"
    )
    show, band = Display(units), band.sort_values("source")
    source = show.value("temperature", band["source"].to_numpy())
    flow = show.value("mass flow", band[["low", "nominal", "high", "design"]])
    left.fill_between(source, flow["low"], flow["high"], color=BLUE, alpha=0.2, label="band")
    if len(band) == 1:
        left.vlines(source, flow["low"], flow["high"], color=BLUE, alpha=0.2, lw=12)
    left.plot(source, flow["nominal"], ".-", color=BLUE, label="limit")
    left.plot(source, flow["design"], ".--", color=RED, label="with the required margin")
    left.set(xlabel=_axis("source", show), ylim=(0, None))
    left.set(ylabel=f"refrigerant flow in {show.unit('mass flow')}")
    left.legend(loc="lower right", fontsize=9)
    names = [column.removesuffix("_up") for column in band if column.endswith("_up")]
    change = 100 * band.filter(regex="_(down|up)$").mean()
    down, up = (change[[f"{name}_{side}" for name in names]].to_numpy() for side in ("down", "up"))
    labels = [name.replace("ocr", "oil circulation").replace("_", " ") for name in names]
    right.use_sticky_edges = False
    right.barh(labels, up - down, left=down, color=BLUE, height=0.6)
    right.axvline(0, color="black", linewidth=0.8)
    right.set(xlabel="mean change of the limit in per cent")
    return fixed(figure, between=1.3)


def year_chart(year: Any) -> Figure:
    """The margin through a year, and the running hours below each margin.

    Parameters
    ----------
    year : Year
        From `year`. The margins are those of a compressor that only follows the load.

    Returns
    -------
    matplotlib.figure.Figure
    """
    figure, (left, right) = panels("Margin if the compressor only follows the load", sharey=True)
    steps = year.steps
    days = (steps["time"] - steps["time"].iloc[0]).dt.total_seconds() / 86400
    left.scatter(days, steps["margin"], s=2, c=np.where(steps["margin"] < 1, RED, BLUE), alpha=0.5)
    left.set(xlabel="day", ylabel="margin")
    running = steps.dropna(subset="margin").sort_values("margin")
    right.plot((running["hours"] * running["run_fraction"]).cumsum(), running["margin"], color=BLUE)
    right.set(xlabel="running hours below this margin")
    required = year.summary["required_margin"]
    highest = year.summary.get("highest_required_margin", required)
    for axes in (left, right):
        axes.axhline(1, color=RED, label="film-reversal limit")
        axes.axhline(required, color=GREY, linestyle="--", label="required")
        if highest > 1.005 * required:
            axes.axhline(highest, color=GREY, linestyle=":", label="required for the thickest film")
    right.legend(loc="lower right", fontsize=9)
    return fixed(figure, between=0.4)


def _axis(name: str, show: Display) -> str:
    return f"{name} temperature in {show.unit('temperature')}"


def _map(axes: Any, table: pd.DataFrame, column: str, show: Display) -> None:
    """Here and below, the name of the `column` is its label."""
    values = table.pivot(index="sink", columns="source", values=column).astype(float)
    image = axes.imshow(values, origin="lower", aspect="auto", cmap="Wistia")
    axes.figure.colorbar(image, label=column)
    for axis, ticks in ((axes.xaxis, values.columns), (axes.yaxis, values.index)):
        shown = range(0, len(ticks), len(ticks) // 10 + 1)
        axis.set_ticks(shown, [show.number("temperature", ticks[i], ".3g") for i in shown])
        axis.set_label_text(_axis(ticks.name, show))
    axes.grid(False)
    if max(values.shape) > 12:
        return
    for point in table.itertuples():
        place = values.columns.get_loc(point.source), values.index.get_loc(point.sink)
        text = _NO_RESULT.get(point.status) or f"{values.loc[point.sink, point.source]:.3g}"
        text = f"({text})" if point.binding == Binding.MINIMUM_SPEED else text
        axes.text(*place, text, ha="center", va="center", fontsize=8)
    if (table["binding"] == Binding.MINIMUM_SPEED).any():
        axes.set_title("in brackets: the compressor's own minimum", fontsize=9)


def _bars(axes: Any, table: pd.DataFrame, column: str) -> None:
    names = []
    for place, (name, values) in enumerate(table.groupby("variant", sort=False)[column]):
        axes.plot(values.agg(["min", "max"]), [place, place], "o-", color=BLUE)
        missing = values.isna().sum()
        names.append(f"{name} (none at {missing} of {len(values)})" if missing else str(name))
    axes.set_yticks(range(len(names)), map(plain, names))
    axes.set(xlabel=column, ylim=(len(names) - 0.5, -0.5))


def _lines(axes: Any, table: pd.DataFrame, column: str, show: Display) -> None:
    sinks = sorted(set(table["sink"]))
    sinks = sinks[:: len(sinks) // 8 + 1]
    for sink, color in zip(sinks, shades(len(sinks)), strict=True):
        rows = table[table["sink"] == sink].sort_values("source")
        source = show.value("temperature", rows["source"].to_numpy())
        name = f"sink {show.text('temperature', sink)}"
        axes.plot(source, rows[column].astype(float), ".-", color=color, label=name)
    axes.set(xlabel=_axis("source", show), ylabel=column, ylim=(0, None))
    axes.legend(fontsize=9)
