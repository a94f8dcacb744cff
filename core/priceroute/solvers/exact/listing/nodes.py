"""Turns a node of the tree into one whose routes are listed."""

from priceroute.solvers.exact.frontier import Node
from priceroute.solvers.exact.kernels.graph import Integers
from priceroute.solvers.exact.listing.enumeration import list_routes
from priceroute.solvers.exact.neighbourhoods import cycles_in
from priceroute.solvers.exact.relaxation import Ceiling, Relaxation


def listed_node(relaxation: Relaxation, ceiling: Ceiling, halt: Integers) -> Node | None:
    """The node again, with a list of all the routes that a better plan may need; None if they are too many."""
    master, network = relaxation.master, relaxation.master.network
    cutoff, catalogues = relaxation.cutoff(), {}
    for depot, market in ceiling.markets.items():
        if (catalogue := list_routes(network, market, cutoff - ceiling.others[depot], halt)) is None:
            return None
        catalogues[depot] = catalogue
    # Only the shortest order of a route's customers is listed, and that may break a branch on arcs.
    on_arcs = [row for row in master.rows if row.lasting and row.features.max() >= network.arc[0, 0]]
    rows = [row for row in master.rows if not (row.triple or row in on_arcs)]
    tours = [tour for tour in master.tours if not cycles_in(tour)]
    return Node(relaxation.bound, rows, tours, relaxation.neighbourhoods, catalogues=catalogues, listable_gap=0.0)
