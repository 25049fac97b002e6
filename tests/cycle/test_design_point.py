"""A network remembers its design point while Plants drive it."""

import plants
import pytest
from plants import PORTS

from oilreturn import OilReturnError, RangeWarning
from oilreturn.cycle import HeatPump, Line, Plant, hold_floor


def plant(net, **more):
    return Plant(net, "compressor", "condenser", **PORTS, **({"design_speed": 50} | more))


def speed_at_half_load(net):
    """The design has 5 kW at 50 1/s, and the speed goes with the load."""
    return plant(net).move_to(273.15, 313.15, capacity=2500).speed


@pytest.mark.parametrize("load", [{"margin": 1.2}, {"speed": 30}, {"capacity": 1000}])
@pytest.mark.parametrize("solved_again", [False, True])
def test_a_second_plant_gets_the_same_compressor(load, solved_again):
    net = plants.simple()
    plant(net, design_speed=None).move_to(268.15, 318.15, capacity=3000)
    plant(net).move_to(263.15, 323.15, **load)
    if solved_again:
        net.get_conn("vapor").set_attr(T_dew=-5)
        net.solve("design")
    assert plant(net).nominal_capacity == pytest.approx(5000)
    assert speed_at_half_load(net) == pytest.approx(25, rel=1e-5)


def test_the_users_own_next_solve_is_the_new_design_point():
    net = plants.simple()
    first = plant(net)
    first.operate(capacity=1000)
    net.get_comp("condenser").set_attr(Q=-10e3)
    net.solve("design")
    hold_floor(first, 0)
    assert speed_at_half_load(net) == pytest.approx(12.5, rel=1e-5)


def test_without_a_solve_of_the_users_own(monkeypatch):
    monkeypatch.setattr(plants.Network, "solve", lambda *_: None)
    monkeypatch.setattr(plants.Network, "converged", True)
    net = plants.simple()
    assert [speed_at_half_load(net) for _ in range(2)] == pytest.approx([25, 25], rel=1e-5)
    net = plants.simple()
    plant(net, design_speed=None).operate(capacity=1000)
    with pytest.raises(OilReturnError, match="an earlier Plant has left the network"):
        plant(net)


def test_a_displacement_per_second_is_not_taken_for_a_swept_volume():
    net, machine = plants.simple(), {"design_speed": None, "volumetric_efficiency": 0.9}
    assert plant(net, swept_volume=7.5 / 3600 / 50, **machine).traps() == []
    with pytest.warns(RangeWarning, match="not plausible.*m3/h by 3600"):
        hold_floor(plant(net, swept_volume=7.5 / 3600, **machine), 0)
    assert plant(net, swept_volume=7.5 / 3600 / 2900, **machine).traps()[0].values["speed"] > 300
    pump = HeatPump("R290", "POE80-2", suction=Line(0.016), swept_volume=7.5 / 3600, steps=[50])
    with pytest.warns(RangeWarning, match="m3/h by 3600"):
        pump()


def test_the_check_of_the_volume_leaves_a_wrong_diameter_to_the_riser():
    pump = HeatPump("R290", "POE80-2", suction=Line(0), swept_volume=40e-6, steps=[50])
    with pytest.raises(OilReturnError, match="D = 0"):
        pump().move_to(273.15, 308.15, speed=50)
