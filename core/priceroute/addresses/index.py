"""A look-up table on disk, which is built when it is first needed, and again if it is damaged."""

import os
import re
import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from priceroute.model.errors import InputError
from priceroute.roads.extracts import scratch_folder

VERSION = 2  # in the files' names; raise it when their tables or the keys in `spelling` change
_BUILDING: dict[Path, threading.Lock] = {}


class Index:
    def __init__(self, folder: Path, name: str, fill: Callable[[sqlite3.Connection], None]) -> None:
        self._path, self._fill = folder.resolve() / f"{name}-{VERSION}.sqlite", fill

    @property
    def is_built(self) -> bool:
        return self._path.exists()

    def rows(self, query: str, *values: object) -> list[Any]:
        try:
            return self._read(query, values)
        except sqlite3.DatabaseError:
            pass
        with _BUILDING.setdefault(self._path, threading.Lock()):
            try:
                return self._read(query, values)  # another tab may have built it meanwhile
            except sqlite3.DatabaseError:
                self._build()
        return self._read(query, values)

    def _read(self, query: str, values: tuple[object, ...]) -> list[Any]:
        uri = re.sub("^file://(?!/)", "file:////", self._path.as_uri())  # SQLite takes no server's name as a host
        with closing(sqlite3.connect(f"{uri}?immutable=1&mode=ro", uri=True)) as database:
            return database.execute(query, values).fetchall()

    def _build(self) -> None:
        with scratch_folder(self._path.parent) as scratch:
            try:
                with closing(sqlite3.connect(scratch / self._path.name)) as database:
                    database.execute("PRAGMA journal_mode = OFF")
                    self._fill(database)
                    database.commit()
            except sqlite3.OperationalError as error:
                raise InputError(f"{self._path.parent} cannot be written to: {error}.") from None
            os.replace(scratch / self._path.name, self._path)
        for outdated in set(self._path.parent.glob(f"{self._path.name.partition('-')[0]}-*.sqlite")) - {self._path}:
            with suppress(OSError):  # another release may have it open
                outdated.unlink()
