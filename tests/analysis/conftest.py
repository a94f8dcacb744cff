import random
from dataclasses import replace

import pytest

from priceroute import Plan, Route, Stop, evaluate


@pytest.fixture(scope="session")
def random_plan():
    """Makes a valid plan by chance, without any solver; None if that leaves out a customer who must be served."""

    def make(scenario, seed):
        dice, routes = random.Random(seed), []

        def kind():
            return dice.choice(scenario.fleets).name if scenario.other_fleets else None

        for customer in scenario.customers:
            for _ in range(6 if customer.status == "serve" else dice.randint(0, 4)):
                stop = Stop(customer.id, dice.choice(scenario.pricing.markups_for(customer)))
                at = dice.randint(0, len(routes))
                route = routes[at] if at < len(routes) else Route(dice.choice(scenario.depots).id, (), kind())
                grown = [*routes[:at], replace(route, stops=(*route.stops, stop)), *routes[at + 1 :]]
                if all(v.rule == "customer_unserved" for v in evaluate(scenario, Plan(tuple(grown))).violations):
                    routes = grown
                    break
        plan = Plan(tuple(routes))
        return None if evaluate(scenario, plan).violations else plan

    return make
