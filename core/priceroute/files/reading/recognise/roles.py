"""What each table holds. The roles compete on the clues in `EVIDENCE`, and a close call is a question."""

from collections.abc import Iterator, Set
from typing import NamedTuple

from priceroute.files.limits import MAX_COLUMNS, require_few_columns
from priceroute.files.own_workbook import INPUT_TABS, SETTINGS_TAB, TIMES_TAB, VEHICLES_TAB, Role
from priceroute.files.reading.decode.delimited import in_full
from priceroute.files.reading.decode.opening import Decoded
from priceroute.files.reading.draft import Columns, Draft, Source
from priceroute.files.reading.recognise.ledgers import Ledger, find_ledger
from priceroute.files.reading.recognise.matrix_layout import is_large_matrix, is_long, looks_like_matrix, with_headings
from priceroute.files.reading.recognise.pairs import part_positions
from priceroute.files.reading.recognise.place_kinds import role_by_name, role_of_places
from priceroute.files.reading.recognise.settings_layout import is_named_settings, lists_settings
from priceroute.files.reading.recognise.unnamed import find_unnamed_degrees
from priceroute.files.reading.recognise.vehicles_layout import find_vehicles, other_rows, speaks_of_vehicles
from priceroute.files.reading.tables.samples import sample
from priceroute.files.reading.tables.sheets import Sheet
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import FIELDS, has_positions, known_fields
from priceroute.files.reading.words.dates import clock_of
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.files.reading.words.rules import Rank
from priceroute.model.errors import InputError

# For each role, the weight of each clue that `_clues` can find.
EVIDENCE = {
    "vehicles": {"capacities of vehicles": 9, "named vehicles": 4, "headed by a place": -5, "demands": -4},
    "costs": {"rows of settings": 7, "named settings": 8, "named vehicles": -1},
    "segments": {"demand curves": 9, "named segments": 3},
    "matrix": {"grid": 11, "legs": 8, "named matrix": 3, "clock times at both ends": -6},
    "places": {"positions": 4, "one position": 3, "named places": 3, "headed by a place": 1},
}
READ_APART = ("times", "vehicles", "costs")  # the roles that are not related to the places
_ENOUGH, _CLOSE = 3, 1  # the weight that a role needs, and the lead that is too small to trust
_OPTIONS = {role: role.capitalize() for role in (*FIELDS, *EVIDENCE) if role != "places"} | {"skip": "Leave it out"}


class Found(NamedTuple):
    """A table and its role. Relating tells whose the "places" are, and what a table without a role adds to them."""

    table: Table
    role: str | None
    is_alone: bool = False  # in its file, whose name then speaks for it
    is_turned: bool = False  # it had a column for each kind of vehicle


class Recognised(NamedTuple):
    tables: list[Found]
    ledger: Ledger | None


def recognise(decoded: Decoded, columns: Columns, draft: Draft) -> Recognised:
    own: list[Found] = []
    given: list[Found] = []
    for source, sheets in decoded.files:
        if any(sheet.tab == SETTINGS_TAB for sheet in sheets):
            own += _own_tables(source, sheets, draft)
        elif tables := [table for sheet in sheets if (table := Table(with_headings(sheet), draft)).filled]:
            given += [Found(table, source.role if len(tables) == 1 else None, len(tables) == 1) for table in tables]
        else:
            draft.errors.append(f"{source.name} is empty.")
    open_to_sales = [f.table for f in given if (draft.answer(f.table.where, "role") or f.role) in (None, "customers")]
    ledger = find_ledger(open_to_sales, columns)
    whole = []
    for found in (found for found in given if not ledger or found.table not in ledger.tables):
        with draft.collecting():
            whole.append(found._replace(table=_in_full(found.table)))
    placed = [found.table for found in whole if _may_name_places(found.table)]
    labels = {cell_text(cell).casefold() for table in placed for _, row in table.body[:500] for cell in row[:4]}
    return Recognised([*own, *(each for found in whole for each in _weigh(found, labels))], ledger)


def ask_role(table: Table, assume: str | None) -> str | None:
    return table.draft.ask(table.where, "role", "Its headings do not say what it holds.", _OPTIONS, assume)


def named_role(found: Found) -> Role | None:
    return role_by_name(found.table.sheet.tab, found.table.sheet.file if found.is_alone else "")


def is_placed(table: Table) -> bool:
    """Coordinates that share a cell, or that only their values give away, get columns of their own here."""
    part_positions(table)
    find_unnamed_degrees(table)
    return has_positions({*known_fields(table.titles, Rank.WEAK), *table.columns})


def _weigh(found: Found, labels: Set[str]) -> list[Found]:
    table, sheet, draft = found.table, found.table.sheet, found.table.draft
    role = ask_role(table, None) if draft.answer(table.where, "role") else found.role
    is_named = role == "vehicles" or speaks_of_vehicles(sheet.tab or sheet.file)
    vehicles = find_vehicles(sheet, draft, is_named=is_named) if role in (None, "vehicles") else None
    clues = _clues(found, vehicles, labels)
    if role is None:
        weights = {name: sum(own.get(clue, 0) for clue in clues) for name, own in EVIDENCE.items()}
        weights["vehicles"] *= vehicles is not None  # these two cannot be read without them
        weights["places"] *= "positions" in clues
        best, second = sorted(weights, key=weights.__getitem__, reverse=True)[:2]
        role = best if weights[best] >= _ENOUGH else None
        if weights[second] >= max(weights[best] - _CLOSE, _ENOUGH) and {best, second} != {"vehicles", "costs"}:
            whose = role_of_places(table.titles, named_role(found)) or "customers"
            role = ask_role(table, whose if best == "places" else best)
    if role == "skip":
        table.note("it was left out.")
        draft.leave_unused(table.where, "", matters=False)
        return []
    if role != "vehicles":
        return [found._replace(role=role)]
    if vehicles is None:
        raise InputError(f'{table.where} has no column for what a vehicle holds; name one "capacity".')
    if vehicles.sheet is sheet:
        return [Found(vehicles, role)]
    return [Found(vehicles, role, is_turned=True), Found(Table(other_rows(vehicles, sheet), draft), "costs")]


def _clues(found: Found, vehicles: Table | None, labels: Set[str]) -> set[str]:
    """`labels` has the ids and names in the tables of places."""
    table, named = found.table, named_role(found)
    is_list = is_long(table)
    is_grid = not is_list and not has_positions(known_fields(table.titles)) and looks_like_matrix(table, labels)
    has_axes = not is_grid and not table.sheet.bulk and is_placed(table)
    fields, has_figures = known_fields(table.titles), any(any(map(numeral_of, row)) for _, row in table.filled[:20])
    titles = enumerate(table.titles[:40])
    ends = [sample(table, index)[:5] for index, title in titles if known_fields([title]) & {"from", "to"}]
    clues = {
        "capacities of vehicles": vehicles is not None,
        "rows of settings": lists_settings(table.sheet),
        "demand curves": "segment" in fields and (fields >= {"a", "b", "v"} or "elasticity" in fields) and not has_axes,
        "grid": is_grid,
        "legs": is_list,
        "clock times at both ends": bool(ends) and all(clock_of(cell) is not None for cells in ends for cell in cells),
        "positions": has_axes,
        "one position": has_axes and sum(bool(known_fields([t], Rank.WEAK) & {"lat", "y"}) for t in table.titles) < 2,
        "demands": "demand" in known_fields(table.titles, Rank.USUAL) and has_axes,
        "headed by a place": bool(ideas_of((vehicles or table).titles[0]) & {"depot", "customer"}),
        "named vehicles": vehicles is not None and speaks_of_vehicles(table.sheet.tab or table.sheet.file),
        "named settings": is_named_settings(table.sheet),
        "named places": named in ("customers", "depots"),
        "named matrix": named == "matrix" and has_figures,
        "named segments": named == "segments" and has_figures,
    }
    return {clue for clue, holds in clues.items() if holds}


def _may_name_places(table: Table) -> bool:
    trial = table.part("", table.body[:30])
    trial.draft = Draft()  # what it finds is told later
    return not table.sheet.bulk and not is_long(table) and not looks_like_matrix(table, set()) and is_placed(trial)


def _in_full(table: Table) -> Table:
    if table.sheet.bulk and is_large_matrix(table):
        return table
    if len(table.titles) > MAX_COLUMNS and not is_large_matrix(table):
        require_few_columns(table.where, sum(map(bool, table.titles)))
    return Table(in_full(table.sheet), table.draft) if table.sheet.bulk else table


def _own_tables(source: Source, sheets: list[Sheet], draft: Draft) -> Iterator[Found]:
    """The sheets of PriceRoute's own workbook, which need no guessing."""
    roles = {tab: role for role, tab in INPUT_TABS.items()} | {SETTINGS_TAB: "costs", TIMES_TAB: "times"}
    for sheet in sheets:
        role = roles.get(sheet.tab)
        if role and source.role in (None, "matrix" if role == "times" else role):
            yield Found(Table(sheet, draft, is_own=True), role)
        elif sheet.tab == VEHICLES_TAB and source.role is None:
            table = find_vehicles(sheet, draft, is_named=True, is_own=True)
            yield from [Found(table, "vehicles")] if table else []
