"""Completion bounds that know of short cycles and of true loads, from labelling with a short memory."""

import numpy as np

from priceroute.solvers.exact.graphs import backwards
from priceroute.solvers.exact.kernels.completion import Completion
from priceroute.solvers.exact.kernels.dominance import TIE
from priceroute.solvers.exact.kernels.graph import Effort, Graph, Memory
from priceroute.solvers.exact.kernels.labelling import COMPLETE, Workspace, grow_paths

_NEIGHBOURS = 4
_STEPS = 512


def sharp_bounds(
    graph: Graph, memory: Memory, reverse_bounds: Completion, effort: Effort, space: Workspace
) -> Completion | None:
    """They hold for the routes above the effort's threshold. None if they are out of reach."""
    brief = memory._replace(neighbour_bit=memory.neighbour_bit & (1 << _NEIGHBOURS) - 1, cuts_kept=memory.cuts_touched)
    whole_way = effort._replace(reach=graph.capacity, load_per_minute=0.0)
    count, ending = grow_paths(backwards(graph), brief, reverse_bounds, whole_way, space)
    if ending != COMPLETE:
        return None
    customers, steps_per_load = len(graph.prize), _STEPS / graph.capacity
    node, load = space.labels["node"][:count].copy(), space.labels["load"][:count].copy()
    value = space.labels["value"][:count] + 2 * TIE * (customers + 1)
    if minute_price := reverse_bounds.minute_price:
        value += minute_price * (graph.minutes.most - space.labels["minutes"][:count])

    def enter(table: np.ndarray, loads: np.ndarray, values: np.ndarray) -> None:
        fits = loads <= graph.capacity
        np.maximum.at(table.ravel(), (loads[fits] * steps_per_load).astype(int) * customers + node[fits], values[fits])

    arriving, leaving = np.full((2, _STEPS + 1, customers), -np.inf)
    enter(leaving, load, value)
    for quantity, prize in zip(graph.quantity.T, graph.prize.T, strict=True):
        enter(arriving, load + quantity[node], value + prize[node])
    return Completion(np.maximum.accumulate(arriving), np.maximum.accumulate(leaving), steps_per_load, minute_price)
