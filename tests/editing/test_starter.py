import pytest

from priceroute.editing.starter import with_made_up_depots
from priceroute.editing.work import TABLES, Work, edited
from priceroute.generator import generate
from priceroute.model.assumptions import assumptions
from priceroute.samples import load_sample


@pytest.mark.parametrize("count", [1, 2, 30])
def test_customers_without_depots_get_possible_sites_that_are_marked(count):
    sited = with_made_up_depots(generate(count, 1).replace(depots=()))
    assert 1 <= len(sited.depots) <= count
    assert {(d.x, d.y) for d in sited.depots} <= {(c.x, c.y) for c in sited.customers}
    assert assumptions(sited)[0].label == "Depots"


def test_customers_pasted_over_a_samples_turn_its_numbers_into_assumptions():
    city = load_sample("city")
    sample = Work(city, made_up=TABLES)
    one_moved = city.replace(customers=[city.customers[0].replace(lat=52), *city.customers[1:]])
    assert edited(sample, one_moved, ()).scenario.assumed == ()
    own = edited(sample, city.replace(customers=[c.replace(lat=c.lat + 1) for c in city.customers]), ())
    assert {"w", "curve", "curve:hotels", "capacity", "depots"} <= {each.mark for each in assumptions(own.scenario)}

    dearer = own.scenario.replace(pricing=own.scenario.pricing.replace(w=13))
    assert set(own.scenario.assumed) - set(edited(own, dearer, ()).scenario.assumed) == {"w"}
