"""What several commands do."""

import json
from argparse import Namespace
from typing import Any

from tabulate import tabulate

from ..errors import OilReturnError
from ..files.units import INCH, Display, Written, units_asked_in
from ..flow.tubes import SERIES, find_tube, outer_size_hint
from ..mixing.mixture import Mixture
from ..notes import Kind, Note
from .arguments import Typed


def mixture(arguments: Namespace) -> Mixture:
    """The mixture that the options name."""
    return Mixture(
        arguments.refrigerant, arguments.oil, eos=arguments.eos, viscosity=arguments.viscosity
    )


def bore(arguments: Namespace) -> float:
    """The inner diameter in m, from --diameter or --tube."""
    if (arguments.diameter is None) == (arguments.tube is None):
        raise OilReturnError("Give either the inner diameter with --diameter, or --tube.")
    return arguments.diameter or find_tube(arguments.tube).bore


def tube_list(names: list[str]) -> str | list[str]:
    """What --tubes names: one series, or the user's own tubes."""
    is_series = len(names) == 1 and (names[0].upper() in SERIES or names[0].isalpha())
    return names[0] if is_series else names


def diameter_hints(D: float | None) -> list[Note]:
    """A question about a --diameter that is possible, but unlikely to be meant."""
    if not D:
        return []
    hint: str | None = outer_size_hint(D, "--tube ")
    if not hint and D < 4.2e-3 and outer_size_hint(1e3 * D * INCH):
        hint = f"--diameter {1e3 * D:g} is in mm. For inches, give --tube {1e3 * D:g}in."
    return [Note.of(hint, Kind.INPUT)] if hint else []


def velocity_limits(arguments: Namespace) -> dict[str, float]:
    """The fields of a Practice that the options set. They hold for every part of a line."""
    given = {"min": arguments.min_velocity, "max": arguments.max_velocity}
    return {
        f"{end}_{part}": limit
        for end, limit in given.items()
        for part in ("riser", "level")
        if limit is not None
    }


def answer_units(arguments: Namespace) -> Display:
    """The units in which the question was asked, unless --units names others.

    The command's warnings and errors follow them too.
    """
    written = [
        Written(f"--{name.replace('_', '-')} ", each.text, each.plain_unit)
        for name, given in vars(arguments).items()
        for each in (given if isinstance(given, list) else [given])
        if isinstance(each, Typed)
    ]
    arguments.units = units_asked_in(written, "--t-evap ", ["--capacity "], arguments.units)
    return Display(arguments.units)


def pipe(arguments: Namespace) -> dict[str, Any]:
    """The options that `critical_flow` takes as keywords."""
    return {name: getattr(arguments, name) for name in ("ocr", "friction", "criterion")}


def print_json(value: Any) -> None:
    """Print strict JSON."""
    print(json.dumps(value, indent=1, allow_nan=False))


def print_table(rows: Any, headers: Any = "keys", **options: Any) -> None:
    """Print a table whose cells are formatted already."""
    print(tabulate(rows, headers, showindex=False, disable_numparse=True, **options))
