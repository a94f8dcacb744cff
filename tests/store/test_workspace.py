import threading

import pytest

from priceroute import InputError, Plan, Result, Route, Stop, evaluate
from priceroute.editing.places import add_place, change_place, delete_place
from priceroute.editing.work import DraftRow
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.store import Workspace
from priceroute.store.history import MAX_STEPS


def set_fleet(tab, **changes):
    tab.update(tab.scenario.replace(fleet=tab.scenario.fleet.replace(**changes)), "Change fleet")


def set_demand(tab, id, demand):
    tab.update(change_place(tab.scenario, "customers", id, demand=demand), f"Change {id}")


def result_for(scenario):
    plan = Plan((Route("D1", (Stop("C1", 0.1), Stop("C2", 0.14))),))
    return Result("feasible", "search", plan, evaluate(scenario, plan), 1e6, 0.5, "A note.")


def count_parts(database):
    with database.transaction() as connection:
        return connection.execute("SELECT count(*) FROM parts").fetchone()[0]


def test_edits_drafts_and_the_plan_are_found_again(tab, reopen):
    solved_for = tab.scenario
    tab.keep(solved_for, result_for(solved_for))
    tab.update(delete_place(solved_for, "customers", "C1"), "Delete", (DraftRow("depots", {"name": "=1+1"}),))

    later = reopen()
    assert later.work == tab.work
    assert (later.solved.scenario, later.solved.result) == (solved_for, result_for(solved_for))
    assert later.result is None


def test_a_result_is_current_for_the_same_inputs_under_any_name(tab):
    tab.keep(tab.scenario, result_for(tab.scenario))
    tab.update(tab.scenario.replace(name="Other"), "Rename")
    assert tab.result is not None
    set_fleet(tab, capacity=1)
    assert tab.result is None


def test_undo_and_redo_survive_a_restart_and_an_edit_ends_redo(tab, reopen):
    first = tab.scenario
    set_demand(tab, "C1", 101)
    set_demand(tab, "C2", 102)
    tab.undo()

    later = reopen()
    assert (later.undo_label, later.redo_label) == ("Change C1", "Change C2")
    later.redo()
    assert [c.demand for c in later.scenario.customers[:2]] == [101, 102]
    for _ in range(3):
        later.undo()
    assert (later.scenario, later.undo_label) == (first, None)
    set_demand(later, "C3", 103)
    assert later.redo_label is None


def test_a_draft_goes_with_the_row_that_it_edits(tab):
    drafts = (DraftRow("customers", {"demand": -1}, "C1"), DraftRow("customers", {"demand": -1}, "C2"))
    tab.update(tab.scenario, "Type", drafts)
    tab.update(delete_place(tab.scenario, "customers", "C1"), "Delete")
    assert tab.work.drafts == drafts[1:]


def test_an_edit_that_changes_nothing_is_no_step(tab):
    tab.update(tab.scenario.replace(), "Nothing")
    assert tab.undo_label is None


def test_a_changed_setting_does_not_store_the_places_again(tab, database):
    before = count_parts(database)
    set_fleet(tab, capacity=77)
    assert count_parts(database) == before


def test_old_steps_go_but_not_what_saved_scenarios_need(tab, database, reopen):
    set_demand(tab, "C1", 0.5)
    tab.save("Kept")
    for demand in range(2 * MAX_STEPS):
        set_demand(tab, "C1", demand)
    assert count_parts(database) == MAX_STEPS + 4
    for _ in range(2 * MAX_STEPS):
        tab.undo()
    assert tab.scenario.customers[0].demand == MAX_STEPS - 1
    assert reopen().library.load("Kept")[0].customers[0].demand == 0.5


def test_two_tabs_that_change_different_things_keep_both(tab, reopen):
    other = reopen()
    set_fleet(tab, capacity=77)
    tab.update(change_place(tab.scenario, "customers", "C1", name="Mine"), "Name")
    set_demand(other, "C1", 5)
    other.update(delete_place(other.scenario, "customers", "C2"), "Delete")
    set_fleet(tab, fixed_cost=9)
    other.refresh()

    scenario = other.scenario
    assert scenario == tab.scenario
    assert (scenario.fleet.capacity, scenario.fleet.fixed_cost) == (77, 9)
    assert (scenario.customers[0].name, scenario.customers[0].demand, len(scenario.customers)) == ("Mine", 5, 5)
    assert tab.notices == other.notices == []


@pytest.mark.parametrize(
    "clash",
    [
        lambda tab: set_demand(tab, "C1", 8),
        lambda tab: tab.update(delete_place(tab.scenario, "customers", "C1"), "Delete"),
        lambda tab: tab.start(generate(4, 1), "Generate"),
    ],
)
def test_a_clash_is_told_and_the_other_version_is_saved(tab, reopen, clash):
    other = reopen()
    clash(other)
    set_demand(tab, "C1", 7)

    [saved] = tab.library.list()
    assert tab.scenario.customers[0].demand == 7
    assert saved.name in tab.notices[0]
    assert tab.library.load(saved.name)[0].customers == other.scenario.customers


def test_a_merge_never_pairs_a_matrix_with_other_places(tab, reopen):
    other = reopen()
    tab.update(tab.scenario.replace(distance_matrix=Distances(tab.scenario).matrix().tolist()), "Matrix")
    other.update(add_place(delete_place(other.scenario, "customers", "C1"), "customers", 1, 1), "Swap one")
    assert other.scenario.distance_matrix == ()
    assert "clashes" in other.notices[0]


def test_drafts_of_two_tabs_are_both_kept(tab, reopen):
    other, drafts = reopen(), [DraftRow("customers", {"name": name}) for name in "ab"]
    tab.update(tab.scenario, "Type", (drafts[0],))
    other.update(other.scenario, "Type", (drafts[1],))
    assert list(other.work.drafts) == drafts


def test_undo_never_takes_back_an_edit_that_the_tab_has_not_seen(tab, reopen):
    set_demand(tab, "C1", 7)
    set_demand(reopen(), "C2", 8)
    tab.undo()
    assert [c.demand for c in tab.scenario.customers[:2]] == [7, 8]
    assert "Another tab" in tab.notices[0]


def test_tabs_writing_at_once_lose_nothing(tab, reopen):
    def count_up(other, id):
        for demand in range(1000, 1021):
            set_demand(other, id, demand)

    threads = [threading.Thread(target=count_up, args=(reopen(), c.id)) for c in tab.scenario.customers]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert {customer.demand for customer in reopen().scenario.customers} == {1020}


def test_starting_anew_saves_unsaved_work_once_with_its_plan(tab):
    tab.start(generate(5, 1), "Sample", disposable=True)
    assert tab.library.list() == ()
    set_demand(tab, "C1", 7)
    edited = tab.scenario
    tab.keep(edited, result_for(edited))
    tab.start(generate(4, 1), "Sample", disposable=True)
    assert tab.solved is None

    [saved] = tab.library.list()
    tab.open(saved.name)
    assert (tab.scenario.customers, tab.result) == (edited.customers, result_for(edited))
    tab.start(generate(4, 1), "Sample")
    assert tab.library.list() == (saved,)


def test_saved_scenarios_are_copied_renamed_and_deleted_with_their_plans(tab, reopen):
    result = result_for(tab.scenario)
    tab.keep(tab.scenario, result)
    tab.save("  Base   case ")
    assert [tab.library.copy("Base case") for _ in range(2)] == ["Base case (copy)", "Base case (copy 2)"]
    tab.library.rename("Base case (copy)", "'; <b>x</b>")
    tab.library.delete("Base case")

    library = reopen().library
    assert {(s.name, s.profit) for s in library.list()} == {
        ("Base case (copy 2)", result.profit),
        ("'; <b>x</b>", result.profit),
    }
    assert library.load("'; <b>x</b>") == (tab.scenario.replace(name="'; <b>x</b>"), result)


def test_a_stale_plan_is_not_saved(tab):
    tab.keep(tab.scenario, result_for(tab.scenario))
    set_demand(tab, "C1", 7)
    assert tab.library.load(tab.save("Edited"))[1] is None


def test_names_are_not_taken_over_unasked(tab):
    tab.save("One")
    tab.save("Two")
    for attempt in (lambda: tab.save("One"), lambda: tab.library.rename("Two", "One")):
        with pytest.raises(InputError, match="already called"):
            attempt()
    with pytest.raises(InputError, match="a name"):
        tab.save("  ")
    set_demand(tab, "C1", 7)
    tab.save("One", overwrite=True)
    assert tab.library.load("One")[0].customers[0].demand == 7


def test_workspaces_are_apart_and_only_home_is_found_without_its_id(tab, database):
    tab.save("Private")
    home = Workspace.home(database, lambda: tab.scenario)
    assert home.id != tab.id
    assert len(home.id) == 32
    assert Workspace.home(database, lambda: generate(3, 1)).id == home.id
    assert [Workspace.find(database, guess) for guess in ("", "%", tab.id[:-1], "' OR 1=1 --")] == [None] * 4
    with pytest.raises(InputError, match="No saved scenario"):
        home.open("Private")


def test_work_goes_on_while_the_disk_fails_and_is_stored_afterwards(tab, database, reopen):
    database._connection.execute("PRAGMA query_only = ON")
    set_demand(tab, "C1", 7)
    tab.start(generate(3, 1), "Sample")
    tab.refresh()
    assert tab.scenario.customers[0].demand == 7
    assert "cannot be reached" in tab.save_error

    database._connection.execute("PRAGMA query_only = OFF")
    tab.refresh()
    assert tab.save_error is None
    assert reopen().scenario == tab.scenario


def test_a_samples_tables_stay_known_as_made_up_through_edits_until_other_work_is_opened(tab, reopen):
    tab.update(tab.scenario.replace(name="Mine"), "Rename")
    assert reopen().work.made_up == ("customers", "depots", "segments")
    tab.start(tab.scenario.replace(name="Not made up"), "Import")
    assert reopen().work.made_up == ()


def test_notes_outlast_a_restart_and_belong_to_one_workspace(database, tab, reopen):
    tab.jot("sales", [["1", None]])
    tab.jot("sales", [["1,5", None]])
    assert reopen().jotted("sales") == [["1,5", None]]
    assert Workspace.create(database, tab.scenario).jotted("sales") is None
