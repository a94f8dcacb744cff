"""One depot's listed routes. Each is an order of customers, and gets its markups when it is priced."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Tour
from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.listing.kernels.inspection import best_offers, limit_values
from priceroute.solvers.exact.listing.kernels.sets import Terms
from priceroute.solvers.exact.pricing import Found, Market

_PRICES = 40
_TOURS_PER_DEPOT = 40
_MOST_LOOKS = 600
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Catalogue:
    routes: NDArray[np.int8]  # [route, position]: customers, and then at least one -1

    def price(self, market: Market, threshold: float, floor: float) -> tuple[Found, Floats]:
        """The best routes above the threshold, and a limit on each route's value, which is rough below `floor`."""
        graph, terms = market.graph, terms_of(market)
        shares, tolls = np.array(market.tiers).T.copy()
        rooms, table = shares * graph.capacity, np.empty((2, len(self.routes)))
        limit_values(terms, self.routes, rooms, tolls, floor, table)
        limits, values = table[0] + _ROUNDING, table[1]

        hopeful = np.flatnonzero(limits > threshold)
        offers, work = np.zeros((2, self.routes.shape[1]), dtype=np.int64), np.empty((4, self.routes.shape[1]))
        tours: list[Tour] = []
        best = ceiling = threshold
        for looks, route in enumerate(hopeful[np.argsort(-limits[hopeful])[: _MOST_LOOKS + 1]].tolist()):
            enough = len(tours) >= _TOURS_PER_DEPOT
            if looks == _MOST_LOOKS or (enough and (limits[route] <= best or looks > 2 * _TOURS_PER_DEPOT)):
                ceiling = max(ceiling, limits[route])
                break
            stops = self.routes[route][self.routes[route] >= 0]
            for room, others in zip(rooms.tolist(), (values[route] - tolls).tolist(), strict=True):
                least = (best if enough else threshold) - others
                earned, most = best_offers(
                    graph.prize[stops], graph.quantity[stops], terms.prices, room, least, offers, work
                )
                ceiling = max(ceiling, most + others + _ROUNDING)
                if earned > least:
                    tours.append(Tour(market.depot, tuple(zip(stops.tolist(), offers[0].tolist(), strict=False))))
                    best = max(best, earned + others)
        return Found(tours, best, ceiling), limits


def terms_of(market: Market) -> Terms:
    """The prices of room are spread over those at which customers change their offers."""
    graph, memory = market.graph, market.memory
    offered = graph.prize > -np.inf
    prize, quantity = np.where(offered, graph.prize, 0), np.where(offered, graph.quantity, 0)
    steps = offered[:, 1:] & offered[:, :-1] & (np.diff(quantity) > 0)
    slopes = np.diff(prize)[steps] / np.diff(quantity)[steps]
    prices = np.unique(
        np.append(np.quantile(slopes, np.linspace(0, 1, _PRICES), method="nearest") if len(slopes) else [], 0.0).clip(
            0, 1e6
        )
    )
    worth = (graph.prize[:, :, None] - quantity[:, :, None] * prices).max(axis=1)
    return Terms(graph.arc_value, prices, worth, memory.cuts_touched, memory.cuts_kept, memory.cut_price)
