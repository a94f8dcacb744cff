"""Prices listed routes: a limit for each, and the best markups for one."""

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.exact.listing.kernels.sets import Floats, Integers, Terms, price_of

_MOST_TRIES = 200_000


@lean_kernel
def limit_values(
    terms: Terms, routes: NDArray[np.int8], rooms: Floats, tolls: Floats, floor: float, found: Floats
) -> None:
    """For each route, fill in a limit on its value (less tight below `floor`), and its value apart from prizes.

    A row of `routes` ends with -1. A route that fits into a room pays no more than that room's toll.
    """
    depot, prices, price = len(terms.worth), terms.prices, 0
    for number in range(len(routes)):
        stops, last, value, cuts, size = routes[number], depot, 0.0, 0, 0
        while stops[size] >= 0:
            node = stops[size]
            cuts &= terms.cuts_kept[node]
            value += terms.arc_value[last, node] - price_of(cuts & terms.cuts_touched[node], terms.cut_price)
            cuts, last, size = cuts ^ terms.cuts_touched[node], int(node), size + 1
        value += terms.arc_value[last, depot]
        best = -np.inf
        for tier in range(len(rooms)):
            least = _earned(terms, stops, price, rooms[tier])
            for step in range(-1, 2, 2):
                while value + least - tolls[tier] > floor and 0 <= price + step < len(prices):
                    other = _earned(terms, stops, price + step, rooms[tier])
                    if other > least:
                        break
                    least, price = other, price + step
            best = max(best, value + least - tolls[tier])
        found[0, number], found[1, number] = best, value


@inlined
def _earned(terms: Terms, stops: NDArray[np.int8], price: int, room: float) -> float:
    total, position = terms.prices[price] * room, 0
    while stops[position] >= 0:
        total += terms.worth[stops[position], price]
        position += 1
    return total


@lean_kernel
def best_offers(
    prize: Floats, quantity: Floats, prices: Floats, room: float, least: float, offers: Integers, work: Floats
) -> tuple[float, float]:
    """Branch and bound on the offers of some stops: the best total above `least`, and a limit on every total.

    The best offers go into `offers[0]`. `offers` has two rows and `work` four, each longer than the stops.
    """
    size, price, limit = len(prize), 0.0, np.inf
    for other in prices:
        total = other * room
        for stop in range(size):
            total += _worth(prize, quantity, stop, other)
        if total < limit:
            limit, price = total, other
    still_worth, lightest, load, value, trial = work[0], work[1], work[2], work[3], offers[1]
    still_worth[size] = lightest[size] = load[0] = value[0] = 0.0
    for stop in range(size - 1, -1, -1):
        still_worth[stop] = still_worth[stop + 1] + _worth(prize, quantity, stop, price)
        lightest[stop] = lightest[stop + 1] + quantity[stop, 0]

    # Looking near the limit first keeps a low `least` from making the search long.
    best, tries, reach = least, 0, (limit - least) / 64
    while best == least and 0 < reach < 1.5 * (limit - least):
        stop, trial[0] = 0, -1
        while stop >= 0:
            trial[stop] += 1
            tries += 1
            if tries > _MOST_TRIES:
                return best, limit
            offer = trial[stop]
            if offer == prize.shape[1] or load[stop] + quantity[stop, offer] + lightest[stop + 1] > room + 1e-12:
                stop -= 1
                continue
            load[stop + 1], value[stop + 1] = load[stop] + quantity[stop, offer], value[stop] + prize[stop, offer]
            if value[stop + 1] + still_worth[stop + 1] + price * (room - load[stop + 1]) <= max(best, limit - reach):
                continue
            if stop + 1 < size:
                stop += 1
                trial[stop] = -1
            elif value[size] > max(best, limit - reach):
                best = value[size]
                for position in range(size):
                    offers[0, position] = trial[position]
        reach *= 2
    return best, best


@inlined
def _worth(prize: Floats, quantity: Floats, stop: int, price: float) -> float:
    worth = -np.inf
    for offer in range(prize.shape[1]):
        if prize[stop, offer] > -np.inf:
            worth = max(worth, prize[stop, offer] - price * quantity[stop, offer])
    return worth
