"""The sets of depots that a run starts from."""

import math

import numpy as np

from priceroute.solvers.search.attempt import DepotSet
from priceroute.solvers.search.guide import SWAP_PARTNERS, Guide
from priceroute.solvers.search.kernels.instance import Floats, Ints
from priceroute.solvers.search.siting import Siting, propose_depots

_SHARE = 0.2  # of what is left of a run, at most
_SURVEY_SHARE = 0.05
_FEWEST_ROUNDS, _MOST_ROUNDS = 25, 200


def opening_guess(guide: Guide) -> DepotSet:
    """The best of a few sizes of set, each taking the next depot that shortens hauls most for its cost.

    The clock does not cut this short, because a plan on the first few depots would be of no use.
    """
    territory, market = guide.territory, guide.market
    rows = slice(None, None, 1 + len(market.customers) // 600)
    haul = _hauls(guide, rows)
    load = territory.unzoned.step_load[market.customers[rows]].mean(axis=1)
    load *= territory.size / len(load)
    chosen, usable = list(territory.always_open), len(territory.always_open) + len(territory.optional)
    nearest = np.minimum(haul.max(axis=1), haul[:, chosen].min(axis=1, initial=np.inf))
    saved = np.full(haul.shape[1], -np.inf)
    saved[territory.optional] = -territory.depot_cost[territory.optional]
    saved += load @ np.maximum(nearest[:, None] - haul, 0)
    best = frozenset(chosen)
    profit, misses, next_size = guide.forecast(best).profit if best else -math.inf, 0, len(chosen) + 1
    while len(chosen) < usable and misses < 3:
        chosen.append(int(saved.argmax()))
        saved[chosen[-1]] = -np.inf
        won = np.flatnonzero(haul[:, chosen[-1]] < nearest)
        now = haul[won, chosen[-1]]
        saved -= load[won] @ (nearest[won, None] - np.clip(haul[won], now[:, None], nearest[won, None]))
        nearest[won] = now
        if len(chosen) >= min(next_size, usable):
            next_size, misses = math.ceil(1.15 * len(chosen)), misses + 1
            if (forecast := guide.forecast(frozenset(chosen), cutoff=profit)).profit >= profit:
                best, profit, misses = frozenset(chosen), forecast.profit, 0
    return best


def choose_depots(guide: Guide, guess: DepotSet) -> DepotSet:
    """The best set that climbing and facility location find. The guide remembers those that come next."""
    until = guide.budget.progress + _SHARE * (1 - guide.budget.progress)
    best = _climb(guide, guess, guide.budget.progress + (until - guide.budget.progress) / 3)
    if len(guide.territory.optional) > 3:
        _survey(guide, best, until)
    for depots in guide.leaders(3):
        _climb(guide, depots, until)
    return next(iter(guide.leaders(1)), best)


def _climb(guide: Guide, depots: DepotSet, until: float) -> DepotSet:
    """Close, open and swap depots while the estimate rises."""
    current = guide.forecast(depots)
    for partners in (0, 4, SWAP_PARTNERS):
        improved = True
        while improved and guide.budget.progress < until:
            improved = False
            for closing, opening in guide.shuffled_changes(depots, partners):
                other = depots - closing | opening
                if closing <= depots and not opening & depots and other and guide.budget.progress < until:
                    forecast = guide.forecast(other, current.prices, current.profit)
                    if forecast.profit > current.profit:
                        depots, current, improved = other, forecast, True
    return depots


def _survey(guide: Guide, depots: DepotSet, until: float) -> None:
    """Forecast the sets that facility location proposes."""
    budget, best, doubt = guide.budget, guide.forecast(depots), guide.doubt(depots)
    round_cost = 150 + guide.market.haul.size // 2_000  # in iterations
    rounds = min(int(_SURVEY_SHARE * budget.expected / round_cost), _MOST_ROUNDS)
    if rounds < _FEWEST_ROUNDS or budget.progress >= until:
        return
    usable = np.array(sorted({*guide.territory.always_open, *guide.territory.optional}))
    siting = _siting(guide, best.prices, usable)
    for done, sets in enumerate(propose_depots(siting, rounds if len(siting.load) else 0)):
        budget.spent += round_cost
        for chosen in sets if done > rounds / 4 else []:
            if chosen.any():
                forecast = guide.forecast(frozenset(usable[chosen].tolist()), best.prices, best.profit - 5 * doubt)
                best = max(best, forecast, key=lambda known: known.profit)
        if budget.progress >= until:
            return


def _siting(guide: Guide, prices: Floats, usable: Ints) -> Siting:
    """Each customer buys what it would at these prices for room."""
    market, instance, haul = guide.market, guide.territory.unzoned, _hauls(guide)
    unit_cost = (haul + prices[:-1]).min(axis=1) + prices[-1]
    cells = market.customers, np.searchsorted(instance.step_price, unit_cost, side="right") - 1
    load, own = instance.step_load[cells], instance.customers[market.customers]
    worth = instance.step_margin[cells] + own["prize"] - market.local_cost[market.customers]
    worth = np.where(own["must_serve"], np.inf, worth)
    rows = (load > 0) & (worth > 0)
    return Siting(
        load=market.weight * load[rows],
        worth=worth[rows] / load[rows],
        haul=haul[np.ix_(rows, usable)],
        room=market.room[usable],
        cost=guide.territory.depot_cost[usable],
        fleet_room=guide.fleet_room,
    )


def _hauls(guide: Guide, rows: slice = slice(None)) -> Floats:
    """[sampled customer, depot]"""
    hauls = np.empty_like(guide.market.haul[rows])
    np.put_along_axis(hauls, guide.market.depot_order[rows], guide.market.haul[rows], axis=1)
    return hauls
