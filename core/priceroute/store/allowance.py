"""How much a visitor to a shared server may keep, and for how long. The home workspace is free of both."""

import math
import os
import shutil
import sqlite3
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from priceroute.model.errors import InputError
from priceroute.model.numbers import count
from priceroute.store.errors import StoreError
from priceroute.store.tables import CONTENT_COLUMNS, drop_unused_parts

_MEGABYTE, _DAY = 1_000_000, 86_400
_RESERVE = 200 * _MEGABYTE  # of the disk, which no visitor gets: without accounts, one may open many workspaces


@dataclass(frozen=True)
class Allowance:
    megabytes: float = 500
    days: int | None = None  # since the last visit; None is for ever

    @classmethod
    def chosen_by_host(cls) -> Self:
        return cls(_setting("PRICEROUTE_VISITOR_MB") or cls.megabytes, _setting("PRICEROUTE_EXPIRY_DAYS"))

    def __str__(self) -> str:
        end = f"is deleted {count(self.days, 'day')} after its last visit" if self.days else "never expires"
        return f"Each visitor's workspace holds up to {self.megabytes:,g} MB, and {end}."

    def make_room(self, connection: sqlite3.Connection, workspace: str, files: Path, more: int = 0) -> None:
        """Raises unless a workspace, its folder of `files` and `more` bytes fit, if need be with less history."""
        if connection.execute("SELECT 1 FROM workspaces WHERE id = ? AND is_home", (workspace,)).fetchone():
            return
        if shutil.disk_usage(files.parents[1]).free - more < _RESERVE:
            raise StoreError("This server's disk is nearly full; tell whoever runs it.")
        room = self.megabytes * _MEGABYTE - more - _folder_size(files)
        whole_store = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        if connection.execute(whole_store).fetchone()[0] <= room:
            return
        while _stored_size(connection, workspace) > room:
            if not _forget_oldest(connection, workspace):
                raise StoreError(
                    f"This server keeps up to {self.megabytes:,g} MB for each visitor, and this would take more. "
                    "Delete saved scenarios or an uploaded map, or run PriceRoute on your own computer."
                )

    def expired(self, connection: sqlite3.Connection) -> list[str]:
        """The days of a workspace that an older release made count from the first time that this is asked."""
        if self.days is None:
            return []
        connection.execute("INSERT OR IGNORE INTO visits SELECT id, ? FROM workspaces", (time.time(),))
        query = "SELECT id FROM workspaces JOIN visits ON workspace = id WHERE NOT is_home AND seen_at < ?"
        return [id for (id,) in connection.execute(query, (time.time() - self.days * _DAY,))]


def _setting(variable: str) -> int | None:
    text = os.environ.get(variable, "").strip()
    if text and not (text.isdecimal() and 0 < float(text) < 1e9):
        raise InputError(f'{variable} must be a whole number from 1 up, not "{text}"; mend it, or leave it unset.')
    return int(text) if text else None


def _folder_size(folder: Path) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # it has gone meanwhile
                size += os.path.getsize(os.path.join(parent, name))
    return size


def _stored_size(connection: sqlite3.Connection, workspace: str) -> float:
    queries = (f"SELECT total(length({column})) FROM {table} WHERE workspace = ?" for table, column in CONTENT_COLUMNS)
    return math.fsum(connection.execute(query, (workspace,)).fetchone()[0] for query in queries)


def _forget_oldest(connection: sqlite3.Connection, workspace: str) -> bool:
    """The older half of the undo steps and of the plans known for other inputs. False if there were none."""
    steps = connection.execute(
        """DELETE FROM steps WHERE workspace = :id AND 2 * position <
            (SELECT position FROM workspaces WHERE id = :id)
            + (SELECT min(position) FROM steps WHERE workspace = :id)""",
        {"id": workspace},
    )
    known = connection.execute(
        """DELETE FROM known WHERE workspace = :id AND inputs IN (
            SELECT inputs FROM known WHERE workspace = :id ORDER BY used_at
            LIMIT (SELECT count(*) / 2 FROM known WHERE workspace = :id))""",
        {"id": workspace},
    )
    drop_unused_parts(connection, workspace)
    return steps.rowcount + known.rowcount > 0
