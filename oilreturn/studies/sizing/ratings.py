"""The shapes in which earlier releases gave a sizing, derived here and used by nothing else."""

import math
from dataclasses import dataclass, replace
from dataclasses import fields as fields_of
from enum import StrEnum
from typing import Any

import pandas as pd

from ...findings import Topic, on, sentences
from ...flow.practice import RETURNS, zone
from ...flow.tubes import Tube
from ...sizing.assessment import Assessment
from ...sizing.job import Job
from ...sizing.layouts import single_tubes
from ...sizing.modes import FAR_TOO_NARROW
from ...sizing.result import LineSizing
from ...sizing.search import Choice

_NO_VELOCITY = math.nan, math.nan


class Verdict(StrEnum):
    """The column `verdict`. Each equals the text that it was released as."""

    RECOMMENDED = "recommended"
    OK = "ok"
    NOT_SOLVED = "not solved"
    LOSS_TOO_HIGH = "loss too high"
    FAR_TOO_NARROW = "far too narrow"
    MARGIN_TOO_SMALL = "margin too small"
    NO_OIL_RETURN = "oil does not return"


@dataclass(frozen=True)
class Rating:
    """A line's worst figures over the operating range, in SI units; NaN where it has none.

    Attributes
    ----------
    tube : str
        The riser's name.
    bore, level_bore : float
        The inner diameters of the riser and of the horizontal runs, in m.
    margin, jacobs_margin, required_margin : float
        At the point that decides about oil return.
    zone : str
        Where that point stands beside the two limits.
    dry_saturation_loss : float
        The oil-free pressure drop in K that is held to the limit: at the flow without any drop.
    dry_loss : float
        The oil-free pressure drop in Pa, at the very flow at which `pressure_loss` is found.
    pressure_loss, saturation_loss, cop_loss : float
        The estimated pressure drop with oil in Pa and in K, and the share of the COP it costs.
    oil_held : float
        The estimated oil retention in kg.
    velocity_min, velocity_max, level_velocity_min, level_velocity_max : float
        In the riser and in the horizontal runs, in m/s.
    verdict : str
        "recommended", "ok", "not solved", "loss too high", "far too narrow", "margin too small"
        or "oil does not return".
    checked : bool
        Whether the network was solved with this line at every case that can run.
    """

    tube: str
    bore: float
    margin: float
    pressure_loss: float
    saturation_loss: float
    cop_loss: float
    oil_held: float
    verdict: str
    level_bore: float
    jacobs_margin: float
    zone: str
    dry_loss: float
    velocity_min: float
    velocity_max: float
    level_velocity_min: float
    level_velocity_max: float
    checked: bool
    dry_saturation_loss: float = math.nan
    required_margin: float = math.nan


@dataclass(frozen=True)
class DoubleRiser:
    """The recommended pair, with its worst figures over the operating range, in SI units.

    Attributes
    ----------
    small, large, level : Tube
        The two risers, and the horizontal runs if there are any.
    margin_alone, margin_together : float
        Of the small riser at the lowest load, and the lower of the two at full load.
    small_share : float
        Of the flow at full load.
    pressure_loss, saturation_loss : float
        The estimated pressure drop with oil, in Pa and in K.
    oil_held : float
        In kg, with the liquid that seals the large riser at part load.
    level_bore : float
        The inner diameter of the horizontal runs, in m.
    velocity_min, velocity_max, level_velocity_min, level_velocity_max : float
        In either riser and in the horizontal runs, in m/s.
    """

    small: Tube
    large: Tube
    margin_alone: float
    margin_together: float
    small_share: float
    pressure_loss: float
    saturation_loss: float
    oil_held: float
    level_bore: float = math.nan
    velocity_min: float = math.nan
    velocity_max: float = math.nan
    level_velocity_min: float = math.nan
    level_velocity_max: float = math.nan
    level: Tube | None = None


def shapes(job: Job, answer: LineSizing, choice: Choice) -> dict[str, Any]:
    """The fields of a Sizing that hold tubes, ratings and remedies. Only a line that keeps every
    limit as it stands is named as `tube` or `upright`."""
    rows, best = single_tubes(job), choice.recommended
    ratings = {layout: _rating(job.best_known(layout)) for layout in rows}
    fields: dict[str, Any] = {"tube": None, "double": None}
    if choice.given:
        built = ratings.get(choice.given.layout) or _rating(choice.given)
        is_unsolved = built.verdict == Verdict.OK and not built.checked
        fields["built"] = replace(built, verdict=Verdict.NOT_SOLVED) if is_unsolved else built
    if answer.recommended.changes:  # those that keep the load range come first
        lines = sorted(answer.options, key=lambda line: not line.returns_oil)
        fields["remedies"] = tuple(line.changes for line in lines if line.changes)
    is_whole = set(answer.recommended.changes) <= {"oil_charge"}
    if best.returns_oil and (is_whole or (best.layout.second and best.passes)):
        rating = replace(ratings.get(best.layout) or _rating(best), verdict=Verdict.RECOMMENDED)
        if best.layout.second:
            fields["double"] = _double_riser(best, rating)
        elif best.layout in rows or best.layout == job.given:
            fields |= {"chosen": rating, "tube": best.layout.tube}
        else:
            fields |= {"chosen": rating, "upright": best.layout.tube}
            fields["level"] = best.layout.horizontal
        ratings[best.layout] = rating
    # Without horizontal runs their columns repeat the riser's, so that `dropna` keeps rows.
    table = pd.DataFrame(vars(ratings[layout]) for layout in rows)
    table["verdict"] = table["verdict"].map(str)
    same = {f"level_{name}": table[name] for name in ("velocity_min", "velocity_max")}
    return fields | {"table": table.fillna(same)}


def reasons(answer: LineSizing, coverage: str, *, is_confirmed: bool) -> dict[str, Any]:
    """The fields of a Sizing that are text."""
    found, show = answer.findings, answer.show
    figures = on(found, Topic.OIL_RETURN, Topic.PRESSURE_DROP, Topic.ESTIMATES)
    of_best = [each for each in figures if each.scope in ("", "recommended")]
    of_given = [each for each in on(found, Topic.OIL_RETURN) if each.scope != "recommended"]
    reason = sentences([*on(found, Topic.BUILD, Topic.PROGRAM), *of_best], show)
    judged = sentences([*on(found, Topic.DECISION), *of_given], show)
    return {
        "reason": " ".join([reason, coverage] if is_confirmed else [coverage, reason]).strip(),
        "built_reason": judged if answer.given else "",
        "cautions": tuple(note.worded(show) for note in answer.recommended.cautions),
    }


def _rating(line: Assessment) -> Rating:
    """The row of one line. Its cost in COP takes further solves."""
    layout, state = line.layout, line.at(line.governing)
    drop = line.with_oil if line.dry.kelvin < math.inf else None
    pascal = kelvin = cop_loss = oil_held = math.nan
    dry_loss = line.dry.pascal
    if drop and drop.kelvin < math.inf:
        largest = max(line.drops_with_oil, key=lambda each: each.pascal)
        pascal, kelvin, dry_loss = largest.pascal, drop.kelvin, line.at(largest.point).dry_drop
        if drop.pascal <= FAR_TOO_NARROW * drop.point.film.p:
            cop_loss = drop.point.mode.cost(drop.point, drop.pascal).cop
    if line.dry.kelvin < math.inf and line.fullest:
        oil_held = line.at(line.fullest).oil_retention
    vertical, horizontal = line.velocities(line.whole_range)
    riser = vertical or horizontal or _NO_VELOCITY
    horizontal = horizontal or _NO_VELOCITY
    return Rating(
        tube=layout.tube.name,
        bore=layout.tube.bore,
        margin=state.margin,
        pressure_loss=pascal,
        saturation_loss=kelvin,
        cop_loss=cop_loss,
        oil_held=oil_held,
        verdict=_verdict(line),
        level_bore=state.piping.horizontal_bore_beside(layout.tube.bore),
        jacobs_margin=state.jacobs_margin,
        zone=str(zone(state.margin, state.jacobs_margin)),
        dry_loss=dry_loss,
        velocity_min=riser[0],
        velocity_max=riser[1],
        level_velocity_min=horizontal[0],
        level_velocity_max=horizontal[1],
        checked=line.checked,
        dry_saturation_loss=line.dry.kelvin if line.dry.kelvin < math.inf else math.nan,
        required_margin=float(line.limits.margin.at(state)),
    )


def _double_riser(line: Assessment, rating: Rating) -> DoubleRiser:
    layout = line.layout
    assert layout.second
    at_full_load = list(map(line.at, line.rising(full_load=True)))
    fastest = max(at_full_load, key=lambda state: state.pressure_drop)
    names = [field.name for field in fields_of(DoubleRiser)]
    return DoubleRiser(
        small=layout.tube,
        large=layout.second,
        level=layout.horizontal,
        margin_alone=min(line.at(point).margin for point in line.points),
        margin_together=min(riser.margin for state in at_full_load for riser in state.risers),
        small_share=fastest.small_flow / fastest.mass_flow,
        **{name: value for name, value in vars(rating).items() if name in names},
    )


def _verdict(line: Assessment) -> Verdict:
    judged = line.judged_drop
    if judged.pascal > FAR_TOO_NARROW * judged.point.film.p and line.drop_ratio > 1:
        return Verdict.FAR_TOO_NARROW
    if line.returns_oil:
        return Verdict.OK if line.within_limit else Verdict.LOSS_TOO_HIGH
    state = line.at(line.governing)
    is_above_limit = min(state.margin, state.jacobs_margin) >= RETURNS
    return Verdict.MARGIN_TOO_SMALL if is_above_limit else Verdict.NO_OIL_RETURN
