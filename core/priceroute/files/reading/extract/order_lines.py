"""Several rows for one customer, as in a list of orders, added up."""

from collections import defaultdict
from typing import Any

from priceroute.files.reading.draft import Caution
from priceroute.files.reading.recognise.address_columns import find_address_columns
from priceroute.files.reading.tables.samples import is_unique, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import LABELS
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.model.numbers import count
from priceroute.model.placing import ADDRESS, is_rough
from priceroute.model.text import name_some

Entry = dict[str, Any]
_AXES = ("lat", "lon", "x", "y")
_OF_A_LINE = ("demand", "price_today", "status", "service_minutes", "details", "unit_cost", *_AXES)
_FIRST = "where the rows of one customer differ in their {}, that of the first was taken."
_NEAR = 0.001  # degrees: two readings of one address


def name_by_address(table: Table) -> None:
    """Order lines without an id or a name are known by their address, if it comes back."""
    streets = find_address_columns(table, "customers", {}).get("street")
    if streets and table.columns.keys().isdisjoint({"id", "name"}) and not is_unique(table, streets[0]):
        table.columns["name"] = streets[0]


def fill_down(table: Table) -> None:
    """A customer's later lines may leave out the position that an earlier one gave."""
    key = table.columns.get("id", table.columns.get("name"))
    axes = [index for field, index in table.columns.items() if field in _AXES]
    if key is None or not axes:
        return
    if "" not in table.cells(axes[0]):
        return
    placed: dict[Any, list[Any]] = {}
    for position, (number, row) in enumerate(table.body):
        if len(row) <= max(key, *axes) or row[key] == "":
            continue
        if row[axes[0]] != "" or row[axes[-1]] != "":
            placed.setdefault(row[key], row)
        elif first := placed.get(row[key]):
            table.body[position] = (number, [first[i] if i in axes else cell for i, cell in enumerate(row)])


def add_up(table: Table, entries: list[Entry]) -> dict[int, Entry]:
    """The customers, each under the position of its first row. Rows are one customer if id and position agree."""
    key = "id" if "id" in table.columns else "name"
    labels = [entry.get(key, "") if key == "id" else entry.get(key, "").casefold() for entry in entries]
    if key not in table.columns and any("product" in ideas_of(title, "sales") for title in table.titles):
        labels = [", ".join(f"{entry[axis]:g}" for axis in _AXES if axis in entry) for entry in entries]
    if len(set(labels)) == len(entries):
        return dict(enumerate(entries))
    groups, firsts = defaultdict(list), dict(zip(labels[::-1], entries[::-1], strict=True))
    for position, (label, entry) in enumerate(zip(labels, entries, strict=True)):
        spot = firsts[label] if _is_beside(entry, firsts[label]) else entry
        details = entry.get("details", {})
        address = details.get(ADDRESS, "").casefold() if is_rough(details) else ""  # many share a town's centre
        groups[(label, address, *map(spot.get, _AXES)) if label else position].append(position)
    repeated = [positions for positions in groups.values() if len(positions) > 1]
    if repeated:
        _tell(table, repeated, [entries[positions[0]].get(key, labels[positions[0]]) for positions in repeated])
    if dropped := [p for positions in repeated for p in positions if p not in _counted(entries, positions)]:
        table.note(f"{count(len(dropped), 'line')} whose status says not to serve them did not count in the sums.")
    return {positions[0]: _one_of(table, entries, positions) for positions in groups.values()}


def _is_beside(entry: Entry, other: Entry) -> bool:
    return "lat" in entry and all(abs(entry.get(axis, 0) - other.get(axis, 999)) <= _NEAR for axis in ("lat", "lon"))


def _counted(entries: list[Entry], positions: list[int]) -> dict[int, Entry]:
    """A cancelled order does not stop the customer's others."""
    lines = {position: entries[position] for position in positions}
    return {position: line for position, line in lines.items() if line.get("status") != "skip"} or lines


def _one_of(table: Table, entries: list[Entry], positions: list[int]) -> Entry:
    if len(positions) == 1:
        return entries[positions[0]]
    lines = _counted(entries, positions)
    customer: Entry = {}
    for position, line in lines.items():
        for field, value in line.items():
            if str(customer.setdefault(field, value)).casefold() == str(value).casefold() or field in _OF_A_LINE:
                continue
            if field == "visit_days":  # an order for each day
                customer[field] = [sorted({*customer[field][0], *value[0]})]
            elif field in ("window", "depot_today"):
                table.draft.notes += {f"{table.where}: {_FIRST.format(LABELS[field].lower())}"} - {*table.draft.notes}
            else:
                mend = f"give its rows one {LABELS[field].lower()}, or each customer its own id"
                table.fault(
                    position, table.columns[field], f"an earlier row has the same customer, and differs here; {mend}."
                )
    customer["demand"] = float(f"{sum(line.get('demand', 0) for line in lines.values()):.15g}")
    if stays := [line["service_minutes"] for line in lines.values() if "service_minutes" in line]:
        customer["service_minutes"] = max(stays)  # it is one stop
    if any(line.get("status") == "serve" for line in lines.values()):
        customer["status"] = "serve"
    for field in customer.keys() & {"price_today", "unit_cost"}:
        priced = [(line[field], max(line.get("demand", 0), 0)) for line in lines.values() if field in line]
        priced = priced if any(quantity for _, quantity in priced) else [(price, 1) for price, _ in priced]
        mean = sum(price * quantity for price, quantity in priced) / (sum(quantity for _, quantity in priced) or 1)
        customer[field] = float(f"{mean:.15g}")
    return customer


def _tell(table: Table, repeated: list[list[int]], names: list[str]) -> None:
    prices = ", and their prices averaged by quantity" if "price_today" in table.columns else ""
    table.note(f"several rows for one customer were added up{prices}: {name_some(names)}.")
    dated = (index for index, title in enumerate(table.titles) if "date" in ideas_of(title))
    if (days := next((len({cell_text(c)[:10] for c in sample(table, index)}) for index in dated), 0)) and days > 1:
        text = "each demand is the sum over all the dates in it, so costs and vehicles must be for that whole time."
        table.draft.warn(Caution("periods", f"{table.where}: {text}"))
    rows = ([tuple(table.body[position][1]) for position in positions] for positions in repeated)
    if twins := [name for name, own in zip(names, rows, strict=True) if len(set(own)) == 1]:
        text = f"these have rows that are exactly alike, and each was counted; delete any copies: {name_some(twins)}."
        table.draft.warn(Caution("repeated", f"{table.where}: {text}"))
