import pytest

from pages.shared import jobs
from priceroute.workers import Job
from priceroute.workers.job import Call


class IdlePool:
    def submit(self, function):
        return Job(Call(function))


@pytest.fixture(autouse=True)
def idle_pool(monkeypatch):
    monkeypatch.setattr(jobs, "shared_pool", IdlePool)
    monkeypatch.setattr(jobs, "_common", {})


def test_a_class_shares_one_job_which_only_a_failure_lets_start_again():
    first = jobs.common_job("lesson", print)
    jobs.forget_failure("lesson")
    assert jobs.common_job("lesson", print) is first
    first.end(error="The worker died.")
    assert jobs.common_job("lesson", print) is first
    jobs.forget_failure("lesson")
    assert not jobs.common_job("lesson", print).done
