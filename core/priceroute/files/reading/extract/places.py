"""Tables of customers, depots and segments, as the entries of a scenario."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from priceroute.files.limits import MAX_TABLE_ROWS, too_many_rows
from priceroute.files.own_workbook import Role
from priceroute.files.reading.draft import Caution
from priceroute.files.reading.extract.amounts import read_numbers
from priceroute.files.reading.extract.details import read_details
from priceroute.files.reading.extract.order_lines import add_up, fill_down, name_by_address
from priceroute.files.reading.extract.strays import drop_strays, drop_unplaced
from priceroute.files.reading.extract.week import read_week
from priceroute.files.reading.recognise.matching import suspect_columns
from priceroute.files.reading.tables.faults import flaw_fault, is_flawed, name_rows
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text, loosely
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.statuses import STATUSES, read_status, says_in_use, status_fault
from priceroute.files.reading.words.units import UNITS, period_of
from priceroute.files.reading.words.yes_no import read_yes_no, yes_no_fault
from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.places import AXES
from priceroute.model.text import name_some

Entry = dict[str, Any]
_ROUNDED_ID = re.compile(r"\d\.\d+E\+\d\d")


def keep_places(table: Table, role: Role, address: Sequence[int]) -> None:
    """Leaves out the rows that are no places. `address` has the columns by which a row can be looked up."""
    if len(table.body) > MAX_TABLE_ROWS:
        raise too_many_rows(table.where)
    if not table.is_own:
        drop_strays(table, address)
        if role == "customers":
            name_by_address(table)
            fill_down(table)
        if not address:
            drop_unplaced(table)


def read_places(
    table: Table, role: Role, coordinates: str | None, segments: dict[str, Any], details: Mapping[int, dict[str, str]]
) -> list[Entry]:
    """`segments` has the known segments, and gains (as None) those that the user chooses to add.

    `details` has what else is known of each row, by its number.
    """
    if not table.body and not table.is_own:
        left = "but all its rows are left out" if details else f"but no {role} below them"
        raise InputError(f"{table.where} has headings, {left}.")
    amount = "demand" if role == "customers" else "fixed_cost"
    if role == "customers" or table.is_own:
        table.require(amount)
    columns: dict[str, list[Any]] = {
        "id": _texts(table, "id"),
        "name": _texts(table, "name"),
        "status": _statuses(table, role),
        **read_numbers(table, {amount, *AXES.get(coordinates or "", ())}),
    }
    if role == "depots":
        columns["open_today"] = _in_use(table)
        _add_costs(table, columns.get("fixed_cost", []))
    columns |= read_week(table)
    if "segment" in table.columns:
        columns["segment"] = _segments(table, segments)
    if role == "depots" and "unit_cost" in table.columns and not table.is_own:
        _tell_of_handling(table)
    if "zone" in table.columns:
        columns["zone"] = _texts(table, "zone")
        if not table.is_own:
            table.note(f'"{table.heading("zone")}" gives price zones: all customers of a zone get one price level.')
    further = read_details(table) if role == "customers" or table.is_own else [{}] * len(table.body)
    columns["details"] = [own | details.get(row[0], {}) or None for own, row in zip(further, table.body, strict=True)]
    entries = _entries(columns)
    places = add_up(table, entries) if role == "customers" and not table.is_own else dict(enumerate(entries))
    if len(places) > (limit := MAX_CUSTOMERS if role == "customers" else MAX_DEPOTS):
        raise InputError(f"{table.where} has {len(places):,} {role}; the limit is {limit:,}.")
    for position, place in places.items():
        if -MAX_NUMBER <= place.get("demand", 0) < 0 and "demand" not in table.undecided:
            table.fault(position, table.columns["demand"], f"{place['demand']:g} is negative; it must be 0 or more.")
    _settle_ids(table, places, role[0].upper())
    _warn_of_merged_amounts(table)
    table.finish(suspect_columns(table, role))
    return list(places.values())


def read_segments(table: Table) -> dict[str, Entry]:
    """Each has a and b, or an elasticity. With an elasticity, v may be left out for a straight line."""
    needed = () if "elasticity" in table.columns else ("a", "b", "v")
    if not table.require("segment", *needed):
        return {}
    names, curves = _texts(table, "segment"), _entries(read_numbers(table, needed))
    _require_unique(table, "segment", dict(enumerate(names)))
    for position, curve in enumerate(curves):
        if "elasticity" in curve:
            curve.setdefault("v", 1)
        if not needed and curve.keys() not in ({"elasticity", "v"}, {"a", "b", "v"}):
            table.fault(position, table.columns["elasticity"], "give either an elasticity, or a, b and v.")
    table.finish()
    return {name: curve for name, curve in zip(names, curves, strict=True) if name is not None}


def _entries(columns: dict[str, list[Any]]) -> list[Entry]:
    rows = zip(*columns.values(), strict=True)
    return [{field: value for field, value in zip(columns, row, strict=True) if value is not None} for row in rows]


def _texts(table: Table, field: str) -> list[str | None]:
    if field in table.columns and not table.is_own:
        for position, cell in enumerate(table.cells(index := table.columns[field])):
            if is_flawed(cell):
                table.fault(position, index, flaw_fault(cell))
    return table.texts(field)


def _settle_ids(table: Table, places: Mapping[int, Entry], prefix: str) -> None:
    if "id" in table.columns:
        _require_unique(table, "id", {position: place.get("id") for position, place in places.items()})
        _warn_of_rounded_ids(table)
        return
    names = {place.get("name") for place in places.values()}
    if by_name := None not in names and len(names) == len(places):
        table.note("it has no id column, so the names serve as ids.")
    else:
        table.note(f"it has no id column, so its rows were numbered {prefix}1, {prefix}2 and so on.")
    for number, place in enumerate(places.values(), 1):
        place["id"] = place["name"] if by_name else f"{prefix}{number}"


def _require_unique(table: Table, field: str, names: Mapping[int, str | None]) -> None:
    index = table.columns[field]
    first: dict[str, int] = {}
    for position, name in names.items():
        if name is None:
            table.fault(position, index, f"the {field} is missing; fill it in.")
        elif first.setdefault(name, position) != position:
            earlier = table.body[first[name]][0]
            table.fault(position, index, f'duplicate {field} "{name[:40]}", also in row {earlier}; give each its own.')


def _add_costs(table: Table, sums: list[Any]) -> None:
    """The further columns of fixed costs, each brought to the period of the first."""
    for index in table.addends:
        part = table.part("further costs", table.body)
        part.where, part.columns, part.units = table.where, {"fixed_cost": index}, {}
        periods = [period_of(own.stated("fixed_cost")) for own in (table, part)]
        factor = math.prod(UNITS["period"][own].size ** side for own, side in zip(periods, (1, -1), strict=True) if own)
        for position, cost in enumerate(read_numbers(part, ())["fixed_cost"]):
            if cost and sums[position] is not None:
                sums[position] += cost * (factor if all(periods) else 1)
        part.report_faults()
    if table.addends:
        headings = (table.headings[index] for index in (table.columns["fixed_cost"], *table.addends))
        table.note(f"{name_some(headings, 8)} were added up to the fixed cost.")


def _tell_of_handling(table: Table) -> None:
    heading = table.heading("unit_cost") or ""
    text = f'"{heading}" is paid for each unit shipped, on top of the cost of a unit (w).'
    if heading == "unit_cost" or "variable" in ideas_of(heading):
        table.note(text)
    else:
        mend = "If it is the product's own cost, leave that column out, or it counts twice."
        table.draft.warn(Caution("units", f"{table.where}: {text} {mend}"))


def _warn_of_rounded_ids(table: Table) -> None:
    def is_rounded(cell: Any) -> bool:
        if isinstance(cell, str):
            return bool(_ROUNDED_ID.fullmatch(cell))
        return isinstance(cell, int | float) and abs(cell) >= 1e15 and (isinstance(cell, float) or cell % 10 == 0)

    cells = table.cells(table.columns["id"])
    if rows := [number for (number, _), cell in zip(table.body, cells, strict=True) if is_rounded(cell)]:
        text = (
            f"the id in {name_rows(rows)} was stored as a number, of which a spreadsheet keeps 15 digits, so "
            "its last digits may be wrong. Format the column as text, and enter the ids again."
        )
        table.draft.warn(Caution("rounded", f"{table.where}: {text}"))


def _warn_of_merged_amounts(table: Table) -> None:
    top = table.body[0][0] if table.body else 0
    for field in table.columns.keys() & {"demand", "fixed_cost", "capacity"}:
        spans = [span for span in table.sheet.marks.merged if span[2] == table.columns[field] and span[0] >= top]
        if rows := [row for first, last, _ in spans for row in range(first, last + 1)]:
            text = f'"{table.heading(field)}" is merged over {name_rows(rows)}, and each row was given all of it.'
            table.draft.warn(Caution("repeated", f"{table.where}: {text} If they share it, give each its part."))


def _statuses(table: Table, role: Role) -> list[str | None]:
    texts = table.texts("status")
    says_no = "inactive" in ideas_of(table.heading("status") or "")
    by_answer = {not says_no: "consider", says_no: "skip" if role == "customers" else "closed", None: None}
    meanings = {text: read_status(role, text) or by_answer[read_yes_no(text)] for text in set(texts) if text}
    for position, text in enumerate(texts):
        if text and not meanings[text]:
            table.fault(position, table.columns["status"], status_fault(role, text))
    told = [f'"{text[:40]}" as "{STATUSES[role][own]}"' for text, own in meanings.items() if own and own != text]
    if told:
        table.note(f"statuses were read so: {', '.join(sorted(told)[:12])}.")
    return [meanings[text] if text else None for text in texts]


def _in_use(table: Table) -> list[bool | None]:
    if "open_today" not in table.columns:
        answers = [says_in_use(text or "") for text in table.texts("status")]
        return answers if True in answers else [None] * len(answers)
    cells = table.cells(index := table.columns["open_today"])
    answers = [read_yes_no(cell) for cell in cells]
    for position, (cell, answer) in enumerate(zip(cells, answers, strict=True)):
        if answer is None and cell_text(cell):
            table.fault(position, index, yes_no_fault(cell_text(cell)))
    if not table.is_own and None in answers and False not in answers and True in answers:
        table.note(f'"{table.heading("open_today")}" marks only some rows, so its empty cells count as no.')
        return [bool(answer) for answer in answers]
    return answers


def _segments(table: Table, known: dict[str, Any]) -> list[str | None]:
    alike = {loosely(name): name for name in known}
    texts = _texts(table, "segment")
    names = [alike.setdefault(loosely(text), text) if text and text not in known else text for text in texts]
    if not (unknown := [name for name in dict.fromkeys(names) if name and name not in known]):
        return names
    if known or table.draft.answer(table.where, "unknown-segments"):
        options = {"add": "Add them, each with a demand curve of its own", "ignore": "Leave them out"}
        text = f"Some segments are new: {name_some(unknown)}."
        if table.draft.ask(table.where, "unknown-segments", text, options) != "add":
            return [name if name in known else None for name in names]
    else:
        table.note(f"each customer type is a segment, with a demand curve of its own: {name_some(unknown, 12)}.")
    known.update(dict.fromkeys(unknown))
    return names
