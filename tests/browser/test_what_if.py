import csv
import re

import pytest
from playwright.sync_api import expect

from priceroute.samples import load_sample
from tests.browser.grids import select_cell, type_in_cell
from tests.browser.harness import choose, map_of, metric, type_value, wait_for_plan
from tests.support.tiny import line_scenario


def button(page, name):
    return page.get_by_role("button", name=name).first


def open_tool(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def figure(text):
    return float(re.sub(r"[^\d.-]", "", text.replace("−", "-")))


@pytest.mark.usefixtures("charts")
def test_a_sweep_is_run_and_a_point_is_picked_adopted_and_compared(page):
    page.goto("/what_if?tool=Compare")
    page.get_by_label("Save the current scenario as").fill("<b>*before*</b>")
    button(page, "Save").click()
    expect(page.get_by_text("From <b>*before*</b> to Current scenario")).to_be_visible()

    open_tool(page, "Sweep")
    choose(page, "Input to vary", "Cost per distance")
    expect(page.get_by_text("in proportion")).to_have_count(0)
    for label, value in (("From", 0.5), ("To", 6.5), ("Values", 4)):
        type_value(page, label, value)
    button(page, "Run sweep").click()
    expect(page.get_by_text("Cost per distance = 0.5", exact=True)).to_be_visible()
    cheap = metric(page, "Profit").inner_text()
    expect(map_of(page).locator("path.route").first).to_be_attached()

    points = page.locator(".scatterlayer .point.plotly-customdata")
    expect(points).to_have_count(4)
    points.last.click(force=True, delay=100)
    expect(page.get_by_text("Cost per distance = 6.5", exact=True)).to_be_visible()
    expect(metric(page, "Profit")).not_to_have_text(cheap)
    dear = metric(page, "Profit").inner_text()
    assert figure(dear) < figure(cheap)

    button(page, "Adopt this point").click()
    expect(page.get_by_text("The scenario has changed since")).to_be_visible()

    open_tool(page, "Compare")
    expect(page.get_by_role("row").filter(has_text="Cost per distance")).to_contain_text("6.5")
    profit = page.get_by_role("row").filter(has_text="Profit")
    assert figure(profit.get_by_role("cell").last.inner_text()) >= figure(dear)
    labels = page.locator(".waterfalllayer .bartext")
    expect(labels.first).to_be_visible()
    *steps, after = map(figure, labels.all_text_contents())
    assert len(steps) > 1
    assert round(sum(steps), 2) == after
    expect(map_of(page).locator(".legend")).to_contain_text("Lost")


def test_a_stopped_sweep_keeps_its_points(page):
    page.goto("/what_if")
    type_value(page, "Values", 100)
    button(page, "Run sweep").click()
    expect(page.get_by_text(re.compile(r"Solved [1-9]"))).to_be_visible()
    button(page, "Stop").click()
    expect(page.get_by_text(re.compile(r"Stopped early, with [1-9]\d? of 100"))).to_be_visible()
    expect(button(page, "Adopt this point")).to_be_enabled()


def test_a_fitted_curve_is_adopted_and_its_plan_is_put_at_risk(page):
    page.goto("/what_if?tool=Fit+demand")
    expect(page.get_by_text("Two facts cannot settle three numbers")).to_be_visible()
    type_value(page, "Nobody buys from this price up (if you know)", 40)
    expect(metric(page, "Nobody buys from")).to_have_text("40.00")
    button(page, "Use this curve").click()
    expect(button(page, "This curve is in use")).to_be_disabled()

    open_tool(page, "Risk")
    expect(page.get_by_text("How an overflow is costed")).to_be_visible()
    assert figure(metric(page, "Bad case").inner_text()) < figure(metric(page, "Planned profit").inner_text())


def test_a_dropped_customer_is_served_anyway(page):
    page.goto("/")
    expect(page.get_by_text(re.compile("Would earn")).first).to_be_visible()
    wait_for_plan(page)
    map_of(page)
    button(page, "Serve anyway").click()
    expect(page.get_by_text(re.compile("Serve .*: (profit falls|makes no difference)"))).to_be_visible()
    button(page, "Adopt").click()
    expect(page.get_by_text(re.compile("status consider → serve"))).to_be_visible()


@pytest.mark.usefixtures("charts")
def test_a_tornado_is_drawn_and_the_pricing_policies_are_in_order(page, server):
    workspace = server.workspace_with(load_sample("teaching"))
    page.goto(f"/what_if?tool=Tornado&workspace={workspace.id}")
    page.get_by_role("radio", name="Quick").click()
    button(page, "Draw tornado").click()
    expect(page.get_by_text("matters most. The current inputs earn")).to_be_visible()
    expect(page.locator(".barlayer .point").nth(9)).to_be_attached()

    open_tool(page, "Value of pricing")
    button(page, "Compare policies").click()
    policies = ("One markup for everyone", "One markup for each band of distance", "One markup for each customer")
    single, by_band, by_customer = (figure(metric(page, name).inner_text()) for name in policies)
    assert 0 < single <= by_band <= by_customer
    workspace.refresh()
    assert round(workspace.result.profit, 2) == by_customer

    page.locator(".st-key-pricing_0_download button").first.click()
    with page.expect_download() as download:
        page.locator(".st-key-pricing_0_prices button").click()
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert len({(row["zone"], row["markup"]) for row in rows}) == 1
    page.keyboard.press("Escape")
    page.locator(".st-key-pricing_0_adopt button").click()
    expect(page.locator(".st-key-pricing_0_adopt")).to_contain_text("In use")
    workspace.refresh()
    assert (workspace.scenario.customers[0].zone, round(workspace.result.profit, 2)) == ("Everyone", single)


def test_typed_sales_take_decimal_commas_and_survive_a_reload(page):
    page.goto("/what_if?tool=Fit+demand")
    page.get_by_text("Past prices and sales").click()
    for column, cells in enumerate((("14,5", "18"), ("200", "100"))):
        select_cell(page, 0, column)
        for cell in cells:
            type_in_cell(page, cell)
    choke_price = metric(page, "Nobody buys from").inner_text()
    assert 18 < figure(choke_price) < 30
    page.reload()
    page.get_by_text("Past prices and sales").click()
    expect(page.locator("#glide-cell-1-0")).to_have_text("14,5")
    expect(metric(page, "Nobody buys from")).to_have_text(choke_price)


def test_only_a_fit_that_can_tell_is_adopted_and_only_knowingly(page, server):
    prices = range(12, 22)
    customers = [{"segment": "pub", "price_today": price, "demand": 9000 / price**2.5} for price in prices]
    customers += [{"segment": "shop", "price_today": price, "demand": price} for price in prices]
    segments = {name: {"elasticity": 4, "v": 1} for name in ("pub", "shop")}
    pricing = {"a": None, "b": None, "elasticity": 4, "markups": None, "price_changes": [0, 0.05], "segments": segments}
    workspace = server.workspace_with(line_scenario(customers, pricing=pricing, assumed=["curve:pub", "curve:shop"]))
    page.goto(f"/what_if?tool=Fit+demand&workspace={workspace.id}")
    expect(page.get_by_role("row").filter(has_text="shop")).to_contain_text("Wrong sign")
    expect(button(page, "Use this curve")).to_be_disabled()
    page.get_by_text("my prices were not set by how much").click()
    button(page, "Use this curve").click()
    expect(button(page, "This curve is in use")).to_be_disabled()
    workspace.refresh()
    assert [curve.elasticity for curve in workspace.scenario.pricing.segments.values()] == [2.5, 4]
    assert workspace.scenario.assumed == ("curve:shop",)


def test_a_proposed_site_is_shown_on_the_map_and_adopted(page, server):
    customers = [{"x": 100 + n, "y": n % 2} for n in range(4)]
    workspace = server.workspace_with(line_scenario(customers, [{"fixed_cost": 25}]))
    page.goto(f"/what_if?tool=New+depot&workspace={workspace.id}")
    page.get_by_role("radio", name="Quick").click()
    button(page, "Find sites").click()
    expect(page.get_by_text("1 new depot would earn")).to_be_visible()
    expect(map_of(page).locator(".label")).to_have_text("Best place")
    button(page, "Adopt").click()
    expect(metric(page, "Depots open")).to_have_text("1 of 2")
    workspace.refresh()
    assert (workspace.scenario.depots[1].fixed_cost, workspace.result.plan.routes[0].depot) == (25, "N1")
    assert workspace.scenario.assumed == ("depots#N1",)  # nobody typed that cost
