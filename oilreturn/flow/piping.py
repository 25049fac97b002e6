"""A line as it is built: up, down or horizontal, with a single riser or a double one."""

import functools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..models import Criterion, FrictionModel, Stream
from .double_riser import Split, dry_small_flow, split_flow
from .line import dry_loss, line_loss


class WithOil(NamedTuple):
    """The estimates for a whole line at one operating point."""

    pressure_drop: float
    """In Pa."""
    oil_retention: float
    """In kg."""
    split: Split | None = None
    """Of a double riser."""


@dataclass(frozen=True)
class Piping:
    """All of a line but the riser's own inner diameter, which its Stream has.

    Attributes
    ----------
    rise, horizontal : float
        The height gained, which is negative downhill, and the length of the horizontal runs, in m.
    horizontal_bore, second_bore : float or None
        The inner diameters in m of those runs, and of the large riser of a double riser.
    fittings : tuple
        Pairs of a name and a count.
    equivalent_length, roughness : float
        A length that stands for other fittings, and the roughness of the wall, in m.
    """

    rise: float = 0.0
    horizontal: float = 0.0
    horizontal_bore: float | None = None
    fittings: tuple[tuple[str, int], ...] = ()
    equivalent_length: float = 0.0
    roughness: float = 0.0
    second_bore: float | None = None

    def with_oil(
        self, stream: Stream, mass_flow: float, friction: FrictionModel, criterion: Criterion
    ) -> WithOil:
        """The pressure drop and the oil retention by the annular film model."""
        if self.second_bore is None:
            return WithOil(*line_loss(stream, mass_flow, friction, self.rise, **self.beside_risers))
        large = _in_bore(stream, self.second_bore)
        if self.rise > 0:
            split = split_flow(stream, large, mass_flow, friction, criterion, self.roughness)
        else:  # in a reversible unit; the gas blows the trap clear, and nothing has to rise
            small_flow = dry_small_flow(stream, large, mass_flow, self.roughness)
            split = Split(small_flow, mass_flow - small_flow, math.inf)
        rough = self.roughness
        drop, oil = line_loss(stream, split.small_flow, friction, self.rise, roughness=rough)
        if split.margin >= 1:
            oil += line_loss(large, split.large_flow, friction, self.rise, roughness=rough)[1]
        common = self._common(stream)
        common_drop, common_oil = line_loss(common, mass_flow, friction, 0.0, **self.beside_risers)
        return WithOil(drop + common_drop, oil + common_oil, split)

    def dry_drop(self, stream: Stream, mass_flow: float, small_flow: float | None = None) -> float:
        """The oil-free pressure drop in Pa, with the vapour's weight.

        Both risers of a double riser are open, unless the `small_flow` in kg/s is given.
        """
        if self.second_bore is None:
            return dry_loss(stream, mass_flow, self.rise, **self.beside_risers)
        if small_flow is None:
            large = _in_bore(stream, self.second_bore)
            small_flow = dry_small_flow(stream, large, mass_flow, self.roughness)
        in_risers = dry_loss(stream, small_flow, self.rise, roughness=self.roughness)
        return in_risers + dry_loss(self._common(stream), mass_flow, 0.0, **self.beside_risers)

    def horizontal_bore_beside(self, bore: float) -> float:
        """Unless it is given: the riser's, or one with the area of both risers together."""
        return self.horizontal_bore or math.hypot(bore, self.second_bore or 0.0)

    def _common(self, small: Stream) -> Stream:
        """The fittings are as wide as both risers together, or as narrower horizontal runs."""
        joint = math.hypot(small.D, self.second_bore or 0.0)
        return _in_bore(small, min(joint, self.horizontal_bore_beside(small.D)))

    @property
    def beside_risers(self) -> dict[str, Any]:
        """All but the vertical part, as keywords of `line_loss`."""
        return {
            "level": self.horizontal,
            "level_bore": self.horizontal_bore,
            "fittings": dict(self.fittings),
            "equivalent_length": self.equivalent_length,
            "roughness": self.roughness,
        }


@functools.lru_cache(maxsize=2048)
def with_oil_at(
    fields: tuple[float, ...],
    mass_flow: float,
    piping: Piping,
    friction: FrictionModel,
    criterion: Criterion,
) -> WithOil:
    """`Piping.with_oil` of the Stream with these fields, kept for the next call."""
    return piping.with_oil(Stream(*fields), mass_flow, friction, criterion)


def _in_bore(stream: Stream, bore: float) -> Stream:
    fields = {name: getattr(stream, name) for name in Stream.FIELDS}
    return Stream(**(fields | {"D": bore}))
