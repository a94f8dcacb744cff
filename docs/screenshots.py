"""Retakes the pictures in docs/images. Run it from the checkout: `python -m docs.screenshots`."""

import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.browser.harness import Server, choose, chromium, map_of, open_tab, settle, type_value, wait_for_plan

IMAGES = Path(__file__).parent / "images"


def plan(page: Page) -> None:
    page.goto("/")
    wait_for_plan(page)
    type_value(page, "Price sensitivity (b), exact value", 0.19)
    expect(page.locator(".st-key-plan_status")).to_contain_text("0.19")
    expect(page.get_by_text("below the best possible").or_(page.get_by_text("Proven best")).first).to_be_visible()
    expect(map_of(page).locator(".town").first).to_be_attached()
    page.wait_for_timeout(4_000)  # for the bound to settle


def today(page: Page) -> None:
    page.goto("/")
    choose(page, "Sample", "Drinks wholesaler")
    expect(page.locator(".st-key-plan_actions")).to_contain_text("Close")
    expect(page.get_by_text("below the best possible").first).to_be_visible()


def methods(page: Page) -> None:
    page.goto("/")
    choose(page, "Sample", "25 customers")
    expect(page.locator(".st-key-plan_header")).to_contain_text("25 customers")
    page.get_by_role("link", name="Methods").click()
    page.get_by_role("button", name="Run").click()
    map_of(page)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        sync_playwright() as playwright,
        chromium(playwright) as browser,
    ):
        for scene in (plan, today, methods):
            page = open_tab(browser, server.url)
            scene(page)
            page.get_by_test_id("stHeader").click()  # takes focus and hover off the controls
            settle(page)
            page.wait_for_timeout(1000)
            page.screenshot(path=IMAGES / f"{scene.__name__}.png")
            page.context.close()


if __name__ == "__main__":
    main()
