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
from tests.support.tiny import business_scenario, operation_scenario, random_scenario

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


def use_coarse_grades(monkeypatch):
    for module in (descent, route_bound):
        monkeypatch.setattr(module, "GRADES", COARSE)
    monkeypatch.setattr(memories, "_FIRST_SIZE", 0)
    monkeypatch.setattr(memories, "_BITS", 4)


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize(
    ("make", "seeds"), [(random_scenario, 6), (business_scenario, 10), (crowded, 2), (operation_scenario, 12)]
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
