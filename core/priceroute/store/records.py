"""The kinds of record that a finding may hold, each under a tag that never changes.

A class may move or be renamed freely, and may gain fields that have defaults.
"""

from functools import cache

# Version 1.1.0 named a record by its module and its class, which had its tag's name.
_MODULES_OF_1_1 = {
    "analysis.effort": "Effort",
    "analysis.exchange": "Point",
    "analysis.parameters": "Axis",
    "analysis.policies": "Stage",
    "analysis.pricing_value": "Policy PricingValue",
    "analysis.sites.places": "Site Terms",
    "analysis.sites.proposals": "Proposal SiteStudy",
    "analysis.sweep": "Update",
    "analysis.zones": "Zoning",
    "model.fleet": "Fleet",
    "model.lines": "Costing DepotLine RouteLine StopLine Violation",
    "model.places": "Customer Depot",
    "model.result": "Result",
    "workers.job": "Outcome",
    "workers.tasks": "Moment Sketch",
}
FORMER_TAGS = {f"priceroute.{module}:{tag}": tag for module, tags in _MODULES_OF_1_1.items() for tag in tags.split()}


@cache
def records_by_tag() -> dict[str, type]:
    """Imported on first use: most starts of the dashboard read no finding."""
    from priceroute.analysis import effort, exchange, parameters, policies, pricing_value, sweep, zones
    from priceroute.analysis.sites import places as sites
    from priceroute.analysis.sites import proposals
    from priceroute.model import fleet, lines, places, result, week
    from priceroute.workers import job, tasks

    return {
        "Axis": parameters.Axis,
        "Costing": lines.Costing,
        "Customer": places.Customer,
        "Depot": places.Depot,
        "DepotLine": lines.DepotLine,
        "Effort": effort.Effort,
        "Fleet": fleet.Fleet,
        "Moment": tasks.Moment,
        "Outcome": job.Outcome,
        "Point": exchange.Point,
        "Policy": pricing_value.Policy,
        "PricingValue": pricing_value.PricingValue,
        "Proposal": proposals.Proposal,
        "Result": result.Result,
        "RouteLine": lines.RouteLine,
        "Site": sites.Site,
        "SiteStudy": proposals.SiteStudy,
        "Sketch": tasks.Sketch,
        "Stage": policies.Stage,
        "StopLine": lines.StopLine,
        "Terms": sites.Terms,
        "Update": sweep.Update,
        "Violation": lines.Violation,
        "Week": week.Week,
        "Zoning": zones.Zoning,
    }
