"""What a scenario needs of a method. It can be asked without loading any."""

from typing import Literal

from priceroute.model.scenario import Scenario


def kernels_for(scenario: Scenario) -> Literal["search", "rules", "week"]:
    """The rules are hours, kinds of vehicle, depots' costs for a unit and price zones. The week's obey those too."""
    customers = scenario.customers
    if scenario.needs_schedule or (scenario.binds_depots and any(customer.depot_today for customer in customers)):
        return "week"
    has_handling, has_zones = any(d.unit_cost for d in scenario.depots), any(c.zone for c in customers)
    return "rules" if scenario.other_fleets or scenario.needs_times or has_handling or has_zones else "search"


def schedule_fault(scenario: Scenario, method: str) -> str | None:
    """Why a method that plans one day without a clock will not take this scenario, or None if it will."""
    in_use = {
        "days": scenario.week.days > 1,
        "visits": any(customer.frequency != 1 for customer in scenario.customers),
        "windows": scenario.has_windows,
    }
    if keys := " or ".join(key for key, is_used in in_use.items() if is_used):
        return f'The {method} cannot plan with {keys}. Use the method "search", or "milp" to prove a small scenario.'
    return None
