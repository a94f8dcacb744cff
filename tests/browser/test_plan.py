import json
import re

import pytest
from playwright.sync_api import expect

from priceroute import Plan, evaluate
from priceroute.generator import generate
from priceroute.model.numbers import money
from priceroute.samples import load_sample
from tests.browser.harness import choose, map_of, metric, type_value, wait_for_plan
from tests.support.tiny import line_scenario


def open_plan(page, server, scenario):
    workspace = server.workspace_with(scenario)
    page.goto(f"/?workspace={workspace.id}")
    wait_for_plan(page)
    return workspace


def status(page):
    return page.locator(".st-key-plan_status")


def view(drawn):
    return drawn.evaluate("() => [window.map.getZoom(), window.map.getCenter().lat, window.map.getCenter().lng]")


def routes(drawn):
    return drawn.locator("path.route").evaluate_all("paths => paths.map(path => path.getAttribute('d'))")


def test_a_slider_changes_the_profit_and_the_routes_and_keeps_the_zoom(page):
    page.goto("/")
    wait_for_plan(page)
    drawn = map_of(page)
    expect(drawn.locator("path.route").first).to_be_attached()
    for element in (drawn, metric(page, "Profit")):
        box = element.bounding_box()
        assert box["y"] + box["height"] <= 768
    whole = view(drawn)
    drawn.evaluate("() => { window.zoomed = new Promise(done => window.map.once('zoomend', () => done())) }")
    drawn.get_by_role("button", name="Zoom in").click()
    drawn.evaluate("() => window.zoomed")
    zoomed, old_routes, old_profit = view(drawn), routes(drawn), metric(page, "Profit").inner_text()
    assert zoomed[0] > whole[0]

    drawings = drawn.get_attribute("data-drawn")
    page.get_by_role("slider", name="Price sensitivity (b)").press("End")
    expect(status(page)).to_contain_text("Price sensitivity (b)")
    expect(metric(page, "Profit")).not_to_have_text(old_profit)
    expect(drawn).not_to_have_attribute("data-drawn", drawings)
    assert routes(drawn) != old_routes
    assert view(drawn) == zoomed


HOLD_BACK_THE_MAPS_SCRIPTS = """
    const append = Node.prototype.appendChild, released = new Promise(release => (window.release = release));
    Node.prototype.appendChild = function (child) {
        if (child.tagName !== "SCRIPT" || !child.src.startsWith("data:")) return append.call(this, child);
        document.body.dataset.held = true;
        released.then(() => append.call(this, child));
        return child;
    };
"""


def test_a_plan_that_arrives_while_the_map_loads_is_drawn(new_tab, server):
    page = new_tab()
    page.add_init_script(HOLD_BACK_THE_MAPS_SCRIPTS)
    workspace = open_plan(page, server, load_sample("teaching"))
    body = page.locator(".st-key-plan_map iframe").content_frame.locator("body[data-held]")
    expect(body).to_be_attached()
    type_value(page, "Vehicles", 1)
    expect(metric(page, "Vehicles used")).to_have_text("1 of 1")
    wait_for_plan(page)
    body.evaluate("() => window.release()")
    workspace.refresh()
    expect(map_of(page).locator("path.route")).to_have_count(1)
    expect(map_of(page).locator("path.dot.hollow")).to_have_count(len(workspace.result.costing.unserved))


def test_controls_change_only_their_own_value_and_follow_undo(page, server):
    scenario = generate(12, 2, segments=True)
    scenario = scenario.replace(pricing=scenario.pricing.replace(a=4.567891234, markups=(0.1, 0.1234567, 0.4)))
    workspace = open_plan(page, server, scenario)
    choose(page, "Curve to adjust", "Segment: loyal")
    box = page.get_by_role("spinbutton", name="Market size (a)")
    expect(box).to_have_value(str(scenario.pricing.segments["loyal"].a))
    type_value(page, "Market size (a), exact value", 3.14159)
    expect(status(page)).to_contain_text("3.14159")
    workspace.refresh()
    expected = scenario.to_dict()
    expected["pricing"]["segments"]["loyal"]["a"] = 3.14159
    assert workspace.scenario.to_dict() == expected

    type_value(page, "Vehicle capacity, exact value", -1)
    expect(page.get_by_text("must be above 0")).to_be_visible()
    page.locator(".st-key-plan_undo button:visible").click()
    expect(box).to_have_value(str(scenario.pricing.segments["loyal"].a))
    workspace.refresh()
    assert workspace.scenario == scenario

    page.locator(".st-key-plan_clear_vehicles button").click()
    expect(page.get_by_role("spinbutton", name="Vehicles")).to_have_value("")

    type_value(page, "Or type the levels (%)", "500, 600")
    expect(page.get_by_role("alert").filter(has_text="An empty plan")).to_contain_text("choke price")


def test_another_sample_takes_nothing_over_from_the_controls_of_the_last(page, server):
    workspace = open_plan(page, server, load_sample("teaching"))
    choose(page, "Sample", "City")
    expect(page.locator(".st-key-plan_header")).to_contain_text("City")
    wait_for_plan(page)
    page.get_by_role("slider", name="Cost of a unit (w)").press("ArrowRight")
    expect(status(page)).to_contain_text("Cost of a unit (w)")
    workspace.refresh()
    city = load_sample("city")
    assert workspace.scenario == city.replace(pricing=city.pricing.replace(w=workspace.scenario.pricing.w))


def test_two_tabs_solving_at_once_both_finish(new_tab, server):
    tabs = [new_tab(), new_tab()]
    workspaces = [server.workspace_with(generate(20, 2, seed)) for seed in (1, 2)]
    for tab, workspace in zip(tabs, workspaces, strict=True):
        tab.goto(f"/?workspace={workspace.id}", wait_until="commit")
    for tab, workspace in zip(tabs, workspaces, strict=True):
        wait_for_plan(tab)
        workspace.refresh()
        expect(metric(tab, "Profit")).to_have_text(money(evaluate(workspace.scenario, workspace.result.plan).profit))


def test_stop_keeps_the_plan_and_it_downloads(page, server):
    scenario = load_sample("city")
    open_plan(page, server, scenario)
    type_value(page, "Time limit (seconds)", 3600)
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.get_by_text("best profit")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Stop")).to_have_count(0)
    wait_for_plan(page)
    page.get_by_role("button", name="Download").first.click()
    with page.expect_download() as download:
        page.locator(".st-key-plan-download-plan button").click()
    costing = evaluate(scenario, Plan.from_dict(json.loads(download.value.path().read_text())))
    assert costing.routes
    expect(metric(page, "Profit")).to_have_text(money(costing.profit))


def test_a_rule_that_is_not_in_use_takes_no_room_and_a_depots_card_has_one_cost(page, server):
    open_plan(page, server, line_scenario([{"x": 50, "demand": 30}], [{}, {"x": 50, "fixed_cost": 190}]))
    expect(page.get_by_role("combobox", name="One markup for")).to_be_visible()
    expect(page.get_by_text(re.compile("shift|per hour|This rule|Zone prices|Vehicles to run"))).to_have_count(0)
    page.get_by_role("tab", name="Depots and fleet").click()
    expect(page.get_by_text("a fixed cost of 190.00, before what it saves or wins")).to_be_visible()
    page.get_by_role("button", name="Force open").click()
    expect(page.get_by_text("Force D2 open: profit falls by 90.00")).to_be_visible()


def test_an_operation_is_adjusted_by_kind_and_its_zones_are_costed(page, server):
    """The near customer earns 30 at 25% and 20 at 50%; the far one 30 and 40."""
    customers = [{"x": 0, "demand": 8, "segment": "keen"}, {"x": 30, "demand": 8}]
    pricing = {"segments": {"keen": {"a": 6.5, "b": 0.4, "v": 1}}}
    truck = {"name": "<b>Truck</b>", "capacity": 100, "cost_per_distance": 0.25, "fixed_cost": 1}
    van = {"name": "Van", "capacity": 100, "cost_per_distance": 0.1, "fixed_cost": 1}
    scenario = line_scenario(customers, pricing=pricing, fleet=van, other_fleets=[truck], speed=60)
    workspace = open_plan(page, server, scenario)
    operation = page.locator(".st-key-plan_operation")
    expect(operation).to_have_text(re.compile(r"Run 1 × Van\. Routes take 1:\W?00 h\."))

    choose(page, "One markup for", "Everyone")
    expect(page.locator(".st-key-plan_zones")).to_contain_text(re.compile("This rule costs (about )?10"))
    wait_for_plan(page)
    type_value(page, "Longest shift (minutes)", 30)
    expect(operation).to_contain_text("1 × <b>Truck</b>")
    workspace.refresh()
    assert [fleet.max_route_minutes for fleet in workspace.scenario.fleets] == [30, None]
    assert {customer.zone for customer in workspace.scenario.customers} == {"Everyone"}


@pytest.mark.usefixtures("charts")
def test_names_stay_text(page, server):
    name = "=1+1 <b>x</b> ${1+1} {{7*7}} *x* :smile: a->b www.x.org"
    data = load_sample("teaching").to_dict()
    data["name"] = name
    data["pricing"]["segments"] = {name: {key: data["pricing"][key] for key in "abv"}}
    data["customers"][0]["segment"] = name
    for place in (*data["depots"], *data["customers"]):
        place["name"] = name
    open_plan(page, server, type(load_sample("teaching")).from_dict(data))
    heading = page.locator(".st-key-plan_header h3")
    assert heading.inner_text().replace("\u2060", "").strip() == name
    expect(heading.locator("a, b, em")).to_have_count(0)
    expect(page.locator(".st-key-plan_demand .legendtext").last).to_have_text(name)
    drawn = map_of(page)
    expect(drawn.locator(".label").first).to_have_text(name)
    drawn.locator(".pin").first.hover()
    expect(drawn.locator(".leaflet-tooltip .heading")).to_have_text(name)
