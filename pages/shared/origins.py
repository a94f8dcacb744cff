"""Keeps other sites' pages from opening a WebSocket to this server."""

from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_POLICY_VIOLATION = 1008


class RefuseForeignOrigins:
    """Streamlit would refuse them too, but only after asking a web service for this computer's external address."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_refused = scope["type"] == "websocket" and _is_foreign(Headers(scope=scope))
        await (WebSocketClose(_POLICY_VIOLATION) if is_refused else self._app)(scope, receive, send)


def _is_foreign(headers: Headers) -> bool:
    """All that passes here, Streamlit accepts without a look-up."""
    origin = headers.get("origin")
    if origin is None or not st.get_option("server.enableCORS"):
        return False
    named = ("localhost", "127.0.0.1", st.get_option("browser.serverAddress"))
    allowed = {_hostname(url.strip()) for url in (*named, *st.get_option("server.corsAllowedOrigins"))} - {None}
    try:
        return urlsplit(origin).netloc != headers.get("host") and _hostname(origin) not in allowed
    except ValueError:
        return True


def _hostname(url: str) -> str | None:
    return urlsplit(url if "://" in url else f"http://{url}").hostname
