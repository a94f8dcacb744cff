"""Why a scenario has no plan, or only an empty one. Each sentence claims no more than has been proven."""

import math

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Problem
from priceroute.solvers.obstacles import (
    dearer_prices,
    divided_zone,
    figure,
    overload,
    overtime,
    plainly_servable,
    unservable,
)
from priceroute.solvers.reach import best_margins, fleets_in_use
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
        advice = (
            "Allow more time"
            if run.method == "exact" or problem.scenario.needs_schedule
            else 'The method "exact" can settle it; or allow more time'
        )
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
    for customers, reason in unservable(problem, required):
        if len(customers):
            customer = problem.scenario.customers[customers[0]]
            others = f" {len(customers) - 1:,} more cannot be served either." if len(customers) > 1 else ""
            return f'Customer "{customer.label}" is marked "serve", but {reason(int(customers[0]))}{others}'
    return divided_zone(problem) or overload(problem) or overtime(problem)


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
    if plainly_servable(problem, wanted).any():
        return ""
    groups = [(customers, reason) for customers, reason in unservable(problem, wanted) if len(customers)]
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
        f"{figure(choke_price)}). {advice}, or {curves}."
    )


def _missing_means(problem: Problem) -> str:
    if not problem.depot_count:
        return "there is no depot. Add one."
    if problem.forced_closed.all():
        return 'every depot is marked "closed". Allow at least one.'
    return "the fleet has no vehicles. Allow at least one." if problem.vehicles == 0 else ""


def _why_nothing_can_pay(problem: Problem) -> str:
    margins = best_margins(problem)
    most = float(np.maximum(margins + problem.penalty, 0)[problem.offer_count > 0].sum())
    depot_cost = float(_avoidable_depot_costs(problem).min())
    vehicle_cost = problem.vehicle_cost / problem.week.cycle  # one route in a cycle is the least
    if most > depot_cost + vehicle_cost:
        return ""
    if most == 0:
        finding, pricing = "Serving nobody is best: no customer brings any margin, because", problem.scenario.pricing
        cost = (
            "its cost"
            if any(c.unit_cost for c in problem.scenario.customers)
            else f"the cost of a unit, {figure(pricing.w)}"
        )
        if handling := problem.unit_cost[~problem.forced_closed].min():
            return (
                f"{finding} nobody buys at a price above {cost}, and the lowest "
                f"handling cost, {figure(handling)}. Check those costs, or {dearer_prices(problem)}."
            )
        if not (pricing.price_changes or margins.any()):
            return f"{finding} every markup or every demand is 0."
        return f"{finding} nobody buys at a price above {cost}. Check that cost, or {dearer_prices(problem)}."
    costs = {"the cheapest depot": depot_cost, "one vehicle": vehicle_cost}
    finding = "no depot earns its fixed cost" if depot_cost else "no route earns the cost of its vehicle"
    return (
        f"Serving nobody is best: {finding}. All customers together are worth at most {figure(most)}, and "
        + " and ".join(f"{name} costs {figure(cost)}" for name, cost in costs.items() if cost)
        + "."
    )


def _avoidable_depot_costs(problem: Problem) -> NDArray[np.float64]:
    return np.where(problem.forced_open, 0.0, problem.depot_cost)[~problem.forced_closed]


def _limits(problem: Problem) -> str:
    fleets = [problem.fleets[number] for number in fleets_in_use(problem)]
    binding = {
        "vehicle capacity": True,
        "fleet size": any(fleet.vehicles < problem.customer_count for fleet in fleets),
        "depot capacity": np.isfinite(problem.depot_capacity[~problem.forced_closed]).any(),
        "route length": any(fleet.max_distance < math.inf for fleet in fleets),
        "shift length": any(fleet.max_minutes < math.inf for fleet in fleets),
        "days accepted": problem.week.horizon > 1,
        "windows": problem.has_windows,
    }
    limits = "the limits on " + ", ".join(name for name, applies in binding.items() if applies)
    limits += ", with one level in each price zone" if problem.zone_count else ""
    return f"{limits}, without driving a barred leg" if problem.scenario.has_barred_legs else limits
