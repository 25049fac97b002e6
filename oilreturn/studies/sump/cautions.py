"""What an oil budget warns of, and what it leaves out."""

from collections.abc import Iterator

import pandas as pd

from ...cycle.driver.sides import circuit_of, is_compressor
from ...findings import Grade, Topic, finding
from ...notes import Kind, Note
from .description import LEAST_SUPERHEAT, Sump
from .dilution import SUBJECT
from .inventory import Inventory, OilCircuit

SLUGS = finding(
    Grade.INFO,
    Topic.LOWER_LOADS,
    "oil_slugs",
    "Below the film-reversal limit the oil retention is an extrapolation, and oil can return in "
    "slugs that damage the compressor.",
)
"""The warning of Heithorst (2023), which goes with every speed below the recommended one."""


def cautions(sump: Sump, table: pd.DataFrame) -> Iterator[Note]:
    """About the oil in the sump, over all rows of a budget."""
    if sump.superheat is None and sump.temperature is None:
        template = (
            "The oil's temperature was not given, so it is taken {superheat:temperature "
            "difference} above the dew point in the shell. Give superheat or temperature."
        )
        yield Note(Kind.ASSUMPTION, template, SUBJECT, superheat=LEAST_SUPERHEAT)
    superheat = table["sump_superheat"].min()
    if 0 < superheat < LEAST_SUPERHEAT - 1e-6:
        template = (
            "The oil's superheat is as low as {superheat:temperature difference}. Manufacturers "
            "ask for {least:temperature difference}, so that refrigerant does not thin the oil."
        )
        yield Note(Kind.PRACTICE, template, SUBJECT, superheat=superheat, least=LEAST_SUPERHEAT)
    minimum = sump.min_viscosity or 0.0
    least, low = table["kinematic_viscosity"].min(), table["kinematic_viscosity_low"].min()
    if least < minimum:
        template = (
            "The oil's viscosity falls to {least:kinematic viscosity}, below the minimum of "
            "{minimum:kinematic viscosity}."
        )
        yield Note(Kind.OIL_RETURN, template, SUBJECT, least=least, minimum=minimum)
    elif low < minimum:
        template = (
            "Within the models' uncertainty the oil's viscosity may fall to {low:kinematic "
            "viscosity}, below the minimum of {minimum:kinematic viscosity}."
        )
        yield Note(Kind.ESTIMATE, template, SUBJECT, low=low, minimum=minimum)
    dissolved = table["dissolved_refrigerant"].max()
    if dissolved > sump.refrigerant_charge:
        template = (
            "The oil would dissolve {dissolved:mass} of refrigerant, more than the whole charge of "
            "{charge:mass}. Check the charges and the oil's temperature."
        )
        charge = sump.refrigerant_charge
        yield Note(Kind.INPUT, template, SUBJECT, dissolved=dissolved, charge=charge)


def left_out(circuit: OilCircuit, inventory: Inventory) -> tuple[str, ...]:
    """The places and events that take oil from the sump, and that the budget does not count."""
    sump = circuit.sump
    assert sump
    omitted = ["oil in traps and fittings"]
    sides = {label in inventory.discharge_lines for label in inventory.lines}
    if False not in sides:
        omitted.append("the suction line")
    if True not in sides:
        omitted.append("the discharge line")
    if not sump.oil_elsewhere:
        exchangers = "the condenser" if sump.evaporator else "the heat exchangers"
        omitted.append(f"oil that stays in {exchangers} or in vessels")
    components = {each.target for each in circuit_of(circuit.plant.compressor_ports[0])}
    if sum(map(is_compressor, components)) > 1:
        omitted.append("how the compressors share the oil")
    return (*omitted, "starts and defrosts")
