"""From a problem to the search's own arrays."""

from collections.abc import Callable

import numpy as np

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.search.kernels.instance import CUSTOMER, Floats, Instance, Ints
from priceroute.solvers.search.legs import Legs
from priceroute.solvers.search.steps import choose_steps

_UNITS = 32  # of excess in a typical load or leg


def build_instance(problem: Problem, customers: Ints, legs: Legs, distance: Callable[[Ints, Ints], Floats]) -> Instance:
    """The instance of the given customers, each of whom has at least one offer."""
    count, must_serve = len(customers), problem.must_serve[customers]
    # Kernels take margins to be 0 or more, so a loss moves to the prize. So does a margin that no plan can change.
    least_margin = problem.margin[customers, 0]
    settled = np.where(must_serve, least_margin, np.minimum(least_margin, 0))
    offer_load, offer_margin = problem.quantity[customers], problem.margin[customers] - settled[:, None]

    records = np.zeros(count, CUSTOMER)
    records["offer_count"], records["must_serve"] = problem.offer_count[customers], must_serve
    records["prize"] = problem.penalty[customers] + settled
    records["key"] = np.random.default_rng(0).integers(1, 2**62, count)
    steps = choose_steps(problem, customers)
    cells = steps.offer + offer_load.shape[1] * np.arange(count)[:, None]
    step_load, step_margin = offer_load.take(cells), offer_margin.take(cells)

    typical_load = float(step_load[:, -1].mean()) or problem.capacity
    leg = _trimmed_mean(distance(np.arange(count)[:, None], legs.neighbours[:, :4]))
    sample, depots = np.arange(0, count, 1 + count // 500)[:, None], count + np.arange(problem.depot_count)
    stems = distance(depots, sample).min(axis=1)
    trip = 2 * _trimmed_mean(np.where(stems < legs.barred / 32, stems, leg))
    vehicle_share = max(min(typical_load / problem.capacity, 1.0), 1 / count)
    stop_cost = problem.cost_per_distance * leg
    stop_cost += 0.25 * vehicle_share * (problem.cost_per_distance * trip + problem.vehicle_cost)
    stop_cost += 0.03 * _trimmed_mean(step_margin[:, 0])
    all_load = 2 * step_load[:, 0].sum() + problem.capacity
    return Instance(
        customers=records,
        offer_load=offer_load,
        offer_margin=offer_margin,
        step_price=steps.price,
        step_load=step_load,
        step_margin=step_margin,
        depot_capacity=np.minimum(tolerant(problem.depot_capacity), all_load),
        capacity=float(tolerant(problem.capacity)),
        vehicles=problem.vehicles,
        cost_per_distance=float(problem.cost_per_distance),
        vehicle_cost=problem.vehicle_cost,
        load_unit=typical_load / _UNITS,
        length_unit=(leg or trip or 1.0) / _UNITS,
        stop_cost=stop_cost or float(np.abs(records["prize"]).mean()) or 1.0,
        **legs._asdict(),
    )


def _trimmed_mean(values: Floats) -> float:
    """A mean that a few outliers cannot move far."""
    return float(np.minimum(values, np.quantile(values, 0.9)).mean())
