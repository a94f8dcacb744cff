"""All methods on the keys of format 3, against enumeration."""

import pytest

from priceroute import InputError, evaluate, read, solve, solve_today, upper_bound
from priceroute.model.problem import Problem
from priceroute.solvers.run import Run
from priceroute.solvers.search.week import annealer, prepare
from priceroute.solvers.search.week import search as search_week
from tests.support.brute_force_week import best_week
from tests.support.checker import check, shared_path
from tests.support.seeds import seeds
from tests.support.tiny import line_scenario, week_scenario

MIXES = {"days": {}, "days and windows": {"windows": True}, "windows": {"days": False, "windows": True}}


def same(profit, best):
    return profit is best if best is None else profit == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("mix", MIXES)
@pytest.mark.parametrize("seed", seeds(60))
def test_the_search_equals_brute_force_and_the_bound_holds(mix, seed):
    scenario = week_scenario(seed, **MIXES[mix])
    best = best_week(scenario)
    assert same(solve(scenario, iterations=30_000, threads=1).profit, best)
    assert best is None or upper_bound(scenario, 0.2) >= best - 1e-6


@pytest.mark.parametrize("mix", MIXES)
@pytest.mark.parametrize("seed", seeds(36))
def test_the_milp_proves_what_brute_force_finds(mix, seed):
    scenario = week_scenario(seed, **MIXES[mix])
    result = solve(scenario, "milp")
    assert same(result.profit, best_week(scenario))
    assert result.status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", seeds(30))
def test_one_day_with_leases_own_costs_and_one_off_costs_is_proven_by_the_exact_method(seed):
    scenario = week_scenario(seed, days=False)
    result, best = solve(scenario, "exact"), best_week(scenario)
    assert same(result.profit, best)
    assert result.status in ("optimal", "infeasible")
    if not scenario.other_fleets and not Problem(scenario).zone_count:
        heuristic = solve(scenario, "two-phase").profit
        assert heuristic is None or heuristic <= best + 1e-6


def test_the_reference_checker_agrees():
    for scenario in (week_scenario(seed, windows=seed % 2) for seed in range(40)):
        if (result := solve(scenario, iterations=300, threads=1)).costing:
            assert check(scenario, result) == pytest.approx(result.profit)


@pytest.mark.parametrize("method", ["exact", "two-phase"])
@pytest.mark.parametrize(
    ("customer", "top", "key"),
    [({}, {"days": 2}, "days"), ({"visits": 0.5}, {}, "visits"), ({"window": [0, 9]}, {"speed": 9}, "windows")],
)
def test_a_method_for_one_day_refuses_by_name(method, customer, top, key):
    with pytest.raises(InputError, match=f'cannot plan with {key}. Use the method "search"'):
        solve(line_scenario([customer], **top), method)


def test_the_annealers_running_sums_equal_the_costing(monkeypatch):
    prepare()
    scenario, found, improve = read("week"), [], annealer.Annealer.improve
    monkeypatch.setattr(annealer.Annealer, "improve", lambda *given: found.append(improve(*given)) or found[-1])
    run = Run(Problem(scenario), "search", float("inf"), iterations=8_000)
    search_week(run, [])
    valid = [schedule for schedule in found if schedule.profit > -float("inf")]
    assert len(valid) > 5
    for schedule in valid:
        costing = evaluate(scenario, run.problem.to_plan(schedule.to_tours()))
        assert (costing.violations, costing.profit) == ((), pytest.approx(schedule.profit - run.problem.sunk_cost))


def test_a_seed_repeats_on_any_number_of_threads_and_a_start_is_never_worsened():
    scenario = read("week")
    one, two = (solve(scenario, iterations=3_000, threads=threads) for threads in (1, 2))
    assert one.plan == two.plan
    assert solve(scenario, iterations=50, start=one.plan, seed=1).profit >= one.profit
    for changed in (scenario.replace(days=6), scenario.replace(fleet=scenario.fleet.replace(vehicles=1))):
        assert solve(changed, iterations=2_000, start=one.plan).plan.routes  # a start may break any rule


def test_a_vehicle_is_saved_by_spreading_the_visits_over_the_days():
    customers = [{"x": 5, "y": n / 10, "status": "serve"} for n in range(40)]
    scenario = line_scenario(
        customers, days=4, pricing={"markups": [0.5]}, fleet={"capacity": 50, "cost_per_period": 30}
    )
    assert solve(scenario, iterations=3_000).costing.vehicles.total() == 2


def test_a_window_that_cannot_be_met_names_the_earliest_arrival():
    customer = {"name": "Kiosk", "x": 90, "window": [360, 420], "status": "serve"}
    result = solve(line_scenario([customer], [{"window": [345, 900]}], speed=60))
    assert result.status == "infeasible"
    assert '"Kiosk"' in result.message
    assert "ends at 07:00, and the earliest that a vehicle can arrive is 07:15. Let the window end" in result.message


def today_of(customers, depots=({},), **top):
    priced = [{"price_today": 15, **customer} for customer in customers]
    return solve_today(line_scenario(priced, depots, **top), iterations=2_000, threads=1)


def test_today_keeps_its_depots_for_each_customer_and_leaves_out_prospects():
    customers = [{"depot_today": "D2"}, {"x": 99, "depot_today": "D1"}, {"served_today": False}, {"x": 98}]
    costing = today_of(customers, [{}, {"x": 100}]).costing
    assert {id: visits[0][0].depot.id for id, visits in costing.visits_by_customer().items()} in (
        {"C1": "D2", "C2": "D1", "C4": depot} for depot in ("D1", "D2")
    )
    assert costing.violations == ()


def test_today_breaks_as_few_windows_as_it_can_and_says_whose():
    customers = [{"x": 30, "window": [60, 70]}, {"x": -30, "window": [60, 75]}, {"x": 31, "window": [60, 80]}]
    today = today_of(customers, speed=60, fleet={"vehicles": 1})
    assert [violation.rule for violation in today.costing.violations] == ["window"]
    assert 'delivery windows for "C2"' in today.message


@pytest.mark.parametrize(("name", "floor"), [("iowa", 372_000), ("bakery", 23_400)])
def test_a_business_gets_a_valid_plan_above_today(name, floor):
    scenario = read(shared_path("businesses", f"{name}.json"))
    today, plan = solve_today(scenario, iterations=60_000), solve(scenario, iterations=60_000)
    assert (today.message, check(scenario, plan)) == ("", pytest.approx(plan.profit))
    assert floor < today.profit < plan.profit
