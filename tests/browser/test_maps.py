"""The background of maps, and the pages on a phone."""

import base64

from playwright.sync_api import expect

from priceroute.samples import load_sample
from tests.browser.harness import map_of, metric, settle, wait_for_plan

ONE_PIXEL = base64.b64decode("R0lGODlhAQABAIAAAP///wAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==")
FITS = """() => {
    const main = document.querySelector(".stMain"), heading = main.querySelector("h3");
    return main.scrollWidth <= innerWidth && (!heading || heading.scrollWidth <= heading.clientWidth);
}"""


def test_without_pictures_the_map_has_its_own_ground_which_outlasts_a_plan(new_tab):
    page = new_tab()
    page.goto("/")
    wait_for_plan(page)
    drawn = map_of(page)
    credits, ground = drawn.locator(".leaflet-control-attribution"), drawn.locator(".ground")
    expect(drawn.locator(".town").first).to_be_attached()
    expect(credits).to_have_text("GSHHG (LGPL), GeoNames (CC BY 4.0)")

    ground.evaluate("layer => layer.dataset.seen = 'before'")
    drawings = drawn.get_attribute("data-drawn")
    page.get_by_role("slider", name="Price sensitivity (b)").press("End")
    expect(drawn).not_to_have_attribute("data-drawn", drawings)
    expect(ground).to_have_attribute("data-seen", "before")

    page.route("https://tile.openstreetmap.org/**", lambda route: route.fulfill(body=ONE_PIXEL))
    drawn.evaluate("() => { window.map.view.moved = true; window.map.setZoom(15, {animate: false}) }")
    expect(credits).to_have_text("© OpenStreetMap contributors")
    expect(drawn.locator(".ground, .town")).to_have_count(0)


def test_every_page_fits_a_phone_and_leads_to_the_next(new_tab, server):
    page = new_tab(width=390, height=844)
    scenario = load_sample("teaching").replace(name="A name that is much too long for a single line of a phone")
    page.goto(f"/?workspace={server.workspace_with(scenario).id}")
    wait_for_plan(page)
    download = page.get_by_role("button", name="Download").first
    heading, themes = page.locator(".st-key-plan_header h3"), page.get_by_test_id("stMainMenu")
    for element in (heading, themes, download, metric(page, "Average markup")):
        expect(element).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".st-key-plan_map iframe")).to_be_in_viewport(ratio=0.7)
    page.wait_for_function(FITS)
    for title, button in (("Data", "See the plan"), ("What if", "Run sweep"), ("Methods", "Stop"), ("Learn", "Next")):
        page.get_by_test_id("stExpandSidebarButton").click()
        page.get_by_role("link", name=title, exact=True).click()
        expect(page.locator(".stMain").get_by_role("button", name=button).first).to_be_in_viewport(ratio=0.99)
        settle(page)
        page.get_by_role("button", name="Collapse sidebar").click()  # a real phone does this by itself
        page.wait_for_function(FITS)
