"""The examples, the docstrings and the manual's code all run, and its outputs are current."""

import doctest
import html
import importlib
import json
import pkgutil
import re
import runpy
import sys

import oilreturn_plugins
import pandas as pd
import pytest
from helpers import ROOT, assert_same_table

import oilreturn
from oilreturn.cli import main

sys.path.append(str(ROOT / "docs"))
from page_to_notebook import NOTEBOOKS, notebook_of
from pages import PAGES, run_page

MODULES = [
    module.name
    for package in (oilreturn, oilreturn_plugins)
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
]
README = ROOT / "README.md"
SAYS = {
    "offdesign_envelope": "oil return",
    "transcritical_co2": "(oil return)",
    "pv_year": "synthetic",
    "synthetic_scroll": "112 points",
}


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_example(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(path), run_name="__main__")
    out = capsys.readouterr().out
    assert SAYS[path.stem] in out
    assert not re.search(r"\bnan\b|failed\s+[^0 ]", out, re.IGNORECASE)


def test_docstrings():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.attempted for result in results) > 20
    assert sum(result.failed for result in results) == 0


def check_page(page, folder):
    """Run a page's code, and hold what it prints against the outputs that the page shows."""
    outputs = run_page(page.read_text(encoding="utf-8"), folder)
    for output in outputs:
        try:
            assert_same_table(output.printed, output.shown, rtol=0.02)
        except AssertionError:
            pytest.fail(
                f"Run: python docs/refresh.py {page.relative_to(ROOT)}\n"
                f"The page shows:\n{output.shown}\nIts code prints:\n{output.printed}"
            )
    return outputs


@pytest.mark.parametrize("page", sorted(set(PAGES) - {README}), ids=lambda page: page.stem)
def test_manual(page, tmp_path):
    check_page(page, tmp_path)


def test_the_readme_and_its_study_which_fits_on_one_screen_with_its_verdict_first(tmp_path):
    out = check_page(README, tmp_path)[-1].printed
    lines = out.splitlines()
    assert len(lines) <= 24
    warnings = [line for line in lines if line.startswith("warning")]
    assert ["margin is raised" in line for line in warnings] == [True]
    assert max(len(line) for line in lines if line not in warnings) <= 100
    assert lines[0].startswith("PASS: Oil returns from 7.5 kW to the maximum speed")

    def rows(part):
        return pd.read_csv(tmp_path / f"results/heat_pump_{part}.csv")

    envelope, control, boost = rows("envelope"), rows("control"), rows("boost").iloc[0]
    shown = next(line for line in lines if line.startswith("condensing 60")).split()[3:]
    assert shown == [f"{speed:g}" for speed in control["speed"][control["T_cond"] > 333]]
    assert boost["speed"] >= envelope["speed"].max()
    assert boost["least_duration"] == control["travel_time"].max()
    assert rows("speeds")["lowest safe speed [Hz]"].tolist() == control["speed"].tolist()
    assert rows("as_built")["saturation_loss"][0] == pytest.approx(1, abs=0.2)
    assert (tmp_path / "results/heat_pump_envelope.png").read_bytes().startswith(b"\x89PNG")
    report = html.unescape((tmp_path / "results/heat_pump.html").read_text("utf-8"))
    assert "<h2>The controller's table" in report
    assert "mass_flow from 'mass flow [kg/h]'" in report


@pytest.mark.parametrize("page", NOTEBOOKS, ids=lambda page: page.stem)
def test_the_notebook_is_current(page):
    stored = json.loads(NOTEBOOKS[page].read_text(encoding="utf-8"))
    assert stored == json.loads(notebook_of(page)), "Run: python docs/refresh.py"
    assert all(cell["outputs"] for cell in stored["cells"] if cell["cell_type"] == "code")


@pytest.mark.filterwarnings("ignore::oilreturn.RangeWarning")
@pytest.mark.parametrize("page", NOTEBOOKS, ids=lambda page: page.stem)
def test_each_cell_of_the_notebook_runs_twice(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOKS[page].read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code" and "text" in cell["outputs"][0]:
            printed = []
            for _ in range(2):
                exec("".join(cell["source"]), names)
                printed.append(capsys.readouterr().out)
            assert printed[0] == printed[1] != ""


def anchors_of(page):
    """The anchor of each heading, as GitHub and MyST make it."""
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))
    headings = re.findall(r"(?m)^#{1,3} (.+)", prose)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_their_anchors(page):
    broken = []
    for link in re.findall(r"\]\(([^):]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert not broken


def test_a_stale_output_is_found(tmp_path):
    page = "```python\nprint('margin', 1.5)\n```\n\n```text\nmargin 1.2\n```\n"
    (output,) = run_page(page, tmp_path)
    assert (output.shown, output.printed) == ("margin 1.2\n", "margin 1.5\n")
    assert page[output.start : output.end] == output.shown


def test_the_validation_page_is_current(capsys, tmp_path):
    main(["validate", "--markdown", "--out", str(tmp_path)])
    assert (tmp_path / "validation.csv").exists() and any(tmp_path.glob("parity_*.png"))
    page = (ROOT / "docs/validation-tables.md").read_text(encoding="utf-8")

    printed = capsys.readouterr().out
    assert_same_table(printed, page[page.index("## ") :], rtol=0.02, atol=0.21)


@pytest.mark.parametrize("name", ["", ".cycle", ".studies", ".plots", ".plugin"])
def test_the_public_names_exist(name):
    module = importlib.import_module(f"oilreturn{name}")
    assert all(getattr(module, public) is not None for public in module.__all__)
