"""Sizing from loads, against figures by hand and an exhaustive search."""

import itertools
import math
from dataclasses import replace

import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import friction_factor
from helpers import suction

from oilreturn import (
    Mixture,
    OilReturnError,
    critical_flow,
    minimum_capacity,
    riser_flow,
    size_line,
)
from oilreturn.flow.materials import rated_pressure
from oilreturn.flow.practice import Zone
from oilreturn.flow.tubes import INCH, METRIC, find_tube

G, T0, T_COND = 9.80665, 273.15, 313.15
P, T = suction("R290", T0, 7)
H, RHO, MU = (PropsSI(name, "P", P, "T", T, "R290") for name in "HDV")
RISE = H - PropsSI("H", "T", T_COND, "Q", 0, "R290")
P_COND = PropsSI("P", "T", T_COND, "Q", 0, "R290")
MIX = Mixture("R290", "POE80-2")


def size(capacity=6000, min_capacity=3000, **line):
    return size_line(MIX, T0, 7, capacity, min_capacity=min_capacity, **line)


def codes(sizing):
    return [each.code for each in sizing.findings]


def velocity(capacity, tube):
    return capacity / RISE / RHO / (math.pi / 4 * tube.bore**2)


def friction(capacity, tube, length):
    v = velocity(capacity, tube)
    return friction_factor(RHO * v * tube.bore / MU) * length / tube.bore * RHO * v**2 / 2


def kelvin(drop):
    return T0 - PropsSI("T", "P", P - drop, "Q", 1, "R290")


def isentropic_work(p_in, p_out):
    return PropsSI("H", "P", p_out, "S", PropsSI("S", "P", p_in, "H", H, "R290"), "R290") - H


def test_the_figures_of_a_given_line_by_hand():
    line = size(rise=3, horizontal=5, tube="18x1", horizontal_tube="22x1", ocr=0.01).given
    riser, run = find_tube("18x1"), find_tube("22x1")
    drop = friction(6000, riser, 3) + 3 * RHO * G + friction(6000, run, 5)
    assert (line.dry_loss, line.dry_saturation_loss) == pytest.approx((drop, kelvin(drop)), 1e-5)
    assert line.margin == pytest.approx(3000 / minimum_capacity(MIX, T0, 7, 0.016, ocr=0.01))
    thinner = PropsSI("D", "P", P - drop, "H", H, "R290") / RHO
    harder = isentropic_work(P - drop, P_COND) / isentropic_work(P, P_COND)
    assert (line.capacity_loss, line.cop_loss) == pytest.approx((1 - thinner, 1 - 1 / harder), 1e-4)
    assert line.velocity == pytest.approx((velocity(3000, riser), velocity(6000, riser)))
    assert line.horizontal_velocity == pytest.approx((velocity(3000, run), velocity(6000, run)))


@pytest.mark.parametrize(("ocr", "leanest"), [({}, 0.003), ({"ocr": 0.03}, 0.03)])
def test_the_estimates_range_over_the_models_factor_and_an_assumed_ocr(ocr, leanest):
    sizing = size(rise=3, tube="18x1", **ocr)
    line, film = sizing.given, MIX.film(P, T)
    slow, lean = riser_flow(film, 0.016, 3000 / RISE, [0.03, leanest]).oil_retention
    assert line.oil_held == pytest.approx((3 * slow, 3 * lean / 2, 3 * slow * 2))
    assert line.oil_volume.value == pytest.approx(3 * slow / MIX.oil.density(288.15), rel=0.005)
    drop, weight = 3 * riser_flow(film, 0.016, 6000 / RISE).pressure_gradient, 3 * RHO * G
    assert line.pressure_loss.value == pytest.approx(drop)
    assert line.pressure_loss.high == pytest.approx(weight + 2 * (drop - weight))
    assert line.dry_loss <= line.pressure_loss.low < drop
    assert sizing.ocr_is_assumed == (not ocr) == ("assumed" in str(sizing))
    assert any(note.kind == "assumption" for note in sizing.notes) == (not ocr)


@pytest.mark.parametrize("given", [None, "12x1", "18x1", "42x1.5"])
@pytest.mark.parametrize(("lowest", "highest"), [(3000, 4000), (3000, 6000), (9000, 12000)])
@pytest.mark.parametrize("horizontal", [1, 25])
def test_the_recommendation_is_that_of_an_exhaustive_search(given, lowest, highest, horizontal):
    def passes(riser, run):
        drop = friction(highest, riser, 2) + 2 * RHO * G + friction(highest, run, horizontal)
        returns = lowest >= 1.2 * minimum_capacity(MIX, T0, 7, riser.bore)
        is_calm = velocity(highest, riser) <= 30 or riser == run == (given and find_tube(given))
        return returns and is_calm and drop < P / 2 and kelvin(drop) <= 1.1

    singles = [tube for tube in METRIC if passes(tube, tube)]
    pairs = [
        (riser, run)
        for riser, run in itertools.combinations(METRIC, 2)
        if run.bore <= 1.6 * riser.bore and passes(riser, run)
    ]
    line = size(highest, lowest, rise=2, horizontal=horizontal, tube=given).recommended
    found = line.tube, line.horizontal_tube
    if given and find_tube(given) in singles:
        assert found == (find_tube(given),) * 2
    elif singles:
        calm = [tube for tube in singles if velocity(highest, tube) <= 20] or singles[-1:]
        too_wide = given and find_tube(given).bore > singles[-1].bore
        assert found == (calm[-1 if too_wide else 0],) * 2
    elif pairs:
        assert found == next(pair for pair in pairs if pair[0] == line.tube)
    assert bool(line.changes) == (not singles and not pairs)


@pytest.mark.parametrize("limit", [{}, {"max_dry_loss": 0.3}, {"max_loss": 1.0}])
def test_each_option_passes_with_its_changes_and_asks_for_little_more_than_it_needs(limit):
    job = {"capacity": 9000, "min_capacity": 1000, "rise": 2, "horizontal": 4} | limit
    sizing = size(**job, tube="22x1")
    asking = [line for line in sizing.options if line.changes]
    assert not sizing.passes and sizing.recommended in asking

    def passes(line, changes):
        tubes = {"tube": line.tube, "horizontal_tube": line.horizontal_tube}
        again = size(**job | tubes | changes).given
        return again.returns_oil and again.within_limit

    for line in asking:
        assert passes(line, line.changes)
        for name, value in line.changes.items():
            less = 0.98 if name == "min_capacity" else 0.9
            assert not passes(line, line.changes | {name: less * value})


def test_a_stated_max_loss_holds_the_drop_with_oil_and_lifts_the_usual_limit():
    job = {"rise": 3, "horizontal": 8, "tube": "18x1"}
    line = size(**job).given
    assert line.dry_saturation_loss < 1.1 < 1.5 < line.saturation_loss.value and line.within_limit
    assert not size(**job, max_loss=1.5).given.within_limit
    narrow = size(**job | {"tube": "15x1"}, max_loss=15).given
    assert narrow.dry_saturation_loss > 1.1 and narrow.within_limit


@pytest.mark.parametrize(
    ("rise", "scale", "is_first"), [(8, 8, True), (1, 8, False), (8, 1, False), (31, 8, False)]
)
def test_a_double_riser_is_first_only_for_a_tall_rise_in_large_tubes(rise, scale, is_first):
    sizing = size(
        9000 * scale,
        1200 * scale,
        rise=rise,
        horizontal=2,
        tubes="both",
        max_dry_loss=1.1 + rise / 30,
    )
    doubles = [line for line in sizing.options if line.second_riser]
    assert doubles == [sizing.options[0 if is_first else -1]]
    assert ("unusual" in codes(sizing)) == (not is_first)
    for line in sizing.options:
        tubes = {line.tube, line.horizontal_tube, line.second_riser or line.tube}
        assert tubes <= set(INCH) or tubes <= set(METRIC)


def test_a_double_riser_can_be_the_given_line():
    job = {"capacity": 72000, "min_capacity": 9600, "rise": 8, "horizontal": 2}
    best = size(**job).recommended
    tubes = {"tube": best.second_riser, "second_riser": best.tube}  # in either order
    again = size(**job, **tubes, horizontal_tube=best.horizontal_tube)
    assert again.passes and again.recommended.is_same_line(best)
    assert again.given.margin <= 9600 / minimum_capacity(MIX, T0, 7, best.tube.bore) * (1 + 1e-9)


def test_double_risers_can_be_ruled_out():
    job = {"capacity": 72000, "min_capacity": 9600, "rise": 8, "horizontal": 2}
    pair = size(**job).recommended
    built = {"tube": pair.tube, "second_riser": pair.second_riser}
    built["horizontal_tube"] = pair.horizontal_tube
    for given in ({}, built):
        sizing = size(**job, **given, double_riser=False)
        assert not any(line.second_riser for line in sizing.options)
    assert sizing.passes and "ruled_out" in codes(sizing)


def test_one_load_gets_no_double_riser_and_no_other_minimum():
    """The states differ as much as the loads of a compressor that could be turned down."""
    sizing = size([9600, 72000], None, rise=8, horizontal=2)
    assert not any(line.second_riser or line.min_capacity for line in sizing.options)


def test_a_line_that_only_manufacturers_accept_is_told_so():
    sizing = size(rise=3, tube="22x1")
    assert sizing.given.zone is Zone.GATHERS and not sizing.passes
    text = " ".join(str(sizing).split())
    assert text.startswith("FAIL: Oil return is not assured at 3 kW in the given line, 22 x 1 mm.")
    assert "Build: Use 18 x 1 mm." in text
    assert "Manufacturers' tables accept it" in text and "<table>" in sizing._repr_html_()


@pytest.mark.parametrize(("rise", "horizontal"), [(0, 12), (-5, 3)])
def test_a_line_that_does_not_rise_has_no_minimum_but_keeps_trade_velocities(rise, horizontal):
    sizing = size(min_capacity=300, rise=rise, horizontal=horizontal, tube="35x1.5")
    line = sizing.recommended
    assert sizing.passes and line.is_same_line(sizing.given) and line.margin == math.inf
    drop = friction(6000, line.tube, horizontal - rise) + rise * RHO * G
    assert line.dry_loss == pytest.approx(drop, rel=1e-5)
    assert line.oil_held.value > 0 and line.cautions[0].values["side"] == "below"
    chosen = size(rise=rise, horizontal=horizontal).recommended
    assert chosen.within_limit and velocity(6000, chosen.tube) <= 20


def test_a_discharge_line_by_hand():
    line = size(rise=4, line="discharge", tube="12x1").given
    hot = PropsSI("T", "P", P_COND, "H", H + isentropic_work(P, P_COND) / 0.7, "R290")
    assert line.margin == pytest.approx(
        3000 / RISE / critical_flow(MIX.film(P_COND, hot), 0.01).mass_flow, rel=1e-5
    )
    fall = T_COND - PropsSI("T", "P", P_COND - line.dry_loss, "Q", 1, "R290")
    harder = isentropic_work(P, P_COND + line.dry_loss) / isentropic_work(P, P_COND)
    assert (line.dry_saturation_loss, line.cop_loss) == pytest.approx((fall, 1 - 1 / harder), 1e-4)
    assert line.capacity_loss == 0


@pytest.mark.parametrize("rise", [5, -5])
def test_a_reversible_line_is_judged_in_the_mode_in_which_it_rises(rise):
    heat = RISE + isentropic_work(P, P_COND) / 0.7
    heating = {"T_evap": T0, "T_cond": T_COND, "capacity": 6000, "min_capacity": 2000}
    both = size(rise=rise, tube="18x1", heating=heating).given
    cooling = size(rise=rise, tube="18x1").given
    hot_gas = size(
        6000 * RISE / heat, 2000 * RISE / heat, rise=-rise, tube="18x1", line="discharge"
    )
    assert both.margin == pytest.approx(min(cooling.margin, hot_gas.given.margin), rel=1e-5)
    assert both.margin_at.mode == ("cooling" if rise > 0 else "heating")
    drops = cooling.dry_saturation_loss, hot_gas.given.dry_saturation_loss
    assert both.dry_saturation_loss == pytest.approx(max(drops), rel=1e-5)


def test_the_worst_of_several_states_counts():
    def given(T_evap):
        return size_line(MIX, T_evap, 7, 6000, min_capacity=3000, rise=3, tube="18x1").given

    both, cold, warm = given([263.15, 283.15]), given(263.15), given(283.15)
    assert (both.margin, both.dry_loss) == (warm.margin, cold.dry_loss)


def test_the_required_margin_grows_by_the_credit_for_a_thick_film():
    film = MIX.film(*suction("R290", 241.15, 10))
    credit = (
        critical_flow(replace(film, viscosity=0.071), 0.01).mass_flow
        / critical_flow(film, 0.01).mass_flow
    )
    load = 1.25 * minimum_capacity(MIX, 241.15, 10, 0.01)
    grown, stated = (
        size_line(MIX, 241.15, 10, load, rise=1, tube="12x1", margin=margin)
        for margin in (None, 1.2)
    )
    assert credit > 1.1 and grown.given.required_margin == pytest.approx(1.2 * credit)
    assert (grown.passes, stated.passes, stated.given.required_margin) == (False, True, 1.2)
    assert all(any(note.kind == "oil return" for note in each.notes) for each in (grown, stated))


def test_ammonia_gets_steel():
    duty = Mixture("R717", "MO68"), 263.15, 3, 100e3
    assert size_line(*duty, horizontal=30).recommended.tube.name.startswith("DN")
    in_copper = size_line(*duty, horizontal=30, tube="54x2")
    assert in_copper.recommended.tube.material == "steel" and "attacks_copper" in codes(in_copper)
    only_copper = size_line(*duty, horizontal=30, tubes="metric")
    assert only_copper.recommended.needs_other_material and "attacks_copper" in codes(only_copper)


CO2 = {"mix": Mixture("R744", "POE85"), "T_evap": 263.15, "superheat": 10, "capacity": 19e3}
CO2 |= {"T_cond": 278.15, "rise": 3, "horizontal": 10}


@pytest.mark.parametrize("given", [None, "3/4"])
def test_co2_gets_k65_for_its_standstill_pressure(given):
    sizing = size_line(**CO2, tube=given)
    assert sizing.design_pressure == pytest.approx(PropsSI("P", "T", 303.15, "Q", 0, "CO2"), 1e-3)
    line = sizing.recommended
    assert line.tube.material == line.horizontal_tube.material == "K65"
    assert sizing.passes and not line.needs_other_material
    assert line.rated_pressure == pytest.approx(121e5, rel=1e-3)
    assert ("rating_too_low" in codes(sizing)) == bool(given)


def test_the_design_pressure_can_be_stated_or_follow_the_room():
    rating = rated_pressure(find_tube("3/4"), 303.15)
    for share, is_kept in ((0.99, True), (1.01, False)):
        sizing = size_line(**CO2, tube="3/4", design_pressure=share * rating)
        assert sizing.recommended.is_same_line(sizing.given) == is_kept
    cold = size_line(**CO2, room_temperature=273.15).design_pressure
    assert cold == pytest.approx(PropsSI("P", "T", 273.15, "Q", 0, "CO2"), 1e-3)
    running = size_line(**CO2, design_pressure=5e5).design_pressure
    assert running == pytest.approx(PropsSI("P", "T", 263.15, "Q", 1, "CO2"), 1e-3)
    assert "rated for 121 bar" in str(size_line(**CO2, design_pressure=130e5))


def test_an_unknown_rating_is_a_caveat_only_for_co2():
    assert "no pressure rating" in str(size_line(**CO2, tubes="steel"))
    assert "no pressure rating" not in str(size(rise=3, tubes="steel"))


def test_a_pressure_above_the_rating_of_copper_is_said():
    # The Copper Tube Handbook rates 2 in type M at 299 psig, with the thinnest wall allowed (90 %).
    gauge = rated_pressure(find_tube("2 type M"), 310.9) - 101325
    assert 0.9 * gauge / 6894.76 == pytest.approx(299, rel=0.02)
    duty = Mixture("R744", "POE85"), 265.15, 12, 250e3
    hot = size_line(
        *duty, T_cond=311.15, p_cond=100e5, line="discharge", horizontal=25, tubes="inch"
    )
    assert hot.recommended.needs_other_material and hot.recommended.cautions[0].values["p"] == 1e7
    assert not size(rise=3).recommended.needs_other_material


def test_a_flow_beyond_the_copper_series_gets_a_pipe_that_can_be_bought():
    line = size(1e6, 1e6, rise=2, horizontal=4).recommended
    assert line.tube.name.startswith("DN") and velocity(1e6, line.tube) <= 20 and not line.changes


@pytest.mark.parametrize(
    ("fitted", "count", "advised"), [(0, 3, 3), (1, 3, 3), (3, 3, 0), (4, 4, 0)]
)
def test_traps_count_if_a_spacing_is_stated(fitted, count, advised):
    line = {"rise": 9, "tube": "16x1"}
    spaced = size(**line, fittings={"trap": fitted}, trap_spacing=4)
    assert spaced.given.dry_loss == size(**line, fittings={"trap": count}).given.dry_loss
    assert spaced.recommended.traps == advised and ("traps" in codes(spaced)) == bool(advised)
    assert "trap" not in str(size(**line))


def test_the_traps_of_a_stated_spacing_count_in_the_choice():
    limit = 1.01 * size(rise=6, tube="16x1").given.dry_saturation_loss
    job = {"rise": 6, "tube": "16x1", "max_dry_loss": limit}
    assert size(**job).recommended.tube.name == "16 x 1 mm"
    assert size(**job, trap_spacing=3).recommended.tube.name == "18 x 1 mm"


def test_a_drop_that_reads_as_the_usual_limit_keeps_it():
    per_metre = friction(6000, find_tube("16x1"), 1)
    for drop, is_kept in ((1.104, True), (1.106, False)):
        length = (P - PropsSI("P", "T", T0 - drop, "Q", 1, "R290")) / per_metre
        line = size(horizontal=length, tube="16x1").given
        assert line.within_limit == is_kept == (not line.changes)
        assert not size(horizontal=length, tube="16x1", max_dry_loss=1.1).given.within_limit


def test_a_horizontal_line_that_is_slow_only_at_low_load_needs_its_slope_too():
    tube = find_tube("22x1")
    assert velocity(2000, tube) < 4 < velocity(6000, tube)
    assert "slope" in codes(size(6000, 2000, horizontal=5, tube=tube))
    assert "slope" not in codes(size(6000, 6000, horizontal=5, tube=tube))


def test_a_pass_that_leaves_something_to_do_says_so():
    assert size(rise=3, tube="16x1").advice.grade() == "PASS"
    assert size(rise=3, tube="10x1").advice.grade() == "PASS for oil return only"
    assert size(20e3, 600, rise=2).advice.grade() == "PASS only with a higher minimum"


def test_a_slow_horizontal_line_is_shown_beside_one_that_keeps_the_trades_velocity():
    sizing = size(horizontal=5, tube="54x2")
    better = sizing.options[1].tube
    wider = METRIC[METRIC.index(better) + 1]
    assert velocity(3000, wider) < 4 <= velocity(3000, better)


def test_there_is_an_answer_where_no_listed_tube_returns_the_oil():
    sizing = size(400, 400, rise=0.5, tubes=["22x1", "28x1.5"])
    (bore,) = sizing.recommended.changes["tubes"]
    assert not sizing.passes and 1.2 < 400 / minimum_capacity(MIX, T0, 7, bore) < 1.26


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ({}, "no length"),
        ({"rise": 2, "min_capacity": 7000}, "exchange them"),
        ({"rise": 2, "capacity": 6}, "give it in W"),
        ({"rise": math.nan}, "rise = nan"),
        ({"rise": [1, 2]}, "one number"),
        ({"horizontal": -1}, "horizontal = -1"),
        ({"rise": 2, "horizontal_tube": "22x1", "tube": "18x1"}, "no length"),
        ({"horizontal": 2, "tube": "18x1", "second_riser": "22x1"}, "no rise"),
        ({"horizontal": 2, "tube": "18x1", "horizontal_tube": "22x1"}, "one tube"),
        ({"rise": 2, "max_dry_loss": 0}, "max_dry_loss = 0"),
        ({"rise": 2, "trap_spacing": 0}, "trap_spacing = 0"),
        ({"rise": 2, "design_pressure": 60}, "1 bar is 1e5"),
        ({"rise": 2, "room_temperature": 25}, "273.15"),
        ({"rise": 2, "room_temperature": 300, "design_pressure": 6e6}, "leave one out"),
        ({"rise": 2, "double_riser": "no"}, "True"),
        ({"rise": 2, "margin": 0.8}, "margin = 0.8"),
        ({"rise": 2, "ocr": 3}, "0.03"),
        ({"rise": 2, "line": "liquid"}, "'liquid'"),
        ({"rise": 2, "heating": {"T_evap": T0}}, "lacks T_cond"),
    ],
)
def test_refusals(job, words):
    with pytest.raises(OilReturnError, match=words):
        size(**job)


SPLIT = {"min_capacity": 3517, "T_cond": 319.3, "rise": 7.6, "horizontal": 12.2, "units": "ip"}
SPLIT["fittings"] = {"elbow": 6}


def test_a_higher_minimum_comes_with_the_line_that_needs_none():
    sizing = size_line(Mixture("R410A", "POE32"), 280.4, 5.6, 10550, **SPLIT)
    whole = next(line for line in sizing.options if line.returns_oil)
    (offer,) = [each.note for each in sizing.findings if each.code == "or_accept"]
    assert sizing.recommended.min_capacity and offer.values["name"].startswith(whole.tube.name)


@pytest.mark.parametrize(("ocr", "is_large"), [(0.003, False), (0.3, True)])
def test_a_large_drop_with_oil_is_a_caveat(ocr, is_large):
    sizing = size(rise=3, horizontal=8, tube="18x1", ocr=ocr)
    assert (sizing.given.saturation_loss.value > 4) == is_large == ("With oil" in str(sizing))


def test_the_fault_of_a_material_is_said_although_the_margin_fails_too():
    sizing = size_line(**CO2, tube="2-1/8")
    assert not sizing.passes and "rated for" in sizing.advice.verdict()
    assert "use_other_material" in codes(size_line(**CO2, tubes="inch"))
