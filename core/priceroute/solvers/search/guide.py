"""Which sets of depots look best by the quick estimate."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from priceroute.solvers.search.attempt import DepotSet, prices_for
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.instance import Floats, Ints
from priceroute.solvers.search.kernels.market import Market, estimate, fill_hauls
from priceroute.solvers.search.territory import Territory

_SWAP_PARTNERS = 9
_ROWS_PER_ITERATION = 200  # estimating this many customers once takes about as long as one iteration


class Forecast(NamedTuple):
    profit: float
    prices: Floats
    settled: bool  # if not, the work was cut short and `profit` is too high


class Guide:
    def __init__(self, territory: Territory, budget: Budget, random: np.random.Generator) -> None:
        self.territory, self.budget, self.random = territory, budget, random
        self.market = _build_market(territory, rows=int(np.clip(budget.expected / 400, 500, 4_000)))
        self.known: dict[DepotSet, Forecast] = {}
        instance = territory.instance
        self._required = instance.step_load[:, -1] @ instance.customers["must_serve"]
        self._work = np.zeros((3, len(self.market.room)))
        nodes = territory.size + np.array(territory.optional, dtype=np.int64)
        order = territory.distance(nodes[:, None], nodes[None, :]).argsort(axis=1, kind="stable")
        self._nearby = dict(zip(territory.optional, (nodes[order] - territory.size).tolist(), strict=True))

    def forecast(self, depots: DepotSet, like: Floats | None = None, cutoff: float = -math.inf) -> Forecast:
        """`like` gives prices to start from. Below `cutoff`, an exact figure is not needed."""
        known = self.known.get(depots)
        if known and (known.settled or known.profit < cutoff):
            return known
        prices = prices_for(depots, np.zeros(len(self.market.room)) if like is None else like)
        members = sorted(depots)
        cost = self.territory.depot_cost[members].sum()
        # Through the fleet's price, all depots' prices can rise together, which one at a time they could not.
        instance = self.territory.instance
        self.market.room[-1] = min(instance.vehicles * instance.capacity, instance.depot_capacity[members].sum())
        value, rounds = estimate(instance, self.market, prices, cutoff + cost, self._work)
        self.budget.spent += 5 + rounds * len(self.market.customers) // _ROWS_PER_ITERATION
        self.known[depots] = Forecast(value - cost, prices, value - cost >= cutoff)
        return self.known[depots]

    def climb(self, depots: DepotSet, until: float) -> DepotSet:
        """Close, open and swap depots while the estimate rises."""
        current = self.forecast(depots)
        for partners in (0, 4, _SWAP_PARTNERS):
            improved = True
            while improved and self.budget.progress < until:
                improved = False
                for closing, opening in self.shuffled_changes(depots, partners):
                    other = depots - closing | opening
                    if closing <= depots and not opening & depots and other and self.budget.progress < until:
                        forecast = self.forecast(other, current.prices, current.profit)
                        if forecast.profit > current.profit:
                            depots, current, improved = other, forecast, True
        return depots

    def opening_guess(self) -> DepotSet:
        """The best of a few sizes of set, each taking the next depot that shortens hauls most for its cost."""
        territory, market = self.territory, self.market
        rows = slice(None, None, 1 + len(market.customers) // 400)
        haul = np.take_along_axis(market.haul[rows], market.depot_order[rows].argsort(axis=1), axis=1)
        load = territory.instance.step_load[market.customers[rows]].mean(axis=1)
        load *= territory.size / len(load)
        chosen, waiting = list(territory.always_open), list(territory.optional)
        nearest = np.minimum(haul.max(axis=1), haul[:, chosen].min(axis=1, initial=np.inf))
        best = frozenset(chosen)
        profit, misses, next_size = self.forecast(best).profit if best else -math.inf, 0, len(chosen) + 1
        while waiting and misses < 3 and not (best and self.budget.interrupted()):
            saved = load @ np.maximum(nearest[:, None] - haul[:, waiting], 0) - territory.depot_cost[waiting]
            chosen.append(waiting.pop(int(saved.argmax())))
            nearest = np.minimum(nearest, haul[:, chosen[-1]])
            if len(chosen) >= next_size or not waiting:
                next_size, misses = math.ceil(1.15 * len(chosen)), misses + 1
                if (forecast := self.forecast(frozenset(chosen), cutoff=profit)).profit > profit:
                    best, profit, misses = frozenset(chosen), forecast.profit, 0
        return best

    def _changes(self, depots: DepotSet, partners: int) -> Iterator[tuple[DepotSet, DepotSet]]:
        """Pairs of depots to close and depots to open: one of either, or a swap with one of the nearest closed.

        Where a depot cannot close for lack of room, two may still give way to one that is larger.
        """
        none: DepotSet = frozenset()
        capacity = self.territory.instance.depot_capacity
        spare = capacity[sorted(depots)].sum() - self._required
        for depot in self.territory.optional:
            if depot not in depots:
                yield none, frozenset([depot])
                continue
            yield frozenset([depot]), none
            fellows = [other for other in self._nearby[depot] if other in depots and other != depot]
            for other in [other for other in self._nearby[depot] if other not in depots][:partners]:
                yield frozenset([depot]), frozenset([other])
                for fellow in fellows[:3] if capacity[depot] > spare else []:
                    if capacity[depot] + capacity[fellow] - capacity[other] <= spare:
                        yield frozenset([depot, fellow]), frozenset([other])

    def shuffled_changes(self, depots: DepotSet, partners: int = _SWAP_PARTNERS) -> list[tuple[DepotSet, DepotSet]]:
        listed = list(self._changes(depots, partners))
        return [listed[index] for index in self.random.permutation(len(listed))]


def _build_market(territory: Territory, rows: int) -> Market:
    instance = territory.instance
    customers = _even_sample(territory, rows)
    hauls = np.zeros((len(customers), len(territory.depot_cost)))
    fill_hauls(instance, customers, hauls)
    order = hauls.argsort(axis=1, kind="stable")
    return Market(
        customers=customers,
        weight=territory.size / len(customers),
        local_cost=territory.local_cost,
        depot_order=order,
        haul=np.take_along_axis(hauls, order, axis=1),
        room=np.append(instance.depot_capacity, instance.vehicles * instance.capacity),
        unit_price=(0.2 * instance.stop_cost + 0.02 * instance.step_margin.mean())
        / (instance.step_load.mean() or instance.capacity),
    )


def _even_sample(territory: Territory, rows: int) -> Ints:
    """Evenly spread by area, and within an area by demand."""
    if territory.size <= rows:
        return np.arange(territory.size)
    sample = np.arange(territory.size)
    centres = np.linspace(0, territory.size - 1, min(rows // 10, 100)).astype(np.int64)
    area = territory.distance(centres[None, :], sample[:, None]).argmin(axis=1)
    order = np.lexsort((territory.instance.step_load[:, 0], area))
    return order[((np.arange(rows) + 0.5) * territory.size / rows).astype(np.int64)]
