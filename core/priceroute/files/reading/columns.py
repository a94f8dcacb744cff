"""The fields of each kind of table, and the headings that people give them."""

import re
import unicodedata
from collections.abc import Set
from functools import lru_cache

from priceroute.files.own_workbook import Role
from priceroute.files.reading.headings.ideas import ideas_of
from priceroute.files.reading.headings.rules import Rank, is_ruled_out, rank_by_ideas
from priceroute.model.keys import Key, keys_of
from priceroute.model.places import Customer, Depot
from priceroute.model.pricing import Curve

KEYS: dict[Role, dict[str, Key]] = {
    "customers": keys_of(Customer),
    "depots": keys_of(Depot),
    "segments": {"segment": keys_of(Customer)["segment"], **keys_of(Curve)},
    "matrix": {
        "from": Key("From", unit="text"),
        "to": Key("To", unit="text"),
        "distance": Key("Distance", unit="distance"),
        "duration": Key("Driving time"),
    },
}
FIELDS = {role: tuple(keys) for role, keys in KEYS.items()}
ALL_KEYS = {field: key for keys in KEYS.values() for field, key in keys.items()}
LABELS = {field: field if len(field) == 1 else key.label for field, key in ALL_KEYS.items()}

_UNITS = re.compile(
    r"[(\[].*?[)\]]|(?<=[\w.])[ _](in[ _])?(kg|t|km|mi|m|units|eur|usd|gbp|deg|pct|percent)$|(/|\bper\b).*"
)


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading without case, accents, units, spaces and punctuation."""
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", heading[:100]) if not unicodedata.combining(c))
    return re.sub(r"[^\w#]|_", "", _UNITS.sub("", unaccented.casefold().strip()))


@lru_cache(maxsize=65536)
def rank_of(heading: str, field: str, role: Role) -> Rank | None:
    """How surely a heading names the field, in a table of that role."""
    word, ideas = plain(heading), ideas_of(heading)
    if heading == field:
        return Rank.OWN
    if is_ruled_out(ideas, field, role):
        return None
    if word == plain(field):
        return Rank.OWN
    return (
        Rank.USUAL
        if word and re.fullmatch(KEYS[role].get(field, ALL_KEYS[field]).headings, word)
        else rank_by_ideas(ideas, field, role)
    )


@lru_cache(maxsize=4096)
def _fields_for(heading: str, worst: Rank) -> frozenset[str]:
    ranks = ((field, rank_of(heading, field, role)) for role, fields in FIELDS.items() for field in fields)
    return frozenset(field for field, rank in ranks if rank is not None and rank <= worst)


def known_fields(row: list[str], worst: Rank = Rank.LIKELY) -> set[str]:
    """The fields that these headings name."""
    headings = (cell for cell in row[:200] if 0 < len(cell) <= 60 and not cell.lstrip("-")[:1].isdigit())
    return {field for heading in headings for field in _fields_for(heading, worst)}


def count_headings(row: list[str]) -> int:
    """How much a row looks like headings: the cells that name a field which none before them does."""
    return len({frozenset(fields) for cell in row[:200] if (fields := known_fields([cell]))})


def has_positions(fields: Set[str]) -> bool:
    return fields >= {"lat", "lon"} or fields >= {"x", "y"}
