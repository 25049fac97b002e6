"""A Study's margin and its plant's oil share reach every part."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from fluids import one_phase_dP
from helpers import ETA_VOL, PUMP, SWEPT, suction
from oilreturn.studies.report.summary import verdict

from oilreturn import critical_flow
from oilreturn.cycle import Line
from oilreturn.studies import Study, load_study

TWO_LINES = replace(PUMP, min_speed=10, ocr=0.01, suction=Line(0.014, 3), discharge=Line(0.01, 1))
SOURCE, SINK = 278.15, 308.15
STAGED = """
version = 1
refrigerant = "R290"
oil = "POE80-2"
ocr = 0.01
margin = 1.8
compressor = { swept_volume = "30 cm3", steps = [40, 60] }
temperatures = { source = 8, sink = 35 }
suction = { diameter = 14, height = 0.5 }
"""


@pytest.fixture(scope="module")
def plant():
    return TWO_LINES()


@pytest.fixture(scope="module")
def results(plant):
    """A quarter of an hour at the margin 1.3, one without a source, and one beyond the capacity."""
    slow = plant.move_to(SOURCE, SINK, margin=1.3).capacity
    times = pd.date_range("2026-01-01", periods=3, freq="15min")
    series = pd.DataFrame({"time": times, "source": [SOURCE, None, SOURCE]})
    year = {"series": series.assign(load=[slow, 2e3, 2e4]), "sink": SINK, "sump_allowance": 0.4}
    nodes = {"evaporating": [269.15, 270.15], "condensing": [312.15, 313.15]}
    control = {"boost_speed": 60, **nodes}
    return Study(TWO_LINES, SOURCE, SINK, margin=1.4, year=year, control=control).run()


def test_the_turndown_is_a_ratio_of_capacities_and_the_band_has_the_plants_oil(results, plant):
    top = plant.move_to(SOURCE, SINK, speed=110)
    floor = plant.operate(margin=1.4)
    assert results.envelope["turndown"][0] == pytest.approx(top.capacity / floor.capacity)
    riser = plant.network.get_comp(floor.riser)
    limit = critical_flow(riser.film, riser.D.val_SI, 0.01).mass_flow
    assert results.band.loc[0, ["nominal", "design"]].tolist() == pytest.approx(
        [limit, floor.mass_flow], rel=1e-5
    )


def test_the_year_counts_hours_and_not_rows(results):
    expected = {
        "required_margin": 1.4,
        "hours_below_margin": 0.25,
        "hours_missing": 0.25,
        "hours_unmet": 0.25,
        "load_outside_envelope_kwh": 0,
    }
    assert {name: results.year.summary[name] for name in expected} == pytest.approx(expected)


def test_a_boost_lasts_until_the_slower_line_is_flushed(results, plant):
    """The nodes lie within 1 K of this point."""
    oil_flow = plant.move_to(SOURCE, SINK, speed=60).mass_flow * 0.01 / 0.99
    quick, slow = sorted(riser.oil_held.val_SI / oil_flow for riser in plant.risers)
    assert slow > 2 * quick
    interval = 0.4 / (plant.operate(margin=1.4).mass_flow * 0.01 / 0.99)
    bounds = results.tables["boost"][["speed", "interval", "least_duration"]]
    assert bounds.iloc[0].to_dict() == pytest.approx(
        {"speed": 60, "interval": interval, "least_duration": slow}, rel=0.06
    )


def test_a_files_margin_reaches_the_steps_the_demand_and_the_sizing(tmp_path, propane):
    film = propane.film(*suction("R290", 273.15, 7))
    flow = 40 * SWEPT * ETA_VOL * film.vapor_density
    margin = flow / critical_flow(film, 0.014, 0.01).mass_flow
    assert 1.3 < margin < 1.8  # enough by default, but not for this study
    (tmp_path / "study.toml").write_text(STAGED)
    study = load_study(tmp_path / "study.toml")
    floor = {"demand": 0, "source": 281.15, "sink": SINK}
    found = replace(study, floor=floor, sizing={"tubes": [0.014, "DN 10"], "max_loss": 5}).run()
    assert (found.stages["safe"].tolist(), found.floor.speed) == ([False, True], 60)
    assert f"to {found.floor.capacity / 1e3:.2f} kW at 60.0 Hz" in " ".join(verdict(found))
    (sizing,) = found.sizings
    assert (sizing.built.verdict, sizing.built.margin) == (
        "margin too small",
        pytest.approx(margin, rel=3e-3),
    )
    steel = sizing.table.iloc[0]
    flow = steel["velocity_max"] * film.vapor_density * math.pi / 4 * steel["bore"] ** 2
    rough = one_phase_dP(flow, film.vapor_density, film.vapor_viscosity, steel["bore"], 4.6e-5, 0.5)
    assert steel["dry_loss"] == pytest.approx(rough + 0.5 * 9.81 * film.vapor_density, rel=1e-3)
