"""What a line has to keep: a margin for oil return, and a limit on its pressure drop."""

import math
from dataclasses import dataclass

from ..errors import OilReturnError
from ..files.parameters import PRESSURE_DROP
from ..flow.practice import Practice
from ..flow.required_margin import RequiredMargin


@dataclass(frozen=True)
class Limits:
    """What a line has to keep.

    Attributes
    ----------
    max_dry_loss, max_loss : float
        The limits on the pressure drop without oil and with oil, in K of saturation temperature.
        One that is not set is infinite.
    drop_is_stated : bool
        Whether the user chose the limit on the pressure drop.
    """

    margin: RequiredMargin
    max_dry_loss: float
    max_loss: float
    drop_is_stated: bool

    @classmethod
    def of(
        cls, margin: RequiredMargin, max_dry_loss: float | None, max_loss: float | None
    ) -> "Limits":
        """From the user's keywords. The usual limit holds only if neither is given."""
        for name, value in (("max_dry_loss", max_dry_loss), ("max_loss", max_loss)):
            if value is not None:
                PRESSURE_DROP.require(name, value)
        if max_dry_loss is None and max_loss is None:
            return cls(margin, PRESSURE_DROP.default, math.inf, drop_is_stated=False)
        return cls(margin, max_dry_loss or math.inf, max_loss or math.inf, drop_is_stated=True)


def require_practice(practice: object) -> Practice | None:
    """The user's own velocity limits, if there are any."""
    if not isinstance(practice, Practice | None):
        raise OilReturnError(
            f"practice = {practice!r} is no Practice: give Practice(max_riser=25)."
        )
    return practice
