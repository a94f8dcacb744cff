"""Cuts on the loads of a depot's routes, and the tolls by which pricing pays for them.

A depot with room for one and a half vehicles cannot send one and a half full ones, but the LP would. These cuts count
the routes above one or two loads (route load knapsack cuts: Liguori, Mahjoub, Marques, Sadykov and Uchoa, 2023). A
heavier route never pays less, so labelling is as without them, and only the end of a route knows its toll.
"""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.exact.kernels.completion import Completion
from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.network import BAND_MARGIN, Network
from priceroute.solvers.exact.rows import Row, limit

_WEIGHTS = ((0, 1), (1, 1), (1, 2), (2, 1), (1, 3))  # for passing the lighter load, and the heavier
_LEAST_VIOLATION = 0.02  # as a share of the cut's limit


class Tier(NamedTuple):
    share: float  # of the capacity: a route that fits into it pays no more than the toll
    toll: float


FREE = (Tier(1.0, 0.0),)


def load_cuts(network: Network, amounts: Floats) -> list[Row]:
    """For each depot, the most violated cut."""
    depots = np.flatnonzero((network.bands_of_room > 0) & (amounts[network.route].sum(axis=1) > _LEAST_VIOLATION))
    return [cut for depot in depots.tolist() if (cut := _load_cut(network, depot, amounts))]


def _load_cut(network: Network, depot: int, amounts: Floats) -> Row | None:
    routes = amounts[network.band[depot]]
    from_band = routes[::-1].cumsum()[::-1]
    bands = 1 + np.flatnonzero(routes[1:] > 1e-6)
    if not len(bands):
        return None
    light, heavy = bands[np.array(np.triu_indices(len(bands)))]
    # A route is heavier than its band's number, so the numbers of a depot's routes add up to less than its room.
    room = network.bands_of_room[depot] - 1
    heavies = np.minimum(np.arange(room // bands[0] + 1)[:, None], room // heavy)  # [case, pair]
    lights = heavies + (room - heavies * heavy) // light
    weights = np.array(_WEIGHTS)
    most = (weights[:, 0, None, None] * lights + weights[:, 1, None, None] * heavies).max(axis=1)  # [weights, pair]
    excess = weights @ [from_band[light], from_band[heavy]] / most - amounts[network.open[depot]]
    kind, pair = np.unravel_index(excess.argmax(), excess.shape)
    if excess[kind, pair] < _LEAST_VIOLATION:
        return None
    counts = weights[kind] @ (np.arange(len(routes)) >= [[light[pair]], [heavy[pair]]])
    features = np.append(network.band[depot], network.open[depot])
    return limit(features, np.append(counts, -most[kind, pair]), upper=0, lasting=False)


def tiers_of(network: Network, depot: int, kind: int, prices: Floats) -> tuple[Tier, ...]:
    tolls = np.minimum.accumulate(-prices[network.band[depot]][::-1])[::-1]
    if not tolls[-1]:
        return FREE
    ends = np.flatnonzero(np.diff(tolls, append=np.inf) > 0)
    shares = (ends + 1 + 2 * BAND_MARGIN) * network.band_width[depot] / network.route_room(depot, kind)
    partial = shares[:-1][shares[:-1] < 1].tolist()
    return tuple(map(Tier, [*partial, 1.0], tolls[ends].tolist()))


def after_tolls(bounds: Completion, tiers: tuple[Tier, ...]) -> Completion:
    """The rest of a route earns what it can in the room that some tier leaves, less that tier's toll."""
    if tiers == FREE:
        return bounds
    plain = np.stack([bounds.arriving, bounds.leaving])
    paid, steps = np.full(plain.shape, -np.inf), len(bounds.arriving) - 1
    for share, toll in tiers:
        unused = int((1 - share) * steps)
        np.maximum(paid[:, unused:], plain[:, : steps + 1 - unused] - toll, out=paid[:, unused:])
    return bounds._replace(arriving=paid[0], leaving=paid[1])
