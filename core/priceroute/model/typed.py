"""Windows and patterns of days as people type them, and back. A file may hold either form."""

import re
from collections.abc import Sequence
from typing import Any

from priceroute.model.week import WEEKDAYS, Days
from priceroute.model.windows import Window, clock_time

_MIDNIGHT = 24 * 60
_TIME = re.compile(r"(\d{1,5})(?:[:.h](\d\d)(?::(\d\d(?:\.\d+)?))?)?\s*(?:([ap])\.?m?\.?|h|hrs?|uhr)?")
_RANGE = r"\s*(?:[-–—]|\b(?:to|until|till|bis|tot|à|a(?= ))\b)\s*"
_UNACCENTED = str.maketrans("áéìç", "aeic")
_DAY_NAMES = (
    WEEKDAYS,
    ("montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"),
    ("maandag", "dinsdag", "woensdag", "donderdag", "vrijdag", "zaterdag", "zondag"),
    ("lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"),
    ("lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"),
    ("lunedì", "martedì", "mercoledì", "giovedì", "venerdì", "sabato", "domenica"),
    ("segunda", "terça", "quarta", "quinta", "sexta", "sábado", "domingo"),
)


def read_clock_time(text: str) -> float | None:
    """Minutes after midnight, from 6:30, 06.30, 0630, 6h30, 6:30 pm or 6."""
    if not (found := _TIME.fullmatch({"noon": "12", "midnight": "24"}.get(text := text.strip().casefold(), text))):
        return None
    hours, minutes, seconds, half = found.groups()
    if minutes is None and len(hours) > 2:
        hours, minutes = hours[:-2], hours[-2:]
    if int(minutes or 0) > 59 or (half and not 1 <= int(hours) <= 12):
        return None
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    return 60 * hour + int(minutes or 0) + float(seconds or 0) / 60


def read_window(given: Any) -> Any:
    """From text such as "06:00-08:30", "6-8am", "by 9:00" or "after 14:00". Anything else is passed on as it is."""
    if not isinstance(given, str):
        return given
    text = re.sub(r"^(before|by|until)\s", "0:00-", given.strip().casefold())
    text = re.sub(r"^(after|from)\s+([^-–—]+?)$", lambda m: m[2] + "-24:00" * (not re.search(_RANGE, m[2])), text)
    ends = re.split(_RANGE, text.removeprefix("from "))
    times = [read_clock_time(end) for end in ends]
    if len(times) != 2 or times[0] is None or times[1] is None:
        raise ValueError(f'"{given[:40]}" is not a window; write two clock times, such as 06:00-08:30')
    opens, closes = times[0], times[1] or _MIDNIGHT * bool(times[0])
    if "p" in ends[1] and not re.search("[ap]", ends[0]) and opens + 720 < closes:  # 2-4pm
        opens += 720
    return opens, closes


def check_window(window: Window) -> Window:
    opens, closes = window
    if closes < opens:
        overnight = f"{clock_time(opens)}-{clock_time(closes + _MIDNIGHT)}"
        raise ValueError(
            f"it ends at {clock_time(closes)}, before it begins at {clock_time(opens)}; swap the two or, if it runs "
            f"past midnight, write {overnight}"
        )
    return window


def write_window(window: Window) -> str:
    """What `read_window` reads back."""

    def exactly(minutes: float) -> str:
        seconds = f"{60 * (minutes % 1):012.9f}".rstrip("0").rstrip(".")
        return clock_time(minutes // 1) + f":{seconds}" * bool(minutes % 1)

    return "-".join(map(exactly, window))


def read_patterns(given: Any) -> Any:
    """From text such as "Mon Thu or Tue Fri", "Mon-Fri" or "1, 4; 2, 5". Anything else is passed on as it is."""
    if not isinstance(given, str):
        return given
    text = re.sub(r"\w+(\s*-\s*\w+){2,}", lambda listed: listed[0].replace("-", " "), given)  # Mon-Wed-Fri
    text, patterns = re.sub(r"\b(and|und|et|y|en|e)\b|-feira", " ", text.casefold().replace("day ", " ")), []
    words = re.findall(r"[^\W\d]+", re.sub(r"\b(or|oder|ou|of|o|to)\b", " ", text))
    # "Ma" is Monday beside "wo", and Tuesday beside "me".
    languages = sorted(_DAY_NAMES, key=lambda names: sum(not _day_among(word, names) for word in words))
    for choice in re.split(r"[;|]|\]\s*,|\b(?:or|oder|ou|of|o)\b", text):
        days: list[int] = []
        for first, last in re.findall(r"(\w+)(?:\.?\s*(?:[-–]|\bto\b)\s*(\w+))?", choice):
            start, end = _day_number(first, languages), _day_number(last or first, languages)
            days += range(start, end + 1) if start <= end else [start, end]
        patterns += [days] * bool(days)
    return patterns or None


def write_patterns(patterns: tuple[Days, ...]) -> str:
    """What `read_patterns` reads back."""
    named = all(day <= len(WEEKDAYS) for days in patterns for day in days)
    return " or ".join(" ".join(WEEKDAYS[day - 1][:3] if named else str(day) for day in days) for days in patterns)


def _day_number(word: str, languages: Sequence[Sequence[str]]) -> int:
    if word.isdecimal() and len(word) < 3:
        return int(word)
    if day := next(filter(None, (_day_among(word, names) for names in languages)), None):
        return day
    raise ValueError(f'"{word[:20]}" is not a day; write, for example, Mon Thu or Tue Fri')


def _day_among(word: str, names: Sequence[str]) -> int | None:
    start = word.removesuffix("s").translate(_UNACCENTED) or "s"
    days = [day for day, name in enumerate(names, 1) if name.casefold().translate(_UNACCENTED).startswith(start)]
    return days[0] if len(days) == 1 else None
