"""The units that a heading or a cell names: a period, a pack, a currency, a length or a time."""

import re
import unicodedata
from functools import lru_cache

from priceroute.model.distances import KM_PER_MILE

_PERIODS = {
    "day": "days?|daily|tag|tages|taglich.?|jour|journali.*|quotidien.*|dia|diari[oa]s?|giorno|giornalier[oa]|dag|"
    "день|сутки|日",
    "week": "weeks?|weekly|wk|pw|woche|wochen|wochentlich.?|semaine|hebdo.*|semana|semanal(es)?|settiman.*|"
    "wekelijks.?|недел.|周|週",
    "month": "months?|monthly|mo|mth|pcm|monat|monats|monatlich.?|mois|mensuel.*|mes|mensual(es)?|mensal|mese|mensile|"
    "maand|maandelijks.?|месяц|月",
    "quarter": "quarter|quarterly|qtr|quartal|trimestre|trimestral",
    "year": "years?|yearly|yr|pa|annum|annual(ly|i[sz]ed)?|jahr|jahres|jahrlich.?|annee|annuel.*|anual(es)?|ano|anno|"
    "annu[oa]|jaar|jaarlijks.?|год|年",
}
_PACKS = (
    "case|crate|box|carton|pallet|parcel|package|sack|bag|keg|cask|barrel|bottle|can|tin|jar|tray|pack|drum|roll|cage|"
    "tote|bin|container|cylinder|bale|bundle|piece|tonne|ton|kilo|kilogram|pound|litre|liter|gallon|meal|portion|dozen"
)
_AS_WRITTEN = (
    "kgs?|t|lbs?|pcs|m3|cbm|hl|loaves|kisten|kartons|paletten|pakete|stuck|fasser|sacke|caisses|colis|palettes|sacs|cajas|"
    "bultos|sacos|paquetes|toneladas|litros|caixas|colli|casse|kratten|stuks|"
    "кг|шт|коробки|ящики|паллеты|箱|件|吨"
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
LENGTH_NAMES = {"km": "km", "m": "metres", "mi": "miles", "ft": "feet", "yd": "yards"}
_KILOGRAMS = {
    "kg": ("kgs?|kilos?|kilograms?|кг", 1.0),
    "t": ("t|mt|tonnes?|tons?|tonnen|toneladas?|т", 1000.0),
    "g": ("g|grams?", 0.001),
    "lb": ("lbs?", 0.45359237),
}
_LITRES = {"l": ("l|lit(re|er|ro)s?", 1.0), "hl": ("hl", 100.0), "m3": ("m3|cbm", 1000.0)}
_SCALES = {
    1e3: r"(?<![\d,.])'?000s?\b|\b1[,.]?000s\b|thousand|\btsd\b|"
    r"^k\b|[(\[_ ]k(?:[)\]]|$)|\bk ?(?:[£€$]|eur|usd|gbp)|[£€$] ?k\b|\bteur\b",
    1e6: r"million|\bmio\b|\bmn\b|[£€$] ?m\b|\bm[£€$]",
    1e5: r"\blakhs?\b",
    1e7: r"\bcrores?\b",
    0.01: r"pence|(?<![a-z])cents?\b|\(p\)|^p$",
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
    words = [
        *words_of(heading),
        *re.findall("^(?:tages|wochen|monats|jahres|week(?=[hv])|maand|jaar)|[日周週月年]", heading.casefold()),
    ]
    words += re.findall("daily|weekly|monthly|annual|yearly", heading.casefold())  # also when run together with others
    words += ["year"] * bool(re.search(r"(par |/ ?)an\b", heading))
    return next((name for word in words for name, forms in _PERIODS.items() if re.fullmatch(forms, word)), None)


def is_period(word: str) -> bool:
    return any(re.fullmatch(forms, word) for forms in _PERIODS.values())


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


@lru_cache(maxsize=1024)
def scale_of(text: str) -> float:
    """1,000 for "Rent (£000)", and 0.01 for "Price in pence"."""
    text = re.sub(r"(?:per |/ ?)(?:1[,.]?000|thousand|million)\w*", "", text.casefold())
    return next((scale for scale, forms in _SCALES.items() if re.search(forms, text)), 1.0)


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether these words, after a number, say only what it counts."""
    words = [word for word in words_of(text) if word not in ("per", "a", "pro", "por", "par")]
    measures = (_KILOMETRES, _KILOGRAMS, _LITRES)
    return bool(words) and all(
        re.fullmatch("units?|items?|each|ea", word)
        or any(named(word) for named in (pack_of, period_of, currency_of))
        or any(_unit_among(word, units) for units in measures)
        or scale_of(word) != 1
        for word in words
    )


@lru_cache(maxsize=1024)
def conversion(old: str, new: str) -> float | None:
    """What brings a figure from the unit in one text to that in another. None if they cannot be compared."""
    if period_of(old) and period_of(new) and period_of(old) != period_of(new):
        return None
    for units in (_KILOGRAMS, _LITRES, _KILOMETRES):
        if (first := _unit_among(old, units)) and (second := _unit_among(new, units)):
            return units[first][1] / units[second][1]
    return None if pack_of(old) and pack_of(new) and pack_of(old) != pack_of(new) else 1.0


def length_factor(old: str, new: str) -> float:
    return _KILOMETRES[old][1] / _KILOMETRES[new][1]


def minutes_in(unit: str) -> float:
    return _MINUTES[unit][1]


def _unit_among(text: str, units: dict[str, tuple[str, float]]) -> str | None:
    words = reversed(words_of(text))
    return next((name for word in words for name, (forms, _) in units.items() if re.fullmatch(forms, word)), None)
