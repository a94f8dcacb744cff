"""Rows that every plan satisfies and the LP's solution does not."""

import heapq

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact.groups import poorly_entered, vehicles_for
from priceroute.solvers.exact.kernels.graph import SET_SIZE, Floats
from priceroute.solvers.exact.kernels.separation import overused_triples
from priceroute.solvers.exact.master import Master
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, limit

_CUTS_PER_ROUND = 20
_TRIPLES_PER_CUSTOMER = 3
_TRIPLES_WEIGHED = 1500
_LARGEST_MEMORY = 12
_LEAST_VIOLATION = 0.05


def depot_links(network: Network, amounts: Floats) -> list[Row]:
    """A depot serves a customer no more than it is open."""
    excess = amounts[network.visit] - amounts[network.open][:, None]
    return [
        limit([network.visit[depot, customer], network.open[depot]], [1, -1], upper=0, lasting=False)
        for depot, customer in np.argwhere(excess > 1e-6)
    ]


def entry_cuts(network: Network, amounts: Floats) -> list[Row]:
    """A group is entered if one of it is served, and once for each vehicle load that it must be sent.

    Each served customer is reached from inside the group or from outside, so these limit the arcs inside. Their duals
    also take away the gain of driving in circles, at no cost to pricing.
    """
    problem = network.problem
    customers = np.flatnonzero(amounts[network.unserved] < 1 - 1e-6)
    arcs = network.arc[np.ix_(problem.depot_count + customers, problem.depot_count + customers)]
    unserved = amounts[network.unserved[customers]]
    loads = np.where(problem.must_serve, np.minimum(network.quantity[:, 0], 1), 0)[customers]
    cuts = []
    for members in poorly_entered(amounts[arcs] + amounts[arcs].T, unserved, loads, _CUTS_PER_ROUND):
        vehicles = float(vehicles_for(loads[members].sum()))
        counted = members if vehicles > 0 else np.delete(members, unserved[members].argmin())
        features = np.append(arcs[np.ix_(members, members)], network.unserved[customers[counted]])
        cuts.append(limit(features, upper=len(members) - max(vehicles, 1), lasting=False))
    return cuts


def triple_cuts(master: Master) -> list[Row]:
    """At most one route visits two of any three customers (Jepsen et al., 2008; limited memory: Pecin et al., 2017)."""
    used = master.used()
    visits = np.zeros((master.network.problem.customer_count, len(used)), dtype=np.int64)
    for route, (_, tour) in enumerate(used):
        np.add.at(visits[:, route], [customer for customer, _ in tour.stops], 1)
    shares = np.array([share for share, _ in used], dtype=float)
    triples = overused_triples(visits, shares, visits * shares @ visits.T, 1 + _LEAST_VIOLATION)

    room = min(_CUTS_PER_ROUND, SET_SIZE - sum(bool(row.triple) for row in master.rows))
    paths = [(share, [customer for customer, _ in tour.stops]) for share, tour in used]
    candidates = []
    for _, first, second, third in heapq.nlargest(_TRIPLES_WEIGHED, triples):
        triple = (first, second, third)
        violation, memory = _short_memory(triple, [paths[k] for k in np.flatnonzero(visits[triple, :].sum(axis=0) > 1)])
        if violation > _LEAST_VIOLATION:
            candidates.append((violation / len(memory), triple, tuple(memory)))

    cuts: list[Row] = []
    uses = np.zeros(len(visits), dtype=int)
    for _, triple, remembered in sorted(candidates, reverse=True):
        if len(cuts) < room and uses[list(triple)].max() < _TRIPLES_PER_CUSTOMER:
            uses[list(triple)] += 1
            cuts.append(Row(np.zeros(0, np.int64), np.zeros(0), -np.inf, 1, False, triple, remembered))
    return cuts


def overload_cuts(network: Network, tours: list[Tour]) -> list[Row]:
    """Rule out shipments that overfill a depot by so little that the LP does not notice."""
    cuts = []
    for depot, capacity in enumerate(network.depot_capacity):
        stops = [stop for tour in tours if tour.depot == depot for stop in tour.stops]
        if sum(network.quantity[stop] for stop in stops) > capacity:
            features = [f for c, offer in stops for f in (network.visit[depot, c], *network.offer[c, offer:])]
            cuts.append(limit(features, upper=2 * len(stops) - 1))
    return cuts


def _short_memory(triple: tuple[int, ...], paths: list[tuple[float, list[int]]]) -> tuple[float, set[int]]:
    """A cut's violation with a memory of limited size, and that memory. A long one multiplies the work of pricing."""
    stretches = []
    for share, customers in paths:
        places = [position for position, customer in enumerate(customers) if customer in triple]
        stretches += [(share, customers[start:end]) for start, end in zip(places[::2], places[1::2], strict=False)]
    use, memory = 0.0, set(triple)
    for share, stretch in sorted(stretches, key=lambda pair: len(pair[1]) / pair[0]):
        if len(wider := memory.union(stretch)) <= _LARGEST_MEMORY:
            use, memory = use + share, wider
    return use - 1, memory
