import itertools
import math
import random
import threading

import pytest

from priceroute import InputError, solve
from priceroute.generator import generate
from priceroute.model.problem import Problem, Tour
from priceroute.solvers.run import Run
from priceroute.solvers.two_phase.routes import RouteMaker
from priceroute.solvers.two_phase.scope import refusal
from priceroute.solvers.two_phase.selection import Candidate, select
from tests.support.brute_force import best_profit
from tests.support.checker import paper_scenario
from tests.support.tiny import line_scenario


def with_hours_and_handling(scenario):
    return scenario.replace(
        speed=60,
        service_minutes=5,
        fleet=scenario.fleet.replace(max_route_minutes=38, cost_per_hour=12),
        depots=[depot.replace(unit_cost=0.2 * number) for number, depot in enumerate(scenario.depots, 1)],
    )


@pytest.fixture(scope="module", params=[lambda scenario: scenario, with_hours_and_handling])
def played(request):
    scenario = request.param(generate(16, 3, seed=2, stops_per_route=1.5, tight_depots=True))
    *rounds, selection = (result := solve(scenario, "two-phase", 600)).trace
    return scenario, result, rounds, selection


def distance(here, there):
    return math.dist((here.x, here.y), (there.x, there.y))


def test_each_round_follows_figures_1_to_3(played):
    scenario, _, rounds, _ = played
    problem = Problem(scenario)
    smallest = {c.id: problem.quantity[n, 0] for n, c in enumerate(scenario.customers) if problem.offer_count[n]}
    waiting = {customer.id: customer for customer in scenario.customers if customer.id in smallest}
    depots = {depot.id: depot for depot in scenario.depots}
    left = {depot.id: depot.capacity for depot in scenario.depots}
    per_route = round(scenario.fleet.capacity * len(waiting) / sum(c.demand for c in waiting.values()))
    for this in rounds:
        sums = {n: sum(sorted(distance(d, c) for c in waiting.values())[:per_route]) for n, d in depots.items()}
        assert this.depot == min(sums, key=sums.get)
        assert this.room == pytest.approx(min(scenario.fleet.capacity, left[this.depot]))
        here, unpicked, load = depots[this.depot], dict(waiting), 0
        for customer in this.subgroup:
            assert load <= this.room
            assert customer == min(unpicked, key=lambda other: distance(here, unpicked[other]))
            here, load = unpicked.pop(customer), load + smallest[customer]
        assert load > this.room or not unpicked
        if this.route:
            left[this.depot] -= this.load
            for stop in this.route.stops:
                del waiting[stop.customer]
        else:
            del depots[this.depot]
    assert not waiting or not depots


def test_each_route_is_the_best_for_one_vehicle_and_a_free_depot(played):
    scenario, _, rounds, _ = played
    for this in rounds:
        alone = scenario.replace(
            depots=[d.replace(fixed_cost=0, capacity=this.room) for d in scenario.depots if d.id == this.depot],
            customers=[customer for customer in scenario.customers if customer.id in this.subgroup],
            fleet=scenario.fleet.replace(vehicles=1),
        )
        assert this.proven
        assert this.profit == pytest.approx(best_profit(alone))


def test_the_plan_is_made_of_the_routes_that_the_trace_keeps(played):
    _, result, rounds, selection = played
    assert result.plan.routes
    assert set(result.plan.routes) == {rounds[position].route for position in selection.kept}


@pytest.mark.parametrize("seed", range(40))
def test_phase_2_finds_the_best_choice_of_routes(seed):
    dice = random.Random(seed)
    depots = [{"fixed_cost": dice.randint(0, 40), "status": dice.choice(["consider", "open"])} for _ in range(3)]
    problem = Problem(line_scenario([{}] * 8, depots, fleet={"vehicles": dice.randint(1, 6)}))
    routes = [Candidate(Tour(dice.randrange(3), ()), dice.uniform(-5, 30), dice.random() < 0.2, n) for n in range(8)]

    def profit(chosen):
        used = {route.tour.depot for route in chosen} | {n for n in range(3) if depots[n]["status"] == "open"}
        return sum(route.profit for route in chosen) - sum(depots[n]["fixed_cost"] for n in used)

    choices = (c for size in range(problem.vehicles + 1) for c in itertools.combinations(routes, size))
    best = max((profit(c) for c in choices if all(r in c for r in routes if r.required)), default=None)
    kept = select(problem, routes)
    assert (None if kept is None else profit(kept)) == pytest.approx(best)


def test_it_gives_the_published_profit_of_the_smallest_instance():
    assert solve(paper_scenario("Pe-12x2x6"), "two-phase", 600).profit == pytest.approx(65.28, abs=0.005)


def test_a_customer_who_fits_no_vehicle_does_not_end_a_depots_turn():
    result = solve(line_scenario([{"demand": 500}, {}]), "two-phase")
    assert [stop.customer.id for stop in result.costing.stops] == ["C2"]


def test_a_required_customer_is_served_even_if_nearer_ones_would_fill_the_depot():
    result = solve(line_scenario([{}, {}, {"x": 90, "status": "serve"}], [{"capacity": 10}]), "two-phase")
    assert [stop.customer.id for stop in result.costing.stops] == ["C3"]


def test_a_walk_that_meets_barred_legs_goes_on_from_an_earlier_stop():
    matrix = [[0, 1, None, None], [None, 0, 1, 2], [None, None, 0, None], [1, None, None, 0]]
    result = solve(line_scenario([{}] * 3, distance_matrix=matrix, fleet={"cost_per_distance": 0}), "two-phase")
    assert result.trace[0].subgroup == ("C1", "C2", "C3")
    assert [stop.customer.id for stop in result.costing.stops] == ["C1", "C3"]


@pytest.mark.parametrize(
    ("scenario", "rule"),
    [
        (line_scenario([{"zone": "north"}] * 2), "price zones"),
        (
            line_scenario(
                [{}], fleet={"name": "Van"}, other_fleets=[{"name": "Bike", "capacity": 9, "cost_per_distance": 0}]
            ),
            "several kinds of vehicle",
        ),
    ],
)
def test_rules_that_do_not_fit_its_steps_are_refused_by_name(scenario, rule):
    with pytest.raises(InputError, match=rule):
        solve(scenario, "two-phase")
    assert rule in refusal(scenario)


def test_a_zone_of_one_binds_nobody_and_is_not_refused():
    assert refusal(line_scenario([{"zone": "north"}, {"zone": "south"}])) is None


def test_quick_routes_keep_the_shift_and_count_hours_and_handling():
    run = Run(Problem(with_hours_and_handling(generate(40, 6))), "two-phase", 600)
    maker = RouteMaker(run, milp_deadline=0)
    list(maker.make_routes())
    kept = select(run.problem, maker.candidates)
    assert kept
    assert run.offer(candidate.tour for candidate in kept)
    depots = run.problem.depot_cost[list({candidate.tour.depot for candidate in kept})].sum()
    assert run.profit == pytest.approx(sum(candidate.profit for candidate in kept) - depots)


def test_without_time_for_milps_quick_routes_still_make_a_good_plan():
    run = Run(Problem(generate(300, 6, segments=True)), "two-phase", 600)
    maker = RouteMaker(run, milp_deadline=0)
    list(maker.make_routes())
    assert not any(this.proven for this in maker.rounds)
    assert run.offer(candidate.tour for candidate in select(run.problem, maker.candidates))
    assert run.profit > 0.5 * solve(run.problem.scenario, iterations=3_000).profit


def test_a_stop_keeps_the_best_of_the_routes_so_far():
    scenario, stop = line_scenario([{}] * 30, fleet={"capacity": 20}), threading.Event()
    result = solve(scenario, "two-phase", 600, stop=stop, on_progress=lambda _: stop.set())
    assert len(result.plan.routes) == len(result.trace) - 1 == 1
