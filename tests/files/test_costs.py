import pytest

from priceroute.files.reading.assemble.carrying import tables_of_a_sample
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.reading.words.setting_labels import read_label
from priceroute.model.assumptions import confirm
from priceroute.samples import load_sample
from tests.files.helpers import DEPOTS, bring_in

PRICED = "id,lat,lon,demand,price today,segment\nA,48.1,11.5,30,20,Pub\nB,48.2,11.6,10,24,Pub\nC,48.3,11.6,5,30,Shop\n"


def with_costs(costs, customers=PRICED, **options):
    files = {"customers.csv": customers, "depots.csv": DEPOTS, "figures.csv": costs}
    return draft_import([Source(name, text) for name, text in files.items()], **options)


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("Cost of goods per crate", "w"),
        ("Purchase price (EUR)", "w"),
        ("Unit cost", "w"),
        ("Pallets per truck", "capacity"),
        ("Lorry payload [kg]", "capacity"),
        ("Fuel (£/mile)", "cost_per_distance"),
        ("Pence per mile", "cost_per_distance"),
        ("Running cost per kilometre", "cost_per_distance"),
        ("Number of vans", "vehicles"),
        ("Fixed cost per van per week", "cost_per_period"),
        ("Van hire", "vehicle_cost"),
        ("Longest route (km)", "max_route_distance"),
        ("Selling price per case", "price_today"),
        ("max_route_distance", "max_route_distance"),
        ("Delivery cost per case", None),
        ("Driver cost per hour", "cost_per_hour"),
        ("Wages (£/h)", "cost_per_hour"),
        ("Average speed (km/h)", "speed"),
        ("Van speed, mph", "speed"),
        ("Minutes per drop", "service_minutes"),
        ("Time at each stop (min)", "service_minutes"),
        ("Unloading time", "service_minutes"),
        ("Shift length", "max_route_minutes"),
        ("Max hours per shift", "max_route_minutes"),
        ("Van capacity (stops)", None),
        ("Driver cost per day", "vehicle_cost"),
        ("Total", None),
        ("Fuel (l/100km)", None),
        ("Longest route (hours)", "max_route_minutes"),
        ("Max trips", None),
        ("Average van load", None),
    ],
)
def test_a_row_of_costs_is_known_by_its_words(label, name):
    assert getattr(read_label(label), "name", None) == name


@pytest.mark.parametrize(
    "costs",
    [
        "Item,Value\nCost per box,£15\nVan holds,90\nPence per mile,80\nLongest route (km),160.9344\nInsurance,40\n",
        "Value,Item\n£15,Cost per box\n90,Van holds\n80,Pence per mile\n160.9344,Longest route (km)\n40,Insurance\n",
        "Cost per box (£),Van holds,Pence per mile,Longest route (km),Insurance\n15,90,80,160.9344,40\n",
    ],
)
def test_a_sheet_of_costs_gives_the_settings_and_their_units(costs):
    draft = with_costs(costs)
    scenario, fleet = draft.scenario, draft.scenario.fleet
    assert (scenario.pricing.w, fleet.capacity, fleet.cost_per_distance) == (15, 90, 0.8)
    assert (scenario.currency, scenario.unit, scenario.distance_unit) == ("£", "boxes", "mi")
    assert fleet.max_route_distance == pytest.approx(100)
    assert any('not read: "Insurance"' in note for note in draft.notes)


@pytest.mark.parametrize(
    ("label", "scale"),
    [
        ("Cost per 100 km", 0.01),
        ("Cost per mile (p)", 0.01),
        ("Cost per 1,000 units", 0.001),
        ("Van cost (£000)", 1000),
    ],
)
def test_a_label_says_how_its_number_is_scaled(label, scale):
    assert read_label(label).scale == scale


def test_a_capacity_in_another_unit_than_the_goods_is_not_used():
    draft = with_costs("Van capacity (kg),1200\nCost per case,15\n")
    assert ("capacity" in draft.scenario.assumed, draft.scenario.unit) == (True, "cases")
    assert "in kg" in draft.warnings[0].message


def test_a_later_sheet_of_costs_reaches_every_type_and_keeps_limits_true():
    first = bring_in(PRICED, settings={"w": 15, "max_route_distance": 160.9344}).scenario
    later = draft_import([Source("costs.csv", "Elasticity,1.5\nCost per mile,2\n")], first).scenario
    assert [curve.elasticity for curve in later.pricing.segments.values()] == [1.5, 1.5]
    assert (later.fleet.cost_per_distance, later.fleet.max_route_distance) == pytest.approx((2, 100))


def test_importing_again_keeps_a_mark_for_as_long_as_its_values():
    bare = "id,lat,lon\nD1,48.1,11.5\nD2,48.2,11.5\n"
    first = bring_in(PRICED, bare, settings={"w": 15}).scenario
    marks = {"depots.fixed_cost", "depots.open_today"}
    assert marks <= set(bring_in(PRICED, bare, base=first).scenario.assumed)
    assert marks & set(bring_in(PRICED, DEPOTS, base=first).scenario.assumed) == {"depots.open_today"}
    made_up = first.replace(depots=[depot.replace(fixed_cost=39) for depot in first.depots], assumed=["depots"])
    assert [depot.fixed_cost for depot in bring_in(PRICED, bare, base=made_up).scenario.depots] == [0, 0]


def test_two_rows_for_one_setting_are_refused():
    (error,) = with_costs("Fuel cost per km,0.3\nFuel per mile,0.5\n").errors
    assert "row 2" in error


def test_each_type_gets_the_neutral_elasticity_of_its_own_sales():
    scenario = bring_in(PRICED, settings={"w": 15}).scenario
    elasticities = {name: curve.elasticity for name, curve in scenario.pricing.segments.items()}
    assert elasticities == pytest.approx({"Pub": 21 / 6, "Shop": 2})
    given = bring_in(PRICED, settings={"w": 15, "elasticity": 1.5}).scenario
    assert {curve.elasticity for curve in given.pricing.segments.values()} == {1.5}
    assert not any(mark.startswith("curve") for mark in given.assumed)


def test_a_missing_price_is_asked_for_and_an_average_is_marked():
    gap = PRICED.replace("10,24", "10,")
    (question,) = bring_in(gap, settings={"w": 15}).open_questions
    scenario = bring_in(gap, settings={"w": 15}, answers={question.key: "average"}).scenario
    assert (scenario.customers[1].price_today, "customers.price_today" in scenario.assumed) == (20, True)


def test_a_samples_numbers_never_pass_to_a_users_customers():
    city = load_sample("city")
    draft = bring_in(base=city, made_up=("customers", "depots", "segments"))
    assert (draft.scenario.pricing.w, draft.scenario.fleet.vehicles, draft.scenario.detour_factor) == (5, None, 1)
    assert {"w", "curve", "markups", "capacity", "cost_per_distance"} <= set(draft.assumed)


def test_importing_again_keeps_curves_settings_and_prices_and_says_what_goes():
    first = bring_in(PRICED, settings={"w": 15, "capacity": 70}).scenario
    customers = [first.customers[0].replace(status="serve"), *first.customers[1:]]
    first = confirm(first, ["curve:Pub"]).replace(customers=customers)
    again = bring_in("id,lat,lon,demand,segment\nA,48.1,11.5,35,Pub\nC,48.3,11.6,5,Shop\n", None, base=first)
    assert (again.scenario.pricing, again.scenario.fleet) == (first.pricing, first.fleet)
    assert [(c.demand, c.price_today) for c in again.scenario.customers] == [(35, 20), (5, 30)]
    assert ("curve:Pub" in again.scenario.assumed, "curve:Shop" in again.scenario.assumed) == (False, True)
    assert any("status of 1 customer goes" in note for note in again.notes)

    strangers = bring_in("id,lat,lon,demand\nX,48.1,11.5,35\n", None, base=first)
    assert strangers.scenario.pricing.elasticity is None
    assert any("elasticities and price changes go" in note for note in strangers.notes)


def test_a_sample_is_known_however_it_was_opened():
    teaching, own = load_sample("teaching").replace(name="Mine"), bring_in().scenario
    assert (tables_of_a_sample(teaching), tables_of_a_sample(own)) == (("customers", "segments", "depots"), ())
