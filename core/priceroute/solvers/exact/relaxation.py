"""Column generation at one node of the tree. Every bound is Lagrangian, so it holds whenever the work stops."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact.cuts import depot_links
from priceroute.solvers.exact.graphs import depot_graph, path_memory
from priceroute.solvers.exact.kernels.graph import Floats
from priceroute.solvers.exact.master import Master
from priceroute.solvers.exact.neighbourhoods import Neighbourhoods
from priceroute.solvers.exact.network import TYPICAL, Base
from priceroute.solvers.exact.pricing import Care, Found, Market, Pricer
from priceroute.solvers.exact.rows import Row
from priceroute.solvers.exact.tolls import load_cuts, tiers_of

_SMOOTHING = 0.7
# Where a node cannot be closed anyway, its bound may stay this share of its gap above the LP.
_SLACK_AIMED_AT = 0.12
_SLACK_ACCEPTED = 0.25
_LEAST_GAIN = 1e-9 * TYPICAL
_TOURS_PER_ROW, _FEWEST_TOURS = 2, 350
_TOURS_TO_TWEAK = 10
_ROUNDS_OF_REST = 2
_ROUNDS_OF_SKETCH = 4

ForEach = Callable[[Callable[[Base], Found], list[Base]], Iterable[Found]]


@dataclass
class Relaxation:
    master: Master
    neighbourhoods: Neighbourhoods
    pricer: Pricer
    for_each: ForEach  # `map`, perhaps on several threads
    cutoff: Callable[[], float]  # a node whose bound is no higher is of no further interest
    on_bound: Callable[[float], None]
    last_calls: Callable[[], int]  # how many warnings there have been that time is running out
    bound: float
    centre: Floats | None = None  # pricing uses a running mean of the duals, which swing widely by themselves
    labels: int = 0  # the most that the latest exact pricing needed for a depot
    _resting: Counter[Base] = field(default_factory=Counter)  # those that rough pricing skips, and for how long

    def solve(self, prove: bool) -> bool:
        """Add routes until none is found, or with `prove` until the bound is near the LP.

        False if there is no solution to go on from: the node is closed, or the work was stopped.
        """
        master, warned = self.master, self.last_calls()
        while self.bound > self.cutoff() and master.solve():
            if len(master.tours) > 2 * self._tours_kept:
                self.forget_poor_tours()
            amounts = master.amounts()
            links = depot_links(master.network, amounts) + load_cuts(master.network, amounts)
            progress = self._add_routes(list(Care) if prove and not links else [Care.ROUGH, Care.FAIR])
            if warned < (warned := self.last_calls()):
                self._bound_unfinished_work()
            if links:
                master.add_rows(links)
            elif self.bound <= self.cutoff() or master.should_stop():
                break
            elif not progress and master.shortfall < 1e-9:
                return True
            elif not progress and not prove:
                prove = True
            elif not progress and not master.punish_shortfall():
                break
        return False

    def with_row(self, row: Row) -> "Relaxation":
        """A child, to sketch or to queue."""
        own = self.master
        master = Master(own.network, [*own.rows, row], own.tours, own.should_stop)
        return replace(self, master=master, centre=own.duals, _resting=Counter())

    def sketch(self) -> float:
        """What the LP earns after a few rounds of rough pricing: a guide to branching, not a bound."""
        master, rounds = self.master, _ROUNDS_OF_SKETCH
        while master.solve() and rounds:
            rounds -= 1
            if not master.add_tours(self._price(master.duals, master.value, Care.ROUGH)[0], _LEAST_GAIN):
                break
        return master.value

    def gap(self, value: float) -> float:
        """How far a value is above the cutoff; without a good plan, how far it might be."""
        return min(value - self.cutoff(), 0.05 * abs(self.master.value) + TYPICAL)

    def forget_poor_tours(self) -> None:
        self.master.keep_best_tours(self._tours_kept)

    def forget_idle_rows(self) -> None:
        self.master.drop_idle_rows()
        self.centre = self.master.duals

    def forbid_cycles(self, tours: list[Tour], at_any_cost: bool) -> bool:
        """Says whether any of these routes is newly ruled out."""
        if not self.neighbourhoods.forbid_cycles(tours, at_any_cost):
            return False
        self.master.drop_tours(np.array([not self.neighbourhoods.allow(tour) for tour in self.master.tours]))
        return True

    @property
    def _tours_kept(self) -> int:
        return max(_TOURS_PER_ROW * len(self.master.rows), _FEWEST_TOURS)

    def _add_routes(self, cares: list[Care]) -> bool:
        """Add routes that raise the LP, unless the bound can be brought near enough without them."""
        duals, goal = self.master.duals, self._goal(_SLACK_AIMED_AT)
        centre = duals if self.centre is None else np.append(self.centre, np.zeros(len(duals) - len(self.centre)))
        accepted = self._goal(_SLACK_ACCEPTED)
        tours: list[Tour] = []
        for smoothing in (_SMOOTHING, 0):
            self.centre = centre = smoothing * centre + (1 - smoothing) * duals
            for care in cares:
                if self.bound <= accepted or self.master.should_stop():
                    return False
                if care == Care.EXACT and smoothing and self.master.relax(centre)[1] > goal:
                    break
                found, telling = self._price(centre, goal, care)
                if self.bound <= accepted:
                    return False
                tours += found
                if telling and self.master.add_tours(tours, _LEAST_GAIN):
                    return True
                if telling and smoothing:
                    break
        return False

    def _bound_unfinished_work(self) -> None:
        """Time may run out before the duals settle, but those so far already give a bound."""
        if self.centre is not None and self.bound > self._goal(_SLACK_ACCEPTED):
            self._price(self.centre, self._goal(_SLACK_ACCEPTED), Care.EXACT)

    def _goal(self, slack: float) -> float:
        value = self.master.value
        return value + slack * self.gap(self.bound) if value > self.cutoff() else self.cutoff()

    def _price(self, duals: Floats, goal: float, care: Care) -> tuple[list[Tour], bool]:
        """Routes that gain at these duals, and whether one gains enough to keep their bound above `goal`."""
        master, network = self.master, self.master.network
        vehicles = network.problem.vehicles
        prices, rest = master.relax(duals)
        memory = path_memory(network, self.neighbourhoods, master.rows, duals)
        known = master.best_tours(duals, 0 if care == Care.EXACT else _TOURS_TO_TWEAK)
        # What it costs to open each depot, as far as `rest` has not counted it.
        opening = np.where(master.required[network.open], 0, np.maximum(-prices[network.open], 0))
        telling = np.maximum(0.9 * (goal - rest + opening) / vehicles, _LEAST_GAIN)

        def price(base: Base) -> Found:
            threshold = max(0.2 * telling[base[0]], _LEAST_GAIN)
            market = Market(*base, depot_graph(network, *base, prices), memory, tiers_of(network, *base, prices))
            return self.pricer.price(market, threshold, care, known[base])

        bases = [(depot, kind) for depot, kind in np.argwhere(~master.banned[network.route]).tolist()]
        if care == Care.ROUGH:
            bases = [base for base in bases if base not in self._resting]
            self._resting -= Counter(list(self._resting))
        found = dict(zip(bases, self.for_each(price, bases), strict=True))
        for base, own in found.items():
            self._resting[base] = _ROUNDS_OF_REST * (len(own.tours) < 2)
        self._resting = +self._resting

        if care == Care.EXACT:
            self.labels = max([0, *(own.labels for own in found.values())])
            # The bound is linear in each base's number of routes, so it is highest with all of them at one.
            self._tighten(rest + max([0.0, *(vehicles * own.ceiling - opening[d] for (d, _), own in found.items())]))
            if self.neighbourhoods.forbid_cycles([own.endless for own in found.values() if own.endless], True):
                return self._price(duals, goal, care)
        tours = [tour for own in found.values() for tour in own.tours]
        return tours, any(own.best > telling[depot] for (depot, _), own in found.items())

    def _tighten(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = bound
            self.on_bound(bound)
