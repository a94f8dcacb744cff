import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from priceroute import InputError, Plan, Route, Stop, advise, evaluate, plan_frames, save, solve, solve_today
from priceroute.analysis.elasticities import across_customers, over_time
from priceroute.analysis.fitting import Sale
from priceroute.analysis.today.books import match_books
from priceroute.analysis.today.quotes import paying_price, paying_visits, quote
from priceroute.editing.keeping import keep_accounts
from priceroute.editing.places import add_prospect
from priceroute.figures.case_figures import CaseFigures
from priceroute.files.writing.exports import split_price_list
from tests.analysis.test_today import business, today_of
from tests.support.brute_force import best_profit
from tests.support.brute_force_week import best_week
from tests.support.checker import check
from tests.support.seeds import seeds
from tests.support.tiny import business_scenario, week_scenario

INERT = {"a": None, "b": None, "elasticity": 0, "markups": None, "price_changes": [0, 0.1]}


def advice_for(scenario, *scope, **options):
    return advise(scenario, *scope, iterations=1500, **options)


def texts(advice):
    return [(step.text, round(step.worth, 6)) for step in advice.steps]


def with_today(scenario):
    return scenario.replace(customers=[c.replace(price_today=c.price_today or 13) for c in scenario.customers])


@pytest.mark.parametrize("seed", seeds(24))
@pytest.mark.parametrize(("make", "best"), [(business_scenario, best_profit), (week_scenario, best_week)])
def test_each_step_is_a_valid_plan_and_worth_a_difference_of_profits(make, best, seed):
    scenario = with_today(make(seed))
    if (optimum := best(scenario)) is None or not today_of(scenario).costing:
        with pytest.raises(InputError):
            advice_for(scenario)
        return
    advice = advise(scenario, iterations=6000)
    profits = [advice.today.profit, *(check(scenario, replace_plan(scenario, advice, s.plan)) for s in advice.steps)]
    assert [step.worth for step in advice.steps] == pytest.approx(np.diff(profits).tolist(), abs=1e-6)
    assert check(scenario, advice.plan) == pytest.approx(profits[-1], abs=1e-6)
    assert advice.best.profit - 1e-6 <= advice.plan.profit <= optimum + 1e-6
    assert sum(action.worth for action in advice.case.actions) == pytest.approx(advice.gain, abs=1e-6)


def replace_plan(scenario, advice, plan):
    return replace(advice.plan, plan=plan, costing=evaluate(scenario, plan))


def test_a_dropped_customer_is_worth_only_the_driving_that_stops():
    scenario = business([{"x": 20}, {"x": 26, "demand": 1}], pricing={**INERT, "price_changes": [0]})
    advice = advice_for(scenario)
    assert texts(advice) == [("Stop serving C2", 7)]
    assert [(action.text, action.worth) for action in advice.case.actions] == [("Stop serving C2", 7)]


def three_ways():
    customers = [{"demand": 30}, {"demand": 20, "details": {"Key": "yes"}}, {"x": 60, "demand": 1}]
    return business(customers, [{"fixed_cost": 40}, {"fixed_cost": 10, "open_today": False}], pricing=INERT)


@pytest.mark.parametrize(
    ("scope", "steps"),
    [
        (
            ["prices,depots,customers"],
            ["Stop serving C3", "Raise the price for C1 and C2 by 10%", "Close D1 and open D2"],
        ),
        (["depots"], ["Close D1 and open D2"]),
        (["customers"], ["Stop serving C3"]),
        (["prices", 1], ["Raise the price for C1 by 10%"]),
        (["prices,customers", 2], ["Stop serving C3", "Raise the price for C1 by 10%"]),
        ([""], []),
    ],
)
def test_only_what_may_change_does(scope, steps):
    assert [step.text for step in advice_for(three_ways(), *scope).steps] == steps


def test_accounts_are_protected_by_a_column_or_by_name():
    advice = advice_for(keep_accounts(three_ways(), ["key"], ["C3"]), "prices,customers")
    assert [step.text for step in advice.steps] == ["Raise the price for C1 and C3 by 10%"]
    with pytest.raises(InputError, match="Key=yes"):
        keep_accounts(three_ways(), ["nobody"], [])


def test_a_step_within_the_noise_is_left_out_unless_asked_for():
    depots = [{"fixed_cost": 10.1}, {"fixed_cost": 10, "open_today": False}]
    scenario = business([{}] * 20, depots, pricing={**INERT, "price_changes": [0]}, fleet={"capacity": 500})
    advice = advice_for(scenario)
    assert (advice.steps, advice.gain, advice.close_calls[0].text) == ([], 0, "Close D1 and open D2")
    assert texts(advice_for(scenario, close_calls=True)) == [("Close D1 and open D2", 0.1)]


def test_a_one_off_cost_is_shown_with_its_payback():
    depots = [{"fixed_cost": 40, "closing_cost": 300}, {"fixed_cost": 10}]
    scenario = business([{}], depots, write_off_periods=100, period="week")
    rows = CaseFigures(advice_for(scenario, "depots").case).step_rows()
    assert rows == [("Close D1 (300.00 once, paid back in 8 weeks)", "+37.00")]


SWAP = [{"fixed_cost": 40}, {"open_today": False}]


@pytest.mark.parametrize(
    ("code", "raised", "quiet"),
    [
        ("books", {"actual": {"distance": 5}}, {"actual": {"distance": 4.5}}),
        ("books", {"actual": {"vehicles": 0.9}}, {"actual": {"vehicles": 1}}),
        ("limit_lifted", {"fleet": {"capacity": 10, "vehicles": 1}}, {"fleet": {"capacity": 10, "vehicles": 2}}),
        ("no_visits", {"period": "week"}, {"period": "week", "days": 5}),
        ("no_visits", {"period": "month"}, {"period": "day"}),
        ("unused", {"unused": ['costs.csv, row "Office rent"']}, {"unused": ['costs.csv, column "Remark"']}),
        ("free_supply", {"depots": SWAP}, {"depots": [SWAP[0], {**SWAP[1], "unit_cost": 0.1}]}),
        ("drastic", {"customers": [{}, {"x": 90}]}, {"customers": [{}] * 10 + [{"x": 90}]}),
    ],
)
def test_a_doubt_is_raised_only_with_cause(code, raised, quiet):
    doubted, sure = (advice_for(business(**{"customers": [{}, {}], **parts})) for parts in (raised, quiet))
    assert code in [doubt.code for doubt in doubted.doubts]
    assert not doubted.ready
    assert (sure.doubts, sure.ready) == ([], True)


def test_the_report_leads_with_a_doubt_and_lists_it_once_accepted(tmp_path):
    scenario = business([{}, {}], period="week")
    for accept, lead, absent in (
        ((), "Not ready to act on", "were accepted"),
        ("no_visits", "The plan earns", "Not ready"),
    ):
        advice = advice_for(scenario, accept=accept)
        save(tmp_path / "a.html", scenario, advice)
        body = (tmp_path / "a.html").read_text("utf-8").rpartition("<header>")[2]
        assert body.partition('<p class="lead">')[2].startswith(lead)
        assert "Nothing says how many deliveries" in body
        assert absent not in body
        assert advice.ready == bool(accept) == json.loads(json.dumps(advice.to_dict()))["ready"]
    assert plan_frames(scenario, advice)["doubts"]["standing"].tolist() == ["Accepted"]


def test_matching_the_books_meets_them_or_says_that_it_cannot():
    scenario = business([{"x": 20}, {"x": 30}], speed=60, service_minutes=10, actual={"distance": 78, "hours": 2.5})
    matched, said = match_books(scenario, today_of(scenario).costing)
    today = today_of(matched).costing
    assert (today.distance, today.hours) == pytest.approx((78, 2.5), rel=0.01)
    assert "from 1 to 1.3" in said
    far = scenario.replace(actual={"distance": 600})
    matched, said = match_books(far, today_of(far).costing)
    assert matched.detour_factor == 1.7
    assert "No believable setting meets the books' distance" in said


def test_a_quote_is_the_price_at_which_the_profit_stays_the_same():
    scenario = business([{"x": 10, "visits": 2}], days=4, fleet={"fixed_cost": 50})
    today = today_of(scenario)
    grown = add_prospect(scenario, 15, 0, demand=8, visits=2)
    found = quote(grown, today.plan, grown.customers[-1])
    assert found.price == pytest.approx(10 + 2 * 10 / 8)
    assert sorted(found.opening.days) == sorted(route.day for route in today.plan.routes)
    assert today_of(grown).profit == pytest.approx(today.profit)


def test_a_losing_customer_pays_at_a_higher_price_or_with_fewer_deliveries():
    scenario = business([{"x": 10, "visits": 4}], days=4, pricing={**INERT, "elasticity": 0.5})
    advice = advice_for(scenario)
    share = advice.case.shares[0]["C1"]
    assert paying_visits(scenario, advice.today.plan, share) == 2
    routes = (Route("D1", (Stop("C1", paying_price(scenario, share) / 10 - 1),), day=day) for day in (1, 2, 3, 4))
    assert 0 <= evaluate(scenario, Plan(tuple(routes))).profit < 0.2


def test_the_price_list_is_split_by_a_column():
    scenario = business([{"details": {"Rep": rep}} for rep in ("North", "South", "North")])
    archive = zipfile.ZipFile(io.BytesIO(split_price_list(scenario, advice_for(scenario).plan, "rep")))
    rows = {name: len(archive.read(name).splitlines()) - 1 for name in archive.namelist()}
    assert rows == {"prices-north.csv": 2, "prices-south.csv": 1}


def test_a_plan_is_never_shown_below_a_today_that_keeps_the_rules():
    scenario = business([{}, {}])
    poor = solve(scenario, iterations=1)
    poor = replace(poor, plan=Plan(), costing=evaluate(scenario, Plan()))
    assert plan_frames(scenario, poor, today_of(scenario))["summary"].loc[0, "gain_over_today"] == 0


def test_today_does_without_the_lesser_of_two_customers_behind_one_bridge():
    matrix = [[0, 5, None, None], [5, 0, 2, 2], [7, 2, 0, None], [7, 2, None, 0]]
    today = today_of(business([{}, {"demand": 20}, {}], distance_matrix=matrix))
    assert today.profit == pytest.approx(50 + 100 - 14)
    assert 'between "C3" and "D1", "C2"' in today.message
    with pytest.raises(InputError, match="above 0"):
        solve_today(business([{}]), -1)


def test_a_fit_is_not_adopted_for_having_come_out_high():
    dice = np.random.default_rng(1)

    def adopted(noise):
        for _ in range(150):
            rises = dice.uniform(-0.05, 0.05, 24)
            sold = 100 * (1 - 2 * rises) * dice.normal(1, noise, 24)
            fit = over_time([Sale(10 + 10 * rise, own, 1) for rise, own in zip(rises, sold, strict=True)], 10, 1)
            yield from [fit.elasticity] * (fit.flaw is None)

    assert list(adopted(0.15)) == []
    assert np.median(list(adopted(0.06))) == pytest.approx(2, abs=0.15)


def test_dearer_goods_are_no_higher_price():
    costs = np.linspace(5, 50, 12).tolist()
    customers = [{"unit_cost": cost, "price_today": 1.5 * cost, "demand": 1e4 / cost**2} for cost in costs]
    assert "only as the costs" in across_customers(business(customers))[None].flaw


def test_closing_an_idle_depot_is_a_step_however_little_it_brings():
    depots = [{}, {"x": -500, "fixed_cost": 0.1}]
    scenario = business([{}] * 20, depots, pricing={**INERT, "price_changes": [0]}, fleet={"capacity": 500})
    assert texts(advice_for(scenario)) == [("Close D2", 0.1)]
