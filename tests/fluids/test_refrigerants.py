import numpy as np
import pytest
from CoolProp.CoolProp import AbstractState, PropsSI
from helpers import aad

from oilreturn import Mixture, OilReturnError, RangeWarning, minimum_capacity
from oilreturn.errors import collect_warnings
from oilreturn.fluids.names import BLENDS, parse
from oilreturn.fluids.refrigerant import named

ADDED = "R143a R152a R22 R1233zd(E) R1336mzz(Z) R245fa R227ea R600 R601 R601a".split()  # noqa: SIM905


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("R290", ["r290", "R-290", "propane", "n-Propane", "HEOS::R290", {"R290": 1}]),
        ("R744", ["CO2", "CarbonDioxide", "REFPROP::CO2"]),
        ("R1234ze(E)", ["R1234ze", "R1234ZEE"]),
        ("R454B", ["R454B.mix", "HEOS::R454B.MIX", "R32[0.689]&R1234yf[0.311]|mass"]),
        ("R454B", ["R32[0.8292]&R1234yf[0.1708]|molar", "R1234yf[0.1708]&R32[0.8292]"]),
        ("R410A", ["R410a", "R410A.mix", {"R32": 0.5, "R125": 0.5, "water": 0}]),
    ],
)
def test_every_spelling(name, spellings):
    assert {parse(spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize(("basis", "count"), [("", 1), ("|mass", 0), ("|molar", 0)])
def test_fractions_without_a_basis_are_not_read_silently(basis, count):
    with collect_warnings() as notes:
        parse("R32[0.689]&R1234yf[0.311]" + basis)
    assert len(notes) == count


@pytest.mark.parametrize("name", sorted(set(BLENDS) - {"R515B"}))
def test_blend_compositions_equal_coolprops(name):
    state = AbstractState("HEOS", f"{name}.mix")
    theirs = dict(
        zip((parse(f).name for f in state.fluid_names()), state.get_mass_fractions(), strict=True)
    )
    assert theirs == pytest.approx({fluid: w / 100 for fluid, w in BLENDS[name].items()}, abs=2e-4)


@pytest.mark.parametrize(
    ("spelling", "words"),
    [
        ("R29O", "Did you mean R290"),
        ("ammonia", r"Film\(\.\.\.\).*oilreturn fit"),
        ("R32[0.7]&R125[0.7]|mass", "add up to 1"),
        ("R32&R125", "Cannot read the blend"),
        ("INCOMP::Water", "liquid without a vapour"),
        ("R1336mzz(Z)[0.5]&R134a[0.5]|mass", "no model for the vapour"),
        (None, "is no name"),
    ],
)
def test_refusals(spelling, words):
    with pytest.raises(OilReturnError, match=words):
        Mixture(spelling, "POE32-1")


@pytest.mark.parametrize("name", [*ADDED, "R125"])
def test_added_fluids_match_coolprop_within_two_per_cent(name):
    T = np.linspace(233.15, 0.9 * PropsSI("Tcrit", name), 9)
    pure = Mixture(name, "PEC5").bubble_point(T, 1.0)
    assert aad(pure.p, PropsSI("P", "T", T, "Q", 0, name)) < 2
    assert aad(pure.density, PropsSI("D", "T", T, "Q", 0, name)) < 2


def test_the_printed_parameters_of_r125_miss_its_vapour_pressure():
    found = Mixture("R125", "PEC5", eos="pcsaft-heithorst").bubble_pressure(273.15, 1.0)
    assert found < 0.96 * PropsSI("P", "T", 273.15, "Q", 0, "R125")


@pytest.mark.parametrize("name", BLENDS)
def test_blends_have_coolprops_glide(name):
    mix = Mixture(name, "PEC5")
    fluid = "R1234ze(E)[0.9385]&R227EA[0.0615]" if name == "R515B" else f"{name}.mix"
    for blend, quality in (("vapor", 1), ("liquid", 0)):
        expected = PropsSI("P", "T", 273.15, "Q", quality, fluid)
        assert mix.bubble_pressure(273.15, 1.0, blend=blend) == pytest.approx(expected, rel=0.035)
    assert mix.refrigerant.dew_pressure(273.6) == pytest.approx(
        PropsSI("P", "T", 273.6, "Q", 1, fluid), rel=0.003
    )


def test_each_component_dissolves_by_its_own_fugacity():
    mix = Mixture({"R290": 0.5, "R601": 0.5}, "POE32-1")
    propane, pentane = mix.equilibrium.solution(5e4, 300.0).w
    assert pentane > 5 * propane


def test_t_evap_is_the_dew_point_and_the_glide_counts_as_wet():
    mix = Mixture("R454C", "POE32-1")
    p = PropsSI("P", "T", 273.15, "Q", 1, "R454C.mix")
    with pytest.raises(OilReturnError, match="liquid or wet"):
        mix.film(p, 271.0)
    assert mix.film(p, 283.15).vapor_density == pytest.approx(
        PropsSI("D", "P", p, "T", 283.15, "R454C.mix")
    )
    assert minimum_capacity(mix, 273.15, 10, 0.014) > 0


def test_blend_vapour_viscosity_is_near_the_measured_correlation():
    ours = named("R407C.mix").vapor_properties(4e5, 283.15)[1]
    assert ours == pytest.approx(PropsSI("V", "P", 4e5, "T", 283.15, "R407C"), rel=0.04)


@pytest.mark.parametrize(
    ("name", "lender"), [("R22", "R134a"), ("R601", "R600a"), ("R515B", "R125")]
)
def test_a_borrowed_k_ij_is_declared(name, lender):
    with pytest.warns(RangeWarning, match=f"borrowed from {lender}"):
        mix = Mixture(name, "POE32-1")
    assert any(f"borrowed from {lender}" in note for note in mix.film(2e4, 290.0).notes)


def test_a_missing_viscosity_is_estimated_and_declared(monkeypatch):
    assert "estimated from its critical point" in named("R1243zf").estimates[0]
    assert not named("R134a").estimates
    monkeypatch.setattr(named("R134a"), "_lacks_viscosity", True)
    expected = PropsSI("V", "T", 300, "Q", 0, "R134a")
    assert named("R134a").reference_liquid(300.0)[1] == pytest.approx(expected, rel=0.2)


def test_a_state_can_be_given_by_its_keywords():
    propane = named("R290")
    assert propane.dew_pressure(T=273.15) == pytest.approx(
        PropsSI("P", "T", 273.15, "Q", 1, "R290")
    )
    expected = PropsSI("H", "P", 3e5, "T", 290, "R290")
    assert propane.vapor_enthalpy(T=290, p=3e5) == pytest.approx(expected)
