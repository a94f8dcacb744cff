"""What a solve returns, and the plan file that it is written as."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from priceroute.model.costing import evaluate
from priceroute.model.lines import Costing
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]
_RULED_OUT = (
    'No plan can serve every customer marked "serve". Raise the limits on vehicles, depots or routes, or mark fewer '
    'customers "serve".'
)


@dataclass(frozen=True)
class Result:
    """A plan with its costing. Without a plan, `plan` has no routes and `costing` and `profit` are None."""

    status: Status
    method: str
    plan: Plan = field(repr=False)
    costing: Costing | None = field(repr=False)
    bound: float | None
    seconds: float
    message: str = ""
    trace: tuple[Any, ...] = field(default=(), repr=False)  # the steps of a method that records them
    inputs: str = field(default="", repr=False, compare=False)  # the fingerprint of what `solve` was given

    @property
    def profit(self) -> float | None:
        return self.costing.profit if self.costing else None

    @property
    def gap(self) -> float | None:
        """At most how far the profit is below the best possible, as a share of the larger of profit and bound."""
        profit = self.profit
        if profit is None or self.bound is None:
            return None
        return 0.0 if self.status == "optimal" else (self.bound - profit) / max(abs(self.bound), abs(profit))

    def with_bound(self, bound: float) -> "Result":
        """This result, knowing one more proven upper bound for the same scenario."""
        if self.status == "infeasible":
            return self
        status, stated = judge(self.profit, bound if self.bound is None else min(bound, self.bound))
        # The message of a result without a plan says that one may yet exist.
        return replace(
            self, status=status, bound=stated, message=_RULED_OUT if status == "infeasible" else self.message
        )

    def to_dict(self) -> dict[str, Any]:
        """The plan file."""
        return {
            "format": self.plan.format,
            "status": self.status,
            "method": self.method,
            "profit": self.profit,
            "bound": self.bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "message": self.message,
            **(describe_costing(self.costing, self.plan) if self.costing else {"routes": []}),
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any], scenario: Scenario) -> Self:
        """Read back `to_dict`, given the scenario that was solved."""
        plan = Plan.from_dict(data)
        costing = evaluate(scenario, plan) if data["status"] in ("optimal", "feasible") else None
        return cls(data["status"], data["method"], plan, costing, data["bound"], data["seconds"], data["message"])


def is_telling(result: Result, most_gap: float = 0.1) -> bool:
    """Whether its bound says something. A wider gap is nearly all the bound's own, and would only mislead."""
    return result.gap is not None and result.gap <= most_gap


def judge(profit: float | None, bound: float) -> tuple[Status, float | None]:
    """The status that a profit and a proven bound justify, and the bound to state.

    A bound of plus infinity knows nothing; one of minus infinity proves that no plan exists.
    """
    if profit is None:
        return "infeasible" if bound == -float("inf") else "no_plan", bound if abs(bound) < float("inf") else None
    slack = 1e-6 * max(1, abs(profit))
    if bound == float("inf") or bound < profit - slack:  # a bound that a real plan beats proves nothing
        return "feasible", None
    return "optimal" if bound - profit <= slack else "feasible", max(bound, profit)


def describe_costing(costing: Costing, plan: Plan) -> dict[str, Any]:
    """The keys of a plan file that follow from its routes."""
    parts = ["margin", "depot_cost", "driving_cost", "vehicle_cost", "penalty_cost"]
    parts += [part for part in ("time_cost", "handling_cost") if getattr(costing, part)]
    has_days, names_fleets = plan.has_days, any(route.fleet for route in plan.routes)
    return {
        "breakdown": {part: getattr(costing, part) for part in parts},
        "open_depots": [depot.id for depot in costing.open_depots],
        "unserved": [customer.id for customer in costing.unserved],
        "routes": [
            {
                "depot": route.depot.id,
                **({"fleet": route.fleet.name} if route.fleet and names_fleets else {}),
                **({"day": route.day} if has_days else {}),
                "load": route.load,
                "distance": route.distance,
                **({} if route.minutes is None else {"minutes": route.minutes}),
                **({} if route.departure is None else {"departure": route.departure}),
                "stops": [
                    {"customer": s.customer.id, "markup": s.markup, "price": s.price, "quantity": s.quantity}
                    for s in route.stops
                ],
            }
            for route in costing.routes
        ],
    }
