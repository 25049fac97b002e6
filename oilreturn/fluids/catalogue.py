"""Finds the oil that a user means by a name."""

import functools
import os
import re
from dataclasses import replace

from ..errors import OilReturnError, unknown
from ..output import FilePath
from ..registry import registry
from .datasheet import OilFamily
from .oil import Oil

_GRADE = re.compile(r"([a-z][a-z ]*?)[ _-]*(?:iso)?[ _-]*(?:vg)?[ _-]*(\d{1,3})", re.IGNORECASE)


def find_oil(name: Oil | FilePath) -> Oil:
    """See `Oil.named`."""
    if isinstance(name, Oil):
        return name
    if is_file_name(name):
        return Oil.load(name)
    if not isinstance(name, str):
        raise OilReturnError(f"oil = {name!r} is neither a name, an oil file nor an Oil.")
    if oil := registry.find("oil", name):
        return oil
    grade = _GRADE.fullmatch(name.strip())
    if grade and (family := registry.find("family", grade[1])) and 10 <= int(grade[2]) <= 680:
        return registry.find("oil", family.name + grade[2]) or _typical(family, int(grade[2]))
    known = [spelling for oil in registry.all("oil") for spelling in (oil.name, *oil.aliases)]
    raise unknown("oil", name, known, "A plain grade (POE32) or a .toml oil file works too.")


def is_file_name(name: object) -> bool:
    """Whether an oil is given as a path."""
    return isinstance(name, os.PathLike) or str(name).lower().endswith(".toml")


@functools.lru_cache(maxsize=64)
def _typical(family: OilFamily, grade: int) -> Oil:
    name = f"{family.name}{grade}"
    oil = Oil.from_datasheet(
        grade=grade,
        viscosity_index=family.viscosity_index,
        density15=family.density15,
        family=family.name,
        name=name,
    )
    assumed = (
        f"{name} names only a grade, so a typical oil is assumed (viscosity index "
        f"{family.viscosity_index:g}, {family.density15:g} kg/m3). Your data sheet would be "
        "better: see Oil.from_datasheet or `oilreturn oil`."
    )
    return replace(oil, source="typical of its grade", estimates=(assumed, *oil.estimates))
