"""HiGHS keeps the first number of threads that it is run with, for each calling thread."""

from concurrent.futures import ThreadPoolExecutor

import highspy


def after_other_use_of_highs(work):
    """What `work` returns on a thread that has run HiGHS with two threads, as a calling program may have."""

    def both():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        try:
            return work()
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    with ThreadPoolExecutor(1) as fresh:
        return fresh.submit(both).result()
