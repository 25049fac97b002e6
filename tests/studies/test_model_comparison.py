"""`compare_models` against envelopes that are solved one by one."""

import base64
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import plants
import pytest
from helpers import PUMP

import oilreturn
from oilreturn import OilReturnError, list_models, plots
from oilreturn.cli import main
from oilreturn.cycle import Plant
from oilreturn.plugin import Criterion, EquationOfState, Equilibrium, FrictionModel, ViscosityModel
from oilreturn.studies import compare_models, envelope, load_study

pytestmark = pytest.mark.filterwarnings("ignore::oilreturn.RangeWarning")
SLOW_PUMP = replace(PUMP, min_speed=10)
POINT = 270.0, 313.0
compare = partial(compare_models, progress=False)


def flux(name, value, **declared):
    return Criterion(name, lambda *_: value, uses_friction=False, **declared)


@pytest.fixture(scope="module")
def whole():
    return compare(SLOW_PUMP, *POINT)


def test_every_model_that_applies_is_solved_at_one_margin(whole):
    listed = list_models(refrigerant="R290", oil="POE80-2")
    assert sorted(whole.table[["kind", "model"]].values.tolist()) == sorted(
        listed[["kind", "name"]].values.tolist()
    )
    assert whole.table["margin"].to_numpy() == pytest.approx(1.2, rel=1e-5)
    skipped = whole.models[whole.models["standing"] == "does not apply"]
    assert len(skipped) == len(list_models()) - len(listed) and all(skipped["reason"])


@pytest.mark.parametrize(
    "models",
    [
        {"friction": "wallis"},
        {"viscosity": "kendall"},
        {"criterion": "jacobs"},
        {"eos": "pcsaft-heithorst", "viscosity": "dilution-2"},  # alone it would bring "kendall"
    ],
    ids=str,
)
def test_one_kind_is_swapped_at_a_time(whole, models):
    row = whole.table.set_index(["kind", "model"]).loc[next(iter(models.items()))]
    own, other = (envelope(replace(SLOW_PUMP, **each), *POINT, 1.2) for each in ({}, models))
    assert row["speed"] == pytest.approx(other["speed"].item(), rel=1e-5)
    assert row["change"] == pytest.approx((other["speed"] / own["speed"]).item() - 1, abs=1e-5)
    assert set(own) < set(whole.table)


def test_a_poor_model_does_not_widen_the_spread(whole):
    models = whole.models.set_index("model")
    assert list(models.loc[["pcsaft", "raoult", "neat-oil", "jacobs"], "standing"]) == [
        *("in use", "validated", "poor", "not validated")
    ]
    spread = whole.spread.loc["eos"]
    assert spread["low_of_all"] == models.loc["neat-oil", "low"] < spread["low"]


def test_the_chart_and_the_text_name_every_model(whole):
    labels = {text.get_text() for text in whole.chart().axes[0].texts}
    assert set(whole.table["model"]) <= labels
    text = str(pickle.loads(pickle.dumps(whole)))
    assert all(name in text for name in whole.models["model"]) and "nan" not in text


@pytest.mark.parametrize(("higher", "grade"), [(55.0, "INFO"), (65.0, "CAUTION")])
def test_a_plant_without_a_speed_is_left_as_it_was(higher, grade):
    """Without a pressure drop, the capacity goes with the mass flux."""
    net = plants.simple(line=plants.riser(criterion=flux("mine", 50.0)))
    plant, before = Plant(net, "compressor", "condenser", **plants.PORTS), net.save(as_dict=True)
    others = [flux("lower", 40.0, error=0.1), flux("higher", higher, error=0.1), flux("wild", 99.0)]
    comparison = compare(plant, [270, 280], 313, 1.2, models=others)
    assert comparison.quantity == "capacity"
    expected = [-0.2, higher / 50 - 1, -0.2, 0.98]
    assert list(comparison.spread.loc["criterion"]) == pytest.approx(expected, abs=1e-5)
    assert [each.grade for each in comparison.findings] == [grade]
    np.testing.assert_equal(net.save(as_dict=True) | {"meta": before["meta"]}, before)
    riser = plant.risers[0]
    assert (riser.criterion.val.name, riser.eos.is_set) == ("mine", False)


def test_a_model_that_fails_stops_nothing():
    class Unfinished(Equilibrium):
        def __init__(self, *arguments):
            raise KeyError("k12")

    oilreturn.register(FrictionModel("negative", lambda film: -1.0))
    broken = [EquationOfState("unfinished", Unfinished), ViscosityModel("bug", lambda _: 1 / 0)]
    comparison = compare(SLOW_PUMP, *POINT, models=["friction", "park-2", *broken])
    models = comparison.models.set_index("model")
    for name, words in {"negative": "f = -1", "unfinished": "k12", "bug": "ZeroDivision"}.items():
        assert models.loc[name, "standing"] == "fails"
        assert words in models.loc[name, "reason"] and words in str(comparison)
    assert models.loc["park-2", "standing"] == "does not apply"
    assert models.loc["wallis", "low"] < -0.1
    assert comparison.chart()


def test_a_model_under_which_no_speed_is_enough_is_a_caution():
    comparison = compare(SLOW_PUMP, *POINT, models=[flux("strict", 400.0, error=0.1)])
    assert comparison.models["unsolved"].tolist() == [0, 1]
    assert ("CAUTION", "models_no_return") in [(f.grade, f.code) for f in comparison.findings]


def test_a_plant_that_returns_no_oil():
    comparison = compare(replace(SLOW_PUMP, max_speed=28), *POINT, models={"criterion": ["jacobs"]})
    assert [each.code for each in comparison.findings] == ["models_unsolved"]
    assert "oil returns at 1 of 1" in str(comparison) and comparison.chart()


def test_a_film_of_ones_own_has_no_mixture_models():
    line = plants.riser(film_density=930, film_viscosity=0.05)
    plant = Plant(plants.simple(line=line), "compressor", "condenser", **plants.PORTS)
    assert set(compare(plant, *POINT).table["kind"]) == {"friction", "criterion"}


def test_workers_give_the_same_and_a_bar_shows(whole, capsys):
    with ThreadPoolExecutor(1) as executor:
        table = compare_models(SLOW_PUMP, *POINT, models="friction", executor=executor).table
    expected = whole.table.query("kind == 'friction'")["speed"]
    assert table["speed"].tolist() == pytest.approx(expected.tolist(), rel=1e-6)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("models", "words"),
    [
        (["walis"], "wallis"),
        ({"fiction": ["wallis"]}, "friction"),
        ([], "empty"),
        ([flux("a", 40.0), flux("a", 50.0)], "rename one"),
    ],
)
def test_a_list_that_is_refused(models, words):
    with pytest.raises(OilReturnError, match=words):
        compare(SLOW_PUMP, *POINT, models=models)


def test_where_the_design_margin_would_grow_it_says_so():
    with pytest.warns(oilreturn.RangeWarning) as caught:
        compare(replace(SLOW_PUMP, oil="POE170"), 255, 313, models=["wallis"])
    assert "margin_would_grow" in [each.message.note.code for each in caught]


STUDY = """version = 1
refrigerant = "R290"
oil = "POE80-2"
compressor = {swept_volume = 42, min_speed = 10, max_speed = 100}
temperatures = {source = [-5, 5], sink = 40}
suction = {tube = "18x1", height = 3}
[compare]
"""


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ('models = ["friction", "kendall"]', ["belt", "wallis", "sethi", "kendall"]),
        ('oil = ["POE32-1", "POE68-1"]', ["POE32-1", "POE68-1"]),
    ],
)
def test_a_study_shows_every_variant(line, names, tmp_path, capsys):
    (tmp_path / "s.toml").write_text(STUDY + line)
    assert main(["study", str(tmp_path / "s.toml"), "--out", str(tmp_path)]) == 0
    rows = [row.split()[0] for row in capsys.readouterr().out.splitlines() if row]
    assert set(names) <= set(rows)
    picture = base64.b64encode((tmp_path / "s_envelope.png").read_bytes()).decode()
    (tag,) = (tag for tag in (tmp_path / "s.html").read_text().split("<img") if picture in tag)
    assert "each model" in tag or "each variant" in tag


def test_a_study_file_asks_for_all_models_or_is_refused(tmp_path):
    (tmp_path / "s.toml").write_text(STUDY + 'models = "all"')
    assert load_study(tmp_path / "s.toml").compare == {"models": None}
    (tmp_path / "s.toml").write_text(STUDY + 'models = ["walis"]')
    with pytest.raises(OilReturnError, match="wallis"):
        load_study(tmp_path / "s.toml")


@pytest.mark.parametrize("variants", [False, True])
def test_the_chart_of_an_envelope_shows_its_speeds(variants):
    given = {"a": SLOW_PUMP, "b": replace(SLOW_PUMP, friction="wallis")} if variants else SLOW_PUMP
    table = envelope(given, [265, 280], 313)
    column, panel = ("speed", 0) if variants else ("capacity", 1)
    lines = plots.envelope_map(table).axes[panel].lines
    drawn = [each.get_xdata() if variants else 1e3 * np.array(each.get_ydata()) for each in lines]
    assert sorted(np.concatenate(drawn)) == pytest.approx(sorted(table[column]))


def test_a_factor_like_darcys_warns_and_failing_models_are_no_agreement():
    darcy = FrictionModel("darcy", lambda film: 0.02 * (1 + 300 * film.thickness_ratio), error=0.1)
    with pytest.warns(oilreturn.RangeWarning, match="Darcy"):
        compare(SLOW_PUMP, *POINT, models=[darcy])
    assert compare(SLOW_PUMP, *POINT, models=[flux("a", 400.0)]).findings[0].code == "models_none"
