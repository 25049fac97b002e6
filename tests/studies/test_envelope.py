import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from distributed import Client, LocalCluster
from helpers import ETA_VOL, PUMP, SWEPT, cycle, suction

from oilreturn import OilReturnError, RangeWarning, critical_flow
from oilreturn.cycle import Line, Plant
from oilreturn.studies import envelope, envelopes
from oilreturn.studies.points import solve_rows

SOURCES, SINKS = np.linspace(255, 300, 10), [308.15, 323.15]


@pytest.fixture(scope="module")
def serial():
    return envelope(PUMP, SOURCES, SINKS)


def own_plant():
    parts = cycle(units={"temperature": "degC", "heat": "kW"}, L=2)
    ports = {"source": ("evaporator out", "T_dew"), "sink": ("condenser out", "T_bubble")}
    return Plant(parts.network, "compressor", "condenser", **ports, min_speed=15, max_speed=90)


def test_every_row_equals_a_hand_calculation(serial, propane):
    assert set(serial["binding"]) == {"oil return", "minimum speed"}
    for row in serial.itertuples():
        film = propane.film(*suction("R290", row.source - 8, 7))
        per_hertz = film.vapor_density * SWEPT * ETA_VOL
        validated = replace(film, viscosity=min(film.viscosity, 0.071))
        speed = max(1.2 * critical_flow(validated, 0.014).mass_flow / per_hertz, 25)
        p_high = PropsSI("P", "T", row.sink + 5, "Q", 0, "R290")
        h, s = (PropsSI(what, "P", film.p, "T", film.T, "R290") for what in "HS")
        work = (PropsSI("H", "P", p_high, "S", s, "R290") - h) / 0.7
        heat = h + work - PropsSI("H", "P", p_high, "T", row.sink + 2, "R290")
        expected = speed, speed * per_hertz * heat, heat / work, 110 / speed
        assert (row.speed, row.capacity, row.cop, row.turndown) == pytest.approx(expected)
        assert (row.binding == "minimum speed") == (speed == 25)


def test_the_users_network_is_left_as_it_was_found():
    plant = own_plant()
    plant.network.solve("design")

    def state():
        exported = plant.network.export()
        del exported["meta"]["created"]
        return json.dumps(exported), plant.network.results["Riser"].to_csv(), plant.network.status

    before, margin = state(), plant.risers[0].margin.val
    assert set(envelope(plant, [263.15, 273.15], [313.15, 500.0])["status"]) == {"ok", "failed"}
    assert state() == before
    plant.network.solve("design")
    assert plant.risers[0].margin.val == pytest.approx(margin)


def test_it_recovers_after_a_failed_point_and_gives_no_stale_value():
    table = envelope(own_plant(), [263.15, 400.0, 268.15], 313.15)
    assert table["status"].tolist() == ["ok", "failed", "ok"]
    assert table.loc[1, "reason"]
    assert table.loc[1, ["speed", "capacity", "cop"]].isna().all()
    assert table.loc[2, "speed"] == pytest.approx(
        envelope(own_plant, 268.15, 313.15).loc[0, "speed"]
    )


def test_every_point_has_a_status_and_a_reason():
    table = envelope(replace(PUMP, suction=Line(0.024)), [245.0, 290.0, 330.0], [310.0, 370.0])
    assert table["status"].tolist() == ["no oil return", "ok"] + ["infeasible"] * 4
    assert (table["reason"] == "").tolist() == (table["status"] == "ok").tolist()


@pytest.mark.parametrize(
    ("refrigerant", "oil", "bore"),
    [
        ("R290", "POE80-2", 0.016),
        ("R32", "POE32-1", 0.014),
        ("R410A", "POE32-1", 0.014),
        ("R1234yf", "POE32-2", 0.016),
        ("R454C", "POE32", 0.016),
        ("R744", "POE80-1", 0.012),
    ],
)
def test_feasible_points_converge(refrigerant, oil, bore):
    pump = replace(PUMP, refrigerant=refrigerant, oil=oil, suction=Line(bore, 2, 1), max_speed=150)
    table = envelope(pump, np.linspace(248.15, 298.15, 5), np.linspace(293.15, 338.15, 3))
    assert (table["status"] == "failed").sum() == 0
    assert (table["status"] == "ok").sum() >= 0.7 * len(table)
    assert len(table.dropna()) == (table["status"] == "ok").sum()
    assert ("T_cond" in table) == (refrigerant != "R744")


def test_variants_side_by_side(serial):
    table = envelope(
        {"belt": PUMP, "wallis": replace(PUMP, friction="wallis")}, SOURCES[0], SINKS[0], 1.2
    )
    belt, wallis = table.set_index("variant")["speed"]
    growth = serial.loc[0, "required_margin"] / 1.2  # which a stated margin does not have
    assert growth > 1.01 and wallis < belt == pytest.approx(serial.loc[0, "speed"] / growth)


@pytest.mark.parametrize("kind", ["threads", "processes", "dask"])
def test_executors_give_the_serial_result(kind, serial):
    if kind == "dask":
        options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
        with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
            table = envelope(PUMP, SOURCES, SINKS, executor=client.get_executor())
    else:
        spawn = multiprocessing.get_context("spawn")
        with ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(2, spawn) as pool:
            table = envelope(PUMP, SOURCES, SINKS, executor=pool)
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


def test_an_interrupted_run_resumes_with_the_same_result(serial, tmp_path, monkeypatch, capsys):
    path, solved = tmp_path / "run.checkpoint", []

    def interrupted_once(plant, points, rule):
        solved.append(len(points))
        if len(solved) == 2:
            raise KeyboardInterrupt
        return solve_rows(plant, points, rule)

    monkeypatch.setattr(envelopes, "solve_rows", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        envelope(PUMP, SOURCES, SINKS, checkpoint=path)
    path.write_text(path.read_text() + '\n{"inputs": "cut sh')
    resumed = envelope(PUMP, SOURCES, SINKS, checkpoint=path, progress=True)
    pd.testing.assert_frame_equal(resumed, serial, check_exact=True)
    assert solved == [8, 2, 2, 2, 8, 2]  # of the stored eight, only the ends are solved again
    assert "20/20" in capsys.readouterr().err


@pytest.mark.parametrize(
    "change",
    [
        {"superheat": 12.0},
        {"oil": "POE22-1"},
        {"min_speed": 40},
        {"ocr": 0.01},
        {"friction": "wallis"},
        {"swept_volume": 2e-5},
    ],
    ids=str,
)
def test_changed_inputs_are_noticed(change, tmp_path):
    before = envelope(PUMP, 265.0, 310.0, checkpoint=tmp_path / "run")
    with pytest.warns(RangeWarning, match="inputs have changed"):
        after = envelope(replace(PUMP, **change), 265.0, 310.0, checkpoint=tmp_path / "run")
    assert after.loc[0, "speed"] != before.loc[0, "speed"]


def test_refusals(tmp_path):
    with pytest.raises(OilReturnError, match="at most 20000"):
        envelope(PUMP, np.linspace(250, 300, 1000), np.linspace(300, 330, 1000))
    with pytest.raises(OilReturnError, match="function that builds"):
        envelope(PUMP(), 270.0, 310.0, executor=ThreadPoolExecutor(1))
    with pytest.raises(OilReturnError, match=r"add 273\.15"):
        envelope(PUMP, [-10, 0], 310.0)
    (tmp_path / "thesis.txt").write_text("three years of work")
    with pytest.raises(OilReturnError, match="left alone"):
        envelope(PUMP, 270.0, 310.0, checkpoint=tmp_path / "thesis.txt")
    assert (tmp_path / "thesis.txt").read_text() == "three years of work"


def test_a_blend_that_condenses_close_to_its_critical_point():
    lines = {"suction": Line(0.016, 3, 3), "discharge": Line(0.01, 2, 1)}
    pump = replace(PUMP, refrigerant="R454C", oil="POE32", swept_volume=45e-6, **lines)
    table = envelope(pump, [243.15, 257.15], 348.15)
    assert table["status"].tolist() == ["ok", "ok"]
    assert table["margin"].tolist() == pytest.approx([1.2, 1.2])
