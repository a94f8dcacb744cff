import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from priceroute.solvers.search.attempt import home_depots, join_routes, list_routes, whole_routes, without

CUSTOMERS = 12
masks = st.lists(st.booleans(), min_size=CUSTOMERS, max_size=CUSTOMERS).map(np.array)
quick = settings(max_examples=50, derandomize=True, deadline=None)


@st.composite
def plans(draw):
    waiting, routes = draw(st.permutations(range(CUSTOMERS))), []
    for size in draw(st.lists(st.integers(1, 4), max_size=3)):
        routes.append((draw(st.integers(0, 2)), list(waiting[:size])))
        waiting = waiting[size:]
    return routes


@quick
@given(plans())
def test_routes_survive_being_packed_into_one_array(routes):
    assert sorted(list_routes(join_routes(CUSTOMERS, routes))) == sorted(routes)


@quick
@given(plans())
def test_every_stop_knows_its_depot(routes):
    expected = {stop: depot for depot, stops in routes for stop in stops}
    assert home_depots(join_routes(CUSTOMERS, routes)).tolist() == [expected.get(c, -1) for c in range(CUSTOMERS)]


@quick
@given(plans(), masks)
def test_removing_customers_keeps_the_order_of_the_rest(routes, gone):
    kept = [(depot, [stop for stop in stops if not gone[stop]]) for depot, stops in routes]
    assert sorted(list_routes(without(join_routes(CUSTOMERS, routes), gone))) == sorted(r for r in kept if r[1])


@quick
@given(plans(), masks)
def test_whole_routes_are_those_with_enough_chosen_stops(routes, chosen):
    expected = {stop for _, stops in routes if chosen[stops].mean() > 0.5 for stop in stops}
    assert set(np.flatnonzero(whole_routes(join_routes(CUSTOMERS, routes), chosen, 0.5))) == expected
