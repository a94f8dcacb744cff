"""The fields of each kind of table, and the headings that people give them."""

import re
import unicodedata
from collections.abc import Set
from functools import lru_cache

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.own_workbook import Role
from priceroute.files.reading.words.ideas import UNKNOWN, ideas_of
from priceroute.files.reading.words.rules import Rank, is_ruled_out, rank_by_ideas
from priceroute.files.reading.words.units import pack_of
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
        "blocked": Key("Cannot be driven", unit="yes_no", headings="(is|road)?closed"),
    },
}
FIELDS = {role: tuple(keys) for role, keys in KEYS.items()}
ALL_KEYS = {field: key for keys in KEYS.values() for field, key in keys.items()}
LABELS = {field: field if len(field) == 1 else key.label for field, key in ALL_KEYS.items()}
LEDGER_LABELS = {
    "date": "Date",
    "id": "Account",
    "demand": "Quantity",
    "revenue": "Value of the line",
    "price_today": "Price of a unit",
    "cost": "Cost of the line",
    "unit_cost": "Cost of a unit",
    "discount": "Discount",
    "profit": "Margin",
    "product": "Product",
    "status": "Status",
}

_MONEY_OR_LIMIT = {"cost", "rent", "price", "penalty", "capacity", "supply", "max", "window", "time"}
_LABELS = {"id", "name", "type", "date", "title"}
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
    word = plain(heading)
    if heading == field:
        return Rank.OWN
    if is_ruled_out(heading, field, role):
        return None
    if word == plain(field):
        return Rank.OWN
    return (
        Rank.USUAL
        if word and re.fullmatch(KEYS[role].get(field, ALL_KEYS[field]).headings, word)
        else rank_by_ideas(heading, field, role)
    )


@lru_cache(maxsize=4096)
def _fields_for(heading: str, worst: Rank) -> frozenset[str]:
    ranks = ((field, rank_of(heading, field, role)) for role, fields in FIELDS.items() for field in fields)
    return frozenset(field for field, rank in ranks if rank is not None and rank <= worst)


def known_fields(row: list[str], worst: Rank = Rank.LIKELY) -> set[str]:
    """The fields that these headings name."""
    headings = (cell for cell in row[:MAX_COLUMNS] if 0 < len(cell) <= 60 and not cell.lstrip("-")[:1].isdigit())
    return {field for heading in headings for field in _fields_for(heading, worst)}


def count_headings(row: list[str]) -> int:
    """How much a row looks like headings: the cells that name a field which none before them does."""
    return len({frozenset(fields) for cell in row[:MAX_COLUMNS] if (fields := known_fields([cell]))})


def has_positions(fields: Set[str]) -> bool:
    return fields >= {"lat", "lon"} or fields >= {"x", "y"}


def looks_needed(heading: str) -> bool:
    """Whether a figure under it would be a cost, a quantity, a frequency or a limit."""
    ideas = ideas_of(heading)
    is_counted = bool(ideas & {"demand", "bulk", "pack"}) and not is_pack_size(heading)
    is_named = is_counted or ideas & _MONEY_OR_LIMIT or ideas_of(heading, "week") & {"visit", "window"}
    is_cost = ideas_of(heading, "costs") & {"wage", "lease", "standing", "upkeep", "shift", "currency"}
    of_sales = ideas_of(heading, "sales")
    is_tax = "tax" in of_sales and of_sales <= {"tax", "revenue", "price", "share", "currency", UNKNOWN}
    return bool(is_named or is_cost or "discount" in of_sales) and not ideas & _LABELS and not is_tax


def is_pack_size(heading: str) -> bool:
    """ "Pack" and "Item" say what is sold, and "Packs" how many."""
    word = plain(heading)
    return word in ("item", "unit") or pack_of(word) in (f"{word}s", f"{word}es")
