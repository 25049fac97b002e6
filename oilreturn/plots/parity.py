"""Models against reference values."""

import math
import textwrap
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from ..fitting.comparison import MODEL_OF
from ..fitting.fits import FitResult
from .style import BLUE, GREEN, GREY, log_axis, panels, plain

_UNITS = {
    "p": ("pressure in bar", 1e-5),
    "x": ("mole fraction", 1.0),
    "density": ("density in kg/m³", 1.0),
    "viscosity": ("viscosity in mPa s", 1e3),
    "capacity": ("capacity in kW", 1e-3),
    "mass_flux": ("mass flux in kg/(m² s)", 1.0),
    "gas_velocity": ("superficial gas velocity in m/s", 1.0),
}


def parity_chart(points: pd.DataFrame) -> Figure:
    """Each model against the reference values, with a panel for each set of data.

    Parameters
    ----------
    points : pandas.DataFrame
        Rows of `Validation.points`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    sets = list(points.groupby("data", sort=False))
    columns = min(len(sets), 2)
    down = math.ceil(len(sets) / columns)
    figure, axes = panels("Models against the reference", down, columns, 4.6)
    figure.set_figwidth(7.5 * columns)
    for each, (name, rows) in zip(axes, sets, strict=False):
        label, factor = _UNITS[rows["quantity"].iloc[0]]
        for at, ((model, basis), own) in enumerate(rows.groupby(["model", "basis"])):
            style = _marker(at, f"{model} ({basis})")
            each.plot(factor * own["reference"], factor * own["value"], ms=4, mfc="none", **style)
        each.set_title(plain(textwrap.fill(name, 55)), fontsize=10)
        _finish(each, "reference", label, factor * rows["reference"])
        each.legend(fontsize=7, loc="upper left", bbox_to_anchor=(1, 1))
    for unused in axes[len(sets) :]:
        unused.remove()
    return figure


def range_chart(ranges: pd.DataFrame) -> Figure:
    """Each model's limit beside the range that was observed, with a row for each case.

    Parameters
    ----------
    ranges : pandas.DataFrame
        The rows of `Validation.ranges` for one set of data.

    Returns
    -------
    matplotlib.figure.Figure
    """
    observed = ranges.drop_duplicates("case")
    place = {case: row for row, case in enumerate(observed["case"])}
    label, factor = _UNITS[ranges["quantity"].iloc[0]]
    figure, (axes,) = panels(ranges["data"].iloc[0], 1, 1, 1.5 + 0.4 * len(place))
    figure.set_figwidth(9.5)
    low, high = factor * observed["low"], factor * observed["high"]
    axes.barh(range(len(place)), high - low, 0.8, low, color=GREY, alpha=0.3, label="observed")
    models = list(ranges.groupby(["kind", "model"], sort=False))
    for at, ((kind, model), own) in enumerate(models):
        rows = own["case"].map(place) + 0.7 * ((at + 0.5) / len(models) - 0.5)
        axes.plot(factor * own["value"], rows, ms=5, **_marker(at, f"{model} ({kind})"))
    axes.set_yticks(range(len(place)), map(plain, place), fontsize=9)
    axes.set(xlabel=label, ylim=(len(place) - 0.5, -0.5))
    axes.use_sticky_edges = False
    log_axis(axes.xaxis)
    axes.set_title(
        "Predicted. Right of a bar is safe: the model asks for more than was observed.", fontsize=10
    )
    axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _marker(at: int, label: str) -> dict[str, Any]:
    """The style of the model in this place."""
    color = colormaps["tab10"](at % 9)
    return {"marker": "os^vD"[at % 5], "ls": "", "color": color, "label": plain(label)}


def fit_chart(result: FitResult) -> Figure:
    """The values before a fit, after it and left out of it, against the measured ones.

    Parameters
    ----------
    result : FitResult
        What `fit` returned.

    Returns
    -------
    matplotlib.figure.Figure
    """
    sets = list(result.points.groupby("quantity", sort=False))
    figure, axes = panels(f"Fit of {result.oil.name}", 1, len(sets))
    stages = {"before": ("x", GREY), "fitted": ("o", BLUE), "cross-validated": ("+", GREEN)}
    for each, (quantity, rows) in zip(axes, sets, strict=True):
        label, factor = _UNITS[quantity]
        for stage, (marker, color) in stages.items():
            aad = (rows[stage] / rows["measured"] - 1).abs().mean()
            if not math.isnan(aad):
                style = {"color": color, "fillstyle": "none", "label": f"{stage}: {aad:.1%}"}
                each.plot(factor * rows["measured"], factor * rows[stage], marker, **style)
        _finish(each, "measured", label, factor * rows["measured"])
        each.legend(title="mean deviation", fontsize=9)
        if quantity != "density" and MODEL_OF[quantity] not in result.kept:
            each.set_title("not kept: the fit does not help", fontsize=10)
    return figure


def _finish(axes: Any, reference: str, label: str, values: pd.Series) -> None:
    span = values.min(), values.max()
    axes.plot(span, span, color="black", linewidth=0.8)
    axes.set(xlabel=f"{reference} {label}", ylabel=f"calculated {label}")
    if span[1] > 5 * span[0]:
        log_axis(axes.xaxis)
        log_axis(axes.yaxis)
