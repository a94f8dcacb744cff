"""What a route costs under the rules, with its hours, and which kind of vehicle suits it."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.capacity import load_gain, shift_load
from priceroute.solvers.search.kernels.instance import BARRED_EXCESS, Instance, barred_legs, driven, excess
from priceroute.solvers.search.kernels.journal import ROUTES, touch_route
from priceroute.solvers.search.kernels.state import LENGTH, LOAD, MARGIN, VEHICLE, State

STAY = 0.0  # beside JOIN and LEAVE: the route keeps its customers


class Trip(NamedTuple):
    length: float
    minutes: float  # of service, and of driving if a matrix gives them


@inlined
def added_minutes(instance: Instance, before: int, customer: int, after: int) -> float:
    """What a stop between two nodes adds to a trip's `minutes`."""
    minutes, added = instance.rules.minutes, instance.rules.stops[customer].service
    if len(minutes):
        added += minutes[before, customer] + minutes[customer, after]
        added -= minutes[before, after] if before != after else 0.0
    return added


@inlined
def bill(instance: Instance, fleet: int, trip: Trip) -> tuple[float, float]:
    """A trip's cost, and the units by which it passes the vehicle's limits on length and time."""
    rules, length, overrun = instance.rules, trip.length, 0.0
    vehicle = rules.fleets[fleet]
    if length > instance.max_length:
        length, overrun = driven(instance, length), BARRED_EXCESS * barred_legs(instance, length)
    minutes = trip.minutes + rules.minutes_per_distance * length
    overrun += excess(length, vehicle.max_length, instance.length_unit)
    overrun += excess(minutes, vehicle.max_minutes, rules.minute_unit)
    return vehicle.fixed_cost + vehicle.cost_per_distance * length + vehicle.cost_per_minute * minutes, overrun


@inlined
def rebill(instance: Instance, state: State, route: int) -> None:
    """Call after changing a route's length, minutes or vehicle."""
    held, totals = state.now.routes[route], state.now.totals[0]
    cost, overrun = bill(instance, held.fleet, Trip(held.length, held.minutes)) if held.size else (0.0, 0.0)
    totals.value -= cost - held.cost
    totals.excess[LENGTH] += overrun - held.overrun
    held.cost, held.overrun = cost, overrun


@inlined
def count_vehicle(instance: Instance, state: State, route: int, sign: float) -> None:
    """A route's best markups depend on its vehicle and depot, so these are part of its key."""
    held = state.now.routes[route]
    state.now.totals[0].running[held.fleet] += int(sign)
    held.key ^= instance.rules.fleets[held.fleet].key ^ instance.rules.depots[held.depot].key


@inlined
def spare_vehicles(instance: Instance, state: State, fleet: int) -> int:
    return instance.rules.fleets[fleet].vehicles - state.now.totals[0].running[fleet]


@inlined
def trip_gain(instance: Instance, state: State, route: int, fleet: int, trip: Trip) -> float:
    """What is saved, penalties included, if a route becomes this trip with this kind of vehicle."""
    held = state.now.routes[route]
    cost, overrun = bill(instance, fleet, trip)
    return held.cost - cost + state.control[0].penalty[LENGTH] * (held.overrun - overrun)


@inlined
def best_vehicle(
    instance: Instance, state: State, route: int, depot: int, customer: int, sign: float, trip: Trip, least_gain: float
) -> tuple[float, int]:
    """The most that a route gains as a customer joins, leaves or stays, with its own kind of vehicle or a spare one."""
    held, penalty = state.now.routes[route], state.control[0].penalty
    best, chosen = least_gain, held.fleet
    # No vehicle can do better than to have room for all.
    most = state.now.route_sums[route, MARGIN, 0] + sign * instance.step_margin[customer, 0] - held.margin
    most += penalty[VEHICLE] * held.overload
    if sign <= 0 or instance.rules.depots[depot].unit_cost or state.now.depots[depot].step:
        most = np.inf
    for fleet in range(len(instance.rules.fleets)):
        if spare_vehicles(instance, state, fleet) + (held.size > 0 and fleet == held.fleet) > 0:
            gain = trip_gain(instance, state, route, fleet, trip)
            if gain + most > best:
                gain += load_gain(instance, state, route, depot, fleet, customer, sign)
                if gain > best:
                    best, chosen = gain, fleet
    return best, chosen


@inlined
def is_cramped(instance: Instance, state: State, route: int, customer: int) -> bool:
    """Whether a larger vehicle would be of use if the customer joined."""
    capacity = instance.rules.fleets[state.now.routes[route].fleet].capacity
    return capacity < min(instance.capacity, state.now.route_sums[route, LOAD, 0] + instance.step_load[customer, 0])


@inner
def set_vehicle(instance: Instance, state: State, route: int, depot: int, fleet: int) -> None:
    """Change a route's kind of vehicle, or choose it for a free slot that is about to start from the depot."""
    held = state.now.routes[route]
    touch_route(state, route, depot)
    if held.size == 0:
        held.fleet = fleet
        return
    count_vehicle(instance, state, route, -1.0)
    held.fleet = fleet
    count_vehicle(instance, state, route, 1.0)
    rebill(instance, state, route)
    refit(instance, state, route, held.first, STAY)


@inner
def refit(instance: Instance, state: State, route: int, customer: int, sign: float) -> None:
    """`shift_load` for the rarer changes, which share this one copy."""
    shift_load(instance, state, route, customer, sign)


@inner
def choose_vehicle(instance: Instance, state: State, route: int) -> None:
    """Give a route the kind that suits it best. It must give up one that more routes use than there are."""
    held = state.now.routes[route]
    trip = Trip(held.length, held.minutes)
    fleet = best_vehicle(instance, state, route, held.depot, held.first, STAY, trip, -np.inf)[1]
    if fleet != held.fleet:
        set_vehicle(instance, state, route, held.depot, fleet)


@inner
def choose_vehicles(instance: Instance, state: State) -> None:
    """For the routes that this iteration changed."""
    for index in range(state.control[0].routes_changed):
        if state.now.routes[state.changed[ROUTES, index]].size:
            choose_vehicle(instance, state, state.changed[ROUTES, index])
