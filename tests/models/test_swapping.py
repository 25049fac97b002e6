"""Whatever is asked, the answer is that of the models and the oil as they are at that moment."""

import json
import pickle
from dataclasses import replace
from types import SimpleNamespace

import plants
import pytest
from helpers import PUMP, cycle
from tespy.networks import Network

import oilreturn
from oilreturn import Mixture, Oil, OilReturnError, critical_flow, list_models, size_line
from oilreturn.cycle import Line, Plant
from oilreturn.models.registry import registry
from oilreturn.plugin import (
    Criterion,
    EquationOfState,
    Equilibrium,
    FrictionModel,
    ViscosityModel,
    adjust,
)
from oilreturn.studies import Sump, control_table, envelope, oil_budget, size_riser

pytestmark = pytest.mark.filterwarnings("ignore::oilreturn.RangeWarning")
KINDS = pytest.mark.parametrize("kind", ["eos", "viscosity", "friction", "criterion"])
STATE = 4.3e5, 280.0


def model_of(kind, knob):
    """One that reads `knob.value`, as in a sensitivity loop."""

    class Scaled(Equilibrium):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.factor = knob.value

        def bubble_pressure(self, T, w):
            return self.factor * self.mole_fraction(w) * self.refrigerant.bubble_pressure(T)

    declared = {"error": 0.2}
    return {
        "eos": EquationOfState("mine", Scaled, **declared),
        "viscosity": ViscosityModel("mine", lambda _: 0.01 * knob.value**3, **declared),
        "friction": FrictionModel("mine", lambda f: knob.value * f.thickness_ratio, **declared),
        "criterion": Criterion("mine", lambda s, _: 3 * knob.value * s.vapor_density),
    }[kind]


def answers_with(kind, model):
    """A function that asks the same objects again at each call."""
    mixing = {kind: model} if kind in ("eos", "viscosity") else {}
    flow = {} if mixing else {kind: model}
    mix, parts = Mixture("R290", "POE80-2", **mixing), cycle(L=3, **{kind: model})
    plant = replace(PUMP, suction=Line(0.014, L=3), min_speed=10, **{kind: model})()
    grid = {"source": 275.0, "sink": 310.0, "margin": 1.2}

    def answers():
        parts.network.solve("design")
        loads = {"T_evap": 273.15, "superheat": 8, "capacity": 5e3, "rise": 3, "margin": 1.2}
        sump = Sump(oil_charge=1.0, minimum_oil=0.2, refrigerant_charge=2)
        return {
            "limit": critical_flow(mix.film(*STATE), 0.014, **flow).mass_flux,
            "riser": parts.riser.margin.val,
            "size_line": size_line(mix, tube="16x1", **loads, **flow).given.margin,
            "envelope": envelope(plant, **grid)["speed"].item(),
            "size_riser": size_riser(plant, **grid, tubes=["16x1"]).table["margin"].iloc[0],
            "budget": oil_budget(plant, sump=sump, **grid).table["oil_in_lines"].sum(),
            "control": control_table(plant, **grid).table["floor"].max(),
        }

    return answers


@KINDS
def test_every_result_follows_a_changed_coefficient(kind):
    knob = SimpleNamespace(value=1.0)
    answers = answers_with(kind, model_of(kind, knob))
    before, knob.value = answers(), 1.5
    after = answers()
    oilreturn.register(model_of(kind, SimpleNamespace(value=1.5)))
    assert after == pytest.approx(answers_with(kind, "mine")(), rel=1e-4)
    assert not [name for name in after if after[name] == pytest.approx(before[name], rel=1e-3)]


def test_the_pressure_drop_of_a_new_network_follows_too():
    knob = SimpleNamespace(value=1.0)
    model, drops = model_of("friction", knob), []
    for knob.value in (1.0, 2.0):
        drops.append(plants.simple(line=plants.riser(L=3, friction=model)).get_comp("riser").dp.val)
    assert drops[1] > 1.2 * drops[0]


def test_a_name_that_is_registered_anew():
    oilreturn.register(ViscosityModel("mine", lambda _: 0.01))
    mix, parts = Mixture("R290", "POE80-2", viscosity="mine"), cycle(viscosity="mine")
    parts.network.solve("design")
    oilreturn.register(ViscosityModel("mine", lambda _: 0.02), replace=True)
    parts.network.solve("design")
    assert mix.film(*STATE).viscosity == parts.riser.film_viscosity.val == 0.02


def test_a_copy_of_a_default_model_with_another_function_is_not_kept():
    knob = SimpleNamespace(value=0.01)
    law = replace(registry.get("viscosity", "dilution-2"), function=lambda _: knob.value)
    parts = cycle(viscosity=law)
    for knob.value in (0.01, 0.02):
        parts.network.solve("design")
        assert parts.riser.film_viscosity.val == knob.value


@pytest.mark.parametrize("how", ["name", "file"])
def test_an_oil_that_is_replaced(how, tmp_path):
    thick, thin = (
        Oil.from_datasheet(*nu, 980.0, name="house") for nu in [(17e-5, 17e-6), (32e-6, 6e-6)]
    )
    given = "house" if how == "name" else tmp_path / "house.toml"

    def provide(oil):
        return oilreturn.register(oil, replace=True) if how == "name" else oil.save(given)

    provide(thick)
    mix, parts = Mixture("R290", given), cycle(oil=given)
    parts.network.solve("design")
    parts.network.restore_specifications(parts.network.save_specifications())
    provide(thin)
    exported = parts.network.export()["Component"]["Riser"]["riser"]["oil"]["val"]
    assert json.loads(json.dumps(exported))["datasheet"]["nu40"] == 32e-6
    parts.network.solve("design")
    film = parts.riser.film
    expected = Mixture("R290", thin).film(film.p, film.T).viscosity
    assert [film.viscosity, mix.film(film.p, film.T).viscosity] == pytest.approx([expected] * 2)


def test_an_oil_outlives_its_file_and_a_change_of_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Oil.named("POE32-1").save("own.toml")
    mix = Mixture("R290", "own.toml")
    monkeypatch.chdir(tmp_path.parent)
    Oil.named("POE68-1").save(tmp_path / "own.toml")
    assert mix.oil.name == "POE68-1"
    (tmp_path / "own.toml").unlink()
    assert mix.film(*STATE).w == pytest.approx(Mixture("R290", "POE68-1").film(*STATE).w)


def test_a_checkpoint_does_not_outlive_a_change_at_one_inner_point(tmp_path):
    knob = SimpleNamespace(value=1.0)
    model = Criterion("mine", lambda s, _: 40.0 * (knob.value if 8 < s.vapor_density < 11 else 1))
    plant, sources = replace(PUMP, min_speed=10, criterion=model)(), [265, 278, 291]
    before, after = (
        envelope(plant, sources, 310, 1.2, checkpoint=tmp_path / "points")["speed"]
        for knob.value in (1.0, 1.5)
    )
    assert list(after / before) == pytest.approx([1, 1.5, 1], rel=1e-4)


def test_an_export_needs_a_name_and_says_how(tmp_path):
    model = FrictionModel("belt", lambda film: 0.02)  # which is not the plugin's
    parts = cycle(friction=model)
    parts.network.solve("design")
    with pytest.raises(OilReturnError, match=r"friction model 'belt'.*register\(model\)"):
        parts.network.export(tmp_path / "network.json")
    assert not list(tmp_path.iterdir())
    model = replace(model, name="flat")
    parts.riser.set_attr(friction=model)
    oilreturn.register(model)
    parts.network.export(tmp_path / "network.json")
    again = Network.from_json(tmp_path / "network.json")
    again.solve("design", print_results=False)
    assert again.get_comp("riser").margin.val == pytest.approx(parts.riser.margin.val)


def half(liquid):
    return liquid.oil.viscosity / 2


def test_a_mixture_travels_with_its_model_object():
    mix = Mixture("R290", "POE80-2", viscosity=ViscosityModel("half", half))
    assert pickle.loads(pickle.dumps(mix)).film(*STATE).viscosity == mix.film(*STATE).viscosity


def test_a_model_object_can_be_fitted_and_has_a_band():
    class Henry(Equilibrium):
        def bubble_pressure(self, T, w):
            return self.parameters.get("k", 1.0) * 1e6 * w

    model, w = EquationOfState("henry", Henry, fit=adjust("p", k=1.0)), [0.05, 0.1, 0.15, 0.2]
    points = oilreturn.Measurements("R290", "POE80-2", T=[290.0] * 4, w=w, p=[2e6 * x for x in w])
    mix = Mixture("R290", oilreturn.fit(points, eos=model).oil, eos=model)
    assert mix.film(3e5, 290.0).w == pytest.approx(0.15, rel=1e-4)
    band = oilreturn.limit_band(mix, 3e5, 290.0, 0.014, friction=registry.get("friction", "wallis"))
    assert band.low < band.nominal < band.high


@pytest.mark.parametrize("given", [half, ViscosityModel("half", half), 3])
def test_what_is_no_friction_model_is_refused(film, given):
    with pytest.raises(OilReturnError, match="FrictionModel"):
        critical_flow(film, 0.014, friction=given)


def test_a_model_with_its_own_density_is_not_said_to_lack_one():
    class Own(Equilibrium):
        def bubble_pressure(self, T, w):
            return 2e6 * w

    class Dense(Own):
        def density(self, T, w):
            return 901.0

    own, dense = (Mixture("R290", "PEC5", eos=EquationOfState("x", each)) for each in (Own, Dense))
    assert (len(own.remarks), len(dense.remarks), dense.film(*STATE).density) == (1, 0, 901)


def test_the_list_of_models():
    def names(*arguments, **pair):
        return set(list_models(*arguments, **pair)["name"])

    oilreturn.register(FrictionModel("mine", lambda film: 0.02))
    assert names("friction") == {"belt", "wallis", "sethi", "mine"}
    assert names("friction", "R290", "MO32") == names("friction") < names()
    assert "park-2" in names("eos", "R404A", "POE22H") - names("eos", "R290", "POE22H")
    assert "marcelino" in names(refrigerant="CO2") - names(refrigerant="R290")
    assert "free-volume" in names(oil="POE80-2") - names(oil="MO32")  # it knows only esters
    assert "nine-coefficient" not in names(None, "R290", "POE80-2")
    for wrong in ({"kind": "fiction"}, {"oil": "no such oil"}, {"refrigerant": "R0"}):
        with pytest.raises(OilReturnError):
            list_models(**wrong)


def test_a_plant_takes_a_model_that_is_set_later():
    plant = Plant(plants.simple(), "compressor", "condenser")
    plant.risers[0].set_attr(criterion=Criterion("flat", lambda *_: 50.0))
    flux = plant.operate(margin=1.0).mass_flow / (0.97 * 3.14159265 * 0.008**2)
    assert flux == pytest.approx(50.0, rel=1e-5)
