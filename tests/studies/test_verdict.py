"""The verdict, the tables and the map of results that are made up here."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import PUMP
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.contour import ContourSet

from oilreturn import plots
from oilreturn.cycle import Line, Plant
from oilreturn.cycle.driver.solving import NoOilReturnError
from oilreturn.files.display import unbroken, wrapped
from oilreturn.files.units import SI
from oilreturn.studies import Results, Study, Sump, Year, cells, oil_budget, solved
from oilreturn.studies.report import year_figures
from oilreturn.studies.verdict import verdict

K, NAN = 273.15, math.nan


def envelope(floor, sources=(-10, 0, 10), sinks=(35, 45, 55)):
    """`floor` gives a speed or a status. The minimum is 25 Hz, the dew points are 8 and 5 K off."""
    rows = []
    for sink in sinks:
        for source in sources:
            row = {"source": source + K, "sink": sink + K, "required_margin": 1.2, "riser": "r"}
            if isinstance(found := floor(source, sink), str):
                row |= {"status": found, "binding": ""}
            else:
                speed = max(found, 25)
                row |= {"status": "ok", "speed": speed, "capacity": 100.0 * speed}
                row |= {"binding": "oil return" if found > 25 else "minimum speed"}
                row |= {"margin": 1.2 * speed / found, "T_evap": source + K - 8}
                row |= {"T_cond": sink + K + 5}
            rows.append(row)
    return pd.DataFrame(rows)


def results(table=None, **fields):
    table = envelope(lambda source, _: 40 - source) if table is None else table
    plain = Results("", {}, 1.2, table, None, [], None, pd.DataFrame(), {}, [], [], [])
    return replace(plain, **fields)


@pytest.mark.parametrize(
    ("floor", "words"),
    [
        (lambda a, b: 40 - a + b / 10, "55.5 Hz, at source -10 °C and sink 55 °C."),
        (lambda a, b: 40 - a + b / 1e4, "50.0 Hz, at source -10 °C and every sink."),
        (lambda a, b: 40 - a - (b == 35), "50.0 Hz, at source -10 °C and sink 45 to 55 °C."),
        (lambda _, b: b, "55.0 Hz, at every source and sink 55 °C."),
        (
            lambda a, b: 50 if b - a == 45 else 30,
            "at 3 points with source -10 to 10 °C and sink 35 to 55 °C.",
        ),
        (lambda *_: 20, "At 9 of 9 points oil return does not limit the load."),
    ],
)
def test_a_tie_is_not_reported_as_one_points(floor, words):
    assert words in dict(results(envelope(floor)).details())["Minimum speed"]


def test_every_point_is_counted_once():
    states = iter([30, 31, 20, *["no oil return"] * 3, *["outside envelope"] * 4, "infeasible"])
    table = envelope(lambda *_: next(states, "failed"), sources=(-10, 0, 10, 20))
    found = {each.code: each for each in results(table).findings}
    counts = {"no_oil_return": 3, "outside_envelope": 4, "infeasible": 1, "failed": 1}
    assert {code: found[code].note.values["count"] for code in counts} == counts
    assert found["highest_minimum"].note.values["points"] == "2 of 12 points"
    assert found["highest_minimum"].note.values["highest"] == 31
    assert (found["no_speed"].grade, found["failed"].grade) == ("FAIL", "NOT CONFIRMED")
    assert cells.minimum_load_grid(table, SI)[1:] == [
        ["sink 55 °C", "outside", "outside", "cannot run", "failed"],
        ["sink 45 °C", "none", "none", "outside", "outside"],
        ["sink 35 °C", "30.0", "31.0", "(25.0)", "none"],
    ]


def test_without_a_speed_the_floor_is_a_capacity():
    table = envelope(lambda a, b: 40 - a + b / 10).drop(columns="speed")
    assert "5.55 kW" in verdict(results(table))[-1]
    assert "18.9 kBtu/h, at source 14 °F and sink 131 °F" in verdict(results(table, units="ip"))[-1]


def test_each_step_is_judged():
    margins = np.array([0.9996, 1.1, 1.15, 1.3, 2.0, 2.2, 2.3, 2.6, NAN])
    steps = pd.DataFrame({"speed": [25.0] * 4 + [50.0] * 5, "margin": margins})
    steps = steps.assign(returns_oil=margins >= 1, safe=margins >= 1.2, required_margin=1.2)
    steps["status"] = ["ok"] * 8 + ["outside envelope"]
    assert dict(results(stages=steps).details())["Steps"] == (
        "At 25 Hz the flow is below the film-reversal limit at 1 of 4 points and has too small a "
        "margin at 2 of 4 points (least margin 0.999). At 50 Hz the flow keeps the margin at 4 of "
        "4 points (least margin 2.00)."
    )
    assert [cells.stage_cells(steps, SI)[1 + row][-1] for row in (0, 1, 3, 8)] == [
        *("does not return", "margin too small", "returns", "outside envelope")
    ]


@pytest.fixture(scope="module")
def two_lines():
    pump = replace(PUMP, suction=Line(0.016, 2), discharge=Line(0.008, 1), ocr=0.01)
    return Study(pump, [K, K + 10], K + 35, sizing={"min_load": 2000}).run()


def test_the_verdict_opens_with_the_line_that_fails_and_names_the_one_that_governs(two_lines):
    grade, decision = next(iter(two_lines.summary_lines()))
    assert grade == "FAIL" and decision.startswith("Line 'suction': Oil return is not assured at")
    assert "Line 'discharge': Oil returns from 2 kW to the maximum speed (110 Hz)" in decision
    assert "Keep this line" not in str(two_lines)
    assert "in 'suction'" in dict(two_lines.details())["Minimum speed (as built)"]


def test_results_show_themselves_with_units(two_lines):
    assert str(two_lines).startswith("FAIL: ") and "oil-free drop, K" in two_lines._repr_html_()
    assert "oil-free drop, K" in two_lines.sizings[0]._repr_html_()
    options = two_lines.tables["options"].set_index(["riser", "option"])
    assert options.loc[("suction", "given"), "tube"] == "18 x 1 mm"


def test_a_pass_from_a_minimum_load_says_what_holds_below_it():
    pump = replace(PUMP, suction=Line(0.016, 2), ocr=0.01)
    found = Study(pump, K + 8, K + 35, sizing={"min_load": 4000}).run()
    assert str(found).startswith("PASS: Oil returns from 4 kW to the maximum speed")
    assert dict(found.details())["Minimum speed"].startswith("Below the sizing's load range")


def test_a_comparison_does_not_blame_the_film_for_another_models_margin():
    pump = replace(PUMP, suction=Line(0.016, 2), ocr=0.01)
    variants = {name: replace(pump, friction=name) for name in ("belt", "wallis")}
    found = Study(variants, K, K + 35).run()
    assert "with the margin 1.44" in dict(found.details())["Minimum speed (with wallis)"]
    assert "viscous" not in " ".join([*verdict(found), *found.notes])


def test_no_line_breaks_inside_a_tubes_name():
    assert wrapped("x" * 97 + " 1 3/8 in").splitlines()[1] == "  1 3/8 in"
    assert unbroken("<a> 1 3/8 in") == (
        '&lt;a&gt; <span style="white-space: nowrap">1 3/8 in</span>'
    )


def test_the_years_figures():
    names = [*year_figures._OF_TIME, *year_figures._OF_LOAD]
    summary = dict.fromkeys(names, 5000.4) | {
        "hours_below_limit": 0.31,
        "interpolation_error": 12e-4,
    }
    shown = year_figures.year_figures(Year(summary, pd.DataFrame({"load": []}), ()))
    assert shown.pop("Running hours below the film-reversal limit") == "0.31"
    assert list(shown.values()) == ["5000"] * (len(names) - 1) + ["0.12 %"]


def drawn(figure, kind):
    return [each for each in figure.axes[0].collections if isinstance(each, kind)]


def test_the_map_has_contours_and_shading_where_the_floor_puts_them():
    polygon = [(K - 30, K + 30), (K - 30, K + 70), (K + 10, K + 70), (K + 10, K + 30)]
    figure = plots.operating_map(envelope(lambda source, _: 30 - source), polygon, units="ip")
    corners = [[-22, 86], [-22, 158], [50, 158], [50, 86]]
    np.testing.assert_allclose(figure.axes[0].patches[0].get_xy()[:4], corners)
    (contours,) = drawn(figure, ContourSet)
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        assert path.vertices[:, 0] == pytest.approx(32 + 1.8 * (30 - level - 8))
    (mesh,) = drawn(figure, QuadMesh)
    x, regions = (
        mesh.get_coordinates()[0, :-1, 0],
        mesh.get_array().reshape(len(mesh.get_coordinates()) - 1, -1),
    )
    assert x[regions[0] == 1].max() == pytest.approx(32 + 1.8 * (5 - 8), abs=0.2)
    assert x[regions[0] == 0].min() == pytest.approx(32 + 1.8 * (5 - 8), abs=0.2)


def test_the_years_hours_lie_at_their_dew_points():
    steps = pd.DataFrame({"source": [K, K, K + 10, K - 20], "sink": K + 35, "hours": 2.0})
    steps["state"] = ["running"] * 3 + ["outside envelope"]
    steps["T_evap"], steps["T_cond"] = [K - 8, K - 8, K + 2, NAN], [K + 40] * 3 + [NAN]
    steps["margin"], steps["run_fraction"] = [0.9, 1.5, 2, NAN], [0.5, 1, 0.75, NAN]
    figure = plots.operating_map(results().envelope, year=Year({}, steps, ()))
    discs = [
        np.column_stack([each.get_offsets(), each.get_sizes() / 110])
        for each in drawn(figure, PathCollection)
    ]
    expected = [[-8, 40, 3], [2, 40, 1.5], [-8, 40, 1], [-28, 40, 2]]
    np.testing.assert_allclose(np.vstack(discs), expected)
    assert figure.legends[0].get_texts()[-1].get_text() == "the largest disc: 3 h"


def test_a_stated_margin_below_the_jacobs_limit_does_not_pass():
    pump = replace(PUMP, oil="POE170", suction=Line(0.010), min_speed=2, superheat=30)
    found = Study(pump, K - 37, K + 25, margin=1.0).run()
    assert (found.findings[0].grade, found.findings[0].code) == ("FAIL", "below_jacobs")


def test_a_wide_riser_that_fails_at_every_speed_keeps_its_warnings():
    found = Study(replace(PUMP, suction=Line(0.08, 3), ocr=0.01), K, K + 35).run()
    assert found.findings[0].code == "no_speed"
    (wide,) = (note for note in found.warnings if note.code == "wide riser")
    assert dict(found.summary_lines())["Caution"] == wide.worded(SI)


def test_a_staged_compressor_is_told_to_lock_out_its_slow_step():
    pump = replace(PUMP, min_speed=None, steps=(0.2, 1), suction=Line(0.014, 2))
    program = [each for each in Study(pump, K, K + 35).run().findings if each.topic == "Program"]
    assert [each.code for each in program] == ["envelope_minimum", "lock_out"]
    assert program[0].note.values["highest"].values["high"] == 110


def test_a_study_without_a_solution_gives_the_reason_of_a_point():
    found = Study(replace(PUMP, suction=Line(0.016, 400), ocr=0.01), K - 6, K + 30).run()
    (decision,) = [each for each in found.findings if each.code == "no_point"]
    assert found.envelope["reason"][0] in decision.note.worded()


def test_a_study_solves_the_points_of_its_budget_once(monkeypatch):
    def counted(plant, source, sink, **load):
        point = move_to(plant, source, sink, **load)
        points.append((source, round(point.speed, 4)))
        return point

    move_to, points = Plant.move_to, []
    monkeypatch.setattr(Plant, "move_to", counted)
    pump, sump = replace(PUMP, suction=Line(0.016, 2), ocr=0.01), Sump(1, 0.5, 2, superheat=20)
    found = Study(pump, [K, K + 5], K + 35, sump=sump).run()
    assert len(points) - len(set(points)) <= 2  # for the cycle's diagram and the lines' sides
    alone = oil_budget(pump, [K, K + 5], K + 35, sump)
    pd.testing.assert_frame_equal(found.budget.table, alone.table, rtol=1e-5)


def test_a_point_without_oil_return_is_searched_once_in_a_study(monkeypatch):
    def counted(plant, rule, conditions, **keywords):
        searched.append(conditions)
        return lowest_safe(plant, rule, conditions, **keywords)

    lowest_safe, searched = solved.lowest_safe, []
    monkeypatch.setattr(solved, "lowest_safe", counted)
    plant = replace(PUMP, suction=Line(0.06, 2))()
    for _ in range(2):  # a further study starts afresh
        with solved.sharing_points(plant):
            for _ in range(3):
                with pytest.raises(NoOilReturnError):
                    solved.at_lowest_safe(plant, plant.margin_rule(None), (K, K + 35))
    assert searched == [(K, K + 35)] * 2


def test_the_oil_that_is_advised_for_a_double_riser_is_enough():
    line = Line(0.032, 6, 20, D_second=0.05, D_horizontal=0.062)
    speeds = {"swept_volume": 700e-6, "min_speed": 12, "max_speed": 70}
    rack = replace(PUMP, refrigerant="R404A", oil="POE32", suction=line, ocr=0.01, **speeds)

    def advised(charge):
        sump = Sump(charge, 5, 60, superheat=20)
        found = Study(rack, K - 2, K + 25, sizing={"max_dry_loss": 2}, sump=sump).run().findings
        assert "keep" in [each.code for each in found]
        return [each.note.values["oil"] for each in found if each.code == "add_oil"]

    (oil,) = advised(8)
    assert not advised(8 + oil)


def test_the_oil_that_is_advised_is_enough_for_the_controllers_table_too():
    line = Line(0.013, 8, 9, D_second=0.02, D_horizontal=0.025, fittings={"elbow": 3})
    speeds = {"swept_volume": 50e-6, "min_speed": None, "max_speed": None, "steps": [30, 60]}
    pump = replace(PUMP, refrigerant="R134a", oil="POE68", suction=line, ocr=0.03, **speeds)

    def advised(charge):
        sump = Sump(charge, 0.7, 3, superheat=20)
        results = Study(pump, K - 6, K + 33, sump=sump, control={"step": 20}).run()
        oil = [each.note.values["oil"] for each in results.findings if each.code == "add_oil"]
        return oil, results.budget.oil_to_add_recommended

    (oil,), for_the_budget = advised(1.2)
    assert oil > 1.1 * for_the_budget and not advised(1.2 + oil)[0]


def test_an_allowance_that_is_exceeded_stays_a_caution_when_the_tubes_change():
    pump = replace(PUMP, suction=Line(0.02, 3, 20), min_speed=30, max_speed=80)
    control = {"step": 20, "sump_allowance": 0.02}
    results = Study(pump, K, K + 35, sizing={}, control=control).run()
    grades = {each.code: each.grade for each in results.findings}
    assert "use" in grades and grades["lack_of_oil"] == "CAUTION"


def test_a_minimum_speed_that_is_enough_is_not_raised_by_the_tables_outer_nodes():
    pump = replace(PUMP, min_speed=31, suction=Line(0.014, 2), ocr=0.01)
    found = Study(pump, K + 5, K + 35, control={"step": 20}).run()
    assert found.control.table["speed"].max() > 31 and str(found).startswith("PASS")
    assert "table_of_speeds" not in [each.code for each in found.findings]
