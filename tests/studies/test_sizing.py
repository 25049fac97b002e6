import math
from dataclasses import replace

import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import friction_factor
from helpers import ETA_VOL, PUMP, SWEPT, cycle, suction
from offdesign_envelope import build
from tespy.components import Compressor, CycleCloser, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network

from oilreturn import OilReturnError, critical_flow, minimum_capacity, riser_flow, size_line
from oilreturn.cycle import Line, Plant, Riser
from oilreturn.cycle.driver.solving import NoSolutionError, OutsideEnvelopeError
from oilreturn.flow.line import line_loss
from oilreturn.flow.piping import Piping
from oilreturn.flow.practice import DISCHARGE, Practice
from oilreturn.flow.tubes import INCH, METRIC
from oilreturn.models import Stream
from oilreturn.models.registry import registry
from oilreturn.sizing.job import Job
from oilreturn.sizing.modes import Cost
from oilreturn.sizing.options import as_record
from oilreturn.studies import Sump, size_riser
from oilreturn.studies.sizing.plant_mode import PlantMode

CHILLER = replace(
    PUMP, suction=Line(0.02, 3), duty="cooling", min_speed=5, max_speed=300, subcooling=0
)
SOURCE, SINK = 281.15, 308.15  # evaporating at 0 degC and condensing at 40 degC


def flow_for(capacity):
    p, T = suction("R290", 273.15, 7)
    return capacity / (
        PropsSI("H", "P", p, "T", T, "R290") - PropsSI("H", "T", 313.15, "Q", 0, "R290")
    )


def plant_of(parts, **options):
    ports = {"source": ("evaporator out", "T_dew"), "sink": ("condenser out", "T_bubble")}
    return Plant(parts.network, "compressor", "evaporator", **ports, **options)


def kelvin(p, loss):
    return PropsSI("T", "P", p, "Q", 1, "R290") - PropsSI("T", "P", p - loss, "Q", 1, "R290")


def area(bore):
    return math.pi / 4 * bore**2


def test_the_recommended_tube_by_hand(propane):
    sizing = size_riser(CHILLER, SOURCE, SINK, min_load=3000, max_load=5000, tubes="metric")
    fitting = [t for t in METRIC if 1.2 * minimum_capacity(propane, 273.15, 7, t.bore) <= 3000]
    assert (sizing.tube, sizing.double) == (fitting[-1], None)
    assert sizing.tube.name in sizing.reason

    row, film = (
        sizing.table.set_index("verdict").loc["recommended"],
        propane.film(*suction("R290", 273.15, 7)),
    )
    low, full = (riser_flow(film, row["bore"], flow_for(load)) for load in (3000, 5000))
    loss = 3 * full.pressure_gradient
    assert (row["margin"], row["pressure_loss"]) == pytest.approx((low.margin, loss))
    assert row["oil_held"] == pytest.approx(3 * low.oil_retention)
    assert row["saturation_loss"] == pytest.approx(
        273.15 - PropsSI("T", "P", film.p - loss, "Q", 1, "R290")
    )

    h, p_high = (
        PropsSI("H", "P", film.p, "T", film.T, "R290"),
        PropsSI("P", "T", 313.15, "Q", 0, "R290"),
    )
    free, lossy = (
        PropsSI("H", "P", p_high, "S", PropsSI("S", "P", p, "H", h, "R290"), "R290") - h
        for p in (film.p, film.p - loss)
    )
    assert row["cop_loss"] == pytest.approx(1 - free / lossy, rel=1e-4)
    for figure in (f"margin is {low.margin:.2f}", f"{row.dry_saturation_loss:.2f} K"):
        assert figure in sizing.reason

    D, rho = row["bore"], PropsSI("D", "P", film.p, "T", film.T, "R290")
    slow, fast = (flow_for(load) / rho / area(D) for load in (3000, 5000))
    darcy = friction_factor(rho * fast * D / PropsSI("V", "P", film.p, "T", film.T, "R290"))
    jacobs = 0.85**2 * math.sqrt(9.80665 * D * rho * (film.density - rho)) * area(D) * 0.97
    expected = {
        "velocity_min": slow,
        "velocity_max": fast,
        "dry_loss": 3 * rho * (darcy * fast**2 / (2 * D) + 9.80665),
        "jacobs_margin": flow_for(3000) / jacobs,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)
    assert (row["zone"], row["checked"], sizing.qualified) == ("the whole film rises", True, False)
    assert sizing.chosen.margin == row["margin"]
    assert "recommended" in sizing.table.dropna()["verdict"].tolist()

    built = riser_flow(film, 0.02, flow_for(3000)).margin
    assert built < 1 < sizing.built.jacobs_margin
    assert (sizing.built.tube, sizing.built.margin) == ("22 x 1 mm", pytest.approx(built))
    assert f"margin is {built:.2f}" in sizing.built_reason
    assert "manufacturers' tables accept it" in sizing.built_reason


def test_the_worst_case_of_the_range_counts():
    options = {"min_load": 3000, "max_load": 5000, "tubes": "inch"}
    both, cold, warm = (
        size_riser(CHILLER, s, SINK, **options).table for s in ([271.15, 291.15], 271.15, 291.15)
    )
    assert both["tube"].tolist() == [tube.name for tube in INCH]
    assert both["margin"].tolist() == pytest.approx(warm["margin"].tolist())
    assert both["pressure_loss"][4] == pytest.approx(cold["pressure_loss"][4])


def test_the_worst_case_need_not_be_a_corner(propane):
    def conditions(network, source, sink):  # the middle source evaporates warmest
        CHILLER.set_conditions(network, 296.15 if source == SOURCE else SOURCE, sink)

    plant, sources = replace(CHILLER(), conditions=conditions), [271.15, SOURCE, 291.15]
    sizing = size_riser(plant, sources, SINK, min_load=3000, max_load=4000, tubes="metric")
    exact = [3000 / minimum_capacity(propane, 288.15, 7, tube.bore) for tube in METRIC]
    assert sizing.table["margin"].tolist() == pytest.approx(exact, rel=1e-4)
    assert 3000 / minimum_capacity(propane, 273.15, 7, 0.016) > 1.2
    assert sizing.tube.bore == 0.014


def test_lines_solved_only_where_they_are_worst_have_the_figures_of_all_points(monkeypatch):
    def conditions(network, source, sink):  # neither end of the range is the worst
        warmer = {261.15: 8, 266.15: -6, 271.15: 4, 276.15: 19, 281.15: 12}[source]
        CHILLER.set_conditions(network, SOURCE + warmer - 8, sink)

    pump = replace(CHILLER, min_speed=25, max_speed=110, suction=Line(0.02, 2, 6))
    sources = [261.15, 266.15, 271.15, 276.15, 281.15]

    def options():
        sizing = size_riser(replace(pump(), conditions=conditions), sources, SINK)
        return [sizing.given, *sizing.options]

    quick = options()
    monkeypatch.setattr(Job, "_deciding_states", lambda job, _: {p.state for p in job.nominal})
    assert not all(line.checked for line in quick)
    for ours, exhaustive in zip(quick, options(), strict=True):
        expected = {
            name: pytest.approx(value, rel=2e-3, nan_ok=True) if type(value) is float else value
            for name, value in as_record(exhaustive).items()
        }
        assert as_record(ours) == expected


def test_a_plant_and_its_loads_alone_get_the_same_answer(propane):
    pump = replace(CHILLER, suction=Line(0.025, 3, 20, fittings={"elbow": 3}))
    in_plant = size_riser(pump, SOURCE, SINK, min_load=2000, max_load=9000)
    line = {"rise": 3, "horizontal": 20, "fittings": {"elbow": 3}, "tube": "28x1.5"}
    alone = size_line(propane, 273.15, 7, 9000, min_capacity=2000, **line)
    for ours, theirs in zip(in_plant.options, alone.options, strict=True):
        assert ours.is_same_line(theirs)
        for name in ("margin", "min_capacity", "dry_loss", "capacity_loss", "cop_loss"):
            assert getattr(ours, name) == (
                getattr(theirs, name) and pytest.approx(getattr(theirs, name), rel=1e-3)
            )


def test_a_reversible_line_is_judged_in_both_plants():
    cooling = replace(CHILLER, suction=Line(0.016, -4))
    heating = replace(CHILLER, suction=Line(0.016), discharge=Line(0.016, 4), duty="heating")
    reverse = {"plant": heating, "source": 273.15, "sink": SINK, "riser": "discharge"}
    loads = {"min_load": 2000, "max_load": 6000}
    assert size_riser(cooling, SOURCE, SINK, **loads).answer.passes
    given = size_riser(cooling, SOURCE, SINK, **loads, reverse=reverse | loads).given
    plant = heating()
    plant.move_to(273.15, SINK, capacity=2000)
    assert given.margin == pytest.approx(plant.network.get_comp("discharge").margin.val, rel=1e-5)
    assert not given.returns_oil
    with pytest.raises(OilReturnError, match="same line backwards"):
        size_riser(CHILLER, SOURCE, SINK, **loads, reverse=reverse)


def test_a_double_riser_splits_by_equal_pressure_loss(propane):
    pump = replace(CHILLER, swept_volume=5 * SWEPT)
    sizing = size_riser(pump, SOURCE, SINK, min_load=6000, max_load=45000, max_loss=1)
    double, film = sizing.double, propane.film(*suction("R290", 273.15, 7))
    assert sizing.tube is None
    assert riser_flow(film, double.small.bore, flow_for(6000)).margin == pytest.approx(
        double.margin_alone
    )
    small = riser_flow(film, double.small.bore, double.small_share * flow_for(45000))
    large = riser_flow(film, double.large.bore, (1 - double.small_share) * flow_for(45000))
    assert small.pressure_gradient == pytest.approx(large.pressure_gradient)
    assert min(small.margin, large.margin, double.margin_alone) >= 1.2
    assert double.margin_together == pytest.approx(min(small.margin, large.margin))
    opening = small.limit.mass_flow + large.limit.mass_flow
    sealed = riser_flow(film, double.small.bore, opening)
    worst = max(sealed.pressure_gradient, small.pressure_gradient)
    assert double.pressure_loss == pytest.approx(3 * worst)
    column = (sealed.pressure_gradient / 9.80665 - film.vapor_density) * area(double.large.bore)
    column *= film.density * (1 - film.w) / (film.density - film.vapor_density)
    assert double.oil_held == pytest.approx(3 * (sealed.oil_retention + column))
    assert double.saturation_loss == pytest.approx(kelvin(film.p, double.pressure_loss))
    assert double.saturation_loss <= 1
    assert double.velocity_max == pytest.approx(max(sealed.velocity, large.velocity))


def test_a_double_riser_at_a_set_speed_draws_what_its_own_loss_leaves(propane):
    pump = replace(
        CHILLER, swept_volume=5 * SWEPT, min_speed=15, max_speed=110, suction=Line(0.02, 6, 1)
    )
    double = size_riser(pump, SOURCE, SINK, tubes="metric").double
    p, T = suction("R290", 273.15, 7)
    film, h = propane.film(p, T), PropsSI("H", "P", p, "T", T, "R290")
    common, share, loss = double.level.bore, double.small_share, 0
    assert double.level in METRIC
    assert common >= double.large.bore
    for _ in range(6):
        flow = 110 * 5 * SWEPT * ETA_VOL * PropsSI("D", "P", p - loss, "H", h, "R290")
        small = riser_flow(film, double.small.bore, share * flow)
        level, _ = line_loss(
            Stream.of(film, common, 0.03), flow, registry.get("friction", "belt"), Piping(0, 1)
        )
        loss = 6 * small.pressure_gradient + level
    large = riser_flow(film, double.large.bore, (1 - share) * flow)
    assert (double.margin_together, double.level_bore, double.level_velocity_max) == pytest.approx(
        (min(small.margin, large.margin), common, flow / film.vapor_density / area(common)),
        rel=1e-4,
    )
    alone = replace(pump, suction=Line(double.small.bore, 6, 1, D_horizontal=common))()
    assert double.margin_alone == pytest.approx(alone.move_to(SOURCE, SINK, speed=15).margin)
    assert double.pressure_loss == pytest.approx(max(loss, alone.risers[0].dp.val_SI), rel=1e-4)


def test_a_tube_whose_own_loss_takes_its_margin_gives_way_to_the_next(propane):
    film = propane.film(*suction("R290", 273.15, 7))
    speed = 1.205 * critical_flow(film, 0.013).mass_flow / (film.vapor_density * SWEPT * ETA_VOL)
    pump = replace(PUMP, min_speed=speed, max_speed=1.05 * speed, suction=Line(0.02, 10, 5))
    sizing = size_riser(pump, SOURCE, SINK, max_loss=3, tubes=[0.012, 0.013])
    real = [
        replace(pump, suction=Line(D, 10, 5))().move_to(SOURCE, SINK, speed=speed).margin
        for D in (0.012, 0.013)
    ]
    assert real[1] < 1.2
    assert sizing.table["margin"].tolist() == pytest.approx(real)
    assert sizing.table["verdict"].tolist() == ["recommended", "margin too small"]


def test_the_loss_may_be_worst_at_the_least_load():
    """At the Jacobs limit, the film thins faster than friction rises."""
    plant = plant_of(cycle(L=5, D=0.02, criterion="jacobs"), min_speed=5, max_speed=300)
    least = plant.move_to(273.15, 313.15, margin=1.001).speed
    losses = [plant.risers[0].dp.val_SI]
    plant.operate(speed=1.05 * least)
    losses.append(plant.risers[0].dp.val_SI)
    assert losses[0] > losses[1]
    plant = replace(plant, min_speed=least, max_speed=1.05 * least)
    sizing = size_riser(plant, 273.15, 313.15, margin=1, tubes=[0.02])
    assert sizing.chosen.pressure_loss == pytest.approx(losses[0], rel=1e-5)


def test_an_offdesign_plant_whose_bore_comes_from_the_design():
    plant = replace(build(), min_speed=40)
    plant.risers[0].set_attr(offdesign=["D"])
    sources = [268.15, 278.15]
    sizing = size_riser(plant, sources, 303.15, min_load=700, max_load=6000, tubes=[0.016])
    assert (sizing.built.bore, plant.risers[0].offdesign) == (pytest.approx(0.014), ["D"])
    real = build()
    real.risers[0].set_attr(D=sizing.tube.bore)
    margins = [real.move_to(source, 303.15, speed=40).margin for source in sources]
    assert sizing.chosen.margin == pytest.approx(min(margins), rel=1e-5)
    assert not sizing.left_out + sizing.unsolved


def test_fittings_and_a_wider_level_run_in_a_network_of_other_units():
    def parts(**line):
        units = {"length": "mm", "pressure_difference": "bar", "temperature": "degC"}
        return cycle(units=units, L=2000, L_horizontal=20000, fittings={"elbow": 4}, **line)

    options = {"min_load": 3000, "max_load": 4000, "tubes": "metric", "max_loss": 1.5}
    sizing = size_riser(plant_of(parts(D=16)), 273.15, 313.15, **options)
    assert (sizing.built.verdict, sizing.tube, sizing.double) == ("loss too high", None, None)
    assert (sizing.upright.name, sizing.level.name) == ("18 x 1 mm", "22 x 1 mm")
    assert "Use 18 x 1 mm with horizontal runs of 22 x 1 mm." in sizing.reason
    real = plant_of(parts(D=16, D_horizontal=20))
    real.move_to(273.15, 313.15, capacity=4000)
    line = real.risers[0]
    assert sizing.chosen.pressure_loss == pytest.approx(line.dp.val_SI, rel=1e-5)
    assert sizing.chosen.level_velocity_max == pytest.approx(line.flow.velocity * 0.8**2)
    assert sizing.chosen.level_velocity_min == pytest.approx(line.flow.velocity * 0.8**2 * 0.75)


def test_the_line_as_built_is_named_with_its_level_runs():
    pump = replace(CHILLER, suction=Line(0.016, 2, 4, D_horizontal=0.02))
    sizing = size_riser(pump, SOURCE, SINK, min_load=3000, max_load=3000, tubes=["18x1"])
    assert (
        "at 3 kW in the given line, 18 x 1 mm with horizontal runs of 22 x 1" in sizing.built_reason
    )


def test_practice_cautions_and_does_not_veto():
    pump, options = replace(CHILLER, suction=Line(0.016, 9)), {"min_load": 3000, "max_load": 4000}
    usual = size_riser(pump, SOURCE, SINK, **options)
    strict = size_riser(pump, SOURCE, SINK, practice=Practice(1, 2), units="ip", **options)
    assert strict.tube == usual.tube
    assert not usual.cautions
    assert f"{usual.chosen.velocity_max / 0.00508:.0f} ft/min, is above" in strict.cautions[0]


@pytest.mark.parametrize("error", [NoSolutionError, OutsideEnvelopeError])
def test_a_failure_qualifies_the_answer_and_an_impossible_point_does_not(error, monkeypatch):
    at_load = Plant.at_load

    def refusing(plant, capacity, conditions):
        if conditions[0] == 271.15 and capacity == 5000:
            raise error("Refused.")
        return at_load(plant, capacity, conditions)

    monkeypatch.setattr(Plant, "at_load", refusing)
    sizing = size_riser(CHILLER, [271.15, SOURCE, 400], SINK, min_load=3000, max_load=5000)
    failed = error is NoSolutionError
    assert (sizing.qualified, sizing.chosen.checked) == (failed, not failed)
    assert (len(sizing.unsolved), len(sizing.left_out)) == (failed, 3 - failed)
    assert sizing.reason.startswith("Not confirmed: 1 of 3 points" if failed else "Use ")
    assert "1 of 3 points, at which no cycle can run" in sizing.reason
    assert sum("source at 400 K" in note for note in sizing.notes) == 2  # at each load
    assert failed or "1 of 3 points, outside the compressor's envelope" in sizing.reason


def test_a_loss_of_cop_that_cannot_be_solved_is_not_worded(monkeypatch):
    monkeypatch.setattr(PlantMode, "cost", lambda *_: Cost())
    reason = size_riser(CHILLER, SOURCE, SINK, min_load=3000, max_load=5000).reason
    assert "nan" not in reason and "COP" not in reason


def test_each_remedy_makes_a_tube_serve_and_is_nearly_the_least():
    options = {"min_load": 3000, "max_load": 5100, "max_loss": 0.19, "tubes": "metric"}
    sizing = size_riser(CHILLER, SOURCE, SINK, **options)
    assert (sizing.tube, sizing.double) == (None, None)
    assert [list(changes) for changes in sizing.remedies] == [["max_loss"], ["min_load"]]
    for changes in sizing.remedies:
        ((name, value),) = changes.items()
        assert name == "max_loss" or f"{value / 1e3:g} kW" in sizing.reason
        assert size_riser(CHILLER, SOURCE, SINK, **options | changes).tube
        assert not size_riser(CHILLER, SOURCE, SINK, **options | {name: 0.93 * value}).tube


def test_the_least_speed_is_not_overstated_where_the_flow_grows_faster(propane, monkeypatch):
    def leaky(plant, *conditions, speed):
        return replace(move_to(plant, *conditions, speed=speed - 10), speed=speed)

    move_to = Plant.move_to
    monkeypatch.setattr(Plant, "move_to", leaky)
    film = propane.film(*suction("R290", 273.15, 7))
    floor = 10 + 1.2 * critical_flow(film, 0.02).mass_flow / (film.vapor_density * SWEPT * ETA_VOL)
    plant = replace(CHILLER, min_speed=20, max_speed=1.3 * floor, suction=Line(0.02, 1))()
    (remedy,) = size_riser(plant, SOURCE, SINK, tubes=[0.008, 0.02]).remedies[-1:]
    assert floor <= remedy["min_speed"] < 1.03 * floor


def test_a_compressor_without_a_speed_that_outgrows_the_list():
    line = Riser("riser", L=3, oil="POE68-1")
    loop = [SimpleHeatExchanger("evaporator", dp=0), line, Compressor("compressor", eta_s=0.7)]
    loop += [SimpleHeatExchanger("condenser", dp=0, Q=-1e6), Valve("valve"), CycleCloser("closer")]
    network = Network(iterinfo=False)
    pairs = zip(loop, [*loop[1:], loop[0]], strict=True)
    network.add_conns(*(Connection(a, "out1", b, "in1", label=a.label) for a, b in pairs))
    network.get_conn("evaporator").set_attr(fluid={"R134a": 1}, T_dew=273.15, td_dew=7)
    network.get_conn("condenser").set_attr(T_bubble=313.15, td_bubble=3)
    ports = {"source": ("evaporator", "T_dew"), "sink": ("condenser", "T_bubble")}
    plant = Plant(network, "compressor", "condenser", **ports)
    options = {"source": 273.15, "sink": 313.15, "min_load": 6e5, "max_load": 1e6}
    sizing = size_riser(plant, **options, tubes=["22x1", "54x2"])
    ((bore,),) = (changes["tubes"] for changes in sizing.remedies)
    assert sizing.built is None
    assert f"inner diameter of about {1e3 * bore:g} mm" in sizing.reason
    steel = size_riser(plant, **options, tubes="steel")
    line.set_attr(D=steel.tube.bore, roughness=4.6e-5)
    network.solve("design")
    assert steel.chosen.pressure_loss == pytest.approx(line.dp.val_SI, rel=1e-5)
    line.set_attr(D=bore)
    assert 1.2 < plant.operate(capacity=6e5).margin < 1.23


def test_a_staged_plant_is_sized_for_the_steps_around_its_loads():
    plant = plant_of(cycle(L=3), steps=[30, 50, 70, 90])
    low, full = (plant.move_to(273.15, 313.15, speed=speed) for speed in (30, 70))
    fast = plant.risers[0].flow.velocity
    loads = {"min_load": 1.5 * low.capacity, "max_load": 0.8 * full.capacity}
    built = size_riser(plant, 273.15, 313.15, **loads, tubes=[0.014]).built
    assert (built.margin, built.velocity_max) == pytest.approx((low.margin, fast))


def test_level_runs_count_towards_loss_and_oil_but_not_the_margin():
    tables = [
        size_riser(
            replace(CHILLER, suction=line), SOURCE, SINK, min_load=3000, max_load=4000, tubes="inch"
        ).table
        for line in (Line(0.02, 3), Line(0.02, 3, 5))
    ]
    short, long = (table.loc[3] for table in tables)
    assert long["margin"] == pytest.approx(short["margin"])
    for column in ("pressure_loss", "oil_held"):
        assert 1.5 < long[column] / short[column] < 8 / 3


def test_a_transcritical_hot_gas_riser_is_sized_and_flagged():
    pump = replace(
        PUMP, refrigerant="R744", oil="POE80-1", swept_volume=6e-6, discharge=Line(0.01, 3)
    )
    sizing = size_riser(pump, 278.15, 308.15, riser="discharge", tubes="metric")
    assert sizing.tube
    assert sizing.practice == DISCHARGE
    assert any("Hot-gas risers are beyond" in note for note in sizing.notes)


@pytest.mark.parametrize(
    ("pump", "options", "words"),
    [
        (PUMP, {}, "has no height"),
        (CHILLER, {"min_load": "3 kW"}, "min_load"),
        (CHILLER, {"min_load": 3}, "give it in W"),
        (CHILLER, {"min_load": 5000, "max_load": 3000}, "swap them"),
        (CHILLER, {"tubes": "metrik"}, "Did you mean metric"),
        (replace(CHILLER, discharge=Line(0.01, 1)), {}, "Say which riser"),
    ],
)
def test_refusals(pump, options, words):
    with pytest.raises(OilReturnError, match=words):
        size_riser(pump, SOURCE, SINK, **options)


def test_the_traps_of_a_stated_spacing_are_solved_and_not_left_in_the_plant():
    plant, tubes = replace(PUMP, suction=Line(0.014, 9))(), {"tubes": [0.014]}
    spaced = size_riser(plant, SOURCE, SINK, **tubes, trap_spacing=4).given
    fitted = replace(PUMP, suction=Line(0.014, 9, fittings={"trap": 3}))
    assert spaced.margin == pytest.approx(size_riser(fitted, SOURCE, SINK, **tubes).given.margin)
    assert not plant.risers[0].piping.fittings


def test_a_line_that_throttles_the_compressor_has_no_less_drop_with_oil():
    pump = replace(PUMP, suction=Line(0.01, 3, 8), ocr=1e-4)
    sizing = size_riser(pump, SOURCE, SINK, tubes=[0.01])
    real = pump().move_to(SOURCE, SINK, speed=pump.max_speed).lines["suction"]
    assert real.pressure_drop < sizing.given.dry_loss <= sizing.given.pressure_loss.value
    assert sizing.built.dry_saturation_loss <= sizing.built.saturation_loss


def test_a_staged_double_riser_is_judged_at_its_steps():
    steps = [18, 26, 110]
    plant = plant_of(cycle(L=4, D=0.01, D_second=0.014), steps=steps)
    given = size_riser(plant, 273.15, 313.15, tubes=[0.01]).given
    held = [plant.move_to(273.15, 313.15, speed=s).lines["riser"].oil_retention for s in steps]
    assert given.oil_held.value == pytest.approx(max(held), rel=1e-5) and max(held) == held[1]


@pytest.mark.parametrize(("short_by", "is_kept"), [(-0.01, True), (0.01, True), (0.3, False)])
def test_the_sump_counts_in_the_choice(short_by, is_kept):
    pump = replace(PUMP, suction=Line(0.014, 2, 25, D_horizontal=0.032), min_speed=45, max_speed=60)
    held = pump().move_to(SOURCE, SINK, speed=45).lines["suction"].oil_retention
    allowance = held + 0.5 * 3 / 97 - short_by  # with the oil in 0.5 kg of liquid
    sump = Sump(allowance + 0.01, 0.01, refrigerant_charge=0.5, superheat=20)
    sizing = size_riser(pump, SOURCE, SINK, sump=sump)
    assert sizing.given.oil_to_add == pytest.approx(max(short_by, 0), rel=0.11)
    line = sizing.recommended
    assert line.is_same_line(sizing.given) == is_kept
    assert ("add_oil" in [each.code for each in sizing.findings]) == bool(line.oil_to_add)
    assert is_kept or line.oil_to_add < short_by / 2
    assert line.changes.get("oil_charge", sump.oil_charge) == sump.oil_charge + line.oil_to_add


def test_a_line_is_not_rebuilt_for_oil_that_any_line_would_lack():
    pump = replace(PUMP, suction=Line(0.014, 2), min_speed=45, max_speed=60)
    held = pump().move_to(SOURCE, SINK, speed=45).lines["suction"].oil_retention
    sump = Sump(0.5, 0.4, refrigerant_charge=10, superheat=20)
    sizing = size_riser(pump, SOURCE, SINK, sump=sump)
    assert sizing.recommended.is_same_line(sizing.given)
    assert 0 <= sizing.recommended.oil_to_add - (held + 10 * 3 / 97 - 0.1) < 0.01
    assert {"keep", "add_oil", "much_oil"} <= {each.code for each in sizing.findings}


def test_no_further_option_asks_for_more_of_everything_than_the_recommended_line():
    """Wider or narrower runs beside the same riser need nearly the same minimum."""
    line = Line(0.026, 40, 60, fittings={"long_elbow": 14})
    speeds = {"swept_volume": 96e-6, "min_speed": 15, "max_speed": 100}
    vrf = replace(CHILLER, refrigerant="R410A", oil="POE68", ocr=0.003, suction=line, **speeds)
    sizing = size_riser(vrf, 287.15, 308.15, tubes="inch")
    best = sizing.recommended
    others = [each for each in sizing.options if each.min_speed and each is not best]
    assert best.min_speed and others
    for each in others:
        assert each.min_speed < best.min_speed or each.dry_loss < best.dry_loss


def test_a_staged_plant_gets_the_lowest_step_that_returns_the_oil():
    plant = plant_of(cycle(L=3, D=0.016), steps=[15, 25, 60, 80, 100])
    safe = [s for s in plant.steps if plant.move_to(273.15, 313.15, speed=s).margin >= 1.2]
    assert len(safe) == 3
    assert size_riser(plant, 273.15, 313.15, tubes=[0.016]).recommended.min_speed == safe[0]


@pytest.mark.parametrize("short_by", [1.03, 1.3], ids=["through its own drop", "also without"])
def test_of_two_tubes_that_need_the_same_step_the_one_within_the_limit_is_chosen(short_by):
    def plant(D):
        return plant_of(cycle(L=25, D=D), steps=[25, 60])

    required = short_by * plant(0.014).move_to(273.15, 313.15, speed=25).margin
    assert plant(0.017).move_to(273.15, 313.15, speed=60).margin > required
    sizing = size_riser(plant(0.025), 273.15, 313.15, tubes=[0.014, 0.017], margin=required)
    assert (sizing.recommended.tube.bore, sizing.recommended.min_speed) == (0.017, 60)
    assert sizing.recommended.within_limit


def test_a_tube_is_far_too_narrow_by_the_drop_that_is_limited():
    options = {"min_load": 3000, "max_load": 3000, "tubes": [0.007]}
    pump = replace(CHILLER, suction=Line(0.02, 4))
    dry, wet = (size_riser(pump, SOURCE, SINK, **options, max_loss=m).table for m in (None, 1))
    p, _ = suction("R290", 273.15, 7)
    assert dry.loc[0, "dry_loss"] < p / 4 < wet.loc[0, "pressure_loss"]
    assert (dry.loc[0, "verdict"], wet.loc[0, "verdict"]) == ("loss too high", "far too narrow")
