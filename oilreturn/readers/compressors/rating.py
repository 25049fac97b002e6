"""The suction state and the subcooling at which a compressor's data hold."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...errors import OilReturnError, warn
from ...files.parameters import RATED_RETURN_GAS, RATED_SUBCOOLING, RATED_SUPERHEAT, Parameter
from ...files.units import to_si
from ...notes import Kind, Note
from .layouts import Content, about

_SAME = 0.1  # K


class _Keyword(NamedTuple):
    words: str
    parameter: Parameter


_KEYWORDS = {
    "rated_superheat": _Keyword("superheat", RATED_SUPERHEAT),
    "rated_return_gas": _Keyword("return gas", RATED_RETURN_GAS),
    "rated_subcooling": _Keyword("subcooling", RATED_SUBCOOLING),
}
_SUCTION = "rated_superheat", "rated_return_gas"


class _Stated(NamedTuple):
    """A value in K, and the line or the column that gives it."""

    value: float
    origin: str


class RatedState(NamedTuple):
    """The keywords' values in K, and the file's lines for those that the user left out."""

    values: dict[str, Any]
    origins: list[str]


def rated_state(
    content: Content, units: Mapping[str, str], given: Mapping[str, float | None]
) -> RatedState:
    """What the user gives, which must agree with the file, or else what the file states."""
    for name, value in given.items():
        _require_range(name, value)
    stated = _in_text(content, units["temperature"]) | _in_columns(content)
    suction = _suction_keyword(given, stated, content.statements.limits)
    rated = dict(given)
    rated[suction] = _agreed(suction, given[suction], stated.get(suction, []))
    rated["rated_subcooling"] = _subcooling(content, units, given["rated_subcooling"], stated)
    origins = [
        f"{_KEYWORDS[name].words} from {stated[name][0].origin}"
        for name, value in rated.items()
        if value is not None and given[name] is None and name not in content.rated
    ]
    return RatedState(rated, origins)


def _suction_keyword(
    given: Mapping[str, float | None], stated: Mapping[str, list[_Stated]], limits: Sequence[str]
) -> str:
    """Whether the data hold at a fixed superheat or at a fixed return gas."""
    chosen = [name for name in _SUCTION if given[name] is not None]
    in_file = [name for name in _SUCTION if name in stated]
    if len(chosen or in_file) != 1:
        text = "Give either rated_superheat or rated_return_gas, as the data sheet states it."
        if in_file and not chosen:
            text += f" The file has both: {_origins([stated[name][0] for name in in_file])}."
        elif limits and not chosen:
            text += f" {limits[0]} is taken for an operating limit, not for the rating."
        raise OilReturnError(text)
    (suction,) = chosen or in_file
    if in_file and suction not in in_file:
        (other,) = in_file
        raise OilReturnError(
            f"The file is rated at a fixed {_KEYWORDS[other].words}, not at a fixed "
            f"{_KEYWORDS[suction].words}, by {_origins(stated[other])}: leave {suction} out."
        )
    return suction


def _subcooling(
    content: Content,
    units: Mapping[str, str],
    given: float | None,
    stated: Mapping[str, list[_Stated]],
) -> float | None:
    """It changes the flow only if that must come from the capacity."""
    try:
        value = _agreed("rated_subcooling", given, stated.get("rated_subcooling", []))
    except OilReturnError as error:
        if "mass_flow" not in units or "rated_subcooling" in content.rated:
            raise
        warn(Note.of(error, Kind.INPUT).about(content.name))
        return given
    if value is None and "mass_flow" not in units:
        raise OilReturnError(
            "The file has no mass flow, so it must come from the capacity: give rated_subcooling."
        )
    return value


def _agreed(name: str, given: float | None, stated: list[_Stated]) -> float | None:
    """The one value that the file states, or the user's if that is among those stated."""
    if not stated:
        return given
    if given is None:
        if np.ptp([each.value for each in stated]) > _SAME:
            raise OilReturnError(
                f"The file states more than one {_KEYWORDS[name].words} ({_origins(stated)}): "
                f"give {name}."
            )
        with about(stated[0].origin):
            _require_range(name, stated[0].value)
        return stated[0].value
    value, origin = _nearest(stated, given)
    if abs(value - given) > _SAME:
        quantity = _KEYWORDS[name].parameter.quantity
        text = (
            f"{name} = {{given:{quantity}}}, but the file says {{stated:{quantity}}} in "
            "{origin}: correct one."
        )
        raise OilReturnError(Note(Kind.INPUT, text, given=given, stated=value, origin=origin))
    return given


def _nearest(stated: list[_Stated], value: float) -> _Stated:
    return min(stated, key=lambda each: abs(each.value - value))


def _origins(stated: list[_Stated]) -> str:
    """The first few, each once."""
    return " and ".join(list(dict.fromkeys(each.origin for each in stated))[:3])


def _in_text(content: Content, temperature_unit: str) -> dict[str, list[_Stated]]:
    """A number without a unit is in that of the file's temperatures."""
    found = {}
    for name, readings in content.statements.ratings.items():
        quantity = _KEYWORDS[name].parameter.quantity
        found[name] = [
            _Stated(to_si(number, quantity, unit or temperature_unit), line)
            for number, unit, line in readings
        ]
    return found


def _in_columns(content: Content) -> dict[str, list[_Stated]]:
    """Of superheat and return gas, one may vary, since it follows from the other."""
    constant = {
        name: [_Stated(float(values[0]), f"its column of {_KEYWORDS[name].words}")]
        for name, values in content.rated.items()
        if np.ptp(values) <= _SAME
    }
    for name in content.rated.keys() - constant.keys():
        if name not in _SUCTION or not constant.keys() & _SUCTION:
            raise OilReturnError(f"The points differ in their {name}: keep those of one rating.")
    return constant


def _require_range(name: str, value: Any) -> None:
    if value is not None:
        _KEYWORDS[name].parameter.require(name, value)
