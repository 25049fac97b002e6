"""A cycle in the log p-h diagram."""

import contextlib
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import OilReturnError
from ..files.units import Display, to_si
from ..fluids.refrigerant import Refrigerant
from ..fluids.saturation import BUBBLE, DEW
from ..numerics.batch import Array
from .style import BLUE, GREY, INK, RED, fixed, log_axis, panels

_ENTHALPY = {"si": ("kJ/kg", 1e3), "ip": ("Btu/lb", 2326.0)}
"""Its unit in each system, and that in J/kg."""


def cycle_chart(cycle: Any, risers: Iterable[str] = (), units: str = "si") -> Figure:
    """The cycle in the diagram of pressure over enthalpy.

    Parameters
    ----------
    cycle : Cycle
        One of the `cycles` of a study's `Results`.
    risers : list of str
        The labels of the components to mark.
    units : {"si", "ip"}
        Those of the axes.

    Returns
    -------
    matplotlib.figure.Figure
    """
    show, steps, fluid = Display(units), cycle.steps, cycle.refrigerant
    h_unit, h_size = _ENTHALPY[show.system]
    p, h, T = (steps[[f"{name}_in", f"{name}_out"]].to_numpy() for name in "phT")
    p_range = np.array([p.min() / 2, 1.35 * max(p.max(), fluid.p_critical)])
    h_liquid = fluid.liquid_enthalpy(p.max(), min(T.min(), fluid.T_critical - 10))
    h_range = np.array([min(h.min(), h_liquid) - 0.1 * np.ptp(h), h.max() + 0.15 * np.ptp(h)])

    def shown(h: Array, p: Array) -> tuple[Array, Array]:
        return h / h_size, show.value("pressure", p)

    figure, (axes,) = panels(f"The cycle of {fluid.name}", 1, 1, height=5.2)
    h_limits, p_limits = shown(h_range, p_range)
    axes.set(xlim=h_limits, xlabel=f"enthalpy in {h_unit}")
    axes.set(ylim=p_limits, ylabel=f"pressure in {show.unit('pressure')}")
    log_axis(axes.yaxis)
    axes.grid(False)
    bubble, dew = _saturated(fluid, BUBBLE), _saturated(fluid, DEW)
    for line in (np.hstack([bubble, dew[:, -1:]]), dew):  # both end short of the critical point
        axes.plot(*shown(*line), color=INK, lw=1.0)
    for each in _round_temperatures(T, show):
        if each > fluid.saturation.T_min:
            isotherm = shown(*_isotherm(fluid, each, *p_range))
            axes.plot(*isotherm, "--", color=GREY, lw=0.6)
            _label_isotherm(axes, *isotherm, show.text("temperature", each, ".0f"))

    h, p = shown(h, p)
    keys = axes.plot(h.T, p.T, "o-", color=BLUE, lw=1.8, ms=4, label="cycle")[:1]
    marked = steps["component"].isin(list(risers)).to_numpy()
    if marked.any():
        keys += axes.plot(h[marked].T, p[marked].T, "o-", color=RED, lw=3, ms=5, label="riser")[:1]
    axes.legend(handles=keys, loc="upper left", fontsize=9)
    return fixed(figure)


def _round_temperatures(T: Array, show: Display) -> Array:
    """In K, those that span these and are round in the chart's unit."""
    low, high = show.value("temperature", np.array([T.min(), T.max()]))
    step = 20 if high - low < 160 else 40
    shown = step * np.arange(math.floor(low / step), math.ceil(high / step) + 1.0)
    return to_si(shown, "temperature", show.unit("temperature"))


def _saturated(fluid: Refrigerant, quality: int) -> Array:
    T_max = fluid.T_critical - 0.05
    T = T_max - (T_max - fluid.saturation.T_min) * np.linspace(1, 0, 40) ** 2
    return _line(fluid, [(fluid.saturation.pressure(each, quality), each, quality) for each in T])


def _isotherm(fluid: Refrigerant, T: float, low: float, high: float) -> Array:
    if fluid.T_critical <= T:
        return _line(fluid, [(p, T, DEW) for p in np.geomspace(low, high, 90)])
    dew, bubble = fluid.dew_pressure(T), fluid.bubble_pressure(T)
    vapor = [(p, T, DEW) for p in np.geomspace(min(low, dew), dew, 30)]
    return _line(fluid, vapor + [(p, T, BUBBLE) for p in np.geomspace(bubble, high, 4)])


def _line(fluid: Refrigerant, states: list[tuple[float, float, int]]) -> Array:
    """The rows h and p of those of the states, each p, T and a phase, that CoolProp finds."""
    points = []
    for p, T, phase in states:
        with contextlib.suppress(OilReturnError):
            points.append(((fluid.vapor_enthalpy if phase else fluid.liquid_enthalpy)(p, T), p))
    return np.reshape(points, (-1, 2)).T


def _label_isotherm(axes: Any, h: Array, p: Array, text: str) -> None:
    """At the foot of the chart, where the vapour's isotherms run nearly upright."""
    (left, right), foot = axes.get_xlim(), 1.06 * axes.get_ylim()[0]
    if len(p) > 1 and p[0] < foot:
        place = h[abs(np.log(p / foot)).argmin()]
        if (left + right) / 2 < place < right:
            axes.text(place, foot, text, size=8, color=GREY, rotation=90, ha="right", va="bottom")
