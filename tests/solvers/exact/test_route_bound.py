"""The route bound alone against brute force, at every round, also with the short cuts of large scenarios."""

import itertools

import pytest

from priceroute import Scenario
from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.exact import proof, route_bound
from priceroute.solvers.exact.route_bound import descent, memories
from priceroute.solvers.exact.route_bound.descent import Grade
from priceroute.solvers.run import Run
from tests.support.brute_force import best_profit
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario, without_rule
from tests.support.twists import with_asymmetric_matrix

COARSE = (Grade(2, 0, 1, 1), Grade(1, 0, 1, 1), Grade(4, 2, 2, 1), Grade(12, 3, 3, 1))


def last_bound(scenario, rounds):
    """With no plan to help, so that no branch is closed. Bounds only fall, so the last is the one to check."""
    run, looks = Run(Problem(scenario), "exact", 600), itertools.count()
    if proof.settle_at_once(run):
        return None
    prices = proof.bound_by_allocation(run)
    run.profit, run.bound = -1e9, 1e9
    route_bound.RouteBound(run, prices).improve(until=lambda: next(looks) > rounds)
    return run.bound


def crowded(seed):
    """Depots hold from half a vehicle to three, and every other time all must be served."""
    data = generate(7, 3, seed, stops_per_route=2.5, steep=seed % 3 == 0).to_dict()
    data["pricing"]["markups"] = data["pricing"]["markups"][::4]
    data["fleet"]["vehicles"] = None
    for number, depot in enumerate(data["depots"]):
        depot["capacity"] = data["fleet"]["capacity"] * (0.5 + (seed * 7 + number * 11) % 25 / 10)
    for customer in data["customers"]:
        customer["status"] = "serve" if seed % 2 else "consider"
    return Scenario.from_dict(data)


def crowded_operation(seed):
    """A shift that binds the larger of two kinds of vehicle, two zones, and now and then one-way driving times."""
    data = crowded(seed).to_dict()
    van = data["fleet"] | {"name": "Van", "max_route_minutes": 70, "cost_per_hour": 20}
    truck = van | {"name": "Truck", "capacity": 2 * van["capacity"], "vehicles": 1, "max_route_minutes": 45}
    data |= {"fleet": van, "other_fleets": [truck], "speed": 60, "service_minutes": 7}
    data["customers"] = [own | {"zone": f"Z{number % 2}"} for number, own in enumerate(data["customers"][:6])]
    scenario = Scenario.from_dict(data)
    return scenario.replace(duration_matrix=with_asymmetric_matrix(scenario).distance_matrix) if seed % 3 else scenario


def use_coarse_grades(monkeypatch):
    for module in (descent, route_bound):
        monkeypatch.setattr(module, "GRADES", COARSE)
    monkeypatch.setattr(memories, "_FIRST_SIZE", 0)
    monkeypatch.setattr(memories, "_BITS", 4)


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize(
    ("make", "seeds"),
    [(random_scenario, 6), (business_scenario, 10), (crowded, 2), (operation_scenario, 5), (crowded_operation, 2)],
)
def test_no_bound_is_too_low_and_most_are_close(make, seeds, coarse, monkeypatch):
    monkeypatch.setattr(descent, "_MOST_ROUNDS", 10)
    if coarse:
        use_coarse_grades(monkeypatch)
    close = []
    for seed in range(seeds):
        scenario = make(seed)
        if (best := best_profit(scenario)) is not None and (bound := last_bound(scenario, 55)) is not None:
            assert bound >= best - 1e-9, seed
            close.append(bound <= best + 0.1 * abs(best) + 1)
    assert sum(close) >= len(close) / 2 > 0


@pytest.mark.parametrize("limit", ["max_route_minutes", "max_route_distance"])
def test_short_routes_cannot_make_up_for_one_that_is_too_long(limit):
    """Each of the far pair is within reach, but a route to both is not, and routes to the near ones cost nothing."""
    far = [{"x": 20, "y": 0, "demand": 20}, {"x": 0, "y": 20, "demand": 20}]
    scenario = line_scenario([*far, *[{"x": 0}] * 3], fleet={limit: 45}, speed=60)
    best = best_profit(scenario)
    assert best - 1e-9 <= last_bound(scenario, 55) < best + 0.3 * (best_profit(without_rule(scenario, limit)) - best)


def test_the_bound_knows_what_a_zone_costs():
    thrifty = {"segments": {"thrifty": {"a": 5.6, "b": 0.37, "v": 1}}}
    scenario = line_scenario([{"zone": "Z"}, {"zone": "Z", "segment": "thrifty"}] * 2, pricing=thrifty)
    best = best_profit(scenario)
    assert best - 1e-9 <= last_bound(scenario, 55) < best + 0.3 * (best_profit(without_rule(scenario, "zone")) - best)
