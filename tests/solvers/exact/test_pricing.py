"""Pricing at random duals, cuts and tolls, against a list of all routes."""

import itertools

import numpy as np
import pytest

from priceroute.model.problem import Problem, Tour
from priceroute.model.rules import within
from priceroute.solvers.exact import neighbourhoods, pricing, sharpening
from priceroute.solvers.exact.graphs import depot_graph, path_memory
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.pricing import Care, Market, Pricer
from priceroute.solvers.exact.rows import Row, pairs_in
from priceroute.solvers.exact.tolls import tiers_of
from tests.support.tiny import operation_scenario, random_scenario


def all_tours(problem, stops=(), load=0.0):
    """Of the first depot and the last kind of vehicle."""
    for customer in set(range(problem.customer_count)) - {customer for customer, _ in stops}:
        for offer in range(problem.offer_count[customer]):
            if within(heavier := load + problem.quantity[customer, offer], problem.fleets[-1].capacity):
                yield Tour(0, longer := (*stops, (customer, offer)), len(problem.fleets) - 1)
                yield from all_tours(problem, longer, heavier)


def fits(tour, network):
    problem, fleet = network.problem, network.problem.fleets[tour.fleet]
    nodes = [0, *(problem.depot_count + customer for customer, _ in tour.stops), 0]
    length, minutes = (legs[nodes[:-1], nodes[1:]].sum() for legs in (network.distance, network.minutes))
    load, room = sum(problem.quantity[stop] for stop in tour.stops), min(fleet.capacity, problem.depot_capacity[0])
    return within(length, fleet.max_distance) and within(minutes, fleet.max_minutes) and within(load, room)


def with_a_shift(seed, customers):
    scenario = operation_scenario(seed, customers).replace(speed=60)
    *others, last = scenario.fleets
    first, *rest = (*others, last.replace(capacity=20, vehicles=None, max_route_minutes=45 + seed % 30))
    return scenario.replace(fleet=first, other_fleets=rest)


def check_pricing(seed, make=random_scenario):
    """Says whether there was a route to find."""
    problem, dice = Problem(make(seed, customers=5)), np.random.default_rng(seed)
    tours = list(itertools.islice(all_tours(problem), 4000))
    if not 0 < len(tours) < 4000:
        return False
    network = Network(problem)
    prices = np.where(network.banned, -np.inf, network.profit)
    prices[network.visit] += dice.uniform(-40, 90, network.visit.shape)
    for band in dice.integers(1, 12, seed % 3):
        prices[network.band[0, band:]] -= dice.uniform(0, 80)
    triples = [tuple(dice.choice(5, 3, replace=False)) for _ in range(4)]
    cuts = [Row(np.zeros(0), np.zeros(0), -np.inf, 1, False, t, (*t, dice.integers(5))) for t in triples]
    duals = dice.uniform(0, 60, len(cuts))

    def values(tours):
        return network.features_of(tours) @ prices - duals @ pairs_in(cuts, tours, network) if tours else [0]

    best = max(0, *values([tour for tour in tours if fits(tour, network)]))
    remembering, pricer = neighbourhoods.Neighbourhoods(network), Pricer(network, np.zeros(1, dtype=np.int64))
    kind = tours[0].fleet
    graph, memory = depot_graph(network, 0, kind, prices), path_memory(network, remembering, cuts, duals)
    for care in Care:
        found = pricer.price(Market(0, kind, graph, memory, tiers_of(network, 0, kind, prices)), 0.0, care, [])
        assert found.ceiling >= best - 1e-9
        assert all(fits(tour, network) and remembering.allow(tour) for tour in found.tours)
        # Local search may leave a route lighter than the tier whose toll it counted.
        assert found.best <= max(values(found.tours)) + 1e-6
    assert found.endless or found.ceiling <= max(values(found.tours)) + 1e-6
    return best > 0


@pytest.mark.parametrize("sharp", [False, True])
def test_any_price_for_a_minute_keeps_the_best_route(sharp, monkeypatch):
    shift_prices = itertools.cycle([10, 50, 200, 2000, 80])

    def any_price(graph, _):
        return next(shift_prices) / graph.minutes.most

    monkeypatch.setattr(pricing, "price_of_a_minute", any_price)
    if sharp:
        monkeypatch.setattr(pricing, "_EASY_LABELS", 0)
    assert sum(check_pricing(seed, with_a_shift) for seed in range(25)) > 12


@pytest.mark.parametrize(("remembered", "sharp"), [(4, False), (4, True), (1, False), (2, True)])
def test_no_route_beats_the_ceiling_and_exact_pricing_finds_one_that_reaches_it(remembered, sharp, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "_FIRST_SIZE", remembered)
    if sharp:
        monkeypatch.setattr(pricing, "_EASY_LABELS", 1)
        monkeypatch.setattr(sharpening, "_NEIGHBOURS", 1)
    assert sum(check_pricing(seed) for seed in range(80)) > 40
