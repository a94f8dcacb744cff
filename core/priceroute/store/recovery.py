"""What a workspace opens with when its current version is damaged. No stored version is deleted for that."""

import sqlite3
from contextlib import suppress

from priceroute.editing.work import TABLES, Work
from priceroute.samples import DEFAULT_SAMPLE, load_sample
from priceroute.store import history
from priceroute.store.documents import Documents
from priceroute.store.errors import DamagedError

_LABEL = "Recover from damage"


def recover(connection: sqlite3.Connection, workspace: str, documents: Documents, position: int) -> str:
    """Adds a step with the most that can be read, and says what was lost."""
    steps = history.steps_of(connection, workspace)
    work, said = _best_of(connection, documents, steps, position)
    text = documents.write_work(connection, work)
    history.add_step(connection, workspace, max(steps, default=position) + 1, _LABEL, text)
    return f"The stored copy of your current scenario was damaged. {said}"


def next_readable(
    connection: sqlite3.Connection, workspace: str, documents: Documents, position: int, direction: int
) -> int | None:
    """The nearest step in that direction that is whole."""
    steps = history.steps_of(connection, workspace)
    for other in sorted(steps, reverse=direction < 0):
        if (other - position) * direction > 0:
            with suppress(DamagedError):
                documents.read_work(connection, steps[other])
                return other
    return None


def _best_of(
    connection: sqlite3.Connection, documents: Documents, steps: dict[int, str], position: int
) -> tuple[Work, str]:
    for other in sorted(steps, key=lambda other: (other > position, abs(other - position))):
        losses = (
            [] if other == position else ["The nearest version that can be read was opened; check your last edits."]
        )
        with suppress(DamagedError):
            return documents.read_work(connection, steps[other], losses), " ".join(losses)
    sample = Work(load_sample(DEFAULT_SAMPLE), disposable=True, made_up=TABLES)
    return sample, "No version of it can be read, so a sample was opened. Saved scenarios are on the Data page."
