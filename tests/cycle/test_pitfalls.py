"""What a Plant says about itself, and the set-ups that it warns of."""

import plants
import pytest
from plants import PORTS, chain, exchanger, riser, state
from tespy import components as tc

from oilreturn import RangeWarning
from oilreturn.cycle import HeatPump, Line, Plant, hold_floor
from oilreturn.studies import envelope, stages

HERE = [(273.15, 313.15)]
WATER = {"source": ("air in", "T"), "sink": ("water in", "T")}


def plant(net, **more):
    return Plant(net, "compressor", "condenser", **(PORTS | more))


def with_second_machine():
    """Two heat pumps that warm the same water, one after the other."""
    net = plants.network()
    condensers = [tc.HeatExchanger(name, dp1=0, dp2=0, Q=-5000) for name in ("condenser", "2nd")]
    for condenser, suffix in zip(condensers, ("", " 2"), strict=True):
        evaporator, closer = exchanger(f"evaporator{suffix}"), tc.CycleCloser(f"closer{suffix}")
        low = evaporator, f"vapor{suffix}", *([] if suffix else [riser()])
        high = tc.Compressor(f"compressor{suffix}", eta_s=0.7), condenser, f"liquid{suffix}"
        chain(net, *low, *high, tc.Valve(f"valve{suffix}"), closer, evaporator)
    chain(net, tc.Source("in"), "water", *((each, 2) for each in condensers), tc.Sink("out"))
    net.get_conn("water").set_attr(fluid={"water": 1}, p=2e5, T=20, m=0.5)
    net.get_conn("vapor 2").set_attr(fluid={"R134a": 1}, T_dew=0, td_dew=5)
    net.get_conn("liquid 2").set_attr(T_bubble=50, td_bubble=3)
    return plants.solved(net)


def test_an_unrelated_compressor_in_the_power():
    net = with_second_machine()
    with pytest.warns(RangeWarning, match=r"'compressor 2'.*power=\['compressor'\]"):
        hold_floor(plant(net), 4000)
    assert not plant(net, power="compressor").setup_warnings(HERE)
    assert not Plant(with_second_machine(), "compressor", ["condenser", "2nd"]).setup_warnings()


def test_a_motor_left_out():
    net = plants.simple(Q=None, E=1200)
    with pytest.warns(RangeWarning, match="losses of its motor 'motor'.*name 'grid'"):
        envelope(plant(net, load=("grid", "E")), *HERE[0])
    for power in ("grid", "compressor"):
        assert not plant(net, load=("grid", "E"), power=power).setup_warnings(HERE)


def test_both_heats_fixed():
    net = plants.simple()
    net.get_comp("evaporator").set_attr(Q=net.get_comp("evaporator").Q.val)
    net.get_conn("vapor").set_attr(T_dew=None)
    net.solve("design")
    before = state(net)
    (note,) = Plant(net, "compressor", "condenser").setup_warnings()
    assert state(net) == before
    assert "'evaporator' stays fixed" in note and "evaporating temperature rises" in note
    net.get_comp("condenser").set_attr(Q=-4750)
    net.solve("design")
    assert note.values["effect"].values["change"] == pytest.approx(
        net.get_conn("vapor").T_dew.val, abs=1e-3
    )
    assert not Plant(net, "compressor", "condenser", load=("evaporator", "Q")).setup_warnings()


@pytest.mark.parametrize("sources", [[275.15], [275.15, 285.15]])
def test_a_source_that_never_reaches_the_refrigerant(sources):
    net, _ = plants.air_to_water(fan=True)  # designed anew, its dew points stay as specified
    idle = Plant(net, "compressor", "condenser", **WATER, auxiliaries="fan", steps=[50])
    with pytest.warns(RangeWarning) as caught:
        stages(idle, sources, 303.15)
    roles = {each.message.note.values.get("role") for each in caught}
    assert roles >= {"source", "sink"}


def test_a_source_that_only_changes_the_superheat():
    net = plants.simple()
    net.get_conn("vapor").set_attr(td_dew=None, T=7)
    (note,) = plant(net, source=("vapor", "T")).setup_warnings([(280.15, 313.15), (290.15, 313.15)])
    assert "same evaporating and condensing pressures" in note


def test_sound_plants_give_no_alarm():
    offdesign, design = plants.air_to_water(fan=True)
    sound = [
        Plant(offdesign, "compressor", "condenser", **WATER, design_path=design),
        Plant(plants.cascade(), "high", "condenser", **PORTS),
        Plant(plants.cascade(), "low", "evaporator", load=("condenser", "Q"), **PORTS),
        Plant(plants.flash_tank(), "high", "condenser", **PORTS),
        Plant(plants.two_evaporators(), "compressor", "a", **PORTS),
        Plant(plants.booster(), "high", "chilled", source=PORTS["source"], sink=("cooled", "T")),
    ]
    for each in sound:
        assert not each.setup_warnings([each._driver.conditions])


def test_a_ready_made_heat_pump_needs_no_trial_solve(monkeypatch):
    speeds = {"swept_volume": 42e-6, "min_speed": 15, "max_speed": 110}
    ready = HeatPump("R290", "POE80-2", suction=Line(0.016), **speeds)()
    monkeypatch.setattr(ready.network, "solve_continue", pytest.fail)
    assert not ready.setup_warnings([(270.0, 308.0), (280.0, 318.0)])


def test_a_description():
    net = plants.simple()
    before = state(net)
    text = " ".join(plant(net, design_speed=50).describe().split())
    assert state(net) == before
    for words in (
        "Capacity: Q of 'condenser' Power: P of 'compressor'",
        "Source: sets T_dew of 'vapor'",
        "Freed: Q = -5 kW at 'condenser'",
        "td_dew = 7 K at 'vapor'",
        "eta_s = 0.7 at 'compressor'",
        "source 2 K warmer: evaporating temperature +2.0 K, condensing temperature +0.0 K",
        "sink 2 K warmer: evaporating temperature +0.0 K, condensing temperature +2.0 K",
        "less load: evaporating temperature +0.0 K, condensing temperature +0.0 K",
    ):
        assert words in text
    assert "evaporating temperature +3.6 " in plant(net).describe("ip")


def test_a_point_shows_itself_with_units():
    point = hold_floor(plant(plants.simple(), design_speed=50), 5000)
    for shown in (str(point), point._repr_html_()):
        for words in ("kW", "50.0 1/s (3000 rpm)", "demand", "40.0 °C", "(1.20 required)"):
            assert words in shown
