"""The legs that a matrix leaves out, or gives as 0."""

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.draft import Draft
from priceroute.files.reading.tables.nodes import Nodes
from priceroute.model.numbers import count
from priceroute.model.text import name_some

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
_BAR = "They cannot be driven"
_NEXT_DOOR = 0.02  # of a usual leg: places so close may well be 0 apart


def close_holes(where: str, matrix: Array, nodes: Nodes, draft: Draft, *, trusts_zeros: bool) -> None:
    """Fill in what needs no saying, and ask about the rest. NaN is left only while a question is open."""
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), posinf=0))
    between_depots = matrix[: nodes.depots, : nodes.depots]
    np.copyto(between_depots, between_depots.T.copy(), where=np.isnan(between_depots))
    if np.isnan(between_depots).any():
        draft.notes.append(f"{where}: it lacks distances between depots. No route needs them, so they were taken as 0.")
        np.nan_to_num(between_depots, copy=False, posinf=np.inf)
    holes = np.isnan(matrix)
    zeros = np.zeros_like(holes) if trusts_zeros else _false_zeros(matrix, nodes)
    if not holes.any() and not zeros.any():
        return
    others = slice(nodes.depots, None)
    customers = nodes.count - nodes.depots
    is_spokes = customers > 1 and np.count_nonzero(holes[others, others]) == customers * (customers - 1)
    _settle_one_way(where, matrix, holes, zeros, nodes, draft, "yes" if is_spokes else None)
    if zeros.any():
        text = f"The distance is 0 for {_legs(zeros, nodes)}, though the places lie apart."
        options = {"estimate": _estimate_label(matrix, nodes), "bar": _BAR, "keep": "They cost nothing to drive"}
        _mend(where, matrix, zeros, nodes, draft, draft.ask(where, "zeros", text, options))
    if holes.any():
        text = _describe_holes(holes, nodes, is_spokes=is_spokes)
        options = {"estimate": _estimate_label(matrix, nodes), "bar": _BAR}
        _mend(where, matrix, holes, nodes, draft, draft.ask(where, "missing-legs", text, options))


def _false_zeros(matrix: Array, nodes: Nodes) -> Mask:
    zeros = matrix == 0
    zeros[: nodes.depots, : nodes.depots] = False
    np.fill_diagonal(zeros, False)
    if not zeros.any():
        return zeros
    given, straight = nodes.compare(matrix)
    rounding = 1 if np.array_equal(given, given.round()) else 0
    shortest = max(_NEXT_DOOR * np.median(given), rounding) / np.median(given / straight) if given.size else 0
    for origin in np.flatnonzero(zeros.any(axis=1)):
        ends = np.flatnonzero(zeros[origin])
        zeros[origin, ends] = nodes.lines.between(origin, ends) > shortest
    return zeros


def _settle_one_way(
    where: str, matrix: Array, holes: Mask, zeros: Mask, nodes: Nodes, draft: Draft, assume: str | None
) -> None:
    """Takes the legs that it deals with out of `holes` and `zeros`."""
    one_way = holes | zeros
    one_way &= ~one_way.T
    if not one_way.any():
        return
    has_zeros = bool((one_way & zeros).any())
    text = f"The distance is {'0' if has_zeros else 'missing'} for {_legs(one_way, nodes)}, but given the other way."
    options = {
        "yes": "Use the same distance both ways",
        "bar": _BAR,
        "no": "Keep the zeros" if has_zeros else "Neither",
    }
    answer = draft.ask(where, "mirror", text, options, assume)
    if answer == "yes":
        for origin in np.flatnonzero(one_way.any(axis=1)):
            row = one_way[origin] | ((matrix[origin] == 0) & (matrix[:, origin] > 0) & has_zeros)
            matrix[origin, row] = matrix[row, origin]
    elif answer == "bar":
        matrix[one_way] = np.inf
    zeros[one_way] = False
    if answer != "no":
        holes[one_way] = False


def _mend(where: str, matrix: Array, legs: Mask, nodes: Nodes, draft: Draft, answer: str | None) -> None:
    if answer == "bar":
        matrix[legs] = np.inf
    elif answer == "estimate":
        detour = nodes.detour(matrix) or 1
        for origin in np.flatnonzero(legs.any(axis=1)):
            ends = np.flatnonzero(legs[origin])
            matrix[origin, ends] = detour * nodes.lines.between(origin, ends)
        estimated = count(int(np.count_nonzero(legs)), "leg")
        draft.notes.append(f"{where}: {estimated} got an estimate, the straight line × {detour:.3g}.")
        draft.assumed.append("distance_matrix")


def _estimate_label(matrix: Array, nodes: Nodes) -> str:
    return f"Estimate them: the straight line × {nodes.detour(matrix) or 1:.3g}, as is usual in the matrix"


def _legs(legs: Mask, nodes: Nodes) -> str:
    origin, destination = divmod(int(legs.argmax()), nodes.count)
    first, total = f'from "{nodes.ids[origin][:40]}" to "{nodes.ids[destination][:40]}"', np.count_nonzero(legs)
    return f"the leg {first}" if total == 1 else f"{total:,} legs, such as {first}"


def _describe_holes(holes: Mask, nodes: Nodes, *, is_spokes: bool) -> str:
    absent = np.count_nonzero(holes, axis=1) >= nodes.count - np.where(
        np.arange(nodes.count) < nodes.depots, nodes.depots, 1
    )
    absent &= (holes == holes.T).all(axis=1)
    if absent.any():
        return f"It has no distances to or from {name_some(nodes.ids[node] for node in np.flatnonzero(absent))}."
    if is_spokes:
        return "It has only distances between depots and customers; those between customers are missing."
    return f"The distance is missing for {_legs(holes, nodes)}."
