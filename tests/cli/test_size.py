"""The command size, on lines whose answer is known from manufacturers' guides or common sense."""

import json
import subprocess
import sys

import pytest

TRANE = (
    "size --refrigerant R22 --oil MO32 --t-evap 40degF --superheat 12degF --t-cond 125degF "
    "--subcooling 15degF --capacity 20ton --min-capacity 10ton --rise 15ft --horizontal 55ft "
    "--fittings elbow=3 long_elbow=3"
)
DAIKIN = (
    "size --refrigerant R134a --oil POE68 --t-evap 40degF --superheat 10degF --t-cond 120degF "
    "--subcooling 3 --capacity 50ton --min-capacity 10ton --rise 42ft --horizontal 22ft "
    "--tube 3-1/8"
)
SMALL = {
    "3/8": "R32 --oil PVE68 --t-evap 9 --superheat 3 --t-cond 45 --capacity 3.8 --min-capacity 1.1 "
    "--rise 10 --horizontal 5 --fittings long_elbow=4",
    "5/8": "R290 --oil PAG60 --t-evap -12 --superheat 7 --capacity 6 --min-capacity 1 --rise 0.5 "
    "--horizontal 1 --fittings elbow=4",
    "1/4": "R600a --oil MO10 --t-evap -25 --superheat 25 --capacity 180W --min-capacity 45W "
    "--rise 0.5 --horizontal 1.5",
}


def tubes(line):
    return line["tube"], line["second_riser"], line["horizontal_tube"]


@pytest.mark.parametrize("given", ["--tube 1-5/8 --horizontal-tube 2-1/8", ""])
def test_tranes_line_is_kept_and_is_found_from_the_loads_alone(run, given):
    status, out, _ = run(f"{TRANE} {given} --json")
    found = json.loads(out)
    assert (status, found["ocr_assumed"], found["given"] is None) == (0, True, not given)
    assert tubes(found["recommended"]) == ("1 5/8 in", None, "2 1/8 in")
    assert found["recommended"]["dry_loss"] == pytest.approx(16e3, rel=0.05)


def test_daikins_line_gets_a_double_riser_within_one_size_of_the_guides(run):
    status, out, _ = run(f"{DAIKIN} --json")
    found = json.loads(out)
    assert status == 1 and found["given"]["margin"] < 1
    assert found["given"]["dry_loss"] == pytest.approx(8.0e3, rel=0.12)
    small, large, horizontal = tubes(found["recommended"])
    assert small in ("1 5/8 in", "2 1/8 in") and (large, horizontal) == ("2 5/8 in", "3 1/8 in")


@pytest.mark.parametrize("tube", SMALL)
def test_a_small_unit_keeps_its_riser(run, tube):
    _, out, _ = run(f"size --refrigerant {SMALL[tube]} --tube {tube} --json")
    assert tubes(json.loads(out)["recommended"])[:2] == (f"{tube} in", None)


def test_the_answer_is_in_the_units_of_the_question(run):
    _, out, err = run(DAIKIN)
    assert out.startswith("FAIL: Oil does not return at 10 tons in the given line, 3 1/8 in.")
    assert max(map(len, out.splitlines())) <= 100
    assert not [unit for unit in ("°C", "kW", "kBtu", " mm", "m/s", "kPa") if unit in out + err]
    assert "35.2 kW" in run(f"{DAIKIN} --units si")[1]


def test_the_details_follow_the_short_answer(run):
    short, long = run(DAIKIN)[1], run(f"{DAIKIN} --details")[1]
    assert long.startswith(short) and "COP lost" in long and "COP lost" not in short
    assert "probably too high" in " ".join(short.split())  # a wide riser that fails


def test_the_users_rules_reach_the_sizing(run):
    rules = "--no-double-riser --trap-spacing 20ft --design-pressure 300psia"
    found = json.loads(run(f"{DAIKIN} {rules} --json")[1])
    assert not any(line["second_riser"] for line in found["options"])
    assert found["design_pressure"] == pytest.approx(300 * 6894.757)
    assert "Fit 3 traps" in found["verdict"]


def test_too_much_pressure_drop_is_a_cost_and_no_failure(run):
    status, out, _ = run(f"{TRANE} --tube 1-3/8 --json")
    given = json.loads(out)["given"]
    assert (status, given["within_limit"]) == (0, False)
    assert given["capacity_loss"] > 0.05 and given["cop_loss"] > 0.05


def test_a_plain_number_among_fahrenheit_is_pointed_out(run):
    assert "always metric" not in run(TRANE)[2]
    assert "always metric" not in run(TRANE.replace("--t-cond 125degF", ""))[2]
    assert "This reads --rise 15 as 15 m." in run(TRANE.replace("15ft", "15"))[2]


def test_a_downhill_line_has_no_margin(run):
    status, out, _ = run(f"{TRANE.replace('15ft', '-15ft')} --tube 4-1/8 --json")
    assert (status, json.loads(out)["given"]["margin"]) == (0, None)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--fittings elbow", "elbow=4"),
        ("--fittings elbo=2", "Did you mean elbow"),
        ("--reversible", "--heating-t-evap"),
        ("--min-capacity 30ton", "30.00 tons"),
        ("--tube 7/8 --diameter 20", "not both"),
    ],
)
def test_bad_input(run, options, words):
    status, _, err = run(f"{TRANE} {options}")
    assert status == 2 and words in err


def test_it_needs_neither_tespy_nor_pandas():
    script = (
        "import sys; from oilreturn.cli import script; script(); "
        "sys.exit(any(name in sys.modules for name in ('tespy', 'pandas', 'matplotlib')))"
    )
    done = subprocess.run([sys.executable, "-c", script, *TRANE.split()], capture_output=True)
    assert (done.returncode, done.stdout[:4]) == (0, b"PASS")
