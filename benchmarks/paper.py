"""All four methods on the paper's eight instances, beside the published profits."""

from pathlib import Path

import priceroute
from benchmarks.tables import print_table

# Seconds. Only `milp` is expected to use all of its time, so that the tables take under four minutes.
TIME_LIMITS = {"search": 1, "two-phase": 10, "milp": 15, "exact": 8}
# Table 2 of Ibarra-Delgado et al. (2019): branch-and-price, two-phase, and the MILP in CPLEX.
PUBLISHED = {
    "Pe-12x2x6": (71.08, 65.28, 71.08),
    "Pe-12x2x11": (96.66, 91.09, 96.66),
    "G-21x5x6": (17859, 17064.727, 17775.06),
    "G-21x5x11": (18391.9, 17520.293, 18290.59),
    "G-22x5x6": (8927.72, 8840.96, 8667.44),
    "G-22x5x11": (9097.83, 8936.687, 9097.83),
    "M-27x5x6": (2927.16, 2926.5927, 2927.16),
    "M-27x5x11": (3543.58, 3492.1874, 3543.58),
}


def run(data: Path | None) -> None:
    if data is None or not (data / "pmlrp").is_dir():
        print("Skipped: the paper's instances need a data folder that holds pmlrp/.")
        return
    profits, proofs = [], []
    for name, published in PUBLISHED.items():
        scenario = priceroute.read(data / "pmlrp" / f"{name}.json")
        results = {method: priceroute.solve(scenario, method, limit) for method, limit in TIME_LIMITS.items()}
        profits.append([name, *map(_profit, results.values()), *map(_figure, published)])
        seconds = [f"{result.seconds:.1f}" for result in results.values()]
        proofs.append([name, *seconds, _figure(results["milp"].bound), _figure(results["exact"].bound)])
    print_table(
        "Profit on the paper's instances (fleet size and cost per distance are fitted; * is proven optimal)",
        [
            "Instance",
            *(f"{method}, at most {limit} s" for method, limit in TIME_LIMITS.items()),
            *(f"Published {method}" for method in ("branch-and-price", "two-phase", "MILP")),
        ],
        profits,
    )
    print_table(
        "Time and upper bounds in the same runs",
        ["Instance", *(f"{method}, s" for method in TIME_LIMITS), "milp bound", "exact bound"],
        proofs,
    )


def _profit(result: priceroute.Result) -> str:
    return _figure(result.profit) + ("*" if result.status == "optimal" else "")


def _figure(value: float | None) -> str:
    return "none" if value is None else f"{value:,.2f}"
