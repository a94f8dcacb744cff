"""What the What-if and Methods pages last found, by name.

They name the fields of the engine's records, so renaming or dropping one needs a migration; the row's `release` is
there for that. A damaged finding counts as absent, since it can be worked out again.
"""

import json
import zlib
from collections.abc import Callable
from typing import Any

from priceroute import __version__
from priceroute.store.damage import reading
from priceroute.store.database import Database
from priceroute.store.documents import Documents
from priceroute.store.errors import DamagedError, StoreError
from priceroute.store.plain_data import from_text, to_text
from priceroute.store.tables import drop_unused_parts


class Findings:
    def __init__(self, database: Database, workspace: str, documents: Documents, tell: Callable[[str], None]) -> None:
        self._database, self._workspace, self._documents, self._tell = database, workspace, documents, tell

    def put(self, name: str, finding: Any) -> None:
        text, scenarios = to_text(finding)
        content = zlib.compress(text.encode(), 1)
        with self._database.transaction(adding_to=self._workspace) as connection:
            outlines = json.dumps([self._documents.write_scenario(connection, scenario) for scenario in scenarios])
            row = (self._workspace, name, __version__, outlines, content)
            connection.execute("INSERT OR REPLACE INTO findings VALUES (?, ?, ?, ?, ?)", row)
            drop_unused_parts(connection, self._workspace)

    def get(self, name: str) -> Any:
        """What `put` was last given, or None."""
        query = "SELECT scenarios, content FROM findings WHERE workspace = ? AND name = ?"
        try:
            with reading(), self._database.transaction(write=False) as connection:
                if not (row := connection.execute(query, (self._workspace, name)).fetchone()):
                    return None
                scenarios = [self._documents.read_scenario(connection, outline) for outline in json.loads(row[0])]
            with reading():
                return from_text(zlib.decompress(row[1]).decode(), scenarios)
        except (DamagedError, StoreError):
            self._tell("An earlier result of this page could not be read, and has to be worked out again.")
            return None

    def delete(self, name: str) -> None:
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM findings WHERE workspace = ? AND name = ?", (self._workspace, name))
            drop_unused_parts(connection, self._workspace)
