"""Every built-in model keeps the contract, and `check_model` finds the usual slips."""

import math
import warnings

import numpy as np
import pytest
from oilreturn_plugins.seeton_hrnjak import nine_coefficient_oil
from oilreturn_plugins.seeton_hrnjak.models import PAPER

from oilreturn import ModelError, RangeWarning
from oilreturn.models import MODEL_KINDS
from oilreturn.models.registry import registry
from oilreturn.plugin import (
    Criterion,
    EquationOfState,
    Equilibrium,
    FrictionModel,
    ViscosityModel,
    check_model,
)

MODELS = [model for kind in MODEL_KINDS for model in registry.all(kind)]


def label(model):
    return f"{model.kind}-{model.name}"


@pytest.mark.parametrize("model", MODELS, ids=label)
def test_a_built_in_model(model):
    assert model.citation != "no citation given"
    pair = {}
    if model.name == "nine-coefficient":  # whose range comes with the oil
        a, b, c = np.reshape(list(PAPER.values()), (3, 9))
        where = {"T_range": (243.15, 398.15), "w_max": 0.3}
        oil = nine_coefficient_oil("POE32", "R744", pressure=a, density=b, viscosity=c, **where)
        pair = {"refrigerant": "R744", "oil": oil}
    assert model.ranges or pair
    with warnings.catch_warnings(action="error"):
        check_model(model, **pair)


def solubility(name, pressure):
    def bubble_pressure(self, T, w):
        return pressure(self.mole_fraction(w), self.refrigerant.bubble_pressure(T))

    return EquationOfState(name, type("Own", (Equilibrium,), {"bubble_pressure": bubble_pressure}))


def by_mass(liquid):
    return liquid.refrigerant.viscosity**liquid.w * liquid.oil.viscosity ** (1 - liquid.w)


@pytest.mark.parametrize(
    "model",
    [
        solubility("ideal", lambda x, p: x * p),
        ViscosityModel("by mass", by_mass),
        FrictionModel("steep", lambda film: 0.002 + 1.5 * film.thickness_ratio),
        FrictionModel("open", lambda film: 0.005 + film.holdup / 4, ranges={"D": (0, math.inf)}),
        Criterion("3 m/s", lambda stream, _: 3 * stream.vapor_density),
    ],
    ids=label,
)
def test_a_strangers_sound_model_passes(model):
    with warnings.catch_warnings(action="error"):
        check_model(model)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (solubility("bar", lambda x, p: x * p / 1e5), "not bar"),
        (solubility("doubled", lambda x, p: 2 * x * p), "the refrigerant alone"),
        (solubility("reversed", lambda x, p: (1 - x) * p), "the oil alone"),
        (ViscosityModel("kinematic", lambda liquid: by_mass(liquid) / liquid.density), "m2/s"),
        (ViscosityModel("neat", lambda liquid: liquid.oil.viscosity), "does not thin"),
        (ViscosityModel("mean", lambda liquid: by_mass(liquid).mean()), "several states"),
        (FrictionModel("math", lambda film: 0.005 * math.exp(film.holdup)), "take arrays"),
        (FrictionModel("max", lambda film: 0.01 + np.max(film.thickness_ratio)), "in an array"),
        (Criterion("kg/s", lambda s, _: 3 * s.vapor_density * s.area), "not a mass flow"),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_a_slip_is_found(model, words):
    with pytest.raises(ModelError, match=f"(?s)'{model.name}'.*{words}"):
        check_model(model)


@pytest.mark.parametrize("name", ["belt", "wallis", "sethi"])
def test_four_times_a_fanning_factor_looks_like_darcys(name):
    fanning = registry.get("friction", name).function
    with pytest.warns(RangeWarning) as caught:
        check_model(FrictionModel("mine", lambda film: 4 * fanning(film)))
    assert [each.message.note.code for each in caught] == ["darcy"]


def test_a_velocity_in_place_of_a_mass_flux_warns():
    with pytest.warns(RangeWarning, match="returns a mass flux"):
        check_model(Criterion("5 m/s", lambda stream, _: 5.0))
