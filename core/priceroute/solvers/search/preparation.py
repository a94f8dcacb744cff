"""From a problem to the search's own arrays."""

from typing import Any, cast

import numpy as np

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.search.kernels.instance import CUSTOMER, UNITS, Floats, Instance, Ints, PlainInstance
from priceroute.solvers.search.legs import Legs, Times
from priceroute.solvers.search.steps import Steps, choose_steps


def build_instance(problem: Problem, customers: Ints, legs: Legs, times: Times) -> tuple[Instance, list[int]]:
    """The plain instance of the given customers, each of whom has at least one offer; and the kinds of vehicle, the
    cheapest for a typical trip first. The instance has that one's costs, and knows no zones."""
    count, must_serve = len(customers), problem.must_serve[customers]
    # Kernels take margins to be 0 or more, so a loss moves to the prize. So does a margin that no plan can change.
    margin = problem.margin[customers]
    least_margin = np.minimum(margin[:, 0], margin[np.arange(count), problem.offer_count[customers] - 1])
    settled = np.where(must_serve, least_margin, np.minimum(least_margin, 0))
    offer_load, offer_margin = problem.quantity[customers], margin - settled[:, None]

    records = np.zeros(count, CUSTOMER)
    records["offer_count"], records["must_serve"] = problem.offer_count[customers], must_serve
    records["prize"] = problem.penalty[customers] + settled
    records["key"] = np.random.default_rng(0).integers(1, 2**62, count)
    steps = _step_tables(choose_steps(problem, customers), offer_load, offer_margin)

    typical_load = float(steps["step_load"][:, -1].mean()) or problem.capacity
    leg = _trimmed_mean(legs.between(np.arange(count)[:, None], legs.neighbours[:, :4]))
    sample, depots = np.arange(0, count, 1 + count // 500)[:, None], count + np.arange(problem.depot_count)
    stems = legs.between(depots, sample).min(axis=1)
    trip = 2 * _trimmed_mean(np.where(stems < legs.barred / 32, stems, leg))
    rates, shares, trip_costs = [], [], []
    for fleet in problem.fleets:
        rates.append(fleet.cost_per_distance + fleet.cost_per_minute * times.pace)
        share = max(typical_load / fleet.capacity, times.at_a_stop(leg) / max(fleet.max_minutes, 1e-9), 1 / count)
        shares.append(min(share, 1.0))
        trip_costs.append(rates[-1] * trip + fleet.fixed_cost)
    available = [index for index, fleet in enumerate(problem.fleets) if fleet.vehicles]
    ranked = sorted(available, key=lambda index: rates[index] * leg + shares[index] * trip_costs[index])
    typical = ranked[0]
    stop_cost = rates[typical] * leg + 0.25 * shares[typical] * trip_costs[typical]
    stop_cost += 0.03 * _trimmed_mean(steps["step_margin"][:, 0])
    all_load = 2 * offer_load.max(axis=1).sum() + problem.capacity
    fields = legs._asdict() | steps
    fields.update(
        customers=records,
        offer_load=offer_load,
        offer_margin=offer_margin,
        depot_capacity=np.minimum(tolerant(problem.depot_capacity), all_load),
        capacity=float(tolerant(problem.capacity)),
        vehicles=problem.vehicles,
        cost_per_distance=float(rates[typical]),
        vehicle_cost=problem.fleets[typical].fixed_cost,
        load_unit=typical_load / UNITS,
        length_unit=(leg or trip or 1.0) / UNITS,
        stop_cost=stop_cost or float(np.abs(records["prize"]).mean()) or 1.0,
    )
    return cast(Instance, PlainInstance(**fields)), ranked


def tie_to_zones(unzoned: Instance, problem: Problem, customers: Ints) -> Instance:
    """Leave each customer in a zone one offer, which stands in for that of its level. Only the others need steps."""
    records = unzoned.customers.copy()
    records["offer_count"][problem.zone[customers] >= 0] = 1
    steps = choose_steps(problem, customers, zoned=True)
    return unzoned._replace(customers=records, **_step_tables(steps, unzoned.offer_load, unzoned.offer_margin))


def _step_tables(steps: Steps, offer_load: Floats, offer_margin: Floats) -> dict[str, Any]:
    cells = steps.offer + offer_load.shape[1] * np.arange(len(offer_load))[:, None]
    return {"step_price": steps.price, "step_load": offer_load.take(cells), "step_margin": offer_margin.take(cells)}


def _trimmed_mean(values: Floats) -> float:
    """A mean that a few outliers cannot move far."""
    return float(np.minimum(values, np.quantile(values, 0.9)).mean())
