"""Which standard tube returns the oil at part load without costing too much at full load."""

import itertools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
from scipy.optimize import brentq

from ..batch import Values
from ..cycle.plant import OperatingPoint, Plant, temperatures
from ..cycle.riser import Riser
from ..cycle.solving import NoSolutionError
from ..errors import OilReturnError, collect_warnings, one_of_each, unknown, warn
from ..flow import tubes as catalogue
from ..flow.annular import Stream
from ..flow.limit import critical_flow
from ..flow.line import line_loss
from ..flow.riser import riser_flow
from ..flow.tubes import Tube
from ..fluids.refrigerant import Refrigerant
from ..registry import registry
from .double_riser import DoubleRiser, Passage, split
from .envelopes import LARGEST_GRID, Buildable, build

_CHOKED = 0.25
"""A tube that would lose more than this share of the pressure gets no further figures."""


@dataclass(frozen=True, eq=False)
class Sizing:
    """The outcome of `size_riser`."""

    riser: str
    table: pd.DataFrame
    """A row for each tube, with its worst figures over the operating range, and a `verdict`."""
    tube: Tube | None
    """The recommended tube, if a single one serves."""
    double: DoubleRiser | None
    """The recommended pair, if none does."""
    reason: str
    margin: float
    max_loss: float
    notes: tuple[str, ...]


class _Case(NamedTuple):
    conditions: tuple[float, float]
    low: Passage
    full: Passage
    at_full_load: OperatingPoint


def size_riser(
    plant: Buildable,
    source: Values,
    sink: Values,
    *,
    min_load: float | None = None,
    max_load: float | None = None,
    riser: str | None = None,
    margin: float | None = None,
    max_loss: float = 1.0,
    tubes: str = "both",
) -> Sizing:
    """Compare "metric", "inch" or "both" kinds of tube for one riser, and recommend one.

    The loads are capacities in W, kept within the compressor's speed range; left out, they are
    its ends. Every pair of `source` and `sink` temperatures in K is tried, and the worst counts.
    A tube serves if it keeps `margin` at the least load and costs at most `max_loss` in K of
    saturation temperature at the highest. The widest such tube loses least, and is recommended.
    """
    plant, candidates = build(plant), catalogue.series(tubes)
    grid = list(itertools.product(temperatures("source", source), temperatures("sink", sink)))
    loads = _loads(plant, min_load, max_load)
    if not 0 < max_loss <= 20 or len(grid) > LARGEST_GRID:
        raise OilReturnError(
            f"max_loss = {max_loss:g} must be a few K at most, and the grid ({len(grid)} points) "
            f"at most {LARGEST_GRID}."
        )
    with plant.borrowed(), collect_warnings() as notes:
        line = _line(plant, riser)
        plant.set_si(line, "dp", 0.0)  # the flows that the tubes have to carry, without any loss
        plant.prepare()
        required, cases = plant.required_margin(margin), _cases(plant, line, grid, loads)
        if not line.lengths[0]:
            raise OilReturnError(f"Riser {line.label!r} has no height: give it L.")
        with collect_warnings():  # about tubes that nobody will choose
            rows = [_rate(plant, line, tube, cases, required, max_loss) for tube in candidates]
            serving = [t for t, row in zip(candidates, rows, strict=True) if row["verdict"] == "ok"]
            double = None if serving else _double(line, candidates, rows, cases, required, max_loss)
        tube = serving[-1] if serving else None
        if chosen := tube or (double and double.small):
            for case in cases:
                riser_flow(case.low.film, chosen.bore, case.low.mass_flow, **line.pipe)
        notes += [note for case in cases for note in case.low.film.notes + case.full.film.notes]
        label = line.label
    table = pd.DataFrame(rows)
    if tube:
        table.loc[table["tube"] == tube.name, "verdict"] = "recommended"
    notes = one_of_each(notes)
    for note in notes:
        warn(note)
    reason = _reason(table, tube, double, required, max_loss)
    return Sizing(label, table, tube, double, reason, required, max_loss, tuple(notes))


def _line(plant: Plant, label: str | None) -> Riser:
    risers = {riser.label: riser for riser in plant.risers}
    if label is None and len(risers) > 1:
        raise OilReturnError(f"Say which riser to size: riser= one of {', '.join(risers)}.")
    if label is not None and label not in risers:
        raise unknown("riser", label, risers)
    line = risers[label or next(iter(risers))]
    if line.D.is_var or not line.D.is_set:
        plant.set_si(line, "D", 0.02)  # without a loss, its value does not matter
    return line


def _loads(plant: Plant, least: float | None, most: float | None) -> list[dict[str, float]]:
    loads = []
    for name, load, speed in (("min", least, plant.min_speed), ("max", most, plant.max_speed)):
        if load is None and speed is None:
            raise OilReturnError(f"Give {name}_load in W, or the Plant a {name}_speed.")
        if load is not None and not 10 <= load < math.inf:
            raise OilReturnError(f"{name}_load = {load:g} W is no capacity: give it in W.")
        loads.append({"capacity": load} if load is not None else {"speed": speed or 0.0})
    if least is not None and most is not None and least > most:
        raise OilReturnError(f"min_load = {least:g} W exceeds max_load = {most:g} W: swap them.")
    return loads


def _cases(
    plant: Plant, line: Riser, grid: list[tuple[float, float]], loads: list[dict[str, float]]
) -> list[_Case]:
    cases = []
    for conditions in grid:
        try:
            passages = []
            for load in loads:
                point = plant.move_to(*conditions, **load)
                if point.speed and point.speed != (speed := plant.nearest_speed(point.speed)):
                    point = plant.operate(speed=speed)
                assert line.film is not None
                passages.append(Passage(line.film, line.inl[0].m.val_SI))
            cases.append(_Case(conditions, passages[0], passages[1], point))
        except NoSolutionError as error:
            warn(
                f"Sizing leaves out source {conditions[0]:g} K with sink {conditions[1]:g} K: {error}"
            )
    if not cases:
        raise OilReturnError("No operating point has a solution: check the temperatures and loads.")
    return cases


def _rate(
    plant: Plant, line: Riser, tube: Tube, cases: list[_Case], margin: float, max_loss: float
) -> dict[str, Any]:
    pipe, friction = line.pipe, registry.get("friction", line.pipe["friction"])

    def passing(passage: Passage) -> tuple[float, float]:
        stream = Stream.of(passage.film, tube.bore, pipe["ocr"])
        return line_loss(stream, passage.mass_flow, friction, *line.lengths)

    lowest = min(
        c.low.mass_flow / critical_flow(c.low.film, tube.bore, **pipe).mass_flow for c in cases
    )
    row = {"tube": tube.name, "bore": tube.bore, "margin": lowest}
    row |= dict.fromkeys(("pressure_loss", "saturation_loss", "cop_loss", "oil_held"), math.nan)
    if lowest < 1:  # the annular model has no figures for it
        return row | {"verdict": "oil does not return"}
    row["oil_held"] = max(passing(case.low)[1] for case in cases)
    losses = [passing(case.full)[0] for case in cases]
    if any(loss > _CHOKED * case.full.film.p for loss, case in zip(losses, cases, strict=True)):
        return row | {"verdict": "far too narrow"}
    kelvins = [
        _in_kelvin(line.mixture.refrigerant, c.full.film.p, dp)
        for c, dp in zip(cases, losses, strict=True)
    ]
    worst = kelvins.index(max(kelvins))
    row |= {"pressure_loss": max(losses), "saturation_loss": kelvins[worst]}
    row["cop_loss"] = _cop_loss(plant, line, cases[worst], losses[worst])
    if lowest < margin:
        return row | {"verdict": "margin too small"}
    return row | {"verdict": "ok" if kelvins[worst] <= max_loss else "loss too high"}


def _in_kelvin(refrigerant: Refrigerant, p: float, loss: float) -> float:
    """The fall of the dew point; above the critical pressure, of its continuation."""

    def dew(p: float) -> float:
        span = refrigerant.saturation.T_min, 1.5 * refrigerant.T_critical
        if refrigerant.dew_pressure(span[0]) >= p:
            return span[0]
        return brentq(lambda T: refrigerant.dew_pressure(T) - p, *span)

    return dew(p) - dew(p - loss)


def _cop_loss(plant: Plant, line: Riser, case: _Case, loss: float) -> float:
    """The share of the COP that this loss costs at the same capacity."""
    plant.set_si(line, "dp", loss)
    try:
        lossy = plant.move_to(*case.conditions, capacity=case.at_full_load.capacity)
    except NoSolutionError:
        return math.nan
    return 1 - lossy.cop / case.at_full_load.cop


def _double(
    line: Riser,
    tubes: tuple[Tube, ...],
    rows: list[dict[str, Any]],
    cases: list[_Case],
    margin: float,
    max_loss: float,
) -> DoubleRiser | None:
    """The widest small riser that works alone, with the narrowest large one that is enough."""
    alone = [
        (tube, row["margin"])
        for tube, row in zip(tubes, rows, strict=True)
        if row["margin"] >= margin
    ]
    for (small, margin_alone), large in itertools.product(reversed(alone), tubes):
        if large.bore < small.bore:
            continue
        splits, kelvins = [], []
        for case in cases:
            each = split(case.full, small, large, line.lengths, line.pipe)
            if not each or each.margin < margin or each.loss > _CHOKED * case.full.film.p:
                break
            splits.append(each)
            kelvins.append(_in_kelvin(line.mixture.refrigerant, case.full.film.p, each.loss))
        if len(splits) == len(cases) and max(kelvins) <= max_loss:
            worst = max(splits, key=lambda each: each.loss)
            together, oil = min(s.margin for s in splits), max(s.oil_held for s in splits)
            figures = margin_alone, together, worst.small_share, worst.loss, max(kelvins), oil
            return DoubleRiser(small, large, *figures)
    return None


def _reason(
    table: pd.DataFrame,
    tube: Tube | None,
    double: DoubleRiser | None,
    margin: float,
    max_loss: float,
) -> str:
    if tube:
        row = table[table["tube"] == tube.name].iloc[0]
        return (
            f"Use {tube.name}. It is the widest tube that keeps the margin {margin:g} at minimum "
            f"load ({row['margin']:.2f}) within {max_loss:g} K of loss at full load "
            f"({row['saturation_loss']:.2f} K, {row['cop_loss']:.1%} of the COP)."
        )
    none = f"No single tube keeps the margin {margin:g} and loses at most {max_loss:g} K."
    if double:
        return (
            f"{none} Use a double riser of {double.small.name} and {double.large.name}: the small "
            f"one alone has the margin {double.margin_alone:.2f} at minimum load, and together "
            f"they lose {double.saturation_loss:.2f} K at full load."
        )
    return f"{none} No double riser does either: raise the minimum load or allow a larger loss."
