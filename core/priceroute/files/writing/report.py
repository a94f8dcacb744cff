"""One HTML page with the plan's figures, map, charts and tables, that needs nothing else to open."""

import html
from importlib.resources import files
from string import Template

from plotly.graph_objects import Figure
from plotly.offline import get_plotlyjs

from priceroute.figures.charts import demand_chart, waterfall
from priceroute.figures.map import whole_map
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.text import html_text
from priceroute.files.writing import plan_tables
from priceroute.files.writing.plan_tables import PlanTable
from priceroute.model import numbers
from priceroute.model.costing import Costing
from priceroute.model.keys import keys_of
from priceroute.model.pricing import Curve
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.settings import INPUTS

_LONGEST_OPEN_TABLE = 150  # rows


def report_html(scenario: Scenario, result: Result, costing: Costing) -> str:
    tables = (
        plan_tables.depots(costing),
        plan_tables.routes(scenario, costing),
        plan_tables.price_list(scenario, costing),
        plan_tables.unserved(costing),
        _inputs(scenario),
    )
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return page.substitute(
        title=html_text(scenario.name or "Plan"),
        verdict=html_text(f"{plan_tables.verdict(result)} ({result.method}, {numbers.seconds(result.seconds)})."),
        message=html_text(result.message),
        headlines=_headlines(scenario, costing),
        map=html.escape(whole_map(draw_plan(scenario, costing)).get_root().render()),
        plotly=get_plotlyjs(),
        waterfall=_chart(waterfall(costing, height=340)),
        demand=_chart(demand_chart(scenario, height=340)),
        tables="\n".join(_table(table) for table in tables if table.rows),
        route_sheets=_table(plan_tables.route_sheets(scenario, costing), unfolded=False) if costing.routes else "",
    )


def _headlines(scenario: Scenario, costing: Costing) -> str:
    fleet = "" if scenario.fleet.vehicles is None else f" of {scenario.fleet.vehicles:,}"
    figures = {
        "Profit": numbers.money(costing.profit),
        "Customers served": f"{len(costing.stops):,} of {len(scenario.customers):,}",
        "Depots open": f"{len(costing.open_depots)} of {len(scenario.depots)}",
        "Vehicles used": f"{len(costing.routes):,}{fleet}",
        "Average markup": numbers.percent(costing.average_markup),
    }
    return "".join(f"<div><dt>{label}</dt><dd>{value}</dd></div>" for label, value in figures.items())


def _inputs(scenario: Scenario) -> PlanTable:
    pricing = scenario.pricing
    curves = {"Demand curve": pricing, **{f"Demand curve of {name}": c for name, c in pricing.segments.items()}}
    straight = f"Straight lines × {numbers.exact(scenario.detour_factor)}, in {numbers.distance_unit(scenario)}"
    listed = [s for name, s in INPUTS.items() if s.part and name not in keys_of(Curve)]
    rows = [
        *((s.key.label, numbers.input_text(s.key, s.of(scenario), s.key.empty)) for s in listed),
        *((label, f"base demand × ({c.a:g} − {c.b:g} × price) ^ (1 / {c.v:g})") for label, c in curves.items()),
        ("Distances", "From a matrix" if scenario.distance_matrix else straight),
    ]
    return PlanTable("Inputs", {"Input": "text", "Value": "text"}, list(rows))


def _chart(chart: Figure) -> str:
    chart.update_layout(font_family="system-ui, sans-serif")
    return chart.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False, "responsive": True})


def _table(table: PlanTable, *, unfolded: bool = True) -> str:
    rows = table.written_rows()
    classes = {
        column: "" if kind == "text" else ' class="n"'
        for column, kind in enumerate(table.columns.values())
        if any(row[column] for row in rows)
    }

    def line(tag: str, cells: list[str]) -> str:
        return (
            "<tr>" + "".join(f"<{tag}{kind}>{html_text(cells[at])}</{tag}>" for at, kind in classes.items()) + "</tr>"
        )

    state = " open" if unfolded and len(rows) <= _LONGEST_OPEN_TABLE else ""
    body = "\n".join(line("td", row) for row in rows)
    return (
        f"<details{state}><summary><h2>{table.title}</h2></summary><div><table>"
        f"<thead>{line('th', list(table.columns))}</thead><tbody>{body}</tbody></table></div></details>"
    )
