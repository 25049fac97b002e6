"""The component inside real TESPy solves."""

import logging
import math
from dataclasses import replace

import pytest
from CoolProp.CoolProp import PropsSI
from fluids import Darby3K, friction_factor
from helpers import ETA_VOL, SWEPT, cycle, suction
from tespy.components import Sink, Source, Valve
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools import get_plotting_data

import oilreturn
from oilreturn import Film, Mixture, Oil, OilReturnError, RangeWarning, critical_flow, riser_flow
from oilreturn.cycle import BlendProperties, Riser, check_line
from oilreturn.cycle.driver.snapshot import Snapshot
from oilreturn.files.units import Display
from oilreturn.flow.line import line_loss
from oilreturn.flow.piping import Piping
from oilreturn.models import Stream
from oilreturn.models.registry import registry


def film_at(T_evap=273.15, oil="POE80-2", **models):
    return Mixture("R290", oil, **models).film(*suction("R290", T_evap, 10))


def solve(parts, *mode, **options):
    parts.network.solve(*(mode or ["design"]), **options)
    assert parts.network.status == 0
    return parts


def line(fluid, engines=None, **inlet):
    """A riser between a source and a sink."""
    riser, network = Riser("riser", D=0.014, L=2, oil="POE32-1"), Network(iterinfo=False)
    first = Connection(
        Source("source"), "out1", riser, "in1", fluid=fluid, fluid_engines=engines or {}, **inlet
    )
    network.add_conns(first, Connection(riser, "out1", Sink("sink"), "in1"))
    return network, riser


def test_unset_the_margin_is_a_result_and_the_cycle_is_untouched():
    parts, plain = solve(cycle()), solve(cycle(riser=False))
    assert parts.compressor.P.val == pytest.approx(plain.compressor.P.val, rel=1e-10)
    assert parts.condenser.Q.val == pytest.approx(plain.condenser.Q.val, rel=1e-10)
    flow, riser = riser_flow(film_at(), 0.014, plain.vapor.m.val), parts.riser
    assert riser.margin.val == pytest.approx(flow.margin)
    assert riser.critical_mass_flow.val == pytest.approx(flow.limit.mass_flow)
    assert riser.film_viscosity.val == pytest.approx(film_at().viscosity)
    assert (riser.dp.val, riser.oil_held.val) == (0, 0)
    assert parts.network.results["Riser"].loc["riser", "margin"] == riser.margin.val
    parts.network.print_results(print_results=False)


@pytest.mark.parametrize("T_evap", [253.15, 283.15])
@pytest.mark.parametrize("L", [None, 3.0])
def test_the_solved_speed_equals_a_hand_calculation(T_evap, L):
    parts = cycle(margin=1.2, L=L)
    parts.compressor.set_attr(frequency="var")
    parts.vapor.set_attr(T_dew=T_evap)
    solve(parts)
    film = film_at(T_evap)
    mass_flow = 1.2 * critical_flow(film, 0.014).mass_flow
    flow = riser_flow(film, 0.014, mass_flow)
    loss, h = (L or 0) * flow.pressure_gradient, PropsSI("H", "P", film.p, "T", film.T, "R290")
    density = PropsSI("D", "P", film.p - loss, "H", h, "R290")
    assert parts.compressor.frequency.val == pytest.approx(mass_flow / (density * SWEPT * ETA_VOL))
    assert parts.riser.dp.val == pytest.approx(loss, abs=1e-3)
    assert parts.riser.oil_held.val == pytest.approx((L or 0) * flow.oil_retention)


def test_the_widest_pipe_in_the_networks_units():
    units = {"length": "mm", "ratio": "%", "mass_flow": "g/s", "pressure_difference": "kPa"}
    parts = solve(cycle(units=units, D="var", L=3000, margin=120, ocr=2))
    riser, mass_flow = parts.riser, parts.vapor.m.val / 1e3
    flow = riser_flow(film_at(), riser.D.val / 1e3, mass_flow, ocr=0.02)
    assert flow.margin == pytest.approx(1.2)
    assert riser.dp.val == pytest.approx(3 * flow.pressure_gradient / 1e3)
    assert riser.film_thickness.val == pytest.approx(1e3 * flow.film_thickness)


def test_a_bore_replaces_a_variable_one_whose_solve_never_finished():
    parts = cycle(D="var", margin=1.2)
    parts.network.presolve("design")
    parts.riser.set_attr(D=0.011, margin=None)
    margin = solve(parts).riser.margin.val
    assert margin == pytest.approx(riser_flow(film_at(), 0.011, parts.vapor.m.val).margin)


def test_the_margin_can_also_fix_the_evaporating_pressure():
    parts = cycle(margin=2.5)
    parts.vapor.set_attr(T_dew=None, p0=4e5)
    film = film_at(solve(parts).vapor.T_dew.val_SI)
    assert parts.vapor.m.val / critical_flow(film, 0.014).mass_flow == pytest.approx(2.5)


def test_a_margin_that_no_pressure_gives_is_a_failed_solve():
    parts = cycle(margin=0.2)
    parts.vapor.set_attr(T_dew=None, p0=4e5)
    parts.network.solve("design", max_iter=8)
    assert not parts.network.converged


def test_a_margin_under_one_is_a_violated_limit(caplog):
    parts = cycle(D=0.025)
    with caplog.at_level(logging.WARNING), pytest.warns(RangeWarning, match="does not return"):
        parts.network.solve("design")
    assert (parts.network.status, parts.network.converged) == (1, True)
    assert "Invalid value for margin" in caplog.text


def test_offdesign_keeps_the_margin_that_the_user_asked_for():
    parts = cycle(L=2, offdesign=["margin"])
    parts.compressor.set_attr(design=["frequency"])
    design = solve(parts).network.save(as_dict=True)
    at_design = parts.riser.margin.val
    parts.compressor.set_attr(frequency="var", design=[])
    assert solve(parts, "offdesign", design_path=design).riser.margin.val == pytest.approx(
        at_design
    )
    for margin in (1.2, 1.5):
        parts.riser.set_attr(margin=margin)
        solve(parts, "offdesign", design_path=design)
        assert parts.vapor.m.val == pytest.approx(
            margin * critical_flow(film_at(), 0.014).mass_flow
        )


def test_bypass():
    parts = solve(cycle(L=3))
    parts.riser.set_attr(bypass=True)
    assert solve(parts).compressor.P.val == pytest.approx(
        solve(cycle(riser=False)).compressor.P.val
    )
    assert math.isnan(parts.riser.margin.val)
    parts.riser.set_attr(bypass=False)
    assert solve(parts).riser.dp.val > 1000


@pytest.mark.parametrize("given_as", ["name", "object", "file", "registered"])
def test_export_keeps_the_oil_and_the_models(given_as, tmp_path):
    oil = Oil.from_datasheet(46e-6, 7e-6, 980.0, name="house oil")
    oil.save(tmp_path / "oil.toml")
    oilreturn.register(oil)
    given = {
        "name": "SEZ32",
        "object": oil,
        "file": tmp_path / "oil.toml",
        "registered": "house oil",
    }
    parts = solve(cycle(oil=given[given_as], L=2, friction="wallis", viscosity="yokozeki"))
    parts.network.export(tmp_path / "network.json")
    (tmp_path / "oil.toml").unlink()
    oilreturn.register(Oil.from_datasheet(10e-6, 3e-6, 950.0, name="house oil"), replace=True)

    loaded = Network.from_json(tmp_path / "network.json")
    loaded.iterinfo = False
    loaded.solve("design")
    film = film_at(oil="SEZ32" if given_as == "name" else oil, viscosity="yokozeki")
    expected = riser_flow(film, 0.014, parts.vapor.m.val, friction="wallis").margin
    assert loaded.get_comp("riser").margin.val == pytest.approx(expected)


@pytest.mark.parametrize(
    "fluid",
    [
        {"R454B.mix": 1},
        {"HEOS::R32[0.689]&R1234yf[0.311]|mass": 1},
        {"R32": 0.689, "R1234yf": 0.311},
    ],
)
def test_the_refrigerant_is_read_from_the_connection(fluid):
    network, riser = line(fluid, p=4e5, T=290, m=0.03)
    network.solve("design")
    expected = riser_flow(Mixture("R454B", "POE32-1").film(4e5, 290), 0.014, 0.03)
    assert riser.margin.val == pytest.approx(expected.margin, rel=1e-5)


def test_a_riser_works_with_the_blend_engine():
    network, riser = line({"R454C": 1}, {"R454C": BlendProperties}, T_dew=273.15, td_dew=8, m=0.03)
    network.solve("design")
    assert pytest.approx(281.15) == riser.film.T


def test_wet_and_negative_starting_values_are_survived():
    parts = cycle(L=3, margin=1.2)
    parts.compressor.set_attr(frequency="var")
    parts.vapor.set_attr(td_dew=None, T_dew=None, p=film_at().p, h0=3e5, m0=-0.5)
    parts.network.get_conn("riser out").set_attr(T=282.0, h0=3e5, p0=1e5)
    film = Mixture("R290", "POE80-2").film(film_at().p, solve(parts).vapor.T.val_SI)
    assert parts.vapor.m.val == pytest.approx(1.2 * critical_flow(film, 0.014).mass_flow)


@pytest.mark.parametrize(
    ("inlet", "words"),
    [
        ({"x": 0.999, "m": 0.02}, "is wet, with x = 0.999"),
        ({"T": 250, "m": 0.02}, "is liquid"),
        ({"T": 290, "m": -0.02}, "mass_flow = -0.02"),
        ({"T": 290, "m": 0.5}, "Choose a wider pipe"),
    ],
)
def test_a_converged_state_without_a_film_is_an_error(inlet, words):
    network, riser = line({"R134a": 1}, p=3e5, **inlet)
    with pytest.raises(OilReturnError, match=f"Riser 'riser'.*{words}"):
        network.solve("design")
    assert math.isnan(riser.margin.val)
    assert words in riser.refusal
    assert not network.converged


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"D": None}, "D is missing"),
        ({"oil": None}, "oil is missing"),
        ({"D": 14}, "D = 14"),
        ({"D": float("nan")}, "D = nan"),
        ({"ocr": 3}, "3 % (is|as) 0.03"),
        ({"L": -2000}, "L = -2000"),
        ({"margin": -1}, "margin = -1"),
        ({"oil": "POE80-3"}, "Did you mean"),
        ({"friction": "blet"}, "Did you mean belt"),
        ({"w": 0.2}, "is a result"),
        ({"velocity": 8}, "is a result"),
        ({"D_horizontal": 22}, "D_horizontal = 22"),
        ({"L_equivalent": -1}, "L_equivalent = -1"),
        ({"roughness": 0.045}, "roughness = 0.045"),
        ({"fittings": {"elbo": 2}}, "Did you mean elbow"),
        ({"film_density": 900, "film_viscosity": -1}, "viscosity = -1"),
        ({"eos": "seeton"}, "not for R290"),
    ],
)
def test_bad_parameters_are_named(parameters, words):
    with pytest.raises(OilReturnError, match=words):
        cycle(**parameters).network.solve("design")


def test_a_failed_solve_leaves_no_stale_result():
    parts = solve(cycle(L=3))
    assert parts.network.results["Riser"].loc["riser", "margin"] > 1
    parts.compressor.set_attr(frequency=80)
    parts.network.solve("design", max_iter=1)
    assert not parts.network.converged
    assert math.isnan(parts.riser.margin.val)
    assert math.isnan(parts.network.results["Riser"].loc["riser", "margin"])
    assert (parts.riser.flow, parts.riser.refusal) == (None, None)


@pytest.mark.parametrize("L", [None, 2])
def test_changing_the_fluid_is_noticed(L):
    network, riser = line({"R134a": 1}, p=2e5, T=290, m=0.02)
    riser.set_attr(L=L)
    for fluid in ("R134a", "R290", "R134a"):
        network.solve("design")
        riser.inl[0].set_attr(fluid={fluid: 1})
        network.solve("design")
        flow = riser_flow(Mixture(fluid, "POE32-1").film(2e5, 290), 0.014, 0.02)
        assert riser.margin.val == pytest.approx(flow.margin)
        assert riser.dp.val == pytest.approx((L or 0) * flow.pressure_gradient, abs=1e-3)
        assert riser.mixture.refrigerant.name == riser.refrigerant.name == fluid


def test_changing_the_oil_a_model_or_the_ocr_is_noticed():
    parts = solve(cycle(margin=1.3, D="var"))
    film, pipe = {}, {}
    for mixing, flow in [
        ({"oil": "POE22-1"}, {}),
        ({"viscosity": "yokozeki"}, {}),
        ({"eos": "pcsaft-heithorst"}, {}),
        ({}, {"ocr": 0.01}),
        ({}, {"friction": "wallis"}),
        ({}, {"criterion": "jacobs"}),
    ]:
        parts.riser.set_attr(**mixing, **flow)
        film, pipe, riser = film | mixing, pipe | flow, solve(parts).riser
        expected = riser_flow(film_at(**film), riser.D.val, parts.vapor.m.val, **pipe)
        assert (expected.margin, riser.w.val) == pytest.approx((1.3, film_at(**film).w))
    names = [model.name for model in riser.models]
    assert names == ["pcsaft-heithorst", "yokozeki", "wallis", "jacobs"]


def test_velocity_and_jacobs_margin_by_hand():
    parts = solve(cycle(units={"speed": "ft/min", "ratio": "%"}, ocr=3))
    riser, film, area = parts.riser, film_at(), math.pi / 4 * 0.014**2
    assert riser.velocity.val == pytest.approx(SWEPT * ETA_VOL * 50 / area * 60 / 0.3048)
    weight = film.vapor_density * 9.80665 * 0.014 * (film.density - film.vapor_density)
    jacobs = critical_flow(film, 0.014, criterion="jacobs")
    assert jacobs.mass_flux == pytest.approx(0.85**2 * weight**0.5, rel=0.05)
    assert riser.jacobs_margin.val == pytest.approx(100 * parts.vapor.m.val / jacobs.mass_flow)
    limit = critical_flow(film, 0.014)
    assert riser.critical_mass_flux.val == pytest.approx(limit.mass_flow / area / 0.97)
    found = riser.film_density.val, riser.vapor_density.val, riser.vapor_viscosity.val
    assert found == pytest.approx((film.density, film.vapor_density, film.vapor_viscosity))
    flow = riser_flow(film, 0.014, parts.vapor.m.val)
    assert riser.oil_retention.val == pytest.approx(flow.oil_retention)


def test_the_line_as_built_by_hand():
    built = {"L": 2000, "L_horizontal": 5000, "D_horizontal": 20, "L_equivalent": 1500}
    units = {"length": "mm", "pressure_difference": "kPa"}
    parts = cycle(units=units, D=14, roughness=0.045, fittings={"Elbows": 3}, **built)
    riser, m, film = solve(parts).riser, parts.vapor.m.val, film_at()

    def dry(D, length, elbows=0):
        flux = m / (math.pi / 4 * D**2)
        Re = flux * D / film.vapor_viscosity
        K = Darby3K(NPS=D / 0.0254, Re=Re, name="Elbow, 90°, flanged, welded, bends, (r/D = 1)")
        heads = friction_factor(Re, 45e-6 / D) * length / D + elbows * K
        return heads * flux**2 / (2 * film.vapor_density)

    weight = 2 * 9.80665 * film.vapor_density
    assert 1e3 * riser.dp_dry.val == pytest.approx(dry(0.014, 3.5, 3) + dry(0.02, 5) + weight)
    piping = Piping(2, 5, 0.02, (("elbow", 3),), equivalent_length=1.5, roughness=45e-6)
    loss, held = line_loss(
        Stream.of(film, 0.014, 0.03), m, registry.get("friction", "belt"), piping
    )
    assert (1e3 * riser.dp.val, riser.oil_held.val) == pytest.approx((loss, held))
    assert riser.describe() == (
        "R290 with 3 % of POE80-2 (OCR assumed); inner diameter 14 mm, height 2 m, "
        "horizontal runs 5 m of 20 mm; fittings: 3 elbow, an equivalent length of 1.5 m"
    )
    assert "diameter 0.5512 in, height 6.562 ft" in riser.describe(Display("ip"))
    copy = Network.from_dict(parts.network.export())
    copy.solve("design", print_results=False)
    assert copy.get_comp("riser").dp.val == pytest.approx(riser.dp.val)


@pytest.mark.parametrize("part", [{"fittings": {"trap": 1}}, {"L_equivalent": 2}])
def test_fittings_alone_lose_pressure(part):
    riser = solve(cycle(**part)).riser
    assert riser.dp.val > riser.dp_dry.val > 100


def test_a_set_loss_replaces_the_calculated_one():
    parts = solve(cycle(L=3, dp=500))
    assert parts.vapor.p.val - parts.compressor.inl[0].p.val == pytest.approx(500)


def test_a_large_loss_is_warned_of():
    with pytest.warns(RangeWarning, match="loses 1[0-9]% of its pressure"):
        riser = solve(cycle(L=2, D=0.0075)).riser
    assert 0.1 < riser.dp.val / riser.film.p < 0.2


def test_the_users_own_film_survives_an_export(tmp_path):
    parts = cycle(oil=None, L=2, film_density=930, film_viscosity=0.05, w=0.1)
    vapor = film_at()
    film = Film(930.0, 0.05, vapor.vapor_density, vapor.vapor_viscosity, 0.1)
    whole = replace(film, vapor_density=12.0, viscosity=0.01)
    for given, expected in (({}, film), ({"film": whole}, whole)):
        parts.riser.set_attr(**given)
        parts.network.export(tmp_path / "network.json")
        loaded = Network.from_json(tmp_path / "network.json")
        for network in (parts.network, loaded):
            network.solve("design", print_results=False)
            riser = network.get_comp("riser")
            flow = riser_flow(expected, 0.014, riser.inl[0].m.val)
            assert (riser.margin.val, riser.dp.val) == pytest.approx(
                (flow.margin, 2 * flow.pressure_gradient)
            )
    assert "oil in a given film" in riser.describe()
    assert [model.kind for model in riser.models] == ["friction", "criterion"]
    with pytest.raises(OilReturnError, match="no mixture"):
        _ = riser.mixture
    parts.riser.set_attr(film=None, oil="POE80-2")
    assert solve(parts).riser.film_viscosity.val == pytest.approx(vapor.viscosity)


def test_an_own_film_works_beside_any_gas():
    network, riser = line({"air": 1}, p=1e5, T=293.15, m=0.005)
    riser.set_attr(film_density=998, film_viscosity=1e-3)
    network.solve("design")
    air = (PropsSI(what, "P", 1e5, "T", 293.15, "air") for what in "DV")
    assert riser.margin.val == pytest.approx(riser_flow(Film(998, 1e-3, *air), 0.014, 0.005).margin)


def test_ammonia_gets_a_film_of_nearly_neat_oil():
    parts = cycle("NH3", oil="MO50", L=3)
    with pytest.warns(RangeWarning, match="drain"):
        riser = solve(parts).riser
    oil, (p, T) = Oil.named("MO50"), suction("NH3", 273.15, 10)
    gas = (PropsSI(what, "P", p, "T", T, "NH3") for what in "DV")
    neat = critical_flow(Film(oil.density(T), oil.viscosity(T), *gas), 0.014)
    assert riser.critical_mass_flow.val == pytest.approx(neat.mass_flow, rel=0.05)
    assert check_line(parts.vapor, 0.014, "MO50").margin == pytest.approx(riser.margin.val)


def test_restored_specifications_bring_back_their_margin():
    parts = cycle(L=2, margin=1.3, offdesign=["margin"])
    parts.compressor.set_attr(frequency="var")
    asked = parts.network.save_specifications()
    parts.riser.set_attr(margin=1.6)
    design = solve(parts).network.save(as_dict=True)
    parts.riser.set_attr(margin=None)
    unasked = parts.network.save_specifications()
    for specifications, margin in ((asked, 1.3), (unasked, 1.6)):
        parts.riser.set_attr(margin=2.0)
        parts.network.restore_specifications(specifications)
        solve(parts, "offdesign", design_path=design)
        assert parts.vapor.m.val / critical_flow(film_at(), 0.014).mass_flow == pytest.approx(
            margin
        )


def test_diagrams_draw_it_as_they_draw_a_valve():
    parts = solve(cycle(L=10, units={"enthalpy": "kJ/kg"}))
    processes, _ = get_plotting_data(parts.network, "riser out")
    assert processes["riser"] == Valve.get_plotting_data(parts.riser)[1]


def test_a_solve_finds_no_film_twice_and_ends_the_same_whatever_came_before(monkeypatch):
    def follow(parts, *flows):
        parts.vapor.set_attr(T_dew=None, p0=4.7e5)
        for flow in flows:
            parts.vapor.set_attr(m=flow)
            solve(parts)
        return parts

    fresh, used = follow(cycle(L=2), 0.0130), follow(cycle(L=2), 0.0130)
    before = Snapshot(used.network)
    follow(used, 0.0137, 0.0125)
    before.restore()
    states, exact = [], Mixture.film
    monkeypatch.setattr(Mixture, "film", lambda *given: states.append(given) or exact(*given))
    follow(used, 0.0131)
    assert len(states) == len(set(states)) > 0
    assert used.riser.dp.val == follow(fresh, 0.0131).riser.dp.val
    flow = riser_flow(film_at(used.vapor.T_dew.val), 0.014, 0.0131)
    assert used.riser.dp.val == pytest.approx(2 * flow.pressure_gradient)


def test_before_a_solve_it_knows_no_mixture():
    with pytest.raises(OilReturnError, match="solve its network first"):
        _ = cycle().riser.mixture
