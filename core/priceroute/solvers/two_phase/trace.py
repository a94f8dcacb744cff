"""The steps that `two-phase` records in `Result.trace`: one `Round` after another, then one `Selection`."""

from dataclasses import dataclass

from priceroute.model.plan import Route


@dataclass(frozen=True, slots=True)
class Round:
    """One pass through the loop of the paper's Fig. 1."""

    depot: str
    nearest_count: int  # how many of its nearest waiting customers the depot was judged by
    nearest_distance: float  # the sum of the distances to them, which no other depot beat
    room: float  # the smaller of vehicle capacity and what the depot had left
    subgroup: tuple[str, ...]  # in the order they were added
    smallest_load: float  # what the subgroup buys at its highest markups
    route: Route | None  # None if no route paid, which drops the depot
    load: float
    profit: float  # U_r: margins and penalties spared, less driving, hours, handling and the vehicle
    proven: bool  # whether the one-vehicle MILP was solved to optimality


@dataclass(frozen=True, slots=True)
class Selection:
    """Phase 2."""

    kept: tuple[int, ...]  # positions in the trace of the rounds whose routes make up the plan
