"""The sections [suction] and [discharge] of a study file."""

from dataclasses import replace
from typing import Any

from ...cycle.heat_pump import Line
from ...errors import OilReturnError, warn
from ...files.documents import about
from ...flow.practice import DISCHARGE, SUCTION, Practice
from ...flow.tubes import Tube, outer_size_hint, tube_of_bore
from ...notes import Kind, Note

USUAL_PRACTICE = {"suction": SUCTION, "discharge": DISCHARGE}
_TUBES = {"tube": "riser", "second_riser": "second riser", "horizontal_tube": "horizontal runs"}


def line_of(label: str, values: dict[str, Any]) -> Line:
    """The line of one section. Without a height, it is a riser whose height is not known."""
    bore, horizontal_bore = _bore(label, values, ""), _bore(label, values, "horizontal_")
    height, horizontal = values.get("height"), values.get("horizontal", 0.0)
    if horizontal_bore and not horizontal:
        raise OilReturnError(
            f"The horizontal runs have a size but no length: add {label}.horizontal."
        )
    if height == 0 and horizontal:
        bore = bore or horizontal_bore
    if bore is None:
        raise OilReturnError(f"[{label}] lacks tube, or diameter for its inside: add one.")
    if height is None and horizontal:
        template = (
            "[{label}] gives no height, so it is judged as a riser. For a horizontal line, add "
            "height = 0."
        )
        warn(Note(Kind.ASSUMPTION, template, label=label))
    bore, second_bore = _risers(label, values, bore, horizontal_bore)
    tube = values.get("tube") or values.get("horizontal_tube")
    return Line(
        bore,
        height if horizontal else height or 0.0,
        horizontal,
        D_horizontal=horizontal_bore,
        fittings=values.get("fittings") or None,
        L_equivalent=values.get("equivalent_length", 0.0),
        roughness=tube.roughness if tube and "diameter" not in values else 0.0,
        D_second=second_bore,
    )


def practice_of(label: str, values: dict[str, Any]) -> Practice:
    """A limit of the line holds for its horizontal runs too, unless they have their own."""
    limits = {}
    for end in ("min", "max"):
        if f"{end}_velocity" in values:
            limits[f"{end}_riser"] = limits[f"{end}_level"] = values[f"{end}_velocity"]
        if f"{end}_horizontal_velocity" in values:
            limits[f"{end}_level"] = values[f"{end}_horizontal_velocity"]
    with about(f"[{label}]"):
        return replace(USUAL_PRACTICE[label], **limits)


def describe_tubes(lines: dict[str, dict[str, Any]]) -> dict[str, str]:
    """The trade names for the report, since a Riser knows only its inner diameters."""
    tubes = [
        f"{label} {part} {line[key].name}"
        for label, line in lines.items()
        for key, part in _TUBES.items()
        if key in line
    ]
    return {"Tubes": ", ".join(tubes)} if tubes else {}


def unusual_tubes(lines: dict[str, dict[str, Any]]) -> list[Tube]:
    """Those whose name cannot be told from their inner diameter."""
    tubes = [line[key] for line in lines.values() for key in _TUBES if key in line]
    return [tube for tube in tubes if tube_of_bore(tube.bore, tube.roughness) != tube]


def _risers(
    label: str, values: dict[str, Any], bore: float, horizontal_bore: float | None
) -> tuple[float, float | None]:
    """The inner diameters of the small riser and of the large one, if there are two."""
    if "second_riser" not in values:
        return bore, None
    if not values.get("height"):
        raise OilReturnError(f"[{label}] has a second riser but no rise: give its height.")
    if values.get("horizontal") and not horizontal_bore:
        raise OilReturnError(f"[{label}] is a double riser: give its horizontal_tube too.")
    small, large = sorted((bore, values["second_riser"].bore))
    return small, large


def _bore(label: str, values: dict[str, Any], part: str) -> float | None:
    tube, bore = values.get(f"{part}tube"), values.get(f"{part}diameter")
    if tube and bore:
        raise OilReturnError(f"[{label}] has both {part}tube and {part}diameter: keep one.")
    hint = outer_size_hint(bore, f"{part}tube = ") if bore else None
    if hint:
        warn(Note.of(hint, Kind.INPUT).about(f"{label}.{part}diameter"))
    return tube.bore if tube else bore
