"""Groups of customers that a fractional solution enters less often than any plan would."""

import numpy as np

from priceroute.solvers.exact.kernels.graph import Floats, Integers

_LARGEST_GROUP = 40
_GROUPS_PER_CUSTOMER = 1.5
_LEAST_VIOLATION = 0.05


def poorly_entered(edges: Floats, unserved: Floats, loads: Floats, most: int) -> list[Integers]:
    """The worst groups that overlap little. `edges` is the traffic between customers, in both directions together.

    A group is entered if one of it is served, and once for each vehicle that its `loads` need.
    """
    groups = _shortfalls(edges, unserved, loads)
    chosen: list[Integers] = []
    uses = np.zeros(len(edges), dtype=int)
    for group in sorted(groups, key=lambda group: (-round(groups[group], 1), len(group))):
        if len(chosen) < most and uses[members := np.array(group)].mean() < _GROUPS_PER_CUSTOMER:
            uses[members] += 1
            chosen.append(members)
    return chosen


def vehicles_for(loads: Floats) -> Floats:
    return np.ceil(loads - 1e-9)


def _shortfalls(edges: Floats, unserved: Floats, loads: Floats) -> dict[tuple[int, ...], float]:
    """Groups, with how much too little they are entered. One grows from each customer, along its strongest ties."""
    seeds, size = np.arange(len(edges)), min(len(edges), _LARGEST_GROUP)
    members = np.repeat(seeds[:, None], size, axis=1)
    ties = edges.copy()  # [seed, customer]; minus infinity for a member
    pull = np.where(ties > 0, ties + unserved, 0)
    ties[seeds, seeds] = pull[seeds, seeds] = -np.inf
    entries, load, needed = 1 - unserved, loads.copy(), 1 - unserved
    neighbours = np.argsort(-edges, axis=1)[:, : np.count_nonzero(edges, axis=1).max(initial=0)]
    groups = {}
    for count in range(1, size):
        joining = members[:, count] = pull.argmax(axis=1)
        entries += 1 - unserved[joining] - ties[seeds, joining]
        load += loads[joining]
        needed = np.maximum(np.maximum(needed, 1 - unserved[joining]), vehicles_for(load))
        touched = seeds[:, None], neighbours[joining]
        ties[touched] += edges[joining[:, None], touched[1]]
        pull[touched] = ties[touched] + unserved[touched[1]] * (ties[touched] > 0)
        ties[seeds, joining] = pull[seeds, joining] = -np.inf
        for seed in np.flatnonzero(needed - entries > _LEAST_VIOLATION).tolist():
            groups[tuple(sorted(members[seed, : count + 1].tolist()))] = needed[seed] - entries[seed]
    return groups
