"""A workspace's stored versions, and which of them is the current one."""

import sqlite3
import time
from dataclasses import dataclass

from priceroute.model.scenario import MATRICES, Scenario

MAX_STEPS = 100
_MATRIX_CELLS_KEPT = 25_000_000  # each step may hold matrices of its own


@dataclass(frozen=True)
class Head:
    """The stored state. `revision` rises with every edit, undo and redo, so that a tab can tell it is behind."""

    revision: int
    position: int
    work: str
    solved: str | None
    undo_label: str | None
    redo_label: str | None


NO_HEAD = Head(0, -1, "", None, None, None)  # of a workspace that is not stored: not yet, or no longer


def read_head(connection: sqlite3.Connection, workspace: str) -> Head:
    row = connection.execute(
        """SELECT revision, workspaces.position, coalesce(here.work, ''), solved,
            CASE WHEN before.label NOTNULL THEN here.label END, next.label
        FROM workspaces
        LEFT JOIN steps AS here ON here.workspace = id AND here.position = workspaces.position
        LEFT JOIN steps AS before ON before.workspace = id AND before.position = workspaces.position - 1
        LEFT JOIN steps AS next ON next.workspace = id AND next.position = workspaces.position + 1
        WHERE id = ?""",
        (workspace,),
    ).fetchone()
    return Head(*row) if row else NO_HEAD


def steps_of(connection: sqlite3.Connection, workspace: str) -> dict[int, str]:
    """The stored work at each position, the oldest first."""
    query = "SELECT position, work FROM steps WHERE workspace = ? ORDER BY position"
    return dict(connection.execute(query, (workspace,)))


def add_workspace(connection: sqlite3.Connection, workspace: str, is_home: bool) -> None:
    """There is never a second home."""
    query = "INSERT INTO workspaces SELECT ?, ? AND NOT EXISTS (SELECT 1 FROM workspaces WHERE is_home), 0, 0, NULL"
    connection.execute(query, (workspace, is_home))
    note_visit(connection, workspace)


def note_visit(connection: sqlite3.Connection, workspace: str) -> None:
    connection.execute("INSERT OR REPLACE INTO visits VALUES (?, ?)", (workspace, time.time()))


def write_step(
    connection: sqlite3.Connection, workspace: str, position: int, label: str, work: str, scenario: Scenario
) -> None:
    """Make this the newest version: steps that were undone go, and so do the oldest."""
    cells = sum(len(getattr(scenario, matrix)) ** 2 for matrix in MATRICES)
    kept = min(MAX_STEPS, max(3, _MATRIX_CELLS_KEPT // max(cells, 1)))
    connection.execute(
        "DELETE FROM steps WHERE workspace = ? AND (position >= ? OR position < ?)",
        (workspace, position, position - kept),
    )
    add_step(connection, workspace, position, label, work)


def add_step(connection: sqlite3.Connection, workspace: str, position: int, label: str, work: str) -> None:
    connection.execute("INSERT INTO steps VALUES (?, ?, ?, ?)", (workspace, position, label, work))
    move_to(connection, workspace, position)


def move_to(connection: sqlite3.Connection, workspace: str, position: int) -> None:
    query = "UPDATE workspaces SET position = ?, revision = revision + 1 WHERE id = ?"
    connection.execute(query, (position, workspace))
