"""The nodes of the tree that are not yet done with, shared by the threads that work on them."""

import heapq
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.neighbourhoods import Neighbourhoods
from priceroute.solvers.exact.rows import Row

_PATIENCE = 0.01  # seconds that a thread waits for a node before it looks up


@dataclass(eq=False)
class Node:
    bound: float
    rows: list[Row]
    tours: list[Tour]
    neighbourhoods: Neighbourhoods
    duals: Floats | None = None
    labels: int = 0  # how hard its parent was to price

    def __lt__(self, other: "Node") -> bool:
        return (self.bound, len(self.rows)) > (other.bound, len(other.rows))


class Frontier:
    """A node counts towards `bound` until its children are added or it is set aside."""

    def __init__(self, root: Node) -> None:
        self._waiting, self._set_aside = [root], -np.inf
        self._in_hand: list[Node] = []
        self._changed = threading.Condition()

    def __bool__(self) -> bool:
        with self._changed:
            return bool(self._waiting or self._in_hand)

    @property
    def bound(self) -> float:
        with self._changed:
            return max([self._set_aside, *(node.bound for node in self._waiting[:1] + self._in_hand)])

    @property
    def next_bound(self) -> float:
        with self._changed:
            return self._waiting[0].bound if self._waiting else -np.inf

    @property
    def busy_threads(self) -> int:
        return len(self._in_hand)

    def add(self, node: Node) -> None:
        with self._changed:
            heapq.heappush(self._waiting, node)
            self._changed.notify()

    def set_aside(self, bound: float) -> None:
        """Its bound goes on counting, so a node that was given up can never lead to a false proof."""
        with self._changed:
            self._set_aside = max(self._set_aside, bound)

    @contextmanager
    def taking(self) -> Iterator[Node | None]:
        """The node with the highest bound, if one comes soon. After an error it stays in hand, and so in `bound`."""
        with self._changed:
            node = heapq.heappop(self._waiting) if self._changed.wait_for(lambda: self._waiting, _PATIENCE) else None
            self._in_hand += [node] if node else []
        yield node
        with self._changed:
            self._in_hand = [other for other in self._in_hand if other is not node]
