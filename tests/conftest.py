import gc

import pytest


def pytest_configure():
    gc.set_threshold(50_000)  # at Python's 700, the collector goes through all the libraries again and again


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process gets all the browser's tests, and so starts one server. The slowest folders go first."""
    slowest = {"browser": 0, "solvers": 1, "workers": 2, "cli": 3, "analysis": 4}
    items.sort(key=lambda item: slowest.get(item.nodeid.removeprefix("tests/").partition("/")[0], len(slowest)))
    for item in items:
        file = item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group("browser" if file.startswith("tests/browser/") else file))


@pytest.fixture(autouse=True, scope="session")
def _session_data_folder(tmp_path_factory):
    """Keeps servers and workers that outlive one test away from the user's own saved work."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRICEROUTE_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PRICEROUTE_DATA_DIR", str(tmp_path_factory.mktemp("data")))
