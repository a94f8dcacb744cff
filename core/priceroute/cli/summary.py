"""A costed plan, as the terminal shows it."""

from collections.abc import Sequence

from priceroute.analysis.reasons import unserved_reasons
from priceroute.analysis.today.case import Case
from priceroute.cli.shared import plain_table, show
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.operation import operation_tables
from priceroute.figures.tables import written
from priceroute.files.writing import plan_tables
from priceroute.model.assumptions import assumptions
from priceroute.model.lines import Costing
from priceroute.model.scenario import Scenario

_MOST_ROWS = 40


def show_costing(scenario: Scenario, costing: Costing) -> None:
    # The profit has all its cents here, because people compare it between runs.
    figures = [
        (label, f"{value:,.2f}" if kind == "money" else written(value, kind))
        for label, value, kind in plan_tables.summary(scenario, costing)
    ]
    _show_table(["", ""], figures)
    routes = plan_tables.routes(scenario, costing)
    _show_table(list(routes.columns), routes.written_rows(), "routes")
    for table in operation_tables(scenario, costing):
        _show_table(list(table.columns), table.written_rows())
    # An estimate of what one more stop would cost means nothing in a plan that breaks rules.
    reasons = {} if costing.violations else unserved_reasons(scenario, costing)
    unserved = [(customer.label, reasons[customer.id].text) for customer in costing.unserved if reasons]
    _show_table(["Not served", "Reason"], unserved, "customers; -o plan.xlsx lists them all")


def show_case(case: Case) -> None:
    figures = CaseFigures(case)
    show("")
    if figures.warning():
        show(figures.warning())
    for doubt in case.doubts:
        show(f"{'Accepted' if doubt.code in case.accepted else 'Doubt'} ({doubt.code}): {doubt.text}")
    show(f"{figures.sentence()} {'' if case.today.violations else case.note}")
    _show_table(figures.BOOKS_HEADINGS, figures.books_rows())
    _show_table(["", "Today", "Plan", "Change"], figures.lines())
    _show_table(["Action", "Worth"], figures.step_rows())
    if figures.left_out():
        show(figures.left_out())
    _show_table(figures.GUESS_HEADINGS, figures.guess_rows())
    show(f"{figures.guess_footnote() if figures.guess_rows() else ''} {figures.guess_verdict()}")


def show_assumptions(scenario: Scenario) -> None:
    _show_table(["Assumed, not given", ""], [(each.label, each.value) for each in assumptions(scenario)])


def _show_table(headings: Sequence[str], rows: Sequence[Sequence[str]], noun: str = "rows") -> None:
    if rows:
        show("")
        show(plain_table(headings, rows[:_MOST_ROWS]))
    if len(rows) > _MOST_ROWS:
        show(f"And {len(rows) - _MOST_ROWS:,} more {noun}.")
