"""A workspace's named scenarios, each with its plan."""

import itertools
import re
import sqlite3
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from priceroute.editing.work import Work
from priceroute.model.errors import InputError
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.text import without_halves
from priceroute.store.database import Database
from priceroute.store.documents import Documents, Solved, same_content
from priceroute.store.errors import DamagedError
from priceroute.store.tables import drop_unused_parts

MAX_NAME_LENGTH = 120


@dataclass(frozen=True)
class Saved:
    """A line of the list of saved scenarios. `profit` is None without a plan."""

    name: str
    saved_at: float
    customers: int
    depots: int
    profit: float | None


class Library:
    def __init__(self, database: Database, workspace: str, documents: Documents, tell: Callable[[str], None]) -> None:
        self._database, self._workspace, self._documents, self._tell = database, workspace, documents, tell

    def list(self) -> tuple[Saved, ...]:
        """Newest first."""
        query = "SELECT name, saved_at, customers, depots, profit FROM saved WHERE workspace = ? ORDER BY saved_at DESC"
        with self._database.transaction(write=False) as connection:
            return tuple(Saved(*row) for row in connection.execute(query, (self._workspace,)))

    def load(self, name: str) -> tuple[Scenario, Result | None]:
        """A saved scenario, and the result that was solved for exactly it, if any."""
        work, result = self.load_work(name)
        return work.scenario, result

    def load_work(self, name: str) -> tuple[Work, Result | None]:
        with self._database.transaction(write=False) as connection:
            work_text, solved_text = self._texts(connection, name)
            losses, solved = list[str](), None
            try:
                work = self._documents.read_work(connection, work_text, losses)
            except DamagedError:
                raise DamagedError(f'"{name}" is damaged beyond reading; delete it from the saved scenarios.') from None
            try:
                solved = self._documents.read_solved(connection, solved_text)
            except DamagedError:
                losses.append("Its plan has to be solved again.")
        if losses:
            self._tell(f'The saved scenario "{name}" is damaged. {" ".join(losses)}')
        named = work.scenario.model_copy(update={"name": name})
        return replace(work, scenario=named), solved.result if solved else None

    def add(self, name: str, work: Work | Scenario, result: Result | None = None, *, overwrite: bool = False) -> str:
        """Save under a name, with the result that was solved for it. Returns the name, tidied."""
        work = work if isinstance(work, Work) else Work(work)
        scenario = work.scenario
        with self._database.transaction(adding_to=self._workspace) as connection:
            name = _tidy(name) if overwrite else self._require_free(name)
            facts = (time.time(), len(scenario.customers), len(scenario.depots), result and result.profit)
            work_text = self._documents.write_work(connection, work)
            solved_text = self._documents.write_solved(connection, Solved(scenario, result) if result else None)
            connection.execute(
                "INSERT OR REPLACE INTO saved VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (self._workspace, name, *facts, work_text, solved_text),
            )
        return name

    def copy(self, name: str) -> str:
        """Returns the copy's name."""
        with self._database.transaction(adding_to=self._workspace):
            return self.add(self.free_name(name, "copy"), *self.load_work(name))

    def rename(self, name: str, new_name: str) -> None:
        with self._database.transaction() as connection:
            self._texts(connection, name)
            if _tidy(new_name) != name:
                values = (self._require_free(new_name), self._workspace, name)
                connection.execute("UPDATE saved SET name = ? WHERE workspace = ? AND name = ?", values)

    def delete(self, name: str) -> None:
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM saved WHERE workspace = ? AND name = ?", (self._workspace, name))
            drop_unused_parts(connection, self._workspace)

    def holds(self, work: Work) -> bool:
        """Whether this work is already saved, under any name."""
        with self._database.transaction(adding_to=self._workspace) as connection:
            text = self._documents.write_work(connection, work)
            rows = connection.execute("SELECT work FROM saved WHERE workspace = ?", (self._workspace,)).fetchall()
        return any(same_content(text, saved) for (saved,) in rows)

    def free_name(self, name: str, remark: str = "") -> str:
        """An unused name like `name`, `name (2)`, `name (remark)` or `name (remark 2)`."""
        taken = {saved.name for saved in self.list()}
        stem = re.sub(rf" \({remark} ?\d*\)$", "", name) if remark else name
        stem = " ".join(stem.split())[: MAX_NAME_LENGTH - len(remark) - 10].strip() or "Scenario"
        endings = itertools.chain([remark], (f"{remark} {number}".strip() for number in itertools.count(2)))
        names = (f"{stem} ({ending})" if ending else stem for ending in endings)
        return next(candidate for candidate in names if candidate not in taken)

    def _require_free(self, name: str) -> str:
        name = _tidy(name)
        if any(saved.name == name for saved in self.list()):
            raise InputError(f'A saved scenario is already called "{name}"; choose another name.')
        return name

    def _texts(self, connection: sqlite3.Connection, name: str) -> tuple[str, str | None]:
        query = "SELECT work, solved FROM saved WHERE workspace = ? AND name = ?"
        if row := connection.execute(query, (self._workspace, name)).fetchone():
            return row
        raise InputError(f'No saved scenario is called "{name}". It may have been renamed or deleted in another tab.')


def _tidy(name: str) -> str:
    name = " ".join(without_halves(name).split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"Give the scenario a name of 1 to {MAX_NAME_LENGTH} characters.")
    return name
