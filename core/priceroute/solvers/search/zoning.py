"""Price zones: what each customer buys at each level of its zone, and which levels to start from."""

import numpy as np
from scipy import sparse

from priceroute.model.problem import Problem
from priceroute.solvers.search.attempt import Mask
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Instance, Ints
from priceroute.solvers.search.kernels.state import record

_ZONE = record("start end level best_level")  # the first two delimit its `members`
_NO_OFFER = 100  # stands for the load, in vehicles, of a customer who has no offer at a level


class Zoning:
    """Levels are numbered by rising price. Tables by level have a row for every customer, of use for those `tied`."""

    def __init__(self, problem: Problem, customers: Ints, unzoned: Instance) -> None:
        self.zone = problem.zone[customers]
        self.tied = np.flatnonzero(self.zone != NOBODY)
        self.members = self.tied[np.argsort(self.zone[self.tied], kind="stable")]
        sizes = np.bincount(self.zone[self.tied], minlength=problem.zone_count)
        self.zones = np.zeros(len(sizes), _ZONE)
        self.zones["start"], self.zones["end"] = sizes.cumsum() - sizes, sizes.cumsum()
        entries = np.ones(len(self.tied)), self.members, np.append(0, sizes.cumsum())
        self._sum = sparse.csr_array(entries, (len(sizes), len(customers)))  # over each zone

        self.offer = np.zeros((len(customers), 1), np.int64)
        if len(sizes):
            self.offer = problem.offer_at[np.ix_(customers, np.argsort(problem.scenario.pricing.levels))]
        self._offered = self.offer != NOBODY
        cells = np.arange(len(customers))[:, None], self.offer
        self.load = np.where(self._offered, unzoned.offer_load[cells], _NO_OFFER * unzoned.capacity)
        self.margin = np.where(self._offered, unzoned.offer_margin[cells], 0.0)
        self._prize, self._must_serve = unzoned.customers["prize"], unzoned.customers["must_serve"] > 0
        self.allowed = self._sum @ (self._must_serve[:, None] & ~self._offered) == 0
        self.allowed[~self.allowed.any(axis=1)] = True  # there is no valid plan then, whatever the level

    def at(self, levels: Ints) -> tuple[Ints, Ints]:
        """The cells of the `tied` customers in a table by level."""
        return self.tied, levels[self.zone[self.tied]]

    def within(self, zones: Mask) -> Mask:
        """The customers of these zones."""
        return np.append(zones, False)[self.zone]

    def mostly(self, some: Mask, customers: Mask) -> Mask:
        """The zones in which `some` are more than half of the `customers`."""
        return self._sum @ (2.0 * some - customers) > 0

    def values(self, room_price: Floats, local_cost: Floats) -> Floats:
        """[zone, level]: what its customers would earn, each at its own price for room."""
        gain = self.margin - room_price[:, None] * self.load + (self._prize - local_cost)[:, None]
        # A loss still counts a little, so that a zone in which nobody pays gets the level that comes closest.
        gain = np.where(self._must_serve[:, None] | (gain > 0), gain, 1e-6 * gain)
        return np.where(self.allowed, self._sum @ gain, -np.inf)

    def nearest_levels(self, offers: Ints, otherwise: Ints) -> Ints:
        """The levels that come closest to the served customers' offers; the others' is NOBODY."""
        served = offers != NOBODY
        apart = np.where(self._offered, np.abs(self.offer - offers[:, None]), self.offer.shape[1]) * served[:, None]
        nearest = np.where(self.allowed, self._sum @ apart, np.inf).argmin(axis=1)
        return np.where(self._sum @ served > 0, nearest, otherwise)
