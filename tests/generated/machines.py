"""Ordinary machines and lines, with values that can be written in either system of units."""

from typing import NamedTuple

_INCH_POUND = {
    "degC": lambda value: f"{1.8 * value + 32!r}degF",
    "K": lambda value: f"{1.8 * value!r}degF",
    "m": lambda value: f"{value / 0.3048!r}ft",
    "mm": lambda value: f"{value / 25.4!r}in",
    "cm3": lambda value: f"{value / 2.54**3!r}in3",
    "kW": lambda value: f"{value / 3.5168528420667!r}ton",
    "kg": lambda value: f"{value / 0.45359237!r}lb",
    "bar": lambda value: f"{value / 0.06894757293168!r}psi",
    "Hz": lambda value: f"{60 * value!r}rpm",
    "m/s": lambda value: f"{value * 60 / 0.3048!r}fpm",
}


class Q(NamedTuple):
    """A number in the unit that a plain one has."""

    value: float
    unit: str


def written(value, system):
    """With each Q as a plain number in "si", and as a text with its unit in "ip"."""
    if isinstance(value, Q):
        return _INCH_POUND[value.unit](value.value) if system == "ip" else value.value
    if isinstance(value, dict):
        return {key: written(each, system) for key, each in value.items()}
    return [written(each, system) for each in value] if isinstance(value, list) else value


class Machine(NamedTuple):
    refrigerant: str
    oil: str
    T_evap: float
    T_cond: float
    capacity: float
    """In kW: roughly the cooling at 80 Hz."""
    tubes: tuple[str, str, str, str]
    """From narrow to wide. The second is a usual suction riser."""
    swept_volume: float = 50


METRIC, INCH = ("15x1", "22x1", "28x1.5", "35x1.5"), ("5/8", "7/8", "1-1/8", "1-3/8")
MACHINES = {
    "R290": Machine("R290", "POE80-2", -6, 42, 9, METRIC),
    "R410A": Machine("R410A", "POE32-1", 2, 45, 18, INCH),
    "R134a": Machine("R134a", "POE68", -14, 38, 4, METRIC),
    "R744": Machine("R744", "POE85", -30, 5, 12, ("3/8", "5/8", "3/4", "7/8"), swept_volume=24),
    "R454C": Machine("R454C", "POE68", -8, 45, 8, METRIC),
    "R32": Machine("R32", "FVC68D", 4, 48, 21, INCH),
}


def line(kind, machine):
    """The keys of a study file's [suction]."""
    narrow, usual, wide, widest = machine.tubes
    height, runs = Q(4, "m"), {"horizontal": Q(9, "m"), "fittings": {"elbow": 3}}
    return {
        "riser": {"tube": usual, "height": height},
        "wide riser": {"tube": widest, "height": height, **runs},
        "narrow riser": {"tube": narrow, "height": height, **runs},
        "wider runs": {"tube": usual, "height": height, "horizontal_tube": wide, **runs},
        "double riser": {"tube": narrow, "second_riser": usual, "height": Q(8, "m")}
        | {"horizontal_tube": wide, **runs},
        "downhill": {"tube": usual, "height": Q(-3, "m"), **runs},
        "horizontal": {"tube": usual, "height": Q(0, "m"), **runs},
        "by diameter": {"diameter": Q(17, "mm"), "height": height, "equivalent_length": Q(2, "m")},
        "tall": {"tube": wide, "height": Q(25, "m"), **runs},
        "no height": {"tube": usual},
    }[kind]
