"""The quantities that a user states, each with its unit, its range and its default.

The study file, the command and the Python functions all read them here, so that each accepts what
the others do. A range only keeps out slips, such as a wrong unit. Where a model is not validated,
the model warns. The command's help imports this module, so it must stay free of heavy imports.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

from ..errors import OilReturnError
from ..notes import SI_UNITS
from . import units

_ABOVE_ZERO = 1e-300
_ROUNDING = 1e-14
_SI_UNITS = SI_UNITS | {"volume": "m3", "speed": "1/s", "molar mass": "kg/mol", "fraction": "-"}


@dataclass(frozen=True)
class Parameter:
    """One quantity. In Python it is in SI units.

    Attributes
    ----------
    quantity : str
        As `units` names it.
    unit : str
        Of a plain number in a study file or a command, and of `low` and `high`.
    hint, written_hint : str
        What to add to a refusal in Python, and to one in a study file or a command. Each
        answers the slip that is likeliest there.
    default : float
        In SI units. It is NaN if there is none.
    """

    quantity: str
    unit: str
    low: float
    high: float
    hint: str = ""
    written_hint: str = ""
    default: float = math.nan

    @cached_property
    def limits(self) -> tuple[float, float]:
        """`low` and `high` in SI units. Each is itself allowed, in whichever unit it is written."""
        low, high = (units.to_si(end, self.quantity, self.unit) for end in (self.low, self.high))
        return low - _ROUNDING * abs(low), high + _ROUNDING * abs(high)

    def allows(self, values: Any) -> Any:
        """Whether a value in SI units is in the range; for an array, whether each one is."""
        low, high = self.limits
        return (values >= low) & (values <= high)

    def read(self, written: Any) -> float:
        """In SI units, what a study file or a command gives: a number, or a text with a unit.

        >>> round(DIAMETER.read("5/8 in"), 6), DIAMETER.read(14)
        (0.015875, 0.014)
        """
        value = units.parse(written, self.quantity, self.unit)
        if not self.allows(value):
            span = _span(self.low, self.high, self.unit, self.written_hint)
            raise OilReturnError(f"Give {span}.")
        return value

    def require(self, name: str, value: Any) -> float:
        """The value of the Python argument `name`, unless it is no single number in the range."""
        if hasattr(value, "magnitude"):
            raise OilReturnError(f"{name} = {value} has a unit: give plain numbers in SI units.")
        if not isinstance(value, Real) or isinstance(value, bool):
            raise OilReturnError(f"{name} = {value!r} is not possible: {self.wanted}.")
        if not self.allows(value):
            raise OilReturnError(f"{name} = {value:g} is not possible: {self.wanted}.")
        return float(value)

    def require_each(self, batch: Any, *names: str) -> None:
        """Refuse the points of a `Batch` at which one of these columns is not in the range."""
        for name in names:
            message = f"{name} = {{{name}:g}} is not possible: {self.wanted}."
            batch.require(self.allows(batch[name]), message)

    @cached_property
    def wanted(self) -> str:
        """How to fix a wrong value in Python."""
        return f"give {_span(*self.limits, _SI_UNITS[self.quantity], self.hint)}"


def _span(low: float, high: float, unit: str, hint: str) -> str:
    unit = "" if unit == "-" else f" {unit}"
    hint = f" ({hint})" if hint else ""
    if high == math.inf:
        return f"{low:g}{unit} or more{hint}"
    if low and math.isclose(low, 0, abs_tol=1e-100):
        return f"more than 0, up to {high:g}{unit}{hint}"
    return f"{low:g} to {high:g}{unit}{hint}"


_PERCENT = '3 % is 0.03, or "3 %"'
_WET = "above the dew point; below it the refrigerant is liquid or wet"
_DIFFERENCE = "temperature difference"
_RPM = "3000 rpm is 50"

# The cycle
TEMPERATURE = Parameter(
    "temperature", "degC", -103.15, 246.85, "add 273.15 to degC", "not K, unless you write 273.15K"
)
T_COND = replace(TEMPERATURE, default=313.15)
RANGE_STEP = Parameter(_DIFFERENCE, "K", 1e-9, 200)
SUPERHEAT = Parameter(_DIFFERENCE, "K", 0, 150, _WET, _WET)
SUBCOOLING = Parameter(_DIFFERENCE, "K", 0, 60)
APPROACH = Parameter(_DIFFERENCE, "K", 0, 50)
PRESSURE = Parameter("pressure", "bar", 0.01, 300, "1 bar is 1e5")
CAPACITY = Parameter("power", "kW", 0.01, 1e5, "give it in W: 3 kW is 3000")
"""For which a line is sized."""
LOAD = Parameter("power", "kW", _ABOVE_ZERO, CAPACITY.high, CAPACITY.hint)
"""At which a line is checked. It may be smaller than any capacity."""
DEMAND = Parameter("power", "kW", 0, CAPACITY.high, CAPACITY.hint)
CYCLE = {
    "superheat": SUPERHEAT,
    "subcooling": SUBCOOLING,
    "evaporator_approach": APPROACH,
    "condenser_approach": APPROACH,
    "high_pressure": PRESSURE,
}
"""By the names that they have both as arguments and as keys of a study file."""

# The compressor
SPEED = Parameter("speed", "Hz", 1, 500, _RPM)
REFERENCE_SPEED = Parameter("speed", "Hz", _ABOVE_ZERO, 1000, _RPM)
"""At which an OCR or a design point is given. The compressor need not run at it."""
SHARE_OF_SPEED = Parameter("fraction", "-", _ABOVE_ZERO, 1)
SWEPT_VOLUME = Parameter(
    "volume",
    "cm3",
    0.1,
    1e5,
    "for each revolution: 30 cm3 is 30e-6; divide m3/h by 3600 and by the speed in 1/s",
)
ISENTROPIC_EFFICIENCY = Parameter("fraction", "-", 0.05, 1, written_hint=_PERCENT)
VOLUMETRIC_EFFICIENCY = Parameter("fraction", "-", _ABOVE_ZERO, 1.2, written_hint=_PERCENT)
"""That of a scroll can exceed 1 a little."""
IDEAL_COMPRESSOR = {
    "swept_volume": SWEPT_VOLUME,
    "isentropic_efficiency": ISENTROPIC_EFFICIENCY,
    "volumetric_efficiency": VOLUMETRIC_EFFICIENCY,
}
RATED_STATE = {
    "rated_superheat": Parameter(_DIFFERENCE, "K", 0, 80),
    "rated_return_gas": Parameter("temperature", "degC", -53.15, 126.85, "20 degC is 293.15"),
    "rated_subcooling": Parameter(_DIFFERENCE, "K", 0, 50),
}
"""At which a manufacturer's data hold."""

# The line
DIAMETER = Parameter("length", "mm", 0.1, 999, "14 mm is 0.014")
RISE = Parameter("length", "m", -1000, 1000)
LENGTH = Parameter("length", "m", 0, 1e4)
ROUGHNESS = Parameter("length", "mm", 0, 1)
VELOCITY = Parameter("velocity", "m/s", 0, math.inf)
TRAP_SPACING = Parameter("length", "m", 1, 100)
ROOM_TEMPERATURE = Parameter("temperature", "degC", -50, 70, TEMPERATURE.hint, default=303.15)
"""At which the standstill pressure is taken, if no design pressure is given."""
MARGIN = Parameter("fraction", "-", 1, 20, "1.2 is usual")
"""That which is required."""
FLOW_RATIO = Parameter("fraction", "-", 1e-3, 1e3, "the flow over that at the limit")
"""The margin at which a Riser is solved, safe or not."""
PRESSURE_DROP = Parameter(_DIFFERENCE, "K", _ABOVE_ZERO, 20, default=1.1)
"""In K of saturation temperature. The default is the trade's 2 degF, for the oil-free drop."""

# The oil
OCR = Parameter("fraction", "-", _ABOVE_ZERO, 0.99, "write 3 % as 0.03", _PERCENT, default=0.03)
"""The default is that of Heithorst's tables. It is high. That overstates the oil retention and the
pressure drop with oil, but understates the limit, which rises as the OCR falls."""
DISSOLVED = Parameter("fraction", "-", 0, 1, "a mass fraction: 20 % is 0.2")
"""The refrigerant's share of a liquid."""
SEPARATOR_EFFICIENCY = Parameter("fraction", "-", 0, 0.99999, "85 % is 0.85", _PERCENT)
NU40 = Parameter("kinematic viscosity", "mm2/s", 2, 2000, "32 mm2/s is 32e-6")
NU100 = Parameter("kinematic viscosity", "mm2/s", 0.8, 300, "5.8 mm2/s is 5.8e-6")
OIL_DENSITY = Parameter("density", "kg/m3", 700, 1300, "0.98 g/cm3 is 980")
MOLAR_MASS = Parameter("molar mass", "g/mol", 100, 5000, "600 g/mol is 0.6")
VISCOSITY_INDEX = Parameter("fraction", "-", -100, 400)

# The sump
OIL_AMOUNT = Parameter("mass", "kg", 0, 1000)
OIL_CHARGE = Parameter("mass", "kg", _ABOVE_ZERO, OIL_AMOUNT.high)
"""Also the allowance, which is the part of it that may leave the sump."""
REFRIGERANT_CHARGE = Parameter("mass", "kg", 0.001, 1e5)
SUMP_SUPERHEAT = Parameter(_DIFFERENCE, "K", 0.1, SUPERHEAT.high, "above the dew point")
SUMP_VISCOSITY = Parameter("kinematic viscosity", "mm2/s", 0.01, 1000, "5 mm2/s is 5e-6")
CIRCUIT_LENGTH = Parameter("length", "m", 0.001, 1000)
CIRCUITS = Parameter("fraction", "-", 1, 1e4)

# The controller's table
TABLE_STEP = Parameter(_DIFFERENCE, "K", 0.5, 50, default=5.0)
RESOLUTION = Parameter("speed", "Hz", 0.001, 20, default=0.5)

# Measurements
AMBIENT_PRESSURE = Parameter("pressure", "bar", 0.5, 1.2, PRESSURE.hint)
