"""The further columns of a table of places that sort them into groups, such as the town. Prices can follow them."""

from priceroute.files.limits import MAX_COLUMNS
from priceroute.files.own_workbook import DETAIL
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.model.text import name_some

KEEP = {"details": "keep"}  # the answer that keeps them, though that takes format 2
_MOST_COLUMNS, _MOST_GROUPS, _LONGEST = 8, 500, 60


def read_details(table: Table) -> list[dict[str, str]]:
    """For each row, its cells in those columns, by heading."""
    if table.is_own:
        own = (index for index, title in enumerate(table.titles) if title.startswith(DETAIL))
        headings = {index: table.titles[index].removeprefix(DETAIL) for index in own}
    elif "price_today" in table.columns or table.draft.answer(table.where, "details") == KEEP["details"]:
        headings = {index: table.headings[index] for index in _groupings(table)}
        if headings:
            table.note(f"these columns were kept, so that prices can be set by them: {name_some(headings.values())}.")
    else:
        headings = {}
    table.spent |= headings.keys()
    columns = {heading: table.cells(index) for index, heading in headings.items()}
    return [
        {heading: text for heading, cells in columns.items() if (text := table.text_of(cells[position]))}
        for position in range(len(table.body))
    ]


def _groupings(table: Table) -> list[int]:
    def is_grouping(index: int) -> bool:
        ideas, cells = ideas_of(table.titles[index]), table.cells(index)
        texts = {text for cell in set(cells) if (text := table.text_of(cell))}
        is_place = bool(ideas & {"town", "address"})  # a postcode is a number, and a short list may have no town twice
        if not table.titles[index] or ideas & {"date", "time", "window"} or not 1 < len(texts) <= _MOST_GROUPS:
            return False
        repeats = len(texts) <= 0.6 * len(cells) or "town" in ideas
        return repeats and max(map(len, texts)) <= _LONGEST and (is_place or not any(map(numeral_of, texts)))

    taken = {*table.columns.values(), *table.spent}
    return [index for index in range(min(len(table.titles), MAX_COLUMNS)) if index not in taken and is_grouping(index)][
        :_MOST_COLUMNS
    ]
