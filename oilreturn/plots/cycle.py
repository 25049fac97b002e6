"""A cycle in the log p-h diagram, through fluprodia."""

import contextlib
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..errors import OilReturnError
from ..files.units import Display, to_si
from ..fluids.refrigerant import Refrigerant
from ..fluids.saturation import BUBBLE, DEW
from .style import BLUE, GREY, INK, RED, fixed, log_axis, panels

_UNITS = {
    "si": {"T": "°C", "p": "bar", "h": "kJ/kg"},
    "ip": {"T": "°F", "p": "psi", "h": "Btu/lb"},
}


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
    p, h, T = (steps[[f"{name}_in", f"{name}_out"]].to_numpy() for name in "phT")
    p_range = p.min() / 2, 1.35 * max(p.max(), fluid.p_critical)
    h_liquid = fluid.liquid_enthalpy(p.max(), min(T.min(), fluid.T_critical - 10))
    h_range = min(h.min(), h_liquid) - 0.1 * np.ptp(h), h.max() + 0.15 * np.ptp(h)
    figure, (axes,) = panels(f"The cycle of {fluid.name}", 1, 1, height=5.2)
    try:
        diagram = _diagram(fluid, _isotherms(T, show), p_range, show)
        p, h = diagram.convert_from_SI(p, "p"), diagram.convert_from_SI(h, "h")
        h_limits = diagram.convert_from_SI(np.array(h_range), "h")
        p_limits = diagram.convert_from_SI(np.array(p_range), "p")
        unlabelled = {"label_position": 0}  # fluprodia's labels are too small to read
        styles = {
            "Q": {"style": {"color": INK, "linewidth": 1.0}} | unlabelled,
            "T": {"style": {"color": GREY, "linewidth": 0.6}} | unlabelled,
        }
        diagram.draw_isolines(
            figure, axes, "logph", *h_limits, *p_limits, styles, latex_units=False
        )
    except (ValueError, RuntimeError, OSError) as error:  # the last from fluprodia's cache folder
        raise OilReturnError(f"fluprodia cannot draw {fluid.name}: {error}") from None
    _label_isotherms(axes, diagram, show)

    keys = axes.plot(h.T, p.T, "o-", color=BLUE, lw=1.8, ms=4, label="cycle")[:1]
    marked = steps["component"].isin(list(risers)).to_numpy()
    if marked.any():
        keys += axes.plot(h[marked].T, p[marked].T, "o-", color=RED, lw=3, ms=5, label="riser")[:1]
    axes.legend(handles=keys, loc="upper left", fontsize=9)
    axes.set_xlabel(f"enthalpy in {_UNITS[show.system]['h']}")
    axes.set_ylabel(f"pressure in {show.unit('pressure')}")
    log_axis(axes.yaxis)
    return fixed(figure)


def _isotherms(T: Any, show: Display) -> Any:
    """Round temperatures that span these, in the chart's unit."""
    low, high = show.value("temperature", np.array([T.min(), T.max()]))
    step = 20 if high - low < 160 else 40
    return step * np.arange(math.floor(low / step), math.ceil(high / step) + 1.0)


def _diagram(
    fluid: Refrigerant, isotherms: Any, p_range: tuple[float, float], show: Display
) -> Any:
    from fluprodia import FluidPropertyDiagram  # which loads CoolProp

    diagram = FluidPropertyDiagram(fluid.parts[0].name)
    diagram.set_unit_system(**_UNITS[show.system])
    diagram.clear_isolines()
    kelvin = to_si(isotherms, "temperature", show.unit("temperature"))
    diagram.set_isolines(T=isotherms[kelvin > fluid.saturation.T_min], Q=np.array([0.0, 1.0]))
    if len(fluid.parts) == 1:
        diagram.p_min, diagram.p_max = max(p_range[0] / 2, diagram.p_min), 1.3 * p_range[1]
        diagram.calc_isolines()
        return diagram
    # fluprodia's own calculation takes one fluid alone, so a blend's lines are handed to it.
    for key, quality in diagram.quality["isolines"].items():
        diagram.quality["isoline_data"][key] = _saturated(fluid, int(quality))
    for key, T in diagram.temperature["isolines"].items():
        diagram.temperature["isoline_data"][key] = _isotherm(fluid, T, *p_range)
    return diagram


def _saturated(fluid: Refrigerant, quality: int) -> dict[str, Any]:
    T_max = fluid.T_critical - 0.05
    T = T_max - (T_max - fluid.saturation.T_min) * np.linspace(1, 0, 40) ** 2
    return _line(fluid, [(fluid.saturation.pressure(each, quality), each, quality) for each in T])


def _isotherm(fluid: Refrigerant, T: float, low: float, high: float) -> dict[str, Any]:
    if fluid.T_critical <= T:
        return _line(fluid, [(p, T, DEW) for p in np.geomspace(low, high, 90)])
    dew, bubble = fluid.dew_pressure(T), fluid.bubble_pressure(T)
    vapor = [(p, T, DEW) for p in np.geomspace(min(low, dew), dew, 12)]
    return _line(fluid, vapor + [(p, T, BUBBLE) for p in np.geomspace(bubble, high, 4)])


def _line(fluid: Refrigerant, states: list[tuple[float, float, int]]) -> dict[str, Any]:
    """Through those of the states, each p, T and a phase, that CoolProp finds."""
    points = []
    for p, T, phase in states:
        with contextlib.suppress(OilReturnError):
            points.append((p, (fluid.vapor_enthalpy if phase else fluid.liquid_enthalpy)(p, T)))
    return dict(zip("ph", np.reshape(points, (-1, 2)).T, strict=True))


def _label_isotherms(axes: Any, diagram: Any, show: Display) -> None:
    """At the foot of the chart, where the vapour's run nearly upright."""
    (left, right), foot = axes.get_xlim(), 1.06 * axes.get_ylim()[0]
    style = {"fontsize": 8, "color": GREY, "rotation": 90, "ha": "right", "va": "bottom"}
    for key, T in diagram.temperature["isolines"].items():
        line = pd.DataFrame({n: diagram.temperature["isoline_data"][key][n] for n in "ph"}).dropna()
        p, h = (diagram.convert_from_SI(line[name].to_numpy(), name) for name in "ph")
        if len(p) > 1 and p[0] < foot:
            place = h[abs(np.log(p / foot)).argmin()]
            if (left + right) / 2 < place < right:
                axes.text(place, foot, show.text("temperature", T, ".0f"), **style)
