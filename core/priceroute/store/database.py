"""The SQLite file: its tables, its format version, its transactions, and what to do when it is damaged."""

import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from priceroute.model.errors import InputError

FORMAT = 2
FILE_NAME = "workspaces.sqlite"

# The columns `work` and `solved` hold JSON whose bulky values are digests of rows in `parts`: see documents.py.
_TABLES = (
    """CREATE TABLE workspaces (
        id TEXT PRIMARY KEY, is_home INTEGER NOT NULL, revision INTEGER NOT NULL, position INTEGER NOT NULL,
        solved TEXT)""",
    """CREATE TABLE steps (
        workspace TEXT NOT NULL, position INTEGER NOT NULL, label TEXT NOT NULL, work TEXT NOT NULL,
        PRIMARY KEY (workspace, position))""",
    """CREATE TABLE saved (
        workspace TEXT NOT NULL, name TEXT NOT NULL, saved_at REAL NOT NULL, customers INTEGER NOT NULL,
        depots INTEGER NOT NULL, profit REAL, work TEXT NOT NULL, solved TEXT, PRIMARY KEY (workspace, name))""",
    """CREATE TABLE parts (
        workspace TEXT NOT NULL, digest TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (workspace, digest))""",
)
# A store of format 1 has at most the first of these. All that it holds is read as it is.
_SINCE_FORMAT_1 = (
    """CREATE TABLE IF NOT EXISTS notes (
        workspace TEXT NOT NULL, topic TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (workspace, topic))""",
    """CREATE TABLE known (
        workspace TEXT NOT NULL, inputs TEXT NOT NULL, used_at REAL NOT NULL, size INTEGER NOT NULL,
        content TEXT NOT NULL, PRIMARY KEY (workspace, inputs))""",
    f"PRAGMA user_version = {FORMAT}",
)


class StoreError(InputError):
    """Saved work cannot be read or written."""


class Database:
    """One connection, shared by a server's threads. Without a folder, nothing outlives the process."""

    def __init__(self, folder: Path | None) -> None:
        self.path = folder / FILE_NAME if folder else None
        self.set_aside: Path | None = None  # where a damaged file was moved to
        self._lock = threading.RLock()
        with self._plain_errors():
            if folder:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self._connect():
                self._move_aside()
                self._connect()

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[sqlite3.Connection]:
        """All of the block is stored or none of it, even if the process is killed."""
        with self._lock, self._plain_errors():
            if self._connection.in_transaction:
                yield self._connection
                return
            with self._connection:
                self._connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield self._connection

    def close(self) -> None:
        self._connection.close()

    def _connect(self) -> bool:
        """False if the file is damaged, or is not a store."""
        self._connection = sqlite3.connect(
            self.path or ":memory:", timeout=20, isolation_level=None, check_same_thread=False
        )
        try:
            sound = self._is_sound()
        except (sqlite3.Error, StoreError) as error:
            self.close()
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                return False
            raise
        if not sound:
            self.close()
            return False
        self._connection.execute("PRAGMA journal_mode = WAL")
        self._connection.execute("PRAGMA synchronous = NORMAL")
        with self.transaction() as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            for statement in {0: (*_TABLES, *_SINCE_FORMAT_1), 1: _SINCE_FORMAT_1}.get(version, ()):
                connection.execute(statement)
        return True

    def _is_sound(self) -> bool:
        query = "SELECT user_version, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version"
        version, tables = self._connection.execute(query).fetchone()
        if version > FORMAT:
            raise StoreError(
                f"The saved work in {self.path} has format {version}, and this PriceRoute reads up to format "
                f"{FORMAT}; upgrade PriceRoute. The file is left as it is."
            )
        return bool(version) == bool(tables) and self._connection.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)

    def _move_aside(self) -> None:
        assert self.path, "a new database in memory is never damaged"
        name = f"damaged-{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(3)}.sqlite"
        for suffix in ("-wal", "-shm", ""):
            file = self.path.with_name(self.path.name + suffix)
            if file.exists():
                file.rename(file.with_name(name + suffix))
        self.set_aside = self.path.with_name(name)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise StoreError(
                f"The saved work in {self.path} cannot be reached ({error}). "
                "Check that the disk has room and the folder may be written to, then start PriceRoute again."
            ) from error
