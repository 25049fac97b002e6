"""The chart of a comparison of models."""

import textwrap
from typing import Any

from matplotlib.figure import Figure

from ..findings import sentences
from .style import BLUE, GREY, INK, RED, plain

_ROW = 0.235  # inches
_HEADINGS = {  # with what its error is that of
    "eos": ("Solubility (eos)", "error of pressure"),
    "viscosity": ("Viscosity", "error of viscosity"),
    "friction": ("Friction", "error of limit"),
    "criterion": ("Criterion", "error of limit"),
}
_LOOKS = {"in use": (INK, INK), "validated": (BLUE, BLUE), "outside its range": (BLUE, "white")}
_DOUBTFUL = GREY, "white"


def comparison_chart(comparison: Any) -> Figure:
    """How much each model changes the minimum speed, beside its validated error.

    A bar spans the source and sink temperatures.

    Parameters
    ----------
    comparison : ModelComparison
        From `compare_models`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    models = comparison.tried()
    count = len(models) + models["kind"].nunique()
    figure = Figure(figsize=(9, 2.1 + _ROW * count), layout="constrained")
    figure.suptitle(f"How much the minimum {comparison.quantity} depends on the models")
    axes = figure.subplots()
    said = f"{comparison.present().worded(comparison.show)} {sentences(comparison.findings, None)}"
    axes.set_title(plain(textwrap.fill(said, 95)), fontsize=9, pad=6)
    in_row: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "va": "center", "fontsize": 9}
    place = 0
    for kind, rows in models.groupby("kind", sort=False):
        _write(axes, place, *_HEADINGS[kind], weight="bold", **in_row)
        axes.axhline(place - 0.5, color=GREY, lw=0.5)
        for each in rows.sort_values("error", kind="stable").itertuples():
            place += 1
            color, face = _LOOKS.get(each.standing, _DOUBTFUL)
            _write(axes, place, plain(each.model), each.error_text, color=color, **in_row)
            ends = 100 * each.low, 100 * each.high
            axes.plot(ends, (place, place), "o-", color=color, mfc=face, ms=5.5, lw=2)
            remark = "fails" if each.standing == "fails" else each.remark
            side = (0.99, "right") if not each.high > 0 else (0.01, "left")
            axes.annotate(remark, (side[0], place), ha=side[1], color=RED, **in_row)
        place += 1
    axes.axvline(0, color=INK, lw=0.8, zorder=1)
    for name, (color, face) in (_LOOKS | {"poor or not validated": _DOUBTFUL}).items():
        axes.plot([], "o-", color=color, mfc=face, label=name)  # a key of the legend
    used_up = 100 * (comparison.margin - 1)
    axes.axvline(used_up, color=RED, ls="--", lw=1, zorder=1, label="the margin is used up")
    axes.set(ylim=(count - 0.4, -0.5), yticks=range(count), yticklabels=[])
    axes.set_xlabel(f"change of the minimum {comparison.quantity} in %")
    axes.tick_params(left=False)
    axes.grid(alpha=0.15)
    axes.spines[["top", "right", "left"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    return figure


def _write(axes: Any, place: int, left: str, right: str, **style: Any) -> None:
    axes.annotate(left, (-0.01, place), ha="right", **style)
    axes.annotate(right, (1.01, place), ha="left", **style)
