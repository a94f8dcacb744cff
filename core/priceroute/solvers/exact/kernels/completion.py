"""Completion bounds: the most that the rest of a route can add, given the room left in the vehicle.

Quantities are rounded down to whole steps, and a path may revisit any customer but the one it has just left (the
q-routes of Christofides, Mingozzi and Toth, 1981). Both can only raise the bound.
"""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner, kernel
from priceroute.solvers.exact.kernels.graph import Floats, Graph, Integers

_MOST_SWEEPS = 24
# The best value, the best with another next stop, and the next stop of the best.
_CHOICE = np.dtype([("best", np.float64), ("second", np.float64), ("next", np.int64)], align=True)


class Completion(NamedTuple):
    arriving: Floats  # [steps of room, customer], before serving it
    leaving: Floats  # [steps of room, customer], after serving it
    steps_per_load: float
    minute_price: float  # each minute that the path has taken lowers the bounds by this much


@inlined
def steps_in(room: float, bounds: Completion) -> int:
    return int(room * bounds.steps_per_load + 1e-6)


@kernel
def completion_bounds(graph: Graph, steps: int, halt: Integers) -> Completion:
    """Infinite where they cannot be had in reasonable time, or once `halt` is set."""
    count, offers = graph.prize.shape
    steps_per_load = steps / graph.capacity
    weight = np.empty((count, offers), np.int64)
    arriving, leaving = np.empty((steps + 1, count)), np.empty((steps + 1, count))
    onward, served = np.empty((steps + 1, count), _CHOICE), np.empty(count, _CHOICE)
    into = np.empty((count, count))
    weightless = 0
    for node in range(count):
        for offer in range(offers):
            weight[node, offer] = int(min(graph.quantity[node, offer] * steps_per_load, steps + 1.0))
        weightless += weight[node, 0] == 0
        for origin in range(count):
            into[node, origin] = graph.arc_value[origin, node]
        home, unreached = onward[0, node], served[node]
        home.best, home.second, home.next = graph.arc_value[node, count], -np.inf, count
        unreached.best, unreached.second, unreached.next = -np.inf, -np.inf, count

    unbounded = False
    for room in range(steps + 1):
        for node in range(count if room else 0):
            onward[room, node] = onward[room - 1, node]
        # Each sweep lets a path begin with one more weightless stop, and a real route has each at most once.
        sweeps = 0
        while not unbounded and sweeps <= weightless and _sweep(graph.prize, weight, into, onward, served, room):
            sweeps += 1
            unbounded = sweeps > _MOST_SWEEPS or halt[0] != 0
        for node in range(count):
            arriving[room, node] = np.inf if unbounded else served[node].best
            leaving[room, node] = np.inf if unbounded else onward[room, node].best
    return Completion(arriving, leaving, steps_per_load, 0.0)


@inner
def _sweep(prize: Floats, weight: Integers, into: Floats, onward: np.ndarray, served: np.ndarray, room: int) -> bool:
    """Serve each customer in the best way, and pass any gain on to those who could drive there."""
    changed = False
    for node in range(len(served)):
        here = served[node]
        before = (here.best, here.second)
        for offer in range(prize.shape[1]):
            if weight[node, offer] <= room:
                rest = onward[room - weight[node, offer], node]
                _consider(here, prize[node, offer] + rest.best, rest.next)
                if rest.next == here.next:
                    here.second = max(here.second, prize[node, offer] + rest.second)
        if (here.best, here.second) != before:
            changed = True
            best, second, following = here.best, here.second, here.next
            for origin in range(len(served)):
                _consider(onward[room, origin], into[node, origin] + (second if origin == following else best), node)
    return changed


@inlined
def _consider(choice: np.record, value: float, following: int) -> None:
    if value > choice.second:
        if value > choice.best:
            if following != choice.next:
                choice.second = choice.best
            choice.best, choice.next = value, following
        elif following != choice.next:
            choice.second = value
