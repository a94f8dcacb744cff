"""Why a zone has its level: what each other level would do to its served customers, on the same routes."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum
from typing import NamedTuple

from priceroute.analysis.costs import net_margin
from priceroute.analysis.price_reasons import MarkupKind, Wording
from priceroute.model.lines import Costing, Visits
from priceroute.model.numbers import count
from priceroute.model.rules import TOLERANCE, within
from priceroute.model.scenario import Scenario


class _Move(NamedTuple):
    gain: float
    level: float
    overfull: str | None  # what would have too much to carry


def tied_visits(costing: Costing) -> dict[str, list[Visits]]:
    """By zone, where two or more served customers share a level."""
    visits = defaultdict(list)
    for own in costing.visits_by_customer().values():
        if (customer := own[0][1].customer).zone and not customer.is_locked:
            visits[customer.zone].append(own)
    return {zone: own for zone, own in visits.items() if len(own) > 1}


def why_this_level(scenario: Scenario, costing: Costing, visits: Sequence[Visits]) -> tuple[MarkupKind, str]:
    words, zone = Wording(scenario), visits[0][0][1].customer.zone
    shared = f"Zone “{zone}” has one level for its {count(len(visits), 'served customer')}"
    least = TOLERANCE * fsum(abs(stop.margin) for (_, stop), *_ in visits)
    moves = (_move(scenario, costing, visits, level) for level in set(scenario.pricing.levels))
    better = [move for move in moves if move and move.gain > least]
    if not better:
        return "zone_level", f"{shared}, and no other at which they all buy earns more from them."
    gain, level, overfull = max(better, key=lambda move: (move.overfull is None, move.gain))
    other = f"{shared}. {words.level(level)} would earn {words.money(gain)} more from them"
    if overfull:
        return "zone_level", f"{other}, but {overfull} has no room for it."
    return "overlooked", f"{other}, and there is room for it. A longer search should find this."


def _move(scenario: Scenario, costing: Costing, visits: Sequence[Visits], level: float) -> _Move | None:
    """None if one of them would buy nothing."""
    pricing, gains = scenario.pricing, []
    loads = {route.number: route.load for route in costing.routes}
    for own in visits:
        depot, stop = own[0][0].depot, own[0][1]
        markup = pricing.markup_for(stop.customer, level)
        if (multiplier := pricing.multiplier_for(stop.customer, markup)) is None:
            return None
        quantity = stop.customer.demand * multiplier
        gains += [
            net_margin(scenario, depot, stop.customer, markup) * quantity,
            -net_margin(scenario, depot, stop.customer, stop.markup) * stop.quantity,
        ]
        for route, _ in own:
            loads[route.number] += (quantity - stop.quantity) / stop.customer.frequency
    limits = [(f"route {r.number}", loads[r.number], (r.fleet or scenario.fleet).capacity) for r in costing.routes]
    depots = [
        (d.depot.label, fsum(loads[r.number] for r in d.routes) / d.cycle, d.depot.capacity) for d in costing.depots
    ]
    overfull = next((name for name, load, limit in (*limits, *depots) if not within(load, limit)), None)
    return _Move(fsum(gains), level, overfull)
