"""The search under hours, kinds of vehicle, price zones and costs for a unit."""

import pytest

from tests.solvers.search.test_business import search_alone
from tests.support.brute_force import best_profit
from tests.support.tiny import operation_scenario


def test_it_equals_brute_force():
    for seed in range(200):
        scenario = operation_scenario(seed)
        best = pytest.approx(best_profit(scenario), abs=1e-6)
        assert any(search_alone(scenario, count).profit == best for count in (300, 3_000, 30_000)), seed
