"""The command size."""

import math
from argparse import Namespace
from dataclasses import replace
from typing import Any

from ..errors import OilReturnError, warn
from ..files.display import as_text
from ..files.output import RESULTS_VERSION
from ..files.units import SI
from ..flow.practice import DISCHARGE, SUCTION
from ..sizing.from_loads import size_line
from ..sizing.options import Option, as_record
from ..sizing.result import LineSizing
from .shared import (
    answer_units,
    diameter_hints,
    mixture,
    pipe,
    print_json,
    tube_list,
    velocity_limits,
)

_HEATING = ("T_evap", "T_cond", "capacity", "min_capacity", "p_cond")
_AS_THEY_ARE = (
    *("min_capacity", "subcooling", "p_cond", "line", "rise", "horizontal", "equivalent_length"),
    *("horizontal_tube", "second_riser", "margin", "max_dry_loss", "max_loss", "units"),
    *("trap_spacing", "double_riser", "design_pressure", "room_temperature"),
)


def size(arguments: Namespace) -> int:
    """Judge a line and recommend one. The exit status is about oil return alone."""
    answer_units(arguments)
    if arguments.diameter and arguments.tube is not None:
        raise OilReturnError("Give either --tube or the inner diameter with --diameter, not both.")
    for hint in diameter_hints(arguments.diameter):
        warn(hint)
    usual = DISCHARGE if arguments.line == "discharge" else SUCTION
    heating = _heating(arguments)
    sizing = size_line(
        mixture(arguments),
        arguments.t_evap,
        arguments.superheat,
        arguments.capacity,
        T_cond=arguments.t_cond,
        T_discharge=None if heating else arguments.t_discharge,
        heating=heating,
        fittings=_fittings(arguments.fittings),
        tube=arguments.diameter if arguments.tube is None else arguments.tube,
        tubes=tube_list(arguments.tubes) if arguments.tubes else None,
        practice=replace(usual, **velocity_limits(arguments)),
        **{name: getattr(arguments, name) for name in _AS_THEY_ARE},
        **pipe(arguments),
    )
    if arguments.json:
        print_json(_record(sizing))
    else:
        print(sizing)
        if arguments.details:
            print(f"\n{as_text(sizing.details(), sizing.comparison())}")
    return 0 if sizing.passes else 1


def _heating(arguments: Namespace) -> dict[str, float] | None:
    given = {key: getattr(arguments, f"heating_{key.lower()}") for key in _HEATING}
    given = {key: value for key, value in given.items() if value is not None}
    if not (given or arguments.reversible):
        return None
    if not {"T_evap", "T_cond", "capacity"} <= set(given):
        raise OilReturnError(
            "A reversible unit needs its heating mode: give --heating-t-evap, --heating-t-cond and "
            "--heating-capacity."
        )
    return given | {"subcooling": arguments.subcooling, "T_discharge": arguments.t_discharge}


def _fittings(words: list[str]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for word in " ".join(words).replace(",", " ").split():
        name, _, count = word.partition("=")
        if not (count.isascii() and count.isdigit() and len(count) < 5):
            raise OilReturnError(f"--fittings {word} is not possible: write it as elbow=4 trap=1.")
        counts[name] = counts.get(name, 0) + int(count)
    return counts


def _record(sizing: LineSizing) -> dict[str, Any]:
    return {
        "format_version": RESULTS_VERSION,
        "passes": sizing.passes,
        "verdict": sizing.advice.verdict(),
        "given": _option(sizing.given) if sizing.given else None,
        "recommended": _option(sizing.recommended),
        "options": list(map(_option, sizing.options)),
        "max_dry_loss": _finite(sizing.limits.max_dry_loss),
        "max_loss": _finite(sizing.limits.max_loss),
        "ocr_assumed": sizing.ocr_is_assumed,
        "notes": sizing.notes,
        "design_pressure": sizing.design_pressure,
        "findings": [each.to_dict(SI) for each in sizing.findings],
    }


def _option(line: Option) -> dict[str, Any]:
    record = as_record(line)
    numbers = {name: _finite(value) for name, value in record.items() if isinstance(value, float)}
    return record | numbers | {"cautions": [note.worded(SI) for note in line.cautions]}


def _finite(value: float) -> float | None:
    """JSON has no infinity, and no NaN."""
    return value if math.isfinite(value) else None
