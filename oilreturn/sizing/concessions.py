"""Lines that work if the user gives something up, and which of them to prefer."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .assessment import Assessment
from .job import Job
from .modes import Layout

FAR_TOO_FAST = 1.5
"""Times the highest velocity of trade practice. Such a line is a concession too."""
LARGE_OIL_SHARE = 0.25
"""Of the oil charge. To add more than this is not tolerable."""
ABSURD_DROP = 4.0
"""Times the limit. Such a line is shown only if there is no other."""
_TOLERABLE_DROP, _TOLERABLE_MINIMUM = 2.0, 0.6  # times the usual limit; a share of the full load
_SLIGHT = 1.3  # times the limit, or times the lowest load


class Concession(NamedTuple):
    """A line that needs a higher minimum, more pressure drop, more oil or a very high velocity."""

    line: Assessment
    raised_by: float = 1.0
    """The lowest minimum that it can be given, such as a step, over the one that was asked for."""
    minimum_share: float = 0.0
    """That minimum over the full load."""
    more_oil: float = 0.0
    """The oil that the sump lacks beyond that of the best line, over the most that is tolerable."""

    @property
    def kind(self) -> tuple[bool, bool]:
        return self.raised_by > 1, self.line.drop_ratio > 1

    @property
    def is_tolerable(self) -> bool:
        """Whether it is commonly built. A limit that the user has stated is not ours to double."""
        most = 1.0 if self.line.limits.drop_is_stated else _TOLERABLE_DROP
        low_enough = self.raised_by <= _SLIGHT or self.minimum_share <= _TOLERABLE_MINIMUM
        is_calm = self.line.speeding <= FAR_TOO_FAST
        return self.line.drop_ratio <= most and low_enough and is_calm and self.more_oil <= 1

    @property
    def is_slight(self) -> bool:
        return self.is_tolerable and self.raised_by * max(self.line.drop_ratio, 1) <= _SLIGHT

    def outdoes(self, other: "Concession") -> bool:
        """Whether this one asks for no more than the other, and has no more sizes of tube."""
        return (
            self.raised_by <= other.raised_by
            and max(self.line.drop_ratio, 1) <= max(other.line.drop_ratio, 1)
            and self.more_oil <= other.more_oil
            and len(self.line.layout.tubes) <= len(other.line.layout.tubes)
        )

    @property
    def severity(self) -> float:
        """Losing a third of the load range weighs as much as twice the limit on the pressure
        drop, twice the velocity of trade practice, or half an oil charge more. Losing more weighs
        ever more."""
        lost = min(self.minimum_share, 1.0) * (1 - 1 / self.raised_by)
        excess = max(self.line.drop_ratio - 1, 0) + (self.line.speeding - 1) + self.more_oil / 2
        return 2 * lost / (1 - lost) + excess


def ranked_concessions(job: Job, candidates: Iterable[Layout]) -> list[Concession]:
    """Those that return oil at full load, the best first: the given line if that is tolerable."""
    found = []
    for line in map(job.estimate, candidates):
        solved = job.solved_steps.get(line.layout)
        if line.returns_oil and not solved:
            found.append(Concession(line))
        elif line.returns_oil_at(line.full_load):
            low = line.rising(full_load=False)
            needed = solved or low[0].mode.usable_minimum(max(map(line.needed_setting, low)))
            lowest = min(point.setting for point in low)
            full = max(point.setting for point in line.rising(full_load=True))
            found.append(Concession(line, max(needed / lowest, 1.0), needed / full))

    if job.limits.oil_charge and found:
        tolerable = [each for each in found if each.is_tolerable] or found
        least = min(each.line.oil_lacking for each in tolerable)
        most = LARGE_OIL_SHARE * job.limits.oil_charge
        found = [c._replace(more_oil=max(c.line.oil_lacking - least, 0) / most) for c in found]

    # A given line that returns its oil is not given up for one that is hardly better and takes
    # most of the load range. So a line that was built as advised is kept.
    given = next((each for each in found if each.line.layout == job.keepable), None)
    works = bool(given and given.raised_by == 1 and given.line.drop_ratio <= ABSURD_DROP)

    staying = given if given and given.is_tolerable else None
    if staying and all(staying.kind):
        # With its higher minimum, wider runs would be advised next. So tubes change anyway.
        cured = [each for each in found if each.is_tolerable and each.line.drop_ratio <= 1]
        if any(each.line.layout.tube == staying.line.layout.tube for each in cured):
            staying = min(cured, key=lambda each: (each.severity, each.line.dry.pascal))

    def rank(each: Concession) -> tuple[bool, bool, bool, float, float]:
        is_moderate = each.is_tolerable and each.minimum_share <= _TOLERABLE_MINIMUM
        is_last = works and each.raised_by > 1 and not is_moderate
        order = each is not staying, is_last, not each.is_tolerable
        return *order, each.severity, each.line.dry.pascal

    return sorted(found, key=rank)


def ranked_after_solving(job: Job, candidates: Sequence[Layout]) -> list[Concession]:
    """The same, but the best one stays first only with the minimum that it needs with its own
    pressure drop. That can be a whole step above the estimate."""
    ranked, solved = ranked_concessions(job, candidates), set[Layout]()
    while ranked and ranked[0].line.layout not in solved:
        solved.add(ranked[0].line.layout)
        next(confirmed(job, ranked, everywhere=False), None)
        ranked = ranked_concessions(job, candidates)
    return ranked


def confirmed(
    job: Job, concessions: Iterable[Concession], *, everywhere: bool
) -> Iterator[Assessment]:
    """Those that return oil with their own pressure drop, at a higher minimum if need be."""
    for concession in concessions:
        layout, line = concession.line.layout, None
        if concession.raised_by == 1:
            line = job.confirm(layout, everywhere=everywhere)
        if job.rising and not (line and line.returns_oil):
            line = job.confirm_raised(layout, everywhere=everywhere)
        if line:
            yield line


def best_of_each_kind(
    job: Job, ranked: list[Concession], best: Assessment, room: int
) -> list[Assessment]:
    """The given line with what it would need, and the best of up to `room` kinds of concession.

    One that asks for no less than the given or the best line is shown only if it is simpler.
    """
    rivals = [each for each in ranked if each.line.layout in (job.given, best.layout)]
    if best.minimum is None and best.passes:
        rivals.append(Concession(best))
    best_of_kind: dict[tuple[bool, bool], Concession] = {}
    for each in ranked:
        if each.line.layout != job.given and not any(rival.outdoes(each) for rival in rivals):
            best_of_kind.setdefault(each.kind, each)
    given = [each for each in ranked if each.line.layout == job.given != best.layout]
    others = [each for each in best_of_kind.values() if each.line.layout != best.layout]
    return list(confirmed(job, given[-1:] + others[:room], everywhere=False))
