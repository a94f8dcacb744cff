"""Tells someone working on their own machine from a visitor to a shared server."""

import ipaddress
import os
from collections.abc import Mapping
from urllib.parse import urlsplit

_PROXY_HEADERS = ("forwarded", "x-forwarded-", "x-real-ip", "via")


def is_own_machine(server_address: str | None, headers: Mapping[str, str]) -> bool:
    """True if the server listens on loopback only, and the browser came to it directly. In doubt, it is shared."""
    if os.environ.get("PRICEROUTE_SHARED", "0") not in ("", "0"):
        return False
    sent = {name.lower(): value for name, value in headers.items()}
    if any(name.startswith(_PROXY_HEADERS) for name in sent):
        return False
    # A proxy may add no header and rewrite Host, but Origin is still the address that the browser used.
    urls = (f"//{sent.get('host', '')}", sent.get("origin", ""))
    try:
        return all(map(is_loopback, (server_address, *(urlsplit(url).hostname for url in urls))))
    except ValueError:
        return False


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False
