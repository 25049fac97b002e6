"""What the trade asks of a line: velocities, traps, and the Jacobs limit beside ours."""

import math
from dataclasses import dataclass, fields
from enum import StrEnum

import numpy as np

from ..errors import OilReturnError
from ..files.parameters import VELOCITY
from ..files.units import SI, Display
from ..notes import Kind, Note
from ..numerics.batch import Values
from .required_margin import MARGIN_TOLERANCE

RETURNS = 1 - 1e-6
"""The margin from which a limit counts as met: 1, less what a solver leaves."""
_BREACH = (
    "The velocity in the {part}, {velocity:velocity}, is {side} the {limit:velocity} of trade "
    "practice."
)
_SLOPE = " Slope them down in the direction of flow, or oil collects in them."
_CLOSE_ENOUGH = 0.05  # m/s: the limits are round figures, and velocities are shown to 0.1


def velocity(mass_flow: Values, vapor_density: Values, D: Values) -> Values:
    """In m/s, as the trade counts it: all of the refrigerant as vapour in the whole pipe."""
    return mass_flow / (vapor_density * math.pi / 4 * D * D)


@dataclass(frozen=True)
class Practice:
    """The velocities that a line should keep. The defaults are those of a suction line.

    Parameters
    ----------
    min_riser, max_riser : float, default 4.5 and 20
        In the riser, in m/s.
    min_level, max_level : float, default 4 and 20
        In the horizontal runs, in m/s.
    """

    min_riser: float = 4.5
    max_riser: float = 20.0
    min_level: float = 4.0
    max_level: float = 20.0

    def __post_init__(self) -> None:
        for field in fields(self):
            VELOCITY.require(field.name, getattr(self, field.name))
        for part, least, most in (
            ("riser", self.min_riser, self.max_riser),
            ("horizontal run", self.min_level, self.max_level),
        ):
            if least >= most:
                raise OilReturnError(
                    f"The {part}'s least velocity, {least:g} m/s, is not below its highest, "
                    f"{most:g} m/s: change one."
                )

    def notes(self, riser: Values = None, level: Values = None, rises: bool = True) -> list[Note]:
        """A note for each limit that these velocities in m/s break.

        Give one velocity for each part, or several, such as those at both ends of the load range.
        Where one tube runs throughout, what holds for both parts is said once. Unless the line
        `rises`, its vertical part is not called a riser.
        """
        vertical = "riser" if rises else "downhill run"
        in_riser = _breaches(riser, self.min_riser, self.max_riser)
        in_level = _breaches(level, self.min_level, self.max_level)
        are_comparable = in_riser and in_level and np.shape(riser) == np.shape(level)
        if are_comparable and np.allclose(riser, level):
            in_level = {side: found for side, found in in_level.items() if side not in in_riser}
        notes = []
        for part, breaches in ((vertical, in_riser), ("horizontal runs", in_level)):
            for side, (value, limit) in breaches.items():
                needs_slope = part != vertical and side == "below"
                template = _BREACH + _SLOPE if needs_slope else _BREACH
                values = {"part": part, "side": side, "velocity": value, "limit": limit}
                notes.append(Note(Kind.PRACTICE, template, "", "velocity", **values))
        return notes

    def outside(self, riser: Values = None, level: Values = None, show: Display = SI) -> list[str]:
        """The `notes` as sentences.

        >>> print(*Practice().outside(riser=(5.0, 22.0)))
        The velocity in the riser, 22.0 m/s, is above the 20.0 m/s of trade practice.
        """
        return [note.worded(show) for note in self.notes(riser, level)]


SUCTION = Practice()
"""ASHRAE Handbook, Refrigeration, ch. 1; the least in horizontal runs is Danfoss's."""
DISCHARGE = Practice(10.0, 18.0, 10.0, 18.0)
"""ASHRAE Handbook, Refrigeration, ch. 1."""


def _breaches(velocities: Values, least: float, most: float) -> dict[str, tuple[float, float]]:
    """By side: the velocity and the limit that it breaks."""
    found = {}
    if velocities is not None and np.min(velocities) < least - _CLOSE_ENOUGH:
        found["below"] = np.min(velocities), least
    if velocities is not None and np.max(velocities) > most + _CLOSE_ENOUGH:
        found["above"] = np.max(velocities), most
    return found


def traps_needed(height: float, spacing: float) -> int:
    """One at the foot of a riser, and one at each `spacing`; none if it is no taller than that.

    >>> traps_needed(4.0, 4.0), traps_needed(4.1, 4.0), traps_needed(9.0, 3.0)
    (0, 2, 3)
    """
    count = math.ceil(height / spacing - 1e-9)
    return count if count > 1 else 0


class Zone(StrEnum):
    """Where a flow stands beside the film-reversal limit and the Jacobs limit.

    The values are those of the tables' column `zone`. `meaning` is the text for a reader.
    """

    RISES = "the whole film rises"
    GATHERS = "the handbook rule is met, but the film begins to fall back and oil gathers"
    NEITHER = "neither our limit nor the handbook rule is met"
    HANDBOOK = "the handbook rule is met"
    """All that is known if Jacobs's is the chosen criterion."""
    BELOW_JACOBS = "the film-reversal limit is met, but not the Jacobs limit"

    @property
    def meaning(self) -> str:
        """A sentence on what happens to the oil."""
        return _MEANINGS[self]


_MEANINGS = {
    Zone.RISES: "The whole oil film rises.",
    Zone.GATHERS: "The flow meets the Jacobs limit, so manufacturers' tables accept it. But it is "
    "below the film-reversal limit: the film begins to fall back, and oil collects in the riser.",
    Zone.NEITHER: "The flow is below the film-reversal limit and below the Jacobs limit of "
    "manufacturers' tables.",
    Zone.HANDBOOK: "The flow meets the Jacobs limit of manufacturers' tables.",
    Zone.BELOW_JACOBS: "The flow is below the Jacobs limit of manufacturers' tables. The model "
    "gives a lower limit still, but no measurement supports that.",
}


def zone(margin: float, jacobs_margin: float) -> Zone:
    """The zone of a flow with these two margins."""
    if math.isnan(margin) or math.isnan(jacobs_margin):
        raise OilReturnError("A point without a margin lies in no zone.")
    if margin < RETURNS:
        return Zone.GATHERS if jacobs_margin >= RETURNS else Zone.NEITHER
    if jacobs_margin < RETURNS:
        return Zone.BELOW_JACOBS
    is_jacobs = margin < math.inf and math.isclose(margin, jacobs_margin, rel_tol=1e-9)
    return Zone.HANDBOOK if is_jacobs else Zone.RISES


def margin_text(margin: float, required: float = 1.0) -> str:
    """A margin with two decimals, or with three where two would hide that it is too small."""
    for bound in (1.0, required):
        if margin < bound * MARGIN_TOLERANCE and round(margin, 2) >= round(bound, 2):
            return f"{math.floor(1000 * margin) / 1000:.3f}"
    return f"{margin:.2f}"
