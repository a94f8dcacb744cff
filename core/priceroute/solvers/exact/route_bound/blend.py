"""Pricing counts one thing in steps, so a route's limits on load, length and minutes are blended into one.

Any weights that add up to 1 are valid: a route that keeps each limit keeps their weighted mean. The bound is sharpest
if the weight lies on the limits that bind.
"""

import numpy as np

from priceroute.solvers.driving import drivable
from priceroute.solvers.exact.route_bound.kernels.balancing import Columns
from priceroute.solvers.exact.route_bound.kernels.stage import Floats
from priceroute.solvers.exact.route_bound.region import LOAD, Region

_BINDING = 0.9  # as a share of a limit
_LEAST_WEIGHT = 0.03  # arcs with a weight make pricing slower, and so do stops without one


def blend(region: Region, routes: Columns, shares: Floats) -> Floats:
    """[depot, kind, amount]: what one unit uses of the blended limit, which is 1.

    A limit weighs as much as these routes would overstep it if they kept only their next tightest.
    """
    amounts = drivable(region.amounts(routes.depot, routes.size, routes.stops, routes.offers))
    used = amounts / region.limits[routes.depot, routes.kind]
    second, first = np.sort(used, axis=1)[:, -2:].T
    leads = np.zeros(region.limits.shape[1:])
    np.add.at(leads, (routes.kind, used.argmax(axis=1)), shares * (first - second) * (first > _BINDING))
    weights = leads / np.maximum(leads.sum(axis=1, keepdims=True), 1e-9)
    weights[weights < _LEAST_WEIGHT] = weights[:, LOAD] = 0
    weights *= 1 - _LEAST_WEIGHT
    weights[:, LOAD] = 1 - weights.sum(axis=1)
    return weights / region.limits
