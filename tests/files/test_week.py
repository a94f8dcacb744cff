"""The keys of format 3, under the headings that people give them."""

import datetime
import json

import pytest

from priceroute import Scenario
from priceroute.files.writing.workbook import workbook_bytes
from tests.files.helpers import DEPOTS, read_files, xlsx


def customers(headings, *rows, **options):
    lines = "".join(f"C{n},48.{n}5,11.5,20,{row}\n" for n, row in enumerate(rows, 1))
    return read_files(customers=f"id,lat,lon,Cases per week,{headings}\n{lines}", depots=DEPOTS, **options)


def column(draft, key):
    assert draft.scenario, (draft.errors, draft.open_questions)
    return [getattr(customer, key) for customer in draft.scenario.customers]


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Delivery window", ("07:30-09:00", "2-4pm")),
        ("Créneau de livraison", ("7h30 à 9h", "14h-16h")),
        ("When", ("7:30am to 9am", "14:00 – 16:00")),
        ("tw_start,tw_end", ("07:30,09:00", "14:00,16:00")),
        ("Anlieferung von,Anlieferung bis", ("7:30,9:00", "14:00,16:00")),
        ("Not before,Not after", ("7:30,9:00", "14:00,16:00")),
        ("Time window", ('"[450, 540]"', '"[840, 960]"')),
        ("Opens,Closes", ("7:30 AM,9:00 AM", "2:00 PM,4:00 PM")),
        ("Open from,Open to", ("2025-05-13 07:30:00,2025-05-13 09:00:00", "2025-05-13T14:00:00Z,2025-05-13T16:00:00Z")),
        ("ready_time,due_time", ("450,540", "840,960")),
        ("Earliest,Latest", ("730,900", "1400,1600")),
        ("Window start,Window end", ("7.5,9", "14,16")),
        ("time_window_start,time_window_end", ("27000,32400", "50400,57600")),
    ],
)
def test_a_window_in_one_cell_or_two(headings, rows):
    assert column(customers(headings, *rows), "window") == [(450, 540), (840, 960)]


def test_a_spreadsheets_times_make_a_window_and_an_open_end_is_the_days():
    rows = [["id", "lat", "lon", "demand", "From", "Until"], ["A", 48.1, 11.5, 5, datetime.time(6), datetime.time(8)]]
    rows += [["B", 48.2, 11.5, 5, None, datetime.time(9, 30)], ["C", 48.3, 11.5, 5, None, None]]
    assert column(read_files(book=xlsx(Customers=rows), depots=DEPOTS), "window") == [(360, 480), (0, 570), None]


def test_a_faulty_window_names_its_cell_and_a_column_of_other_words_is_listed_as_unused():
    (error,) = customers("Window", "06:00-08:00", "07:00-09:00", "10:00-08:00").errors
    assert 'row 4, column E ("Window")' in error
    assert customers("Delivery slot", "early", "late").scenario.unused == ('customers.csv, column "Delivery slot"',)


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Delivery days", ("Mon/Wed/Fri", "Tue")),
        ("Liefertage", ("Mo Mi Fr", "Di")),
        ("Run", ("Mon Wed Fri", "Tuesday")),
        ("Dagen", ("ma-wo-vr", "di")),
        ("Días de entrega", ("L-X-V", "martes")),
        ("Delivery days", ('"1,3,5"', "2")),
        ("Days", ("MWF", "Tu")),
        ("Mon,Tue,Wed,Thu,Fri", ("x,,x,,x", ",x,,,")),
    ],
)
def test_days_of_delivery_give_the_visits(headings, rows):
    draft = customers(headings, *rows)
    assert column(draft, "visit_days") == [((1, 3, 5),), ((2,),)]
    assert (column(draft, "visits"), draft.scenario.days) == ([3, 1], 5)


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Drops per week", ("2", "0.5", "5")),
        ("Visits per month", ("9", "2", "22")),
        ("Lieferungen pro Woche", ("2", "0.5", "5")),
        ("Frequency", ("twice a week", "fortnightly", "daily")),
        ("Frecuencia", ("2x", "every 2 weeks", "5")),
    ],
)
def test_visits_are_brought_to_the_period(heading, rows):
    assert column(customers(heading, *rows), "visits") == [2, 0.5, 5]


def test_gaps_between_deliveries_and_quantities_for_each_become_figures_for_the_period():
    assert column(customers("Frequency (days)", "7", "14"), "visits") == [1, 0.5]
    drops = "id,lat,lon,Cases per drop,Drops per week\nA,48.1,11.5,20,3\n"
    assert column(read_files(customers=drops, depots=DEPOTS), "demand") == [60]


def test_more_days_than_visits_are_days_to_choose_from():
    assert column(customers("Visits,Delivery days", "2,Mon-Wed"), "visit_days") == [((1, 2), (1, 3), (2, 3))]


def test_what_holds_today_is_read():
    headings = "Price,Unit cost,Price fixed,Current depot,Prospect"
    draft = customers(headings, "9,6,yes,d2,no", "9,7,no,Elsewhere,yes")
    keys = ("unit_cost", "keep_price", "depot_today", "served_today")
    assert [column(draft, key) for key in keys] == [[6, 7], [True, False], ["D2", None], [True, False]]
    assert (draft.scenario.pricing.w, '"Elsewhere"' in draft.warnings[0].message) == (6.5, True)


def depot(headings, row):
    draft = read_files(
        customers="id,lat,lon,Cases per week\nA,48,11,5\n", depots=f"id,lat,lon,{headings}\nD,48,11.1,{row}"
    )
    return draft.scenario.depots[0]


def test_a_depots_one_off_costs_and_hours():
    own = depot("Rent per year,Fit-out cost,Cost to close,Opening hours", "5200,900,700,05:00-18:00")
    assert (own.fixed_cost, own.opening_cost, own.closing_cost, own.window) == (100, 900, 700, (300, 1080))
    assert (depot("Opening cost", "900").fixed_cost, depot("One-off opening cost", "900").opening_cost) == (900, 900)


def test_a_depots_running_costs_add_up_but_not_one_cost_given_twice():
    assert depot("Rent per week,Staff cost per year", "100,2600").fixed_cost == 150
    twice = "id,lat,lon,Rent per week,Rent per year\nD,48,11,100,5200\n"
    assert read_files(customers="id,lat,lon,demand\nA,48,11,5\n", depots=twice).open_questions


def costs(*rows, **options):
    return customers("Price", "20", costs="Item,Value\n" + "\n".join(rows), **options)


@pytest.mark.parametrize(
    "rows",
    [
        ["Cost per van (p.a.),10400"],
        ["Van lease per week,150", "Insurance per van per year,2600"],
        ["Leasing pro Fahrzeug und Jahr,10400"],
        ["Van cost,£200 per week"],
    ],
)
def test_a_cost_by_vehicle_by_time_is_a_lease(rows):
    fleet = costs("Cost per km,1", *rows).scenario.fleet
    assert (fleet.cost_per_period, fleet.fixed_cost) == (200, 0)


def test_costs_of_one_kind_add_up_unless_one_is_the_total():
    draft = costs("Fuel per km,0.25", "Tyres per 100 km,5", "Ingredients per case,7", "Packaging cost per case,1")
    assert (draft.scenario.fleet.cost_per_distance, draft.scenario.pricing.w) == (0.3, 8)
    assert any('"Fuel per km", "Tyres per 100 km" were added up' in note for note in draft.notes)
    assert (
        costs("Fuel per km,0.25", "Tyres per km,0.05", "Total per km (£),0.3").scenario.fleet.cost_per_distance == 0.3
    )


def test_the_books_and_the_write_off_are_brought_to_the_period():
    scenario = costs("Km driven per year,52000", "Delivery cost per week,900", "Write-off (years),2").scenario
    assert (scenario.actual.distance, scenario.actual.delivery_cost, scenario.write_off_periods) == (1000, 900, 104)


def test_a_flag_may_name_its_unit():
    flags = {"cost_per_period": "10400/year", "max_route_minutes": "7.5h", "max_route_distance": "85000 m", "speed": 40}
    fleet = customers("Price", "20", settings=flags).scenario.fleet
    assert (fleet.cost_per_period, fleet.max_route_minutes, fleet.max_route_distance) == (200, 450, 85)
    assert "--capacity needs a number" in customers("Price", "20", settings={"capacity": "3 km"}).errors[0]


def test_only_an_unused_figure_takes_a_newer_format_and_says_where_it_stood():
    assert customers("Remark", "ring first").scenario.format == 1
    draft = customers("Remark,Max weight", "ring first,30", costs="Cost per km,1\nUnit cost,2\nOffice rent,70\n")
    assert set(draft.scenario.unused) == {
        'column "Remark"',
        'customers.csv, column "Max weight"',
        'costs.csv, row "Office rent"',
    }


def test_a_workbook_gives_back_every_key_of_the_week(request):
    data = json.loads((request.path.parent / "format_3" / "scenario.json").read_text(encoding="utf-8"))
    legs = [[7 * (a != b) for a in range(6)] for b in range(6)]
    estimated = {"distance_matrix": legs, "duration_matrix": legs, "assumed": ["distance_matrix", "duration_matrix"]}
    for scenario in map(Scenario.from_dict, (data, data | estimated, data | {"other_fleets": []})):
        assert read_files(saved=workbook_bytes(scenario, None)).scenario == scenario
