import threading
from concurrent.futures import BrokenExecutor, Executor, Future

import pytest

from priceroute.analysis import executors
from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import Axis
from priceroute.analysis.sweep import ExecutorLostError, sweep
from priceroute.generator import generate

SCENARIO, AXES, EFFORT = generate(8, 2), [Axis.between("capacity", 100, 200, 6)], Effort(iterations=5)


class Doomed(Executor):
    """Runs only the tasks with these numbers."""

    def __init__(self, numbers, fate):
        self.numbers, self.fate, self.submitted = numbers, fate, 0

    def submit(self, task):
        future, self.submitted = Future(), self.submitted + 1
        if self.submitted in self.numbers:
            future.set_result(task())
        elif self.fate == "refused":
            raise RuntimeError("cannot schedule new futures after shutdown")
        elif self.fate == "cancelled":
            future.cancel()
        else:
            future.set_exception(BrokenExecutor())
        return future


@pytest.mark.parametrize("fate", ["refused", "cancelled", "broken"])
@pytest.mark.parametrize(("numbers", "solved"), [((), 0), ((1, 2, 5), 3), (range(1, 9), 6)])
def test_every_finished_point_is_kept_even_those_after_the_first_loss(fate, numbers, solved):
    with pytest.raises(ExecutorLostError, match=f"with {solved} of 6 points solved") as lost:
        sweep(SCENARIO, AXES, EFFORT, executor=Doomed(numbers, fate))
    assert len(lost.value.points) == solved
    for point in lost.value.points:
        assert point.unfold(SCENARIO)[1].profit == pytest.approx(point.profit)


def test_a_dask_scheduler_that_goes_away_ends_the_sweep_with_its_points(monkeypatch):
    distributed = pytest.importorskip("distributed")
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster = distributed.LocalCluster(n_workers=1, processes=False, scheduler_kwargs={"dashboard": False}, **loopback)

    def report(update):
        if update.done == 3:
            monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0)
            cluster.close()

    stop = threading.Event()  # so that a sweep that hangs fails the test
    alarm = threading.Timer(120, stop.set)
    alarm.daemon = True
    alarm.start()
    with (
        cluster,
        executors.dask_cluster(cluster.scheduler_address, print) as executor,
        pytest.raises(ExecutorLostError) as lost,
    ):
        sweep(SCENARIO, AXES, EFFORT, executor=executor, report=report, stop=stop)
    assert len(lost.value.points) >= 3
