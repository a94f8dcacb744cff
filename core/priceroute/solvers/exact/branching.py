"""Splits a node in two, on a sum of features that is whole in every plan but not in the LP's solution."""

import math
from collections.abc import Sequence

import numpy as np

from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.master import Master
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.rows import Row, limit

Split = tuple[Row, Row]

_TRIED_PER_KIND = 4
_WHOLE = 1e-6
_CLEARLY_SPLIT = 0.05


def strategic_splits(network: Network, amounts: Floats) -> list[Split]:
    """On which depots open, or else on how many vehicles run. These move the bound most."""
    depots = _most_fractional([*network.open[:, None], network.open], amounts)
    return depots or _most_fractional([*network.route[:, None], network.route], amounts, _CLEARLY_SPLIT)


def detailed_splits(network: Network, amounts: Floats) -> list[Split]:
    """On who is served, from where and by which road, or else on markups: a full depot can leave only those open."""
    used = np.argwhere(amounts[network.arc] > _WHOLE)
    if network.symmetric:
        roads = [network.arc[pair, pair[::-1]] for pair in np.unique(np.sort(used), axis=0)]
    else:
        roads = [network.arc[[origin], destination] for origin, destination in used]
    visits = network.visit[amounts[network.visit] > _WHOLE]
    kinds = (network.route[:, None], network.unserved[:, None], visits[:, None], roads)
    splits = [split for kind in kinds for split in _most_fractional(list(kind), amounts)]
    cheaper = [network.offer[customer, offer:] for customer, offer in np.argwhere(amounts[network.offer] > _WHOLE)]
    return splits or _most_fractional(cheaper, amounts)


def undecided_depot(master: Master) -> list[Split]:
    """For a node whose solution is a plan, but whose bound pricing could not bring down to it."""
    depots = master.network.open
    return [
        _split(depots[[depot]], 0.5) for depot in np.flatnonzero(~(master.banned[depots] | master.required[depots]))[:1]
    ]


def strongest(splits: list[Split], master: Master, cutoff: float) -> Split:
    """The split that lowers the LP most on both sides, judged without pricing new routes."""
    gap = max(master.value - cutoff, 1e-6)

    def strength(split: Split) -> float:
        return math.prod(np.clip(master.value - master.value_with(row), 1e-3 * gap, 2 * gap) for row in split)

    return max(splits, key=strength) if len(splits) > 1 else splits[0]


def _most_fractional(groups: Sequence[Integers], amounts: Floats, least: float = _WHOLE) -> list[Split]:
    totals = np.array([amounts[group].sum() for group in groups])
    off = np.abs(totals - np.round(totals))
    return [_split(groups[k], totals[k]) for k in np.argsort(-off, kind="stable")[:_TRIED_PER_KIND] if off[k] > least]


def _split(features: Integers, total: float) -> Split:
    return limit(features, upper=math.floor(total)), limit(features, lower=math.ceil(total))
