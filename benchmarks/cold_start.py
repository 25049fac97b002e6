"""`oilreturn check` from a cold start: python benchmarks/cold_start.py OLD_PYTHON

OLD_PYTHON is the interpreter of an environment with the release to compare with. First, `check`
runs at a sample of states of every listed refrigerant, after the quick start and with all of
CoolProp. Then both releases are timed in turn, and `oilreturn size` beside `check`.
"""

import contextlib
import io
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time

from oilreturn.cli import main
from oilreturn.cli.start import quick_start
from oilreturn.fluids.names import BLENDS, PURE

CHECK = "--refrigerant R290 --oil POE80-2 --t-evap 0 --superheat 10 --diameter 14 --capacity 2.5"
_STATE = "--refrigerant R410A --oil POE32-1 --t-evap 0 --superheat 8 --t-cond 45"
SIZE = f"{_STATE} --capacity 40 --min-capacity 8 --rise 6 --horizontal 12 --fittings elbow=4"
CHECK_OF_SIZE = f"{_STATE} --diameter 20 --capacity 20"
FLUIDS = (*PURE, *BLENDS)
STATES = 20  # for each fluid
ROUNDS = 3


def sample(fluid):
    """Commands for one fluid, from cold states up to the critical point of CO2 and beyond."""
    draw = random.Random(fluid)
    for _ in range(STATES):
        dew, superheat = draw.uniform(-60, 40), draw.choice([1, 5, 10, 20, 40, 80])
        t_cond = draw.choice([70, draw.uniform(dew, 70)])
        words = f"check --json --refrigerant {fluid} --oil POE68-2 --t-evap={dew} --t-cond="
        words += f"{t_cond} --superheat {superheat} --diameter 14 --capacity 3"
        if fluid == "R744" and t_cond > 30:
            words += " --p-cond 110"
        yield words.split()


def figures(command):
    """The exit status and every number of the result."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = main(command)
    values = json.loads(out.getvalue() or "{}").values()
    return status, [value for value in values if isinstance(value, float)]


def agreement():
    worst, solved = 0.0, 0
    for fluid in FLUIDS:
        quick = json.loads(subprocess.check_output([sys.executable, __file__, "--quick", fluid]))
        for command, (quick_status, quick_values) in zip(sample(fluid), quick, strict=True):
            status, values = figures(command)
            assert status == quick_status, command
            pairs = zip(quick_values, values, strict=True)
            worst = max([worst, *(abs(a / b - 1) for a, b in pairs if b)])
            solved += status < 2
    total = STATES * len(FLUIDS)
    print(f"{total} states, {solved} with a result: the largest difference is {worst:.1e}")
    assert worst < 1e-9


def cold(python, folder, words=f"check {CHECK}"):
    """Seconds on the clock and on the processor."""
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [python, "-m", "oilreturn", *words.split(), "--json"]
    json.loads(subprocess.check_output(command, cwd=folder))  # nothing else is on standard output
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - began, sum(after[:2]) - sum(before[:2])


def speed(old_python):
    with tempfile.TemporaryDirectory() as folder:  # where neither finds the other's source
        pairs = [(cold(old_python, folder), cold(sys.executable, folder)) for _ in range(ROUNDS)]
    for i, kind in enumerate(("clock", "processor")):
        old, new = (statistics.median(pair[side][i] for pair in pairs) for side in (0, 1))
        print(f"{kind}: {new:.2f} s for {old:.2f} s, {old / new:.1f} times as fast")


def size_beside_check():
    commands = f"check {CHECK_OF_SIZE}", f"size {SIZE}"
    rounds = [[cold(sys.executable, None, each)[0] for each in commands] for _ in range(ROUNDS)]
    check, size = map(statistics.median, zip(*rounds, strict=True))
    print(f"size: {size:.2f} s, {size / check:.1f} times as long as check")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--quick", name]:
            quick_start("check")
            print(json.dumps([figures(command) for command in sample(name)]))
        case [interpreter]:
            agreement()
            speed(interpreter)
            size_beside_check()
        case _:
            sys.exit(__doc__)
