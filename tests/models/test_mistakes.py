"""A model's mistake names the model, the state and the value, wherever the model is used."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import plants
import pytest
from helpers import PUMP, cycle

from oilreturn import Film, Mixture, ModelError, RangeWarning, critical_flow, riser_flow, size_line
from oilreturn.cycle import Line, check_line
from oilreturn.plugin import Criterion, EquationOfState, Equilibrium, FrictionModel, ViscosityModel
from oilreturn.studies import envelope


def solubility(name, pressure, **methods):
    def bubble_pressure(self, T, w):
        return pressure(self.mole_fraction(w), self.refrigerant.bubble_pressure(T))

    methods["bubble_pressure"] = bubble_pressure
    return EquationOfState(name, type("Own", (Equilibrium,), methods))


def by_mole(liquid):
    return liquid.refrigerant.viscosity**liquid.x * liquid.oil.viscosity ** (1 - liquid.x)


class InCelsius(Equilibrium):
    def bubble_pressure(self, T, w):
        return self.mole_fraction(w) * self.refrigerant.bubble_pressure(T - 273.15)


def misspelt(film):
    return 0.005 + film.thicknes_ratio


MISTAKES = [
    (FrictionModel("negative", lambda film: -0.02), r"f = -0\.02 for thickness_ratio = .* D = "),
    (FrictionModel("misspelt", misspelt), r"D = .*AttributeError.*test_mistakes.py.*in misspelt"),
    (FrictionModel("no return", lambda film: None), "D = .*returns None"),
    (Criterion("void", lambda *_: math.nan), r"nan kg/\(m2 s\).* D = "),
    (Criterion("kg/s", lambda *_: 0.006), r"0\.006 kg/\(m2 s\).*not a mass flow"),
    (ViscosityModel("void", lambda liquid: np.nan * liquid.w), "nan Pa s at T = "),
    (ViscosityModel("mPa s", lambda liquid: 1e3 * by_mole(liquid)), "Pa s at T = .*not mPa s"),
    (ViscosityModel("bug", lambda liquid: float("x")), r"T = .*ValueError.*float\(\"x\"\)"),
    (
        ViscosityModel("1 - w", lambda liquid: by_mole(replace(liquid, x=1 - liquid.x))),
        "T = .*the refrigerant's share",
    ),
    (EquationOfState("degC", InCelsius), "T = .*asks for a property.*T in K"),
    (solubility("bar", lambda x, p: x * p / 1e5), "Pa at T = .*not bar"),
    (solubility("void", lambda x, p: x * p if x < 0.5 else math.nan), "nan Pa at T = "),
    (solubility("bug", lambda x, p: x / 0), "T = .*ZeroDivisionError.*x / 0"),
    (solubility("g/cm3", lambda x, p: x * p, density=lambda *_: 0.9), r"0\.9 kg/m3 at T = "),
]
EACH = pytest.mark.parametrize(
    ("model", "words"), MISTAKES, ids=[f"{model.kind}-{model.name}" for model, _ in MISTAKES]
)


def naming(model, words):
    return f"(?s){model.label}.*{words}"


@EACH
def test_in_a_plain_call(model, words):
    mixing = {model.kind: model} if model.kind in ("eos", "viscosity") else {}
    flow = {} if mixing else {model.kind: model}
    mix = Mixture("R290", "POE80-2", **mixing)
    for T in (280.0, [280.0, 285.0]):
        with pytest.raises(ModelError, match=naming(model, words)):
            riser_flow(mix.film(4.3e5, T), 0.014, 0.01, **flow)
    with pytest.raises(ModelError, match=naming(model, words)):
        size_line(mix, T_evap=273.15, superheat=8, capacity=5e3, rise=3, margin=1.2, **flow)


@EACH
@pytest.mark.parametrize("riser", [{}, {"L": 3}, {"D": "var", "margin": 1.2}], ids=str)
def test_in_a_tespy_solve(model, words, riser):
    parts = cycle(**riser, **{model.kind: model})
    with pytest.raises(ModelError, match=naming(model, words)):
        parts.network.solve("design")
    assert not parts.network.converged


@EACH
def test_in_an_envelopes_rows(model, words):
    table = envelope(replace(PUMP, suction=Line(0.014, L=3), **{model.kind: model}), 275, 310, 1.2)
    assert table["status"].item() == "failed"
    assert table["reason"].str.contains(naming(model, words)).all()


def test_an_exception_is_the_cause():
    model, net = FrictionModel("misspelt", misspelt), plants.simple()
    for call in (
        lambda: cycle(L=3, friction=model).network.solve("design"),
        lambda: check_line(net.get_conn("vapor"), 0.014, "POE80-2", friction=model),
    ):
        with pytest.raises(ModelError) as raised:
            call()
        assert isinstance(raised.value.__cause__, AttributeError)


def test_a_function_that_takes_no_arrays(film):
    model = FrictionModel("branching", lambda film: 0.02 if film.holdup < 0.1 else 0.03)
    with pytest.raises(ModelError, match=r"(?s)'branching'.*must take arrays"):
        critical_flow(film, [0.01, 0.014], friction=model, errors="mask")


def test_one_number_for_states_that_differ():
    law = ViscosityModel("max", lambda liquid: np.max(by_mole(liquid)))
    with pytest.raises(ModelError, match=r"'max'.*one number for several states"):
        Mixture("R290", "POE80-2", viscosity=law).film(4.3e5, [280.0, 290.0])


@pytest.mark.parametrize("keyword", ["error", "worst_underprediction"])
@pytest.mark.parametrize("value", [-0.16, 16, math.nan])
def test_a_share_that_is_not_possible(keyword, value):
    with pytest.raises(ValueError, match=keyword):
        FrictionModel("mine", misspelt, **{keyword: value})


def test_a_mask_still_hides_the_points_that_a_model_cannot_give():
    film = Film(950.0, 0.01, 20.0, 12e-6)
    model = FrictionModel("narrow", lambda film: np.where(film.stream.D < 0.02, 0.03, np.nan))
    flow = riser_flow(film, [0.014, 0.03], 0.02, friction=model, errors="mask")
    assert list(flow.margin.mask) == [False, True]


def test_a_model_that_fails_only_on_the_solvers_way_is_not_blamed():
    """The search for the diameter starts at 20 mm."""
    model = Criterion("narrow", lambda stream, _: 90.0 if stream.D < 0.0199 else math.nan)
    parts = cycle(D="var", margin=1.0, criterion=model)
    parts.network.solve("design")
    area = parts.vapor.m.val / (90 * 0.97)
    assert parts.riser.D.val == pytest.approx(math.sqrt(4 * area / math.pi), rel=1e-5)
    assert parts.riser.refusal is None


@pytest.mark.parametrize(("action", "count"), [("default", 1), ("always", 3), ("ignore", 0)])
def test_a_loop_shows_a_warning_once_and_at_its_own_line(action, count):
    parts = cycle(ocr=0.005)  # below the limit's range
    with warnings.catch_warnings(record=True, action=action) as shown:
        for ocr in (0.005, 0.004, 0.003):
            parts.riser.set_attr(ocr=ocr)
            parts.network.solve("design")
            with warnings.catch_warnings():  # as in pandas; Python then forgets what it has shown
                pd.Series([ocr])
    ours = [each for each in shown if issubclass(each.category, RangeWarning)]
    assert [each.filename for each in ours] == [__file__] * count


def test_a_cell_that_runs_again_shows_its_warning_again(film):
    names = {"critical_flow": critical_flow, "film": film}
    with warnings.catch_warnings(record=True, action="default") as shown:
        for _ in range(2):
            exec(
                compile("for D in 0.06, 0.07: critical_flow(film, D, 0.005)", "cell", "exec"), names
            )
    assert sum("(ocr)" in str(each.message) for each in shown) == 2
