import base64
import json
import re

import pytest

from priceroute import Plan, Route, Stop, evaluate
from priceroute.analysis.parameters import vary
from priceroute.figures import palette
from priceroute.figures.changes import describe_inputs, describe_plans, headlines
from priceroute.figures.demand_chart import demand_chart
from priceroute.figures.map import whole_map
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.race import Runner, race_chart
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample

HOSTILE = "<b>x</b> ${1+1} {{7*7}} {% x %} </script>"
SCENARIO = Scenario.from_dict(
    {
        "format": 1,
        "name": "Three shops",
        "coordinates": "planar",
        "pricing": {"a": 4, "b": 0.2, "v": 1, "w": 10, "markups": [0.2, 0.5, 1.5]},
        "fleet": {"capacity": 100, "cost_per_distance": 1, "vehicles": 2},
        "depots": [{"id": "North", "x": 0, "y": 9, "fixed_cost": 5}, {"id": "South", "x": 0, "y": 0, "fixed_cost": 5}],
        "customers": [
            {"id": "A", "name": HOSTILE, "x": 3, "y": 0, "demand": 10},
            {"id": "B", "x": 3, "y": 4, "demand": 4},
            {"id": "C", "x": 50, "y": 0, "demand": 1},
        ],
    }
)
BOTH = evaluate(SCENARIO, Plan((Route("South", (Stop("A", 0.2), Stop("B", 0.5))),)))  # 32 + 20 - 12 - 5 = 35
ONE = evaluate(SCENARIO, Plan((Route("North", (Stop("A", 0.5),)),)))


def test_the_drawing_shows_routes_markups_quantities_and_who_is_left_out():
    drawing = draw_plan(SCENARIO, BOTH)
    assert [line.points for line in drawing.lines] == [[(0, 0), (0, 3), (4, 3), (0, 0)]]
    assert [(pin.point, pin.hollow) for pin in drawing.pins] == [((9, 0), True), ((0, 0), False)]
    c, a, b = drawing.dots
    assert (c.hollow, a.hollow, b.hollow) == (True, False, False)
    assert a.colour == palette.MARKUP_RAMP[0] != b.colour
    assert (a.radius / b.radius) ** 2 == pytest.approx(16 / 4)


def test_a_map_loads_nothing_from_elsewhere_and_carries_names_only_as_data():
    page = whole_map(draw_plan(SCENARIO, BOTH)).get_root().render()
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert "7*7" not in page
    carried = json.loads(base64.b64decode(re.search(r'atob\("(.*?)"\)', page)[1]))
    assert carried["dots"][1][1].startswith(HOSTILE)


def test_the_demand_chart_marks_the_levels_on_offer_and_the_choke_price():
    _, demands, _, margins, choke = demand_chart(SCENARIO).data
    assert demands.x == (12, 15)
    assert demands.y == pytest.approx((1.6, 1))
    assert margins.y == pytest.approx((3.2, 5))
    assert choke.x == (20,)


@pytest.mark.parametrize("change", [{"b": 0}, {"b": 5}, {"markups": [0]}])
def test_the_demand_chart_has_a_width_whatever_the_curve(change):
    low, high = demand_chart(SCENARIO.replace(pricing=SCENARIO.pricing.replace(**change))).layout.xaxis.range
    assert 10 == low < high < 100


def test_headlines_carry_their_change():
    assert headlines(SCENARIO, BOTH, ONE) == [
        ("Profit", "35.00", "+8.97"),
        ("Customers served", "2 of 3", "+1"),
        ("Depots open", "1 of 2", None),
        ("Vehicles used", "1 of 2", None),
        ("Average markup", "35%", "−15 points"),
    ]


def test_changes_in_words():
    assert describe_plans(ONE, BOTH) == "opened South, closed North, 1 customer won, 1 markup down"
    assert describe_plans(ONE, ONE) == "same depots, routes and markups"
    dearer = SCENARIO.replace(pricing=SCENARIO.pricing.replace(w=11))
    assert describe_inputs(SCENARIO, dearer) == "Cost of a unit (w) 10 → 11"
    assert describe_inputs(SCENARIO, SCENARIO.replace(depots=SCENARIO.depots[1:])) == "Depot North removed"
    measured = SCENARIO.replace(roads="region.osm.pbf", distance_unit="km", detour_factor=1.2)
    assert describe_inputs(SCENARIO, measured) == "Distances by road"
    elastic = vary(load_sample("wholesale"), {"elasticity": 3})
    assert describe_inputs(elastic, vary(elastic, {"elasticity": 2})) == "Elasticity 3 → 2"


def test_the_race_draws_each_line_up_to_now():
    plan, bound = race_chart({"Exact": Runner("#000", [(0.1, 5, None), (1, 8, 12), (2, 8, 9)], 3)}).data
    assert (plan.x, plan.y) == ((0.1, 1, 2, 3), (5, 8, 8, 8))
    assert (bound.x, bound.y) == ((1, 2, 3), (12, 9, 9))
