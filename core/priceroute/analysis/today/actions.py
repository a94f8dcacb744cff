"""The single actions within one step, and an estimate of each one's part in the step's worth.

A depot is worth its fixed cost, less the change in delivering to the customers that it loses or takes. A price is worth
its change in margin, and its part in the net change of what is carried. A dropped customer is worth its delivery, less
its margin. What those estimates miss of the step's worth is spread over them.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import fsum
from typing import Literal, NamedTuple

from priceroute.analysis.comparison import Shift
from priceroute.analysis.costs import routes_without
from priceroute.analysis.full_cost import Share
from priceroute.model.costing import Accountant
from priceroute.model.distances import Distances
from priceroute.model.lines import StopLine
from priceroute.model.places import Place
from priceroute.model.scenario import Scenario

Shares = Mapping[str, Share]
Kind = Literal["close", "open", "drop", "serve", "raise", "lower", "reroute"]
_VERBS = {
    "close": "Close",
    "open": "Open",
    "drop": "Stop serving",
    "serve": "Start serving",
    "raise": "Raise the price for",
    "lower": "Lower the price for",
}
_REROUTE = "Redraw the routes"


class Action(NamedTuple):
    kind: Kind
    worth: float
    place: Place | None = None
    old: StopLine | None = None
    new: StopLine | None = None

    @property
    def text(self) -> str:
        return f"{_VERBS[self.kind]} {self.place.label}" if self.place else _REROUTE


def split_worth(scenario: Scenario, shift: Shift, today: Shares, planned: Shares) -> list[Action]:
    carried = _carrying_saved(shift, planned)
    actions = [*_depot_actions(shift, today, planned, carried), *_drops(scenario, shift, today)]
    for new in shift.won:
        worth = new.margin + new.customer.unserved_penalty - planned[new.customer.id].delivery
        actions.append(Action("serve", worth, new.customer, None, new))
    for old, new in (*shift.dearer, *shift.cheaper):
        worth = new.margin - old.margin + carried[new.customer.id]
        actions.append(Action("raise" if new.price > old.price else "lower", worth, new.customer, old, new))
    if len(actions) < 2:
        return [(actions[0] if actions else Action("reroute", 0))._replace(worth=shift.profit_change)]
    rest = shift.profit_change - fsum(action.worth for action in actions)
    size = fsum(abs(action.worth) for action in actions)
    return [a._replace(worth=a.worth + rest * (abs(a.worth) / size if size else 1 / len(actions))) for a in actions]


def _depot_actions(shift: Shift, today: Shares, planned: Shares, carried: Mapping[str, float]) -> Iterator[Action]:
    lines = zip(shift.before.depots, shift.after.depots, strict=True)
    saved = {old.depot.id: old.fixed_cost - new.fixed_cost for old, new in lines if old.is_open != new.is_open}
    for old, _ in shift.kept:
        before, after = today[old.customer.id], planned[old.customer.id]
        if cause := next((depot for depot in (before.depot, after.depot) if depot in saved), None):
            saved[cause] += before.delivery - after.delivery - carried[old.customer.id]
    yield from (Action("close", saved[depot.id], depot) for depot in shift.closed)
    yield from (Action("open", saved[depot.id], depot) for depot in shift.opened)


def _drops(scenario: Scenario, shift: Shift, today: Shares) -> Iterator[Action]:
    """Neighbours who go together may save more than their shares: all the way out to them."""
    gone = {stop.customer.id for stop in shift.lost}
    routes = [route for route in shift.before.routes if any(stop.customer.id in gone for stop in route.stops)]
    beyond: dict[str, float] = defaultdict(float)
    for route, rest in zip(
        routes, routes_without(Accountant(scenario, Distances(scenario)), routes, gone), strict=True
    ):
        dropped = [stop.customer for stop in route.stops if stop.customer.id in gone]
        saved = route.cost - (rest.cost if rest else route.cost * (len(dropped) < len(route.stops)))
        borne = fsum(today[customer.id].delivery / customer.frequency for customer in dropped)
        for customer in dropped:
            beyond[customer.id] += max(saved - borne, 0) / len(dropped) / shift.before.week.cycle
    for old in shift.lost:
        worth = today[old.customer.id].delivery + beyond[old.customer.id] - old.margin - old.customer.unserved_penalty
        yield Action("drop", worth, old.customer, old)


def _carrying_saved(shift: Shift, planned: Shares) -> dict[str, float]:
    """By customer. Room that some free and others fill is neither a saving nor a cost; handling always is."""
    fewer = {new.customer.id: old.quantity - new.quantity for old, new in shift.kept}
    saved = {id: units * planned[id].rate for id, units in fewer.items()}
    net = fsum(saved.values())
    gross = fsum(amount for amount in saved.values() if amount * net > 0)
    return {
        id: fewer[id] * planned[id].unit_cost + (amount * net / gross if amount * net > 0 else 0.0)
        for id, amount in saved.items()
    }
