"""What customers would order if delivery cost nothing."""

import numpy as np

from priceroute.model.offers import Floats, all_offers
from priceroute.model.scenario import Scenario


def usual_orders(scenario: Scenario) -> tuple[Floats, Floats]:
    """Each customer's quantity and margin at the level that earns most from it; 0 if it buys at none."""
    offers = all_offers(scenario)
    margins = np.nan_to_num(offers.markup * offers.multiplier, nan=-np.inf)
    best = offers.kind, margins.argmax(axis=1)[offers.kind]
    quantities = np.array([customer.demand for customer in scenario.customers]) * np.nan_to_num(offers.multiplier[best])
    return quantities, offers.unit_margin[best] * quantities
