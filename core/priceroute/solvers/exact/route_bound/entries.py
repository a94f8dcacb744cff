"""Cuts on how often a group of customers is entered. They take away the gain from cycles too long to remember."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from priceroute.solvers.exact.groups import poorly_entered, vehicles_for
from priceroute.solvers.exact.route_bound.kernels.balancing import Columns
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers
from priceroute.solvers.exact.route_bound.region import Region

WEIGHT = 0.7  # as for the depots' rows: the heavier, the faster its dual moves
_CUSTOMERS_PER_NEW_CUT = 5


class Entries(NamedTuple):
    """Each row is `WEIGHT * (vehicles + visits to the witness - entries) <= 0`, and has vehicles or else a witness."""

    members: sparse.csr_array  # [cut, customer]
    witness: sparse.csr_array  # [cut, customer]
    vehicles: Floats  # [cut]

    @classmethod
    def none(cls, customers: int) -> "Entries":
        return cls(sparse.csr_array((0, customers)), sparse.csr_array((0, customers)), np.zeros(0))

    def coefficients(self, size: Integers, stops: Integers) -> sparse.csr_array:
        """[route, cut]"""
        ends, by_customer = np.cumsum(size), self.members.T.tocsr()
        follows = np.ones(len(stops))
        follows[ends - size] = 0
        starts, shape = np.append(0, ends), (len(size), len(stops))
        every, later = (
            sparse.csr_array((own, np.arange(len(stops)), starts), shape) for own in (np.ones(len(stops)), follows)
        )
        inside = by_customer[stops].multiply(by_customer[np.roll(stops, 1)])
        return WEIGHT * (later @ inside + every @ (self.witness - self.members).T.tocsr()[stops])

    def charges(self, duals: Floats) -> tuple[Floats, Floats]:
        """What a route pays for each stop [customer], and for each leg [from, to]."""
        legs = self.members.T @ self.members.multiply(WEIGHT * duals[:, None])
        return WEIGHT * duals @ (self.witness - self.members), legs.toarray(order="C")

    def renewed(self, kept: np.ndarray, region: Region, columns: Columns) -> "Entries":
        """The kept cuts, and then new ones that the routes in use break."""
        count, shares = len(region.customers), np.repeat(columns.share, columns.size)
        visits = np.bincount(columns.stops, shares, count)
        shares[np.cumsum(columns.size) - columns.size] = 0
        arcs = np.bincount(np.roll(columns.stops, 1) * count + columns.stops, shares, count**2).reshape(count, count)
        loads = np.where(region.sites.least == -np.inf, np.minimum(region.load[:, 0], 1), 0)
        groups = poorly_entered(
            (arcs + arcs.T).astype(float), 1 - visits.astype(float), loads, 1 + count // _CUSTOMERS_PER_NEW_CUT
        )
        members, witness = np.zeros((2, len(groups), count))
        for cut, group in enumerate(groups):
            members[cut, group] = witness[cut, group[visits[group].argmax()]] = 1
        vehicles = np.maximum(vehicles_for(members @ loads), 0)
        witness[vehicles > 0] = 0
        members, witness = (
            sparse.vstack([old[kept], sparse.csr_array(new)], "csr")
            for old, new in ((self.members, members), (self.witness, witness))
        )
        return Entries(members, witness, np.append(self.vehicles[kept], vehicles))
