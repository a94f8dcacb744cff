"""Turns the prices of features into what the pricing kernels work on."""

from collections.abc import Sequence

import numpy as np

from priceroute.model.problem import tolerant
from priceroute.solvers.exact.kernels.graph import Floats, Graph, Memory
from priceroute.solvers.exact.neighbourhoods import Neighbourhoods
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, cut_sets

_BITS_OF_BYTE = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(float)


def depot_graph(network: Network, depot: int, prices: Floats) -> Graph:
    problem = network.problem
    nodes = np.append(problem.depot_count + np.arange(problem.customer_count), depot)
    arc_value = prices[network.arc[0, 0] :].reshape(network.arc.shape)[nodes].take(nodes, axis=1)
    arc_value[-1] += prices[network.route[depot]] / 2
    arc_value[:, -1] += prices[network.route[depot]] / 2
    limited = problem.max_route_distance < np.inf
    arc_length = network.distance[nodes].take(nodes, axis=1) if limited else np.zeros(arc_value.shape)

    prize = prices[network.offer] + prices[network.visit[depot]][:, None]
    prize += prices[network.load[depot]] * np.where(network.quantity < np.inf, network.quantity, 0)
    # An offer that needs more room than another must be worth more.
    prize[:, 1:][prize[:, 1:] <= np.maximum.accumulate(prize, axis=1)[:, :-1]] = -np.inf
    capacity, max_length = min(1.0, float(network.depot_capacity[depot])), float(tolerant(problem.max_route_distance))
    return Graph(arc_value, prize, network.quantity, capacity, arc_length, _way_home(arc_length), max_length)


def backwards(graph: Graph) -> Graph:
    arc_length = graph.arc_length.T.copy()
    return graph._replace(arc_value=graph.arc_value.T.copy(), arc_length=arc_length, way_home=_way_home(arc_length))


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


def _way_home(arc_length: Floats) -> Floats:
    """Shortest paths to the last node: without the triangle inequality, the direct arc may not be one."""
    shortest = np.append(arc_length[:-1, -1], 0.0)
    while shortest.any() and ((shorter := (arc_length + shortest).min(axis=1)) < shortest).any():
        shortest = np.minimum(shortest, shorter)
    return shortest
