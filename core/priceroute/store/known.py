"""The best plan and bound known for each set of inputs, wherever they were found."""

import json
import math
import sqlite3
import time
from collections import deque
from contextlib import suppress
from typing import Any

from priceroute.analysis.today.baseline import as_today, cost_today, is_better_today
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.store.damage import reading
from priceroute.store.documents import FACTS, checked_facts, facts_of
from priceroute.store.errors import DamagedError

_MOST_ENTRIES, _MOST_CHARACTERS = 300, 20_000_000  # the least recently used go first


class Known:
    """Every figure that comes out is costed afresh from the stored routes."""

    def __init__(self, workspace: str) -> None:
        self._workspace = workspace
        self._keys: deque[tuple[Scenario, str]] = deque(maxlen=4)
        self._todays: deque[tuple[Scenario, Scenario, str]] = deque(maxlen=3)

    def best(self, connection: sqlite3.Connection, scenario: Scenario) -> Result | None:
        data = self._read(connection, self._key(scenario))
        with suppress(DamagedError), reading():
            result = Result.from_dict(data, scenario) if data else None
            return result if result and not (result.costing and result.costing.violations) else None
        return None

    def keep(self, connection: sqlite3.Connection, scenario: Scenario, result: Result) -> Result:
        """Returns the best that is now known. A stored plan is costed only if it may be the better one."""
        key = self._key(scenario)
        data = self._read(connection, key)
        if data and None not in (data["profit"], result.profit) and data["profit"] <= result.profit:
            result = result if data["bound"] is None else result.with_bound(data["bound"])
        elif data:
            result = better_of(self.best(connection, scenario), result)
        if result.status != "no_plan":  # that may have been for lack of time
            self._write(connection, key, result)
        return result

    def today(self, connection: sqlite3.Connection, scenario: Scenario) -> Result | None:
        today, key = self.as_today(scenario)
        if (data := self._read(connection, key)) is None:
            return None
        with suppress(DamagedError), reading():
            found = Result(plan=Plan.from_dict(data), costing=None, **{name: data[name] for name in FACTS})
            return cost_today(today, found.plan, found) if found.status == "feasible" else found
        return None

    def keep_today(self, connection: sqlite3.Connection, scenario: Scenario, result: Result) -> Result:
        """Returns the better of this and the one known."""
        known = self.today(connection, scenario)
        if known and not is_better_today(result, known):
            return known
        if result.status != "no_plan":
            self._write(connection, self.as_today(scenario)[1], result)
        return result

    def as_today(self, scenario: Scenario) -> tuple[Scenario, str]:
        """With its key, which leaves out the cost of a unit: today's routes do not depend on it."""
        for own, today, key in self._todays:
            if own is scenario:
                return today, key
        today = as_today(scenario)
        key = "today " + today.model_copy(update={"pricing": today.pricing.model_copy(update={"w": 1})}).fingerprint()
        self._todays.append((scenario, today, key))
        return today, key

    def _key(self, scenario: Scenario) -> str:
        if (key := next((key for own, key in self._keys if own is scenario), None)) is None:
            self._keys.append((scenario, key := scenario.fingerprint()))
        return key

    def _read(self, connection: sqlite3.Connection, key: str) -> dict[str, Any] | None:
        query = "SELECT content FROM known WHERE workspace = ? AND inputs = ?"
        row = connection.execute(query, (self._workspace, key)).fetchone()
        with suppress(DamagedError), reading():  # what is damaged is simply found again
            if row and isinstance((data := checked_facts(json.loads(row[0])))["profit"], int | float | None):
                return data
        return None

    def _write(self, connection: sqlite3.Connection, key: str, result: Result) -> None:
        content = json.dumps(facts_of(result) | {"profit": result.profit} | result.plan.to_dict())
        row = (self._workspace, key, time.time(), len(content), content)
        connection.execute("INSERT OR REPLACE INTO known VALUES (?, ?, ?, ?, ?)", row)
        connection.execute(
            """DELETE FROM known WHERE workspace = :id AND inputs IN (
                SELECT inputs FROM (
                    SELECT inputs, count(*) OVER newer AS entries, sum(size) OVER newer AS characters
                    FROM known WHERE workspace = :id WINDOW newer AS (ORDER BY used_at DESC))
                WHERE entries > :entries OR (entries > 2 AND characters > :characters))""",
            {"id": self._workspace, "entries": _MOST_ENTRIES, "characters": _MOST_CHARACTERS},
        )


def better_of(known: Result | None, new: Result) -> Result:
    """The better plan, with the tighter bound. Both must be for the same inputs; in a tie the new plan wins."""
    if known is None:
        return new
    best, other = (known, new) if _merit(new) < _merit(known) else (new, known)
    return best.with_bound(other.bound) if other.bound is not None and _has_tighter_bound(other, best) else best


def adds_nothing(known: Result, new: Result) -> bool:
    """Whether `new` has neither a better plan, beyond rounding, nor a tighter bound."""
    old = -math.inf if known.profit is None else known.profit + 1e-9 * abs(known.profit)
    is_richer = new.profit is not None and new.profit > old
    return not (is_richer or _has_tighter_bound(new, known) or (known.status, new.status) == ("no_plan", "infeasible"))


def _merit(result: Result) -> tuple[bool, float, bool]:
    """Any plan beats none, and a proof that there is none beats having found none."""
    return result.profit is not None, result.profit or 0, result.status != "no_plan"


def _has_tighter_bound(result: Result, other: Result) -> bool:
    return result.bound is not None and (other.bound is None or result.bound < other.bound)
