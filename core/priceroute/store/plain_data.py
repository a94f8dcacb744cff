"""The engine's answers as JSON, and back.

Nothing in such a text is ever run: it can only name the kinds of record in `records.py`. Each container is a row of one
table, and refers to others by `[row]`, so what is shared stays so.
"""

import dataclasses
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from priceroute.model.matrix import Matrix
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.scenario import Scenario
from priceroute.model.validation import Record
from priceroute.store.records import FORMER_TAGS, records_by_tag

_COLLECTIONS: dict[str, Any] = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}


def to_text(value: Any) -> tuple[str, list[Scenario]]:
    """The scenarios in the value are left to the caller, who can store them more cheaply."""
    tags = {kind: tag for tag, kind in records_by_tag().items()}
    rows: list[list[Any]] = []
    scenarios: list[Scenario] = []
    seen: dict[int, tuple[Any, int]] = {}  # holds each value, so that no other gets its id

    def refer(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if value is None or isinstance(value, str | int | float):
            return value
        if id(value) not in seen:
            rows.append(row_of(value))
            seen[id(value)] = (value, len(rows) - 1)
        return [seen[id(value)][1]]

    def row_of(value: Any) -> list[Any]:
        kind = type(value)
        if isinstance(value, Scenario):
            scenarios.append(value)
            return ["scenario", len(scenarios) - 1]
        if isinstance(value, Plan):  # the bulk of a sweep
            return [
                "plan",
                [[r.depot, [[s.customer, s.markup] for s in r.stops], r.fleet, r.day] for r in value.routes],
            ]
        if isinstance(value, Matrix):
            return ["matrix", refer(value.array)]
        if isinstance(value, np.ndarray):
            return ["array", [value.tolist(), value.dtype.name]]
        if isinstance(value, dict):
            return ["dict", [[refer(key), refer(item)] for key, item in value.items()]]
        if kind in _COLLECTIONS.values():
            return [kind.__name__, [refer(item) for item in value]]
        if kind not in tags:
            raise TypeError(f"{kind} has no tag in store/records.py")
        return [tags[kind], {name: refer(getattr(value, name)) for name in _fields(kind)}]

    root = refer(value)
    return json.dumps([root, rows], separators=(",", ":")), scenarios


def from_text(text: str, scenarios: Sequence[Scenario]) -> Any:
    """Raises a `LookupError`, `TypeError` or `ValueError` unless this release can build the records that it names."""
    root, rows = json.loads(text)
    values: list[Any] = []

    def look_up(entry: Any) -> Any:
        return values[entry[0]] if isinstance(entry, list) else entry

    def value_of(name: str, content: Any) -> Any:
        if name == "scenario":
            return scenarios[content]
        if name == "plan":
            return Plan(tuple(Route(depot, tuple(Stop(*s) for s in stops), *rest) for depot, stops, *rest in content))
        if name == "matrix":
            return Matrix(look_up(content))
        if name == "array":
            return np.array(*content)
        if name == "dict":
            return {look_up(key): look_up(item) for key, item in content}
        if name in _COLLECTIONS:
            return _COLLECTIONS[name](map(look_up, content))
        kind = records_by_tag()[FORMER_TAGS.get(name, name)]
        return kind(**{field: look_up(entry) for field, entry in content.items()})

    for row in rows:
        values.append(value_of(*row))
    return look_up(root)


def _fields(kind: Any) -> Sequence[str]:
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.init]
    return list(kind.model_fields) if issubclass(kind, Record) else kind._fields
