"""What the files left out: filled in, told, and marked as assumed."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from priceroute.files.reading.assemble.week import fill_week
from priceroute.files.reading.draft import Caution, Draft
from priceroute.model.assumptions import curve_mark
from priceroute.model.elasticity import USUAL_CHANGES, mean_price, neutral_elasticity
from priceroute.model.errors import InputError
from priceroute.model.numbers import count, number, price
from priceroute.model.pricing import Pricing
from priceroute.model.text import name_some
from priceroute.samples import PAPER_PRICING

Entry = dict[str, Any]
DEFAULTS_USED = "Not given, so these defaults were used"
USUAL_SPEED = {"km": 40, "mi": 25}
_STOPS_PER_VEHICLE = 10
_GUESSES = {f"{e:g}": f"{10 * e:g}% less (elasticity {e:g})" for e in (0.5, 1, 2, 3, 5)}


def fill_defaults(data: Entry, given: Mapping[str, Any], draft: Draft, *, is_new: bool) -> None:
    """Complete today's prices, the curves and the fleet.

    `given` has the settings that came with this import. Unless `is_new`, it adds to a whole scenario, whose silence on
    an optional key is a choice.
    """
    pricing = data["pricing"]
    _fill_prices(data, given, draft)
    fill_week(data, given, draft)
    has_today = bool(data["customers"]) and all("price_today" in customer for customer in data["customers"])
    if not has_today and not given.keys() & {"elasticity", "price_changes"}:
        _drop_what_needs_today(data, draft)
    if "w" not in pricing and data["customers"] and all("unit_cost" in own for own in data["customers"]):
        pricing["w"] = mean_price((customer["unit_cost"], customer["demand"]) for customer in data["customers"])
    states_paper = bool(pricing.keys() & {"a", "b", "markups"})
    is_elastic = "elasticity" in pricing or (has_today and not states_paper and pricing.keys() & {"w", "price_changes"})
    if is_elastic:
        usual = {"v": 1, "w": PAPER_PRICING.w, "price_changes": USUAL_CHANGES}
    else:
        usual = {name: value for name, value in PAPER_PRICING.to_dict().items() if value}
    has_levels = pricing.keys() & {"markups", "price_changes"}
    filled = {k: v for k, v in usual.items() if k not in pricing and not (has_levels and isinstance(v, list | tuple))}
    pricing.update(filled)
    draft.assumed += [name for name in filled if name not in ("a", "b", "v")]
    draft.assumed += ["curve"] if filled.keys() & {"a", "b"} else []
    if is_elastic:
        _fill_elasticities(data, "elasticity" in given, draft)
    _copy_main_curve(data, draft)
    if filled.keys() & {"a", "b"}:
        _warn_of_paper_curve(data, draft)
    _tell(filled | _fill_fleet(data, draft), data, draft)
    if is_new and data["coordinates"] == "latlon" and not data.get("distance_matrix") and "detour_factor" not in data:
        draft.assumed.append("detour_factor")
    draft.assumed += (
        ["vehicle_cost"] if is_new and data["fleet"].keys().isdisjoint({"fixed_cost", "cost_per_period"}) else []
    )
    has_stops = "service_minutes" in data or all("service_minutes" in customer for customer in data["customers"])
    is_timed = data.get("speed") or data.get("duration_matrix")
    draft.assumed += ["service_minutes"] if is_new and is_timed and not has_stops else []
    says_in_use = len(data["depots"]) < 2 or any("open_today" in depot for depot in data["depots"])
    draft.assumed += (
        ["depots.open_today"] if (is_new or "price_today" in given) and has_today and not says_in_use else []
    )


def _fill_prices(data: Entry, given: Mapping[str, Any], draft: Draft) -> None:
    customers = data["customers"]
    blank = [customer for customer in customers if "price_today" not in customer]
    if "price_today" in given:
        for customer in blank or customers:
            customer["price_today"] = given["price_today"]
        if len(blank) < len(customers):
            whom = f"the {count(len(blank), 'customer')} without one" if blank else "everyone, in place of their own"
            draft.notes.append(f"A price today of {given['price_today']:g} was given to {whom}.")
    elif 0 < len(blank) < len(customers) and not data["pricing"].keys() & {"a", "b", "markups"}:
        text = f"There is no price today for {name_some(customer['id'] for customer in blank)}."
        if draft.ask("Customers", "price-today", text, {"average": "Assume the average of their type"}):
            means = _mean_prices(customers)
            for customer in blank:
                customer["price_today"] = float(f"{means.get(customer.get('segment')) or means['']:.4g}")
            draft.assumed.append("customers.price_today")


def _mean_prices(customers: list[Entry]) -> dict[str | None, float | None]:
    """By segment, with None for the main curve's customers and "" for everyone."""
    sales = defaultdict(list)
    for customer in customers:
        if "price_today" in customer:
            for group in ("", customer.get("segment") or None):
                sales[group].append((customer["price_today"], customer["demand"]))
    return {group: mean_price(own) for group, own in sales.items()}


def _drop_what_needs_today(data: Entry, draft: Draft) -> None:
    pricing = data["pricing"]
    if any("price_today" in customer for customer in data["customers"]) or not data["customers"]:
        return
    elastic = [name for name, curve in pricing["segments"].items() if curve and "elasticity" in curve]
    if elastic or pricing.keys() & {"elasticity", "price_changes"}:
        draft.notes.append("These customers have no price today, so the elasticities and price changes go.")
        pricing["segments"] |= dict.fromkeys(elastic)
        for name in ("price_changes", "price_step", *(["elasticity", "v"] if "elasticity" in pricing else [])):
            pricing.pop(name, None)


def _fill_elasticities(data: Entry, is_given: bool, draft: Draft) -> None:
    """Each curve that has none gets the neutral elasticity of its own customers."""
    pricing, means = data["pricing"], _mean_prices(data["customers"])
    open_curves = [name for name, curve in pricing["segments"].items() if not curve and not is_given and name in means]
    open_curves += [None] if "elasticity" not in pricing else []
    if not open_curves or not isinstance(pricing["w"], int | float):
        return
    sales = defaultdict(list)
    for customer in (customer for customer in data["customers"] if "price_today" in customer):
        for group in ("", customer.get("segment") or None):
            sales[group].append((customer["price_today"], customer.get("unit_cost", pricing["w"]), customer["demand"]))
    neutral = {name: neutral_elasticity(sales.get(name) or sales[""]) for name in open_curves}
    chosen = dict(neutral)
    if losing := [name for name, elasticity in neutral.items() if elasticity is None]:
        whose = f" of {name_some(name for name in losing if name)}" if any(losing) else ""
        text = (
            f"The average price{whose} is not above the cost of a unit, {price(pricing['w'])}, so there is no neutral "
            "elasticity. How much less would be sold at 10% more?"
        )
        chosen |= dict.fromkeys(losing, float(draft.ask("Customers", "elasticity", text, _GUESSES) or 1))
    for name, elasticity in chosen.items():
        if name is None:
            pricing["elasticity"] = elasticity
        else:
            pricing["segments"][name] = {"elasticity": elasticity, "v": pricing["v"]}
    draft.assumed += [curve_mark(name) for name in neutral if name not in losing]
    shown = [f"{number(e)}{f' for {name}' if name else ''}" for name, e in neutral.items() if e and name in means]
    if shown:
        draft.notes.append(
            f"No elasticity was given, so the neutral one is assumed, at which today's average price is already the "
            f"best before delivery costs: {', '.join(shown[:12])}{', …' if len(shown) > 12 else ''}."
        )


def _copy_main_curve(data: Entry, draft: Draft) -> None:
    pricing = data["pricing"]
    main = {name: pricing[name] for name in ("a", "b", "elasticity", "v") if name in pricing}
    for name, curve in pricing["segments"].items():
        if not curve:
            pricing["segments"][name], mark = main, curve_mark(name)
            data["assumed"] = [other for other in data.get("assumed", ()) if other != mark]
            draft.assumed += [mark] if "curve" in (*draft.assumed, *data["assumed"]) else []


def _warn_of_paper_curve(data: Entry, draft: Draft) -> None:
    if not (multipliers := _multipliers(data)):
        effect = "nobody buys anything at these prices"
    else:
        low, high = (float(f"{end(multipliers):.3g}") for end in (min, max))
        effect = f"customers buy {' to '.join(dict.fromkeys(f'{end:,.1f}' for end in (low, high)))} times their demand"
    message = (
        f"The demand curve is the paper's, not yours: on it, {effect}. To start from today's sales instead, give "
        "today's price (--price-today, or a column) and the cost of a unit (--w), and perhaps --elasticity."
    )
    draft.warnings = [*draft.warnings, Caution("default_curve", message)]


def _multipliers(data: Entry) -> list[float]:
    """Of the main curve at each level, for a customer who pays the average price."""
    try:
        pricing, today = Pricing.from_dict(data["pricing"]), _mean_prices(data["customers"]).get("")
        markups = sorted(pricing.markup_at(level, today) for level in pricing.levels)
        return [found for m in markups if (found := pricing.multiplier_at(m, None, today or pricing.w))]
    except (InputError, OverflowError):  # reported with the scenario's other faults
        return []


def _fill_fleet(data: Entry, draft: Draft) -> Entry:
    fleet, filled = data["fleet"], {}
    if "capacity" not in fleet:
        multipliers = _multipliers(data) or [1]
        demands = [
            customer["demand"] / (customer.get("visits") or 1) * multipliers[len(multipliers) // 2]
            for customer in data["customers"]
        ]
        fleet["capacity"] = filled["vehicle capacity"] = roomy_capacity(demands)
        draft.assumed.append("capacity")
    if "cost_per_distance" not in fleet:
        fleet["cost_per_distance"] = filled["cost per distance"] = 1
        draft.assumed.append("cost_per_distance")
    for kind in data.get("other_fleets", ()):
        kind.setdefault("cost_per_distance", fleet["cost_per_distance"])
    return filled


def fill_speed(data: Entry, draft: Draft) -> None:
    """For files that give hours, or that no longer cover the driving times."""
    kinds = [data["fleet"], *data.get("other_fleets", ())]
    needs_times = any(kind.get("max_route_minutes") is not None or kind.get("cost_per_hour") for kind in kinds)
    needs_times |= any("window" in place for role in ("customers", "depots") for place in data.get(role, ()))
    if needs_times and not data.get("speed") and not data.get("duration_matrix"):
        data["speed"] = USUAL_SPEED[data.get("distance_unit") or "km"]
        draft.assumed.append("speed")
        draft.notes.append(
            f"Shifts, windows and costs per hour need a speed. None is given, so {data['speed']} is assumed."
        )


def roomy_capacity(orders: list[float]) -> float:
    """Room for the largest order, and for ten average ones; rounded up to two digits."""
    load = max(*orders, _STOPS_PER_VEHICLE * sum(orders) / len(orders)) if orders else 1
    if not 1 < load < math.inf:
        return 1
    step = 10 ** max(math.floor(math.log10(load)) - 1, 0)
    return math.ceil(load / step) * step


def _tell(filled: Entry, data: Entry, draft: Draft) -> None:
    if filled:
        rounding = "" if "price_step" in data["pricing"] else " (a price step of 0.01 would keep whole cents)"
        words = {"price_changes": f"price changes from -5% to 5% in steps of 1%{rounding}"}
        values = ", ".join(words.get(name) or f"{name} = {value}" for name, value in filled.items())
        unlimited = "" if data["fleet"].get("vehicles") is not None else ", and no limit on vehicles"
        draft.notes.append(f"{DEFAULTS_USED}: {values}{unlimited}.")
