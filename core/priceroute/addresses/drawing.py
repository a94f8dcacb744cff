"""Looked-up places on a map, with the candidates for one of them."""

from collections.abc import Sequence

from priceroute.addresses.placing import Lookup
from priceroute.figures import palette
from priceroute.figures.drawing import Dot, Drawing, Pin, Symbol

_EXACT = Symbol("circle", "Placed", palette.SERIES[4])
_ROUGH = Symbol("circle", "Only at a centre", palette.SERIES[2])
_DOUBTFUL = Symbol("circle", "To confirm", palette.LOSS, hollow=True)
_CANDIDATE = Symbol("square", "Candidate", palette.SERIES[1])
_CHOSEN = Symbol("square", "Where it is placed", palette.TOTAL)


def draw_lookups(lookups: Sequence[Lookup], selected: Lookup | None, roads: str | None) -> Drawing:
    """A candidate's pin has its index as the key. Any other click means a spot, so the dots have none."""
    drawing, symbols = Drawing(on_globe=True, roads=roads), []
    for lookup in lookups:
        if lookup is not selected and lookup.state in ("placed", "doubtful"):
            spot = lookup.spot or lookup.match.candidates[0]
            symbols.append(symbol := _DOUBTFUL if not lookup.spot else _ROUGH if spot.is_rough else _EXACT)
            tooltip = f"{lookup.title}\n{spot.description}"
            drawing.dots.append(Dot(spot.point, tooltip, symbol.colour, 4.5, symbol.hollow))
    if selected:
        for index, spot in enumerate(selected.match.candidates):
            symbols.append(symbol := _CHOSEN if spot == selected.spot else _CANDIDATE)
            drawing.pins.append(Pin(spot.point, spot.description, symbol.colour, str(index + 1), key=str(index)))
        if selected.spot and selected.spot not in selected.match.candidates:
            symbols.append(_CHOSEN)
            drawing.pins.append(Pin(selected.spot.point, selected.spot.description, _CHOSEN.colour))
        drawing.focus = [spot.point for spot in selected.match.candidates]
    drawing.legend = [symbol for symbol in (_EXACT, _ROUGH, _DOUBTFUL, _CANDIDATE, _CHOSEN) if symbol in symbols]
    return drawing
