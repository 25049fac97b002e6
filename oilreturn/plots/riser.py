"""The chart of a riser."""

import numpy as np
from matplotlib.figure import Figure

from ..errors import collect_warnings
from ..flow.circulation import DEFAULT_OCR, is_assumed
from ..flow.limit import DEFAULT_CRITERION, DEFAULT_FRICTION, critical_flow, flow_models
from ..flow.riser import riser_flow
from ..models import Criterion, FrictionModel
from ..models.film import Film
from .style import BLUE, GREY, RED, panels


def flow_chart(
    film: Film,
    D: float,
    ocr: float = DEFAULT_OCR,
    friction: str | FrictionModel = DEFAULT_FRICTION,
    criterion: str | Criterion = DEFAULT_CRITERION,
) -> Figure:
    """The pressure drop and the oil retention of a riser over its mass flux, with the three zones.

    Parameters
    ----------
    film : Film
        Of one state.
    D : float
        The inner diameter in m.
    ocr, friction, criterion
        As in `critical_flow`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    limit = critical_flow(film, D, ocr, friction, criterion)
    margins = np.concatenate([np.linspace(0.9, 1, 12), np.linspace(1, 3.5, 80)[1:]])
    with collect_warnings():  # the chart itself shows what lies below the limit
        names = [model.name for model in flow_models(friction, criterion)]
        jacobs = critical_flow(film, D, ocr, criterion="jacobs").mass_flux
        flow = riser_flow(
            film, D, margins * limit.mass_flow, ocr, friction, criterion, errors="mask"
        )
    oil = f"{100 * ocr:g} % oil, assumed" if is_assumed(ocr) else f"{100 * ocr:g} % oil"
    figure, axes = panels(f"Riser of {1e3 * D:g} mm with {oil} ({', '.join(names)})")
    curves = {
        "pressure drop in kPa/m": flow.pressure_gradient / 1e3,
        "oil retention in g/m": 1e3 * flow.oil_retention,
    }
    flux, ours = margins * limit.mass_flux, limit.mass_flux
    lower = min(ours, jacobs)
    axes[0].plot(flux, flow.dry_gradient / 1e3, "--", color=GREY, label="oil-free")
    for each, (name, values) in zip(axes, curves.items(), strict=True):
        each.plot(flux[margins <= 1], values[margins <= 1], ":", color=BLUE)
        each.plot(flux[margins >= 1], values[margins >= 1], color=BLUE, label="with oil")
        each.axvline(ours, color=RED, label=f"limit: {ours:.1f} kg/(m² s)")
        if names[1] != "jacobs":
            each.axvline(jacobs, color=RED, ls="--", label=f"Jacobs: {jacobs:.1f} kg/(m² s)")
        if ours > 1.001 * jacobs:
            each.axvspan(jacobs, ours, color=RED, alpha=0.08, lw=0, label="oil collects")
        each.axvspan(0, lower, color=RED, alpha=0.22, lw=0, label="oil does not return")
        each.set(xlabel="mass flux in kg/(m² s)", ylabel=name)
        each.set(xlim=(0.6 * lower, flux[-1]), ylim=(0, None))
    axes[1].legend(*axes[0].get_legend_handles_labels())
    return figure
