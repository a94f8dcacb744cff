"""Coordinates under headings that are not understood, known by their values."""

from statistics import median

from priceroute.files.reading.recognise.regions import density_at
from priceroute.files.reading.tables.samples import numbers_in, sample
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.columns import known_fields
from priceroute.files.reading.words.ideas import UNKNOWN, ideas_of
from priceroute.files.reading.words.rules import Rank

_WIDEST = 30  # degrees that one business spans


def find_unnamed_degrees(table: Table) -> None:
    """Two columns side by side, with many decimals, that put the rows together on inhabited land."""
    if (
        table.header is None
        or len(table.titles) > 60
        or known_fields(table.titles, Rank.WEAK) & {"lat", "x", "y", "from"}
    ):
        return
    columns = [_degrees(table, index) for index in range(len(table.titles))]
    for left in range(len(columns) - 1):
        orders = [(left, left + 1), (left + 1, left)] if columns[left] and columns[left + 1] else []
        densities = [density_at(median(columns[east]), median(columns[north])) for north, east in orders]
        if any(densities):
            north, east = orders[densities.index(max(densities))]
            table.columns |= {"lat": north, "lon": east}
            first, second = table.titles[north], table.titles[east]
            table.note(f'by their values, "{first}" was read as the latitude, and "{second}" as the longitude.')
            return


def _degrees(table: Table, index: int) -> list[float]:
    numbers = numbers_in(sample(table, index)) if ideas_of(table.titles[index]) - {"position"} == {UNKNOWN} else []
    is_fine = sum(round(number, 3) != number for number in numbers) > len(numbers) / 2
    return numbers if is_fine and max(numbers) - min(numbers) < _WIDEST else []
