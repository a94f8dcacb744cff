"""Functions for workers to run in the tests."""

import os
import time

from priceroute.model.errors import InputError


def add(a, b, *, report, stop):
    print("Printing must not disturb the pipe.")
    report(a)
    report(b)
    return a + b


def mirror_matrix(scenario, *, report, stop):
    report(scenario.distance_matrix.array.flags.owndata)
    report(scenario.distance_matrix[2][1])
    return scenario


def own_pid(*, report, stop):
    return os.getpid()


def wait_for_stop(*, report, stop):
    report(os.getpid())
    stop.wait()
    return "stopped politely"


def ignore_stop(*, report, stop):
    report(os.getpid())
    time.sleep(600)


def count_then_wait(upto, *, report, stop):
    for number in range(1, upto + 1):
        report(number)
    stop.wait()


def refuse(*, report, stop):
    raise InputError("The capacity must be above 0.")


def crash(*, report, stop):
    raise KeyError("a secret detail")


def compile_afresh(*, report, stop):
    import numba

    def double(value):
        return 2 * value

    double.__module__ = "priceroute.pretended"
    numba.njit(double)(1)
    stop.wait()
