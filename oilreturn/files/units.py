"""The units that people write in options, column headers and study files, and read in results.

pint is case-sensitive and reads "C" as coulomb and "F" as farad. Here the quantity is always
known first, so that case and punctuation can be ignored safely. The command's help imports this
module, so it must stay free of heavy imports.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from ..errors import OilReturnError, warn
from ..notes import Kind, Note

ZERO_CELSIUS = 273.15
ATMOSPHERE = 101325.0
INCH, _FOOT, _POUND, _PSI, _BTU = 0.0254, 0.3048, 0.45359237, 6894.757293168, 1055.05585262
_GALLON = 231 * INCH**3  # US
_FLUID_OUNCE = _GALLON / 128

_FACTORS: dict[str, dict[str, float]] = {
    "temperature": {"degC": 1, "K": 1, "degF": 5 / 9},
    "temperature difference": {"K": 1, "degC": 1, "degF": 5 / 9, "degR": 5 / 9},
    "pressure": {"bar": 1e5, "Pa": 1, "hPa": 1e2, "mbar": 1e2, "kPa": 1e3, "MPa": 1e6}
    | {"psi": _PSI, "atm": ATMOSPHERE},
    "length": {"m": 1, "mm": 1e-3, "cm": 1e-2, "in": INCH, "ft": _FOOT},
    "volume": {"cm3": 1e-6, "l": 1e-3, "m3": 1, "in3": INCH**3}
    | {"fl oz": _FLUID_OUNCE, "pt": _GALLON / 8, "qt": _GALLON / 4, "gal": _GALLON},
    "mass": {"kg": 1, "g": 1e-3, "lb": _POUND, "oz": _POUND / 16},
    "speed": {"Hz": 1, "1/s": 1, "rps": 1, "rpm": 1 / 60, "1/min": 1 / 60},
    "power": {"kW": 1e3, "W": 1, "MW": 1e6}
    | {"Btu/h": _BTU / 3600, "kBtu/h": _BTU / 3.6, "ton": 12000 * _BTU / 3600},
    "mass flow": {"kg/s": 1, "g/s": 1e-3, "kg/min": 1 / 60, "kg/h": 1 / 3600}
    | {"lb/s": _POUND, "lb/min": _POUND / 60, "lb/h": _POUND / 3600},
    "velocity": {"m/s": 1, "ft/min": _FOOT / 60, "ft/s": _FOOT},
    "time": {"h": 3600, "min": 60, "s": 1, "d": 86400},
    "density": {"kg/m3": 1, "g/l": 1, "g/cm3": 1e3, "kg/l": 1e3, "lb/ft3": _POUND / _FOOT**3}
    | {"lb/gal": _POUND / _GALLON},
    "viscosity": {"mPa s": 1e-3, "cP": 1e-3, "Pa s": 1, "uPa s": 1e-6},
    "kinematic viscosity": {"mm2/s": 1e-6, "cSt": 1e-6, "m2/s": 1},
    "molar mass": {"g/mol": 1e-3, "kg/kmol": 1e-3, "kg/mol": 1},
    "fraction": {"%": 0.01, "-": 1, "ppm": 1e-6},
}
_ZEROS = {"degC": ZERO_CELSIUS, "degF": ZERO_CELSIUS - 32 * 5 / 9}
_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "degc": "c oc celsius degreec degreesc degcelsius degreecelsius degreescelsius",
        "degf": "f fahrenheit degreef degreesf degfahrenheit degreefahrenheit degreesfahrenheit",
        "degr": "r rankine",
        "k": "kelvin degk",
        "m": "meter meters metre metres",
        "in": "inch inches \" '' \N{PRIME}\N{PRIME} \N{RIGHT DOUBLE QUOTATION MARK}",
        "ft": "foot feet ' \N{PRIME}",
        "cm3": "cc ml",
        "l": "liter liters litre litres ltr dm3",
        "pt": "pint pints",
        "qt": "quart quarts",
        "gal": "gallon gallons",
        "lb": "lbs lbm",
        "w": "watt watts",
        "btu/h": "btu/hr btuh",
        "kbtu/h": "kbtu/hr kbtuh mbh",
        "ton": "tons tr rt",
        "kg/h": "kg/hr",
        "lb/h": "lb/hr lbs/h lbs/hr lbm/h lbm/hr",
        "lb/min": "lbs/min lbm/min",
        "ft/min": "fpm",
        "h": "hours hour hr",
        "kg/m3": "kgm-3 kgm3",
        "g/cm3": "g/cc g/ml",
        "mm2/s": "mm2s",
        "%": "percent",
    }.items()
    for spelling in spellings.split()
}
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)
    (?: (?:(?P<whole>\d+)[ -]+)? (?P<above>\d+) / (?P<below>[1-9]\d*)
      | (?P<decimal>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) )
    \s* (?P<unit>(?:1/[a-zA-Z]|[^\d.,/\ ]).*)?""",
    re.VERBOSE,
)
_REFERENCE = re.compile(r"(?P<unit>.+?)\(?(?:(?P<gauge>g|gauge)|a|abs|absolute)\)?")


def find_unit(quantity: str, text: str) -> str | None:
    """Our spelling of a unit of this quantity, or None.

    >>> find_unit("viscosity", "MPA·S"), find_unit("temperature", "°C"), find_unit("power", "K")
    ('mPa s', 'degC', None)
    """
    if text.strip() == "mW":  # the one case that matters: it is no megawatt
        return None
    wanted = _SPELLINGS.get(_bare(text), _bare(text))
    return next((unit for unit in _FACTORS[quantity] if _bare(unit) == wanted), None)


def to_si(values: Any, quantity: str, text: str) -> Any:
    """A float or an array given in the unit `text`, in SI.

    >>> round(to_si(50, "temperature", "F"), 2)
    283.15
    """
    factor, zero = _scale(quantity, text)
    return values * factor + zero


def from_si(values: Any, quantity: str, text: str) -> Any:
    """The reverse of `to_si`."""
    factor, zero = _scale(quantity, text)
    return (values - zero) / factor


def parse(value: str | float, quantity: str, default_unit: str) -> float:
    """A number in `default_unit`, or a text with or without a unit, in SI.

    A gauge pressure (psig, barg) counts from the standard atmosphere.

    >>> round(parse("1-1/8 in", "length", "mm"), 6), parse(14, "length", "mm")
    (0.028575, 0.014)
    """
    if isinstance(value, str):
        number, unit = split(value)
        if not unit and "/" in plain(value) and default_unit == "mm":
            raise OilReturnError(f"{value!r} looks like inches: write it as '{value} in'.")
    elif isinstance(value, Real) and not isinstance(value, bool):
        number, unit = float(value), ""
    else:
        raise OilReturnError(f"Give a number, in {default_unit} or as text with its unit.")
    if not math.isfinite(number):
        raise OilReturnError(f"{value!r} is not a finite number.")
    marked = _REFERENCE.fullmatch(_bare(unit)) if quantity == "pressure" else None
    if marked and find_unit(quantity, marked["unit"]):
        pressure = to_si(number, quantity, marked["unit"])
        return pressure + ATMOSPHERE if marked["gauge"] else pressure
    return to_si(number, quantity, unit or default_unit)


def split(text: str) -> tuple[float, str]:
    """The number with which a text begins, and the rest.

    >>> split('1⅛"'), split("3000 1/min")
    ((1.125, '"'), (3000.0, '1/min'))
    """
    match = _NUMBER.fullmatch(plain(text))
    if not match:
        raise OilReturnError(f"{text!r} is not a number: write it as 2.5, with a point only.")
    if match["decimal"]:
        size = float(match["decimal"])
    else:
        size = float(match["whole"] or 0) + float(match["above"]) / float(match["below"])
    return -size if match["sign"] == "-" else size, match["unit"] or ""


def plain(text: str) -> str:
    """A text with its typographic fractions, dashes and spaces as a keyboard gives them."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    text = re.sub(r"(?<=\d)(?=[¹²³⁰-⁹])", "^", text)  # or 10³ would become 103
    text = unicodedata.normalize("NFKC", text).replace("\N{FRACTION SLASH}", "/")
    return " ".join(re.sub("[\N{HYPHEN}-\N{EN DASH}\N{MINUS SIGN}]", "-", text).split())


def choices(quantity: str) -> str:
    """The units of a quantity, for a message."""
    return ", ".join(_FACTORS[quantity])


def _scale(quantity: str, text: str) -> tuple[float, float]:
    unit = find_unit(quantity, text)
    if unit is None:
        raise OilReturnError(f"{text!r} is no unit of {quantity}: use {choices(quantity)}.")
    return _FACTORS[quantity][unit], _ZEROS.get(unit, 0) if quantity == "temperature" else 0


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("°", "deg")
    return re.sub(r"[\s._*^·⋅]", "", text.replace("μ", "u").replace("\N{MINUS SIGN}", "-"))


class _Unit(NamedTuple):
    symbol: str
    size: float
    digits: str


_SHOWN: dict[str, tuple[_Unit, _Unit]] = {
    "temperature": (_Unit("°C", 1, ".4g"), _Unit("°F", 5 / 9, ".4g")),
    "temperature difference": (_Unit("K", 1, ".3g"), _Unit("°F", 5 / 9, ".3g")),
    "pressure": (_Unit("bar", 1e5, ".2f"), _Unit("psia", _PSI, ".1f")),
    "pressure difference": (_Unit("kPa", 1e3, ".1f"), _Unit("psi", _PSI, ".2f")),
    "pressure gradient": (
        _Unit("kPa/m", 1e3, ".2f"),
        _Unit("psi/100 ft", _PSI / (100 * _FOOT), ".2f"),
    ),
    "capacity": (_Unit("kW", 1e3, ".2f"), _Unit("kBtu/h", _BTU / 3.6, ".1f")),
    "cooling capacity": (_Unit("kW", 1e3, ".2f"), _Unit("tons", _FACTORS["power"]["ton"], ".2f")),
    "power": (_Unit("kW", 1e3, ".2f"), _Unit("kW", 1e3, ".2f")),
    "diameter": (_Unit("mm", 1e-3, ".4g"), _Unit("in", INCH, ".4g")),
    "thickness": (_Unit("mm", 1e-3, ".2f"), _Unit("in", INCH, ".4f")),
    "length": (_Unit("m", 1, ".4g"), _Unit("ft", _FOOT, ".3g")),
    "velocity": (_Unit("m/s", 1, ".1f"), _Unit("ft/min", _FOOT / 60, ".0f")),
    "mass": (_Unit("kg", 1, ".3g"), _Unit("lb", _POUND, ".3g")),
    "oil mass": (_Unit("g", 1e-3, ".0f"), _Unit("oz", _POUND / 16, ".1f")),
    "oil volume": (_Unit("ml", 1e-6, ".0f"), _Unit("fl oz", _FLUID_OUNCE, ".1f")),
    "oil retention": (_Unit("g/m", 1e-3, ".1f"), _Unit("oz/ft", _POUND / 16 / _FOOT, ".3f")),
    "mass flow": (_Unit("g/s", 1e-3, ".1f"), _Unit("lb/h", _POUND / 3600, ".0f")),
    "mass flux": (_Unit("kg/(m² s)", 1, ".1f"), _Unit("lb/(ft² s)", _POUND / _FOOT**2, ".2f")),
    "density": (_Unit("kg/m³", 1, ".0f"), _Unit("lb/ft³", _POUND / _FOOT**3, ".1f")),
    "viscosity": (_Unit("mPa s", 1e-3, ".3g"), _Unit("cP", 1e-3, ".3g")),
    "kinematic viscosity": (_Unit("mm²/s", 1e-6, ".3g"), _Unit("cSt", 1e-6, ".3g")),
}
"""For each kind of output: how it is shown in SI, and in inch-pound units."""
_CAPACITY_UNITS = {
    "W": _Unit("W", 1, ".0f"),
    "kW": _Unit("kW", 1e3, ".2f"),
    "Btu/h": _Unit("Btu/h", _BTU / 3600, ".0f"),
    "kBtu/h": _Unit("kBtu/h", _BTU / 3.6, ".1f"),
    "ton": _Unit("tons", _FACTORS["power"]["ton"], ".2f"),
}


@dataclass(frozen=True)
class Display:
    """Results for reading. Values come in as SI.

    The `system` is "si" or "ip" (inch-pound). A unit for capacities may follow, as in "ip ton".

    >>> Display("ip").text("temperature", 283.15), Display("si W").text("capacity", 150.0)
    ('50 °F', '150 W')
    """

    system: str = "si"
    capacity_unit: str = ""

    def __post_init__(self) -> None:
        system, _, capacity_unit = str(self.system).partition(" ")
        if system not in ("si", "ip") or capacity_unit not in ("", *_CAPACITY_UNITS):
            raise OilReturnError(f"units = {self.system!r} is not an option: use 'si' or 'ip'.")
        object.__setattr__(self, "system", system)
        object.__setattr__(self, "capacity_unit", capacity_unit or self.capacity_unit)

    @property
    def name(self) -> str:
        """What gives this Display again, as a `units` argument."""
        return f"{self.system} {self.capacity_unit}".strip()

    def unit(self, kind: str) -> str:
        """The unit as it is printed."""
        return self._unit(kind).symbol

    def value(self, kind: str, values: Any) -> Any:
        """A float or an array in that unit."""
        unit = self._unit(kind)
        return from_si(values, kind, unit.symbol) if kind == "temperature" else values / unit.size

    def number(self, kind: str, value: float, form: str = "") -> str:
        """One value with the usual digits of its kind, or in the format `form`."""
        shown = round(self.value(kind, value), 9)
        text = format(shown, f"z{form or self._unit(kind).digits}")
        digits = text.lstrip("-0.")
        if not form and kind != "temperature" and len(digits) < 2 and 1e-4 < abs(shown) < 1:
            text = f"{shown:.2g}"  # a small figure keeps two digits
        return f"{float(text):.0f}" if "e+" in text else text

    def text(self, kind: str, value: float, form: str = "") -> str:
        """The `number` and its unit."""
        text = f"{self.number(kind, value, form)} {self.unit(kind)}"
        return "1 ton" if text == "1 tons" else text

    def span(self, kind: str, low: float, high: float, form: str = "") -> str:
        """A range such as "2 to 5 kW", or one value if both ends read the same."""
        ends = dict.fromkeys(self.number(kind, end, form) for end in (low, high))
        return f"{' to '.join(ends)} {self.unit(kind)}"

    def _unit(self, kind: str) -> _Unit:
        if self.capacity_unit and kind in ("capacity", "cooling capacity"):
            return _CAPACITY_UNITS[self.capacity_unit]
        in_si, in_ip = _SHOWN[kind]
        return in_ip if self.system == "ip" else in_si


SI = Display()


class Written(NamedTuple):
    """A value as the user wrote it."""

    label: str
    """What stands before it, such as "--rise "."""
    value: Any
    plain_unit: str
    """In which it is read if it names no unit."""


def units_asked_in(
    written: Sequence[Written], temperature: str, loads: Sequence[str], system: str | None
) -> str:
    """The name of the Display that answers in the units in which the question was `written`.

    The value with the label `temperature` decides the system, unless that is given; without a unit
    it is in degC. The first of the `loads` that has a unit gives that of capacities.

    >>> written = [Written("--t-evap ", "40degF", "degC"), Written("--capacity ", "20ton", "kW")]
    >>> [units_asked_in(written, "--t-evap", ["--capacity"], system) for system in (None, "si")]
    ['ip ton', 'si']
    """

    def units_at(label: str, quantity: str) -> list[str | None]:
        return [unit_of(each.value, quantity) for each in written if each.label.startswith(label)]

    _question_plain_numbers(written)
    chosen = system or ("ip" if "degF" in units_at(temperature, "temperature") else "si")
    of_loads = [unit for label in loads for unit in units_at(label, "power")]
    capacity_unit = next((unit for unit in of_loads if unit in _CAPACITY_UNITS), "")
    is_metric = capacity_unit in ("W", "kW")
    if system and is_metric != (system == "si"):
        capacity_unit = ""
    return f"{chosen} {capacity_unit}".strip()


def _question_plain_numbers(written: Sequence[Written]) -> None:
    """Warn of the numbers without a unit, if any temperature beside them is in degF."""
    temperatures = [each.value for each in written if each.plain_unit in ("degC", "K")]
    if not any(unit_of(each, "temperature") == "degF" for each in temperatures):
        return
    readings: dict[str, str] = {}
    for label, value, unit in written:
        is_the_same_in_both = unit in ("-", "Hz") or (unit != "degC" and not split(str(value))[0])
        if is_plain(value) and not is_the_same_in_both:
            readings.setdefault(label, f"{label}{value} as {value} {unit}")
    template = (
        "A temperature is in degF, but a number without a unit is always metric. This reads "
        "{readings}. If you mean another unit, add it, as in 95degF, 20ft or 3ton."
    )
    if readings:
        warn(Note(Kind.INPUT, template, readings=", ".join(readings.values())))


def is_plain(value: Any) -> bool:
    """Whether this is a number, or its text, without a unit."""
    written = _NUMBER.fullmatch(plain(str(value)))
    return bool(written and not written["unit"])


def unit_of(value: Any, quantity: str) -> str | None:
    """The unit of `quantity` that a value is written with, if it has one."""
    written = _NUMBER.fullmatch(plain(value)) if isinstance(value, str) else None
    return find_unit(quantity, written["unit"] or "") if written else None
