"""The fields of each kind of table, and the headings that people give them."""

import re
import unicodedata
from functools import lru_cache

from priceroute.files.draft import Role

FIELDS: dict[Role, tuple[str, ...]] = {
    "customers": ("id", "name", "lat", "lon", "x", "y", "demand", "status", "segment", "markup", "unserved_penalty"),
    "depots": ("id", "name", "lat", "lon", "x", "y", "fixed_cost", "capacity", "status"),
    "segments": ("segment", "a", "b", "v"),
    "matrix": ("from", "to", "distance"),
}
LABELS = {field: field.replace("_", " ").capitalize() for fields in FIELDS.values() for field in fields} | {
    "lat": "Latitude",
    "lon": "Longitude",
    "demand": "Base demand",
    "markup": "Locked markup",
    **{letter: letter for letter in "xyabv"},
}

_PLACE = "(customer|client|cust|shop|store|outlet|account|depot|warehouse|facility|site|location|kunden?|cliente|lager)"
_PERIOD = "(average|avg)?(daily|weekly|monthly|annual|yearly)?"
_PACKS = "pallets|cases|crates|boxes|cartons|parcels"
# For each field: its usual other names, then names that count only when no column has a usual one.
_SYNONYMS = {
    "id": (f"{_PLACE}?(id|code|no|nr|num|number|nummer|ref|key)|identifier|id{_PLACE}|codigo", f"{_PLACE}|#"),
    "name": (f"{_PLACE}?name|nombre|nome?|naam|label", f"{_PLACE}|company|title|description"),
    "lat": (f"({_PLACE}|gps|geo)?(lat|latitude?|latitudine)|breite|breitengrad", ""),
    "lon": (f"({_PLACE}|gps|geo)?(lon|lng|long|longitude?|longitudine)|lange|langengrad", ""),
    "x": ("x(coord|coordinate|pos|position)|(coord|coordinate|pos|position)x|easting", ""),
    "y": ("y(coord|coordinate|pos|position)|(coord|coordinate|pos|position)y|northing", ""),
    "demand": (
        f"{_PERIOD}(base|order|customer)?(demand[ae]?|qty|quantity)|menge|bedarf|nachfrage|cantidad|quantite",
        f"{_PERIOD}(volume|units(sold)?|orders?|ordersize|weight|load|amount|{_PACKS})",
    ),
    "fixed_cost": ("(fixed|fix|opening|setup|depot)costs?|fixkosten|cost[eo]fijo|coutfixe", "costs?|rent|fixed|kosten"),
    "capacity": ("(depot|max|maximum)?(capacity|cap)|kapazitat|capacidad|capacite", "throughput"),
    "status": (f"{_PLACE}status", ""),
    "segment": ("(customer|market|price)segment|segmento|segmentname", "(customer|price)?group"),
    "markup": ("(locked|fixed)markup|aufschlag", ""),
    "unserved_penalty": ("penalty|penaltyifunserved|penaltycost|lostsalepenalty", ""),
    "from": ("(from|origin|source|start)(id)?|von|origen", ""),
    "to": ("(to|destination|dest|target|end)(id)?|nach|destino", ""),
    "distance": ("(road|driving)?(dist|distance)|entfernung|distanz|distancia", "km|miles|length|value|cost"),
}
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
    for field in LABELS if word else ():
        patterns = (plain(field), *_SYNONYMS.get(field, ()))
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
        return "matrix" if fields >= {"from", "to"} else "segments" if fields >= {"segment", "a", "b", "v"} else None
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
