"""Branch, cut and price: always work on the node with the highest bound."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from copy import deepcopy

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact import branching, cuts
from priceroute.solvers.exact.allocation import bound_by_margins
from priceroute.solvers.exact.frontier import Frontier, Node
from priceroute.solvers.exact.halting import watching
from priceroute.solvers.exact.master import Master
from priceroute.solvers.exact.neighbourhoods import Neighbourhoods, cycles_in
from priceroute.solvers.exact.network import TYPICAL, Base, Network
from priceroute.solvers.exact.pricing import Found, Pricer
from priceroute.solvers.exact.relaxation import Relaxation
from priceroute.solvers.exact.rows import model_rows
from priceroute.solvers.exact.zones import zone_rows
from priceroute.solvers.run import Run

_PROOF_TOLERANCE = 5e-7  # half of what "optimal" allows
_LEAST_PROGRESS = 0.04  # cutting goes on while a round closes this share of the node's gap
_WORTH_PROVING = 0.4  # exact pricing is due when it would close this share
_WORTH_PAUSING = 0.5  # a node waits once another is higher by this share
_FINALISTS = 4
_LAST_CALLS = (0.7, 0.87)  # as shares of the time limit
_MANY_CYCLES = 0.15  # as a share of the LP's routes
_MOST_LABELS_FOR_CUTS = 150_000
_FEW_LABELS, _MANY_LABELS = 10_000, 40_000
_NEARLY_CLOSED, _HARDLY_OPEN = 0.01, 0.002  # a node's gap, as a share of its value
_LEAST_CUSTOMERS_FOR_THREADS = 25


class Tree:
    """Hands its bounds and plans to a run, on the thread that called it. All its money is in the network's unit."""

    def __init__(self, run: Run) -> None:
        self.run, self.network = run, Network(run.problem)
        self._halt = np.zeros(1, dtype=np.int64)
        self._pricer = Pricer(self.network, self._halt)
        self._floor, self._failures = self.network.worst_profit(), 0
        self._threads = run.threads if run.problem.customer_count >= _LEAST_CUSTOMERS_FOR_THREADS else 1
        self._caller, self._offering = threading.current_thread(), threading.Lock()
        self._own = Run(run.problem, run.method, np.inf)  # holds the best plan, which any thread may improve
        rows, tours = model_rows(self.network) + zone_rows(self.network), run.problem.to_tours(run.plan)
        # The run's own bound may be below the root's LP, and would then end column generation too soon.
        bound = bound_by_margins(run.problem) / self.network.unit
        self.nodes = Frontier(Node(bound, rows, tours, Neighbourhoods(self.network)))

    def explore(self, until: Callable[[], bool] = lambda: False) -> None:
        """Work until done or stopped. `until` is asked between rounds of cuts, and pauses the work."""
        if self.run.costing:
            self._own.offer_plan(self.run.plan)
        with (
            ThreadPoolExecutor(self._threads) as pricing,
            ThreadPoolExecutor(self._threads) as helpers,
            watching(self.run, self._halt),
        ):
            others = [helpers.submit(self._take_nodes, pricing, until) for _ in range(self._threads - 1)]
            self._take_nodes(pricing, until)
            for other in others:
                other.result()
        self._publish()
        if self._failures and self.run.result().status in ("feasible", "no_plan"):
            self.run.message = (
                f"The LP solver, HiGHS, failed on {self._failures:,} of the proof's branches, which were given up. The "
                "bound still holds, but more time will not close the gap."
            )

    def _take_nodes(self, pricing: Executor, until: Callable[[], bool]) -> None:
        try:
            while self.nodes and not (self._should_stop() or until()):
                with self.nodes.taking() as node:
                    if node and node.bound > self._cutoff():
                        self._work_on(self._relax(node, pricing), until)
                    elif node:
                        self._set_aside(node.bound)
                self._publish()
        except BaseException:
            self._halt[0] = 1  # or the other threads would wait for this one's node
            raise

    def _should_stop(self) -> bool:
        return bool(self._halt[0]) or self.run.should_stop()

    def _relax(self, node: Node, pricing: Executor) -> Relaxation:
        def for_each(price: Callable[[Base], Found], bases: list[Base]) -> Iterable[Found]:
            spare_threads = self.nodes.busy_threads < self._threads and len(bases) > 1
            return pricing.map(price, bases) if spare_threads else map(price, bases)

        def on_bound(bound: float) -> None:
            node.bound = bound
            self._publish()

        return Relaxation(
            Master(self.network, node.rows, node.tours, self._should_stop),
            deepcopy(node.neighbourhoods),
            self._pricer,
            for_each,
            self._cutoff,
            on_bound,
            self._last_calls,
            node.bound,
            node.duals,
            node.labels,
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
            if self.nodes.next_bound - relaxation.bound > _WORTH_PAUSING * gap > 0 or until():
                self._queue(relaxation)
                return
            amounts = master.amounts()
            strategic = branching.strategic_splits(self.network, amounts)
            splits = strategic or branching.detailed_splits(self.network, amounts)
            if splits and (idle := branching.idle_depots(master, gap)):
                strategic = splits = idle
            cutting &= before - master.value > _LEAST_PROGRESS * gap and relaxation.labels < _MOST_LABELS_FOR_CUTS
            before = master.value
            changed = cutting and self._cut(relaxation, bool(strategic)) if splits else self._mend(relaxation)
            if changed:
                proven = False
            elif not proven:
                proven, cutting = True, False
            elif splits := splits or branching.undecided_depot(master):
                self._branch(
                    relaxation, splits, 1 if strategic or gap < _HARDLY_OPEN * abs(master.value) else _FINALISTS
                )
                return
            else:
                break
        self._failures += master.failed
        self._set_aside(relaxation.bound)

    def _branch(self, relaxation: Relaxation, splits: list[branching.Split], finalists: int) -> None:
        """All splits are tried on the LP as it is, and the best few with new routes too."""
        master = relaxation.master
        gap = max(relaxation.gap(master.value), 1e-6)
        relaxation.forget_idle_rows()
        splits = branching.strongest(splits, finalists, lambda row: (master.value - master.value_with(row)) / gap)
        relaxation.forget_poor_tours()
        children = {row: relaxation.with_row(row) for split in splits for row in split}
        for row in branching.strongest(splits, 1, lambda row: (master.value - children[row].sketch()) / gap)[0]:
            self._queue(children[row])

    def _cut(self, relaxation: Relaxation, will_branch: bool) -> bool:
        """Says whether the LP's solution was cut off. Cuts on triples slow pricing, so they wait for the depots."""
        master = relaxation.master
        used = master.used()
        circling = sum(share for share, tour in used if cycles_in(tour)) > _MANY_CYCLES * master.shares.sum()
        rows = cuts.entry_cuts(self.network, master.amounts())
        if will_branch and not (circling or rows):
            return False
        relaxation.forget_idle_rows()
        if not (will_branch or circling) and _triples_pay(relaxation):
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
        with self._offering:
            return self._own.offer(tours)

    def _queue(self, relaxation: Relaxation) -> None:
        master = relaxation.master
        start = relaxation.neighbourhoods, relaxation.centre, relaxation.labels
        self.nodes.add(Node(relaxation.bound, master.rows, master.tours, *start))

    def _cutoff(self) -> float:
        profit, unit = self._own.profit, self.network.unit
        if profit == -np.inf:
            return self._floor
        return (profit + _PROOF_TOLERANCE * max(abs(profit), min(1.0, unit * TYPICAL))) / unit

    def _last_calls(self) -> int:
        return sum(self.run.elapsed > share * self.run.time_limit for share in _LAST_CALLS)

    def _set_aside(self, bound: float) -> None:
        if bound > self._floor:
            self.nodes.set_aside(bound)

    def _publish(self) -> None:
        if threading.current_thread() is self._caller:
            bound = self.nodes.bound
            if self._own.profit > self.run.profit:
                self.run.offer_plan(self._own.plan)
            self.run.tighten(max(bound * self.network.unit, self.run.profit))


def _triples_pay(relaxation: Relaxation) -> bool:
    """They multiply the work of pricing. Where that is hard already, branching closes a wide gap sooner."""
    value = relaxation.master.value
    return relaxation.labels < (_MANY_LABELS if relaxation.gap(value) < _NEARLY_CLOSED * abs(value) else _FEW_LABELS)
