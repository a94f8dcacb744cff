"""The search for a week, or for a day with windows: short anneals try layouts, and long ones finish the best."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from priceroute.generator import generate
from priceroute.model.problem import Problem, Tour
from priceroute.solvers.collector import collector_paused
from priceroute.solvers.run import Run
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.week.annealer import Annealer, Task
from priceroute.solvers.search.week.estimate import Estimate
from priceroute.solvers.search.week.layouts import Layouts
from priceroute.solvers.search.week.preparation import build_instance, servable_customers
from priceroute.solvers.search.week.schedule import Schedule

_HOT, _WARM, _COLD = 1.5, 1.1, 0.06  # temperatures; every other line begins twice as hot
_LINE_EFFORT, _MOST_LINES = 2_000, 32  # iterations for each visit that justify one more line
_TRIALS = 0.55  # of a run, where there are layouts to choose from
_TRIAL_EFFORT = 25  # iterations for each visit
_RIVALS = 4


@cache
def prepare() -> None:
    """Solving a tiny scenario compiles the kernels, or loads them from the cache."""
    one_barred = [[None if (row, column) == (2, 3) else 1 for column in range(8)] for row in range(8)]
    search(
        Run(Problem(generate(6, 2).replace(days=2, distance_matrix=one_barred)), "search", math.inf, iterations=50), []
    )


def search(run: Run, start: list[Tour]) -> None:
    with ThreadPoolExecutor(run.threads) as threads:
        race = _Race(run, threads)
        try:
            race.found(start)
            race.try_layouts()
            race.finish()
        finally:
            race.budget.reserve = math.inf  # makes every thread stop at its next look at the clock
        race.hand_in()


class _Race:
    """Work goes in rounds of one task a lane. Each takes a share of the run, and so all end together."""

    def __init__(self, run: Run, threads: ThreadPoolExecutor) -> None:
        self.run, self.threads, self.budget = run, threads, Budget(run)
        self.random, self.customers = np.random.default_rng(run.seed), servable_customers(run.problem)
        self.instance, legs = build_instance(run.problem, self.customers)
        self.estimate = Estimate(self.instance, legs, ~run.problem.forced_closed)
        self.layouts = Layouts(self.instance, self.estimate, self.random)
        self.annealers = [
            Annealer(self.instance, self.estimate.hauls, self.budget.interrupted) for _ in range(self.budget.lanes)
        ]
        self.leaders: dict[bytes, Schedule] = {}  # the best of each layout
        self._handed_in: Schedule | None = None
        self._next_report = 0.0
        self.visits = int(self.instance.customers["visits"].sum())
        self.trial = float(
            np.clip(
                _TRIAL_EFFORT * max(self.visits, 12) * self.budget.lanes / max(self.budget.expected, 1), 0.005, 0.07
            )
        )

    @property
    def ranking(self) -> list[Schedule]:
        return sorted(self.leaders.values(), key=_rank, reverse=True)

    def found(self, start: list[Tour]) -> None:
        """From the start plan, and from the depots that the estimate likes best."""
        tasks = [self.layouts.found(Schedule.of(self.instance, self.customers, start))] * bool(start)
        if not start or self.layouts.moves:
            depots = self.estimate.best_depots(lambda: self.budget.progress > 0.1)
            tasks.append(self.layouts.found(Schedule.of(self.instance, self.customers, []), depots))
        firsts = self.play(tasks, 0)
        self.hand_in()
        if self.layouts.moves:
            heats = [0.2] * bool(start) + [_HOT] * self.budget.lanes
            tasks = [
                self.layouts.keep(firsts[min(lane, len(firsts) - 1)], heats[lane]) for lane in range(self.budget.lanes)
            ]
            self.play(tasks, min(2 * self.trial, 0.1))

    def try_layouts(self) -> None:
        """A rival has been annealed less often than the leader, so some rounds only give it another go."""
        while self.layouts.moves and self.budget.progress < _TRIALS:
            ranking, tasks = self.ranking[:_RIVALS], []
            for _ in range(self.budget.lanes):
                rival = ranking[self.random.integers(len(ranking))]
                if self.random.random() < 0.3:
                    tasks.append(self.layouts.keep(rival, _HOT * 0.1 ** self.random.random()))
                else:
                    tasks.append(self.layouts.change(rival if self.random.random() < 0.4 else ranking[0]))
            self.play(tasks, self.trial)

    def finish(self) -> None:
        """As many lines as there is time for are annealed from heat. The better half go on, again and again."""
        lanes, left = self.budget.lanes, 1 - self.budget.progress
        width = min(left * self.budget.expected / (_LINE_EFFORT * self.visits), _MOST_LINES)
        counts = [lanes * 2**doublings for doublings in range(int(math.log2(max(width / lanes, 1))), -1, -1)]
        rivals = self.ranking[: min(_RIVALS, counts[0]) if len(counts) > 1 else 1]
        lines = [rivals[max(line % (len(rivals) + 1) - 1, 0)] for line in range(counts[0])]
        for stage, count in enumerate(counts):
            heats = [_WARM if stage else _HOT * (1 + line % 2) for line in range(count)]
            tasks = [self.layouts.keep(line, hot)._replace(cold=_COLD) for line, hot in zip(lines, heats, strict=False)]
            found = self.play(tasks, (1 - self.budget.progress) / (len(counts) - stage) * lanes / count)
            lines = sorted((max(pair, key=_rank) for pair in zip(found, lines, strict=False)), key=_rank, reverse=True)

    def play(self, tasks: list[Task], share: float) -> list[Schedule]:
        budget = self.budget
        if share and budget.progress >= 1:
            return []
        iterations = math.ceil(share * budget.allowed / budget.lanes)
        seconds = share * self.run.time_limit if budget.by_clock and share else math.inf
        seconds = min(seconds, max(self.run.remaining - budget.reserve, 1e-3)) if budget.by_clock else seconds
        budget.spent += iterations * len(tasks)
        found: list[Schedule] = []
        for first in range(0, len(tasks), budget.lanes):
            seeds = self.random.integers(2**63, size=budget.lanes).tolist()
            lanes = zip(self.annealers, tasks[first:], seeds, strict=False)
            futures = [
                self.threads.submit(annealer.improve, task, seed, iterations, seconds) for annealer, task, seed in lanes
            ]
            while wait(futures, 0.1).not_done:  # on Windows, Ctrl-C is noticed only between waits
                pass
            found += [future.result() for future in futures]
        for schedule in found:
            key = self.layouts.key(schedule)
            self.leaders[key] = max(schedule, self.leaders.get(key, schedule), key=_rank)
        if self.run.on_progress and budget.by_clock and self.run.elapsed >= self._next_report:
            self.hand_in()
        return found

    def hand_in(self) -> None:
        best, began = self.ranking[0], self.run.elapsed
        if best is not self._handed_in and best.profit > -math.inf:
            self._handed_in = best
            with collector_paused():
                self.run.offer(best.to_tours())
            seconds = self.run.elapsed - began
            self.budget.reserve = max(self.budget.reserve, min(1.5 * seconds, 0.5))
            self._next_report = self.run.elapsed + max(0.25, 20 * seconds)


def _rank(schedule: Schedule) -> tuple[float, float]:
    return schedule.profit, schedule.score
