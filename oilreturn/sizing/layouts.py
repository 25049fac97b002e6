"""The layouts that are worth trying, each kind in the order in which it is preferred."""

import math
from collections.abc import Iterable, Iterator

from scipy.optimize import brentq

from ..errors import OilReturnError
from ..files.units import Display
from ..flow.materials import attacks_copper, needs_strong_tubes
from ..flow.piping import Piping
from ..flow.practice import velocity
from ..flow.tubes import K65, SERIES, STEEL, Tube, series, series_of, sizes_beyond
from .assessment import Assessment
from .job import Job
from .modes import Layout, Mode, round_to

_WIDEST_HORIZONTAL = 1.6
"""A horizontal run's inner diameter over the riser's. The trade asks for about half the riser's
velocity in it, and a riser that keeps our margin has about twice what the trade asks."""
_NARROWEST_BORE, _WIDEST_BORE = 1e-3, 0.5
_SPARE = 1.01  # of the margin, for what an estimate misses


def given_layout(
    route: Piping, tube: Tube | None, horizontal: Tube | None, second: Tube | None
) -> Layout | None:
    """The line that the user names, checked against its route."""
    if horizontal and not route.horizontal:
        raise OilReturnError("The horizontal runs have a tube but no length: give their length.")
    if not route.rise:
        if second:
            raise OilReturnError("The line has a second riser but no rise: give its height.")
        if tube and horizontal and tube != horizontal:
            raise OilReturnError(
                f"A horizontal line has one tube, not both {tube.name} and {horizontal.name}: "
                "leave one out, or give the line's rise."
            )
        tube = tube or horizontal
    if tube is None:
        if horizontal or second:
            raise OilReturnError("A part of the line has a tube, but the riser has none: add it.")
        return None
    if second and second.bore < tube.bore:
        tube, second = second, tube
    if second and route.horizontal and not horizontal:
        raise OilReturnError("Give the tube of the horizontal runs beside this double riser.")
    return Layout(tube, horizontal if second or horizontal != tube else None, second)


def tubes_to_try(
    tubes: str | Iterable[Tube | str | float] | None,
    given: Layout | None,
    mode: Mode,
    show: Display,
) -> tuple[Tube, ...]:
    """The user's choice; or else the series of the given tube, or that of the reader's units.

    Ammonia gets steel, and CO2 gets K65. Where the flow nears the end of a series, larger sizes
    follow it.
    """
    if tubes is not None:
        return series(tubes)
    usual = series_of(given.tube) if given else series("inch" if show.system == "ip" else "metric")
    if attacks_copper(mode.refrigerant) and not usual[0].roughness:
        usual = STEEL
    if needs_strong_tubes(mode.refrigerant) and not usual[0].roughness:
        usual = K65
    full = [point for point in mode.nominal if point.is_full_load]
    fastest = max(velocity(p.mass_flow, p.film.vapor_density, usual[-1].bore) for p in full)
    return usual if fastest < mode.practice.max_riser / 2 else (*usual, *sizes_beyond(usual))


def single_tubes(job: Job) -> list[Layout]:
    """Each tube as the riser. Horizontal runs that were given a wider tube keep it, unless it is
    of the wrong material or the sump lacks oil."""
    own = job.given.horizontal if job.given else None
    if job.given and own:
        is_wrong = not job.keepable and own.material != job.tubes[0].material
        own = None if is_wrong or job.estimate(job.given).oil_lacking else own
    return [Layout(tube, own if own and own.bore > tube.bore else None) for tube in job.tubes]


def wider_horizontal_runs(job: Job, layout: Layout) -> list[Layout]:
    """The same riser with ever wider horizontal runs, until its pressure drop passes."""
    estimate = job.estimate(layout)
    if not (job.has_horizontal_runs and job.rising and estimate.returns_oil_at(estimate.full_load)):
        return []
    wider = [tube for tube in _beside(job, layout.tube) if tube.bore > layout.tube.bore]
    usable = wider[:1] + [t for t in wider[1:] if t.bore <= _WIDEST_HORIZONTAL * layout.tube.bore]
    found = [layout]
    for tube in usable:
        is_wider = tube.bore > (layout.horizontal or layout.tube).bore
        if is_wider and job.estimate(found[-1]).drop_ratio > 1:
            found.append(layout._replace(horizontal=tube))
    return found[1:]


def double_risers(job: Job) -> Iterator[Layout]:
    """Pairs with the widest small riser that works alone, from the narrowest large riser on."""
    ranges = job.estimate(Layout(job.tubes[0])).load_ranges
    can_turn_down = any(high.mass_flow > 1.01 * low.mass_flow for low, high in ranges)
    if not (job.limits.double_riser and can_turn_down):
        return

    def has_gas_for(*tubes: Tube) -> bool:
        """Whether full load could make all these risers safe at once."""
        lines = [job.estimate(Layout(tube)) for tube in tubes]
        full = lines[0].rising(full_load=True)
        return all(sum(line.shortfall(point) for line in lines) <= 1 for point in full)

    lowest = [point for point in job.nominal if not point.is_full_load]
    alone = [tube for tube in job.tubes if job.estimate(Layout(tube)).returns_oil_at(lowest)]
    for small in alone[::-1][:2]:
        for large in _beside(job, small):
            if large.bore >= small.bore and has_gas_for(small, large):
                for horizontal in _common_tubes(job, small, large):
                    yield Layout(small, horizontal, large)


def unlisted_tubes(job: Job) -> list[Layout]:
    """Inner diameters beyond the list, if its tubes are all too wide or all too narrow."""
    narrowest, widest = (job.estimate(Layout(tube)) for tube in (job.tubes[0], job.tubes[-1]))

    def line(bore: float) -> Assessment:
        return job.estimate(Layout(Tube("", bore, bore)))

    def shortfall(bore: float) -> float:
        return _SPARE * max(map(line(bore).shortfall, job.nominal)) - 1

    def excess_drop(bore: float) -> float:
        return _SPARE * min(line(bore).drop_ratio, 10.0) - 1

    bores = []
    if not narrowest.returns_oil_at(narrowest.full_load):
        if shortfall(_NARROWEST_BORE) > 0:
            raise OilReturnError(
                "The lowest load is too small to return oil in any tube, down to an inner diameter "
                "of 1 mm. Check the loads and their unit."
            )
        bores.append(_rounded(brentq(shortfall, _NARROWEST_BORE, job.tubes[0].bore), up=False))
    elif widest.drop_ratio > 1 and widest.returns_oil_at(widest.full_load):
        span = job.tubes[-1].bore, _WIDEST_BORE
        if excess_drop(_WIDEST_BORE) < 0:
            bores.append(_rounded(brentq(excess_drop, *span, rtol=1e-4), up=True))
        if shortfall(1.1 * span[0]) < 0 < shortfall(_WIDEST_BORE):
            bores.append(_rounded(brentq(shortfall, *span, rtol=1e-4), up=False))
    return [Layout(tube) for tube in series(bores)] if bores else []


def _rounded(bore: float, *, up: bool) -> float:
    return round_to(bore, 3 if bore < 0.1 else 4, up=up)


def _beside(job: Job, tube: Tube) -> list[Tube]:
    """The listed tubes that go with this one. Inch and metric sizes are not mixed in one line,
    unless the list is the user's own."""
    if tuple(job.tubes) not in SERIES.values():
        return list(job.tubes)
    same_series = series_of(tube)
    return [each for each in job.tubes if each in same_series]


def _common_tubes(job: Job, small: Tube, large: Tube) -> list[Tube | None]:
    """For a pair's horizontal runs: the tubes on either side of the area of both risers.

    The horizontal runs that were given are tried first if they are one of those, or the next.
    """
    if not job.has_horizontal_runs:
        return [None]
    joint, tubes = math.hypot(small.bore, large.bore), _beside(job, small)
    below = [tube for tube in tubes if large.bore <= tube.bore < joint]
    above = [tube for tube in tubes if tube.bore >= joint]
    near = below[-1:] + above[:2]
    own = job.given and (job.given.horizontal or job.given.tube)
    return sorted(near, key=lambda tube: tube != own)
