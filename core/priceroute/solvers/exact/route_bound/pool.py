"""The known routes, and duals at which none of them gains. In place of an LP, which would be too slow and too jumpy."""

from copy import deepcopy
from typing import NamedTuple

import numpy as np
from scipy import sparse

from priceroute.solvers.driving import drivable
from priceroute.solvers.exact.route_bound.blend import blend
from priceroute.solvers.exact.route_bound.entries import WEIGHT, Entries
from priceroute.solvers.exact.route_bound.kernels.balancing import Columns, Duals, balance
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers
from priceroute.solvers.exact.route_bound.region import LENGTH, LOAD, RAMPS, Region

_PASSES = 161
_FRESHNESS = 0.3  # the weight of the latest solution in the running means
_END_PRICES = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1])  # as shares of the highest claim
_ROUNDING = 1e-11


class Routes(NamedTuple):
    depot: Integers  # [route]
    kind: Integers  # [route]
    size: Integers  # [route]
    load: Floats  # [route]: as pricing counted it
    stops: Integers  # the customers of all routes, one after another
    offers: Integers  # [stop]


class Pool:
    """One branch of the route bound: its limits on the depots, its routes and its duals."""

    def __init__(self, region: Region, routes: Routes, duals: Duals) -> None:
        self.region, self.duals, self.sites = region, duals, region.sites
        self.entries = Entries.none(len(region.customers))
        self.columns = _columns_of(region, self.entries, routes)
        self.blend = blend(region, self.columns, np.ones(len(routes.size)))
        self.opened = self.sites.lower.copy()
        levels = len(region.problem.scenario.pricing.levels)
        self.levels = np.full((region.problem.zone_count, levels), 1 / levels)  # each zone's share of each
        self.mean_opened, self.mean_routes = np.zeros((2, len(self.opened)))

    def copy(self) -> "Pool":
        return deepcopy(self, {id(self.region): self.region})

    def add(self, routes: Routes) -> None:
        self.columns = Columns._make(
            map(np.concatenate, zip(self.columns, _columns_of(self.region, self.entries, routes), strict=True))
        )

    def keep(self, wanted: np.ndarray) -> None:
        *by_route, stops, offers, cuts, weights = self.columns
        by_stop, by_cut = np.repeat(wanted, self.columns.size), np.repeat(wanted, self.columns.cut_count)
        rest = stops[by_stop], offers[by_stop], cuts[by_cut], weights[by_cut]
        self.columns = Columns._make([*(part[wanted] for part in by_route), *rest])

    def renew_cuts(self) -> None:
        columns, binding = self.columns, self.duals.cut > 0
        self.entries = self.entries.renewed(binding, self.region, columns)
        count, cuts, weights = _flat(self.entries.coefficients(columns.size, columns.stops))
        self.columns = columns._replace(cut_count=count, cuts=cuts, cut_weights=weights)
        duals = self.duals.cut[binding]
        self.duals = self.duals._replace(cut=np.pad(duals, (0, len(self.entries.vehicles) - len(duals))))

    def keep_best(self, count: int) -> None:
        gain = self.columns.gain
        if len(gain) > 1.2 * count:
            self.keep((self.columns.share > 0) | (gain > np.partition(gain, -count)[-count]))

    def lighten(self, depots: np.ndarray) -> None:
        """Raise markups on the routes of these depots until they fit without rounding, and drop those that never do."""
        region, old = self.region, self.columns
        owner, offers = np.repeat(np.arange(len(old.size)), old.size), old.offers.copy()
        amounts, weights = (
            drivable(region.amounts(old.depot, old.size, old.stops, offers)),
            self.blend[old.depot, old.kind],
        )
        while True:
            amounts[:, LOAD] = np.bincount(owner, region.load[old.stops, offers], len(old.size))
            heavy = depots[old.depot] & (np.einsum("ra,ra->r", amounts, weights) > 1)
            at = np.flatnonzero(heavy[owner] & (offers > 0))
            if not len(at):
                break
            now, then = (old.stops[at], offers[at]), (old.stops[at], offers[at] - 1)
            loss = (region.margin[now] - region.margin[then]) / np.maximum(region.load[now] - region.load[then], 1e-12)
            at = at[np.argsort(loss)]
            offers[at[np.unique(owner[at], return_index=True)[1]]] -= 1
        lighter = _columns_of(
            region, self.entries, Routes(old.depot, old.kind, old.size, amounts[:, LOAD], old.stops, offers)
        )
        usage = np.where(depots[old.depot, None], lighter.usage, old.usage)
        self.columns = lighter._replace(share=old.share, usage=usage)
        self.keep(~heavy)

    def stops_of(self, routes: Integers) -> list[list[int]]:
        ends = np.cumsum(self.columns.size)[routes]
        return [
            self.columns.stops[end - size : end].tolist()
            for end, size in zip(ends, self.columns.size[routes], strict=True)
        ]

    def balance(self, centre: Duals, stride: float) -> None:
        """Find duals near `centre`: one step of the proximal method, which is the longer the longer the stride."""
        region, columns, sites, (depots, customers) = self.region, self.columns, self.sites, centre.link.shape
        by_stop = np.repeat(columns.share, columns.size)
        offered = np.bincount(columns.stops * centre.offer.shape[1] + columns.offers, by_stop, centre.offer.size)
        pairs = np.repeat(columns.depot * customers, columns.size) + columns.stops
        visits = np.bincount(pairs, by_stop, depots * customers).reshape(depots, -1)
        usage = np.stack([np.bincount(columns.depot, columns.share * row, depots) for row in columns.usage.T], axis=1)
        in_cuts = np.repeat(columns.share, columns.cut_count) * columns.cut_weights
        excess = (
            visits.sum(axis=0) - 1,
            visits - self.opened[:, None],
            usage + sites.usage * self.opened[:, None],
            sites.fleet_weight * (np.bincount(columns.kind, columns.share, len(region.kinds)) - region.vehicles),
            offered.reshape(centre.offer.shape) - self._allowance(),
            np.bincount(columns.cuts, in_cuts, len(centre.cut)) + WEIGHT * self.entries.vehicles,
        )
        duals = Duals(*(own + stride * over for own, over in zip(centre, excess, strict=True)))
        balance(columns, self.opened, self.levels, duals, sites, region.zones, stride, _PASSES)
        self.duals = Duals(np.maximum(duals.customer, sites.least), *(np.maximum(own, 0) for own in duals[1:]))
        self.mean_opened += _FRESHNESS * (self.opened - self.mean_opened)
        self.mean_routes += _FRESHNESS * (np.bincount(columns.depot, columns.share, depots) - self.mean_routes)

    def surplus(self) -> Floats:
        """[depot]: what opening it earns at the duals, apart from its routes."""
        return self.duals.link.sum(axis=1) - (self.duals.depot * self.sites.usage).sum(axis=1) - self.sites.cost

    def bound(self, claims: Floats) -> float:
        """The Lagrangian bound, given `claims` [depot, customer]. The fleet has only so many ends to claim with."""
        if not np.isfinite(claims).all():
            return np.inf
        duals, sites, vehicles = self.duals, self.sites, self.region.problem.vehicles
        fleet, entering = (
            sites.fleet_weight * duals.fleet * self.region.vehicles,
            WEIGHT * duals.cut * self.entries.vehicles,
        )
        base = np.concatenate(
            [duals.customer, fleet, self._level_gains().max(axis=1, initial=0), -entering, [-self.region.lost]]
        )
        surplus, ends, bounds = self.surplus(), vehicles * (2 if self.region.symmetric else 1), []
        for price in claims.max(initial=0) * _END_PRICES:
            earned = surplus + np.maximum(claims - price, 0).sum(axis=1)
            bounds.append(price * ends + np.maximum(earned * sites.lower, earned * sites.upper).sum())
        sizes = np.abs(base).sum() + duals.link.sum() + np.abs(duals.depot * sites.usage).sum()
        return float(base.sum() + min(bounds) + _ROUNDING * (sizes + np.abs(self.region.margin[:, 0]).sum()))

    def offer_fees(self) -> Floats:
        """The offers' duals, raised until each level of a zone gains as much as its best, which alone counts."""
        zone, level, customer, offer = self.region.level_offers
        gains, takers = self._level_gains(), np.zeros(self.levels.shape)
        np.add.at(takers, (zone, level), 1)
        spare = (gains.max(axis=1, keepdims=True) - gains) / np.maximum(takers, 1)
        rise = np.full(self.duals.offer.shape, np.inf)
        np.minimum.at(rise, (customer, offer), spare[zone, level])
        return self.duals.offer + np.where(rise < np.inf, rise, 0)

    def _allowance(self) -> Floats:
        """[customer, offer]: its zone's share of the levels that give it; infinite outside the zones."""
        zone, level, customer, offer = self.region.level_offers
        allowance = np.full(self.region.load.shape, np.inf)
        allowance[customer] = 0
        np.add.at(allowance, (customer, offer), self.levels[zone, level])
        return allowance

    def _level_gains(self) -> Floats:
        """[zone, level]"""
        zone, level, customer, offer = self.region.level_offers
        gains = np.zeros(self.levels.shape)
        np.add.at(gains, (zone, level), self.duals.offer[customer, offer])
        return gains


def _columns_of(region: Region, entries: Entries, routes: Routes) -> Columns:
    depot, kind, size, load, stops, offers = routes
    count, customers = len(depot), len(region.customers)
    owner, amounts = np.repeat(np.arange(count), size), region.amounts(depot, size, stops, offers)
    barred, amounts = amounts[:, LENGTH] == np.inf, drivable(amounts)
    profit = np.bincount(owner, region.margin[stops, offers], count) - (region.costs[depot, kind] * amounts).sum(axis=1)
    profit[barred] = -np.inf
    usage = np.einsum("rka,ra->rk", region.rows[depot, kind], amounts, order="C")
    usage[:, RAMPS] = region.ramps(depot, load)
    pairs, visits = np.unique(owner * customers + stops, return_counts=True)
    overlap = np.bincount(pairs // customers, visits**2, count).astype(float)
    cut_count, cuts, weights = _flat(entries.coefficients(size, stops))
    share, gain = np.zeros((2, count))
    return Columns(depot, kind, size, profit, usage, overlap, share, gain, cut_count, stops, offers, cuts, weights)


def _flat(table: sparse.csr_array) -> tuple[Integers, Integers, Floats]:
    return np.diff(table.indptr).astype(np.int64), table.indices.astype(np.int64), table.data
