"""Whether a table of places holds customers or depots."""

from pathlib import PurePath

from priceroute.files.own_workbook import Role
from priceroute.files.reading.words.columns import known_fields, plain
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.rules import Rank


def role_by_name(tab: str, file: str) -> Role | None:
    for name in (tab, PurePath(file).stem):
        for part in reversed(name.split(".")):  # the last part of "north.customers" says the most
            ideas = ideas_of(part)
            if "distance" in ideas or "matri" in plain(part):
                return "matrix"
            is_customers = bool(ideas & {"customer", "shop", "order", "demand"})
            if role := "segments" if "segment" in ideas else _one_of(is_customers, bool(ideas & {"depot", "site"})):
                return role
    return None


def role_of_places(titles: list[str], named: Role | None) -> Role | None:
    """By the weight of its amounts, its name, and whose id it has. None if they are evenly matched."""
    whose = set().union(*(ideas for ideas in map(ideas_of, titles) if ideas & {"id", "name"} or len(ideas) == 1))
    by_id = "customers" if "customer" in whose else _one_of("shop" in whose, bool(whose & {"depot", "site"}))
    by_name = named if named in ("customers", "depots") else None
    evidence = [
        (role_by_amounts(titles, Rank.USUAL, by_name), 10),
        (by_name, 7),
        (role_by_amounts(titles, Rank.CLEAR), 4),
        (by_id, 2),
        (role_by_amounts(titles, Rank.LIKELY), 1),
    ]
    lead = sum(weight if role == "customers" else -weight for role, weight in evidence if role)
    return _one_of(lead > 0, lead < 0)


def role_by_amounts(titles: list[str], worst: Rank, named: Role | None = None) -> Role | None:
    fields = known_fields(titles, worst)
    of_depots = {"fixed_cost"} if named == "customers" else {"fixed_cost", "capacity"}  # a shop has a capacity too
    return _one_of("demand" in fields, bool(fields & of_depots))


def _one_of(is_customers: bool, is_depots: bool) -> Role | None:
    return None if is_customers == is_depots else "customers" if is_customers else "depots"
