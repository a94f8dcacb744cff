"""Work and plans as stored text.

A scenario is stored as in a scenario file, except that its depots, customers and matrices each become the digest
of a row in `parts`. Versions that share a part store it once, so a changed price costs the same at any size. Parts
are JSON, but a matrix is its bare little-endian doubles, row by row. In a store of format 1 it too is JSON.
"""

import hashlib
import json
import math
import re
import sqlite3
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from priceroute.editing.work import DraftRow, Work, same_inputs
from priceroute.model.matrix import CheckedMatrix, Matrix
from priceroute.model.places import Customer, Depot
from priceroute.model.result import Result, Status
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.store.damage import reading
from priceroute.store.errors import DamagedError

_BULKY: dict[str, TypeAdapter[Any]] = {
    "depots": TypeAdapter(tuple[Depot, ...]),
    "customers": TypeAdapter(tuple[Customer, ...]),
    **dict.fromkeys(MATRICES, TypeAdapter(CheckedMatrix)),
}
FACTS = ("status", "method", "bound", "seconds", "message")  # all of a result that does not follow from its routes
_FACTS = TypeAdapter(tuple[Status, str, float | None, float, str])
_DRAFTS = TypeAdapter(tuple[DraftRow, ...])
_DISTANCES, _TIMES = MATRICES
_LOST = {_DISTANCES: "Its distances are lost; measure or import them again.", _TIMES: "Its driving times are lost."}
_REMEMBERED_PARTS = 12


@dataclass(frozen=True)
class Solved:
    """A result, with the scenario that it was solved for."""

    scenario: Scenario
    result: Result

    def is_for(self, scenario: Scenario) -> bool:
        return same_inputs(self.scenario, scenario)


class Documents:
    """Writes and reads one workspace's documents, remembering recent parts so as not to convert them again."""

    def __init__(self, workspace: str) -> None:
        self._workspace = workspace
        self._recent: OrderedDict[str, Any] = OrderedDict()

    def write_work(self, connection: sqlite3.Connection, work: Work) -> str:
        scenario, drafts = self.write_scenario(connection, work.scenario), [asdict(draft) for draft in work.drafts]
        return json.dumps({**vars(work), "scenario": scenario, "drafts": drafts})

    def read_work(self, connection: sqlite3.Connection, text: str, losses: list[str] | None = None) -> Work:
        """With a list for the `losses`, it does without the parts that are damaged, and adds a sentence for each."""
        with reading():
            data = json.loads(text)
            drafts = _DRAFTS.validate_python(data["drafts"])
            scenario = self.read_scenario(connection, data["scenario"], losses)
            return Work(scenario, drafts, data["origin"], data["disposable"], tuple(data.get("made_up", ())))

    def write_solved(self, connection: sqlite3.Connection, solved: Solved | None) -> str | None:
        if solved is None:
            return None
        result = solved.result
        plan = self._put(connection, json.dumps(result.plan.to_dict()))
        return json.dumps(
            {**facts_of(result), "scenario": self.write_scenario(connection, solved.scenario), "plan": plan}
        )

    def read_solved(self, connection: sqlite3.Connection, text: str | None) -> Solved | None:
        if text is None:
            return None
        with reading():
            data = json.loads(text)
            scenario = self.read_scenario(connection, data["scenario"])
            routes = json.loads(self._get(connection, data["plan"]))
            return Solved(scenario, Result.from_dict(checked_facts(data) | routes, scenario))

    def write_scenario(self, connection: sqlite3.Connection, scenario: Scenario) -> dict[str, Any]:
        outline = scenario.model_dump(mode="json", exclude_defaults=True, exclude=set(_BULKY))
        for field, adapter in _BULKY.items():
            value = getattr(scenario, field)
            if field == "duration_matrix" and not value:
                continue  # so that a scenario of format 1 is stored as it always was
            digest = next((digest for digest, known in reversed(self._recent.items()) if known == value), None)
            query = "SELECT 1 FROM parts WHERE workspace = ? AND digest = ?"
            if digest is None or not connection.execute(query, (self._workspace, digest)).fetchone():
                if isinstance(value, Matrix) and value:
                    digest = self._put_matrix(connection, value)
                else:
                    digest = self._put(connection, adapter.dump_json(value, exclude_defaults=True).decode())
            self._remember(digest, value)
            outline[field] = digest
        return outline

    def read_scenario(
        self, connection: sqlite3.Connection, outline: dict[str, Any], losses: list[str] | None = None
    ) -> Scenario:
        parts, lost = {}, []
        for field in (field for field in _BULKY if field in outline):
            try:
                with reading():
                    parts[field] = self._read_part(connection, outline[field], _BULKY[field].validate_json)
            except DamagedError:
                if losses is None:
                    raise
                parts[field] = () if field in MATRICES else self._sound_rows(connection, outline[field], field)
                lost.append(field)
        if set(lost) - set(MATRICES):  # their rows no longer fit the places
            lost += [field for field in MATRICES if parts.get(field)]
        dropped = {field: () for field in lost if field in MATRICES} | ({"roads": None} if _DISTANCES in lost else {})
        scenario = Scenario.from_dict(outline | parts | dropped)
        if losses is not None:
            losses += [
                _LOST.get(field) or f"Only {len(parts[field]):,} of its {field} could be read." for field in lost
            ]
        return scenario

    def _sound_rows(self, connection: sqlite3.Connection, digest: str, field: str) -> tuple[Any, ...]:
        rows: tuple[Any, ...] = ()
        with suppress(DamagedError), reading():
            for row in re.split(r'(?<=\}),(?=\{"id":)', self._get(connection, digest).strip("[]")):
                with suppress(ValueError):
                    rows += _BULKY[field].validate_json(f"[{row}]")
        return rows

    def _read_part(self, connection: sqlite3.Connection, digest: str, parse: Callable[[str], Any]) -> Any:
        if digest in self._recent:
            value = self._recent[digest]
        else:
            value = self._get_matrix(connection, digest) or parse(self._get(connection, digest))
        self._remember(digest, value)
        return value

    def _remember(self, digest: str, value: Any) -> None:
        self._recent[digest] = value
        self._recent.move_to_end(digest)
        if len(self._recent) > _REMEMBERED_PARTS:
            self._recent.popitem(last=False)
        for older in [other for other, part in self._recent.items() if isinstance(part, Matrix) and part][
            : -len(MATRICES)
        ]:
            del self._recent[older]  # each may take 200 MB

    def _put_matrix(self, connection: sqlite3.Connection, matrix: Matrix) -> str:
        """Written in place, as it is read: SQLite would otherwise hold two more copies."""
        query = "INSERT OR REPLACE INTO parts VALUES (?, ?, zeroblob(?)) RETURNING rowid"
        for (row,) in connection.execute(query, (self._workspace, matrix.digest, matrix.array.nbytes)).fetchall():
            with connection.blobopen("parts", "content", row) as blob:
                for legs in matrix.array:
                    blob.write(legs.astype("<f8").tobytes())
        return matrix.digest

    def _get_matrix(self, connection: sqlite3.Connection, digest: str) -> Matrix | None:
        query = "SELECT rowid FROM parts WHERE workspace = ? AND digest = ? AND typeof(content) = 'blob'"
        if not (found := connection.execute(query, (self._workspace, digest)).fetchone()):
            return None
        with connection.blobopen("parts", "content", found[0], readonly=True) as blob:
            array = np.empty((math.isqrt(len(blob) // 8),) * 2)
            for legs in array:
                legs[:] = np.frombuffer(blob.read(legs.nbytes), "<f8")
        if (matrix := Matrix(array)).digest != digest:  # any bytes would pass for numbers
            raise ValueError
        return matrix

    def _put(self, connection: sqlite3.Connection, content: str) -> str:
        digest = hashlib.blake2b(content.encode(), digest_size=16).hexdigest()
        mending = "ON CONFLICT DO UPDATE SET content = excluded.content WHERE content != excluded.content"
        connection.execute(f"INSERT INTO parts VALUES (?, ?, ?) {mending}", (self._workspace, digest, content))
        return digest

    def _get(self, connection: sqlite3.Connection, digest: str) -> str:
        query = "SELECT content FROM parts WHERE workspace = ? AND digest = ?"
        return connection.execute(query, (self._workspace, digest)).fetchone()[0]


def facts_of(result: Result) -> dict[str, Any]:
    return {key: getattr(result, key) for key in FACTS}


def checked_facts(data: dict[str, Any]) -> dict[str, Any]:
    """Raises a `ValueError` or `LookupError` unless the `FACTS` in it are of their kinds."""
    _FACTS.validate_python(tuple(data[key] for key in FACTS), strict=True)
    return data


def same_content(first: str, second: str) -> bool:
    """Whether two stored pieces of work have the same inputs and drafts, whatever their names and histories."""
    with suppress(DamagedError), reading():
        one, other = (json.loads(text) for text in (first, second))
        return one["drafts"] == other["drafts"] and one["scenario"] | {"name": ""} == other["scenario"] | {"name": ""}
    return False
