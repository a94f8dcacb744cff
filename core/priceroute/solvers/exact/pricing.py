"""Finds one depot's most valuable routes at given prices, and a ceiling on what any of its routes is worth."""

import heapq
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from typing import NamedTuple

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact.graphs import backwards, coarsened
from priceroute.solvers.exact.kernels.completion import Completion
from priceroute.solvers.exact.kernels.dominance import TIE
from priceroute.solvers.exact.kernels.graph import Effort, Graph, Integers, Memory
from priceroute.solvers.exact.kernels.joining import Groups, group_keys, group_paths, join_paths, trace
from priceroute.solvers.exact.kernels.labelling import (
    COMPLETE,
    CUT_SHORT,
    ENDLESS,
    Workspace,
    grow_paths,
    new_workspace,
)
from priceroute.solvers.exact.kernels.tweaking import STOP, Drafts, Shortlist, tweak_routes
from priceroute.solvers.exact.network import TYPICAL, Base, Network
from priceroute.solvers.exact.sharpening import sharp_bounds
from priceroute.solvers.exact.shifts import best_route_bound, half_way, price_of_a_minute, timed_bounds
from priceroute.solvers.exact.tolls import FREE, Tier, after_tolls

_TOURS_PER_DEPOT = 20
_EASY_LABELS = 40_000
_PATIENCE_WITH_SHIFTS = 10  # sharp bounds need whole routes, which a shift makes far dearer than halves
_STEPS_PER_STOP = 6
_WORTH_TWEAKING = -TYPICAL / 10
_VEHICLE_PRICES = np.append(0, np.geomspace(TYPICAL / 4, 32 * TYPICAL, 15))


class Care(Enum):
    """How many paths are kept at a customer, and how finely loads are counted, against the completion bounds."""

    ROUGH = (3, 0.4)
    FAIR = (16, 0.8)
    EXACT = (1 << 62, 1.0)

    def __init__(self, width: int, fineness: float) -> None:
        self.width, self.fineness = width, fineness


class Market(NamedTuple):
    """All that decides what one depot's routes are worth, for one kind of vehicle."""

    depot: int
    kind: int
    graph: Graph
    memory: Memory
    tiers: tuple[Tier, ...] = FREE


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
        self._minute_prices: dict[Base, float] = {}  # the latest, which rough pricing makes do with
        loads = network.quantity[np.isfinite(network.quantity)]
        self._steps = int(np.clip(_STEPS_PER_STOP / max(loads.mean(), 1e-3), 32, 256))
        self._has_choice = network.problem.offer_count.max() > 1

    def price(self, market: Market, threshold: float, care: Care, known: Sequence[Tour]) -> Found:
        """Routes above the threshold. Below exact care, local search improves on labelling and on `known` routes."""
        if self._halt[0]:
            return Found([], threshold)
        base = market.depot, market.kind
        if care != Care.ROUGH or base not in self._minute_prices:
            self._minute_prices[base] = price_of_a_minute(market.graph, self._halt)
        minute_price = self._minute_prices[base]
        if care == Care.EXACT:
            return self._price_exactly(market, threshold, minute_price)
        steps = min(int(self._steps * care.fineness), 4 * care.width + 40)
        tweaked = _tweak(market, known, self._halt)
        room_price = float(np.median([route.room_price for route in tweaked])) if tweaked else 0.0
        coarse = coarsened(market.graph, steps, room_price) if self._has_choice else market.graph
        effort = half_way(coarse, _WORTH_TWEAKING, care.width, minute_price)
        bounds = partial(timed_bounds, steps=steps, minute_price=minute_price, halt=self._halt)
        rough = self._label(market._replace(graph=coarse), effort, bounds)
        good = [route for route in tweaked + _tweak(market, rough.tours, self._halt) if route.value > threshold]
        return Found([route.tour for route in good], max([threshold, *(route.value for route in good)]))

    def _price_exactly(self, market: Market, threshold: float, minute_price: float) -> Found:
        """Sharp completion bounds cost about as much as an easy labelling, so they wait until it proves hard."""
        effort = half_way(market.graph, threshold, Care.EXACT.width, minute_price)
        bounds = partial(timed_bounds, steps=self._steps, minute_price=minute_price, halt=self._halt)
        found = self._label(market, effort, bounds, _EASY_LABELS * (_PATIENCE_WITH_SHIFTS if minute_price else 1))
        if not found.cut_short or self._halt[0]:
            return found

        def sharp(own: Graph) -> Completion:
            space = self._workspaces(len(own.prize))[1]
            reverse_bounds = after_tolls(bounds(backwards(own)), market.tiers)
            return sharp_bounds(own, market.memory, reverse_bounds, effort, space) or bounds(own)

        return self._label(market, effort, sharp)

    def _label(
        self, market: Market, effort: Effort, bounds_of: Callable[[Graph], Completion], most_labels: int | None = None
    ) -> Found:
        """Grow paths from both ends to half the capacity, and join them. The ceiling holds at full width only."""
        depot, kind, graph, memory, tiers = market
        spaces = [space._replace(labels=space.labels[:most_labels]) for space in self._workspaces(len(graph.prize))]
        bounds = after_tolls(bounds_of(graph), tiers)
        ceiling = max(best_route_bound(graph, bounds), effort.threshold)
        if ceiling <= effort.threshold:
            return Found([], effort.threshold, ceiling)

        count, ending = grow_paths(graph, memory, bounds, effort, spaces[0])
        outs = backs = spaces[0].labels[:count]
        if ending == COMPLETE and not self._symmetric:
            reverse = backwards(graph)
            count, ending = grow_paths(reverse, memory, after_tolls(bounds_of(reverse), tiers), effort, spaces[1])
            backs = spaces[1].labels[:count]
        if ending == ENDLESS:
            endless = Tour(depot, tuple(trace(backs, count - 1)), kind)
            return Found([], effort.threshold, ceiling, count, endless=endless)
        if ending == CUT_SHORT:
            return Found([], effort.threshold, ceiling, count, cut_short=True)

        tours, best = self._join(market, effort, outs, backs)
        if not self._halt[0]:
            ceiling = min(ceiling, best + 2 * TIE * (len(graph.prize) + 1))
        return Found(tours, best, ceiling, count)

    def _join(self, market: Market, effort: Effort, outs: np.ndarray, backs: np.ndarray) -> tuple[list[Tour], float]:
        """The best routes, and the value of the first or else the threshold."""
        depot, kind, graph, memory, tiers = market
        room_prices = _VEHICLE_PRICES / graph.capacity

        def grouped(labels: np.ndarray) -> Groups:
            return group_paths(labels, group_keys(labels).argsort(kind="stable"), len(graph.prize), room_prices)

        ways_out = grouped(outs)
        ways_back = ways_out if backs is outs else grouped(backs)
        routes = []
        for share, toll in tiers:
            smaller = graph._replace(capacity=share * graph.capacity)
            dearer = effort._replace(threshold=effort.threshold + toll)
            meetings = join_paths(smaller, memory, dearer, ways_out, ways_back, room_prices, self._halt).tolist()
            routes += [(value - toll, node, *rest) for node, (value, *rest) in enumerate(meetings) if rest[0] >= 0]
        best = heapq.nlargest(_TOURS_PER_DEPOT, routes)
        tours = [
            Tour(depot, (*reversed(trace(outs, out)), (node, offer), *trace(backs, back)), kind)
            for _, node, out, offer, back in best
        ]
        return tours, best[0][0] if best else effort.threshold

    def _workspaces(self, customers: int) -> list[Workspace]:
        if not hasattr(self._own, "spaces"):
            self._own.spaces = [new_workspace(customers, self._halt) for _ in range(2)]
        return self._own.spaces


class _Tweaked(NamedTuple):
    tour: Tour
    value: float
    room_price: float


def _tweak(market: Market, tours: Sequence[Tour], halt: Integers) -> list[_Tweaked]:
    """Each route stays within its tier."""
    depot, kind, graph, memory, tiers = market
    customers, by_tier = len(graph.prize), defaultdict(list)
    for tour in tours:
        load = sum(graph.quantity[stop] for stop in tour.stops) / graph.capacity if tiers != FREE else 0.0
        by_tier[next((tier for tier in tiers if load <= tier.share), tiers[-1])].append(tour)
    tweaked = []
    for (share, toll), own in by_tier.items():
        sizes = np.array([len(tour.stops) for tour in own], dtype=np.int64)
        stops = np.zeros((len(own) + 1, sizes.max() + customers + 1), STOP)
        for row, tour in zip(stops, own, strict=False):
            row[: len(tour.stops)] = list(tour.stops)
        drafts = Drafts(stops, sizes, np.empty(len(own)), np.empty(len(own)))
        shortlist = Shortlist(np.empty(customers, np.int64), np.empty(customers))
        tweak_routes(graph._replace(capacity=share * graph.capacity), memory, drafts, shortlist, halt)
        for row, size, value, room_price in zip(*drafts, strict=False):
            tweaked.append(_Tweaked(Tour(depot, tuple(row[:size].tolist()), kind), value - toll, room_price))
    return tweaked
