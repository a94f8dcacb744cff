"""Joins two edits that were made, unaware of each other, to the same work."""

from typing import Any

from pydantic import BaseModel

from priceroute.editing.work import Work
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario

_ABSENT = object()


class _ClashError(Exception):
    pass


def merge(base: Work, mine: Work, theirs: Work) -> Work | None:
    """Work with both sets of changes, or None if they cannot both stand."""
    if not base.origin == mine.origin == theirs.origin:
        return None
    try:
        joined = _join(*(_by_id(work.scenario) for work in (base, mine, theirs)))
        places = {table: tuple(joined[table].values()) for table in ("depots", "customers")}
        scenario = Scenario.from_dict(joined | places)
    except (_ClashError, InputError):
        return None
    if scenario.matrices and not any(_same_matrices(scenario, work.scenario) for work in (mine, theirs)):
        return None
    drafts = [draft for draft in theirs.drafts if draft in mine.drafts or draft not in base.drafts]
    drafts += [draft for draft in mine.drafts if draft not in base.drafts and draft not in drafts]
    return Work(scenario, tuple(drafts), mine.origin, made_up=mine.made_up)


def _by_id(scenario: Scenario) -> dict[str, Any]:
    tables = {table: {place.id: place for place in getattr(scenario, table)} for table in ("depots", "customers")}
    return dict(scenario) | tables


def _join(base: Any, mine: Any, theirs: Any) -> Any:
    if mine is base or mine == base:
        return theirs
    if theirs in (base, mine):
        return mine
    if not all(isinstance(value, dict | BaseModel) for value in (base, mine, theirs)):
        raise _ClashError
    sides = dict(base), dict(mine), dict(theirs)
    joined = {key: _join(*(side.get(key, _ABSENT) for side in sides)) for key in sides[2] | sides[1]}
    return {key: value for key, value in joined.items() if value is not _ABSENT}


def _same_matrices(first: Scenario, second: Scenario) -> bool:
    """A matrix means nothing apart from the order of the places that it was made for."""
    same_order = [place.id for place in first.places] == [place.id for place in second.places]
    return same_order and first.matrices == second.matrices
