"""A plan: routes and markups, and nothing that can be worked out from them."""

from dataclasses import dataclass
from typing import Any, Self

from pydantic import ConfigDict

from priceroute.model.scenario import require_known_format
from priceroute.model.validation import Record


@dataclass(frozen=True, slots=True)
class Stop:
    customer: str
    markup: float


@dataclass(frozen=True, slots=True)
class Route:
    """One vehicle's trip from a depot and back, with its stops in driving order."""

    depot: str
    stops: tuple[Stop, ...]
    fleet: str | None = None  # its kind of vehicle, by name; None is the first


@dataclass(frozen=True, slots=True)
class Plan:
    routes: tuple[Route, ...] = ()

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """The routes of a parsed plan file. Its figures are ignored: only `evaluate` is trusted with those."""
        if isinstance(data, dict):
            require_known_format(data.get("format"), "plan")
        routes = _Plan.from_dict(data).routes
        return cls(tuple(Route(r.depot, tuple(Stop(s.customer, s.markup) for s in r.stops), r.fleet) for r in routes))

    @property
    def format(self) -> int:
        """The oldest that can hold it."""
        return 2 if any(route.fleet for route in self.routes) else 1

    def to_dict(self) -> dict[str, Any]:
        return {
            "routes": [
                {
                    "depot": route.depot,
                    **({"fleet": route.fleet} if route.fleet else {}),
                    "stops": [{"customer": s.customer, "markup": s.markup} for s in route.stops],
                }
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
    fleet: str | None = None


class _Plan(_Written):
    routes: tuple[_Route, ...]
