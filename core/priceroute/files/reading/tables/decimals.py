"""Whether 1.200 is a little over one, or twelve hundred."""

from collections.abc import Sequence
from statistics import median

from priceroute.files.reading.words.numerals import Numeral


def likely_mark(numerals: Sequence[Numeral | None], elsewhere: set[str | None], delimiter: str) -> str | None:
    """For a column whose own numbers do not settle it. `elsewhere` has the marks that the other columns show."""
    own = {numeral.proves for numeral in numerals if numeral} - {None}
    marks = own or elsewhere - {None} or ({"point"} if delimiter in (",", " ") else set())
    likely = next(iter(marks)) if len(marks) == 1 else None
    return None if likely and _is_out_of_scale(numerals, likely) else likely


def _is_out_of_scale(numerals: Sequence[Numeral | None], mark: str) -> bool:
    """As 1.2 and 2.4 are beside 850, where 1,200 and 2,400 would not be."""
    doubtful = [abs(numeral.value(mark)) for numeral in numerals if numeral and numeral.is_ambiguous]
    whole = [abs(numeral.value()) for numeral in numerals if numeral and not numeral.is_ambiguous and numeral.value()]
    return bool(whole) and 100 <= median(whole) < 1000 and median(whole) > 30 * median(doubtful)
