"""A line as it is built: up, down or horizontal, with a single riser or a double one."""

import math
from dataclasses import dataclass, replace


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

    def horizontal_bore_beside(self, bore: float) -> float:
        """Unless it is given: the riser's, or one with the area of both risers together."""
        return self.horizontal_bore or math.hypot(bore, self.second_bore or 0.0)

    @property
    def vertical(self) -> "Piping":
        """The vertical pipe of one riser, and nothing else."""
        return Piping(self.rise, roughness=self.roughness)

    @property
    def beside_risers(self) -> "Piping":
        """All but the vertical part."""
        return replace(self, rise=0.0, second_bore=None)
