import pytest

from priceroute import solve
from priceroute.editing.starter import fit_settings
from priceroute.generator import generate
from priceroute.samples import load_sample


def transplant(*, distance=1.0, demand=1.0, shift=0.0, depot_cost=None):
    """Another scenario's customers, in other units, on settings that were not made for them."""
    base, own = generate(30, 4, seed=1), generate(60, 4, seed=2)

    def moved(place, **changes):
        return place.replace(x=place.x * distance + shift, y=place.y * distance, **changes)

    customers = [moved(customer, demand=customer.demand * demand) for customer in own.customers]
    depots = [moved(depot, fixed_cost=depot_cost, capacity=None) for depot in own.depots] if depot_cost else base.depots
    return base.replace(customers=customers, depots=depots)


@pytest.mark.parametrize(
    "misfit",
    [
        {"shift": 5000},
        {"demand": 1000},
        {"demand": 0.001},
        {"distance": 1000, "depot_cost": 100},
        {"depot_cost": 1e6},
        {"distance": 0.01, "demand": 500, "shift": -900},
    ],
)
def test_an_empty_first_plan_becomes_one_that_serves_most_customers(misfit):
    scenario = transplant(**misfit)
    fitted, adjustments = fit_settings(scenario, own_depots="depot_cost" in misfit)
    before, after = (solve(each, iterations=2000, threads=1).costing for each in (scenario, fitted))
    assert len(before.stops) == 0
    assert len(after.stops) >= 25
    assert after.profit > 0
    assert adjustments
    assert fitted.customers == scenario.customers
    assert "depot_cost" not in misfit or fitted.depots == scenario.depots


@pytest.mark.parametrize("name", ["city", "region"])
def test_settings_that_suit_their_places_are_left_alone(name):
    assert fit_settings(load_sample(name), own_depots=False) == (load_sample(name), [])


@pytest.mark.parametrize("count", [1, 2, 30])
def test_customers_without_depots_get_possible_sites(count):
    fitted, adjustments = fit_settings(generate(count, 1).replace(depots=()), own_depots=False)
    assert adjustments[0].setting == "Depots"
    assert 1 <= len(fitted.depots) <= count
    assert {(d.x, d.y) for d in fitted.depots} <= {(c.x, c.y) for c in fitted.customers}
