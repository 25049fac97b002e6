"""Laws for the advice of a whole study: it is short, it agrees with itself, and it holds."""

import math
import re

import pytest
from generated import study_files
from generated.choices import FURTHER
from generated.running import visible_text
from generated.test_studies import lot_of

from oilreturn.studies import load_study

SPEED_ADVICE = {"table_of_speeds", "raise_minimum", "envelope_minimum"}
OTHER_TUBES = {"use", "use_unlisted", "narrower_pipe"}


def codes(results, *topics):
    return [each.code for each in results.findings if not topics or each.topic in topics]


def test_the_answer_is_short_and_is_the_reports_verdict(study):
    answer = study.output.out.split("\n\n")[0]
    several_lines = study.choice["discharge"] or study.choice["reversible"]
    assert len(answer.split()) <= (200 if several_lines else 170)
    assert len(study.results.summary_table()) <= 9
    page = visible_text((study.folder / "out/study.html").read_text("utf-8"))
    verdict = "".join(page.split("Verdict")[1].split("Details")[0].split())
    for _, text in study.results.summary_lines():
        assert "".join(text.split()) in verdict


def test_the_answer_agrees_with_itself(study):
    results, text = study.results, " ".join(study.output.out.split()).lower()
    assert not (text.startswith("fail") and "keep this line" in text)
    assert sum(code in SPEED_ADVICE for code in codes(results, "Program")) <= 1
    assert codes(results, "Build").count("add_oil") <= len(results.built)
    assert not {"return_cycle", "no_return_cycle"} <= set(codes(results))
    if text.startswith("pass:"):
        assert not results.budget or results.budget.holds_recommended
    if results.sizings:
        assert "narrower_pipe" not in codes(results)


def test_no_warning_is_dropped(study):
    printed = " ".join(study.output.err.split())
    for note in study.results.notes:
        assert " ".join(note.split()) in printed


def test_a_cycle_is_advised_only_with_its_figures_and_if_it_is_usable(study):
    plant = load_study(study.folder / "study.toml").plant
    plant = (next(iter(plant.values())) if isinstance(plant, dict) else plant)()
    for each in study.results.findings:
        if each.code == "return_cycle":
            cycle = each.note.values
            assert cycle["duration"] <= 600 and 1800 <= cycle["interval"] < math.inf
            assert plant.min_speed < cycle["speed"] <= plant.max_speed
    if "return_cycle" not in codes(study.results):
        assert not re.search(r"(?i)(program|run) (an )?oil-return cycle", study.output.out)


def test_a_compressor_with_one_speed_is_told_no_other(study):
    if not study.choice["compressor"].startswith("fixed"):
        pytest.skip("it has several")
    results = study.results
    assert not codes(results, "Program")
    assert not {"return_cycle", *SPEED_ADVICE} & set(codes(results))
    for sizing in results.sizings:
        assert sizing.recommended.is_same_line(sizing.given) or not sizing.recommended.second_riser


def test_the_drop_with_oil_is_never_the_smaller_one(study):
    for table in study.results.tables.values():
        for dry, oily in (
            ("dry_loss", "pressure_loss"),
            ("dry_saturation_loss", "saturation_loss"),
        ):
            if {dry, oily} <= set(table):
                assert not (table[oily].astype(float) < table[dry] - 1e-3 * table[dry].abs()).any()


def as_advised(choice, results):
    """The study file of a user who has done what the answer says."""
    document = study_files.document_of(choice | {"compare": False, "year": False})
    for sizing in results.sizings:
        line, keys = sizing.recommended, document[sizing.riser]
        keys.pop("diameter", None), keys.pop("second_riser", None)
        keys["tube"] = line.tube.name
        if line.second_riser:
            keys["second_riser"] = line.second_riser.name
        if "horizontal" in keys:
            keys["horizontal_tube"] = line.horizontal_tube.name
        if line.min_capacity:
            document["sizing"]["min_load"] = f"{line.min_capacity} W"
    speeds = [sizing.recommended.min_speed or 0 for sizing in results.sizings]
    if max(speeds):
        document["compressor"]["min_speed"] = max(speeds)
    to_build = [each for each in results.findings if each.topic == "Build"]
    oil = sum(each.note.values["oil"] for each in to_build if each.code == "add_oil")
    if oil and results.budget:
        document["sump"]["oil_charge"] = results.budget.sump.oil_charge + oil
    return document


def test_the_advice_holds_when_it_is_followed(study, tmp_path):
    choice, sizings = study.choice, study.results.sizings
    if not choice["sizing"] or choice["reversible"] or not sizings:
        pytest.skip("no line is recommended, or one for a mode that this law does not rebuild")
    if any("tubes" in sizing.recommended.changes for sizing in sizings):
        pytest.skip("the advice is a tube that no file can name")
    if not (choice["sump"] or FURTHER or lot_of(choice) % 2):
        pytest.skip("left to the longer run")
    document = as_advised(choice, study.results)
    again = load_study(study_files.write_study(choice, tmp_path, document=document)).run()
    assert not OTHER_TUBES & set(codes(again)), str(again)
    assert all(sizing.answer.passes for sizing in again.sizings), str(again)
    assert not str(again).startswith("FAIL")
    # The budget reaches below a sizing's own loads, and no sizing knows of an allowance.
    if choice["sump"] and not document["sizing"]:
        assert "add_oil" not in codes(again), str(again)
