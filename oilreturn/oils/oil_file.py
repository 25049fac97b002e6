"""The oil file: an Oil as a small TOML document, in SI units."""

import math
from dataclasses import asdict, replace
from typing import Any

import tomli_w

from ..errors import OilReturnError
from ..files.documents import require_keys, require_version
from ..files.output import FilePath, write_file
from ..fluids.lubricant import Component, Fit, Lubricant
from ..fluids.names import parse
from ..notes import Kind, Note
from . import datasheet

VERSION = 1
_SHEET = ("nu40", "nu100", "density15")


def save(oil: Lubricant, path: FilePath) -> None:
    """See `Oil.save`."""
    write_file(path, "# An oil for oilreturn, in SI units.\n" + tomli_w.dumps(to_dict(oil)))


def to_dict(oil: Lubricant) -> dict[str, Any]:
    """The whole oil in plain types, which also travels in a TESPy export."""
    document = {
        "version": VERSION,
        "name": oil.name,
        "family": oil.family,
        "source": oil.source,
        "aliases": oil.aliases,
        "estimates": [str(estimate) for estimate in oil.estimates],
        "datasheet": asdict(oil.datasheet) if oil.datasheet else None,
        "component": [
            {**asdict(component), "fraction": fraction}
            for component, fraction in zip(oil.components, oil.fractions, strict=True)
        ],
        "fit": [asdict(fit) for fit in oil.fits],
    }
    return _plain(document)


def fields(document: dict[str, Any]) -> dict[str, Any]:
    """The reverse of `to_dict`, as an Oil's fields. A bare data sheet gets its components here."""
    require_version(document, VERSION)
    optional = ("source", "aliases", "estimates", "datasheet", "component", "fit")
    require_keys(document, "the oil", ("version", "name", "family"), optional)
    name, family = _typed(document, "name", str), _typed(document, "family", str)
    fits = tuple(_fit(table) for table in _typed(document, "fit", list))
    if "component" not in document:
        sheet = document.get("datasheet", {})
        require_keys(sheet, "[datasheet]", (), (*_SHEET, "molar_mass", "grade", "viscosity_index"))
        made = datasheet.fields(**sheet, family=family, name=name, extended=not fits)
        return made | {"fits": fits}
    tables = _typed(document, "component", list)
    sheet, estimates = document.get("datasheet"), _typed(document, "estimates", list)
    return {
        "name": name,
        "components": tuple(_component(table, "[[component]]", "fraction") for table in tables),
        "fractions": tuple(_number(table["fraction"], "fraction") for table in tables),
        "family": family,
        "datasheet": _component(sheet, "[datasheet]") if sheet else None,
        "aliases": tuple(map(str, _typed(document, "aliases", list))),
        "source": _typed(document, "source", str),
        "estimates": tuple(Note.of(str(text), Kind.ESTIMATE) for text in estimates),
        "fits": fits,
    }


def _component(table: Any, where: str, *extra: str) -> Component:
    require_keys(table, where, ("name", "molar_mass", *_SHEET, *extra), ("density_terms",))
    component = Component(_typed(table, "name", str), *(table[k] for k in ("molar_mass", *_SHEET)))
    terms = tuple(_number(term, "density_terms") for term in _typed(table, "density_terms", list))
    return replace(component, density_terms=terms) if terms else component


def _fit(table: Any) -> Fit:
    required = ("refrigerant", "kind", "model", "parameters")
    require_keys(table, "[[fit]]", required, ("ranges", "error", "source", "points"))
    if table["kind"] not in ("eos", "viscosity"):
        raise OilReturnError(f'kind = {table["kind"]!r} in [[fit]] must be "eos" or "viscosity".')
    spans = table.get("ranges", {})
    require_keys(spans, "[fit.ranges]", (), ("T", "w"))
    return Fit(
        parse(_typed(table, "refrigerant", str)).name,
        table["kind"],
        _typed(table, "model", str),
        {name: _number(value, name) for name, value in _typed(table, "parameters", dict).items()},
        {name: _pair(span, name, "[low, high]") for name, span in spans.items()},
        _number(table["error"], "error") if "error" in table else None,
        _typed(table, "source", str),
        tuple(_pair(point, "point", "[T, w]") for point in _typed(table, "points", list)),
    )


def _pair(value: Any, name: str, form: str) -> tuple[float, float]:
    if not (isinstance(value, list) and len(value) == 2):
        raise OilReturnError(f"{name} = {value!r} in [[fit]] needs two numbers: {form}.")
    return _number(value[0], name), _number(value[1], name)


def _typed(table: dict[str, Any], name: str, kind: type) -> Any:
    value = table.get(name, kind())
    if not isinstance(value, kind):
        wanted = {"str": "text in quotes", "list": "a list", "dict": "a table"}[kind.__name__]
        raise OilReturnError(f"{name} = {value!r} must be {wanted}.")
    return value


def _number(value: Any, name: str) -> float:
    if type(value) not in (int, float) or not math.isfinite(value):
        raise OilReturnError(f"{name} = {value!r} must be a number.")
    return float(value)


def _plain(value: Any) -> Any:
    """Tuples as lists, NumPy's numbers as floats, and nothing that is empty."""
    if isinstance(value, dict):
        items = ((name, _plain(item)) for name, item in value.items())
        return {name: item for name, item in items if item is not None and item != []}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value
