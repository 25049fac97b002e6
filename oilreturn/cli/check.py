"""The command check."""

import contextlib
from argparse import Namespace
from functools import partial
from typing import Any

from ..errors import OilReturnError, warn
from ..files.display import wrapped
from ..files.output import RESULTS_VERSION
from ..files.units import Display
from ..flow.capacity import suction_state
from ..flow.circulation import OCR_ASSUMED, is_assumed
from ..flow.practice import Practice, Zone, margin_text, zone
from ..flow.required_margin import MARGIN_TOLERANCE
from ..flow.riser import riser_flow
from ..flow.tubes import find_tube
from ..flow.uncertainty import limit_band, margin_rule
from ..mixing.mixture import Mixture
from ..models.registry import registry
from ..notes import Kind, Note, for_reading, merged
from .shared import (
    answer_units,
    bore,
    diameter_hints,
    mixture,
    pipe,
    print_json,
    print_table,
    velocity_limits,
)

_VERDICTS = {Zone.GATHERS: "Oil return is not assured", Zone.NEITHER: "Oil does NOT return"}
_VERDICTS[Zone.BELOW_JACOBS] = _VERDICTS[Zone.GATHERS]


def check(arguments: Namespace) -> int:
    """One operating point. The exit status says whether the oil returns."""
    show, D = answer_units(arguments), bore(arguments)
    practice, mix = Practice(**velocity_limits(arguments)), mixture(arguments)
    found = _solve(arguments, mix, D)
    hints = [*diameter_hints(arguments.diameter), *_margin_hints(found["margin"])]
    for hint in hints:
        warn(hint)
    if arguments.json:
        found["practice"] = practice.outside(found["velocity"])
        assumed = [OCR_ASSUMED] if found["ocr_assumed"] else []
        found["notes"] = (*hints, *found.pop("notes"), *assumed)
        print_json({"format_version": RESULTS_VERSION, **found})
    else:
        _print_verdict(found, show)
        rows = _given(arguments, mix, D, show) | _limits(found, show) | _film(found, show)
        print_table(rows.items(), (), tablefmt="plain")
        for remark in for_reading([*practice.notes(found["velocity"]), *mix.remarks], show):
            print(wrapped(f"Note: {remark}"))
    return 0 if found["returns_oil"] else 1


def _print_verdict(found: dict[str, Any], show: Display) -> None:
    where, design = Zone[found["zone"].upper()], found.get("design_margin", 1.0)
    margin = margin_text(found["margin"], design)
    print(f"{_VERDICTS.get(where, 'Oil returns')}: the margin is {margin}.")
    meaning = where.meaning
    if found["margin"] < design * MARGIN_TOLERANCE:
        least = show.text("cooling capacity", design * found["minimum_capacity"])
        meaning += (
            f" A design needs the margin {design:.3g}: use a narrower riser, or keep the load "
            f"above {least}."
        )
        wide = [note for note in merged(found["notes"]) if note.code == "wide riser"]
        meaning = " ".join([meaning, *for_reading(wide, show)])
    print(wrapped(meaning))


def _solve(arguments: Namespace, mix: Mixture, D: float) -> dict[str, Any]:
    state = arguments.t_evap, arguments.superheat, arguments.t_cond, arguments.p_cond
    film, rise = suction_state(mix, *state)
    flow = riser_flow(film, D, arguments.capacity / rise, **pipe(arguments))
    of_flow = "film_thickness pressure_gradient dry_gradient oil_retention velocity jacobs_margin"
    found: dict[str, Any] = {
        "returns_oil": flow.returns_oil,
        "margin": flow.margin,
        "minimum_capacity": flow.limit.mass_flow * rise,
        "mass_flow": arguments.capacity / rise,
        "critical_mass_flow": flow.limit.mass_flow,
        "critical_mass_flux": flow.limit.mass_flux,
        **{name: getattr(flow, name) for name in of_flow.split()},
        "critical_velocity": flow.velocity / flow.margin,
        "jacobs_capacity": arguments.capacity / flow.jacobs_margin,
        "jacobs_velocity": flow.velocity / flow.jacobs_margin,
        "zone": zone(flow.margin, flow.jacobs_margin).name.lower(),
        "bore": D,
        **{name: getattr(film, name) for name in ("p", "T", "x", "w", "density", "viscosity")},
        "thick_film_credit": flow.thick_film_credit,
        "ocr_assumed": is_assumed(arguments.ocr),
        "notes": flow.notes,
    }
    with contextlib.suppress(OilReturnError):  # not every model has a validation
        rule = margin_rule(None, [(arguments.friction, arguments.criterion)])
        found["design_margin"] = rule.at(flow)
        for note in rule.notes(flow):
            warn(note)
            found["notes"] += (note,)
    if arguments.band:
        if not registry.get("criterion", arguments.criterion).uses_friction:
            raise OilReturnError(f"The criterion {arguments.criterion!r} has no band: omit --band.")
        band = limit_band(mix, film.p, film.T, D, arguments.ocr, arguments.friction)
        found["band"] = {"low": band.low * rise, "high": band.high * rise}
        found["band"] |= {"dominant": band.dominant, "effects": band.effects}
    return found


def _margin_hints(margin: float) -> list[Note]:
    if 0.01 < margin < 100:
        return []
    template = (
        "No real line has a margin of {margin:.3g}: check the units. Plain numbers are in mm and "
        "kW; others need theirs, as in 0.785in or 36000Btu/h."
    )
    return [Note(Kind.INPUT, template, margin=margin)]


def _given(arguments: Namespace, mix: Mixture, D: float, show: Display) -> dict[str, str]:
    """What the options were taken for."""
    tube = f" ({find_tube(arguments.tube).name})" if arguments.tube else ""
    assumed = " (OCR assumed)" if is_assumed(arguments.ocr) else ""
    return {
        "fluid": f"{mix.refrigerant.name} with {100 * arguments.ocr:g} % {mix.oil.name}{assumed}",
        "state": f"dew point {show.text('temperature', arguments.t_evap)}, "
        f"superheat {show.text('temperature difference', arguments.superheat)}",
        "load": f"{show.text('cooling capacity', arguments.capacity)} in an inner diameter of "
        f"{show.text('diameter', D)}{tube}",
    }


def _limits(found: dict[str, Any], show: Display) -> dict[str, str]:
    capacity, velocity = partial(show.text, "cooling capacity"), partial(show.text, "velocity")
    least = found["minimum_capacity"]
    rows = {
        "velocity": velocity(found["velocity"]),
        "minimum capacity": f"{capacity(least)}, at {velocity(found['critical_velocity'])}",
    }
    if "design_margin" in found:
        design = found["design_margin"]
        short = " (not reached)" if found["margin"] < design * MARGIN_TOLERANCE else ""
        rows[f"with the design margin {design:.3g}"] = f"{capacity(design * least)}{short}"
    if "band" in found:
        band = found["band"]
        span = f"{show.number('cooling capacity', band['low'])} to {capacity(band['high'])}"
        rows["band of the minimum"] = f"{span}, mostly from {band['dominant']}"
    jacobs = f"{capacity(found['jacobs_capacity'])}, at {velocity(found['jacobs_velocity'])}"
    rows["Jacobs limit"] = f"{jacobs}: margin {found['jacobs_margin']:.2f}"
    return rows | {"critical mass flux": show.text("mass flux", found["critical_mass_flux"])}


def _film(found: dict[str, Any], show: Display) -> dict[str, str]:
    wet, dry = (show.text("pressure gradient", found[f"{n}_gradient"]) for n in ("pressure", "dry"))
    rows = {
        "film": f"{found['w']:.1%} refrigerant, {show.text('viscosity', found['viscosity'])}, "
        f"{show.text('density', found['density'])}"
    }
    if not found["returns_oil"]:
        return rows | {"pressure drop": f"{wet} with oil (extrapolated), {dry} without"}
    lower_ocr = ", and lower with less oil than assumed" if found["ocr_assumed"] else ""
    return rows | {
        "film thickness": show.text("thickness", found["film_thickness"]),
        "pressure drop": f"{wet} with oil (estimate), {dry} without",
        "oil retention": f"{show.text('oil retention', found['oil_retention'])} (estimate)",
        "range of the estimates": "a factor of two either way" + lower_ocr,
    }
