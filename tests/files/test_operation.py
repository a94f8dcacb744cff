"""Hours, kinds of vehicle, zones and handling costs, from a planner's tables and back from our own files."""

import json

import pytest

from priceroute import Scenario
from priceroute.files.json_files import scenario_bytes
from priceroute.files.reading.draft import Source
from priceroute.files.reading.extract.details import KEEP
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.workbook import workbook_bytes
from priceroute.model.assumptions import assumptions
from priceroute.samples import load_sample
from tests.files.helpers import HOSTILE, xlsx

CUSTOMERS, DEPOTS = "id,x,y,demand\nA,1,0,1\nB,2,0,1\n", "id,x,y,fixed_cost\nD,0,0,1\n"
LEGS = [("D", "A", 1), ("D", "B", 2.5), ("A", "D", 3), ("A", "B", 4), ("B", "D", 5), ("B", "A", 6)]
LENGTHS = ((0, 1, 2.5), (3, 0, 4), (5, 6, 0))
MINUTES = ((0, 2, 5), (6, 0, 8), (10, 12, 0))


def read(base=None, answers=None, settings=None, **files):
    files = ({} if base else {"customers": CUSTOMERS, "depots": DEPOTS}) | files
    sources = [Source(f"{name}.csv", content) for name, content in files.items()]
    return draft_import(sources, base, answers=answers, settings=settings)


def listed(headings, cells):
    return headings + "\n" + "".join(f"{start},{end},{cells(leg)}\n" for start, end, leg in LEGS)


def square(rows):
    return ",D,A,B\n" + "".join(f"{id},{','.join(map(str, row))}\n" for id, row in zip("DAB", rows, strict=True))


@pytest.mark.parametrize(
    "files",
    [
        {"legs": listed("from,to,km,duration_s", lambda leg: f"{leg},{120 * leg}")},
        {"legs": listed("from,to,km,Time (min)", lambda leg: f"{leg},{2 * leg}")},
        {"legs": listed("from,to,km,time", lambda leg: f"{leg},{2 * leg:g} mins")},
        {"legs": listed("from,to,km,Dauer", lambda leg: f"{leg},0:{2 * leg:02.0f}:00")},
        {"legs": listed("from,to,km,duration", lambda leg: f"{leg},{120 * leg}")},
        {"legs": listed("from,to,km,duration", lambda leg: f"{leg},{2 * leg}")},
        {"distances": square(LENGTHS), "minutes": square(MINUTES)},
        {"distances": square(LENGTHS), "more": listed("from,to,seconds", lambda leg: 120 * leg)},
        {
            "reply": json.dumps(
                {
                    "code": "Ok",
                    "distances": [[1000 * leg for leg in row] for row in LENGTHS],
                    "durations": [[60 * leg for leg in row] for row in MINUTES],
                }
            )
        },
    ],
    ids=range(9),
)
def test_driving_times_come_in_minutes(files):
    scenario = read(**files).scenario
    assert scenario.distance_matrix == LENGTHS
    assert scenario.duration_matrix.array == pytest.approx(scenario.distance_matrix.array * 2)


def test_times_in_no_believable_unit_are_left_out_until_it_is_named():
    legs = listed("from,to,km,duration", lambda leg: f"{leg},{1e5 * leg}")
    draft = read(legs=legs)
    assert (draft.scenario.duration_matrix, "left out" in draft.warnings[0].message) == ((), True)
    assert read(legs=legs, answers={"time-unit": "min"}).scenario.duration_matrix[0][1] == 1e5


def test_a_missing_time_is_an_assumption_and_bars_no_leg():
    cells = {1: "1,null", 3: "3,", 4: "null,null"}
    draft = read(legs=listed("from,to,km,minutes", lambda leg: cells.get(leg, f"{leg},{2 * leg}")))
    assert draft.scenario.duration_matrix == ((0, 2, 5), (6, 0, None), (10, 12, 0))
    assert "Driving times" in [assumption.label for assumption in assumptions(draft.scenario)]


def test_hours_outlast_the_driving_times_with_an_assumed_speed():
    timed = read(distances=square(LENGTHS), minutes=square(MINUTES), settings={"max_route_minutes": 60}).scenario
    fewer = read(timed, customers="id,x,y,demand\nB,2,0,1\n").scenario
    assert fewer.duration_matrix == ((0, 5), (10, 0))
    others = read(timed, customers="id,x,y,demand\nC,7,0,1\n").scenario
    assert (others.matrices, others.speed, "speed" in others.assumed) == ({}, 40, True)


def test_a_flag_for_hours_is_refused_without_a_speed():
    assert "give a speed" in read(settings={"cost_per_hour": 20}).errors[0]


@pytest.mark.parametrize("shift", ["Longest shift (hours),7.5", "Shift length,7:30", "Shift,7.5", "Shift,450"])
def test_a_sheet_of_costs_gives_hours(shift):
    costs = (
        f"Item,Value\nCost per km,1\nAverage speed (mph),25\nMinutes per drop,12\nDriver cost per hour,£18\n{shift}\n"
    )
    scenario = read(costs=costs).scenario
    assert (scenario.fleet.max_route_minutes, scenario.fleet.cost_per_hour, scenario.service_minutes) == (450, 18, 12)
    assert (scenario.distance_unit, scenario.speed) == ("km", pytest.approx(40.2336))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("service_minutes", ("10", "7.5")),
        ("Service time (s)", ("600", "450")),
        ("service_time", ("600", "450")),
        ("Unloading time", ("10 min", "0:07:30")),
    ],
)
def test_a_customers_time_at_the_stop(heading, cells):
    customers = f"id,x,y,demand,{heading}\nA,1,0,1,{cells[0]}\nB,2,0,1,{cells[1]}\n"
    assert [customer.service_minutes for customer in read(customers=customers).scenario.customers] == [10, 7.5]


@pytest.mark.parametrize("heading", ["unit_cost", "Cost per case", "Handling cost (£/case)", "Variable cost"])
def test_a_depots_cost_for_each_unit(heading):
    depot = read(depots=f"id,x,y,Rent,{heading}\nD,0,0,9,0.4\n").scenario.depots[0]
    assert (depot.fixed_cost, depot.unit_cost) == (9, 0.4)


def test_zones_are_read_and_further_groups_are_kept_on_request():
    rows = "".join(f"C{n},{n},0,5,{'NS'[n % 2]},{['Ayr', 'Oban'][n // 3]},call {n}\n" for n in range(6))
    customers = "id,x,y,demand,Price zone,Town,Remark\n" + rows
    first = read(customers=customers, answers=KEEP).scenario.customers[0]
    assert (first.zone, first.details) == ("N", (("Town", "Ayr"),))
    assert read(customers=customers.replace("Price zone", "Side")).scenario.format == 1


def kinds_of(scenario):
    return [(f.name, f.capacity, f.cost_per_distance, f.vehicles, f.fixed_cost) for f in scenario.fleets]


@pytest.mark.parametrize(
    "files",
    [
        {"vehicles": "Type,Capacity,Cost per km,Number,Fixed cost\nSmall,80,0.6,2,30\nLarge,200,1.1,1,70\n"},
        {
            "list": "Our fleet\n\nVehicle;Payload (kg);Pence per km;Available;Hire\n"
            ""
            "Small;80;60;2;30\nLarge;200;110;1;70\n"
        },
        {"fleet": "Reg,Type,Holds,Cost per km,Hire\nAB1,Small,80,0.6,30\nAB2,Large,200,1.1,70\nAB3,Small,80,0.6,30\n"},
        {
            "vans": "Van,Holds,Cost per km,Count,Hire\n"
            ",kg,p,,£\nSmall,80,60,2,30\nLarge,200,110,1,70\nTotal,280,,3,100\n"
        },
    ],
    ids=range(4),
)
def test_a_table_of_vehicles_gives_the_kinds(files):
    draft = read(**files)
    assert kinds_of(draft.scenario) == [("Small", 80, 0.6, 2, 30), ("Large", 200, 1.1, 1, 70)]
    assert not {"capacity", "cost_per_distance", "vehicle_cost"} & set(draft.scenario.assumed)


def test_a_sheet_of_costs_may_have_a_column_for_each_kind():
    rows = [
        ["Item", "Van", "Truck", "Notes"],
        ["Capacity", 80, 200, "cases"],
        ["Cost per km", 0.6, 1.1],
        ["Unit cost", 4],
    ]
    scenario = read(book=xlsx(Costs=rows)).scenario
    assert (kinds_of(scenario), scenario.pricing.w) == ([("Van", 80, 0.6, None, 0), ("Truck", 200, 1.1, None, 0)], 4)
    rows[0] = ["Item", "This year", "Last year"]
    assert kinds_of(read(book=xlsx(**{"Van costs": rows})).scenario) == [(None, 80, 0.6, None, 0)]


def test_a_general_figure_goes_to_the_kinds_that_have_none_and_a_period_is_converted():
    draft = read(
        customers=CUSTOMERS.replace("demand", "Demand per week"),
        vans="Name,Capacity,Lease per year\nSmall,80,520\nLarge,200,1040\n",
        costs="Item,Value\nCost per km,0.8\nUnit cost,4\n",
    )
    assert kinds_of(draft.scenario) == [("Small", 80, 0.8, None, 0), ("Large", 200, 0.8, None, 0)]
    assert [fleet.cost_per_period for fleet in draft.scenario.fleets] == [10, 20]


def test_a_fault_among_the_vehicles_names_its_cell():
    (error,) = read(vehicles="Type,Capacity,Cost per km\nSmall,80,0.6\nLarge,200,cheap\nHuge,900,2\n").errors
    assert 'vehicles.csv, row 3, column C ("Cost per km")' in error


@pytest.mark.parametrize("write", [scenario_bytes, lambda scenario: workbook_bytes(scenario, None)])
def test_our_own_files_give_back_every_rule(write):
    data = read(distances=square(LENGTHS), minutes=square(((0, 0.1 + 0.2, "null"), *MINUTES[1:]))).scenario.to_dict()
    data["fleet"] |= {"name": "007", "max_route_minutes": 8, "cost_per_hour": 0}
    data["other_fleets"] = [{"name": name, "capacity": 3.5, "cost_per_distance": 0} for name in HOSTILE]
    data["depots"][0] |= {"unit_cost": 0.25, "details": {"Town": "Ayr"}}
    data["customers"][0] |= {"zone": " =1 ", "service_minutes": 200, "details": dict.fromkeys(HOSTILE, " 01 ")}
    scenario = Scenario.from_dict(data | {"speed": 31, "service_minutes": 4, "roads": "a map"})
    assert draft_import([Source("saved", write(scenario))]).scenario == scenario


def test_a_new_table_keeps_only_a_kinds_own_figures_and_a_flag_sets_every_kind():
    sample = load_sample("operation")
    fleets = read(sample, vehicles="Name,Capacity,Cost per km\nBike,20,0.1\nLorry,300,1.5\n").scenario.fleets
    assert [(f.name, f.fixed_cost, f.max_route_minutes) for f in fleets] == [("Bike", 0, None), ("Lorry", 120, 480)]
    fleets = read(sample, settings={"max_route_minutes": 200, "capacity": 7}).scenario.fleets
    assert [(f.capacity, f.max_route_minutes) for f in fleets] == [(7, 200), (260, 200)]


def test_a_time_of_day_is_no_time_at_the_stop():
    scenario = read(customers="id,x,y,demand,Drop time\nA,1,0,1,09:30\nB,2,0,1,14:00\n").scenario
    assert [customer.service_minutes for customer in scenario.customers] == [None, None]


def test_a_depots_cost_that_may_be_the_products_gets_a_warning():
    warnings = read(depots="id,x,y,Rent,Cost per unit\nD,0,0,9,7\n").warnings
    assert any("counts twice" in warning.message for warning in warnings)
