"""Made-up depots for customers who come without any, and the sample's numbers that a user's own data is left with."""

import math

from priceroute.analysis.sites.places import spread_addresses
from priceroute.editing.orders import usual_orders
from priceroute.editing.places import with_places
from priceroute.model.assumptions import assume, curve_mark
from priceroute.model.places import Depot
from priceroute.model.scenario import Scenario
from priceroute.model.settings import INPUTS, settings_in_use

_SHARE_OF_MARGIN = 0.08  # what one depot would cost, if it were the only site


def with_made_up_depots(scenario: Scenario) -> Scenario:
    """A few possible sites among the customers, in place of the depots."""
    count = min(12, max(2, round(math.sqrt(len(scenario.customers)) / 2)))
    addresses = (scenario.customers[at] for at in spread_addresses(scenario, count))  # so never in a lake
    depots = [
        Depot(id=f"D{n}", name=f"Site {n}", fixed_cost=0, **{axis: getattr(address, axis) for axis in scenario.axes})
        for n, address in enumerate(addresses, 1)
    ]
    sited = with_places(scenario, "depots", depots, [None] * len(depots))
    return price_made_up_depots(assume(sited, ["depots", "depots.fixed_cost"]))


def price_made_up_depots(scenario: Scenario) -> Scenario:
    """In proportion to the margin, and to two digits, so that nobody takes it for a measurement."""
    margin = max(float(usual_orders(scenario)[1].sum()), 0)
    cost = min(float(f"{_SHARE_OF_MARGIN * margin / math.sqrt(len(scenario.depots) or 1):.2g}"), 1e15)
    return scenario.replace(depots=[depot.replace(fixed_cost=cost) for depot in scenario.depots])


def has_new_customers(sample: Scenario, edited: Scenario) -> bool:
    """Whether one edit brought mostly other customers, as when a planner pastes their own over a sample's."""
    if edited.customers == sample.customers:
        return False
    old = {(c.x, c.y, c.lat, c.lon) for c in sample.customers}
    return 2 * sum((c.x, c.y, c.lat, c.lon) not in old for c in edited.customers) > len(edited.customers)


def with_settings_assumed(scenario: Scenario, *, depots_too: bool) -> Scenario:
    """A sample's numbers are only assumptions about anyone else's customers."""
    settings = [name for name, setting in settings_in_use(scenario).items() if name in INPUTS and setting.part]
    stated = [name for name in settings if name not in ("a", "b", "elasticity", "v") and INPUTS[name].of(scenario)]
    curves = map(curve_mark, (None, *scenario.pricing.segments))
    return assume(scenario, [*stated, *curves, "detour_factor", *["depots"] * depots_too])
