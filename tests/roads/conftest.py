import shutil

import pytest

from priceroute.locations import data_folder
from priceroute.roads.extracts import find_extract, keep_extract_at
from priceroute.roads.measuring import measure_roads
from priceroute.roads.networks import close_networks
from tests.support.roads import MockOsrm, need_engine
from tests.support.tiny_map import at, scenario_at, write_tiny_map


@pytest.fixture(scope="package")
def tiny_map(tmp_path_factory):
    return write_tiny_map(tmp_path_factory.mktemp("my maps"))


@pytest.fixture(scope="package")
def _built(tmp_path_factory, tiny_map):
    need_engine()
    folder = tmp_path_factory.mktemp("data with spaces")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRICEROUTE_DATA_DIR", str(folder))
        extract = keep_extract_at(tiny_map)
        measure_roads(scenario_at([at(0, 0)], [at(1, 1)]), extract)
    return folder, extract.key


@pytest.fixture
def extract(_built):
    """The tiny map, already built, in this test's own data folder."""
    folder, key = _built
    shutil.copytree(folder, data_folder(), dirs_exist_ok=True)
    return find_extract(key)


@pytest.fixture
def mock():
    with MockOsrm() as server:
        yield server


@pytest.fixture(autouse=True)
def _no_engine_left():
    yield
    close_networks()
