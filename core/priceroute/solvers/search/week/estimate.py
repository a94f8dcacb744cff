"""What a set of depots is worth, estimated without routes: each visit pays its share of a trip there and back."""

from collections.abc import Callable

import numpy as np

from priceroute.solvers.search.kernels.instance import Floats
from priceroute.solvers.search.kernels.week.instance import Instance
from priceroute.solvers.search.legs import Legs
from priceroute.solvers.search.week.schedule import Mask

_SAMPLE = 1_500  # customers
_SWAPS = 6  # for each open depot, the others that are tried in its place
_MOST_STEPS = 60


class Estimate:
    def __init__(self, instance: Instance, legs: Legs, usable: Mask) -> None:
        own, depots, self.usable = instance.customers, instance.depots, usable
        customers, homes = np.arange(len(own))[:, None], len(own) + np.arange(len(depots))
        trip = legs.between(homes, customers) + legs.between(customers, homes)
        drop = instance.offer_drop[customers[:, 0], own["offer_count"] // 2]
        stay = own["service"] + instance.pace / instance.per_length
        self.hauls: Floats = np.full(trip.shape, np.inf)  # [customer, depot], for a cycle
        for fleet in instance.fleets[instance.fleets["vehicles"] > 0]:
            shift = np.minimum(fleet["max_minutes"], depots["closes"] - depots["opens"])
            in_time = stay[:, None] / np.maximum(shift - instance.pace * trip, 1e-9)
            share = np.clip(np.maximum(in_time, (drop / fleet["capacity"])[:, None]), 1 / min(len(own), 60), 1)
            cost = (fleet["cost_per_distance"] + fleet["cost_per_minute"] * instance.pace) * trip
            cost += fleet["fixed_cost"] + fleet["lease"] / instance.horizon + 1e-9 * trip
            cost += 100 * instance.stop_cost * ((trip > fleet["max_length"]) | (instance.pace * trip > shift))
            np.minimum(self.hauls, share * cost, out=self.hauls)
        self.hauls = own["visits"][:, None] * (self.hauls + drop[:, None] * depots["unit_cost"])
        self.always_open = usable & (depots["cost"] == 0)

        sample = slice(0, None, 1 + len(own) // _SAMPLE)
        worth = instance.offer_margin.max(axis=1) + own["prize"] + own["must_serve"] * self.hauls.max(axis=1)
        self._weight, self._depots = len(own) / len(own[sample]), depots
        self._gains = np.maximum(worth[:, None] - self.hauls, 0)[sample]
        self._loads = (own["visits"] * instance.offer_drop[:, 0])[sample] * self._weight

    def value(self, is_open: Mask) -> float:
        """What does not fit the open depots together is lost, at the mean gain."""
        gains = self._gains[:, is_open].max(axis=1)
        load, room = self._loads[gains > 0].sum(), self._depots["capacity"][is_open].sum()
        return float(
            self._weight * gains.sum() * (room / load if room < load else 1) - self._depots["cost"][is_open].sum()
        )

    def changes(self, is_open: Mask) -> list[Mask]:
        """The sets with one depot opened, closed or swapped, the most promising first."""
        optional = self.usable & ~self.always_open
        closed, nearest = np.flatnonzero(optional & ~is_open), self._gains[:, is_open].argmax(axis=1)
        flips = [[depot] for depot in np.flatnonzero(optional)]
        for position, depot in enumerate(np.flatnonzero(is_open)):
            if optional[depot]:
                fits = self._gains[nearest == position][:, closed].sum(axis=0) - self._depots["cost"][closed]
                flips += [[depot, other] for other in closed[np.argsort(-fits)[:_SWAPS]]]
        sets = (is_open ^ np.isin(np.arange(len(is_open)), flip) for flip in flips)
        return sorted((own for own in sets if own.any()), key=self.value, reverse=True)

    def best_depots(self, interrupted: Callable[[], bool]) -> Mask:
        """By single changes, from the best one alone."""
        alone = (self.always_open | (np.arange(len(self.usable)) == depot) for depot in np.flatnonzero(self.usable))
        best = max(alone, key=self.value)
        for _ in range(_MOST_STEPS):
            better = next(iter(self.changes(best)), best)
            if self.value(better) <= self.value(best) or interrupted():
                break
            best = better
        return best
