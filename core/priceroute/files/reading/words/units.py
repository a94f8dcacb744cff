"""The units that headings, cells, labels and flags name. To teach import another, add it to `UNITS`."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from priceroute.model.distances import KM_PER_MILE


class Unit(NamedTuple):
    size: float  # in the first unit of its dimension
    forms: str  # a pattern for one word, in lower case and without accents


UNITS = {
    "distance": {
        "km": Unit(1, "kms?|kilomet(re|er|ro)s?|kilometern|chilometr[oi]|км"),
        "m": Unit(0.001, "m|mtrs?|met(re|er|ro)s?|metern|metri|м"),
        "mi": Unit(KM_PER_MILE, "mi|miles?|mileage|meilen?|millas?"),
        "ft": Unit(0.0003048, "ft|feet|foot|usft"),
        "yd": Unit(0.0009144, "yds?|yards"),
    },
    "time": {
        "min": Unit(1, "mins?|minutes?|minuten|minutos|minuti|minuty?|мин|минут.?"),
        "s": Unit(1 / 60, "s|secs?|seconds?|sek|sekunden|secondes|segundos"),
        "h": Unit(60, "h|hrs?|hours?|hourly|std|stunden?|heures?|horaire|horas?|or[ae]|uur|godzin.?|saat|час.?"),
        "d": Unit(1440, "days?"),
    },
    "period": {
        "year": Unit(
            1,
            "years?|yearly|yr|pa|annum|annual(ly|i[sz]ed)?|jahr|jahres|jahrlich.?|annee|annuel.*|anual(es)?|ano|anno|"
            "annu[oa]|jaar|jaarlijks.?|rok|rocznie|год|年",
        ),
        "quarter": Unit(1 / 4, "quarter|quarterly|qtr|quartal|trimestre|trimestral"),
        "month": Unit(
            1 / 12,
            "months?|monthly|mo|mth|pcm|monat|monats|monatlich.?|mois|mensuel.*|mes|mensual(es)?|mensal|mese|mensile|"
            "maand|maandelijks.?|miesiac|miesiecznie|месяц|月",
        ),
        "week": Unit(
            1 / 52,
            "weeks?|weekly|wk|pw|woche|wochen|wochentlich.?|semaine|hebdo.*|semana|semanal(es)?|settiman.*|"
            "wekelijks.?|tydzien|tygodni.*|недел.|周|週",
        ),
        "day": Unit(
            1 / 365,
            "days?|daily|tag|tages|taglich.?|jour|journali.*|quotidien.*|dia|diari[oa]s?|giorno|giornalier[oa]|dag|"
            "день|сутки|日",
        ),
    },
    "weight": {
        "kg": Unit(1, "kgs?|kilos?|kilogram(me?)?s?|кг"),
        "t": Unit(1000, "t|mt|tonnes?|tons?|tonnen|toneladas?|tonnellat[ae]|т"),
        "g": Unit(0.001, "g|grams?"),
        "lb": Unit(0.45359237, "lbs?"),
    },
    "volume": {
        "l": Unit(1, "l|lit(re|er|ro)s?|litri"),
        "hl": Unit(100, "hl|hectolit(re|er)s?"),
        "m3": Unit(1000, "m3|cbm"),
    },
    # Packs have no size. Each takes its name from the user's own word.
    "pack": {
        "english": Unit(
            0,
            "(case|crate|box|carton|pallet|parcel|package|sack|bag|keg|cask|barrel|bottle|can|tin|jar|tray|pack|drum|"
            "roll|cage|tote|bin|container|cylinder|bale|bundle|piece|tonne|ton|kilo|kilogram|pound|litre|liter|gallon|"
            "meal|portion|dozen|tub|pot|punnet|pail|bucket|canister|firkin|sleeve|packet|pouch|jug|tube|hamper)(e?s)?",
        ),
        "as written": Unit(
            0,
            "kgs?|t|lbs?|pcs|m3|cbm|hl|loaf|loaves|kisten?|kartons?|palette[ns]?|pakete?|stuck|fass|fasser|sacke|"
            "flaschen?|caisses?|colis|sacs?|bouteilles?|cajas?|bultos?|sacos?|paquetes?|botellas?|toneladas?|litros?|"
            "litri|caixas?|garrafas?|coll[oi]|cass[ae]|pezz[oi]|bottigli[ae]|krat(ten)?|stuks?|flessen|"
            "кг|шт|коробки|ящики|паллеты|箱|件|吨",
        ),
    },
}
LENGTH_NAMES = {"km": "km", "m": "metres", "mi": "miles", "ft": "feet", "yd": "yards"}
CURRENCY_CODES = "EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|MXN|COP|BRL|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|RUB"
PER = ("per", "por", "par", "pro", "je", "за")
_SCALES = {
    1e3: r"(?<![\d,.])'?000s?\b|\b1[,.]?000s\b|thousand|\btsd\b|"
    r"^k\b|[(\[_ ]k(?:[)\]]|$)|\bk ?(?:[£€$]|eur|usd|gbp)|[£€$] ?k\b|\bteur\b",
    1e6: r"million|\bmio\b|\bmn\b|[£€$] ?m\b|\bm[£€$]",
    1e5: r"\blakhs?\b",
    1e7: r"\bcrores?\b",
    0.01: r"pence|(?<![a-z])cents?\b|\(p\)|^p$|\bp ?(?:/(?![aw]\b)|per\b)",
}

_CURRENCY = re.compile(r"(?:\b[A-Z]{1,2})?\$|[£€¥₹₩₽₺]|zł|Kč")
_CURRENCY_WORDS = {"dollar": "$", "dollars": "$", "euro": "€", "euros": "€", "sterling": "£"}
_MEASURES = ("weight", "volume", "distance")


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Without case and accents: "AnnualFixed_Cost" has three."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text[:100]) if not unicodedata.combining(c))
    parted = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", re.sub(r"\b([pP])[./]([aAwW])\b", r"\1\2", bare)
    )
    return tuple(re.findall(r"m3\b|[^\W\d_]+|\d+|#", unicodedata.normalize("NFC", parted).casefold()))


@lru_cache(maxsize=16384)
def unit_named(word: str, dimension: str) -> str | None:
    return next((name for name, unit in UNITS[dimension].items() if re.fullmatch(unit.forms, word)), None)


def unit_in(text: str, dimension: str) -> str | None:
    """The last that the text names."""
    return next(filter(None, (unit_named(word, dimension) for word in reversed(words_of(text)))), None)


def length_of(text: str) -> str | None:
    return unit_in(text, "distance")


def time_of(text: str) -> str | None:
    return unit_in(text, "time")


def period_of(heading: str) -> str | None:
    words = [
        *words_of(heading),
        *re.findall("^(?:tages|wochen|monats|jahres|week(?=[hv])|maand|jaar)|[日周週月年]", heading.casefold()),
    ]
    words += re.findall("daily|weekly|monthly|annual|yearly", heading.casefold())  # also when run together with others
    words += ["year"] * bool(re.search(r"(par |/ ?)an\b", heading))
    return next(filter(None, (unit_named(word, "period") for word in words)), None)


def pack_of(heading: str) -> str | None:
    """What is counted, in the plural."""
    for word in words_of(heading):
        if found := re.fullmatch(UNITS["pack"]["english"].forms, word):
            return found[1] + ("es" if found[1] == "box" else "s")
        if unit_named(word, "pack") or (word[1:] and (unit_named(word, "weight") or unit_named(word, "volume"))):
            return word
    return None


def currency_of(heading: str) -> str | None:
    if sign := _CURRENCY.search(heading):
        return sign[0]
    words = words_of(heading)
    codes = (word.upper() for word in words if re.fullmatch(CURRENCY_CODES, word.upper()))
    return next(codes, None) or next(filter(None, map(_CURRENCY_WORDS.get, words)), None)


@lru_cache(maxsize=1024)
def scale_of(text: str) -> float:
    """1,000 for "Rent (£000)", and 0.01 for "Price in pence" or "Cost per 100 km"."""
    per_many = rf"(?:\b(?:{'|'.join(PER)}) |/ ?)(10+|1[,.]000|thousand|million)(?![\d,.])"
    many = (re.findall(per_many, text := text.casefold()) or ["1"])[0]
    text = re.sub(per_many, "per ", text)
    divisor = {"thousand": 1e3, "million": 1e6}.get(many) or float(re.sub("[,.]", "", many))
    return next((scale for scale, forms in _SCALES.items() if re.search(forms, text)), 1.0) / divisor


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether these words, after a number, say only what it counts."""
    words = [word for word in words_of(text) if word not in (*PER, "a")]
    return bool(words) and all(
        re.fullmatch("units?|items?|each|ea", word)
        or any(unit_named(word, dimension) for dimension in UNITS if dimension != "time")
        or currency_of(word)
        or scale_of(word) != 1
        for word in words
    )


@lru_cache(maxsize=1024)
def conversion(old: str, new: str) -> float | None:
    """What brings a figure from the unit in one text to that in another. None if they cannot be compared."""
    if period_of(old) and period_of(new) and period_of(old) != period_of(new):
        return None
    for dimension in _MEASURES:
        if (first := unit_in(old, dimension)) and (second := unit_in(new, dimension)):
            return UNITS[dimension][first].size / UNITS[dimension][second].size
    packs = [pack for text in (old, new) if (pack := pack_of(text))]
    return None if len(packs) == 2 and not is_one_word(*packs) else 1.0


def is_one_word(first: str, second: str) -> bool:
    """But for the ending of a plural: "Kiste" and "Kisten", "cassa" and "casse"."""
    return len({re.sub("(?<=...)(e?[sn]|[aeio]s?)$", "", word) for word in (first, second)}) == 1


def length_factor(old: str, new: str) -> float:
    return UNITS["distance"][old].size / UNITS["distance"][new].size


def minutes_in(unit: str) -> float:
    return UNITS["time"][unit].size
