"""The commands models and oils."""

import textwrap
from argparse import Namespace
from typing import Any

from ..files.display import WIDTH
from ..fluids.lubricant import T15, T40, T100, Lubricant, OilProduct
from ..fluids.names import BLENDS, PURE
from ..mixing.listing import record_of
from ..models import MODEL_KINDS, RANGE_UNITS
from ..models.registry import registry
from ..oils.oil import Oil
from .shared import print_json, print_table


def models(arguments: Namespace) -> None:
    """Every model of every plugin."""
    if arguments.json:
        print_json([record_of(model) for kind in MODEL_KINDS for model in registry.all(kind)])
        return
    for kind in MODEL_KINDS:
        print(f"--{kind}")
        for model in registry.all(kind):
            _print_model(record_of(model))
        print()
    refrigerants = ", ".join([*PURE, *BLENDS])
    print(textwrap.fill(f"Refrigerants: {refrigerants}, and blends of the pure ones.", WIDTH))


def oils(arguments: Namespace) -> None:
    """Every oil and every trade name of every plugin."""
    records = [_oil_record(oil) for oil in registry.all("oil")]
    products = registry.all("product")
    if arguments.json:
        print_json(records + [_product_record(product) for product in products if product.grade])
        return
    print_table([_oil_row(record) for record in records])
    print(
        "\nThose trade names give the model blend that stands for the product, with the values "
        "above.\nThe following give a typical oil of their family and grade. The brand is "
        "optional.\n"
    )
    rows = [
        [" ".join(each.brands), each.name, each.family, str(each.grade or "unknown"), each.source]
        for each in products
    ]
    print_table(sorted(rows), ["brand", "name", "family", "ISO grade", "source"])
    print(
        f"\nA plain grade of {', '.join(registry.names('family'))} works too (POE32, 'pag 46'); "
        "for a data sheet, see `oilreturn oil`."
    )


def _print_model(record: dict[str, Any]) -> None:
    spans = [
        f"{quantity} {low:g} to {high:g}{RANGE_UNITS[quantity]}"
        for quantity, (low, high) in record["ranges"].items()
    ]
    facts = {
        "source": record["citation"],
        "range": ", ".join(spans),
        "only for": " or ".join(" + ".join(pair) for pair in record["pairs"]),
        "density": record["density_rule"],
        "mean error": f"{record['error']:.0%}" if record["error"] else "",
        "caution": f"It {record['caution']}" if record["caution"] else "",
    }
    print(f"  {record['name']}")
    for name, fact in facts.items():
        if fact:
            lead = f"    {name:<11}"
            print(textwrap.fill(fact, WIDTH, initial_indent=lead, subsequent_indent=" " * 15))


def _oil_record(oil: Lubricant) -> dict[str, Any]:
    return {
        "name": oil.name,
        "family": oil.family,
        "aliases": oil.aliases,
        "source": oil.source,
        "nu40": oil.kinematic_viscosity(T40),
        "nu100": oil.kinematic_viscosity(T100),
        "density15": oil.density(T15),
        "molar_mass": oil.molar_mass,
    }


def _product_record(product: OilProduct) -> dict[str, Any]:
    record = _oil_record(Oil.named(product.name))
    record["aliases"] = [" ".join([*product.brands, product.name])]
    record["source"] += f"; family and grade: {product.source}"
    return record


def _oil_row(record: dict[str, Any]) -> dict[str, str]:
    return {
        "\nname": record["name"],
        "\nfamily": record["family"],
        "40 °C\nmm²/s": f"{1e6 * record['nu40']:.1f}",
        "100 °C\nmm²/s": f"{1e6 * record['nu100']:.1f}",
        "15 °C\nkg/m³": f"{record['density15']:.0f}",
        "\ng/mol": f"{1e3 * record['molar_mass']:.0f}",
        "\nalso known as": ", ".join(record["aliases"]),
    }
