"""Whatever the lesson's words take for granted is true of the teaching sample."""

import itertools
import threading

import pytest

from priceroute import solve
from priceroute.analysis.lesson import FAR_CUSTOMER, SECOND_DEPOT, demand_curve, work_out_lesson
from priceroute.figures.two_phase import Playback
from priceroute.samples import load_sample
from tests.support.brute_force import best_profit
from tests.support.tiny import random_scenario


@pytest.fixture(scope="module")
def lesson():
    return work_out_lesson()


def flips_once(choices):
    return [pays for pays, _ in itertools.groupby(choice.pays for choice in choices.values())] == [True, False]


def test_the_plans_that_the_argument_rests_on_are_the_best_possible(lesson):
    first_prices = [choice.refused for choice in lesson.by_first_price.values()]
    for case in [*list(lesson.by_capacity.values())[:2], *lesson.by_fixed_cost[0], *first_prices]:
        assert not case.costing.violations
        assert case.profit == pytest.approx(best_profit(case.scenario))


def test_the_margin_peaks_at_one_of_the_levels():
    curve, levels = demand_curve(), load_sample("teaching").pricing.markups
    assert curve.best.markup in levels[1:-1]
    assert curve.sales[0].margin == curve.sales[max(curve.sales)].quantity == 0


def test_a_smaller_truck_raises_prices(lesson):
    cases = list(lesson.by_capacity.values())
    averages = [case.costing.average_markup for case in cases]
    assert averages == sorted(averages, reverse=True)
    assert cases[-1].markups == [demand_curve().best.markup]
    assert cases[0].markups[0] > demand_curve().best.markup
    assert len(cases[0].costing.stops) < len(cases[1].costing.stops) == len(cases[-1].costing.stops)


def test_the_far_customer_is_dropped_for_its_detour_alone(lesson):
    assert flips_once(lesson.by_distance)
    for choice in lesson.by_distance.values():
        [stop] = [stop for stop in choice.taken.costing.stops if stop.customer.id == FAR_CUSTOMER]
        assert (stop.margin, stop.markup) == (pytest.approx(choice.extra_margin), demand_curve().best.markup)
        assert choice.gain == pytest.approx(choice.extra_margin - choice.extra_driving)


def test_the_second_depot_pays_up_to_its_worth(lesson):
    assert flips_once(lesson.by_fixed_cost)
    assert all(choice.pays == (cost < lesson.depot_worth) for cost, choice in lesson.by_fixed_cost.items())
    free = lesson.by_fixed_cost[0]
    assert lesson.depot_worth == pytest.approx(free.extra_margin - free.extra_driving)
    assert free.extra_margin > 0 > free.extra_driving
    assert sum(r.margin for r in free.taken.costing.routes if r.depot.id == SECOND_DEPOT) > 2 * lesson.depot_worth


def test_deciding_together_beats_every_price_set_first(lesson):
    assert all(choice.pays for choice in lesson.by_first_price.values())
    naive = lesson.by_first_price[demand_curve().best.markup]
    assert naive.gain > 0.2 * naive.taken.profit


def test_a_stopped_lesson_gives_nothing():
    stop = threading.Event()
    stop.set()
    assert work_out_lesson(stop=stop) is None


def test_any_run_of_two_phase_can_be_played_back():
    for scenario in map(random_scenario, range(30)):
        result = solve(scenario, "two-phase")
        playback = Playback(scenario, result)
        assert all(len(playback.draw(scene).dots) == len(scenario.customers) for scene in playback.scenes)
        assert all(scene.caption for scene in playback.scenes)
        kept = [row for row in playback.ledger(playback.scenes[-1]) if row["Phase 2"] == "kept"]
        assert len(kept) == len(result.plan.routes)
