"""The rules that do not fit the published steps, which make and price one route at a time, for one kind of vehicle."""

from priceroute.model.problem import Problem
from priceroute.model.scenario import Scenario
from priceroute.solvers.needs import schedule_fault


def rule_fault(problem: Problem) -> str | None:
    if fault := schedule_fault(problem.scenario, "two-phase heuristic"):
        return fault
    unfit = {
        "price zones, because it prices each route by itself": problem.zone_count,
        "several kinds of vehicle, because it fills one size of vehicle": problem.scenario.other_fleets,
    }
    if rules := ", or ".join(rule for rule, in_use in unfit.items() if in_use):
        return f'The two-phase heuristic cannot plan with {rules}. Use the method "search", or "exact" for a proof.'
    return None


def refusal(scenario: Scenario) -> str | None:
    """Why `two-phase` will not take this scenario, or None if it will."""
    return rule_fault(Problem(scenario))
