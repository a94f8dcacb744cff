"""The unit of a matrix, and whether its figures suit the places."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.tables.nodes import Nodes
from priceroute.files.reading.words.units import LENGTH_NAMES, length_factor
from priceroute.model.matrix import Matrix

Array = NDArray[np.float64]
UNITS = {unit: LENGTH_NAMES[unit].capitalize() for unit in ("km", "mi", "m", "ft")}
_SHORTEST, _LONGEST = 0.95, 10  # what roads can be, as multiples of the straight line


def target_unit(data: dict[str, Any], units: list[str | None], draft: Draft) -> str:
    """The scenario's unit of distance. Data in miles sets it, if nothing else has."""
    if "mi" in units and not data.get("distance_unit"):
        data["distance_unit"] = "mi"
        draft.notes.append(
            "The distances are in miles, so the cost of driving is per mile, and any longest route in miles."
        )
    return data.get("distance_unit") or "km"


def guess_unit(where: str, matrix: Array, nodes: Nodes, target: str, draft: Draft) -> None:
    """A matrix that names no unit is in the scenario's, unless it is a thousand times as long as the straight lines."""
    if 0.7 <= (nodes.detour(matrix) or 0) * length_factor("m", target) <= _LONGEST:
        text = "It names no unit, and its figures are about a thousand times the straight lines."
        matrix /= length_factor(target, draft.ask(where, "matrix-unit", text, UNITS, "m") or "m")


def check_lengths(where: str, matrix: Array, nodes: Nodes, unit: str, draft: Draft) -> None:
    if (detour := nodes.detour(matrix)) and not _SHORTEST <= detour <= _LONGEST:
        draft.ask(where, "matrix-unit", "Its unit is in doubt.", UNITS, unit if unit in UNITS else "km")
        text = (
            f"its distances are typically {detour:.3g} times the straight line, which roads cannot be; check the unit."
        )
        draft.warn(Caution("matrix", f"{where}: {text}"))


def tell_of_markers(where: str, matrix: Array, draft: Draft) -> None:
    largest = np.max(matrix, initial=0, where=np.isfinite(matrix))
    if largest >= 9999 and largest > 100 * np.max(matrix, initial=0, where=matrix < largest) > 0:
        text = f"{largest:,.10g} is far above all other distances, but is taken as one. To bar a leg, write null."
        draft.notes.append(f"{where}: {text}")


def check_order(where: str, matrix: Array, nodes: Nodes, draft: Draft) -> None:
    """For a matrix that does not name its places."""
    given, straight = nodes.compare(matrix)
    if given.size >= 12 and given.std() and straight.std() and np.corrcoef(given, straight)[0, 1] < 0.6:
        text = "its distances have little to do with where the places lie, so its rows are probably in another order."
        draft.warn(Caution("matrix", f"{where}: {text} Put the ids above it and to its left."))


def convert_kept(data: dict[str, Any], old: str | None, draft: Draft) -> None:
    """A matrix that was already there follows a change of the scenario's unit."""
    matrix, new = data.get("distance_matrix"), data.get("distance_unit")
    if not matrix or not new or new == (old or "km"):
        return
    # A scenario that named no unit may have been in miles all along: its roads would then be too short for km.
    in_km = data["coordinates"] == "latlon" and (Nodes(data | {"distance_unit": "km"}).detour(matrix.array) or 0) >= 1
    if old or in_km or data.get("roads"):
        data["distance_matrix"] = Matrix(matrix.array / length_factor(new, old or "km"))
        draft.notes.append(
            f"The distance matrix was converted from {LENGTH_NAMES[old or 'km']} to {LENGTH_NAMES[new]}."
        )
    else:
        draft.notes.append(f"The distance matrix named no unit, and is now taken to be in {LENGTH_NAMES[new]}.")
