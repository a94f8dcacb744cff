"""Pricing counts one thing in steps, so a route's limits on load, length and minutes are blended into one.

Any weights that add up to 1 are valid: a route that keeps each limit keeps their weighted mean. The bound is sharpest
if the weight lies on the limits that bind.
"""

import os

import numpy as np

from priceroute.solvers.exact.route_bound.kernels.paths import Floats
from priceroute.solvers.exact.route_bound.region import LOAD, Region


def blend(region: Region, kinds, amounts) -> Floats:
    """[depot, kind, amount]: what one unit uses of the blended limit, which is 1."""
    weights = np.zeros(region.limits.shape[1:])
    weights[:, 3] = float(os.environ.get("THETA", 0)) * np.isfinite(region.limits[0, :, 3])
    weights[:, LOAD] = 1 - weights.sum(axis=1)
    return weights / region.limits
