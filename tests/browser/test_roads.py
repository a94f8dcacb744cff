"""From a table of addresses to routes along the roads, with the real engine."""

import re

from playwright.sync_api import expect

from tests.browser.harness import map_of, metric, settle, wait_for_plan
from tests.support.roads import need_engine
from tests.support.tiny_map import write_tiny_map

TABLE = b"""Name,Type,Address,Demand,Status
Yard,depot,"1 Mill Lane, Westwick",,
Baker,customer,"2 Market Street, Eastby",4,serve
Inn,customer,"3 Orchard Road, Westwick",5,serve
"""
MORE_BENDS_THAN_A_TRIANGLE = re.compile(r"(L[^L]+){4}")


def test_a_table_of_addresses_becomes_routes_along_the_roads(page, tmp_path):
    need_engine()
    page.goto("/data")
    expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
    settle(page)
    page.get_by_role("tab", name="Import").click()
    expect(page.get_by_text("Templates:")).to_be_visible()
    page.locator("input[type=file]").set_input_files({"name": "places.csv", "mimeType": "text/csv", "buffer": TABLE})
    panel = page.locator(".st-key-placing")
    expect(panel).to_contain_text("Streets are found in a map of your region.")
    settle(page)
    panel.locator("input[type=file]").set_input_files(write_tiny_map(tmp_path))
    expect(page.get_by_text("Ready: 2 customers · 1 depot")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Use this data").click()
    wait_for_plan(page)

    page.get_by_role("link", name="Data", exact=True).first.click()
    expect(page.get_by_text("2 customers · 1 depot", exact=True)).to_be_visible()
    settle(page)
    page.get_by_role("tab", name="Roads").click()
    measure = page.get_by_role("button", name="Measure the roads")
    expect(measure).to_be_enabled()
    settle(page)
    expect(page.get_by_text(re.compile("An OSRM server|its path on this computer"))).to_have_count(0)  # for a visitor
    measure.click()
    expect(measure).to_have_count(0)

    page.get_by_role("link", name="Plan", exact=True).first.click()  # without waiting for it
    wait_for_plan(page)
    expect(metric(page, "Customers served")).to_have_text("2 of 2")
    expect(map_of(page).locator("path.route").first).to_have_attribute("d", MORE_BENDS_THAN_A_TRIANGLE)
    expect(map_of(page).locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    page.get_by_role("link", name="Data", exact=True).first.click()
    expect(page.get_by_text("Distances and driving times come from tiny.osm.pbf.")).to_be_visible()
