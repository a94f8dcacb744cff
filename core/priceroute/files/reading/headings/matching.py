"""Gives each field its column, judged by the heading's words and the column's values together."""

from collections.abc import Mapping

from priceroute.files.own_workbook import Role
from priceroute.files.reading.columns import ALL_KEYS, FIELDS, LABELS, rank_of
from priceroute.files.reading.draft import Caution
from priceroute.files.reading.headings.ideas import UNKNOWN, ideas_of
from priceroute.files.reading.headings.rules import Rank, is_ruled_out
from priceroute.files.reading.headings.samples import grows_with, is_serial, is_unique, numbers_in, sample
from priceroute.files.reading.sheets import cell_text, index_among
from priceroute.files.reading.statuses import read_status
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.yes_no import read_yes_no
from priceroute.model.text import name_some

NO_COLUMN = "(none)"
_AMOUNTS = ("demand", "fixed_cost", "capacity", "price_today", "unserved_penalty")
_MOST_SEGMENTS, _MOST_COLUMNS = 30, 200
_MONEY_OR_LIMIT = {"cost", "rent", "price", "penalty", "capacity", "supply", "max", "window"}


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
                is_settled = _take(table, field, found, rank)
                fields = fields if is_settled else [other for other in fields if other != field]
    if role == "customers" and "demand" in fields and "demand" not in table.columns:
        _offer_any_numbers(table)
    if role == "customers" and "id" in fields:
        _prefer_repeated_customer(table)
    if role == "matrix" and table.columns.keys() & {"distance", "duration"}:
        for field, index in zip(
            [end for end in ("from", "to") if end not in table.columns], _free(table), strict=False
        ):
            table.columns[field] = index
    table.show(role, {field: None if field in table.undecided else table.heading(field) for field in FIELDS[role]})


def best_column(table: Table, role: Role, field: str, worst: Rank = Rank.LIKELY) -> int | None:
    """Without asking or telling anything."""
    return next((found[0] for rank in Rank if rank <= worst and (found := _candidates(table, role, field, rank))), None)


def warn_of_unread(table: Table) -> None:
    """A cost or a limit that is left out makes a plan look better than it is."""
    unread = [
        table.headings[index]
        for index in _free(table)
        if (ideas := ideas_of(table.titles[index])) & _MONEY_OR_LIMIT
        and not ideas & {"id", "name", "type", "date"}
        and (any(numbers_in(cells := sample(table, index))) or ("window" in ideas and cells))
    ]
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
    if rank <= Rank.USUAL or not cells:
        return bool(cells) or (rank <= Rank.CLEAR and field != "fixed_cost" and (rank == Rank.OWN or not table.body))
    if field == "id":
        is_customer = bool(ideas & {"customer", "shop"}) or rank < Rank.LIKELY
        return is_customer or (is_unique(table, index) and not ("order" in ideas and "name" in table.columns))
    if field == "name":
        return rank < Rank.WEAK or is_unique(table, index)
    if field == "segment":
        return not numbers_in(cells) and len(set(cells)) <= _MOST_SEGMENTS
    if field == "status":
        return all(read_status(role, cell_text(cell)) or read_yes_no(cell) is not None for cell in cells)
    if unit == "yes_no":
        return all(read_yes_no(cell) is not None for cell in cells)
    if unit == "text" or role == "matrix":
        return True
    if not (numbers := numbers_in(cells)):
        return rank == Rank.CLEAR and any(table.is_flawed(cell) for cell in cells)
    return unit == "position" or not is_serial(numbers)


def _take(table: Table, field: str, found: list[int], rank: Rank) -> bool:
    """False if the user says that none of them is the field."""
    label, heading = LABELS[field].lower(), table.headings[found[0]]
    if field in ("id", "name", "duration") or (field == "segment" and rank > Rank.USUAL):
        found = found[:1]
    if len(found) > 1:
        return _ask(table, field, found, f"More than one column could be the {label}.")
    is_sum = field == "price_today" and rank > Rank.USUAL and "demand" in table.columns
    if is_sum and grows_with(table, found[0], table.columns["demand"]):
        return _ask(table, field, found, f'"{heading}" grows with the demand, so it may not be the price of one unit.')
    if rank == Rank.WEAK and field in _AMOUNTS:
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


def _offer_any_numbers(table: Table) -> None:
    found = [
        index
        for index in _free(table)
        if table.header is not None
        and ((ideas := ideas_of(table.titles[index])) <= {UNKNOWN} or not is_ruled_out(ideas, "demand", "customers"))
        and (numbers := numbers_in(sample(table, index)))
        and min(numbers) >= 0
        and not is_serial(numbers)
    ]
    if found and table.columns.keys() & {"lat", "x"}:
        _ask(table, "demand", found[:12], "No heading says which column is the demand.")


def _prefer_repeated_customer(table: Table) -> None:
    """In a list of orders, "id" is the order's, and the customer's is beside it."""
    if "id" in table.columns and "customer" not in ideas_of(table.titles[table.columns["id"]]):
        others = _candidates(table, "customers", "id", Rank.USUAL)
        if others and not is_unique(table, others[0]):
            table.columns["id"] = others[0]
