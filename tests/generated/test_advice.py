"""The advice of a sizing holds when it is followed."""

import pytest
from generated import study_files
from generated.choices import FURTHER
from generated.machines import Q
from generated.running import json_of
from generated.size_commands import words_of
from generated.test_size import tubes_of
from generated.test_studies import lot_of

from oilreturn.sizing.options import as_record
from oilreturn.studies import load_study

_ROUTE = ("height", "horizontal", "fittings", "equivalent_length")
_LIMITS = {"max-dry-loss": "dry_saturation_loss", "max-loss": "saturation_loss"}
_WORST = ("dry_loss", "pressure_loss", "oil_held", "velocity_max")


def built(line, options):
    """The options of `size` with the tubes of this line."""
    tubes = {"tube": line["tube"], "second-riser": line["second_riser"], "diameter": None}
    if "bore" in line["tube"]:
        tubes |= {"tube": None, "diameter": Q(1e3 * line["bore"], "mm")}
    if "horizontal" in options and line["horizontal_tube"] != line["tube"]:
        return options | tubes | {"horizontal-tube": line["horizontal_tube"]}
    return options | tubes | {"horizontal-tube": None}


def lowest_load(options):
    """The option that holds it, in the mode in which the line rises."""
    rises_in_heating = "heating-capacity" in options and options["rise"].value < 0
    return "heating-min-capacity" if rises_in_heating else "min-capacity"


def assert_oil_adds_to_the_drop(line):
    for dry, wet in (("dry_loss", "pressure_loss"), ("dry_saturation_loss", "saturation_loss")):
        for figure in (line[wet], line[f"{wet}_low"]):
            if figure is not None and line[dry] is not None:
                assert not figure < line[dry] - 1e-9 * abs(line[dry]), line


def test_a_line_that_passes_over_a_range_passes_over_its_parts(size):
    whole = size.answer["given"] or size.answer["recommended"]
    low, high = size.options["min-capacity"].value, size.options["capacity"].value
    if not whole["returns_oil"] or low == high:
        pytest.skip("no range that passes")
    for start, end in ((0, 0.3), (0.3, 0.6), (0.6, 1)):
        loads = {"min-capacity": start, "capacity": end}
        loads = {name: Q(low + share * (high - low), "kW") for name, share in loads.items()}
        part = json_of("size", *words_of(built(whole, size.options) | loads))["given"]
        assert part["returns_oil"] and part["within_limit"] >= whole["within_limit"]
        for name in _WORST:
            if part[name] is not None and whole[name] is not None:
                assert part[name] <= whole[name] + 1e-6 * abs(whole[name]), name


def test_the_line_that_size_recommends_is_kept_once_it_is_built(size):
    line = size.answer["recommended"]
    options = built(line, size.options)
    if line["min_capacity"]:
        options[lowest_load(options)] = Q(line["min_capacity"] / 1e3, "kW")
    for limit, figure in _LIMITS.items():  # one that is stated is relaxed, as is advised
        if limit in options and not line["within_limit"]:
            options[limit] = Q(1.001 * line[figure], "K")
    again = json_of("size", *words_of(options))
    assert again["passes"] and tubes_of(again["recommended"]) == tubes_of(line)
    assert again["recommended"]["min_capacity"] is None
    assert "FAIL" not in [each["grade"] for each in again["findings"]]


def test_size_is_short_and_agrees_with_itself(size):
    words, _, table = size.output.out.partition("\n\n")
    assert len(words.split()) <= 125 and len(table.splitlines()) <= 9
    assert ("FAIL" in words) == (not size.answer["passes"])
    assert not ("FAIL" in words and "keep" in words.lower().replace("keeps", ""))
    assert "cycles" not in words
    assert ("trap" in words) <= ("trap-spacing" in size.options)
    for line in size.answer["options"]:
        assert_oil_adds_to_the_drop(line)


def test_size_advises_nothing_that_is_ruled_out(size):
    given = size.answer["given"]
    for line in size.answer["options"]:
        is_new_pair = line["second_riser"] and not (given and tubes_of(given) == tubes_of(line))
        if size.choice["loads"] == "one load":
            assert not is_new_pair and line["min_capacity"] is None
        assert not (line["second_riser"] and "no-double-riser" in size.options)


def test_a_sizing_in_a_study_agrees_with_itself_and_with_the_compressor(study):
    for sizing in study.results.sizings:
        for line in (*sizing.options, *sizing.single_tubes):
            assert_oil_adds_to_the_drop(as_record(line))
        assert not (sizing.table["saturation_loss"] < sizing.table["dry_saturation_loss"]).any()
        for line in sizing.options:
            if "fixed" in study.choice["compressor"]:
                assert not (line.min_speed or line.min_capacity)
                assert not line.second_riser or line.is_same_line(sizing.given)
            if study.choice["compressor"] == "steps":
                assert line.min_speed in (None, 30, 60)


def test_the_line_that_a_study_recommends_is_kept_once_it_is_built(study, tmp_path):
    sizing = next((each for each in study.results.sizings if each.riser == "suction"), None)
    if sizing is None or (lot_of(study.choice) % 2 and not FURTHER):
        pytest.skip("left to the longer run")
    line = sizing.recommended
    if "tubes" in line.changes or any(name.startswith("reverse") for name in line.changes):
        pytest.skip("the file cannot say this")
    document = study_files.document_of(study.choice)
    for section in ("control", "year", "floor", "compare"):
        document.pop(section, None)
    suction = {key: value for key, value in document["suction"].items() if key in _ROUTE}
    suction["tube"] = line.tube.name
    if line.second_riser:
        suction["second_riser"] = line.second_riser.name
    if "horizontal" in suction:
        suction["horizontal_tube"] = line.horizontal_tube.name
    document |= {"suction": suction, "sizing": document.get("sizing", {})}
    if line.min_capacity:
        document["sizing"]["min_load"] = line.min_capacity / 1e3
    if line.min_speed and "steps" in document["compressor"]:
        del document["compressor"]["steps"]
    if line.min_speed:
        document["compressor"]["min_speed"] = line.min_speed
    if line.oil_to_add:
        document["sump"]["oil_charge"] = line.changes["oil_charge"]
    path = study_files.write_study(study.choice, tmp_path, document=document)
    again = next(each for each in load_study(path).run().sizings if each.riser == "suction")
    assert again.answer.passes and again.recommended.is_same_line(line)
    assert set(again.recommended.changes) <= {"max_dry_loss", "max_loss"}
