"""Both coordinates in one cell, parted into two columns."""

import re
from typing import Any

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.reading.recognise.regions import density_at
from priceroute.files.reading.tables.samples import number_in, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.columns import has_positions, known_fields
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.numerals import numeral_of, parse_degrees
from priceroute.files.reading.words.units import words_of

_N = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_USUAL = re.compile(r"(-?\d+\.\d+), ?(-?\d+\.\d+)")
# Forms that say which number is which.
_EAST_FIRST = re.compile(
    rf"(?:SRID=\d+; ?)?(?:MULTI)?POINT ?[ZM]* ?\(+ ?({_N}),? ({_N})(?: {_N})* ?\)+|"
    rf"\{{.*coordinates['\"]?: ?\[ ?({_N}), ?({_N})[^\[]*",
    re.IGNORECASE,
)
_NAMED = [re.compile(rf"\b{name}\w*['\"]? ?[:=] ?['\"]?({_N})", re.IGNORECASE) for name in ("lat", "l(?:on|ng)")]
_LINK = re.compile(rf"(?:geo:|https?://\S*?[@=])({_N})(?:,|%2C)({_N})\S*")
_SEPARATORS = (" ?[;|/] ?", ", ", ",", " ", r"(?<=[NSEW]),? ?(?=[-\d])", r",? (?=[NSEW] ?\d)")

Pair = tuple[str, str, bool]  # north, east, and whether the cell itself says so


def part_positions(table: Table) -> None:
    """Adds two columns for the first column of pairs, unless the table already has columns of coordinates."""
    if table.header is None or has_positions(known_fields(table.titles)) or len(table.titles) > MAX_COLUMNS:
        return
    for index, title in enumerate(table.titles):
        cells, ideas = sample(table, index)[:30], ideas_of(title)
        pairs = [pair for cell in cells if (pair := _pair(cell))]
        says_so = bool(ideas & {"position", "place"}) or has_positions(ideas)
        if len(pairs) > len(cells) / 2 and (says_so or all(pair[2] or "." in pair[0] for pair in pairs)):
            _part(table, index, pairs)
            return


def _part(table: Table, index: int, sampled: list[Pair]) -> None:
    title = table.titles[index]
    axes = [axis for word in words_of(title) for axis in _axes_in(word)]
    numbers = [number_in(text) or 0 for pair in sampled for text in pair[:2]]
    is_whole = all(number == int(number) for number in numbers) and not any(pair[2] for pair in sampled)
    is_planar = axes[0] in "xy" if axes else is_whole or max(map(abs, numbers)) > 360
    # Latitude comes first by custom, but x before y.
    is_turned = axes[0] in ("lon", "x") if axes else is_planar or max(map(abs, numbers[::2])) > 90
    if not axes and not is_planar and cell_text(sample(table, index)[0]).startswith("["):  # as GeoJSON has it?
        is_turned |= density_at(*numbers[:2]) > density_at(*numbers[1::-1])
    north, east = [], []
    for cell in table.cells(index):
        first, second, is_sure = _pair(cell) or (cell, cell, True)
        north.append(second if is_turned and not is_sure else first)
        east.append(first if is_turned and not is_sure else second)
    names = ("y", "x") if is_planar else ("latitude", "longitude")
    table.add_columns([(names[0], north), (names[1], east)], table, [index, index])
    table.units |= dict.fromkeys("xy", title) if is_planar else {}
    table.spent.add(index)
    if not axes and not all(pair[2] for pair in sampled):
        table.note(f'"{title}" was read as {", then ".join(names[::-1] if is_turned else names)}.')


def _axes_in(word: str) -> list[str]:
    found = re.findall("lat|lon|lng", word) or (list(word) if word in ("x", "y", "xy", "yx") else [])
    return [axis.replace("lng", "lon") for axis in found] if has_positions(ideas_of(word)) or len(word) < 10 else []


def _pair(cell: Any) -> Pair | None:
    if isinstance(cell, str) and (match := _USUAL.fullmatch(cell)):
        return match[1], match[2], False
    text = cell_text(cell)
    if not isinstance(cell, str) or len(text) > 300 or numeral_of(text):
        return None
    if match := _EAST_FIRST.fullmatch(text):
        return match[2] or match[4], match[1] or match[3], True
    if match := _LINK.fullmatch(text):
        return match[1], match[2], True
    if (north := _NAMED[0].search(text)) and (east := _NAMED[1].search(text)):
        return north[1], east[1], True
    for separator in _SEPARATORS:
        if len(parts := [part.strip() for part in re.split(separator, text.strip("()[]<> "))]) == 2:
            for first, second in (parts, parts[::-1]):
                if parse_degrees(first, "NS") and parse_degrees(second, "EW"):
                    return first, second, bool(re.search("[NSns]", first))
    return None
