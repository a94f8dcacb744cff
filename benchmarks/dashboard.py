"""How long someone waits at the dashboard, measured in Chromium against the `priceroute` command."""

import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter, sleep

import numpy as np
import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.tables import print_table
from priceroute import Scenario
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.samples import DEFAULT_SAMPLE, load_sample
from tests.browser.harness import PRICEROUTE, Server, chromium, map_of, open_tab, wait_for_plan

Row = tuple[str, str]
_CONTROL = "Cost of a unit (w)"
_MOVES = 10
_NEXT_DRAWING = """(map, drawings) => new Promise(painted => {
    const look = () => requestAnimationFrame(Number(map.dataset.drawn) > drawings ? painted : look);
    look();
})"""


def run(data: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright, chromium(playwright) as browser:
        folder = Path(scratch)
        cache = {"NUMBA_CACHE_DIR": str(folder / "empty cache")}
        rows = [*_start(browser, folder / "first", cache, "the very first"), *_start(browser, folder, cache, "a later")]
        subprocess.run([sys.executable, "-m", "tests.support.compile_solvers"], env=os.environ | cache, check=True)
        places = (partial(_many_places, with_matrix=with_matrix) for with_matrix in (False, True))
        for number, measure in enumerate((_samples, _large_scenario, *places)):
            with Server(folder / f"server {number}", PRICEROUTE, **cache) as server:
                rows += measure(browser, server)
    print_table("The dashboard", ("Wait", "Measured"), rows)


def _start(browser: Browser, folder: Path, cache: dict[str, str], which: str) -> list[Row]:
    """From starting the command to routes on the map, and on to the plan for a control that is then moved."""
    began = perf_counter()
    with Server(folder, PRICEROUTE, **cache) as server:
        page = open_tab(browser, server.url)
        page.goto("/")
        map_of(page).locator("path.route").first.wait_for(state="attached")
        shown = perf_counter() - began
        wait_for_plan(page)
        page.get_by_role("slider", name=_CONTROL).press("ArrowRight")
        expect(page.locator(".st-key-plan_status")).to_contain_text(_CONTROL)
        solved = perf_counter() - began
        page.context.close()
    return [(f"On {which} start: first plan; first re-solve", f"{shown:.1f} s; {solved:.1f} s")]


def _samples(browser: Browser, server: Server) -> list[Row]:
    rows = []
    for name in (DEFAULT_SAMPLE, "wholesale", "week"):
        page = open_plan(browser, server, load_sample(name))
        page.get_by_text("the best possible").or_(page.get_by_text("Proven best")).first.wait_for()  # all is loaded
        waits = [move_control(page, "Cost per distance" if name == "week" else _CONTROL) for _ in range(_MOVES)]
        page.context.close()
        figures = f"{statistics.median(waits):.2f} s; {max(waits):.2f} s"
        rows.append((f"`{name}`: control to redrawn map, median and slowest of {_MOVES}", figures))
    return rows


def _large_scenario(browser: Browser, server: Server) -> list[Row]:
    open_plan(browser, server, load_sample(DEFAULT_SAMPLE)).context.close()  # the server has started
    workspace, page = server.workspace_with(generate(10_000, 100)), open_tab(browser, server.url)
    began = perf_counter()
    page.goto(f"/?workspace={workspace.id}")
    map_of(page).locator(".pin .mark:not(.hollow)").first.wait_for(state="attached")
    solved = perf_counter() - began
    wait_for_plan(page)
    moved = statistics.median(move_control(page) for _ in range(3))
    figures = f"{solved:.1f} s; {moved:.1f} s; {_memory(server)}"
    page.context.close()
    return [("10,000 customers: first plan on the map; control to map; memory", figures)]


def _many_places(browser: Browser, server: Server, with_matrix: bool) -> list[Row]:
    plain = generate(4_950, 50)
    page = open_plan(browser, server, plain.replace(distance_matrix=_winding(plain)) if with_matrix else plain)
    moved = statistics.median(move_control(page) for _ in range(3))
    figures = f"{moved:.1f} s; {_memory(server)}"
    page.context.close()
    return [(f"5,000 places, {'a' if with_matrix else 'no'} matrix: control to map; memory", figures)]


def _winding(scenario: Scenario) -> Matrix:
    straight = Distances(scenario).matrix()
    return Matrix(straight * np.random.default_rng(0).uniform(1, 1.2, straight.shape))


def open_plan(browser: Browser, server: Server, scenario: Scenario) -> Page:
    page = open_tab(browser, server.url)
    page.goto(f"/?workspace={server.workspace_with(scenario).id}")
    wait_for_plan(page)
    return page


def _memory(server: Server) -> str:
    """Of the server and all workers, once the longer search is under way. Pages that they share count once."""
    sleep(3)
    process = psutil.Process(server.process.pid)
    sizes = (member.memory_full_info() for member in (process, *process.children()))
    return f"{sum(getattr(size, 'pss', size.rss) for size in sizes) / 1e9:.2f} GB"


def move_control(page: Page, control: str = _CONTROL) -> float:
    """From a key press on a slider until the new plan is painted. Each value is new, so no plan is known for it."""
    page.wait_for_timeout(1000)
    drawn, slider = map_of(page), page.get_by_role("slider", name=control)
    slider.focus()
    drawings = int(drawn.get_attribute("data-drawn") or 0)
    began = perf_counter()
    page.keyboard.press("ArrowRight")
    drawn.evaluate(_NEXT_DRAWING, drawings)
    waited = perf_counter() - began
    wait_for_plan(page)
    return waited
