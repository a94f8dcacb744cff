"""A column is judged by the words of its heading and by its values together."""

import pytest

from tests.files.helpers import bring_in

ROWS = ("A,48.1,11.5,", "B,48.2,11.6,", "C,48.3,11.7,")


def customers(headings, *cells):
    return f"id,lat,lon,{headings}\n" + "".join(f"{row}{cell}\n" for row, cell in zip(ROWS, cells, strict=True))


def settled(draft):
    assert (draft.errors, draft.open_questions) == ([], [])
    return draft.scenario


@pytest.mark.parametrize(
    "heading",
    [
        *("Sacks per week", "weeklyDemand", "DEMAND_UNITS", "No. of pallets", "Kegs/wk", "Avg order qty", "Pieces"),
        *("demand_kg", "Weight (kg)", "Total quantity", "Flour sacks a week", "Units sold", "Wochenbedarf", "Stück"),
        *("Liefermenge", "Cajas por semana", "Quantité hebdomadaire", "Спрос", "需求量", "dailydemand", "Litres"),
    ],
)
def test_the_demand_is_found_beside_an_order_number(heading):
    scenario = settled(bring_in(customers(f"Order,{heading}", "70031,20", "70032,30", "70035,25")))
    assert [customer.demand for customer in scenario.customers] == [20, 30, 25]


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        *((h, "fixed_cost") for h in ("Annual_Fixed_Cost", "Weekly rent", "FixedCost ($)", "Lease", "Miete", "Cost")),
        *(
            (h, "fixed_cost")
            for h in ("Operating cost", "Costo fijo mensual", "Betriebskosten", "fixedcost", "固定成本")
        ),
        *((h, "capacity") for h in ("storage_capacity", "Max throughput", "MaxCap", "Lagerkapazität", "Max pallets")),
    ],
)
def test_a_depots_cost_and_capacity_are_found(heading, field):
    assert getattr(settled(bring_in(depots=f"id,lat,lon,{heading}\nD,48,11,75\n")).depots[0], field) == 75


@pytest.mark.parametrize("heading", ["Unit price", "Current price (£)", "Price per case", "£/case", "Verkaufspreis"])
def test_todays_price_is_found(heading):
    scenario = settled(bring_in(customers(f"qty,{heading}", "5,12", "40,11", "9,13"), settings={"w": 9}))
    assert [customer.price_today for customer in scenario.customers] == [12, 11, 13]


@pytest.mark.parametrize(
    ("table", "depots", "field", "answer"),
    [
        (customers("Amount", 20, 30, 25), None, "demand", "Amount"),
        (customers("Orders", 20, 30, 25), None, "demand", "Orders"),
        (customers("Postcode,Zorks", "1011,20", "2300,30", "9000,25"), None, "demand", "Zorks"),
        (customers("Weight,Volume", "1,20", "7,30", "2,25"), None, "demand", "Volume"),
        (customers("qty,Order price", "1,20", "7,30", "2,25"), None, "price_today", "Order price"),
        (customers("qty,Price", "10,101", "70,690", "25,255"), None, "price_today", "Price"),
        (customers("qty", 1, 2, 3), "id,lat,lon,Staff cost\nD,48,11,5\n", "fixed_cost", "Staff cost"),
    ],
)
def test_a_weak_guess_about_an_amount_is_a_question(table, depots, field, answer):
    options = {"depots": depots} if depots else {}
    (question,) = bring_in(table, **options).open_questions
    assert question.topic == field
    draft = bring_in(table, answers={question.key: answer}, **options)
    assert settled(draft)
    assert answer in [view.columns.get(field) for view in draft.tables]


@pytest.mark.parametrize("heading", ["Order", "Parcel", "Invoice amount no", "Load", "Ticket"])
def test_serial_numbers_are_never_offered_as_the_demand(heading):
    draft = bring_in(customers(heading, 50211, 50212, 50215))
    assert (draft.open_questions, "no column for base demand" in draft.errors[0]) == ([], True)


@pytest.mark.parametrize(
    ("headings", "ids"),
    [
        ("order_no,Depot code", ["K1", "K2"]),
        ("Customer,warehouse_id", ["K1", "K2"]),
        ("Kundennummer,Lager-Nr", ["K1", "K2"]),
        ("Zip code,hubId", ["C1", "C2"]),
        ("Product code,StoreID", ["W1", "W2"]),
    ],
)
def test_a_depots_code_is_not_a_customers_id(headings, ids):
    scenario = settled(bring_in(f"{headings},lat,lon,demand\nK1,W1,48,11,1\nK2,W2,48.1,11,1\n"))
    assert [customer.id for customer in scenario.customers] == ids


@pytest.mark.parametrize(
    "heading", ["Cost per km", "Cost per order", "holding_cost", "Vehicle capacity", "Max hours", "K", "Capacity (m2)"]
)
def test_an_unread_cost_or_limit_gets_a_warning(heading):
    draft = bring_in(depots=f"id,lat,lon,fixed_cost,{heading}\nD,48,11,5,3\n")
    assert (settled(draft).depots[0].fixed_cost, draft.scenario.depots[0].capacity) == (5, None)
    assert [heading in warning.message for warning in draft.warnings if warning.kind == "unread"] == [True]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Status", ("Active", "Inactive", "")),
        ("Estado", ("Activo", "Baja", "")),
        ("Active?", ("Y", "N", "")),
        ("Excluded", (0, 1, 0)),
    ],
)
def test_active_and_inactive_are_statuses(heading, cells):
    scenario = settled(bring_in(customers(f"demand,{heading}", *(f"1,{cell}" for cell in cells))))
    assert [customer.status for customer in scenario.customers] == ["consider", "skip", "consider"]


@pytest.mark.parametrize(
    ("heading", "cells", "demands"),
    [
        ("Demand", ("20 cases", "30cases", "25"), [20, 30, 25]),
        ("Demand (kg)", ("1.5 t", "300 kg", "25"), [1500, 300, 25]),
        ("Demand ('000)", (1.5, 2, 3), [1500, 2000, 3000]),
    ],
)
def test_units_in_cells_and_headings_are_read(heading, cells, demands):
    assert [customer.demand for customer in settled(bring_in(customers(heading, *cells))).customers] == demands


def test_packs_that_cannot_be_added_are_refused():
    assert "one unit" in bring_in(customers("Demand", "2 cases", "3 cases", "1 pallet")).errors[0]


def test_a_capacity_in_tonnes_meets_demands_in_kg():
    draft = bring_in(customers("Demand (kg)", 1, 2, 3), "id,lat,lon,Rent,Capacity (t)\nD,48,11,£1.2k,2\n")
    assert (settled(draft).depots[0].capacity, draft.scenario.depots[0].fixed_cost) == (2000, 1200)


@pytest.mark.parametrize("separator", [";", "\t", ","])
def test_thousands_beside_hundreds_are_never_guessed_small(separator):
    table = customers("Menge", "1.200", 850, "2.400").replace(",", separator)
    (question,) = bring_in(table).open_questions
    assert [c.demand for c in bring_in(table, answers={question.key: "comma"}).scenario.customers] == [1200, 850, 2400]


def test_one_cause_gives_one_message():
    rows = "".join(f"C{n},48.{n},11,{n} bits,Sleeping\n" for n in range(120))
    demand, status = bring_in("id,lat,lon,demand,status\n" + rows).errors
    assert ("not a number" in demand, "not a status" in status, "109 more" in status) == (True, True, True)
    known = bring_in(customers("demand,segment", "1,a", "1,a", "1,a")).scenario
    draft = bring_in("id,lat,lon,demand,Customer type\n" + rows.replace(" bits", ""), base=known)
    assert (draft.errors, len(draft.open_questions)) == ([], 1)
