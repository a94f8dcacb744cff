"""Today's prices, depots in use, elasticities, labels and periods, as tables give them."""

import pytest

from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.exports import EXPORTS
from tests.files.helpers import bring_in, xlsx
from tests.support.checker import shared_path
from tests.support.tiny import business_scenario

PRICED = "id,lat,lon,Cases per week,Price today\nA,48.1,11.5,10,£12.50\nB,48.2,11.6,20,£13\n"
COST = {"settings": {"w": 10}}


@pytest.mark.parametrize("kind", ["scenario", "workbook"])
def test_every_business_scenario_comes_back_exactly(kind):
    for seed in range(30):
        scenario = business_scenario(seed)
        draft = draft_import([Source("saved", EXPORTS[kind].write(scenario, None))])
        assert (draft.errors, draft.questions, draft.notes) == ([], [], [])
        assert draft.scenario == scenario


@pytest.mark.parametrize(
    "cells", [("yes", "No"), (True, False), (1, 0), ("TRUE", "false"), ("x", None), ("Ja", "nein"), ("Sí", "-")]
)
def test_yes_and_no(cells):
    rows = [["id", "lat", "lon", "rent", "In use"], ["D", 48, 11, 1, cells[0]], ["E", 48, 11, 1, cells[1]]]
    assert [depot.open_today for depot in bring_in(PRICED, xlsx(Depots=rows), **COST).scenario.depots] == [True, False]


def test_what_is_neither_yes_nor_no_is_an_error():
    assert "neither yes nor no" in bring_in(PRICED, "id,lat,lon,rent,In use\nD,48,11,1,soon\n").errors[0]


def test_a_markup_below_zero_needs_a_price_today():
    table = "id,lat,lon,demand,price_today,markup\nA,48,11,1,9,-10%\n"
    assert bring_in(table).scenario.customers[0].markup == -0.1
    assert "price today" in bring_in(table.replace(",9,", ",,")).errors[0]


def test_segments_may_have_an_elasticity():
    base = bring_in(PRICED, **COST).scenario
    scenario = draft_import([Source("types.csv", "Customer type,Elasticity\nPub,1.5\n")], base).scenario
    assert scenario.pricing.segments["Pub"].to_dict() == {"elasticity": 1.5, "v": 1}


def test_headings_and_cells_give_the_labels_but_never_a_newer_format():
    scenario = bring_in(PRICED, **COST).scenario
    assert (scenario.unit, scenario.period, scenario.currency) == ("cases", "week", "£")
    assert bring_in(PRICED, settings={"w": 10, "unit": "trays"}).scenario.unit == "trays"
    assert bring_in("id,lat,lon,Cases per week\nA,48,11,3\n").scenario.format == 1


@pytest.mark.parametrize(
    ("demand", "rent", "cost"),
    [
        ("Cases per week", "Annual rent", 100),
        ("Monthly demand", "Rent (p.a.)", 5200 / 12),
        ("qty/day", "Weekly rent", 5200 / 7),
    ],
)
def test_costs_are_brought_to_the_period_of_the_demands(demand, rent, cost):
    draft = bring_in(f"id,lat,lon,{demand}\nA,48,11,3\n", f"id,lat,lon,{rent}\nD,48,11,5200\n")
    assert draft.scenario.depots[0].fixed_cost == pytest.approx(cost)
    assert any("divided by" in note for note in draft.notes)


def test_the_cost_of_a_vehicle_is_brought_to_that_period_too():
    costs = Source("costs.csv", "Item,Value\nVan capacity,100\nVan lease per year,5200\n")
    fleet = draft_import([costs], bring_in(PRICED, **COST).scenario).scenario.fleet
    assert (fleet.cost_per_period, fleet.fixed_cost) == (100, 0)


def test_depots_without_a_cost_get_0_or_the_one_given():
    depots = "id,lat,lon\nD,48,11\n"
    free, paid = (bring_in(PRICED, depots, depot_cost=cost, **COST).scenario for cost in (None, 7))
    assert (free.depots[0].fixed_cost, "depots.fixed_cost" in free.assumed) == (0, True)
    assert (paid.depots[0].fixed_cost, "depots.fixed_cost" in paid.assumed) == (7, False)


def test_a_planners_workbook_needs_no_answer():
    draft = draft_import([Source("book", shared_path("inputs", "wholesaler.xlsx").read_bytes())])
    assert (draft.errors, draft.questions, draft.warnings) == ([], [], [])
    assert not any("was read as" in note for note in draft.notes)
    scenario = draft.scenario
    assert (sum(c.demand for c in scenario.customers), scenario.unit, scenario.period) == (2645, "cases", "week")
