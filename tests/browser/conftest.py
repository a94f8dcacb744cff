import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Server, chromium, find_chromium, open_tab

_WITHOUT_CHARTS = """
if (window === top && location.host && !document.cookie.includes("charts=")) window.plotlyLoaded = new Promise(() => {})
"""


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not find_chromium() and not Path(playwright.chromium.executable_path).exists():
            refuse = pytest.fail if os.environ.get("CI") else pytest.skip
            refuse("Chromium is not on PATH; install it, or run `playwright install chromium`.")
        with chromium(playwright, frugal=True) as launched:
            yield launched


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """Without background work, which would take a third of the tests' time. `test_serving.py` has that."""
    with Server(tmp_path_factory.mktemp("server"), PRICEROUTE_BACKGROUND="0") as running:
        yield running


@pytest.fixture
def _no_traceback(server):
    logged = server.log.stat().st_size
    yield
    news = server.log.read_bytes()[logged:].decode(errors="replace")
    assert "Traceback" not in news, news


@pytest.fixture
def new_tab(browser, server, _no_traceback):
    """Opens blank tabs, each with a fresh workspace. The test fails if the server logs a traceback meanwhile."""
    tabs = []

    def open_one(**options):
        tabs.append(open_tab(browser, server.url, **options))
        return tabs[-1]

    yield open_one
    for tab in tabs:
        tab.context.close()


@pytest.fixture(scope="package")
def _warm_tab(browser, server):
    tab = open_tab(browser, server.url)
    tab.add_init_script(_WITHOUT_CHARTS)
    yield tab
    tab.context.close()


@pytest.fixture
def page(_warm_tab, _no_traceback):
    """One tab for test after test, without `charts`: loading scripts anew would take most of the tests' time.

    A test that leaves routes or scripts in its tab takes a `new_tab`.
    """
    yield _warm_tab
    for other in _warm_tab.context.pages[1:]:
        other.close()
    if _warm_tab.url.startswith("http"):
        _warm_tab.evaluate("localStorage.clear(); sessionStorage.clear()")
    _warm_tab.goto("about:blank")
    _warm_tab.mouse.move(0, 0)
    _warm_tab.context.clear_cookies()


@pytest.fixture
def charts(page, server):
    page.context.add_cookies([{"name": "charts", "value": "on", "url": server.url}])
