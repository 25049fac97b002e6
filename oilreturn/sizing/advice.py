"""What a sizing has found: the decision, what to build and to program, and the details."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ..findings import Finding, Grade, Topic, finding
from ..flow.practice import Zone, margin_text
from ..notes import Note, joined
from . import wording
from .concessions import LARGE_OIL_SHARE
from .modes import FAR_TOO_NARROW
from .options import Option
from .wording import Wording, tubes

_LARGE_DROP = 4.0  # K, with oil


def decision(given: Option | None, line: Option, passes: bool, words: Wording) -> Iterator[Finding]:
    """Whether oil returns in the given line, or without one in the recommended `line`."""

    def decided(grade: Grade, code: str, template: str, **values: Any) -> Finding:
        return finding(grade, Topic.DECISION, code, template, loads=words.loads(), **values)

    grade = Grade.CONDITION if line.changes or line.needs_other_material else Grade.PASS
    if given is None and not passes:
        yield decided(Grade.FAIL, "no_tube", "No tube of the list returns the oil {loads}.")
    elif given is None and line.returns_oil:
        yield decided(grade, "returns", "Oil returns {loads} in the line below.")
    elif given is None:
        template = "No single tube both returns the oil {loads} and keeps the other limits."
        yield decided(grade, "needs_higher_minimum", template)
    elif not given.returns_oil:
        how = "does not return" if given.zone is Zone.NEITHER else "return is not assured"
        template = "Oil {how} {at} in the given line, {name}."
        if given.zone not in (Zone.NEITHER, Zone.BELOW_JACOBS):
            template += " Manufacturers' tables accept it, since they rest on a lower limit."
        at = words.at(given.margin_at)
        yield decided(Grade.FAIL, "does_not_return", template, how=how, at=at, name=tubes(given))
    else:
        template = "Oil returns {loads} in the given line, {name}."
        grade = grade if line.is_same_line(given) else Grade.CONDITION
        yield decided(grade, "returns", template, name=tubes(given))
    if given and given.needs_other_material and _materials(given) != _materials(line):
        yield Finding(Grade.CONDITION, Topic.DECISION, given.cautions[0])
    elif given and given.returns_oil and not line.is_same_line(given):
        yield Finding(Grade.CONDITION, Topic.DECISION, _why_replaced(given, line, words))


def _why_replaced(given: Option, line: Option, words: Wording) -> Note:
    if given.second_riser and not words.limits.double_riser:
        code, template = "ruled_out", "But you have ruled out double risers."
    elif given.large_riser_stays_sealed:
        code, template = "stays_sealed", "But its large riser never opens, and only collects oil."
    elif given.dry_share > FAR_TOO_NARROW:
        code, template = "far_too_narrow", "But it is far too narrow for the highest load."
    elif given.oil_to_add > line.oil_to_add:
        code, template = "holds_too_much", "But it holds more oil than the sump can spare."
    elif not given.within_limit:
        code, template = "drop_too_high", "But its pressure drop is over the limit of {limit}."
    else:
        code, template = "outdone", "But another line asks for less."
    return Note("oil return", template, code=code, limit=words.limit(given))


def _materials(line: Option) -> set[str]:
    return {line.tube.material, line.horizontal_tube.material}


def to_do(given: Option | None, options: Sequence[Option], words: Wording) -> Iterator[Finding]:
    """What to build and to program for the first of the options."""
    line = options[0]
    grade = Grade.CONDITION if line.changes else Grade.PASS

    def build(code: str, template: str, **values: Any) -> Finding:
        return finding(grade, Topic.BUILD, code, template, **values)

    name, is_kept, minimum = tubes(line), line.is_same_line(given), words.minimum(line)
    if line.dry_saturation_loss == math.inf:
        template = (
            "Even {name}, the widest line that returns the oil, would lose over half of the "
            "pressure. Shorten the line, or fit an oil separator."
        )
        yield build("no_line", template, name=name)
    elif "tubes" in line.changes:
        template = (
            "Use a tube that is not in the list, with an inner diameter of about {D:diameter}."
        )
        yield build("use_unlisted", template, D=line.tube.bore)
    elif line.needs_other_material:
        template = "Use {name}, but in a material that suits the gas and its pressure."
        yield build("use_other_material", template, name="the same tube sizes" if is_kept else name)
    elif not is_kept:
        may_seem_nominal = name == line.tube.name and name.endswith(" in")
        template = "Use {name} (outer diameter)." if may_seem_nominal else "Use {name}."
        yield build("use", template, name=name)
    elif line.returns_oil:
        yield build("keep", "Keep this line.")
    else:
        yield build("same_tubes", "No other tubes are needed if the minimum is raised.")
    is_cured = given and line.returns_oil and not given.returns_oil
    if given and is_cured and (given.tube, given.second_riser) == (line.tube, line.second_riser):
        yield build("more_gas", "With less pressure drop, the compressor draws more gas.")
    if line.traps and words.limits.trap_spacing:
        template = (
            "Fit {count} traps: one at the foot of the riser, and one every {spacing:length}."
        )
        yield build("traps", template, count=line.traps, spacing=words.limits.trap_spacing)
    if line.needs_slope:
        yield build("slope", "Slope it down: the gas is too slow to push the oil along.")
    if not line.within_limit and line.dry_saturation_loss < math.inf:
        drop = joined([words.excess(line), words.at(line.drop_at) if line.second_riser else ""])
        cost = None if "max_loss" in line.changes else wording.cost(line)
        template = "Accept a pressure drop of {drop}; the limit is {limit}."
        template += " It costs {cost}." if cost else ""
        yield build("accept", template, drop=drop, limit=words.limit(line), cost=cost)
    if line.oil_to_add:
        template = "Add {oil:mass} of oil, so that the sump keeps its minimum."
        yield build("add_oil", template, oil=line.oil_to_add)
    if minimum:
        what = ["speed" if line.min_speed else "load", wording.in_mode(line.margin_at.mode)]
        template = "Raise the minimum {what} to {minimum}"
        template += "." if is_kept else " for that line."
        values = {"what": " ".join(what).strip(), "minimum": minimum}
        yield finding(grade, Topic.PROGRAM, "raise_minimum", template, **values)
        other = next((each for each in options if each.returns_oil), None)
        is_usable = other and other.dry_share < FAR_TOO_NARROW and "tubes" not in other.changes
        if other and is_usable and line.within_limit:
            template = "If you cannot, {name} covers the whole range"
            template += "." if other.within_limit else ", with a drop of {drop}."
            values = {"name": tubes(other), "drop": words.excess(other)}
            yield finding(grade, Topic.PROGRAM, "or_accept", template, **values)


def caveats(line: Option, words: Wording) -> Iterator[Finding]:
    """What to check about the recommended line, with what matters most first."""
    cautions = list(line.cautions)
    if line.needs_other_material:
        yield Finding(Grade.CONDITION, Topic.MATERIAL, cautions.pop(0))
    if line.oil_to_add > LARGE_OIL_SHARE * (words.limits.oil_charge or math.inf):
        template = "So much oil can overfill the compressor when it returns: ask its manufacturer."
        yield finding(Grade.CAUTION, Topic.SUMP, "much_oil", template)
    if line.second_riser and line.oil_held and line.margin < math.inf:
        template = (
            "The large riser can fill. In this load range the line holds up to {oil:mass} of "
            "oil. The compressor has to spare that."
        )
        grade = Grade.INFO if words.limits.oil_charge else Grade.CAUTION
        yield finding(grade, Topic.DOUBLE_RISER, "fills", template, oil=line.oil_held.value)
    with_oil = line.saturation_loss.value if line.saturation_loss else 0.0
    if _LARGE_DROP < with_oil < math.inf and words.limits.max_loss == math.inf:
        template = (
            "With oil, the pressure drop is an estimated {drop}. Less oil in the gas lowers it."
        )
        drop = wording.kelvin(with_oil, 2)
        yield finding(Grade.CAUTION, Topic.PRESSURE_DROP, "large_with_oil", template, drop=drop)
    for note in cautions:  # whether a riser is too slow is for its margin to say
        is_judged = (note.values["part"], note.values["side"]) == ("riser", "below")
        yield Finding(Grade.INFO if is_judged else Grade.CAUTION, Topic.PRACTICE, note)


def oil_return(line: Option, words: Wording) -> Finding:
    """The margin where it is smallest, and what that means."""
    if line.margin == math.inf:
        template = (
            "The line does not rise, so it sets no minimum load. Slope horizontal runs down in the "
            "direction of flow."
        )
        return finding(Grade.INFO, Topic.OIL_RETURN, "no_rise", template)
    template, base = "The margin is {margin} {at}; {required:.3g}", words.limits.margin.base
    if line.required_margin > 1.005 * base:
        template += " (raised from {base:g} for a very viscous oil film)"
    template += " is required."
    if line.second_riser:
        template += " It is that of the small riser with all the gas, as when the large one fills."
    meaning = line.zone.meaning
    if line.zone in (Zone.RISES, Zone.HANDBOOK):
        meaning = "By the model oil still returns, but the margin does not cover the model's error."
    if not line.returns_oil:
        template += " {meaning} The Jacobs margin is {jacobs}."
    return finding(
        Grade.INFO,
        Topic.OIL_RETURN,
        "margin",
        template,
        margin=wording.margin(line),
        at=words.at(line.margin_at, state=True),
        required=line.required_margin,
        base=base,
        meaning=meaning,
        jacobs=margin_text(line.jacobs_margin),
    )


def pressure_drop(line: Option, words: Wording) -> Finding:
    """The oil-free drop where it is largest, its cost, and the estimate with oil."""
    values: dict[str, Any] = {"at": words.at(line.drop_at, state=True)}
    if line.dry_saturation_loss == math.inf:
        template = "The line loses over half of the pressure, even without oil, {at}."
        return finding(Grade.INFO, Topic.PRESSURE_DROP, "chokes", template, **values)
    template = (
        "The oil-free drop is {kelvin:temperature difference|.2f} ({pascal:pressure difference}) "
        "{at}; the limit is {limit}."
    )
    values |= {"kelvin": line.dry_saturation_loss, "pascal": line.dry_loss}
    values |= {"limit": words.limit(line), "cost": wording.cost(line)}
    if line.dry_loss <= 0:
        template += " The weight of the vapour outweighs the friction."
    if values["cost"]:
        template += " It costs {cost}."
    if line.dry_share > 0.1:
        template += " The vapour is taken as incompressible, which understates so large a drop."
    if line.saturation_loss and line.saturation_loss.value == math.inf:
        template += " With oil, the line may lose over half of its pressure."
    elif line.saturation_loss:
        template += " With oil it is an estimated {with_oil:temperature difference|.2f}."
        values["with_oil"] = line.saturation_loss.value
    return finding(Grade.INFO, Topic.PRESSURE_DROP, "pressure_drop", template, **values)


def material(line: Option, design: Note, *, is_high_pressure: bool) -> Iterator[Finding]:
    """The rating beside the design pressure, unless that is a caveat already."""
    if line.needs_other_material:
        return
    if line.rated_pressure:
        template = (
            "The tubes are rated for {rating:pressure|.0f}, above {design}. We certify no tube."
        )
        values = {"rating": line.rated_pressure, "design": design}
        yield finding(Grade.INFO, Topic.MATERIAL, "rating", template, **values)
    else:
        grade = Grade.CAUTION if is_high_pressure else Grade.INFO
        template = "We know no pressure rating of these tubes: check them against {design}."
        yield finding(grade, Topic.MATERIAL, "rating_unknown", template, design=design)


def unusual_double_riser(options: Sequence[Option], why: str) -> Finding:
    """Why one that passes is not recommended."""
    name = tubes(next(each for each in options[1:] if each.second_riser))
    template = "The limits would be kept by {name}, but that is not usual for {why}."
    return finding(Grade.INFO, Topic.DOUBLE_RISER, "unusual", template, name=name, why=why)


def estimates(*, ocr_is_assumed: bool) -> Iterator[Finding]:
    """How far the figures can be trusted."""
    if ocr_is_assumed:
        template = "No OCR was given, so 3 % is assumed. With less oil the margin can be smaller."
        yield finding(Grade.CAUTION, Topic.ESTIMATES, "ocr_assumed", template)
    template = "The figures with oil are not validated. Their ranges cover a factor of two"
    template += ", and an OCR from 0.3 to 3 %." if ocr_is_assumed else " either way."
    yield finding(Grade.INFO, Topic.ESTIMATES, "estimates", template)
