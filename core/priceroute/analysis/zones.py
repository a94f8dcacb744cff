"""Who shares a price: the choices, the zones that each one writes, and the level that a plan gives each zone.

A scenario holds only `Customer.zone`, so its choice is recognised from that. Zones that follow from no choice are the
user's own. While another choice is tried, they wait in a column of the customers' details.
"""

import itertools
import math
import re
from collections import Counter, defaultdict
from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from priceroute.model.distances import Distances
from priceroute.model.errors import InputError
from priceroute.model.lines import Costing, StopLine
from priceroute.model.numbers import distance_unit, exact
from priceroute.model.placing import ADDRESS, PLACED_AT
from priceroute.model.rules import shared_levels
from priceroute.model.scenario import Scenario

Zones = list[str | None]  # one for each customer

_OWN = "Own zones"
_OWN_HEADING = re.compile(rf"{_OWN}( \d+)?")
_FROM_A_DEPOT, _FROM_TODAYS, _CUT_OFF = " from a depot", " from today's depots", "No direct way"
_MOST_BANDS = 5
_MOST_DISTINCT = 0.75  # a column with more values than this share of the customers holds addresses or the like


class Zoning(NamedTuple):
    kind: Literal["customer", "own", "column", "distance", "type", "everyone"]
    column: str = ""  # the heading of a detail

    @property
    def label(self) -> str:
        """Follows "One price for"."""
        if self.column:
            return f"each of your {self.column.lower()}" if _is_parked(self) else f"each value of {self.column}"
        return {
            "customer": "each customer",
            "own": "each zone in your data",
            "distance": "each band of distance",
            "type": "each type",
            "everyone": "everyone",
        }[self.kind]


EACH_CUSTOMER, OWN, BY_DISTANCE = Zoning("customer"), Zoning("own"), Zoning("distance")
BY_TYPE, EVERYONE = Zoning("type"), Zoning("everyone")


class ZonePrice(NamedTuple):
    zone: str
    customers: int
    stops: list[StopLine]  # of those who share its level: the served ones without a locked markup
    level: float | None  # None if nobody does


def has_zones(scenario: Scenario) -> bool:
    return any(customer.zone for customer in scenario.customers)


def current_choice(scenario: Scenario) -> Zoning:
    if not has_zones(scenario):
        return EACH_CUSTOMER
    zones = _zones_now(scenario)
    if all(zone and zone.endswith((_FROM_A_DEPOT, _FROM_TODAYS)) for zone in set(zones)):
        return BY_DISTANCE
    return next((each for each in (EVERYONE, BY_TYPE, *_columns(scenario)) if _zones(scenario, each) == zones), OWN)


def choices_for(scenario: Scenario) -> list[Zoning]:
    """Those that make sense for the scenario, and its current one; roughly from the freest to the strictest."""
    most = _MOST_DISTINCT * len(scenario.customers)
    named = (each for each in _columns(scenario) if each.column not in (ADDRESS, PLACED_AT))
    columns = [c for c in named if _is_parked(c) or 1 < len(set(_zones(scenario, c))) <= most]
    others = [*[BY_DISTANCE] * bool(scenario.depots), *[BY_TYPE] * (len(scenario.curves_in_use) > 1), EVERYONE]
    usual, current = [EACH_CUSTOMER, *columns, *others], current_choice(scenario)
    return usual if current in usual else [EACH_CUSTOMER, current, *usual[1:]]


def read_choice(scenario: Scenario, word: str) -> Zoning:
    """A choice as it is typed: its kind, or the heading of a column."""
    named: dict[str, Zoning] = {each.kind: each for each in (EACH_CUSTOMER, BY_TYPE, BY_DISTANCE, EVERYONE)}
    known = {**{each.column: each for each in _columns(scenario)}, **named}
    if found := known.get(word) or next((known[name] for name in known if name.casefold() == word.casefold()), None):
        return found
    columns = ", ".join(f'"{each.column}"' for each in _columns(scenario))
    further = f"or one of the customers' columns: {columns}" if columns else "as the customers have no further columns"
    raise InputError(f'Prices cannot be shared by "{word}"; choose one of {", ".join(named)}, {further}.')


def zoned(scenario: Scenario, choice: Zoning, plan: Costing | None = None) -> Scenario:
    """The scenario under another choice. `plan` tells which depots are in use, where the scenario does not."""
    zones = _zones(scenario, choice, plan)
    if zones == _zones_now(scenario):
        return scenario
    leaving = choice.column if _is_parked(choice) else None
    parking = _free_heading(scenario) if current_choice(scenario) == OWN else None
    customers = []
    for customer, zone in zip(scenario.customers, zones, strict=True):
        details = [pair for pair in customer.details if pair[0] != leaving]
        details += [(parking, customer.zone)] if parking and customer.zone else []
        customers.append(customer.model_copy(update={"zone": zone, "details": tuple(sorted(details))}))
    return scenario.replace(customers=customers)


def has_stale_bands(scenario: Scenario, plan: Costing | None) -> bool:
    """Whether its bands of distance were measured from other depots or places than the present ones."""
    return current_choice(scenario) == BY_DISTANCE and _bands(scenario, plan) != _zones_now(scenario)


def says_which_depots(scenario: Scenario) -> bool:
    """Whether the depots in use are today's. Otherwise they are a plan's."""
    return scenario.has_today or any(depot.open_today is not None for depot in scenario.depots)


def zone_prices(scenario: Scenario, costing: Costing) -> list[ZonePrice]:
    """Every zone, in the order of their names, with numbers in them read as numbers."""
    levels, stops = shared_levels(scenario.pricing, costing.stops), defaultdict(list)
    for stop in costing.stops:
        if not stop.customer.is_locked:
            stops[stop.customer.zone].append(stop)
    sizes = Counter(customer.zone for customer in scenario.customers if customer.zone)
    return [
        ZonePrice(zone, sizes[zone], stops[zone], min(levels.get(zone, ()), key=abs, default=None))
        for zone in sorted(sizes, key=_natural_order)
    ]


def _zones_now(scenario: Scenario) -> Zones:
    return [customer.zone or None for customer in scenario.customers]


def _zones(scenario: Scenario, choice: Zoning, plan: Costing | None = None) -> Zones:
    customers = scenario.customers
    if choice.column:
        values = [dict(customer.details).get(choice.column) for customer in customers]
        if _is_parked(choice):
            return values
        spellings: dict[str, str] = {}
        return [spellings.setdefault(v.casefold(), v) if v else f"No {choice.column}" for v in values]
    if choice == BY_TYPE:
        return [customer.segment or "No type" for customer in customers]
    if choice == BY_DISTANCE:
        return _bands(scenario, plan)
    if choice == OWN:
        return _zones_now(scenario)
    return ["Everyone" if choice == EVERYONE else None for _ in customers]


def _columns(scenario: Scenario) -> list[Zoning]:
    headings = detail_columns(scenario)
    return [Zoning("column", heading) for heading in headings if heading]


def _is_parked(choice: Zoning) -> bool:
    return bool(_OWN_HEADING.fullmatch(choice.column))


def _free_heading(scenario: Scenario) -> str:
    taken = {choice.column for choice in _columns(scenario)}
    headings = itertools.chain([_OWN], (f"{_OWN} {number}" for number in itertools.count(2)))
    return next(heading for heading in headings if heading not in taken)


def _bands(scenario: Scenario, plan: Costing | None) -> Zones:
    """Of one round width. The last is open-ended, so that a few far customers do not widen them all."""
    is_today = says_which_depots(scenario)
    planned = set() if is_today or not plan else {depot.id for depot in plan.open_depots}
    homes = [node for node, depot in enumerate(scenario.depots) if depot.id in planned]
    homes = homes or [node for node, depot in enumerate(scenario.depots) if depot.is_open_today]
    distances, nodes = Distances(scenario), np.arange(len(scenario.depots), len(scenario.places))
    away = reduce(np.minimum, (distances.between(home, nodes) for home in homes), np.full(len(nodes), np.inf))
    reach = (float(np.quantile(away[away < np.inf], 0.95)) if (away < np.inf).any() else 0.0) or 1.0
    power = 10.0 ** math.floor(math.log10(reach / _MOST_BANDS))
    width = next(step * power for step in (1, 2, 2.5, 5, 10, 20) if step * power * _MOST_BANDS >= reach)
    edges = [width * step for step in range(max(math.ceil(reach / width), 2))]
    unit = f" {distance_unit(scenario)}".replace(" distance units", "")
    names = [f"{exact(low)} to {exact(high)}{unit}" for low, high in itertools.pairwise(edges)]
    names += [f"Over {exact(edges[-1])}{unit}", _CUT_OFF]
    bands = np.where(away < np.inf, np.searchsorted(edges[1:], away), len(edges))
    return [names[band] + (_FROM_TODAYS if is_today else _FROM_A_DEPOT) for band in bands.tolist()]


def _natural_order(zone: str) -> list[str | float]:
    text, *rest = re.split(r"([0-9][0-9,]*(?:\.[0-9]+)?)", zone.casefold())
    return [text, *(part if at % 2 else float(part.replace(",", "")) for at, part in enumerate(rest))]


def detail_columns(scenario: Scenario) -> list[str]:
    """The headings of the customers' further columns."""
    return list(dict.fromkeys(heading for customer in scenario.customers for heading, _ in customer.details))
