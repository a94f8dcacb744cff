import pytest

from priceroute.roads.extracts import keep_extract_at
from tests.support.tiny_map import write_tiny_map


@pytest.fixture(scope="session")
def map_file(tmp_path_factory):
    return write_tiny_map(tmp_path_factory.mktemp("map"))


@pytest.fixture(scope="session")
def extract(map_file):
    return keep_extract_at(map_file)
