"""Makes an oil from the few numbers on a data sheet."""

import math
from dataclasses import replace
from typing import Any

from ..errors import OilReturnError
from ..fluids.lubricant import Component, OilFamily
from ..models.registry import registry
from ..notes import Kind, Note

_THIN = 15e-6
"""Below this viscosity at 40 degC, an assumed molar mass falls with its power 0.4: a round
estimate, between the linear esters' 0.55 and the 0.25 of all nine."""


def fields(
    nu40: float | None = None,
    nu100: float | None = None,
    density15: float | None = None,
    family: str = "POE",
    molar_mass: float | None = None,
    grade: float | None = None,
    viscosity_index: float | None = None,
    name: str | None = None,
    *,
    extended: bool = True,
) -> dict[str, Any]:
    """The fields of the oil with this data sheet; see `Oil.from_datasheet`.

    Unless `extended`, a thin oil or an unusual molar mass gets no treatment of its own. That is
    the oil which a fit means in a file that lists no components.
    """
    kind: OilFamily = registry.get("family", family)
    if nu40 is None and grade is not None:
        if not (isinstance(grade, int | float) and 2 <= grade <= 1500):
            raise OilReturnError(f"grade = {grade!r} is no ISO grade: give one such as 32 or 68.")
        nu40 = grade * 1e-6
    if nu40 is None or density15 is None or (nu100 is None and viscosity_index is None):
        raise OilReturnError(
            "A data sheet needs nu40 (or grade), nu100 (or viscosity_index) and density15. "
            "If the grade is all you know, use its name, such as 'POE32'."
        )
    mass = kind.molar_mass if molar_mass is None else molar_mass
    terms = kind.density_slope, 0.0, 0.0, 0.0, 0.0
    at_100 = 1e-6 if nu100 is None else nu100  # so that the other values are checked first
    sheet = Component("The data sheet", mass, nu40, at_100, density15, terms)
    if nu100 is None and viscosity_index is not None:
        sheet = replace(sheet, nu100=viscosity_at_100(nu40, viscosity_index))
    sheet = replace(sheet, name=name or f"{kind.name} {1e6 * sheet.nu40:.3g} (data sheet)")
    if extended and molar_mass is None and sheet.nu40 < _THIN:
        sheet = replace(sheet, molar_mass=kind.molar_mass * (sheet.nu40 / _THIN) ** 0.4)

    estimates = []
    blend = kind.compose(sheet, molar_mass is not None) if kind.compose else {sheet: 1.0}
    if extended and kind.extend:
        blend = kind.extend(sheet, molar_mass is not None, blend)
    assumed = sheet in blend
    if molar_mass is None:
        sheet = replace(sheet, molar_mass=sum(x * part.molar_mass for part, x in blend.items()))
    if molar_mass is None and assumed:
        template = (
            "The molar mass of {oil} is an estimate ({molar_mass:.3g} kg/mol, typical of such "
            "{family} oils): give molar_mass= if you know it."
        )
        values = {"oil": sheet.name, "molar_mass": sheet.molar_mass, "family": kind.name}
        estimates.append(Note(Kind.ESTIMATE, template, "", **values))
    return {
        "name": sheet.name,
        "components": tuple(blend),
        "fractions": tuple(blend.values()),
        "family": kind.name,
        "datasheet": sheet,
        "source": "data sheet",
        "estimates": tuple(estimates),
    }


def viscosity_at_100(nu40: float, index: float) -> float:
    """The kinematic viscosity at 100 degC that gives this viscosity index (ISO 2909), in m2/s.

    The standard ends at 2 mm2/s. A thinner oil gets the Walther slope of the one at that end.

    >>> round(1e6 * viscosity_at_100(73.3e-6, 92.4), 2)  # the standard's own example
    8.86
    """
    from chemicals.viscosity import viscosity_index
    from scipy.optimize import brentq

    try:
        if nu40 < _THIN and viscosity_index(nu40, 2.0001e-6) > index:
            end = brentq(lambda nu: viscosity_index(1e-6 * nu, 2.0001e-6) - index, 1e6 * nu40, 15)
            power = math.log(2.0001 + 0.8) / math.log(end + 0.8)
            return 1e-6 * ((1e6 * nu40 + 0.8) ** power - 0.8)
        return 1e-6 * brentq(
            lambda nu: viscosity_index(nu40, 1e-6 * nu) - index, 2.0001, 0.6e6 * nu40, xtol=1e-12
        )
    except (TypeError, ValueError):
        raise OilReturnError(
            f"No oil of {1e6 * nu40:g} mm2/s has viscosity_index = {index!r}: give nu100 instead."
        ) from None
