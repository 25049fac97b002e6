"""Puts a network back as it was. A solved one can be neither copied nor pickled."""

import functools
import hashlib
import json
from typing import Any

from tespy.tools.data_containers import DataContainer


class Snapshot:
    """The specifications, starting values and results of a network at one moment."""

    def __init__(self, network: Any) -> None:
        owners = [network, *network.conns["object"], *network.comps["object"]]
        owners += [*network.user_defined_eq.values(), *network.user_defined_var.values()]
        containers = [c for o in owners for c in vars(o).values() if isinstance(c, DataContainer)]
        self._saved = [(thing, _copy(vars(thing))) for thing in owners + containers]

    def restore(self) -> None:
        """Go back to that moment."""
        for thing, attributes in self._saved:
            vars(thing).clear()
            vars(thing).update(_copy(attributes))


def fingerprint(network: Any, *more: object) -> str:
    """A digest of everything that the user has specified, and of `more`."""
    specified: dict[str, Any] = {"units": network.units._serialize(), "more": more}
    for thing in (*network.conns["object"], *network.comps["object"]):
        entry = specified[f"{type(thing).__name__} {thing.label}"] = {}
        for name, exported in thing._serialize(network.units)[thing.label].items():
            if not isinstance(exported, dict):
                entry[name] = exported
            elif "char_func" in exported or (exported.get("is_set") and not exported.get("is_var")):
                entry[name] = {key: value for key, value in exported.items() if key != "val_SI"}
    for label, equation in network.user_defined_eq.items():
        specified[label] = [equation.is_set, equation.params, equation.func]
    return hashlib.sha256(
        json.dumps(specified, sort_keys=True, default=_plain).encode()
    ).hexdigest()


def _plain(value: Any) -> Any:
    """A function counts by its code and its numbers, which a notebook may change under one name."""
    if code := getattr(value, "__code__", None):
        return code.co_code.hex(), [c for c in code.co_consts if isinstance(c, int | float)]
    if isinstance(value, functools.partial):
        return value.func, value.args
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def _copy(attributes: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.copy() if type(value) in (dict, list, set) else value
        for name, value in attributes.items()
    }
