"""What a Study reads off the network, and its report of awkward plants."""

import html
import itertools
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import one_phase_dP
from helpers import ETA_VOL, PUMP, SWEPT, cycle, suction
from matplotlib.text import Text
from tespy.components import (
    Compressor,
    CycleCloser,
    HeatExchanger,
    Merge,
    SimpleHeatExchanger,
    Sink,
    Source,
    Splitter,
    Valve,
)
from tespy.connections import Connection
from tespy.networks import Network

from oilreturn import Mixture, OilReturnError, critical_flow, limit_band, plots
from oilreturn.cycle import Line, Plant, Riser
from oilreturn.flow.practice import Practice, Zone
from oilreturn.studies import Study, write_report
from oilreturn.studies.report import page as report

K = 273.15
AREA = math.pi / 4 * 0.014**2


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Gives all text of a report and of its charts, which are not rendered."""
    texts = []

    def words_of(figure, _):
        texts.extend(text.get_text() for text in figure.findobj(Text))
        return b""

    def text(results):
        monkeypatch.setattr(report, "to_bytes", words_of)
        write_report(results, tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text("utf-8").split("<body>")[1]
        return " ".join([*html.unescape(re.sub("<[^>]*>", " ", page)).split(), *texts])

    return text


@pytest.fixture(scope="module")
def results():
    return Study(PUMP, [K - 10, K, K + 10], [K + 35, K + 45]).run()


def test_a_line_without_sizing_is_judged_at_both_ends_of_the_speed_range(results):
    lines, mix = results.lines, Mixture("R290", "POE80-2")
    assert set(lines["source"]) == {K - 10, K + 10}
    np.testing.assert_allclose(lines["velocity"], ETA_VOL * SWEPT * lines["speed"] / AREA, 1e-5)
    film = mix.film(*suction("R290", K - 18, 7))
    flow = ETA_VOL * SWEPT * 25 * film.vapor_density
    ours, jacobs = (
        flow / critical_flow(film, 0.014, criterion=name).mass_flow
        for name in ("mehendale", "jacobs")
    )
    assert ours < 1 < jacobs
    said = dict([*results.summary_lines(), *results.details()])
    assert "minimum speed of 25 Hz" in said["FAIL"] and "tables accept it" in said["FAIL"]
    assert said["Oil return"].startswith("The gas runs at 4.4 to 19.3 m/s.")
    assert f"{ours:.2f} (Jacobs margin {jacobs:.2f}). {Zone.GATHERS.meaning}" in said["Oil return"]
    assert "4.4 m/s, is below the 4.5 m/s" in said["Cautions"]


def test_losses_level_runs_traps_and_the_users_limits():
    pump = replace(PUMP, suction=Line(0.014, 9, 2, D_horizontal=0.02))
    found = Study(pump, K + 8, K + 35, practice={"suction": Practice(1, 10, 1, 30)}).run()
    top, (p, T) = found.lines.iloc[-1], suction("R290", K, 7)
    density, viscosity = (PropsSI(name, "P", p, "T", T, "R290") for name in "DV")
    flow = top["velocity"] * AREA * density
    dry = 9.81 * density * 9
    dry += sum(one_phase_dP(flow, density, viscosity, D, 0, L) for D, L in ((0.014, 9), (0.02, 2)))
    assert top["dry_loss"] == pytest.approx(dry, rel=0.04)
    assert top["level_velocity"] == pytest.approx(flow / density / (math.pi * 1e-4))
    inlet = PropsSI(
        "D", "P", p - top["pressure_loss"], "H", PropsSI("H", "P", p, "T", T, "R290"), "R290"
    )
    assert flow == pytest.approx(ETA_VOL * SWEPT * 110 * inlet, rel=1e-4)
    said = dict(found.details())
    assert (
        f"oil-free pressure drop is up to {top['dry_loss'] / 1e3:.1f} kPa" in said["Pressure drop"]
    )
    assert f"With oil it is {top['pressure_loss'] / 1e3:.1f} kPa" in said["Pressure drop"]
    assert "above the 10.0 m/s" in said["Cautions"]
    assert "trap" not in said["Cautions"]
    with pytest.raises(OilReturnError, match="Did you mean suction"):
        Study(pump, K, K + 35, practice={"sucton": Practice()}).run()


def test_the_band_is_that_of_each_point(results):
    alone = limit_band(Mixture("R290", "POE80-2"), *suction("R290", K - 8, 7), 0.014)
    row = results.band.iloc[1]
    assert row[["low", "nominal", "high", "design", "ocr_up"]].tolist() == pytest.approx(
        [alone.low, alone.nominal, alone.high, 1.2 * alone.nominal, alone.effects["ocr"][1]], 1e-5
    )


def test_the_cycle_is_where_the_floor_is_highest(results):
    (found,) = results.cycles
    assert (found.source, found.sink) == (K - 10, K + 45)
    p_low, T = suction("R290", K - 18, 7)
    h, s = (PropsSI(name, "P", p_low, "T", T, "R290") for name in "HS")
    p_high = PropsSI("P", "T", K + 50, "Q", 0, "R290")
    hot = h + (PropsSI("H", "P", p_high, "S", s, "R290") - h) / 0.7
    liquid = PropsSI("H", "P", p_high, "T", K + 47, "R290")
    corners = [[h, p_low], [hot, p_high], [liquid, p_high], [liquid, p_low]]
    steps = found.steps.set_index("component").loc[
        ["compressor", "condenser", "valve", "evaporator"]
    ]
    np.testing.assert_allclose(steps[["h_in", "p_in"]], corners, rtol=1e-5)
    lines = plots.cycle_chart(found, units="ip").axes[0].get_lines()
    compression = np.array(corners[:2]) / [2326, 6894.757]
    assert any(
        len(line.get_xydata()) == 2 and np.allclose(line.get_xydata(), compression, rtol=1e-4)
        for line in lines
    )


@pytest.mark.parametrize(
    ("name", "coolprop"),
    [("R290", "R290"), ("R410A", "R410A"), ("R454B", "R454B.mix"), ("R744", "CO2")],
)
def test_the_dome_of_pure_fluids_blends_and_a_transcritical_cycle(name, coolprop):
    pump = replace(PUMP, refrigerant=name, oil="POE68", suction=Line(0.012))
    found = Study(pump, K, K + 35).run()
    domes = [
        line.get_xydata()
        for line in plots.cycle_chart(found.cycles[0]).axes[0].get_lines()
        if line.get_linewidth() == 1
    ]
    for quality, dome in enumerate(domes):
        h, p = (PropsSI(key, "T", K + 10, "Q", quality, coolprop) for key in "HP")
        assert np.interp(p / 1e5, dome[:, 1], dome[:, 0]) == pytest.approx(h / 1e3, rel=2e-3)
    assert len(domes) == 2
    axis = "sink in °C" if name == "R744" else "condensing dew point in °C"
    assert plots.operating_map(found.envelope).axes[0].get_ylabel() == axis


def own_plant():
    """No speed, no polygon, and a film of the user's own."""
    parts = cycle(oil=None, film_density=900, film_viscosity=0.02)
    parts.compressor.set_attr(eta_vol=None, frequency=None)
    parts.condenser.set_attr(Q=-5e3)
    ports = {"source": ("evaporator out", "T_dew"), "sink": ("condenser out", "T_bubble")}
    return Plant(parts.network, "compressor", "condenser", **ports)


def test_the_cycle_follows_the_refrigerant_through_branches_and_past_the_water():
    network, split, join = Network(iterinfo=False), Splitter("split"), Merge("join")
    condenser = HeatExchanger("condenser", dp1=0, dp2=0)
    row = [
        join,
        Compressor("compressor", eta_s=0.7),
        condenser,
        Valve("valve"),
        CycleCloser("closer"),
        split,
    ]
    links = [Connection(a, "out1", b, "in1", label=a.label) for a, b in itertools.pairwise(row)]
    links.append(
        Connection(Source("in"), "out1", condenser, "in2", fluid={"water": 1}, p=2e5, T=290)
    )
    links.append(Connection(condenser, "out2", Sink("out"), "in1", T=300))
    for port, name in enumerate("ab", 1):
        evaporator = SimpleHeatExchanger(f"evaporator {name}", Q=5e3, dp=0 if name == "a" else None)
        riser = Riser(name, D=0.014 + 0.001 * port, oil="POE80-2")
        links.append(Connection(split, f"out{port}", evaporator, "in1"))
        links.append(Connection(evaporator, "out1", riser, "in1", label=name, td_dew=7))
        links.append(Connection(riser, "out1", join, f"in{port}"))
    network.add_conns(*links)
    network.get_conn("a").set_attr(fluid={"R290": 1}, T_dew=K)
    network.get_conn("condenser").set_attr(T_bubble=K + 40, td_bubble=3)
    network.solve("design")
    ports = {"source": ("a", "T_dew"), "sink": ("condenser", "T_bubble")}
    plant = Plant(network, "compressor", ["evaporator a", "evaporator b"], **ports)
    found = Study(plant, K, K + 40).run()
    steps = found.cycles[0].steps
    once = ["a", "b", "evaporator a", "evaporator b", "compressor", "condenser", "valve", "closer"]
    assert sorted(steps["component"]) == sorted(once + 2 * ["split", "join"])
    assert steps["p_in"].min() == pytest.approx(suction("R290", K, 7)[0])
    margins = found.lines.set_index("riser")["margin"]
    assert margins["a"] > margins["b"] == pytest.approx(1.2)


AWKWARD = {
    "own film": (own_plant, {}, "The film's properties are your own"),
    "too wide": (replace(PUMP, suction=Line(0.06, 2)), {}, "is not assured at any speed"),
    "no cycle": (
        replace(PUMP, suction=Line(0.014, 2), condenser_approach=50),
        {"sink": K + 60, "sizing": {}, "control": {}},
        "The controller's table has no solution",
    ),
    "staged, two risers": (
        replace(PUMP, min_speed=None, steps=(0.2, 1), discharge=Line(0.01, 2)),
        {"units": "ip"},
        "Steps At 22 Hz the flow is below",
    ),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_no_text_holds_a_missing_number(name, read):
    plant, options, words = AWKWARD[name]
    text = read(Study(plant, **({"source": [K - 10, K], "sink": K + 35} | options)).run())
    assert words in text
    assert not re.findall(r"(?i:\b(?:nan|inf|nat)\b)|\bNone\b|<NA>", text)


def test_the_daniel_charts_own_warnings_are_listed(results, read):
    kendall = {"suction": Mixture("R290", "POE80-2", viscosity="kendall")}
    warnings = read(replace(results, mixtures=kendall, notes=[])).split(" Warnings ")[1]
    assert "kendall" in warnings.split("For the chart alone:")[1].lower()


def test_a_diagram_that_cannot_be_drawn_says_why(results, read, monkeypatch):
    def fails(*_):
        raise ValueError("no such state")

    monkeypatch.setattr("fluprodia.FluidPropertyDiagram.calc_isolines", fails)
    assert "There is no diagram. fluprodia cannot draw R290: no such state" in read(results)
