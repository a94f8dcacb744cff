"""Which sets of depots look best by the quick estimate."""

import heapq
import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from priceroute.solvers.search.attempt import DepotSet, prices_for
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.instance import Floats, Ints
from priceroute.solvers.search.kernels.market import ROUNDS, Market, estimate, fill_hauls
from priceroute.solvers.search.siting import Siting, propose_depots
from priceroute.solvers.search.territory import Territory

_SWAP_PARTNERS = 9
_RESTARTS = 3
_HOPELESS = -1e100
_DOUBT = 0.2
_SURVEY_SHARE = 0.05
_FEWEST_ROUNDS, _MOST_ROUNDS = 25, 200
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
        # A sample's load is not quite its share of the whole, which would decide whether nearly full depots are enough.
        sampled, whole = instance.step_load[self.market.customers, -1].sum(), instance.step_load[:, -1].sum()
        self._scale = self.market.weight * sampled / whole if sampled else 1.0
        self.market.room[:] *= self._scale
        self._work = np.zeros((3, len(self.market.room)))

    def forecast(self, depots: DepotSet, like: Floats | None = None, cutoff: float = -math.inf) -> Forecast:
        """`like` gives prices to start from. Below `cutoff`, an exact figure is not needed."""
        known = self.known.get(depots)
        if known and (known.settled or known.profit < cutoff):
            return known
        members, instance, room = sorted(depots), self.territory.instance, self.market.room
        capacity, cost = instance.depot_capacity[members].sum(), self.territory.depot_cost[members].sum()
        if capacity < self._required:  # its prices would rise without end, and mislead whoever starts from them
            return Forecast(_HOPELESS * (2 - capacity / self._required), prices_for(depots, np.zeros(len(room))), True)
        prices = prices_for(depots, np.zeros(len(room)) if like is None else like)
        # Through the fleet's price, all depots' prices can rise together, which one at a time they could not.
        room[-1] = min(instance.vehicles * instance.capacity * self._scale, room[members].sum())
        for _ in range(_RESTARTS):
            value, rounds = estimate(instance, self.market, prices, cutoff + cost, self._work)
            self.budget.spent += 5 + rounds * len(self.market.customers) // _ROWS_PER_ITERATION
            if rounds < ROUNDS or self.budget.interrupted():
                break
        self.known[depots] = Forecast(value - cost, prices, value - cost >= cutoff)
        return self.known[depots]

    def choose(self, guess: DepotSet, until: float) -> DepotSet:
        """The best set that climbing and facility location find in this share of the run."""
        best = self.climb(guess, until / 2)
        round_cost = 150 + self.market.haul.size // 2_000
        rounds = min(int(_SURVEY_SHARE * self.budget.expected / round_cost), _MOST_ROUNDS)
        if rounds >= _FEWEST_ROUNDS and len(self.territory.optional) > 3 and self.budget.progress < until:
            self.survey(best, rounds, round_cost, until)
        for depots in self.leaders(3):
            self.climb(depots, until)
        return next(iter(self.leaders(1)), best)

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

    def survey(self, depots: DepotSet, rounds: int, round_cost: int, until: float) -> None:
        """Forecast the sets that facility location proposes, with customers buying what they would from `depots`."""
        territory, market, instance = self.territory, self.market, self.territory.instance
        best = self.forecast(depots)
        haul = self._hauls()
        unit_cost = (haul + best.prices[:-1]).min(axis=1) + best.prices[-1]
        cells = market.customers, np.searchsorted(instance.step_price, unit_cost, side="right") - 1
        load, own = instance.step_load[cells], instance.customers[market.customers]
        worth = instance.step_margin[cells] + own["prize"] - market.local_cost[market.customers]
        worth = np.where(own["must_serve"], np.inf, worth)
        rows, usable = (load > 0) & (worth > 0), np.array([*territory.always_open, *territory.optional])
        if not rows.any():
            return
        siting = Siting(
            market.weight * load[rows],
            worth[rows] / load[rows],
            haul[rows][:, usable],
            market.room[usable],
            territory.depot_cost[usable],
            instance.vehicles * instance.capacity * self._scale,
        )
        for done, sets in enumerate(propose_depots(siting, rounds)):
            self.budget.spent += round_cost
            for chosen in sets if done > rounds / 4 else []:
                if chosen.any():
                    forecast = self.forecast(
                        frozenset(usable[chosen].tolist()), best.prices, best.profit - 5 * self.doubt(depots)
                    )
                    best = max(best, forecast, key=lambda known: known.profit)
            if self.budget.progress >= until:
                return

    def doubt(self, depots: DepotSet) -> float:
        """The estimate's error for a change. It grows with the root of the customers of about three depots."""
        size = self.territory.size
        return _DOUBT * self.territory.instance.stop_cost * math.sqrt(min(size, 3 * size / len(depots)))

    def leaders(self, count: int) -> list[DepotSet]:
        """The best sets so far."""
        settled = (depots for depots, forecast in self.known.items() if forecast.settled)
        return heapq.nlargest(count, settled, key=lambda depots: self.known[depots].profit)

    def opening_guess(self) -> DepotSet:
        """The best of a few sizes of set, each taking the next depot that shortens hauls most for its cost.

        The clock does not cut this short, because a plan on the first few depots would be of no use.
        """
        territory, market = self.territory, self.market
        rows = slice(None, None, 1 + len(market.customers) // 600)
        haul = self._hauls(rows)
        load = territory.instance.step_load[market.customers[rows]].mean(axis=1)
        load *= territory.size / len(load)
        chosen, usable = list(territory.always_open), len(territory.always_open) + len(territory.optional)
        nearest = np.minimum(haul.max(axis=1), haul[:, chosen].min(axis=1, initial=np.inf))
        saved = np.full(haul.shape[1], -np.inf)
        saved[territory.optional] = -territory.depot_cost[territory.optional]
        saved += load @ np.maximum(nearest[:, None] - haul, 0)
        best = frozenset(chosen)
        profit, misses, next_size = self.forecast(best).profit if best else -math.inf, 0, len(chosen) + 1
        while len(chosen) < usable and misses < 3:
            chosen.append(int(saved.argmax()))
            saved[chosen[-1]] = -np.inf
            won = np.flatnonzero(haul[:, chosen[-1]] < nearest)
            now = haul[won, chosen[-1]]
            saved -= load[won] @ (nearest[won, None] - np.clip(haul[won], now[:, None], nearest[won, None]))
            nearest[won] = now
            if len(chosen) >= min(next_size, usable):
                next_size, misses = math.ceil(1.15 * len(chosen)), misses + 1
                if (forecast := self.forecast(frozenset(chosen), cutoff=profit)).profit >= profit:
                    best, profit, misses = frozenset(chosen), forecast.profit, 0
        return best

    def _hauls(self, rows: slice = slice(None)) -> Floats:
        """[sampled customer, depot]"""
        hauls = np.empty_like(self.market.haul[rows])
        np.put_along_axis(hauls, self.market.depot_order[rows], self.market.haul[rows], axis=1)
        return hauls

    @cached_property
    def _nearby(self) -> dict[int, list[int]]:
        """For each optional depot, all of them by distance."""
        territory = self.territory
        nodes = territory.size + np.array(territory.optional, dtype=np.int64)
        order = territory.distance(nodes[:, None], nodes[None, :]).argsort(axis=1, kind="stable")
        return dict(zip(territory.optional, (nodes[order] - territory.size).tolist(), strict=True))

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
    order = hauls.argsort(axis=1)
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
    area = np.arange(territory.size) * (rows // 4) // territory.size  # customers are numbered by area
    order = np.lexsort((territory.instance.step_load[:, 0] * (-1) ** area, area))
    return order[((np.arange(rows) + 0.5) * territory.size / rows).astype(np.int64)]
