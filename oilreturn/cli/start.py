"""A quick start of the commands, in a process that is the command's own.

Most of CoolProp's import goes into building its superancillaries (fits of the saturation line),
for all of its fluids. Here CoolProp is loaded without them, and then builds them for the
refrigerants in use alone. The results stay the same, which benchmarks/cold_start.py checks.
"""

import contextlib
import gc
import logging
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from ..errors import OilReturnError, collect_warnings
from ..files.documents import read_toml
from ..fluids.names import coolprop, parse

_SWITCH = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_VISCOSITY_SCALED_FROM = {"R1336mzz(Z)": "R245fa"}
"""What `Refrigerant` reads of another fluid, besides the reference fluids that CoolProp names."""


def refrigerants_of(arguments: Namespace) -> list[Any]:
    """The refrigerants that a command will use, or none if that cannot be told beforehand."""
    if arguments.command in ("check", "size", "table", "plot"):
        return [arguments.refrigerant]
    if arguments.command == "study":  # which reads the file again, and says what is wrong with it
        with contextlib.suppress(OilReturnError), collect_warnings():
            return _named_in(read_toml(arguments.file))
    return []


def quick_start(refrigerants: Iterable[Any]) -> None:
    """Set this process up for work with these refrigerants, given in any spelling.

    It serves as the initializer of a pool of worker processes too. CoolProp is left alone if it
    is loaded already, if the user has set its switch, or if no refrigerant is given.
    """
    gc.set_threshold(50_000)  # the imports and TESPy's solves make many objects that all live on
    logging.disable(logging.INFO)  # TESPy writes dozens of debug records in each solve
    refrigerants = list(refrigerants)
    if not refrigerants or "CoolProp" in sys.modules or _SWITCH in os.environ or not sys.stdout:
        return
    _load_without_superancillaries()
    _build_superancillaries(_pure_fluids(refrigerants))


def import_studies() -> None:
    """Import the large libraries. Their objects all live on, so the collector is spared them."""
    gc.disable()
    try:
        import_module("oilreturn.studies")
        gc.freeze()
    finally:
        gc.enable()


def _named_in(table: dict[str, Any]) -> list[Any]:
    """The values of the key `refrigerant` at the top of a study file and in its sections."""
    found = []
    for section in (table, *table.values()):
        if isinstance(section, dict) and "refrigerant" in section:
            value = section["refrigerant"]
            found += value if isinstance(value, list) else [value]
    return found


def _load_without_superancillaries() -> None:
    """Import CoolProp, without its notice about the switch on standard output."""
    output = os.dup(1)
    os.environ[_SWITCH] = "1"
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
        coolprop()
    finally:
        del os.environ[_SWITCH]
        os.dup2(output, 1)
        os.close(output)


def _pure_fluids(refrigerants: list[Any]) -> list[str]:
    """The fluids of CoolProp that the refrigerants consist of. The command names a wrong one."""
    fluids: list[str] = []
    for spelling in refrigerants:
        with contextlib.suppress(OilReturnError), collect_warnings():
            composition = parse(spelling)
            fluids += composition.components
            if composition.pseudo_pure:
                fluids.append(composition.name)
    return fluids + [other for fluid, other in _VISCOSITY_SCALED_FROM.items() if fluid in fluids]


def _build_superancillaries(fluids: list[str]) -> None:
    """Load these fluids once more, and those from which CoolProp scales their viscosities."""
    library = coolprop()
    needed = list(dict.fromkeys(fluids))
    library.set_config_bool(library.OVERWRITE_FLUIDS, True)
    for fluid in needed:  # which grows meanwhile
        definition = library.get_fluid_param_string(fluid, "JSON")
        library.add_fluids_as_JSON("HEOS", definition)
        references = re.findall(r'"reference_fluid":\s*"([^"]+)"', definition)
        needed += [each for each in dict.fromkeys(references) if each not in needed]
    library.set_config_bool(library.OVERWRITE_FLUIDS, False)
