"""What changed from one plan to the next, in words."""

from typing import NamedTuple

from priceroute.analysis.comparison import shift_between
from priceroute.analysis.differences import MATRIX_LABELS, PRESENT, Difference, input_differences
from priceroute.analysis.parameters import current_value
from priceroute.model.lines import Costing
from priceroute.model.numbers import count, money, percent, two_digits
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario

_LONGEST_VALUES = 50


class Headline(NamedTuple):
    label: str
    value: str
    change: str | None  # None without a last plan, or when it is too small to show


def headlines(scenario: Scenario, costing: Costing | None, before: Costing | None) -> list[Headline]:
    """The five headline figures, each with its change since `before`."""
    labels = ("Profit", "Customers served", "Depots open", "Vehicles used", "Average markup")
    if costing is None:
        return [Headline(label, money(None), None) for label in labels]
    counts = _counts(costing)
    fleets = [fleet.vehicles for fleet in scenario.fleets]
    limits = (len(scenario.customers), len(scenario.depots), None if None in fleets else sum(filter(None, fleets)))
    shares = (f"{n:,}" if limit is None else f"{n:,} of {limit:,}" for n, limit in zip(counts, limits, strict=True))
    values = (money(costing.profit, currency=scenario.currency), *shares, percent(costing.average_markup))
    changes: list[str | None] = [None] * len(labels)
    if before:
        changes[0] = money(costing.profit - before.profit, signed=True, currency=scenario.currency)
        changes[1:4] = (f"{n - was:+,}".replace("+0", "0") for n, was in zip(counts, _counts(before), strict=True))
        if costing.average_markup is not None and before.average_markup is not None:
            changes[4] = percent(costing.average_markup - before.average_markup, signed=True).replace("%", " points")
    signed = (change.replace("-", "−") if change and change[0] in "+-−" else None for change in changes)
    return [Headline(*parts) for parts in zip(labels, values, signed, strict=True)]


def describe_inputs(before: Scenario, after: Scenario) -> str:
    """For example "Cost of a unit (w) 12 → 13"; empty if nothing differs."""
    differences = input_differences([before, after])
    if not differences:
        return ""
    if after.roads and after.roads != before.roads:  # which also sets the unit, and perhaps the detour and the speed
        return "Distances by road"
    if all(difference.what.casefold().endswith("elasticity") for difference in differences) and differences[1:]:
        return "Elasticity " + " → ".join(two_digits(current_value(inputs, "elasticity")) for inputs in (before, after))
    # A matrix follows from the places, where those changed.
    first, *rest = [each for each in differences if each.what not in MATRIX_LABELS] or differences[:1]
    return _describe_difference(first, after) + (f", and {count(len(rest), 'more change')}" if rest else "")


def _describe_difference(difference: Difference, after: Scenario) -> str:
    what, values = difference.what, " → ".join(difference.values)
    if what in MATRIX_LABELS:
        return "Distances by road" if after.roads else f"{what} changed"
    if PRESENT in difference.values:
        return f"{what} {'added' if difference.values[1] == PRESENT else 'removed'}"
    return f"{what} {values if len(values) <= _LONGEST_VALUES else 'changed'}"


def describe_plans(before: Costing, after: Costing) -> str:
    """For example "opened North, 3 customers won, 12 markups up"."""
    shift = shift_between(before, after)
    if any(new.change is not None for _, new in shift.kept):
        noun, raised, lowered = "price", len(shift.dearer), len(shift.cheaper)
    else:
        noun, raised = "markup", sum(new.markup > old.markup for old, new in shift.kept)
        lowered = sum(new.markup < old.markup for old, new in shift.kept)
    parts = [
        shift.opened and f"opened {_name(shift.opened)}",
        shift.closed and f"closed {_name(shift.closed)}",
        shift.won and f"{count(len(shift.won), 'customer')} won",
        shift.lost and f"{count(len(shift.lost), 'customer')} dropped",
        raised and f"{count(raised, noun)} up",
        lowered and f"{count(lowered, noun)} down",
        *_changes_of_kind(before, after),
    ]
    rerouted = "" if _routes(before) == _routes(after) else f"same customers and {noun}s, on other routes"
    return ", ".join(part for part in parts if part) or rerouted or f"same depots, routes and {noun}s"


def _changes_of_kind(before: Costing, after: Costing) -> list[str]:
    """For example "Van 3 → 1", where the two plans use several kinds between them."""
    old, new = before.vehicles, after.vehicles
    kinds = [kind for kind in old | new if kind]
    if len(kinds) < 2 and after.week.horizon > 1 and old.total() != new.total():
        return [f"vehicles {old.total():,} → {new.total():,}"]
    return [f"{kind} {old[kind]:,} → {new[kind]:,}" for kind in kinds if len(kinds) > 1 and old[kind] != new[kind]]


def _counts(costing: Costing) -> tuple[int, int, int]:
    return len(costing.stops), len(costing.open_depots), costing.vehicles.total()


def _routes(costing: Costing) -> set[tuple[str, int, frozenset[str]]]:
    return {
        (route.depot.id, route.day, frozenset(stop.customer.id for stop in route.stops)) for route in costing.routes
    }


def _name(depots: tuple[Depot, ...]) -> str:
    return depots[0].label if len(depots) == 1 else count(len(depots), "depot")
