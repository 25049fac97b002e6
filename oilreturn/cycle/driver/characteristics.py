"""Finds the characteristics that a solution reads beyond their range.

Each component knows best where it reads its own. So its equations are evaluated once more at the
solution, with stand-ins for the characteristics that note where they are read.
"""

import copy
from collections.abc import Callable, MutableMapping
from contextlib import ExitStack
from functools import partial
from typing import Any

from tespy.tools.characteristics import CharLine, CharMap

from ...notes import Kind, Note
from ..specs import members

_TOLERANCE = 1e-6  # of the range: a design point often lies at its very end


def read_beyond_range(network: Any) -> list[Note]:
    """A warning for each characteristic of a component, or among an equation's `params`."""
    notes: list[Note] = []
    for component in members(network).components:
        if component.char_warnings and not component.bypass and _uses_characteristic(component):
            with ExitStack() as stack:
                for name, data in component.parameters.items():
                    _watch(stack, vars(data), "char_func", f"{name} of {component.label!r}", notes)
                specified = [data for data in component.parameters.values() if data.is_set]
                for data in [*component.constraints.values(), *specified]:
                    if getattr(data, "func", None):
                        data.func(**data.func_params)
    for label, equation in network.user_defined_eq.items():
        with ExitStack() as stack:
            watched = [
                _watch(stack, equation.params, name, f"{name} of the equation {label!r}", notes)
                for name in equation.params
            ]
            if equation.is_set and any(watched):
                equation.func(ude=equation)
    return list(dict.fromkeys(notes))


def _uses_characteristic(component: Any) -> bool:
    parameters = component.parameters
    return any(
        hasattr(parameters[each], "char_func")
        for name, data in parameters.items()
        if data.is_set
        for each in getattr(data, "elements", None) or [name]
    )


def _watch(
    stack: ExitStack, holder: MutableMapping[str, Any], key: str, name: str, notes: list[Note]
) -> bool:
    """If a characteristic is under this key, replace it until the stack closes."""
    original = holder.get(key)
    if not isinstance(original, CharLine | CharMap):
        return False

    def read(evaluate: Callable[..., Any], what: str, x: float, *row: Any) -> Any:
        known = row[0] if row else original.x  # a map's y is read in the row that its x gave
        low, high = float(known[0]), float(known[-1])
        slack = _TOLERANCE * (high - low)
        if not low - slack <= x <= high + slack:
            template = (
                "{name} is read at {what}{x:.3g}, beyond its range of {low:.3g} to {high:.3g}. "
                "TESPy {beyond}."
            )
            beyond = "extrapolates it" if original.extrapolate else "takes the nearest value"
            values = {"name": name, "what": what, "x": x, "low": low, "high": high}
            notes.append(Note(Kind.OUTSIDE_RANGE, template, "", beyond=beyond, **values))
        return evaluate(x, *row)

    stand_in = copy.copy(original)
    if isinstance(original, CharMap):
        stand_in.evaluate_x = partial(read, original.evaluate_x, "x = ")
        stand_in.evaluate_y = partial(read, original.evaluate_y, "y = ")
    else:
        stand_in.evaluate = partial(read, original.evaluate, "")
    holder[key] = stand_in
    stack.callback(holder.update, {key: original})
    return True
