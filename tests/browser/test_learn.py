from playwright.sync_api import expect

from priceroute.model.numbers import money
from priceroute.samples import load_sample
from tests.browser.harness import map_of, settle
from tests.support.brute_force import best_profit


def best():
    return money(best_profit(load_sample("teaching")))


def finding(page):
    return page.locator(".st-key-finding")


def slide(page, key, before, after):
    expect(finding(page)).to_contain_text(before)
    settle(page)
    page.get_by_role("slider").press(key)
    expect(finding(page)).to_contain_text(after)
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_each_step_of_the_lesson_shows_its_effect(page):
    page.goto("/learn")
    slide(page, "End", "A higher markup would earn more", "A lower markup would earn more")
    press(page, "Next")
    slide(page, "Home", "Everything fits", "markups rise")
    expect(map_of(page).get_by_text("Hotel 70%")).to_be_visible()
    press(page, "Next")
    slide(page, "End", "It is served", "It is dropped")
    press(page, "Next")
    slide(page, "End", "It opens", "It stays closed")
    press(page, "Next")
    slide(page, "Home", "Prices first: The plan serves 4 of 7", "Prices first: The plan serves 2 of 7")
    expect(finding(page)).to_contain_text(f"for a profit of {best()}")


def test_the_heuristic_plays_on_the_map_and_the_equations_are_solved(page):
    page.goto("/learn?chapter=The+two-phase+heuristic")
    expect(finding(page)).to_contain_text("round 1: pick a depot")
    expect(map_of(page).locator("path.route")).to_have_count(0)
    press(page, "Step on")
    expect(finding(page)).to_contain_text("gather a subgroup")
    expect(map_of(page).locator("path.route")).to_have_count(1)
    press(page, "Play")
    expect(finding(page)).not_to_contain_text("round 1: gather a subgroup")
    press(page, "Pause")
    expect(page.get_by_role("button", name="Pause")).to_have_count(0)
    slide(page, "End", "Phase 1", "The result")

    press(page, "Next")
    expect(page.get_by_text(f"proves that no plan earns more than {best()}")).to_be_visible()
    expect(page.get_by_text("(13) A depot is either open or closed.")).to_be_attached()
    expect(page.locator(".katex-error")).to_have_count(0)
