"""check_line and add_riser, on networks that were built without a Riser."""

import gc
import math

import numpy as np
import plants
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import cycle, suction
from tespy.components import Compressor, SimpleHeatExchanger, Sink, Source, Subsystem
from tespy.connections import Connection, Ref
from tespy.networks import Network
from tespy.tools import UserDefinedEquation
from tespy.tools.helpers import TESPyNetworkError

from oilreturn import Film, Mixture, OilReturnError, RangeWarning, riser_flow
from oilreturn.cycle import BlendProperties, Plant, Riser, add_riser, check_line

UNITS = {"temperature": "degC", "length": "mm", "mass_flow": "kg/h", "enthalpy": "kJ/kg"}
LINE = {"D": 0.014, "oil": "POE80-2"}


def solved(parts, *mode, **options):
    parts.network.solve(*(mode or ["design"]), **options)
    assert parts.network.status == 0
    return parts


def exported(network):
    return repr({key: value for key, value in network.export().items() if key != "meta"})


def test_a_line_is_read_in_si_and_nothing_changes():
    parts = solved(cycle(riser=False, units=UNITS))
    before, bores = exported(parts.network), np.array([0.010, 0.014])
    options = {"ocr": 0.01, "friction": "wallis"}
    found = check_line(parts.vapor, D=bores, oil="POE22-1", viscosity="yokozeki", **options)
    p, T = suction("R290", 273.15, 10)
    film = Mixture("R290", "POE22-1", viscosity="yokozeki").film(p, T)
    mass_flow = PropsSI("D", "P", p, "T", T, "R290") * 30e-6 * 0.9 * 50
    expected = riser_flow(film, bores, mass_flow, **options)
    assert found.margin == pytest.approx(expected.margin)
    assert found.pressure_gradient == pytest.approx(expected.pressure_gradient)
    assert exported(parts.network) == before
    assert found.notes == expected.notes
    parts.vapor.set_attr(T_dew=parts.network.units.ureg.Quantity(5, "degC"))
    with pytest.raises(OilReturnError, match="not been solved as it stands"):
        check_line(parts.vapor, **LINE)


def test_a_line_takes_the_film_options_of_a_riser():
    vapor = solved(parts := cycle(riser=False)).vapor
    density, viscosity = (PropsSI(k, "P", vapor.p.val, "T", vapor.T.val, "R290") for k in "DV")
    film = Film(900.0, 0.02, density, viscosity, 0.1)
    margin = riser_flow(film, 0.014, parts.vapor.m.val).margin
    assert check_line(vapor, 0.014, film=film).margin == pytest.approx(margin)
    singly = check_line(vapor, 0.014, film_density=900, film_viscosity=0.02, w=0.1)
    assert singly.margin == pytest.approx(margin)
    with pytest.warns(RangeWarning, match="but the connection's is 9.8"):
        check_line(vapor, 0.014, film=film, vapor_density=20)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"D": 0.014}, "oil is missing"),
        ({"D": 14, "oil": "POE80-2"}, "14 mm is 0.014"),
        ({"D": 0.014, "film_viscosity": 0.02}, "give both"),
        ({"D": 0.014, "film_viscosity": 0.02, "film_density": 0.9}, "too low for a liquid"),
        ({"D": 0.014, "film": "thin"}, "a Film of one state"),
    ],
)
def test_bad_options_name_the_connection(options, words):
    with pytest.raises(OilReturnError, match=f"Connection 'evaporator out'.*{words}"):
        check_line(solved(cycle(riser=False)).vapor, **options)


def test_only_a_solution_is_read():
    parts = cycle(riser=False)
    with pytest.raises(OilReturnError, match="not been solved"):
        check_line(parts.vapor, **LINE)
    with pytest.raises(OilReturnError, match="no TESPy connection"):
        check_line("evaporator out", **LINE)
    solved(parts).compressor.set_attr(frequency=80)
    with pytest.warns(RangeWarning, match="frequency of 'compressor' was set after the last"):
        check_line(parts.vapor, **LINE)
    for options in ({"max_iter": 1}, {"init_only": True}):
        parts.network.solve("design", **options)
        with pytest.raises(OilReturnError, match="last solve failed or was not finished"):
            check_line(parts.vapor, **LINE)
    with pytest.raises(OilReturnError, match="is wet"):
        check_line(solved(parts).network.get_conn("valve out"), **LINE)
    for change in ({"td_dew": 5}, {"fluid": {"R134a": 1}}):
        solved(parts).vapor.set_attr(**change)
        with pytest.raises(OilReturnError, match="not been solved as it stands"):
            check_line(parts.vapor, **LINE)


def test_a_violated_limit_elsewhere_is_mentioned():
    parts = cycle(riser=False)
    parts.compressor.set_attr(eta_vol=1.5)
    parts.network.solve("design")
    with pytest.warns(RangeWarning, match="limit violated"):
        check_line(parts.vapor, **LINE)


def test_a_connection_may_outlive_its_network():
    parts = solved(cycle(riser=False))
    vapor, margin = parts.vapor, check_line(parts.vapor, **LINE).margin
    unsolved = cycle(riser=False).vapor
    del parts
    gc.collect()
    assert check_line(vapor, **LINE).margin == margin
    with pytest.raises(OilReturnError, match="not been solved"):
        check_line(unsolved, **LINE)


@pytest.mark.parametrize("solve_first", [False, True])
def test_a_spliced_riser_equals_one_wired_by_hand(solve_first):
    line = {"D": 14, "L": 3000, "oil": "POE80-2"}
    by_hand, parts = solved(cycle(units=UNITS, **line)), cycle(riser=False, units=UNITS)
    if solve_first:
        solved(parts)
    outlet = add_riser(parts.network, "evaporator out", riser := Riser("up", **line))
    with pytest.raises(OilReturnError, match="not been solved"):
        check_line(parts.vapor, **LINE)
    if solve_first:
        assert (outlet.m.val0, outlet.h.val0) == (parts.vapor.m.val, parts.vapor.h.val)
    solved(parts)
    assert (riser.inl, riser.outl, parts.compressor.inl) == ([parts.vapor], [outlet], [outlet])
    assert parts.network.get_conn("evaporator out").td_dew.val == 10
    assert riser.margin.val == pytest.approx(by_hand.riser.margin.val)
    assert parts.compressor.P.val == pytest.approx(by_hand.compressor.P.val)
    copy = Network.from_dict(parts.network.export())
    copy.solve("design", print_results=False)
    assert copy.get_comp("up").dp.val == pytest.approx(by_hand.riser.dp.val)


def test_references_equations_and_engines_stay_with_the_connection():
    network, pump = Network(iterinfo=False), Compressor("compressor", eta_s=0.7)
    first = Connection(Source("in"), "out1", pump, "in1", label="suction", T_dew=270, td_dew=8)
    second = Connection(pump, "out1", Sink("out"), "in1", p=Ref(first, 3, 0))
    first.set_attr(fluid={"R454C": 1}, fluid_engines={"R454C": BlendProperties}, m0=0.05)
    network.add_conns(first, second)

    def flow(ude):
        return ude.conns[0].m.val_SI - 0.03

    network.add_ude(UserDefinedEquation("flow", flow, lambda ude: [first.m], conns=[first]))
    outlet = add_riser(network, "suction", Riser("riser", D=0.014, L=3, oil="POE32"))
    network.solve("design")
    assert (outlet.m.val, second.p.val) == pytest.approx((0.03, 3 * first.p.val))
    assert outlet.p.val < first.p.val - 1000
    assert isinstance(outlet.fluid.wrapper["R454C"], BlendProperties)


def test_offdesign_needs_the_design_state_saved_again():
    parts = cycle(riser=False)
    parts.vapor.set_attr(design=["T_dew"], offdesign=["p"])
    old = solved(parts).network.save(as_dict=True)
    solved(parts, "offdesign", design_path=old)
    with pytest.warns(RangeWarning, match="save the state again"):
        add_riser(parts.network, "evaporator out", riser := Riser("riser", L=3, **LINE))
    with pytest.raises(TESPyNetworkError, match="riser outlet"):
        parts.network.solve("offdesign", design_path=old)
    design = solved(parts).network.save(as_dict=True)
    parts.compressor.set_attr(frequency=35)
    solved(parts, "offdesign", design_path=design)
    by_hand = cycle(L=3)
    by_hand.compressor.set_attr(frequency=35)
    assert parts.vapor.p.is_set
    assert riser.margin.val == pytest.approx(solved(by_hand).riser.margin.val)


class Coil(Subsystem):
    num_in = num_out = 1

    def create_network(self):
        coil = SimpleHeatExchanger("coil", dp=0)
        self.add_conns(
            Connection(self.inlet, "out1", coil, "in1", label="wet"),
            Connection(coil, "out1", self.outlet, "in1", label="dry", td_dew=10),
        )


@pytest.mark.parametrize("label", ["evaporator_dry", "out"])
def test_inside_and_behind_a_subsystem(label):
    network, coil = Network(iterinfo=False), Coil("evaporator")
    first = Connection(Source("a"), "out1", coil, "in1", fluid={"R290": 1}, T=273.15, x=0.3, m=0.01)
    network.add_conns(first, Connection(coil, "out1", Sink("b"), "in1", label="out"))
    network.add_subsystems(coil)
    add_riser(network, label, riser := Riser("riser", **LINE))
    network.solve("design")
    film = Mixture("R290", "POE80-2").film(*suction("R290", 273.15, 10))
    assert riser.margin.val == pytest.approx(riser_flow(film, 0.014, 0.01).margin)
    network.del_subsystems(coil)
    assert ("riser" in network.comps.index) == (label == "out")


def test_a_refused_splice_leaves_the_network_as_it_was():
    parts = solved(cycle())
    before, fresh = exported(parts.network), Riser("new", **LINE)
    for label, riser, words in [
        ("evaporator", fresh, "Did you mean evaporator out"),
        ("compressor out", "riser", "is no Riser"),
        ("compressor out", parts.riser, "in a network already"),
        ("compressor out", Riser("valve", **LINE), "another label"),
    ]:
        with pytest.raises(OilReturnError, match=words):
            add_riser(parts.network, label, riser)
    assert exported(parts.network) == before
    assert math.isfinite(check_line(parts.vapor, **LINE).margin)


def test_a_riser_of_the_same_label_takes_the_place_of_the_first():
    twice, once = plants.simple(), plants.simple(line=plants.riser(D=0.014, L=3))
    add_riser(twice, "vapor", plants.riser(D=0.014, L=3))
    twice.solve("design")
    assert sorted(twice.comps.index) == sorted(once.comps.index)
    for name in ("margin", "dp"):
        found, expected = (net.get_comp("riser").get_attr(name).val for net in (twice, once))
        assert found == pytest.approx(expected, rel=1e-6)


def test_a_plant_solves_a_network_whose_riser_was_added_after_its_last_solve(propane):
    parts = solved(cycle(riser=False))
    add_riser(parts.network, "evaporator out", Riser("riser", **LINE))
    point = Plant(parts.network, "compressor", "condenser").operate(margin=1.5)
    film = propane.film(*suction("R290", 273.15, 10))
    assert riser_flow(film, LINE["D"], point.mass_flow).margin == pytest.approx(1.5)
