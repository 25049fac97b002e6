import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import EntryPoint, entry_points

import numpy as np
import pytest
from helpers import QUICK_START, ROOT
from oilreturn_plugins.park_kim import measurements

import oilreturn
from oilreturn import Mixture, Oil, OilReturnError, RangeWarning, critical_flow, validate
from oilreturn.models import registry as registry_module
from oilreturn.models.registry import Registry
from oilreturn.plugin import Criterion, EquationOfState, Equilibrium, FrictionModel, ViscosityModel

HOOK = "from oilreturn.plugin import *\n@hookimpl\ndef oilreturn_friction_models():\n    "


class Henry(Equilibrium):
    def bubble_pressure(self, T, w):
        return 2e6 * w


def test_every_kind_can_be_registered_from_a_script():
    oilreturn.register(EquationOfState("henry", Henry))
    oilreturn.register(ViscosityModel("half", lambda liquid: liquid.oil.viscosity / 2))
    oilreturn.register(Criterion("five", lambda stream, _: 5 * stream.vapor_density))
    oilreturn.register(Oil.from_datasheet(46e-6, 7e-6, 980.0, name="house oil"))
    film = Mixture("R290", "House Oil", eos="henry", viscosity="half").film(4e5, 313.15)
    assert film.w == pytest.approx(0.2)
    assert film.viscosity == pytest.approx(23e-6 * (980 - 0.75 * 25))
    assert critical_flow(film, 0.014, criterion="five").mass_flux == 5 * film.vapor_density


def test_a_strangers_model_appears_in_the_validation():
    oilreturn.register(EquationOfState("henry", Henry))
    points = measurements().subset(slice(5, None, 7))
    row = validate([points], shipped=False).table.set_index("model").loc["henry"]
    assert row["basis"] == "predicted"
    assert row["bias_percent"] == pytest.approx(100 * np.mean(2e6 * points.w / points.p - 1))


def test_a_range_that_cannot_be_checked_says_so(film):
    ranges = {"p": (1e5, 9e5), "D": (0.01, 0.02)}
    oilreturn.register(FrictionModel("flat", lambda film: 0.02, ranges=ranges))
    oilreturn.register(EquationOfState("henry", Henry, ranges=ranges, caution="is rough."))
    with pytest.warns(RangeWarning, match="'flat' has a range for p, which is not checked"):
        critical_flow(film, 0.014, friction="flat")
    with pytest.warns(RangeWarning, match="'henry' is rough. It has a range for D, which"):
        Mixture("R290", "PEC5", eos="henry")


def test_the_least_loss_warns_outside_the_friction_models_range(film):
    oilreturn.register(FrictionModel("narrow", lambda film: 0.02, ranges={"D": (0.004, 0.01)}))
    with pytest.warns(RangeWarning, match="outside the range of the friction model 'narrow'"):
        oilreturn.least_loss_flux(film, 0.014, friction="narrow")


def test_a_strangers_criterion_does_not_silently_inherit_the_design_margin():
    oilreturn.register(Criterion("fifty", lambda stream, _: 50.0))
    with pytest.warns(RangeWarning, match="not with 'fifty'"):
        assert oilreturn.design_margin("belt", "fifty") == 1.2


def test_a_name_is_taken_once():
    model = FrictionModel("mine", lambda film: 0.02)
    oilreturn.register(model)
    with pytest.raises(OilReturnError, match="replace=True"):
        oilreturn.register(model)
    oilreturn.register(model, replace=True)
    with pytest.raises(
        OilReturnError, match=r"oilreturn_plugins.heithorst and by oilreturn.register"
    ):
        oilreturn.register(FrictionModel("Belt", lambda film: 0.02), replace=True)
    with pytest.raises(OilReturnError, match="wrap it in"):
        oilreturn.register(lambda film: 0.02)


def test_a_model_that_gives_nan_is_an_error(film):
    oilreturn.register(FrictionModel("void", lambda film: np.nan * film.holdup))
    oilreturn.register(ViscosityModel("void", lambda liquid: np.nan * liquid.T))
    for D in (0.014, [0.01, 0.02]):
        with pytest.raises(OilReturnError, match="'void' gives f = nan"):
            critical_flow(film, D, friction="void")
    with pytest.raises(OilReturnError, match="gives nan Pa s"):
        Mixture("R290", "PEC5", viscosity="void").film(4e5, 283.0)


def with_plugin(source, tmp_path, monkeypatch):
    """A new registry that also finds a module with this source."""
    name = f"plugin_{abs(hash(source))}"
    (tmp_path / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    entries = [*entry_points(group="oilreturn"), EntryPoint(name, name, "oilreturn")]
    monkeypatch.setattr(registry_module, "entry_points", lambda group: entries)
    return name, Registry()


def test_a_module_in_two_entry_points_loads_once(monkeypatch):
    again = EntryPoint("again", "oilreturn_plugins.heithorst", "oilreturn")
    entries = [*entry_points(group="oilreturn"), again]
    monkeypatch.setattr(registry_module, "entry_points", lambda group: entries)
    assert Registry().get("friction", "belt").name == "belt"


@pytest.mark.parametrize(
    "source",
    [
        "import nothing_of_the_kind",
        HOOK + "raise RuntimeError('boom')",
        HOOK + "return ['not a model']",
        HOOK.replace("friction_models", "fiction_models") + "return []",
    ],
)
def test_a_broken_plugin_warns_and_the_rest_load(source, tmp_path, monkeypatch):
    name, registry = with_plugin(source, tmp_path, monkeypatch)
    with pytest.warns(UserWarning, match=f"{name} is broken"):
        assert registry.names("friction") == ["belt", "sethi", "wallis"]


def test_two_plugins_with_one_name_are_both_named(tmp_path, monkeypatch):
    name, registry = with_plugin(
        HOOK + "return [FrictionModel('belt', abs)]", tmp_path, monkeypatch
    )
    with pytest.raises(OilReturnError, match=f"oilreturn_plugins.heithorst and by plugin {name}"):
        registry.get("friction", "belt")
    assert registry.get("friction", "wallis").name == "wallis"


def test_the_example_plugin_installs_and_works_inside_a_tespy_solve(tmp_path):
    source, site = shutil.copytree(ROOT / "examples/plugin", tmp_path / "source"), tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--quiet"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", site, source], check=True
    )
    script = """
import json, helpers
parts = helpers.cycle(friction="rough-wall", margin=1.0)
parts.compressor.set_attr(frequency="var")
parts.network.solve("design")
print(json.dumps([parts.network.status, parts.vapor.m.val_SI]))
"""
    paths = os.pathsep.join([str(site), str(ROOT / "tests")])
    environment = os.environ | QUICK_START | {"PYTHONPATH": paths}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=tmp_path)

    def nikuradse(film):
        return 0.25 / (2 * np.log10(3.7 / (4 * film.thickness_ratio))) ** 2

    oilreturn.register(FrictionModel("by hand", nikuradse))
    mix = Mixture("R290", "POE80-2")
    limit = critical_flow(
        mix.film(mix.refrigerant.dew_pressure(273.15), 283.15), 0.014, friction="by hand"
    )
    assert json.loads(printed.splitlines()[-1]) == [0, pytest.approx(limit.mass_flow)]
