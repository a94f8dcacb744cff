"""Which row holds the headings."""

from itertools import pairwise

from priceroute.files.reading.words.columns import count_headings
from priceroute.files.reading.words.numerals import parse_numeral


def find_header(rows: list[list[str]]) -> int | None:
    """The row that names the most fields; failing that, the first full row, unless it is already data."""
    if not rows:
        return None
    named = [count_headings(row) for row in rows]
    for index, (upper, row) in enumerate(pairwise(rows), 1):  # headings in two rows
        if named[index] > 1 and "" in row and not any(map(parse_numeral, row)):
            named[index] = count_headings(
                [own or above for own, above in zip(row, upper, strict=False)] + row[len(upper) :]
            )
    best = named.index(max(named))
    filled = [sum(map(bool, row)) for row in rows]
    if any(map(parse_numeral, rows[best])):  # data whose words happen to be those of headings: "North hub", "DC"
        above = (at for at in range(best) if named[at] > 1 and filled[at] >= filled[best])
        if (worded := next((at for at in above if not any(map(parse_numeral, rows[at]))), None)) is not None:
            return worded
    if named[best] >= 3:
        return best
    first = next(index for index, count in enumerate(filled) if count >= min(0.7 * max(filled), 3))
    return None if sum(parse_numeral(cell) is not None for cell in rows[first]) >= 2 else first
