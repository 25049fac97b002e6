import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from helpers import ETA_VOL, PUMP, SWEPT, cycle, suction
from offdesign_envelope import build
from scipy.interpolate import RegularGridInterpolator

from oilreturn import Mixture, OilReturnError, critical_flow, riser_flow
from oilreturn.cycle import Line, Plant, hold_floor
from oilreturn.cycle.driver.solving import NoSolutionError, OutsideEnvelopeError
from oilreturn.studies import control_table, envelope
from oilreturn.studies.control import dew_points, sampling

MIX = Mixture("R290", "POE80-2")
SLOW = replace(PUMP, min_speed=10)
NODES = {"evaporating": [253.15, 273.15], "condensing": [313.15, 323.15]}


def floor_by_hand(T_evap):
    """Without a loss, a displacement compressor's floor follows from the suction state."""
    film = MIX.film(*suction("R290", T_evap, 7))
    return 1.2 * critical_flow(film, 0.014).mass_flow / (film.vapor_density * SWEPT * ETA_VOL)


def looked_up(control, T_evap, T_cond):
    speeds = control.speeds
    return RegularGridInterpolator((speeds.index, speeds.columns), speeds.values)((T_cond, T_evap))


def with_floor(monkeypatch, floor):
    """A plant with a floor of any shape over its dew points, in closed form."""

    def solve(self, source, sink):
        if not math.isfinite(speed := floor(source, sink)) and speed != math.inf:
            raise OutsideEnvelopeError("Outside.")
        speed = math.inf if speed > 110 else speed
        self.samples.append(dew_points.Sample(source, sink, source, sink, speed, point))
        return self.samples[-1]

    plant = SLOW()
    point = plant.judged(plant.move_to(278.15, 308.15, speed=60), plant.margin_rule(None))
    monkeypatch.setattr(dew_points.SpeedSearch, "solve", solve)
    monkeypatch.setattr(Plant, "move_to", lambda *_, **__: point)


def test_the_table_by_hand_and_as_a_file(tmp_path):
    control = control_table(SLOW, envelope=envelope(SLOW, [263.15, 270.15], 308.15))
    assert control.speeds.columns.tolist() == pytest.approx([253.15, 258.15, 263.15])
    assert control.speeds.index.tolist() == pytest.approx([313.15, 318.15])
    exact = [floor_by_hand(T) for T in control.table["T_evap"]]
    assert control.table["floor"].tolist() == pytest.approx(exact, rel=1e-3)
    assert control.table["speed"].tolist() == [math.ceil(2 * speed) / 2 for speed in exact]
    assert (control.boost_interval, control.travel_time) == (None, None)
    assert control.checked >= 5 * 3 - 6
    assert f"{control.table.speed.min():g} to {control.table.speed.max():g} Hz" in control.reason

    control.save(tmp_path / "long.csv")
    control.save(tmp_path / "grid.csv", grid=True)
    first = (tmp_path / "long.csv").read_text().splitlines()[:2]
    assert first == [
        "evaporating dew point [degC],condensing dew point [degC],lowest safe speed [Hz],status",
        f"-20,40,{math.ceil(2 * exact[0]) / 2:g},ok",
    ]
    grid = pd.read_csv(tmp_path / "grid.csv", index_col=0)
    assert (grid.columns.tolist(), grid.index.tolist()) == (["-20", "-15", "-10"], [40, 45])
    assert (grid.to_numpy() == control.speeds.to_numpy()).all()


def test_the_boost_by_hand():
    pump = replace(SLOW, suction=Line(0.014, 3))
    control = control_table(pump, 271.15, 308.15, sump_allowance=0.4, boost_speed=60, **NODES)
    intervals, times = [], []
    for node in control.table.itertuples():
        # The film is at the line's inlet, a loss above the compressor's dew point.
        plant, source = pump(), node.T_evap + 8
        for _ in range(3):
            floor = hold_floor(plant, 0, source=source, sink=node.T_cond - 5)
            p_out = plant.risers[0].outl[0].p.val_SI
            source += node.T_evap - PropsSI("T", "P", p_out, "Q", 1, "R290")
        intervals.append(0.4 / (floor.mass_flow * 0.03 / 0.97))
        flow = plant.operate(speed=60).mass_flow
        held = 3 * riser_flow(plant.risers[0].film, 0.014, flow).oil_retention
        times.append(held / (flow * 0.03 / 0.97))
    assert control.table["boost_interval"].tolist() == pytest.approx(intervals, rel=2e-3)
    assert control.table["travel_time"].tolist() == pytest.approx(times, rel=2e-3)
    assert (control.boost_speed, control.boost_interval, control.travel_time) == pytest.approx(
        (60, min(intervals), max(times)), rel=2e-3
    )


def test_where_no_boost_is_possible_the_oil_travels_at_the_floor(monkeypatch):
    def limited(plant, *conditions, **load):
        if load.get("speed") == 100:
            raise OutsideEnvelopeError("Outside.")
        return move_to(plant, *conditions, **load)

    move_to = Plant.move_to
    monkeypatch.setattr(Plant, "move_to", limited)
    pump = replace(SLOW, suction=Line(0.014, 0.1))
    nodes = {"evaporating": [272.15, 273.15], "condensing": [313.15, 314.15]}
    control = control_table(pump, 281.15, 308.15, boost_speed=100, **nodes)
    film = MIX.film(*suction("R290", 273.15, 7))
    flow = 1.2 * critical_flow(film, 0.014).mass_flow
    time = 0.1 * riser_flow(film, 0.014, flow).oil_retention / (flow * 0.03 / 0.97)
    assert control.table["travel_time"].iloc[-1] == pytest.approx(time, rel=5e-3)
    assert "cycle at 100 Hz is not possible" in control.notes[0]


def test_an_offdesign_plant_is_safe_between_the_nodes():
    plant = build()
    plant.risers[0].set_attr(D=0.02)
    nodes = {"evaporating": [256.15, 266.15], "condensing": [308.15, 318.15]}
    control = control_table(plant, 273.15, 305.15, **nodes, resolution=0.01)
    assert set(control.table["status"]) == {"ok"}
    assert control.boost_speed == pytest.approx(control.table["floor"].max(), rel=0.01)
    for source, sink in ((270, 304), (275, 307)):
        floor = hold_floor(plant, 0, source=source, sink=sink)
        assert 1 <= looked_up(control, floor.T_evap, floor.T_cond) / floor.speed < 1.02


@pytest.mark.parametrize(
    "floor",
    [
        lambda e, c: 60 - 0.05 * (e - 260) ** 2 - 0.04 * (c - 316) ** 2,
        lambda e, c: 40 + 12 * math.sin((e - 250) / 9) * math.cos((c - 310) / 14),
        lambda e, c: 95 + 0.9 * (273.15 - e) + 0.2 * (c - 313),
    ],
    ids=["dome", "wave", "beyond the maximum speed"],
)
def test_nodes_are_raised_where_straight_lines_would_be_unsafe(floor, monkeypatch):
    with_floor(monkeypatch, floor)
    control = control_table(SLOW, [253.15, 273.15], [313.15, 333.15], step=10, resolution=0.001)
    for e, c in np.random.default_rng(0).uniform((253.15, 313.15), (273.15, 333.15), (300, 2)):
        assert -1e-9 <= looked_up(control, e, c) - min(floor(e, c), 110) < 13
    unsafe = [floor(node.T_evap, node.T_cond) > 110 for node in control.table.itertuples()]
    assert (control.table["status"] == "no oil return").tolist() == unsafe
    assert ("no speed keeps the margin" in control.reason) == any(unsafe)


def test_a_place_between_the_nodes_where_no_speed_is_enough_is_named(monkeypatch):
    with_floor(monkeypatch, lambda e, c: 112 - 0.5 * ((e - 258.15) ** 2 + (c - 318.15) ** 2))
    control = control_table(SLOW, [253.15, 263.15], [313.15, 323.15], step=10)
    assert control.alarm and set(control.table["status"]) == {"ok"}
    assert "at the dew points -15 °C and 45 °C, no speed keeps the margin" in control.headline
    assert f"up to {100 * (110 / 87 - 1):.0f} % higher" in control.headline


def test_nodes_outside_the_envelope_keep_the_cells_beside_them_safe(monkeypatch):
    def floor(e, c):
        inside = c - e <= 66
        return 30 * math.exp((273 - e) / 30 + (c - 313) / 80) if inside else math.nan

    with_floor(monkeypatch, floor)
    polygon = [(240, 300), (240, 306), (290, 356), (290, 300)]
    monkeypatch.setattr(Plant, "polygon", property(lambda _: polygon, lambda *_: None), False)
    nodes = {"evaporating": [253.15, 263.15, 273.15], "condensing": [313.15, 323.15, 333.15]}
    control = control_table(SLOW, 268.15, 318.15, **nodes, resolution=0.01)
    outside = control.table["T_cond"] - control.table["T_evap"] > 66
    assert ((control.table["status"] == "outside envelope") == outside).all()
    assert control.boost_speed == control.table["speed"].max()
    assert 0 <= control.findings[0].note.values["span"].values["high"] - control.boost_speed < 0.1
    for e, c in np.random.default_rng(0).uniform((253.15, 313.15), (273.15, 333.15), (500, 2)):
        assert c - e > 66 or 1 <= looked_up(control, e, c) / floor(e, c) < 1.15


def test_a_staged_plant_gets_steps():
    ports = {"source": ("evaporator out", "T_dew"), "sink": ("condenser out", "T_bubble")}
    plant = Plant(cycle().network, "compressor", "condenser", **ports, steps=[20, 60, 90])
    control = control_table(plant, 263.15, 313.15, **NODES)
    assert 20 < floor_by_hand(273.15) < floor_by_hand(253.15) < 55
    assert set(control.table["speed"]) == {60}


def test_no_boost_where_the_minimum_speed_is_safe():
    control = control_table(replace(PUMP, min_speed=70), 271.15, 308.15, **NODES)
    assert (set(control.table["speed"]), control.boost_speed) == ({70}, None)
    assert "No oil-return cycle is needed" in control.reason


@pytest.mark.parametrize(
    ("covered", "nodes"),
    [
        ([-18.3, -7.1, -12], [-20, -15, -10, -5]),
        ([-15, -5], [-15, -10, -5]),
        ([-15.00001, -4.99999], [-15, -10, -5]),
        ([-15.01, -4.99], [-20, -15, -10, -5, 0]),
        ([40], [40, 45]),
    ],
)
def test_the_range_is_the_least_that_covers_the_plant(covered, nodes):
    found = sampling.axis("evaporating", None, [273.15 + T for T in covered], 5)
    assert (found - 273.15).tolist() == pytest.approx(nodes)


class SkewedPlant(dew_points.SpeedSearch):
    """Both dew points depend on both temperatures. It has no solution below a source of 250 K."""

    def __init__(self):
        self.samples, self.solves = [], 0

    def solve(self, source, sink):
        self.solves += 1
        if source < 250:
            raise OutsideEnvelopeError("Too cold.")
        T_evap = 265 + 0.6 * (source - 270) + 0.15 * (sink - 310) + 0.002 * (source - 270) ** 2
        T_cond = 315 + 0.2 * (source - 270) + 1.3 * (sink - 310)
        self.samples.append(dew_points.Sample(T_evap, T_cond, source, sink, 30, None))
        return self.samples[-1]


def test_the_aim_reaches_any_dew_points_in_a_few_solves():
    search = SkewedPlant()
    for conditions in ((270, 310), (280, 310), (270, 320)):
        search.solve(*conditions)
    targets = np.random.default_rng(0).uniform((258, 305), (280, 335), (30, 2))
    for target in targets:
        assert math.dist(search.aim(target, 0.02).dew_points, target) <= 0.02
    assert search.solves <= 3 + 3 * len(targets)
    solves = search.solves
    assert search.aim(targets[0], 0.02) and search.solves == solves


def test_the_aim_samples_towards_an_edge_and_gives_the_reason():
    search = SkewedPlant()
    search.solve(270, 310)
    assert "Too cold" in str(search.aim(np.array([240.0, 311.0]), 0.02))
    assert 250 <= min(sample.source for sample in search.samples) < 260


def test_slopes_continue_a_plane_exactly_and_fall_back_on_the_usual_ones():
    places, target = np.array([[0.0, 0], [5, 0], [0, 5], [5, 5]]), np.array([8.0, -2])
    plane = 3 + places @ [[2.0], [-0.5]]
    assert dew_points.along_slopes(places, plane, target).item() == pytest.approx(20, rel=1e-4)
    alone = dew_points.along_slopes(places[:1], np.array([[10.0, 20]]), target, np.eye(2))
    assert alone.tolist() == pytest.approx([18, 18])


def test_points_are_moved_to_the_nearest_place_inside_the_envelope():
    from matplotlib.path import Path

    polygon = np.array([(0.0, 0), (0, 17), (20, 37), (40, 37), (40, 10), (30, 0)])
    shares = np.linspace(0, 1, 2001)[:, None, None]
    outline = (polygon + shares * (np.roll(polygon, -1, axis=0) - polygon)).reshape(-1, 2)
    for target in [*np.random.default_rng(0).uniform(-10, 50, (100, 2)), *polygon]:
        moved, outside = dew_points.into_envelope(polygon, target)
        distance = np.linalg.norm(outline - target, axis=1).min()
        expected = 0 if Path(polygon).contains_point(target) else distance
        assert outside == pytest.approx(expected, abs=0.01)
        assert Path(polygon).contains_point(moved)
        assert math.dist(moved, target) <= expected + 0.11


TWO_BY_TWO = {"evaporating": [262.15, 263.15], "condensing": [313.15, 314.15]}


def test_an_envelope_gives_the_temperatures_and_none_of_the_speeds():
    sources = [268.15, 274.15]
    own = control_table(SLOW, sources, 308.15, **TWO_BY_TWO)
    wider = envelope(replace(SLOW, suction=Line(0.018)), sources, 308.15)
    other = control_table(SLOW, envelope=wider, **TWO_BY_TWO)
    pd.testing.assert_frame_equal(other.table, own.table)


def test_workers_give_the_same_table():
    options = {"sump_allowance": 0.1, "resolution": 0.1, **NODES}
    alone = control_table(SLOW, 271.15, 308.15, **options)
    with ThreadPoolExecutor(1) as executor:
        shared = control_table(SLOW, 271.15, 308.15, executor=executor, **options)
        with pytest.raises(OilReturnError, match="give a function"):
            control_table(SLOW(), 271.15, 308.15, executor=executor)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(shared)).table, alone.table, rtol=1e-6)


@pytest.mark.parametrize("margin", [None, 1.2, 1.5])
def test_the_margin_grows_for_a_thick_film_unless_it_is_stated(margin):
    pump = replace(SLOW, suction=Line(0.01))
    nodes = {"evaporating": [240.15, 241.15], "condensing": [313.15, 314.15]}
    rows = envelope(pump, 249.15, 308.15, margin)
    stated = {"margin": margin} if margin == 1.2 else {}  # the envelope tells any other
    control = control_table(pump, envelope=rows, **nodes, **stated)
    film = MIX.film(*suction("R290", 241.15, 7))
    limit, validated = (
        critical_flow(each, 0.01).mass_flow for each in (film, replace(film, viscosity=0.071))
    )
    flow = control.table["floor"].iloc[-1] * film.vapor_density * SWEPT * ETA_VOL
    assert validated > 1.05 * limit
    assert flow == pytest.approx(margin * limit if margin else 1.2 * validated, rel=1e-3)
    assert ("the margin rises to" in control.headline) == (margin is None)
    assert ("required margin is raised" in " ".join(control.notes)) == (margin is None)


def test_a_stated_margin_below_the_jacobs_limit_is_not_called_safe():
    plant = SLOW()
    plant.risers[0].set_attr(film_density=950, film_viscosity=5.0)
    control = control_table(plant, 271.15, 308.15, margin=1.0, **TWO_BY_TWO)
    assert control.alarm and "NOT safe" in control.headline


def test_a_line_that_does_not_rise_sets_no_speed():
    pump = replace(SLOW, suction=Line(0.014, 0, 5))
    control = control_table(pump, 271.15, 308.15, sump_allowance=1, **TWO_BY_TWO)
    assert set(control.table["speed"]) == set(control.table["sump_speed"]) == {10}
    assert control.boost_speed is None
    assert "<table>" in control._repr_html_() and "°C" in str(control)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"step": 0}, "0.5 to 50 K"),
        ({"resolution": -1}, "resolution = -1"),
        ({"boost_speed": 3000}, "10 to 110"),
        ({"evaporating": [-10, 0]}, "add 273.15"),
        ({"condensing": 313.15}, "at least two"),
        ({"sink": None}, "either source and sink"),
        ({"source": 340}, "no lift"),
        (
            {"source": np.linspace(250, 280, 2000), "sink": np.linspace(300, 330, 2000)},
            "wider steps",
        ),
    ],
)
def test_refusals(options, words):
    with pytest.raises(OilReturnError, match=words):
        control_table(SLOW, **{"source": 273.15, "sink": 308.15} | options)


@pytest.mark.parametrize(("source", "is_beyond"), [(270.65, False), (268.15, True)])
def test_nodes_that_do_not_cover_the_plant_are_warned_of(source, is_beyond):
    control = control_table(SLOW, source, 308.15, **TWO_BY_TWO)
    assert any(note.code == "beyond_the_nodes" for note in control.notes) == is_beyond


def test_a_failed_point_that_shortens_the_table_is_reported(monkeypatch):
    def fails_when_cold(plant, source, sink, **load):
        if source < 260:
            raise NoSolutionError("No film.")
        return move_to(plant, source, sink, **load)

    move_to = Plant.move_to
    monkeypatch.setattr(Plant, "move_to", fails_when_cold)
    control = control_table(SLOW, [255.15, 281.15], 308.15, step=10)
    (finding,) = (each for each in control.findings if each.code == "not_checked")
    assert finding.note.values["count"] == 1 and "No film." in " ".join(control.notes)
