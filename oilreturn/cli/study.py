"""The command study."""

import contextlib
import multiprocessing
import textwrap
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from .. import plots
from ..errors import OilReturnError, warn
from ..studies import load_study, save_table, write_report
from ..studies.summary import envelope_for_reading, sizing_for_reading, verdict
from .shared import print_table

_OPTIONAL = ("band", "floor", "sizing", "double_riser", "year", "year_steps")


def study(arguments: Namespace) -> int:
    """Run a study file and write its report. The status is 1 if a question has no solution."""
    if not 1 <= arguments.jobs <= 256:
        raise OilReturnError(f"--jobs {arguments.jobs} is not possible: give 1 to 256.")
    loaded, out, name = load_study(arguments.file), Path(arguments.out), Path(arguments.file).stem
    with contextlib.ExitStack() as stack:
        executor = None
        if arguments.jobs > 1:
            pool = ProcessPoolExecutor(arguments.jobs, multiprocessing.get_context("spawn"))
            executor = stack.enter_context(pool)
        checkpoint = out / f"{name}.checkpoint"
        results = loaded.run(executor=executor, checkpoint=checkpoint, progress=True)

    for part, table in results.tables.items():
        save_table(table, out / f"{name}_{part}.{arguments.format}")
    for part in _OPTIONAL:
        old = out / f"{name}_{part}.{arguments.format}"
        if part not in results.tables and old.exists():
            warn(f"{old} is left from an earlier run, and no result of this one.")
    plots.save_figure(plots.envelope_map(results.envelope), out / f"{name}_envelope.png")
    write_report(results, out / f"{name}.html")

    print(f"\n{results.title}: lowest safe operating point\n")
    print_table(envelope_for_reading(results.envelope), stralign="right")
    for sizing in results.sizings:
        print(f"\nTubes for the riser {sizing.riser!r}\n")
        print_table(sizing_for_reading(sizing), stralign="right")
    for line in verdict(results):
        print("\n" + textwrap.fill(line, 100))
    print(f"\nReport: {out / f'{name}.html'}\nPlot:   {out / f'{name}_envelope.png'}")
    return int(bool(results.unanswered))
