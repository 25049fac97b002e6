"""This checkout beside an earlier release: python benchmarks/against_release.py OLD_PYTHON

OLD_PYTHON is the interpreter of an environment with that release. Both run the same jobs in turn,
each in a new process. cold_start.py does the same for `oilreturn check`.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

STUDY = Path(__file__).parents[1] / "tests/stored/heat_pump_v1.toml"
ROUNDS = 5


def study():
    """From Python, once everything is imported: all answers and the report."""
    from oilreturn.studies import load_study, write_report

    return lambda: write_report(load_study(STUDY).run(), "report.html")


def fit():
    """Fifty points with pressures and viscosities, from closed forms."""
    import numpy as np

    import oilreturn

    T, w = (a.ravel() for a in np.meshgrid(np.linspace(273, 353, 5), np.linspace(0.03, 0.3, 10)))
    p = 2.9e5 * np.exp(2600 * (1 / 273 - 1 / T)) * 2.6 * w / (1 + 1.6 * w)
    viscosity = 0.066 * np.exp(3900 * (1 / T - 1 / 313) * (1 - 1.6 * w) - 8 * w)
    points = oilreturn.Measurements("R134a", "POE68-2", T, w, p=p, viscosity=viscosity)
    return lambda: oilreturn.fit(points)


def states():
    """100,000 states through to the limit."""
    import numpy as np

    from oilreturn import Mixture, critical_flow

    random, mix = np.random.default_rng(0), Mixture("R290", "POE80-2")
    dew = random.uniform(243.15, 293.15, 100_000)
    p, T = [mix.refrigerant.dew_pressure(T) for T in dew], dew + random.uniform(2, 40, len(dew))
    return lambda: critical_flow(mix.film(p, T), 0.014)


def limits():
    """A million limits from given films."""
    import numpy as np

    from oilreturn import Film, critical_flow

    spans = (800, 1100), (0.003, 0.1), (5, 45), (8e-6, 14e-6), (0, 0.4)
    film = Film(*(np.random.default_rng(i).uniform(*span, 10**6) for i, span in enumerate(spans)))
    critical_flow(Film(900.0, 0.05, 20.0, 1e-5), 0.014)  # loads the plugins
    return lambda: critical_flow(film, 0.014)


JOBS = ("command", "study", "fit", "states", "limits")


def seconds(python, job):
    with tempfile.TemporaryDirectory() as folder:  # neither finds the other's source or checkpoint
        run = {"cwd": folder, "check": True, "capture_output": True}
        if job != "command":
            return float(subprocess.run([python, __file__, "--job", job], **run).stdout)
        start = time.perf_counter()
        subprocess.run([python, "-m", "oilreturn", "study", STUDY], **run)
        return time.perf_counter() - start


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if sys.argv[1] == "--job":
        warnings.simplefilter("ignore")
        import CoolProp  # noqa: F401

        work, start = globals()[sys.argv[2]](), time.perf_counter()
        work()
        print(time.perf_counter() - start)
        sys.exit()
    for job in sys.argv[2:] or JOBS:
        pairs = [(seconds(sys.argv[1], job), seconds(sys.executable, job)) for _ in range(ROUNDS)]
        old, new = map(statistics.median, zip(*pairs, strict=True))
        times = f"{new:5.2f} s for {old:5.2f} s"
        print(f"{job:8} {times}: {old / new:.2f} times as fast", flush=True)
