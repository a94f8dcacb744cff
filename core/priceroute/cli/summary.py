"""A costed plan, as the terminal shows it."""

from priceroute.cli.shared import plain_table, show
from priceroute.files.writing import plan_tables
from priceroute.model.costing import Costing
from priceroute.model.scenario import Scenario

_MOST_ROUTES = 40


def show_costing(scenario: Scenario, costing: Costing) -> None:
    # The profit has all its cents here, because people compare it between runs.
    figures = [
        (label, f"{value:,.2f}" if kind == "money" else plan_tables.written(value, kind))
        for label, value, kind in plan_tables.summary(scenario, costing)
    ]
    show("")
    show(plain_table(["", ""], figures))
    if costing.routes:
        routes = plan_tables.routes(scenario, costing)
        show("")
        show(plain_table(list(routes.columns), routes.written_rows()[:_MOST_ROUTES]))
    if len(costing.routes) > _MOST_ROUTES:
        show(f"And {len(costing.routes) - _MOST_ROUTES:,} more routes.")
