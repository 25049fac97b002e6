"""Loads CoolProp quickly, for a process that is the command's own.

Most of CoolProp's import goes into building its superancillaries (fits of the saturation line),
for all of its fluids. Here CoolProp is loaded without them, and each Refrigerant then has its own
built. The results stay the same, which benchmarks/cold_start.py checks.
"""

import os
import re
import sys

from .names import coolprop

_SWITCH = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_are_postponed = False
_built: set[str] = set()


def postpone() -> None:
    """Import CoolProp without them, unless it is loaded already or the user has set its switch."""
    global _are_postponed
    if "CoolProp" in sys.modules or _SWITCH in os.environ or not sys.stdout:
        return
    output = os.dup(1)
    os.environ[_SWITCH], _are_postponed = "1", True
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)  # CoolProp prints a notice about the switch
        coolprop()
    finally:
        del os.environ[_SWITCH]
        os.dup2(output, 1)
        os.close(output)


def build(fluid: str) -> None:
    """If they were postponed, load this fluid once more, and those from which CoolProp scales its
    viscosity. Only the CoolProp states that are made after this have them."""
    if not _are_postponed or fluid in _built:
        return
    _built.add(fluid)
    library = coolprop()
    definition = library.get_fluid_param_string(fluid, "JSON")
    library.set_config_bool(library.OVERWRITE_FLUIDS, True)
    library.add_fluids_as_JSON("HEOS", definition)
    library.set_config_bool(library.OVERWRITE_FLUIDS, False)
    for reference in re.findall(r'"reference_fluid":\s*"([^"]+)"', definition):
        build(reference)
