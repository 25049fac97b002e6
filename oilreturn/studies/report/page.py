"""A study as one self-contained HTML file."""

import base64
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any

import jinja2
import numpy as np
from matplotlib.figure import Figure

from ... import __version__, plots
from ...errors import OilReturnError
from ...files.display import unbroken
from ...files.output import FilePath, all_or_none, write_file
from ...files.units import Display
from ...findings import is_alarming
from ...notes import for_reading, unheard
from ...plots.mixture import daniel_with_warnings
from ...plots.style import fixed, to_bytes
from .. import cells
from ..answers import first_variant
from ..collector import collecting_seldom
from ..results import Results
from ..states import Cycle
from ..workers import Task
from .sketch import sketch
from .year_figures import year_figures

_DANIEL = np.linspace(243.15, 373.15, 14)  # K


@collecting_seldom()
@all_or_none()
def write_report(
    results: Results,
    path: FilePath,
    *,
    plot: FilePath | None = None,
    executor: Executor | None = None,
) -> None:
    """Write a study as one HTML file: the verdict, every chart, the sources and the warnings.

    Parameters
    ----------
    results : Results
        From `Study.run`.
    path : str or path
        The file to write. An existing one is replaced only once the new one is complete.
    plot : str or path, optional
        A PNG file for the chart of the envelope or, if there is one, of the comparison.
    executor : concurrent.futures.Executor, optional
        To draw the charts in parallel.
    """
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("oilreturn.studies", "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["unbroken"] = unbroken
    first = first_variant(results.envelope)
    variants = list(dict.fromkeys(results.envelope.get("variant", ())))
    has_map = len(first) > 1 and first["capacity"].notna().any()
    drawings = _charts(results, has_map=has_map or plot is not None, compares=len(variants) > 1)
    tasks = {name: Task(executor, partial(_png, draw)) for name, draw in drawings.items()}
    draw_cycle = partial(_cycle, risers=list(results.practice), units=results.units)
    cycles = [Task(executor, partial(draw_cycle, each)) for each in results.cycles]
    daniel = _daniel(results)
    pictures = {name: task.result() for name, task in tasks.items()}
    if plot is not None:
        write_file(plot, pictures.get("variants") or pictures.get("models") or pictures["envelope"])
    if not has_map:  # one point makes no chart
        pictures.pop("envelope", None)
    page = templates.get_template("page.html").render(
        results=results,
        version=__version__,
        show=Display(results.units),
        cells=cells,
        is_alarming=is_alarming(results.findings),
        first=variants[0] if variants[1:] else "",
        first_rows=first,
        sketches={label: _sketches(results, label) for label in results.built},
        charts={name: _embed(png) for name, png in pictures.items()},
        year_figures=year_figures(results.year) if results.year else {},
        cycles=[task.result() for task in cycles],
        daniel=daniel,
        oils={each.oil.name: each.oil for each in results.mixtures.values()}.values(),
    )
    write_file(path, page)


def _charts(results: Results, *, has_map: bool, compares: bool) -> dict[str, Callable[[], Figure]]:
    """What draws each chart that these results have."""
    units, year, budget = results.units, results.year, results.budget
    on_map = partial(plots.operating_map, results.envelope, results.polygon, units=units)
    charts: dict[str, Callable[[], Figure]] = {}
    if has_map:
        charts["envelope"] = partial(on_map, budget=budget)
    if compares:
        charts["variants"] = partial(plots.envelope_map, results.envelope, units)
    if results.comparison:
        charts["models"] = results.comparison.chart
    if year:
        charts["year"] = partial(on_map, year)
    if year and np.isfinite(year.steps["margin"]).any():
        charts["margins"] = partial(plots.year_chart, year)
    for sizing in results.sizings:
        charts[f"sizing {sizing.riser}"] = partial(plots.sizing_chart, sizing, units)
    if budget:
        charts["sump"] = partial(plots.sump_chart, budget)
    if len(results.band):
        charts["band"] = partial(plots.band_chart, results.band, units)
    return charts


def _sketches(results: Results, label: str) -> dict[str, str]:
    """The line as built and, if it is another, the recommended one; by their captions."""
    line, show = results.built[label], Display(results.units)
    sizing = next((each for each in results.sizings if each.riser == label), None)
    if sizing is None or sizing.recommended is None:
        return {"As built": sketch(line, None, show)}
    drawn = {"As built": sketch(line, sizing.given, show)} if sizing.given else {}
    if not sizing.recommended.is_same_line(sizing.given):
        drawn["Recommended"] = sketch(line, sizing.recommended, show)
    return drawn


def _cycle(cycle: Cycle, risers: list[str], units: str) -> dict[str, Any]:
    """Its chart, or why there is none."""
    try:
        png = to_bytes(plots.cycle_chart(cycle, risers, units), "png")
    except OilReturnError as error:
        return {"of": cycle, "chart": "", "problem": error.note.worded(Display(units))}
    return {"of": cycle, "chart": _embed(png), "problem": ""}


def _daniel(results: Results) -> dict[str, Any]:
    """The chart of the first mixture, and what the models say of the states in it."""
    show = Display(results.units)
    if not results.mixtures:
        return {"chart": "", "notes": [], "problem": "The film's properties are your own."}
    try:
        mixture = next(iter(results.mixtures.values()))
        chart, notes = daniel_with_warnings(mixture, results.units, _DANIEL, budget=results.budget)
    except OilReturnError as error:
        return {"chart": "", "notes": [], "problem": error.note.worded(show)}
    new = for_reading(unheard(notes, results.warnings), show)
    return {"chart": _embed(to_bytes(fixed(chart), "png")), "notes": new, "problem": ""}


def _png(draw: Callable[[], Figure]) -> bytes:
    return to_bytes(draw(), "png")


def _embed(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
