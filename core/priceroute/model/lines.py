"""A costed plan, line by line."""

from dataclasses import dataclass
from math import fsum

from priceroute.model.fleet import Fleet
from priceroute.model.places import Customer, Depot


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule: a short fixed name for programs, and a sentence for people."""

    rule: str
    message: str


@dataclass(frozen=True, slots=True)
class StopLine:
    customer: Customer
    markup: float
    price: float
    quantity: float
    margin: float
    leg: float  # the distance from the previous stop, or from the depot
    arrival: float | None = None  # minutes after leaving the depot, where the scenario has times

    @property
    def change(self) -> float | None:
        """The price over today's, less 1."""
        today = self.customer.price_today
        return None if today is None else round(self.price / today - 1, 12) + 0.0


@dataclass(frozen=True, slots=True)
class RouteLine:
    number: int  # from 1, in the plan's order
    depot: Depot
    stops: tuple[StopLine, ...]
    load: float
    distance: float
    margin: float
    driving_cost: float
    vehicle_cost: float
    fleet: Fleet | None = None  # its kind of vehicle
    minutes: float | None = None  # driving and at its stops, where the scenario has times
    time_cost: float = 0.0
    handling_cost: float = 0.0  # at its depot, for its load

    @property
    def profit(self) -> float:
        return self.margin - self.driving_cost - self.vehicle_cost - self.time_cost - self.handling_cost


@dataclass(frozen=True, slots=True)
class DepotLine:
    depot: Depot
    routes: tuple[RouteLine, ...]

    @property
    def is_open(self) -> bool:
        return bool(self.routes) or self.depot.status == "open"

    @property
    def load(self) -> float:
        return fsum(route.load for route in self.routes)

    @property
    def fixed_cost(self) -> float:
        return self.depot.fixed_cost if self.is_open else 0.0

    @property
    def profit(self) -> float:
        return fsum(route.profit for route in self.routes) - self.fixed_cost


@dataclass(frozen=True, slots=True)
class Costing:
    """A plan's money, line by line. `depots` has every depot, open or not."""

    routes: tuple[RouteLine, ...]
    depots: tuple[DepotLine, ...]
    unserved: tuple[Customer, ...]
    violations: tuple[Violation, ...]

    @property
    def stops(self) -> tuple[StopLine, ...]:
        return tuple(stop for route in self.routes for stop in route.stops)

    @property
    def open_depots(self) -> tuple[Depot, ...]:
        return tuple(line.depot for line in self.depots if line.is_open)

    @property
    def distance(self) -> float:
        return fsum(route.distance for route in self.routes)

    @property
    def average_markup(self) -> float | None:
        """The plain mean over served customers."""
        stops = self.stops
        return fsum(stop.markup for stop in stops) / len(stops) if stops else None

    @property
    def margin(self) -> float:
        return fsum(route.margin for route in self.routes)

    @property
    def depot_cost(self) -> float:
        return fsum(line.fixed_cost for line in self.depots)

    @property
    def driving_cost(self) -> float:
        return fsum(route.driving_cost for route in self.routes)

    @property
    def vehicle_cost(self) -> float:
        return fsum(route.vehicle_cost for route in self.routes)

    @property
    def time_cost(self) -> float:
        return fsum(route.time_cost for route in self.routes)

    @property
    def handling_cost(self) -> float:
        return fsum(route.handling_cost for route in self.routes)

    @property
    def penalty_cost(self) -> float:
        return fsum(customer.unserved_penalty for customer in self.unserved)

    @property
    def profit(self) -> float:
        on_the_road = self.margin - self.depot_cost - self.driving_cost - self.vehicle_cost
        return on_the_road - self.time_cost - self.handling_cost - self.penalty_cost
