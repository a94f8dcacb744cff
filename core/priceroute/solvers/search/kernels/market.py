"""A quick estimate of what a set of open depots can earn, without routes.

A unit delivered from a depot costs its share of a full vehicle's round trip (the *haul*), and each stop a fixed local
detour. That is a transportation problem; its dual, a price for room in each depot and one for room in the fleet, is
minimised by sign-based gradient steps.
"""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.search.kernels.instance import (
    NOBODY,
    RULED,
    UNITS,
    Floats,
    Instance,
    Ints,
    depot_node,
    driven,
    round_trip,
)
from priceroute.solvers.search.kernels.vehicles import Trip, added_minutes, bill

ROUNDS = 40
_STEM = 0.85  # a route reaches its first stop sooner than its average one


class Market(NamedTuple):
    customers: Ints  # all of them, or an even sample
    weight: float  # how many customers each stands for
    local_cost: Floats  # [customer]
    depot_order: Ints  # [sampled customer, rank], by rising haul
    haul: Floats  # [sampled customer, rank]
    room: Floats  # [depot], and last the fleet's, which is never more than that of the open depots together
    unit_price: float  # the size of a first step in price
    zone_gains: Floats  # [zone, level], to work in


@inlined
def trip_cost(instance: Instance, depot: int, customer: int) -> float:
    """What it costs to bring a full vehicle to a place. Beyond the longest route, far more than it can earn."""
    # Even if driving is free, nearer counts as a little better; else all customers would flock to one depot.
    rate = max(instance.cost_per_distance, 0.003 * instance.stop_cost / instance.length_unit)
    length = driven(instance, round_trip(instance, depot, customer))
    cost = _STEM * rate * length + instance.vehicle_cost
    out_of_reach = length > instance.max_length
    if len(instance) == RULED:
        cheapest = _cheapest_haul(instance, depot, customer, length)
        out_of_reach = cheapest == np.inf
        if not out_of_reach:
            cost = instance.capacity * cheapest + _STEM * (rate - instance.cost_per_distance) * length
        cost += instance.capacity * instance.rules.depots[depot].unit_cost
    if out_of_reach:
        cost += 100 * instance.stop_cost * instance.capacity / instance.load_unit
    return cost


@inlined
def _cheapest_haul(instance: Instance, depot: int, customer: int, length: float) -> float:
    """For a unit, by any kind of vehicle that can get there. A shift may end before the vehicle is empty."""
    rules, home, cheapest = instance.rules, depot_node(instance, depot), np.inf
    minutes = added_minutes(instance, home, customer, home)
    stem = Trip(_STEM * length, _STEM * (minutes - rules.stops[customer].service))
    for fleet in range(len(rules.fleets)):
        vehicle = rules.fleets[fleet]
        if vehicle.vehicles and bill(instance, fleet, Trip(length, minutes))[1] == 0:
            left = vehicle.max_minutes - stem.minutes - rules.minutes_per_distance * stem.length
            load = min(vehicle.capacity, max(left / rules.stop_minutes, 1.0) * UNITS * instance.load_unit)
            cheapest = min(cheapest, bill(instance, fleet, stem)[0] / load)
    return cheapest


@lean_kernel
def fill_hauls(instance: Instance, customers: Ints, hauls: Floats) -> None:
    for row in range(len(customers)):
        for depot in range(hauls.shape[1]):
            hauls[row, depot] = trip_cost(instance, depot, customers[row]) / instance.capacity


@lean_kernel
def estimate(instance: Instance, market: Market, prices: Floats, cutoff: float, work: Floats) -> tuple[float, int]:
    """The estimate before depot costs, and the rounds it took.

    `prices` is laid out like `room`, is infinite for closed depots, and is improved in place.
    The estimate only falls as they do, so the work ends once it is below `cutoff`.
    """
    trial, used, stride = work[0], work[1], work[2]
    for index in range(len(prices)):
        trial[index], stride[index] = prices[index], market.unit_price
    least = np.inf
    rounds, settled = 0, False
    while rounds < ROUNDS and not settled and least >= cutoff:
        rounds += 1
        value = _respond(instance, market, trial, used)
        if value < least:
            least = value
            for index in range(len(prices)):
                prices[index] = trial[index]
        settled = True
        for index in range(len(prices)):
            short = used[index] > market.room[index]
            if trial[index] < np.inf and (short or trial[index] > 0):
                stride[index] *= 1.2 if short == (stride[index] > 0) else -0.5
                trial[index] = max(trial[index] + stride[index], 0.0)
                settled = settled and abs(stride[index]) < 0.02 * market.unit_price
    return least, rounds


@inlined
def _respond(instance: Instance, market: Market, prices: Floats, used: Floats) -> float:
    """Let every customer choose a depot and an offer at these prices; returns the dual value."""
    value, fleet = 0.0, len(prices) - 1
    for index in range(len(prices)):
        used[index] = 0.0
        if prices[index] < np.inf:
            value += prices[index] * market.room[index]
    if len(instance) == RULED:
        _choose_levels(instance, market, prices)
    for row in range(len(market.customers)):
        customer = market.customers[row]
        depot, cost = _cheapest_supply(market, prices, row)
        step = 0
        while step + 1 < len(instance.step_price) and instance.step_price[step + 1] <= cost:
            step += 1
        load, margin = instance.step_load[customer, step], instance.step_margin[customer, step]
        if len(instance) == RULED and instance.rules.stops[customer].zone != NOBODY:
            level = instance.rules.zones[instance.rules.stops[customer].zone].level
            load, margin = instance.rules.level_load[customer, level], instance.rules.level_margin[customer, level]
        own = instance.customers[customer]
        gain = margin - cost * load + own.prize - market.local_cost[customer]
        if depot == NOBODY:
            value -= 1e3 * instance.stop_cost * own.must_serve
        elif gain > 0 or own.must_serve:
            value += market.weight * gain
            used[depot] += market.weight * load
            used[fleet] += market.weight * load
    return value


@inlined
def _cheapest_supply(market: Market, prices: Floats, row: int) -> tuple[int, float]:
    """A sampled customer's best depot, and the cost of a unit from there."""
    depot, cost, fleet = NOBODY, np.inf, len(prices) - 1
    for rank in range(fleet):
        if market.haul[row, rank] >= cost:
            break
        other = market.depot_order[row, rank]
        if market.haul[row, rank] + prices[other] < cost:
            depot, cost = other, market.haul[row, rank] + prices[other]
    return depot, cost + prices[fleet]


@inlined
def _choose_levels(instance: Instance, market: Market, prices: Floats) -> None:
    """Give each zone the `level` at which its customers gain most."""
    rules, gains = instance.rules, market.zone_gains
    for zone in range(len(gains)):
        for level in range(gains.shape[1]):
            gains[zone, level] = 0.0 if rules.allowed[zone, level] else -np.inf
    for row in range(len(market.customers)):
        customer = market.customers[row]
        own, zone = instance.customers[customer], rules.stops[customer].zone
        if zone != NOBODY:
            cost, least = _cheapest_supply(market, prices, row)[1], -np.inf if own.must_serve else 0.0
            for level in range(gains.shape[1]):
                margin = rules.level_margin[customer, level] - cost * rules.level_load[customer, level]
                gains[zone, level] += max(margin + own.prize - market.local_cost[customer], least)
    for zone in range(len(gains)):
        for level in range(gains.shape[1]):
            if gains[zone, level] > gains[zone, rules.zones[zone].level]:
                rules.zones[zone].level = level
