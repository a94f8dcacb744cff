"""Random numbers from Knuth's linear congruential generator: quicker than numba's, to run and to compile."""

import numpy as np

from priceroute.solvers.compiled import inlined
from priceroute.solvers.search.kernels.instance import Records

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_DROPPED = np.uint64(11)  # the low bits, which are far from random


@inlined
def chance(control: Records) -> float:
    """From 0 up to 1."""
    control[0].random = control[0].random * _MULTIPLIER + _INCREMENT
    return float(np.int64(control[0].random >> _DROPPED)) * 2.0**-53


@inlined
def below(control: Records, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return int(chance(control) * count)
