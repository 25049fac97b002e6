"""What a report reads off the network at points of the envelope: the lines, cycle and band."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..cycle.components.riser import Riser
from ..cycle.driver.plant import OperatingPoint, Plant
from ..cycle.driver.sides import fed_by, feeding, is_discharge, reachable
from ..cycle.driver.solving import NoSolutionError
from ..errors import OilReturnError, collect_warnings, warn
from ..flow.piping import Piping
from ..flow.practice import zone
from ..flow.uncertainty import limit_band
from ..fluids.refrigerant import Refrigerant
from ..notes import Kind, Note
from ..statuses import Binding, Status
from .solved import at_speed

_SINKS = 4  # at most, along which the edges of the envelope are solved
_LEFT_OUT = (
    "The figures of the line as built leave out source {source:temperature} and sink "
    "{sink:temperature} at the {load}: {why}"
)


@dataclass(frozen=True, eq=False)
class Cycle:
    """The circuit of one refrigerant at one operating point, in SI units."""

    refrigerant: Refrigerant
    source: float
    sink: float
    point: OperatingPoint
    steps: pd.DataFrame
    """A row for each way through a component: p, h and T at its `_in` and its `_out`."""


@dataclass(frozen=True)
class BuiltLine:
    """A line of the plant, with its sizes in m."""

    bore: float
    piping: Piping
    is_discharge: bool
    ocr_is_assumed: bool


def built_lines(plant: Plant, table: pd.DataFrame) -> dict[str, BuiltLine]:
    """By label. The sides of the compressor are told at a point of the envelope, if one runs."""
    with plant.borrowed(), collect_warnings():  # the envelope has given them all
        plant.prepare()
        for row in table[table["status"] == Status.OK].head(1).itertuples():
            plant.move_to(row.source, row.sink, **_load(row))
        lines = {}
        for riser in plant.risers:
            bore, assumed = riser.D.val_SI, riser.ocr_is_assumed and plant.ocr is None
            lines[riser.label] = BuiltLine(bore, riser.piping, is_discharge(riser), assumed)
        return lines


def line_states(plant: Plant, table: pd.DataFrame, labels: Sequence[str]) -> pd.DataFrame:
    """These risers at the coldest and warmest source of some sinks of an envelope, each at the
    ends of the speed range and at the minimum load for oil return."""
    rows, notes = [], []
    with plant.borrowed(), collect_warnings():  # the table itself says where oil stays behind
        for edge in _edges(table) if labels else ():
            loads = {"minimum speed": {"speed": plant.min_speed}}
            if edge.binding == Binding.OIL_RETURN:
                loads["lowest safe load"] = _load(edge)
            loads["maximum speed"] = {"speed": plant.max_speed}
            for name, load in loads.items():
                if None in load.values():
                    continue
                row = {"source": edge.source, "sink": edge.sink, "load": name}
                try:
                    point = _solved(plant, edge, load)
                except NoSolutionError as error:
                    notes.append(Note(Kind.NO_SOLUTION, _LEFT_OUT, why=error, **row))
                    continue
                row |= {"speed": point.speed or math.nan, "capacity": point.capacity}
                rows += [{"riser": r} | row | _figures(plant, point, r) for r in labels]
    for note in notes:
        warn(note)
    return pd.DataFrame(rows)


def cycles(plant: Plant, table: pd.DataFrame) -> list[Cycle]:
    """Where an envelope's minimum load is highest; without any, at the maximum speed."""
    ok = table[table["status"] == Status.OK]
    unsafe = table[table["status"] == Status.NO_OIL_RETURN]
    if len(ok):
        # Of equal speeds, the one nearest to the limit, and then the one with the most lift.
        rank = ok.assign(margin=-ok["margin"]).round({"speed": 2, "margin": 3})
        by = ["speed", "margin", "sink"] if plant.has_speed else ["capacity"]
        row = ok.loc[rank.sort_values(by).index[-1]]
        load = _load(row)
    elif len(unsafe) and plant.max_speed:
        row, load = next(unsafe.itertuples()), {"speed": plant.max_speed}
    else:
        return []
    with plant.borrowed(), collect_warnings():  # the envelope has given them all
        point = plant.move_to(row.source, row.sink, **load)
        circuits = {riser.refrigerant.name: riser for riser in plant.risers}
        return [
            Cycle(riser.refrigerant, row.source, row.sink, point, _steps(riser))
            for riser in circuits.values()
        ]


def band(plant: Plant, table: pd.DataFrame) -> pd.DataFrame:
    """Along the sink temperature that has the most points, for the riser that governs most."""
    ok = table[(table["status"] == Status.OK) & (table["margin"] < math.inf)]
    if not len(ok):
        return pd.DataFrame()
    line = ok[ok["sink"] == ok["sink"].mode().iloc[0]]
    with plant.borrowed(), collect_warnings():  # the envelope has given them all
        riser = plant.network.get_comp(line["riser"].mode().iloc[0])
        states = [_solved(plant, row, _load(row)).lines[riser.label] for row in line.itertuples()]
        if not states[0].criterion.uses_friction:
            raise OilReturnError(f"The criterion {states[0].criterion.name!r} documents no error.")
        plant.prepare()
        mixture = riser.mixture
        numbers = [(s.film.p, s.film.T, s.stream.D, s.stream.ocr) for s in states if s.film]
        p, T, D, ocr = np.array(numbers).T
        found = limit_band(mixture, p, T, D, ocr, states[0].friction)
    columns = {"riser": riser.label, "source": line["source"], "sink": line["sink"]}
    columns |= {"low": found.low, "nominal": found.nominal, "high": found.high}
    columns |= {"design": line["required_margin"] * found.nominal, "dominant": found.dominant}
    for source, (down, up) in found.effects.items():
        columns |= {f"{source}_down": down, f"{source}_up": up}
    return pd.DataFrame(columns).reset_index(drop=True)


def _solved(plant: Plant, row: Any, load: dict[str, Any]) -> OperatingPoint:
    """At the temperatures of a row of its envelope. The network need not be left there."""
    if "speed" in load:
        return at_speed(plant, (row.source, row.sink), load["speed"])
    return plant.move_to(row.source, row.sink, **load)


def _load(row: Any) -> dict[str, Any]:
    """What brings the plant back to a row of its envelope."""
    speed = getattr(row, "speed", math.nan)
    return {"capacity": row.capacity} if math.isnan(speed) else {"speed": speed}


def _edges(table: pd.DataFrame) -> Iterator[Any]:
    running = table[table["status"].isin([Status.OK, Status.NO_OIL_RETURN])].sort_values("source")
    sinks = np.unique(running["sink"])
    for index in np.unique(np.linspace(0, len(sinks) - 1, min(_SINKS, len(sinks))).round()):
        rows = list(running[running["sink"] == sinks[int(index)]].itertuples())
        yield from [rows[0], rows[-1]] if len(rows) > 1 else rows


def _figures(plant: Plant, point: OperatingPoint, label: str) -> dict[str, Any]:
    line, has_loss = point.lines[label], plant.network.get_comp(label).has_loss
    return {
        "margin": line.margin,
        "jacobs_margin": line.jacobs_margin,
        "zone": str(zone(line.margin, line.jacobs_margin)),
        "velocity": line.velocities[0],
        "level_velocity": line.horizontal_velocity if line.piping.horizontal else math.nan,
        # Below the limit the annular model has no figure for the pressure drop.
        "pressure_loss": line.pressure_drop if has_loss and line.margin >= 1 else math.nan,
        "dry_loss": line.dry_drop if has_loss else math.nan,
    }


def _steps(riser: Riser) -> pd.DataFrame:
    """Downstream from the riser, and then whatever joins from upstream."""
    start = riser.inl[0]
    # Another property library than ours may count its enthalpies from elsewhere.
    shift = riser.refrigerant.vapor_enthalpy(start.p.val_SI, start.T.val_SI) - start.h.val_SI
    shift = shift if abs(shift) > 1e3 else 0.0
    downstream = reachable([start], fed_by)
    ways = [(inlet, outlet) for inlet in downstream for outlet in fed_by(inlet)]
    ways += [(inlet, each) for each in reachable(downstream, feeding) for inlet in feeding(each)]
    rows = []
    for way in dict.fromkeys(ways):
        row = {"component": way[0].target.label}
        for side, each in zip(("in", "out"), way, strict=True):
            state = each.p.val_SI, each.h.val_SI + shift, each.T.val_SI
            row |= {f"{name}_{side}": value for name, value in zip("phT", state, strict=True)}
        rows.append(row)
    return pd.DataFrame(rows)
