"""Fills in the coordinates of the rows that have an address instead."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from statistics import median

from priceroute.addresses.matches import Address, Match
from priceroute.addresses.placing import Lookup, Placing, credits_for, describe_exactness, in_state
from priceroute.figures.drawing import Point
from priceroute.files.own_workbook import Role
from priceroute.files.reading.draft import Choices
from priceroute.files.reading.extract.strays import is_unplaced
from priceroute.files.reading.recognise.address_columns import (
    find_address_columns,
    find_location_column,
    read_addresses,
)
from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.tables.faults import name_rows
from priceroute.files.reading.tables.samples import is_unique, number_in
from priceroute.files.reading.tables.sheets import index_among
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.columns import known_fields
from priceroute.files.reading.words.rules import Rank
from priceroute.model.placing import ADDRESS, PLACED_AT
from priceroute.model.text import name_some

DOUBTFUL, UNMATCHED = "doubtful", "unmatched"  # the topics of its questions
_AXES = {"lat", "lon", "x", "y"}
_GROUPINGS = ("postcode", "town", "region")


class AddressedTable:
    """A table of places and its address columns, which are claimed before other fields choose theirs."""

    def __init__(self, table: Table, role: Role, choices: Choices) -> None:
        anywhere = {f: h for f, h in choices[1].items() if not h or index_among(table.headings, h) is not None}
        chosen = {**anywhere, **choices[0]}
        named = {*known_fields(table.titles), *table.columns, *filter(chosen.get, chosen)}
        self.table, self.role = table, role
        self.details: dict[int, dict[str, str]] = {}  # by the row's number
        lacks_axes = not any(axis in named and chosen.get(axis, axis) for axis in _AXES)
        self.columns = {} if table.is_own else find_address_columns(table, role, chosen)
        if lacks_axes and not table.is_own:
            self.columns = self.columns or ({} if "street" in chosen else find_location_column(table))
            table.spent |= set(self.indexes)
            label = self.columns.get("town", self.columns.get("street", []))[:1]
            if label and is_unique(table, label[0]) and best_column(table, role, "name", Rank.LIKELY) is None:
                table.spent -= set(label)  # it may serve as the name too
        elif table.draft.answer(table.where, "unplaced"):  # rows without coordinates are not wanted
            self.columns = {}

    @property
    def indexes(self) -> list[int]:
        return [index for own in self.columns.values() for index in own]

    @property
    def has_only_addresses(self) -> bool:
        return bool(self.columns) and _AXES.isdisjoint(self.table.columns)

    def settle_columns(self, coordinates: str | None) -> None:
        """Once the kind of coordinates is known. An address is of no use on a plane, or beside half a pair."""
        if _AXES.isdisjoint(self.table.columns):
            self._offer_columns()
        elif coordinates != "latlon" or not self.table.columns.keys() >= {"lat", "lon"}:
            self.columns = {}
        elif not self.columns and "" in self.table.cells(self.table.columns["lat"]):
            self._offer_columns()

    def _offer_columns(self) -> None:
        """For the user to choose among."""
        table = self.table
        headings = {f: table.headings[self.columns[f][0]] if f in self.columns else None for f in Address._fields}
        table.draft.tables = [
            replace(view, address_columns=headings) if view.key == table.where else view for view in table.draft.tables
        ]

    def rows_to_place(self) -> dict[tuple[Address, str], list[int]]:
        """Their positions in the table, by address, and by the row's own label where it has none."""
        table, axes = self.table, [self.table.columns[axis] for axis in ("lat", "lon") if axis in self.table.columns]
        wanted = [position for position, (_, row) in enumerate(table.body) if is_unplaced(row, axes)]
        if not wanted or not self.columns:
            return {}
        addresses, labels = read_addresses(table, self.columns), table.texts("id" if "id" in table.columns else "name")
        earlier: dict[str | None, Address] = {}  # a customer's later lines may leave the address out
        groups = defaultdict(list)
        for position in wanted:
            address, label = addresses[position], labels[position] or f"\n{position}"
            address = address if address.text else earlier.get(label, address)
            earlier[label] = address
            groups[address, "" if address.text else label].append(position)
        return groups

    def given_points(self) -> list[Point]:
        """Roughly read, which is enough to tell the region."""
        table = self.table
        columns = [table.cells(table.columns[axis])[:2000] for axis in ("lat", "lon") if axis in table.columns]
        pairs = [(number_in(lat), number_in(lon)) for lat, lon in zip(*columns, strict=True)] if columns[1:] else []
        return [(lat, lon) for lat, lon in pairs if lat is not None and lon is not None]

    def place(self, rows: Mapping[tuple[Address, str], list[int]], found: Mapping[Address, Match], by: Placing) -> None:
        table = self.table
        names = [name or id or "" for name, id in zip(table.texts("name"), table.texts("id"), strict=True)]
        lookups = [
            Lookup(table.where, self.role, tuple(table.body[p][0] for p in own), names[own[0]], address, found[address])
            for (address, _), own in rows.items()
        ]
        lookups = _ask(table, list(map(by.settle, lookups)))
        table.draft.lookups += lookups
        self._offer_columns()
        self._keep_details(lookups)
        self._fill_in(lookups)
        if placed := describe_exactness(lookups):
            columns = name_some((table.headings[index] for index in self.indexes), 9)
            sources = f" Data: {credits}." if (credits := credits_for(lookups)) else ""
            table.note(f"positions were looked up by {columns}. {placed}.{sources}")
        if left_out := in_state(lookups, "left out"):
            table.leave_out(_numbers(left_out), f"for want of a position: {name_some(own.title for own in left_out)}")

    def _keep_details(self, lookups: list[Lookup]) -> None:
        table = self.table
        if self.role == "customers":
            kept = {table.headings[own[0]]: field for field, own in self.columns.items() if field in _GROUPINGS}
            for (number, _), address in zip(table.body, read_addresses(table, self.columns), strict=True):
                self.details[number] = {title: text for title, f in kept.items() if (text := getattr(address, f))}
        for lookup in lookups:
            told = {ADDRESS: lookup.address.text, PLACED_AT: lookup.spot.description if lookup.spot else ""}
            for number in lookup.rows:
                self.details.setdefault(number, {}).update({title: text for title, text in told.items() if text})
        table.spent |= set(self.indexes)

    def _fill_in(self, lookups: list[Lookup]) -> None:
        """A row that waits for an answer gets a stand-in, so that its other faults are told meanwhile."""
        table, given = self.table, self.given_points()
        if "lat" not in table.columns:
            table.columns |= {"lat": len(table.titles), "lon": len(table.titles) + 1}
            table.add_columns(
                [(title, [""] * len(table.body)) for title in ("lat", "lon")], table, self.indexes[:1] * 2
            )
        is_swapped = bool(given) and median(abs(lat) for lat, _ in given) > 90  # the whole columns will be turned
        axes = [table.columns[axis] for axis in (("lon", "lat") if is_swapped else ("lat", "lon"))]
        spots = {n: own.spot or next(iter(own.match.candidates), None) for own in lookups for n in own.rows}
        stand_in = next((spot.point for spot in spots.values() if spot), (0.0, 0.0))
        for position, (number, row) in enumerate(table.body):
            if number in spots:
                filled = [*row, *[""] * (max(axes) + 1 - len(row))]
                for index, degrees in zip(axes, spot.point if (spot := spots[number]) else stand_in, strict=True):
                    filled[index] = round(degrees, 6)
                table.body[position] = (number, filled)


def look_up(tables: list[AddressedTable], known: list[Point], placing: Placing) -> None:
    """All tables at once, as each tells the other's region. `known` has the places that the import keeps."""
    wanted = {table: rows for table in tables if (rows := table.rows_to_place())}
    if wanted:
        given = known + [point for table in tables for point in table.given_points() if abs(point[0]) <= 90]
        found = placing.find((address for rows in wanted.values() for address, _ in rows), given)
        for table, rows in wanted.items():
            table.place(rows, found, placing)


def _ask(table: Table, lookups: list[Lookup]) -> list[Lookup]:
    """Returns them as the answers leave them."""
    answers, skip = {}, {"skip": "Leave these rows out"}
    if doubtful := in_state(lookups, "doubtful"):
        text = f"The position is in doubt in {name_rows(_numbers(doubtful))}."
        options = {"accept": "Take the first candidate of each", **skip}
        answers["doubtful"] = table.draft.ask(table.where, DOUBTFUL, text, options)
        if answers["doubtful"] == "accept":
            table.note(f"doubtful matches were accepted in {name_rows(_numbers(doubtful))}.")
    if unmatched := in_state(lookups, "unmatched"):
        names = name_some(lookup.title for lookup in unmatched)
        text = f"No position was found for {name_rows(_numbers(unmatched))} ({names}); mend or fill them in."
        answers["unmatched"] = table.draft.ask(table.where, UNMATCHED, text, skip)

    def answered(lookup: Lookup) -> Lookup:
        if answers.get(lookup.state) == "accept":
            return lookup._replace(spot=lookup.match.candidates[0])
        return lookup._replace(is_left_out=True) if answers.get(lookup.state) else lookup

    return list(map(answered, lookups))


def _numbers(lookups: list[Lookup]) -> list[int]:
    return sorted(number for lookup in lookups for number in lookup.rows)
