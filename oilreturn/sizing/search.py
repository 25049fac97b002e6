"""Finds the best line of each kind, and decides which one to recommend."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from . import layouts
from .assessment import Assessment
from .concessions import (
    ABSURD_DROP,
    FAR_TOO_FAST,
    LARGE_OIL_SHARE,
    best_of_each_kind,
    confirmed,
    ranked_after_solving,
    ranked_concessions,
)
from .job import Job
from .modes import Layout

SHORT_RISE, TALL_RISE = 3.0, 30.0
"""In m. Only between these can a double riser be the first choice. A short riser holds little
oil, and lines as tall as the second are built with one tube and oil-return cycles."""
SMALL_TUBE = 0.030
"""Nor can it if both risers together have less area than a tube of this inner diameter in m,
which lies between 1 1/8 and 1 3/8 in."""
_BRISK = 1.1  # times the highest velocity of trade practice
_MOST_SHOWN = 4  # with the given line


class Choice(NamedTuple):
    """The outcome of a search. All of these were solved with their own pressure drop."""

    given: Assessment | None
    recommended: Assessment
    alternatives: list[Assessment]


def search(job: Job) -> Choice:
    """The given line if it passes; then another single tube; then wider horizontal runs; and then
    a concession or a double riser, whichever an engineer would rather have."""
    given = job.confirm(job.given, everywhere=False) if job.given else None
    if given and given.returns_oil:  # one point is enough for a failure, but not for a pass
        given = job.confirm(given.layout)
    candidates = _candidates(job)
    sensible = [each for each in candidates if job.estimate(each).speeding <= FAR_TOO_FAST]
    others = [each for each in sensible if each != job.given]
    best = given if given and _stays(job, given) else _first_passing(job, others)
    if best is None:
        return _with_concession(job, given, candidates)

    others = [each for each in others if each != best.layout]
    second_best = _first_passing(job, others, everywhere=False)
    alternatives = [second_best] if second_best else []
    worth_showing = [
        each
        for each in ranked_concessions(job, candidates)
        if not each.line.passes and (each.is_tolerable or each.line.layout == job.given)
    ]
    alternatives += best_of_each_kind(job, worth_showing, best, room=1)
    return Choice(given, best, alternatives)


def against_double_riser(job: Job, layout: Layout) -> str:
    """What makes this double riser unusual; empty if it may be the first choice."""
    if job.rising is None:  # only a given pair can run downhill
        return ""
    if job.rising.route.rise < SHORT_RISE:
        return "so short a rise"
    if job.rising.route.rise > TALL_RISE:
        return "so tall a rise"
    return "" if layout.joint_bore > SMALL_TUBE else "tubes this small"


def _stays(job: Job, given: Assessment) -> bool:
    """Whether it passes, if need be with a little more oil."""
    works = job.keepable is not None and given.returns_oil and given.drop_ratio <= 1
    return works and given.oil_lacking <= LARGE_OIL_SHARE * (job.limits.oil_charge or 0.0)


def _candidates(job: Job) -> list[Layout]:
    """The given line, the single tubes, and then each of those with wider horizontal runs."""
    singles = sorted(layouts.single_tubes(job), key=lambda layout: _distance(job, layout))
    if job.keepable:
        singles = list(dict.fromkeys([job.keepable, *singles]))
    wider = [each for layout in singles for each in layouts.wider_horizontal_runs(job, layout)]
    return list(dict.fromkeys([*singles, *wider]))


def _distance(job: Job, layout: Layout) -> tuple[float, float, float]:
    """Tubes that are not too fast come first: the nearest to the given one, or the narrowest.
    Without a riser, whose margin sees to it, those that are not too slow come before the rest."""
    line, bore = job.estimate(layout), layout.tube.bore
    change = abs(math.log(bore / job.given.tube.bore)) if job.given else bore
    return line.speeding, 1.0 if job.rising else line.dawdling, change


def _first_passing(
    job: Job, candidates: Iterable[Layout], *, everywhere: bool = True
) -> Assessment | None:
    for layout in candidates:
        if job.estimate(layout).passes and job.confirm(layout, everywhere=False).passes:
            line = job.confirm(layout, everywhere=everywhere)
            if line.passes:
                return line
    return None


def _with_concession(job: Job, given: Assessment | None, candidates: list[Layout]) -> Choice:
    """No single riser keeps every limit."""
    unlisted = layouts.unlisted_tubes(job)
    ranked = ranked_after_solving(job, [*candidates, *unlisted])
    double, best = _best_double_riser(job), None
    most = 1.0 if job.limits.drop_is_stated else ABSURD_DROP
    works = job.keepable and given and given.returns_oil and given.drop_ratio <= most
    keeps_range = works and ranked and ranked[0].raised_by == 1
    if double and not (keeps_range or against_double_riser(job, double.layout)):
        slight = [each for each in ranked if each.is_slight]
        best = next(confirmed(job, slight, everywhere=True), None)
        best = best or _first_passing(job, [double.layout])
    best = best or next(confirmed(job, ranked, everywhere=True), None)
    best = best or job.confirm(unlisted[0] if unlisted else Layout(job.tubes[0]))

    last = [double] if double and double.layout != best.layout else []
    worth_showing = [each for each in ranked if each.line.drop_ratio <= ABSURD_DROP]
    shown = {job.given, best.layout, *(each.layout for each in last)} - {None}
    alternatives = best_of_each_kind(job, worth_showing, best, room=_MOST_SHOWN - len(shown))
    return Choice(given, best, [*alternatives, *last])


def _best_double_riser(job: Job) -> Assessment | None:
    """As the trade asks, both of its risers keep the margin at full load."""

    def both_work(line: Assessment) -> bool:
        states = list(map(line.at, line.rising(full_load=True)))
        risers = [riser for state in states for riser in state.risers]
        return len(risers) == 2 * len(states) and all(map(job.limits.margin.is_met, risers))

    pairs = list(map(job.estimate, layouts.double_risers(job)))
    pairs.sort(key=lambda pair: max(pair.speeding, _BRISK))
    passing = (pair.layout for pair in pairs if pair.passes and both_work(pair))
    return _first_passing(job, passing, everywhere=False)
