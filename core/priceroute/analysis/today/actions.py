"""What to do to get from today to the plan, and what each step is worth. The worths add up to the gain.

Depots change first, at today's sales; then prices. A depot is worth its fixed cost, less the change in delivering to
the customers that it loses or takes. A price is worth its change in margin, and its part in the net change of what is
carried. A dropped customer is worth its delivery today, less its margin. What is left over is put down to the routes.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import fsum
from typing import Literal, NamedTuple

from priceroute.analysis.comparison import Shift
from priceroute.analysis.costs import routes_without
from priceroute.analysis.full_cost import Share
from priceroute.model.costing import Accountant
from priceroute.model.distances import Distances
from priceroute.model.lines import StopLine
from priceroute.model.numbers import count, percent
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
_OF_DEPOTS = ("close", "open")
_REROUTE = "Redraw the routes to suit"


class Action(NamedTuple):
    kind: Kind
    worth: float
    place: Place | None = None
    old: StopLine | None = None
    new: StopLine | None = None

    @property
    def text(self) -> str:
        return f"{_VERBS[self.kind]} {self.place.label}" if self.place else _REROUTE


class Step(NamedTuple):
    """One depot's action, an exchange of depots, or all the customers' actions of one kind."""

    text: str
    worth: float
    alone: Action | None = None  # if it is a single action


def rank_actions(scenario: Scenario, shift: Shift, today: Shares, planned: Shares) -> list[Action]:
    """The most valuable first."""
    carried = _carrying_saved(shift, planned)
    actions = [*_depot_actions(shift, today, planned, carried), *_drops(scenario, shift, today)]
    for new in shift.won:
        worth = new.margin + new.customer.unserved_penalty - planned[new.customer.id].delivery
        actions.append(Action("serve", worth, new.customer, None, new))
    for old, new in shift.kept:
        if new.change:
            worth = new.margin - old.margin + carried[new.customer.id]
            actions.append(Action("raise" if new.change > 0 else "lower", worth, new.customer, old, new))
    rest = shift.profit_change - fsum(action.worth for action in actions)
    if abs(rest) > 1e-9 * max(1, abs(shift.after.margin)):
        actions.append(Action("reroute", rest))
    return sorted(actions, key=lambda action: -action.worth)


def summarise(actions: Sequence[Action], most_depots: int = 4) -> list[Step]:
    """In a few lines, the most valuable first, and what follows from them last."""
    groups: dict[tuple[str, int | None], list[Action]] = defaultdict(list)
    kinds = [action.kind for action in actions if action.kind in _OF_DEPOTS]
    # Alone, a depot that takes over from another would read as a loss.
    is_swap, apart = len(set(kinds)) > 1, len(kinds) <= most_depots
    for position, action in enumerate(actions):
        if action.kind in _OF_DEPOTS and is_swap:
            groups["swap", None].append(action)
        else:
            groups[action.kind, position if apart and action.kind in _OF_DEPOTS else None].append(action)
    steps = [
        Step(_describe(group), fsum(a.worth for a in group), None if group[1:] else group[0])
        for group in groups.values()
    ]
    return sorted(steps, key=lambda step: (step.text == _REROUTE, -step.worth))


def _describe(group: list[Action]) -> str:
    kind, number = group[0].kind, len(group)
    if any(action.kind != kind for action in group):
        closing, opening = (_describe([action for action in group if action.kind == own]) for own in _OF_DEPOTS)
        return f"{closing} and o{opening[1:]}"
    if kind in ("raise", "lower"):
        changes = [abs(action.new.change or 0) for action in group if action.new]
        sizes = " to ".join(dict.fromkeys(percent(end(changes)) for end in (min, max)))
        return f"{kind.capitalize()} {count(number, 'price')} by {sizes}"
    if number == 1:
        return group[0].text
    return f"{_VERBS[kind]} {count(number, 'depot' if kind in _OF_DEPOTS else 'customer')}"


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
