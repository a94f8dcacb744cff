"""From today to a plan in a few steps. Each is a whole valid plan, and is worth its profit less the one before."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from priceroute.analysis.comparison import Shift, shift_between
from priceroute.analysis.today.scope import held, todays_markups
from priceroute.model.costing import evaluate
from priceroute.model.lines import Costing, RouteLine, StopLine
from priceroute.model.numbers import count, number
from priceroute.model.places import Place
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.scenario import Scenario

_MOST_DEPOT_STEPS, _MOST_NAMES = 3, 4
_REDRAW = "Redraw the routes"
_NOISE = 0.01  # of what delivery costs today
_FEW_CUSTOMERS = 15  # the search has no noise to speak of

Search = Callable[[Scenario, Plan, int], Plan | None]  # a scenario, a start, and how many searches may follow


class Step(NamedTuple):
    text: str
    worth: float
    plan: Plan
    shift: Shift

    @property
    def one_off_cost(self) -> float:
        return self.shift.after.one_off_cost - self.shift.before.one_off_cost


class _Decisions(NamedTuple):
    served: frozenset[str]
    markups: Mapping[str, float]
    depots: frozenset[str]


def search_noise(today: Costing) -> float:
    """Two plans that differ by less may differ only by the luck of their searches."""
    is_small = len(today.stops) <= _FEW_CUSTOMERS
    return 1e-9 * max(1, abs(today.margin)) + (0 if is_small else _NOISE * today.delivery_cost)


def find_steps(
    scenario: Scenario,
    today: Costing,
    target: Costing,
    search: Search | None = None,
    noise: float | None = None,
    *,
    from_home: bool = False,
) -> tuple[list[Step], list[Step]]:
    """The steps to take, and those left out as too close to call. Without a `noise`, they end at the target.

    A change that has no valid plan by itself, or loses by itself, is taken together with the next. Without a `search`,
    plans in between use today's routes or the target's.
    """
    steps: list[Step] = []
    close: list[Step] = []
    last, changes = today, list(_changes(scenario, today, target))
    decided = _Decisions(_served(today), todays_markups(scenario), _depots(today))
    as_plan = evaluate(scenario, plan_of(today))
    must_change = bool(as_plan.violations) or as_plan.depot_cost != today.depot_cost  # a plan pays for no idle depot
    for position, change in enumerate(changes):
        wanted, left = change(decided), len(changes) - position - 1
        is_target = not left and not close
        found = target if is_target else _settle(scenario, wanted, (last, target), search, left, from_home)
        step = found and _step(last, found)
        is_forced = must_change and not steps
        if step and noise is not None and abs(step.worth) <= noise and not is_forced:
            close.append(step)
            continue
        decided = wanted
        if step and (step.worth > 0 or is_forced or (is_target and noise is None)):
            steps, last = _extended(steps, step), step.shift.after
    # Changes that are close calls one by one may matter together.
    is_needed = noise is None or (must_change and not steps)
    if last is not target and (is_needed or target.profit - last.profit > (noise or 0) * max(len(close), 1)):
        final = _step(last, target)
        if (
            final.text != _REDRAW
            or abs(final.worth) > 1e-9 * max(1, abs(today.margin))
            or (must_change and noise is not None)
        ):
            return _extended(steps, final), []
    return steps, close


def plan_of(costing: Costing) -> Plan:
    def route(line: RouteLine) -> Route:
        stops = tuple(Stop(stop.customer.id, stop.markup) for stop in line.stops)
        return Route(line.depot.id, stops, line.fleet.name if line.fleet else None, line.day)

    return Plan(tuple(map(route, costing.routes)))


def _changes(scenario: Scenario, today: Costing, target: Costing) -> Iterator[Callable[[_Decisions], _Decisions]]:
    """Depots come last: they are the hardest to undo, so they must pay after all else is done."""
    shift, markups = shift_between(today, target), {stop.customer.id: stop.markup for stop in target.stops}
    lost, won = ({stop.customer.id for stop in stops} for stops in (shift.lost, shift.won))
    if lost:
        yield lambda now: now._replace(served=now.served - lost)
    if shift.dearer or shift.cheaper:
        yield lambda now: now._replace(markups=_for_everyone(scenario, markups))
    if won:
        yield lambda now: now._replace(served=now.served | won)
    moved = [depot.id for depot in (*shift.closed, *shift.opened)]
    is_apart = not (shift.closed and shift.opened) and len(moved) <= _MOST_DEPOT_STEPS
    for group in [{id} for id in moved] if is_apart else [set(moved)]:
        yield lambda now, group=group: now._replace(depots=now.depots ^ group)  # type: ignore[misc]


def _for_everyone(scenario: Scenario, markups: dict[str, float]) -> dict[str, float]:
    """The target's markups, and for those it does not serve the level that it gives their zone, or else today's."""
    pricing = scenario.pricing
    levels: dict[str | None, set[int]] = {}
    zoned = [customer for customer in scenario.customers if customer.zone and not customer.is_locked]
    for customer in zoned:
        if customer.id in markups:
            offered = pricing.markups_for(customer)
            fitting = {at for at, markup in enumerate(offered) if abs(markup - markups[customer.id]) < 1e-9}
            levels[customer.zone] = levels.get(customer.zone, fitting) & fitting or fitting
    shared = {c.id: pricing.markups_for(c)[min(levels[c.zone])] for c in zoned if levels.get(c.zone)}
    return todays_markups(scenario) | shared | markups


def _settle(
    scenario: Scenario, wanted: _Decisions, known: Sequence[Costing], search: Search | None, left: int, from_home: bool
) -> Costing | None:
    """The best valid plan found for these decisions."""
    starts = [_adapted(plan_of(costing), wanted) for costing in known]
    valid = _valid(scenario, wanted, starts)
    if search:
        served = {customer.id: customer.id in wanted.served for customer in scenario.customers}
        fixed = held(scenario, wanted.markups, served, wanted.depots, from_home=from_home)
        start = plan_of(valid) if valid else starts[_depots(known[0]) != wanted.depots]
        if found := search(fixed, start, left):
            return _valid(scenario, wanted, [found]) or valid
    return valid


def _valid(scenario: Scenario, wanted: _Decisions, plans: Sequence[Plan]) -> Costing | None:
    costings = (evaluate(scenario, plan) for plan in plans)
    fitting = (c for c in costings if not c.violations and _served(c) == wanted.served and _depots(c) <= wanted.depots)
    # One that does without a depot has taken a later step early.
    return max(fitting, key=lambda costing: (_depots(costing) == wanted.depots, costing.profit), default=None)


def _adapted(plan: Plan, wanted: _Decisions) -> Plan:
    def stops(route: Route) -> tuple[Stop, ...]:
        kept = (stop for stop in route.stops if stop.customer in wanted.served)
        return tuple(Stop(stop.customer, wanted.markups.get(stop.customer, stop.markup)) for stop in kept)

    return Plan(tuple(replace(route, stops=own) for route in plan.routes if (own := stops(route))))


def _served(costing: Costing) -> frozenset[str]:
    return frozenset(stop.customer.id for stop in costing.stops)


def _depots(costing: Costing) -> frozenset[str]:
    return frozenset(depot.id for depot in costing.open_depots)


def _step(before: Costing, after: Costing) -> Step:
    shift = shift_between(before, after)
    return Step(_describe(shift), shift.profit_change, plan_of(after), shift)


def _extended(steps: list[Step], step: Step) -> list[Step]:
    """Better routes for the same decisions belong to the step that made those decisions."""
    if steps and step.text == _REDRAW:
        return [*steps[:-1], _step(steps[-1].shift.before, step.shift.after)]
    return [*steps, step]


def _describe(shift: Shift) -> str:
    lost, won = ([stop.customer for stop in stops] for stops in (shift.lost, shift.won))
    groups = {"close": shift.closed, "open": shift.opened, "stop serving": lost, "start serving": won}
    parts = [f"{verb} {_names(places)}" for verb, places in groups.items() if places]
    parts += [_prices(verb, pairs) for verb, pairs in (("raise", shift.dearer), ("lower", shift.cheaper)) if pairs]
    text = (" and " if len(parts) == 2 and " and " not in "".join(parts) else "; ").join(parts) or _REDRAW
    return text[0].upper() + text[1:]


def _prices(verb: str, pairs: Sequence[tuple[StopLine, StopLine]]) -> str:
    sizes = [100 * abs(new.price / old.price - 1) for old, new in pairs]
    ends = (number(round(size, 1) or float(f"{size:.1g}")) + "%" for size in (min(sizes), max(sizes)))
    by = " to ".join(dict.fromkeys(ends))
    if len(pairs) > _MOST_NAMES:
        return f"{verb} {count(len(pairs), 'price')} by {by}"
    return f"{verb} the price for {_names([new.customer for _, new in pairs])} by {by}"


def _names(places: Sequence[Place]) -> str:
    names = [place.label for place in places]
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
