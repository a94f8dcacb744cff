import pytest

from priceroute.generator import generate
from priceroute.store import Database, Workspace


@pytest.fixture
def database(tmp_path):
    database = Database(tmp_path)
    yield database
    database.close()


@pytest.fixture
def tab(database):
    return Workspace.create(database, generate(6, 2, segments=True))


@pytest.fixture
def reopen(tmp_path, tab):
    """Opens the workspace of `tab` as another server would: through a connection of its own."""
    opened = []

    def reopen():
        opened.append(Database(tmp_path))
        return Workspace.find(opened[-1], tab.id)

    yield reopen
    for database in opened:
        database.close()
