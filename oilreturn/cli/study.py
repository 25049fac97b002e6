"""The command study."""

import contextlib
import multiprocessing
import sys
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..errors import OilReturnError, warn
from ..files.display import as_text, table_text
from ..files.output import all_or_none
from ..files.units import Display
from ..findings import Topic, caveats, on, sentences
from ..flow.circulation import OCR_ASSUMED
from ..notes import Kind, Note
from ..studies import Results, load_study, save_table, write_report
from ..studies.cells import variant_cells
from ..studies.results import TABLES
from ..studies.verdict import changed_lines
from .start import quick_start

_FILES_READ = ("Compressor file", "Year")


def study(arguments: Namespace) -> int:
    """Run a study file and write its report. The status is 1 if a question has no solution."""
    if not 1 <= arguments.jobs <= 256:
        raise OilReturnError(f"--jobs {arguments.jobs} is not possible: give 1 to 256.")
    loaded = load_study(arguments.file, units=arguments.units)
    arguments.units = loaded.units
    stem = Path(arguments.out) / Path(arguments.file).stem
    with _pool(arguments) if arguments.jobs > 1 else contextlib.nullcontext() as executor:
        progress = sys.stderr.isatty()
        results = loaded.run(executor=executor, checkpoint=f"{stem}.checkpoint", progress=progress)
        with all_or_none():
            for part, table in results.tables.items():
                save_table(table, f"{stem}_{part}.{arguments.format}")
            if results.control:
                in_file = Display(loaded.file_units or loaded.units)
                replace(results.control, show=in_file).save(f"{stem}_speeds.csv")
            found = [each.to_dict(Display(loaded.units)) for each in results.findings]
            save_table(pd.DataFrame(found), f"{stem}_findings.json")
            write_report(results, f"{stem}.html", plot=f"{stem}_envelope.png", executor=executor)
    _warn_of_old_files(results, stem, arguments.format)
    _print(results, stem, in_detail=arguments.details)
    is_unsolved = any(each.code == "no_point" for each in results.findings)
    return 1 if results.unanswered or is_unsolved else 0


def _pool(arguments: Namespace) -> ProcessPoolExecutor:
    """A forked worker has the libraries loaded already, which saves it seconds."""
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    return ProcessPoolExecutor(arguments.jobs, context, quick_start, ("study",))


def _warn_of_old_files(results: Results, stem: Path, form: str) -> None:
    written = [f"{stem}_{part}.{form}" for part in results.tables]
    possible = [f"{stem}_{part}.{suffix}" for part in TABLES for suffix in ("csv", "json")]
    unwritten = [name for name in possible if name not in written]
    if not results.control:
        unwritten.append(f"{stem}_speeds.csv")
    for old in filter(Path.exists, map(Path, unwritten)):
        template = "{file} is left from an earlier run, and no result of this one."
        warn(Note(Kind.INPUT, template, file=str(old)))


def _print(results: Results, stem: Path, *, in_detail: bool) -> None:
    print(results)
    if "variant" in results.envelope:
        print(f"\n{table_text(variant_cells(results.envelope, Display(results.units)))}")
    if results.comparison:
        said = sentences(results.comparison.findings, Display(results.units))
        print(f"\n{as_text([('Models', said)], results.comparison.summary_table())}")
    cautions = caveats(results.findings)
    if in_detail:
        read = [(name, results.inputs[name]) for name in _FILES_READ if name in results.inputs]
        print(f"\n{as_text([*results.details(), *read])}")
        for sizing in results.sizings:
            header, *rows = sizing.answer.comparison() if sizing.answer else [[""]]
            print(f"\n{table_text([[f'line {sizing.riser!r}', *header[1:]], *rows])}")
    elif any(each.code == OCR_ASSUMED.code for each in cautions[1:]):
        warn(OCR_ASSUMED)
    where = [f"Report: {stem}.html"]
    if any(each.code == "table_of_speeds" for each in on(results.findings, Topic.PROGRAM)):
        where.append(f"Speeds to program: {stem}_speeds.csv")
    elif results.control and changed_lines(results):
        where.append(f"{stem}_speeds.csv is for the given line, not the recommended one")
    if not in_detail:
        where.append(f"--details adds {'further cautions and ' if cautions[1:] else ''}the figures")
    print("", *where, sep="\n")
