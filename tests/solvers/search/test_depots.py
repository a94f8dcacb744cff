"""The choice of depots, where they differ much in size."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from priceroute import solve
from priceroute.generator import generate
from priceroute.solvers.search.siting import Siting, propose_depots


def random_siting(seed, worth):
    random = np.random.default_rng(seed)
    load, room = random.uniform(10, 20, 30), random.choice([25.0, 25, 25, 110, 240], 12)
    haul = np.linalg.norm(random.random((30, 1, 2)) - random.random((12, 2)), axis=2)
    cost = 8 * room**0.8 * random.uniform(0.9, 1.1, 12)
    return Siting(load, worth * random.uniform(0.8, 1.2, 30), haul, room, cost, np.inf)


def least_cost(siting, chosen=None):
    """By HiGHS. Columns: what each depot ships to each customer, what each customer goes without, and the depots."""
    load, worth, haul, room, cost, _ = siting
    customers, depots = haul.shape
    served = np.hstack([np.kron(np.eye(customers), np.ones(depots)), np.eye(customers), 0 * haul])
    shipped = np.hstack([np.tile(np.eye(depots), customers), 0 * haul.T, -np.diag(room)])
    flows = np.zeros(haul.size + customers)
    lower, upper = (0 * room, 0 * room + 1) if chosen is None else (chosen, chosen)
    return milp(
        np.concatenate([haul.ravel(), np.minimum(worth, 1e4), cost]),
        integrality=np.append(flows, np.ones(depots)),
        bounds=Bounds(np.append(flows, lower), np.append(flows + np.inf, upper)),
        constraints=[LinearConstraint(served, load, load), LinearConstraint(shipped, ub=0)],
    ).fun


@pytest.mark.parametrize(("seed", "worth"), list(product(range(3), (np.inf, 4.5))))
def test_a_proposal_is_about_as_good_as_the_milps_choice(seed, worth):
    siting = random_siting(seed, worth)
    proposed = {tuple(chosen) for sets in list(propose_depots(siting, 60))[30:] for chosen in sets}
    assert min(least_cost(siting, np.array(chosen)) for chosen in proposed) <= 1.005 * least_cost(siting)


@pytest.mark.parametrize("status", ["serve", "consider"])
def test_many_small_depots_give_way_to_a_large_one(status):

    scenario = generate(120, 25, seed=4)
    demand = sum(customer.demand for customer in scenario.customers)
    small = [depot.replace(capacity=demand / 20, fixed_cost=1_000) for depot in scenario.depots[1:]]
    large = scenario.depots[0].replace(capacity=1.02 * demand, fixed_cost=18_000)
    scenario = scenario.replace(
        pricing=scenario.pricing.replace(markups=[0.25]),
        fleet=scenario.fleet.replace(vehicles=None, cost_per_distance=0.1),
        depots=[large, *small],
        customers=[c.replace(status=status, unserved_penalty=50 * c.demand) for c in scenario.customers],
    )
    assert solve(scenario, iterations=100_000).costing.open_depots == (large,)
