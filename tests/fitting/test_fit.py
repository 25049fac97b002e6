from dataclasses import replace

import numpy as np
import pytest
from oilreturn_plugins.park_kim import measurements
from oilreturn_plugins.seeton_hrnjak.forms import DENSITY, PRESSURE, VISCOSITY
from oilreturn_plugins.seeton_hrnjak.models import PAPER

from oilreturn import (
    Measurements,
    Mixture,
    Oil,
    OilReturnError,
    RangeWarning,
    fit,
    limit_band,
    register,
    validate,
)
from oilreturn.cli import main
from oilreturn.plugin import EquationOfState, Equilibrium, Fit, adjust

T, W = (grid.ravel() for grid in np.meshgrid([270.0, 290, 310, 330], [0.03, 0.06, 0.12, 0.2]))


def test_known_parameters_are_recovered(tmp_path):
    truth = (
        {"k_offset": 0.012, "k_slope": -0.02},
        {"strength": -0.1, "strength_slope": 0.3, "strength_bend": -0.2},
    )
    oil = Oil.named("PAG46").with_fit(Fit("R290", "eos", "pcsaft", truth[0]))
    oil = oil.with_fit(Fit("R290", "viscosity", "dilution", truth[1]))
    made = Mixture("R290", oil).bubble_point(T, W / 2)
    nu = made.viscosity / made.density
    result = fit(Measurements("propane", "PAG46", T, W / 2, p=made.p, kinematic_viscosity=nu))
    assert [each.parameters for each in result.oil.fits] == [
        pytest.approx(t, abs=2e-4) for t in truth
    ]
    aad = result.deviations.set_index(["quantity", "stage"])["aad_percent"]
    assert aad["p", "before"] > 5 > 0.05 > aad["p", "cross-validated"]
    assert "isotherms" in result.method

    result.oil.save(tmp_path / "fitted.toml")
    mix = Mixture("R290", tmp_path / "fitted.toml")
    assert mix.film(made.p[5], T[5]).viscosity == pytest.approx(made.viscosity[5], rel=1e-3)
    assert "borrowed" not in " ".join(mix.notes)
    with pytest.warns(RangeWarning, match="as far as the data"):
        mix.film(1e5, 250.0)


def test_seetons_forms_are_recovered():
    p, density, nu = (form.evaluate(PAPER, T, W) for form in (PRESSURE, DENSITY, VISCOSITY))
    points = Measurements("CO2", "POE32", T, W, p, density, nu * density)
    result = fit(points, eos="nine-coefficient", viscosity="nine-coefficient")
    found = {name: value for each in result.oil.fits for name, value in each.parameters.items()}
    assert found == pytest.approx(PAPER, rel=1e-4, abs=1e-9)
    assert Mixture("CO2", result.oil).eos.name == "nine-coefficient"


def test_real_points_improve_and_are_then_marked_as_fitted():
    points = measurements()
    # As a pure ester the oil gets no shift of R125, which was fitted to these very points.
    points = replace(points.subset(points.w < 0.3), oil=Oil.named("PEC7"))
    result = fit(points)
    before, fitted, left_out = result.deviations["aad_percent"]
    assert fitted < left_out < before
    assert result.oil.fits[0].error == pytest.approx(left_out / 100)
    for oil, basis in ((points.oil, "predicted"), (result.oil, "fitted")):
        table = validate([replace(points, oil=oil)], shipped=False).table
        assert table.set_index("model").loc["pcsaft", "basis"] == basis


@pytest.mark.parametrize(
    ("measured", "options", "words"),
    [
        ({"p": [1e5] + [np.nan] * 15}, {}, "too few"),
        ({"density": 950.0}, {}, "nothing to fit"),
        ({"p": 1e6 * W}, {"eos": "raoult"}, "cannot be fitted"),
        (
            {"p": np.where(T < 300, 1e6 * W, np.nan)},
            {"eos": "nine-coefficient"},
            "three temperatures",
        ),
    ],
)
def test_refusals(measured, options, words):
    with pytest.raises(OilReturnError, match=words):
        fit(Measurements("R290", "PEC7", T, W, **measured), **options)


def viscosities(factor, T=T, w=W, **models):
    """Of R32 in an ester, as the unfitted models give them, times a factor."""
    made = Mixture("R32", "PEC9", **models).bubble_point(T, w)
    return Measurements("R32", "PEC9", T, w, viscosity=made.viscosity * factor)


def test_a_fit_that_does_worse_on_unseen_points_is_dropped():
    """Isotherms that are off in turn, up and down: the others mislead about each."""
    points = viscosities(np.where(np.isin(T, [270, 310]), 1.2, 0.8))
    with pytest.warns(RangeWarning, match="of 20.8%. The unfitted model is kept") as caught:
        result = fit(points)
    before, fitted, left_out = result.deviations["aad_percent"]
    assert before == pytest.approx(100 * (1 / 6 + 1 / 4) / 2)
    assert fitted < before < left_out
    assert (result.oil, result.kept) == (points.oil, ())
    assert result.notes == (str(caught[0].message),)

    with pytest.warns(RangeWarning, match="kept as asked"):
        assert fit(points, force=True).oil.fits[0].error == pytest.approx(left_out / 100)

    earlier = points.oil.with_fit(Fit("R32", "viscosity", "kendall", {"a_offset": 0.1}))
    with pytest.warns(RangeWarning, match="earlier fit is kept"):
        assert fit(replace(points, oil=earlier)).oil == earlier


def test_a_named_model_that_gains_is_kept_but_the_better_default_is_named():
    with pytest.warns(RangeWarning, match="kept as asked, but the default is better"):
        result = fit(viscosities(1.01), viscosity="kendall")
    assert result.oil.fits[0].model == "kendall"


def test_the_thesis_s_eos_brings_its_law_to_a_fit():
    result = fit(viscosities(0.9, viscosity="kendall"), eos="pcsaft-heithorst")
    assert [each.model for each in result.oil.fits] == ["kendall"]


def test_the_true_range_of_w_is_recorded():
    mix = Mixture("R32", fit(viscosities(np.exp(-W))).oil)
    assert mix.oil.fits[0].ranges == {"T": (270, 330), "w": (0.03, 0.2)}
    assert mix.bubble_point(300.0, 0.03).notes == ()
    with pytest.warns(RangeWarning, match=r"w = 0.01 is outside .*\(0.03 to 0.2\)"):
        mix.bubble_point(300.0, 0.01)


@pytest.mark.parametrize(
    ("isotherms", "method"),
    [
        ([303, 323], "every fifth"),
        ([303, 313, 323], "every fifth"),
        ([283, 288, 303, 323], "whole"),
    ],
)
def test_scattered_temperatures_are_one_isotherm(isotherms, method):
    T = np.add.outer(isotherms, [-0.9, 0.2, -0.1, 1.1]).ravel()
    w = np.resize([0.03, 0.06, 0.1, 0.15], len(T))
    assert fit(viscosities(np.exp(-w), T, w)).method.startswith(method)


def test_a_scattered_isotherm_is_left_out_whole():
    """Only the last isotherm is off. Left out whole, it gets the unfitted values."""
    T = np.add.outer([283, 293, 303, 313], [-0.9, 0.2, -0.1, 1.1]).ravel()
    w, factor = np.resize([0.03, 0.06, 0.1, 0.15], 16), np.where(T > 310, 0.7, 1)
    last = fit(viscosities(factor, T, w)).points[-4:]
    np.testing.assert_allclose(last["cross-validated"], last["measured"] / 0.7, rtol=1e-6)


def test_a_fit_is_judged_by_the_worse_of_temperature_and_composition():
    """The pressures are off by a factor that depends on w alone, so every isotherm predicts the
    others. Henry's constant is the geometric mean of the factors that a fit has seen."""
    register(EquationOfState("henry", Henry, fit=adjust("p", a=0.0)))
    T, w = (grid.ravel() for grid in np.meshgrid([270.0, 290, 310, 330], [0.04, 0.08, 0.12]))
    factors = np.array([1.0, 1.2, 1.3])
    result = fit(Measurements("R32", "PEC9", T, w, p=1e7 * w * np.repeat(factors, 4)), eos="henry")
    by_isotherm = np.abs(factors.prod() ** (1 / 3) / factors - 1).mean()
    by_composition = np.abs(np.sqrt(factors.prod() / factors) / factors - 1).mean()
    assert by_composition > 1.4 * by_isotherm
    found = result.cross_validations["aad_percent"] / 100
    assert found.tolist() == pytest.approx([by_isotherm, by_composition], rel=1e-3)
    assert result.deviations["aad_percent"].iloc[-1] / 100 == pytest.approx(found.max())
    assert result.oil.fits[0].error == pytest.approx(found.max())
    band = limit_band(Mixture("R32", result.oil), 8e5, 300.0, 0.014)
    assert band.errors["solubility"] == pytest.approx(found.max())


def test_a_fit_that_fails_only_across_compositions_is_dropped():
    made = Mixture("R290", "PEC7").bubble_pressure(T, W)
    points = Measurements("R290", "PEC7", T, W, p=made * np.where(W < 0.05, 1.2, 1.0))
    points = points.subset(np.isin(W, [0.03, 0.2]))
    with pytest.warns(RangeWarning, match="The unfitted model is kept"):
        result = fit(points)
    by_isotherm, by_composition = result.cross_validations["aad_percent"]
    assert by_isotherm < result.deviations["aad_percent"][0] < by_composition
    assert result.kept == ()


@pytest.mark.parametrize(
    ("T_shift", "w_shift", "words"),
    [(0, 0.15, "begin at 18.0% of refrigerant"), (40, 0, "begin at 310 K"), (0, 0, None)],
)
def test_data_that_do_not_reach_suction_lines_are_named(T_shift, w_shift, words):
    notes = fit(viscosities(0.9, T + T_shift, W + w_shift)).notes
    short = [note for note in notes if "do not reach the oil films of suction lines" in note]
    assert [words in note for note in short] == ([True] if words else [])


def test_a_point_has_to_be_near_in_both_temperature_and_composition(tmp_path):
    """The cold points are rich in refrigerant, and the lean ones are hot."""
    cold = [(T, w) for T in (263.0, 273, 283) for w in (0.3, 0.4)]
    hot = [(T, w) for T in (333.0, 353, 373) for w in (0.03, 0.06, 0.1)]
    T_data, w_data = np.transpose(cold + hot)
    made = Mixture("R290", "POE80-2").bubble_point(T_data, w_data).viscosity
    viscosity = made * np.exp(-3 * w_data)
    result = fit(Measurements("R290", "POE80-2", T_data, w_data, viscosity=viscosity))
    assert "begin at 30.0% of refrigerant" in " ".join(result.notes)
    result.oil.save(tmp_path / "fitted.toml")
    own = result.oil.fits[0]
    mix = Mixture(own.refrigerant, tmp_path / "fitted.toml")
    for T_film, w, is_near in ((265.0, 0.08, False), (275.0, 0.33, True)):
        p = mix.bubble_pressure(T_film, w)
        assert ("is near" not in " ".join(mix.film(p, T_film).notes)) == is_near
        assert ("is near" not in " ".join(mix.film([p, p], T_film).notes)) == is_near
        error = limit_band(mix, p, T_film, 0.014).errors["viscosity"]
        assert error == pytest.approx(own.error) if is_near else error >= max(0.25, 2 * own.error)


class Henry(Equilibrium):
    def bubble_pressure(self, T, w):
        if w > 0.15:
            raise OilReturnError("Too much refrigerant.")
        return 1e7 * w * np.exp(self.parameters.get("a", 0.0))


def test_failed_points_are_counted_and_named():
    register(EquationOfState("henry", Henry, fit=adjust("p", a=0.0)))
    points = Measurements("R32", "PEC9", T, W, p=1.5e7 * W)
    with pytest.warns(RangeWarning, match="fails at 4 of the 16 pressures, first .* w = 0.2"):
        result = fit(points, eos="henry")
    assert result.deviations["failed"].tolist() == [0, 4, 4]
    assert result.oil.fits[0].parameters["a"] == pytest.approx(np.log(1.5), abs=1e-3)
    with pytest.raises(OilReturnError, match="fails at all 4 pressures"):
        fit(points.subset(W > 0.15), eos="henry")


@pytest.mark.parametrize("factor", [1e3, 1e-3])
@pytest.mark.parametrize("law", ["dilution", "kendall"])
def test_the_command_writes_nothing_for_a_wrong_unit(factor, law, tmp_path, capsys):
    rows = zip(T, W, viscosities(factor).viscosity, strict=True)
    lines = ["T [K],refrigerant mass fraction,viscosity [Pa s]"]
    (data := tmp_path / "data.csv").write_text(
        "\n".join(lines + [f"{a},{b},{c}" for a, b, c in rows])
    )
    options = f"--refrigerant R32 --oil PEC9 --viscosity {law} -o".split()
    assert main(["fit", str(data), *options, str(tmp_path / "oil.toml")]) == 2
    assert list(tmp_path.iterdir()) == [data]
    assert "error" in capsys.readouterr().err


def test_progress_is_shown_on_request(capsys):
    points = viscosities(np.exp(-W))
    fit(points)
    assert capsys.readouterr().err == ""
    fit(points, progress=True)
    assert "4/4" in capsys.readouterr().err


def test_a_fit_that_helps_but_stays_poor_warns_now_and_in_use():
    made = Mixture("R290", "PEC7").bubble_point(T, W)
    scatter = np.resize([2.2, 1 / 2.2, 1.0], len(T))
    points = Measurements("R290", "PEC7", T, W, viscosity=made.viscosity * scatter / 3)
    with pytest.warns(RangeWarning, match="viscosities still has a cross-validated error of"):
        oil = fit(points).oil
    with pytest.warns(RangeWarning, match=f"of {oil.fits[0].error:.0%} on the data of PEC7"):
        Mixture("R290", oil)
    assert Mixture("R290", oil.with_fit(replace(oil.fits[0], error=0.49))).notes == ()


def test_pressures_above_the_refrigerants_own_are_named():
    p = Mixture("R290", "PEC7").bubble_pressure(273.15, W[::4])
    p[-1] = 5.5e5  # propane boils at 4.745 bar
    points = Measurements("R290", "PEC7", np.full(4, 273.15), W[::4], p=p)
    with pytest.warns(RangeWarning, match=r"1 of the 4 pressures .* 550000 Pa against 4744\d\d Pa"):
        fit(points)
