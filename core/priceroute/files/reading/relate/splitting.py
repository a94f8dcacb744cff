"""Depots and customers in one table, told apart."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.recognise.vehicles_layout import hours_among
from priceroute.files.reading.tables.faults import is_flawed
from priceroute.files.reading.tables.samples import number_in, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import has_positions, rank_of
from priceroute.files.reading.words.ideas import ideas_of, spellings
from priceroute.files.reading.words.rules import Rank
from priceroute.files.reading.words.units import words_of
from priceroute.files.reading.words.vocabulary import PICKUPS
from priceroute.files.reading.words.yes_no import read_yes_no
from priceroute.model.bounds import MAX_DEPOTS
from priceroute.model.numbers import count

_LETTERS = {"d": "depot", "w": "depot", "f": "depot", "c": "customer"}
_MOST_KINDS = 30


def split_places(table: Table, *, needs_depots: bool, is_list: bool) -> tuple[Table, Table] | None:
    """The customers and the depots, if it has both. Unless it `needs_depots`, only rows that buy nothing can be one.

    `is_list` says that it may only list the places, for orders in another table.
    """
    demands, costs = (_amounts(table, *wanted) for wanted in (("customers", "demand"), ("depots", "fixed_cost")))
    finders: list[Callable[[], tuple[list[bool], str] | None]] = [
        lambda: _by_kind(table, demands, needs_depots),
        lambda: _by_amounts(demands, costs),
        lambda: _by_name(table, demands or [False] * len(table.body)) if any(demands) or is_list else None,
        lambda: _by_first_row(table, demands) if needs_depots else None,
    ]
    for find in finders:
        if (found := find()) and any(found[0]) and not all(found[0]):
            is_depot, reason = found
            rows = [[row for row, flag in zip(table.body, is_depot, strict=True) if flag == kind] for kind in (0, 1)]
            what = "is a depot" if len(rows[1]) == 1 else "are depots"
            table.note(f"{count(len(rows[1]), 'row')} of this table {what}, {reason}.")
            return _halves(table, *rows)
    return _by_columns(table) if needs_depots and demands else None


def _halves(table: Table, customer_rows: list[Any], depot_rows: list[Any]) -> tuple[Table, Table]:
    customers, depots = table.part("customers", customer_rows), table.part("depots", depot_rows)
    for half in (customers, depots):  # a column that is blank or 0 throughout belongs to the other half
        for index, title in enumerate(table.titles):
            other = ("fixed_cost", "capacity") if half is customers else ("demand", "price_today")
            is_others = any(rank_of(title, field, "customers") is not None for field in other)
            if is_others and not any(map(number_in, sample(half, index))):
                half.spent.add(index)
    for field in ("name", "id"):  # "Customer no." names the depots too
        shared = best_column(customers, "customers", field)
        if shared is not None and best_column(depots, "depots", field) is None and sample(depots, shared):
            depots.columns[field] = shared
    return customers, depots


def _amounts(table: Table, role: Any, field: str) -> list[bool]:
    """Which rows have one above 0; empty without such a column."""
    index = best_column(table, role, field)
    cells = [] if index is None else table.cells(index)
    has = {cell: is_flawed(cell) or number_in(cell) not in (None, 0) for cell in set(cells)}
    return [has[cell] for cell in cells]


@lru_cache(maxsize=1024)
def _kind(text: str) -> str | None:
    ideas = ideas_of(text)
    if ideas & {"customer", "demand"}:
        return "customer"
    if ideas & {"depot", "site", "supply", "origin"}:
        return "depot"
    return "customer" if ideas & {"shop", "destination", "order"} else _LETTERS.get(text.casefold())


def _by_kind(table: Table, demands: list[bool], needs_depots: bool) -> tuple[list[bool], str] | None:
    for index, title in enumerate(table.titles[:MAX_COLUMNS]):
        ideas, cells = ideas_of(title), table.cells(index)
        if len(values := set(cells)) > _MOST_KINDS:
            continue
        if ideas in ({"depot"}, {"site"}, {"customer"}) and all(read_yes_no(v) is not None for v in values - {""}):
            kinds = {v: "depot" if bool(read_yes_no(v)) != ("customer" in ideas) else "customer" for v in values}
        else:
            kinds = {value: _kind(cell_text(value)) or "" for value in values}
            has_both = {"depot", "customer"} <= set(kinds.values())
            if ideas & {"id", "name"} or not ("type" in ideas or (has_both and len(values) < min(len(cells), 5))):
                continue
        is_depot = [kinds[cell] == "depot" for cell in cells]
        # Among kinds of customer, a warehouse that buys is one more of them.
        buys = any(flag and demand for flag, demand in zip(is_depot, demands, strict=False))
        if (
            any(is_depot)
            and not all(is_depot)
            and not (buys and (not needs_depots or "customer" in ideas or not all(kinds.values())))
        ):
            is_idle = [not kinds[cell] and not demand for cell, demand in zip(cells, demands, strict=False)]
            if "customer" in kinds.values() and any(is_idle):  # such as suppliers and charging points
                idle = [number for (number, _), flag in zip(table.body, is_idle, strict=True) if flag]
                table.leave_out(idle, f'as neither customers nor depots by "{title}"')
            if len({cell for cell in table.cells(index) if kinds[cell] != "depot"}) == 1:
                table.spent.add(index)
            return [kinds[cell] == "depot" for cell in table.cells(index)], f'by "{title}"'
    return None


def _by_amounts(demands: list[bool], costs: list[bool]) -> tuple[list[bool], str] | None:
    if not any(demands) or not costs or any(map(all, zip(demands, costs, strict=True))):
        return None
    return costs, "by having a fixed cost and no demand"


def _by_name(table: Table, demands: list[bool]) -> tuple[list[bool], str] | None:
    columns = [
        index for field in ("id", "name") if (index := best_column(table, "customers", field, Rank.WEAK)) is not None
    ]
    is_depot = [
        not buys and any("depot" in ideas_of(cell_text(row[index])) for index in columns if index < len(row))
        for buys, (_, row) in zip(demands, table.body, strict=True)
    ]
    return is_depot, "by its name and having no demand"


def _by_first_row(table: Table, demands: list[bool]) -> tuple[list[bool], str] | None:
    """Lists made for routing start with the depot."""
    if len(demands) < 3 or demands[0] or not all(demands[1:]):
        return None
    number, row = table.body[0]
    if sum(number_in(cell) is not None for cell in row) < 2:
        return None
    text, options = f"Row {number} alone has no demand.", {"depot": "It is the depot", "customer": "It is a customer"}
    is_depot = table.draft.ask(table.where, "first-row", text, options, "depot") == "depot"
    return [is_depot, *[False] * (len(demands) - 1)], "by coming first"


def _by_columns(table: Table) -> tuple[Table, Table] | None:
    """A list of orders, each with the position of the depot that it came from."""
    own = [index for index, title in enumerate(table.titles) if ideas_of(title) & {"depot", "origin"}]
    axes = [index for index in own if ideas_of(table.titles[index]) & {"lat", "lon", "x", "y"}]
    rest = set().union(*(ideas_of(title) for index, title in enumerate(table.titles) if index not in own))
    if len(axes) != 2 or not has_positions(rest):
        return None
    firsts = {
        tuple(row[i] for i in axes): (number, row) for number, row in reversed(table.body) if len(row) > max(axes)
    }
    if len(firsts) > MAX_DEPOTS:
        return None
    customers, depots = table.part("customers", table.body), table.part("depots", sorted(firsts.values()))
    customers.spent |= set(own)
    depots.spent |= set(range(len(table.titles))) - set(own)
    table.note(f'the depots are the different places under "{table.titles[axes[0]]}" and "{table.titles[axes[1]]}".')
    return customers, depots


def leave_out_pickups(table: Table) -> None:
    """Goods that are fetched earn no margin, so a plan must not take them for deliveries."""
    if table.is_own or table.sheet.bulk or not (demands := _amounts(table, "customers", "demand")):
        return
    for index, title in enumerate(table.titles[:MAX_COLUMNS]):
        cells = table.cells(index)
        if len(values := set(cells)) > _MOST_KINDS:
            continue
        words = {value: "".join(words_of(cell_text(value))) for value in values}
        fetched = {value for value, word in words.items() if {word, word.removesuffix("s")} & spellings(PICKUPS)}
        is_flag = bool({*words_of(title)} & spellings(PICKUPS))
        if is_flag and all(word in "pd" or read_yes_no(word) is not None for word in words.values()):
            is_asked = words_of(title)[0] in ("is", "pickup") and "demand" not in ideas_of(title)  # "Is pickup"
            fetched |= {value for value, word in words.items() if word == "p" or (is_asked and read_yes_no(word))}
        is_kind = (
            is_flag
            or "type" in ideas_of(title)
            or any(ideas_of(word, "week") & {"delivery", "visit"} for word in words.values())
        )
        rows = [row[0] for row, cell, buys in zip(table.body, cells, demands, strict=True) if buys and cell in fetched]
        if rows and is_kind and len(rows) < sum(demands):
            table.leave_out(rows, f'as pickups by "{title}": plans only deliver')
            what = f'the quantities of {count(len(rows), "pickup")} under "{title}"'
            table.draft.leave_unused(table.where, what, matters=True)
            table.spent |= {index} if len(values - fetched) == 1 else set()
            return


def bases_of(vehicles: Table) -> Table | None:
    """The places where the vehicles start, as a table of depots."""
    depots = vehicles.part("depots", vehicles.body)
    depots.spent = set()
    axes = {axis: at for axis in ("lat", "lon", "x", "y") if (at := best_column(depots, "depots", axis)) is not None}
    if vehicles.is_own or not has_positions(axes.keys()):
        return None
    placed = [row for row in vehicles.body if all(at < len(row[1]) and cell_text(row[1][at]) for at in axes.values())]
    firsts = {tuple(row[at] for at in axes.values()): (number, row) for number, row in reversed(placed)}
    depots.body = sorted(firsts.values())
    depots.spent = {at for at, title in enumerate(depots.titles) if at not in hours_among(vehicles)}
    depots.columns = axes
    return depots if firsts else None
