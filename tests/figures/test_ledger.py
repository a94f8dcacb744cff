import random
from decimal import Decimal

import pytest

from priceroute import Plan, Route, Stop, evaluate
from priceroute.figures.charts import waterfall
from priceroute.figures.ledger import Ledger, apportion
from priceroute.generator import generate
from tests.support.tiny import random_scenario


def any_costing(scenario, seed):
    """The ledger must balance for any plan, good or bad."""
    chance = random.Random(seed)
    markups = scenario.pricing.markups
    stops = [Stop(customer.id, chance.choice(markups)) for customer in scenario.customers if chance.random() < 0.8]
    routes = (Route(chance.choice(scenario.depots).id, tuple(stops[i : i + 3])) for i in range(0, len(stops), 3))
    return evaluate(scenario, Plan(tuple(routes)))


def shown(ledger, amount):
    return Decimal(f"{amount:.{ledger.digits}f}")


@pytest.mark.parametrize("seed", range(40))
def test_the_digits_shown_add_up_across_and_down_in_every_table(seed):
    scenario = random_scenario(seed) if seed % 4 else generate(300, 8, seed, segments=True)
    costing = any_costing(scenario, seed)
    ledger = Ledger(costing)
    customers = ledger.by_customer()
    assert sum(shown(ledger, row["Profit"]) for row in customers) == shown(ledger, costing.profit)
    assert sum(shown(ledger, row.get("Margin", 0)) for row in customers) == shown(ledger, costing.margin)
    for rows in (ledger.by_depot(), ledger.by_route(scenario)):
        assert sum(shown(ledger, row["Profit"]) for row in rows) == shown(ledger, costing.profit)
        full = [row for row in rows if "Margin" in row]
        for step in {step for row in full for step in row} & set(ledger.steps):
            assert sum(shown(ledger, row[step]) for row in full) == shown(ledger, ledger.steps[step])
        for row in full:
            assert sum(shown(ledger, row.get(step, 0)) for step in ledger.steps) == shown(ledger, row["Profit"])
    for row, stop in zip(ledger.by_customer(), costing.stops, strict=False):
        assert row["Margin"] == pytest.approx(stop.margin, abs=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_the_labels_of_the_waterfall_add_up_to_the_profit(seed):
    costing = any_costing(generate(20 * seed + 5, 3, seed), seed)
    *steps, profit = (Decimal(text.replace(",", "").replace("−", "-")) for text in waterfall(costing).data[0].text)
    assert sum(steps) == profit
    assert float(profit) == pytest.approx(costing.profit, abs=0.5)


def test_rounding_moves_the_amount_nearest_a_half_and_never_a_zero():
    assert apportion([0.0, 1.004, 1.003, 1.003], 3.01, 2) == [0.0, 1.01, 1.0, 1.0]
