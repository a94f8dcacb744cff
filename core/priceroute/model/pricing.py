"""Demand curves, and the prices on offer."""

import math
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from priceroute.model.bounds import MAX_LEVELS, Amount, Change, Positive
from priceroute.model.demand import elastic_headroom, share_bought, stated_headroom
from priceroute.model.frozen_dict import FrozenDict
from priceroute.model.keys import Key
from priceroute.model.places import Customer
from priceroute.model.validation import Record

_FORMULA = "At price P, a customer buys its base demand × (a − bP)^(1/v)."
STEP_SLACK = 1e-9  # a price that is this near a step counts as on it


class Curve(Record):
    """A demand curve: at price P, a customer buys its base demand times (a - bP)^(1/v).

    An elasticity e stands for a = 1 + ve and b = ve / P0, where P0 is the customer's price today. The curve then passes
    through today's sales.
    """

    a: Annotated[
        Positive | None, Key("Market size (a)", f"Higher means that more is bought at every price. {_FORMULA}")
    ] = None
    b: Annotated[
        Amount | None,
        Key(
            "Price sensitivity (b)",
            f"Higher means that demand falls faster with price. It ends at the choke price, a/b. {_FORMULA}",
        ),
    ] = None
    elasticity: Annotated[
        Amount | None,
        Key(
            "Elasticity",
            "How many percent less is sold for each percent above today's price: at 2, 10% more sells about 20% less.",
            headings="(price|demand)elasticity",
            format=2,
        ),
    ] = None
    v: Annotated[
        Positive,
        Key("Curve shape (v)", f"At 1, demand falls in a straight line; below 1 it falls steeply at first. {_FORMULA}"),
    ]

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        missing = [letter for letter in "ab" if getattr(self, letter) is None]
        if self.elasticity is None and missing:
            verb = "is missing; add it" if len(missing) == 1 else "are missing; add them"
            raise ValueError(f"{' and '.join(missing)} {verb}, or give an elasticity in place of a and b")
        if self.elasticity is not None and len(missing) < 2:
            raise ValueError("an elasticity takes the place of a and b; give one or the other")
        return self

    @property
    def choke_price(self) -> float:
        """The price at which nothing is bought any more. A curve with an elasticity has it only `through` a price."""
        return self.a / self.b if self.a and self.b else math.inf

    def through(self, price_today: float | None) -> "Curve":
        """The curve of a customer who pays this price today, with `a` and `b`."""
        if self.elasticity is None or price_today is None:
            return self
        slope = self.v * self.elasticity
        return Curve.model_construct(a=1 + slope, b=slope / price_today, v=self.v)

    def multiplier(self, price: float, price_today: float | None = None) -> float | None:
        """Quantity bought per unit of base demand, or None from the choke price up."""
        return self._bought(price, 0.0, price_today)

    def _bought(self, cost: float, markup: float, price_today: float | None) -> float | None:
        if self.elasticity is None:
            headroom = stated_headroom(self.a, self.b, cost, markup)
        else:
            assert price_today, "a curve with an elasticity needs today's price"
            headroom = elastic_headroom(self.elasticity, self.v, cost * (1 + markup) / price_today - 1)
        return share_bought(headroom, self.v) if headroom > 0 else None


class Pricing(Curve):
    """The default demand curve, the cost `w` of a unit, the levels on offer and the segments' own curves."""

    w: Annotated[
        Positive,
        Key(
            "Cost of a unit (w)",
            "What one unit costs you to buy or make. A customer pays w × (1 + markup), and only the markup is income.",
            "price",
        ),
    ]
    markups: Annotated[
        tuple[Amount, ...],
        Field(max_length=MAX_LEVELS),
        Key("Markup levels", "Each served customer is charged one of these, on top of the cost of a unit.", "shares"),
    ] = ()
    price_changes: Annotated[
        tuple[Change, ...],
        Field(max_length=MAX_LEVELS),
        Key("Price changes", "Each served customer gets one of these changes to today's price.", "shares", format=2),
    ] = ()
    price_step: Annotated[
        Positive | None,
        Key(
            "Price step",
            "A changed price is rounded to a multiple of this, such as 0.05, towards today's price.",
            "price",
            empty="Not rounded",
            format=2,
        ),
    ] = None
    segments: Annotated[dict[str, Curve], AfterValidator(lambda curves: FrozenDict(curves))] = Field(
        default=FrozenDict()
    )

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if not self.levels:
            raise ValueError("markups is empty; give at least one, or price_changes in their place")
        if self.markups and self.price_changes:
            raise ValueError("price_changes take the place of markups; give one or the other")
        if self.price_step and not self.price_changes:
            raise ValueError("price_step rounds changed prices, so it needs price_changes; add them, or remove it")
        return self

    @property
    def levels(self) -> tuple[float, ...]:
        """The markups, or the changes to today's price."""
        return self.markups or self.price_changes

    def curve(self, segment: str | None) -> Curve:
        return self.segments[segment] if segment else self

    def curve_for(self, customer: Customer) -> Curve:
        """The customer's own curve, always with `a` and `b`."""
        return self.curve(customer.segment).through(customer.price_today)

    def cost_for(self, customer: Customer) -> float:
        """Of one of its units."""
        return customer.unit_cost or self.w

    def price_for(self, customer: Customer, markup: float) -> float:
        return self.cost_for(customer) * (1 + markup)

    def margin_for(self, customer: Customer, markup: float) -> float:
        """On one unit."""
        return self.cost_for(customer) * markup

    def markup_of(self, customer: Customer, price: float) -> float:
        return price / self.cost_for(customer) - 1

    def markup_for(self, customer: Customer, level: float) -> float:
        """The markup that one of the `levels` means for the customer, were it not locked."""
        if not self.price_changes or customer.price_today is None:
            return level
        return self.markup_of(customer, self._changed_price(customer.price_today, level))

    def locked_markup(self, customer: Customer) -> float | None:
        is_kept = customer.keep_price and customer.price_today
        return self.markup_of(customer, customer.price_today or 0) if is_kept else customer.markup

    def markups_for(self, customer: Customer) -> tuple[float, ...]:
        """The customer's markup at each level, or only its locked one. Some may reach its choke price."""
        if (locked := self.locked_markup(customer)) is not None:
            return (locked,)
        return self.markups or tuple(self.markup_for(customer, change) for change in self.price_changes)

    def multiplier_for(self, customer: Customer, markup: float) -> float | None:
        """Quantity bought per unit of base demand at a markup, or None from the choke price up."""
        return self.curve(customer.segment)._bought(self.cost_for(customer), markup, customer.price_today)

    # The same three for a customer without a cost of its own.

    def price(self, markup: float) -> float:
        return self.w * (1 + markup)

    def markup_at(self, level: float, price_today: float | None) -> float:
        is_markup = not self.price_changes or price_today is None
        return level if is_markup else self._changed_price(price_today or 0, level) / self.w - 1

    def multiplier_at(
        self, markup: float, segment: str | None = None, price_today: float | None = None
    ) -> float | None:
        return self.curve(segment)._bought(self.w, markup, price_today)

    def _changed_price(self, today: float, change: float) -> float:
        price, step = today * (1 + change), self.price_step
        if step and change > 0:
            return max(today, step * math.floor(price / step + STEP_SLACK))
        if step and change < 0:
            return min(today, step * math.ceil(price / step - STEP_SLACK))
        return price
