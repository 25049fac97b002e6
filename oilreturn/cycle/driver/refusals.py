"""Finds out which of the user's specifications keep a Plant from setting the load."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from tespy.tools.data_containers import ReferencedFluidProperties

from ...errors import OilReturnError
from ..specs import Spec, exempt_from_lists, members, numbers, parameters
from .parts import Parts
from .snapshot import Snapshot
from .solving import IllPosedError, presolve

_MOST_NAMED = 6


class Diagnosis:
    """Tries one kind of cure after another, until TESPy accepts the network.

    The network has the specifications that TESPy refused. `held` is what the Plant has specified
    besides the load, and whether that was an input of the network before.
    """

    def __init__(self, parts: Parts, held: Mapping[Spec, bool], loads: list[Spec]) -> None:
        self._parts, self._held = parts, [*held, *loads]
        self._ports = [spec for spec, was_input in held.items() if not was_input]

    def explain(self, error: IllPosedError) -> str:
        """The first cure that works, in words; or else the rule that the network breaks."""
        parts, ports = self._parts, self._ports
        users = [spec for spec in numbers(parts.network) if spec not in self._held]
        inputs = [spec for spec in users if spec.is_input(parts.is_offdesign)]
        loads = [spec for spec in inputs if spec.is_load and spec.data.val]
        loads.sort(key=lambda spec: spec.name in spec.owner.offdesign)
        if ports and self._is_sound_with(dict.fromkeys(ports)):
            return self._determined_temperature(inputs)
        if fixed := self._surplus(loads):
            return (
                f"The load is fixed by {_listed(fixed)}. Free whatever else fixes the flow, or "
                f"name it, as in Plant(..., load=({fixed[0].owner.label!r}, {fixed[0].name!r}))."
            )
        variables = [spec for spec in users if spec.is_variable]
        if variables and self._is_sound_with({spec: spec.result for spec in variables}):
            return (
                "A Plant sets the load itself, so nothing is left to determine "
                f"{_listed(variables, 'and')}: give a value in place of 'var'."
            )
        speeds = [spec for spec in self._held if spec.is_variable and spec.is_load]
        if len(speeds) > 1 and self._is_sound_with(dict.fromkeys(speeds[1:], 50.0)):
            return (
                f"Nothing gives the ratio of {_listed(speeds, 'and')}: specify a value for each in "
                "place of 'var', or name one compressor."
            )
        others = [spec for spec in inputs if spec not in loads]
        return self._one_too_many(others) or self._in_general(error, loads)

    def _determined_temperature(self, inputs: list[Spec]) -> str:
        rivals = sorted(self._surplus(inputs), key=lambda s: s.data.quantity != "temperature")
        removable = [*self._surplus_equations(), *rivals]
        mode = " offdesign" if self._parts.is_offdesign else ""
        otherwise = f", or free {_listed(removable)}" if removable else ""
        return (
            f"The Plant is to set {_listed(self._ports, 'and')}, which the network already "
            f"determines{mode}. Name a temperature that is an input of it{otherwise}."
        )

    def _one_too_many(self, inputs: list[Spec]) -> str | None:
        culprits, equations = self._surplus(inputs), self._surplus_equations()
        opening = "With the load set, the network has one specification too many:"
        if equations:
            otherwise = f", or free {_listed(culprits)}" if culprits else ""
            return f"{opening} remove {_listed(equations)}{otherwise}."
        naming = "name it in Plant(..., load=(label, parameter))"
        return f"{opening} free {_listed(culprits)}, or {naming}." if culprits else None

    def _in_general(self, error: IllPosedError, loads: list[Spec]) -> str:
        freed = [spec for spec in self._held if spec.wanted is None]
        fixed = f" Flows and powers that stay fixed: {_listed(loads, 'and')}." if loads else ""
        return (
            f"To set the load, a Plant frees {_listed(freed, 'and')} and fixes one of them. The "
            "network must be determined then, and is not. Name all that fixes the load in "
            f"Plant(..., load=[(label, parameter), ...]), and specify the rest.{fixed} "
            f"TESPy: {error}"
        )

    def _surplus(self, specs: list[Spec]) -> list[Spec]:
        return [spec for spec in specs if self._is_sound_with({spec: None})]

    def _surplus_equations(self) -> list[str]:
        equations = equations_in_force(self._parts.network)
        return [name for name, each in equations.items() if self._is_sound_with({}, without=each)]

    def _is_sound_with(self, changes: Mapping[Spec, float | None], without: Any = None) -> bool:
        with Snapshot(self._parts.network), suppress(OilReturnError):
            if without is not None:
                without.is_set = False
            for spec, value in changes.items():
                spec.set(value)
            with exempt_from_lists([*self._held, *changes]):
                presolve(self._parts.network, self._parts.given.design_path)
            return True
        return False


def equations_in_force(network: Any) -> dict[str, Any]:
    """The user's equations and Refs that are in force, by what a message calls them."""
    found = {f"the equation {label!r}": each for label, each in network.user_defined_eq.items()}
    found |= {
        f"the Ref for {name.removesuffix('_ref')} of {owner.label!r}": data
        for owner in members(network).all
        for name, data in parameters(owner).items()
        if isinstance(data, ReferencedFluidProperties)
    }
    return {name: equation for name, equation in found.items() if equation.is_set}


def _listed(specs: Sequence[object], word: str = "or") -> str:
    return f" {word} ".join(map(str, specs[:_MOST_NAMED]))
