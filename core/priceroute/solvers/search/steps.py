"""The prices for room that the search tells apart, and each customer's best offer at each."""

from typing import NamedTuple

import numpy as np

from priceroute.model.problem import Problem
from priceroute.solvers.search.kernels.instance import Floats, Ints

_MOST_STEPS = 48
_SAMPLE = 2_000  # kinds that the steps are fitted to


class Steps(NamedTuple):
    price: Floats  # [step], rising from 0
    offer: Ints  # [customer, step]


def choose_steps(problem: Problem, customers: Ints, zoned: bool = False) -> Steps:
    """A customer in a zone is taken to choose for itself or, if `zoned`, to have its first offer only."""
    multiplier = problem.offers.multiplier
    if problem.zone_count:
        useless = np.logical_or.accumulate(np.diff(problem.offers.markup * multiplier) <= 0, axis=1)
        useless[problem.kind[problem.zone >= 0]] |= zoned
        multiplier = np.where(np.pad(useless, ((0, 0), (1, 0))), np.nan, multiplier)
    if np.isnan(multiplier[:, 1:]).all():
        return Steps(np.zeros(1), np.zeros((len(customers), 1), np.int64))
    more = np.diff(multiplier)
    more[more <= 1e-9 * multiplier[:, 1:]] = np.nan  # two prices that differ only by rounding
    # Margin is concave in quantity, so a customer takes each larger offer for as long as room costs less than this.
    slopes = np.fmin.accumulate(np.diff(problem.offers.unit_margin * multiplier) / more, axis=1)
    kind = problem.kind[customers]
    price = _step_prices(slopes, more * np.bincount(kind, problem.demand[customers], len(slopes))[:, None])

    ends = np.minimum(np.searchsorted(price, slopes), len(price) - 1)  # the first step without each larger offer
    ends += len(price) * np.arange(len(slopes))[:, None]
    dropped = np.bincount(ends[~np.isnan(multiplier[:, 1:])], minlength=len(slopes) * len(price))
    dropped = dropped.reshape(len(slopes), len(price)).cumsum(axis=1)
    return Steps(price, np.minimum((dropped[:, -1:] - dropped)[kind], problem.offer_count[customers, None] - 1))


def _step_prices(slopes: Floats, loads: Floats) -> Floats:
    """Every slope, if there are few. Between two steps, a margin is misjudged by about the rise in price times the
    fall in load, so of many slopes those are taken that make this product even."""
    known = ~np.isnan(slopes + loads)
    if not known.any():
        return np.array([0.0, 1.0])
    highest = slopes[known].max()
    if len(slopes) > _SAMPLE:
        known[np.arange(len(slopes)) % (1 + len(slopes) // _SAMPLE) > 0] = False
    prices, group = np.unique(np.append(slopes[known], highest), return_inverse=True)
    if len(prices) >= _MOST_STEPS:
        rise = np.diff(prices, prepend=0) / (prices + np.median(prices)) ** 2  # high prices are seldom reached
        error = np.sqrt(rise * np.bincount(group, np.append(loads[known], 0))).cumsum()
        chosen = np.searchsorted(error, np.linspace(0, error[-1], _MOST_STEPS)[1:-1])
        prices = np.unique(np.append(prices[chosen], highest))
    return np.concatenate([[0.0], prices * (1 + 1e-9)])  # just above each, so that ties go to the smaller offer
