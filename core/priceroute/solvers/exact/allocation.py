"""An upper bound for any size: a facility-location problem in which each customer pays a share of some route.

A route is at least as long as twice the radius of its farthest stop, and so as the sum of 2 * radius * load over its
stops, with loads in vehicles. For any `radial` from 0 to 1, it is at least `radial` times that, plus its legs less
`radial` times their change in radius. The rules that tie customers together are priced by subgradient steps,
but price zones and shifts are left out. Each part of the cost is that of its cheapest kind of vehicle.

In a week that holds for each route, so a customer pays for its stop once for each visit. A vehicle drives at most one
route a day, so each route bears at least a day's share of a lease.
"""

from typing import NamedTuple

import numpy as np

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.exact.kernels.allocating import Choices, best_offers, cheapest_legs
from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.surroundings import Surroundings, survey
from priceroute.solvers.reach import best_margins, exceeds, fleets_in_use
from priceroute.solvers.run import Run

_RADIAL_SHARES = (0.75, 0.5, 0.9, 0.2)
_PATIENCE = 12  # steps without a better bound before the step is halved
_SMALLEST_STEP = 0.002
_MOST_STEPS = 600
_STEPS_PER_PRICE = 3
_ROUNDING = 1e-12


def bound_by_margins(problem: Problem) -> float:
    """The profit if driving were free and nothing were ever full."""
    can_drive = problem.vehicles > 0 and not problem.forced_closed.all()
    served = np.where((problem.offer_count > 0) & can_drive, best_margins(problem), -np.inf)
    best = np.maximum(served, np.where(problem.must_serve, -np.inf, -problem.penalty))
    return float(best.sum() - problem.depot_cost[problem.forced_open].sum())


class Prices(NamedTuple):
    """Those of the lowest bound, as a start for a sharper one. Loads are in vehicles."""

    customer: Floats  # [customer who can be served]
    depot: Integers  # [customer, choice]; `depot_count` stands for the far ones
    gain: Floats  # [customer, choice]: what it then adds to that depot
    regret: Floats  # [customer, offer]: how much less it adds than its best offer; infinite where there is none
    room: Floats  # [depot]
    fleet: float
    stake: float  # the cost of serving a typical customer
    load: float  # what a typical customer buys


def bound_by_allocation(run: Run) -> Prices | None:
    """Tighten the run's bound until it is stopped or the prices settle. Somebody must be possible to serve."""
    surroundings = survey(run.problem, run.should_stop)
    if surroundings is None:
        return None
    allocation = _Allocation(run.problem, surroundings)
    best, prices, told = np.inf, np.zeros(len(allocation.least_prices)), None
    for radial in _RADIAL_SHARES:
        if run.should_stop():
            return None
        choices = allocation.choices(radial)
        bound, found = _descend(run, allocation, choices, prices, 1.0 if best == np.inf else 0.1)
        if bound < best:
            best, prices, told = bound, found, allocation.tell(choices, found)
    return told


def _descend(
    run: Run, allocation: "_Allocation", choices: Choices, prices: Floats, step: float
) -> tuple[float, Floats]:
    """Polyak steps towards the best plan's profit; returns the lowest bound and its prices."""
    best, best_prices, failures = np.inf, prices, 0
    direction = np.zeros_like(prices)
    for number in range(min(_MOST_STEPS, _STEPS_PER_PRICE * len(prices))):
        bound, slope = allocation.evaluate(choices, prices)
        failures = 0 if bound < best - 1e-5 * abs(bound) else failures + 1
        if bound < best:
            best, best_prices = bound, prices
        if number % 50 == 0:
            run.tighten(best)
        if failures == _PATIENCE:
            step, failures = step / 2, 0
        slope[(prices <= allocation.least_prices) & (slope > 0)] = 0
        if step < _SMALLEST_STEP or not slope.any() or best <= run.profit or run.should_stop():
            break
        direction = 0.5 * direction + 0.5 * slope
        excess = min(best - run.profit, allocation.turnover(choices))
        length = step * excess / max(float(slope @ slope), float(direction @ direction), 1.0)
        prices = np.maximum(prices - length * direction, allocation.least_prices)
    run.tighten(best)
    return best, best_prices


class _Allocation:
    """Its prices are those of each customer, then of each depot's capacity, then of the fleet."""

    def __init__(self, problem: Problem, surroundings: Surroundings) -> None:
        self._surroundings = surroundings
        customers, vehicle = surroundings.customers, tolerant(problem.capacity)
        offered = np.arange(problem.margin.shape[1]) < problem.offer_count[customers, None]
        fleets = [problem.fleets[kind] for kind in fleets_in_use(problem)]
        self._size = tolerant(np.array([fleet.capacity for fleet in fleets])) / vehicle
        self._vehicle_cost = np.array([fleet.fixed_cost + fleet.lease / problem.week.days for fleet in fleets])
        self._visits = problem.visits[customers, None]
        self._fleet_room = problem.week.days * min(
            float(self._size @ [fleet.vehicles for fleet in fleets]), problem.vehicles
        )
        stays = min(fleet.cost_per_minute for fleet in fleets) * problem.service_minutes[customers, None] * self._visits
        self._margin = np.where(offered, problem.margin[customers] - stays, -np.inf)
        self._load = problem.quantity[customers] / vehicle
        self._unserved = np.where(problem.must_serve, -np.inf, -problem.penalty)[customers]
        self._lost = problem.penalty[problem.offer_count == 0].sum()

        # The depot that stands for all the far ones is free, never full, and the cheapest at handling.
        self._handling = vehicle * np.append(problem.unit_cost, problem.unit_cost[~problem.forced_closed].min())
        everything = self._load.max(axis=1).sum()
        self._depot_cost, self._forced_open = np.append(problem.depot_cost, 0), np.append(problem.forced_open, True)
        self._capacity = np.minimum(np.append(tolerant(problem.depot_capacity) / vehicle, np.inf), everything)
        # Scaled so that a step moves each kind of price by a like amount of money per customer.
        typical = everything / len(customers) or 1.0
        self._depot_scale = 1 / (typical * np.sqrt(max(len(customers) / problem.depot_count, 1.0)) * 3)
        self._fleet_scale = 1 / (typical * np.sqrt(len(customers)) * 3)
        self.least_prices = np.concatenate([self._unserved, np.zeros(len(self._capacity) + 1)])

    def choices(self, radial: float) -> Choices:
        _, depot, radius, gap, climb, rate, longest = self._surroundings
        reachable = ~exceeds(2 * radius, longest)
        legs = np.where(reachable, cheapest_legs(radius, gap, climb, radial), 0)
        stop_cost = np.where(reachable, rate.min() * legs * self._visits, np.inf)
        trips = self._vehicle_cost + 2 * radial * rate * np.where(reachable, radius, 0)[:, :, None]
        load_cost = (trips / self._size).min(axis=2) + self._handling[depot]
        return Choices(depot, stop_cost, load_cost, self._margin, self._load)

    def turnover(self, choices: Choices) -> float:
        """The size of the sums of money involved: what to aim to save while there is no plan to aim for."""
        driving = choices.stop_cost[:, 0] + choices.load_cost[:, 0] * self._load[:, 0]
        return float(np.abs(self._margin.max(axis=1)).sum() + driving[driving < np.inf].sum() + self._depot_cost.mean())

    def tell(self, choices: Choices, prices: Floats) -> Prices:
        customer_price, depot_price, fleet_price = self._split(prices)
        gain, load = best_offers(choices, customer_price, depot_price + fleet_price)
        loads = load[:, 0][gain[:, 0] > 0]
        typical = float(loads.mean() if len(loads) else self._load.max(axis=1).mean())
        margins = self._margin.max(axis=1)
        stake = float(max(np.median(np.abs(margins - customer_price)), 0.02 * np.median(np.abs(margins)))) or 1.0
        load_price = choices.load_cost + (depot_price + fleet_price)[choices.depot]
        worth = self._margin - np.take_along_axis(load_price, gain.argmax(axis=1)[:, None], axis=1) * self._load
        regret = worth.max(axis=1, keepdims=True) - worth
        return Prices(customer_price, choices.depot, gain, regret, depot_price[:-1], fleet_price, stake, typical)

    def _split(self, prices: Floats) -> tuple[Floats, Floats, float]:
        count = len(self._load)
        return prices[:count], prices[count:-1] * self._depot_scale, prices[-1] * self._fleet_scale

    def evaluate(self, choices: Choices, prices: Floats) -> tuple[float, Floats]:
        """The bound at these prices, and its slope."""
        customer_price, depot_price, fleet_price = self._split(prices)
        gain, load = best_offers(choices, customer_price, depot_price + fleet_price)
        earned, shipped = (np.bincount(choices.depot.ravel(), x.ravel(), len(depot_price)) for x in (gain, load))
        earned += depot_price * self._capacity
        opens = self._forced_open | (earned > self._depot_cost)

        # No price is below the value of leaving its customer unserved, so that choice adds nothing.
        others = np.array([fleet_price * self._fleet_room, -self._lost])
        money = np.concatenate([customer_price, earned[opens], -self._depot_cost[opens], others])
        slope = [
            1.0 - np.count_nonzero((gain > 0) & opens[choices.depot], axis=1),
            opens * (self._capacity - shipped) * self._depot_scale,
            [(self._fleet_room - shipped[opens].sum()) * self._fleet_scale],
        ]
        return float(money.sum() + _ROUNDING * np.abs(money).sum()), np.concatenate(slope)
