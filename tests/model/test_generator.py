import pytest

from priceroute import InputError, solve
from priceroute.generator import generate


def test_a_seed_fixes_the_scenario():
    assert generate(30, 3, seed=1) == generate(30, 3, seed=1)
    assert generate(30, 3, seed=1).customers != generate(30, 3, seed=2).customers


@pytest.mark.parametrize(("customers", "depots"), [(1, 1), (1, 500), (2_000, 3)])
def test_it_has_the_size_asked_for(customers, depots):
    scenario = generate(customers, depots, segments=True)
    assert (len(scenario.customers), len(scenario.depots)) == (customers, depots)


@pytest.mark.parametrize(("customers", "depots"), [(0, 1), (1, 0), (20_001, 1), (1, 501)])
def test_other_sizes_are_refused(customers, depots):
    with pytest.raises(InputError, match="Choose 1 to"):
        generate(customers, depots)


@pytest.mark.parametrize("options", [{}, {"steep": True, "segments": True}, {"tight_depots": True}])
def test_depots_and_prices_matter_and_most_customers_are_served(options):
    costing = solve(generate(60, 8, **options), iterations=3_000).costing
    assert 0 < len(costing.open_depots) < 8
    assert len(costing.unserved) < 30
    assert len({stop.markup for stop in costing.stops}) > 1


def test_with_today_customers_have_prices_of_their_own_and_some_rise_while_others_fall():
    scenario = generate(60, 8, today=True)
    assert scenario.has_today
    assert len({customer.price_today for customer in scenario.customers}) > 40
    changes = [stop.change for stop in solve(scenario, iterations=3_000).costing.stops]
    assert -0.05 <= min(changes) < 0 < max(changes) <= 0.05


def test_unequal_depots_change_nothing_else():
    equal, unequal = generate(100, 20), generate(100, 20, unequal_depots=True)
    sizes = [depot.capacity for depot in unequal.depots]
    assert max(sizes) > 5 * min(sizes)
    assert unequal.replace(depots=equal.depots) == equal
