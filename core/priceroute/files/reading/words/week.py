"""Windows, days and frequencies of deliveries, as cells give them."""

import contextlib
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from priceroute.files.reading.words.cells import NO_VALUE, cell_text
from priceroute.files.reading.words.columns import plain
from priceroute.files.reading.words.units import UNITS, minutes_in, period_of, words_of
from priceroute.model.typed import check_window, read_patterns, read_window
from priceroute.model.windows import Window

EVERY_DAY = math.inf  # as visits, until the number of delivery days is known
ANY = re.compile(rf"(?i){NO_VALUE.pattern}|any ?(time|day)?|all ?(days?)?|flexible|24 ?(h|/7)|daily|every ?day")
DAILY = re.compile("(?i)daily|every ?day")
_FORTNIGHTLY = r"fortnight|bi.?weekly|every (other|second)|alternate|zweiwoch|14.?tag|quincen|quinz|quindic"
_TIMES = {"once": 1, "einmal": 1, "twice": 2, "two": 2, "zweimal": 2, "thrice": 3, "three": 3, "dreimal": 3}


def window_of(cell: Any) -> Window:
    """Raises a `ValueError` that says how to write one."""
    if pair := re.fullmatch(r"[(\[]+(\d{1,6}), ?(\d{1,6})[)\]]+", cell_text(cell)):  # as a program writes it
        unit = "h" if int(pair[2]) <= 24 else "min" if int(pair[2]) <= 3 * 24 * 60 else "s"
        return check_window((int(pair[1]) * minutes_in(unit), int(pair[2]) * minutes_in(unit)))
    text = re.sub(r"\d{4}-\d\d-\d\d[ T]", "", cell_text(cell).strip("[]() "))
    return check_window(read_window(re.sub(r"(?<=\d) ?[,;/~] ?(?=\d+:)", "-", text) if text.count(":") < 4 else text))


def patterns_of(cell: Any) -> list[list[int]] | None:
    text = cell_text(cell)
    return read_patterns("Mon-Fri" if plain(text) in ("weekdays", "werktags") else _from_initials(text))


def weekly_visits(cell: Any) -> float | None:
    """From words such as "weekly", "2x a week", "fortnightly" or "every 4 weeks"."""
    text = " ".join(words_of(cell_text(cell)))
    if re.search(_FORTNIGHTLY, text):
        return 0.5
    counts = [_TIMES.get(word) or int(word) for word in text.split() if word.isdecimal() or word in _TIMES]
    period = period_of(text) or ("week" if re.fullmatch(r"\d+ (x|times)|x \d+", text) else None)
    if period is None or len(counts) > 1 or 0 in counts:
        return None
    times, weeks = (counts or [1])[0], UNITS["period"][period].size / UNITS["period"]["week"].size
    if period == "day" and not counts:
        return EVERY_DAY
    is_gap = re.search(r"(every|alle|tous les|toutes les|cada|ogni|elke) \d", text)
    return 1 / (times * weeks) if is_gap else times / weeks


def lists_days(cells: Sequence[Any]) -> bool:
    """By their numbers, as 1,3,5 does."""
    texts = [cell_text(cell) for cell in cells]
    return all(re.fullmatch(r"[1-7]([,;/ ]+[1-7])*", text) for text in texts) and any(len(text) > 1 for text in texts)


def nearest_visits(visits: float) -> float:
    """The nearest that a scenario allows, a tie going up."""
    return max(math.floor(4 * visits + 0.5 + 1e-9) / 4, 0.25) if visits < 1 else math.floor(visits + 0.5 + 1e-9)


def reads_as(read: Callable[[Any], Any], cells: Sequence[Any]) -> bool:
    """Whether most of the cells that say anything can be read so."""
    told, sound = [cell for cell in cells if not ANY.fullmatch(cell_text(cell))], 0
    for cell in told:
        with contextlib.suppress(ValueError):
            sound += bool(read(cell))
    return sound > len(told) / 2


def _from_initials(text: str) -> str:
    """MWF, TuTh, or the Spanish LXV."""
    initials = {"M": "Mon", "Tu": "Tue", "Th": "Thu", "T": "Tue", "W": "Wed", "R": "Thu", "F": "Fri", "Sa": "Sat"}
    if re.search("[LXJV]", text):
        initials = dict(zip("LMXJVSD", "1234567", strict=True))
    pattern = "|".join(initials)
    if "-" in text and (len(text) < 4 or "L" not in initials):  # M-F
        return "-".join(initials.get(part, part) for part in text.split("-"))
    if not re.fullmatch(rf"(({pattern})[ ,/-]*)+", text):
        return text
    return " ".join(initials[letters] for letters in re.findall(pattern, text))
