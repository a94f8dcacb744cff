"""The merging loop of Clarke and Wright's savings method."""

from priceroute.solvers.compiled import lean_kernel
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints


@lean_kernel
def merge_chains(
    pairs: Ints, savings: Floats, limits: Floats, sizes: Floats, links: Ints, other_end: Ints, either_way: bool
) -> None:
    """Join chains of customers at each pair in turn, while their `sizes` stay within `limits`.

    The first sizes are loads. The last, length and perhaps minutes, each have a column of `savings`.
    `links` holds each customer's two neighbours in its chain: the one before and the one after, unless `either_way`.
    """
    loads = len(limits) - savings.shape[1]
    for index in range(len(pairs)):
        tail, head = pairs[index, 0], pairs[index, 1]
        tail_side = 0 if either_way and links[tail, 1] != NOBODY else 1
        head_side = 1 if either_way and links[head, 0] != NOBODY else 0
        fits = links[tail, tail_side] == NOBODY and links[head, head_side] == NOBODY and other_end[tail] != head
        for kind in range(len(limits)):
            saved = savings[index, kind - loads] if kind >= loads else 0.0
            fits = fits and sizes[tail, kind] + sizes[head, kind] - saved <= limits[kind]
        if fits:
            links[tail, tail_side], links[head, head_side] = head, tail
            start, end = other_end[tail], other_end[head]
            other_end[start], other_end[end] = end, start
            for kind in range(len(limits)):
                saved = savings[index, kind - loads] if kind >= loads else 0.0
                sizes[start, kind] = sizes[end, kind] = sizes[tail, kind] + sizes[head, kind] - saved


@lean_kernel
def orient_chains(links: Ints, home_node: Ints, before: Ints) -> None:
    """Write each chain as a route. Customers whose `home_node` is NOBODY are left alone."""
    for either_end in range(2):
        for first in range(len(before)):
            is_end = links[first, 0] == NOBODY or (either_end == 1 and links[first, 1] == NOBODY)
            if home_node[first] != NOBODY and before[first] == NOBODY and is_end:
                previous, customer = NOBODY, first
                while customer != NOBODY:
                    before[customer] = home_node[first] if previous == NOBODY else previous
                    following = links[customer, 1] if links[customer, 0] == previous else links[customer, 0]
                    previous, customer = customer, following
