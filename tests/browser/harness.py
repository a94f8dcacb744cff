"""A real server and a real Chromium, for the browser tests, the dashboard's benchmark and the screenshots."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from playwright.sync_api import expect

from priceroute.store import Database, Workspace

CHECKOUT = Path(__file__).resolve().parents[2]
PATIENCE = 120_000  # milliseconds; enough to compile the solver on a busy machine
PRICEROUTE = (sys.executable, "-c", "from priceroute.cli import main; main()", "app", "--no-browser", "--port")
STREAMLIT = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port")
_SHELL = "chromium-headless-shell"


class Server:
    """The dashboard on a free loopback port. Each visit without a workspace in its URL gets a fresh one."""

    def __init__(self, folder, command=STREAMLIT, cwd=CHECKOUT, **environment):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.data = Path(folder)
        self.data.mkdir(parents=True, exist_ok=True)
        self.log = self.data / "server.log"
        settings = {**os.environ, "PRICEROUTE_DATA_DIR": str(folder), "PRICEROUTE_SHARED": "1", **environment}
        with self.log.open("wb") as log:
            self.process = subprocess.Popen([*command, str(self.port)], cwd=cwd, env=settings, stdout=log, stderr=log)

    def __enter__(self):
        deadline = time.monotonic() + PATIENCE / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", self.port)).close()
            except OSError:
                time.sleep(0.05)
            else:
                return self
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def workspace_with(self, scenario):
        """A new workspace; its link is `/?workspace=` and its id."""
        return Workspace.create(Database(self.data), scenario)

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()


def find_chromium(frugal=False):
    whole = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
    return next(filter(None, map(shutil.which, (_SHELL, *whole) if frugal else (*whole, _SHELL))), None)


@contextmanager
def chromium(playwright, frugal=False):
    """The Chromium on PATH, or else Playwright's own, with every host but this machine out of its reach.

    A `frugal` one takes a third less of the processor: it paints coarsely, and does not optimise short-lived scripts.
    That suits tests, but not measurements or pictures.
    """
    expect.set_options(timeout=PATIENCE)
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-gpu"]
    flags += ["--js-flags=--no-turbofan --no-maglev --single-threaded-gc"] * frugal
    browser = playwright.chromium.launch(executable_path=find_chromium(frugal), args=flags)
    if frugal:
        browser.new_context = partial(browser.new_context, device_scale_factor=0.5, reduced_motion="reduce")
    try:
        yield browser
    finally:
        browser.close()


def open_tab(browser, url, width=1366, height=768, theme="light"):
    """A tab of its own user; `page.goto("/data")` is relative to `url`."""
    context = browser.new_context(base_url=url, viewport={"width": width, "height": height}, color_scheme=theme)
    context.set_default_timeout(PATIENCE)
    return context.new_page()


def settle(page):
    """Wait until the page's script has run to its end, and check that it met no fault."""
    expect(page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')).to_be_attached()
    assert page.get_by_text("Something went wrong on this page").count() == 0


def map_of(page, position=0):
    """A map's container, once it is drawn. It holds `path.route`, `path.dot`, `.pin` and `.legend`."""
    frame = page.locator('iframe[title="streamlit_folium.st_folium"]').nth(position).content_frame
    container = frame.locator(".plan-map[data-drawn]")
    expect(container).to_be_attached()
    return container


def metric(page, label):
    """The element with a headline figure's value."""
    labelled = page.get_by_test_id("stMetricLabel").get_by_text(label, exact=True)
    return page.get_by_test_id("stMetric").filter(has=labelled).get_by_test_id("stMetricValue").first


def wait_for_plan(page):
    """Wait until the Plan page shows a plan for its current inputs."""
    expect(page.locator(".st-key-plan_status")).to_contain_text(re.compile(r", [\d.]+ s\.|Stored plan\."))
    settle(page)


def type_value(page, label, value):
    box = page.get_by_label(label, exact=True).filter(visible=True)
    expect(box).to_have_count(1)  # a box that moves stays in its old place too, until the script has ended
    box.fill(str(value))
    box.press("Enter")


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()
