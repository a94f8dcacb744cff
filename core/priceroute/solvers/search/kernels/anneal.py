"""Simulated annealing over ruin-and-recreate moves, for one set of open depots."""

import math

import numpy as np

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.search.kernels.chance import below, chance
from priceroute.solvers.search.kernels.instance import NOBODY, RULED, Instance, Ints
from priceroute.solvers.search.kernels.journal import begin, commit, undo
from priceroute.solvers.search.kernels.levels import write_level
from priceroute.solvers.search.kernels.markups import least_loss, settle_losses
from priceroute.solvers.search.kernels.moves import disturb
from priceroute.solvers.search.kernels.recreate import list_roomy_routes, order_pool, recreate
from priceroute.solvers.search.kernels.state import Knapsack, State
from priceroute.solvers.search.kernels.vehicles import choose_vehicles

_REVIEW = 64  # iterations between changes of the penalties
GREATEST_PENALTY = 1e6  # for a unit of excess, in multiples of `stop_cost`


@lean_kernel
def anneal(
    instance: Instance, state: State, knapsack: Knapsack, focus: Ints, iterations: int, temperature: float
) -> None:
    """Run iterations seeded among the `focus` customers. A move that loses x is kept with chance exp(-x / T)."""
    for _ in range(iterations):
        threshold = _score(state) - state.now.totals[0].loss + temperature * math.log(1 - chance(state.control))
        begin(state)
        disturb(instance, state, _choose_seed(state, focus))
        order_pool(instance, state)
        list_roomy_routes(instance, state)
        recreate(instance, state, _choose_patience(instance, state))
        # Not always: the best vehicle for fractional markups need not be the best for whole ones.
        if len(instance) == RULED and len(instance.rules.fleets) > 1 and chance(state.control) < 0.9:
            choose_vehicles(instance, state)
        promising = _score(state) - least_loss(instance, state) > threshold
        if promising:
            settle_losses(instance, state, knapsack)
        if promising and _score(state) - state.now.totals[0].loss > threshold:
            commit(instance, state)
        else:
            undo(state)
            if len(instance) == RULED and state.control[0].zone != NOBODY:
                write_level(instance, state.control[0].zone, state.control[0].old_level)
        _review_penalties(instance, state)


@inlined
def _score(state: State) -> float:
    totals, penalty = state.now.totals[0], state.control[0].penalty
    return totals.value - penalty[0] * totals.excess[0] - penalty[1] * totals.excess[1] - penalty[2] * totals.excess[2]


@inlined
def _choose_seed(state: State, focus: Ints) -> int:
    """Served customers are preferred, so that little time goes to those who are out of reach."""
    seed = focus[below(state.control, len(focus))]
    return focus[below(state.control, len(focus))] if state.now.visits[seed].route == NOBODY else seed


@inlined
def _choose_patience(instance: Instance, state: State) -> float:
    draw = chance(state.control)
    if draw < 0.5:
        return 0.0
    return 2 * instance.stop_cost * chance(state.control) if draw < 0.95 else np.inf


@inlined
def _review_penalties(instance: Instance, state: State) -> None:
    """Raise the penalty of a limit that is often broken, and lower the others."""
    control = state.control[0]
    for limit in range(3):
        control.broken[limit] += state.now.totals[0].excess[limit] > 0
        if control.iteration % _REVIEW == 0:
            penalty = control.penalty[limit] * (1.2 if control.broken[limit] > 0.4 * _REVIEW else 0.9)
            control.penalty[limit] = min(
                max(penalty, control.least_penalty[limit]), GREATEST_PENALTY * instance.stop_cost
            )
            control.broken[limit] = 0
