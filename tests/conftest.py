import gc

import pytest


def pytest_configure():
    gc.set_threshold(50_000)  # at Python's 700, the collector goes through all the libraries again and again


@pytest.fixture(autouse=True, scope="session")
def _session_data_folder(tmp_path_factory):
    """Keeps servers and workers that outlive one test away from the user's own saved work."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRICEROUTE_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PRICEROUTE_DATA_DIR", str(tmp_path_factory.mktemp("data")))
