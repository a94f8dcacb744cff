"""Cuts and splits, drawn from blends of plans, must lose no plan."""

import numpy as np
import pytest

from priceroute.generator import generate
from priceroute.model.problem import Problem, Tour
from priceroute.solvers.exact.branching import detailed_splits
from priceroute.solvers.exact.network import Network
from priceroute.solvers.exact.tolls import load_cuts
from tests.support.tiny import line_scenario


def amounts_of(network, tours):
    amounts = network.features_of(tours).sum(axis=0)
    amounts[network.open[[tour.depot for tour in tours]]] = 1
    return amounts


def holds(row, amounts):
    return row.lower - 1e-9 <= row.weights @ amounts[row.features] <= row.upper + 1e-9


def packings(room, largest):
    yield []
    for load in range(1, min(room, largest) + 1):
        yield from ([load, *rest] for rest in packings(room - load, load))


def one_customer_per_load(room):
    customers = [{"demand": load} for load in range(1, 9)]
    scenario = line_scenario(customers, [{"capacity": room}], fleet={"capacity": 8}, pricing={"markups": [0.5]})
    network = Network(Problem(scenario))
    assert network.problem.quantity[:, 0] == pytest.approx(range(1, 9))
    return network, [Tour(0, ((customer, 0),)) for customer in range(8)]


def test_a_depot_cannot_send_one_and_a_half_full_vehicles():
    network, tours = one_customer_per_load(12)
    blend = (amounts_of(network, [tours[7]]) + amounts_of(network, [tours[7]] * 2)) / 2
    (cut,) = load_cuts(network, blend)
    assert not holds(cut, blend)


@pytest.mark.parametrize("room", [6, 8, 12, 13, 16, 18])
def test_cuts_on_loads_allow_every_way_to_fill_a_depot(room):
    (network, tours), dice = one_customer_per_load(room), np.random.default_rng(room)
    plans = [amounts_of(network, [tours[load - 1] for load in loads]) for loads in packings(room, 8) if loads]
    cuts = []
    for _ in range(60):
        loads = dice.integers(1, min(room, 8) + 1, 3)
        shares = dice.random(3)
        blend = shares * room / (shares @ loads) @ network.features_of([tours[load - 1] for load in loads])
        blend[network.open] = 1
        cuts += load_cuts(network, blend)
    assert len(cuts) > 10
    assert all(holds(cut, plan) for cut in cuts for plan in plans)


@pytest.mark.parametrize("seed", range(5))
def test_a_split_cuts_off_the_blend_and_keeps_each_plan_on_one_side_whichever_way_it_is_driven(seed):
    network, dice = Network(Problem(generate(12, 3, seed))), np.random.default_rng(seed)

    def random_plan():
        routes = np.array_split(dice.permutation(12)[: dice.integers(6, 13)], 3)
        return [Tour(int(dice.integers(3)), tuple((int(customer), 0) for customer in route)) for route in routes]

    plans = [random_plan() for _ in range(30)]
    blend = sum(amounts_of(network, plan) for plan in plans[:3]) / 3
    splits = detailed_splits(network, blend)
    assert any(len(split[0].features) > 2 for split in splits)
    for split in splits:
        assert not any(holds(row, blend) for row in split)
        for plan in plans:
            forwards, backwards = (
                amounts_of(network, [Tour(depot, stops[::way]) for depot, stops, *_ in plan]) for way in (1, -1)
            )
            assert sorted(holds(row, forwards) for row in split) == [False, True]
            assert holds(split[0], forwards) == holds(split[0], backwards)
