import re
import shutil
import socket
import sys

import psutil
import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from priceroute import InputError
from priceroute.cli.app import launch
from priceroute.samples import load_sample
from tests.browser.harness import CHECKOUT, PRICEROUTE, STREAMLIT, Server, open_tab, settle, type_value, wait_for_plan

# `streamlit run`, with the look-ups of this computer's addresses replaced by a line in the log.
WITHOUT_LOOK_UPS = """
from streamlit import net_util
from streamlit.web.cli import main
net_util.get_internal_ip = net_util.get_external_ip = lambda: print("Looked up", flush=True)
main(prog_name="streamlit")
"""


def test_the_command_serves_a_cold_deep_link_privately_and_leaves_no_worker(browser, tmp_path):
    with Server(tmp_path, PRICEROUTE, cwd=tmp_path) as server:
        page, asked = open_tab(browser, server.url), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"/methods?workspace={server.workspace_with(load_sample('city')).id}")
        expect(page.get_by_role("heading", name="Compare the methods")).to_be_visible()
        expect(page.get_by_role("link", name="What if")).to_be_visible()
        settle(page)
        process = psutil.Process(server.process.pid)
        listening = {c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN}
        assert listening == {"127.0.0.1"}
        assert [url for url in asked if url.startswith("http") and not url.startswith(server.url)] == []

        page.get_by_role("link", name="Plan").click()
        wait_for_plan(page)
        expect(page.get_by_text(re.compile(r"At most \d(\.\d+)?% below the best|At most 10%")).first).to_be_visible()
        type_value(page, "Time limit (seconds)", 3600)
        page.get_by_role("button", name="Solve", exact=True).click()
        expect(page.get_by_text("best profit")).to_be_visible()
        for worker in process.children():
            worker.kill()
        expect(page.get_by_role("alert").filter(has_text="ended unexpectedly")).to_be_visible()
        type_value(page, "Cost of a unit (w), exact value", 11.5)
        expect(page.locator(".st-key-plan_status")).to_contain_text("11.5")
        page.context.close()
        workers = process.children()
    assert workers
    assert psutil.wait_procs(workers, timeout=30)[1] == []


def test_a_port_in_use_is_refused_in_plain_words():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="another --port"):
        launch("127.0.0.1", taken.getsockname()[1], open_browser=False)


@pytest.fixture(scope="module")
def faulty_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faulty")
    for part in ("pages", ".streamlit"):
        shutil.copytree(CHECKOUT / part, folder / part)
    shutil.copy(CHECKOUT / "app.py", folder)
    (folder / "pages" / "plan.py").write_text("raise KeyError('inner workings')")
    command = (sys.executable, "-c", WITHOUT_LOOK_UPS, *STREAMLIT[3:])
    with Server(folder / "data", command, cwd=folder, PRICEROUTE_BACKGROUND="0") as server:
        yield server


def test_an_unexpected_fault_is_a_plain_message(browser, faulty_server):
    page = open_tab(browser, faulty_server.url)
    page.goto("/")
    expect(page.get_by_role("alert")).to_contain_text("Something went wrong")
    assert "inner workings" not in page.content()
    page.context.close()
    assert "inner workings" in faulty_server.log.read_text()


def test_a_foreign_origin_is_refused_before_any_address_is_looked_up(faulty_server):
    address = f"ws://127.0.0.1:{faulty_server.port}/_stcore/stream"
    with pytest.raises(InvalidStatus, match="403"):
        connect(address, origin="https://other.test", proxy=None, open_timeout=120)
    assert "Looked up" not in faulty_server.log.read_text()
