"""A problem in the terms of the master LP: scaled numbers, and the features that every row is a sum over."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from priceroute.model.problem import Problem, Tour, tolerant
from priceroute.solvers.driving import driving_cost, leg_minutes
from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.reach import best_margins, fleets_in_use, shortest_trips

# Money is scaled so that serving a typical customer involves about this much, whatever the user's units.
TYPICAL = 100.0
BAND_MARGIN = 1e-9  # a load this share of a band above its edge is not yet in it, which outweighs any rounding
_BANDS_PER_VEHICLE = 12
_MOST_VEHICLES_FOR_BANDS = 20  # in a larger depot, a part of a vehicle hardly counts

Base = tuple[int, int]  # a depot and a kind of vehicle, whose routes are priced together


class Network:
    """A feature is something that a plan has an amount of, such as the uses of one arc.

    `open`, `unserved`, `level`, `route`, `load`, `band`, `visit`, `ride`, `offer` and `arc` are arrays of feature
    numbers. The profit, each linear row and each branch is a weighted sum of features, so one product turns any duals
    into prices for labelling. Loads are counted in the largest vehicles. A depot's room is split into equal bands, and
    a route's load ends in one. An arc costs what its cheapest kind of vehicle pays, and the rest is the `surcharge`.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        depots = problem.depot_count
        self.distance = problem.distances.matrix()
        nodes = np.arange(len(self.distance))
        self.minutes = leg_minutes(problem, nodes[:, None], nodes)
        self.symmetric = all(np.array_equal(legs, legs.T) for legs in (self.distance, self.minutes))
        barred = self.distance == np.inf
        far = np.where(barred, 2 * self.distance.max(where=~barred, initial=0) + 1, self.distance)[depots:, depots:]
        self.apart: Floats = far + far.T  # [customer, customer]: only for telling who is near whom

        offered = np.arange(problem.quantity.shape[1]) < problem.offer_count[:, None]
        everything = float(tolerant(problem.quantity.max(axis=1).sum()))
        vehicle = min(float(tolerant(problem.capacity)), everything)
        self.quantity: Floats = np.where(offered, problem.quantity / vehicle, np.inf)
        self.capacity: Floats = np.minimum([tolerant(fleet.capacity) / vehicle for fleet in problem.fleets], 1)
        self.depot_capacity: Floats = np.where(
            problem.depot_capacity < everything, tolerant(problem.depot_capacity) / vehicle, np.inf
        )
        limited = (self.depot_capacity > 0) & (self.depot_capacity < _MOST_VEHICLES_FOR_BANDS)
        self.bands_of_room: Integers = _BANDS_PER_VEHICLE * np.ceil(np.where(limited, self.depot_capacity, 0)).astype(
            int
        )
        self.band_width: Floats = np.where(limited, self.depot_capacity, np.inf) / np.maximum(self.bands_of_room, 1)

        self._number_features(offered.shape)
        self.banned = np.zeros(self.size, dtype=bool)
        for features in (self.open[problem.forced_closed], self.unserved[problem.must_serve], self.offer[~offered]):
            self.banned[features] = True
        self.banned[self.arc.diagonal()] = self.banned[self.arc[barred]] = True
        self.banned[np.delete(self.route, fleets_in_use(problem), axis=1)] = True
        self._set_profit(vehicle)

    def _number_features(self, offers: tuple[int, ...]) -> None:
        problem, self.size = self.problem, 0
        depots, customers, kinds = problem.depot_count, problem.customer_count, len(problem.fleets)
        self.open, self.unserved = self._number(depots), self._number(customers)
        self.level = self._number(problem.zone_count)  # from 0 for the lowest to 1 for the highest
        self.plain_size = self.size  # these are variables of the LP; the rest come with routes
        self.route, self.load = self._number(depots, kinds), self._number(depots)
        self.band = self._number(depots, 2 * _BANDS_PER_VEHICLE)
        self.mixed = kinds > 1
        self.ride, self.surcharge = self._number(kinds * self.mixed, customers), self._number(1)
        self.visit, self.offer = self._number(depots, customers), self._number(*offers)
        self.arc = self._number(*self.distance.shape)

    def _set_profit(self, vehicle: float) -> None:
        problem = self.problem
        costs = np.array([driving_cost(fleet, self.distance, self.minutes) for fleet in problem.fleets])
        least = costs.min(axis=0)
        self.unit = self._typical_money(float(costs.max())) / TYPICAL
        self.surcharges: Floats = (costs - least) / self.unit  # [kind, from, to]
        self.profit = np.zeros(self.size)
        self.profit[self.open] = -problem.depot_cost
        self.profit[self.unserved] = -problem.penalty
        self.profit[self.route] = [-fleet.fixed_cost for fleet in problem.fleets]
        self.profit[self.load] = -problem.unit_cost * vehicle
        self.profit[self.offer] = problem.margin
        self.profit[self.arc] = -least
        self.profit /= self.unit
        self.profit[self.surcharge] = -1

    def route_room(self, depot: int, kind: int) -> float:
        return float(min(self.capacity[kind], self.depot_capacity[depot]))

    def features_of(self, tours: Sequence[Tour]) -> sparse.csr_array:
        """[tour, feature]"""
        ends, customer, offer = flatten(tours)
        sizes = np.diff(ends, prepend=0)
        home = np.array([tour.depot for tour in tours], dtype=np.int64)
        kind, each = np.array([tour.fleet for tour in tours], dtype=np.int64), np.arange(len(tours))
        owner, node = np.repeat(each, sizes), customer + self.problem.depot_count
        previous = np.roll(node, 1)
        previous[ends - sizes] = home
        quantities = self.quantity[customer, offer]
        bands = np.bincount(owner, quantities) / self.band_width[home] - BAND_MARGIN
        measured = [(owner, self.load[home[owner]], quantities)]
        counted = [
            (owner, self.visit[home[owner], customer]),
            (owner, self.offer[customer, offer]),
            (owner, self.arc[previous, node]),
            (each, self.arc[node[ends - 1], home]),
            (each, self.route[home, kind]),
            (each, self.band[home, np.clip(bands, 0, self.band.shape[1] - 1).astype(int)]),
        ]
        if self.mixed:
            out = np.bincount(owner, self.surcharges[kind[owner], previous, node])
            measured.append((each, self.surcharge.repeat(len(each)), out + self.surcharges[kind, node[ends - 1], home]))
            counted.append((owner, self.ride[kind[owner], customer]))
        parts = measured + [(rows, features, np.ones(len(rows))) for rows, features in counted]
        rows, features, amounts = (np.concatenate(side) for side in zip(*parts, strict=True))
        return sparse.csr_array((amounts, (rows, features)), shape=(len(tours), self.size))

    @cached_property
    def areas(self) -> np.ndarray:
        """[area, customer]: whether it lies there. Near customers merge into ever larger areas."""
        customers = self.problem.customer_count
        inside = np.eye(2 * customers - 1, customers, dtype=bool)
        apart = squareform(self.apart, checks=False)
        for area, (one, other, *_) in enumerate(linkage(apart, "average") if len(apart) else [], customers):
            inside[area] = inside[int(one)] | inside[int(other)]
        return inside[customers:-1]

    @cached_property
    def level_ranks(self) -> Integers:
        """[2, customer, offer]: the ranks of the lowest and highest level that give it, which a price step can part."""
        offer_at = self.problem.offer_at[:, np.argsort(self.problem.scenario.pricing.levels)]
        gives = offer_at[:, None] == np.arange(self.offer.shape[1])[:, None]
        return np.array([gives.argmax(axis=2), gives.shape[2] - 1 - gives[:, :, ::-1].argmax(axis=2)])

    def standard(self, tour: Tour) -> Tour:
        """One direction for each route, where both cost the same."""
        return Tour(tour.depot, min(tour.stops, tour.stops[::-1]), tour.fleet) if self.symmetric else tour

    def worst_profit(self) -> float:
        """Less than any plan earns, so a bound below it proves that there is no plan."""
        arcs = self.profit[self.arc] - self.surcharges.max(axis=0)
        longest_arcs = arcs.min(axis=1)[self.problem.depot_count :].sum()
        per_route = arcs.min() + self.profit[self.route].min() + self.profit[self.load].min()
        losses = self.profit[: self.plain_size].sum() + self.profit[self.offer].min(axis=1, initial=0).sum()
        return 1.01 * (losses + longest_arcs + self.problem.vehicles * per_route) - TYPICAL

    def _number(self, *shape: int) -> Integers:
        first, self.size = self.size, self.size + int(np.prod(shape))
        return np.arange(first, self.size).reshape(shape)

    def _typical_money(self, dearest_leg: float) -> float:
        problem = self.problem
        from_depot = shortest_trips(problem, np.arange(problem.customer_count)) / 2
        per_customer = np.abs(best_margins(problem)) + problem.cost_per_distance * np.nan_to_num(from_depot, posinf=0)
        for amounts in (per_customer, np.concatenate([problem.depot_cost, problem.penalty, [problem.vehicle_cost]])):
            if amounts.any():
                return float(np.median(amounts[amounts > 0]))
        return dearest_leg or 1.0


def flatten(tours: Sequence[Tour]) -> tuple[Integers, Integers, Integers]:
    """Where each tour ends in the list of all stops, and the customer and the offer of each stop."""
    ends = np.cumsum([len(tour.stops) for tour in tours], dtype=np.int64)
    stops = np.fromiter(chain.from_iterable(chain.from_iterable(tour.stops for tour in tours)), dtype=np.int64)
    return ends, stops[::2].copy(), stops[1::2].copy()
