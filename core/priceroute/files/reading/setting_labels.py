"""Which setting a row of a sheet of costs names, and in what units: "Van capacity (cases)", "Fuel per mile"."""

import re
import unicodedata
from typing import NamedTuple

from priceroute.files.reading.values.units import length_of, minutes_in, time_of
from priceroute.model.keys import keys_of
from priceroute.model.places import Customer
from priceroute.model.settings import SETTINGS

# One price for all customers may stand among the settings too.
KEYS = {name: setting.key for name, setting in SETTINGS.items()} | {"price_today": keys_of(Customer)["price_today"]}

_PACKS = (
    "unit|item|piece|case|crate|box|carton|pallet|parcel|sack|bag|keg|cask|barrel|bottle|tray|pack|drum|roll|cage|"
    "cylinder|bale|tonne|ton|kg|kilo|litre|liter|gallon"
)
# The keys' headings are written in the words on the left.
_SAME = {
    "vehicle": "(vehicle|van|truck|hgv)s?|lorry|lorries",
    "distance": "kms?|kilomet(re|er)s?|mi|miles?",
    "unit": f"({_PACKS})(e?s)?",
    "cost": "costs|expenses?",
    "max": "maximum",
    "hour": "h|hrs?|hours",
    "minute": "mins?|minutes",
    "route": "routes|trips?|tours?|rounds?",
    "": "the|of|a|an|one|in|our|what|us|average|avg|delivered|driven|eur|gbp|usd|pence|cents?|p",
}
_PERIOD = re.compile(r"\b(?:(?:per|a|each) (day|week|month|year)|(dai|week|month|year)ly|(annual))\b")
_MANY = re.compile(r"\bper (\d[\d,]*) ?")
_THOUSANDS = re.compile(r"[£€$(] ?['’]?(000s?|k)\b|\bthousands?\b")
# A row that says one of these measures something else: "Fuel (l/100 km)", "Van capacity (stops)".
_OTHER_MEASURE = re.compile(r"\d|%|\b(h|hrs?|hours?|mins?|minutes|stops|drops|mpg|millions?|(l|lit(re|er)s?) +per)\b")
_CURRENCY = re.compile(r"[£€$¥₹]|\b(EUR|USD|GBP|CHF)\b")


class Label(NamedTuple):
    name: str
    units: dict[str, str]  # what it says of `unit`, `distance_unit` and `currency`
    scale: float = 1.0  # for pence, "per 100 km", a shift in hours and the like
    names_time: bool = False


def read_label(text: str) -> Label | None:
    lower = unicodedata.normalize("NFKC", text[:100]).casefold().replace("/", " per ").replace("_", " ")
    lower = re.sub(r"\b(for )?each\b", "per", _PERIOD.sub(" ", lower))
    scale = (1000 if _THOUSANDS.search(lower) else 1) / (
        int(many[1].replace(",", "")) or 1 if (many := _MANY.search(lower)) else 1
    )
    lower = _MANY.sub("per ", _THOUSANDS.sub(lambda found: "(" * found[0].startswith("("), lower))
    outside = re.sub(r"[(\[].*?[)\]]", " ", lower)
    per_inside = "".join(re.findall(r"[(\[].*?( per \w+)", lower))  # as in "Fuel (£/km)"
    name, words, units = _named(outside + per_inside) or _named(outside), re.findall(r"[^\W\d]+", lower), {}
    time = time_of(" ".join(word for word in words if word not in ("day", "days", "s")))
    if name == "max_route_distance" and time:
        name = "max_route_minutes"
    if name and KEYS[name].unit == "minutes":
        return None if scale != 1 else Label(name, {}, minutes_in(time or "min"), names_time=bool(time))
    if name == "speed":
        length = "mi" if "mph" in words else "km" if {"kph", "kmh"} & set(words) else length_of(lower)
        return Label(name, {"distance_unit": length} if length else {}) if length in ("km", "mi", None) else None
    if name is None or (KEYS[name].unit != "shares" and name != "cost_per_hour" and _OTHER_MEASURE.search(lower)):
        return None
    unit = KEYS[name].unit
    if unit not in ("money", "price") and (scale != 1 or (unit != "number" and {"average", "avg"} & set(words))):
        return None  # what vehicles carry on average is not what they hold
    if "distance" in name and (length := next((w for w in words if re.fullmatch(_SAME["distance"], w)), None)):
        units["distance_unit"] = "mi" if length.startswith("mi") else "km"
    pack = next((found[1] for word in words if (found := re.fullmatch(_SAME["unit"], word))), "unit")
    if unit in ("quantity", "price") and pack != "unit":
        units["unit"] = pack + ("" if pack == "kg" else "es" if pack == "box" else "s")
    if currency := _CURRENCY.search(text):
        units["currency"] = currency[0]
    in_hundredths = unit in ("money", "price") and bool({"p", "pence", "cent", "cents"} & set(words))
    return Label(name, units, scale / 100 if in_hundredths else scale)


def _named(text: str) -> str | None:
    words = re.findall(r"[^\W\d]+", text)
    if (as_written := "_".join(words)) in KEYS:
        return as_written
    usual = "".join(next((same for same, forms in _SAME.items() if re.fullmatch(forms, w)), w) for w in words)
    own = {name.replace("_", ""): name for name in KEYS if name != "unit"}  # any pack is called "unit" by now
    by_heading = (name for name, key in KEYS.items() if usual and re.fullmatch(key.headings, usual))
    return own.get("".join(words)) or next(by_heading, None)
