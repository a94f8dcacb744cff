"""A depot that the best plan uses is taken out. Does a site proposal on its terms earn as much again?"""

from pathlib import Path
from time import perf_counter

from benchmarks.tables import percent, print_table, shortfall
from priceroute import solve
from priceroute.analysis.effort import Effort
from priceroute.analysis.sites.places import Terms
from priceroute.analysis.sites.proposals import propose_sites, usual_seconds
from priceroute.generator import generate
from priceroute.solvers import prepare

_CASES = {"mild": {}, "tight depots": {"tight_depots": True}, "today's prices": {"today": True}}
_REFERENCE_SECONDS = 8


def run(data: Path | None) -> None:
    prepare("search")
    header = ("Scenario", "With its busiest depot", "Without", "With the proposed site", "Ahead by", "Seconds")
    rows = (_row(name, seed, options) for seed, (name, options) in enumerate(_CASES.items(), 701))
    print_table("A site proposal for 200 customers", header, rows)


def _row(name: str, seed: int, options: dict[str, bool]) -> tuple[str, ...]:
    scenario = generate(200, 8, seed, **options)
    reference = solve(scenario, time_limit=_REFERENCE_SECONDS)
    busiest = max(reference.costing.depots, key=lambda line: line.load).depot
    without = scenario.replace(depots=[depot for depot in scenario.depots if depot.id != busiest.id])
    began = perf_counter()
    study = propose_sites(without, Terms(busiest.fixed_cost, busiest.capacity), 1, Effort(2 * usual_seconds(without)))
    seconds = perf_counter() - began
    profits = [reference.profit, *(proposal.result.profit for proposal in study.proposals)]
    ahead = percent(-shortfall(profits[-1], reference.profit))
    return (name, *(f"{profit:,.0f}" for profit in profits), ahead, f"{seconds:.1f}")
