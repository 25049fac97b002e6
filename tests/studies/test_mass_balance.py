"""The oil in the lines over time, against closed forms and a separate ODE solve."""

import math

import numpy as np
import pytest
from helpers import suction
from scipy.integrate import solve_ivp

from oilreturn import Mixture, critical_flow, riser_flow
from oilreturn.studies.sump.mass_balance import History, Regime, ReturnCycle, Spell, repeated_cycle

STRANDED = Regime([2e-4], [math.inf], 0.05)
FAST = Regime([8e-4], [0.1], 0.05)


def integrated(spells, allowance, held):
    """The same balance by SciPy: cycles, their time, and the oil in the lines at the end."""

    def until(regime, start, held, total):
        flows, retentions = np.array(regime.oil_flows), np.array(regime.retentions)

        def slope(_, mass):
            return np.where(mass < retentions, flows, flows * (1 - (mass / retentions) ** 2))

        def reached(_, mass):
            return mass.sum() - total

        reached.terminal = True
        found = solve_ivp(slope, start, held, events=reached, rtol=1e-8, atol=1e-11)
        return found.t[-1], found.y[:, -1], found.status == 1

    time, end, cycles, in_cycles, held = 0.0, 0.0, 0, 0.0, np.array(held)
    for seconds, running, returning in spells:
        end += seconds
        while time < end:
            time, held, due = until(running, (time, end), held, allowance - running.outside_lines)
            if due:
                steady = sum(returning.retentions)
                goal, start = steady + 0.1 * (held.sum() - steady), time
                time, held, _ = until(returning, (time, time + 1e5), held, goal)
                travelled = start + max(np.divide(returning.retentions, returning.oil_flows))
                if time < travelled:
                    time, held, _ = until(returning, (time, travelled), held, 0.0)
                cycles, in_cycles = cycles + 1, in_cycles + time - start
    return cycles, in_cycles, held


@pytest.mark.parametrize("lines", [1, 2])
def test_changing_loads_agree_with_an_ode_solve(lines):
    def of_lines(regime):
        return Regime(regime.oil_flows[:lines], regime.retentions[:lines], regime.outside_lines)

    returning = Regime([9e-4, 9e-4], [0.08, 0.02], 0.05)
    regimes = [
        (5000, Regime([2e-4, 2e-4], [math.inf, 0.04], 0.05)),
        (700, Regime([5e-4, 5e-4], [0.15, 0.03], 0.05)),
        (30_000, Regime([3e-4, 3e-4], [0.6, 0.035], 0.05)),
        (900, Regime([1e-4, 1e-4], [0.3, math.inf], 0.05)),
        (200, Regime([6e-4, 6e-4], [0.1, 0.025], 0.05)),
    ]
    spells = [Spell(seconds, of_lines(regime), of_lines(returning)) for seconds, regime in regimes]
    history = History(0.5, 1.0, [0.08, 0.02][:lines]).run(spells)
    cycles, in_cycles, held = integrated(spells, 0.5, [0.08, 0.02][:lines])
    assert history.cycles == cycles > 20
    assert sum(history.cycle_seconds) == pytest.approx(in_cycles, rel=1e-3)
    assert history.held == pytest.approx(held, rel=5e-3)
    assert history.most_outside == pytest.approx(0.5)
    assert history.seconds_below_minimum == 0


def test_a_cycle_of_stranded_oil_in_closed_form():
    cycle = repeated_cycle(STRANDED, FAST, 0.2)
    # The line fills from 0.105 to 0.15 kg. It drains from 1.5 to 1.05 times its retention.
    assert cycle.interval == pytest.approx(0.045 / 2e-4)
    travel_times = math.atanh(1 / 1.05) - math.atanh(1 / 1.5)
    assert cycle.duration == pytest.approx(0.1 / 8e-4 * travel_times)


def test_a_cycle_lasts_at_least_the_travel_time():
    cycle = repeated_cycle(STRANDED, FAST, 0.55)  # nine tenths are back after 0.69 of it
    assert cycle.duration == pytest.approx(0.1 / 8e-4)
    assert cycle.interval == pytest.approx((0.5 - 0.1 / math.tanh(1 + math.atanh(1 / 5))) / 2e-4)


def test_no_cycle_is_due_where_the_budget_holds():
    slow = Regime([2e-4], [0.5], 0.05)
    history = History(0.55, 1.0, [0.1]).run([Spell(1e7, slow, FAST)])
    assert (history.cycles, history.seconds_below_minimum, history.held) == (0, 0, [0.5])
    assert repeated_cycle(slow, FAST, 0.55).interval == math.inf


def test_without_cycles_the_sump_runs_empty_and_fills_again():
    history = History(0.55, 1.05, [0.1]).run([Spell(10_000, STRANDED), Spell(5000, FAST)])
    draining = 0.1 / 8e-4 * (math.atanh(1 / 5) - math.atanh(1 / 10))
    assert history.seconds_below_minimum == pytest.approx(10_000 - 0.4 / 2e-4 + draining)
    assert history.outside == pytest.approx([1.05, 0.15])


def test_a_cycle_that_cannot_restore_the_minimum_is_not_run():
    history = History(0.12, 1.0, [0.1]).run([Spell(1000, STRANDED, FAST)])
    assert (history.cycles, history.seconds_below_minimum) == (0, 1000)
    assert not repeated_cycle(STRANDED, FAST, 0.12).is_usable


def test_a_cycle_starts_early_enough_for_the_oil_that_it_puts_into_the_liquid():
    oily = FAST._replace(outside_lines=0.15)
    assert repeated_cycle(STRANDED, oily, 0.65) == pytest.approx(
        repeated_cycle(STRANDED, FAST, 0.55)
    )


@pytest.mark.parametrize(
    ("cycle", "remedy"),
    [((356, 238), False), ((7200, 300), True), ((7200, 601), False), ((0, 0), False)],
)
def test_cycles_every_few_minutes_are_no_remedy(cycle, remedy):
    assert ReturnCycle(*cycle).is_usable == remedy


@pytest.mark.parametrize("margin", [0.8, 1.2, 2.0])
def test_the_square_law_returns_no_more_oil_than_the_annular_film_carries(margin):
    film = Mixture("R290", "POE80-2").film(*suction("R290", 273.15, 7))
    flow = margin * critical_flow(film, 0.016, 0.01).mass_flow
    ratios = np.array([1, 1.5, 3, 6]) * 0.01 / 0.99  # the oil that the film carries, by the vapour
    retentions = riser_flow(film, 0.016, flow, ratios / (1 + ratios)).oil_retention
    regime = Regime([flow * ratios[0]], [retentions[0]])
    for held, carried in zip(retentions[1:], flow * ratios[1:], strict=True):
        returned = regime.oil_flows[0] + (held - regime.after([held], 1e-3)[0]) / 1e-3
        assert regime.oil_flows[0] < returned < carried


@pytest.mark.parametrize("rounding", [-1e-13, 1e-13])
def test_lines_that_have_just_reached_a_total_are_at_it(rounding):
    """One line drains faster than the other fills, so their sum dips before it rises again."""
    regime = Regime([2e-4, 2e-4], [0.01, math.inf])
    assert regime.seconds_until([0.02, 0.38 + rounding], 0.4, filling=True) == 0
