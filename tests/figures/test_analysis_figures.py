import pytest

from priceroute import Plan, Route, Stop, evaluate
from priceroute.analysis.comparison import shift_between
from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import Axis
from priceroute.analysis.sweep import sweep
from priceroute.figures.shift_figures import bridge_chart, draw_shift
from priceroute.figures.sweep_charts import sweep_chart
from tests.support.tiny import line_scenario

EFFORT = Effort(iterations=500)
# The first depot pays up to a cost factor of 1.6; with no vehicle there is no plan.
SCENARIO = line_scenario([{"x": 0, "status": "serve"}], [{"fixed_cost": 10, "name": "<b>x</b>"}, {"x": 8}])
COSTS = Axis("depot_cost_factor", (1, 1.5, 2))


def trace(chart, name):
    return next(each for each in chart.data if each.name == name)


def test_a_curve_marks_where_the_depots_change_and_keeps_names_as_text():
    chart = sweep_chart(SCENARIO, [COSTS], sweep(SCENARIO, [COSTS], EFFORT))
    assert trace(chart, "The open depots change").x == (1.75,)
    assert "&#60;b&#62;x" in chart.data[-1].text[0]


def test_a_heat_map_leaves_cells_without_a_plan_empty():
    axes = [COSTS, Axis("vehicles", (0, 1))]
    cells = sweep_chart(SCENARIO, axes, sweep(SCENARIO, axes, EFFORT)).data[0].z
    assert [list(row) for row in cells] == [[None] * 3, pytest.approx([40, 35, 34])]


def test_the_figures_on_a_bridge_add_up_and_the_map_shows_who_was_won_and_lost():
    scenario = line_scenario([{"demand": 1.0011}, {"demand": 1.0009, "x": 1.002}], [{"fixed_cost": 0.004}, {}])
    before, after = (evaluate(scenario, Plan((Route(f"D{n}", (Stop(f"C{n}", 0.5),)),))) for n in (1, 2))
    shift = shift_between(before, after)
    *steps, total = (float(label.replace("−", "-")) for label in bridge_chart(shift).data[0].text)
    assert round(sum(steps), 2) == total == round(after.profit, 2)
    dots = draw_shift(scenario, scenario, shift).dots
    assert {dot.tooltip.split(":")[0]: dot.hollow for dot in dots} == {"C2\nWon": False, "C1\nLost": True}
