"""The oil budget, and what a sump adds to the controller's table and to the year."""

import math
import pickle
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import plants
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import ETA_VOL, PUMP, SWEPT, suction
from offdesign_envelope import build
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import brentq

from oilreturn import Mixture, OilReturnError, critical_flow, riser_flow
from oilreturn.cycle import Line, Plant
from oilreturn.files.units import Display
from oilreturn.plots import daniel_chart, operating_map
from oilreturn.plots.sump import sump_chart
from oilreturn.studies import Sump, SuperheatedTubes, control_table, envelope, oil_budget, year
from oilreturn.studies.years.performance_map import PerformanceMap

MIX = Mixture("R290", "POE80-2")
SOURCE, SINK, HEIGHT, OCR = 278.15, 308.15, 3.0, 0.01
RATIO = OCR / (1 - OCR)
SUMP = Sump(0.5, 0.4, 1.5, superheat=20, oil_elsewhere=0.02)
SPARE = 0.5 - 0.4 - 0.02 - 1.5 * RATIO  # for the line
AMOUNTS = ["oil_in_lines", "oil_in_liquid", "oil_elsewhere", "oil_in_sump"]
TALL = replace(PUMP, min_speed=10, suction=Line(0.014, HEIGHT), ocr=OCR)
FILM = MIX.film(*suction("R290", SOURCE - 8, 7))


def without_drop(pump=TALL):
    """The flow is then the speed times the displacement times the density, exactly."""
    plant = pump()
    plant.risers[0].set_attr(dp=0)
    return plant


def flow_at(speed, film=FILM):
    return speed * SWEPT * ETA_VOL * film.vapor_density


def held_at(speed, film=FILM):
    return HEIGHT * riser_flow(film, 0.014, flow_at(speed, film), OCR).oil_retention


def jacobs_speed(film=FILM):
    return critical_flow(film, 0.014, OCR, criterion="jacobs").mass_flow / flow_at(1, film)


def sump_speed(film=FILM, spare=SPARE):
    lowest = jacobs_speed(film)
    if held_at(lowest, film) < spare:
        return lowest
    return brentq(lambda speed: held_at(speed, film) - spare, lowest, 110)


def codes(result):
    return [each.code for each in result.findings]


def values_of(result, code):
    return next(each.note.values for each in result.findings if each.code == code)


def advised_kg(result, amount="least"):
    return values_of(result, "add_oil")[amount].values["mass"]


def one_point(sump, pump=TALL):
    """The cheapest budget: of a compressor with one speed."""
    return oil_budget(replace(pump, min_speed=60, max_speed=60), SOURCE, SINK, sump)


@pytest.fixture(scope="module")
def budget():
    return oil_budget(without_drop(), [SOURCE, SOURCE + 10], SINK, SUMP)


def test_the_balance_closes_and_each_part_is_its_closed_form(budget):
    table = budget.table
    assert table[AMOUNTS].sum(axis=1).tolist() == pytest.approx([0.5] * len(table), abs=1e-12)
    assert table["oil_in_liquid"].tolist() == pytest.approx([1.5 * RATIO] * len(table))
    rows = table[table["source"] == SOURCE]
    assert (rows["stranded"] == (rows["speed"] < jacobs_speed())).all()
    assert set(rows["oil_in_sump"][rows["stranded"]]) == {0}
    rows = rows[~rows["stranded"]]
    held = held_at(rows["speed"].to_numpy())
    assert rows["oil_in_lines"].tolist() == pytest.approx(held, rel=1e-4)
    assert (rows["oil_in_sump"] - rows["oil_in_sump_low"]).tolist() == pytest.approx(held, rel=1e-4)
    assert (rows["extrapolated"] == (rows["margin"] < 1)).all()
    assert (rows["speed"].min(), rows["speed"].max()) == pytest.approx((jacobs_speed(), 110), 5e-3)


def test_the_two_speeds(budget):
    first, second = budget.limits.iloc[0][["speed", "sump_speed"]]
    assert first == pytest.approx(1.2 * critical_flow(FILM, 0.014, OCR).mass_flow / flow_at(1))
    assert jacobs_speed() < sump_speed() <= second < 1.003 * sump_speed() < first
    assert (budget.holds_recommended, budget.holds, budget.alarm) == (True, False, False)
    assert "oil slugs" in budget.headline and "extrapolation" in budget.detail


def test_with_plenty_of_oil_the_second_speed_is_the_jacobs_limit():
    found = oil_budget(without_drop(), SOURCE, SINK, Sump(5, 0.4, 1.5, superheat=20))
    assert found.limits["sump_speed"].item() == pytest.approx(jacobs_speed(), rel=3e-3)
    assert (found.oil_to_add, found.holds) == (0, False)
    assert "no larger charge helps" in found.detail


def test_the_oil_to_add_is_just_enough():
    small = Sump(0.42, 0.4, 1.5, superheat=20)
    short = one_point(small)
    assert short.alarm and "Add 0.0" in short.headline and "overfill" not in short.headline
    for share, holds in ((0.999, False), (1.001, True)):
        topped_up = replace(small, oil_charge=0.42 + share * short.oil_to_add)
        assert one_point(topped_up).holds == holds


def test_the_advice_covers_lines_that_hold_twice_the_estimate():
    in_line, in_liquid = held_at(60), 1.5 * RATIO
    plant = without_drop(replace(TALL, min_speed=60, max_speed=60))

    def with_spare(spare):
        sump = Sump(0.4 + in_liquid + spare, 0.4, 1.5, superheat=20)
        return oil_budget(plant, SOURCE, SINK, sump)

    short = with_spare(0.5 * in_line)
    assert 1 <= advised_kg(short) / (0.5 * in_line) < 1.1
    assert 1 <= advised_kg(short, "most") / (1.5 * in_line) < 1.1
    covering = values_of(with_spare(1.25 * in_line), "may_lack_oil")["amount"].values["mass"]
    assert 1 <= covering / (0.75 * in_line) < 1.1
    assert "may_lack_oil" not in codes(with_spare(2.01 * in_line))


def test_a_slow_horizontal_line_is_named_before_oil_is_added():
    found = one_point(SUMP, replace(TALL, suction=Line(0.032, 0, 20)))
    velocity = 60 * SWEPT * ETA_VOL / (math.pi / 4 * 0.032**2)
    assert values_of(found, "oil_in_runs")["velocity"] == pytest.approx(velocity, rel=0.01)
    assert codes(found)[:4] == ["lack_of_oil", "oil_in_runs", "narrower_pipe", "add_oil"]
    assert "overfill" in found.headline
    assert "minimum speed" not in found.headline  # this compressor has one speed


def test_no_lower_speed_is_offered_that_is_the_minimum_speed_itself():
    first = 1.2 * critical_flow(FILM, 0.014, OCR).mass_flow / flow_at(1)
    just_enough = replace(SUMP, oil_charge=0.5 - SPARE + 1.0001 * held_at(first))
    found = oil_budget(without_drop(), SOURCE, SINK, just_enough)
    assert found.holds_recommended and "no_lower_speed" in codes(found)


def test_a_flooded_sump_is_not_given_the_viscosity_of_the_other_points():
    pump = replace(TALL, min_speed=60, max_speed=60)
    found = oil_budget(pump, [263.15, 288.15], SINK, Sump(0.8, 0.35, 1, temperature=273.15))
    assert values_of(found, "sump_floods")["points"] == "1 of 2 points"
    assert "condenses" in found.headline and "oil_too_thin" not in codes(found)


def test_a_stated_margin_below_the_jacobs_limit_strands_the_oil():
    plant = without_drop()
    plant.risers[0].set_attr(film_density=950, film_viscosity=5.0)
    found = oil_budget(plant, SOURCE, SINK, replace(SUMP, oil_charge=50), margin=1.0)
    assert (found.holds_recommended, found.oil_to_add_recommended) == (False, math.inf)
    assert "Jacobs limit" in found.limits["reason"].item()
    row = envelope(plant, SOURCE, SINK, 1.0).iloc[0]
    assert row["status"] == "ok" and row["reason"].startswith("NOT safe")
    series = pd.DataFrame({"time": pd.to_timedelta([0, 24], unit="h"), "source": SOURCE})
    series["load"] = 1.01 * row["capacity"]
    in_a_year = year(plant, series, sink=SINK, sump=SUMP, margin=1.0)
    for text in (found.headline, in_a_year.headline):
        assert "state a higher margin" in text and "add" not in text.lower()


def double_riser(large):
    return replace(TALL, suction=Line(0.014, HEIGHT, D_second=large))


def held_while_sealed(speed, large):
    """The small riser's film, and a column of liquid that weighs its pressure difference."""
    gradient = riser_flow(FILM, 0.014, flow_at(speed), OCR).pressure_gradient
    share = (gradient / 9.80665 - FILM.vapor_density) / (FILM.density - FILM.vapor_density)
    column = share * HEIGHT * math.pi / 4 * large**2 * FILM.density * (1 - FILM.w)
    return held_at(speed) + column


def test_every_study_finds_the_oil_in_a_large_riser_just_before_it_opens():
    pump = double_riser(0.02)
    opens = sum(critical_flow(FILM, D, OCR).mass_flow for D in (0.014, 0.02)) / flow_at(1)
    missing = held_while_sealed(opens, 0.02) - SPARE
    found = oil_budget(without_drop(pump), SOURCE, SINK, SUMP)
    assert not found.table["stranded"][found.table["from_minimum_speed"]].any()
    assert 0.98 < found.worst_recommended["speed"] / opens < 1
    assert found.oil_to_add_recommended == pytest.approx(missing, rel=0.05)
    nodes = {"evaporating": [SOURCE - 8, SOURCE - 7.5], "condensing": [313.15, 314.15]}
    control = control_table(without_drop(pump), SOURCE, SINK, sump=SUMP, **nodes)
    for result in (found, control):
        assert result.alarm and "oil_in_large_riser" in codes(result)
        assert advised_kg(result) == pytest.approx(missing, rel=0.1)
    in_a_year, _ = year_at([0.95 * opens] * 4, pump, sump=replace(SUMP, oil_charge=1.5))
    in_lines = 1.4 + SPARE - in_a_year.steps["oil_in_sump"].iloc[-1]
    assert in_lines == pytest.approx(held_while_sealed(0.95 * opens, 0.02), rel=0.01)


@pytest.mark.parametrize("elsewhere", [0, 0.02])
def test_traps_are_named_until_their_oil_is_given(elsewhere):
    pump = replace(TALL, suction=Line(0.014, HEIGHT, fittings={"trap": 1}))
    sump = replace(SUMP, oil_elsewhere=elsewhere)
    for result in (one_point(sump, pump), control_table(pump, SOURCE, SINK, sump=sump, step=10)):
        assert ("Its traps hold oil" in " ".join(result.notes)) == (not elsewhere)


def test_no_speed_leaves_more_oil_in_a_double_riser_than_the_budgets_worst():
    pump = replace(TALL, suction=Line(0.014, 6, D_second=0.018))
    worst = oil_budget(pump, SOURCE, SINK, SUMP).worst_recommended
    plant = pump()
    held = [
        plant.move_to(SOURCE, SINK, speed=speed).lines["suction"].oil_retention
        for speed in np.linspace(30, 110, 17)
    ]
    assert 0 < np.argmax(held) < 16 and 0.999 < worst["oil_in_lines"] / max(held) < 1.1


def test_a_double_risers_speed_for_the_sump_does_not_depend_on_colder_nodes():
    """At the cold nodes the sump holds only once the large riser is open."""
    nodes = {"evaporating": [263.15, 283.15], "condensing": [313.15, 314.15]}
    plant = without_drop(double_riser(0.02))
    table = control_table(plant, 271.15, SINK, sump=SUMP, **nodes).table
    limits = oil_budget(plant, [271.15, 291.15], SINK, SUMP).limits
    assert limits["sump_speed"][0] > limits["speed"][0]
    assert limits["sump_speed"][1] < limits["speed"][1]
    assert table["sump_floor"].iloc[-1] == pytest.approx(limits["sump_speed"][1], rel=5e-3)


def test_two_equal_risers_that_are_open_have_half_of_the_gas_each():
    speed = 3 * critical_flow(FILM, 0.014, OCR).mass_flow / flow_at(1)
    in_a_year, _ = year_at([speed] * 2, double_riser(0.014), sump=SUMP)
    in_lines = 0.4 + SPARE - in_a_year.steps["oil_in_sump"].iloc[-1]
    assert in_lines == pytest.approx(2 * held_at(speed / 2), rel=0.01)


def test_the_sumps_oil_is_the_mixtures_film(budget):
    row = budget.table.iloc[-1]
    film = MIX.film(*suction("R290", SOURCE + 2, 20))
    expected = film.w, film.viscosity / film.density, row["oil_in_sump"] * film.w / (1 - film.w)
    assert row[["w", "kinematic_viscosity", "dissolved_refrigerant"]].tolist() == pytest.approx(
        expected, rel=1e-5
    )
    for name in ("w", "kinematic_viscosity", "dissolved_refrigerant"):
        assert row[f"{name}_low"] < row[name] < row[f"{name}_high"]
    assert not [note for note in budget.notes if note.subject == "Sump"]


@pytest.mark.parametrize(
    "given",
    [{"superheat": 25}, {"temperature": 338.15}, {"temperature": lambda at: at.T_cond + 25}],
)
def test_a_high_pressure_shell(given):
    row = one_point(Sump(0.5, 0.2, 1.5, side="discharge", **given)).table.iloc[0]
    film = MIX.film(PropsSI("P", "T", SINK + 5, "Q", 0, "R290"), 338.15)
    assert row["w"] == pytest.approx(film.w, rel=1e-5)


@pytest.mark.parametrize(
    ("given", "words", "alarm"),
    [
        ({"superheat": 6}, "superheat is as low as 6 K", False),
        ({}, "taken 10 K above the dew point", False),
        ({"temperature": 260.0}, "Refrigerant condenses in the sump", True),
        ({"superheat": 20, "min_viscosity": 5e-4}, "below the minimum", True),
    ],
)
def test_warnings_about_the_sumps_oil(given, words, alarm):
    found = one_point(Sump(0.5, 0.2, 1.5, **given))
    assert words in " ".join(found.notes)
    assert found.alarm == alarm


def test_the_evaporators_film_is_that_of_a_horizontal_line():
    tubes = SuperheatedTubes(0.008, 1.5, circuits=4)
    row = one_point(replace(SUMP, evaporator=tubes), replace(TALL, suction=Line(0.014))).table.iloc[
        0
    ]
    one_circuit = without_drop(replace(TALL, suction=Line(0.008, 0, 1.5)))
    one_circuit.move_to(SOURCE, SINK, speed=60 / 4)
    assert row["oil_elsewhere"] == pytest.approx(0.02 + 4 * one_circuit.risers[0].oil_held.val_SI)


def test_an_ocr_over_speed_and_a_separator():
    pump = replace(
        TALL, min_speed=40, ocr={40: 0.01, 70: 0.02, 110: 0.08}, separator_efficiency=0.8
    )
    rows = oil_budget(pump, SOURCE, SINK, SUMP).table
    ocr = np.interp(rows["speed"], [40, 70, 110], [0.01, 0.02, 0.08])
    assert rows["oil_in_liquid"].tolist() == pytest.approx(1.5 * 0.2 * ocr / (1 - ocr), rel=1e-4)
    assert 70 in rows["speed"].round(6).tolist()


def test_an_assumed_ocr_and_a_line_without_length_are_named():
    found = one_point(SUMP, PUMP)
    assert "3 % is assumed" in " ".join(found.notes) and "no length" in " ".join(found.notes)
    expected = 0.5 - 0.02 - 1.5 * 0.003 / 0.997
    assert found.table["oil_in_sump_at_low_ocr"].item() == pytest.approx(expected)
    assert "from 3 down to 0.3 %" in found.detail


def test_a_compressor_without_a_speed_gets_a_lowest_capacity():
    network = plants.simple(line=plants.riser(L=3, ocr=OCR))
    before = plants.state(network)
    plant = Plant(network, "compressor", "condenser", **plants.PORTS)
    found = oil_budget(plant, 273.15, 313.15, SUMP)
    assert plants.state(network) == before
    plant.move_to(273.15, 313.15, capacity=found.limits["sump_capacity"].item())
    assert plant.risers[0].oil_held.val_SI == pytest.approx(SPARE, rel=0.01)
    assert "lower load" in found.headline and sump_chart(found).axes[0].get_xlabel().endswith("kW")


def test_a_cascades_other_circuit_takes_no_oil():
    network = plants.cascade()
    for label in ("riser", "high riser"):
        network.get_comp(label).set_attr(L=2)
    plant = Plant(network, "high", "condenser", **plants.PORTS)
    row = oil_budget(plant, 273.15, 338.15, Sump(2, 0.5, 3, superheat=20)).table.iloc[-1]
    plant.move_to(273.15, 338.15, capacity=row["capacity"])
    assert row["oil_in_lines"] == pytest.approx(network.get_comp("high riser").oil_held.val_SI)


def test_a_budget_shows_itself_in_its_units_and_survives_a_pickle(budget):
    copy = replace(pickle.loads(pickle.dumps(budget)), show=Display("ip"))
    assert f"minimum {0.4 / 0.45359237:.3g} lb" in str(copy) and " kg" not in str(copy)
    assert "Left out" in copy._repr_html_()


def test_the_charts_show_the_budgets_numbers(budget):
    first, second = budget.limits.iloc[0][["speed", "sump_speed"]]
    marks = {line.get_label(): line.get_xdata()[0] for line in sump_chart(budget).axes[0].lines}
    assert marks["minimum speed for oil return"] == first
    assert marks["lowest speed for the sump"] == second
    table = envelope(without_drop(), [SOURCE, SOURCE + 10], SINK)
    texts = [text.get_text() for text in operating_map(table, budget=budget).axes[0].texts]
    assert {f"{first:.1f}", f"{second:.1f}"} <= set(texts)
    upper = daniel_chart(MIX, w=[0, 0.2], isobars=[], budget=budget).axes[0]
    assert list(upper.lines[-1].get_ydata()) == list(1e6 * budget.table["kinematic_viscosity"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"minimum_oil": 0.6}, "minimum_oil = 0.6 kg is not below oil_charge = 0.5 kg"),
        ({"oil_elsewhere": 2}, "oil_elsewhere = 2 kg is not below"),
        ({"oil_charge": math.nan}, "oil_charge = nan"),
        ({"refrigerant_charge": "4 kg"}, "refrigerant_charge = '4 kg'"),
        ({"side": "low"}, "low-pressure shell"),
        ({"temperature": 320.0}, "not both"),
        ({"superheat": None, "temperature": 50}, "add 273.15"),
        ({"min_viscosity": 5}, "5 mm2/s is 5e-6"),
        ({"evaporator": (0.008, 2)}, "SuperheatedTubes"),
    ],
)
def test_impossible_sumps(changes, words):
    with pytest.raises(OilReturnError, match=words):
        replace(SUMP, **changes)


def test_refusals_of_a_budget():
    with pytest.raises(OilReturnError, match=r"No point of the oil budget.*no lift"):
        oil_budget(TALL, 340, SINK, SUMP)
    with pytest.raises(OilReturnError, match="is no Sump"):
        oil_budget(TALL, SOURCE, SINK, 0.5)
    with pytest.raises(OilReturnError, match=r"supercritical.*temperature instead"):
        pump = replace(TALL, refrigerant="R744", oil="POE80-1")
        one_point(replace(SUMP, side="discharge"), pump)


# The controller's table


def test_the_tables_second_speed_by_hand_and_between_its_nodes():
    nodes = {"evaporating": [258.15, 268.15, 278.15], "condensing": [313.15, 323.15]}
    control = control_table(without_drop(), SOURCE, SINK, sump=SUMP, resolution=0.01, **nodes)

    def exact(T_evap):
        return sump_speed(MIX.film(*suction("R290", T_evap, 7)))

    table, speeds = control.table, control.sump_speeds
    assert table["sump_floor"].tolist() == pytest.approx(list(map(exact, table["T_evap"])), 2e-3)
    surface = RegularGridInterpolator((speeds.index, speeds.columns), speeds.values)
    for T_evap in (260, 265, 271, 277):
        assert 1 <= surface((317, T_evap)) / exact(T_evap) < 1.03
    assert (table["sump_speed"] < table["speed"]).all() and "slugs" in control.detail
    assert not control.alarm


def test_the_second_speed_of_an_offdesign_plant_is_that_of_its_dew_points():
    plant = build()
    plant.risers[0].set_attr(D=0.02, L=3)
    nodes = {"evaporating": [256.15, 266.15], "condensing": [308.15, 318.15]}
    row = control_table(plant, 273.15, 305.15, sump_allowance=0.1, **nodes).table.iloc[0]
    conditions = np.array([263.0, 303.0])
    for _ in range(4):
        point = plant.move_to(*conditions, speed=row["sump_floor"])
        conditions += row["T_evap"] - point.T_evap, row["T_cond"] - point.T_cond
    assert plant.risers[0].oil_held.val_SI == pytest.approx(0.1, rel=0.01)


def cycle_by_hand(allowance, oil_flow):
    """At 60 Hz. It returns nine tenths of the oil, and lasts the travel time at least."""
    steady = held_at(60)
    travel_time, start = steady / (flow_at(60) * RATIO), math.atanh(steady / allowance)
    nine_tenths = math.atanh(steady / (steady + 0.1 * (allowance - steady))) - start
    travels = max(nine_tenths, 1)
    return (allowance - steady / math.tanh(start + travels)) / oil_flow, travels * travel_time


@pytest.mark.parametrize("allowance", [0.06, 0.6])
def test_the_tables_cycle_by_hand(allowance):
    nodes = {"evaporating": [269.15, SOURCE - 8], "condensing": [313.15, 314.15]}
    options = {"sump_allowance": allowance, "boost_speed": 60, **nodes}
    control = control_table(without_drop(), SOURCE, SINK, **options)
    # Oil is lost fastest just below the lowest speed for the sump.
    fastest = sump_speed(spare=allowance)
    interval, duration = cycle_by_hand(allowance, flow_at(fastest) * RATIO)
    row = control.table.iloc[-1]
    assert (row["cycle_interval"], row["cycle_duration"]) == pytest.approx(
        (interval, duration), rel=0.01
    )
    assert (control.table["cycle_duration"] >= control.table["travel_time"] * (1 - 1e-9)).all()
    is_usable = interval > 1800
    assert ("return_cycle" in codes(control)) == is_usable == (allowance == 0.6)
    assert ("no_return_cycle" in codes(control)) != is_usable
    assert control.cycle_interval == (control.table["cycle_interval"].min() if is_usable else None)


@pytest.mark.parametrize(("height", "speed"), [(3, None), (12, "higher"), (60, 110)])
def test_the_cycle_gets_the_speed_at_which_it_takes_ten_minutes_or_is_not_advised(height, speed):
    pump, allowance = replace(TALL, suction=Line(0.014, height)), 0.2 * height
    nodes = {"evaporating": [SOURCE - 8, SOURCE - 7.9], "condensing": [313.15, 314.15]}
    control = control_table(without_drop(pump), SOURCE, SINK, sump_allowance=allowance, **nodes)
    slow = 0.8 * jacobs_speed()
    in_a_year, _ = year_at([slow] * 300, pump, sump_allowance=allowance)

    def travel_time(speed):
        return height / HEIGHT * held_at(speed) / (flow_at(speed) * RATIO)

    for result, chosen in (
        (control, control.boost_speed),
        (in_a_year, in_a_year.summary["cycle_speed"]),
    ):
        if speed == 110:
            assert chosen == 110 and travel_time(110) > 600
            assert "no_return_cycle" in codes(result) and "return_cycle" not in codes(result)
            continue
        cycle = values_of(result, "return_cycle")
        assert cycle["duration"] == pytest.approx(travel_time(chosen), rel=0.01)
        assert cycle["duration"] <= 600 and cycle["interval"] >= 1800
        if speed:
            assert travel_time(chosen / 1.35) > 600
        else:
            assert chosen <= control.table["speed"].max()


def test_the_table_says_where_the_sump_lacks_oil_even_at_its_speeds():
    nodes = {"evaporating": [269.15, 270.15], "condensing": [313.15, 314.15]}
    control = control_table(without_drop(), SOURCE, SINK, sump_allowance=0.9 * held_at(40), **nodes)
    assert (control.table["sump_floor"] > 40).all() and control.table["speed"].max() < 40
    assert set(control.table["sump_status"]) == {"too little oil at the minimum speed"}
    coldest = MIX.film(*suction("R290", 269.15, 7))
    missing = held_at(control.table["floor"][0], coldest) - 0.9 * held_at(40)
    assert control.alarm and advised_kg(control) == pytest.approx(missing, rel=0.1)


def test_nodes_beyond_the_plant_that_lack_oil_raise_no_alarm_and_no_other_node(tmp_path):
    """The plant evaporates at -1 °C, and the table begins at -30 °C."""
    control = control_table(without_drop(), SOURCE + 2, SINK, sump_allowance=0.02, step=30)
    cold, warm = (control.table[np.isclose(control.table["T_evap"], T)] for T in (243.15, 273.15))
    assert held_at(110, MIX.film(*suction("R290", 243.15, 7))) > 0.02
    assert cold["sump_speed"].isna().all() and not control.alarm
    assert (warm["sump_speed"] - warm["sump_floor"]).between(0, 0.5).all()
    assert "Add" not in control.reason and "keep to the minimum speed" in control.detail
    control.save(tmp_path / "speeds.csv")
    first = (tmp_path / "speeds.csv").read_text().splitlines()[1]
    assert first.endswith(",ok,,no speed keeps the minimum") and "none" in str(control)


def test_the_table_says_where_a_rising_ocr_empties_the_sump():
    pump = replace(TALL, ocr={40: 0.01, 110: 0.06}, suction=Line(0.014, 0.5))
    control = control_table(without_drop(pump), SOURCE, SINK, sump=SUMP, step=10)
    in_line = 0.5 * riser_flow(FILM, 0.014, flow_at(110), 0.06).oil_retention
    missing = 1.5 * 0.06 / 0.94 + in_line - 0.08
    assert control.alarm and "110.0 Hz" in control.lack_of_oil
    assert 1 <= advised_kg(control) / missing < 1.1
    assert set(control.table["sump_status"]) == {"too little oil at a higher speed"}


def test_the_cycles_speed_and_the_margin_are_those_within_the_table():
    nodes = {"evaporating": [248.15, 249.15], "condensing": [313.15, 314.15]}
    control = control_table(without_drop(), 248.15, SINK, **nodes)  # it evaporates at 240 K
    highest = f"{control.table['required_margin'].max():.2f}"
    assert control.boost_speed > control.table["speed"].max() and control.travel_time <= 600
    assert f"rises to {highest}" in control.headline and f"to {highest}." in " ".join(control.notes)


def test_a_staged_plant_gets_the_lowest_step_that_holds():
    steps = [0.95 * sump_speed(), 1.1 * sump_speed(), 60]
    pump = replace(TALL, min_speed=None, max_speed=None, steps=steps)
    nodes = {"evaporating": [269.65, 270.15], "condensing": [313.15, 314.15]}
    control = control_table(without_drop(pump), SOURCE, SINK, sump=SUMP, **nodes)
    assert set(control.table["sump_speed"]) == {steps[1]}
    limits = oil_budget(without_drop(pump), SOURCE, SINK, SUMP).limits
    assert limits[["speed", "sump_speed"]].iloc[0].tolist() == pytest.approx([60, steps[1]])
    found, kw_per_speed = year_at([steps[0]] * 2, pump, sump=SUMP)
    more = 2 * (steps[1] - steps[0]) * kw_per_speed
    assert found.summary["sump_speed_electricity_kwh"] == pytest.approx(more, rel=1e-4)
    assert (found.summary["cycle_speed"], found.summary["cycles"] > 0) == (pytest.approx(60), True)


# The year


def year_at(speeds, pump=TALL, **options):
    plant = without_drop(pump)
    per_speed = plant.move_to(SOURCE, SINK, speed=50)
    time = pd.Timestamp("2026-01-01") + pd.to_timedelta(range(len(speeds)), unit="h")
    load = np.array(speeds) / 50 * per_speed.capacity
    series = pd.DataFrame({"time": time, "source": SOURCE, "sink": SINK, "load": load})
    return year(plant, series, **options), per_speed.power / 50e3


def test_a_year_in_which_the_budget_holds_needs_no_cycle():
    slow = 1.02 * sump_speed()
    found, _ = year_at([60, slow, slow], sump=SUMP)
    summary = found.summary
    assert summary["hours_below_limit"] == pytest.approx(2) and summary["boosts"] > 0
    assert summary["cycles"] == summary["hours_below_minimum_oil"] == 0
    assert summary["lowest_sump_kg"] == pytest.approx(0.4 + SPARE - held_at(slow), rel=1e-3)
    assert found.steps["oil_in_sump"][0] == pytest.approx(0.4 + SPARE - held_at(60), rel=1e-3)
    assert "no oil-return cycle is due" in found.headline and not found.alarm


def test_the_four_strategies_by_hand():
    slow, hours = 0.8 * jacobs_speed(), 5
    found, kw_per_speed = year_at([slow] * hours, sump=SUMP, boost_speed=60)
    first, oil_flow = found.steps["floor_speed"][0], flow_at(slow) * RATIO
    interval, duration = cycle_by_hand(SPARE, oil_flow)
    to_minimum = (SPARE - held_at(first)) / oil_flow
    cycles = 1 + (3600 * hours - to_minimum) // (interval + duration)
    expected = {
        "hours_below_jacobs_limit": hours,
        "lowest_sump_kg": 0,
        "hours_below_minimum_oil": hours - to_minimum / 3600,
        "cycles": cycles,
        "shortest_cycle_interval_hours": interval / 3600,
        "cycle_electricity_kwh": cycles * duration / 3600 * (60 - slow) * kw_per_speed,
        "cycle_lowest_sump_kg": 0.4,
        "hours_cycles_no_remedy": hours,
        "sump_speed_electricity_kwh": hours * (sump_speed() - slow) * kw_per_speed,
        "sump_speed_lowest_sump_kg": 0.4,
        "sump_speed_hours_below_minimum_oil": 0,
        "floor_lowest_sump_kg": 0.4 + SPARE - held_at(first),
    }
    assert {name: found.summary[name] for name in expected} == pytest.approx(expected, rel=5e-3)
    assert "runs empty" in found.headline and "no_return_cycle" in codes(found)
    assert "With oil-return cycles" in str(pickle.loads(pickle.dumps(found)))


def test_a_year_needs_a_sump_or_an_allowance():
    with pytest.raises(OilReturnError, match="needs a sump"):
        year_at([60, 60])


def test_a_year_says_how_much_oil_is_missing_at_the_minimum_speed():
    first = 1.2 * critical_flow(FILM, 0.014, OCR).mass_flow / flow_at(1)
    found, _ = year_at([0.9 * first] * 4, sump_allowance=0.5 * held_at(first))
    assert 1 <= advised_kg(found) / (0.5 * held_at(first)) < 1.1


def test_the_speed_for_the_sump_is_solved_where_the_map_knows_nothing():
    plant, slow = without_drop(), 0.8 * jacobs_speed()
    point = plant.move_to(SOURCE, SINK, speed=slow)
    time = pd.to_timedelta(range(2), unit="h")
    series = pd.DataFrame({"time": time, "source": SOURCE, "load": point.capacity})
    with mock.patch.object(PerformanceMap, "_explore", return_value=False):
        found = year(plant, series, sink=SINK, sump=SUMP)
    more = 2 * (sump_speed() / slow - 1) * point.power / 1e3
    assert found.summary["sump_speed_electricity_kwh"] == pytest.approx(more, rel=0.02)
