"""Laws for whole studies, which need no expected value."""

import zlib

import pandas as pd
import pytest
from generated import study_files
from generated.choices import FURTHER, name_of, pairs_in, pairwise
from generated.running import unworded_values, visible_text
from generated.study_files import write_study

from oilreturn.studies import load_study

_SIZING = ("sizing", "options", "as_built", "level_runs", "double_riser", "lines")
_CONTROL = ("control", "boost")
_YEAR = ("year", "year_steps")
MAY_CHANGE = {
    "sizing": _SIZING,
    "reversible": _SIZING,
    "sump": ("sump", "sump_limits", *_SIZING, *_CONTROL, *_YEAR),
    "control": _CONTROL,
    "year": (*_YEAR, *_CONTROL),
    "floor": ("floor",),
    "compare": ("comparison", "models"),
}
"""The tables that a section adds, or that the manual says read it."""


def numbers(table):
    if "variant" in table:
        table = table[table["variant"] == table["variant"].iloc[0]]
    return table.select_dtypes(["number", "bool"]).reset_index(drop=True)


def assert_same_numbers(found, expected, names, rtol):
    for name in names:
        tables = numbers(found[name]), numbers(expected[name])
        pd.testing.assert_frame_equal(*tables, rtol=rtol, atol=1e-5, check_dtype=False, obj=name)


def lot_of(choice):
    """A fixed number for each job. Laws that need a second run share the jobs out by it."""
    return zlib.crc32(name_of(choice).encode())


def test_every_pair_of_options_meets():
    options = {"a": [1, 2, 3], "b": [1, 2, 3], "c": [1, 2], "d": [1, 2]}
    choices = pairwise(options)
    assert len(set().union(*map(pairs_in, choices))) == 9 + 4 * 6 + 4
    assert len(choices) < 15


def test_a_study_reaches_its_report_or_is_refused_for_a_reason(any_study):
    choice, folder, (status, out, err), _ = any_study
    assert not unworded_values(out + err)
    if choice["line"] == "no height" and (choice["sizing"] or choice["reversible"]):
        assert status == 2 and "suction.height" in err
        assert not (folder / "out").exists()
        return
    assert status in (0, 1), err
    assert not unworded_values(visible_text((folder / "out/study.html").read_text("utf-8")))
    assert len(pd.read_csv(folder / "out/study_envelope.csv")) >= 2


def test_inch_pound_input_gives_the_same_numbers(study, tmp_path):
    if lot_of(study.choice) % 3 and not FURTHER:
        pytest.skip("left to the longer run")
    results = load_study(write_study(study.choice, tmp_path, "ip"), units="ip").run()
    assert not unworded_values(str(results))
    assert set(results.tables) == set(study.results.tables)
    names = set(results.tables) - set(_CONTROL)  # whose nodes are round numbers in each system
    assert_same_numbers(results.tables, study.results.tables, names, rtol=1e-4)


def test_a_section_changes_no_other_sections_numbers(study, tmp_path):
    present = [name for name in MAY_CHANGE if study.choice[name]]
    if not present or not (lot_of(study.choice) % 3 or FURTHER):
        pytest.skip("left to the longer run")
    section = present[lot_of(study.choice) // 3 % len(present)]
    document = study_files.document_of(study.choice | {section: False})
    tables = load_study(write_study(study.choice, tmp_path, document=document)).run().tables
    names = set(tables) - set(MAY_CHANGE[section])
    assert_same_numbers(study.results.tables, tables, names, rtol=1e-3)
