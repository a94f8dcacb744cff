"""What the planner lets a plan change, and scenarios in which the rest is held as it is today."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from math import isclose

from priceroute.analysis.today.actions import Action
from priceroute.analysis.today.baseline import Today
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing
from priceroute.model.numbers import count
from priceroute.model.places import Customer
from priceroute.model.scenario import Scenario
from priceroute.model.text import name_some

ASPECTS = ("prices", "depots", "customers")


@dataclass(frozen=True)
class Scope:
    may_change: tuple[str, ...] = ASPECTS
    max_changes: int | None = None  # customers repriced, dropped or taken on
    close_calls: bool = False  # whether steps within the search's noise are taken

    def __post_init__(self) -> None:
        if unknown := [word for word in self.may_change if word not in ASPECTS]:
            raise InputError(f"{name_some(unknown)} is not something to change; choose among {', '.join(ASPECTS)}.")
        if self.max_changes is not None and self.max_changes < 0:
            raise InputError(f"The most customers to change is {self.max_changes}; give 0 or more.")

    def describe(self) -> str:
        """Empty if anything may change."""
        kept = " and ".join(aspect for aspect in ASPECTS if aspect not in self.may_change)
        parts = [f"Today's {kept} are kept."] * bool(kept)
        if self.max_changes is not None:
            parts.append(f"At most {count(self.max_changes, 'customer')} may be repriced, dropped or taken on.")
        return " ".join(parts)


def held(
    scenario: Scenario,
    markups: Mapping[str, float],
    served: Mapping[str, bool],
    depots: Collection[str] | None,
    *,
    from_home: bool = False,
) -> Scenario:
    """With these markups, answers on service and open depots fixed. What the user has fixed stays as it is."""

    def hold(customer: Customer) -> Customer:
        changes: dict[str, object] = {}
        if customer.id in markups and not customer.is_locked:
            changes["markup"] = markups[customer.id]
        if customer.id in served and customer.status == "consider":
            changes["status"] = "serve" if served[customer.id] else "skip"
        return customer.model_copy(update=changes)

    sites = [
        depot.with_status("open" if depot.id in depots else "closed")
        if depots is not None and depot.status == "consider"
        else depot
        for depot in scenario.depots
    ]
    kind = Today if from_home and len(depots or ()) > 1 else Scenario
    return kind.from_dict(dict(scenario) | {"customers": list(map(hold, scenario.customers)), "depots": sites})


def todays_markups(scenario: Scenario) -> dict[str, float]:
    """For the customers to whom today's price is on offer."""
    pricing, markups = scenario.pricing, {}
    for customer in scenario.customers:
        now = pricing.markup_of(customer, customer.price_today or 0)
        for markup in pricing.markups_for(customer):
            if isclose(markup, now, abs_tol=1e-9):
                markups[customer.id] = markup
    return markups


def within_scope(scenario: Scenario, today: Costing, scope: Scope, free: Collection[str] | None = None) -> Scenario:
    """The scenario whose plans keep to the scope. With `free`, no other customer changes."""
    if free is None and set(scope.may_change) == set(ASPECTS):
        return scenario
    now, served_now = todays_markups(scenario), {stop.customer.id for stop in today.stops}

    def kept(aspect: str) -> list[Customer]:
        is_open = aspect in scope.may_change
        return [c for c in scenario.customers if not is_open or (free is not None and c.id not in free)]

    priced = [customer for customer in kept("prices") if customer.status != "skip" and not customer.is_locked]
    if missing := [customer.label for customer in priced if customer.id not in now]:
        raise InputError(
            f"The price of {name_some(missing)} is to stay, but today's is not among the levels; use price changes "
            "that include 0%, or let all prices change."
        )
    depots = None if "depots" in scope.may_change else {depot.id for depot in today.open_depots}
    served = {customer.id: customer.id in served_now for customer in kept("customers")}
    return held(scenario, {c.id: now[c.id] for c in priced}, served, depots, from_home=depots is not None)


def best_changes(scenario: Scenario, actions: Iterable[Action], most: int) -> set[str]:
    """The customers whose changes are worth most. A price zone is taken whole or not at all."""
    zones: dict[str, list[str]] = defaultdict(list)
    for customer in scenario.customers:
        if customer.zone and not customer.is_locked:
            zones[customer.zone].append(customer.id)
    worths: dict[tuple[str, ...], float] = defaultdict(float)
    for action in actions:
        if isinstance(place := action.place, Customer):
            worths[tuple(zones[place.zone]) if place.zone and not place.is_locked else (place.id,)] += action.worth
    chosen: set[str] = set()
    for group in sorted(worths, key=lambda group: -worths[group] / len(group)):
        if len(chosen) + len(group) <= most:
            chosen.update(group)
    return chosen
