import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Server, chromium, find_chromium, open_tab


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not find_chromium() and not Path(playwright.chromium.executable_path).exists():
            refuse = pytest.fail if os.environ.get("CI") else pytest.skip
            refuse("Chromium is not on PATH; install it, or run `playwright install chromium`.")
        with chromium(playwright) as launched:
            yield launched


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """Without background work, which would take a third of the tests' time. `test_serving.py` has that."""
    with Server(tmp_path_factory.mktemp("server"), PRICEROUTE_BACKGROUND="0") as running:
        yield running


@pytest.fixture
def new_tab(browser, server):
    """Opens blank tabs, each with a fresh workspace. The test fails if the server logs a traceback meanwhile."""
    tabs, logged = [], server.log.stat().st_size

    def open_one(**options):
        tabs.append(open_tab(browser, server.url, **options))
        return tabs[-1]

    yield open_one
    for tab in tabs:
        tab.context.close()
    news = server.log.read_bytes()[logged:].decode(errors="replace")
    assert "Traceback" not in news, news


@pytest.fixture
def page(new_tab):
    return new_tab()
