import pytest
from playwright.sync_api import expect

from priceroute.model.numbers import money
from priceroute.samples import load_sample
from tests.browser.harness import map_of, metric, settle, type_value, wait_for_plan
from tests.support.brute_force import best_profit
from tests.support.tiny import line_scenario


@pytest.mark.usefixtures("charts")
def test_all_four_methods_run_side_by_side_and_a_plan_can_be_used(page, server):
    scenario = line_scenario([{}, {}, {}])
    best = money(best_profit(scenario))
    page.goto(f"/methods?workspace={server.workspace_with(scenario).id}")
    type_value(page, "Time limit (seconds)", 60)
    page.get_by_role("button", name="Run").click()
    for method in ("exact", "milp"):
        card = page.locator(f".st-key-method_{method}")
        expect(card).to_contain_text("Proven best")
        expect(card.get_by_test_id("stMetricValue")).to_have_text(best)
    expect(page.get_by_role("button", name="Use this plan")).to_have_count(4)
    expect(map_of(page, 3).locator("path.route").first).to_be_attached()
    expect(page.locator(".st-key-methods_race .legendtext").filter(has_text="MILP: bound")).to_be_visible()

    page.reload()
    expect(page.locator(".st-key-method_milp").get_by_test_id("stMetricValue")).to_have_text(best)
    expect(page.get_by_role("button", name="Use this plan")).to_have_count(4)
    page.get_by_role("button", name="Use this plan").last.click()
    wait_for_plan(page)
    expect(metric(page, "Profit")).to_have_text(best)
    expect(page.locator(".st-key-plan_header")).to_contain_text("Proven best")


def test_stop_keeps_the_best_plan_so_far(page, server):
    page.goto(f"/methods?workspace={server.workspace_with(load_sample('city')).id}")
    expect(page.get_by_role("checkbox", name="MILP")).to_be_disabled()
    for label in ("Two-phase", "Exact"):
        page.get_by_test_id("stCheckbox").get_by_text(label).click()
    type_value(page, "Time limit (seconds)", 3600)
    page.get_by_role("button", name="Run").click()
    card = page.locator(".st-key-method_search")
    expect(card.get_by_test_id("stMetricValue")).to_contain_text(",")
    page.get_by_role("button", name="Stop").click()
    expect(card).to_contain_text("Stopped")
    expect(map_of(page).locator("path.route").first).to_be_attached()
    settle(page)
