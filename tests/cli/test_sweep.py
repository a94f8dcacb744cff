import csv
import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import openpyxl
import psutil
import pytest
from typer.testing import CliRunner

from priceroute import InputError, Plan, evaluate
from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import Axis, vary
from priceroute.analysis.sweep import sweep
from priceroute.cli import commands
from priceroute.generator import generate
from tests.analysis.test_lost_executor import Doomed
from tests.support.tiny import line_scenario

SCENARIO = generate(30, 4, seed=2)
ITERATIONS = 10_000
LONG_SWEEP = ("--vary", "cost_per_distance=1:4:12", "--iterations", str(ITERATIONS), "--json")
PATIENCE = 300


@pytest.fixture
def file(tmp_path):
    return saved(SCENARIO, tmp_path)


@pytest.fixture(scope="module")
def expected_profits():
    """With an iteration count, a sweep gives the same plans wherever its points run."""
    points = sweep(SCENARIO, [Axis.between("cost_per_distance", 1, 4, 12)], Effort(iterations=ITERATIONS))
    return [point.profit for point in points]


def saved(scenario, folder):
    path = folder / "scenario.json"
    path.write_text(json.dumps(scenario.to_dict()))
    return str(path)


def run(*arguments):
    return CliRunner().invoke(commands, ["sweep", *arguments])


@contextmanager
def started(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "priceroute.cli", "sweep", *arguments], **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for_progress(process):
    assert any("searches done" in line for line in process.stderr)


def profits_from(process):
    output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, "Traceback" in errors) == (0, False), errors
    return [point["plan"]["profit"] for point in json.loads(output)]


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "spawn_main" in " ".join(child.cmdline())]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_json_has_a_valid_plan_for_every_combination_and_the_table_agrees(file, tmp_path):
    table = tmp_path / "sweep.csv"
    axes = ("--vary", "vehicles=1:3:3", "--vary", "w=9:10:2")
    outcome = run(file, *axes, "--iterations", "500", "--workers", "1", "--json", "-o", str(table))
    points = json.loads(outcome.stdout)
    assert [point["values"] for point in points] == [{"vehicles": n, "w": w} for n in (1, 2, 3) for w in (9, 10)]
    for point, row in zip(points, csv.DictReader(table.read_text().splitlines()), strict=True):
        costing = evaluate(vary(SCENARIO, point["values"]), Plan.from_dict(point["plan"]))
        assert not costing.violations
        assert costing.profit == point["plan"]["profit"] == float(row["profit"])


def test_a_point_without_a_plan_is_listed_and_names_stay_text(tmp_path):
    file, book = saved(line_scenario([{"status": "serve"}], [{"id": "=1+1"}]), tmp_path), tmp_path / "sweep.xlsx"
    outcome = run(file, "--vary", "vehicles=0:1:2", "--iterations", "100", "--workers", "1", "-o", str(book))
    assert outcome.exit_code == 0
    assert [line.split() for line in outcome.stdout.splitlines()[1:]] == [
        ["0", "(infeasible)"],
        ["1", "48.00", "1", "1", "50%", "=1+1"],
    ]
    cell = openpyxl.load_workbook(book).active["G3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_figure_of_one_kind_of_vehicle_is_swept(tmp_path):
    truck = {"name": "=Truck: 7t", "capacity": 100, "cost_per_distance": 3}
    file = saved(line_scenario([{}], fleet={"name": "Van", "vehicles": 0}, other_fleets=[truck]), tmp_path)
    done = run(file, "--vary", "cost_per_distance:=Truck: 7t=1:2:2", "--iterations", "50", "--workers", "1", "--json")
    assert [point["plan"]["profit"] for point in json.loads(done.stdout)] == pytest.approx([48, 46])


def test_with_todays_prices_a_sweep_shows_changes(tmp_path):
    pricing = {"a": None, "b": None, "elasticity": 1, "markups": None, "price_changes": [0, 0.05]}
    scenario, table = line_scenario([{"price_today": 12}], pricing=pricing, currency="£"), tmp_path / "out.csv"
    arguments = ("--vary", "price_change_limit=0%:10%:2", "--iterations", "100", "--workers", "1", "-o", str(table))
    lines = [line.split()[:5] for line in run(saved(scenario, tmp_path), *arguments).stdout.splitlines()[1:]]
    assert lines == [["0%", "£18.00", "1", "1", "0%"], ["10%", "£26.80", "1", "1", "+10%"]]
    assert table.read_text().splitlines()[0].endswith("open_depots,average_price_change")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "a=1:2"], "NAME=FROM:TO:COUNT"),
        (["--vary", "capacty=1:2:3"], 'did you mean "capacity"'),
        (["--vary", "elasticity=1:2:3"], "vary b"),
        (["--vary", "a=1:nan:3"], "finite"),
        (["--vary", "a=1:2:0"], "from 1 to 1,000"),
        (["--vary", "w=-1:2:3"], "w must be above 0"),
        (["--vary", "a=1:2:3", "--time-limit", "0"], "above 0"),
        (["--vary", "a=1:2:3", "-o", "sweep.geojson"], "must be one of"),
        (["--vary", "a=1:2:3", "--workers", "2", "--scheduler", "x"], "only one"),
    ],
)
def test_bad_arguments_are_refused_in_words(file, arguments, words):
    error = run(file, *arguments).exception
    assert isinstance(error, InputError)
    assert words in str(error)


def test_a_lost_executor_still_writes_the_finished_points(file, tmp_path, monkeypatch):
    monkeypatch.setattr(sys.modules["priceroute.cli.sweep"], "LocalProcesses", lambda _: Doomed((1, 2), "broken"))
    done = run(file, "--vary", "cost_per_distance=1:4:4", "--iterations", "5", "-o", str(tmp_path / "sweep.json"))
    assert "with 2 of 4 points solved" in str(done.exception)
    assert len(json.loads((tmp_path / "sweep.json").read_text())) == 2


def test_without_dask_the_extra_is_named(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert '"cluster" extra' in str(run(file, "--vary", "a=1:2:3", "--scheduler", "unused").exception)


def test_a_killed_local_worker_loses_no_point(file, expected_profits):
    with started(file, *LONG_SWEEP, "--workers", "2") as process:
        wait_for_progress(process)
        workers_of(process)[0].kill()
        assert profits_from(process) == expected_profits


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process.")
def test_ctrl_c_keeps_the_points_so_far_and_leaves_no_worker(file):
    with started(file, "--vary", "cost_per_distance=1:4:500", "--workers", "1", "--json") as process:
        wait_for_progress(process)
        (worker,) = workers_of(process)
        process.send_signal(signal.SIGINT)
        profits = profits_from(process)
    assert 0 < len(profits) < 500
    assert profits == sorted(profits, reverse=True)
    wait_until(lambda: has_ended(worker))


def test_a_killed_dask_worker_loses_no_point(file, expected_profits, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, protocol="tcp", scheduler_kwargs={"dashboard": False}, **loopback
    ) as cluster:
        address, scheduler = cluster.scheduler_address, cluster.scheduler
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1", "--no-nanny"]
        command += [
            "--host=127.0.0.1",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
            f"--local-directory={tmp_path}",
        ]
        workers = [subprocess.Popen([*command, f"--name=worker{n}"], stderr=subprocess.DEVNULL) for n in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=PATIENCE)
            victim = scheduler.workers[scheduler.aliases["worker0"]]
            with started(file, *LONG_SWEEP, "--scheduler", address) as process:
                wait_for_progress(process)
                wait_until(lambda: victim.processing)
                workers[0].kill()
                assert profits_from(process) == expected_profits
            assert [worker.name for worker in scheduler.workers.values()] == ["worker1"]
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
