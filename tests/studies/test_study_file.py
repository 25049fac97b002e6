import os
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT

from oilreturn import Oil, OilReturnError
from oilreturn.cli import main
from oilreturn.cycle import Line
from oilreturn.studies import load_study, save_table, write_report

STUDY = (ROOT / "tests/stored/study_v1.toml").read_text()
NASTY = "<script>document.title='run'</script> $x^$ =1+1"


def load(tmp_path, old="", new=""):
    for name in ("series.csv", "oil_v1.toml"):
        shutil.copy(ROOT / "tests/stored" / name, tmp_path)
    assert old in STUDY
    (tmp_path / "study.toml").write_text(STUDY.replace(old, new, 1))
    return load_study(tmp_path / "study.toml")


def test_units_are_converted(tmp_path):
    study = load(tmp_path)
    pump = study.plant["belt"]
    assert (pump.min_speed, pump.swept_volume, pump.ocr) == pytest.approx((20, 42e-6, 0.02))
    assert vars(pump.suction) == pytest.approx(vars(Line(0.015875, 3.048, 1.0)))
    assert study.source == pytest.approx([263.15, 273.15, 283.15])
    assert study.sink == pytest.approx([308.15, 318.15])
    assert load(tmp_path, '"POE80-2"', '"oil_v1.toml"').plant["belt"].oil.name == "poe68"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("diameter", "diamter", r"Unknown key in \[suction\]: 'diamter'. Did you mean diameter"),
        ("[sizing]", "[sizeing]", "Did you mean sizing"),
        ('"5/8 in"', '"14 kW"', r"suction.diameter = '14 kW'.*no unit of length: use m, mm"),
        ('"5/8 in"', "0.014", r"suction.diameter = 0.014 .*0.1 to 999 mm"),
        ('"2 %"', "3", r"ocr = 3 .*3 % is 0.03"),
        ('"1200 rpm"', "1200", "compressor.min_speed = 1200"),
        ('"1200 rpm"', "120", "min_speed must be below"),
        ("[35,", "[308.15,", r"temperatures.sink.*-103.15 to 246.85 degC"),
        ("[35,", "[nan,", "temperatures.sink"),
        ("step = 10", "step = 1e-7", "temperatures.source.*1 to 20000"),
        ("step = 10", "step = 0.002", "at most 20000"),
        ('"R290"', '"R29O"', "refrigerant = 'R29O'.*Did you mean R290"),
        ('"wallis"]', '"walis"]', "Did you mean wallis"),
        ("version = 1", "version = 7", "update oilreturn"),
        ("swept_volume = 42\n", "", r"\[compressor\] lacks swept_volume"),
        ("series.csv", "nothing.csv", "Cannot read"),
    ],
)
def test_a_fault_names_the_key_and_the_mend(tmp_path, old, new, words):
    with pytest.raises(OilReturnError, match=words):
        load(tmp_path, old, new)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    study = load(folder)
    pump = replace(study.plant["belt"], oil=replace(Oil.named("POE32"), name=NASTY))
    results = replace(study, title=NASTY, plant={NASTY: pump, "other": study.plant["wallis"]}).run()
    write_report(results, folder / "report.html")
    return results, folder / "report.html"


def test_the_report_is_complete_self_contained_and_keeps_text_as_text(report):
    results, path = report
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda *tag: tags.append(tag), texts.append
    parser.feed(page := path.read_text(encoding="utf-8"))
    headings = [heading.split(":")[0] for heading in re.findall(r"<h2[^>]*>(.*?)</h2>", page)]
    order = "Verdict, Details, The line, Minimum speed for oil return, The year, The cycle, "
    order += "Uncertainty, Daniel chart, Inputs, Models, Warnings"
    assert ", ".join(headings) == order
    links = [value for _, pairs in tags for name, value in pairs if name in ("src", "href")]
    assert len(links) > 5
    assert all(link.startswith(("data:image/png", "#")) for link in links)
    assert "script" not in {name for name, _ in tags}
    assert results.notes
    assert {NASTY, *results.notes} <= set(texts)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_report_in_a_browser(report, tmp_path):
    probe = "<script>onload = () => document.body.append('drawn ' + [...document.images]"
    probe += ".filter(image => image.naturalWidth > 500).length)</script>"
    (tmp_path / "page.html").write_bytes(report[1].read_bytes() + probe.encode())
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path}/profile"]
    dom = subprocess.check_output(
        [*command, (tmp_path / "page.html").as_uri()], text=True, timeout=90
    )
    assert "drawn 8" in dom
    assert "<title>&lt;script&gt;" in dom


def test_spreadsheets_get_text_not_formulas(tmp_path):
    table = pd.DataFrame({"variant": ["=1+1", "@x", "plain"], "value": [-1.5, 2, 3]})
    save_table(table, tmp_path / "table.csv")
    read = pd.read_csv(tmp_path / "table.csv")
    assert read["variant"].tolist() == ["'=1+1", "'@x", "plain"]
    assert read["value"].tolist() == [-1.5, 2, 3]


def test_old_output_survives_a_failed_write(tmp_path, monkeypatch):
    path = tmp_path / "table.json"
    path.write_text("old")

    def disk_full(self, data):
        self.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_full)
    with pytest.raises(OilReturnError, match="No space left"):
        save_table(pd.DataFrame({"a": [1]}), path)
    assert ([*tmp_path.iterdir()], path.read_text()) == ([path], "old")


def test_a_question_without_a_solution_loses_no_other_answer(tmp_path, capsys):
    load(tmp_path, "source = 0\nsink = 35", "source = 0\nsink = 110")
    (tmp_path / "study_floor.csv").write_text("old")
    assert main(["study", str(tmp_path / "study.toml"), "--out", str(tmp_path)]) == 1
    assert "study_floor.csv is left from an earlier run" in capsys.readouterr().err
    page = (tmp_path / "study.html").read_text(encoding="utf-8")
    assert "The given demand has no solution. R290 cannot evaporate or condense" in page
    assert (tmp_path / "study_sizing.csv").exists()
