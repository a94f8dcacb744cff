"""Lists of postcodes: that of the USA, which comes along, and GeoNames' postal files for other countries."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from priceroute.addresses.countries import areas_of, country_names
from priceroute.addresses.globe import km_from, middle_of
from priceroute.addresses.index import Index
from priceroute.addresses.matches import GEONAMES, Candidate
from priceroute.addresses.postal_files import Entry, read_entries
from priceroute.addresses.spelling import district_of, postcode_key, town_key
from priceroute.locations import cache_folder

_LEAST_REACH = 4.0  # km; a list gives no outlines
_TERRITORIES = frozenset({"AS", "GU", "MP", "PR", "VI"})  # countries of their own, which have ZIP codes


class PostalArea(NamedTuple):
    """What one country's list has under a postcode."""

    entries: tuple[Entry, ...]

    @property
    def country(self) -> str:
        return self.entries[0].country

    def serves(self, town: str) -> bool:
        return bool(self._named(town))

    def centre(self, town: str = "") -> Candidate:
        """Of the part that has this name, where a code covers several villages."""
        entries = self._named(town) or self.entries
        points = [(entry.lat, entry.lon) for entry in entries]
        middle = middle_of(points)
        entry = entries[points.index(middle)]
        label = ", ".join(filter(None, (f"{entry.code} {entry.town}", entry.state, country_names()[self.country])))
        reach = max(_LEAST_REACH, float(km_from(middle, points).max()))
        areas = areas_of(self.country, entry.state) | (_TERRITORIES & {entry.state})
        return Candidate(middle, "postcode", label, GEONAMES, reach, areas)

    def _named(self, town: str) -> list[Entry]:
        return [entry for entry in self.entries if town and town_key(entry.town) == town_key(town)]


class Postcodes:
    """`files` are kept postal files. One for the USA replaces the list that comes along."""

    def __init__(self, files: Sequence[Path] = ()) -> None:
        self._lists = {"US": _zip_index()}
        self._lists |= {file.parent.name: Index(file.parent, file.stem, partial(_fill, file)) for file in files}
        self.areas = cache(self._areas)

    def _areas(self, key: str) -> list[PostalArea]:
        """One for each country that has this postcode, or its district."""
        found = []
        for country, index in self._lists.items() if key else ():
            if country == "US" and not (key.isdecimal() and len(key) in (3, 4, 5, 7, 8, 9)):
                continue
            # Spreadsheets drop leading zeros, so the keys have none. A ZIP code may have four more digits.
            codes = [key[:-4] if len(key) > 6 else key] if country == "US" else [key, district_of(key)]
            rows = (index.rows("SELECT * FROM codes WHERE key = ?", code.lstrip("0")) for code in codes)
            if own := next(filter(None, rows), None):
                found.append(PostalArea(tuple(Entry(*row[1:]) for row in own)))
        return found


def zip_entries(*, with_other_names: bool = True) -> Iterator[Entry]:
    import zipcodes

    for own in zipcodes.filter_by(country="US"):
        if own["zip_code_type"] != "MILITARY" and (lat := float(own["lat"] or 0)):
            others = (*own["acceptable_cities"], *own["unacceptable_cities"]) if with_other_names else ()
            for town in (own["city"], *others):
                yield Entry("US", own["zip_code"], town, own["state"], lat, float(own["long"]))


def postal_towns() -> Iterator[Entry]:
    """Each place of the USA that has a post office, at the middle one of its ZIP codes."""
    towns = defaultdict(list)
    for entry in zip_entries(with_other_names=False):
        towns[entry.town, entry.state].append(entry)
    for entries in towns.values():
        points = [(entry.lat, entry.lon) for entry in entries]
        yield entries[points.index(middle_of(points)) if len(points) > 2 else 0]


@cache
def _zip_index() -> Index:
    return Index(cache_folder() / "towns", f"zipcodes-{version('zipcodes')}", partial(_fill, None))


def _fill(file: Path | None, database: sqlite3.Connection) -> None:
    database.execute(f"CREATE TABLE codes (key, {', '.join(Entry._fields)})")
    entries = read_entries(file) if file else zip_entries()
    rows = ((postcode_key(entry.code).lstrip("0"), *entry) for entry in entries)
    database.executemany("INSERT INTO codes VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    database.execute("CREATE INDEX by_key ON codes (key)")
