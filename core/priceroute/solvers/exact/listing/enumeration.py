"""Lists every route of a depot that is worth more than a threshold, or else one as short through the same customers."""

import numpy as np

from priceroute.model.problem import tolerant
from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.listing.catalogue import Catalogue, terms_of
from priceroute.solvers.exact.listing.completions import completions
from priceroute.solvers.exact.listing.kernels.sets import HALF, PATH, Ledger, Limits, list_paths
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.pricing import Market

MOST_CUSTOMERS = 2 * HALF
# Completion bounds with a short memory come first. Each attempt has neighbours, a width, and the most paths.
_ATTEMPTS = ((8, 12, 150_000), (18, 40, 2_000_000))
_ROUNDING = 1e-7


def list_routes(network: Network, market: Market, threshold: float, halt: Integers) -> Catalogue | None:
    """None if there are too many, or if stopped."""
    graph, terms, threshold = market.graph, terms_of(market), threshold - _ROUNDING
    nodes = np.append(network.problem.depot_count + np.arange(len(graph.prize)), market.depot)
    distance, longest = network.distance[nodes].take(nodes, axis=1), tolerant(network.problem.max_route_distance)
    limits = Limits(distance, graph.quantity[:, 0].copy(), float(longest))
    for neighbours, width, most in _ATTEMPTS:
        rests = completions(network, market, terms.prices, threshold, neighbours, width, halt)
        if rests is None:
            return None
        paths, table = np.empty(most, PATH), np.zeros(1 << (2 * most).bit_length(), np.int32)
        work = np.empty(len(terms.prices)), np.empty(len(graph.prize)), np.empty(len(rests.top), np.int64)
        count = list_paths(terms, limits, rests, threshold, Ledger(paths, table, *work), halt)
        if count >= 0:
            return Catalogue(_traced(paths, _shortest_of_each_set(paths[:count], distance[:, -1])))
    return None


def _shortest_of_each_set(paths: np.ndarray, home: Floats) -> Integers:
    ends = np.flatnonzero(paths["may_end"])
    last = paths[ends]
    ends = ends[np.lexsort((last["length"] + home[last["node"]], last["low"], last["high"]))]
    return ends[(np.diff(paths["low"][ends], prepend=-1) != 0) | (np.diff(paths["high"][ends], prepend=-1) != 0)]


def _traced(paths: np.ndarray, ends: Integers) -> np.ndarray:
    backwards = []
    while ends.any():
        backwards.append(np.where(ends > 0, paths["node"][ends], -1).astype(np.int8))
        ends = paths["parent"][ends].clip(0)
    table = np.array([np.full(len(ends), -1, dtype=np.int8), *backwards[::-1]]).T
    return np.ascontiguousarray(np.take_along_axis(table, np.argsort(table < 0, axis=1, kind="stable"), axis=1))
