import pytest

from priceroute.store.access import is_own_machine

DIRECT = {"Host": "localhost:8501", "Origin": "http://localhost:8501"}


@pytest.fixture(autouse=True)
def no_switch(monkeypatch):
    monkeypatch.delenv("PRICEROUTE_SHARED", raising=False)


@pytest.mark.parametrize(
    ("address", "host"), [("127.0.0.1", "127.0.0.1"), ("localhost", "localhost"), ("::1", "[::1]")]
)
def test_a_direct_visit_to_loopback_is_the_owner(address, host):
    assert is_own_machine(address, {"Host": f"{host}:8501", "Origin": f"http://{host}:8501"})


@pytest.mark.parametrize("address", [None, "", "0.0.0.0", "::", "192.0.2.1", "class.example"])
def test_a_server_that_others_can_reach_is_shared(address):
    assert not is_own_machine(address, DIRECT)


@pytest.mark.parametrize(
    "headers",
    [
        {},
        DIRECT | {"X-Forwarded-For": "192.0.2.1"},
        DIRECT | {"forwarded": "for=192.0.2.1"},
        DIRECT | {"X-Real-Ip": "192.0.2.1"},
        DIRECT | {"Host": "class.example"},
        DIRECT | {"Host": "localhost.example"},
        DIRECT | {"Host": "[broken"},
        DIRECT | {"Origin": "https://class.example"},
    ],
)
def test_a_visit_through_a_proxy_is_shared(headers):
    assert not is_own_machine("127.0.0.1", headers)


def test_a_server_can_be_declared_shared(monkeypatch):
    monkeypatch.setenv("PRICEROUTE_SHARED", "1")
    assert not is_own_machine("127.0.0.1", DIRECT)
