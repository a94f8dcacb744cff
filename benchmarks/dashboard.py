"""How long someone waits at the dashboard, measured in Chromium against the `priceroute` command."""

import statistics
import tempfile
from pathlib import Path
from time import perf_counter

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.tables import print_table
from priceroute.generator import generate
from tests.browser.harness import PRICEROUTE, Server, chromium, map_of, open_tab, wait_for_plan

_MOVES = 10
_NEXT_DRAWING = """(map, drawings) => new Promise(painted => {
    const look = () => requestAnimationFrame(Number(map.dataset.drawn) > drawings ? painted : look);
    look();
})"""


def run(data: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright, chromium(playwright) as browser:
        folder = Path(scratch)
        cache = {"NUMBA_CACHE_DIR": str(folder / "empty cache")}
        rows = [
            ("First plan, on the very first start", "60 s", _start(browser, folder / "first", cache)),
            ("First plan, on a later start", "6 s", _start(browser, folder / "later", cache)),
        ]
        with Server(folder / "moves", PRICEROUTE, **cache) as server:
            rows += [*_default_sample(browser, server), *_large_scenario(browser, server)]
    print_table("The dashboard", ("Wait", "Target", "Measured"), rows)


def _start(browser: Browser, folder: Path, cache: dict[str, str]) -> str:
    """From starting the command to routes on the map, with no stored plan."""
    began = perf_counter()
    with Server(folder, PRICEROUTE, **cache) as server:
        page = open_tab(browser, server.url)
        page.goto("/")
        map_of(page).locator("path.route").first.wait_for(state="attached")
        waited = perf_counter() - began
        page.context.close()
    return f"{waited:.1f} s"


def _default_sample(browser: Browser, server: Server) -> list[tuple[str, str, str]]:
    page = open_tab(browser, server.url)
    page.goto("/")
    wait_for_plan(page)
    page.get_by_text("the best possible").or_(page.get_by_text("Proven best")).first.wait_for()  # all is compiled
    waits = [_move(page, "ArrowRight" if move < _MOVES / 2 else "ArrowLeft") for move in range(_MOVES)]
    page.context.close()
    return [
        (f"Control to redrawn map, default sample, median of {_MOVES}", "2 s", f"{statistics.median(waits):.1f} s"),
        ("The slowest of those", "2 s", f"{max(waits):.1f} s"),
    ]


def _large_scenario(browser: Browser, server: Server) -> list[tuple[str, str, str]]:
    workspace, page = server.workspace_with(generate(10_000, 100)), open_tab(browser, server.url)
    began = perf_counter()
    page.goto(f"/?workspace={workspace.id}")
    map_of(page)
    shown = perf_counter() - began
    wait_for_plan(page)
    solved = perf_counter() - began
    moved = _move(page, "ArrowRight")
    process = psutil.Process(server.process.pid)
    memory = sum(member.memory_info().rss for member in (process, *process.children()))
    page.context.close()
    return [
        ("10,000 customers: controls and places shown", "", f"{shown:.1f} s"),
        ("10,000 customers: first plan", "", f"{solved:.1f} s"),
        ("10,000 customers: control to redrawn map", "", f"{moved:.1f} s"),
        ("10,000 customers: memory of the server and all workers", "", f"{memory / 1e9:.2f} GB"),
    ]


def _move(page: Page, key: str) -> float:
    """From a key press on a slider until the new plan is painted."""
    page.wait_for_timeout(1000)
    drawn = map_of(page)
    drawings = int(drawn.get_attribute("data-drawn") or 0)
    slider = page.get_by_role("slider", name="Cost of a unit (w)")
    slider.focus()
    began = perf_counter()
    page.keyboard.press(key)
    drawn.evaluate(_NEXT_DRAWING, drawings)
    waited = perf_counter() - began
    wait_for_plan(page)
    return waited
