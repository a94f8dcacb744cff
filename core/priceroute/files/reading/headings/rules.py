"""How surely the ideas in a heading name a field."""

from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from priceroute.files.own_workbook import Role
from priceroute.files.reading.headings.ideas import UNKNOWN


class Rank(IntEnum):
    OWN = 0  # the field's own name
    USUAL = 1
    CLEAR = 2
    LIKELY = 3  # read if its values fit, with a note
    WEAK = 4  # for a demand, a cost, a price or a limit: only after asking


class _Rules(NamedTuple):
    """Each rule lists ideas that must all be there; `a|b` is either. `own` and `other` are the kinds of place.

    A rule holds only for a heading that has no further ideas but those `beside`, unless it ends in `...`.
    """

    ranks: dict[str, Rank]
    beside: str = ""
    never: str = ""


_, USUAL, CLEAR, LIKELY, WEAK = Rank
_KINDS = {
    "customers": {"own": {"customer", "destination"}, "other": {"depot", "origin"}},
    "depots": {"own": {"depot", "origin", "site"}, "other": {"customer", "destination"}},
}
_WHOSE = "customer shop depot site place destination "
_NO_AMOUNT = "id name type status date window share lat lon x y address distance "


def _axis(idea: str, never: str) -> _Rules:
    ranks = {f"{idea} other ...": WEAK, f"{idea} own": USUAL, idea: CLEAR, f"{idea} ...": LIKELY}
    return _Rules(ranks, _WHOSE + "origin position length x y", f"{never} id name time cost price demand min max")


_RULES = {
    "id": _Rules(
        {
            "id own": USUAL,
            "id shop|site|place": CLEAR,
            "id": CLEAR,
            "id demand|own ...": LIKELY,
            "own|shop|site|place": WEAK,
            "id ...": WEAK,
            "order": WEAK,
        },
        "shop site place",
        "other address vehicle product type segment status time date pack",
    ),
    "name": _Rules(
        {
            "name own": USUAL,
            "name": CLEAR,
            "own|shop|site|place": LIKELY,
            "name town": WEAK,
            "name ...": LIKELY,
            "title|town": WEAK,
        },
        "own shop site place title",
        "other id address vehicle product type segment status",
    ),
    "lat": _axis("lat", "lon"),
    "lon": _axis("lon", "lat"),
    "x": _axis("x", "y lat lon"),
    "y": _axis("y", "x lat lon"),
    "demand": _Rules(
        {
            "demand": USUAL,
            "demand pack|bulk|total": USUAL,
            "demand pack bulk|total": USUAL,
            "min|max|another_time|used demand|pack|bulk ...": WEAK,
            "pack": CLEAR,
            "pack bulk|sales|total": CLEAR,
            "bulk period": CLEAR,
            "order size": LIKELY,
            "size ...": WEAK,
            "demand ...": LIKELY,
            "pack period ...": LIKELY,
            "bulk": LIKELY,
            "bulk sales|total": LIKELY,
            "pack|bulk|sales|order|period ...": WEAK,
        },
        _WHOSE + "period order today product",
        _NO_AMOUNT + "cost rent price rate currency capacity penalty vehicle time area per_unit length",
    ),
    "fixed_cost": _Rules(
        {
            "cost fixed": USUAL,
            "cost open|running|rent|period|own": CLEAR,
            "rent": CLEAR,
            "cost": LIKELY,
            "cost fixed ...": LIKELY,
            "rent ...": LIKELY,
            "cost|fixed|price|currency ...": WEAK,
        },
        _WHOSE + "period currency total running fixed open today",
        _NO_AMOUNT + "variable per_unit bulk pack vehicle penalty time area product destination",
    ),
    "capacity": _Rules(
        {
            "capacity": USUAL,
            "max pack|bulk|demand|supply|order": CLEAR,
            "capacity ...": LIKELY,
            "supply": LIKELY,
            "max pack|bulk|demand|supply|used ...": WEAK,
            "max": WEAK,
            "pack|bulk": WEAK,
        },
        _WHOSE + "period pack bulk max total supply",
        _NO_AMOUNT + "cost rent price currency vehicle min time area",
    ),
    "price_today": _Rules(
        {"price today": USUAL, "price": CLEAR, "currency per_unit": CLEAR, "price|rate ...": WEAK},
        _WHOSE + "currency per_unit bulk pack sales today product",
        _NO_AMOUNT + "demand cost total min max another_time segment vehicle variable time",
    ),
    "unit_cost": _Rules(
        {"cost per_unit": CLEAR, "variable per_unit": CLEAR},
        _WHOSE + "cost variable currency supply",
        _NO_AMOUNT + "fixed rent total vehicle time area per_other",
    ),
    "visits": _Rules({}, never="cost price time window date"),
    "unserved_penalty": _Rules({"penalty": USUAL, "penalty ...": WEAK}, "cost currency period", "per_unit time window"),
    "segment": _Rules(
        {"segment": USUAL, "type customer|shop|price|title": USUAL, "segment ...": LIKELY, "type": LIKELY},
        "customer shop name",
        "vehicle product",
    ),
    "status": _Rules({"status": USUAL, "active|inactive": CLEAR, "status order": LIKELY}, _WHOSE),
    "open_today": _Rules({"today open|active|used": USUAL, "existing|today": CLEAR, "open": LIKELY}, _WHOSE),
    "from": _Rules({"origin": USUAL, "origin ...": LIKELY}, _WHOSE + "id name", "destination lat lon x y time date"),
    "to": _Rules({"destination": USUAL, "destination ...": LIKELY}, _WHOSE + "id name", "origin lat lon x y time date"),
    "distance": _Rules(
        {"distance": USUAL, "length": CLEAR, "distance|length ...": LIKELY, "total|cost|lon": WEAK},
        "length",
        "time per_unit",
    ),
    "duration": _Rules({"time|min": USUAL, "time ...": LIKELY}, "time min", "distance window date origin destination"),
}


@lru_cache(maxsize=65536)
def is_ruled_out(ideas: frozenset[str], field: str, role: Role) -> bool:
    return field in _RULES and not _for_role(ideas, role).isdisjoint(_RULES[field].never.split())


@lru_cache(maxsize=65536)
def rank_by_ideas(ideas: frozenset[str], field: str, role: Role) -> Rank | None:
    """By the first rule that holds."""
    if field not in _RULES:
        return None
    rules, present = _RULES[field], _for_role(ideas, role)
    kinds = _KINDS.get(role, {})
    for rule, rank in rules.ranks.items():
        needs = [set(need.split("|")) for need in rule.removesuffix(" ...").split()]
        allowed = set(rules.beside.split()).union(*needs)
        allowed |= kinds.get("own", set()) if "own" in allowed else set()
        if all(need & present for need in needs) and (rule.endswith("...") or ideas <= allowed - {UNKNOWN}):
            return rank
    return None


def _for_role(ideas: frozenset[str], role: Role) -> frozenset[str]:
    kinds = [kind for kind, own in _KINDS.get(role, {}).items() if own & ideas]
    return ideas | set(kinds[:1])
