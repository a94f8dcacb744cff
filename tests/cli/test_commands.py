import json
import signal
import subprocess
import sys
from types import SimpleNamespace

import numba
import pytest

import priceroute
from priceroute import cli, solvers
from priceroute.cli.shared import telling_of_compilation
from priceroute.files.writing.exports import EXPORTS
from priceroute.samples import sample_names
from tests.files.helpers import CUSTOMERS, DEPOTS, HOSTILE, hostile_scenario, visit_everyone
from tests.support.brute_force import best_profit
from tests.support.checker import check, shared_path
from tests.support.tiny import line_scenario

QUICK = ("--iterations", "300", "--threads", "1")
SMALL = line_scenario([{}, {}, {}])


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command in a folder that has small.json, customers.csv and depots.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.json").write_bytes(EXPORTS["scenario"].write(SMALL, None))
    (tmp_path / "customers.csv").write_bytes(CUSTOMERS.encode())
    (tmp_path / "depots.csv").write_text(DEPOTS)

    def run_command(*arguments):
        monkeypatch.setattr(sys, "argv", ["priceroute", *arguments])
        with pytest.raises(SystemExit) as end:
            cli.main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=end.value.code, out=out, err=err)

    return run_command


def test_solve_prints_only_the_plan_file_and_evaluate_agrees(run):
    solved = run("solve", "small.json", *QUICK, "--json", "--bound", "-o", "plan.json")
    plan = json.loads(solved.out)
    assert (solved.code, plan["profit"]) == (0, pytest.approx(best_profit(SMALL)))
    assert plan["bound"] >= plan["profit"]
    evaluated = run("evaluate", "small.json", "plan.json", "--json")
    assert (evaluated.code, json.loads(evaluated.out)["profit"]) == (0, plan["profit"])
    assert run("solve", "small.json", *QUICK, "--start", "plan.json").code == 0


@pytest.mark.parametrize(
    ("name", "mark"),
    {
        "out.XLSX": b"PK",
        "out.csv": b"customer,name",
        "out.geojson": b"FeatureCollection",
        "out.html": b"<!doctype html>",
        "out.lp": b"binary",
        "out.mps": b"COLUMNS",
    }.items(),
)
def test_the_extension_picks_the_format(run, tmp_path, name, mark):
    assert run("solve", "small.json", *QUICK, "-o", name).code == 0
    assert mark in (tmp_path / name).read_bytes()


@pytest.mark.parametrize("output", ["out.pdf", "nowhere/out.json", "small.json", "x" * 300 + ".json"], ids=range(4))
def test_an_unusable_output_is_refused_before_solving(run, monkeypatch, output):
    monkeypatch.setattr(solvers, "solve", lambda *_, **__: pytest.fail("solved"))
    assert run("solve", "small.json", "-o", output).code == 2
    assert priceroute.read("small.json") == SMALL


def test_no_plan_is_exit_code_1(run, tmp_path):
    impossible = line_scenario([{"status": "serve"}], fleet={"capacity": 1})
    (tmp_path / "bad.json").write_bytes(EXPORTS["scenario"].write(impossible, None))
    ended = run("solve", "bad.json", "--json", "-o", "out.csv")
    assert (ended.code, json.loads(ended.out)["status"]) == (1, "infeasible")
    assert not (tmp_path / "out.csv").exists()


def test_broken_rules_are_listed_as_plain_text_with_exit_code_1(run, tmp_path):
    scenario = hostile_scenario()
    (tmp_path / "names.json").write_bytes(EXPORTS["scenario"].write(scenario, None))
    (tmp_path / "plan.json").write_text('{"routes": [{"depot": "\\u001b[31m[/b]", "stops": []}]}')
    ended = run("evaluate", "names.json", "plan.json")
    assert ended.code == 1
    assert all(text in ended.out for text in [*HOSTILE, "[/b]"])
    assert "\x1b" not in ended.out
    (tmp_path / "plan.json").write_bytes(EXPORTS["plan"].write(scenario, visit_everyone(scenario)))
    assert "<i>depot</i>" in run("evaluate", "names.json", "plan.json").out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve missing.json", "does not exist"),
        ("solve small.json --method best", "choose one of"),
        ("solve small.json --time-limit nan", "time limit"),
        ("solve small.json --seed x", "--seed"),
        ("solve small.json --start small.json", "not a plan"),
        ("solve customers.csv", "no depots"),
        ("evaluate small.json depots.csv", "not valid JSON"),
        ("convert customers.csv depots.csv --markups 10,20", "% sign"),
        ("convert customers.csv depots.csv --markups 0:1:51", "50"),
        ("convert customers.csv depots.csv --capacity -1", "above 0"),
        ("convert customers.csv depots.csv --column markup=Uplift", "Uplift"),
        ("convert customers.csv depots.csv --column colour=x", "not a field"),
        ("convert customers.csv depots.csv --segment a=1,2", "three numbers"),
        ("samples small.json", "folder"),
        ("fly", "No such command"),
    ],
)
def test_bad_input_is_exit_code_2_with_its_cause(run, command, cause):
    ended = run(*command.split())
    assert (ended.code, ended.out) == (2, "")
    assert cause in ended.err


def test_a_fault_of_our_own_shows_no_traceback(run, monkeypatch):
    monkeypatch.setattr(solvers, "solve", lambda *_, **__: 1 / 0)
    ended = run("solve", "small.json")
    assert (ended.code, "Traceback" in ended.err) == (3, False)


def test_convert_takes_its_flags_and_reports_only_the_defaults_it_used(run):
    ended = run(
        *[
            "convert",
            "customers.csv",
            "depots.csv",
            "--w",
            "8",
            "--markups",
            "10%:0.3:3",
            "--vehicles",
            "2",
            "--column",
            "markup=",
        ]
    )
    scenario = priceroute.Scenario.from_dict(json.loads(ended.out))
    assert (scenario.pricing.w, scenario.pricing.markups, scenario.fleet.vehicles) == (8, (0.1, 0.2, 0.3), 2)
    assert scenario.customers[0].markup is None
    assert "a = 10.1" in ended.err
    assert "w =" not in ended.err


def test_an_ambiguity_names_the_flag_that_settles_it(run, tmp_path):
    (tmp_path / "customers.csv").write_text("id;lat;lon;demand\nA;48;11;1.250\n")
    assert "--decimal point|comma" in run("convert", "customers.csv", "depots.csv").err
    settled = run("convert", "customers.csv", "depots.csv", "--decimal", "comma")
    assert json.loads(settled.out)["customers"][0]["demand"] == 1250


def test_convert_swaps_on_request(run, tmp_path):
    (tmp_path / "customers.csv").write_bytes(CUSTOMERS.replace("lat,lon", "lon,lat").encode())
    assert "--swap yes" in run("convert", "customers.csv", "depots.csv").err
    assert json.loads(run("convert", "customers.csv", "depots.csv", "--swap", "yes").out)["customers"][1]["lat"] == 48.2


def test_samples_are_listed_and_written_but_never_over_an_edited_one(run, tmp_path):
    assert all(name in run("samples").out for name in sample_names())
    assert run("samples", "new/folder").code == 0
    assert priceroute.read("new/folder/city.json") == priceroute.read("city")
    (tmp_path / "new/folder/city.json").write_text("mine")
    assert run("samples", "new/folder").code == 2
    assert (tmp_path / "new/folder/city.json").read_text() == "mine"


def test_no_command_starts_the_dashboard_on_this_machine_only(run, monkeypatch):
    launches = []
    monkeypatch.setattr("priceroute.cli.app.launch", lambda *arguments: launches.append(arguments))
    run()
    run("app", "--port", "9000", "--no-browser")
    assert priceroute.__version__ in run("--version").out
    assert launches == [("127.0.0.1", None, True), ("127.0.0.1", 9000, False)]


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_long_solve_shows_progress_and_ctrl_c_keeps_its_plan():
    command = [
        sys.executable,
        "-m",
        "priceroute.cli",
        "solve",
        "city",
        "--time-limit",
        "300",
        "--threads",
        "1",
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("profit" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=100)
        finally:
            process.kill()
    assert process.returncode == 0
    assert json.loads(out)["routes"]


def test_compiling_is_told_once_and_only_when_it_happens(capsys):
    double = numba.njit(lambda value: 2 * value)
    with telling_of_compilation():
        double(1), double(1.5)
    assert capsys.readouterr().err.count("Compiling") == 1
    with telling_of_compilation():
        double(2)
    assert capsys.readouterr().err == ""


def test_starting_loads_no_heavy_library():
    code = "import sys, priceroute.cli; print(*{'pandas', 'numba', 'plotly', 'pyomo', 'streamlit'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


def test_a_workbook_becomes_todays_plan_and_one_within_five_percent(run, tmp_path):
    converted = run("convert", str(shared_path("inputs", "wholesaler.xlsx")), "-o", "w.json")
    assert (converted.code, "neutral" in converted.err, "-5% to 5%" in converted.err) == (0, True, True)
    scenario = priceroute.read(tmp_path / "w.json")
    today, plan = (json.loads(run("solve", "w.json", "--json", *QUICK, *flag).out) for flag in (["--today"], []))
    assert (round(today["breakdown"]["margin"]), today["unserved"], len(today["open_depots"])) == (11_877, [], 4)
    assert check(scenario, priceroute.Result.from_dict(plan, scenario)) > today["profit"]
    prices = {customer.id: customer.price_today for customer in scenario.customers}
    changes = [stop["price"] / prices[stop["customer"]] - 1 for route in plan["routes"] for stop in route["stops"]]
    assert 0 < max(map(abs, changes)) <= 0.05 + 1e-9


def test_convert_starts_from_todays_price_and_solve_makes_the_case(run, tmp_path):
    (tmp_path / "shops.csv").write_text("name,lat,lon,demand\nA,48.11,11.5,30\nB,48.2,11.6,10\nFar,49.9,11.6,1\n")
    flags = ("--price-today", "20", "--w", "15", "--capacity", "50", "--currency", "€", "--price-step", "0.25")
    assert run("convert", "shops.csv", "depots.csv", *flags, "-o", "s.json").code == 0
    written = json.loads((tmp_path / "s.json").read_text(encoding="utf-8"))
    assert (written["format"], written["pricing"]["elasticity"], len(written["pricing"]["price_changes"])) == (2, 4, 11)
    assert {"curve", "cost_per_distance"} <= set(written["assumed"]) - {"capacity", "w"}

    shown = run("solve", "s.json", *QUICK, "-o", "prices.csv").out
    assert "Assumed, not given" in shown
    headings, first, _ = (tmp_path / "prices.csv").read_text(encoding="utf-8-sig").splitlines()
    assert headings == "customer,old price (€),new price (€),change (%),quantity,margin (€),depot,route"
    assert first.startswith("A,20.00,20.00,0.0,30.00,150.00,")
    assert all(words in run("solve", "s.json", *QUICK).out for words in ("today: a gain of €", "Stop serving Far"))
    (reason,) = json.loads(run("solve", "s.json", *QUICK, "--json").out)["unserved_reasons"]
    assert (reason["customer"], reason["kind"]) == ("Far", "too_far")


def test_the_papers_curve_comes_with_a_warning_and_leaves_the_file_in_format_1(run):
    converted = run("convert", "customers.csv", "depots.csv", "--capacity", "100")
    assert json.loads(converted.out)["format"] == 1
    assert all(words in converted.err for words in ("1.5 to 11.7 times their demand", "--price-today"))


@pytest.mark.parametrize(
    ("arguments", "mend"),
    [
        (("solve", "small.json", "--today"), "--price-today"),
        (("solve", "wholesale", "--today", "--method", "exact"), "leave out --method"),
        (("convert", "customers.csv", "depots.csv", "--price-today", "9", "--w", "10"), "--elasticity"),
    ],
)
def test_what_today_lacks_is_asked_for(run, arguments, mend):
    refused = run(*arguments)
    assert (refused.code, mend in refused.err) == (2, True)


def test_sites_proposes_a_depot_and_saves_the_scenario_with_it(run, tmp_path):
    far = line_scenario([{"x": 100}, {"x": 101}])
    (tmp_path / "far.json").write_bytes(EXPORTS["scenario"].write(far, None))
    arguments = ("sites", "far.json", "--cost", "20", "--iterations", "4000")
    _, proposal = json.loads(run(*arguments, "--json", "-o", "more.json").out)["proposals"]
    assert proposal["gain"] == pytest.approx(100 - 20 - 2)
    assert best_profit(priceroute.read(tmp_path / "more.json")) == pytest.approx(proposal["plan"]["profit"])
    assert "1 new depot would earn 78.00 more" in run(*arguments).out


def test_a_faulty_price_stops_only_a_conversion_that_needs_it(run, tmp_path):
    (tmp_path / "shops.csv").write_text("id,lat,lon,demand,price\nA,48.1,11.5,30,0\nB,48.2,11.6,10,12\nC,48,11,5,13\n")
    assert run("convert", "shops.csv", "depots.csv", "--w", "9").code == 2
    converted = run("convert", "shops.csv", "depots.csv", "--markups", "20%")
    assert (json.loads(converted.out)["unused"], "prices were left out" in converted.err) == (
        ['shops.csv, column "price"'],
        True,
    )
