"""The speed of a whole study: python benchmarks/whole_study.py OLD_PYTHON [STUDY_FILE]

OLD_PYTHON is the interpreter of an environment with an earlier release. Without a file, it runs
a stand-in on synthetic data: 21 pairs of temperatures, a sizing, a controller's table and a year.
The runs take turns, each in a new process. It is also checked that workers change no table.
"""

import runpy
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
ROUNDS = 7
STAND_IN = """
version = 1
refrigerant = "R290"
oil = "POE80-2"
ocr = "1 %"

[compressor]
file = "synthetic_scroll.csv"
rated_superheat = 10
envelope = [[-25, 30], [-25, 47], [-5, 67], [15, 67], [15, 40], [5, 30]]

[temperatures]
source = { from = -15, to = 15, step = 5 }
sink = [35, 45, 55]
superheat = 8

[suction]
tube = "28x1.5"
height = 6
horizontal = 4
fittings = { elbow = 4, trap = 1 }

[sizing]
tubes = "inch"

[year]
file = "weather.csv"
sump_allowance = 0.5
load = { source = [-10, 16], value = [10, 0] }
sink = { source = [-10, 16], value = [50, 35] }
"""


def write_stand_in(folder):
    weather = runpy.run_path(str(EXAMPLES / "pv_year.py"))["synthetic_weather"]()
    weather["source [degC]"] = (weather["source"] - 273.15).round(2)
    weather[["time", "source [degC]"]].to_csv(folder / "weather.csv", index=False)
    shutil.copy(EXAMPLES / "synthetic_scroll.csv", folder)
    (folder / "stand_in.toml").write_text(STAND_IN)
    return folder / "stand_in.toml"


def as_command(python, study, folder, *options):
    start = time.perf_counter()
    command = [python, "-m", "oilreturn", "study", study, "--out", folder, *options]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def from_python(python, study, folder, *options):
    command = [python, Path(__file__).resolve(), "--run", study, *options]
    return float(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout)


def run_here(study, executor=None):
    """Print the seconds for all answers and the report, once everything is imported."""
    from oilreturn.studies import load_study, save_table, write_report

    warnings.simplefilter("ignore")
    shared = {"executor": executor} if executor else {}
    start = time.perf_counter()
    results = load_study(study).run(**shared)
    write_report(results, "report.html", **shared)
    print(time.perf_counter() - start)
    for name in ("envelope", "control"):
        save_table(results.tables[name], f"{Path(study).stem}_{name}.csv")


def run_on_dask(study):
    """On a cluster of two workers that is running, and has imported the libraries."""
    from importlib import import_module

    from distributed import Client

    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        client.run(lambda: import_module("oilreturn.studies").__name__)
        executor = client.get_executor()
        list(executor.map(abs, range(4)))  # a new scheduler takes a second for its first task
        run_here(study, executor)


def require_agreement(found, expected, part):
    import pandas as pd

    tables = [pd.read_csv(next(folder.glob(f"*_{part}.csv"))) for folder in (found, expected)]
    pd.testing.assert_frame_equal(*tables, rtol=1e-5)


def measure(old, study, scratch):
    """The seconds of each kind of run, in every round."""
    new = sys.executable
    runs = {
        "old command": (as_command, old),
        "command": (as_command, new),
        "--jobs 2": (as_command, new, "--jobs", "2"),
        "old from Python": (from_python, old),
        "from Python": (from_python, new),
        "two Dask workers": (from_python, new, "--dask"),
    }
    seconds = {name: [] for name in runs}
    for _ in range(ROUNDS):
        folders = {name: Path(tempfile.mkdtemp(dir=scratch)) for name in runs}  # no checkpoint
        for name, (run, python, *options) in runs.items():
            seconds[name].append(run(python, study, folders[name], *options))
    for name in ("--jobs 2", "two Dask workers"):
        for part in ("envelope", "control"):
            require_agreement(folders[name], folders["command"], part)
    return seconds


def compare(old, study=None):
    with tempfile.TemporaryDirectory() as scratch:
        study = Path(study).resolve() if study else write_stand_in(Path(scratch))
        seconds = measure(old, study, scratch)
    for name, times in seconds.items():
        print(f"{name:17}", *(f"{each:6.2f} s" for each in times))
    for fast, slow in (
        ("command", "old command"),
        ("from Python", "old from Python"),
        ("--jobs 2", "command"),
        ("two Dask workers", "from Python"),
    ):
        # A shared machine's speed drifts, so only runs of the same round are compared.
        ratios = [a / b for a, b in zip(seconds[slow], seconds[fast], strict=True)]
        ratio, spread = statistics.median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(f"{fast}: {ratio:.2f} ({spread}) times as fast as {slow}")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--run", file]:
            run_here(file)
        case ["--run", file, "--dask"]:
            run_on_dask(file)
        case [_] | [_, _]:
            compare(*sys.argv[1:])
        case _:
            sys.exit(__doc__)
