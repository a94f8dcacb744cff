"""What the server does once, around all tabs."""

import asyncio
import gc
import importlib
import logging
import posixpath
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.resources import files

import streamlit as st
from starlette.middleware import Middleware
from starlette.responses import FileResponse
from starlette.routing import Route

from pages.shared.crowd import may_work_unasked
from pages.shared.downloads import give_downloads_time
from pages.shared.ground import ground_route
from pages.shared.internals import ignore_pages_folder
from pages.shared.origins import RefuseForeignOrigins
from pages.shared.session import open_database
from pages.shared.text import plain
from priceroute.model.errors import InputError
from priceroute.store import Allowance, StoreError
from priceroute.workers import shared_pool
from priceroute.workers.pool import Pool
from priceroute.workers.tasks import do_nothing, load_solver

# Not streamlit_folium itself, which registers its component only when a page imports it.
_SLOW_IMPORTS = ("pandas", "folium.plugins", "priceroute.figures.charts")
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, a large plan sets off hundreds, and some go through everything
_SECONDS_BETWEEN_EXPIRIES, _SECONDS_BEFORE_RULES = 3600, 15

MIDDLEWARE = (Middleware(RefuseForeignOrigins),)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    ignore_pages_folder()
    give_downloads_time()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    expiring = asyncio.create_task(_expire_workspaces(Allowance.chosen_by_host()))
    pool = shared_pool()
    warming = asyncio.create_task(_warm_up(pool))
    threading.Thread(target=_import_ahead, daemon=True).start()
    if not st.get_option("server.headless"):  # Streamlit leaves this to an app with a lifespan
        url = f"http://{st.get_option('browser.serverAddress')}:{st.get_option('server.port')}"
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    try:
        yield
    finally:
        expiring.cancel()
        warming.cancel()
        pool.close()


def routes() -> list[Route]:
    """Plotly's script from the installed package, and the ground under maps, so that neither needs the internet."""
    script = str(files("plotly") / "package_data" / "plotly.min.js")
    path = posixpath.join("/", st.get_option("server.baseUrlPath"), "plotly.min.js")
    return [Route(path, lambda _: FileResponse(script, media_type="text/javascript")), ground_route()]


def show_fault(error: Exception) -> bool:
    """Stands in for the traceback, which goes to the server's log."""
    if isinstance(error, InputError):
        st.error("  \n".join(map(plain, error.problems)))
    else:
        st.error(
            "**Something went wrong on this page.** Your work is saved. Reload the page to try again; "
            "if it keeps happening, the server's log has the details.",
            icon=":material/error:",
        )
    return True


async def _warm_up(pool: Pool) -> None:
    """The plain search at once. The rules follow the first answers, so that their first use need not wait."""
    if may_work_unasked():
        search = pool.submit(do_nothing, lane="quick")
        while not search.done:
            await asyncio.sleep(1)
        await asyncio.sleep(_SECONDS_BEFORE_RULES)
        while not pool.is_idle("background"):  # or it would start a further worker, of some 180 MB
            await asyncio.sleep(_SECONDS_BEFORE_RULES / 3)
        pool.submit(load_solver, "rules", lane="background", needs=("search", "rules"))


async def _expire_workspaces(allowance: Allowance) -> None:
    while allowance.days:
        try:
            await asyncio.to_thread(lambda: open_database()[0].expire())
        except StoreError as error:
            logging.getLogger(__name__).warning("Old workspaces could not be deleted. %s", error)
        await asyncio.sleep(_SECONDS_BETWEEN_EXPIRIES)


def _import_ahead() -> None:
    """The browser takes a moment to open, and the first page should not have to wait for these."""
    for module in _SLOW_IMPORTS:
        importlib.import_module(module)
