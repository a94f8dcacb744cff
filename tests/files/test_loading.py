import json
from pathlib import Path

import pytest

import priceroute
from priceroute import InputError, evaluate, read, read_plan
from priceroute.files.limits import MAX_FILE_BYTES
from tests.support.checker import shared_path

FORMAT_1 = Path(__file__).parent / "format_1"
PRODHON = "2\n1\n\n0 0\n\n3 4\n1 1\n\n70\n\n140\n\n10\n20\n\n500\n\n1000\n\n{flag}\n"


def written(folder, text, name="file.dat"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(("flag", "distance"), [(0, 500 + 361 + 142), (1, 5 + 13**0.5 + 2**0.5)])
def test_the_classical_profit_is_minus_the_classical_cost(tmp_path, flag, distance):
    scenario = read(written(tmp_path, PRODHON.format(flag=flag)), classic=True)
    route = priceroute.Route("D1", (priceroute.Stop("C1", 0), priceroute.Stop("C2", 0)))
    costing = evaluate(scenario, priceroute.Plan((route,)))
    assert (costing.profit, costing.routes[0].load) == (pytest.approx(-(500 + 1000 + distance)), 30)
    assert evaluate(scenario, priceroute.Plan()).violations


def test_prices_that_a_benchmark_file_lacks_are_told(tmp_path):
    with pytest.warns(UserWarning, match="defaults were used: a = "):
        read(written(tmp_path, PRODHON.format(flag=1)))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_public_benchmark_file_loads():
    paths = sorted(shared_path("benchmarks").glob("*/*"))
    assert paths
    for path in paths:
        scenario = read(path, classic=path.suffix != ".json")
        if path.parent.name == "barreto-two-file":
            assert path.name.endswith(f"{len(scenario.customers)}x{len(scenario.depots)}")
        assert sum(customer.demand for customer in scenario.customers) > 0


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_both_benchmark_formats_give_the_same_places():
    one = read(shared_path("benchmarks", "barreto", "coordGaspelle.dat"))
    two = read(shared_path("benchmarks", "barreto-two-file", "Gaskell67Dep21x5"))
    assert one.places == two.places


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PRODHON.format(flag=""), "complete"),
        (PRODHON.format(flag=2), "last number"),
        (PRODHON.format(flag="x"), "line 20"),
        (PRODHON.format(flag=0).replace("3 4", "inf 4"), "line 6"),
        ('{"format": 1,\n "name": }', "line 2, column 10"),
        ('{"format": 1, "format": 1}', "twice"),
        ('{"format": 1,}', "comma"),
        ('{"format": 4}', "upgrade"),
        ('{"routes": []}', "is a plan"),
        ('{"a":' * 100_000, "nested too deeply"),
    ],
    ids=range(10),
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(written(tmp_path, text))


def test_what_is_not_a_readable_file_is_refused(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for source, cause in [("citty", 'sample "city"'), (tmp_path, "cannot be read"), (tmp_path / "large", "is 50 MB")]:
        with pytest.raises(InputError, match=cause):
            read(source)


def test_a_scenario_with_prices_cannot_be_classical():
    with pytest.raises(InputError, match="benchmark file"):
        read("city", classic=True)


def test_files_of_format_1_still_open():
    """Never write these fixtures again: they stand for the files that users already have."""
    scenario = read(FORMAT_1 / "scenario.json")
    assert scenario.to_dict() == json.loads((FORMAT_1 / "scenario.json").read_bytes())
    assert read(FORMAT_1 / "workbook.xlsx") == scenario
    costing = evaluate(scenario, read_plan(FORMAT_1 / "plan.json"))
    assert not costing.violations
    assert costing.profit == pytest.approx(json.loads((FORMAT_1 / "plan.json").read_bytes())["profit"])


@pytest.mark.parametrize("part", ["format_2", "format_2/operation", "format_3"])
def test_files_of_later_formats_still_open(part):
    """Nor these."""
    folder = FORMAT_1.parent / part
    scenario = read(folder / "scenario.json")
    assert scenario.to_dict() == json.loads((folder / "scenario.json").read_bytes())
    assert read(folder / "workbook.xlsx") == scenario
    costing = evaluate(scenario, read_plan(folder / "plan.json"))
    assert not costing.violations
    assert costing.profit == pytest.approx(json.loads((folder / "plan.json").read_bytes())["profit"])


def test_the_public_interface_is_the_documented_one():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    public = "Costing InputError Plan Result Route Scenario Stop advise evaluate from_frames plan_frames plan_map "
    public += "read read_plan save solve solve_today sweep upper_bound"
    assert priceroute.__all__ == public.split()
    assert all(f"`{name}" in manual and hasattr(priceroute, name) for name in priceroute.__all__)
