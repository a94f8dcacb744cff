"""How surely the ideas in a heading name a field."""

from collections.abc import Mapping, Set
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from priceroute.files.own_workbook import Role
from priceroute.files.reading.words.ideas import ideas_of


class Rank(IntEnum):
    OWN = 0  # the field's own name
    USUAL = 1
    CLEAR = 2
    LIKELY = 3  # read if its values fit, with a note
    WEAK = 4  # for a demand, a cost, a price or a limit: only after asking


class Rules(NamedTuple):
    """Each rule lists ideas that must all be there; `a|b` is either. `own` and `other` are the kinds of place.

    A rule holds only for a heading that has no further ideas but those `beside`, unless it ends in `...`.
    """

    ranks: dict[str, Rank]
    beside: str = ""
    never: str = ""
    about: str = ""  # the subject whose own words count, in `WORDS_ABOUT`

    def rank(self, ideas: Set[str], kinds: Mapping[str, Set[str]] | None = None) -> Rank | None:
        """By the first rule that holds. `kinds` has the ideas that `own` and `other` stand for."""
        present = _with_kind(ideas, kinds or {})
        for rule, rank in self.ranks.items() if present.isdisjoint(self.never.split()) else ():
            needs = [set(need.split("|")) for need in rule.removesuffix(" ...").split()]
            allowed = set(self.beside.split()).union(*needs)
            allowed |= (kinds or {}).get("own", set()) if "own" in allowed else set()
            if all(need & present for need in needs) and (rule.endswith("...") or ideas <= allowed):
                return rank
        return None


_, USUAL, CLEAR, LIKELY, WEAK = Rank
_KINDS = {
    "customers": {"own": {"customer", "destination"}, "other": {"depot", "origin"}},
    "depots": {"own": {"depot", "origin", "site"}, "other": {"customer", "destination"}},
}
_WHOSE = "customer shop depot site place destination "
_NO_AMOUNT = "id name type status date window share lat lon x y address distance "


def _axis(idea: str, never: str) -> Rules:
    ranks = {f"{idea} other ...": WEAK, f"{idea} own": USUAL, idea: CLEAR, f"{idea} ...": LIKELY}
    return Rules(ranks, _WHOSE + "origin position length x y", f"{never} id name time cost price demand min max")


_RULES = {
    "id": Rules(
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
    "name": Rules(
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
    "demand": Rules(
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
    "fixed_cost": Rules(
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
    "capacity": Rules(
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
    "price_today": Rules(
        {"price today": USUAL, "price": CLEAR, "currency per_unit": CLEAR, "price|rate ...": WEAK},
        _WHOSE + "currency per_unit bulk pack sales today product",
        _NO_AMOUNT + "demand cost total min max another_time segment vehicle variable time",
    ),
    "unit_cost": Rules(
        {"cost per_unit": CLEAR, "variable per_unit": CLEAR},
        _WHOSE + "cost variable currency supply",
        _NO_AMOUNT + "fixed rent total vehicle time area per_other",
    ),
    "visits": Rules(
        {
            "visit": USUAL,
            "delivery day": CLEAR,
            "delivery period": CLEAR,
            "day period": CLEAR,
            "visit period ...": LIKELY,
        },
        "delivery day period id sales customer today",
        "cost price currency time window date pack bulk demand size",
        "week",
    ),
    "visit_days": Rules({"delivery|visit day": USUAL, "day": CLEAR}, "customer period", "closed order", "week"),
    "window": Rules({"window": USUAL, "delivery|opening time": CLEAR}, _WHOSE + "delivery opening time", "", "week"),
    "opening_cost": Rules(
        {"opening cost": USUAL, "once cost|opening": CLEAR}, _WHOSE + "once currency time", "period fixed kept", "week"
    ),
    "closing_cost": Rules(
        {"closing cost|penalty": USUAL}, _WHOSE + "once currency time rent ends", "period", about="week"
    ),
    "keep_price": Rules({"kept price": USUAL}, "today", about="week"),
    "depot_today": Rules(
        {
            "depot today|serving|begins|delivery": USUAL,
            "serving begins": CLEAR,
            "depot": CLEAR,
            "site today|serving": CLEAR,
        },
        "id name today serving begins",
        about="week",
    ),
    "served_today": Rules({"serving today": USUAL, "existing|today customer": CLEAR, "prospect": CLEAR}, about="week"),
    "blocked": Rules({"blocked|passable|inactive ...": CLEAR, "open|active": CLEAR, "status ...": LIKELY}),
    "unserved_penalty": Rules({"penalty": USUAL, "penalty ...": WEAK}, "cost currency period", "per_unit time window"),
    "segment": Rules(
        {"segment": USUAL, "type customer|shop|price|title": USUAL, "segment ...": LIKELY, "type": LIKELY},
        "customer shop name",
        "vehicle product",
    ),
    "status": Rules({"status": USUAL, "active|inactive": CLEAR, "status order": LIKELY}, _WHOSE),
    "open_today": Rules({"today open|active|used": USUAL, "existing|today": CLEAR, "open": LIKELY}, _WHOSE),
    "from": Rules({"origin": USUAL, "origin ...": LIKELY}, _WHOSE + "id name", "destination lat lon x y time date"),
    "to": Rules({"destination": USUAL, "destination ...": LIKELY}, _WHOSE + "id name", "origin lat lon x y time date"),
    "distance": Rules(
        {"distance": USUAL, "length": CLEAR, "distance|length ...": LIKELY, "total|cost|lon": WEAK},
        "length",
        "time per_unit",
    ),
    "duration": Rules({"time|min": USUAL, "time ...": LIKELY}, "time min", "distance window date origin destination"),
}


# The columns of a sales ledger. Those that end up as a customer's own have the same names.
_NO_MONEY = "id name date status type tax carriage share address lat lon "
_OF_A_LINE = "order product currency today "
LEDGER_RULES = {
    "date": Rules(
        {"date delivered": USUAL, "date order": CLEAR, "date ...": LIKELY, "period|time|order|delivered|unknown": WEAK},
        "time",
        "due window origin destination open",
    ),
    "id": Rules(
        {
            "id customer": USUAL,
            "id shop": CLEAR,
            "customer|shop": CLEAR,
            "id customer|shop ...": LIKELY,
            "id site|place|destination": LIKELY,
            "name customer|shop": LIKELY,
            "name|title|site|place|destination": WEAK,
        },
        "delivered destination",
        "order product address town type segment status date depot lat lon position",
    ),
    "demand": Rules(
        {
            "demand|units|pack|bulk delivered": USUAL,
            "demand|units|pack|bulk ordered": LIKELY,
            "demand|units|pack|bulk": CLEAR,
            "demand ...": WEAK,
        },
        "order product net revenue total demand units pack bulk",
        _NO_MONEY + "price cost currency each per_unit size credit cancelled discount profit capacity period",
    ),
    "revenue": Rules(
        {"revenue net": USUAL, "revenue gross": LIKELY, "revenue": CLEAR, "net": CLEAR, "currency": LIKELY},
        _OF_A_LINE + "price revenue",
        "cost each per_unit discount profit",
    ),
    "price_today": Rules(
        {
            "price net": USUAL,
            "price gross": LIKELY,
            "price": CLEAR,
            "revenue|currency each|per_unit": CLEAR,
            "price ...": WEAK,
        },
        _OF_A_LINE + "each per_unit pack revenue",
        "id name date carriage share cost discount profit another_time",
    ),
    "cost": Rules({"cost revenue": USUAL}, _OF_A_LINE + "net price", "each per_unit"),
    "unit_cost": Rules(
        {"cost each|per_unit|pack|price": USUAL, "cost": CLEAR, "cost ...": WEAK},
        _OF_A_LINE + "each per_unit pack price net",
        "id name date carriage share delivered variable site",
    ),
    "discount": Rules({"discount ...": CLEAR}, never="id name type date net"),
    "profit": Rules({"profit": CLEAR}, _OF_A_LINE + "gross net revenue share"),
    "product": Rules({"product name": USUAL, "product": CLEAR, "product id|type": LIKELY}),
    "status": Rules({"status|cancelled": USUAL, "type order": CLEAR, "type|credit": LIKELY}, "order delivered"),
}


@lru_cache(maxsize=65536)
def is_ruled_out(heading: str, field: str, role: Role) -> bool:
    rules = _RULES.get(field, Rules({}))
    return not _with_kind(ideas_of(heading, rules.about), _KINDS.get(role, {})).isdisjoint(rules.never.split())


@lru_cache(maxsize=65536)
def rank_by_ideas(heading: str, field: str, role: Role) -> Rank | None:
    rules = _RULES.get(field, Rules({}))
    return rules.rank(ideas_of(heading, rules.about), _KINDS.get(role))


def _with_kind(ideas: Set[str], kinds: Mapping[str, Set[str]]) -> set[str]:
    return {*ideas, *[kind for kind, own in kinds.items() if own & ideas][:1]}
