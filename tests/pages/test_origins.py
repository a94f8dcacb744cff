import asyncio
from unittest.mock import patch

import pytest
from streamlit import config, net_util
from streamlit.testing.v1.util import patch_config_options
from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed

from pages.shared.origins import RefuseForeignOrigins

HOST = "school.test:8501"


def is_accepted(origin):
    sent = []

    async def streamlit(scope, receive, send):
        sent.append(_is_origin_allowed(origin, HOST))

    async def send(message):
        sent.append(message["type"] != "websocket.close")

    headers = [(b"host", HOST.encode()), *([] if origin is None else [(b"origin", origin.encode())])]
    with (
        patch_config_options({"server.corsAllowedOrigins": ["https://proxy.test"]}),
        patch("streamlit.get_option", config.get_option),
    ):
        asyncio.run(RefuseForeignOrigins(streamlit)({"type": "websocket", "headers": headers}, None, send))
    return sent == [True]


@pytest.fixture(autouse=True)
def _no_look_up(monkeypatch):
    for name in ("get_internal_ip", "get_external_ip"):
        monkeypatch.setattr(net_util, name, lambda: pytest.fail("An address was looked up."))


@pytest.mark.parametrize("origin", [None, f"http://{HOST}", "http://localhost:9000", "https://PROXY.test"])
def test_our_own_pages_and_a_named_proxy_are_accepted(origin):
    assert is_accepted(origin)


@pytest.mark.parametrize("origin", ["http://other.test", "http://school.test:1", "null", "", "http://[", "//localhost"])
def test_any_other_origin_is_refused_without_a_look_up(origin):
    assert not is_accepted(origin)
