"""Branch, cut and price: always work on the node with the highest bound."""

import heapq
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact import branching, cuts
from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.exact.master import Master
from priceroute.solvers.exact.neighbourhoods import Neighbourhoods, cycles_in
from priceroute.solvers.exact.network import TYPICAL, Network
from priceroute.solvers.exact.pricing import Pricer
from priceroute.solvers.exact.relaxation import Relaxation
from priceroute.solvers.exact.rows import Row, model_rows
from priceroute.solvers.run import Run

_PROOF_TOLERANCE = 5e-7  # half of what "optimal" allows
_LEAST_PROGRESS = 0.04  # cutting goes on while a round closes this share of the node's gap
_WORTH_PROVING = 0.4  # exact pricing is due when it would close this share
_WORTH_PAUSING = 0.5  # a node waits once another is higher by this share
_LATE = 0.7  # as a share of the time limit
_MANY_CYCLES = 0.15  # as a share of the LP's routes
_MOST_LABELS_FOR_CUTS = 150_000
_LEAST_CUSTOMERS_FOR_THREADS = 25


@dataclass(frozen=True)
class Node:
    bound: float
    rows: list[Row]
    tours: list[Tour]
    neighbourhoods: Neighbourhoods
    duals: Floats | None = None

    def __lt__(self, other: "Node") -> bool:
        return (self.bound, len(self.rows)) > (other.bound, len(other.rows))


class Tree:
    """Hands its bounds and plans to a run. All its money is in the network's unit."""

    def __init__(self, run: Run) -> None:
        self.run, self.network = run, Network(run.problem)
        self._halt = np.zeros(1, dtype=np.int64)
        self._pricer = Pricer(self.network, self._halt)
        self._floor = self.network.worst_profit()
        self._set_aside = -np.inf  # the highest bound of the nodes that are done with
        rows, tours = model_rows(self.network), run.problem.to_tours(run.plan)
        self.nodes = [Node(run.bound / self.network.unit, rows, tours, Neighbourhoods(self.network))]

    def explore(self, until: Callable[[], bool] = lambda: False) -> None:
        """Work until done or stopped. `until` is asked between rounds of cuts, and pauses the work."""
        parallel = self.run.threads > 1 and self.run.problem.customer_count >= _LEAST_CUSTOMERS_FOR_THREADS
        with _watching(self.run, self._halt), ThreadPoolExecutor(self.run.threads) as pool:
            while self.nodes and not (self.run.should_stop() or until()):
                node = heapq.heappop(self.nodes)
                if node.bound > self._cutoff():
                    self._work_on(self._relax(node, pool.map if parallel else map), until)
                else:
                    self._set_node_aside(node.bound)
                self._publish(-np.inf)

    def _relax(self, node: Node, for_each: Callable) -> Relaxation:
        master = Master(self.network, node.rows, node.tours, self.run.should_stop)
        neighbourhoods = deepcopy(node.neighbourhoods)
        return Relaxation(
            master,
            neighbourhoods,
            self._pricer,
            for_each,
            self._cutoff,
            self._publish,
            self._is_late,
            node.bound,
            node.duals,
        )

    def _work_on(self, relaxation: Relaxation, until: Callable[[], bool]) -> None:
        """Solve the node, cut it while that pays, and then split it or set it aside."""
        master, before, proven, cutting = relaxation.master, np.inf, False, True
        while relaxation.solve(prove=proven):
            if self._offer_rounding(master):
                continue
            gap, unproven = relaxation.gap(master.value), relaxation.bound - master.value
            if not proven and unproven >= _WORTH_PROVING * (unproven + gap):
                proven = True
                continue
            outdone = bool(self.nodes) and self.nodes[0].bound - relaxation.bound > _WORTH_PAUSING * gap > 0
            if outdone or until():
                self._queue(relaxation, [])
                return
            amounts = master.amounts()
            strategic = branching.strategic_splits(self.network, amounts)
            splits = strategic or branching.detailed_splits(self.network, amounts)
            cutting &= before - master.value > _LEAST_PROGRESS * gap and relaxation.labels < _MOST_LABELS_FOR_CUTS
            before = master.value
            changed = cutting and self._cut(relaxation, bool(strategic)) if splits else self._mend(relaxation)
            if changed:
                proven = False
            elif not proven:
                proven, cutting = True, False
            elif splits := splits or branching.undecided_depot(master):
                relaxation.forget_idle_rows()
                relaxation.forget_poor_tours()
                for row in branching.strongest(splits, master, self._cutoff()):
                    self._queue(relaxation, [row])
                return
            else:
                break
        self._set_node_aside(relaxation.bound)

    def _cut(self, relaxation: Relaxation, will_branch: bool) -> bool:
        """Says whether the LP's solution was cut off. Cuts on triples slow pricing, so they wait for the depots."""
        master = relaxation.master
        used = master.used()
        circling = sum(share for share, tour in used if cycles_in(tour)) > _MANY_CYCLES * master.shares.sum()
        rows = cuts.entry_cuts(self.network, master.amounts())
        if will_branch and not (circling or rows):
            return False
        relaxation.forget_idle_rows()
        if not (will_branch or circling):
            rows += cuts.triple_cuts(master)
        if rows:
            master.add_rows(rows)
        return relaxation.forbid_cycles([tour for _, tour in used], at_any_cost=False) or bool(rows)

    def _mend(self, relaxation: Relaxation) -> bool:
        """Cut off a solution that is whole, so that no branch would, and yet is no plan."""
        used = [tour for _, tour in relaxation.master.used()]
        if relaxation.forbid_cycles(used, at_any_cost=True):
            return True
        if rows := cuts.overload_cuts(self.network, used):
            relaxation.master.add_rows(rows)
        return bool(rows)

    def _offer_rounding(self, master: Master) -> bool:
        """Round the LP's solution to a plan; says whether it is the best so far."""
        tours: list[Tour] = []
        served: set[int] = set()
        for _, tour in master.used():
            customers = {customer for customer, _ in tour.stops}
            if len(customers) == len(tour.stops) and not customers & served:
                tours.append(tour)
                served |= customers
        return self.run.offer(tours)

    def _queue(self, relaxation: Relaxation, more_rows: list[Row]) -> None:
        master = relaxation.master
        node = Node(relaxation.bound, master.rows + more_rows, master.tours, relaxation.neighbourhoods, master.duals)
        heapq.heappush(self.nodes, node)

    def _cutoff(self) -> float:
        if not self.run.costing:
            return self._floor
        profit, unit = self.run.profit, self.network.unit
        return (profit + _PROOF_TOLERANCE * max(abs(profit), min(1.0, unit * TYPICAL))) / unit

    def _is_late(self) -> bool:
        return self.run.elapsed > _LATE * self.run.time_limit

    def _set_node_aside(self, bound: float) -> None:
        """Its bound goes on counting, so a node that was given up can never lead to a false proof."""
        if bound > self._floor:
            self._set_aside = max(self._set_aside, bound)

    def _publish(self, current: float) -> None:
        bound = max(current, self._set_aside, self.nodes[0].bound if self.nodes else -np.inf)
        self.run.tighten(max(bound * self.network.unit, self.run.profit))


@contextmanager
def _watching(run: Run, halt: Integers) -> Iterator[None]:
    """Set `halt` once the run should stop, because compiled code cannot ask."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            halt[0] |= run.should_stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
