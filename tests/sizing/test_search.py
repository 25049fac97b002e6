"""The search's shortcuts against a solve of every state, and its ranking against the manual's."""

from dataclasses import replace

import numpy as np
import pytest

from oilreturn import Mixture, critical_flow, minimum_capacity, size_line
from oilreturn.flow.piping import Piping
from oilreturn.flow.required_margin import RequiredMargin
from oilreturn.flow.tubes import METRIC, find_tube
from oilreturn.sizing.job import Job
from oilreturn.sizing.limits import Limits
from oilreturn.sizing.load_mode import LoadMode
from oilreturn.sizing.modes import Layout
from oilreturn.sizing.search import search

T0 = 273.15
MIX = Mixture("R290", "POE80-2")
HIDDEN = T0 + 5
PIPE = {"ocr": 0.01, "friction": "belt", "criterion": "mehendale"}


class Throttled(LoadMode):
    """Three states. In the middle one, which decides no estimate, any line halves the flow."""

    def __init__(self, lowest, highest):
        states = {"T_evap": np.array([T0, HIDDEN, T0 + 10]), "T_cond": 313.15}
        states |= {"superheat": 7, "subcooling": 0, "min_capacity": lowest, "capacity": highest}
        super().__init__(MIX, PIPE, Piping(rise=2.0), states, is_discharge=False)

    def points(self, layout, minimum, states):
        found = []
        for point in super().points(layout, minimum, states):
            is_halved = point.state.values["T_evap"] == HIDDEN
            if states is None or point.state in states:
                found.append(replace(point, mass_flow=point.mass_flow / 2) if is_halved else point)
        return found


def throttled_job(lowest, highest, given):
    limits = Limits.of(RequiredMargin(1.2, stated=True), None, None)
    return Job([Throttled(lowest, highest)], METRIC, limits, Layout(find_tube(given)))


def least_load(tube):
    return 2 * 1.2 * minimum_capacity(MIX, HIDDEN, 7, tube.bore, ocr=0.01)


def test_no_line_passes_on_the_states_that_its_estimate_picks():
    job = throttled_job(4000, 4500, "18x1")
    assert job.confirm(job.given, everywhere=False).returns_oil
    choice = search(job)
    widest = [tube for tube in METRIC if least_load(tube) <= 4000][-1]
    assert not choice.given.returns_oil and choice.recommended.layout == Layout(widest)


def test_a_higher_minimum_holds_in_every_state_or_is_not_offered():
    job = throttled_job(1000, 9000, "18x1")
    needed = least_load(job.given.tube)
    assert needed <= job.confirm_raised(job.given, everywhere=True).minimum <= 1.012 * needed
    too_wide = Layout(find_tube("22x1"))
    assert least_load(too_wide.tube) > 9000 > least_load(too_wide.tube) / 2
    assert job.confirm_raised(too_wide, everywhere=True) is None


def size(lowest, highest, **line):
    return size_line(MIX, T0, 7, highest, min_capacity=lowest, ocr=0.01, **line)


def needs(tube):
    return 1.2 * minimum_capacity(MIX, T0, 7, find_tube(tube).bore, ocr=0.01)


def test_a_given_line_with_a_tolerable_minimum_stays():
    sizing = size(500, 9000, rise=2, tube="22x1")
    assert needs("22x1") < 0.6 * 9000 and sizing.recommended.tube.name == "22 x 1 mm"
    assert size(500, 8000, rise=2, tube="22x1").recommended.tube.name != "22 x 1 mm"


@pytest.mark.parametrize("limit", [None, 1.1])
def test_the_compromise_with_the_lowest_score_is_recommended(limit):
    lowest, highest, route = 800, 8000, {"rise": 2, "horizontal": 20}
    tubes = ["15x1", "16x1", "18x1", "22x1"]
    sizing = size(lowest, highest, **route, tubes=tubes, max_dry_loss=limit)

    def rank(riser, run):
        line = size(lowest, highest, **route, tube=riser, horizontal_tube=run, tubes=[riser]).given
        lost, drop = (needs(riser) - lowest) / highest, line.dry_saturation_loss / 1.1
        is_tolerable = drop <= (1 if limit else 2) and needs(riser) <= 0.6 * highest
        score = 2 * lost / (1 - lost) + max(drop - 1, 0) + max(line.velocity[1] / 20 - 1, 0)
        return not is_tolerable, score

    pairs = [(riser, run) for index, riser in enumerate(tubes) for run in tubes[index:]]
    best = min(pairs, key=lambda pair: rank(*pair))
    line = sizing.recommended
    assert (line.tube, line.horizontal_tube) == tuple(map(find_tube, best))


def test_a_limit_that_the_user_states_is_not_exceeded_lightly():
    job = {"rise": 2, "equivalent_length": 25, "tube": "18x1", "tubes": ["18x1", "22x1"]}
    assert not size(2000, 9000, **job).recommended.within_limit
    assert size(2000, 9000, **job, max_dry_loss=1.1).recommended.within_limit


def test_a_given_riser_that_needs_a_higher_minimum_is_not_kept_if_wider_runs_cure_its_drop():
    sizing = size(2000, 9000, rise=2, horizontal=25, tube="18x1")
    line = sizing.recommended
    assert sizing.given.dry_saturation_loss > 1.1 and line.min_capacity
    assert line.within_limit and line.min_capacity <= 1.01 * needs("18x1")


def test_a_slightly_higher_minimum_goes_before_a_double_riser():
    job = {"highest": 60000, "rise": 8, "tubes": ["22x1", "28x1.5", "35x1.5", "42x1.5"]}
    slight = size(needs("42x1.5") / 1.1, **job, max_dry_loss=0.55).recommended
    assert (slight.tube.name, slight.second_riser) == ("42 x 1.5 mm", None) and slight.min_capacity
    assert size(needs("42x1.5") / 2, **job, max_dry_loss=0.55).recommended.second_riser


def test_a_pair_is_worst_just_before_its_large_riser_opens():
    opening = (needs("12x1") + needs("28x1.5")) / 1.2
    pair = size(6000, 20000, rise=6, tube="12x1", second_riser="28x1.5").given
    alone = size(opening, opening, rise=6, tube="12x1").given
    assert pair.drop_at.load.capacity == pytest.approx(opening)
    assert pair.dry_loss == pytest.approx(alone.dry_loss)
    assert pair.pressure_loss.value == pytest.approx(alone.pressure_loss.value)
    assert pair.velocity[1] == pytest.approx(alone.velocity[1])


@pytest.mark.parametrize(("lowest", "highest"), [(2000, 5000), (5000, 9000), (8500, 12500)])
def test_a_pair_is_no_worse_over_a_part_of_its_range(lowest, highest):
    line = {"rise": 6, "tube": "15x1", "second_riser": "28x1.5"}
    whole, part = size(2000, 20000, **line).given, size(lowest, highest, **line).given
    assert whole.returns_oil and part.margin == pytest.approx(1.2 * lowest / needs("15x1"))
    assert part.dry_loss <= whole.dry_loss * (1 + 1e-9)
    assert part.oil_held.value <= whole.oil_held.value * (1 + 1e-9)


def test_both_risers_of_a_recommended_pair_keep_the_margin_at_full_load():
    tubes = ["22x1", "28x1.5", "35x1.5", "42x1.5"]
    pair = size(needs("42x1.5") / 2, 60000, rise=8, tubes=tubes, max_dry_loss=0.55).recommended
    assert needs(pair.tube.name) + needs(pair.second_riser.name) <= 60000


def test_a_large_riser_that_never_opens_is_advised_away():
    sizing = size(2000, 4000, rise=3, tube="15x1", second_riser="28x1.5")
    assert sizing.passes and sizing.recommended.tube == sizing.given.tube
    assert not sizing.recommended.second_riser
    assert "stays_sealed" in [each.code for each in sizing.findings]


def test_a_line_that_returns_its_oil_is_not_given_up_for_most_of_the_load_range():
    job = {"rise": 2, "horizontal": 60, "tubes": ["18x1", "22x1"], "highest": 8000}
    first = size(500, **job).recommended
    line = {"tube": first.tube, "horizontal_tube": first.horizontal_tube}
    assert size(first.min_capacity, **job, **line).recommended.is_same_line(first)


def test_a_higher_minimum_meets_the_jacobs_limit_whatever_margin_is_stated():
    mix, tube = Mixture("R290", "POE170"), find_tube("12x1")
    p = mix.refrigerant.dew_pressure(228.15)
    limit, jacobs = (
        critical_flow(mix.film(p, 258.15), tube.bore, criterion=name).mass_flow
        for name in ("mehendale", "jacobs")
    )
    assert jacobs > limit
    sizing = size_line(mix, 228.15, 30, 600, min_capacity=20, rise=1, tubes=[tube], margin=1.0)
    line = next(each for each in sizing.options if each.tube == tube)
    wanted = minimum_capacity(mix, 228.15, 30, tube.bore, criterion="jacobs")
    assert line.min_capacity == pytest.approx(wanted, rel=0.012)


class Sparing(LoadMode):
    """The sump can spare no oil at all."""

    def __init__(self, *arguments, **keywords):
        super().__init__(*arguments, **keywords)
        self.nominal = [replace(each, spare_oil=0.0) for each in self.nominal]


@pytest.mark.parametrize(("charge", "is_kept"), [(10.0, True), (0.02, False)])
def test_oil_that_another_line_would_save_weighs_by_the_charge(charge, is_kept):
    states = {"T_evap": T0, "T_cond": 313.15, "superheat": 7, "subcooling": 0, "capacity": 5000}
    route = Piping(rise=2.0, horizontal=10.0)
    mode = Sparing(MIX, PIPE, route, states, is_discharge=False)
    limits = Limits.of(RequiredMargin(1.2, stated=True), None, None, oil_charge=charge)
    given = Layout(find_tube("18x1"), find_tube("35x1.5"))
    choice = search(Job([mode], METRIC, limits, given))
    assert (choice.recommended.layout == given) == is_kept
    assert is_kept or choice.recommended.oil_lacking < choice.given.oil_lacking / 2


def test_a_simpler_line_is_shown_although_it_asks_for_more():
    sizing = size(2500, 8000, rise=4, horizontal=6, fittings={"elbow": 4, "trap": 1}, tube="22x1")
    best, *_, last = sizing.options
    assert not best.changes and best.tube != best.horizontal_tube
    assert last.changes and last.tube == last.horizontal_tube != sizing.given.tube


def test_a_fast_line_that_works_is_not_given_up_for_most_of_its_load_range():
    job = {"min_capacity": 150e3, "T_cond": 308.15, "rise": 5, "horizontal": 20, "tube": "DN50"}
    line = size_line(Mixture("R717", "PAO68"), 263.15, 5, 200e3, **job).recommended
    assert line.returns_oil and not line.second_riser


def test_a_pair_that_would_nearly_choke_between_its_loads_is_not_kept():
    line = {"rise": 12, "tube": "18x1", "second_riser": "42x1.5"}
    sizing, full = size(3000, 40000, **line), size(40000, 40000, **line).given
    assert full.within_limit and sizing.given.dry_saturation_loss > 2 * 2.5 * 1.1
    assert not sizing.recommended.is_same_line(sizing.given)


def test_a_pair_that_runs_downhill_is_judged_and_replaced():
    line = {"tube": "15x1", "second_riser": "28x1.5", "horizontal_tube": "35x1.5"}
    sizing = size(18000, 30000, rise=-3, horizontal=30, **line, max_dry_loss=0.6)
    assert sizing.passes and not sizing.given.within_limit
    assert sizing.recommended.within_limit and not sizing.recommended.second_riser
    assert any(each.is_same_line(sizing.given) for each in sizing.options)
