"""What a controller's table tells its reader to program."""

import math
from collections.abc import Iterator

import pandas as pd

from ...cycle.driver.plant import Plant
from ...findings import Finding, Grade, Topic, finding
from ...flow.required_margin import MARGIN_TOLERANCE
from ...statuses import Status
from ..sump.cautions import SLUGS
from ..sump.mass_balance import ReturnCycle
from ..sump.phrases import place, speed_span
from ..sump.return_cycles import cycle_finding, no_cycle
from ..sump.shortage import shortage
from .dew_points import Sample
from .grid import Grid
from .sump_columns import SumpStatus
from .sump_speeds import SumpSpeeds

_MUCH_HIGHER = 1.2  # a speed in the table, over the exact minimum at its node


def of_speeds(
    plant: Plant, table: pd.DataFrame, samples: list[Sample], margin: float, unchecked: int
) -> Iterator[Finding]:
    """From the finished table, the `samples` within it, the base `margin`, and the count of
    solves between the nodes that failed."""
    speeds, faults = table["speed"], list(_faults(table, samples))
    if (table["status"] == Status.OK).any() and speeds.max() > plant.nearest_speed(0.0):
        template = "For the line as built, set the minimum speed by the table: {span}."
        span = speed_span(speeds.min(), speeds.max())
        yield finding(Grade.INFO, Topic.PROGRAM, "table_of_speeds", template, span=span)
    elif not faults:
        text = "The compressor's own minimum speed is high enough. No oil-return cycle is needed."
        yield finding(Grade.PASS, Topic.CONTROLLER, "no_minimum_needed", text)
    points = [each.point for each in samples if each.speed < math.inf]
    highest = max((point.required_margin or 0.0 for point in points), default=0.0)
    code, template = "table_margin", "The table is for the margin {margin:g}."
    if round(highest, 2) > margin:
        code = "margin_raised"
        template += " For a very viscous oil film, the margin rises to {highest:.2f}."
    yield finding(Grade.INFO, Topic.CONTROLLER, code, template, margin=margin, highest=highest)
    yield from faults
    excess = speeds / table["floor"]
    if (excess > _MUCH_HIGHER).any() and not plant.steps:
        template = (
            "At {nodes} the speed is up to {percent:.0f} % higher than the node itself needs. A "
            "smaller step between the nodes lowers it."
        )
        values = {"nodes": _nodes(excess > _MUCH_HIGHER), "percent": 100 * (excess.max() - 1)}
        yield finding(Grade.INFO, Topic.CONTROLLER, "table_too_coarse", template, **values)
    if unchecked:
        template = "{count} points of the controller's table could not be checked."
        yield finding(Grade.CAUTION, Topic.CONTROLLER, "not_checked", template, count=unchecked)


def of_uncovered(grid: Grid, own: list[Sample]) -> Iterator[Finding]:
    """Those of the plant's `own` points that need a minimum speed, and lie beyond the nodes."""
    inside, slowest = grid.covered(own), grid.plant.nearest_speed(0.0)
    beyond = [each for each in own if each not in inside and each.speed > slowest]
    if beyond:
        worst = max(beyond, key=lambda each: each.speed)
        template = (
            "The plant also runs outside the controller's table, such as at the dew points "
            "{T_evap:temperature|.1f} and {T_cond:temperature|.1f}. The table is not safe there: "
            "add nodes."
        )
        values = {"T_evap": worst.T_evap, "T_cond": worst.T_cond}
        yield finding(Grade.CAUTION, Topic.CONTROLLER, "beyond_the_nodes", template, **values)


def of_lack(found: SumpSpeeds, samples: list[Sample]) -> Iterator[Finding]:
    """Where the sump is furthest below its minimum, and what to do; nothing if it holds.

    That is at these samples, from the minimum speed upwards.
    """
    fullest = {each: found.fullest_above(each) for each in samples if each.speed < math.inf}
    lacking = [each for each, (_, oil) in fullest.items() if not found.circuit.holds(oil)]
    if lacking:
        sample = max(lacking, key=lambda each: fullest[each][1].severity)
        speed, inventory = fullest[sample]
        template = "At {place}, the sump does not keep its minimum."
        where = place(sample.source, sample.sink, speed)
        yield finding(Grade.CONDITION, Topic.SUMP, "lack_of_oil", template, place=where)
        yield from shortage(found.circuit, inventory)


def of_running_below(
    table: pd.DataFrame, speed: float, cycle: ReturnCycle | None, *, lacks_oil: bool
) -> Iterator[Finding]:
    """From the cycle's `speed` and the `cycle` for all nodes, which is None without a sump."""
    if cycle is None:
        yield no_cycle("the sump is not described")
        return
    lower = table["sump_speed"][table["sump_floor"] <= table["speed"]].dropna()
    if (table["sump_speed"] < table["speed"]).any() and len(lower):
        start = "Apart from that lack of oil, the sump" if lacks_oil else "The sump"
        template = start + " keeps its minimum down to {span} (sump_speed)."
        span = speed_span(lower.min(), lower.max())
        yield finding(Grade.INFO, Topic.LOWER_LOADS, "sump_speeds", template, span=span)
        yield SLUGS
    lacking = (table["status"] == Status.OK) & (table["sump_status"] != SumpStatus.OK)
    if lacks_oil:
        yield no_cycle("the sump needs more oil first")
    elif math.isfinite(cycle.interval):
        yield cycle_finding(cycle, speed)
    elif not lacking.any():
        yield finding(Grade.INFO, Topic.CYCLES, "no_cycle_due", "No oil-return cycle is due.")
    if lacking.any() and not lacks_oil:
        template = (
            "At {nodes} the sump would lack oil (sump_status), but it does not between the "
            "temperatures that you gave. Beside such a node, keep to the minimum speed."
        )
        yield finding(Grade.INFO, Topic.LOWER_LOADS, "lack_beyond", template, nodes=_nodes(lacking))


def _faults(table: pd.DataFrame, samples: list[Sample]) -> Iterator[Finding]:
    status = table["status"]
    hopeless, failed = status == Status.NO_OIL_RETURN, status == Status.FAILED
    unsafe = (status == Status.OK) & (table["jacobs_margin"] < MARGIN_TOLERANCE)
    if hopeless.any():
        template = "At {nodes} no speed keeps the margin: they have the maximum speed."
        yield finding(Grade.FAIL, Topic.CONTROLLER, "no_speed", template, nodes=_nodes(hopeless))
    elif between := next((each for each in samples if each.speed == math.inf), None):
        template = (
            "Between the controller's nodes, at the dew points {T_evap:temperature|.0f} and "
            "{T_cond:temperature|.0f}, no speed keeps the margin. The nodes around that place "
            "have the maximum speed."
        )
        values = {"T_evap": between.T_evap, "T_cond": between.T_cond}
        yield finding(Grade.FAIL, Topic.CONTROLLER, "no_speed_between", template, **values)
    if failed.any():
        template = "At {nodes} the solver failed: they have the maximum speed."
        yield finding(Grade.UNCONFIRMED, Topic.CONTROLLER, "failed", template, nodes=_nodes(failed))
    if unsafe.any():
        template = (
            "At {nodes} the speed is below the Jacobs limit, and NOT safe: state a higher margin, "
            "or none."
        )
        yield finding(Grade.FAIL, Topic.CONTROLLER, "below_jacobs", template, nodes=_nodes(unsafe))


def _nodes(chosen: pd.Series) -> str:
    return f"{chosen.sum()} of the controller's {len(chosen)} nodes"
