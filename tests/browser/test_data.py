import json
import re
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from priceroute import Plan, Scenario, evaluate
from priceroute.generator import generate
from priceroute.store import Database, Workspace
from tests.browser.grids import select_cell, type_in_cell
from tests.browser.harness import PATIENCE, Server, map_of, metric, settle, type_value

HOSTILE = "<b>x</b> *x* ${1+1} {{7*7}}"
SHOPS = "Our shops\nNr;Name;Latitude;lng;Qty\n" + "\n".join(
    f"{n:03};Café {n};{48.1 + n % 4 * 0.013:.4f};{11.5 + n % 5 * 0.017:.4f};{100 + 37.5 * n}".replace(".", ",")
    for n in range(1, 13)
)


def workspace_id(page):
    expect(page).to_have_url(re.compile("workspace="))
    return parse_qs(urlsplit(page.url).query)["workspace"][0]


@pytest.fixture
def stored(server):
    """Waits until what the server has on disk for a tab meets a condition, and returns that workspace."""
    with closing(Database(server.data)) as database:

        def stored(page, condition=lambda tab: True):
            deadline = time.monotonic() + PATIENCE / 1000
            while not condition(found := Workspace.find(database, workspace_id(page))):
                assert time.monotonic() < deadline, f"Never stored; the last step is {found.undo_label}."
                page.wait_for_timeout(100)
            return found

        yield stored


def button(page, name):
    return page.get_by_role("button", name=re.compile(f"(^| ){name}( expand_more)?$"))


def visit(page, tab=None, url="/data"):
    page.goto(url)
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    if tab:
        switch(page, tab)


def switch(page, tab):
    settle(page)
    page.get_by_role("tab", name=tab).click()


def upload(page, text):
    expect(page.get_by_test_id("stFileUploaderDropzone")).to_be_visible()
    settle(page)
    page.locator("input[type=file]").set_input_files(
        {"name": "shops.csv", "mimeType": "text/csv", "buffer": text.encode("cp1252")}
    )


def download(page, label):
    with page.expect_download() as coming:
        page.get_by_role("button", name=label).click()
    return json.loads(Path(coming.value.path()).read_text(encoding="utf-8"))


def test_a_planner_imports_edits_reloads_solves_and_downloads(page, stored):
    visit(page, "Import")
    upload(page, SHOPS)
    expect(page.get_by_text("Ready: 12 customers")).to_be_visible()
    expect(map_of(page).locator("path.dot")).to_have_count(12)
    expect(page.get_by_text("textbook demand curve")).to_be_visible()
    type_value(page, "What customers pay today", 12)
    expect(button(page, "Use this data")).to_be_disabled()
    type_value(page, "What one unit costs you", 9)
    expect(page.get_by_placeholder("Neutral: 40")).to_be_visible()
    button(page, "Use this data").click()
    expect(page.get_by_role("heading", name="shops")).to_be_visible()
    expect(button(page, r"\d+ assumptions")).to_be_visible()
    visit(page, url=f"/data?workspace={workspace_id(page)}")
    settle(page)

    select_cell(page, 0, 4)
    for demand in ("111", "222,5", "333"):
        type_in_cell(page, demand)
    before = stored(page, lambda tab: tab.scenario.customers[2].demand == 333).scenario

    switch(page, "Map")
    page.get_by_role("radio", name="Add depot").click()
    expect(page.get_by_text("wherever you want a depot")).to_be_visible()
    map_of(page).click(position={"x": 120, "y": 200})
    expect(map_of(page).locator(".pin")).to_have_count(len(before.depots) + 1)

    id = workspace_id(page)
    page.reload()
    switch(page, "Download")
    expect(page.get_by_text("The plan is up to date")).to_be_visible()
    button(page, "See the plan").click()
    expect(metric(page, "Profit with the plan")).to_have_text(re.compile("[1-9]"))
    stored(page, lambda tab: tab.result)
    assert workspace_id(page) == id
    page.get_by_role("link", name="Data").first.click()
    expect(page.get_by_text("The plan is up to date")).to_be_visible()

    scenario = Scenario.from_dict(download(page, "Scenario (JSON)"))
    plan = download(page, "Plan (JSON)")
    assert [(c.id, c.name, c.demand) for c in scenario.customers[:4]] == [
        ("001", "Café 1", 111),
        ("002", "Café 2", 222.5),
        ("003", "Café 3", 333),
        ("004", "Café 4", 250),
    ]
    assert scenario.depots[:-1] == before.depots
    assert scenario.depots[-1].lon < min(customer.lon for customer in scenario.customers)
    costing = evaluate(scenario, Plan.from_dict(plan))
    assert not costing.violations
    assert plan["profit"] == pytest.approx(costing.profit)
    assert len(costing.stops) >= 6

    button(page, "Undo").click()
    stored(page, lambda tab: tab.scenario.depots == before.depots and tab.result)
    expect(page.get_by_role("button", name="Plan (JSON)")).to_be_enabled()


def test_a_mended_file_replaces_its_namesake_and_own_depots_are_left_alone(page, stored):
    visit(page, "Import")
    page.get_by_label("Or paste cells").fill("id\tlat\tlon\tfixed cost\nFar\t40\t3\t50")
    button(page, "Read pasted cells").click()
    button(page, "Use this data").click()
    depots = stored(page, lambda tab: len(tab.scenario.depots) == 1).scenario.depots
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()

    switch(page, "Import")
    upload(page, SHOPS.replace("002", "001"))
    expect(page.get_by_text("1 problem; nothing is imported yet")).to_be_visible()
    upload(page, SHOPS)
    button(page, "Use this data").click()
    assert stored(page, lambda tab: len(tab.scenario.customers) == 12).scenario.depots == depots


def test_a_status_outside_the_list_is_kept_and_named(page, stored):
    visit(page)
    settle(page)
    select_cell(page, 0, 5)
    type_in_cell(page, "Maybe")
    type_in_cell(page, "never serve")
    expect(page.get_by_text('"Maybe" is not a status')).to_be_visible()
    stored(page, lambda tab: tab.scenario.customers[1].status == "skip")
    visit(page, url=page.url)
    expect(page.locator("#glide-cell-6-0")).to_have_text("Maybe")


def test_an_import_lists_its_faults_takes_a_mapping_and_swaps(page, stored):
    visit(page, "Import")
    pasted = page.get_by_label("Or paste cells")
    pasted.fill("id\tlat\tlon\tdemand\nA\t11.5\t48.1\t-4\nA\t11.6\t48.2\tmany")
    button(page, "Read pasted cells").click()
    expect(page.get_by_text("3 problems; nothing is imported yet")).to_be_visible()
    expect(button(page, "Use this data")).to_have_count(0)

    pasted.fill("id\tlat\tlon\tWombats\nA\t11.5\t48.1\t4\nB\t11.6\t48.2\t5")
    button(page, "Read pasted cells").click()
    expect(page.get_by_text("No heading says which column is the demand")).to_be_visible()
    page.get_by_role("combobox", name="Base demand").click()
    page.get_by_role("option", name="Wombats").click()
    button(page, "Swap them").click()
    expect(page.get_by_text("probably swapped")).to_have_count(0)
    settle(page)
    button(page, "Use this data").click()
    customers = stored(page, lambda tab: len(tab.scenario.customers) == 2).scenario.customers
    assert [(c.lat, c.lon, c.demand) for c in customers] == [(48.1, 11.5, 4), (48.2, 11.6, 5)]


def test_an_unfinished_row_survives_a_reload_and_a_second_tab_loses_nothing(page, stored):
    visit(page)
    other = page.context.new_page()
    visit(other, url=f"/data?workspace={workspace_id(page)}")
    select_cell(other, 1, 1)
    type_in_cell(other, "From the other tab")
    stored(other, lambda tab: tab.scenario.customers[1].name == "From the other tab")
    other.close()

    select_cell(page, 0, 4)
    type_in_cell(page, "-5", keeps_focus=False)  # the table is laid out anew, with the other tab's edit
    expect(page.get_by_text("demand must be 0 or more")).to_be_visible()
    visit(page, url=page.url)
    expect(page.locator("#glide-cell-5-0")).to_have_text("-5")
    expect(page.locator("#glide-cell-2-1")).to_have_text("From the other tab")
    select_cell(page, 0, 4)
    type_in_cell(page, "77")
    assert stored(page, lambda tab: not tab.work.drafts).scenario.customers[0].demand == 77


def test_a_place_is_selected_changed_dragged_and_deleted_on_the_map(page, stored):
    visit(page, "Map")
    first = stored(page).scenario.depots[0]
    pin = map_of(page).locator(".pin").first
    pin.click()
    page.get_by_role("textbox", name="Name", exact=True).fill(HOSTILE)
    page.keyboard.press("Enter")
    expect(pin).to_have_text(HOSTILE)
    settle(page)

    box = pin.bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + 48, box["y"] + 38, steps=4)
    page.mouse.up()
    moved = stored(page, lambda tab: tab.scenario.depots[0].lon != first.lon).scenario.depots[0]
    assert (moved.name, moved.lon > first.lon, moved.lat < first.lat) == (HOSTILE, True, True)

    button(page, "Delete").click()
    expect(page.get_by_text("No place is selected")).to_be_visible()
    stored(page, lambda tab: tab.scenario.depots[0].id != first.id)
    button(page, "Undo").click()
    stored(page, lambda tab: tab.scenario.depots[0] == moved)


def test_scenarios_are_saved_copied_renamed_deleted_and_opened(page, stored):
    visit(page, "Saved")
    first = stored(page).scenario
    page.get_by_role("textbox", name="Save this scenario").fill(HOSTILE)
    button(page, "Save").click()
    button(page, "Copy").click()
    expect(page.get_by_text(f"{HOSTILE} (copy)")).to_be_visible()
    settle(page)
    page.get_by_role("tabpanel").get_by_role("button", name="Rename").first.click()
    page.get_by_role("textbox", name="New name").fill("Second")
    button(page, "Rename it").click()
    expect(page.get_by_text("Second", exact=True)).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Delete").first.click()
    button(page, "Delete it").click()
    expect(button(page, "Copy")).to_have_count(1)

    switch(page, "Samples")
    button(page, "Generate").click()
    expect(page.get_by_role("heading", name="Random scenario of 100 customers")).to_be_visible()
    switch(page, "Saved")
    expect(button(page, "Copy")).to_be_visible()
    button(page, "Open").click()
    expect(page.get_by_role("heading", name=HOSTILE)).to_be_visible()
    assert stored(page).scenario == first.replace(name=HOSTILE)


def test_without_an_id_the_owner_gets_their_workspace_and_a_visitor_a_fresh_one(page, tmp_path):
    with closing(Database(tmp_path)) as database:
        home = Workspace.home(database, lambda: generate(3, 1))
    with Server(tmp_path, PRICEROUTE_SHARED="0") as own:
        page.goto(f"{own.url}/data")
        assert workspace_id(page) == home.id

    ids = []
    for url in ("/data", "/data?workspace=guess"):
        visit(page, url=url)
        ids.append(workspace_id(page))
    assert len({*ids, "guess"}) == 3
