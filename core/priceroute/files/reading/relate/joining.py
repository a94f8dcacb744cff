"""A table without positions, such as orders, joined to the table that has them."""

from typing import Any, NamedTuple

from priceroute.files.own_workbook import Role
from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.tables.samples import is_unique, numbers_in, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text, loose_id
from priceroute.files.reading.words.columns import plain
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.rules import Rank
from priceroute.model.text import name_some

_KINDS = {"customers": {"customer", "shop", "destination"}, "depots": {"depot", "site", "origin"}}
_NO_KEY = {"lat", "lon", "x", "y", "demand", "pack", "bulk", "cost", "rent", "price", "capacity", "date", "time"}
_MOST_COLUMNS = 60


class Link(NamedTuple):
    sureness: int
    share: float  # of the details that find their place
    detail: int  # the two columns
    place: int


def find_link(details: Table, places: Table, role: Role) -> Link | None:
    """The two columns that name the same places. Small numbers match by chance, so their headings must agree too."""
    links = []
    for place in _key_columns(places):
        known = set(map(loose_id, places.cells(place))) if is_unique(places, place) else set()
        for detail in _key_columns(details) if known else ():
            cells = sample(details, detail)
            share = sum(loose_id(cell) in known for cell in cells) / max(len(cells), 1)
            if share >= 0.5 and (sureness := _sureness(details.titles[detail], places.titles[place], cells, role)):
                links.append(Link(sureness, share, detail, place))
    return max(links, key=lambda link: link[:2], default=None)


def place_details(details: Table, places: Table, link: Link, role: Role) -> set[int]:
    """Each row of `details` gains the columns of its place. Returns the numbers of the places' rows that were used.

    The rows take the places' order, which is the one that a matrix without labels has.
    """
    own_id = best_column(details, role, "id", Rank.CLEAR if role == "depots" else Rank.USUAL)
    is_own = own_id is not None and (role == "depots" or "customer" in ideas_of(details.titles[own_id]))
    is_name = link.place == best_column(places, role, "name") and best_column(places, role, "id") is not None
    width = len(details.titles)
    used = _extend(details, link.detail, places, link.place)
    if not is_own and not is_name:
        details.columns["id"] = width + link.place
    details.spent |= {link.detail} if not is_own or own_id != link.detail else {width + link.place}
    details.spent |= {own_id} if not is_own and own_id is not None else set()
    for position, (number, row) in enumerate(details.body):  # so that one without a place can be named
        if not cell_text(row[width + link.place]):
            details.body[position] = (
                number,
                [*row[: width + link.place], row[link.detail], *row[width + link.place + 1 :]],
            )
    order = {loose_id(cell): position for position, cell in enumerate(places.cells(link.place))}
    table_order = [order.get(loose_id(cell), len(order)) for cell in details.cells(link.detail)]
    details.body = [row for _, row in sorted(zip(table_order, details.body, strict=True), key=lambda pair: pair[0])]
    return used


def add_details(places: Table, details: Table, link: Link) -> None:
    """Each place gains the columns of its one row in `details`."""
    places.spent.add(len(places.titles) + link.detail)
    used = _extend(places, link.place, details, link.detail)
    tell_of_unused(details, link.detail, used, f"are not in {places.where}")


def tell_of_unused(table: Table, key: int, used: set[int], why: str) -> None:
    if names := [cell_text(row[key]) for number, row in table.body if number not in used and key < len(row)]:
        table.note(f"these {why}, and were left out: {name_some(names)}.")


def _key_columns(table: Table) -> list[int]:
    titles = enumerate(table.titles[:_MOST_COLUMNS])
    return [index for index, title in titles if not (ideas := ideas_of(title)) & _NO_KEY or "id" in ideas]


def _sureness(detail: str, place: str, cells: list[Any], role: Role) -> int:
    ideas, theirs = ideas_of(detail), ideas_of(place)
    if ideas & _KINDS["depots" if role == "customers" else "customers"] - {"site"} and not ideas & _KINDS[role]:
        return 0
    is_same = plain(detail) == plain(place) != ""
    if is_same and ideas != {"id"} and "town" not in ideas:
        return 4
    if ideas & {*_KINDS[role], "place"} and not (theirs & {"address"}):
        return 3
    return 2 if not numbers_in(cells) else int(is_same or ideas == {"id"} <= theirs)


def _extend(table: Table, key: int, other: Table, other_key: int) -> set[int]:
    exact = {cell_text(row[other_key]): (number, row) for number, row in other.body if other_key < len(row)}
    loose = {loose_id(text): found for text, found in exact.items() if text}
    matches = [exact.get(cell_text(cell) or "\n") or loose.get(loose_id(cell)) for cell in table.cells(key)]
    table.join(other, matches)
    table.note(f'it was joined to {other.where}, by "{table.titles[key]}" and "{other.titles[other_key]}".')
    return {match[0] for match in matches if match}
