import json
import re

SMALL = """
version = 1
refrigerant = "R290"
oil = "POE80-2"
[compressor]
swept_volume = 30
min_speed = 25
max_speed = 110
[temperatures]
source = 0
sink = 35
[suction]
diameter = "5/8 in"
"""


def test_inch_pound_output_leaves_the_files_in_si_and_keeps_the_files_warnings(run, tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    (tmp_path / "small_speeds.csv").write_text("old")
    status, out, err = run("study small.toml --units ip --out . --format json --details")
    page = (tmp_path / "small.html").read_text("utf-8")
    assert status == 0
    assert "at source 32 °F and sink 95 °F" in " ".join(out.split())
    assert "diameter 0.625 in" in page
    before_warnings = re.sub(r'src="[^"]*"', "", page).split("<h2>Models")[0]
    assert not re.findall(r"°C|m/s|kPa|\d (?:K|m|mm)\b", out + before_warnings)
    saved = json.loads((tmp_path / "small_envelope.json").read_text())
    assert (saved["format_version"], saved["rows"][0]["source"]) == (1, 273.15)
    findings = json.loads((tmp_path / "small_findings.json").read_text())["rows"]
    assert (findings[0]["grade"], findings[0]["code"]) == ("FAIL", "minimum_too_low")
    assert all(each["text"] in " ".join(out.split()) for each in findings)
    assert "suction.diameter" in err
    assert "suction.diameter" in page
    assert "small_speeds.csv is left from an earlier run" in err


def test_a_report_that_cannot_be_written_leaves_the_earlier_run(run, tmp_path):
    (tmp_path / "small.toml").write_text(SMALL)
    old = {"small_envelope.csv": "old", "small_envelope.png": "old"}
    (tmp_path / "out" / "small.html").mkdir(parents=True)
    for name, text in old.items():
        (tmp_path / "out" / name).write_text(text)
    status, _, _ = run("study small.toml --out out")
    left = [path for path in (tmp_path / "out").iterdir() if path.suffix != ".checkpoint"]
    assert (status, {path.name: path.read_text() for path in left if path.is_file()}) == (2, old)


def test_a_study_without_any_solution_exits_with_1(run, tmp_path):
    (tmp_path / "hot.toml").write_text(SMALL.replace("source = 0", "source = 60"))
    status, out, _ = run("study hot.toml --out .")
    assert status == 1 and out.startswith("NOT CONFIRMED")
