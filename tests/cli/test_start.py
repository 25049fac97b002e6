"""The quick start against a process with all of CoolProp, and what the command does with errors."""

import inspect
import json
import os
import pickle
import subprocess
import sys

import pytest

from oilreturn import OilReturnError, cli
from oilreturn.cycle import HeatPump, Line
from oilreturn.errors import warn
from oilreturn.fluids.refrigerant import named
from oilreturn.notes import Kind, Note

PAIR = "--refrigerant CO2 --oil POE68-2"
CHECK = f"check {PAIR} --t-evap 0 --superheat 30.5 --t-cond 30.5 --diameter 10 --capacity 5 --json"


def in_own_process(script, *words):
    command = [sys.executable, "-c", script, *words]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def properties(name):
    fluid = named(name)
    T = fluid.T_critical - 2
    p = fluid.dew_pressure(T)
    found = [fluid.T_critical, fluid.p_critical, p, fluid.liquid_enthalpy(1.2 * p, T - 5)]
    found += fluid.vapor_properties(fluid.dew_pressure(260), 270)
    return found + [value for part in fluid.parts for value in part.reference_liquid(260)]


@pytest.mark.parametrize("names", [["R410A", "R1336mzz(Z)"], ["R454B", "propane", "R227ea"]])
def test_the_quick_start_changes_no_property(names):
    script = f"""
from oilreturn.cli.start import quick_start
quick_start("check")
import sys; assert "CoolProp" in sys.modules
from oilreturn.fluids.refrigerant import named
{inspect.getsource(properties)}
print([float(value) for name in {names!r} for value in properties(name)])"""
    expected = [value for name in names for value in properties(name)]
    done = in_own_process(script)
    assert json.loads(done.stdout) == pytest.approx(expected, rel=1e-12)
    assert "leaked" not in done.stderr


def test_check_starts_quickly_and_gives_the_same_near_a_critical_point(run, monkeypatch):
    script = """
import sys
from oilreturn.cli import script
script()
from CoolProp import AbstractState
try:
    AbstractState("HEOS", "Water").update_QT_pure_superanc(0, 300)
except ValueError:
    print("pandas" in sys.modules, "matplotlib" in sys.modules, file=sys.stderr)"""
    done = in_own_process(script, *CHECK.split())
    assert done.stderr.splitlines()[-1] == "False False"

    monkeypatch.setattr(cli, "quick_start", pytest.fail)  # `main` leaves its process alone
    expected = json.loads(run(CHECK)[1])["margin"]
    assert json.loads(done.stdout)["margin"] == pytest.approx(expected, rel=1e-12)


def test_a_worker_that_starts_quickly_has_the_whole_refrigerant_in_its_network():
    """It gets a pickle, so that nothing has named the refrigerant before the plant is built."""
    speeds = {"swept_volume": 4e-6, "min_speed": 30, "max_speed": 100}
    pump = HeatPump("R744", "POE68-2", suction=Line(0.008), **speeds)
    script = f"""
from oilreturn.cli.start import quick_start
quick_start("study")
import pickle
plant = pickle.loads({pickle.dumps(pump)!r})()
plant.move_to(273.15, 293.15, speed=50)
state = plant.network.get_conn("evaporator out").fluid.wrapper["R744"].AS
state.update_QT_pure_superanc(0, 303.0)
print(state.p())"""
    expected = named("R744").bubble_pressure(303.0)
    assert float(in_own_process(script).stdout) == pytest.approx(expected, rel=1e-12)


def test_warnings_and_errors_come_in_the_units_of_the_answer(run, monkeypatch):
    def hot(T):
        return Note(Kind.OUTSIDE_RANGE, "The gas is at {T:temperature}.", T=T)

    def warns(arguments):
        arguments.units = "ip"
        for note in (hot(373.15).about("Riser 1"), hot(400).about("Riser 1"), hot(273.15)):
            warn(note.at_index("3"))

    def fails(arguments):
        raise OilReturnError(hot(373.15))

    monkeypatch.setattr("oilreturn.cli.check.check", warns)
    assert run(CHECK)[2].splitlines() == [
        "warning: Riser 1: The gas is at 212 °F.",
        "warning: The gas is at 32 °F.",
    ]
    monkeypatch.setattr("oilreturn.cli.check.check", fails)
    assert run(f"{CHECK} --units ip") == (2, "", "oilreturn check: error: The gas is at 212 °F.\n")


def test_a_fault_of_ours_is_not_taken_for_a_failed_check(monkeypatch, capsys):
    monkeypatch.setattr(cli, "quick_start", lambda command: None)
    monkeypatch.setattr("oilreturn.cli.check.check", lambda arguments: 1 / 0)
    monkeypatch.setattr(sys, "argv", ["oilreturn", *CHECK.split()])
    assert cli.script() == 2
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_the_command_ends_as_any_python_program_does():
    script = """
import atexit
from oilreturn import cli

atexit.register(print, "tidied")

def command():
    print("answer")
    return 1

cli.script = command
cli.console()
"""
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=buffered)
    assert (done.returncode, done.stdout.split()) == (1, [b"answer", b"tidied"])
