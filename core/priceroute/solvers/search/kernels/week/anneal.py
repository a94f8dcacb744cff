"""What Python calls: loading a plan, annealing it, and reading the best one back."""

import math

import numpy as np

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, ZERO, Ints
from priceroute.solvers.search.kernels.week.instance import Instance, signed
from priceroute.solvers.search.kernels.week.journal import begin, commit, save, undo
from priceroute.solvers.search.kernels.week.moves import disturb
from priceroute.solvers.search.kernels.week.prices import most_from_prices, reprice
from priceroute.solvers.search.kernels.week.recreate import order_pool, recreate, score
from priceroute.solvers.search.kernels.week.routes import attach, empty_slot, refresh
from priceroute.solvers.search.kernels.week.service import pool, serve
from priceroute.solvers.search.kernels.week.state import State, ends_of, visit_of

_BELOW_ONE = 1 - 1e-12
_REVIEW = 64  # iterations between changes of the penalties, at least
GREATEST_PENALTY = 1e7  # in multiples of `stop_cost`


@lean_kernel
def load(instance: Instance, state: State, routes: Ints, stops: Ints, services: Ints) -> None:
    """Into a cleared state. Rows of `routes` are (depot, day, kind, size), of `services` (depot, pattern, offer)."""
    begin(state)
    for customer in range(len(services)):
        if services[customer, 0] != NOBODY:
            serve(instance, state, customer, services[customer, 0], services[customer, 1], services[customer, 2])
            state.services[customer].missing = 0
    first = 0
    for row in range(len(routes)):
        day, route = routes[row, 1], empty_slot(instance, state, routes[row, 0], routes[row, 1])
        before = ends_of(state, route)
        for index in range(first, first + routes[row, 3]):
            attach(instance, state, visit_of(state, stops[index], day), route, before)
            before = visit_of(state, stops[index], day)
        first, state.routes[route].fleet = first + routes[row, 3], routes[row, 2]
        refresh(instance, state, route)
    commit(state)


@lean_kernel
def anneal(instance: Instance, state: State, seeds: Ints, iterations: int, temperature: float, patience: float) -> None:
    """A move that loses x is kept with chance exp(-x / T).

    At an infinite temperature there are no moves: the seeds, who are unserved, are inserted in turn with that patience.
    """
    for iteration in range(iterations):
        threshold = score(instance, state) + temperature * math.log(_BELOW_ONE - chance(state.control) * _BELOW_ONE)
        begin(state)
        if temperature == np.inf:
            pool(state, seeds[iteration])
        else:
            disturb(instance, state, _choose_seed(state, seeds))
            order_pool(instance, state)
            patience = _choose_patience(instance, state)
        # With a matrix, a further stop may save money, so now and then nothing is given up early.
        is_whole = recreate(instance, state, patience, threshold if state.control[0].iteration & 15 else -np.inf)
        if is_whole and instance.has_offers and most_from_prices(instance, state) + score(instance, state) > threshold:
            reprice(instance, state, state.control[0].routes_changed)
        if is_whole and score(instance, state) > threshold:
            commit(state)
        else:
            undo(instance, state)
        if temperature < np.inf:
            _review_penalties(instance, state)


@lean_kernel
def unload(state: State, routes: Ints, stops: Ints) -> int:
    """The best valid plan or, failing that, the last, as `load` takes it; returns the number of its routes."""
    if state.control[0].best == -np.inf:
        save(state)
    count = stop = 0
    for route in range(state.control[0].slots):
        held, first, visit = state.routes[route], stop, state.best_after[ends_of(state, route)]
        while visit != ends_of(state, route):
            stops[stop], stop, visit = state.visits[visit].node, stop + 1, state.best_after[visit]
        routes[count, 0], routes[count, 1], routes[count, 2] = held.depot, held.day, state.best_fleet[route]
        routes[count, 3] = stop - first
        count += stop > first
    return count


@inlined
def _choose_seed(state: State, seeds: Ints) -> int:
    """Served customers are preferred, so that little time goes to those who are out of reach."""
    suspect = state.routes[state.control[0].suspect]
    if suspect.overload + suspect.overrun and chance(state.control) < 0.1:  # in a large plan, mending would take long
        visit = state.visits[ends_of(state, state.control[0].suspect)].after
        for _ in range(below(state.control, suspect.size)):
            visit = state.visits[visit].after
        return signed(state.visits[visit].node)
    seed = seeds[below(state.control, len(seeds))]
    is_shunned = state.services[seed].depot == NOBODY and not state.totals[0].absent
    return seeds[below(state.control, len(seeds))] if is_shunned else seed


@inlined
def _choose_patience(instance: Instance, state: State) -> float:
    draw = chance(state.control)
    if draw < 0.5:
        return 0.0
    return 4 * instance.stop_cost * chance(state.control) if draw < 0.9 else np.inf


@inlined
def _review_penalties(instance: Instance, state: State) -> None:
    """Raise the penalty of a limit that is often broken, and lower the others."""
    control, review = state.control[0], max(_REVIEW, len(state.services) // 3)
    for limit in range(ZERO + 3):
        control.broken[limit] += state.totals[0].broken[limit] > 0
        if control.iteration % review == 0:
            penalty = control.penalty[limit] * (1.1 if control.broken[limit] > 0.6 * review else 0.92)
            control.penalty[limit] = min(max(penalty, control.least_penalty), GREATEST_PENALTY * instance.stop_cost)
            control.broken[limit] = 0
