from playwright.sync_api import expect

from tests.analysis.test_advice import three_ways
from tests.browser.harness import type_value, wait_for_plan


def test_doubts_come_first_and_the_advice_keeps_to_what_may_change(page, server):
    page.goto(f"/?workspace={server.workspace_with(three_ways()).id}")
    wait_for_plan(page)
    doubts, steps = page.locator(".st-key-plan_doubts"), page.locator(".st-key-plan_actions")
    expect(doubts).to_contain_text("2 doubts to settle first")
    expect(steps).to_contain_text("Stop serving C3")
    doubts.get_by_role("button", name="Accept").first.click()
    expect(doubts).to_contain_text("1 doubt to settle first")

    page.get_by_text("What may change", exact=True).click()
    page.get_by_text("Customers", exact=True).first.click()
    expect(steps).to_contain_text("Today's customers are kept")
    expect(steps).not_to_contain_text("Stop serving")
    expect(doubts).to_have_count(0)

    page.get_by_text("Quote a prospect").click()
    for label, value in {"x": 65, "y": 0, "Quantity a period": 5}.items():
        type_value(page, label, value)
    expect(page.get_by_text("It pays from 12.00 a unit")).to_be_visible()
