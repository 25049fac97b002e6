"""Where the oil outside the sump is, at one steady operating point."""

import math
from dataclasses import dataclass, replace

from ...cycle.components.riser import Riser
from ...cycle.driver.plant import OperatingPoint, Plant
from ...cycle.driver.sides import circuit_of, is_discharge
from ...errors import OilReturnError
from ...flow.circulation import OCR_ASSUMED
from ...flow.double_riser import SEAL_BREAKS
from ...flow.fittings import check_fittings
from ...flow.limit import jacobs_flow
from ...flow.line import OIL_RETENTION_FACTOR, line_loss
from ...flow.piping import Piping
from ...flow.required_margin import MARGIN_TOLERANCE
from ...mixing.mixture import Mixture
from ...models import Stream
from ...models.film import Film
from ...models.registry import registry
from ...notes import Kind, Note
from .description import Sump
from .large_riser import LargeRiser


def oil_ratio(ocr: float) -> float:
    """The kg of oil that travel with each kg of refrigerant."""
    return ocr / (1 - ocr)


@dataclass(frozen=True)
class WettedLine:
    """A line with its oil film, which can be taken to another flow without solving the plant."""

    label: str
    is_discharge: bool
    film: Film
    D: float
    piping: Piping
    friction: str
    criterion: str
    rises: bool
    mass_flow: float
    """Of the refrigerant, in kg/s."""
    oil_ratio: float
    retention: float
    """The kg of oil in the annular film."""
    jacobs_margin: float
    """The lowest of the risers that carry gas."""
    single_jacobs_margin: float
    """With all the gas in one riser, as a double riser has it at low load."""
    pair_margin: float = math.inf
    """The margin of a double riser whose trap is open."""

    @classmethod
    def of(cls, riser: Riser) -> "WettedLine":
        """As the riser has just been solved."""
        assert riser.film and riser.flow
        pipe = riser.pipe
        line = cls(
            riser.label,
            is_discharge(riser),
            riser.film,
            riser.D.val_SI,
            riser.piping,
            pipe["friction"],
            pipe["criterion"],
            riser.rises,
            mass_flow=riser.inl[0].m.val_SI,
            oil_ratio=oil_ratio(pipe["ocr"]),
            retention=riser.oil_held.val_SI,
            jacobs_margin=riser.flow.jacobs_margin,
            single_jacobs_margin=riser.flow.jacobs_margin,
        )
        return line.scaled(1.0, 1.0) if line.is_double_riser else line

    @property
    def is_double_riser(self) -> bool:
        """Whether the gas goes up two risers side by side."""
        return self.rises and self.piping.second_bore is not None

    @property
    def is_open(self) -> bool:
        """Whether it is a double riser whose large riser carries gas."""
        return self.pair_margin < math.inf

    @property
    def oil_flow(self) -> float:
        """What enters the line, in kg/s."""
        return self.mass_flow * self.oil_ratio

    @property
    def is_stranded(self) -> bool:
        """Whether the flow is below the Jacobs limit, where no oil is taken to get through."""
        return self.jacobs_margin < MARGIN_TOLERANCE

    def scaled(self, flow: float, oil: float) -> "WettedLine":
        """With the same film, at `flow` times the mass flow and `oil` times the oil ratio."""
        mass_flow, ratio = flow * self.mass_flow, oil * self.oil_ratio
        stream = Stream.of(self.film, self.D, ratio / (1 + ratio))
        friction = registry.get("friction", self.friction)
        criterion = registry.get("criterion", self.criterion)
        single = mass_flow / jacobs_flow(stream) if self.rises else math.inf
        jacobs_margin, pair_margin = single, math.inf
        try:
            _, retention, split = self.piping.with_oil(stream, mass_flow, friction, criterion)
            if self.rises and split and split.large_flow:
                large = LargeRiser.beside(stream, self.piping, friction, criterion)
                pair_margin, large_flow = split.margin, split.large_flow
                if pair_margin < 1:  # the line's own figure has that riser only above its limit
                    large_flow = pair_margin * large.limit
                    _, in_large = line_loss(large.stream, large_flow, friction, self.piping.rise)
                    retention += in_large
                of_small = single * split.small_flow / mass_flow
                jacobs_margin = min(of_small, large_flow / large.jacobs_limit)
        except OilReturnError:  # no annular film can carry this oil
            retention = math.inf
        return replace(
            self,
            mass_flow=mass_flow,
            oil_ratio=ratio,
            retention=retention,
            jacobs_margin=jacobs_margin,
            single_jacobs_margin=single,
            pair_margin=pair_margin,
        )

    def share_that_opens(self) -> float:
        """Of the present flow, at which the trap of a double riser opens."""
        stream = Stream.of(self.film, self.D, self.oil_ratio / (1 + self.oil_ratio))
        friction = registry.get("friction", self.friction)
        criterion = registry.get("criterion", self.criterion)
        large = LargeRiser.beside(stream, self.piping, friction, criterion)
        return large.opening_flow / self.mass_flow


@dataclass(frozen=True)
class Inventory:
    """The oil outside the sump, in kg."""

    lines: tuple[WettedLine, ...]
    in_liquid: float = 0.0
    stated_elsewhere: float = 0.0
    evaporator: WettedLine | None = None
    """One circuit's flow, through the length of all circuits."""

    @property
    def in_lines(self) -> float:
        """In the annular films of the gas lines, whether or not they can exist."""
        return sum(line.retention for line in self.lines)

    @property
    def in_evaporator(self) -> float:
        """In the film of the superheated tubes."""
        return self.evaporator.retention if self.evaporator else 0.0

    @property
    def outside_lines(self) -> float:
        """All that is neither in the sump nor in a gas line."""
        return self.in_liquid + self.stated_elsewhere + self.in_evaporator

    @property
    def total(self) -> float:
        """All of it, if no line strands its oil."""
        return self.in_lines + self.outside_lines

    @property
    def in_films(self) -> float:
        """The part that rests on the estimate of the oil retention."""
        return self.in_lines + self.in_evaporator

    @property
    def uncertainty(self) -> float:
        """How much more the films may hold than is estimated."""
        return self.in_films * (OIL_RETENTION_FACTOR - 1)

    @property
    def jacobs_margin(self) -> float:
        """The lowest of all lines."""
        return min(line.jacobs_margin for line in self.lines)

    @property
    def single_jacobs_margin(self) -> float:
        """The same with every double riser's trap sealed. It goes with the load."""
        return min(line.single_jacobs_margin for line in self.lines)

    @property
    def is_stranded(self) -> bool:
        """Whether some line is below the Jacobs limit."""
        return any(line.is_stranded for line in self.lines)

    @property
    def severity(self) -> tuple[float, float]:
        """Orders points by how far they empty the sump: stranded oil first, and then the kg."""
        return (1 / self.jacobs_margin if self.is_stranded else 0.0), self.total

    def scaled(self, flow: float, oil: float = 1.0) -> "Inventory":
        """With the same films, at `flow` times every mass flow and `oil` times the oil ratio."""
        return Inventory(
            tuple(line.scaled(flow, oil) for line in self.lines),
            oil * self.in_liquid,
            self.stated_elsewhere,
            self.evaporator.scaled(flow, oil) if self.evaporator else None,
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

    def inventory(self) -> Inventory:
        """At the point at which the plant has just been solved."""
        risers = self.risers
        lines = tuple(map(WettedLine.of, risers))
        if self.sump is None:
            return Inventory(lines)
        suction = [line for line in lines if not line.is_discharge]
        # The liquid lies downstream of any separator, as the suction lines do.
        lowest = min(line.oil_ratio for line in lines)
        ratio = max((line.oil_ratio for line in suction), default=lowest)
        in_liquid = self.sump.refrigerant_charge * ratio
        return Inventory(lines, in_liquid, self.sump.oil_elsewhere, self._evaporator(suction))

    def spare_for(self, label: str, point: OperatingPoint) -> float:
        """The kg that this line may hold at a point that has just been solved, beside all other
        oil outside the sump. Infinite for a line that takes no oil from this sump."""
        inventory = self.inventory()
        others = [line.retention for line in inventory.lines if line.label != label]
        if len(others) == len(inventory.lines):
            return math.inf
        return self.allowance - inventory.outside_lines - sum(others)

    def holds(self, inventory: Inventory) -> bool:
        """Whether the sump keeps its minimum for any length of time."""
        return not inventory.is_stranded and inventory.total <= self.allowance

    def at_load(self, inventory: Inventory, point: OperatingPoint, share: float) -> Inventory:
        """An estimate at `share` times the point's load, from the same films."""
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
            if is_double:
                template = "Its trap is assumed to open when the small riser has the margin {at:g}."
                notes.append(Note(Kind.ASSUMPTION, template, subject, at=SEAL_BREAKS))
            has_traps = is_double or "trap" in check_fittings(dict(riser.piping.fittings))
            if has_traps and not (self.sump and self.sump.oil_elsewhere):
                remedy = "give it as oil_elsewhere" if self.sump else "lower the allowance by it"
                text = f"Its traps hold oil that is not counted: {remedy}."
                notes.append(Note(Kind.ASSUMPTION, text, subject))
        return notes

    def _evaporator(self, suction: list[WettedLine]) -> WettedLine | None:
        """The coldest film of the suction lines is the nearest to the evaporator's."""
        tubes = self.sump.evaporator if self.sump else None
        if tubes is None:
            return None
        if not suction:
            raise OilReturnError(
                "The evaporator's oil film is taken from the suction line, which has no Riser. "
                "Add one, or state the evaporator's oil as oil_elsewhere."
            )
        coldest = min(suction, key=lambda line: line.film.T or math.inf)
        whole_flow = self.plant.compressor_ports[0].m.val_SI if len(suction) > 1 else 0.0
        one_circuit = replace(
            coldest,
            D=tubes.D,
            piping=Piping(horizontal=tubes.length * tubes.circuits),
            rises=False,
            mass_flow=max(whole_flow, coldest.mass_flow) / tubes.circuits,
        )
        return one_circuit.scaled(1.0, 1.0)
