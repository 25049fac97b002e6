"""The example studies and scripts of every release run as they were released."""

import re
import runpy
import shutil

import pandas as pd
import pytest
from helpers import ROOT

from oilreturn.cli import main

STORED = ROOT / "tests/stored"
STUDIES = [*sorted(STORED.glob("*/examples/*.toml")), STORED / "study_v1.toml"]
SCRIPTS = {path.read_bytes(): path for path in sorted(STORED.glob("*/examples/*.py"))}
"""A script that several releases have unchanged runs once."""
SCRIPTS_OF_TODAY = {path.read_bytes() for path in ROOT.glob("examples/*.py")}
"""These run in test_examples.py."""


def name_of(path):
    return f"{path.parents[1].name}-{path.stem}"


@pytest.mark.parametrize("path", STUDIES, ids=name_of)
def test_a_released_example_study_reaches_its_report(path, tmp_path, capsys):
    assert main(["study", str(path), "--out", str(tmp_path)]) == 0
    assert not re.search(r"\b(nan|inf|None)\b", capsys.readouterr().out)
    assert "</html>" in (tmp_path / f"{path.stem}.html").read_text("utf-8")
    assert (pd.read_csv(tmp_path / f"{path.stem}_envelope.csv")["status"] == "ok").any()


@pytest.mark.parametrize(
    "path", [path for code, path in SCRIPTS.items() if code not in SCRIPTS_OF_TODAY], ids=name_of
)
def test_a_released_example_script_runs(path, tmp_path, monkeypatch, capsys):
    copy = shutil.copytree(path.parent, tmp_path / "examples")  # some write beside themselves
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(copy)
    runpy.run_path(str(copy / path.name), run_name="__main__")
    printed = capsys.readouterr().out
    assert re.search(r"\d", printed)
    assert not re.search(r"\b(nan|inf)\b", printed)
