"""Records that SQLite finds sound, but that no longer say what was stored."""

import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from priceroute.store.errors import DamagedError, StoreError

_MENDS = (
    "UPDATE workspaces SET revision = 1 WHERE typeof(revision) != 'integer' OR revision NOT BETWEEN 0 AND 1e15",
    """UPDATE workspaces SET is_home = NOT EXISTS (SELECT 1 FROM workspaces WHERE is_home = 1)
        WHERE is_home NOT IN (0, 1)""",
    # Most likely it was the current step; if that is there, it is put before all others.
    """UPDATE OR IGNORE steps SET position = coalesce((SELECT position FROM workspaces WHERE id = workspace), 0)
        WHERE typeof(position) != 'integer' OR position > 1e15""",
    "UPDATE OR IGNORE steps SET position = -rowid WHERE typeof(position) != 'integer' OR position > 1e15",
    """UPDATE workspaces SET position = (SELECT coalesce(max(position), 0) FROM steps WHERE workspace = id)
        WHERE NOT EXISTS (SELECT 1 FROM steps WHERE workspace = id AND steps.position = workspaces.position)""",
    "UPDATE steps SET label = 'A change' WHERE typeof(label) != 'text'",
    "UPDATE saved SET saved_at = :now WHERE saved_at NOT BETWEEN 1e9 AND 1e10",
    "UPDATE saved SET customers = 0 WHERE typeof(customers) != 'integer'",
    "UPDATE saved SET depots = 0 WHERE typeof(depots) != 'integer'",
    "UPDATE saved SET profit = NULL WHERE profit NOT BETWEEN -1e300 AND 1e300",
)


@contextmanager
def reading() -> Iterator[None]:
    """Whatever a record's content makes go wrong becomes a `DamagedError`. A failing disk stays what it is."""
    try:
        yield
    except StoreError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError, zlib.error) as error:
        raise DamagedError("A record of the saved work is damaged.") from error


def lenient_text(stored: bytes) -> str:
    """SQLite's own decoding would fail a whole query for one broken character."""
    return stored.decode(errors="replace")


def mend_small_columns(connection: sqlite3.Connection) -> None:
    """Positions, dates and names, so that every query can rely on them. Documents are judged as they are read."""
    for mend in _MENDS:
        connection.execute(mend, {"now": time.time()})
    for row, name, is_text in connection.execute(
        "SELECT rowid, CAST(name AS BLOB), typeof(name) = 'text' FROM saved"
    ).fetchall():
        if not is_text or lenient_text(name).encode() != name:
            connection.execute("UPDATE OR IGNORE saved SET name = ? WHERE rowid = ?", (lenient_text(name), row))
