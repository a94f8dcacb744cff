"""All the tables of a result, for the workbook and for data frames."""

from priceroute.analysis.today.case import Case
from priceroute.figures import input_tables
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.operation import operation_tables
from priceroute.figures.tables import PlanTable
from priceroute.files.writing import plan_tables
from priceroute.files.writing.plan_tables import Figure
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario


def result_figures(scenario: Scenario, result: Result, case: Case | None) -> list[Figure]:
    figures = [
        Figure("Scenario", scenario.name, "text"),
        Figure("Warning", (case and CaseFigures(case).warning()) or None, "text"),
        Figure("Quality", plan_tables.verdict(result), "text"),
        Figure("Profit today", case and case.today.profit, "money"),
        Figure("Gain over today", case and case.gain, "money"),
        Figure("Left out", (case and CaseFigures(case).left_out()) or None, "text"),
        Figure("About today", (case and case.note) or None, "text"),
        *(plan_tables.summary(scenario, result.costing) if result.costing else ()),
        Figure("Upper bound on profit", result.bound, "money"),
        Figure("Method", result.method, "text"),
        Figure("Seconds", result.seconds, "number"),
        Figure("Message", result.message or None, "text"),
    ]
    return [figure for figure in figures if figure.value is not None]


def result_tables(scenario: Scenario, result: Result, case: Case | None) -> list[PlanTable]:
    tables = [assumed] if (assumed := input_tables.assumed(scenario)).rows else []
    if figures := case and CaseFigures(case):
        tables += [*[figures.doubt_table()] * bool(figures.case.doubts), figures.step_table(), figures.action_table()]
    if costing := result.costing:
        kinds = (plan_tables.price_list, plan_tables.routes, plan_tables.route_sheets, plan_tables.depots)
        tables += [table(scenario, costing) for table in (*kinds, plan_tables.unserved)]
        tables += operation_tables(scenario, costing)
    return tables
