from playwright.sync_api import expect

from priceroute.samples import load_sample
from tests.browser.harness import map_of, type_value, wait_for_plan


def test_a_week_is_shown_by_day_and_a_window_is_priced(page, server):
    workspace = server.workspace_with(load_sample("week"))
    page.goto(f"/?workspace={workspace.id}")
    wait_for_plan(page)
    expect(map_of(page).locator(".legend")).to_contain_text("Fri")
    expect(page.get_by_text("The week, by depot")).to_be_attached()
    workspace.refresh()
    page.get_by_role("radio", name="Wed").click()
    expect(map_of(page).locator("path.route")).to_have_count(sum(r.day == 3 for r in workspace.result.plan.routes))
    expect(page.get_by_text("Timeline of Wednesday")).to_be_attached()

    type_value(page, "Lease per week, exact value", 200)
    expect(page.locator(".st-key-plan_status")).to_contain_text("Lease 160 → 200")
    wait_for_plan(page)
    page.get_by_role("tab", name="Windows").click()
    page.get_by_role("button", name="No window").first.click()
    expect(page.get_by_text("↳ No window").first).to_be_visible()
