"""Which sets of depots look best by the quick estimate."""

import heapq
import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from priceroute.solvers.search.attempt import DepotSet, prices_for
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.instance import RULED, Floats, Ints
from priceroute.solvers.search.kernels.market import ROUNDS, Market, estimate, fill_hauls
from priceroute.solvers.search.territory import Territory

SWAP_PARTNERS = 9
_RESTARTS = 3  # of an estimate that has not settled
_HOPELESS = -1e100  # the profit of a set too small for those who must be served
_DOUBT = 0.2
_ROUGHER = 2  # with shifts, few vehicles of a kind, or zones
_FEW_LOADS = 2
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
        instance = territory.unzoned
        self._required = instance.step_load[:, -1] @ instance.customers["must_serve"]
        # A sample's load is not quite its share of the whole, which would decide whether nearly full depots are enough.
        sampled, whole = instance.step_load[self.market.customers, -1].sum(), instance.step_load[:, -1].sum()
        scale = self.market.weight * sampled / whole if sampled else 1.0
        self.market.room[:] *= scale
        self.fleet_room = float(self.market.room[-1])
        self._vehicle_loads = instance.step_load[:, -1].sum() / instance.capacity
        self._work = np.zeros((3, len(self.market.room)))

    def forecast(self, depots: DepotSet, like: Floats | None = None, cutoff: float = -math.inf) -> Forecast:
        """`like` gives prices to start from. Below `cutoff`, an exact figure is not needed."""
        known = self.known.get(depots)
        if known and (known.settled or known.profit < cutoff):
            return known
        members, instance, room = sorted(depots), self.territory.unzoned, self.market.room
        capacity, cost = instance.depot_capacity[members].sum(), self.territory.depot_cost[members].sum()
        if capacity < self._required:  # its prices would rise without end, and mislead whoever starts from them
            return Forecast(_HOPELESS * (2 - capacity / self._required), prices_for(depots, np.zeros(len(room))), True)
        prices = prices_for(depots, np.zeros(len(room)) if like is None else like)
        # Through the fleet's price, all depots' prices can rise together, which one at a time they could not.
        room[-1] = min(self.fleet_room, room[members].sum())
        for _ in range(_RESTARTS):
            value, rounds = estimate(instance, self.market, prices, cutoff + cost, self._work)
            self.budget.spent += 5 + rounds * len(self.market.customers) // _ROWS_PER_ITERATION
            if rounds < ROUNDS or self.budget.interrupted():
                break
        self.known[depots] = Forecast(value - cost, prices, value - cost >= cutoff)
        return self.known[depots]

    def doubt(self, depots: DepotSet) -> float:
        """The estimate's error for a change. It grows with the root of the customers of about three depots.

        The estimate takes vehicles to be full, so where few are needed it is out by a good part of a trip.
        """
        size, instance = self.territory.size, self.territory.unzoned
        error = _DOUBT * instance.stop_cost * math.sqrt(min(size, 3 * size / len(depots)))
        error *= _ROUGHER if len(instance) == RULED else 1
        if self._vehicle_loads > _FEW_LOADS:
            return error
        hauls = np.where(np.isin(self.market.depot_order, list(depots)), self.market.haul, np.inf)
        trip = instance.capacity * float(hauls.min(axis=1).mean())
        return max(error, _DOUBT * trip)

    def leaders(self, count: int) -> list[DepotSet]:
        """The best sets so far."""
        settled = (depots for depots, forecast in self.known.items() if forecast.settled)
        return heapq.nlargest(count, settled, key=lambda depots: self.known[depots].profit)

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
        capacity = self.territory.unzoned.depot_capacity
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

    def shuffled_changes(self, depots: DepotSet, partners: int = SWAP_PARTNERS) -> list[tuple[DepotSet, DepotSet]]:
        listed = list(self._changes(depots, partners))
        return [listed[index] for index in self.random.permutation(len(listed))]


def _build_market(territory: Territory, rows: int) -> Market:
    instance = territory.unzoned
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
        room=np.append(instance.depot_capacity, territory.fleets["vehicles"] @ territory.fleets["capacity"]),
        unit_price=(0.2 * instance.stop_cost + 0.02 * instance.step_margin.mean())
        / (instance.step_load.mean() or instance.capacity),
        zone_gains=np.zeros(territory.zoning.allowed.shape),
    )


def _even_sample(territory: Territory, rows: int) -> Ints:
    """Evenly spread by area, and within an area by demand."""
    if territory.size <= rows:
        return np.arange(territory.size)
    area = np.arange(territory.size) * (rows // 4) // territory.size  # customers are numbered by area
    order = np.lexsort((territory.unzoned.step_load[:, 0] * (-1) ** area, area))
    return order[((np.arange(rows) + 0.5) * territory.size / rows).astype(np.int64)]
