"""Runs through a series, and adds up its hours, its energy and its oil."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...errors import OilReturnError, collect_warnings, warn
from ...files.display import warns_in_its_units
from ...files.units import Display
from ...flow.required_margin import MARGIN_TOLERANCE
from ...notes import Kind, Note, merged
from ...numerics.batch import Array
from ...statuses import Status
from ..points import without_missing_dew_points
from ..sump.description import Sump, allowance_of
from ..sump.inventory import OilCircuit
from ..sump.sump_limit import require_cycle_speed
from ..workers import Buildable, build
from .following import Refusals, follow
from .plant_states import CAPACITY, POWER, PlantStates
from .result import Year
from .spells import interpolation_errors, operation
from .strategies import Strategies
from .time_steps import driver_of, time_steps

_LARGE, _ABSURD = 0.05, 20.0  # the unmet share of the load, and the load over the capacity
_LEFT_OUT = {
    "hours_missing": "lack a value",
    "hours_failed": "have no solution",
    "hours_outside_envelope": "lie outside the compressor's envelope",
}


@warns_in_its_units
def year(
    plant: Buildable,
    series: pd.DataFrame,
    *,
    sump_allowance: float | None = None,
    sink: float | None = None,
    margin: float | None = None,
    sump: Sump | None = None,
    boost_speed: float | None = None,
    units: str = "si",
) -> Year:
    """Run through a time series, and compare four ways of keeping the oil in the compressor.

    The compressor follows the load and cycles on and off below its minimum speed, or follows the
    PV power and stops below it. A staged one alternates between the two steps around the load.
    Beside that, it runs oil-return cycles; or keeps to the lowest speed at which the sump has its
    minimum; or keeps to the minimum speed for oil return. The cost of each is the further
    electricity for running the same hours at the higher speed.

    Parameters
    ----------
    plant : Plant or callable
        A Plant with a speed range or steps, or a function that builds one.
    series : DataFrame
        With the columns `time`, `source` and `sink` in K, and `load` or `pv_power` in W.
    sump : Sump, optional
        The charges and the sump's minimum.
    sump_allowance : float, optional
        Instead of a `sump`, the kg of oil that it can spare for the gas lines.
    sink : float, optional
        In K, for a series without that column.
    margin : float, optional
        Behind the minimum speed for oil return. The default is the design margin, which grows
        where the oil film is thick.
    boost_speed : float, optional
        Of an oil-return cycle, in 1/s. By default it is chosen from the year's highest minimum
        speed for oil return up, so that a cycle takes at most 10 minutes.
    units : {"si", "ip"}
        Of the result's sentences.

    Returns
    -------
    Year

    Notes
    -----
    A line takes in the oil flow q and fills at that rate up to its steady retention R, or without
    end below the Jacobs limit. If it holds more, M, it drains as dM/dt = q (1 - (M / R)^2). A cycle
    starts when the sump falls to its minimum. `boosts` is an upper bound beside that balance: it
    takes all oil as stranded while the margin is below 1.
    """
    built, show, allowance = build(plant), Display(units), allowance_of(sump, sump_allowance)
    if not (built.min_speed and built.max_speed):
        raise OilReturnError(
            "A year needs the compressor's range: give min_speed and max_speed, or steps."
        )
    if allowance is None:
        raise OilReturnError("A year needs a sump, or the kg that it can spare as sump_allowance.")
    require_cycle_speed(built, boost_speed)
    steps, notes = time_steps(series, sink)
    active, driver = steps[steps["state"] == "running"], driver_of(steps)
    conditions, wanted = active[["source", "sink"]].to_numpy(), active[driver].to_numpy()
    notes += built.setup_warnings(map(tuple, conditions.tolist()))

    with built.borrowed(), collect_warnings() as heard:
        built.prepare()
        circuit = OilCircuit(built, sump, allowance)
        states = PlantStates(circuit, built.margin_rule(margin))
        found = follow(states, conditions, CAPACITY if driver == "load" else POWER, wanted)
        notes += _mark_unsolved(steps, active, found.errors)
        if driver == "pv_power":
            steps.loc[active.index[wanted < found.run[:, POWER] * (1 - 1e-4)], "state"] = "off"
        running = steps.index[steps["state"] == "running"]
        columns, spells = operation(states, found, active, running)
        error, oil_error = interpolation_errors(states, spells)
        strategies = Strategies(states, found, spells)
        oil_figures = strategies.summary(boost_speed)
        shortage = strategies.shortage() if oil_figures["floor_hours_below_minimum_oil"] else ()
        notes += circuit.notes()
    steps = steps.join(columns).join(strategies.oil_by_step())

    summary = _hours_and_energy(steps, spells.table) | _upper_bound(spells.table, allowance)
    summary |= {"required_margin": states.rule.base, "interpolation_error": error}
    highest = states.by_line(spells.at_floor, states.rule.at).max(initial=states.rule.base)
    summary |= {"highest_required_margin": float(highest), **oil_figures}
    unmet = _unmet(steps, summary)
    of_the_plant = [*_margin_notes(states, spells.at_floor), *states.notes, *heard]
    of_the_year = [*filter(None, [unmet]), *_doubts(steps, summary, oil_error)]
    notes = merged([*notes, *of_the_plant, *of_the_year])
    for note in notes:
        warn(note)
    steps = without_missing_dew_points(steps)
    return Year(summary, steps, tuple(notes), unmet, show=show, _shortage=shortage)


def _mark_unsolved(steps: pd.DataFrame, active: pd.DataFrame, errors: Refusals) -> list[Note]:
    template, notes = "Source {source:temperature} with sink {sink:temperature} {fate}: {error}", []
    for row, error in sorted(errors.items()):
        step, outside = active.iloc[row], error.status == Status.OUTSIDE_ENVELOPE
        steps.loc[step.name, "state"] = str(Status.OUTSIDE_ENVELOPE if outside else Status.FAILED)
        fate = "is left out" if outside else "has no solution"
        values = {"source": step["source"], "sink": step["sink"], "error": error}
        notes.append(Note(Kind.NO_SOLUTION, template, "", fate=fate, **values))
    return notes


def _hours_and_energy(steps: pd.DataFrame, spells: pd.DataFrame) -> dict[str, float]:
    hours, below = spells["hours"], spells["margin"] < 1
    # A stop, a gap or a spell above the limit ends a stretch.
    breaks = ((steps["state"] != "running") | (steps["gap"].shift(fill_value=0) > 0)).cumsum()
    stretch = breaks[spells.index].to_numpy() + (~below).cumsum().to_numpy()

    def while_running(power: pd.Series) -> float:
        return (hours * power).sum() / 1e3

    spent = {state: own.sum() for state, own in steps.groupby("state")["hours"]}
    load, unmet = (steps.get(name, 0.0) * steps["hours"] / 1e3 for name in ("load", "unmet"))
    summary = {
        "hours_total": steps["hours"].sum() + steps["gap"].sum(),
        "hours_missing": spent.get("missing", 0) + steps["gap"].sum(),
        "hours_failed": spent.get(Status.FAILED, 0),
        "hours_outside_envelope": spent.get(Status.OUTSIDE_ENVELOPE, 0),
        "hours_running": hours.sum(),
        "hours_below_limit": hours[below].sum(),
        "hours_below_margin": hours[~spells["safe"]].sum(),
        "hours_without_safe_speed": hours[spells["floor_safety"] < 1 - 1e-4].sum(),
        "hours_unmet": steps["hours"][unmet > 0].sum(),
        "longest_stretch_hours": max((hours * below).groupby(stretch).sum(), default=0.0),
        "load_kwh": load[steps["state"] == "running"].sum(),
        "unmet_kwh": unmet.sum(),
        "load_outside_envelope_kwh": load[steps["state"] == Status.OUTSIDE_ENVELOPE].sum(),
        "electricity_kwh": while_running(spells["power"]),
        "floor_electricity_kwh": while_running(spells["floor_power"] - spells["power"]),
        "floor_surplus_kwh": while_running(spells["floor_capacity"] - spells["capacity"]),
        "hours_below_jacobs_limit": hours[spells["lowest_jacobs_margin"] < MARGIN_TOLERANCE].sum(),
    }
    return {name: float(value) for name, value in summary.items()}


def _upper_bound(spells: pd.DataFrame, allowance: float) -> dict[str, float]:
    """All oil is stranded below a margin of 1, and comes back at once from 1 up."""
    rate: Array = 3600 * spells["oil_flow"].to_numpy()  # kg/h
    stranded, boosts = 0.0, 0
    for margin, mass in zip(spells["margin"], rate * spells["hours"], strict=True):
        due, stranded = divmod(stranded + mass, allowance) if margin < 1 else (0.0, 0.0)
        boosts += int(due)
    fastest = rate[spells["margin"] < 1].max(initial=0)
    interval = allowance / fastest if fastest else math.inf
    return {"boosts": boosts, "shortest_boost_interval_hours": float(interval)}


def _margin_notes(plant: PlantStates, states: Array) -> Iterator[Note]:
    """The rule's notes on each riser, where its film is thickest and its flow is lowest."""
    for label, line in plant.lines(states).items() if len(states) else ():
        by_need = plant.rule.at(line) * line.thick_film_credit
        for row in (np.argmax(by_need), np.argmin(line.jacobs_margin)):
            for note in plant.rule.notes(plant.lines(states[row])[label]):
                yield note.about(f"Riser {label!r}")


def _unmet(steps: pd.DataFrame, summary: dict[str, float]) -> str:
    """The warning for a load that the machine falls far short of, or cannot run at."""
    short, outside = summary["unmet_kwh"], summary["load_outside_envelope_kwh"]
    total = summary["load_kwh"] + outside
    if not short + outside > _LARGE * total:
        return ""
    causes, values = [], {"share": (short + outside) / total}
    if short:
        digits = _decimals(short)
        causes.append(f"{{short:.{digits}f}} kWh in {{hours:g}} hours beyond its capacity")
        values |= {"short": short, "hours": summary["hours_unmet"]}
    if outside:
        digits = _decimals(outside)
        causes.append(f"{{outside:.{digits}f}} kWh in {{hours_out:g}} hours outside its envelope")
        values |= {"outside": outside, "hours_out": summary["hours_outside_envelope"]}
    template = "The machine cannot meet {share:.0%} of the load: " + " and ".join(causes) + "."
    times = (steps["load"] / steps["capacity"]).max()
    if times > _ABSURD:
        template += (
            " The load is up to {times:.0f} times the capacity: is its unit right (W or kW)?"
        )
        values["times"] = times
    return Note(Kind.INPUT, template, "", **values)


def _decimals(energy: float) -> int:
    """Enough for three digits."""
    return max(0, 2 - int(math.log10(energy)))


def _doubts(steps: pd.DataFrame, summary: dict[str, float], oil_error: float) -> Iterator[Note]:
    if "load" in steps and steps["run_fraction"].max() < 0.2 / _ABSURD:
        template = (
            "The load is at most {load:capacity}, under 1 % of the least capacity: is its unit "
            "right (W or kW)?"
        )
        yield Note(Kind.INPUT, template, load=steps["load"].max())
    for key, cause in _LEFT_OUT.items():
        if summary[key]:
            kind = Kind.INPUT if key == "hours_missing" else Kind.NO_SOLUTION
            template = "{hours:g} hours {cause} and count in no other figure."
            yield Note(kind, template, hours=summary[key], cause=cause)
    template = "The interpolated {what} differ from TESPy's own solution by up to {error:.1%}."
    if summary["interpolation_error"] > 0.005:
        yield Note(Kind.ESTIMATE, template, what="hours", error=summary["interpolation_error"])
    if oil_error > 0.05:
        yield Note(Kind.ESTIMATE, template, what="oil retentions", error=oil_error)
