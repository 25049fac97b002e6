"""Files of every released format version open whole. Never regenerate those in stored/."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, suction
from tespy.networks import Network

from oilreturn import Mixture, Oil, OilReturnError, critical_flow
from oilreturn.cli import main
from oilreturn.cycle import Line
from oilreturn.studies import load_study
from oilreturn.studies.checkpoint import Checkpoint

STORED = ROOT / "tests/stored"
SECOND = STORED / "175f108"
THIRD = STORED / "284def9"
FOURTH = STORED / "b72d7d6"
"""What those commits wrote. Each `values.json` has what they calculated from the oil files.

The fourth has the examples of the third, and writes the same oil file.
"""


def test_oil_file_version_1():
    oil = Oil.load(STORED / "oil_v1.toml")
    assert (oil.kinematic_viscosity(313.15), oil.molar_mass) == pytest.approx((68e-6, 0.763))
    assert Mixture("R744", oil).equilibrium.parameters["k_offset"] == pytest.approx(
        -0.02205, abs=1e-5
    )


def test_study_file_version_1():
    assert list(load_study(STORED / "study_v1.toml").plant) == ["belt", "wallis"]


def test_checkpoint_version_1():
    (rows,) = Checkpoint(STORED / "checkpoint_v1").finished.values()
    assert (rows[0]["source"], rows[0]["status"]) == (265.0, "ok")


def test_exported_network_version_1():
    network = Network.from_json(STORED / "network_v1.json")
    network.iterinfo, riser = False, network.get_comp("riser")
    network.solve("design")
    assert riser.mixture.oil.name == "poe68"
    film = Mixture("R290", STORED / "oil_v1.toml").film(*suction("R290", 273.15, 10))
    assert riser.inl[0].m.val == pytest.approx(
        1.3 * critical_flow(film, 0.014, friction="wallis").mass_flow
    )
    riser.stored.val = {"version": 2}
    with pytest.raises(OilReturnError, match="update oilreturn"):
        network.solve("design")


@pytest.mark.parametrize(
    ("folder", "name", "refrigerant", "has_viscosity"),
    [
        (SECOND, "fitted_oil", "R744", False),
        (SECOND, "fitted_viscosity", "R1234yf", True),
        (THIRD, "fitted_oil", "R744", True),
    ],
)
def test_a_fitted_oil_keeps_its_released_values(folder, name, refrigerant, has_viscosity):
    T, w, viscosity, p = np.array(json.loads((folder / "values.json").read_text())[name]).T
    found = Mixture(refrigerant, folder / f"{name}.toml").bubble_point(T, w)
    assert found.p == pytest.approx(p, rel=1e-6)
    if has_viscosity:
        assert found.viscosity == pytest.approx(viscosity, rel=1e-6)


def test_a_released_export_and_pickle_give_the_same_point():
    pytest.importorskip("scipy", "1.17")  # the pickle holds a spline of that SciPy
    stored = pickle.loads((SECOND / "point.pickle").read_bytes())
    network = Network.from_json(SECOND / "network.json")
    network.iterinfo = False
    network.solve("design")
    assert network.get_comp("suction").margin.val == pytest.approx(stored["point"].margin, rel=1e-5)
    assert stored["line"] == Line(0.02, 2, 6)
    assert stored["compressor"].speed_range == network.get_comp("compressor").speed_range


@pytest.mark.parametrize("folder", [THIRD, FOURTH], ids=lambda folder: folder.name)
def test_an_export_with_a_double_riser_gives_the_pickled_point(folder):
    stored = pickle.loads((folder / "point.pickle").read_bytes())
    network = Network.from_json(folder / "network.json")
    network.iterinfo = False
    network.solve("design")
    assert network.get_comp("suction").margin.val == pytest.approx(stored["point"].margin, rel=1e-3)
    again = stored["pump"]().move_to(275.15, 308.15, speed=90)
    assert again.capacity == pytest.approx(stored["point"].capacity, rel=1e-3)
    assert "10.00 kW" in str(stored["point"])


@pytest.mark.parametrize("folder", [SECOND, THIRD, FOURTH], ids=lambda folder: folder.name)
def test_a_released_study_keeps_its_tables_and_columns(folder, tmp_path):
    assert main(["study", str(folder / "study.toml"), "--out", str(tmp_path)]) == 0
    for path in sorted((folder / "results").glob("study_*.csv")):
        assert set(pd.read_csv(path)) <= set(pd.read_csv(tmp_path / path.name)), path.name
    assert Checkpoint(folder / "results/study.checkpoint").finished
    for path in (folder / "results").glob("study_findings.json"):
        found, released = (json.loads(each.read_text()) for each in (tmp_path / path.name, path))
        assert_has_keys(found, released)
        assert codes_of(released) <= codes_of(found)


def codes_of(findings):
    return {(row["grade"], row["topic"], row["code"]) for row in findings["rows"]}


def assert_has_keys(found, released):
    if isinstance(released, dict):
        for key, value in released.items():
            assert_has_keys(found[key], value)
    elif isinstance(released, list) and released and isinstance(released[0], dict):
        assert_has_keys(found[0], released[0])
    elif released is not None:
        assert type(found) is type(released)


RELEASED_COMMANDS = {
    "size": "--refrigerant R22 --oil MO32 --t-evap 40degF --superheat 12degF --t-cond 110degF "
    "--capacity 20ton --min-capacity 10ton --rise 15ft --horizontal 55ft "
    "--fittings elbow=3 long_elbow=3 --tube 1-5/8 --horizontal-tube 2-1/8",
    "check": "--refrigerant R290 --oil POE80-2 --t-evap 0 --superheat 10 --diameter 14 "
    "--capacity 2.5 --band",
}


@pytest.mark.parametrize("folder", [THIRD, FOURTH], ids=lambda folder: folder.name)
@pytest.mark.parametrize("command", RELEASED_COMMANDS)
def test_the_released_json_keeps_its_keys_and_its_margin(command, folder, capsys):
    main([command, *RELEASED_COMMANDS[command].split(), "--json"])
    found = json.loads(capsys.readouterr().out)
    released = json.loads((folder / f"{command}.json").read_text())
    assert_has_keys(found, released)
    margins = [each.get("given", each)["margin"] for each in (found, released)]
    assert margins[0] == pytest.approx(margins[1], rel=1e-6)
