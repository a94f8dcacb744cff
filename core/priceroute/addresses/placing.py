"""The rows whose positions are looked up, and what the user has decided about them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from priceroute.addresses.finder import Finder
from priceroute.addresses.matches import EXACTNESS, GEONAMES, OSM, Address, Candidate, Match
from priceroute.figures.drawing import Point
from priceroute.roads.extracts import CREDIT

State = Literal["placed", "doubtful", "unmatched", "left out"]
_CREDITS = {OSM: f"{CREDIT}, ODbL", GEONAMES: "GeoNames, CC BY 4.0"}


class Lookup(NamedTuple):
    """The rows of a table that have one address."""

    table: str
    role: str
    rows: tuple[int, ...]
    name: str
    address: Address
    match: Match
    spot: Candidate | None = None  # where they are placed
    is_left_out: bool = False

    @property
    def key(self) -> str:
        return f"{self.table}/{self.rows[0]}"

    @property
    def title(self) -> str:
        return ": ".join(dict.fromkeys(filter(None, (self.name, self.address.text)))) or f"Row {self.rows[0]}"

    @property
    def state(self) -> State:
        if self.spot or self.is_left_out:
            return "placed" if self.spot else "left out"
        return "doubtful" if self.match.candidates else "unmatched"


@dataclass
class Placing:
    """It outlasts one reading of the files. A choice of None leaves the rows out."""

    finder: Finder = field(default_factory=Finder)
    steps: list[dict[tuple[str, Address], Candidate | None]] = field(default_factory=list)  # the user's choices
    from_server: dict[Address, Match] = field(default_factory=dict)

    @property
    def roads(self) -> str | None:
        """The extract, as a drawing names it."""
        return self.finder.extract.key if self.finder.extract else None

    def choose(self, choices: Iterable[tuple[Lookup, Candidate | None]]) -> None:
        """As one step."""
        self.steps.append({(lookup.key, lookup.address): spot for lookup, spot in choices})

    def undo(self) -> str:
        """Returns the key of the first lookup that the step was about."""
        return next(iter(self.steps.pop()))[0]

    def look_with(self, finder: Finder) -> None:
        """Another map may do better, so only the spots that the user pointed at are kept."""
        self.finder = finder
        self.steps = [step for step in self.steps if all(spot and spot.exactness == "hand" for spot in step.values())]

    def find(self, addresses: Iterable[Address], known: Sequence[Point]) -> dict[Address, Match]:
        """With the server's answers. `known` are the positions of the rows that need no looking up."""
        found = self.finder.find(addresses, known)
        answers = {address: self.from_server[address] for address in found if address in self.from_server}
        others = [spot.point for address, match in found.items() if address not in answers and (spot := match.sure)]
        answers = self.finder.check(answers, [*known, *others])
        return {address: _better(match, answers.get(address)) for address, match in found.items()}

    def settle(self, lookup: Lookup) -> Lookup:
        """With the user's choice, or else a match that is sure."""
        key = (lookup.key, lookup.address)
        for step in reversed(self.steps):
            if key in step:
                return lookup._replace(spot=step[key], is_left_out=step[key] is None)
        return lookup._replace(spot=lookup.match.sure)


def in_state(lookups: Iterable[Lookup], *states: State) -> list[Lookup]:
    return [lookup for lookup in lookups if lookup.state in states]


def row_count(lookups: Iterable[Lookup]) -> int:
    return sum(len(lookup.rows) for lookup in lookups)


def worth_asking(lookups: Iterable[Lookup]) -> list[Address]:
    """The addresses that a server might place better than this computer did."""

    def is_unsettled(lookup: Lookup) -> bool:
        if lookup.spot:
            return lookup.spot.is_rough and bool(lookup.address.street)
        return not lookup.is_left_out and bool(lookup.address.text)

    return list(dict.fromkeys(lookup.address for lookup in lookups if is_unsettled(lookup)))


def describe_exactness(lookups: Iterable[Lookup]) -> str:
    """Such as "At the house: 12; centre of the town: 3"."""
    spots = [lookup.spot for lookup in lookups for _ in lookup.rows if lookup.spot]
    spots.sort(key=lambda spot: (list(EXACTNESS).index(spot.exactness), spot.is_rough))
    return "; ".join(f"{grade}: {rows:,}" for grade, rows in Counter(s.grade for s in spots).items()).capitalize()


def credits_for(lookups: Sequence[Lookup]) -> str:
    sources = {candidate.source for lookup in lookups for candidate in lookup.match.candidates}
    return "; ".join(credit for source, credit in _CREDITS.items() if source in sources)


def _better(own: Match, servers: Match | None) -> Match:
    """A server's guess comes first only where it may be a closer look at a town's centre, or is all that there is."""
    if not servers or not servers.candidates:
        return own
    guess, best = servers.candidates[0], next(iter(own.candidates), None)
    if servers.sure or not best or (own.doubt and best.is_rough and not best.lies_apart(guess)):
        return Match(servers.candidates + own.candidates, servers.doubt)
    return Match(own.candidates + servers.candidates, own.doubt)
