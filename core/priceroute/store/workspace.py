"""A workspace, whose plan is always the best one known for its inputs."""

from collections.abc import Iterable

from priceroute.analysis.today.baseline import cost_today, is_better_today
from priceroute.analysis.today.case import even_out
from priceroute.editing.work import Work, same_inputs
from priceroute.model.costing import evaluate
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.samples import stored_plan
from priceroute.store.database import Database
from priceroute.store.documents import Solved
from priceroute.store.hold import Hold, alone
from priceroute.store.known import Known, adds_nothing, better_of

STORED = "These routes come with the sample, and were costed just now."


class Workspace(Hold):
    def __init__(self, database: Database, id: str, first: Work | None = None, *, is_home: bool = False) -> None:
        super().__init__(database, id, first, is_home=is_home)
        self._known = Known(id)
        self._today: Solved | None = None
        self._looked_up: Scenario | None = None

    @property
    def today(self) -> Result | None:
        """Today's plan for the current inputs, once it is known."""
        return self._today.result if self._today and self._today.is_for(self.scenario) else None

    def known_for(self, scenario: Scenario) -> Result | None:
        """The best result that is known for any inputs."""
        with self._noting_failure(), self._database.transaction(write=False) as connection:
            return self._known.best(connection, scenario)
        return None  # the disk failed

    @alone
    def keep(self, scenario: Scenario, result: Result) -> None:
        """Show this result, or a better one that is known for the scenario that it was solved for."""
        self._keep(Solved(scenario, self._learn(scenario, result)))
        self._even_out()

    @alone
    def offer(self, scenario: Scenario, result: Result, *, only_if_better: bool = False) -> None:
        """Remember a plan or a bound for any inputs, so that those never show less.

        With `only_if_better`, an equally good plan does not take the place of the one on show.
        """
        if not same_inputs(scenario, self.scenario):
            self._learn(scenario, result)
        elif not (only_if_better and self.result and adds_nothing(self.result, result)):
            self.keep(scenario, result)

    @alone
    def offer_all(self, found: Iterable[tuple[Scenario, Result]]) -> None:
        """`offer` each, only if it is better, without waiting for the disk each time."""
        found = list(found)
        with self._noting_failure(), self._database.transaction(adding_to=self.id):
            for scenario, result in found:
                if not same_inputs(scenario, self.scenario):
                    self._learn(scenario, result)
        for scenario, result in found:
            if same_inputs(scenario, self.scenario):
                self.offer(scenario, result, only_if_better=True)

    @alone
    def offer_today(self, scenario: Scenario, result: Result) -> None:
        """Remember today's plan for any inputs."""
        with self._noting_failure(), self._database.transaction(adding_to=self.id) as connection:
            result = self._known.keep_today(connection, scenario, result)
        if same_inputs(scenario, self.scenario) and (self.today is None or is_better_today(result, self.today)):
            self._today = Solved(scenario, result)
            self._even_out()

    def _learn(self, scenario: Scenario, result: Result) -> Result:
        """The best that is now known for a scenario."""
        shown = self.solved.result if self.solved and self.solved.is_for(scenario) else None
        with self._noting_failure(), self._database.transaction(adding_to=self.id) as connection:
            return self._known.keep(connection, scenario, better_of(shown, result))
        return better_of(shown, result)  # the disk failed

    def _recall(self) -> None:
        """Bring back what is known for the current inputs, or else what comes with a sample."""
        scenario = self.scenario
        if scenario is self._looked_up:
            return
        self._looked_up, best, today = scenario, None, None
        with self._noting_failure(), self._database.transaction(write=False) as connection:
            best = None if self.result else self._known.best(connection, scenario)
            today = self._known.today(connection, scenario) if scenario.has_today else None
        if today:
            self._today = Solved(scenario, today)
        elif scenario.has_today and (routes := stored_plan(scenario, "today")):
            self.offer_today(scenario, cost_today(self._known.as_today(scenario)[0], routes))
        if best := best or (None if self.result else _stored_result(scenario)):
            self.keep(scenario, best)

    def _even_out(self) -> None:
        result, today = self.result, self.today
        if result and today:
            better, better_today = even_out(self.scenario, result, today, self._known.as_today(self.scenario)[0])
            if better_today is not today:
                self.offer_today(self.scenario, better_today)
            elif better is not result:
                self.keep(self.scenario, better)


def _stored_result(scenario: Scenario) -> Result | None:
    if (plan := stored_plan(scenario)) is None or (costing := evaluate(scenario, plan)).violations:
        return None
    return Result("feasible", "search", plan, costing, None, 0.0, STORED)
