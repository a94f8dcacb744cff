"""One tab's hold on a workspace's stored versions. Every change is stored before the call returns."""

import json
import secrets
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from pydantic import TypeAdapter

from priceroute.editing.merge import merge
from priceroute.editing.work import TABLES, DraftRow, Work, drafts_left, edited
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.store import history
from priceroute.store.database import Database
from priceroute.store.documents import Documents, Solved
from priceroute.store.errors import DamagedError, StoreError
from priceroute.store.findings import Findings
from priceroute.store.library import Library
from priceroute.store.recovery import next_readable, recover
from priceroute.store.tables import drop_unused_parts

_SECONDS_BETWEEN_VISITS = 3600

_Arguments = ParamSpec("_Arguments")
_Holder = TypeVar("_Holder", bound="Hold")


def alone(
    method: Callable[Concatenate[_Holder, _Arguments], None],
) -> Callable[Concatenate[_Holder, _Arguments], None]:
    """One change at a time: a tab's next run may start while its last is still storing something."""

    @wraps(method)
    def locked(self: _Holder, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        with self._lock:
            method(self, *args, **kwargs)

    return locked


class Hold:
    """The current scenario with its undo history, the last plan, and the saved scenarios.

    Several tabs or servers may hold one workspace. Each sees the others' changes on `refresh`, and an edit made without
    seeing them is merged with them. If the disk fails, work goes on in memory and `save_error` says why.
    """

    def __init__(self, database: Database, id: str, first: Work | None = None, *, is_home: bool = False) -> None:
        """With `first`, it is a new workspace."""
        self.id = id
        self.notices: list[str] = []  # for the user; whoever shows them empties the list
        self.save_error: str | None = None
        self._database = database
        self._lock = threading.RLock()
        self._documents = Documents(id)
        self._told: set[str] = set()
        self.library = Library(database, id, self._documents, self._tell_once)
        self.findings = Findings(database, id, self._documents, self._tell_once)
        self._is_home, self._next_visit = is_home, 0.0
        self._head, self._solved_text = history.NO_HEAD, history.NO_HEAD.solved
        self._stored: Work | None = None
        self.solved: Solved | None = None
        if first:
            self._store(first, "Start")
        else:
            with database.transaction(write=False) as connection:
                self._catch_up(connection)

    @classmethod
    def create(cls, database: Database, scenario: Scenario, *, is_home: bool = False) -> Self:
        return cls(database, secrets.token_hex(16), Work(scenario, disposable=True, made_up=TABLES), is_home=is_home)

    @classmethod
    def find(cls, database: Database, id: str) -> Self | None:
        with database.transaction(write=False) as connection:
            known = connection.execute("SELECT 1 FROM workspaces WHERE id = ?", (id,)).fetchone()
        return cls(database, id) if known else None

    @classmethod
    def home(cls, database: Database, first_scenario: Callable[[], Scenario]) -> Self:
        """The workspace of whoever runs PriceRoute on their own machine."""
        with database.transaction(write=False) as connection:
            row = connection.execute("SELECT id FROM workspaces WHERE is_home").fetchone()
        hold = cls(database, row[0]) if row else cls.create(database, first_scenario(), is_home=True)
        return hold if row or hold.save_error else cls.home(database, first_scenario)  # another tab may have been first

    @property
    def scenario(self) -> Scenario:
        return self.work.scenario

    @property
    def result(self) -> Result | None:
        """The last result, but only if it was solved for the current inputs."""
        return self.solved.result if self.solved and self.solved.is_for(self.scenario) else None

    @property
    def folder(self) -> Path:
        """For files that belong to this workspace. They count towards its allowance, and expire with it."""
        return self._database.folder_of(self.id)

    def require_room(self, more: int = 0) -> None:
        """Raise `StoreError` unless what the workspace holds, and this many bytes more, are within its allowance."""
        self._database.require_room(self.id, more)

    @property
    def undo_label(self) -> str | None:
        """What `undo` would take back, if anything."""
        return self._head.undo_label

    @property
    def redo_label(self) -> str | None:
        return self._head.redo_label

    @alone
    def refresh(self) -> None:
        """Catch up with other tabs, and try again to store what could not be stored."""
        self._note_visit()
        if self.work is not self._stored:
            self._store(self.work, "Changes made while saving failed")
        with self._noting_failure(), self._database.transaction(write=False) as connection:
            if self.work is self._stored:
                self._catch_up(connection)
        self._recall()

    @alone
    def update(
        self, scenario: Scenario, label: str, drafts: tuple[DraftRow, ...] | None = None, *, confirms: bool = True
    ) -> None:
        """One undoable edit of the current scenario. Unless it `confirms`, a changed assumption stays one."""
        drafts = drafts_left(self.work.drafts, scenario) if drafts is None else drafts
        if scenario != self.scenario or drafts != self.work.drafts:
            self._store(edited(self.work, scenario, drafts, confirms=confirms), label)
            self._recall()

    @alone
    def start(
        self, work: Work | Scenario, label: str, result: Result | None = None, *, disposable: bool = False
    ) -> None:
        """Turn to another scenario. Work in hand that is saved nowhere joins the saved scenarios first."""
        work = work if isinstance(work, Work) else Work(work)
        self.refresh()
        with self._noting_failure():  # if the work in hand cannot be put away, it stays in hand
            if self._set_aside(self.work, "autosaved"):
                self.notices.append("Your earlier work is now among the saved scenarios.")
            self._store(replace(work, origin=secrets.token_hex(8), disposable=disposable), label)
            self._keep(None)
            if result:
                self.keep(work.scenario, result)
            self._recall()

    def open(self, name: str) -> None:
        """Turn to a saved scenario and its plan."""
        work, result = self.library.load_work(name)
        self.start(work, f"Open {name}", result)

    def save(self, name: str, *, overwrite: bool = False) -> str:
        """Save the current scenario under a name, with its plan if that is up to date."""
        return self.library.add(name, self.work, self.result, overwrite=overwrite)

    def keep(self, scenario: Scenario, result: Result) -> None:
        """Remember the latest result, with the scenario that it was solved for."""
        self._keep(Solved(scenario, result))

    def jot(self, topic: str, content: Any) -> None:
        """Keep something that the user typed and that is no part of a scenario. Undo does not cover it."""
        with self._noting_failure(), self._database.transaction(adding_to=self.id) as connection:
            connection.execute("INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", (self.id, topic, json.dumps(content)))

    def jotted(self, topic: str, shape: Any = Any) -> Any:
        """What `jot` last kept on a topic, or None. What is not of that `shape`, such as `list[str]`, is damaged."""
        query = "SELECT content FROM notes WHERE workspace = ? AND topic = ?"
        with self._noting_failure(), self._database.transaction(write=False) as connection:
            if row := connection.execute(query, (self.id, topic)).fetchone():
                with suppress(ValueError):
                    return TypeAdapter(shape).validate_json(row[0])
                self._tell_once("A stored choice of map, or a table of past sales, was damaged; give it again.")
        return None

    def undo(self) -> None:
        if self.undo_label:
            self._travel(-1)

    def redo(self) -> None:
        if self.redo_label:
            self._travel(+1)

    @alone
    def _travel(self, steps: int) -> None:
        with self._noting_failure(), self._database.transaction() as connection:
            if history.read_head(connection, self.id).revision == self._head.revision:
                target = next_readable(connection, self.id, self._documents, self._head.position, steps)
                if target != self._head.position + steps:
                    self.notices.append("A version in the history is damaged, and cannot be gone back to.")
                if target is not None:
                    history.move_to(connection, self.id, target)
            else:
                self.notices.append("Another tab changed this scenario, so nothing was undone or redone. Look again.")
            self._catch_up(connection)
        self._recall()

    def _recall(self) -> None:
        """Called whenever the current inputs may have become others."""

    def _note_visit(self) -> None:
        if time.time() >= self._next_visit:
            self._next_visit = time.time() + _SECONDS_BETWEEN_VISITS
            with suppress(StoreError), self._database.transaction() as connection:
                if history.read_head(connection, self.id) is history.NO_HEAD:
                    self._stored = None  # it expired under an open tab, which puts back what it has in hand
                else:
                    history.note_visit(connection, self.id)

    def _store(self, work: Work, label: str) -> None:
        self.work = work
        try:
            with self._database.transaction() as connection:
                head = history.read_head(connection, self.id)
                if head is history.NO_HEAD:
                    history.add_workspace(connection, self.id, self._is_home)
                elif head.revision != self._head.revision:
                    with suppress(DamagedError):
                        work = self._reconcile(work, self._documents.read_work(connection, head.work))
                text = self._documents.write_work(connection, work)
                history.write_step(connection, self.id, head.position + 1, label, text, work.scenario)
                drop_unused_parts(connection, self.id)
                self.require_room()  # which may shorten the history
                head = history.read_head(connection, self.id)
        except StoreError as error:
            self.save_error = str(error)
        else:
            self._head, self.work, self._stored, self.save_error = head, work, work, None

    def _reconcile(self, mine: Work, theirs: Work) -> Work:
        if self._stored and (merged := merge(self._stored, mine, theirs)):
            return merged
        name = self._set_aside(theirs, "other tab")
        where = f'is among the saved scenarios, as "{name}"' if name else "comes back with Undo"
        self.notices.append(f"Another tab made a change that clashes with yours. Yours stands; its version {where}.")
        return mine

    def _set_aside(self, work: Work, remark: str) -> str | None:
        if work.disposable or self.library.holds(work):
            return None
        result = self.solved.result if self.solved and self.solved.is_for(work.scenario) else None
        return self.library.add(self.library.free_name(work.scenario.name, remark), work, result)

    @alone
    def _keep(self, solved: Solved | None) -> None:
        self.solved = solved
        with self._noting_failure():
            with self._database.transaction(adding_to=self.id) as connection:
                text = self._documents.write_solved(connection, solved)
                updated = connection.execute("UPDATE workspaces SET solved = ? WHERE id = ?", (text, self.id))
                drop_unused_parts(connection, self.id)
            self._solved_text = text if updated.rowcount else None

    def _catch_up(self, connection: sqlite3.Connection) -> None:
        head = history.read_head(connection, self.id)
        if head is history.NO_HEAD:
            return
        if head.revision != self._head.revision or self._head is history.NO_HEAD:
            try:
                work = self._documents.read_work(connection, head.work)
            except DamagedError:
                self.notices.append(recover(connection, self.id, self._documents, head.position))
                head = history.read_head(connection, self.id)
                work = self._documents.read_work(connection, head.work)
            self.work = self._stored = work
        if head.solved != self._solved_text:
            try:
                self.solved = self._documents.read_solved(connection, head.solved)
            except DamagedError:
                self.solved = None
                self._tell_once("The last plan was damaged, so it is solved again.")
            self._solved_text = head.solved
        self._head = head

    def _tell_once(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self.notices.append(notice)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            self.save_error = str(error)
