"""Listed routes against all routes, and the tree that lists them against brute force."""

import itertools

import numpy as np
import pytest

from priceroute.model.problem import Problem
from priceroute.solvers.exact import neighbourhoods, tree
from priceroute.solvers.exact.listing import enumeration
from tests.solvers.exact.test_pricing import all_tours, fits, random_market
from tests.solvers.exact.test_proofs import StopAfter, assert_proven, assert_valid, prove_unaided
from tests.solvers.exact.test_route_bound import crowded
from tests.support.brute_force import best_profit
from tests.support.tiny import business_scenario, random_scenario


def check_listing(seed):
    """Says whether there was anything to list."""
    problem = Problem((random_scenario, business_scenario)[seed % 2](seed, customers=5))
    tours = list(itertools.islice(all_tours(problem), 4000))
    if not 0 < len(tours) < 4000 or problem.forced_closed.all():
        return False
    network, market, values = random_market(problem, seed)
    tours = [tour for tour in tours if fits(tour, network)]
    worth = np.array(values(tours))
    threshold = np.quantile(worth, 0.8) - 1e-6
    catalogue = enumeration.list_routes(network, market, threshold, np.zeros(1, dtype=np.int64))
    if catalogue is None or not tours:
        return False

    def length(customers):
        nodes = [0, *(problem.depot_count + customer for customer in customers), 0]
        return sum(network.distance[arc] for arc in itertools.pairwise(nodes))

    orders = {tuple(route[route >= 0].tolist()) for route in catalogue.routes}
    listed = {frozenset(order): length(order) for order in orders}
    listed_values = []
    for tour, value in zip(tours, worth, strict=True):
        order = tuple(customer for customer, _ in tour.stops)
        assert value <= threshold or listed[frozenset(order)] <= length(order) + 1e-9
        listed_values += [value] * (order in orders)
    found, limits = catalogue.price(market, threshold, threshold)
    best = max(threshold, *listed_values)
    assert found.ceiling == pytest.approx(best, abs=1e-6)
    assert best == threshold or best <= min(limits.max(), max(values(found.tours)) + 1e-6)
    return True


def test_every_route_above_the_threshold_is_listed_or_one_as_short_and_the_best_is_found_again():
    assert sum(check_listing(seed) for seed in range(40)) > 20


def list_early(monkeypatch):
    """Returns the list that collects the nodes made."""
    listed, listed_node = [], tree.listed_node
    monkeypatch.setattr(tree, "_LISTABLE_GAP", 1e9)
    monkeypatch.setattr(tree, "listed_node", lambda *given: listed.append(listed_node(*given)) or listed[-1])
    monkeypatch.setattr(neighbourhoods, "_FIRST_SIZE", 1)
    return listed


def test_a_tree_that_lists_routes_at_once_equals_brute_force_wherever_it_is_stopped(monkeypatch):
    listed = list_early(monkeypatch)
    for scenario in [*map(crowded, range(2)), *(business_scenario(seed, 6) for seed in range(8))]:
        result, bounds = prove_unaided(scenario)
        assert_proven(result, best_profit(scenario))
        assert_valid(bounds + prove_unaided(scenario, StopAfter(40))[1], best_profit(scenario))
    assert sum(node is not None for node in listed) > 1
