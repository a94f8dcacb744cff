"""The routes met so far, in good plans and bad."""

from itertools import islice
from typing import NamedTuple

from priceroute.solvers.search.kernels.instance import RULED, Instance
from priceroute.solvers.search.kernels.state import State

_FIELDS = ["depot", "fleet", "key", "priced_key", "first", "loss"]


class Route(NamedTuple):
    depot: int
    stops: list[int]
    cost: float  # of distance and time
    loss: float = 0.0  # the margin that whole markups give up, where that is known
    fleet: int = 0


Routes = dict[tuple[int, int], Route]  # by depot, and by the key of the customers and the vehicle


class Archive:
    """When it is full, the routes that were last added longest ago go."""

    def __init__(self, room: int) -> None:
        self._room = room
        self.routes: Routes = {}

    def add(self, routes: Routes) -> None:
        for key, route in routes.items():
            self.routes[key] = cheaper(route, self.routes.pop(key, None))
        for key in list(islice(self.routes, max(len(self.routes) - self._room, 0))):
            del self.routes[key]


def cheaper(route: Route, known: Route | None) -> Route:
    """Of two orders of the same stops."""
    if known is None:
        return route
    best = route if route.cost < known.cost * (1 - 1e-9) else known
    return Route(best.depot, best.stops, best.cost, max(route.loss, known.loss), best.fleet)


def gather_routes(instance: Instance, state: State, since: int, most_stops: int, routes: Routes) -> None:
    """Add to `routes` those of an annealer's plan that changed after an iteration and break no limit of their own."""
    held = state.now.routes[: state.now.totals["slots"][0]]
    wanted = (held["stamp"] > since) & (held["size"] > 0) & (held["size"] <= most_stops)
    wanted &= (held["overload"] == 0) & (held["overrun"] == 0) & (held["length"] <= instance.max_length)
    held = held[wanted]
    costs = instance.cost_per_distance * held["length"]
    if len(instance) == RULED:
        costs = held["cost"] - instance.rules.fleets["fixed_cost"][held["fleet"]]  # which a lure may have changed
    after = state.now.visits["after"].tolist()
    for (depot, fleet, key, priced_key, first, loss), cost in zip(held[_FIELDS].tolist(), costs.tolist(), strict=True):
        if (depot, key) not in routes or cost < routes[depot, key].cost:
            stops = [first]
            while after[stops[-1]] < len(after):
                stops.append(after[stops[-1]])
            routes[depot, key] = Route(depot, stops, cost, loss if priced_key == key else 0.0, fleet)
