import gc
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from priceroute.analysis.today.baseline import as_today, cost_today
from priceroute.generator import generate
from priceroute.model.matrix import Matrix
from priceroute.samples import load_sample, sample_names, stored_plan
from priceroute.solvers.needs import kernels_for
from priceroute.workers import Pool, tasks
from priceroute.workers.process import DIED, WorkerProcess
from priceroute.workers.shelf import pack, remove_leftovers
from priceroute.workers.tasks import TODAY, Sketch, do_nothing, solve_task
from tests.workers import chores

PATIENCE = 180


@pytest.fixture(scope="module")
def pool():
    pool = Pool({"quick": 2, "long": 1, "background": 1})
    yield pool
    pool.close()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def finished(job):
    assert job.wait(PATIENCE)
    return job


def under_way(job):
    until(lambda: job.reports)
    return job


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_job_that_is_stopped_during_its_delay_never_runs_and_frees_its_worker(pool):
    delayed = pool.submit(chores.add, 1, 2, lane="background", needs=(), delay=10 * PATIENCE)
    following = pool.submit(chores.add, 3, 4, lane="background", needs=(), delay=0.01)
    until(lambda: pool.waiting("background") == 1)
    assert not pool.is_idle("background")
    delayed.stop()
    assert finished(following).result == 7
    until(lambda: pool.is_idle("background"))
    assert (delayed.state, delayed.reports) == ("stopped", [])


def test_a_job_gives_its_reports_and_its_result(pool):
    job = finished(pool.submit(chores.add, 2, b=3, needs=()))
    assert (job.state, job.reports, job.result, job.error) == ("finished", [2, 3], 5, None)


def test_eleven_jobs_at_once_all_finish_on_the_workers_of_their_lane(pool):
    jobs = [pool.submit(chores.own_pid, lane="quick", needs=()) for _ in range(11)]
    pids = {finished(job).result for job in jobs}
    assert None not in pids
    assert len(pids) <= 2


def test_a_job_waits_for_a_worker_that_is_warming_up_rather_than_start_another():
    pool = Pool({"quick": 2})
    try:
        pool.submit(do_nothing, lane="quick")
        until(lambda: pool.workers)
        assert finished(pool.submit(chores.own_pid, lane="quick")).result == pool.workers[0].pid
        assert len(pool.workers) == 1
    finally:
        pool.close()


def test_long_and_background_jobs_never_hold_up_a_quick_one(pool):
    blockers = [pool.submit(chores.wait_for_stop, lane=lane, needs=()) for lane in ("long", "background", "long")]
    assert finished(pool.submit(chores.add, 1, 1, lane="quick", needs=())).result == 2
    long, background = (psutil.Process(under_way(job).latest) for job in blockers[:2])
    if sys.platform != "win32":
        assert background.nice() >= long.nice() >= min(psutil.Process().nice() + 1, 19)
    assert blockers[2].state == "queued"
    for job in reversed(blockers):
        job.stop()
    assert blockers[2].state == "stopped"
    assert not blockers[2].reports


def test_a_worker_that_heeds_a_stop_stays_warm(pool):
    job = under_way(pool.submit(chores.wait_for_stop, needs=()))
    job.stop()
    assert finished(job).state == "stopped"
    assert finished(pool.submit(chores.own_pid, needs=())).result == job.latest


def test_a_stop_does_not_wait_for_a_deaf_worker_which_is_then_replaced(pool):
    job = under_way(pool.submit(chores.ignore_stop, needs=()))
    job.stop()
    assert (finished(job).state, job.result) == ("stopped", None)
    assert not is_gone(job.latest)
    assert finished(pool.submit(chores.own_pid, needs=())).result != job.latest
    assert is_gone(job.latest)


def test_a_killed_worker_gives_a_message_and_a_new_worker(pool):
    job = under_way(pool.submit(chores.wait_for_stop, needs=()))
    psutil.Process(job.latest).kill()
    assert (finished(job).state, job.error) == ("failed", DIED)
    idle = finished(pool.submit(chores.own_pid, needs=())).result
    psutil.Process(idle).kill()
    until(lambda: idle not in [worker.pid for worker in pool.workers])
    assert finished(pool.submit(chores.add, 1, 2, needs=())).result == 3


def test_a_job_that_nobody_wants_any_more_is_stopped(pool):
    left = threading.Event()
    job = under_way(pool.submit(chores.wait_for_stop, needs=(), wanted=lambda: not left.is_set()))
    left.set()
    assert finished(job).state == "stopped"


def test_thinned_reports_end_with_the_last_one(pool):
    job = pool.submit(chores.count_then_wait, 10_000, needs=(), latest_only=True)
    until(lambda: job.latest == 10_000)
    assert job.reports == [10_000]
    job.stop()


def test_errors_are_sentences(pool):
    assert finished(pool.submit(chores.refuse, needs=())).error == "The capacity must be above 0."
    crashed = finished(pool.submit(chores.crash, needs=()))
    assert "unexpected fault" in crashed.error
    assert "secret" not in crashed.error


def test_the_pool_tells_compiling_from_running(pool):
    busy = under_way(pool.submit(chores.wait_for_stop, lane="quick", needs=()))
    compiling = pool.submit(chores.compile_afresh, needs=())
    until(lambda: pool.is_compiling_for(compiling))
    assert not pool.is_compiling_for(busy)
    busy.stop()
    compiling.stop()


def test_a_stopped_solve_keeps_its_best_plan(pool):
    scenario = load_sample("city")
    job = pool.submit(solve_task, scenario, "search", time_limit=3600, latest_only=True)
    until(lambda: job.latest and job.latest.routes)
    job.stop()
    best = (finished(job).result or job.latest).costed(scenario, "search")
    assert best.result.profit == best.history[-1].profit > 0


def test_one_worker_loads_a_solver_before_any_other_does(monkeypatch):
    events = []

    def run(worker, job):
        if job.call.args == ("search",):
            events.append("begin")
            time.sleep(0.2)
            events.append("end")
        job.end()

    monkeypatch.setattr(WorkerProcess, "run", run)
    pool = Pool()
    for job in [pool.submit(chores.own_pid, lane=lane) for lane in ("quick", "long", "background")]:
        finished(job)
    pool.close()
    assert events[:2] == ["begin", "end"]
    assert events.count("begin") == 3


def test_no_worker_outlives_a_killed_server(pytestconfig):
    script = (
        "import time; from priceroute.workers import Pool; from tests.workers import chores\n"
        "job = Pool().submit(chores.ignore_stop, needs=())\n"
        "while not (job.reports or job.done): time.sleep(0.02)\n"
        "print(job.latest, flush=True); time.sleep(600)"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=pytestconfig.rootpath, stdout=subprocess.PIPE) as server:
        worker = int(server.stdout.readline())
        assert not is_gone(worker)
        server.kill()
    until(lambda: is_gone(worker))


def test_a_large_matrix_is_shared_as_a_file_that_goes_with_it(pool):
    scenario = generate(400, 2).replace(distance_matrix=Matrix(np.arange(402.0**2).reshape(402, 402)))
    assert len(pack(scenario, may_shelve=True)) < scenario.distance_matrix.array.nbytes / 10
    job = finished(pool.submit(chores.mirror_matrix, scenario, needs=()))
    assert (job.reports, job.result) == ([False, 805], scenario)
    assert np.shares_memory(job.result.distance_matrix.array, scenario.distance_matrix.array)
    file = Path(scenario.distance_matrix.shelved.path)
    assert file.exists()
    del scenario, job
    finished(pool.submit(chores.own_pid, needs=()))  # a worker's thread holds its last job
    until(lambda: gc.collect() is not None and not file.exists())


def test_a_killed_servers_matrix_file_goes_at_the_next_start_and_a_live_ones_stays(tmp_path, monkeypatch):
    script = (
        "import numpy, sys; from priceroute.model.matrix import Matrix; from priceroute.workers.shelf import pack\n"
        "matrix = Matrix(numpy.ones((400, 400))); pack(matrix, may_shelve=True); print(flush=True); sys.stdin.read()"
    )
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    pipes, environment = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}, os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", script], env=environment, **pipes) as server:
        server.stdout.readline()
        remove_leftovers()
        (file,) = tmp_path.iterdir()
        server.kill()
    assert file.exists()
    remove_leftovers()
    assert not file.exists()


def test_whoever_has_no_job_running_goes_first_and_closing_keeps_what_was_reported():
    pool, ended = Pool({"long": 2}), []
    try:
        greedy = [pool.submit(chores.wait_for_stop, needs=(), owner="greedy") for _ in range(3)]
        for job in greedy[:2]:
            under_way(job)
        modest = pool.submit(chores.wait_for_stop, needs=(), owner="modest")
        modest.when_done(lambda: ended.append(modest.outcome))
        greedy[0].stop()
        until(lambda: modest.reports or greedy[2].reports)
        assert (greedy[2].state, pool.waiting("long")) == ("queued", 1)
    finally:
        pool.close()
    assert [(outcome.state, len(outcome.reports), outcome.error) for outcome in ended] == [("stopped", 1, None)]


def test_todays_scenario_is_worked_out_once_for_all_sketches(monkeypatch):
    scenario, calls = load_sample("wholesale").model_copy(), []
    today = cost_today(as_today(scenario), stored_plan(scenario, "today"))
    monkeypatch.setattr(tasks, "as_today", lambda scenario: calls.append(1) or as_today(scenario))
    assert [Sketch.of(today, []).costed(scenario, TODAY).result.profit for _ in range(3)] == [today.profit] * 3
    assert len(calls) == 1


def test_a_job_loads_the_rules_first_just_when_its_search_will_use_them():
    plain, pool = generate(4, 2), Pool({"long": 0})
    van = plain.fleet.replace(name="Van")
    for scenario in (
        *map(load_sample, sample_names()),
        plain.replace(fleet=van, other_fleets=[van.replace(name="Truck")]),
        plain.replace(fleet=van.replace(max_route_minutes=60), duration_matrix=Matrix(np.ones((6, 6)))),
        plain.replace(depots=[depot.replace(unit_cost=1) for depot in plain.depots]),
        plain.replace(customers=[customer.replace(zone="North") for customer in plain.customers]),
    ):
        for argument in (scenario, [(plain, None), (scenario, None)]):
            assert set(pool.submit(print, argument).needs) == {"search", kernels_for(scenario)}
        assert pool.submit(print, scenario, needs=()).needs == ()
