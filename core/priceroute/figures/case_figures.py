"""The case for a plan in figures and words, rounded once, so that pages and reports agree to the last digit."""

from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

from priceroute.analysis.costs import COSTS
from priceroute.analysis.kinds import kind_names
from priceroute.analysis.today.books import check_books
from priceroute.analysis.today.case import Case
from priceroute.analysis.today.guess import Outcome
from priceroute.analysis.today.steps import Step, search_noise
from priceroute.figures.ledger import Ledger, apportion, headline_digits
from priceroute.figures.tables import PlanTable, Units
from priceroute.model.lines import Costing
from priceroute.model.numbers import count, fixed, in_currency, money, number, percent, price, two_digits

_BRIDGE_LABELS = {"Customers lost": "Dropped", "Customers won": "Won", "Quantities": "Sales"}
_PARTS = {"Margin": "Margin on sales", **{name: name for name in COSTS}}


class Line(NamedTuple):
    label: str
    today: str
    plan: str
    change: str


class CaseFigures:
    WORTHS = "Each step is a whole plan with the steps before it taken, and is worth its profit less the one before."
    BOOKS_HEADINGS = ("For one period", "Your books", "Today as modelled")
    GUESS_HEADINGS = ("If customers are", "Elasticity", "Gain")

    def __init__(self, case: Case) -> None:
        self.case, self.currency = case, case.scenario.currency
        self.digits = headline_digits(case.plan)
        self._ledgers = [Ledger(costing, digits=self.digits) for costing in (case.today, case.plan)]
        self.today, self.plan = (ledger.profit for ledger in self._ledgers)
        self.gain = round(self.plan - self.today, self.digits) + 0.0

    def write(self, amount: float, *, signed: bool = False) -> str:
        return in_currency(fixed(amount, self.digits, signed=signed), self.currency)

    def tiles(self) -> list[tuple[str, str]]:
        """Today's profit, the plan's and the gain, each with its label."""
        gain = f"Gain per {period}" if (period := self.case.scenario.period) else "Gain"
        gain = f"{gain}, in doubt" if self.case.open_doubts else gain
        amounts = (self.write(self.today), self.write(self.plan), self.write(self.gain, signed=True))
        return list(zip(("Profit today", "Profit with the plan", gain), amounts, strict=True))

    def warning(self) -> str:
        """What comes before any figure while a doubt stands."""
        doubts = len(self.case.open_doubts)
        return f"Not ready to act on: {count(doubts, 'doubt')} to settle first." * bool(doubts)

    def sentence(self) -> str:
        period = f" per {self.case.scenario.period}" if self.case.scenario.period else ""
        if not self.gain:
            return f"The plan earns {self.write(self.plan)}{period}, the same as today."
        share = f" ({self.gain_share})" if self.gain_share else ""
        outcome = f"a {'gain' if self.gain > 0 else 'loss'} of {self.write(abs(self.gain))}{share}"
        why = "" if self.gain > 0 else " Today need not keep to the rules that bind the plan."
        return (
            f"The plan earns {self.write(self.plan)}{period}, against {self.write(self.today)} today: {outcome}.{why}"
        )

    @property
    def gain_share(self) -> str | None:
        """A share of a loss, or of next to nothing, would mislead."""
        return percent(self.gain / self.today, signed=True) if abs(self.gain) < 10 * self.today else None

    @cached_property
    def bridge(self) -> dict[str, float]:
        """From today's profit to the plan's."""
        change = {name: self._change(name) for name in _PARTS}
        exact = {name: step for name, step in self.case.shift.bridge().items() if name not in _PARTS}
        sales = zip(exact, apportion(list(exact.values()), change.pop("Margin"), self.digits), strict=True)
        steps = {_BRIDGE_LABELS.get(name, name): step for name, step in (*sales, *change.items()) if step}
        return {"Today": self.today, **steps, "Plan": self.plan}

    @cached_property
    def steps(self) -> list[Step]:
        """With worths that add up to the gain as it is written."""
        steps = self.case.steps
        worths = apportion([step.worth for step in steps], self.gain, self.digits)
        return [step._replace(worth=worth) for step, worth in zip(steps, worths, strict=True)]

    def step_rows(self) -> list[tuple[str, str]]:
        noise = search_noise(self.case.today)
        return [
            (
                step.text + self._payback(step) + " (too close to call)" * (abs(exact.worth) <= noise),
                self.write(step.worth, signed=True),
            )
            for step, exact in zip(self.steps, self.case.steps, strict=True)
        ]

    def left_out(self) -> str:
        """What the advice may not change, and what it leaves out."""
        calls = [f"{step.text} ({self.write(step.worth, signed=True)})" for step in self.case.close_calls]
        close = f"Too close to call, so left out: {'. '.join(calls)}." * bool(calls)
        return f"{self.case.scope.describe()} {close}".strip()

    def books_rows(self) -> list[tuple[str, str, str]]:
        checks = check_books(self.case.scenario, self.case.today)
        return [(check.label, number(check.books), number(round(check.modelled))) for check in checks]

    def best_changes(self) -> dict[int, float]:
        """What the best 5, 10, 20 and all changes to customers are estimated to bring."""
        worths = [action.worth for action in self.case.actions if action.old or action.new]
        return {
            most: sum(worths[:most]) for most in (5, 10, 20, len(worths)) if most <= len(worths) and sum(worths) > 0
        }

    def step_table(self) -> PlanTable:
        units = Units(self.case.scenario)
        columns: Any = {"Step": "text", **dict.fromkeys(map(units.money, ("Worth", "One-off cost")), "money")}
        return PlanTable("Steps", columns, [(s.text, s.worth, s.one_off_cost or None) for s in self.case.steps])

    def doubt_table(self) -> PlanTable:
        rows = [(doubt.text, "Accepted" if doubt.code in self.case.accepted else "Open") for doubt in self.case.doubts]
        return PlanTable("Doubts", {"Doubt": "text", "Standing": "text"}, rows)

    def lines(self) -> list[Line]:
        """Today against the plan: the money, then the size of the operation."""
        parts = {name: [ledger.steps.get(name, 0) for ledger in self._ledgers] for name in _PARTS}
        lines = [
            Line(_PARTS[name], self.write(old), self.write(new), self.write(self._change(name), signed=True))
            for name, (old, new) in parts.items()
            if old or new
        ]
        lines.append(Line("Profit", self.write(self.today), self.write(self.plan), self.write(self.gain, signed=True)))
        sizes = [self._sizes(costing) for costing in (self.case.today, self.case.plan)]
        for (label, old), new in zip(sizes[0].items(), sizes[1].values(), strict=True):
            old, new = [round(size, 0 if max(old, new) >= 100 else 2) for size in (old, new)]
            lines.append(Line(label, number(old), number(new), number(new - old, signed=True)))
        old, new = (self._mean_price(costing) for costing in (self.case.today, self.case.plan))
        change = percent(new / old - 1, signed=True) if old and new else ""
        was, will_be = (price(mean or None, currency=self.currency) for mean in (old, new))
        return [*lines, Line("Average price", was, will_be, change)]

    def action_table(self) -> PlanTable:
        units = Units(self.case.scenario)
        prices = dict.fromkeys(map(units.money, ("Old price", "New price")), "price")
        quantities = dict.fromkeys(map(units.quantity, ("Sold today", "Sold with the plan")), "number")
        columns: Any = {"Action": "text", units.money("Worth"): "money", **prices, "Change": "change", **quantities}
        rows = [
            (action.text, action.worth, old and old.price, new and new.price, new and new.change, *sold)
            for action in self.case.actions
            for old, new in [(action.old, action.new)]
            for sold in [(old and old.quantity, new and new.quantity)]
        ]
        return PlanTable("All actions, by worth", columns, rows)

    def written_actions(self) -> PlanTable:
        """With each worth as text. One that is also among the `steps` reads as it does there."""
        title, columns, rows = self.action_table()
        alone = {
            exact.worth: fixed(step.worth, self.digits, signed=True)
            for step, exact in zip(self.steps, self.case.steps, strict=True)
        }
        worths = (alone.get(action.worth) or money(action.worth, signed=True) for action in self.case.actions)
        written = [(text, worth, *rest) for (text, _, *rest), worth in zip(rows, worths, strict=True)]
        return PlanTable(title, columns | {list(columns)[1]: "written"}, written).trimmed()

    def guess_rows(self) -> list[tuple[str, str, str]]:
        """What customers do, the elasticity, and the gain then."""
        guess = self.case.guess
        if guess is None or not guess.moves_prices or not guess.elasticity:
            return []
        outcomes = {
            "Half as sensitive": guess.half,
            "As sensitive as set": Outcome(1, self.case.gain, 0),
            "Twice as sensitive": guess.double,
        }
        return [
            (
                label,
                two_digits(factor * guess.elasticity),
                self.write(self._rounded(gain), signed=True) + "*" * bool(full),
            )
            for label, (factor, gain, full) in outcomes.items()
        ]

    def guess_verdict(self) -> str:
        guess = self.case.guess
        if guess is None:
            return ""
        if not guess.moves_prices:
            return "No price that rests on an elasticity changes, so the gain does not depend on one."
        if self.gain <= 0:
            return "There is no gain to lose."
        if guess.vanishes_at is None:
            return f"A gain remains at every elasticity from 0 to {two_digits(guess.farthest)}."
        times = (
            f", which is {number(guess.vanishes_at / guess.elasticity)} times the one set" if guess.elasticity else ""
        )
        return f"The gain vanishes at an elasticity of {two_digits(guess.vanishes_at)}{times}."

    def guess_footnote(self) -> str:
        guess = self.case.guess
        most = max(guess.half.overfull, guess.double.overfull) if guess else 0
        too_much = f" * Up to {count(most, 'load')} would then be too large; carrying the rest is not costed."
        return "The same prices and routes, costed at another mean elasticity." + too_much * bool(most)

    def _payback(self, step: Step) -> str:
        """A step's worth already bears one period's share of its one-off cost."""
        scenario, cost = self.case.scenario, step.one_off_cost
        if cost <= 0:
            return ""
        saving = step.worth + cost / (scenario.write_off_periods or 1)
        when = (
            f"paid back in {count(ceil(cost / saving), scenario.period or 'period')}"
            if saving > 0
            else "never paid back"
        )
        return f" ({self.write(cost)} once, {when})"

    def _rounded(self, gain: float) -> float:
        return round(self.case.today.profit + gain, self.digits) - self.today

    def _change(self, part: str) -> float:
        old, new = (ledger.steps.get(part, 0) for ledger in self._ledgers)
        return round(new - old, self.digits)

    def _sizes(self, costing: Costing) -> dict[str, float]:
        scenario, units, used = self.case.scenario, Units(self.case.scenario), costing.vehicles
        is_week = costing.week.horizon > 1
        return {
            "Customers served": len(costing.stops),
            "Depots open": len(costing.open_depots),
            "Routes": len(costing.routes) / costing.week.cycle,
            **({"Vehicles needed": used.total()} if is_week else {}),
            **{
                f"{'Vehicles:' if is_week else 'Routes by'} {kind}": used[kind] for kind in kind_names(scenario) if kind
            },
            units.distance("Distance"): costing.distance,
            **({"Hours on routes": costing.hours} if scenario.has_times else {}),
            units.quantity("Quantity sold"): sum(line.load for line in costing.depots),
        }

    @staticmethod
    def _mean_price(costing: Costing) -> float:
        sold = sum(line.load for line in costing.depots)
        return sum(stop.price * stop.quantity for stop in costing.stops) / sold if sold else 0.0
