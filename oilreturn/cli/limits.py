"""The commands check and table."""

import contextlib
import itertools
from argparse import Namespace
from typing import Any

import numpy as np

from ..errors import OilReturnError
from ..flow import tubes
from ..flow.capacity import minimum_capacity, suction_state
from ..flow.riser import riser_flow
from ..flow.uncertainty import design_margin, limit_band
from ..output import to_csv, to_json, write_file
from ..registry import registry
from ..units import ZERO_CELSIUS
from .shared import mixture, pipe, print_json, print_table


def check(arguments: Namespace) -> int:
    """One operating point. The exit status says whether the oil returns."""
    mix, D = mixture(arguments), arguments.diameter
    state = arguments.t_evap, arguments.superheat, arguments.t_cond, arguments.p_cond
    film, rise = suction_state(mix, *state)
    flow = riser_flow(film, D, arguments.capacity / rise, **pipe(arguments))
    found: dict[str, Any] = {
        "returns_oil": flow.returns_oil,
        "margin": flow.margin,
        "minimum_capacity": flow.limit.mass_flow * rise,
        "mass_flow": arguments.capacity / rise,
        "critical_mass_flow": flow.limit.mass_flow,
        "critical_mass_flux": flow.limit.mass_flux,
        **{
            name: getattr(flow, name)
            for name in ("film_thickness", "pressure_gradient", "oil_retention")
        },
        **{name: getattr(film, name) for name in ("p", "T", "x", "w", "density", "viscosity")},
    }
    with contextlib.suppress(OilReturnError):  # not every model has a validation
        found["design_margin"] = design_margin(arguments.friction, arguments.criterion)
    if arguments.band:
        if not registry.get("criterion", arguments.criterion).uses_friction:
            raise OilReturnError(f"The criterion {arguments.criterion!r} has no band: omit --band.")
        band = limit_band(mix, film.p, film.T, D, arguments.ocr, arguments.friction)
        found["band"] = {"low": band.low * rise, "high": band.high * rise}
        found["band"] |= {"dominant": band.dominant, "effects": band.effects}
    if arguments.json:
        print_json({"format_version": 1, **found, "notes": flow.notes})
    else:
        _print_check(found)
        for remark in mix.remarks:
            print(f"Note: {remark}")
    return 0 if flow.returns_oil else 1


def table(arguments: Namespace) -> None:
    """The minimum capacity over evaporating temperature, superheat and tube."""
    import pandas as pd

    mix, series = mixture(arguments), tubes.series(arguments.tubes)
    dew_points = arguments.t_evap or ZERO_CELSIUS + np.arange(-10.0, 11, 5)
    states = np.array(list(itertools.product(dew_points, arguments.superheat or (5, 10, 15))))
    bores = np.array([tube.bore for tube in series])
    capacities = np.array(
        [
            minimum_capacity(
                mix, *state, bores, arguments.t_cond, p_cond=arguments.p_cond, **pipe(arguments)
            )
            for state in states.tolist()
        ]
    )
    cells = pd.DataFrame(
        {
            "T_evap": T,
            "superheat": superheat,
            "tube": tube.name,
            "bore": tube.bore,
            "minimum_capacity": Q,
        }
        for (T, superheat), row in zip(states, capacities, strict=True)
        for tube, Q in zip(series, row, strict=True)
    )
    if arguments.csv:
        text = to_csv(
            pd.DataFrame(
                {
                    "T_evap_C": (cells["T_evap"] - ZERO_CELSIUS).round(6),
                    "superheat_K": cells["superheat"],
                    "tube": cells["tube"],
                    "inner_mm": (1e3 * cells["bore"]).round(4),
                    "capacity_kW": cells["minimum_capacity"] / 1e3,
                }
            )
        )
        print(text, end="") if arguments.csv == "-" else write_file(arguments.csv, text)
    if arguments.json:
        print(to_json(cells), end="")
    elif not arguments.csv:
        print(
            f"Minimum cooling capacity in kW, with no margin: {mix.refrigerant.name} + {mix.oil.name}, "
            f"OCR {100 * arguments.ocr:g} %, {arguments.t_cond - ZERO_CELSIUS:g} °C before the valve, "
            f"{arguments.friction}, {arguments.criterion}\n"
        )
        heads = [
            tube.name.replace(" mm", "\nmm").replace(" in", "\nin").replace(" x ", "x")
            for tube in series
        ]
        rows = [
            [f"{T - ZERO_CELSIUS:g}", f"{superheat:g}", *(f"{Q / 1e3:.2f}" for Q in row)]
            for (T, superheat), row in zip(states, capacities, strict=True)
        ]
        print_table(rows, ["dew\n°C", "superheat\nK", *heads], stralign="right")


def _print_check(found: dict[str, Any]) -> None:
    print(
        f"Oil {'returns' if found['returns_oil'] else 'does NOT return'}: the margin is {found['margin']:.2f}."
    )
    rows = [("minimum capacity", f"{found['minimum_capacity'] / 1e3:.2f} kW")]
    if design := found.get("design_margin"):
        short = " (not reached)" if found["margin"] < design else ""
        rows.append(
            (
                f"with the design margin {design:g}",
                f"{design * found['minimum_capacity'] / 1e3:.2f} kW{short}",
            )
        )
    if band := found.get("band"):
        span = f"{band['low'] / 1e3:.2f} to {band['high'] / 1e3:.2f} kW"
        rows.append(("band of the minimum", f"{span}, mostly from {band['dominant']}"))
    rows += [
        ("critical mass flux", f"{found['critical_mass_flux']:.1f} kg/(m² s)"),
        (
            "film",
            f"{found['w']:.1%} refrigerant, {1e3 * found['viscosity']:.3g} mPa s, {found['density']:.0f} kg/m³",
        ),
    ]
    if found["returns_oil"]:
        rows += [
            ("film thickness", f"{1e3 * found['film_thickness']:.2f} mm"),
            ("pressure loss", f"{found['pressure_gradient'] / 1e3:.2f} kPa/m"),
            ("oil held", f"{1e3 * found['oil_retention']:.1f} g/m"),
        ]
    print_table(rows, (), tablefmt="plain")
