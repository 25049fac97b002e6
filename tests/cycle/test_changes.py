"""A Plant follows the network as it is now, and each point starts from what the user specified."""

from concurrent.futures import ThreadPoolExecutor
from threading import current_thread, main_thread

import pandas as pd
import plants
import pytest
from plants import PORTS, heat, margin, piston, simple, state
from pytest import approx
from tespy import components as tc
from tespy.connections import Connection, Ref
from tespy.tools import UserDefinedEquation

from oilreturn import OilReturnError, RangeWarning
from oilreturn.cycle import Plant, hold_floor
from oilreturn.studies import envelope, size_riser, year

SOURCES = [263.15, 273.15, 283.15]


def temperatures(net, source, sink):
    net.get_conn("vapor").set_attr(T_dew=source - 273.15)
    net.get_conn("liquid").set_attr(T_bubble=sink - 273.15)


def plain_floor(net, source):
    """Without a loss, the margin is in proportion to the load."""
    temperatures(net, source, 313.15)
    net.solve("design")
    return -heat(net, "condenser") * 1.2 / margin(net)


def test_a_replaced_compressor_and_connection_are_the_ones_driven():
    plant = Plant(net := simple(), "compressor", "condenser", **PORTS)
    hold_floor(plant, 5000, source=283.15, sink=323.15)
    old, vapor = net.get_comp("compressor"), net.get_conn("vapor")
    net.del_conns(*old.inl, *old.outl, vapor)
    line, new = plants.riser("other"), tc.Compressor("compressor", eta_s=0.5)
    plants.chain(net, vapor.source, "vapor", line, new, net.get_comp("condenser"))
    net.get_conn("vapor").set_attr(fluid={"R290": 1}, T_dew=0, td_dew=7)
    point = hold_floor(plant, 0, source=263.15, sink=313.15)
    plain = simple(tc.Compressor("compressor", eta_s=0.5))
    assert point.capacity == approx(plain_floor(plain, 263.15))
    assert point.cop == approx(5000 / plain.get_comp("compressor").P.val_SI)


def test_a_riser_that_is_bypassed_later_is_missed_by_name():
    plant = Plant(net := simple(), "compressor", "condenser", **PORTS)
    net.get_comp("riser").set_attr(bypass=True)
    with pytest.raises(OilReturnError, match="no active Riser"):
        envelope(plant, 273.15, 313.15)


@pytest.mark.parametrize(
    "change",
    [
        lambda net: net.get_conn("vapor").set_attr(td_dew=20),
        lambda net: net.get_comp("riser").set_attr(ocr=0.01, oil="POE80-2"),
    ],
)
def test_what_conditions_set_at_one_point_is_gone_at_the_next(change):
    def conditions(net, source, sink):
        temperatures(net, source, sink)
        if source < 270:
            change(net)

    change(cold := simple())
    table = envelope(
        Plant(simple(), "compressor", "condenser", conditions=conditions), SOURCES, 313.15
    )
    expected = [plain_floor(cold, 263.15), *(plain_floor(simple(), T) for T in SOURCES[1:])]
    assert table["capacity"].tolist() == approx(expected)


def test_an_offdesign_list_holds_again_once_conditions_leave_it_alone():
    def conditions(net, source, sink):
        temperatures(net, source, sink)
        if source < 270:
            net.get_conn("vapor").set_attr(td_dew=20)

    (net := simple()).get_conn("vapor").set_attr(offdesign=["td_dew"])
    design = net.save(as_dict=True)
    net.get_conn("vapor").set_attr(td_dew=None)
    plant = Plant(net, "compressor", "condenser", conditions=conditions, design_path=design)
    table = envelope(plant, SOURCES[:2], 313.15)
    assert table.loc[1, "capacity"] == approx(plain_floor(simple(), 273.15))


def test_a_load_that_conditions_set_keeps_its_ratio_to_the_users_other_one():
    def conditions(net, source, sink):
        temperatures(net, source, sink)
        if source < 280:
            net.get_comp("second").set_attr(frequency=15)

    plant = Plant(plants.tandem(30), ["first", "second"], "condenser", conditions=conditions)
    for source, second in zip(SOURCES, (15, 15, 30), strict=True):
        temperatures(plain := plants.tandem(second), source, 313.15)
        plain.solve("design")
        point = hold_floor(plant, 0, source=source, sink=313.15)
        assert point.speed == approx(60 * 1.2 / margin(plain), rel=1e-5)


def test_a_tandem_without_a_ratio_is_told_so():
    hold_floor(Plant(net := plants.tandem(), "first", "condenser"), 12000)
    with pytest.raises(OilReturnError, match="ratio of frequency of 'first' and frequency of 'sec"):
        hold_floor(Plant(net, ["first", "second"], "condenser"), 0)


def test_source_and_sink_are_set_although_there_are_conditions():
    def conditions(net, source, sink):
        net.get_comp("compressor").set_attr(eta_s=0.5)

    plant = Plant(simple(), "compressor", "condenser", **PORTS, conditions=conditions)
    plain = [plain_floor(simple(tc.Compressor("compressor", eta_s=0.5)), T) for T in SOURCES]
    assert envelope(plant, SOURCES, 313.15)["capacity"].tolist() == approx(plain)


def test_a_year_refuses_a_riser_that_comes_and_goes():
    def conditions(net, source, sink):
        net.get_comp("wide").set_attr(bypass=source < 270)

    net = simple(plants.riser("wide", 0.02), piston(frequency="var"))
    speeds = {"min_speed": 15, "max_speed": 110}
    plant = Plant(net, "compressor", "condenser", **PORTS, **speeds, conditions=conditions)
    times = pd.date_range("2021", periods=3, freq="h")
    hours = pd.DataFrame({"time": times, "source": SOURCES, "sink": 313.15, "load": 5000.0})
    with pytest.raises(OilReturnError, match="the same risers in every hour"):
        year(plant, hours, sump_allowance=0.15)


def test_conditions_cannot_put_their_own_bore_in_place_of_a_candidate():
    def conditions(net, source, sink):
        temperatures(net, source, sink)
        net.get_comp("riser").set_attr(D=0.012)

    plant = Plant(simple(line=plants.riser(L=2)), "compressor", "condenser", conditions=conditions)
    sizing = size_riser(plant, 273.15, 313.15, min_load=5000, max_load=6000, tubes=[0.018])
    plain = simple(line=plants.riser(D=0.018, L=2))
    assert sizing.table.loc[0, "margin"] == approx(margin(plain), rel=1e-5)


def with_middle(superheat):
    def conditions(net, source, sink):
        temperatures(net, source, sink)
        net.get_conn("vapor").set_attr(td_dew=superheat if source == 273.15 else 7)

    return Plant(simple(), "compressor", "condenser", conditions=conditions)


def middle_floor(superheat):
    (net := simple()).get_conn("vapor").set_attr(td_dew=superheat)
    return approx(plain_floor(net, 273.15))


def test_a_checkpoint_notices_conditions_that_changed_in_the_middle_of_a_group(tmp_path):
    envelope(with_middle(7), SOURCES, 313.15, checkpoint=tmp_path / "run")
    with pytest.warns(RangeWarning, match="inputs have changed"):
        table = envelope(with_middle(25), SOURCES, 313.15, checkpoint=tmp_path / "run")
    assert table.loc[1, "capacity"] == middle_floor(25)


def test_so_does_a_worker_between_its_trial_points():
    def build():
        return with_middle(25 if current_thread() is main_thread() else 7)

    with ThreadPoolExecutor(1) as pool, pytest.warns(RangeWarning, match="plant differs"):
        table = envelope(build, [268.15, 273.15, 276.0, 280.0, 283.0], 313.15, executor=pool)
    assert table.loc[1, "capacity"] == middle_floor(25)


def test_an_ambient_temperature_that_nothing_reads_is_refused():
    (net := simple()).get_comp("evaporator").set_attr(Tamb=10)
    ports = PORTS | {"source": ("evaporator", "Tamb")}
    with pytest.raises(OilReturnError, match="Tamb of 'evaporator', which no equation reads"):
        hold_floor(Plant(net, "compressor", "condenser", **ports), 0, source=283.15, sink=313.15)


def test_a_temperature_without_effect_is_warned_of():
    def conditions(net, source, sink):
        temperatures(net, source, 313.15)

    plant = Plant(simple(), "compressor", "condenser", conditions=conditions)
    with pytest.warns(RangeWarning, match="Every sink temperature") as caught:
        envelope(plant, SOURCES[:2], [308.15, 328.15])
    assert not any("Every source" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    "counted", [{"power": ["grid", "shaft"]}, {"auxiliaries": "grid"}], ids=["named", "default"]
)
def test_no_power_counts_twice(counted):
    with pytest.raises(OilReturnError, match=r"'grid' feeds .* count twice"):
        Plant(simple(Q=None, E=1000), "compressor", "condenser", load=("grid", "E"), **counted)


def test_only_loads_are_turned_down_in_ratio():
    plant = Plant(simple(), "compressor", "condenser", load=("compressor", "eta_s"))
    with pytest.raises(OilReturnError, match="eta_s of 'compressor', which cannot turn down"):
        hold_floor(plant, 0)


def test_an_equation_or_a_ref_that_is_in_the_way_is_named():
    net = simple()
    net.get_comp("condenser").set_attr(Q=None)
    liquid, vapor = net.get_conn("liquid"), net.get_conn("vapor")
    flow = lambda ude: liquid.m.val_SI - 0.02, lambda ude: [liquid.m]
    net.add_ude(UserDefinedEquation("flow", *flow, conns=[liquid]))
    net.solve("design")
    before = state(net)
    with pytest.raises(OilReturnError, match="remove the equation 'flow'"):
        hold_floor(Plant(net, "compressor", "condenser"), 0)
    assert state(net) == before
    liquid, vapor = (net := simple()).get_conn("liquid"), net.get_conn("vapor")
    liquid.set_attr(T_bubble=None, p=Ref(vapor, 3, 0))
    with pytest.raises(OilReturnError, match="free the Ref for p of 'liquid'"):
        envelope(Plant(net, "compressor", "condenser", **PORTS), 273.15, 313.15)


def test_quantities_with_units_are_refused_by_name():
    net = simple(piston(frequency="var"))
    unit, plant = net.units.ureg.Quantity, Plant(net, "compressor", "condenser")
    calls = {
        "demand": lambda: hold_floor(plant, unit(8, "kW")),
        "capacity": lambda: plant.at_load(unit(8, "kW")),
        "min_speed": lambda: Plant(net, "compressor", "condenser", min_speed=unit(900, "1/min")),
        "steps": lambda: Plant(net, "compressor", "condenser", steps=[unit(50, "Hz")]),
    }
    for name, call in calls.items():
        with pytest.raises(OilReturnError, match=f"{name} = .* has a unit"):
            call()


def test_a_bore_that_is_a_variable_by_design_stays_offdesign_and_is_sized_again():
    line = plants.riser(D="var", margin=2, design=["margin"], offdesign=["D"])
    design, bore = (net := simple(line=line)).save(as_dict=True), line.D.val
    plant = Plant(net, "compressor", "condenser", **PORTS, design_path=design)
    assert envelope(plant, 273.15, 313.15).loc[0, "capacity"] == approx(5000 * 1.2 / 2)
    net.get_comp("condenser").set_attr(Q=-4000)
    net.solve("offdesign", design_path=design)
    assert (line.D.val, line.margin.val) == approx((bore, 2 * 4000 / 5000))
    line.set_attr(margin=2)
    net.solve("design")
    assert margin(simple(Q=-4000, line=plants.riser(D=line.D.val))) == approx(2)


@pytest.mark.parametrize("name", ["ocr", "L"])
def test_an_input_that_a_list_unsets_is_warned_of(name):
    net = simple(line=plants.riser(ocr=0.01, L=3, design=[name]))
    assert not any("list" in note for note in net.get_comp("riser").notes)
    with pytest.warns(RangeWarning, match=f"{name} is unset by a design="):
        net.solve("offdesign", design_path=net.save(as_dict=True))


def test_a_part_of_another_network_cannot_be_specified():
    net, other = simple(), simple()
    before = state(other)
    with pytest.raises(OilReturnError, match="D of 'riser' is not in this Plant's network"):
        Plant(net, "compressor", "condenser").set_si(other.get_comp("riser"), "D", 0.02)
    assert state(other) == before


def test_a_connection_that_the_conditions_have_freed_can_be_replaced():
    def conditions(net, source, sink):
        net.get_conn("vapor").set_attr(td_dew=None, T=source - 273.15 + 5)
        temperatures(net, source, sink)

    net = simple()
    plant = Plant(net, "compressor", "condenser", conditions=conditions)
    first = plant.move_to(273.15, 313.15, capacity=4000)
    old = net.get_conn("vapor")
    net.del_conns(old)
    net.add_conns(Connection(old.source, "out1", old.target, "in1", "vapor", fluid={"R290": 1}))
    assert plant.move_to(273.15, 313.15, capacity=4000).power == approx(first.power)
