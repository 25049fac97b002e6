"""An amount of oil in a study file: a mass, or a volume that the oil's density turns into one."""

from dataclasses import replace
from typing import Any, NoReturn

from ...errors import OilReturnError, warn
from ...files import units
from ...files.parameters import OIL_CHARGE, Parameter
from ...notes import Kind, Note
from ...oils.oil import Oil
from ..sump.description import POURING_TEMPERATURE
from .reading import ByForm, Rule, Then

_OUNCES = ("oz", "oz.", "ounce", "ounces")
_TWO_OUNCES = (
    "Ounces of oil can be a mass or a volume. Write 'fl oz' for US fluid ounces, or give the mass "
    "in lb, g or kg."
)


class _Volume(float):
    """In m3, until the oil is known."""


def oil_amount(mass: Parameter) -> ByForm:
    """The rule for an amount within this range, as kg or as litres."""

    def rule_for(value: Any) -> Rule:
        if units.unit_of(value, "volume"):
            return Then(replace(mass, quantity="volume", unit="l"), _Volume)
        has_other_unit = isinstance(value, str) and units.unit_of(value, "mass") in (None, "oz")
        return _refuse_unit if has_other_unit and not units.is_plain(value) else mass

    return ByForm(rule_for)


def _refuse_unit(amount: str) -> NoReturn:
    unit = units.split(amount)[1]
    if unit.lower() in _OUNCES:
        raise OilReturnError(_TWO_OUNCES)
    raise OilReturnError(
        f"{unit!r} is no unit of mass or volume: use kg, g, lb, ml, {units.choices('volume')}."
    )


def _allowance(value: Any) -> Rule:
    """Stored study files may give it in oz, which has always been read as a mass there."""
    if units.unit_of(value, "mass") != "oz":
        return oil_amount(OIL_CHARGE)
    warn(Note(Kind.INPUT, "sump_allowance is read as a mass. {why}", why=_TWO_OUNCES))
    return OIL_CHARGE


ALLOWANCE = ByForm(_allowance)


def in_kg(section: dict[str, Any], oil: Oil) -> dict[str, Any]:
    """The section's values, with each volume of this oil as its mass."""
    return {
        key: value * oil.density(POURING_TEMPERATURE) if isinstance(value, _Volume) else value
        for key, value in section.items()
    }
