"""The SQLite file and the folder of files beside it: transactions, expiry, and what to do when the file is damaged."""

import secrets
import shutil
import sqlite3
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path

from priceroute.store.allowance import Allowance
from priceroute.store.damage import lenient_text, mend_small_columns
from priceroute.store.errors import StoreError
from priceroute.store.tables import FORMAT, bring_up_to_date, delete_workspace

FILE_NAME = "workspaces.sqlite"


class Database:
    """One connection, shared by a server's threads. Without a folder, nothing outlives the process."""

    def __init__(self, folder: Path | None, allowance: Allowance | None = None) -> None:
        self.allowance = allowance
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
    def transaction(self, *, write: bool = True, adding_to: str | None = None) -> Iterator[sqlite3.Connection]:
        """All of the block is stored or none of it, even if the process is killed.

        It fails if the workspace that it is `adding_to` then exceeds its allowance.
        """
        with self._lock, self._plain_errors():
            if self._connection.in_transaction:
                yield self._connection
                return
            with self._connection:
                self._connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield self._connection
                if adding_to:
                    self.require_room(adding_to)

    def folder_of(self, workspace: str) -> Path:
        """For files that a workspace keeps outside the store. It need not exist yet."""
        return (self.path.parent if self.path else Path(self._scratch.name)) / "files" / workspace

    def require_room(self, workspace: str, more: int = 0) -> None:
        if self.allowance:
            with self.transaction() as connection:
                self.allowance.make_room(connection, workspace, self.folder_of(workspace), more)

    def expire(self) -> None:
        """Delete the workspaces whose time is up, and give their room back to the disk."""
        with self.transaction() as connection:
            expired = self.allowance.expired(connection) if self.allowance else []
            for workspace in expired:
                shutil.rmtree(self.folder_of(workspace), ignore_errors=True)
                delete_workspace(connection, workspace)
        with self._lock, self._plain_errors():
            is_half_empty = "SELECT 2 * freelist_count > page_count FROM pragma_freelist_count, pragma_page_count"
            if expired and self._connection.execute(is_half_empty).fetchone()[0]:
                self._connection.execute("VACUUM")

    def close(self) -> None:
        self._connection.close()

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="priceroute-")

    def _connect(self) -> bool:
        """False if the file is damaged, or is not a store."""
        if self.path:
            _take_in_log(self.path)
        self._connection = sqlite3.connect(
            self.path or ":memory:", timeout=20, isolation_level=None, check_same_thread=False
        )
        self._connection.text_factory = lenient_text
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
        self._connection.execute("PRAGMA synchronous = NORMAL")
        with self.transaction() as connection:
            bring_up_to_date(connection)
            mend_small_columns(connection)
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
        for suffix in ("-journal", "-wal", "-shm", ""):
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


def _take_in_log(path: Path) -> None:
    """Earlier releases wrote ahead to a log, which leaves the file itself out of date, and fails on a network drive.

    With the file to itself, SQLite reads such a log without the shared memory that those drives lack. Nothing is
    changed while another program has the store open, or if it is of a newer format.
    """
    with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as connection:
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        if version <= FORMAT and connection.execute("PRAGMA journal_mode").fetchone() == ("wal",):
            connection.execute("PRAGMA journal_mode = DELETE")
            path.with_name(f"{path.name}-shm").unlink(missing_ok=True)
