"""The ideas in a heading, in any order, spelling and language: "Annual_Fixed_Cost" has period, fixed and cost."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from priceroute.files.reading.words.units import PER, currency_of, unit_named, words_of
from priceroute.files.reading.words.vocabulary import WORDS, WORDS_ABOUT

UNKNOWN = "unknown"
_LOADS = ("weight", "volume")  # of which a single letter, such as g, is too little to go by
_SHORT_PARTS = ("id", "no", "nr", "x", "y")  # other short words are too easily found inside long ones


class Term(NamedTuple):
    word: str
    idea: str  # of the vocabulary; or else period, pack, currency, length, time or UNKNOWN
    is_per: bool  # whether it stands below the line, as the mile does in "Fuel per mile"


@lru_cache(maxsize=8192)
def terms_of(text: str, about: str = "") -> tuple[Term, ...]:
    """Its words, less those that say nothing. `about` names one of `WORDS_ABOUT`."""
    text = re.sub(r"(?i)['’]s\b", "", re.sub(r"(?i)(?<!\bp)/|/(?![aw]\b)", " per ", text))
    terms, is_per = [], False
    for word in (part for whole in words_of(text) if not whole.isdigit() for part in _parts(whole, about)):
        if (idea := _idea(word, about)) != "":
            terms.append(Term(word, idea or UNKNOWN, is_per))
        is_per = word in PER or (about == "costs" and word in ("each", "a", "an", "al")) or (is_per and idea == "")
    return tuple(terms)


@lru_cache(maxsize=8192)
def ideas_of(heading: str, about: str = "") -> frozenset[str]:
    """A figure per pack has per_unit. One per order, length or area also has per_other."""
    terms, ideas = terms_of(heading, about), []
    for _, idea, is_per in terms:
        is_rate = is_per and idea in ("pack", "bulk", "order", "length", "area")
        ideas += ["per_unit", *["per_other"] * (idea not in ("pack", "bulk"))] if is_rate else [idea]
    if ideas[1:] and ideas[0] == "number" and ({"of", "de"} & {*words_of(heading)[1:2]} or _is_plural(terms[-1].word)):
        ideas[0] = "" if {"pack", "bulk"} & set(ideas) else "sales"  # "No. of cases" counts, and "Case no." names
    signs = ["currency"] * bool(currency_of(heading)) + ["share"] * ("%" in heading)
    signs += ["area"] * bool(re.search(r"(?i)(?<![a-z])(m|ft)[2²]", heading))
    return frozenset({"id" if idea == "number" else idea for idea in (*ideas, *signs)} - {""})


@cache
def spellings(words: str) -> frozenset[str]:
    """Of a list in the vocabulary, as `words_of` gives them."""
    return frozenset("".join(words_of(word)) for word in words.split())


def _is_plural(word: str) -> bool:
    return bool(re.search("[^s]s$", word))


@cache
def _vocabulary(about: str) -> dict[str, str]:
    lists = [*WORDS.items(), *WORDS_ABOUT.get(about, {}).items()]
    return {word: idea for idea, words in lists for word in spellings(words)}


@lru_cache(maxsize=32768)
def _idea(word: str, about: str) -> str | None:
    for form in (word, *(word.removesuffix(ending) for ending in ("s", "es") if len(word) > 2 + len(ending))):
        if form in _vocabulary(about):
            return _vocabulary(about)[form]
    ideas = {"pack": "pack", "period": "period", "distance": "length", "time": "time", **dict.fromkeys(_LOADS, "pack")}
    found = (
        idea
        for dimension, idea in ideas.items()
        if unit_named(word, dimension) and (word[1:] or dimension not in _LOADS)
    )
    return next(found, "currency" if currency_of(word) else None)


def _parts(word: str, about: str) -> list[str]:
    """Words that are run together, as in "fixedcost", "Lagerkapazität" and "客户编号"."""
    known = _vocabulary(about)
    if word in known or len(word) > 40 or (about and _idea(word, about) is not None):
        return [word]
    if whole := _split(word, about):
        return whole
    cuts = (cut for cut in range(3, len(word) - 4) if word[cut:] in known and _idea(word, about) is None)
    return next(([word[:cut], word[cut:]] for cut in cuts), [word])


def _split(word: str, about: str) -> list[str] | None:
    for cut in range(len(word) - 1, 0, -1):
        if _is_part(word[:cut], about):
            rest = word[cut:]
            if others := [rest] if _is_part(rest, about) else _split(rest, about):
                return [word[:cut], *others]
    return None


def _is_part(word: str, about: str) -> bool:
    return (len(word) > 2 or word in _SHORT_PARTS or word[0] > "\u2e80") and _idea(word, about) is not None
