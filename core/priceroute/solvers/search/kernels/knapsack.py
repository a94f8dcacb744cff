"""Whole markups for a route, or for all routes of a full depot: a multiple-choice knapsack, by branch and bound."""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined, inner
from priceroute.solvers.search.kernels.instance import NOBODY, RULED, ZERO, Instance, capacity_of, handling
from priceroute.solvers.search.kernels.state import LOAD, MARGIN, Knapsack, State


class Goal(NamedTuple):
    depot: int  # margins are net of its cost for a unit
    room: float  # for all the items together; each route also has its vehicle's capacity
    to_beat: float
    tolerance: float  # improvements smaller than this are not looked for
    nodes: int  # the effort allowed after the first full choice


@inner
def add_route(instance: Instance, state: State, knapsack: Knapsack, route: int, count: int) -> int:
    """Add a route's customers to the `count` items there are, largest first; returns the new count."""
    items, held = knapsack.items, state.now.routes[route]
    customer = held.first
    for index in range(count, count + held.size):
        place = index
        while place > count and _is_larger(instance, customer, items[place - 1].customer):
            items[place].customer = items[place - 1].customer
            place -= 1
        items[place].customer = customer
        items[index].route_end, items[index].capacity = count + held.size, capacity_of(instance, held.fleet)
        customer = state.now.visits[customer].after
    return count + held.size


@inner
def add_depot(instance: Instance, state: State, knapsack: Knapsack, depot: int) -> int:
    """Make all of a depot's customers the items, route by route in order of key; returns their count."""
    routes, count, last_key = state.now.routes, ZERO, -1
    while count < state.now.depots[depot].size:
        following = NOBODY
        for route in range(state.now.totals[0].slots):
            waiting = routes[route].size > 0 and routes[route].depot == depot and routes[route].key > last_key
            if waiting and (following == NOBODY or routes[route].key < routes[following].key):
                following = route
        count, last_key = add_route(instance, state, knapsack, following, count), routes[following].key
    return count


@inner
def choose_offers(instance: Instance, knapsack: Knapsack, count: int, goal: Goal) -> float:
    """The best margin found. If it is above `goal.to_beat`, each item's `best_offer` gives it."""
    items, best, nodes = knapsack.items, goal.to_beat, goal.nodes + count
    _sum_tails(instance, knapsack, count, goal.depot)
    unit_cost = handling(instance, goal.depot)[0]
    if best < 0:  # the smallest offers always fit, even where rounding says otherwise
        for index in range(count):
            items[index].best_offer = 0
    items[0].room, items[0].depot_room, items[0].margin, items[0].step = items[0].capacity, goal.room, 0.0, 0
    depth, fresh = 0, True
    while depth >= 0 and nodes > 0:
        item = items[depth]
        if fresh:
            _bound_offers(instance, knapsack, depth, count, best + goal.tolerance, goal.depot)
            nodes -= 1
        offer, bound = 0, -np.inf
        for other in range(instance.customers[item.customer].offer_count):
            if knapsack.bounds[depth, other] > bound:
                offer, bound = other, knapsack.bounds[depth, other]
        fresh = bound > best + goal.tolerance
        if not fresh:
            depth -= 1
            continue
        knapsack.bounds[depth, offer] = -np.inf
        item.offer = offer
        load, child = instance.offer_load[item.customer, offer], items[depth + 1]
        child.room = child.capacity if depth + 1 == item.route_end else item.room - load
        child.depot_room, child.step = item.depot_room - load, item.step
        child.margin = item.margin + instance.offer_margin[item.customer, offer] - unit_cost * load
        if depth + 1 < count:
            depth += 1
        else:
            best, fresh = child.margin, False
            for index in range(count):
                items[index].best_offer = items[index].offer
    return best


@inlined
def _is_larger(instance: Instance, customer: int, other: int) -> bool:
    """Ties go by number, so that the result depends only on the set of customers."""
    load, other_load = instance.step_load[customer, 0], instance.step_load[other, 0]
    return load > other_load or (load == other_load and customer < other)


@inlined
def _sum_tails(instance: Instance, knapsack: Knapsack, count: int, depot: int) -> None:
    items, sums = knapsack.items, knapsack.tail_sums
    for step in range(len(instance.step_price)):
        sums[count, LOAD, step] = sums[count, MARGIN, step] = 0.0
    later = 0.0
    for index in range(count - 1, -1, -1):
        customer = items[index].customer
        for step in range(len(instance.step_price)):
            load, margin = _net_offer(instance, customer, step, depot)
            sums[index, LOAD, step] = sums[index + 1, LOAD, step] + load
            sums[index, MARGIN, step] = sums[index + 1, MARGIN, step] + margin
        if index + 1 == items[index].route_end < count:
            head = items[index + 1]
            later += _relax(instance, knapsack, depot, index + 1, head.route_end, head.capacity, ZERO)[0]
        items[index].later = later


@inlined
def _bound_offers(instance: Instance, knapsack: Knapsack, depth: int, count: int, to_beat: float, depot: int) -> None:
    item = knapsack.items[depth]
    customer, room = item.customer, min(item.room, item.depot_room)
    whole, step = _relax(instance, knapsack, depot, depth, item.route_end, room, item.step)
    item.step, price = step, net_price(instance, step, depot)
    # At this price for room, an offer loses at least its shortfall from the customer's best; most need no closer look.
    load, margin = _net_offer(instance, customer, step, depot)
    others = item.margin + item.later + whole - margin + price * load
    for offer in range(instance.customers[customer].offer_count):
        load, margin = instance.offer_load[customer, offer], instance.offer_margin[customer, offer]
        if len(instance) == RULED:
            margin -= instance.rules.depots[depot].unit_cost * load
        bound = -np.inf
        if others + margin - price * load > to_beat:
            rest = item.later + _relax(instance, knapsack, depot, depth + 1, item.route_end, room - load, step)[0]
            if item.route_end < count:
                rest = min(rest, _relax(instance, knapsack, depot, depth + 1, count, item.depot_room - load, step)[0])
            bound = item.margin + margin + rest
        knapsack.bounds[depth, offer] = bound


@inlined
def _relax(
    instance: Instance, knapsack: Knapsack, depot: int, start: int, end: int, room: float, step: int
) -> tuple[float, int]:
    """An upper bound on the margin of a range of items, and its step, searched for from `step`."""
    sums, last = knapsack.tail_sums, len(instance.step_price) - 1
    while step < last and sums[start, LOAD, step] - sums[end, LOAD, step] > room:
        step += 1
    while step > 0 and sums[start, LOAD, step - 1] - sums[end, LOAD, step - 1] <= room:
        step -= 1
    spare = room - (sums[start, LOAD, step] - sums[end, LOAD, step])
    if spare < 0:
        return -np.inf, step
    return sums[start, MARGIN, step] - sums[end, MARGIN, step] + net_price(instance, step, depot) * spare, step


@inlined
def _net_offer(instance: Instance, customer: int, step: int, depot: int) -> tuple[float, float]:
    """A customer's load and margin at a step, if it is served from the depot."""
    if len(instance) == RULED:
        unit_cost, first = handling(instance, depot)
        load = instance.step_load[customer, max(step, first)]
        return load, instance.step_margin[customer, max(step, first)] - unit_cost * load
    return instance.step_load[customer, step], instance.step_margin[customer, step]


@inlined
def net_price(instance: Instance, step: int, depot: int) -> float:
    """What room is worth at a step, beyond the depot's cost for filling it."""
    if len(instance) == RULED:
        return max(instance.step_price[step] - instance.rules.depots[depot].unit_cost, 0.0)
    return instance.step_price[step]
