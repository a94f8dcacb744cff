"""A plan: routes and markups, and nothing that can be worked out from them."""

from dataclasses import dataclass
from typing import Any, Self

from pydantic import ConfigDict

from priceroute.model.scenario import require_known_format
from priceroute.model.validation import Record
from priceroute.model.week import busiest_days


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
    day: int = 1  # counted through the cycle


@dataclass(frozen=True, slots=True)
class Plan:
    routes: tuple[Route, ...] = ()

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """The routes of a parsed plan file. Its figures are ignored: only `evaluate` is trusted with those."""
        if isinstance(data, dict):
            require_known_format(data.get("format"), "plan")
        routes = _Plan.from_dict(data).routes
        return cls(
            tuple(Route(r.depot, tuple(Stop(s.customer, s.markup) for s in r.stops), r.fleet, r.day) for r in routes)
        )

    @property
    def format(self) -> int:
        """The oldest that can hold it."""
        return 3 if self.has_days else 2 if any(route.fleet for route in self.routes) else 1

    @property
    def vehicles(self) -> int:
        """Of each kind at each depot, as many as the busiest day needs."""
        return sum(busiest_days((route.depot, route.fleet, route.day) for route in self.routes).values())

    @property
    def has_days(self) -> bool:
        return any(route.day != 1 for route in self.routes)

    def to_dict(self) -> dict[str, Any]:
        has_days = self.has_days
        return {
            "routes": [
                {
                    "depot": route.depot,
                    **({"fleet": route.fleet} if route.fleet else {}),
                    **({"day": route.day} if has_days else {}),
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
    day: int = 1


class _Plan(_Written):
    routes: tuple[_Route, ...]
