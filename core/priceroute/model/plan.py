"""A plan: routes and markups, and nothing that can be worked out from them."""

from dataclasses import dataclass
from typing import Any, Self

from pydantic import ConfigDict

from priceroute.model.scenario import require_known_format
from priceroute.model.validation import Record

PLAN_FORMAT = 1


@dataclass(frozen=True, slots=True)
class Stop:
    customer: str
    markup: float


@dataclass(frozen=True, slots=True)
class Route:
    """One vehicle's trip from a depot and back, with its stops in driving order."""

    depot: str
    stops: tuple[Stop, ...]


@dataclass(frozen=True, slots=True)
class Plan:
    routes: tuple[Route, ...] = ()

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """The routes of a parsed plan file. Its figures are ignored: only `evaluate` is trusted with those."""
        if isinstance(data, dict):
            require_known_format(data.get("format"), "plan")
        routes = _Plan.from_dict(data).routes
        return cls(tuple(Route(r.depot, tuple(Stop(s.customer, s.markup) for s in r.stops)) for r in routes))

    def to_dict(self) -> dict[str, Any]:
        return {
            "routes": [
                {"depot": route.depot, "stops": [{"customer": s.customer, "markup": s.markup} for s in route.stops]}
                for route in self.routes
            ]
        }


class _Written(Record):
    model_config = ConfigDict(extra="ignore")


class _Stop(_Written):
    customer: str
    markup: float


class _Route(_Written):
    depot: str
    stops: tuple[_Stop, ...]


class _Plan(_Written):
    routes: tuple[_Route, ...]
