"""Finds one depot's most valuable routes at given prices, and a ceiling on what any of its routes is worth."""

import threading
from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from typing import NamedTuple

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact.graphs import backwards, coarsened
from priceroute.solvers.exact.kernels.completion import Completion, completion_bounds
from priceroute.solvers.exact.kernels.dominance import TIE
from priceroute.solvers.exact.kernels.graph import Effort, Graph, Integers, Memory
from priceroute.solvers.exact.kernels.joining import group_returns, join_paths, trace
from priceroute.solvers.exact.kernels.labelling import (
    COMPLETE,
    CUT_SHORT,
    ENDLESS,
    Workspace,
    grow_paths,
    new_workspace,
)
from priceroute.solvers.exact.kernels.tweaking import STOP, Drafts, Shortlist, tweak_routes
from priceroute.solvers.exact.network import TYPICAL, Network
from priceroute.solvers.exact.sharpening import sharp_bounds

_TOURS_PER_DEPOT = 20
_EASY_LABELS = 40_000
_STEPS_PER_STOP = 6
_WORTH_TWEAKING = -TYPICAL / 10


class Care(Enum):
    """How many paths are kept at a customer, and how finely loads are counted, against the completion bounds."""

    ROUGH = (3, 0.4)
    FAIR = (16, 0.8)
    EXACT = (1 << 62, 1.0)

    def __init__(self, width: int, fineness: float) -> None:
        self.width, self.fineness = width, fineness


class Found(NamedTuple):
    tours: list[Tour]
    best: float  # the value of the best of them, or the threshold
    ceiling: float = np.inf  # proven: no route that visits each customer at most once is worth more
    labels: int = 0
    cut_short: bool = False
    endless: Tour | None = None  # gains by circling among customers who take up next to no room


class Pricer:
    """Several threads may use it at once."""

    def __init__(self, network: Network, halt: Integers) -> None:
        self._symmetric, self._halt = network.symmetric, halt
        self._own = threading.local()
        loads = network.quantity[np.isfinite(network.quantity)]
        self._steps = int(np.clip(_STEPS_PER_STOP / max(loads.mean(), 1e-3), 32, 256))
        self._has_choice = network.problem.offer_count.max() > 1

    def price(
        self, graph: Graph, memory: Memory, threshold: float, care: Care, known: Sequence[Tour], depot: int
    ) -> Found:
        """Routes above the threshold. Below exact care, local search improves on labelling and on `known` routes."""
        if self._halt[0]:
            return Found([], threshold)
        if care == Care.EXACT:
            return self._price_exactly(depot, graph, memory, threshold)
        steps = min(int(self._steps * care.fineness), 4 * care.width + 40)
        tweaked = _tweak(graph, memory, known, self._halt)
        room_price = float(np.median(tweaked.room_prices)) if known else 0.0
        coarse = coarsened(graph, steps, room_price) if self._has_choice else graph
        effort = Effort(_WORTH_TWEAKING, coarse.capacity / 2, care.width)
        rough = self._label(depot, coarse, memory, effort, partial(completion_bounds, steps=steps, halt=self._halt))
        tours, best = [], threshold
        for drafts in (tweaked, _tweak(graph, memory, rough.tours, self._halt)):
            for route in np.flatnonzero(drafts.values > threshold):
                tours.append(Tour(depot, tuple(drafts.stops[route, : drafts.sizes[route]].tolist())))
                best = max(best, drafts.values[route])
        return Found(tours, best)

    def _price_exactly(self, depot: int, graph: Graph, memory: Memory, threshold: float) -> Found:
        """Sharp completion bounds cost about as much as an easy labelling, so they wait until it proves hard."""
        effort = Effort(threshold, graph.capacity / 2, Care.EXACT.width)
        bounds = partial(completion_bounds, steps=self._steps, halt=self._halt)
        found = self._label(depot, graph, memory, effort, bounds, _EASY_LABELS)
        if not found.cut_short or self._halt[0]:
            return found

        def sharp(own: Graph) -> Completion:
            space = self._workspaces(len(graph.prize))[1]
            return sharp_bounds(own, memory, bounds(backwards(own)), effort, space) or bounds(own)

        return self._label(depot, graph, memory, effort, sharp)

    def _label(
        self,
        depot: int,
        graph: Graph,
        memory: Memory,
        effort: Effort,
        bounds_of: Callable[[Graph], Completion],
        most_labels: int | None = None,
    ) -> Found:
        """Grow paths from both ends to half the capacity, and join them. The ceiling holds at full width only."""
        spaces = [space._replace(labels=space.labels[:most_labels]) for space in self._workspaces(len(graph.prize))]
        bounds = bounds_of(graph)
        first_stops = graph.arc_value[-1, :-1]
        possible = first_stops > -np.inf
        ceiling = float(np.max(first_stops[possible] + bounds.arriving[-1, possible], initial=effort.threshold))
        if ceiling <= effort.threshold:
            return Found([], effort.threshold, ceiling)

        count, ending = grow_paths(graph, memory, bounds, effort, spaces[0])
        outs = backs = spaces[0].labels[:count]
        if ending == COMPLETE and not self._symmetric:
            reverse = backwards(graph)
            count, ending = grow_paths(reverse, memory, bounds_of(reverse), effort, spaces[1])
            backs = spaces[1].labels[:count]
        if ending == ENDLESS:
            return Found([], effort.threshold, ceiling, count, endless=Tour(depot, tuple(trace(backs, count - 1))))
        if ending == CUT_SHORT:
            return Found([], effort.threshold, ceiling, count, cut_short=True)

        returns = group_returns(backs, np.lexsort((backs["visited"], backs["node"])), len(graph.prize))
        meetings = join_paths(graph, memory, effort, outs, backs, returns, self._halt)
        best = float(meetings["value"].max())
        if not self._halt[0]:
            ceiling = min(ceiling, best + 2 * TIE * (len(graph.prize) + 1))
        tours = []
        for node in np.argsort(-meetings["value"])[:_TOURS_PER_DEPOT].tolist():
            _, out, offer, back = meetings[node].item()
            if out >= 0:
                tours.append(Tour(depot, (*reversed(trace(outs, out)), (node, offer), *trace(backs, back))))
        return Found(tours, best, ceiling, count)

    def _workspaces(self, customers: int) -> list[Workspace]:
        if not hasattr(self._own, "spaces"):
            self._own.spaces = [new_workspace(customers, self._halt) for _ in range(2)]
        return self._own.spaces


def _tweak(graph: Graph, memory: Memory, tours: Sequence[Tour], halt: Integers) -> Drafts:
    customers = len(graph.prize)
    sizes = np.array([len(tour.stops) for tour in tours], dtype=np.int64)
    stops = np.zeros((len(tours) + 1, sizes.max(initial=0) + customers + 1), STOP)
    for row, tour in zip(stops, tours, strict=False):
        row[: len(tour.stops)] = list(tour.stops)
    drafts = Drafts(stops, sizes, np.empty(len(tours)), np.empty(len(tours)))
    tweak_routes(graph, memory, drafts, Shortlist(np.empty(customers, np.int64), np.empty(customers)), halt)
    return drafts
