"""Whatever is wrong with a worker, each study gives the result that it has without workers."""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest
from helpers import PUMP

import oilreturn
from oilreturn import OilReturnError, RangeWarning
from oilreturn.cycle import Line
from oilreturn.plugin import FrictionModel
from oilreturn.studies import Study, control_table, envelope
from oilreturn.studies.workers import Swapped

# At the warm source the minimum speed limits the load, so the speed there tells no pipe apart.
WIDE = replace(PUMP, suction=Line(0.02, None), min_speed=60, ocr=0.01)
GRID = [298.15, 263.15], 308.15
STUDIES = {
    "envelope": lambda plant, **how: envelope(plant, *GRID, **how),
    "control_table": lambda plant, **how: control_table(plant, *GRID, step=50, **how).table,
    "Study": lambda plant, **how: (
        Study(plant, *GRID, floor={"demand": 0, "source": 263.15, "sink": 308.15})
        .run(**how)
        .tables["floor"]
    ),
}
each_study = pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)


def assert_done_here(study, builder, pump, executor, why):
    with executor, pytest.warns(RangeWarning, match=why):
        found = study(builder, executor=executor)
    pd.testing.assert_frame_equal(found, study(pump))


@each_study
def test_a_worker_that_builds_another_pipe(study):
    def builder():
        is_here = threading.current_thread() is here
        return (WIDE if is_here else replace(WIDE, suction=Line(0.014, None)))()

    here = threading.current_thread()
    assert_done_here(study, builder, WIDE, ThreadPoolExecutor(1), "plant differs")


@each_study
def test_a_function_that_returns_the_same_network(study):
    mine = WIDE()
    assert_done_here(study, lambda: mine, WIDE, ThreadPoolExecutor(2), "same network")


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("lack", ["model", "function"])
def test_what_does_not_reach_a_worker(lack):
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
    pool.submit(int).result()
    oilreturn.register(FrictionModel("late", lambda film: 0.05 + 0 * film.holdup), replace=True)
    pump = replace(WIDE, friction="late")
    builder, why = (pump, "'late'") if lack == "model" else (lambda: pump(), "pickle")
    assert_done_here(lambda p, **how: envelope(p, *GRID, 1.2, **how), builder, pump, pool, why)


def test_variants_that_change_one_network_are_refused():
    mine = WIDE()

    def with_diameter(D):
        mine.risers[0].set_attr(D=D)
        return mine

    variants = {"14": lambda: with_diameter(0.014), "20": lambda: with_diameter(0.02)}
    with pytest.raises(OilReturnError, match="same network"):
        envelope(variants, *GRID)


@pytest.mark.parametrize("parallel", [False, True])
def test_swapped_settings_hold_for_their_variant_alone(parallel, recwarn):
    variants = {"wallis": Swapped(WIDE, {"suction": {"friction": "wallis"}}), "belt": WIDE}
    with ThreadPoolExecutor(1) as pool:
        found = envelope(variants, *GRID, 1.2, executor=pool if parallel else None)
    apart = envelope({"wallis": replace(WIDE, friction="wallis"), "belt": WIDE}, *GRID, 1.2)
    pd.testing.assert_frame_equal(found, apart)
    assert not [each for each in recwarn if "worker" in str(each.message)]
