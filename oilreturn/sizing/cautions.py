"""Where a line departs from trade practice: in its material, and in its velocities."""

from ..flow.materials import attacks_copper, rated_pressure
from ..flow.tubes import Tube
from ..notes import Kind, Note, merged, phrase
from .assessment import Assessment


def design_pressure(line: Assessment) -> Note:
    """The pressure `p` that the tubes have to stand, with where it comes from."""
    limits, highest = line.limits, max(line.nominal.points, key=lambda point: point.film.p)
    T = limits.room_temperature
    p = limits.design_pressure or highest.mode.refrigerant.bubble_pressure(T)
    if highest.film.p > p:
        return phrase("the running pressure of {p:pressure|.0f}", p=highest.film.p)
    template = "the design pressure of {p:pressure|.0f}"
    if limits.design_pressure is None:
        template += " (assumed: at standstill at {T:temperature|.0f})"
    return phrase(template, p=p, T=T)


def lowest_rating(line: Assessment) -> tuple[float, Tube] | None:
    """In Pa, with the tube that has it; None unless the rating of every tube is known."""
    T = max(line.limits.room_temperature, *(point.film.T for point in line.nominal.points))
    known = [(p, tube) for tube in line.layout.tubes if (p := rated_pressure(tube, T))]
    weakest = min(known, key=lambda each: each[0], default=None)
    is_too_weak = weakest and weakest[0] < design_pressure(line).values["p"]
    return weakest if is_too_weak or len(known) == len(line.layout.tubes) else None


def against_material(line: Assessment) -> Note | None:
    """Why these tubes do not suit the refrigerant or its pressure."""
    has_copper = any(tube.wall and tube.material in ("copper", "K65") for tube in line.layout.tubes)
    if has_copper and attacks_copper(line.nominal.points[0].mode.refrigerant):
        text = "Ammonia attacks copper: the line has to be of steel."
        return Note(Kind.PRACTICE, text, code="attacks_copper")
    weakest, design = lowest_rating(line), design_pressure(line)
    if weakest is None or weakest[0] >= design.values["p"]:
        return None
    rating, tube = weakest
    return Note(
        Kind.PRACTICE,
        "A tube of {tube} is rated for {rating:pressure|.0f}, which is below {design}.",
        code="rating_too_low",
        tube=tube.name,
        rating=rating,
        design=design,
        p=design.values["p"],
    )


def cautions(line: Assessment) -> tuple[Note, ...]:
    """Each once, the gravest first."""
    found = [against_material(line)]
    for mode in dict.fromkeys(point.mode for point in line.points):
        own = [point for point in line.whole_range if point.mode is mode]
        notes = mode.practice.notes(*line.velocities(own), mode.rises)
        found += [note.about(f"In {mode.name}") if mode.name else note for note in notes]
    return tuple(merged(filter(None, found)))
