"""The steady oil budget over a grid of temperatures and the compressor's range."""

import math
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ...cycle.driver.plant import Conditions, OperatingPoint, Plant
from ...cycle.driver.solving import InfeasibleError, NoOilReturnError, NoSolutionError
from ...errors import OilReturnError, collect_warnings, warn
from ...files.display import warns_in_its_units
from ...files.units import Display
from ...flow.circulation import DEFAULT_OCR, LOWEST_USUAL_OCR, OCR_ASSUMED
from ...flow.line import OIL_RETENTION_FACTOR
from ...flow.required_margin import MARGIN_TOLERANCE, RequiredMargin
from ...notes import Kind, Note, merged
from ...numerics.batch import Values
from ...statuses import Status
from ..envelopes import pairs_of
from ..solved import at_lowest_safe, sharing_points
from ..workers import Buildable, build
from .cautions import cautions, left_out
from .description import Sump, allowance_of
from .dilution import sump_oil, sump_point
from .inventory import Inventory, OilCircuit, oil_ratio
from .result import OilBudget, least_oil
from .shortage import shortage, stranded
from .sump_limit import TOLERANCE, find_sump_limit, fullest_from, load_of, solve_at

Row: TypeAlias = dict[str, Any]
_CHART_LOADS = 9  # solved at the worst pair of temperatures


@warns_in_its_units
def oil_budget(
    plant: Buildable,
    source: Values,
    sink: Values,
    sump: Sump,
    margin: float | None = None,
    *,
    units: str = "si",
) -> OilBudget:
    """Where the oil is, and whether the sump keeps its minimum, over the whole operating range.

    Each pair of temperatures is solved at both ends of the speed range, at the minimum speed for
    oil return, and at the lowest speed at which the sump keeps its minimum. A compressor without
    a speed is taken from the lowest such load up to the network's own.

    Parameters
    ----------
    plant : Plant or callable
        A Plant, or a function that builds one. The sump is that of its first compressor.
    source, sink : float or array
        Temperatures in K. Every pair is solved.
    sump : Sump
        The charges, the minimum and the oil's temperature.
    margin : float, optional
        The margin behind the minimum speed for oil return. The default is the design margin.
    units : {"si", "ip"}
        Of the result's sentences. Its numbers are always in SI units.

    Returns
    -------
    OilBudget

    Notes
    -----
    oil_in_sump = oil_charge - oil_in_lines - oil_in_liquid - oil_elsewhere, with
    oil_in_liquid = refrigerant_charge OCR / (1 - OCR). The lines hold the oil of their annular
    films. Between the film-reversal limit and the Jacobs limit that is an extrapolation. Below the
    Jacobs limit all oil is stranded in the lines, and the sump runs empty.

    Examples
    --------
    >>> from oilreturn.cycle import HeatPump, Line
    >>> speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    >>> pump = HeatPump("R290", "POE80-2", suction=Line(0.016, 3), ocr=0.01, **speeds)
    >>> budget = oil_budget(pump, 275.15, 308.15, Sump(0.6, 0.3, 1.0, superheat=20))
    >>> budget.holds_recommended, budget.holds
    (True, False)
    """
    show, built = Display(units), build(plant)
    if allowance_of(sump, None) is None:
        raise OilReturnError("Give a Sump(oil_charge, minimum_oil, refrigerant_charge).")
    grid = pairs_of(source, sink, by_sink=True)
    about_setup = built.setup_warnings(grid)
    # The warnings come back with the points.
    with built.borrowed(), sharing_points(built), collect_warnings():
        built.prepare()
        book = _Ledger(built, sump, built.margin_rule(margin))
        limits = pd.DataFrame([book.add_conditions(conditions) for conditions in grid])
        if not book.rows:
            template = "No point of the oil budget has a solution. {error}"
            raise NoSolutionError(Note(Kind.NO_SOLUTION, template, error=book.refusals[0]))
        book.add_chart_loads()
        omitted = left_out(book.circuit, book.circuit.inventory(book.last))
        worst = max(book.lacking, key=lambda each: each.severity, default=None)
        remedies = shortage(book.circuit, worst) if worst else ()
    table = pd.DataFrame(book.rows).sort_values(["sink", "source", "speed", "capacity"])
    table = table.reset_index(drop=True)
    notes = merged([*about_setup, *book.notes, *book.failures(), *cautions(sump, table)])
    for note in notes:
        warn(note)
    return OilBudget(sump, table, limits, book.mixture, omitted, tuple(notes), show, remedies)


class _Ledger:
    """Solves operating points, and keeps a row of the budget for each."""

    def __init__(self, plant: Plant, sump: Sump, rule: RequiredMargin) -> None:
        self.plant, self.sump, self.rule = plant, sump, rule
        self.circuit = OilCircuit(plant, sump, None)
        self._oil = self.circuit.inventory
        self.rows: list[Row] = []
        self.notes: list[str] = [*self.circuit.notes()]
        self.refusals: list[NoSolutionError] = []
        self.ocr_is_assumed = OCR_ASSUMED in self.notes
        self.mixture = self.circuit.mixture
        self.lacking: list[Inventory] = []
        """Of the points that keep the margin, those at which the sump does not hold."""
        self._solved: dict[Conditions, list[OperatingPoint]] = {}

    def add_conditions(self, conditions: Conditions) -> Row:
        """Solve one pair of temperatures, and return its two lowest loads."""
        solved = self._solved[conditions] = []
        limits: Row = {"source": conditions[0], "sink": conditions[1], "status": str(Status.OK)}
        limits |= dict.fromkeys(("speed", "sump_speed", "capacity", "sump_capacity"), math.nan)
        limits["reason"] = ""
        try:
            lowest = at_lowest_safe(self.plant, self.rule, conditions)
            self._record(conditions, lowest)
            limits |= {"speed": lowest.speed or math.nan, "capacity": lowest.capacity}
            if self._oil(lowest).is_stranded:
                limits["reason"] = str(stranded(self._oil(lowest)).note)
        except NoSolutionError as error:
            limits |= {"status": str(error.status), "reason": str(error.note)}
            if not isinstance(error, NoOilReturnError):
                self.refusals.append(error)
            if isinstance(error, InfeasibleError):
                return limits
        for load in self._loads_in_range():
            self._add(conditions, load)
        at_limit = self._add_sump_limit(conditions) if solved else None
        if solved and not self.plant.steps:
            self._add_jacobs_limit(conditions)
            # A double riser holds the most oil just before its large riser opens.
            for point in fullest_from(self.circuit, conditions, min(solved, key=load_of)):
                self._add(conditions, load_of(point))
        if at_limit:
            limits["sump_speed"] = at_limit.speed or math.nan
            limits["sump_capacity"] = at_limit.capacity
        return limits

    def add_chart_loads(self) -> None:
        """More loads where the sump has the least oil, enough to draw a curve."""
        worst = least_oil(pd.DataFrame(self.rows))
        conditions = worst["source"], worst["sink"]
        solved = self._solved[conditions]
        loads = [load_of(each) for each in solved if not self._oil(each).is_stranded]
        if loads and not self.plant.steps:
            closer_at_first = np.linspace(0, 1, _CHART_LOADS)[1:-1] ** 1.5
            for load in (min(loads) * (max(loads) / min(loads)) ** closer_at_first).tolist():
                self._add(conditions, load)

    def failures(self) -> list[Note]:
        """Points outside the envelope or without a cycle are no failure."""
        failed = [error for error in self.refusals if error.status == Status.FAILED]
        if not failed:
            return []
        template = "The oil budget leaves out {count} operating points without a solution: {error}"
        return [Note(Kind.NO_SOLUTION, template, count=len(failed), error=failed[0])]

    def _loads_in_range(self) -> list[float]:
        """The ends, and where an OCR that varies with speed has a corner."""
        plant = self.plant
        if plant.steps:
            return list(plant.steps)
        if not plant.has_speed:
            return [plant.nominal_capacity]
        corners = [plant.nearest_speed(speed) for speed in plant.ocr or ()]
        return sorted({speed for speed in (plant.min_speed, plant.max_speed, *corners) if speed})

    def _add_sump_limit(self, conditions: Conditions) -> OperatingPoint | None:
        solved = sorted(self._solved[conditions], key=load_of)
        holding = list(filter(self.circuit.holds_at, solved))
        from_minimum_speed = math.isclose(load_of(solved[0]), self.plant.min_speed or 0)
        if not (self.plant.steps or (from_minimum_speed and len(holding) == len(solved))):
            found = self._add_limit(self.circuit, conditions, self._solved[conditions][0])
            if found and self.circuit.holds_at(found):
                return found
        return holding[0] if holding else None  # a load that was solved and holds is safe

    def _add_jacobs_limit(self, conditions: Conditions) -> None:
        """Of the loads at which oil circulates, this one leaves the least in the sump."""
        solved = self._solved[conditions]
        margins = [self._oil(point).jacobs_margin for point in solved]
        if not min(margins) < MARGIN_TOLERANCE <= max(margins):
            return
        nearest = min(solved, key=lambda each: abs(self._oil(each).jacobs_margin - 1))
        if not 1 <= self._oil(nearest).jacobs_margin < 1 + TOLERANCE:
            self._add_limit(OilCircuit(self.plant, None, math.inf), conditions, nearest)

    def _add_limit(
        self, circuit: OilCircuit, conditions: Conditions, start: OperatingPoint
    ) -> OperatingPoint | None:
        """A row just above the lowest load at which this circuit holds."""
        try:
            load = find_sump_limit(circuit, conditions, start)
        except NoSolutionError as error:
            self.refusals.append(error)
            return None
        return None if math.isinf(load) else self._add(conditions, load)

    def _add(self, conditions: Conditions, load: float) -> OperatingPoint | None:
        for point in self._solved[conditions]:
            if math.isclose(load_of(point), load, rel_tol=1e-6):
                return point
        try:
            point = solve_at(self.plant, conditions, load)
        except NoSolutionError as error:
            self.refusals.append(error)
            return None
        self._record(conditions, point)
        return point

    def _record(self, conditions: Conditions, point: OperatingPoint) -> None:
        inventory = self._oil(point)
        keeps_margin = all(
            line.margin >= self.rule.at(line) * MARGIN_TOLERANCE for line in point.lines.values()
        )
        oil, oil_notes = sump_oil(self.sump, self.mixture, sump_point(conditions, point))
        row = {"source": conditions[0], "sink": conditions[1]}
        for name in ("speed", "T_evap", "T_cond", "capacity"):
            row[name] = getattr(point, name) or math.nan
        row |= self._amounts(inventory) | oil._asdict()
        for end in ("", "_low", "_high"):
            in_sump = max(row[f"oil_in_sump{end}"], 0.0)
            row[f"dissolved_refrigerant{end}"] = in_sump * oil_ratio(row[f"w{end}"])
        margin = min(line.margin for line in inventory.lines.values())
        row |= {
            "ocr": self.plant.ocr_at(point.speed),
            "margin": margin,
            "jacobs_margin": inventory.jacobs_margin,
            "from_minimum_speed": keeps_margin,
            "recommended": keeps_margin and not inventory.is_stranded,
            "extrapolated": margin < MARGIN_TOLERANCE and not inventory.is_stranded,
            "stranded": inventory.is_stranded,
            "holds": self.circuit.holds(inventory),
        }
        self.rows.append(row)
        self._solved[conditions].append(point)
        self.last = point
        self.notes += oil_notes
        if keeps_margin:  # that oil stays behind at lower loads is the answer, not a warning
            self.notes += point.notes
            if not row["holds"]:
                self.lacking.append(inventory)

    def _amounts(self, inventory: Inventory) -> Row:
        """The balance, and the oil in the sump if the films hold more or less than estimated."""
        charge, in_lines, in_films = self.sump.oil_charge, inventory.in_lines, inventory.in_films
        if inventory.is_stranded:
            in_lines, in_films = max(charge - inventory.outside_lines, 0.0), 0.0
        in_sump = charge - inventory.outside_lines - in_lines
        amounts = {
            "oil_in_lines": in_lines,
            "oil_in_liquid": inventory.in_liquid,
            "oil_elsewhere": inventory.stated_elsewhere + inventory.in_evaporator,
            "oil_in_sump": in_sump,
            "oil_in_sump_low": in_sump - in_films * (OIL_RETENTION_FACTOR - 1),
            "oil_in_sump_high": in_sump + in_films * (1 - 1 / OIL_RETENTION_FACTOR),
        }
        if self.ocr_is_assumed:
            less_oil = oil_ratio(LOWEST_USUAL_OCR) / oil_ratio(DEFAULT_OCR)
            amounts["oil_in_sump_at_low_ocr"] = (
                in_sump if inventory.is_stranded else charge - inventory.scaled(1.0, less_oil).total
            )
        return amounts
