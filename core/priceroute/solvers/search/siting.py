"""Whole sets of depots worth a look, from the Lagrangian relaxation of capacitated facility location.

Each customer bids a price for a unit delivered. A depot takes the best bids that it has room for, and a knapsack picks
the depots that together hold what is wanted at least cost. A bid falls when several depots take it, and rises when none
does. The knapsack is what trades many small depots for a large one, which no change of one or two depots can.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from priceroute.solvers.search.attempt import Mask
from priceroute.solvers.search.kernels.instance import Floats, Ints

_FIRST_STRIDE, _LAST_STRIDE = 0.15, 0.002  # shares of a bid
_CORE = 24  # depots that the knapsack decides on; the others are plainly in or out
_MOST_STATES = 300
_RUNNERS_UP = 3


class Siting(NamedTuple):
    """Customers have one load each, above 0."""

    load: Floats  # [customer]
    worth: Floats  # [customer], of a unit delivered; infinite if it must be
    haul: Floats  # [customer, depot], for a unit
    room: Floats  # [depot]
    cost: Floats  # [depot]
    fleet_room: float


def propose_depots(siting: Siting, rounds: int) -> Iterator[list[Mask]]:
    """For each round, the best few sets at its bids. Later ones are better."""
    load, worth, haul, room, cost, fleet_room = siting
    must = np.isinf(worth)
    bids = (haul + cost / np.clip(room, 1e-9 * load.sum(), load.sum() / np.sqrt(len(room)))).min(axis=1)
    drift = np.zeros(len(load))
    for stride in np.geomspace(_FIRST_STRIDE, _LAST_STRIDE, rounds):
        customers, depots = np.nonzero(haul < bids[:, None])
        gains = bids[customers] - haul[customers, depots]
        order = np.argsort(depots - gains / (2 * gains.max(initial=1e-300)))
        customers, depots, gains = customers[order], depots[order], gains[order]
        ahead = np.cumsum(load[customers]) - load[customers]
        taken = np.clip(room[depots] - ahead + ahead[np.searchsorted(depots, depots)], 0, load[customers])

        keen = np.flatnonzero(~must & (worth > bids))
        keen = keen[np.argsort(bids[keen] - worth[keen])]
        wanted = load[must].sum() + np.append(0, np.cumsum(load[keen]))
        earned = np.append(0, np.cumsum((worth - bids)[keen] * load[keen]))
        net = np.bincount(depots, taken * gains, len(room)) - cost
        sets = _best_sets(net, room, fleet_room, wanted, earned)
        yield sets

        served = 1.0 * must
        served[keen] = np.clip((min(room @ sets[0], fleet_room) - wanted[:-1]) / load[keen], 0, 1)
        surplus = np.bincount(customers, taken * sets[0][depots], len(load)) / load - served
        drift = 0.5 * drift + 0.5 * np.minimum(surplus, 2)
        bids *= np.exp(-stride * drift)


def _best_sets(net: Floats, room: Floats, fleet_room: float, wanted: Floats, earned: Floats) -> list[Mask]:
    """By what the depots `net`, plus what is `earned` with room for so much as is `wanted`; the least is a must."""

    def values(rooms: Floats, nets: Floats) -> Floats:
        usable = np.minimum(rooms, max(fleet_room, wanted[0]))
        return np.where(usable >= wanted[0], nets + np.interp(usable, wanted, earned), -np.inf)

    chosen = net >= 0
    rest = np.flatnonzero(~chosen & (room > 0))
    rest = rest[np.argsort(-net[rest] / room[rest])]
    rooms, nets = room @ chosen + np.append(0, np.cumsum(room[rest])), np.append(0, np.cumsum(net[rest]))
    enough = int(values(rooms, nets).argmax()) if rooms[-1] >= wanted[0] else len(rest)
    first = max(enough - _CORE // 2, 0)
    chosen[rest[:first]] = True
    core = rest[first : first + _CORE]
    rooms, nets, members = _frontier(net[core], room[core], min(wanted[-1], fleet_room) - rooms[first])
    scores = values(rooms + room @ chosen, nets)
    sets = []
    for state in np.argsort(-scores, kind="stable")[:_RUNNERS_UP]:
        sets.append(chosen.copy())
        sets[-1][core] = members[state] >> np.arange(len(core)) & 1
    return sets


def _frontier(net: Floats, room: Floats, ample: float) -> tuple[Floats, Floats, Ints]:
    """The subsets, as bits, that no other beats in both room and net worth; the roomiest first."""
    rooms, nets, members = np.zeros(1), np.zeros(1), np.zeros(1, np.int64)
    for bit in range(len(net)):
        rooms = np.concatenate([rooms, np.minimum(rooms + room[bit], max(ample, 0) * (1 + 1e-12))])
        nets, members = np.concatenate([nets, nets + net[bit]]), np.concatenate([members, members | 1 << bit])
        order = np.lexsort((-nets, -rooms))
        kept = order[nets[order] >= np.maximum.accumulate(nets[order])]
        kept = kept[:: 1 + len(kept) // _MOST_STATES]
        rooms, nets, members = rooms[kept], nets[kept], members[kept]
    return rooms, nets, members
