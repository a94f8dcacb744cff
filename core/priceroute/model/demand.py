"""The demand curve: at price P, a customer buys its base demand times headroom ** (1 / v).

Each function takes numbers or arrays. All parts of the product use these, so they agree on a price at the choke price.
"""

from typing import Any

import numpy as np


def stated_headroom(a: Any, b: Any, cost: Any, markup: Any) -> Any:
    """a - bP, for a price given as a markup on a cost."""
    return a - b * cost * (1 + markup)


def elastic_headroom(elasticity: Any, v: Any, rise: Any) -> Any:
    """At a price that is this share above today's."""
    return 1 - v * elasticity * rise


def share_bought(headroom: Any, v: Any) -> Any:
    """Of the base demand; 0 from the choke price up."""
    return (max(headroom, 0.0) if type(headroom) is float else np.maximum(headroom, 0)) ** (1 / v)
