"""Why a sump lacks oil, and what to do about it: the cause first, and more oil last."""

import math
from collections.abc import Iterator

from ...findings import Finding, Grade, Topic, finding
from ...flow.line import OIL_RETENTION_FACTOR
from ...flow.practice import DISCHARGE, SUCTION
from ...mixing.mixture import Mixture
from ...notes import Note, phrase
from ...sizing.concessions import LARGE_OIL_SHARE
from ...sizing.modes import round_to
from .description import POURING_TEMPERATURE, Sump
from .inventory import Inventory, OilCircuit


def shortage(circuit: OilCircuit, inventory: Inventory) -> tuple[Finding, ...]:
    """At a point at which the sump does not hold, although the speed is a recommended one."""
    if inventory.is_stranded:
        return (stranded(inventory),)
    missing = inventory.total - circuit.allowance
    if math.isinf(missing):
        text = "No oil film can carry this much oil. Check the OCR."
        return (finding(Grade.FAIL, Topic.SUMP, "no_film", text),)
    at_most = missing + inventory.in_films * (OIL_RETENTION_FACTOR - 1)
    least, most = (amount_to_add(mass, circuit.mixture) for mass in (missing, at_most))
    template = "Add {least} of oil"
    if most != least:
        template += ", or {most} to cover the uncertainty of the oil retention"
    template += "." + (overfill(at_most, circuit.sump) if circuit.sump else "")
    values = {"oil": least.values["mass"], "least": least, "most": most}
    add = finding(Grade.CONDITION, Topic.BUILD, "add_oil", template, **values)
    return *_cause(circuit, inventory), add


def stranded(inventory: Inventory) -> Finding:
    """At a speed that keeps the margin. Only a stated margin allows that."""
    label = min(inventory.lines, key=lambda label: inventory.lines[label].jacobs_margin)
    template = (
        "Oil is stranded in {line!r}, at {jacobs:.2f} times the Jacobs limit: state a higher "
        "margin, or none. No larger charge helps."
    )
    jacobs = inventory.jacobs_margin
    return finding(Grade.FAIL, Topic.SUMP, "oil_stranded", template, line=label, jacobs=jacobs)


def amount_to_add(mass: float, mixture: Mixture | None) -> Note:
    """As a mass and as the volume that is poured in, both rounded up to two digits."""
    rounded = round_to(mass, 2, up=True)
    if mixture is None:
        return phrase("{mass:mass}", mass=rounded)
    volume = round_to(mass / mixture.oil.density(POURING_TEMPERATURE), 2, up=True)
    return phrase("{mass:mass} ({volume:oil volume})", mass=rounded, volume=volume)


def overfill(mass: float, sump: Sump) -> str:
    """What follows an amount of oil to add, if that is a large share of the charge."""
    caution = " So much oil can overfill the compressor: ask its manufacturer first."
    return caution if mass > LARGE_OIL_SHARE * sump.oil_charge else ""


def _cause(circuit: OilCircuit, inventory: Inventory) -> Iterator[Finding]:
    """A part of a line that holds over half of the oil, and should not."""
    label = max(inventory.lines, key=lambda label: inventory.lines[label].oil_retention)
    line, half = inventory.lines[label], inventory.total / 2
    least = (DISCHARGE if label in inventory.discharge_lines else SUCTION).min_level
    in_runs = line.oil_in_horizontal_runs if line.piping.horizontal else 0.0
    if in_runs > half and line.horizontal_velocity < least:
        template = (
            "Most of the oil lies in the horizontal runs of {line!r}, where the gas moves at "
            "{velocity:velocity} and trade practice asks for {least:velocity}."
        )
        values = {"line": label, "velocity": line.horizontal_velocity, "least": least}
        yield finding(Grade.INFO, Topic.SUMP, "oil_in_runs", template, **values)
        remedy = "A narrower pipe for them would hold less."
        if circuit.plant.min_speed != circuit.plant.max_speed:
            remedy = "With a narrower pipe or a higher minimum speed, they would hold less."
        yield finding(Grade.INFO, Topic.SUMP, "narrower_pipe", remedy)
    elif line.may_be_sealed and line.oil_retention - in_runs > half:
        template = "Most of the oil stays in the double riser {line!r}, whose large riser fills."
        yield finding(Grade.INFO, Topic.SUMP, "oil_in_large_riser", template, line=label)
        remedy = "A narrower large riser would hold less."
        yield finding(Grade.INFO, Topic.SUMP, "narrower_pipe", remedy)
