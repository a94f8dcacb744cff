"""Proposed sites as a table, and as a map of how much the place matters."""

import math

from priceroute.analysis.sites.proposals import Proposal, SiteStudy
from priceroute.figures import palette
from priceroute.figures.drawing import Dot, Drawing, Pin, Ramp, Symbol, empty_drawing, point_of
from priceroute.figures.ledger import headline_digits
from priceroute.figures.tables import PlanTable, Units
from priceroute.model.numbers import count, fixed, in_currency, money


def sites_table(study: SiteStudy) -> PlanTable:
    baseline, rows = study.proposals[0], []
    was_open = baseline.result.costing.open_depots if baseline.result.costing else ()
    for number, proposal in enumerate(study.proposals):
        costing = proposal.result.costing
        is_open = {depot.id for depot in costing.open_depots} if costing else set()
        sites = "; ".join(depot.label.removeprefix("New site ") for depot in proposal.depots) or None
        closed = "; ".join(depot.label for depot in was_open if costing and depot.id not in is_open) or None
        gain = _gain(study.proposals[number - 1], proposal) if number else None
        rows.append((number, sites, closed, proposal.result.profit, gain))
    money_in = Units(baseline.scenario).money
    columns = {"New depots": "whole", "Where": "text", "In place of": "text", money_in("Profit"): "money"}
    return PlanTable("Sites", columns | {money_in("Gain from the last"): "written"}, rows).trimmed()  # type: ignore[arg-type]


def sites_verdict(study: SiteStudy) -> str:
    best, baseline = study.best, study.proposals[0]
    if best is baseline:
        if len(study.proposals) == 1:
            return "No site has been tried yet."
        return "No new depot was found that pays on these terms."
    where = " and ".join(depot.label.removeprefix("New site ") for depot in best.depots)
    if baseline.result.profit is None:
        return f"No plan was found without a new depot, and one was with a site {where}."
    gain = in_currency(str(_gain(baseline, best)).lstrip("+"), best.scenario.currency)
    return f"{count(len(best.sites), 'new depot')} would earn {gain} more, {where}."


def draw_sites(study: SiteStudy) -> Drawing:
    """Each address, coloured by what one new depot there would gain at least."""
    scenario, base = study.proposals[0].scenario, study.proposals[0].result.profit or 0
    drawing, gains = empty_drawing(scenario), {id: profit - base for id, profit in study.profit_at.items()}
    ends = (min(gains.values(), default=0), max(gains.values(), default=0))
    radius = round(min(9.0, max(3.0, 110 / math.sqrt(len(gains) or 1))), 1)
    for customer in sorted((c for c in scenario.customers if c.id in gains), key=lambda c: gains[c.id]):
        gain = money(gains[customer.id], signed=True, currency=scenario.currency)
        tooltip = f"{customer.label}\nOne new depot here: {gain} or better"
        drawing.dots.append(
            Dot(point_of(scenario, customer), tooltip, palette.markup_colour(gains[customer.id], ends), radius)
        )
    drawing.pins += [Pin(point_of(scenario, depot), depot.label, palette.NEUTRAL) for depot in scenario.depots]
    for depot in study.proposals[1].depots if study.proposals[1:] else ():
        drawing.pins.append(Pin(point_of(scenario, depot), depot.label, palette.TOTAL, "Best place"))
    drawing.legend = [Symbol("square", "Present depot", palette.NEUTRAL), Symbol("square", "New", palette.TOTAL)]
    low, high = (money(end, signed=True, currency=scenario.currency) for end in ends)
    drawing.ramp = Ramp("Gain", low, high)
    return drawing


def _gain(before: Proposal, after: Proposal) -> str | None:
    """The difference of the two profits as they are written."""
    if not (before.result.costing and after.result.costing):
        return None
    digits = headline_digits(after.result.costing)
    return fixed(round(after.worth, digits) - round(before.worth, digits), digits, signed=True)
