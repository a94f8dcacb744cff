"""Why a scenario has no plan, or only an empty one. Each sentence claims no more than has been proven."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Problem
from priceroute.model.rules import TOLERANCE, within
from priceroute.solvers.reach import best_margins, direct_trips, shortest_trips, too_long
from priceroute.solvers.run import Run


def rule_out(run: Run) -> bool:
    """Settle the run at once if no plan exists, or plainly none beats serving nobody; says whether it did."""
    problem = run.problem
    if problem.must_serve.any():
        run.message = why_no_plan_exists(problem)
        if run.message:
            run.tighten(-math.inf)
    else:
        run.message = why_nobody_can_be_served(problem) or _why_nothing_can_pay(problem)
        if run.message:
            run.offer([])
            run.tighten(run.profit)
    return bool(run.message)


def explain_outcome(run: Run) -> str:
    """Why a method came back with no plan or an empty one, unless that has been said already."""
    if run.message or run.plan.routes:
        return ""
    problem, status = run.problem, run.result().status
    if run.costing is None:
        task = f'every customer marked "serve" ({np.count_nonzero(problem.must_serve):,}) within {_limits(problem)}'
        if status == "infeasible":
            return f'No plan can serve {task}. Raise one of these limits, or mark fewer customers "serve".'
        advice = "Allow more time" if run.method == "exact" else 'The method "exact" can settle it; or allow more time'
        return f"No plan was found that serves {task}, though one may exist. {advice}, or raise one of these limits."
    better = (
        "allow other price changes"
        if problem.scenario.pricing.price_changes
        else "look for markups with a higher margin"
    )
    if _avoidable_depot_costs(problem).any():
        finding = "no depot earns its fixed cost once its routes are paid for"
        advice = f"Lower the costs, or {better}."
    else:
        finding = "no route earns more than it costs"
        advice = f"Lower the cost of driving or of vehicles, or {better}."
    if status == "optimal":
        return f"Serving nobody is best: {finding}. {advice}"
    if run.method != "search":
        return 'Nothing better than serving nobody was found by this method. Try the method "search", or more time.'
    return f"Nothing better than serving nobody was found: in the plans tried, {finding}. {advice}"


def why_no_plan_exists(problem: Problem) -> str:
    """A proof that the customers marked "serve" cannot all be served, or "" if no quick one is found."""
    required = np.flatnonzero(problem.must_serve)
    if not len(required):
        return ""
    if obstacle := _missing_means(problem):
        return f'Some customers are marked "serve", but {obstacle}'
    for customers, reason in _unservable(problem, required):
        if len(customers):
            customer = problem.scenario.customers[customers[0]]
            others = f" {len(customers) - 1:,} more cannot be served either." if len(customers) > 1 else ""
            return f'Customer "{customer.label}" is marked "serve", but {reason(int(customers[0]))}{others}'
    return _overload(problem, problem.quantity[required, 0])


def why_nobody_can_be_served(problem: Problem) -> str:
    """A proof that the empty plan is the only one, or "" if no quick one is found."""
    scenario = problem.scenario
    if not scenario.customers:
        return "Nobody is served, because there are no customers. Add some."
    if obstacle := _missing_means(problem):
        return f"Nobody can be served, because {obstacle}"
    wanted = np.flatnonzero([customer.status != "skip" for customer in scenario.customers])
    if not len(wanted):
        return 'Nobody is served, because every customer is marked "skip".'
    if np.isnan(problem.markup[wanted, 0]).all():
        return _why_nobody_buys(problem, wanted)
    # Most often somebody near is plainly servable, which spares the search for ways through other customers.
    near = wanted[~_may_be_out_of_reach(problem, wanted)]
    if sum(len(customers) for customers, _ in _unservable(problem, near)) < len(near):
        return ""
    groups = [(customers, reason) for customers, reason in _unservable(problem, wanted) if len(customers)]
    if sum(len(customers) for customers, _ in groups) < len(wanted):
        return ""
    customers, reason = max(groups, key=lambda group: len(group[0]))
    example = int(customers[0])
    return f'No customer can be served. Take "{scenario.customers[example].label}": {reason(example)}'


def _why_nobody_buys(problem: Problem, wanted: NDArray[np.intp]) -> str:
    pricing, customers = problem.scenario.pricing, [problem.scenario.customers[c] for c in wanted]
    choke_price = max(pricing.curve_for(customer).choke_price for customer in customers)
    elastic = {pricing.curve(customer.segment).elasticity is not None for customer in customers}
    curves = " or ".join("lower the elasticity" if kind else "raise a or lower b" for kind in sorted(elastic))
    if pricing.price_changes:
        finding, advice = "every price change on offer", "Allow lower prices"
    else:
        finding, advice = "every markup", "Lower the markups or the cost of a unit"
    return (
        f"Nobody buys: {finding} puts the price at or above the choke price, where demand ends (at most "
        f"{_figure(choke_price)}). {advice}, or {curves}."
    )


def _may_be_out_of_reach(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.bool_]:
    if problem.max_route_distance == math.inf and problem.distances.given is None:
        return np.zeros(len(customers), dtype=bool)
    return too_long(problem, direct_trips(problem, customers))


def _missing_means(problem: Problem) -> str:
    if not problem.depot_count:
        return "there is no depot. Add one."
    if problem.forced_closed.all():
        return 'every depot is marked "closed". Allow at least one.'
    return "the fleet has no vehicles. Allow at least one." if problem.vehicles == 0 else ""


def _unservable(problem: Problem, customers: NDArray[np.intp]) -> list[tuple[NDArray[np.intp], Callable[[int], str]]]:
    """Those who cannot be served even alone, in separate groups, each with the reason for one of its members."""
    scenario = problem.scenario
    largest_depot = float(problem.depot_capacity[~problem.forced_closed].max())
    trips = np.zeros(problem.customer_count)
    doubtful = customers[_may_be_out_of_reach(problem, customers)]
    trips[doubtful] = shortest_trips(problem, doubtful)
    level, dearer = _level(problem), _dearer(problem)

    def without_offer(c: int) -> str:
        offers = problem.kind_offers[problem.kind[c]]
        if not len(offers):
            choke_price = scenario.pricing.curve_for(scenario.customers[c]).choke_price
            return (
                f"every {level} on offer to it reaches its choke price of {_figure(choke_price)}, where it buys "
                f"nothing. Offer a lower {level}."
            )
        return (
            f"it buys at least {_figure(problem.demand[c] * offers[0, 1])} at every {level} on offer, and a vehicle "
            f"holds {_figure(problem.capacity)}. Use larger vehicles, or {dearer}."
        )

    def too_large(c: int) -> str:
        return (
            f"it buys at least {_figure(problem.quantity[c, 0])}, and the largest depot that may open holds "
            f"{_figure(largest_depot)}. Enlarge a depot, or {dearer}."
        )

    def cut_off(_: int) -> str:
        return (
            "nothing reaches it: every way from a depot to it and back has a barred leg. Give the missing distances, "
            "or add a depot that reaches it."
        )

    def too_far(c: int) -> str:
        return (
            f"a route through it is at least {_figure(trips[c])} long, and the longest allowed is "
            f"{_figure(problem.max_route_distance)}. Allow longer routes, or add a depot near it."
        )

    unoffered = problem.offer_count[customers] == 0
    large = ~unoffered & (problem.quantity[customers, 0] > largest_depot + TOLERANCE * max(1.0, largest_depot))
    far, barred = ~unoffered & ~large & too_long(problem, trips[customers]), trips[customers] == math.inf
    groups = ((unoffered, without_offer), (large, too_large), (far & barred, cut_off), (far & ~barred, too_far))
    return [(customers[members], reason) for members, reason in groups]


def _overload(problem: Problem, loads: NDArray[np.float64]) -> str:
    """Whether the smallest loads of the customers marked "serve" are too much for the fleet or the depots."""
    total, vehicles = math.fsum(loads), problem.vehicles
    need = f'The customers marked "serve" buy at least {_figure(total)} together'
    mend = f'{_dearer(problem)}, or mark fewer customers "serve".'
    if not within(total / vehicles * (1 - TOLERANCE), problem.capacity):
        return f"{need}, and the whole fleet holds {_figure(vehicles * problem.capacity)}. Add vehicles, {mend}"
    rooms = problem.depot_capacity[~problem.forced_closed]
    if total > np.sum(rooms + 2 * TOLERANCE * np.maximum(1.0, rooms)):
        return f"{need}, and the depots that may open hold {_figure(rooms.sum())}. Add depot capacity, {mend}"
    bulky = np.count_nonzero(2 * loads > problem.capacity + 2 * TOLERANCE * max(1.0, problem.capacity))
    if bulky > vehicles:
        return (
            f'{bulky:,} customers marked "serve" each fill more than half a vehicle, so each needs its own, and the '
            f"fleet has {vehicles:,}. Add vehicles, {mend}"
        )
    return ""


def _why_nothing_can_pay(problem: Problem) -> str:
    margins = best_margins(problem)
    most = float(np.maximum(margins + problem.penalty, 0)[problem.offer_count > 0].sum())
    depot_cost = float(_avoidable_depot_costs(problem).min())
    if most > depot_cost + problem.vehicle_cost:
        return ""
    if most == 0:
        finding, pricing = "Serving nobody is best: no customer brings any margin, because", problem.scenario.pricing
        if not (pricing.price_changes or margins.any()):
            return f"{finding} every markup or every demand is 0."
        return (
            f"{finding} nobody buys at a price above the cost of a unit, {_figure(pricing.w)}. Check that cost, or "
            f"{_dearer(problem)}."
        )
    costs = {"the cheapest depot": depot_cost, "one vehicle": problem.vehicle_cost}
    finding = "no depot earns its fixed cost" if depot_cost else "no route earns the cost of its vehicle"
    return (
        f"Serving nobody is best: {finding}. All customers together are worth at most {_figure(most)}, and "
        + " and ".join(f"{name} costs {_figure(cost)}" for name, cost in costs.items() if cost)
        + "."
    )


def _avoidable_depot_costs(problem: Problem) -> NDArray[np.float64]:
    return np.where(problem.forced_open, 0.0, problem.depot_cost)[~problem.forced_closed]


def _limits(problem: Problem) -> str:
    binding = {
        "vehicle capacity": True,
        "fleet size": problem.vehicles < problem.customer_count,
        "depot capacity": np.isfinite(problem.depot_capacity[~problem.forced_closed]).any(),
        "route length": problem.max_route_distance < math.inf,
    }
    limits = "the limits on " + ", ".join(name for name, applies in binding.items() if applies)
    return f"{limits}, without driving a barred leg" if problem.scenario.distance_matrix.has_barred_legs else limits


def _level(problem: Problem) -> str:
    return "price" if problem.scenario.pricing.price_changes else "markup"


def _dearer(problem: Problem) -> str:
    return "allow a larger price rise" if problem.scenario.pricing.price_changes else "offer a higher markup"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1e5 else f"{value:,.5g}"
