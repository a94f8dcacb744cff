"""Gives each field its column, judged by the heading's words and the column's values together."""

from collections.abc import Mapping
from statistics import median
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.columns import ALL_KEYS, FIELDS, KEYS, LABELS, has_positions, rank_of
from priceroute.files.reading.draft import Caution
from priceroute.files.reading.headings.ideas import UNKNOWN, ideas_of
from priceroute.files.reading.headings.rules import Rank, is_ruled_out
from priceroute.files.reading.headings.samples import grows_with, is_serial, is_unique, numbers_in, sample, values_per
from priceroute.files.reading.sheets import cell_text, index_among
from priceroute.files.reading.statuses import read_status
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.faults import is_flawed
from priceroute.files.reading.values.measured import LONGEST_STOP, minutes_of
from priceroute.files.reading.values.yes_no import read_yes_no
from priceroute.model.text import name_some

Choices = tuple[Mapping[str, str | None], Mapping[str, str | None]]  # as `map_columns` takes them
NO_COLUMN = "(none)"
_AMOUNTS = ("demand", "fixed_cost", "capacity", "price_today", "unserved_penalty")
_MOST_SEGMENTS, _MOST_COLUMNS = 30, 200
_MONEY_OR_LIMIT = {"cost", "rent", "price", "penalty", "capacity", "supply", "max", "window", "time"}


def map_columns(table: Table, role: Role, chosen: Mapping[str, str | None], anywhere: Mapping[str, str | None]) -> None:
    """`chosen` has the user's choices for this table, and `anywhere` those for whichever table has the heading."""
    here = {
        field: name for field, name in anywhere.items() if name is None or index_among(table.headings, name) is not None
    }
    chosen = {field: name for field, name in {**here, **chosen}.items() if field in FIELDS[role]}
    picked = {
        field: index
        for field, name in chosen.items()
        if name and (index := index_among(table.headings, name)) is not None
    }
    table.columns = {f: i for f, i in table.columns.items() if f not in chosen and i not in picked.values()} | picked
    # "Shop" is rather a name than an id, and a price is judged against the demand.
    fields = sorted((field for field in FIELDS[role] if field not in chosen), key=lambda field: field == "id")
    for rank in Rank:
        for field in fields:
            if field not in table.columns and (found := _candidates(table, role, field, rank)):
                is_settled = _take(table, role, field, found, rank)
                fields = fields if is_settled else [other for other in fields if other != field]
    lacks_only_demand = "demand" in fields and "demand" not in table.columns and has_positions(table.columns.keys())
    if lacks_only_demand and (found := _any_numbers(table)):
        _ask(table, "demand", found, "No heading says which column is the demand.")
    if role == "customers" and "id" in fields:
        _reconsider_id(table)
    if role == "matrix" and table.columns.keys() & {"distance", "duration"}:
        for field, index in zip(
            [end for end in ("from", "to") if end not in table.columns], _free(table), strict=False
        ):
            table.columns[field] = index
    table.show(role, {field: None if field in table.undecided else table.heading(field) for field in FIELDS[role]})


def best_column(table: Table, role: Role, field: str, worst: Rank = Rank.LIKELY) -> int | None:
    """Without asking or telling anything."""
    return next((found[0] for rank in Rank if rank <= worst and (found := _candidates(table, role, field, rank))), None)


def warn_of_unread(table: Table, role: Role) -> None:
    """A cost or a limit that is left out makes a plan look better than it is."""
    is_lacking = role == "depots" and not table.columns.keys() >= {"fixed_cost", "capacity"}

    def is_suspect(index: int) -> bool:
        ideas, numbers = ideas_of(table.titles[index]), numbers_in(cells := sample(table, index))
        if ideas <= {UNKNOWN, "pack", "bulk", "period", "currency", "size"} and ideas:  # a depot has few other figures
            return is_lacking and any(numbers) and not is_serial(numbers)
        is_named = bool(ideas & _MONEY_OR_LIMIT) and not ideas & {"id", "name", "type", "date"}
        return is_named and (any(numbers) or ("window" in ideas and bool(cells)))

    unread = [table.headings[index] for index in _free(table) if is_suspect(index)]
    if unread and not table.is_own:
        text = f"these columns look like costs, prices or limits, but no plan will use them: {name_some(unread, 12)}."
        table.draft.warn(Caution("unread", f"{table.where}: {text}"))


def _free(table: Table) -> list[int]:
    taken = {*table.columns.values(), *table.spent}
    return [index for index in range(len(table.titles)) if index not in taken][:_MOST_COLUMNS]


def _candidates(table: Table, role: Role, field: str, rank: Rank) -> list[int]:
    named = [index for index in _free(table) if rank_of(table.titles[index], field, role) == rank]
    return [index for index in named if table.is_own or _fits(table, index, field, role, rank)]


def _fits(table: Table, index: int, field: str, role: Role, rank: Rank) -> bool:
    """Under a usual heading, odd values are faults. Under any other, they show that it is something else."""
    cells, unit, ideas = sample(table, index), ALL_KEYS[field].unit, ideas_of(table.titles[index])
    if unit == "minutes" and _is_time_of_day(cells):
        return False
    if rank > Rank.OWN and field in ("visits", "visit_days") and bool(numbers_in(cells)) != (field == "visits"):
        return False  # "Delivery days" may count them, or name them
    if rank <= Rank.USUAL or not cells:
        return bool(cells) or (rank <= Rank.CLEAR and field != "fixed_cost" and (rank == Rank.OWN or not table.body))
    if field == "id":
        is_customer = bool(ideas & {"customer", "shop"}) or rank < Rank.LIKELY
        return is_customer or (is_unique(table, index) and not ("order" in ideas and "name" in table.columns))
    if field == "name":
        return rank < Rank.WEAK or is_unique(table, index)
    if field == "segment":
        key = table.columns.get("id", table.columns.get("name"))  # in order lines, it may be the product's category
        is_steady = key is None or values_per(table, key, index) <= 1
        return is_steady and not numbers_in(cells) and len(set(cells)) <= _MOST_SEGMENTS
    if field == "status":
        return all(read_status(role, cell_text(cell)) or read_yes_no(cell) is not None for cell in cells)
    if unit == "yes_no":
        return all(read_yes_no(cell) is not None for cell in cells)
    if unit == "text" or role == "matrix":
        return True
    if not (numbers := numbers_in(cells)):
        return rank == Rank.CLEAR and any(is_flawed(cell) for cell in cells)
    return unit == "position" or not is_serial(numbers, is_suspected=rank >= Rank.LIKELY and "demand" not in ideas)


def _is_time_of_day(cells: list[Any]) -> bool:
    """A "drop time" of 09:30 says when, and not how long."""
    clocks = [minutes for cell in cells if ":" in cell_text(cell) and (minutes := minutes_of(cell)) is not None]
    return bool(clocks) and median(clocks) > LONGEST_STOP


def _take(table: Table, role: Role, field: str, found: list[int], rank: Rank) -> bool:
    """False if the user says that none of them is the field."""
    label, heading = (
        KEYS[role][field].label.lower() if field == "unit_cost" else LABELS[field].lower(),
        table.headings[found[0]],
    )
    if field in ("id", "name", "duration") or (field == "segment" and rank > Rank.USUAL):
        found = found[:1]
    if len(found) > 1:
        return _ask(table, field, found, f"More than one column could be the {label}.")
    is_sum = field == "price_today" and rank > Rank.USUAL and "demand" in table.columns
    if is_sum and grows_with(table, found[0], table.columns["demand"]):
        return _ask(table, field, found, f'"{heading}" grows with the demand, so it may not be the price of one unit.')
    if rank == Rank.WEAK and field in _AMOUNTS:
        found += [index for index in _any_numbers(table) if field == "demand" and index != found[0]]
        return _ask(table, field, found, f'The column "{heading}" may be the {label}, but its heading does not say.')
    table.columns[field] = found[0]
    if rank >= Rank.LIKELY and field not in ("id", "name", "duration"):
        table.note(f'the column "{heading}" was read as the {label}.')
    return True


def _ask(table: Table, field: str, found: list[int], text: str) -> bool:
    def example(index: int) -> str:
        return ", ".join(cell_text(cell)[:20] for cell in sample(table, index)[:3])

    options = {table.headings[index]: f'Column "{table.headings[index]}": {example(index)}' for index in found}
    if field != "demand" and ALL_KEYS[field].unit != "position":
        options[NO_COLUMN] = "Leave it unread" if len(found) == 1 else "None of them"
    answer = table.draft.ask(table.where, field, text, options)
    if answer is None:
        table.undecided.add(field)
    if answer != NO_COLUMN:
        table.columns[field] = table.headings.index(answer) if answer else found[0]
    return answer != NO_COLUMN


def _any_numbers(table: Table) -> list[int]:
    """The columns that could be a demand, going by their values."""
    found = [
        index
        for index in _free(table)
        if table.header is not None
        and ((ideas := ideas_of(table.titles[index])) <= {UNKNOWN} or not is_ruled_out(ideas, "demand", "customers"))
        and (numbers := numbers_in(sample(table, index)))
        and min(numbers) >= 0
        and not is_serial(numbers, is_suspected="order" in ideas)
    ]
    return found[:12]


def _reconsider_id(table: Table) -> None:
    """In a list of orders "id" is the order's, and "store_id" may be where they come from: the values show it."""
    if "id" not in table.columns or "customer" in ideas_of(table.titles[index := table.columns["id"]]):
        return
    others = _candidates(table, "customers", "id", Rank.USUAL)
    axis = table.columns.get("lat", table.columns.get("x"))
    if others and not is_unique(table, others[0]):
        table.columns["id"] = others[0]
    elif table.titles[index].casefold() != "id" and axis is not None and values_per(table, index, axis) >= 2:
        table.spent.add(table.columns.pop("id"))
        if (other := best_column(table, "customers", "id", Rank.WEAK)) is not None:
            table.columns["id"] = other
        table.note(f'"{table.titles[index]}" is the same for different places, so it is not their id.')
