import math
import os


def seeds(count):
    """For a slow property test: the first third, or all with PRICEROUTE_ALL_SEEDS=1."""
    return range(count if os.environ.get("PRICEROUTE_ALL_SEEDS") == "1" else math.ceil(count / 3))
