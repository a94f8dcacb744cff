"""Whether a table holds the lines of a sales ledger, which tables its lines point to, and what their columns mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePath
from typing import Any, NamedTuple

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.reading.decode.delimited import last_rows
from priceroute.files.reading.draft import Choices, Columns, choices_for
from priceroute.files.reading.recognise.address_columns import find_address_columns
from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.tables.samples import is_serial, is_unique, numbers_in, sample
from priceroute.files.reading.tables.sheets import index_among
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import loose_id
from priceroute.files.reading.words.columns import is_pack_size
from priceroute.files.reading.words.dates import date_of
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.rules import LEDGER_RULES, Rank
from priceroute.model.bounds import MAX_CUSTOMERS

# What a line may take from the table that it points to. An order's total is not the line's.
_LENT = {"order": ("date", "id", "status"), "product": ("price_today", "unit_cost", "product")}
_FIGURES = ("demand", "revenue", "price_today", "cost", "unit_cost", "discount", "profit")


class Column(NamedTuple):
    table: Table
    at: int
    rank: Rank = Rank.OWN

    @property
    def title(self) -> str:
        return self.table.titles[self.at]


class Parent(NamedTuple):
    """A table with one row for each order, or each product."""

    kind: str
    table: Table
    key: int
    pointer: int  # the column of the lines that names its rows


@dataclass
class Ledger:
    parts: list[Table]  # its lines, perhaps in a file for each month
    parents: list[Parent]
    choices: Choices

    @property
    def table(self) -> Table:
        return self.parts[0]

    @property
    def tables(self) -> list[Table]:
        return [*self.parts, *(parent.table for parent in self.parents)]

    def candidates(self, field: str) -> list[Column]:
        """The user's choice; or else the columns that may fill the field, the likeliest first."""
        tables = [self.table, *(parent.table for parent in self.parents if field in _LENT[parent.kind])]
        for choices in self.choices:
            if field in choices and not choices[field]:
                return []
            for table in tables if field in choices else ():
                if (index := index_among(table.headings, choices[field] or "")) is not None:
                    return [Column(table, index)]
        found = [
            Column(table, index, rank)
            for table in tables
            for index, title in enumerate(table.titles[:MAX_COLUMNS])
            if (rank := _rank(title, field)) is not None and _fits(table, index, field, rank)
        ]
        if field == "id" and not found:  # an account is then a position, or an address
            spots = ((table, best_column(table, "customers", axis)) for table in tables for axis in ("lat", "y"))
            streets = (
                (own, at) for own in tables for at in find_address_columns(own, "customers", {}).get("street", ())
            )
            found = [
                Column(table, at, Rank.WEAK) for table, at in (*streets, *spots) if at is not None and sample(table, at)
            ]

        def is_second_best(column: Column) -> bool:
            if field == "id":  # one "account" for all lines is that of the bookkeeping
                return len({*column.table.cells(column.at), *_cells_in(last_rows(column.table.sheet), column.at)}) == 1
            return field in _FIGURES and column.table is not self.table

        return sorted(found, key=lambda column: (is_second_best(column), column.rank))


def find_ledger(tables: Sequence[Table], columns: Columns) -> Ledger | None:
    """The longest table with a quantity, whose accounts come back on other dates."""
    for table in sorted(tables, key=lambda own: (len(own.sheet.bulk or b""), len(own.body)), reverse=True):
        if table.header is None or len(table.titles) > MAX_COLUMNS:
            continue
        chosen, anywhere = choices_for(columns, "ledger", table.where)
        ledger = Ledger([table], [], ({**columns.get("customers", {}), **chosen}, anywhere))
        if not ledger.candidates("demand"):
            continue
        ledger.parts += [other for other in tables if other is not table and other.titles == table.titles]
        others = [other for other in tables if other not in ledger.parts and other.header is not None]
        ledger.parents = [parent for kind in _LENT if (parent := _parent(table, others, kind))]
        dates, accounts = (ledger.candidates(field)[:1] for field in ("date", "id"))
        if dates and accounts and _recurs(ledger, dates[0], accounts[0]):
            return ledger
    return None


@lru_cache(maxsize=8192)
def _rank(title: str, field: str) -> Rank | None:
    return LEDGER_RULES[field].rank(ideas_of(title, "sales"))


def _fits(table: Table, index: int, field: str, rank: Rank) -> bool:
    cells = sample(table, index)
    if field == "date":
        is_named = "date" in ideas_of(table.titles[index], "sales")
        return sum(bool(date_of(cell, numbers_too=is_named)) for cell in cells[:30]) > len(cells[:30]) / 2
    if field == "demand":
        numbers = numbers_in(cells)
        return bool(numbers) and not is_serial(numbers) and not is_pack_size(table.titles[index])
    return bool(numbers_in(cells) if field in _FIGURES else cells)


def _parent(lines: Table, others: Sequence[Table], kind: str) -> Parent | None:
    def keys(table: Table) -> list[int]:
        named = kind in ideas_of(table.sheet.tab or PurePath(table.sheet.file).stem, "sales") and table is not lines
        wanted = [{kind, "id"}, {kind}, {kind, "name"}, *[{"id"}] * named]
        ideas = [ideas_of(title, "sales") - {"revenue"} for title in table.titles[:60]]
        return [index for own in wanted for index, found in enumerate(ideas) if found == own]

    for table, pointer in ((table, pointer) for pointer in keys(lines) for table in others):
        lends = any(_rank(title, field) is not None for title in table.titles[:60] for field in _LENT[kind][:2])
        for key in keys(table) if lends else ():
            known = set(map(loose_id, table.cells(key)))
            is_found = table.sheet.bulk or any(loose_id(cell) in known for cell in sample(lines, pointer))
            if is_found and is_unique(table, key):
                return Parent(kind, table, key, pointer)
    return None


def _recurs(ledger: Ledger, date: Column, account: Column) -> bool:
    def cells(column: Column) -> list[Any]:
        tables = ledger.parts if column.table is ledger.table else [column.table]
        rows = [row for table in tables for row in (*(own for _, own in table.body), *last_rows(table.sheet))]
        return _cells_in(rows, column.at)

    dates, accounts = (date_of(cell, numbers_too=True) for cell in dict.fromkeys(cells(date))), cells(account)
    first = next(filter(None, dates), None)
    is_long = (account.table.sheet.bulk or b"").count(b"\n") > MAX_CUSTOMERS
    # In a list of customers with a date, two may share a name. A list of invoices needs no more than that.
    is_invoiced = any(ideas_of(title, "sales") & {"order", "product"} for title in ledger.table.titles)
    recur = len(set(accounts)) < len(accounts) * (1 if is_invoiced else 0.8)
    return any(own and own != first for own in dates) and (is_long or recur)


def _cells_in(rows: list[list[Any]], index: int) -> list[Any]:
    return [row[index] for row in rows if index < len(row) and row[index] != ""]
