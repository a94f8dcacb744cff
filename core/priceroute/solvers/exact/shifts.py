"""Pricing where the shift binds. Labelling keeps it exactly; a price for each minute lets it prune and halve paths."""

import numpy as np

from priceroute.solvers.exact.kernels.completion import Completion, completion_bounds
from priceroute.solvers.exact.kernels.graph import Effort, Graph, Integers
from priceroute.solvers.exact.network import TYPICAL

_SHIFT_PRICES = TYPICAL * np.geomspace(0.25, 32, 10)
_TRIAL_STEPS = 32
_EVEN_PRICE = TYPICAL / 2  # of a shift that binds about as much as the vehicle


def timed_bounds(graph: Graph, steps: int, minute_price: float, halt: Integers) -> Completion:
    """The rest of a route pays for its minutes, and is paid for all that the shift has left. Any price is valid."""
    if not minute_price:
        return completion_bounds(graph, steps, halt)
    bounds = completion_bounds(
        graph._replace(arc_value=graph.arc_value - minute_price * graph.minutes.arc), steps, halt
    )
    shift = minute_price * graph.minutes.most * (1 + 1e-12)
    return Completion(bounds.arriving + shift, bounds.leaving + shift, bounds.steps_per_load, minute_price)


def best_route_bound(graph: Graph, bounds: Completion) -> float:
    first_stops = graph.arc_value[-1, :-1] - bounds.minute_price * graph.minutes.arc[-1, :-1]
    possible = first_stops > -np.inf
    return float(np.max(first_stops[possible] + bounds.arriving[-1, possible], initial=-np.inf))


def price_of_a_minute(graph: Graph, halt: Integers) -> float:
    """About the one that gives the lowest bound, which is convex in it; 0 if the shift does not bind."""
    if graph.minutes.most == np.inf:
        return 0.0
    best, lowest = 0.0, np.inf
    for price in (0.0, *(_SHIFT_PRICES / graph.minutes.most).tolist()):
        bound = best_route_bound(graph, timed_bounds(graph, _TRIAL_STEPS, price, halt))
        if bound >= lowest:
            break
        best, lowest = price, bound
    return best


def half_way(graph: Graph, threshold: float, width: int, minute_price: float) -> Effort:
    """Paths grow to half of a blend of the capacity and the shift, in which the dearer counts more."""
    if not minute_price:
        return Effort(threshold, graph.capacity / 2, width)
    shift = graph.capacity * (minute_price * graph.minutes.most / _EVEN_PRICE) ** 2  # as a load
    return Effort(threshold, (graph.capacity + shift) / 2 * (1 + 1e-12), width, shift / graph.minutes.most)
