"""Charts of a mixture. Lines are dotted where a model is outside its range, and end where there
is no single liquid."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import collect_warnings
from ..files.units import ZERO_CELSIUS, Display
from ..mixing.mixture import Mixture
from ..numerics.batch import Batch, Values
from .style import GREY, RED, log_axis, panels, shades

_SHARES = (0, 0.05, 0.1, 0.2, 0.3, 0.4)


def daniel_chart(
    mix: Mixture,
    T: Values = None,
    w: Sequence[float] = _SHARES,
    isobars: Sequence[float] | None = None,
    units: str = "si",
    *,
    budget: Any = None,
) -> Figure:
    """A Daniel chart: viscosity and pressure over temperature, for several dilutions.

    Parameters
    ----------
    mix : Mixture
        The refrigerant and the oil.
    T : array, optional
        Temperatures in K. The default is -30 to 100 degC, or wider if the sump needs it.
    w : list of float
        The mass fractions of refrigerant in the liquid.
    isobars : list of float, optional
        Pressures in Pa.
    units : {"si", "ip"}
        Of the axes.
    budget : OilBudget, optional
        The operating points of its sump are drawn in, with the minimum viscosity.

    Returns
    -------
    matplotlib.figure.Figure
    """
    if T is None:
        spanned = [243.15, 373.15, *([] if budget is None else budget.table["T_sump"])]
        T = np.linspace(min(spanned), max(spanned), 27)
    return daniel_with_warnings(mix, units, T, w, isobars, budget=budget)[0]


def daniel_with_warnings(
    mix: Mixture,
    units: str,
    T: Values,
    w: Sequence[float] = _SHARES,
    isobars: Sequence[float] | None = None,
    *,
    budget: Any = None,
) -> tuple[Figure, Sequence[str]]:
    """The `daniel_chart`, and what the models say of the states in it."""
    T = np.asarray(T, dtype=float)
    show = Display(units)
    x = show.value("temperature", T)
    unit, scale = show.unit("pressure"), show.value("pressure", 1.0)
    figure, (upper, lower) = panels(_title("Daniel chart", mix), 2, 1, sharex=True)
    if isobars is None:
        T_dew = mix.refrigerant.T_critical * np.array([0.7, 0.76, 0.82, 0.9])
        dew = np.maximum(T_dew, mix.refrigerant.saturation.T_min)
        isobars = [float(f"{scale * mix.refrigerant.dew_pressure(t):.1g}") / scale for t in dew]
    with collect_warnings() as notes:
        for share, color in zip(w, shades(len(w)), strict=True):
            point = mix.bubble_point(T, share, errors="mask")
            states = Batch("raise", T=T, w=share, p=point.p.filled(0))
            inside = mix.eos.inside(states) & mix.viscosity.inside(states)
            split = point.split.filled(True)
            nu = np.ma.masked_where(split, 1e6 * point.viscosity / point.density)
            _line(upper, x, nu, inside, color=color, label=f"{share:.0%}")
            if share:
                _line(lower, x, np.ma.masked_where(split, scale * point.p), inside, color=color)
    with collect_warnings():  # of the isobars, only what lies between those lines is drawn
        for p in dict.fromkeys(isobars):
            fine = _along_isobar(mix, p, T)
            film, x_fine = mix.film(p, fine, errors="mask"), show.value("temperature", fine)
            nu = np.ma.masked_where(
                film.w.filled(1) > 1.1 * max(w), 1e6 * film.viscosity / film.density
            )
            upper.plot(x_fine, nu, "--", color=GREY, linewidth=1)
            lower.axhline(scale * p, linestyle="--", color=GREY, linewidth=1)
            if nu.count():
                place = x_fine[nu.argmax()], nu.max()
                upper.annotate(f"{scale * p:g} {unit}", place, ha="center", va="bottom", fontsize=8)
    upper.set(ylabel=f"kinematic viscosity in {show.unit('kinematic viscosity')}")
    lower.set(ylabel=f"pressure in {unit}")
    lower.set(xlabel=f"temperature in {show.unit('temperature')} (dotted: outside a model's range)")
    log_axis(upper.yaxis)
    log_axis(lower.yaxis)
    upper.legend(title="refrigerant by mass", ncols=3, fontsize=9, loc="upper right")
    if budget is not None:
        _sump_points(upper, lower, budget, show)
    return figure, notes


def pressure_chart(
    mix: Mixture, T: Sequence[float] = (253.15, 273.15, 293.15, 313.15, 333.15)
) -> Figure:
    """The bubble pressure over the composition.

    Parameters
    ----------
    mix : Mixture
        The refrigerant and the oil.
    T : list of float
        A temperature in K for each line.

    Returns
    -------
    matplotlib.figure.Figure
    """
    figure, (axes,) = panels(_title("Bubble pressure", mix), 1, 1, height=5)
    w = np.linspace(0, 1, 41) ** 1.5
    with collect_warnings():
        for temperature, color in zip(T, shades(len(T)), strict=True):
            point = mix.bubble_point(temperature, w, errors="mask")
            p, label = point.p / 1e5, f"{temperature - ZERO_CELSIUS:g} °C"
            p = np.ma.masked_greater(p, 2 * mix.refrigerant.p_critical / 1e5)
            inside = mix.eos.inside(Batch("raise", T=temperature, w=w))
            _line(axes, 100 * w, p, inside, color=color, label=label)
            split = point.split.filled(False)
            if split.any():
                axes.plot(100 * w[split], p[split], "x", color=color, markersize=4)
    axes.set(ylabel="pressure in bar", xlim=(0, 100), ylim=(0, None))
    axes.set_xlabel(
        "refrigerant in per cent by mass (dotted: outside the model's range; x: two liquids)"
    )
    axes.legend()
    return figure


def _along_isobar(mix: Mixture, p: float, T: Values) -> Values:
    """Temperatures within those of the chart. They lie closest near the dew point, where the
    viscosity changes fastest."""
    low, high, fluid = T.min(), T.max(), mix.refrigerant
    if fluid.dew_pressure(max(low, fluid.saturation.T_min)) < p < fluid.p_critical:
        low = min(fluid.dew_temperature(p) + 1, high)
    return low + (high - low) * np.linspace(0, 1, 28) ** 2


def _sump_points(upper: Any, lower: Any, budget: Any, show: Display) -> None:
    rows = budget.table
    T, style = show.value("temperature", rows["T_sump"]), {"color": RED, "ms": 4, "zorder": 4}
    low, high = 1e6 * rows["kinematic_viscosity_low"], 1e6 * rows["kinematic_viscosity_high"]
    upper.vlines(T, low, high, color=RED, lw=0.5, alpha=0.3)
    upper.plot(T, 1e6 * rows["kinematic_viscosity"], "o", **style)
    label = "the sump's operating points"
    keys = lower.plot(T, show.value("pressure", rows["p_sump"]), "o", label=label, **style)
    keys += lower.plot([], "|", color=RED, label="range of its viscosity")
    if budget.sump.min_viscosity:
        minimum = 1e6 * budget.sump.min_viscosity
        keys.append(upper.axhline(minimum, color=RED, lw=1.2, label="minimum viscosity"))
    lower.legend(handles=keys, fontsize=9, loc="lower right")


def _title(what: str, mix: Mixture) -> str:
    return (
        f"{what} of {mix.refrigerant.name} + {mix.oil.name} ({mix.eos.name}, {mix.viscosity.name})"
    )


def _line(axes: Any, x: Values, y: Values, inside: Values, **style: Any) -> None:
    axes.plot(x, y, ":", color=style["color"])
    axes.plot(x, np.ma.masked_where(~inside, y), **style)
