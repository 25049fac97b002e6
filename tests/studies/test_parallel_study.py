"""An executor serves the whole study, and changes no answer."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest
from helpers import PUMP

from oilreturn.cycle import Line
from oilreturn.studies import Study, Sump, write_report

LINE = replace(PUMP, suction=Line(0.016, 2), ocr=0.01)
SERIES = pd.DataFrame(
    {"time": pd.date_range("2026-01-01", periods=3, freq="h"), "source": 275.0, "load": 3e3}
)


def study(plant):
    sump = Sump(1.0, 0.5, 1.5, temperature=lambda point: 320.0)  # which cannot be pickled
    questions = {"sizing": {}, "control": {"step": 20}, "sump": sump}
    year = {"series": SERIES, "sink": 308.15}
    return Study(plant, [270.0, 280.0], 308.15, year=year, **questions)


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *call):
        self.tasks += 1
        return super().submit(*call)


@pytest.fixture(scope="module")
def serial():
    return study(LINE).run()


def assert_same(found, serial):
    assert found.tables.keys() == serial.tables.keys()
    for name in ("envelope", "sizing", "options", "sump", "year", "control"):
        pd.testing.assert_frame_equal(found.tables[name], serial.tables[name], rtol=1e-5)
    assert found.control.speeds.equals(serial.control.speeds)


def test_workers_give_the_serial_answers_and_draw_the_charts(serial, tmp_path):
    with Counting(1) as executor:
        found = study(LINE).run(executor=executor)
        for_the_study = executor.tasks
        write_report(found, tmp_path / "report.html", executor=executor)
    assert_same(found, serial)
    assert found.notes == serial.notes  # and so no worker's answer was thrown away
    assert for_the_study >= 2 and executor.tasks > for_the_study + 3
    assert (tmp_path / "report.html").read_text("utf-8").count("data:image/png") == 8


def test_the_answer_of_a_worker_with_another_plant_does_not_count():
    def builder():
        is_here = threading.current_thread() is here
        return (LINE if is_here else replace(LINE, superheat=20))()

    here = threading.current_thread()
    with ThreadPoolExecutor(1) as executor:
        found = Study(builder, 270.0, 308.15, sizing={}).run(executor=executor)
    alone = Study(LINE, 270.0, 308.15, sizing={}).run()
    assert found.sizings[0].given.margin == pytest.approx(alone.sizings[0].given.margin)
    assert any("worker's plant differs" in note for note in found.notes)
