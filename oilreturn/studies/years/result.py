"""The outcome of a year, and its findings."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field

import pandas as pd

from ...files.display import Lines, Readable, Table
from ...files.units import SI, Display
from ...findings import Finding, Grade, Topic, finding, on, sentences
from ...notes import Note
from ..sump.cautions import SLUGS
from ..sump.mass_balance import ReturnCycle
from ..sump.phrases import speed_span
from ..sump.return_cycles import cycle_finding

_STRATEGIES = {
    "": "Follow the load",
    "cycle_": "With oil-return cycles",
    "sump_speed_": "Lowest speed for the sump",
    "floor_": "Minimum speed for oil return",
}
_NOT_COUNTED = {
    "hours_without_safe_speed": (Grade.FAIL, "have no speed that keeps the margin"),
    "hours_outside_envelope": (Grade.INFO, "lie outside the envelope and are not counted"),
    "hours_failed": (Grade.CAUTION, "have no solution and are not counted"),
}


def amount(value: float) -> str:
    """Hours or kWh: a whole number, unless that would hide a small one."""
    return f"{value:z.0f}" if abs(value) >= 10 else f"{float(f'{value:.2g}'):zg}"


@dataclass(frozen=True, eq=False)
class Year(Readable):
    """The outcome of `year`.

    Attributes
    ----------
    summary : dict
        Times in hours, energies in kWh and masses in kg, as their names say.

        - `hours_total` and `hours_running`; and of those, `hours_below_margin`,
          `hours_below_limit` (the film-reversal limit), `hours_below_jacobs_limit`,
          `hours_below_sump_speed` and `hours_without_safe_speed`. `longest_stretch_hours` is the
          most in a row below the film-reversal limit.
        - `hours_missing`, `hours_failed` and `hours_outside_envelope` count in no other figure.
        - `load_kwh`, its part `unmet_kwh` in `hours_unmet`, and `load_outside_envelope_kwh`.
        - `required_margin`, and the `highest_required_margin` that it grows to.
        - `interpolation_error` is the largest on 16 steps that TESPy solved directly.
        - `lowest_sump_kg` (with a sump), `hours_below_minimum_oil` and `electricity_kwh` are for
          following the load. With the prefix `cycle_`, `sump_speed_` or `floor_` they are for
          the other strategies, whose `electricity_kwh` is on top, and comes with `surplus_kwh`
          of unwanted heat or cold.
        - `cycles`, `cycle_hours`, `cycle_speed`, `longest_cycle_hours` and
          `shortest_cycle_interval_hours` describe the oil-return cycles, and
          `hours_cycles_no_remedy` the running hours in which they are not usable.
        - `boosts` and `shortest_boost_interval_hours` are an upper bound: they take all oil as
          stranded while the margin is below 1, and as back at once from 1 up.
    steps : DataFrame
        A row for each time step, in SI units. `state` is "running", "off", "missing", "failed" or
        "outside envelope"; only running steps have numbers. `margin` is the lowest, of the line
        `riser`. `oil_in_sump` is the level at the step's end, following the load. For a staged
        machine, speed and margin are those of the lower step, capacity and power are means, and
        `next_step_fraction` is the time at the upper one.
    notes : tuple of Note
        Every warning.
    unmet : Note or ""
        A sentence on the load that the machine cannot meet, if that is large.
    """

    summary: dict[str, float]
    steps: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]
    unmet: str = ""
    _: KW_ONLY
    show: Display = field(default=SI, repr=False)
    _shortage: tuple[Finding, ...] = field(default=(), repr=False)

    @property
    def alarm(self) -> bool:
        """Whether load is unmet, hours have no solution, or no strategy keeps the oil."""
        faults = "hours_without_safe_speed", "hours_failed", "floor_hours_below_minimum_oil"
        return bool(self.unmet or any(self.summary.get(name) for name in faults))

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All that the year says, as records."""
        figures, found = self.summary, []
        if self.unmet:
            found.append(Finding(Grade.CAUTION, Topic.YEAR, Note.of(self.unmet)))
        found += [self._hours_below(), *self._sump()]
        for name, (grade, fate) in _NOT_COUNTED.items():
            if figures[name]:
                text = f"{amount(figures[name])} hours of the year {fate}."
                found.append(finding(grade, Topic.YEAR, name, text, hours=figures[name]))
        return *found, *self._speeds(), *self._cycles()

    @property
    def headline(self) -> str:
        """The hours below the limit, and what they do to the sump, in the result's units."""
        return sentences(on(self.findings, Topic.YEAR, Topic.SUMP, Topic.BUILD), self.show)

    @property
    def detail(self) -> str:
        """What each remedy costs."""
        return sentences(on(self.findings, Topic.REMEDIES, Topic.CYCLES), self.show)

    def summary_lines(self) -> Lines:
        """The main figures, as pairs of a topic and a text with units."""
        lines = [("Year", self.headline)]
        return [*lines, ("Remedies", self.detail)] if self.detail else lines

    def summary_table(self) -> Table:
        """The four strategies, as formatted cells."""
        figures, show = self.summary, self.show
        if "cycles" not in figures:  # a result that an earlier release has stored
            return ()
        has_sump = "lowest_sump_kg" in figures
        rows = [["Strategy", "hours below minimum oil", "extra kWh", "surplus kWh"]]
        if has_sump:
            rows[0].insert(1, f"lowest sump in {show.unit('mass')}")
        for prefix, name in _STRATEGIES.items():
            is_unusable = prefix == "cycle_" and figures["hours_cycles_no_remedy"]
            cells = [f"{name} (not usable)" if is_unusable else name]
            if has_sump:
                cells.append(show.number("mass", round(figures[f"{prefix}lowest_sump_kg"], 6)))
            cells.append(amount(round(figures[f"{prefix}hours_below_minimum_oil"], 2)))
            for cost in ("electricity_kwh", "surplus_kwh"):
                cells.append(amount(figures[prefix + cost]) if prefix else "0")
            rows.append(cells)
        return rows

    def _hours_below(self) -> Finding:
        figures, running = self.summary, amount(self.summary["hours_running"])
        below, stranded = figures["hours_below_limit"], figures.get("hours_below_jacobs_limit", 0)
        hours, limit = max(below, stranded), "film-reversal" if below >= stranded else "Jacobs"
        text = (
            f"Following the load, {amount(hours)} of {running} running hours are below the {limit} "
            "limit."
        )
        if not figures["hours_running"]:
            text = "The compressor runs in no hour that is counted."
        elif not hours:
            text = f"All {running} running hours are above the film-reversal limit."
        return finding(Grade.INFO, Topic.YEAR, "hours_below_limit", text, hours=hours)

    def _sump(self) -> Iterator[Finding]:
        figures = self.summary
        if "cycles" not in figures or not figures["hours_running"]:
            return
        short, lowest = figures["hours_below_minimum_oil"], figures.get("lowest_sump_kg")
        code, template = "year_holds", "The sump keeps its minimum"
        level = " (lowest: {lowest:mass})"
        if short:
            code, hours = "year_empties", amount(short)
            template = f"With no measure for oil return, the sump lacks oil for {hours} hours"
            level = ", and falls to {lowest:mass}" if (lowest or 0) > 1e-6 else ", and runs empty"
        template += "" if lowest is None else level
        template += "." if short or figures["cycles"] else ", so no oil-return cycle is due."
        grade = Grade.CAUTION if short else Grade.INFO
        yield finding(grade, Topic.YEAR, code, template, hours=short, lowest=lowest)
        if figures["floor_hours_below_minimum_oil"] and not figures["hours_without_safe_speed"]:
            text = "In this year, the sump lacks oil even at the minimum speed for oil return."
            yield finding(Grade.CONDITION, Topic.SUMP, "lack_of_oil", text)
            yield from self._shortage

    def _speeds(self) -> Iterator[Finding]:
        figures = self.summary
        if more := figures["floor_electricity_kwh"]:
            text = (
                f"Keeping the minimum speed for oil return takes {amount(more)} kWh on top of "
                f"{amount(figures['electricity_kwh'])} kWh. That is for the same hours of "
                f"running, which deliver a surplus of {amount(figures['floor_surplus_kwh'])} kWh."
            )
            yield finding(Grade.INFO, Topic.REMEDIES, "cost_of_minimum", text, kwh=more)
        if figures["hours_below_limit"]:
            yield SLUGS._replace(topic=Topic.REMEDIES)

    def _cycles(self) -> Iterator[Finding]:
        figures = self.summary
        if not (figures.get("hours_below_minimum_oil") and figures["hours_below_sump_speed"]):
            return
        hours = figures["shortest_cycle_interval_hours"], figures.get("longest_cycle_hours", 0.0)
        cycle = ReturnCycle(3600 * hours[0], 3600 * hours[1])
        if figures["hours_cycles_no_remedy"] and cycle.is_usable:  # in the other hours
            cycle = ReturnCycle(0.0, 0.0)
        speed = speed_span(figures["cycle_speed"], figures["cycle_speed"]).values["high"]
        yield cycle_finding(cycle, speed)
        if cycle.is_usable:
            count, more = figures["cycles"], figures["cycle_electricity_kwh"]
            text = f"In this year, {count:.0f} cycles take {amount(more)} kWh."
            yield finding(Grade.INFO, Topic.CYCLES, "cost_of_cycles", text, count=count, kwh=more)
