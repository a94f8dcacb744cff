import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import priceroute
from tests.support.brute_force import best_profit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CUSTOMERS = pd.DataFrame(
    {"x": [1, 2.125, 9], "y": [0, 1, 3], "Cases": [20, 30, 25], "Price today": [18.5, 19, 17]}, index=["007", "B", "C"]
)
DEPOTS = pd.DataFrame({"id": ["D"], "x": [0], "y": [0], "Rent": [40]})
SETTINGS = {"w": 14, "capacity": np.int64(60), "cost_per_distance": 0.9, "price_changes": np.array([-0.05, 0, 0.05])}


@pytest.fixture(scope="module")
def solved():
    scenario = priceroute.from_frames(CUSTOMERS, DEPOTS, currency="£", **SETTINGS)
    return scenario, priceroute.solve(scenario, iterations=500), priceroute.solve_today(scenario, iterations=500)


def test_frames_become_a_scenario_with_their_index_as_ids_and_assumptions_are_told():
    ids = ["C", "D", "007", "B"]
    legs = pd.DataFrame(np.arange(16.0).reshape(4, 4) * (1 - np.eye(4)), index=ids, columns=ids)
    vehicles = pd.DataFrame({"capacity": [60, 20], "cost_per_distance": [0.9, 0.2]}, index=["Van", "Bike"])
    with pytest.warns(UserWarning, match="neutral one is assumed"):
        scenario = priceroute.from_frames(CUSTOMERS, DEPOTS, vehicles=vehicles, distances=legs, minutes=2 * legs, w=14)
    assert [(c.id, c.x, c.demand) for c in scenario.customers] == [("007", 1, 20), ("B", 2.125, 30), ("C", 9, 25)]
    assert (scenario.distance_matrix[0], scenario.duration_matrix[0]) == ((0, 6, 7, 4), (0, 12, 14, 8))
    assert [(fleet.name, fleet.capacity) for fleet in scenario.fleets] == [("Van", 60), ("Bike", 20)]


def test_a_doubt_says_how_to_answer_it():
    twice = CUSTOMERS.assign(Crates=[1, 5, 2])
    with pytest.raises(priceroute.InputError, match=re.escape('answers={"customers/demand": one of [')):
        priceroute.from_frames(twice, DEPOTS, **SETTINGS)
    scenario = priceroute.from_frames(twice, DEPOTS, answers={"customers/demand": "Crates"}, **SETTINGS)
    assert scenario.customers[1].demand == 5
    with pytest.raises(priceroute.InputError, match='"capcity" is not a setting'):
        priceroute.from_frames(CUSTOMERS, DEPOTS, capcity=3)


def test_the_frames_add_up_and_keep_their_names(solved):
    scenario, result, today = solved
    frames = priceroute.plan_frames(*solved)
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in frames if f"`{name}`" not in manual] == []
    assert {"customer", "new_price", "change"} <= set(frames["price_list"])
    assert frames["routes"]["profit"].sum() - 40 == pytest.approx(result.profit)
    assert frames["summary"].loc[0, "gain_over_today"] == pytest.approx(result.profit - today.profit)
    assert priceroute.plan_frames(scenario, today)["summary"].loc[0, "profit"] == pytest.approx(today.profit)


def test_a_bound_proves_the_best_plan(solved):
    scenario, result, _ = solved
    proven = result.with_bound(priceroute.upper_bound(scenario, 60, plan=result.plan))
    assert (proven.status, proven.profit) == ("optimal", pytest.approx(best_profit(scenario)))


def test_every_format_is_saved(solved, tmp_path):
    scenario, result, _ = solved
    for suffix in (".json", ".xlsx", ".csv", ".geojson", ".html", ".lp", ".mps"):
        priceroute.save(tmp_path / f"a{suffix}", *solved)
    priceroute.save(tmp_path / "inputs.json", scenario)
    assert priceroute.read(tmp_path / "inputs.json") == priceroute.read(tmp_path / "a.xlsx") == scenario
    assert priceroute.read_plan(tmp_path / "a.json") == result.plan
    assert len(pd.read_csv(io.BytesIO((tmp_path / "a.csv").read_bytes()))) == 3
    assert json.loads((tmp_path / "a.geojson").read_bytes())["type"] == "FeatureCollection"
    assert "Profit today" in (tmp_path / "a.html").read_text(encoding="utf-8")
    with pytest.raises(priceroute.InputError, match="extension picks"):
        priceroute.save(tmp_path / "a.pdf", *solved)


def test_a_result_is_not_shown_beside_other_inputs(solved):
    scenario, result, today = solved
    dearer = scenario.replace(fleet=scenario.fleet.replace(cost_per_distance=1))
    assert "<iframe" in priceroute.plan_map(scenario, result)._repr_html_()
    with pytest.raises(priceroute.InputError, match="other inputs"):
        priceroute.plan_map(dearer, result)
    with pytest.raises(priceroute.InputError, match="today was not solved for this"):
        priceroute.plan_frames(dearer, priceroute.solve(dearer, iterations=100), today)


def test_a_sweep_is_a_frame_whose_points_are_the_best(solved):
    frame = priceroute.sweep(solved[0], {"cost_per_distance": np.linspace(0, 20, 3)}, iterations=500)
    assert list(frame["cost_per_distance"]) == [0, 10, 20]
    assert list(frame["profit"]) == pytest.approx([best_profit(scenario) for scenario in frame["scenario"]])
    assert [result.profit for result in frame["result"]] == pytest.approx(list(frame["profit"]))


def test_a_proof_does_not_pass_to_inputs_that_allow_more(solved):
    scenario, result, _ = solved
    proven = result.with_bound(result.profit)
    freer = scenario.replace(pricing=scenario.pricing.replace(price_changes=[-0.05, 0, 0.02, 0.05]))
    own, other = (priceroute.plan_frames(inputs, proven)["summary"] for inputs in (scenario, freer))
    assert ("upper_bound_on_profit" in own, "upper_bound_on_profit" in other) == (True, False)


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {"priceroute": priceroute}
    example = re.findall("```python\n(.*?)```", manual, re.DOTALL)[1]
    exec(example.replace("=2)", "=0.1)").replace(", 2)", ", 0.1)"), names)
    assert (names["result"].status, (tmp_path / "report.html").exists()) == ("optimal", True)
