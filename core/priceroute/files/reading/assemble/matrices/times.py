"""From the tables and replies that hold driving times to the scenario's matrix of minutes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from priceroute.files.limits import require_small_matrix
from priceroute.files.reading.assemble.matrices.assembly import Part
from priceroute.files.reading.assemble.matrices.filling import Array
from priceroute.files.reading.decode.replies import Reply, place_reply
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.tables.nodes import Nodes
from priceroute.files.reading.words.units import minutes_in
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.matrix import Matrix
from priceroute.model.numbers import count, number

UNITS = {"s": "Seconds", "min": "Minutes", "h": "Hours", "skip": "Leave the times out"}
_SLOWEST, _FASTEST = 4, 150  # distance an hour; less than 60 times apart, so at most one unit fits
_SAMPLED, _LARGE = 200, 3000


def read_times(sources: Sequence[Part | Reply], nodes: Nodes, data: dict[str, Any], draft: Draft) -> None:
    """Puts the matrix in `data`, after its distances. Times that make no sense are left out, with a warning."""
    where = " and ".join(source.where for source in sources)
    require_small_matrix(where, nodes.count)
    lengths = data["distance_matrix"].array if data.get("distance_matrix") else None
    minutes = None
    for source in sources:
        times, has_unit = _read(source, nodes)
        if source.distances is not None if isinstance(source, Reply) else "duration" in source.table.columns:
            times[times == np.inf] = np.nan  # its distances say which legs are barred
        if isinstance(source, Part) and source.table.is_own:
            minutes = times
        elif (pace := _pace(times, lengths, nodes)) and (factor := _factor(source.where, pace, draft, has_unit)):
            times *= factor
            _tell(source.where, 60 / (pace * factor), nodes, draft)
            minutes = times if minutes is None else np.where(np.isnan(minutes), times, minutes)
    if minutes is None:
        return
    np.fill_diagonal(minutes, np.nan_to_num(minutes.diagonal(), posinf=0))
    _fill_holes(where, minutes, lengths, nodes, draft)
    if nodes.count > _LARGE:  # with all their digits, the saved file would be too large to open
        minutes.round(4, out=minutes)
    data["duration_matrix"] = Matrix(minutes)


def _read(source: Part | Reply, nodes: Nodes) -> tuple[Array, bool]:
    """The times in the order of the nodes, with NaN where there is none, and whether they are known to be minutes."""
    if isinstance(source, Reply):
        assert source.minutes is not None
        return place_reply(source, source.minutes, nodes)[0], True
    legs, times = source.legs(timed=True), np.full((nodes.count, nodes.count), np.nan)
    for origins, destinations, values, _ in source.blocks(legs, timed=True):
        used = (origins >= 0) & (destinations >= 0) & (values >= 0) & ((values <= MAX_NUMBER) | (values == np.inf))
        times[origins[used], destinations[used]] = values[used]
    return times, legs.unit is not None


def _pace(times: Array, lengths: Array | None, nodes: Nodes) -> float | None:
    """The usual time for a unit of distance."""
    rows = np.arange(0, nodes.count, 1 + nodes.count // _SAMPLED)[:, None]
    taken, driven = times[rows, rows.T], nodes.lines.between(rows, rows.T) if lengths is None else lengths[rows, rows.T]
    usable = np.isfinite(taken) & np.isfinite(driven) & (taken > 0) & (driven > 0)
    return float(np.median(taken[usable] / driven[usable])) if usable.any() else None


def _factor(where: str, pace: float, draft: Draft, has_unit: bool) -> float | None:
    """What turns the figures into minutes; None to leave them out."""
    if has_unit:
        return None if draft.answer(where, "time-unit") == "skip" else 1.0
    likely = next((unit for unit in ("s", "min", "h") if _is_believable(60 / (pace * minutes_in(unit)))), "skip")
    clue = "the distances do not show it" if likely == "skip" else "only one gives a believable speed"
    unit = draft.ask(where, "time-unit", f"Its driving times name no unit, and {clue}.", UNITS, likely) or likely
    if unit == "skip" and not draft.answer(where, "time-unit"):
        draft.warn(Caution("matrix", f"{where}: its driving times were left out. Name their unit in the heading."))
    return None if unit == "skip" else minutes_in(unit)


def _is_believable(speed: float) -> bool:
    return _SLOWEST <= speed <= _FASTEST


def _tell(where: str, speed: float, nodes: Nodes, draft: Draft) -> None:
    text = f"{where}: its driving times were read. They give a usual speed of {number(speed)} an hour"
    if nodes.lines.on_globe and not _is_believable(speed):
        draft.warn(Caution("matrix", f"{text}; check their unit."))
    else:
        draft.notes.append(f"{text}.")


def _fill_holes(where: str, minutes: Array, lengths: Array | None, nodes: Nodes, draft: Draft) -> None:
    """A leg without a time is driven as fast as the way back, or else at the usual speed."""
    pace, estimated = _pace(minutes, lengths, nodes) or 0.0, 0
    for origin in np.flatnonzero(np.isnan(minutes).any(axis=1)):
        ends = np.flatnonzero(np.isnan(minutes[origin]))
        driven = nodes.lines.between(origin, ends) if lengths is None else lengths[origin, ends]
        with np.errstate(divide="ignore", invalid="ignore"):
            back = minutes[ends, origin] / (driven if lengths is None else lengths[ends, origin])
        is_open = driven < np.inf
        minutes[origin, ends] = np.inf
        minutes[origin, ends[is_open]] = driven[is_open] * np.where((back > 0) & (back < np.inf), back, pace)[is_open]
        estimated += int(np.count_nonzero(is_open & ((ends >= nodes.depots) | (origin >= nodes.depots))))
    if estimated:
        draft.notes.append(
            f"{where}: it has no usable driving time for {count(estimated, 'leg')}. Each got the speed of the way "
            "back, or else the usual one."
        )
        draft.assumed.append("duration_matrix")
