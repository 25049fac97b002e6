"""Where the oil outside the sump is, at one steady operating point."""

import math
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ...cycle.components.riser import Riser
from ...cycle.driver.plant import OperatingPoint, Plant
from ...cycle.driver.sides import circuit_of
from ...errors import OilReturnError
from ...flow.circulation import OCR_ASSUMED
from ...flow.fittings import check_fittings
from ...flow.piping import Piping
from ...flow.required_margin import MARGIN_TOLERANCE
from ...flow.state import LineState
from ...mixing.mixture import Mixture
from ...notes import Kind, Note
from ...numerics.batch import Values
from .description import Sump

_STILL_SEALED = 0.995  # of the flow that opens a double riser, so that a solve stays below it


def oil_ratio(ocr: Values) -> Values:
    """The kg of oil that travel with each kg of refrigerant."""
    return ocr / (1 - ocr)


@dataclass(frozen=True)
class Inventory:
    """The oil outside the sump in kg, at one operating point or at an array of them."""

    lines: dict[str, LineState]
    discharge_lines: frozenset[str] = frozenset()
    in_liquid: Values = 0.0
    stated_elsewhere: float = 0.0
    evaporator: LineState | None = None
    """One circuit's flow, through the length of all circuits."""

    @property
    def in_lines(self) -> Values:
        """In the films of the gas lines, whether or not those can exist."""
        return sum(line.oil_retention for line in self.lines.values())

    @property
    def in_evaporator(self) -> Values:
        """In the film of the superheated tubes."""
        return self.evaporator.oil_retention if self.evaporator else 0.0

    @property
    def outside_lines(self) -> Values:
        """All that is neither in the sump nor in a gas line."""
        return self.in_liquid + self.stated_elsewhere + self.in_evaporator

    @property
    def total(self) -> Values:
        """All of it, if no line strands its oil."""
        return self.in_lines + self.outside_lines

    @property
    def in_films(self) -> Values:
        """The part that rests on the estimate of the oil retention."""
        return self.in_lines + self.in_evaporator

    @property
    def jacobs_margin(self) -> Values:
        """The lowest of all lines."""
        return reduce(np.minimum, (line.jacobs_margin for line in self.lines.values()))

    @property
    def is_stranded(self) -> bool:
        """At one point: whether some line is below the Jacobs limit."""
        return bool(self.jacobs_margin < MARGIN_TOLERANCE)

    @property
    def severity(self) -> tuple[float, float]:
        """Orders points by how far they empty the sump: stranded oil first, and then the kg."""
        return (1 / self.jacobs_margin if self.is_stranded else 0.0), self.total

    def fullest_shares(self) -> list[float]:
        """At one point: the shares of its flow at which each double riser holds the most oil."""
        shares = []
        for line in self.lines.values():
            if peaks := line.worst_flows(0.0, line.opening_flow):
                fullest = max(peaks, key=lambda flow: line.at(flow).oil_retention)
                shares.append(min(fullest, _STILL_SEALED * line.opening_flow) / line.mass_flow)
        return shares

    def scaled(self, flow: float, oil: float = 1.0) -> "Inventory":
        """With the same films, at `flow` times every mass flow and `oil` times the oil ratio."""

        def moved(line: LineState) -> LineState:
            ratio = oil * oil_ratio(line.stream.ocr)
            return line.at(flow * line.mass_flow, None if oil == 1 else ratio / (1 + ratio))

        return replace(
            self,
            lines={label: moved(line) for label, line in self.lines.items()},
            in_liquid=oil * self.in_liquid,
            evaporator=moved(self.evaporator) if self.evaporator else None,
        )


class OilCircuit:
    """The lines that take oil from a plant's (first) compressor, and what its sump can spare.

    Without a `sump`, the `allowance` in kg is what the gas lines may hold.
    """

    def __init__(self, plant: Plant, sump: Sump | None, allowance: float | None) -> None:
        self.plant, self.sump = plant, sump
        self.allowance = sump.allowance if sump else allowance or math.inf

    @property
    def risers(self) -> list[Riser]:
        """Those of other refrigerant circuits, as in a cascade, have another compressor's oil."""
        circuit = circuit_of(self.plant.compressor_ports[0])
        risers = [riser for riser in self.plant.risers if riser.inl[0] in circuit]
        if self.sump and not risers:
            raise OilReturnError(
                "No Riser is in the circuit of the Plant's first compressor, whose sump this is. "
                "Name the compressor first whose lines are modelled."
            )
        return risers or self.plant.risers

    @property
    def mixture(self) -> Mixture | None:
        """The refrigerant and the oil; None if every riser has a film of the user's own."""
        return next((riser.mixture for riser in self.risers if not riser.has_own_film), None)

    def inventory(self, point: OperatingPoint) -> Inventory:
        """Where the oil is at a solved point."""
        assert point.compressor
        is_hot = point.compressor.carries_hot_gas
        lines = {label: point.lines[label] for label in is_hot or point.lines}
        discharge = frozenset(label for label in lines if is_hot.get(label))
        if self.sump is None:
            return Inventory(lines, discharge)
        suction = [line for label, line in lines.items() if label not in discharge]
        # The liquid lies downstream of any separator, as the suction lines do.
        ocr = reduce(np.minimum, (line.stream.ocr for line in lines.values()))
        ocr = reduce(np.maximum, (line.stream.ocr for line in suction), ocr)
        in_liquid = self.sump.refrigerant_charge * oil_ratio(ocr)
        evaporator = self._evaporator(suction, point.compressor.mass_flow)
        return Inventory(lines, discharge, in_liquid, self.sump.oil_elsewhere, evaporator)

    def spare_for(self, label: str, point: OperatingPoint) -> float:
        """The kg that this line may hold at a solved point, beside all other oil outside the sump.
        Infinite for a line that takes no oil from this sump."""
        inventory = self.inventory(point)
        if label not in inventory.lines:
            return math.inf
        others = sum(line.oil_retention for name, line in inventory.lines.items() if name != label)
        return float(self.allowance - inventory.outside_lines - others)

    def holds(self, inventory: Inventory) -> bool:
        """Whether the sump keeps its minimum for any length of time."""
        return not inventory.is_stranded and bool(inventory.total <= self.allowance)

    def holds_at(self, point: OperatingPoint) -> bool:
        """The same at a solved point."""
        return self.holds(self.inventory(point))

    def at_load(self, point: OperatingPoint, share: float) -> Inventory:
        """An estimate at `share` times the point's load, from the same films."""
        inventory = self.inventory(point)
        if self.plant.ocr is None or point.speed is None:
            return inventory.scaled(share)
        here, there = (self.plant.ocr_at(point.speed * each) for each in (1.0, share))
        return inventory.scaled(share, oil_ratio(there) / oil_ratio(here))

    def notes(self) -> list[Note]:
        """What is assumed or unknown about the lines."""
        risers, notes = self.risers, []
        if self.plant.ocr is None and any(riser.ocr_is_assumed for riser in risers):
            notes.append(OCR_ASSUMED)
        for riser in risers:
            subject = f"Riser {riser.label!r}"
            if not any(riser.lengths):
                text = "It has no length, so the oil that it holds is not counted. Give its height."
                notes.append(Note(Kind.ASSUMPTION, text, subject))
            is_double = riser.rises and riser.D_second.is_set
            has_traps = is_double or "trap" in check_fittings(dict(riser.piping.fittings))
            if has_traps and not (self.sump and self.sump.oil_elsewhere):
                remedy = "give it as oil_elsewhere" if self.sump else "lower the allowance by it"
                text = f"Its traps hold oil that is not counted: {remedy}."
                notes.append(Note(Kind.ASSUMPTION, text, subject))
        return notes

    def _evaporator(self, suction: list[LineState], whole_flow: Values) -> LineState | None:
        """The coldest film of the suction lines is the nearest to the evaporator's."""
        tubes = self.sump.evaporator if self.sump else None
        if tubes is None:
            return None
        if not suction:
            raise OilReturnError(
                "The evaporator's oil film is taken from the suction line, which has no Riser. "
                "Add one, or state the evaporator's oil as oil_elsewhere."
            )
        coldest = min(suction, key=lambda line: (line.film and line.film.T) or math.inf)
        flow = np.maximum(whole_flow, coldest.mass_flow) if suction[1:] else coldest.mass_flow
        return replace(
            coldest,
            piping=Piping(horizontal=tubes.length * tubes.circuits),
            stream=replace(coldest.stream, D=tubes.D),
            mass_flow=flow / tubes.circuits,
            rises=False,
        )
