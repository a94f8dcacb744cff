"""Latitudes and longitudes that cannot be meant as they stand."""

from statistics import median_low

from priceroute.files.reading.tables.table import Table

_NEAR = 60  # degrees


def swap_wanted(table: Table, latitudes: list[float | None], longitudes: list[float | None]) -> bool:
    """Asked when most latitudes are impossible, yet every row would be a real place the other way round."""
    north, east = ([abs(value) for value in values if value is not None] for values in (latitudes, longitudes))
    if sum(value > 90 for value in north) <= len(north) / 2 or max(north) > 180 or max(east, default=0) > 90:
        return False
    text = f"Latitudes reach {max(north):g}, but cannot pass 90: latitude and longitude are probably swapped."
    return table.draft.ask(table.where, "swap", text, {"yes": "Swap them", "no": "Leave them"}) != "no"


def wrap_longitudes(table: Table, longitudes: list[float | None]) -> list[float | None]:
    """180.03 is -179.97, if that is near the other places. Far from them it is a slip, and stays to be reported."""
    given = [value for value in longitudes if value is not None]
    past = [value for value in given if 180 < abs(value) <= 360]
    middle = median_low(given) if past else 0
    wrapped = {v: round((v + 180) % 360 - 180, 10) for v in past if abs((v - middle + 180) % 360 - 180) <= _NEAR}
    if not wrapped:
        return longitudes
    old, new = next(iter(wrapped.items()))
    table.note(f"longitudes past 180 were counted on round the globe: {old:.10g} is {new:.10g}.")
    return [value and wrapped.get(value, value) for value in longitudes]
