"""The OSRM servers that the owner of this computer has named.

A scenario holds a random code for its server and never the address, so no file can send places anywhere.
"""

import contextlib
import re
import secrets
from dataclasses import dataclass
from urllib.parse import urlsplit

from priceroute.model.errors import InputError
from priceroute.roads.extracts import scratch_folder
from priceroute.roads.names import CODE_LENGTH, read_key, roads_folder, write_key


@dataclass(frozen=True)
class Server:
    url: str
    code: str
    name = "your OSRM server"

    @property
    def key(self) -> str:
        return write_key(self.name, self.code)


def name_server(address: str) -> Server:
    """Remember an address, without contacting it."""
    url = _read_address(address)
    if known := next((server for server in _named() if server.url == url), None):
        return known
    server = Server(url, secrets.token_hex(CODE_LENGTH // 2))
    with scratch_folder(roads_folder()) as scratch:
        (scratch / "address").write_text(url, "utf-8")
        (scratch / "address").rename(roads_folder() / f"{server.code}.server")
    return server


def find_server(key: str | None) -> Server | None:
    code = read_key(key)[1]
    return next((server for server in _named() if server.code == code), None) if code else None


def http_url(address: str) -> str | None:
    """A server's address as typed, made whole; None unless it is plain HTTP or HTTPS."""
    address = address.strip()
    url = (address if "://" in address else f"http://{address}").rstrip("/")
    with contextlib.suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not re.search(r"[\s@?#]", url):
            return url
    return None


def _named() -> list[Server]:
    servers = []
    for path in sorted(roads_folder().glob("*.server")):
        with contextlib.suppress(OSError, ValueError):
            servers.append(Server(_read_address(path.read_text("utf-8")), path.stem))
    return servers


def _read_address(address: str) -> str:
    """A pasted request counts for its server."""
    if url := http_url(re.split(r"/(?:table|route|nearest)/v1\b", address)[0]):
        return url
    raise InputError(
        "The address of an OSRM server looks like http://localhost:5000, with no user name, password or question mark."
    )
