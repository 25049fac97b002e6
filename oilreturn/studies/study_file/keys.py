"""The keys of a study file, and how each one's value is read."""

import math
from typing import Any

import numpy as np

from ...errors import OilReturnError
from ...files import parameters
from ...files.parameters import CAPACITY, DIAMETER, LENGTH, SPEED, TEMPERATURE, Parameter
from ...flow.fittings import check_fittings
from ...flow.tubes import find_tube, series
from ...models import MODEL_KINDS
from ..envelopes import LARGEST_GRID
from .oil_amounts import ALLOWANCE, oil_amount
from .reading import ByForm, ListOf, Rule, Then, as_written, one_of, text, true_or_false


def _corner(dew_points: list[float]) -> tuple[float, ...]:
    if len(dew_points) != 2:
        raise OilReturnError("Give each corner as [evaporating, condensing].")
    return tuple(dew_points)


@ByForm
def _step(value: Any) -> Rule:
    """A share of the full speed, or a speed."""
    is_share = (isinstance(value, str) and "%" in value) or (type(value) is float and value < 1)
    return parameters.SHARE_OF_SPEED if is_share else SPEED


def _name_of_series(name: str) -> str:
    series(name)
    return name


@ByForm
def _tubes(value: Any) -> Rule:
    """The name of a series, or the user's own tubes. A plain number is an inner diameter."""
    if isinstance(value, str):
        return _name_of_series
    tube = ByForm(lambda item: text if isinstance(item, str) else DIAMETER)
    return Then(ListOf(tube, '["18x1", "7/8 in"]'), series)


def _ocr_by_speed(points: dict[str, list[float]]) -> dict[float, float]:
    speeds, values = points["speed"], points["value"]
    if not 2 <= len(set(speeds)) == len(speeds) == len(values):
        raise OilReturnError("Give two speeds or more, each speed once, and one value for each.")
    return dict(zip(speeds, values, strict=True))


@ByForm
def _ocr(value: Any) -> Rule:
    """One value, or the user's own points over speed."""
    points: Rule = {
        "speed!": ListOf(parameters.REFERENCE_SPEED, "[30, 60, 90]"),
        "value!": ListOf(parameters.OCR, '["0.3 %", "0.7 %", "1.5 %"]'),
    }
    return Then(points, _ocr_by_speed) if isinstance(value, dict) else parameters.OCR


def _range(ends: dict[str, float]) -> list[float]:
    count = math.floor((ends["to"] - ends["from"]) / ends["step"] + 1e-9) + 1
    if not 0 < count <= LARGEST_GRID:
        raise OilReturnError(f"That gives {max(count, 0)} points: give 1 to {LARGEST_GRID}.")
    return (ends["from"] + ends["step"] * np.arange(count)).round(9).tolist()


@ByForm
def _temperatures(value: Any) -> Rule:
    """One, a list or a range."""
    if isinstance(value, dict):
        keys: Rule = {"from!": TEMPERATURE, "to!": TEMPERATURE, "step!": parameters.RANGE_STEP}
        return Then(keys, _range)
    if isinstance(value, list):
        return ListOf(TEMPERATURE, "[-5, 5]")
    return Then(TEMPERATURE, lambda T: [T])


def _curve(parameter: Parameter) -> Rule:
    """Over the source or the sink, whichever the year's file gives."""
    over = ListOf(TEMPERATURE, "[-10, 16]")
    return {"source": over, "sink": over, "value!": ListOf(parameter, "[24, 0]")}


@ByForm
def _fixed_or_curve(value: Any) -> Rule:
    return _curve(TEMPERATURE) if isinstance(value, dict) else TEMPERATURE


@ByForm
def _second_file(value: Any) -> Rule:
    if isinstance(value, str):
        return lambda name: {"file": name}
    return {**_SERIES_FILE, "any_year": true_or_false}


@ByForm
def _load(value: Any) -> Rule:
    is_file = isinstance(value, str) or (isinstance(value, dict) and "file" in value)
    return _second_file if is_file else _curve(parameters.DEMAND)


def _columns(table: Any) -> dict[str, Any]:
    """The reader of the file checks the names."""
    if not isinstance(table, dict):
        raise OilReturnError('Give a table such as { source = "T1 [degC]" }.')
    return table


_SERIES_FILE: dict[str, Rule] = {
    "file!": text,
    "columns": _columns,
    "decimal": one_of(".", ","),
    "day_first": true_or_false,
    "time_zone": text,
}
_LINE: Rule = {
    "diameter": DIAMETER,
    "tube": find_tube,
    "second_riser": find_tube,
    "height": parameters.RISE,
    "horizontal": LENGTH,
    "horizontal_diameter": DIAMETER,
    "horizontal_tube": find_tube,
    "fittings": check_fittings,
    "equivalent_length": LENGTH,
    "min_velocity": parameters.VELOCITY,
    "max_velocity": parameters.VELOCITY,
    "min_horizontal_velocity": parameters.VELOCITY,
    "max_horizontal_velocity": parameters.VELOCITY,
}
MANUFACTURER_KEYS: dict[str, Rule] = {
    "file": text,
    "file_units": dict.fromkeys(("temperature", "speed", "capacity", "power", "mass_flow"), text),
    "columns": as_written,
    "decimal": one_of(".", ","),
    **parameters.RATED_STATE,
    "envelope": ListOf(
        Then(ListOf(TEMPERATURE, "[evaporating, condensing] for each corner"), _corner),
        "[[-25, 25], [-25, 45], [10, 60], [10, 25]]",
    ),
}

KEYS: dict[str, Rule] = {
    "version!": as_written,
    "title": text,
    "refrigerant!": text,
    "oil!": text,
    "ocr": _ocr,
    "separator_efficiency": parameters.SEPARATOR_EFFICIENCY,
    "margin": parameters.MARGIN,
    "duty": one_of("heating", "cooling"),
    "units": one_of("si", "ip"),
    "models": dict.fromkeys(MODEL_KINDS, text),
    "compressor!": {
        **parameters.IDEAL_COMPRESSOR,
        **MANUFACTURER_KEYS,
        "min_speed": SPEED,
        "max_speed": SPEED,
        "steps": ListOf(_step, '["50 %", "100 %"]'),
    },
    "temperatures!": {"source!": _temperatures, "sink!": _temperatures, **parameters.CYCLE},
    "suction!": _LINE,
    "discharge": _LINE,
    "compare": {
        **dict.fromkeys(("refrigerant", "oil", *MODEL_KINDS), ListOf(text, '["belt", "wallis"]')),
        "models": ByForm(
            lambda value: text if value == "all" else ListOf(text, '["friction"], or "all"')
        ),
    },
    "floor": {"demand!": parameters.DEMAND, "source!": TEMPERATURE, "sink!": TEMPERATURE},
    "sizing": {
        "min_load": CAPACITY,
        "max_load": CAPACITY,
        "max_dry_loss": parameters.PRESSURE_DROP,
        "max_loss": parameters.PRESSURE_DROP,
        "tubes": _tubes,
        "trap_spacing": parameters.TRAP_SPACING,
        "double_riser": true_or_false,
        "design_pressure": parameters.PRESSURE,
        "room_temperature": parameters.ROOM_TEMPERATURE,
    },
    "reversible": {
        "source!": _temperatures,
        "sink!": _temperatures,
        "min_load": CAPACITY,
        "max_load": CAPACITY,
    },
    "control": {
        "evaporating": _temperatures,
        "condensing": _temperatures,
        "step": parameters.TABLE_STEP,
        "resolution": parameters.RESOLUTION,
        "sump_allowance": ALLOWANCE,
        "boost_speed": SPEED,
    },
    "sump": {
        "oil_charge!": oil_amount(parameters.OIL_CHARGE),
        "minimum_oil!": oil_amount(parameters.OIL_AMOUNT),
        "refrigerant_charge!": parameters.REFRIGERANT_CHARGE,
        "side": as_written,
        "superheat": parameters.SUMP_SUPERHEAT,
        "temperature": TEMPERATURE,
        "oil_elsewhere": oil_amount(parameters.OIL_AMOUNT),
        "min_viscosity": parameters.SUMP_VISCOSITY,
        "evaporator": {
            "diameter!": DIAMETER,
            "length!": parameters.CIRCUIT_LENGTH,
            "circuits": as_written,
        },
    },
    "year": {
        **_SERIES_FILE,
        "sump_allowance": ALLOWANCE,
        "source": _fixed_or_curve,
        "sink": _fixed_or_curve,
        "min_sink": TEMPERATURE,
        "load": _load,
        "pv_power": _second_file,
    },
}
