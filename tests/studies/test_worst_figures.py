"""Where a sizing has several points or parts of a line, each figure is the worst, and whole."""

import math
from dataclasses import replace

import pytest
from CoolProp.CoolProp import PropsSI
from helpers import PUMP, suction

from oilreturn import critical_flow, riser_flow
from oilreturn.cycle import Line
from oilreturn.flow.line import line_loss
from oilreturn.flow.piping import Piping
from oilreturn.models import Stream
from oilreturn.models.registry import registry
from oilreturn.studies import size_riser

SOURCE, SINK = 281.15, 308.15
BELT = registry.get("friction", "belt")


def test_a_double_riser_with_level_runs_at_two_sources(propane):
    line = Line(0.02, 3, 2, fittings={"elbow": 2})
    pump = replace(
        PUMP,
        suction=line,
        duty="cooling",
        min_speed=1,
        swept_volume=3 * PUMP.swept_volume,
        max_speed=500,
    )
    options = {"min_load": 6000, "max_load": 45000, "max_loss": 1.3}
    sizing = size_riser(replace(pump, subcooling=0), [SOURCE, SOURCE + 5], SINK, **options)
    double, alone, level, held, lost = sizing.double, [], [], [], []
    for T_evap in (273.15, 278.15):
        film = propane.film(*suction("R290", T_evap, 7))
        rise = PropsSI("H", "P", film.p, "T", film.T, "R290")
        rise -= PropsSI("H", "T", 313.15, "Q", 0, "R290")
        low, full = 6000 / rise, 45000 / rise
        alone.append(riser_flow(film, double.small.bore, low).margin)
        level += [riser_flow(film, double.level_bore, flow).velocity for flow in (low, full)]
        pair = [critical_flow(film, tube.bore).mass_flow for tube in (double.small, double.large)]
        sealed = riser_flow(film, double.small.bore, sum(pair))
        fill = (sealed.pressure_gradient / 9.80665 - film.vapor_density) / (
            film.density - film.vapor_density
        )
        column = fill * math.pi / 4 * double.large.bore**2 * film.density * (1 - film.w)
        joint = Stream.of(
            film, min(math.hypot(double.small.bore, double.large.bore), double.level_bore), 0.03
        )
        common = Piping(0, 2, double.level_bore, tuple(dict(line.fittings or {}).items()))
        loss, lying = line_loss(joint, sum(pair), BELT, common)
        held.append(3 * (sealed.oil_retention + column) + lying)
        small = riser_flow(film, double.small.bore, double.small_share * full)
        lost.append(loss + 3 * sealed.pressure_gradient)
        lost.append(line_loss(joint, full, BELT, common)[0] + 3 * small.pressure_gradient)
    assert (double.margin_alone, double.level_velocity_min, double.level_velocity_max) == (
        pytest.approx((min(alone), min(level), max(level)))
    )
    assert double.oil_held == pytest.approx(max(held), rel=2e-3)
    assert double.pressure_loss == pytest.approx(max(lost))
    assert sizing.recommended.margin == pytest.approx(min(alone))


def test_the_dry_loss_has_the_level_bore_and_the_cop_is_compared_at_one_capacity():
    """The hot-gas line's loss makes the COP depend on the load."""
    line = Line(0.014, 3, 10, D_horizontal=0.02)
    pump = replace(PUMP, suction=line, discharge=Line(0.008, 5), min_speed=45)
    chosen = size_riser(pump, SOURCE, SINK, riser="suction", max_loss=3, tubes=[0.014]).chosen
    plant = pump()
    lossy = plant.move_to(SOURCE, SINK, speed=110)
    free = replace(pump, suction=Line(0.014))().move_to(SOURCE, SINK, capacity=lossy.capacity)
    assert chosen.dry_loss == pytest.approx(plant.network.get_comp("suction").dp_dry.val_SI)
    assert chosen.cop_loss == pytest.approx(1 - lossy.cop / free.cop, rel=1e-3)
