"""Edits of a table, cell by cell. Sound rows join the scenario at once; the others are kept as drafts."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from priceroute.editing.cells import TEXT_FIELDS, read_cell, text_fault
from priceroute.editing.places import free_ids, with_places
from priceroute.editing.work import UNNAMED_FLEET, DraftRow, Table, Work, fleets_by_name
from priceroute.files.reading.words.statuses import STATUSES, read_status, status_fault
from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_FLEETS
from priceroute.model.errors import InputError
from priceroute.model.fleet import Fleet
from priceroute.model.keys import Key, keys_of
from priceroute.model.places import RECORDS
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import columns_in_use
from priceroute.model.validation import Record

Cells = Mapping[str, Any]
_RECORDS: dict[str, type[Record]] = {**RECORDS, "segments": Curve, "fleets": Fleet}
_NAMES = {"segments": Key("Segment", unit="text"), "fleets": keys_of(Fleet)["name"]}  # in place of an id
_LIMITS = {
    "customers": (MAX_CUSTOMERS, "customers"),
    "depots": (MAX_DEPOTS, "depots"),
    "fleets": (MAX_FLEETS, "kinds of vehicle"),
}
_OF_HOURS = {"max_route_minutes", "cost_per_hour", "service_minutes", "window"}


@dataclass(frozen=True)
class Edits:
    """All that was done to a table since it was laid out. Rows are numbered from 0, as they were then."""

    changed: Mapping[int, Cells] = field(default_factory=dict)
    added: Sequence[Cells] = ()
    deleted: Collection[int] = ()


@dataclass(frozen=True)
class Fault:
    """Why a row is still a draft."""

    row: int  # from 1, as the table now stands
    label: str | None
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Outcome:
    work: Work
    faults: tuple[Fault, ...]


@dataclass(slots=True)
class _Row:
    old_id: str | None
    old: Any  # the record in the scenario, if there is one
    changes: dict[str, Any]
    id: str | None = None  # `id` and `record` are what the scenario gets
    record: Any = None
    problems: tuple[str, ...] = ()

    @property
    def cells(self) -> dict[str, Any]:
        return {"id": self.old_id, **(vars(self.old) if self.old else {}), **self.changes}

    def refuse(self, *problems: str) -> None:
        self.id, self.record, self.problems = self.old_id, self.old, problems


def table_keys(table: Table) -> dict[str, Key]:
    """Every column that a table can have, in order. The name of a segment or a kind of vehicle is its `id`."""
    keys = keys_of(_RECORDS[table])
    return {"id": _NAMES[table], **{n: key for n, key in keys.items() if n != "name"}} if table in _NAMES else keys


def table_fields(scenario: Scenario, table: Table, *, spare: bool = False) -> tuple[str, ...]:
    """The columns to show. `spare` adds those that are not in use, but could be."""
    keys = table_keys(table)
    possible = keys.keys() - (set() if scenario.has_times else _OF_HOURS)
    if table == "fleets":
        is_leased = scenario.week.horizon > 1 or any(fleet.cost_per_period is not None for fleet in scenario.fleets)
        shown = possible - (set() if is_leased else {"cost_per_period"})
    elif table == "segments":
        shown = {"id", *columns_in_use(scenario, table), *["elasticity"] * scenario.has_today}
    else:
        shown = {*columns_in_use(scenario, table), *(possible if spare else ())}
        shown = {name for name in shown if keys[name].unit != "position" or name in scenario.axes}
        shown |= {"price_today"} if any(map(scenario.needs_price_today, scenario.pricing.segments)) else set()
    return tuple(name for name in keys if name in shown)


def table_rows(work: Work, table: Table) -> list[dict[str, Any]]:
    """The rows to show: the scenario's, with their drafts laid over them, and then the half-filled ones."""
    return [row.cells for row in _lay_out(work, table)]


def apply_edits(work: Work, table: Table, edits: Edits) -> Outcome:
    """The work after edits to the rows of `table_rows(work, table)`. No cell that was typed is dropped."""
    rows, deleted = _lay_out(work, table), set(edits.deleted)
    for number, cells in edits.changed.items():
        rows[number].changes.update(_read(cells, table))
    rows = [row for number, row in enumerate(rows) if number not in deleted]
    rows += [_Row(None, None, _read(cells, table)) for cells in edits.added]

    depots = work.scenario.depots if table == "customers" else ()  # which a customer may name
    bare = work.scenario.without_matrices().replace(
        depots=depots, customers=(), speed=1 if work.scenario.has_times else None
    )
    unpriced = {customer.segment for customer in work.scenario.customers if customer.price_today is None}
    for row in rows:
        if row.changes and (row.old or any(value is not None for value in row.changes.values())):
            _check(row, table, bare)
            if (
                table == "segments"
                and row.record
                and row.record.elasticity is not None
                and row.old_id in unpriced - {None}
            ):
                row.refuse("An elasticity is measured from today's price; give one to each customer of this segment.")
    if table == "fleets" and not any(row.record for row in rows):
        rows.insert(0, _lay_out(work, table)[0])
        rows[0].refuse("A plan needs at least one kind of vehicle, so this one stays until you add another.")
    _settle_ids(rows, table)
    _enforce_limit(rows, table)

    scenario = _rebuild(work.scenario, table, [row for row in rows if row.record])
    drafts = [draft for draft in work.drafts if draft.table != table]
    drafts += [DraftRow(table, row.changes, row.old_id) for row in rows if row.problems]
    faults = [
        Fault(number, row.cells["id"] or row.cells.get("name"), row.problems)
        for number, row in enumerate(rows, 1)
        if row.problems
    ]
    return Outcome(replace(work, scenario=scenario, drafts=tuple(drafts)), tuple(faults))


def _lay_out(work: Work, table: Table) -> list[_Row]:
    scenario = work.scenario
    named: dict[str, Mapping[str, Record]] = {"segments": scenario.pricing.segments, "fleets": fleets_by_name(scenario)}
    records = named[table] if table in named else {place.id: place for place in getattr(scenario, table)}
    drafts = [draft for draft in work.drafts if draft.table == table]
    pending = {draft.replaces: draft.cells for draft in drafts}
    rows = [_Row(id, record, dict(pending.get(id, ())), id, record) for id, record in records.items()]
    return rows + [_Row(None, None, dict(draft.cells)) for draft in drafts if draft.replaces is None]


def _read(cells: Cells, table: Table) -> dict[str, Any]:
    read = {name: read_cell(name, value) for name, value in cells.items()}
    if status := read.get("status"):
        read["status"] = read_status(table, status) or status
    return read


def _check(row: _Row, table: Table, bare: Scenario) -> None:
    cells = row.cells
    if table == "segments" and cells.get("elasticity") is not None and cells.get("v") is None:
        cells["v"] = 1
    problems = list(_cell_problems(cells, table, bare, needs_id=bool(row.old) or table in _NAMES))
    row.id = cells.pop("id")
    try:
        if not problems and table == "segments":
            row.record = Curve.from_dict(cells)
            bare.replace(pricing=bare.pricing.replace(segments={row.id: row.record}))
        elif not problems and table == "fleets":
            row.record = Fleet.from_dict(cells | {"name": row.id})
            bare.replace(fleet=row.record, other_fleets=())
        elif not problems:
            row.record = RECORDS[table].from_dict({**cells, "id": row.id or "to be chosen"})
            if table == "customers":
                problems += [f"{fault}." for fault in bare.week_faults(row.record)]
    except InputError as error:
        problems += error.problems
    if problems:
        row.refuse(*problems)


def _cell_problems(cells: Cells, table: Table, scenario: Scenario, *, needs_id: bool) -> Iterator[str]:
    keys = table_keys(table)
    needed = [name for name, key in keys.items() if name != "id" and (key.required or name in scenario.axes)]
    if table == "segments" and cells.get("elasticity") is None:
        needed = ["elasticity"] if scenario.pricing.a is cells.get("a") is cells.get("b") is None else ["a", "b", "v"]
    if table == "customers" and _needs_price(cells, scenario):
        needed.append("price_today")
    missing = ["name" if table in _NAMES else "id"] if needs_id and not cells["id"] else []
    missing += [_label(keys, name).lower() for name in needed if cells.get(name) is None]
    if missing:
        yield f"Fill in: {', '.join(missing)}."
    for name, value in cells.items():
        if name not in TEXT_FIELDS and isinstance(value, str):
            yield f"{_label(keys, name)}: {text_fault(value, name)}"
    if (status := cells.get("status")) and status not in STATUSES[table]:
        yield status_fault(table, status)
    if (segment := cells.get("segment")) and segment not in scenario.pricing.segments:
        yield f'The segment "{segment}" is unknown; add it to the segments, or clear it.'


def _label(keys: Mapping[str, Key], name: str) -> str:
    return name if len(name) == 1 else keys[name].label


def _needs_price(cells: Cells, scenario: Scenario) -> bool:
    segment = cells.get("segment") if cells.get("segment") in scenario.pricing.segments else None
    markup = cells.get("markup")
    return scenario.needs_price_today(segment) or (isinstance(markup, float) and markup < 0)


def _settle_ids(rows: list[_Row], table: Table) -> None:
    """An id stays with the row that had it, or else goes to the first that asks. Rows without one get a free one."""
    while True:  # a refused row falls back on its old id, which another may have asked for
        held = Counter(row.id for row in rows if row.id and row.id == row.old_id)
        refused = False
        for row in rows:
            if row.id and row.id != row.old_id:
                held[row.id] += 1
                if held[row.id] > 1:
                    row.refuse(f'"{row.id}" is in use by another row; give each its own.')
                    refused = True
        if not refused:
            break
    spare = free_ids(table, held)
    for row in rows:
        if row.record and not row.id:
            row.id = next(spare)
            row.record = row.record.replace(id=row.id)


def _enforce_limit(rows: list[_Row], table: Table) -> None:
    if table in _LIMITS:
        limit, things = _LIMITS[table]
        room = limit - sum(1 for row in rows if row.old)
        for row in [row for row in rows if row.record and not row.old][room:]:
            row.refuse(f"The limit is {limit:,} {things}; delete another to make room.")


def _rebuild(scenario: Scenario, table: Table, rows: list[_Row]) -> Scenario:
    if table == "fleets":
        first, *others = (row.record for row in rows)
        is_unnamed = not others and rows[0].id == UNNAMED_FLEET  # a name alone would take format 2
        return scenario.replace(fleet=first.replace(name=None if is_unnamed else rows[0].id), other_fleets=others)
    if table != "segments":
        return with_places(scenario, table, [row.record for row in rows], [row.old_id for row in rows])
    # Customers follow a renamed segment, and return to the main curve from a deleted one.
    names = {row.old_id: row.id for row in rows if row.old_id}
    customers = [
        customer.replace(segment=names.get(customer.segment))
        if customer.segment and names.get(customer.segment) != customer.segment
        else customer
        for customer in scenario.customers
    ]
    pricing = scenario.pricing.replace(segments={row.id: row.record for row in rows})
    return scenario.replace(pricing=pricing, customers=customers)
