from playwright.sync_api import expect

from priceroute import solve
from priceroute.files.writing.exports import EXPORTS
from priceroute.generator import generate
from tests.files.helpers import HOSTILE, hostile_scenario, visit_everyone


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
