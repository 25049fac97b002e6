"""What a Riser can be given and gives back, which values are possible, and how they are stored."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from tespy.tools.data_containers import ComponentProperties as Property
from tespy.tools.data_containers import SimpleDataContainer as Setting

from ...errors import OilReturnError
from ...files import parameters as limits
from ...files.units import Display
from ...flow.fittings import check_fittings
from ...flow.piping import Piping
from ...models import MODEL_KINDS, Model
from ...models.film import PROPERTIES, Film
from ...models.registry import registry
from ...notes import Kind, Note
from ...oils import oil_file
from ...oils.oil import Oil, OilSource
from ..internals import given_si, variable

EXPORT_VERSION = 1
SMALLEST_BORE, LARGEST_BORE = limits.DIAMETER.limits

_LENGTHS = {
    "L": (limits.RISE, "height; negative for a line that runs downhill"),
    "L_horizontal": (limits.LENGTH, "length of the horizontal runs"),
    "D_horizontal": (limits.DIAMETER, "inner diameter of the horizontal runs"),
    "D_second": (limits.DIAMETER, "inner diameter of the large riser of a double riser"),
    "L_equivalent": (limits.LENGTH, "horizontal pipe that stands for further fittings"),
    "roughness": (limits.ROUGHNESS, "roughness of the wall"),
}
_SHARES = {
    "ocr": (limits.OCR, "oil's share of the total mass flow"),
    "separator_efficiency": (
        limits.SEPARATOR_EFFICIENCY,
        "share of the oil that a separator upstream takes out",
    ),
}
# TESPy has no unit for a mass flux, a density, a viscosity or a mass: those stay in SI.
_FILM = {
    "film_density": (None, "in kg/m3"),
    "film_viscosity": (None, "in Pa s"),
    "vapor_density": (None, "in kg/m3"),
    "vapor_viscosity": (None, "in Pa s"),
    "w": ("ratio", "refrigerant mass fraction in the film"),
}
_RESULTS = {
    "jacobs_margin": ("ratio", "mass flow over that at the Jacobs limit"),
    "velocity": ("speed", "velocity of the vapour over the whole cross-section"),
    "critical_mass_flow": ("mass_flow", "lowest refrigerant flow that returns the oil"),
    "critical_mass_flux": (None, "the same with the oil, in kg/(m2 s)"),
    "dp_dry": ("pressure_difference", "oil-free pressure drop of the same line"),
    "film_thickness": ("length", "thickness of the film"),
    "oil_retention": (None, "oil in the vertical pipe, in kg/m"),
    "oil_held": (None, "oil in the whole line, in kg"),
}
_LIMITS = {
    "D": limits.DIAMETER,
    **{name: limit for name, (limit, _) in (_LENGTHS | _SHARES).items()},
    "margin": limits.FLOW_RATIO,
}

FILM_FIELDS = dict(zip(_FILM, PROPERTIES, strict=True))
"""The parameters that are results unless they are set, with their names in a Film."""
OUTPUTS = ("margin", "dp", *_RESULTS, *_FILM)


class _OilData(dict[str, Any]):
    """An oil in full, as plain data that still know where they came from."""

    source: OilSource


class _OilSetting(Setting):
    """Its `val` is what survives an export: a name that every process knows, or else the whole
    oil as it is now."""

    @property
    def val(self) -> Any:
        source = self.get_val()
        if not isinstance(source, OilSource):
            return source
        if source.name and not registry.is_scripted("oil", source.name):
            return source.name
        data = _OilData(oil_file.to_dict(source.now()))
        data.source = source
        return data

    @val.setter
    def val(self, value: Any) -> None:
        self.set_val(value.source if isinstance(value, _OilData) else value)


class _ModelSetting(Setting):
    """Its `val` is a name or a model. Only a name survives an export."""

    def _serialize(self, units: Any = None) -> dict[str, Any]:
        exported = super()._serialize(units)
        if isinstance(self.val, Model):
            if self.is_set and registry.name_or_object(self.val) is self.val:
                raise OilReturnError(
                    f"An export needs the {self.val.label} by a name of its own. Call "
                    "oilreturn.register(model) first, and again in the program that reads the "
                    "export. If the name is taken, choose another or give replace=True."
                )
            exported["val"] = self.val.name
        return exported


def containers(**equations: Any) -> dict[str, Any]:
    """A Riser's parameters, around those that have an equation."""
    return {
        "D": variable(
            quantity="length",
            min_val=SMALLEST_BORE,
            max_val=LARGEST_BORE,
            description="inner diameter",
        ),
        **{name: Property(quantity="length", description=t) for name, (_, t) in _LENGTHS.items()},
        **{name: Property(quantity="ratio", description=t) for name, (_, t) in _SHARES.items()},
        **equations,
        **{
            name: Property(quantity=q, is_result=True, max_val=math.inf, description=text)
            for name, (q, text) in (_RESULTS | _FILM).items()
        },
        "oil": _OilSetting(val=None, description="a name, an oil file or an Oil"),
        **{name: _ModelSetting(val=None, description="or its name") for name in MODEL_KINDS},
        "fittings": Setting(val=None, description="names and counts"),
        "stored": Setting(val={"version": EXPORT_VERSION}, description="for exports only"),
    }


def plain(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `set_attr`, checked."""
    given = dict(keywords)
    if "film" in given:
        fields = _fields_of(given.pop("film"))
        given = {name: fields.get(name) for name in FILM_FIELDS} | given
    for name, value in given.items():
        if value is None:
            continue
        if name in _RESULTS:
            raise OilReturnError(f"{name} is a result: set margin instead.")
        if name in MODEL_KINDS:
            registry.get(name, value)
        elif name == "fittings":
            given[name] = check_fittings(value)
        elif name == "oil" and not isinstance(value, _OilData):
            given[name] = OilSource.of(as_oil(value))
    return given


def as_oil(value: Any) -> Any:
    """The plain data of an export as an Oil. A name, a file and an Oil stay as they are."""
    return Oil(**oil_file.fields(value)) if isinstance(value, dict) else value


def require_possible(parameters: Mapping[str, Any]) -> None:
    """Refuse a number that can only be a slip, or in another unit."""
    for name, parameter in _LIMITS.items():
        given = parameters[name]
        if given.is_set and not parameter.allows(given_si(given)):
            raise OilReturnError(
                f"{name} = {given.val:g} ({given.unit}) is not possible: {parameter.wanted}, or "
                "the same in the network's units."
            )


def dropped(parameters: Mapping[str, Any], listed: list[str]) -> list[Note]:
    """A warning for each input that TESPy's lists have unset, and whose default then counts."""
    inputs = [*_SHARES, *MODEL_KINDS]
    if not parameters["dp"].is_set:
        inputs += [*_LENGTHS, "fittings"]
    template = (
        "{name} is unset by a design= or offdesign= list, so its default is used. Take it off "
        "the list to keep it in both modes."
    )
    return [
        Note(Kind.INPUT, template, name=name)
        for name in dict.fromkeys(listed)
        if name in inputs and not parameters[name].is_set
    ]


def own_properties(singly: Mapping[str, Any], film: Film | None, oil: Any) -> dict[str, float]:
    """The user's own film by the names of its fields; empty if the oil is to give the film."""
    given = _fields_of(film) | {name: v for name, v in singly.items() if v is not None}
    if not given and oil is None:
        raise OilReturnError("oil is missing. Name one, such as oil='POE80-2'.")
    if given and not {"film_density", "film_viscosity"} <= set(given):
        raise OilReturnError(
            f"{next(iter(given))} is a result, unless the film is your own: then give both "
            "film_density and film_viscosity."
        )
    for name, value in given.items():
        if not isinstance(value, Real):
            raise OilReturnError(f"{name} = {value!r} is not possible: give one number.")
    return {FILM_FIELDS[name]: float(value) for name, value in given.items()}


def describe_line(D: float, piping: Piping, show: Display) -> str:
    """A Riser's sizes in words."""
    text = f"inner diameter {show.text('diameter', D)}"
    if piping.second_bore:
        text += f" with a second riser of {show.text('diameter', piping.second_bore)}"
    direction = "downhill" if piping.rise < 0 else "height"
    text += f", {direction} {show.text('length', abs(piping.rise), '.4g')}"
    text += f", horizontal runs {show.text('length', piping.horizontal, '.4g')}"
    if piping.horizontal and piping.horizontal_bore:
        text += f" of {show.text('diameter', piping.horizontal_bore)}"
    further = [f"{count} {name.replace('_', ' ')}" for name, count in piping.fittings]
    if piping.equivalent_length:
        length = show.text("length", piping.equivalent_length, ".4g")
        further.append(f"an equivalent length of {length}")
    return f"{text}; fittings: {', '.join(further)}" if further else text


def _fields_of(film: Film | None) -> dict[str, float]:
    if film is None:
        return {}
    if not isinstance(film, Film) or len(film.batch("raise")) != 1:
        raise OilReturnError(f"film = {film!r} is not possible: give a Film of one state.")
    batch = film.batch("raise")
    return {name: batch[field].item() for name, field in FILM_FIELDS.items()}
