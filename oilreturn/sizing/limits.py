"""What a line has to keep, and the user's rules on how it may be built."""

import math
from dataclasses import dataclass

from ..errors import OilReturnError
from ..files import parameters
from ..flow.practice import Practice
from ..flow.required_margin import RequiredMargin


@dataclass(frozen=True)
class Limits:
    """What a line has to keep, and how it may be built.

    Attributes
    ----------
    margin : RequiredMargin
        For oil return.
    max_dry_loss, max_loss : float
        The limits on the pressure drop without oil and with oil, in K of saturation temperature.
        One that is not set is infinite.
    drop_is_stated : bool
        Whether the user chose the limit on the pressure drop.
    trap_spacing : float or None
        In m, if a riser is to have traps.
    double_riser : bool
        Whether a double riser may be advised.
    design_pressure : float or None
        In Pa, if the user gave one.
    room_temperature : float
        In K. Without a design pressure, the standstill pressure at this temperature is taken.
    oil_charge : float or None
        In kg, if the sump is to keep its minimum.
    """

    margin: RequiredMargin
    max_dry_loss: float
    max_loss: float
    drop_is_stated: bool
    trap_spacing: float | None = None
    double_riser: bool = True
    design_pressure: float | None = None
    room_temperature: float = parameters.ROOM_TEMPERATURE.default
    oil_charge: float | None = None

    @classmethod
    def of(
        cls,
        margin: RequiredMargin,
        max_dry_loss: float | None,
        max_loss: float | None,
        *,
        double_riser: bool = True,
        **stated: float | None,
    ) -> "Limits":
        """From the user's keywords. The usual limit on the drop holds only if neither is given."""
        stated |= {"max_dry_loss": max_dry_loss, "max_loss": max_loss}
        given = {
            name: _PARAMETERS[name].require(name, value)
            for name, value in stated.items()
            if value is not None
        }
        if not isinstance(double_riser, bool):
            raise OilReturnError(f"double_riser = {double_riser!r} is neither True nor False.")
        if "design_pressure" in given and "room_temperature" in given:
            raise OilReturnError(
                "The room temperature only gives the default design pressure: leave one out."
            )
        is_stated = "max_dry_loss" in given or "max_loss" in given
        usual = math.inf if is_stated else parameters.PRESSURE_DROP.default
        given = {"max_dry_loss": usual, "max_loss": math.inf} | given
        return cls(margin, drop_is_stated=is_stated, double_riser=double_riser, **given)


_PARAMETERS = {
    "max_dry_loss": parameters.PRESSURE_DROP,
    "max_loss": parameters.PRESSURE_DROP,
    "trap_spacing": parameters.TRAP_SPACING,
    "design_pressure": parameters.PRESSURE,
    "room_temperature": parameters.ROOM_TEMPERATURE,
    "oil_charge": parameters.OIL_CHARGE,
}


def require_practice(practice: object) -> Practice | None:
    """The user's own velocity limits, if there are any."""
    if not isinstance(practice, Practice | None):
        raise OilReturnError(
            f"practice = {practice!r} is no Practice: give Practice(max_riser=25)."
        )
    return practice
