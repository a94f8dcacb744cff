import threading

import highspy
import pytest

from priceroute import InputError, Plan, Route, Stop, solve
from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.samples import load_sample
from priceroute.solvers.milp import export_model
from priceroute.solvers.milp.formulation import Formulation
from priceroute.solvers.milp.size import refusal, variable_count
from tests.support.brute_force import best_profit
from tests.support.highs import after_other_use_of_highs
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario


def assert_proves_the_best(scenario):
    result, best = solve(scenario, "milp"), best_profit(scenario)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.profit == pytest.approx(best)


@pytest.mark.parametrize("shortfall", [0, 1e-8, 1e-6])
@pytest.mark.parametrize("status", ["consider", "serve"])
@pytest.mark.parametrize("limit", ["vehicle", "depot", "length", "shift"])
def test_a_limit_missed_by_a_hair_is_missed_and_an_exact_fit_fits(limit, status, shortfall):
    share = 1 - shortfall
    corners = [{"x": 3, "y": 0}, {"x": 3, "y": 4}, {"x": 0, "y": 4}]
    fleet = {
        "vehicle": {"capacity": 30 * share},
        "length": {"max_route_distance": 14 * share},
        "shift": {"max_route_minutes": 20 * share},
        "depot": {},
    }[limit]
    depot = {"capacity": 30 * share} if limit == "depot" else {}
    customers = [{**corner, "status": status} for corner in corners]
    assert_proves_the_best(
        line_scenario(customers, [depot], fleet={"vehicles": 1, **fleet}, speed=60, service_minutes=2)
    )


@pytest.mark.parametrize("unit", [1e-4, 1e7])
def test_the_proof_holds_in_any_unit_of_money_and_load(unit):
    customers = [{"demand": demand * unit, "y": y} for demand, y in ((10, 9), (7, -6), (12, 3), (4, 20))]
    fleet = {"capacity": 18 * unit, "cost_per_distance": unit, "vehicles": 2}
    assert_proves_the_best(line_scenario(customers, [{"fixed_cost": 5 * unit}], fleet=fleet))


@pytest.mark.parametrize("longest", [None, 12])
def test_huge_distances_that_mean_no_road_do_not_blur_the_rest(longest):
    matrix = [[0, 1, 1e15, 2], [1e15, 0, 1, 1.001], [1e15, 1e15, 0, 1], [1, 1, 1, 0]]
    assert_proves_the_best(line_scenario([{}] * 3, distance_matrix=matrix, fleet={"max_route_distance": longest}))


def test_a_customer_who_buys_nothing_still_needs_an_open_depot():
    result = solve(line_scenario([{"demand": 0, "status": "serve"}], [{"fixed_cost": 7}]), "milp")
    assert (result.status, result.profit) == ("optimal", -9)


def test_a_start_plan_is_a_solution_of_the_model():
    for scenario in (make(seed, 3) for make in (random_scenario, operation_scenario) for seed in range(14)):
        start, problem = solve(scenario, "milp"), Problem(scenario)
        if not start.plan.routes:
            continue
        formulation = Formulation(problem)
        model, values = formulation.model, formulation.to_values(problem.to_tours(start.plan))
        for variable in (
            v for part in (model.x, model.y, model.t, model.u, model.z) for v in part.values() if not v.fixed
        ):
            variable.value = variable.lb
        for variable, value in values:
            variable.value = value
        assert model.eq1_profit() == pytest.approx(start.profit)
        for row in model.component_data_objects(model.eq2_one_visit.ctype):
            assert min(row.lslack(), row.uslack()) > -1e-6, row.name


def test_a_start_plan_for_other_inputs_does_no_harm():
    overloaded = Plan((Route("D1", (Stop("C1", 0.5), Stop("C2", 0.5), Stop("gone", 0.5))),))
    result = solve(line_scenario([{}, {}], fleet={"capacity": 10}), "milp", start=overloaded)
    assert (result.status, result.profit) == ("optimal", 94)


def test_it_reports_plans_and_valid_bounds_and_can_be_stopped():
    scenario, stop, seen = generate(14, 2, stops_per_route=5), threading.Event(), []

    def watch(result):
        seen.append(result)
        if result.bound is not None and result.plan.routes:
            stop.set()

    result = solve(scenario, "milp", 600, on_progress=watch, stop=stop)
    assert result.status == "feasible"
    assert result.plan.routes
    assert result.profit == max(report.profit for report in seen)
    assert result.bound >= solve(scenario, iterations=3_000).profit


def test_giving_up_while_building_prints_nothing(capfd, caplog):
    class StopSoon(threading.Event):
        looks = 0

        def is_set(self):
            self.looks += 1
            return self.looks > 500

    assert solve(load_sample("paper-25"), "milp", 600, stop=StopSoon()).status == "feasible"
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")


@pytest.mark.parametrize("method", ["milp", "two-phase"])
def test_it_solves_on_a_thread_that_has_run_highs_with_another_number_of_threads(method):
    scenario = line_scenario([{"y": 3}, {"y": -3}, {"y": 3}])
    result = after_other_use_of_highs(lambda: solve(scenario, method))
    assert (result.profit, result.message) == (pytest.approx(best_profit(scenario)), "")


@pytest.mark.parametrize("method", ["milp", "two-phase"])
def test_a_solver_that_fails_is_reported_and_proves_nothing(method, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: None)
    result = solve(line_scenario([{}] * 3), method)
    assert result.status == "feasible"
    assert "HiGHS, failed" in result.message


def test_a_model_too_large_is_refused_with_a_way_out():
    with pytest.raises(InputError, match=r'variables.*"search"'):
        solve(load_sample("region"), "milp")
    with pytest.raises(InputError, match="variables"):
        export_model(load_sample("region"), "lp")
    assert refusal(load_sample("region"))
    assert refusal(load_sample("paper-25")) is None


def test_the_size_is_known_before_building():
    problem = Problem(load_sample("teaching"))
    model = Formulation(problem).model
    assert variable_count(problem) == len(model.x) + len(model.y) + len(model.t) + len(model.u)


@pytest.mark.parametrize("file_format", ["lp", "mps"])
def test_an_exported_model_has_the_same_optimum(file_format, tmp_path):
    made = (make(seed, customers=3) for make in (random_scenario, business_scenario) for seed in range(14))
    scenarios = [scenario for scenario in made if (best_profit(scenario) or 0) > 0]
    assert any(scenario.distance_matrix.has_barred_legs for scenario in scenarios)
    for scenario in scenarios:
        path = tmp_path / f"model.{file_format}"
        path.write_text(export_model(scenario, file_format))
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 1)
        highs.readModel(str(path))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(best_profit(scenario), rel=1e-4)


def test_there_is_no_model_to_export_without_customers():
    with pytest.raises(InputError, match="no customers"):
        export_model(line_scenario([]), "lp")
