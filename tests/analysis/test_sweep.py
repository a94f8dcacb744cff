import itertools
import random
import threading
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import pytest

from priceroute import InputError, Plan, Result, evaluate
from priceroute.analysis.effort import Effort
from priceroute.analysis.exchange import Exchange, Point
from priceroute.analysis.parameters import Axis, parameters_of, vary
from priceroute.analysis.sweep import make_grid, points_so_far, sweep
from priceroute.analysis.ties import depot_changes, depot_regions, depot_ties
from priceroute.analysis.tornado import tornado, tornado_bars
from priceroute.generator import generate
from tests.support.brute_force import best_profit
from tests.support.tiny import business_scenario, line_scenario, random_scenario

SCENARIO = generate(30, 4, seed=1, segments=True)
SLOPPY = Effort(iterations=2)  # so noisy that only the exchange of plans can make a curve monotone
THOROUGH = Effort(iterations=2_000)
# Each runs from worse to better.
MONOTONE = {
    "vehicles": Axis.between("vehicles", 0, 7, 8),
    "capacity": Axis.between("capacity", 190, 210, 8),
    "cost_per_distance": Axis.between("cost_per_distance", 2.1, 2, 8),
    "depot_cost_factor": Axis.between("depot_cost_factor", 1.05, 1, 8),
}


@pytest.mark.parametrize("name", MONOTONE)
def test_monotone_sweeps_are_monotone_after_every_update(name):
    updates = []
    points = sweep(SCENARIO, [MONOTONE[name]], SLOPPY, report=updates.append)
    assert [point.values[name] for point in points] == list(MONOTONE[name].values)
    assert points_so_far(updates) == points
    for count in range(1, len(updates) + 1):
        profits = [point.profit for point in points_so_far(updates[:count])]
        assert profits == sorted(profits)


@pytest.mark.parametrize("seed", range(3))
def test_a_heat_map_is_monotone_whatever_points_are_missing(seed):
    grid = make_grid(SCENARIO, [Axis.between("capacity", 190, 210, 5), Axis.between("cost_per_distance", 2.1, 2, 5)])
    positions, exchange = list(grid), Exchange(SCENARIO, list(grid))
    for index in random.Random(seed).sample(range(len(grid)), 12):
        values = grid[positions[index]]
        exchange.add(index, Point.of(values, Effort(iterations=1, seed=index).search(vary(SCENARIO, values))))
        for worse, better in itertools.permutations(exchange.points, 2):
            if all(w <= b for w, b in zip(positions[worse], positions[better], strict=True)):
                assert exchange.points[worse].profit <= exchange.points[better].profit


@pytest.mark.parametrize("seed", range(8))
def test_points_equal_brute_force(seed):
    scenario = random_scenario(seed, customers=4)
    for point in sweep(scenario, [Axis.between("w", 7, 9, 2), Axis.between("demand_factor", 0.5, 1.5, 2)], THOROUGH):
        varied, result = point.unfold(scenario)
        best = best_profit(varied)
        assert result.profit == point.profit == (None if best is None else pytest.approx(best))
        assert best is None or not evaluate(varied, result.plan).violations


@pytest.mark.parametrize("seed", range(8))
def test_points_with_todays_prices_equal_brute_force(seed):
    scenario = business_scenario(seed, customers=4)
    axes = [Axis("w", (7, 9)), Axis("elasticity", (1, 5)), Axis("price_change_limit", (0.2,))]
    for point in sweep(scenario, [axis for axis in axes if axis.name in parameters_of(scenario)], THOROUGH):
        varied, result = point.unfold(scenario)
        assert point.profit == pytest.approx(best_profit(varied))
        assert point.profit is None or not evaluate(varied, result.plan).violations


def test_with_price_changes_a_dearer_unit_never_shows_more_profit():
    customers = [c.replace(price_today=SCENARIO.pricing.price(0.4), segment=None) for c in SCENARIO.customers]
    w = SCENARIO.pricing.w
    pricing = {"w": w, "elasticity": 3, "v": 1, "price_changes": [-0.05, 0, 0.05]}
    scenario = SCENARIO.replace(pricing=pricing, customers=customers)
    profits = [point.profit for point in sweep(scenario, [Axis.between("w", 1.001 * w, w, 8)], SLOPPY)]
    assert profits == sorted(profits)


def test_a_stop_keeps_the_points_so_far():
    stop = threading.Event()
    points = sweep(SCENARIO, [MONOTONE["capacity"]], SLOPPY, stop=stop, report=lambda u: u.done == 3 and stop.set())
    assert len(points) == 3


def test_lost_tasks_run_again_and_the_outcome_is_the_same():
    class Unreliable(ThreadPoolExecutor):
        submitted = 0

        def submit(self, task):
            def lose():
                raise BrokenExecutor

            self.submitted += 1
            return super().submit(lose if self.submitted in (2, 3, 9) else task)

    axes, effort = [MONOTONE["capacity"]], Effort(iterations=40)
    with Unreliable(3) as executor:
        points = sweep(SCENARIO, axes, effort, executor=executor)
    assert [point.plan for point in points] == [point.plan for point in sweep(SCENARIO, axes, effort)]


def test_depot_changes_are_found_where_they_happen():
    scenario = line_scenario([{"x": 0}], [{"fixed_cost": 10}, {"x": 8}])  # D2 is free, but costs 16 in driving
    (change,) = depot_changes(sweep(scenario, [Axis.between("depot_cost_factor", 1, 3, 5)], THOROUGH))
    assert (change.before.values, change.after.values) == ({"depot_cost_factor": 1.5}, {"depot_cost_factor": 2})
    assert (change.opened, change.closed) == (("D2",), ("D1",))


def test_each_side_of_a_change_is_costed_with_the_depots_of_the_other():
    scenario = line_scenario([{"x": 0}], [{"fixed_cost": 10}, {"x": 8}])
    points = sweep(scenario, [Axis("depot_cost_factor", (1, 1.6, 2.2))], THOROUGH)
    assert [point.by_depots for point in points] == [{("D1",): profit, ("D2",): 34} for profit in (40, 34, 28)]
    (change,) = depot_changes(points)
    assert (change.before, change.after) == (points[0], points[2])


def curve_of(rival_profits, shortfall):
    """Depot A earns 100 at every point, and a search with it fell short by so much."""
    points = []
    for step, rival in enumerate(rival_profits):
        seen, outline = {("A",): 100, ("B",): rival}, Result("feasible", "search", Plan(), None, None, 0)
        best, searched = max(seen, key=seen.get), ((("A",), 100 - shortfall),)
        points.append(Point({"b": step}, outline, seen[best], best, turnover=500, by_depots=seen, searched=searched))
    return points


def test_a_flip_is_a_tie_only_if_it_lies_within_the_noise_that_was_seen():
    rival = [90, 99, 101, 99, 95, 99, 101, 110]
    assert [change.opened for change in depot_changes(curve_of(rival, 0.5))] == [("B",), ("A",), ("B",)]
    assert not depot_ties(curve_of(rival, 0.5))
    points = curve_of(rival, 2)
    assert [(c.before, c.after, c.opened) for c in depot_changes(points)] == [(points[4], points[7], ("B",))]
    assert [(tie.before, tie.after, tie.opened) for tie in depot_ties(points)] == [(points[2], points[2], ("B",))]
    assert depot_regions(points) == [("A",)] * 7 + [("B",)]


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        ([Axis("a", (1, 2)), Axis("a", (3,))], "only once"),
        ([Axis.between("a", 1, 2, 40), Axis.between("b", 1, 2, 40)], "1,600 points"),
        ([Axis("capacity", (5, 0))], "capacity must be above 0"),
    ],
)
def test_bad_axes_are_refused(axes, words):
    with pytest.raises(InputError, match=words):
        sweep(SCENARIO, axes)


def test_the_tornado_gives_each_parameters_effect():
    scenario = line_scenario([{"x": 5}], [{"fixed_cost": 20}])  # earns 50, less 10 for driving and 20 for the depot
    bars = tornado_bars(scenario, tornado(scenario, 0.1, THOROUGH))
    changes = {bar.name: (bar.lowered.change, bar.raised.change) for bar in bars}
    assert changes["a"] == pytest.approx((-20, 20))
    assert changes["demand_factor"] == pytest.approx((-5, 5))
    assert changes["depot_cost_factor"] == pytest.approx((2, -2))
    assert changes["cost_per_distance"] == pytest.approx((1, -1))
    assert "vehicles" not in changes
    assert (bars[0].name, bars[-1].swing) == ("a", 0)


def test_the_tornado_never_shows_more_room_earning_less():
    bars = {bar.name: bar for bar in tornado_bars(SCENARIO, tornado(SCENARIO, 0.01, SLOPPY))}
    assert all(bars[name].lowered.change <= 0 <= bars[name].raised.change for name in ("vehicles", "capacity"))
