"""The commands oil, fit and validate."""

import re
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

import pandas as pd

from .. import plots
from ..errors import OilReturnError
from ..files.display import wrapped
from ..files.output import all_or_none, save_table, to_json
from ..fitting import fits as fitting
from ..fitting import validation
from ..fitting.comparison import PLURALS
from ..fitting.measurements import Measurements
from ..flow.limit import DEFAULT_CRITERION, DEFAULT_FRICTION
from ..oils.oil import Oil
from ..readers.measurement_file import read_measurements
from .shared import print_table

_FIGURES = {
    "points": "d",
    "failed": "d",
    "aad_percent": ".1f",
    "bias_percent": "+.1f",
    "max_percent": ".1f",
}
_SIDES = {"safe": "", "within": " ?", "unsafe": " !"}


def oil(arguments: Namespace) -> None:
    """An oil file from a data sheet."""
    out = _oil_file(arguments.out)
    if arguments.nu100 is None and arguments.viscosity_index is None:
        raise OilReturnError("Give --nu100 or --viscosity-index.")
    made = Oil.from_datasheet(
        arguments.nu40,
        arguments.nu100,
        arguments.density,
        arguments.family,
        molar_mass=arguments.molar_mass,
        viscosity_index=arguments.viscosity_index,
        name=arguments.name or out.stem,
    )
    made.save(out)
    print(f"Wrote {out}: use it as --oil {out}")


def fit(arguments: Namespace) -> None:
    """An oil file from measurements, with deviations and a plot."""
    out, sets = _oil_file(arguments.out), _read(arguments.file, arguments)
    if len(sets) > 1:
        pairs = ", ".join(f"{each.refrigerant} + {each.oil.name}" for each in sets)
        raise OilReturnError(f"{arguments.file} covers several pairs ({pairs}): fit one at a time.")
    result = fitting.fit(sets[0], eos=arguments.eos, viscosity=arguments.viscosity, progress=True)
    with all_or_none():
        replace(result.oil, aliases=()).save(out)
        plots.save_figure(plots.fit_chart(result), out.with_suffix(".png"))
    _print_deviations(result.deviations)
    print(f"\nCross-validation: {result.method}. The worse result counts.")
    assert result.cross_validations is not None
    for row in result.cross_validations.itertuples():
        print(f"  {PLURALS[row.quantity]}, without {row.left_out}: {row.aad_percent:.1f} %")
    print(f"Fits kept: {' and '.join(result.kept) or 'none, since none helps'}.")
    print(f"Wrote {out} and {out.with_suffix('.png')}")


def validate(arguments: Namespace) -> None:
    """The ranking of all models."""
    if arguments.only_files and not arguments.files:
        raise OilReturnError("--only-files needs at least one file.")
    sets = [points for file in arguments.files for points in _read(file, arguments)]
    result = validation.validate(sets, shipped=not arguments.only_files)
    if arguments.out:
        _save_validation(result, Path(arguments.out))
    if arguments.json:
        print(to_json(result.table, ranges=result.ranges), end="")
        return
    tablefmt = "github" if arguments.markdown else "simple"
    for table, print_rows in ((result.table, _print_ranking), (result.ranges, _print_ranges)):
        for name, rows in table.groupby("data", sort=False):
            print(f"## {name}\n" if arguments.markdown else name)
            print_rows(rows, tablefmt)
            print()


@all_or_none()
def _save_validation(result: validation.Validation, folder: Path) -> None:
    save_table(result.table, folder / "validation.csv")
    for name, points in result.points.groupby("data", sort=False):
        plots.save_figure(plots.parity_chart(points), folder / f"parity_{_slug(name)}.png")
    if len(result.ranges):
        save_table(result.ranges, folder / "ranges.csv")
    for name, rows in result.ranges.groupby("data", sort=False):
        plots.save_figure(plots.range_chart(rows), folder / f"{_slug(name)}.png")


def _slug(name: str) -> str:
    return re.sub(r"\W+", "_", name.lower())


def _read(file: str, arguments: Namespace) -> list[Measurements]:
    names = "composition", "absolute", "ambient", "decimal"
    options = {name: getattr(arguments, name) for name in names}
    pair = arguments.refrigerant, arguments.oil
    sets = read_measurements(file, *pair, columns=arguments.column, **options)
    for_machines = any(getattr(arguments, form, False) for form in ("json", "markdown"))
    print(sets[0].reading, file=sys.stderr if for_machines else sys.stdout)
    return sets


def _oil_file(name: str) -> Path:
    if not name.lower().endswith(".toml"):
        raise OilReturnError(f"The oil file {name} must end in .toml, or it is taken for a name.")
    return Path(name)


def _print_deviations(table: pd.DataFrame, tablefmt: str = "simple") -> None:
    figures = {name: table[name].map(f"{{:{form}}}".format) for name, form in _FIGURES.items()}
    text = table.assign(**figures).replace(r"^\+?nan$", "", regex=True)
    headers = {"aad_percent": "AAD %", "bias_percent": "bias %", "max_percent": "max %"}
    align = ["right" if name in _FIGURES else "left" for name in text]
    print_table(text.rename(columns=headers), tablefmt=tablefmt, colalign=align)


def _print_ranking(rows: pd.DataFrame, tablefmt: str) -> None:
    same_in_all = ["data", "quantity", *(["kind"] if rows["kind"].nunique() == 1 else [])]
    _print_deviations(rows.drop(columns=same_in_all), tablefmt)


def _print_ranges(rows: pd.DataFrame, tablefmt: str) -> None:
    """A row for each case, and a column for each model."""
    cells: dict[str, dict[str, str]] = {}
    for row in rows.itertuples():
        ratios = f"{row.over_high:.2f}-{row.over_low:.2f}"
        cell = ratios + _SIDES[row.side] if row.side in _SIDES else "none"
        cells.setdefault(row.case, {"case": row.case})[row.model] = cell
    legend = (
        "Each predicted limit, without a margin, over the upper and the lower end of the observed "
        "range. Above 1 is the safe side: the model asks for more than was observed. ? is within "
        f"the range, and ! is below it. The defaults are {DEFAULT_FRICTION} and "
        f"{DEFAULT_CRITERION}, and each column swaps one of them. Measurements: "
        f"{rows['citation'].iloc[0]}."
    )
    print(f"{wrapped(legend)}\n")
    print_table(pd.DataFrame(cells.values()), tablefmt=tablefmt)
