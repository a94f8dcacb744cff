"""The routes met so far, in good plans and bad."""

from itertools import islice
from typing import NamedTuple

from priceroute.solvers.search.kernels.instance import Instance
from priceroute.solvers.search.kernels.state import State

_FIELDS = ["depot", "key", "priced_key", "first", "length", "loss"]


class Route(NamedTuple):
    depot: int
    stops: list[int]
    length: float
    loss: float = 0.0  # the margin that whole markups give up, where that is known


Routes = dict[tuple[int, int], Route]  # by depot, and by the key of the customers


class Archive:
    """When it is full, the routes that were last added longest ago go."""

    def __init__(self, room: int) -> None:
        self._room = room
        self.routes: Routes = {}

    def add(self, routes: Routes) -> None:
        for key, route in routes.items():
            self.routes[key] = shorter(route, self.routes.pop(key, None))
        for key in list(islice(self.routes, max(len(self.routes) - self._room, 0))):
            del self.routes[key]


def shorter(route: Route, known: Route | None) -> Route:
    """Of two orders of the same stops."""
    if known is None:
        return route
    best = route if route.length < known.length * (1 - 1e-9) else known
    return Route(best.depot, best.stops, best.length, max(route.loss, known.loss))


def gather_routes(instance: Instance, state: State, since: int, most_stops: int, routes: Routes) -> None:
    """Add to `routes` those of an annealer's plan that changed after an iteration and break no limit of their own."""
    held = state.now.routes[: state.now.totals["slots"][0]]
    wanted = (held["stamp"] > since) & (held["size"] > 0) & (held["size"] <= most_stops)
    wanted &= (held["overload"] == 0) & (held["length"] <= instance.max_length)
    after = state.now.visits["after"].tolist()
    for depot, key, priced_key, first, length, loss in held[wanted][_FIELDS].tolist():
        if (depot, key) not in routes or length < routes[depot, key].length:
            stops = [first]
            while after[stops[-1]] < len(after):
                stops.append(after[stops[-1]])
            routes[depot, key] = Route(depot, stops, length, loss if priced_key == key else 0.0)
