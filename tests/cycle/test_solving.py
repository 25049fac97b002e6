"""What was asked for holds, nothing invalid passes, and an error changes nothing."""

import logging
import math
import random

import plants
import pytest
from plants import PORTS, heat, margin, piston, simple, state
from pytest import approx
from tespy import components as tc
from tespy.tools import CharLine, UserDefinedEquation

from oilreturn import OilReturnError, RangeWarning
from oilreturn.cycle import Plant, hold_floor
from oilreturn.cycle.specs import Spec
from oilreturn.studies import envelope

WATER = {"source": ("air in", "T"), "sink": ("water in", "T")}


@pytest.fixture
def logger():
    tespy = logging.getLogger("TESPyLogger")
    level = tespy.level
    yield tespy
    tespy.setLevel(level)


@pytest.mark.parametrize("level", [logging.DEBUG, logging.CRITICAL])
@pytest.mark.parametrize("bore", [0.016, 0.05], ids=["oil returns", "oil stays"])
def test_a_violated_limit_fails_whatever_the_logger_hears(level, bore, logger):
    logger.setLevel(level)
    net = simple(piston(frequency=50), Q=None, line=plants.riser(D=bore))
    net.get_comp("compressor").set_attr(eta_s=None)
    net.get_comp("compressor").outl[0].set_attr(T=60)  # colder than an ideal compression
    with pytest.raises(OilReturnError, match=r"eta_s of 'compressor' is 1.*beyond its limit of 1"):
        Plant(net, "compressor", "condenser", **PORTS).move_to(273.15, 328.15, speed=50)


def test_heat_never_flows_from_cold_to_hot(logger):
    logger.setLevel(logging.CRITICAL)
    net, _ = plants.air_to_water()
    table = envelope(Plant(net, "compressor", "condenser", **WATER), [275.15, 262.15], 303.15)
    assert table["status"].tolist() == ["ok", "failed"]  # the dew point is fixed at -10 degC


def test_a_backward_flow_is_no_solution():
    net = plants.tandem()
    net.get_comp("first").set_attr(eta_vol=None, frequency=None)
    net.get_comp("condenser").set_attr(Q=-9000)
    net.solve("design")
    with pytest.raises(OilReturnError, match="runs backwards"):
        Plant(net, "first", "condenser").operate(capacity=1000)  # the second alone gives more


def test_a_characteristic_that_is_left_is_noted_without_the_log(logger):
    logger.setLevel(logging.CRITICAL)
    compressor = tc.Compressor("compressor", eta_s=0.7, design=["eta_s"], offdesign=["eta_s_char"])
    compressor.set_attr(eta_s_char={"char_func": CharLine([0.8, 1.2], [1, 1])})
    net = simple(compressor)
    plant = Plant(net, "compressor", "condenser", design_path=net.save(as_dict=True))
    assert not any("eta_s_char" in note for note in plant.operate(capacity=4500).notes)
    assert "eta_s_char of 'compressor' is read at 0.7," in " ".join(
        plant.operate(capacity=3500).notes
    )


@pytest.mark.parametrize("by_function", [False, True])
def test_an_offdesign_list_cannot_undo_a_temperature(by_function):
    plain, design = plants.air_to_water()
    plain.get_conn("water in").set_attr(T=45)
    plain.solve("offdesign", design_path=design)

    def conditions(network, source, sink):
        network.get_conn("water in").set_attr(T=network.units.ureg.Quantity(sink, "K"))

    net, design = plants.air_to_water()
    net.get_conn("water in").set_attr(offdesign=["m", "T"])
    where = {"conditions": conditions} if by_function else WATER
    plant = Plant(net, "compressor", "condenser", **where, design_path=design)
    point = plant.move_to(275.15, 318.15, capacity=6000)
    assert point.power == approx(plain.get_comp("compressor").P.val_SI, rel=1e-5)
    assert net.get_conn("water in").offdesign == ["m", "T"]


def test_a_temperature_that_is_a_result_offdesign_is_refused_by_name():
    net, design = plants.air_to_water()
    ports = WATER | {"sink": ("water out", "T")}
    with pytest.raises(OilReturnError, match=r"T of 'water out'.*offdesign.*free T of 'water in'"):
        envelope(Plant(net, "compressor", "condenser", **ports, design_path=design), 275.15, 308.15)


def test_a_specification_that_tespy_drops_is_noticed(monkeypatch):
    net = simple(piston(frequency=50), Q=None)
    plant, presolve = Plant(net, "compressor", "condenser", **PORTS), type(net).presolve

    def forgetful(self, *arguments, **options):
        self.get_conn("liquid").set_attr(T_bubble=40)
        presolve(self, *arguments, **options)

    monkeypatch.setattr(type(net), "presolve", forgetful)
    with pytest.raises(OilReturnError, match=r"T_bubble of 'liquid' is 313\.15.*313\.25 K was"):
        plant.move_to(273.15, 313.25, speed=50)


def test_a_bore_that_is_sized_at_the_design_point():
    line = plants.riser(D="var", margin=1.2, design=["margin"], offdesign=["D"])
    net = simple(piston(frequency=50), Q=None, line=line)
    with pytest.raises(OilReturnError, match="D of 'riser': give a value"):
        hold_floor(Plant(net, "compressor", "condenser"), 0)
    plant = Plant(net, "compressor", "condenser", **PORTS, design_path=net.save(as_dict=True))
    line.set_attr(D=line.D.val)
    assert envelope(plant, 273.15, 313.15).loc[0, "speed"] == approx(50)


@pytest.mark.parametrize("error", [KeyboardInterrupt, KeyError])
@pytest.mark.parametrize("calls", [1, 6])
def test_an_interruption_leaves_the_network_as_it_was(error, calls):
    net, left = simple(piston(frequency="var")), [math.inf]
    vapor = net.get_conn("vapor")

    def superheat(ude):
        left[0] -= 1
        if left[0] < 0:
            raise error
        return vapor.calc_T() - vapor.calc_T_dew() - 7

    vapor.set_attr(td_dew=None)
    net.add_ude(UserDefinedEquation("superheat", superheat, lambda ude: [vapor.h], conns=[vapor]))
    net.solve("design")
    before, left[0] = state(net), calls
    plant = Plant(net, "compressor", "condenser", **PORTS, min_speed=15, max_speed=100)
    with pytest.raises(error):
        hold_floor(plant, 8000, source=263.15, sink=318.15)
    assert state(net) == before
    left[0] = math.inf
    net.solve("design")
    assert (heat(net, "condenser"), vapor.T_dew.val) == approx((-5000, 0))


def test_a_refusal_leaves_the_network_as_it_was():
    net = simple(piston(frequency="var"), line=plants.riser(D=0.05))
    before = state(net)
    plant = Plant(net, "compressor", "condenser", **PORTS, min_speed=15, max_speed=100)
    for call in (lambda: hold_floor(plant, 0), lambda: plant.move_to(400.0, 313.15, speed=50)):
        with pytest.raises(OilReturnError):
            call()
        assert state(net) == before


def test_what_is_no_plant_is_refused():
    net = simple()
    for options, words in (
        ({"source": ("vapor", "p")}, "is no temperature"),
        ({"source": ("vapor", "T"), "sink": ("vapor", "T")}, "two temperatures"),
        ({"load": ("liquid",)}, "no pair"),
        ({"power": []}, "no label"),
        ({"steps": [50]}, "has no speed"),
    ):
        with pytest.raises(OilReturnError, match=words):
            Plant(net, "compressor", "condenser", **options)
    net, design = plants.air_to_water()
    net.solve("offdesign", design_path=design)
    with pytest.warns(RangeWarning, match="no design_path"):
        Plant(net, "compressor", "condenser")


UNITS = {
    "temperature": ["degC", "K", "degF"],
    "heat": ["W", "kW", "MW"],
    "power": ["W", "kW"],
    "mass_flow": ["kg/s", "t/h"],
    "frequency": ["Hz", "1/min"],
    "length": ["m", "mm"],
    "ratio": ["1", "%"],
}
LOADS = {
    ("condenser", "Q"): -5000,
    ("evaporator", "Q"): 4000,
    ("compressor", "frequency"): 50,
    ("compressor", "P"): 1200,
    ("riser", "margin"): 1.7,
    ("liquid", "m"): 0.014,
}


@pytest.mark.filterwarnings("ignore:You are changing default units")
@pytest.mark.parametrize("seed", range(16))
def test_every_ok_row_of_a_random_network_equals_a_plain_solve(seed, logger):
    draw = random.Random(seed)
    logger.setLevel(draw.choice([logging.DEBUG, logging.WARNING, logging.CRITICAL]))
    height, bore, load = draw.choice([None, 3]), draw.uniform(0.012, 0.02), draw.choice([*LOADS])
    source, sink = draw.uniform(255, 285), draw.uniform(300, 330)

    def build():
        return simple(piston(frequency="var"), line=plants.riser(D=bore, L=height))

    net = build()
    net.units.set_defaults(**{quantity: draw.choice(units) for quantity, units in UNITS.items()})
    owners = {label: net.get_comp(label) for label in ("condenser", "riser")}
    owners |= {label: net.get_comp(label) for label in ("evaporator", "compressor")}
    owners |= {label: net.get_conn(label) for label in ("vapor", "liquid")}
    owners["condenser"].set_attr(Q=None)
    Spec(owners[load[0]], load[1]).set(LOADS[load])
    for label, name in (load, *PORTS.values()):
        mode = draw.choice(["design", "offdesign", None])
        if mode:
            owners[label].set_attr(**{mode: [*getattr(owners[label], mode), name]})
    net.solve("design")
    design = draw.choice([None, net.save(as_dict=True)])
    speeds = draw.choice([{}, {"min_speed": 35, "max_speed": 120}])
    plant = Plant(net, "compressor", "condenser", **PORTS, **speeds, load=load, design_path=design)
    before = state(net)
    row = envelope(plant, source, sink).loc[0]
    assert (row["status"], state(net)) == ("ok", before)

    plain = build()
    plain.get_conn("vapor").set_attr(T_dew=source - 273.15)
    plain.get_conn("liquid").set_attr(T_bubble=sink - 273.15)
    plain.get_comp("condenser").set_attr(Q=None)
    compressor = plain.get_comp("compressor")
    compressor.set_attr(frequency=row["speed"])
    plain.solve("design")
    expected = -heat(plain, "condenser"), compressor.P.val_SI, margin(plain), sink
    assert row[["capacity", "power", "margin", "T_cond"]].tolist() == approx(expected, rel=1e-5)
    assert row["T_evap"] == approx(compressor.inl[0].calc_T_dew())
    if row["binding"] == "oil return":
        assert margin(plain) == approx(1.2, rel=1e-5)
        assert row["speed"] >= speeds.get("min_speed", 0)
    else:
        assert (row["speed"], margin(plain) > 1.2) == (approx(35), True)


def test_a_far_offdesign_point_takes_one_solve_and_is_tespys_own(monkeypatch):
    """TESPy alone gets there in steps of 2 K."""
    (network, design), (plain, _) = plants.air_to_water(), plants.air_to_water()
    ports = {"source": ("air in", "T"), "sink": ("water in", "T")}
    plant = Plant(network, "compressor", "condenser", **ports, design_path=design)
    air, water = (network.get_conn(label).T.val for label, _ in ports.values())
    solves, solve = [], network.solve_continue
    monkeypatch.setattr(network, "solve_continue", lambda **how: solves.append(solve(**how)))
    point = plant.move_to(air - 20 + 273.15, water + 273.15, capacity=plant.nominal_capacity)
    for step in range(11):
        plain.get_conn("air in").set_attr(T=air - 2 * step)
        plain.solve("offdesign", design_path=design)
    assert len(solves) == 1
    assert point.power == approx(plain.get_comp("compressor").P.val_SI)
