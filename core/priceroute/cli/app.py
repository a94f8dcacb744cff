"""Starting the dashboard."""

import socket

from priceroute.cli.shared import say
from priceroute.locations import bundle_folder
from priceroute.model.errors import InputError
from priceroute.store.access import is_loopback
from priceroute.store.allowance import Allowance
from priceroute.workers import shared_pool


def launch(host: str, port: int | None, open_browser: bool) -> None:
    """Serve until interrupted; without a port, on the first free one from 8501.

    The other settings come from the `.streamlit` folder beside `app.py`, wherever this is run from.
    """
    _require_free(host, port)
    allowance = Allowance.chosen_by_host()
    if not is_loopback(host) or allowance != Allowance():
        say(f"{allowance} PRICEROUTE_VISITOR_MB and PRICEROUTE_EXPIRY_DAYS set these.")
    shared_pool()  # a worker loads the solver while Streamlit starts
    from streamlit.web import cli

    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": not open_browser,
        "browser.serverAddress": "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    cli.main(["run", str(bundle_folder() / "app.py"), *flags], prog_name="streamlit", standalone_mode=False)


def _require_free(host: str, port: int | None) -> None:
    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        place = host if port is None else f"port {port} of {host}"
        raise InputError(
            f"The dashboard cannot listen on {place}; choose another --port or --host. ({error})"
        ) from None
