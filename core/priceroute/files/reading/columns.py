"""The fields of each kind of table, and the headings that people give them."""

import re
import unicodedata
from functools import lru_cache

from priceroute.files.own_workbook import Role
from priceroute.model.keys import Key, keys_of
from priceroute.model.places import Customer, Depot
from priceroute.model.pricing import Curve

KEYS: dict[Role, dict[str, Key]] = {
    "customers": keys_of(Customer),
    "depots": keys_of(Depot),
    "segments": {"segment": keys_of(Customer)["segment"], **keys_of(Curve)},
    "matrix": {
        "from": Key("From", unit="text", headings="(from|origin|source|start)(id)?|von|origen"),
        "to": Key("To", unit="text", headings="(to|destination|dest|target|end)(id)?|nach|destino"),
        "distance": Key(
            "Distance",
            unit="distance",
            headings="(road|driving)?(dist|distance)|entfernung|distanz|distancia",
            vague="km|miles|length|value|cost",
        ),
    },
}
FIELDS = {role: tuple(keys) for role, keys in KEYS.items()}
ALL_KEYS = {field: key for keys in KEYS.values() for field, key in keys.items()}
LABELS = {field: field if len(field) == 1 else key.label for field, key in ALL_KEYS.items()}

_UNITS = re.compile(
    r"[(\[].*?[)\]]|(?<=[\w.])[ _](in[ _])?(kg|t|km|mi|m|units|eur|usd|gbp|deg|pct|percent)$|(/|\bper\b).*"
)


def plain(heading: str) -> str:
    """A heading without case, accents, units, spaces and punctuation."""
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", heading[:100]) if not unicodedata.combining(c))
    return re.sub(r"[^\w#]|_", "", _UNITS.sub("", unaccented.casefold().strip()))


@lru_cache(maxsize=4096)
def fields_for(heading: str) -> dict[str, int]:
    """The fields that a heading may mean, ranked: 0 by their own name, 1 by a usual one, 2 by a vague one."""
    word, ranks = plain(heading), {}
    for field, key in ALL_KEYS.items() if word else ():
        patterns = (plain(field), key.headings, key.vague)
        rank = next((rank for rank, pattern in enumerate(patterns) if re.fullmatch(pattern, word)), None)
        if rank is not None:
            ranks[field] = rank
    return ranks


def known_fields(row: list[str]) -> set[str]:
    return {field for cell in row[:200] if not cell[:1].isdigit() for field in fields_for(cell)}


def role_of_fields(fields: set[str]) -> Role | None:
    """What a table with these fields holds, if they tell."""
    placed = bool(fields & {"lat", "lon", "x", "y"})
    if not placed:
        has_curve = fields >= {"a", "b", "v"} or "elasticity" in fields
        return "matrix" if fields >= {"from", "to"} else "segments" if "segment" in fields and has_curve else None
    if ("demand" in fields) == bool(fields & {"fixed_cost", "capacity"}):
        return None
    return "customers" if "demand" in fields else "depots"


def role_of_name(name: str) -> Role | None:
    """What a sheet or file of this name holds, if the name tells."""
    words: dict[Role, str] = {
        "matrix": "matri|distan",
        "segments": "segment",
        "depots": "depot|warehouse|facilit|lager",
        "customers": "customer|client|shop|kunde",
    }
    return next((role for role, pattern in words.items() if re.search(pattern, plain(name))), None)
