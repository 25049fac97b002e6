"""A line as it is offered to the user: its tubes, what it asks for, and what it costs."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..flow.circulation import DEFAULT_OCR, LOWEST_USUAL_OCR
from ..flow.line import OIL_RETENTION_FACTOR
from ..flow.practice import Zone, zone
from ..flow.state import LineState
from ..flow.tubes import Tube
from ..models.stream import GRAVITY
from ..notes import Note
from .assessment import Assessment, Drop
from .cautions import against_material, cautions, lowest_rating
from .job import Job
from .modes import Cost, Load, Point, round_to


class Estimate(NamedTuple):
    """A figure that has not been validated, with its likely range.

    Attributes
    ----------
    value, low, high : float
        The figure and the ends of its range, all in the same SI unit.
    """

    value: float
    low: float
    high: float


class Where(NamedTuple):
    """The operating point at which a figure is found."""

    load: Load
    state: Note
    mode: str


@dataclass(frozen=True)
class Option:
    """One line with its worst figures over the operating range, in SI units.

    Attributes
    ----------
    tube, second_riser, horizontal_tube : Tube
        The riser (the small one of two), the large riser or None, and the horizontal runs.
    returns_oil : bool
        Whether it keeps the required margin over the load range that was asked for.
    margin, jacobs_margin, required_margin : float
        At the point of that range which decides. The first two are infinite without a rise.
    margin_as_advised : float
        The same margin from `min_capacity` or `min_speed` upwards, if the option has one.
    zone : Zone
        Where that point stands beside the two limits.
    min_capacity, min_speed : float or None
        In W or in 1/s: the higher minimum that this option needs to return its oil, if any.
    within_limit : bool
        Whether the pressure drop keeps its limit.
    dry_loss, dry_saturation_loss : float
        The oil-free pressure drop in Pa, with the vapour's weight, and in K. The second is
        infinite if the line would choke.
    dry_share : float
        That drop as a share of the pressure.
    capacity_loss, cop_loss : float
        The shares that the oil-free drop costs. NaN if the cycle has no solution with it.
    pressure_loss, saturation_loss : Estimate or None
        The pressure drop with oil, in Pa and in K. None below the limit at full load.
    oil_held, oil_volume : Estimate or None
        The oil retention of the whole line, in kg and in m3. None below the limit.
    oil_to_add : float
        In kg: what the sump lacks with this line. It is zero without a sump.
    traps : int
        How many the stated trap spacing asks for, unless the fittings have them already.
    velocity, horizontal_velocity : tuple of float or None
        The lowest and the highest, in m/s.
    needs_slope : bool
        Whether the line does not rise, and its horizontal runs are slower than trade practice
        at some load.
    needs_other_material : bool
        Whether its tubes do not suit the refrigerant, or are rated below the design pressure.
    rated_pressure : float or None
        In Pa, of its weakest tube, if that is known. This certifies no tube.
    large_riser_stays_sealed : bool
        Whether it is a double riser whose large riser carries no gas even at full load.
    changes : dict
        The keywords with which the same sizing would accept this line. Empty if it does now.
        ``min_speed`` is the Plant's, and ``oil_charge`` the Sump's.
    cautions : tuple of Note
        Where it departs from trade practice.
    checked : bool
        Whether it was solved with its own pressure drop at every operating point.
    """

    tube: Tube
    second_riser: Tube | None
    horizontal_tube: Tube
    returns_oil: bool
    margin: float
    jacobs_margin: float
    required_margin: float
    margin_as_advised: float
    zone: Zone
    min_capacity: float | None
    min_speed: float | None
    within_limit: bool
    dry_loss: float
    dry_saturation_loss: float
    dry_share: float
    capacity_loss: float
    cop_loss: float
    pressure_loss: Estimate | None
    saturation_loss: Estimate | None
    oil_held: Estimate | None
    oil_volume: Estimate | None
    oil_to_add: float
    traps: int
    velocity: tuple[float, float] | None
    horizontal_velocity: tuple[float, float] | None
    needs_slope: bool
    needs_other_material: bool
    rated_pressure: float | None
    large_riser_stays_sealed: bool
    changes: dict[str, Any]
    cautions: tuple[Note, ...]
    checked: bool
    margin_at: Where
    drop_at: Where

    def is_same_line(self, other: "Option | None") -> bool:
        """Whether the other has the same tubes."""
        tubes = ("tube", "second_riser", "horizontal_tube")
        return all(getattr(self, name) == getattr(other, name, None) for name in tubes)


def option_of(job: Job, line: Assessment, *, with_cost: bool = True) -> Option:
    """All the figures of a line. Its cost may take further solves."""
    layout, dry, mode = line.layout, line.dry, job.rising
    as_asked = line if line.minimum is None else job.best_known(layout)
    margins = as_asked.at(as_asked.governing)
    limits_speed = bool(mode and mode.limits_speed)
    has_cost = with_cost and dry.kelvin < math.inf
    cost = dry.point.mode.cost(dry.point, dry.pascal) if has_cost else Cost()
    pressure_loss, saturation_loss = _drop_with_oil(line)
    oil_held = _oil_retention(line)
    density = job.modes[0].oil_density
    riser, horizontal = line.velocities(line.whole_range)
    # A controller may lower the speed to the required margin in each state, so both count.
    lacking = max(line.oil_lacking, as_asked.oil_lacking) if line.returns_oil else 0.0
    oil_to_add = round_to(lacking, 2, up=True) if lacking else 0.0
    rating = lowest_rating(line)
    return Option(
        tube=layout.tube,
        second_riser=layout.second,
        horizontal_tube=layout.horizontal or layout.second or layout.tube,
        returns_oil=line.minimum is None and line.returns_oil,
        margin=margins.margin,
        jacobs_margin=margins.jacobs_margin,
        required_margin=float(job.limits.margin.at(margins)),
        margin_as_advised=line.at(line.governing).margin,
        zone=zone(margins.margin, margins.jacobs_margin),
        min_capacity=None if limits_speed else line.minimum,
        min_speed=line.minimum if limits_speed else None,
        within_limit=line.within_limit,
        dry_loss=dry.pascal,
        dry_saturation_loss=dry.kelvin,
        dry_share=dry.pascal / dry.point.film.p,
        capacity_loss=cost.capacity,
        cop_loss=cost.cop,
        pressure_loss=pressure_loss,
        saturation_loss=saturation_loss,
        oil_held=oil_held,
        oil_volume=Estimate(*(m / density for m in oil_held)) if oil_held and density > 0 else None,
        oil_to_add=oil_to_add,
        traps=job.traps,
        velocity=riser,
        horizontal_velocity=horizontal,
        needs_slope=not mode and line.dawdling > 1,
        needs_other_material=against_material(line) is not None,
        rated_pressure=rating[0] if rating else None,
        large_riser_stays_sealed=line.stays_sealed,
        changes=_changes(job, line, oil_to_add),
        cautions=cautions(line),
        checked=line.checked,
        margin_at=_where(as_asked.governing),
        drop_at=_where(dry.point),
    )


def as_record(line: Option) -> dict[str, Any]:
    """An option as names and plain values, for JSON and tables. What it lacks is NaN."""
    record: dict[str, Any] = {
        "tube": line.tube.name,
        "second_riser": line.second_riser.name if line.second_riser else None,
        "horizontal_tube": line.horizontal_tube.name,
        "bore": line.tube.bore,
        "zone": line.zone.name.lower(),
    }
    for name in (
        *("returns_oil", "margin", "jacobs_margin", "required_margin", "min_capacity", "min_speed"),
        *("within_limit", "dry_loss", "dry_saturation_loss", "capacity_loss", "cop_loss"),
    ):
        record[name] = getattr(line, name)
    for name in ("pressure_loss", "saturation_loss", "oil_held", "oil_volume"):
        value, low, high = getattr(line, name) or (math.nan, math.nan, math.nan)
        record |= {name: value, f"{name}_low": low, f"{name}_high": high}
    for name in ("velocity", "horizontal_velocity"):
        low, high = getattr(line, name) or (math.nan, math.nan)
        record |= {f"{name}_min": low, f"{name}_max": high}
    return record | {"oil_to_add": line.oil_to_add, "rated_pressure": line.rated_pressure}


def _where(point: Point) -> Where:
    return Where(point.load, point.state, point.mode.name)


def _leanest(line: Assessment, point: Point) -> LineState:
    """At the lowest OCR that the point may have. A large riser that is sealed stays so."""
    state = line.at(point)
    if not point.mode.ocr_is_assumed:
        return state
    lean = state.at(state.mass_flow, point.ocr * LOWEST_USUAL_OCR / DEFAULT_OCR)
    return lean.at(0.999 * lean.opening_flow) if lean.is_open and not state.is_open else lean


def _drop_with_oil(line: Assessment) -> tuple[Estimate | None, Estimate | None]:
    """In Pa and in K, each where it is largest. No range reaches below the oil-free drop."""
    if line.dry.kelvin == math.inf or line.with_oil is None:
        return None, None
    pascal = _drop_range(line, max(line.drops_with_oil, key=lambda drop: drop.pascal))
    kelvin = Estimate(*map(line.with_oil.point.in_kelvin, _drop_range(line, line.with_oil)))
    return _not_below(pascal, line.dry.pascal), _not_below(kelvin, line.dry.kelvin)


def _drop_range(line: Assessment, drop: Drop) -> Estimate:
    """In Pa. The model's factor is on the friction, and not on the vapour's weight."""
    lean = _leanest(line, drop.point).pressure_drop
    weight = drop.point.film.vapor_density * GRAVITY * drop.point.mode.route.rise
    low = weight + (lean - weight) / OIL_RETENTION_FACTOR
    return Estimate(drop.pascal, low, weight + (drop.pascal - weight) * OIL_RETENTION_FACTOR)


def _not_below(estimate: Estimate, dry: float) -> Estimate:
    return estimate._replace(low=max(estimate.low, min(dry, estimate.value)))


def _oil_retention(line: Assessment) -> Estimate | None:
    if line.fullest is None:
        return None
    oil = line.at(line.fullest).oil_retention
    lean = _leanest(line, line.fullest).oil_retention
    return Estimate(oil, lean / OIL_RETENTION_FACTOR, oil * OIL_RETENTION_FACTOR)


def _changes(job: Job, line: Assessment, oil_to_add: float) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    drops = {"max_dry_loss": line.dry}
    if job.limits.max_loss < math.inf and line.with_oil:
        estimate = line.nominal.with_oil or line.with_oil
        drops["max_loss"] = max(line.with_oil, estimate)
    for name, drop in drops.items():
        is_over = not line.within_limit or name == "max_loss"
        if is_over and getattr(job.limits, name) < drop.kelvin < math.inf:
            changes[name] = round_to(drop.kelvin, 2, up=True)
    if line.minimum is not None and job.rising:
        changes[job.rising.minimum_keyword] = line.minimum
    if oil_to_add and job.limits.oil_charge:
        changes["oil_charge"] = job.limits.oil_charge + oil_to_add
    if line.layout != job.given and line.layout.tube not in job.tubes:
        changes["tubes"] = [line.layout.tube.bore]
    return changes
