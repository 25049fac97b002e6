"""The suction state and the subcooling at which a compressor's data hold."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...errors import OilReturnError, warn
from ...files.documents import about
from ...files.parameters import RATED_STATE
from ...files.units import to_si
from ...notes import Kind, Note
from .layouts import Content
from .statements import Reading

_SAME = 0.1  # K
_SUCTION = "rated_superheat", "rated_return_gas"


def rated_state(
    content: Content, units: Mapping[str, str], given: Mapping[str, float | None]
) -> tuple[dict[str, Any], list[str]]:
    """What the user gives, which must agree with the file, or else what the file states.

    These are the keywords' values in K, and the file's lines for those that the user left out.
    """
    for name, value in given.items():
        if value is not None:
            RATED_STATE[name].require(name, value)
    stated = _stated(content, units["temperature"])
    suction = _suction_keyword(given, stated, content.statements.limits)
    rated = {**given, suction: _agreed(suction, given[suction], stated[suction])}
    name = "rated_subcooling"
    try:
        rated[name] = _agreed(name, given[name], stated[name])
    except OilReturnError as error:  # it changes the flow only if that comes from the capacity
        if "mass_flow" not in units or name in content.rated:
            raise
        warn(Note.of(error, Kind.INPUT).about(content.name))
    if rated[name] is None and "mass_flow" not in units:
        raise OilReturnError(
            "The file has no mass flow, so it must come from the capacity: give rated_subcooling."
        )
    taken = [name for name in rated if rated[name] != given[name] and name not in content.rated]
    return rated, [f"{_words(name)} from {stated[name][0].line}" for name in taken]


def _suction_keyword(
    given: Mapping[str, float | None], stated: Mapping[str, list[Reading]], limits: Sequence[str]
) -> str:
    """Whether the data hold at a fixed superheat or at a fixed return gas."""
    chosen = [name for name in _SUCTION if given[name] is not None]
    in_file = [name for name in _SUCTION if stated[name]]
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
            f"The file is rated at a fixed {_words(other)}, not at a fixed "
            f"{_words(suction)}, by {_origins(stated[other])}: leave {suction} out."
        )
    return suction


def _agreed(name: str, given: float | None, stated: list[Reading]) -> float | None:
    """The one value that the file states, or the user's if that is among those stated."""
    if not stated:
        return given
    if given is None:
        if np.ptp([each.number for each in stated]) > _SAME:
            raise OilReturnError(
                f"The file states more than one {_words(name)} ({_origins(stated)}): give {name}."
            )
        with about(stated[0].line):
            RATED_STATE[name].require(name, stated[0].number)
        return stated[0].number
    value, _, origin = min(stated, key=lambda each: abs(each.number - given))
    if abs(value - given) > _SAME:
        quantity = RATED_STATE[name].quantity
        text = (
            f"{name} = {{given:{quantity}}}, but the file says {{stated:{quantity}}} in "
            "{origin}: correct one."
        )
        raise OilReturnError(Note(Kind.INPUT, text, given=given, stated=value, origin=origin))
    return given


def _origins(stated: list[Reading]) -> str:
    """The first few, each once."""
    return " and ".join(list(dict.fromkeys(each.line for each in stated))[:3])


def _stated(content: Content, temperature_unit: str) -> dict[str, list[Reading]]:
    """In K, by a column or else by the text, where a plain number is in the temperatures' unit.

    Of superheat and return gas, one column may vary, since it follows from the other.
    """
    constant = {name for name, values in content.rated.items() if np.ptp(values) <= _SAME}
    found = {}
    for name, parameter in RATED_STATE.items():
        found[name] = [
            Reading(to_si(number, parameter.quantity, unit or temperature_unit), "K", line)
            for number, unit, line in content.statements.ratings.get(name, [])
        ]
        if name in constant:
            origin = f"its column of {_words(name)}"
            found[name] = [Reading(float(content.rated[name][0]), "K", origin)]
        elif name in content.rated and not (name in _SUCTION and constant.intersection(_SUCTION)):
            raise OilReturnError(f"The points differ in their {name}: keep those of one rating.")
    return found


def _words(keyword: str) -> str:
    return keyword.removeprefix("rated_").replace("_", " ")
