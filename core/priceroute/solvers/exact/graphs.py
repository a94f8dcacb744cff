"""Turns the prices of features into what the pricing kernels work on."""

from collections.abc import Sequence

import numpy as np

from priceroute.model.problem import tolerant
from priceroute.solvers.exact.kernels.graph import Floats, Gauge, Graph, Memory
from priceroute.solvers.exact.neighbourhoods import Neighbourhoods
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, cut_sets

_BITS_OF_BYTE = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(float)


def depot_graph(network: Network, depot: int, kind: int, prices: Floats) -> Graph:
    problem, fleet = network.problem, network.problem.fleets[kind]
    nodes = np.append(problem.depot_count + np.arange(problem.customer_count), depot)

    def own(arcs: Floats) -> Floats:
        return arcs[nodes].take(nodes, axis=1)

    def gauge(legs: Floats, most: float) -> Gauge:
        if most == np.inf:
            return Gauge(np.zeros((len(nodes), len(nodes))), np.zeros(len(nodes)), most)
        return _gauge(own(legs), float(tolerant(most)))

    arc_value = own(prices[network.arc[0, 0] :].reshape(network.arc.shape))
    arc_value[-1] += prices[network.route[depot, kind]] / 2
    arc_value[:, -1] += prices[network.route[depot, kind]] / 2
    prize = prices[network.offer] + prices[network.visit[depot]][:, None]
    prize += prices[network.load[depot]] * np.where(network.quantity < np.inf, network.quantity, 0)
    if network.mixed:
        arc_value -= own(network.surcharges[kind])
        prize += prices[network.ride[kind]][:, None]
    # An offer that needs more room than another must be worth more.
    prize[:, 1:][prize[:, 1:] <= np.maximum.accumulate(prize, axis=1)[:, :-1]] = -np.inf
    length, minutes = gauge(network.distance, fleet.max_distance), gauge(network.minutes, fleet.max_minutes)
    return Graph(arc_value, prize, network.quantity, network.route_room(depot, kind), length, minutes)


def backwards(graph: Graph) -> Graph:
    length, minutes = (_gauge(own.arc.T.copy(), own.most) for own in (graph.length, graph.minutes))
    return graph._replace(arc_value=graph.arc_value.T.copy(), length=length, minutes=minutes)


def coarsened(graph: Graph, steps: int, room_price: float) -> Graph:
    """Quantities rounded to whole steps, and the difference paid for: far fewer paths, of nearly the same worth."""
    step = graph.capacity / steps
    quantity = np.maximum(np.round(graph.quantity / step), 1)
    fits = graph.quantity <= graph.capacity
    rounding = np.where(fits, quantity, 0) * step - np.where(fits, graph.quantity, 0)
    prize = np.where(fits, graph.prize + room_price * rounding, -np.inf)
    prize[:, :-1][(quantity[:, :-1] == quantity[:, 1:]) & (prize[:, :-1] <= prize[:, 1:])] = -np.inf
    return graph._replace(prize=prize, quantity=quantity, capacity=float(steps))


def path_memory(network: Network, neighbourhoods: Neighbourhoods, rows: Sequence[Row], duals: Floats) -> Memory:
    priced = [number for number in np.flatnonzero(duals > 0).tolist() if rows[number].triple]
    in_triple, in_memory = cut_sets([rows[number] for number in priced], network)
    bits, prices = 1 << np.arange(len(priced), dtype=np.int64), np.zeros(64)
    prices[: len(priced)] = duals[priced]
    by_byte = prices.reshape(8, 8) @ _BITS_OF_BYTE
    return Memory(neighbourhoods.members, neighbourhoods.bit, bits @ in_triple, bits @ in_memory, by_byte)


def _gauge(arcs: Floats, most: float) -> Gauge:
    return Gauge(arcs, shortest_ways(arcs, np.append(arcs[:-1, -1], 0.0)), most)


def shortest_ways(arcs: Floats, direct: Floats) -> Floats:
    """From each node to a goal: without the triangle inequality, the `direct` way may not be the shortest."""
    shortest = direct
    while shortest.any() and ((shorter := (arcs + shortest).min(axis=1)) < shortest).any():
        shortest = np.minimum(shortest, shorter)
    return shortest
