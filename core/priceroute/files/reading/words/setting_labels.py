"""Which setting a label names, and in what units: "Van capacity (cases)", "Fuel per mile".

A figure's dimension decides. Money by distance is the cost of driving, whatever it is spent on, and money by vehicle
by time is a lease.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from priceroute.files.reading.words.ideas import UNKNOWN, terms_of
from priceroute.files.reading.words.rules import Rank, Rules
from priceroute.files.reading.words.units import (
    currency_of,
    length_factor,
    length_of,
    minutes_in,
    pack_of,
    period_of,
    scale_of,
    time_of,
    words_of,
)
from priceroute.model.keys import keys_of
from priceroute.model.places import Customer
from priceroute.model.settings import SETTINGS

# One price for all customers may stand among the settings too.
KEYS = {name: setting.key for name, setting in SETTINGS.items()} | {"price_today": keys_of(Customer)["price_today"]}
ADDED_UP = ("w", "cost_per_distance", "cost_per_hour", "vehicle_cost", "cost_per_period", "actual_delivery_cost")

# What an idea measures, where it stands below the line. Any word that is not known is taken for a pack.
_DIMENSIONS = {"length": "distance", "time": "time", "route": "route", "shift": "route", "stop": "stop"}
_DIMENSIONS |= {"pack": "load", "bulk": "load", UNKNOWN: "load", "place": "stop", "distance": "distance"}
_MONEY = {"cost", "rent", "price", "rate", "currency", "wage", "lease", "hire", "standing", "goods"}
_ELSE = "income share penalty per_other depot site "
_IN_A_REMARK = {UNKNOWN, "currency", "money", "period", "daily"}
_RATES = "per_distance per_time per_route per_stop per_load "


def _rules(name: str, *rules: str, beside: str = "", never: str = "") -> tuple[str, Rules]:
    return name, Rules(dict.fromkeys(rules, Rank.CLEAR), f"{beside} longest", _ELSE + never)


# The first that holds names the setting. Besides ideas, there are money, per_DIMENSION, and daily for "per day".
_SETTINGS = (
    _rules("cost_per_distance", "money per_distance ...", "per_distance", never="per_load per_stop sales"),
    _rules("cost_per_hour", "money per_time ...", never="per_load per_stop handling goods"),
    _rules(
        "vehicle_cost",
        "money per_route ...",
        "money vehicle|driver daily ...",
        "hire daily",
        beside="money period currency",
        never="per_load per_stop lease standing total",
    ),
    _rules(
        "cost_per_period",
        "money vehicle|driver period ...",
        "lease|standing vehicle ...",
        "lease",
        beside="money period daily cost rate currency",
        never=_RATES + "fleet actual goods",
    ),
    _rules("vehicle_cost", "money vehicle", beside="cost rate hire fixed currency"),
    _rules(
        "actual_delivery_cost",
        "money stop|carriage|fleet period|actual",
        beside="cost currency total today period actual daily average",
    ),
    _rules("price_today", "price", beside="money per_load sales today currency average pack bulk"),
    _rules(
        "w",
        "cost|goods|wage|unknown money per_load ...",
        "goods money",
        "cost sales|price",
        beside="money cost price currency average",
        never="stop carriage upkeep handling vehicle driver hire period per_distance",
    ),
    _rules("speed", "speed", beside="average vehicle length per_time route"),
    _rules(
        "capacity",
        "capacity",
        "pack|bulk vehicle",
        "max pack|bulk per_route",
        "vehicle size",
        beside="max vehicle pack bulk unknown per_route",
    ),
    _rules("service_minutes", "time stop|per_stop", beside="average stop per_stop fixed site"),
    _rules(
        "max_route_minutes",
        "max time",
        "shift",
        "working time|daily",
        "route time",
        beside="max route per_route time distance driver working shift vehicle daily period",
    ),
    _rules(
        "max_route_distance",
        "max route distance|length",
        "max distance|length",
        "range",
        beside="route per_route distance length vehicle daily period",
    ),
    _rules("max_route_distance", "longest route", beside="max"),
    _rules("days", "days", beside="count stop working period vehicle"),
    _rules("actual_distance", "distance|length actual|period", beside="total today period daily length average fleet"),
    _rules("actual_hours", "time actual|total", beside="today period daily driver route working total"),
    _rules("actual_vehicles", "vehicle actual|used|open", beside="count today"),
    _rules("vehicles", "vehicle", "fleet size|count", beside="count max total today fleet"),
    _rules("detour_factor", "detour ..."),
    _rules("write_off_periods", "write_off ..."),
    _rules("elasticity", "elasticity", beside="money price demand"),
)


class Label(NamedTuple):
    name: str
    units: dict[str, str]  # what it says of `unit`, `distance_unit` and `currency`
    scale: float = 1.0  # for pence, "per 100 km", metres, a shift in hours and the like
    names_time: bool = False
    period: str | None = None  # these two are converted once the demands' own are known
    pack: str | None = None
    text: str = ""


def read_label(text: str) -> Label | None:
    name = _named(text)
    return label_for(name, text) if name else None


def label_for(name: str, text: str) -> Label:
    """What a text says of the units of this setting."""
    terms, unit = terms_of(text, "costs"), KEYS[name].unit
    words, scale, units = " ".join(term.word for term in terms), scale_of(text), {}
    if unit == "minutes":
        time = time_of(" ".join(term.word for term in terms if term.idea == "time"))
        return Label(name, {}, minutes_in(time or "min"), names_time=bool(time), text=text)
    length = "mi" if "mph" in words else "km" if re.search("kph|kmh", words) else length_of(words)
    if length and (name == "speed" or "distance" in name) and not KEYS[name].is_text:
        units["distance_unit"] = "mi" if length == "mi" else "km"
        scale *= length_factor(length, units["distance_unit"]) ** (-1 if unit == "money" else 1)
    if name in ("speed", "cost_per_hour") and (time := time_of(words)):
        scale *= 60 / minutes_in(time)
    pack = None
    if unit in ("quantity", "price"):
        loads = (t.word for t in terms if (t.is_per and t.idea == UNKNOWN) or t.word in ("l", "g"))
        pack = pack_of(words) or next(loads, None)
        units |= {"unit": pack} if pack and pack_of(pack) else {}
    if unit in ("money", "price") and (currency := currency_of(text)):
        units["currency"] = currency
    has_period = name in ("cost_per_period", "write_off_periods") or (name.startswith("actual") and "veh" not in name)
    period = (period_of(text) or period_of(words)) if has_period else None
    return Label(name, units, scale, period=period, pack=pack, text=text)


@lru_cache(maxsize=4096)
def _named(text: str) -> str | None:
    outside = re.sub(r"[(\[].*?[)\]]", " ", text[:100])
    own = {name.replace("_", ""): name for name in KEYS}.get("".join(words_of(outside)))
    if own and (own == text or not words_of(text)[len(words_of(outside)) :]):
        return own
    ideas = _ideas(text)
    found = (name for name, rules in _SETTINGS if rules.rank(ideas) is not None)
    name = next(found, None)
    if (
        name is None
        and outside != text
        and ideas - _ideas(outside) <= {UNKNOWN, "currency", "money", "period", "daily"}
    ):
        return _named(outside)  # a remark in brackets
    is_weekly = "period" in ideas and "daily" not in ideas
    return None if is_weekly and name in ("max_route_minutes", "max_route_distance") else name or own


def _ideas(text: str) -> frozenset[str]:
    terms = terms_of(re.sub(r"(?i)\beach\W*$", "per unit", text), "costs")
    ideas = {term.idea for term in terms if not term.is_per or term.idea in ("vehicle", "driver", "period", "days")}
    below = {_DIMENSIONS.get(term.idea, "other") for term in terms if term.is_per and term.idea not in ideas}
    ideas |= {"currency"} if currency_of(text) else set()
    ideas |= {"max"} if "longest" in ideas else set()
    ideas |= {"share"} if "%" in text else set()
    if period := period_of(text) if "days" not in ideas else None:
        ideas = ideas - {UNKNOWN} if re.search(r"(par |/ ?)an\b", text) else ideas
        ideas |= {"period", *["daily"] * (period == "day")}
    if ideas & _MONEY or ("upkeep" in ideas and not ideas & {"pack", "bulk", "length"}):
        ideas.add("money")
        if not below:  # "Mileage rate", "Stundenlohn", "Unit cost"
            measured = ideas & {"length", "time", "route", "pack", "bulk"}
            ideas, below = ideas - measured, {_DIMENSIONS[idea] for idea in measured}
    return frozenset(ideas | {f"per_{dimension}" for dimension in below})
