"""The ideas in a heading, in any order, spelling and language: "Annual_Fixed_Cost" has period, fixed and cost."""

import re
from functools import lru_cache

from priceroute.files.reading.headings.vocabulary import WORDS
from priceroute.files.reading.values.units import (
    currency_of,
    is_period,
    length_of,
    pack_of,
    period_of,
    time_of,
    words_of,
)

UNKNOWN = "unknown"
_IDEAS = {"".join(words_of(word)): idea for idea, words in WORDS.items() for word in words.split()}
_PER = ("per", "por", "par", "pro", "je", "за")
_SHORT_PARTS = ("id", "no", "nr", "x", "y")  # other short words are too easily found inside long ones


@lru_cache(maxsize=4096)
def ideas_of(heading: str) -> frozenset[str]:
    """Besides those of the vocabulary: period, pack, currency, length, per_unit, and UNKNOWN for any other word.

    A figure per order, length or area also has per_other.
    """
    words = [part for word in words_of(heading.replace("/", " per ")) if not word.isdigit() for part in _parts(word)]
    ideas = [_idea(word) or "" if _is_known(word) else UNKNOWN for word in words]
    for position, idea in enumerate(ideas[1:], 1):
        if words[position - 1] in _PER and idea in ("pack", "bulk", "order", "length", "area"):
            ideas[position] = "per_unit"
            ideas += [] if idea in ("pack", "bulk") else ["per_other"]
    if len(words) > 1 and ideas[0] == "number" and (words[1] in ("of", "de") or re.search("[^s]s$", words[-1])):
        ideas[0] = "" if {"pack", "bulk"} & set(ideas) else "sales"  # "No. of cases" counts, and "Case no." names
    signs = ["currency"] * bool(currency_of(heading)) + ["share"] * ("%" in heading)
    signs += ["area"] * bool(re.search(r"(?i)(?<![a-z])(m|ft)[2²]", heading))
    return frozenset({"id" if idea == "number" else idea for idea in (*ideas, *signs)} - {""})


def _is_known(word: str) -> bool:
    return _idea(word) is not None


@lru_cache(maxsize=16384)
def _idea(word: str) -> str | None:
    for form in (word, *(word.removesuffix(ending) for ending in ("s", "es") if len(word) > 2 + len(ending))):
        if form in _IDEAS:
            return _IDEAS[form]
    units = {"pack": pack_of, "period": period_of, "currency": currency_of, "length": length_of, "time": time_of}
    found = next((idea for idea, named in units.items() if named(word)), None)
    return None if found == "period" and not is_period(word) else found


def _parts(word: str) -> list[str]:
    """Words that are run together, as in "fixedcost", "Lagerkapazität" and "客户编号"."""
    if word in _IDEAS or len(word) > 40:
        return [word]
    if whole := _split(word):
        return whole
    cuts = (cut for cut in range(3, len(word) - 4) if word[cut:] in _IDEAS and not _is_known(word))
    return next(([word[:cut], word[cut:]] for cut in cuts), [word])


def _split(word: str) -> list[str] | None:
    for cut in range(len(word) - 1, 0, -1):
        if _is_part(word[:cut]):
            rest = word[cut:]
            if others := [rest] if _is_part(rest) else _split(rest):
                return [word[:cut], *others]
    return None


def _is_part(word: str) -> bool:
    return (len(word) > 2 or word in _SHORT_PARTS or word[0] > "\u2e80") and _is_known(word)
