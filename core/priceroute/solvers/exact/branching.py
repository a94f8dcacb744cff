"""Splits a node in two, on a sum of features that is whole in every plan but not in the LP's solution.

Where distances are symmetric, pricing drives each route in one direction only, so a sum must count both alike.
"""

import heapq
import math
from collections.abc import Callable, Sequence

import numpy as np

from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.master import Master
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, limit
from priceroute.solvers.exact.zones import level_splits

Split = tuple[Row, Row]

_TRIED_PER_KIND = 6
_WHOLE = 1e-6
_CLEARLY_SPLIT = 0.05


def idle_depots(master: Master, gap: float) -> list[Split]:
    """Either all the depots that the LP has next to no use for are closed, which spares their pricing, or one opens.

    A depot that costs little would give two nodes alike.
    """
    depots = master.network.open
    amounts = master.amounts()[depots]
    idle = (amounts < _CLEARLY_SPLIT) & ~master.banned[depots] & (-master.network.profit[depots] > gap / 2)
    settled = (np.abs(amounts - np.round(amounts)) < _CLEARLY_SPLIT).all() and amounts[idle].sum() < 0.5
    return [_split(depots[idle], 0.5)] if settled and idle.any() else []


def strategic_splits(network: Network, amounts: Floats) -> list[Split]:
    """On which depots open, or else on how many vehicles run and on the zones' levels. These move the bound most."""
    depots = _most_fractional([*network.open[:, None], network.open], amounts)
    return depots or (
        _most_fractional([*_route_counts(network), network.route], amounts, _CLEARLY_SPLIT)
        + level_splits(network, amounts, _CLEARLY_SPLIT)
    )


def detailed_splits(network: Network, amounts: Floats) -> list[Split]:
    """On who is served, from where, by what and which way, or else on markups, which a full depot can leave open."""
    used = np.argwhere(amounts[network.arc] > _WHOLE)
    if network.symmetric:
        roads = [network.arc[pair, pair[::-1]] for pair in np.unique(np.sort(used), axis=0)]
    else:
        roads = [network.arc[[origin], destination] for origin, destination in used]
    visits, rides = (features[amounts[features] > _WHOLE] for features in (network.visit, network.ride))
    kinds = (_route_counts(network), network.unserved[:, None], visits[:, None], rides[:, None], roads)
    splits = [split for kind in kinds for split in _most_fractional(list(kind), amounts)]
    cheaper = [network.offer[customer, offer:] for customer, offer in np.argwhere(amounts[network.offer] > _WHOLE)]
    splits += level_splits(network, amounts, _WHOLE)
    return splits + _area_splits(network, amounts) or _most_fractional(cheaper, amounts)


def undecided_depot(master: Master) -> list[Split]:
    """For a node whose solution is a plan, but whose bound pricing could not bring down to it."""
    depots = master.network.open
    return [
        _split(depots[[depot]], 0.5) for depot in np.flatnonzero(~(master.banned[depots] | master.required[depots]))[:1]
    ]


def strongest(splits: list[Split], count: int, loss: Callable[[Row], float]) -> list[Split]:
    """The splits that lose most on both sides. `loss` is a share of the node's gap."""
    if len(splits) <= count:
        return splits
    return heapq.nlargest(count, splits, key=lambda split: math.prod(np.clip(loss(row), 1e-3, 2) for row in split))


def _route_counts(network: Network) -> list[Integers]:
    """Of each depot; and with a mixed fleet, of each kind, in all and at each depot."""
    return [*network.route, *([*network.route.T, *network.route.reshape(-1, 1)] if network.mixed else [])]


def _area_splits(network: Network, amounts: Floats) -> list[Split]:
    """On how often an area is entered, and on the traffic between two areas or depots.

    A route gets round the ban on one road at next to no cost, but not round these (cluster branching: Silva, Uchoa and
    Subramanian, 2024).
    """

    def between(one: np.ndarray, other: np.ndarray) -> Integers:
        return network.arc[np.outer(one, other) | np.outer(other, one)]

    depots = network.problem.depot_count
    places = np.vstack([np.pad(network.areas, ((0, 0), (depots, 0))), np.eye(depots, len(network.arc), dtype=bool)])
    flows = places @ (amounts[network.arc] + amounts[network.arc].T)
    entries, traffic = (flows * ~places).sum(axis=1)[:-depots] / 2, flows @ places.T
    splits = [
        _split(between(places[area], ~places[area]), entries[area], weight=0.5)
        for area in _furthest_from_whole(entries, _CLEARLY_SPLIT)
    ]
    pairs = np.argwhere(np.triu(~(places @ places.T)))
    # Many pairs share the same traffic; the largest leaves the fewest ways round.
    pairs = pairs[np.argsort(-places.sum(axis=1)[pairs].prod(axis=1), kind="stable")]
    pairs = pairs[np.unique(traffic[*pairs.T].round(6), return_index=True)[1]]
    for one, other in pairs[_furthest_from_whole(traffic[*pairs.T], _CLEARLY_SPLIT)]:
        splits.append(_split(between(places[one], places[other]), traffic[one, other]))
    return splits


def _most_fractional(groups: Sequence[Integers], amounts: Floats, least: float = _WHOLE) -> list[Split]:
    totals = np.array([amounts[group].sum() for group in groups])
    return [_split(groups[k], totals[k]) for k in _furthest_from_whole(totals, least)]


def _furthest_from_whole(totals: Floats, least: float) -> Integers:
    off = np.abs(totals - np.round(totals))
    order = np.argsort(-off, kind="stable")[:_TRIED_PER_KIND]
    return order[off[order] > least]


def _split(features: Integers, total: float, weight: float = 1) -> Split:
    return limit(features, weight, upper=math.floor(total)), limit(features, weight, lower=math.ceil(total))
