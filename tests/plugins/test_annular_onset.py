"""The limit beside measurements of other fluids, and what follows for wide risers."""

import json
import warnings

import numpy as np
import pytest
from oilreturn_plugins.ours.annular_onset import comparison

import oilreturn
from oilreturn import Film, critical_flow, plots
from oilreturn.cli import main
from oilreturn.models.registry import registry
from oilreturn.plugin import Criterion, FrictionModel

THICK_OIL = "51 mm: air, oil of 586 mPa s"


@pytest.fixture
def one_other_comparison(monkeypatch):
    """Spares the time of the others."""
    every, kept = registry.all, [registry.all("comparison")[0], comparison()]
    monkeypatch.setattr(
        registry, "all", lambda kind: [*kept] if kind == "comparison" else every(kind)
    )


def test_the_limit_is_taken_at_the_experiments_liquid_flow():
    data = comparison()
    velocity = data.predict(friction="wallis")[data.cases.index(THICK_OIL)]
    gas, liquid = 8.18 * velocity, 884 * 0.0478
    film = Film(density=884, viscosity=0.586, vapor_density=8.18, vapor_viscosity=18.4e-6)
    limit = critical_flow(film, 0.0508, liquid / (gas + liquid), "wallis")
    assert limit.mass_flux == pytest.approx(gas + liquid, rel=1e-4)


@pytest.mark.usefixtures("one_other_comparison", "forget_registrations")
def test_every_model_is_set_beside_both_ends_and_is_not_ranked():
    oilreturn.register(FrictionModel("mine", lambda film: 0.005 + 1.5 * film.thickness_ratio))
    oilreturn.register(Criterion("steady", lambda stream, _: 3.5 * stream.vapor_density))
    result = oilreturn.validate()
    assert comparison().name not in set(result.table["data"])
    assert set(result.ranges["basis"]) == {"predicted"}
    assert result.ranges["value"].notna().all()

    found = result.ranges[result.ranges["case"] == THICK_OIL].set_index("model")
    jacobs = 0.85**2 * np.sqrt(9.80665 * 0.0508 * (884 - 8.18) / 8.18)
    assert found.loc["jacobs", "value"] == pytest.approx(jacobs)
    assert found.loc["mine", "value"] == pytest.approx(found.loc["wallis", "value"])
    ratios = found.loc["steady", ["over_low", "over_high"]].tolist()
    assert ratios == pytest.approx([3.5 / 3.01, 3.5 / 4.13])
    assert found["side"][["jacobs", "steady", "sethi"]].tolist() == ["safe", "within", "unsafe"]
    assert len(plots.range_chart(result.ranges).axes[0].lines) == len(found)


@pytest.mark.usefixtures("one_other_comparison")
def test_the_command_saves_the_ranges(capsys, tmp_path):
    assert main(["validate", "--json", "--out", str(tmp_path)]) == 0
    ranges = json.loads(capsys.readouterr().out)["ranges"]
    assert len(ranges) == len((tmp_path / "ranges.csv").read_text().splitlines()) - 1 == 55
    assert any(tmp_path.glob("the_limit_beside*.png"))


def test_only_a_riser_wider_than_the_supported_ones_is_called_wide(film):
    with warnings.catch_warnings(action="ignore"):
        codes = [[note.code for note in critical_flow(film, D).notes] for D in (0.05, 0.06)]
    assert ["wide riser" in each for each in codes] == [False, True]


def test_a_study_whose_wide_riser_fails_everywhere_gives_the_direction(capsys, tmp_path):
    (tmp_path / "wide.toml").write_text("""
        version = 1
        refrigerant = "R134a"
        oil = "POE32-1"
        compressor = { swept_volume = 900, min_speed = 25, max_speed = 70 }
        temperatures = { source = 7, sink = 35 }
        suction = { tube = "4 1/8", height = 5 }
    """)
    main(["study", str(tmp_path / "wide.toml"), "--out", str(tmp_path)])
    answer = " ".join(capsys.readouterr().out.split())
    assert answer.startswith("FAIL")
    assert "probably too high" in answer
