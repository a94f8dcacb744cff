"""The units that a heading or a cell names: a period, a pack, a currency, a length or a time."""

import re
import unicodedata
from functools import lru_cache

from priceroute.model.distances import KM_PER_MILE

_PERIODS = {
    "day": "days?|daily|tag|taglich|tages.*|jour|journali.*|quotidien.*|dia|diari[oa]s?|giorno|giornalier[oa]|dag",
    "week": "weeks?|weekly|wk|pw|woche|wochen.*|semaine|hebdo.*|semana|semanal(es)?|settiman.*|wekelijks.?|week.+",
    "month": "months?|monthly|mo|mth|pcm|monat.*|mois|mensuel.*|mes|mensual(es)?|mensal|mese|mensile|maand.*",
    "quarter": "quarter|quarterly|qtr|quartal|trimestre|trimestral",
    "year": "years?|yearly|yr|pa|annum|annual.*|jahr|jahres.*|jahrlich.*|an|annee|annuel.*|anual(es)?|ano|anno|"
    "annu[oa]|jaar.*",
}
_PACKS = (
    "case|crate|box|carton|pallet|parcel|package|sack|bag|keg|cask|barrel|bottle|can|tin|jar|tray|pack|drum|roll|cage|"
    "tote|bin|container|cylinder|bale|bundle|piece|tonne|ton|kilo|kilogram|pound|litre|liter|gallon|meal|portion|dozen"
)
_AS_WRITTEN = (
    "kg|lbs?|pcs|m3|cbm|hl|loaves|kisten|kartons|paletten|pakete|stuck|fasser|sacke|caisses|colis|palettes|sacs|cajas|"
    "bultos|sacos|paquetes|toneladas|litros|caixas|colli|casse|kratten|dozen|stuks"
)
_KILOMETRES = {
    "km": ("kms?|kilomet(re|er|ro)s?|kilometern|км", 1.0),
    "m": ("m|mtrs?|met(re|er|ro)s?|metern|metri|м", 0.001),
    "mi": ("mi|miles?|mileage|meilen|millas", KM_PER_MILE),
    "ft": ("ft|feet|foot|usft", 0.0003048),
    "yd": ("yds?|yards", 0.0009144),
}
_MINUTES = {
    "s": ("s|secs?|seconds?|sek|sekunden|secondes|segundos", 1 / 60),
    "min": ("mins?|minutes?|minuten|minutos|minuti", 1.0),
    "h": ("h|hrs?|hours?|std|stunden|heures?|horas?|ore|uur", 60.0),
    "d": ("days?", 1440.0),
}
_CURRENCY = re.compile(r"(?:\b[A-Z]{1,2})?\$|[£€¥₹₩₽₺]|zł|Kč")
_CODES = "EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|MXN|COP|BRL|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|RUB"


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Without case and accents: "AnnualFixed_Cost" has three."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text[:100]) if not unicodedata.combining(c))
    parted = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", re.sub(r"\b([pP])\.([aAwW])\b", r"\1\2", bare)
    )
    return tuple(re.findall(r"m3\b|[^\W\d_]+|\d+|#", unicodedata.normalize("NFC", parted).casefold()))


def period_of(heading: str) -> str | None:
    return next(
        (name for word in words_of(heading) for name, forms in _PERIODS.items() if re.fullmatch(forms, word)), None
    )


def pack_of(heading: str) -> str | None:
    """What is counted, in the plural."""
    for word in words_of(heading):
        if found := re.fullmatch(f"({_PACKS})(e?s)?", word):
            return found[1] + ("es" if found[1] == "box" else "s")
        if re.fullmatch(_AS_WRITTEN, word):
            return word
    return None


def currency_of(heading: str) -> str | None:
    if sign := _CURRENCY.search(heading):
        return sign[0]
    return next((word.upper() for word in words_of(heading) if re.fullmatch(_CODES, word.upper())), None)


def length_of(text: str) -> str | None:
    return _unit_among(text, _KILOMETRES)


def time_of(text: str) -> str | None:
    return _unit_among(text, _MINUTES)


def length_factor(old: str, new: str) -> float:
    return _KILOMETRES[old][1] / _KILOMETRES[new][1]


def minutes_in(unit: str) -> float:
    return _MINUTES[unit][1]


def _unit_among(text: str, units: dict[str, tuple[str, float]]) -> str | None:
    words = reversed(words_of(text))
    return next((name for word in words for name, (forms, _) in units.items() if re.fullmatch(forms, word)), None)
