import re

from playwright.sync_api import expect

from priceroute import solve
from priceroute.files.writing.exports import EXPORTS
from priceroute.generator import generate
from priceroute.roads.extracts import keep_extract_at
from tests.files.helpers import HOSTILE, hostile_scenario, visit_everyone
from tests.support.tiny_map import ON_ISLAND, at, scenario_at, write_tiny_map


def test_the_report_opens_offline_and_names_stay_text(browser, tmp_path):
    scenario, report = hostile_scenario(), tmp_path / "report.html"
    report.write_bytes(EXPORTS["report"].write(scenario, visit_everyone(scenario)))
    with browser.new_context(offline=True) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("requestfailed", lambda request: faults.append(request.url))
        page.goto(report.as_uri(), timeout=90_000)
        drawn = page.frame_locator("iframe")
        expect(drawn.locator("path.dot")).to_have_count(len(HOSTILE), timeout=60_000)
        expect(drawn.locator("path.route")).to_have_count(1)
        expect(page.locator(".waterfalllayer .point").first).to_be_visible(timeout=60_000)
        expect(page.locator("h1")).to_have_text(scenario.name)
        expect(page.locator(".legendtext")).to_have_text(HOSTILE, timeout=60_000)
        left, right = (chart.bounding_box() for chart in page.locator(".svg-container > svg:first-child").all())
        assert left["x"] + left["width"] <= right["x"]
        assert set(HOSTILE) <= set(page.locator("td").all_text_contents())
        drawn.locator("path.dot").nth(1).hover()
        expect(drawn.locator(".leaflet-tooltip")).to_contain_text(HOSTILE[1])
        assert faults == []


def test_labels_of_depots_at_one_address_do_not_overlap(browser, tmp_path):
    scenario, report = generate(10, 3), tmp_path / "report.html"
    scenario = scenario.replace(depots=[depot.replace(x=10, y=10, status="open") for depot in scenario.depots])
    report.write_bytes(EXPORTS["report"].write(scenario, solve(scenario, iterations=100)))
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(report.as_uri(), timeout=90_000)
        labels = page.frame_locator("iframe").locator(".label:visible")
        expect(labels).to_have_count(2, timeout=60_000)
        upper, lower = (label.bounding_box() for label in labels.all())
        assert upper["y"] + upper["height"] <= lower["y"]


def test_the_report_carries_its_streets_and_asks_for_nothing(browser, tmp_path):
    roads, report = keep_extract_at(write_tiny_map(tmp_path)).key, tmp_path / "report.html"
    scenario = scenario_at([at(2, 2), at(17, 17)], [at(5, 7), ON_ISLAND], roads=roads)
    report.write_bytes(EXPORTS["report"].write(scenario, visit_everyone(scenario)))
    with browser.new_context(offline=True, viewport={"width": 390, "height": 844}) as context:
        page, asked = context.new_page(), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(report.as_uri(), timeout=90_000)
        drawn = page.frame_locator("iframe")
        expect(drawn.locator("canvas.streets").first).to_be_attached()
        expect(drawn.locator(".town").filter(has_text="Westwick")).to_be_attached()
        expect(drawn.locator(".label:visible")).to_have_text(["D1", "D2"])
        expect(drawn.locator(".leaflet-control-attribution")).to_contain_text(re.compile("OpenStreetMap.*GeoNames"))
        page.wait_for_function("document.documentElement.scrollWidth <= 390")
        assert [url for url in asked if not url.startswith("data:")] == [report.as_uri()]
