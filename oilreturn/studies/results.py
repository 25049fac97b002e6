"""What a Study found: its tables, and its verdict."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..files.display import Lines, Readable, Table
from ..files.units import Display
from ..findings import Finding, Topic, details, on, short_answer
from ..sizing.comparison import named_lines
from ..sizing.options import as_record
from .answers import Answers, first_variant
from .cells import control_grid, minimum_load_grid
from .control import Control
from .sizing import Sizing
from .verdict import changed_lines, findings

TABLES = (
    *("envelope", "band", "stages", "lines", "floor", "sizing", "options", "as_built"),
    *("level_runs", "double_riser", "control", "boost", "year", "year_steps", "cycle"),
    *("sump", "sump_limits", "comparison", "models"),
)
"""The names that `Results.tables` can have."""


@dataclass(frozen=True, eq=False)
class Results(Answers, Readable):
    """What a `Study` found, in SI units.

    Print it, or show it in a notebook, for the short answer. `write_report` makes one HTML file of
    it. With several variants, all but the envelope is about the first.

    Attributes
    ----------
    envelope, stages : pandas.DataFrame
        What `envelope` gives; and for a staged machine, what `stages` gives.
    floor : OperatingPoint or None
        What `hold_floor` gives for the demand that was asked about.
    sizings : list of Sizing
        One for each line that was sized.
    control : Control or None
        The controller's table.
    budget : OilBudget or None
        The oil budget and the state of the sump.
    year : Year or None
        The year of operation.
    comparison : ModelComparison or None
        How much the minimum speed depends on the models.
    lines : pandas.DataFrame
        The lines that no sizing judges, at the edges of the envelope and the ends of the load.
    cautions, practice : dict
        By line: where one of those departs from trade practice; and its velocity limits.
    band : pandas.DataFrame
        The governing riser's critical flow in kg/s with its band, over the source temperatures.
    cycles : list
        The cycle's states where the minimum speed is highest, one for each refrigerant.
    margin : float
        The required margin, before it grows for a thick film.
    warnings : tuple of Note
        Each warning once, as a record.
    notes : list of str
        The same as sentences in the study's `units`.
    unanswered : list of Note
        Each question that has no solution, with the reason. The others are answered all the same.
    title, inputs, description, units
        For the report. `description` is that of `Plant.describe`.
    mixtures, models, built, polygon, min_speed
        The mixture and the sizes of each line, the models in use, and the compressor's envelope
        in K and its minimum speed in 1/s.
    """

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every result as a table in SI units, by the name of its file.

        - ``envelope`` has a row for each pair of temperatures, at the minimum load, and ``stages``
          one for each step of a staged machine at each pair.
        - ``floor`` is the operating point for the one demand that was asked about.
        - ``options`` has the given line, the recommended one and the other options, with the
          fields of an `Option`.
        - ``sizing`` and ``as_built`` have the worst figures of each single tube and of the line as
          built, with the fields of a `Rating`. ``level_runs`` and ``double_riser`` have those of
          the recommended line, if it has wider horizontal runs or is a double riser.
        - ``lines`` has the lines that are not sized, at the edges of the envelope.
        - ``control`` is the table of a `Control`. ``boost`` has the speed of an oil-return cycle,
          and two bounds that are no advice: the shortest interval and the least duration. Its
          `cycle_interval` and `cycle_duration` are the cycle to program, if one is usable.
        - ``sump`` and ``sump_limits`` are the `table` and the `limits` of an `OilBudget`.
        - ``year`` and ``year_steps`` are the `summary` and the `steps` of a `Year`.
        - ``comparison`` and ``models`` are the `table` and the `models` of a `ModelComparison`.
        - ``band`` and ``cycle`` are the numbers behind the charts of the uncertainty and the cycle.
        """
        tables = {name: getattr(self, name) for name in ("envelope", "band", "stages", "lines")}
        if self.floor:
            row = vars(self.floor) | {"cop": self.floor.cop, "notes": "\n".join(self.floor.notes)}
            del row["lines"], row["compressor"]
            tables["floor"] = pd.DataFrame([row])
        tables |= _sizing_tables(self.sizings)
        if self.control:
            tables |= _control_tables(self.control)
        if self.budget:
            tables |= {"sump": self.budget.table, "sump_limits": self.budget.limits}
        if self.year:
            tables |= {"year": pd.DataFrame([self.year.summary]), "year_steps": self.year.steps}
        if self.comparison:
            tables |= {"comparison": self.comparison.table, "models": self.comparison.models}
        if self.cycles:
            tables["cycle"] = pd.concat(
                cycle.steps.assign(refrigerant=cycle.refrigerant.name) for cycle in self.cycles
            )
        return {name: table for name, table in tables.items() if len(table)}

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """All that the study says, as records: the decision first."""
        return tuple(findings(self))

    def details(self) -> Lines:
        """The figures behind the short answer, and every caveat, as pairs of a topic and a text."""
        return details(self.findings, Display(self.units))

    def summary_lines(self) -> Lines:
        return short_answer(self.findings, Display(self.units))

    def summary_table(self) -> Table:
        """The one that the short answer speaks of."""
        show, program = Display(self.units), [e.code for e in on(self.findings, Topic.PROGRAM)]
        if self.control and "table_of_speeds" in program:
            return control_grid(self.control, show, thinned=True)
        if self.sizings and "envelope_minimum" not in program:
            sizing = (changed_lines(self) or self.sizings)[0]
            (corner, *header), *rows = sizing.summary_table()
            return [[f"line {sizing.riser!r}" if len(self.built) > 1 else corner, *header], *rows]
        return minimum_load_grid(first_variant(self.envelope), show, thinned=True)


def _control_tables(control: Control) -> dict[str, pd.DataFrame]:
    boost = {"speed": control.boost_speed, "interval": control.boost_interval}
    boost |= {"least_duration": control.travel_time}
    boost |= {"cycle_interval": control.cycle_interval, "cycle_duration": control.cycle_duration}
    return {"control": control.table, "boost": pd.DataFrame([boost] if control.boost_speed else [])}


def _sizing_tables(sizings: list[Sizing]) -> dict[str, pd.DataFrame]:
    kinds = "options", "as_built", "level_runs", "double_riser"
    rows: dict[str, list[dict[str, object]]] = {kind: [] for kind in kinds}
    for sizing in sizings:
        label, pair = {"riser": sizing.riser}, sizing.double
        lines = named_lines(sizing.given, sizing.options) if sizing.options else {}
        for name, line in lines.items():
            rows["options"].append({"option": name} | as_record(line) | label)
        if sizing.built:
            rows["as_built"].append(vars(sizing.built) | label)
        if sizing.level:
            rows["level_runs"].append(vars(sizing.chosen) | {"level": sizing.level.name} | label)
        if pair:
            names = {"small": pair.small.name, "large": pair.large.name}
            names["level"] = pair.level.name if pair.level else "none"
            rows["double_riser"].append(vars(pair) | names | label)
    tables = {name: pd.DataFrame(each) for name, each in rows.items()}
    if sizings:
        tables["sizing"] = pd.concat(each.table.assign(riser=each.riser) for each in sizings)
    return tables
