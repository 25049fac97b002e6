"""Files of every released format version open whole. Never regenerate those in stored/."""

import pytest
from helpers import ROOT, suction
from tespy.networks import Network

from oilreturn import Mixture, Oil, OilReturnError, critical_flow
from oilreturn.studies import load_study
from oilreturn.studies.checkpoint import Checkpoint

STORED = ROOT / "tests/stored"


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
