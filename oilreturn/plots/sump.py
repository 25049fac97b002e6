"""Where the oil is, over the compressor's speed."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..files.units import Display
from .style import BLUE, GREEN, GREY, INK, RED, fixed, panels

_PLACES = {  # from the top of the chart down
    "oil_elsewhere": ("elsewhere", "#c9ced4"),
    "oil_in_liquid": ("in the liquid refrigerant", "#a9d3ee"),
    "oil_in_lines": ("in the gas lines", "#f6cf86"),
}
_SUMP = "#b5e0d0"


def sump_chart(budget: Any, units: str | None = None) -> Figure:
    """Where the oil is over the speed, at the temperatures at which the sump has least.

    Parameters
    ----------
    budget : OilBudget
        From `oil_budget`.
    units : {"si", "ip"}, optional
        The default is the budget's.

    Returns
    -------
    matplotlib.figure.Figure
    """
    show = budget.show if units is None else Display(units)
    worst = budget.worst
    rows, limits = (_at(worst, table) for table in (budget.table, budget.limits))
    source, sink = (show.text("temperature", worst[name]) for name in ("source", "sink"))
    figure, (axes,) = panels(f"Where the oil is, at source {source} and sink {sink}", 1, 1, 5.0)
    fixed(figure, bottom=1.35)
    load = "speed" if rows["speed"].notna().all() else "capacity"
    unit, scale = ("Hz", 1.0) if load == "speed" else (show.unit(load), show.value(load, 1.0))
    x = scale * rows[load].to_numpy()
    if len(x) == 1:  # a fixed speed is drawn as a bar
        rows, x = rows.iloc[[0, 0]], x[0] * np.array([0.98, 1.02])
        axes.set_xlim(0.9 * x[0], 1.1 * x[1])
    else:
        axes.set_xlim(x[0], x[-1])
    _amounts(axes, x, rows, show.value("mass", budget.sump.oil_charge), show)
    minimum = show.value("mass", budget.sump.minimum_oil)
    axes.axhline(minimum, color=RED, lw=1.4, label="the sump's minimum")
    marks = {
        load: (f"minimum {load} for oil return", BLUE, "-"),
        f"sump_{load}": (f"lowest {load} for the sump", INK, "--"),
    }
    for column, (label, color, style) in marks.items():
        if limits[column].notna().all():
            at = scale * limits[column].item()
            axes.axvline(at, color=color, ls=style, lw=1.4, label=label, clip_on=False)
    axes.set(xlabel=f"{load} in {unit}", ylabel=f"oil in {show.unit('mass')}")
    figure.legend(loc="lower center", ncols=3, frameon=False, fontsize=9)
    return figure


def _at(point: pd.Series, table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["source"] == point["source"]) & (table["sink"] == point["sink"])]


def _amounts(axes: Any, x: Any, rows: pd.DataFrame, charge: float, show: Display) -> None:
    """The places are stacked down from the charge, so that the sump is what remains."""
    circulating = ~rows["stranded"].to_numpy()

    def mass(column: str) -> Any:
        return np.where(circulating, show.value("mass", rows[column].to_numpy()), np.nan)

    top = charge
    for column, (label, color) in _PLACES.items():
        if np.nansum(mass(column)):
            axes.fill_between(x, top - mass(column), top, color=color, lw=0, label=label)
            top = top - mass(column)
    if circulating.any():
        in_sump = mass("oil_in_sump")
        axes.fill_between(x, -charge, in_sump, color=_SUMP, lw=0, label="in the sump")
        axes.plot(x, in_sump, color=GREEN, marker=".")
        axes.plot(x, mass("oil_in_sump_low"), ":", color=GREEN, label="range of the estimate")
        axes.plot(x, mass("oil_in_sump_high"), ":", color=GREEN)
    if not circulating.all():
        # A double riser can strand its oil at any load. The hatching reaches to the next row.
        stranded = ~circulating
        stranded[1:] |= ~circulating[:-1]
        stranded[:-1] |= ~circulating[1:]
        hatch = {"facecolor": "none", "edgecolor": GREY, "hatch": "//", "lw": 0}
        label = "stranded below the Jacobs limit"
        axes.fill_between(x, 0, charge, where=stranded, label=label, **hatch)
    axes.set_ylim(0, charge)
