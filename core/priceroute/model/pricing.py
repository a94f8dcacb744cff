"""Demand curves, and the prices on offer."""

import math
from typing import Annotated

from pydantic import Field

from priceroute.model.bounds import MAX_LEVELS, Amount, Positive
from priceroute.model.keys import Key
from priceroute.model.validation import Record

_FORMULA = "At price P, a customer buys its base demand × (a − bP)^(1/v)."


class Curve(Record):
    """A demand curve: at price P, a customer buys its base demand times (a - bP)^(1/v)."""

    a: Annotated[Positive, Key("Market size (a)", f"Higher means that more is bought at every price. {_FORMULA}")]
    b: Annotated[
        Amount,
        Key(
            "Price sensitivity (b)",
            f"Higher means that demand falls faster with price. It ends at the choke price, a/b. {_FORMULA}",
        ),
    ]
    v: Annotated[
        Positive,
        Key("Curve shape (v)", f"At 1, demand falls in a straight line; below 1 it falls steeply at first. {_FORMULA}"),
    ]

    @property
    def choke_price(self) -> float:
        """The price at which nothing is bought any more."""
        return self.a / self.b if self.b else math.inf

    def multiplier(self, price: float) -> float | None:
        """Quantity bought per unit of base demand, or None from the choke price up."""
        headroom = self.a - self.b * price
        return headroom ** (1 / self.v) if headroom > 0 else None


class Pricing(Curve):
    """The default demand curve, the base price `w`, the markup levels and the segments' own curves."""

    w: Annotated[
        Positive,
        Key(
            "Base price (w)",
            "What one unit costs you. A customer pays w × (1 + markup), and only the markup is income.",
            "money",
            headings="baseprice",
        ),
    ]
    markups: Annotated[
        tuple[Amount, ...],
        Field(min_length=1, max_length=MAX_LEVELS),
        Key("Markup levels", "Each served customer is charged one of these, on top of w.", "shares"),
    ]
    segments: dict[str, Curve] = Field(default={})

    def curve(self, segment: str | None) -> Curve:
        return self.segments[segment] if segment else self

    def price(self, markup: float) -> float:
        return self.w * (1 + markup)

    def multiplier_at(self, markup: float, segment: str | None = None) -> float | None:
        """Quantity bought per unit of base demand at a markup, or None from the choke price up."""
        curve = self.curve(segment)
        # Multiplied in this order everywhere, so that all parts agree on a level exactly at the choke price.
        headroom = curve.a - curve.b * self.w * (1 + markup)
        return headroom ** (1 / curve.v) if headroom > 0 else None
