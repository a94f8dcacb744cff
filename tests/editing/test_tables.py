import random

import pytest

from priceroute.editing import tables
from priceroute.editing.tables import Edits, apply_edits, table_fields, table_rows
from priceroute.editing.work import Work
from priceroute.generator import generate
from tests.support.tiny import line_scenario

WORK = Work(generate(5, 2, seed=1, segments=True))


def edit(work=WORK, table="customers", **edits):
    return apply_edits(work, table, Edits(**edits))


def test_changes_additions_and_deletions_apply_together():
    outcome = edit(changed={0: {"demand": 9, "name": " Shop "}}, added=[{"x": 1, "y": 2, "demand": 3}, {}], deleted=[1])
    customers = outcome.work.scenario.customers
    assert [customer.id for customer in customers] == ["C1", "C3", "C4", "C5", "C6"]
    assert (customers[0].name, customers[0].demand, customers[-1].demand) == ("Shop", 9, 3)
    assert outcome.faults == outcome.work.drafts == ()


def test_a_half_filled_row_waits_and_joins_once_complete():
    outcome = edit(added=[{"name": "New", "x": 1}])
    assert outcome.work.scenario == WORK.scenario
    assert outcome.faults[0].row == 6
    assert outcome.faults[0].problems == ("Fill in: y, base demand.",)

    done = edit(outcome.work, changed={5: {"y": 2, "demand": 3}}).work
    assert (done.scenario.customers[-1].name, done.drafts) == ("New", ())


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        ({"demand": -1}, "0 or more"),
        ({"demand": None}, "Fill in: base demand"),
        ({"id": "C2"}, "in use"),
        ({"id": None}, "Fill in: id"),
        ({"demand": "1,234"}, "may mean 1234 or 1.234"),
        ({"x": "far"}, "not a number"),
        ({"segment": "nobody"}, "unknown"),
    ],
)
def test_a_faulty_edit_is_kept_but_does_not_reach_the_scenario(cells, problem):
    outcome = edit(changed={0: cells})
    assert outcome.work.scenario == WORK.scenario
    assert problem in outcome.faults[0].problems[0]
    assert cells.items() <= table_rows(outcome.work, "customers")[0].items()


def test_an_id_is_not_given_away_while_its_row_is_faulty():
    outcome = edit(changed={0: {"id": "C2"}, 1: {"id": "C3"}})
    assert outcome.work.scenario == WORK.scenario
    assert len(outcome.faults) == 2


def test_a_renamed_place_keeps_its_distances():
    matrix = [[float(10 * i + j) for j in range(7)] for i in range(7)]
    work = Work(WORK.scenario.replace(distance_matrix=matrix))
    scenario = edit(work, changed={0: {"id": "C2"}, 1: {"id": "C1"}}).work.scenario
    assert [customer.id for customer in scenario.customers[:2]] == ["C2", "C1"]
    assert scenario.distance_matrix == work.scenario.distance_matrix


def test_customers_follow_a_renamed_segment_and_leave_a_deleted_one():
    work = edit(changed={0: {"segment": "loyal"}, 1: {"segment": "thrifty"}}).work
    scenario = edit(work, "segments", changed={0: {"id": "faithful"}}, deleted=[1]).work.scenario
    assert list(scenario.pricing.segments) == ["faithful"]
    assert [customer.segment for customer in scenario.customers[:2]] == ["faithful", None]


def test_a_curve_too_large_to_work_with_stays_a_draft():
    outcome = edit(table="segments", added=[{"id": "huge", "a": 1e9, "b": 0, "v": 0.01}])
    assert "too large" in outcome.faults[0].problems[0]


def test_rows_past_the_limit_stay_drafts(monkeypatch):
    monkeypatch.setitem(tables._LIMITS, "depots", (3, "depots"))
    outcome = edit(table="depots", added=[{"x": 1, "y": 1, "fixed_cost": 1}] * 2)
    assert len(outcome.work.scenario.depots) == 3
    assert [fault.row for fault in outcome.faults] == [4]


@pytest.mark.parametrize("table", ["customers", "depots", "segments"])
@pytest.mark.parametrize("seed", range(15))
def test_no_typed_cell_is_ever_lost(table, seed):
    draw, work = random.Random(seed), WORK
    texts = {"id": ["C1", "C2", "D1", "loyal", "new"], "name": ["a"], "status": ["consider"], "segment": ["loyal", "?"]}

    def cells():
        fields = draw.sample(table_fields(work.scenario, table), draw.randint(1, 4))
        return {field: draw.choice(texts.get(field, [-1, 0.5, 2, 3])) for field in fields}

    for _ in range(6):
        rows = table_rows(work, table)
        edits = Edits({draw.randrange(len(rows)): cells() for _ in range(2)}, [cells()])
        work = apply_edits(work, table, edits).work
        after = table_rows(work, table)
        assert len(after) == len(rows) + 1
        for typed in (*edits.changed.values(), *edits.added):
            assert any(typed.items() <= row.items() for row in after)


def test_a_pasted_status_is_read_as_shown_or_else_kept_with_its_fault():
    outcome = edit(changed={0: {"status": "Always serve"}, 1: {"status": "SKIP"}, 2: {"status": "Always open"}})
    assert [customer.status for customer in outcome.work.scenario.customers[:3]] == ["serve", "skip", "consider"]
    assert [(fault.row, *fault.problems) for fault in outcome.faults] == [
        (3, '"Always open" is not a status; use consider, serve, skip, or leave it empty.')
    ]
    assert table_rows(outcome.work, "customers")[2]["status"] == "Always open"


def priced_work():
    customers = [{"price_today": 12, "segment": "pub"}]
    pricing = {"a": None, "b": None, "elasticity": 2, "segments": {"pub": {"elasticity": 1, "v": 1}}}
    return Work(line_scenario(customers, pricing=pricing))


def test_a_new_row_is_asked_for_the_price_today_that_it_needs():
    outcome = edit(priced_work(), added=[{"x": 1, "y": 2, "demand": 3}])
    assert outcome.faults[0].problems == ("Fill in: price today.",)
    done = edit(outcome.work, changed={1: {"price_today": "9.50", "markup": "-5%"}}).work.scenario
    assert (done.customers[1].price_today, done.customers[1].markup) == (9.5, -0.05)


def test_depots_in_use_and_elasticities_can_be_edited_where_they_are_in_use():
    work = priced_work()
    assert edit(work, "depots", changed={0: {"open_today": "No"}}).work.scenario.depots[0].open_today is False
    assert "neither yes nor no" in edit(work, "depots", changed={0: {"open_today": "soon"}}).faults[0].problems[0]
    assert table_fields(work.scenario, "segments") == ("id", "elasticity", "v")
    assert table_fields(WORK.scenario, "segments") == ("id", "a", "b", "v")
    added = edit(work, "segments", added=[{"id": "shop", "elasticity": "3"}]).work.scenario
    assert added.pricing.segments["shop"].elasticity == 3


def test_kinds_of_vehicle_are_added_renamed_and_deleted_as_rows():
    bike = {"id": "Bike", "capacity": "12", "cost_per_distance": "0,2", "vehicles": "3"}
    both = edit(table="fleets", added=[bike, {"capacity": "9"}])
    assert [(fleet.name, fleet.vehicles) for fleet in both.work.scenario.fleets][1:] == [("Bike", 3)]
    assert (both.work.scenario.fleet.name, both.faults[0].problems) == (
        "Vehicle",
        ("Fill in: name, cost per distance.",),
    )
    alone = apply_edits(both.work, "fleets", Edits(changed={1: {"id": "Trike"}}, deleted=[0, 2])).work.scenario
    assert (alone.fleet.name, alone.fleet.cost_per_distance, alone.other_fleets) == ("Trike", 0.2, ())


def test_the_last_kind_of_vehicle_stays_and_its_edits_keep_format_1():
    gone, larger = edit(table="fleets", deleted=[0]), edit(table="fleets", changed={0: {"capacity": "99"}})
    assert "at least one kind" in gone.faults[0].problems[0]
    assert gone.work.scenario.fleet.replace(capacity=99) == larger.work.scenario.fleet
    assert larger.work.scenario.format == 1


def test_hours_are_offered_once_routes_are_timed_and_may_be_typed_as_hours():
    plain = edit().work.scenario
    timed = plain.replace(speed=40)
    assert ["cost_per_hour" in tables.table_fields(scenario, "fleets") for scenario in (plain, timed)] == [False, True]
    assert "zone" in set(tables.table_fields(plain, "customers", spare=True)) - set(
        tables.table_fields(plain, "customers")
    )
    shift = Edits(changed={0: {"max_route_minutes": "7 h 30 min"}})
    assert apply_edits(Work(timed), "fleets", shift).work.scenario.fleet.max_route_minutes == 450
    assert "give a speed" in apply_edits(Work(plain), "fleets", shift).faults[0].problems[0]
