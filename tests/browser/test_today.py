import html
import re

from playwright.sync_api import expect

from priceroute.samples import load_sample
from tests.browser.harness import map_of, metric, settle, type_value, wait_for_plan
from tests.support.checker import shared_path


def cells(report, title):
    """The rows of the report's table under a heading."""
    table = report[report.index(f">{title}<") :].partition("</table>")[0]
    return [list(map(html.unescape, re.findall(r"<t[dh][^>]*>(.*?)</t", row))) for row in table.split("<tr>")[1:]]


def test_a_planners_workbook_becomes_a_report_in_six_actions(page):
    workbook = shared_path("inputs", "wholesaler.xlsx")
    page.goto("/")
    wait_for_plan(page)
    page.get_by_role("link", name="Data").first.click()
    page.get_by_role("tab", name="Import").click()
    expect(page.get_by_test_id("stFileUploaderDropzone")).to_be_visible()
    settle(page)
    page.locator("input[type=file]").set_input_files(workbook)
    expect(page.get_by_label("What one unit costs you", exact=True)).to_have_value("14")
    page.get_by_role("button", name="Use this data").click()
    expect(metric(page, "Gain per week, in doubt")).to_have_text(re.compile(r"\+[\d,]+"))
    page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as download:
        page.locator(".st-key-plan-download-report button").click()

    report = download.value.path().read_text(encoding="utf-8")
    assert "Nothing says how many deliveries a week has" in report
    today = {label: figure for label, figure, *_ in cells(report, "Today against the plan")}
    assert (today["Margin on sales"], today["Quantity sold (cases)"]) == ("11,877", "2,645")
    headings, *prices = cells(report, "Price list")
    old, new = (headings.index(heading) for heading in ("Old price", "New price"))
    assert len(prices) > 100
    assert all(abs(float(row[new]) / float(row[old]) - 1) <= 0.05 + 1e-9 for row in prices)
    assert "Demand of Pub" in [row[0] for row in cells(report, "Assumptions") if row]


def test_the_plan_leads_with_today_and_an_assumption_is_marked_until_it_is_given(page, server):
    sample = load_sample("wholesale")
    workspace = server.workspace_with(sample.replace(assumed=["curve:Bars", "capacity", "vehicle_cost"]))
    page.goto(f"/?workspace={workspace.id}")
    wait_for_plan(page)
    expect(metric(page, "Profit today")).to_have_text(re.compile(r"£[\d,]+"))
    expect(map_of(page).locator(".legend")).to_contain_text("Price change")
    expect(page.locator(".st-key-plan_actions")).to_contain_text("Close")
    expect(page.get_by_role("slider", name="Market size")).to_have_count(0)

    page.get_by_role("tab", name="Against today").click()
    expect(page.get_by_role("tabpanel", name="Against today").locator("td").first).to_have_text("Margin on sales")

    type_value(page, "Elasticity, exact value", 1)
    expect(page.locator(".st-key-plan_status")).to_contain_text("lasticity")
    page.get_by_role("button", name="3 assumptions").click()  # moving all curves at once confirms none
    page.get_by_role("button", name="Confirm", exact=True).first.click()
    expect(page.get_by_role("button", name="2 assumptions")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Confirm", exact=True).last.click()
    expect(page.get_by_role("button", name="1 assumption")).to_be_visible()
    page.get_by_role("button", name="Enter my own").click()
    expect(page.get_by_placeholder("Assumed: 150")).to_be_visible()
    type_value(page, "What a vehicle holds (crates)", 160)
    expect(page.get_by_text("An empty box stays an assumption")).to_have_count(0)
    type_value(page, "Unit, for the report", "kegs")
    expect(page.get_by_text("What a vehicle holds (kegs)")).to_be_visible()
    workspace.refresh()
    assert (workspace.scenario.assumed, workspace.scenario.fleet.capacity) == ((), 160)
