"""What the rest of a route can add, by the room left and by whom it visits soon after."""

import numpy as np

from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.listing.kernels.sets import HALF, Completions
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.pricing import Market
from priceroute.solvers.exact.route_bound.kernels import paths
from priceroute.solvers.exact.route_bound.memories import Memories
from priceroute.solvers.exact.route_bound.workshop import Grain, Workshop

_CELLS, _STEPS_PER_CELL = 32, 16


def completions(
    network: Network, market: Market, prices: Floats, threshold: float, neighbours: int, width: int, halt: Integers
) -> Completions | None:
    """They hold for the routes above the threshold. None if stopped, or if weightless stops can be circled for gain."""
    graph, grain, count = market.graph, Grain(_CELLS * _STEPS_PER_CELL - 1, width), len(market.graph.prize)
    memories = Memories(network.apart, 0)
    memories.remember(*np.nonzero(market.memory.neighbour_bit[:-1]))
    nearest = np.argsort(network.apart, axis=1)[:, :neighbours]
    memories.remember(np.repeat(np.arange(count), nearest.shape[1]), nearest.ravel())
    fronts = _ways_back(network, market, memories, grain, threshold, halt)
    if fronts is None:
        return None

    sizes = fronts.sizes[count:]
    state = np.repeat(np.arange(len(sizes)), sizes)
    ways = fronts.paths[count + state, np.arange(len(state)) - (np.cumsum(sizes) - sizes)[state]]
    room, node = np.divmod(state, count)
    # A route that keeps to a lighter tier leaves some room unused, for a lower toll.
    shares, tolls = np.array(market.tiers).T[:, :, None]
    room = room + np.floor((1 - shares) / grain.step).astype(np.int64)
    fits = room <= grain.steps
    place = (room // _STEPS_PER_CELL * count + node)[fits]
    memory, value = np.broadcast_to(ways["memory"], fits.shape)[fits], (ways["value"] + threshold / 2 - tolls)[fits]
    order = np.lexsort((memory, place))
    place, memory, value = place[order], memory[order], value[order]
    load = graph.capacity * (1 - np.arange(grain.steps + 1) * grain.step) + 1e-12  # the most that may come before
    starts = np.flatnonzero((np.diff(place, prepend=-1) != 0) | (np.diff(memory, prepend=-1) != 0))
    before, place = load[room[fits][order]], place[starts]
    adds = np.array([np.maximum.reduceat(value + price * before, starts) for price in prices])

    first = np.searchsorted(place, np.arange(_CELLS * count + 1))
    most, filled = np.full((len(prices), _CELLS * count), -np.inf), np.flatnonzero(np.diff(first))
    most[:, filled] = np.maximum.reduceat(adds, first[filled], axis=1)
    visited = memories.sets(place % count, memory[starts], HALF)
    by_cell = most.reshape(len(prices), _CELLS, count).swapaxes(0, 1).copy()
    return Completions(load[::_STEPS_PER_CELL].copy(), by_cell, first, visited, adds)


def _ways_back(
    network: Network, market: Market, memories: Memories, grain: Grain, threshold: float, halt: Integers
) -> paths.Fronts | None:
    """Paths driven backwards from the depot. Each end of a route bears half of the threshold."""
    graph, workshop, each = market.graph, Workshop(), np.arange(len(market.graph.prize))
    ends = np.array([graph.arc_value[:-1, -1], graph.arc_value[-1, :-1]]) - threshold / 2
    weight, costs = grain.weights(graph.quantity / graph.capacity), -graph.arc_value[:-1, :-1]
    shares, tolls = np.array(market.tiers).T
    toll = tolls[np.searchsorted(shares, np.arange(grain.steps + 1) * grain.step - 1e-9)]
    stage = workshop.stage(ends, graph.prize, weight, toll, memories, each)
    tables = workshop.tables(len(each), grain)
    paths.lay_arcs(costs, np.zeros(costs.shape), memories.kept, each, 1.0, True, stage)
    rest = tables.rest if network.symmetric else tables.rest.copy()
    return tables.fronts if paths.grow(stage, tables, rest, grain.steps, halt) else None
