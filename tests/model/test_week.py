"""Days, visits, leases, own costs, one-off costs and windows in the scenario and its costing, worked out by hand."""

import pytest

from priceroute import InputError, Plan, Route, Scenario, Stop, evaluate
from priceroute.model.typed import read_patterns, read_window, write_patterns, write_window
from priceroute.model.week import Week
from tests.support.tiny import line_scenario, week_scenario


def route(day, *customers, depot="D1", markup=0.5):
    return Route(depot, tuple(Stop(customer, markup) for customer in customers), day=day)


def broken(scenario, *routes):
    return [violation.rule for violation in evaluate(scenario, Plan(routes)).violations]


@pytest.mark.parametrize(
    ("week", "visits", "accepted", "patterns"),
    [
        (Week(6), 2, None, [(1, 4), (2, 5), (3, 6)]),
        (Week(5), 2, None, [(1, 3), (1, 4), (2, 4), (2, 5), (3, 5)]),
        (Week(2, 2), 0.5, None, [(1,), (3,), (2,), (4,)]),
        (Week(3, 4), 0.5, ((2,),), [(2, 8), (5, 11)]),
        (Week(3, 2), 2, ((3, 1),), [(1, 3, 4, 6)]),
    ],
)
def test_the_days_that_a_customer_may_have(week, visits, accepted, patterns):
    assert list(week.patterns(visits, accepted)) == patterns


def test_days_have_their_names():
    assert (Week(6).day_name(6), Week(5, 4).day_name(12), Week(10).day_name(8)) == (
        "Saturday",
        "Tuesday, week 3",
        "Day 8",
    )
    assert (Week(5, 4).describe([2, 12]), Week(5, 2).describe([1, 4, 6, 9])) == ("Tue in weeks 1, 3", "Mon, Thu")
    assert Week(3, period="month").day_name(2) == "Day 2"


def test_money_is_the_mean_for_a_period_and_a_lease_is_for_the_busiest_day():
    customers = [{"visits": 2, "demand": 20}, {"visits": 0.5, "unit_cost": 8}]
    scenario = line_scenario(customers, days=2, fleet={"fixed_cost": 3, "cost_per_period": 7})
    costing = evaluate(scenario, Plan((*(route(day, "C1") for day in (1, 2, 3, 4)), route(2, "C2"))))
    assert costing.violations == ()
    assert [line.load for line in costing.routes] == pytest.approx([10, 10, 10, 10, 32])  # C2 pays 12, and buys 16
    assert (costing.margin, costing.distance) == pytest.approx((100 + 64, (4 * 2 + 4) / 2))
    assert (costing.vehicles.total(), costing.lease_cost, costing.vehicle_cost) == (2, 14, 14 + 5 * 3 / 2)
    assert (len(costing.stops), costing.profit) == (2, pytest.approx(164 - 6 - 21.5))


def test_each_rule_of_the_visits_is_checked():
    scenario = line_scenario([{"visits": 2}, {}], [{}, {}], days=4, fleet={"vehicles": 1})
    assert broken(scenario, route(1, "C1"), route(3, "C1", "C2")) == []
    assert broken(scenario, route(1, "C1"), route(2, "C1")) == broken(scenario, route(1, "C1")) == ["visit_days"]
    assert broken(scenario, route(5, "C2")) == ["visit_days"]
    assert broken(scenario, route(1, "C1"), route(3, "C1", markup=0.25)) == ["two_prices"]
    assert broken(scenario, route(1, "C1"), route(3, "C1", depot="D2")) == ["fleet_size", "two_depots"]
    assert broken(scenario, route(1, "C2", "C2")) == ["served_twice"]


@pytest.mark.parametrize(
    ("depot", "has_routes", "cost", "is_open"),
    [
        ({"open_today": False, "opening_cost": 40}, True, 14, True),
        ({"open_today": False, "opening_cost": 40, "closing_cost": 90}, False, 0, False),
        ({"closing_cost": 60, "opening_cost": 40}, True, 10, True),
        ({"closing_cost": 60}, False, 6, False),
        ({"closing_cost": 150}, False, 10, True),
        ({"closing_cost": 150, "open_today": True, "status": "closed"}, False, 15, False),
    ],
)
def test_one_off_costs_are_spread(depot, has_routes, cost, is_open):
    scenario = line_scenario([{}], [{"fixed_cost": 10, **depot}], write_off_periods=10)
    costing = evaluate(scenario, Plan((route(1, "C1"),) * has_routes))
    assert (costing.depot_cost, costing.depots[0].is_open) == (cost, is_open)


def test_a_kept_price_overrules_levels_a_lock_and_its_zone():
    kept = {"price_today": 13, "keep_price": True, "markup": 0.5, "zone": "Z", "unit_cost": 6.5}
    scenario = line_scenario([kept, {"zone": "Z"}])
    assert broken(scenario, Route("D1", (Stop("C1", 1.0), Stop("C2", 0.25)))) == []
    assert broken(scenario, route(1, "C1")) == ["markup_not_offered"]


def test_a_route_leaves_as_late_as_saves_waiting_and_pays_for_the_rest():
    customers = [{"x": 10, "window": [100, 120]}, {"x": 20, "window": [200, 300]}]
    scenario = line_scenario(customers, speed=60, service_minutes=5, fleet={"cost_per_hour": 60})
    (line,) = evaluate(scenario, Plan((route(1, "C1", "C2"),))).routes
    assert (line.departure, line.minutes, line.time_cost) == (110, 115, 115)
    assert [(stop.arrival, stop.wait) for stop in line.stops] == [(10, 0), (25, 65)]
    late = evaluate(scenario, Plan((route(1, "C2", "C1"),))).violations
    assert [violation.message for violation in late] == [
        'Route 1 reaches "C1" at 03:35, after its window ends at 02:00.'
    ]
    closing = scenario.replace(depots=[scenario.depots[0].replace(window=[0, 220])])
    assert broken(closing, route(1, "C1", "C2")) == ["depot_window"]


@pytest.mark.parametrize(
    ("customer", "top", "words"),
    [
        (
            {"visits": 5},
            {"days": 3},
            'C1"\\), visits: 5 deliveries need as many days, not 3; lower its visits, or raise days',
        ),
        ({"visits": 1.5}, {"days": 3}, 'C1"\\), visits: must be a whole number, or 0.25'),
        ({"visits": 2, "visit_days": [[1]]}, {"days": 3}, 'C1"\\), visit_days: the pattern \\[1\\] .*give it 2 days'),
        ({"visit_days": [[4]]}, {"days": 3}, "has day 4, and the scenario has 3"),
        ({"visits": 2, "visit_days": [[2, 2]]}, {"days": 3}, "has a day twice"),
        ({"visit_days": "Funday"}, {}, '"funday" is not a day'),
        ({"keep_price": True}, {}, "keep_price needs a price_today"),
        ({"depot_today": "Nowhere"}, {}, 'no depot "Nowhere"'),
        ({"window": [60, 120]}, {}, 'window of "C1" needs driving times'),
        ({"window": [1320, 120]}, {"speed": 30}, 'C1"\\), window: it ends at 02:00, .* write 22:00-26:00'),
        ({"window": "mornings"}, {"speed": 30}, "write two clock times"),
        ({}, {"days": 15}, "days must be 14 or less"),
    ],
)
def test_a_fault_names_the_customer_and_the_mend(customer, top, words):
    with pytest.raises(InputError, match=words):
        line_scenario([customer], **top)


def test_a_one_off_cost_needs_periods_to_be_spread_over():
    with pytest.raises(InputError, match="write_off_periods is missing"):
        line_scenario([{}], [{"closing_cost": 5}])


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("06:00-08:30", (360, 510)),
        ("8am to 1 pm", (480, 780)),
        ("2-4pm", (840, 960)),
        ("0730–0915", (450, 555)),
        ("by 9", (0, 540)),
        ("after 14.30", (870, 1440)),
        ("18:00-00:00", (1080, 1440)),
        ("22:00-26:00", (1320, 1560)),
    ],
)
def test_windows_are_typed_as_clock_times(text, window):
    assert read_window(text) == window == read_window(write_window(window))


def test_days_are_typed_by_name_or_number():
    assert read_patterns("Mon/Thu or Tuesday, Friday") == read_patterns("1 4; 2, 5") == [[1, 4], [2, 5]]
    assert read_patterns("Mon-Wed") == [[1, 2, 3]]
    assert [write_patterns(patterns) for patterns in (((1, 4), (2, 5)), ((1, 8),))] == ["Mon Thu or Tue Fri", "1 8"]


def test_only_a_scenario_that_uses_format_3_is_written_in_it():
    assert line_scenario([{}], format=3).format == 1
    assert line_scenario([{}], actual={"hours": 4}).format == line_scenario([{"visits": 0.5}]).format == 3
    for scenario in (week_scenario(seed, windows=True) for seed in range(10)):
        assert Scenario.from_dict(scenario.to_dict()) == scenario
