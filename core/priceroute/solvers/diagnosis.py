"""Why a scenario has no plan, or only an empty one."""

from priceroute.solvers.run import Run


def rule_out(run: Run) -> bool:
    return False


def explain_outcome(run: Run) -> str:
    return ""
