"""One HTML page with the plan's case, map, charts and tables, that needs nothing else to open."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from importlib.resources import files
from string import Template

from plotly.graph_objects import Figure
from plotly.offline import get_plotlyjs

from priceroute.analysis.today.case import Case
from priceroute.figures import input_tables
from priceroute.figures.case_charts import bridge_chart, profit_curve_chart
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.changes import headlines
from priceroute.figures.charts import waterfall
from priceroute.figures.demand_chart import demand_chart
from priceroute.figures.map import whole_map
from priceroute.figures.operation import describe_vehicles, operation_tables
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.tables import PlanTable
from priceroute.figures.text import html_text
from priceroute.figures.week_charts import week_grid
from priceroute.files.writing import plan_tables
from priceroute.model import numbers
from priceroute.model.lines import Costing
from priceroute.model.result import Result, is_telling
from priceroute.model.scenario import Scenario

_LONGEST_OPEN_TABLE = 150  # rows
_CHART_HEIGHT = 340


def report_html(scenario: Scenario, result: Result, costing: Costing, case: Case | None) -> str:
    figures = case and CaseFigures(case)
    if figures:
        charts = {
            "From today to the plan": bridge_chart(figures, _CHART_HEIGHT),
            "Profit by customer, at full cost": profit_curve_chart(figures, _CHART_HEIGHT),
        }
    else:
        charts = {
            "From margin to profit": waterfall(costing, _CHART_HEIGHT),
            "Demand and margin against price": demand_chart(scenario, _CHART_HEIGHT),
        }
    grid = _section("Days", _chart(week_grid(scenario, costing))) if costing.week.horizon > 1 and costing.routes else ""
    tables = [
        grid,
        _folded(plan_tables.depots(scenario, costing)),
        *(_folded(table) for table in operation_tables(scenario, costing) if table.title != "Days"),
        _folded(plan_tables.price_list(scenario, costing)),
        _folded(plan_tables.unserved(scenario, costing)),
        _folded(figures.written_actions(), unfolded=False) if figures else "",
        _folded(plan_tables.routes(scenario, costing)),
        _folded(input_tables.inputs(scenario)),
        _folded(plan_tables.route_sheets(scenario, costing), unfolded=False),
    ]
    today, verdict = date.today(), plan_tables.verdict(result if is_telling(result) else replace(result, bound=None))
    vehicles = f"<p>Vehicles to run: {html_text(kinds)}.</p>" if (kinds := describe_vehicles(scenario, costing)) else ""
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return page.substitute(
        title=html_text(scenario.name or "Plan"),
        date=f"{today.day} {today:%B %Y}",
        verdict=html_text(f"{verdict}{', in the model' * bool(case)}. {result.message}"),
        opening=_case(figures, vehicles) if figures else _overview(scenario, costing, vehicles),
        map=html.escape(whole_map(draw_plan(scenario, costing)).get_root().render()),
        plotly=get_plotlyjs(),
        charts="".join(_section(title, _chart(chart)) for title, chart in charts.items()),
        tables="\n".join(tables),
        method=html_text(f"{result.method}, {numbers.seconds(result.seconds)}"),
    )


def _overview(scenario: Scenario, costing: Costing, vehicles: str) -> str:
    tiles = _tiles((headline.label, headline.value) for headline in headlines(scenario, costing, None))
    return tiles + vehicles + _assumptions(scenario)


def _case(figures: CaseFigures, vehicles: str) -> str:
    """The first page."""
    scenario = figures.case.scenario
    steps, books = figures.step_rows(), figures.books_rows()
    to_do = (
        _rows(["Action", "Worth"], steps, 1) + _note(figures.WORTHS) if steps else _note("Nothing: keep today's plan.")
    )
    rows = figures.guess_rows()
    guess = _rows(figures.GUESS_HEADINGS, rows, 1) + _note(figures.guess_footnote()) if rows else ""
    verdict = figures.guess_verdict()
    sections = [
        _section("What to do", to_do + _note(figures.left_out()) + vehicles),
        _section("Today against the plan", _rows(["", "Today", "Plan", "Change"], figures.lines(), 1)),
        _assumptions(scenario) or _section("Assumptions", _note("None is open: every input was given or confirmed.")),
        _section("How much rests on the elasticity", f"<p>{html_text(verdict)}</p>{guess}") if verdict else "",
        _section("Today against your books", _rows(figures.BOOKS_HEADINGS, books, 1)) if books else "",
    ]
    return f'<div class="case">{_lead(figures)}<div class="pair">{"".join(sections)}</div></div>'


def _lead(figures: CaseFigures) -> str:
    """The gain; but while a doubt stands, the doubt."""
    case, sentence = figures.case, html_text(figures.sentence())
    standing, accepted = (
        "".join(f"<li>{html_text(doubt.text)}</li>" for doubt in case.doubts if (doubt in case.open_doubts) == is_open)
        for is_open in (True, False)
    )
    note = "" if case.today.violations else _note(case.note)  # a doubt has it then
    rest = note + (_section("Doubts that were accepted", f"<ul>{accepted}</ul>") if accepted else "")
    if standing:
        doubts = f'<p class="lead">{figures.warning()}</p><ul>{standing}</ul>'
        return f'<section class="assumed">{doubts}</section><p>On the figures as they stand: {sentence}</p>{rest}'
    return f'<p class="lead">{sentence}</p>{_tiles(figures.tiles())}{rest}'


def _assumptions(scenario: Scenario) -> str:
    table = input_tables.assumed(scenario)
    if not table.rows:
        return ""
    body = _note("Nobody has given or confirmed these, and the plan rests on them.") + _rows([], table.rows, 2)
    return _section("Assumptions", body, "assumed")


def _tiles(figures: Iterable[tuple[str, str]]) -> str:
    tiles = (f"<div><dt>{html_text(label)}</dt><dd>{html_text(value)}</dd></div>" for label, value in figures)
    return f"<dl>{''.join(tiles)}</dl>"


def _section(title: str, body: str, kind: str = "") -> str:
    return f'<section class="{kind}"><h2>{title}</h2>{body}</section>'


def _note(text: str) -> str:
    return f'<p class="note">{html_text(text)}</p>' if text else ""


def _chart(chart: Figure) -> str:
    chart.update_layout(font_family="system-ui, sans-serif")
    return chart.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False, "responsive": True})


def _folded(table: PlanTable, *, unfolded: bool = True) -> str:
    if not table.rows:
        return ""
    table = table.trimmed()
    state = " open" if unfolded and len(table.rows) <= _LONGEST_OPEN_TABLE else ""
    body = _table(list(table.columns), table.written_rows(), [kind != "text" for kind in table.columns.values()])
    return f"<details{state}><summary><h2>{table.title}</h2></summary><div>{body}</div></details>"


def _rows(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> str:
    return _table(headings, rows, [at >= text_columns for at in range(len(rows[0]))])


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], is_number: Sequence[bool]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        kinds = (' class="n"' if number else "" for number in is_number)
        return "".join(f"<{tag}{kind}>{html_text(cell)}</{tag}>" for cell, kind in zip(cells, kinds, strict=False))

    body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return f"<table><thead><tr>{line('th', headings)}</tr></thead><tbody>{body}</tbody></table>"
