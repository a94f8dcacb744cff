"""Gives each field its column, judged by the heading's words and the column's values together."""

from collections.abc import Callable, Mapping, Sequence
from statistics import median
from typing import Any

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.own_workbook import Role
from priceroute.files.reading.tables.faults import is_flawed
from priceroute.files.reading.tables.legs import says_barred
from priceroute.files.reading.tables.samples import (
    grows_with,
    is_serial,
    is_unique,
    number_in,
    numbers_in,
    sample,
    values_per,
)
from priceroute.files.reading.tables.sheets import index_among
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import ALL_KEYS, FIELDS, KEYS, LABELS, has_positions, rank_of
from priceroute.files.reading.words.ideas import UNKNOWN, ideas_of, terms_of
from priceroute.files.reading.words.measured import LONGEST_STOP, minutes_of
from priceroute.files.reading.words.rules import Rank, is_ruled_out
from priceroute.files.reading.words.statuses import read_status
from priceroute.files.reading.words.units import is_one_word, period_of, words_of
from priceroute.files.reading.words.week import lists_days, patterns_of, reads_as, weekly_visits, window_of
from priceroute.files.reading.words.yes_no import read_yes_no

NO_COLUMN = "(none)"
_AMOUNTS = ("demand", "fixed_cost", "capacity", "price_today", "unserved_penalty")
_MOST_SEGMENTS = 30
# Whether the values fit. "Delivery days" may count the days, or name them.
_OF_THE_WEEK: dict[str, Callable[[list[Any]], bool]] = {
    "window": lambda cells: reads_as(window_of, cells),
    "visits": lambda cells: (
        not lists_days(cells) and bool(numbers_in(cells) or all(number_in(c) or weekly_visits(c) for c in cells))
    ),
    "visit_days": lambda cells: lists_days(cells) or (not numbers_in(cells) and reads_as(patterns_of, cells)),
}


def map_columns(table: Table, role: Role, chosen: Mapping[str, str | None], anywhere: Mapping[str, str | None]) -> None:
    """`chosen` has the user's choices for this table, and `anywhere` those for whichever table has the heading."""
    here = {
        field: name for field, name in anywhere.items() if name is None or index_among(table.headings, name) is not None
    }
    chosen = {field: name for field, name in {**here, **chosen}.items() if field in FIELDS[role]}
    chosen = {field: name for field, name in chosen.items() if field not in table.derived}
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
    if role == "depots" and not table.is_own:
        _settle_fixed_costs(table, chosen)
    if role == "matrix" and table.columns.keys() & {"distance", "duration"}:
        for field, index in zip(
            [end for end in ("from", "to") if end not in table.columns], free_columns(table), strict=False
        ):
            table.columns[field] = index
    table.show(role, {field: None if field in table.undecided else table.heading(field) for field in FIELDS[role]})


def best_column(table: Table, role: Role, field: str, worst: Rank = Rank.LIKELY) -> int | None:
    """Without asking or telling anything."""
    if field in table.columns:
        return table.columns[field]
    return next((found[0] for rank in Rank if rank <= worst and (found := _candidates(table, role, field, rank))), None)


def suspect_columns(table: Table, role: Role) -> list[int]:
    """A depot has few figures, so one under a heading that says little may be the cost or capacity that it lacks."""
    if role != "depots" or table.is_own or table.columns.keys() >= {"fixed_cost", "capacity"}:
        return []
    vague = {UNKNOWN, "pack", "bulk", "period", "currency", "size"}
    named = (index for index in free_columns(table) if set() < ideas_of(table.titles[index]) <= vague)
    return [index for index in named if any(numbers := numbers_in(sample(table, index))) and not is_serial(numbers)]


def free_columns(table: Table) -> list[int]:
    taken = {*table.columns.values(), *table.spent}
    return [index for index in range(len(table.titles)) if index not in taken][:MAX_COLUMNS]


def _candidates(table: Table, role: Role, field: str, rank: Rank) -> list[int]:
    named = [index for index in free_columns(table) if rank_of(table.titles[index], field, role) == rank]
    return [index for index in named if table.is_own or _fits(table, index, field, role, rank)]


def _fits(table: Table, index: int, field: str, role: Role, rank: Rank) -> bool:
    """Under a usual heading, odd values are faults. Under any other, they show that it is something else."""
    cells, unit, ideas = sample(table, index), ALL_KEYS[field].unit, ideas_of(table.titles[index])
    if unit == "minutes" and _is_time_of_day(cells):
        return False
    if cells and field in _OF_THE_WEEK and table.titles[index] != field:
        return _OF_THE_WEEK[field](cells)
    if field == "blocked" and any(says_barred(cell) for cell in cells):
        return True
    if cells and unit == "yes_no" and field != "open_today":  # a "contract price" may be a figure
        return sum(read_yes_no(cell) is not None for cell in cells) > len(cells) / 2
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
    if unit in ("text", "window", "patterns") or role == "matrix":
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
    if field in ("id", "name", "duration") or (field == "segment" and rank > Rank.USUAL) or not table.body:
        found = found[:1]
    if field == "fixed_cost" and _are_parts(table, found):
        found = found[:1]
    if field == "demand" and rank == Rank.LIKELY and "pack" not in ideas_of(heading):  # "Load" may number the loads
        rivals = _candidates(table, role, field, Rank.WEAK)
        found += [index for index in rivals if ideas_of(table.titles[index]) == {"pack", UNKNOWN}]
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
        for index in free_columns(table)
        if table.header is not None
        and not is_ruled_out(table.titles[index], "demand", "customers")
        and (numbers := numbers_in(sample(table, index)))
        and min(numbers) >= 0
        and not is_serial(numbers, is_suspected="order" in ideas_of(table.titles[index]))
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


def _settle_fixed_costs(table: Table, chosen: Mapping[str, str | None]) -> None:
    """Running costs of several kinds add up. Location models call a depot's only cost its "opening cost"."""
    if "fixed_cost" in chosen or "fixed_cost" in table.undecided:
        return
    if (main := table.columns.get("fixed_cost")) is not None:
        for index in (own for rank in Rank for own in _candidates(table, "depots", "fixed_cost", rank)):
            title = table.titles[index]
            is_running = bool(period_of(title)) or rank_of(title, "fixed_cost", "depots") != Rank.WEAK
            table.addends += [index] * (is_running and _are_parts(table, [main, *table.addends, index]))
        table.spent |= set(table.addends)
        return
    heading = None if "opening_cost" in chosen else table.heading("opening_cost")
    is_once = table.columns.keys() & {"closing_cost", "open_today"} or "once" in ideas_of(heading or "", "week")
    if heading and not is_once:
        table.columns["fixed_cost"] = table.columns.pop("opening_cost")
        table.note(f'"{heading}" is its only cost, so it was read as the fixed cost, paid in every period.')


def _are_parts(table: Table, indexes: list[int]) -> bool:
    """Whether each heading names another thing that money goes on, and none a whole or another time."""
    vague = {"cost", "period", "currency", "depot", "site", "place"}
    purposes = [frozenset(t.word for t in terms_of(table.titles[index]) if t.idea not in vague) for index in indexes]
    ideas = [ideas_of(table.titles[index]) for index in indexes]
    is_whole = any(own & {"total", "fixed", "another_time", "today", "price"} for own in ideas)
    is_twice = len(set(purposes)) < len(indexes) or sum("rent" in own for own in ideas) > 1
    return all(purposes) and not is_whole and not is_twice


def find_demand_by_pack(table: Table, packs: Sequence[str]) -> None:
    """Whatever a firkin is, beside a "Cost per firkin" the "Firkins per week" are the demand."""
    if best_column(table, "customers", "demand") is None:
        for index in _any_numbers(table):
            if any(is_one_word(word, pack) for word in words_of(table.titles[index]) for pack in packs):
                table.columns.setdefault("demand", index)
