"""A costed plan, line by line. A route's figures are for one trip, and all others are the mean for one period."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import fsum

from priceroute.model.fleet import Fleet
from priceroute.model.places import Customer, Depot
from priceroute.model.week import Week, busiest_days

_ONE_DAY = Week()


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
    quantity: float  # in a period, over all its visits
    margin: float  # likewise
    leg: float  # the distance from the previous stop, or from the depot
    arrival: float | None = None  # minutes after leaving the depot, where the scenario has times
    wait: float = 0.0  # minutes, until its window opens

    @property
    def drop(self) -> float:
        """What this visit delivers."""
        return self.quantity / self.customer.frequency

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
    minutes: float | None = None  # driving, waiting and at its stops, where the scenario has times
    time_cost: float = 0.0
    handling_cost: float = 0.0  # at its depot, for its load
    day: int = 1
    departure: float | None = None  # minutes after midnight, where the scenario has windows

    @property
    def cost(self) -> float:
        return self.driving_cost + self.vehicle_cost + self.time_cost + self.handling_cost

    @property
    def profit(self) -> float:
        return self.margin - self.cost


Visits = list[tuple[RouteLine, StopLine]]  # of one customer


@dataclass(frozen=True, slots=True)
class DepotLine:
    depot: Depot
    routes: tuple[RouteLine, ...]
    cycle: int = 1
    write_off_periods: float | None = None

    @property
    def is_open(self) -> bool:
        """Without routes, one in use today is still kept if closing it would cost more."""
        if self.routes or self.depot.status != "consider":
            return bool(self.routes) or self.depot.status == "open"
        return self.depot.fixed_cost < self._spread(is_open=False)

    @property
    def load(self) -> float:
        return fsum(route.load for route in self.routes) / self.cycle

    @property
    def vehicles(self) -> dict[Fleet | None, int]:
        """Of each kind, as many as its busiest day needs."""
        kinds = {id(route.fleet): route.fleet for route in self.routes}  # hashing each route's kind would be slow
        needed = busiest_days((0, id(route.fleet), route.day) for route in self.routes)
        return {kinds[kind]: count for (_, kind), count in needed.items()}

    @property
    def lease_cost(self) -> float:
        if not any(route.fleet and route.fleet.cost_per_period for route in self.routes):
            return 0.0
        return fsum(count * (fleet.cost_per_period or 0) for fleet, count in self.vehicles.items() if fleet)

    @property
    def fixed_cost(self) -> float:
        """With any cost of opening or closing it, spread."""
        return self.cost_if(self.is_open)

    @property
    def cost_of_using(self) -> float:
        """What having routes adds to its fixed cost."""
        return self.cost_if(True) - replace(self, routes=()).fixed_cost

    @property
    def profit(self) -> float:
        return fsum(route.profit for route in self.routes) / self.cycle - self.lease_cost - self.fixed_cost

    def cost_if(self, is_open: bool) -> float:
        return self.depot.fixed_cost * is_open + self._spread(is_open)

    def _spread(self, is_open: bool) -> float:
        return self.depot.one_off_cost(is_open) / self.write_off_periods if self.write_off_periods else 0.0


@dataclass(frozen=True, slots=True)
class Costing:
    """A plan's money, line by line. `depots` has every depot, open or not."""

    routes: tuple[RouteLine, ...]
    depots: tuple[DepotLine, ...]
    unserved: tuple[Customer, ...]
    violations: tuple[Violation, ...]
    week: Week = _ONE_DAY

    @property
    def stops(self) -> tuple[StopLine, ...]:
        """One for each served customer: in a week, the first of its visits."""
        if self.week.horizon == 1:
            return tuple(stop for route in self.routes for stop in route.stops)
        return tuple(visits[0][1] for visits in self.visits_by_customer().values())

    def visits_by_customer(self) -> dict[str, Visits]:
        visits: dict[str, Visits] = {}
        for route in self.routes:
            for stop in route.stops:
                visits.setdefault(stop.customer.id, []).append((route, stop))
        return visits

    @property
    def vehicles(self) -> Counter[str | None]:
        """How many are needed, by the name of their kind."""
        needed: Counter[str | None] = Counter()
        for line in self.depots:
            needed.update({fleet.name if fleet else None: count for fleet, count in line.vehicles.items()})
        return needed

    @property
    def hours(self) -> float:
        return self._mean(route.minutes or 0 for route in self.routes) / 60

    @property
    def lease_cost(self) -> float:
        """A part of `vehicle_cost`."""
        return fsum(line.lease_cost for line in self.depots)

    @property
    def one_off_cost(self) -> float:
        """Of opening and closing depots, whole. `depot_cost` holds one period's share."""
        return fsum(line.depot.one_off_cost(line.is_open) for line in self.depots)

    @property
    def open_depots(self) -> tuple[Depot, ...]:
        return tuple(line.depot for line in self.depots if line.is_open)

    @property
    def distance(self) -> float:
        return self._mean(route.distance for route in self.routes)

    @property
    def average_markup(self) -> float | None:
        """The plain mean over served customers."""
        stops = self.stops
        return fsum(stop.markup for stop in stops) / len(stops) if stops else None

    @property
    def margin(self) -> float:
        return self._mean(route.margin for route in self.routes)

    @property
    def depot_cost(self) -> float:
        return fsum(line.fixed_cost for line in self.depots)

    @property
    def driving_cost(self) -> float:
        return self._mean(route.driving_cost for route in self.routes)

    @property
    def vehicle_cost(self) -> float:
        return self._mean(route.vehicle_cost for route in self.routes) + self.lease_cost

    @property
    def time_cost(self) -> float:
        return self._mean(route.time_cost for route in self.routes)

    @property
    def delivery_cost(self) -> float:
        return self.driving_cost + self.time_cost + self.vehicle_cost

    @property
    def handling_cost(self) -> float:
        return self._mean(route.handling_cost for route in self.routes)

    @property
    def penalty_cost(self) -> float:
        return fsum(customer.unserved_penalty for customer in self.unserved)

    @property
    def profit(self) -> float:
        on_the_road = self.margin - self.depot_cost - self.driving_cost - self.vehicle_cost
        return on_the_road - self.time_cost - self.handling_cost - self.penalty_cost

    def _mean(self, of_routes: Iterable[float]) -> float:
        return fsum(of_routes) / self.week.cycle
