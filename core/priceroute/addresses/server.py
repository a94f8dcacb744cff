"""Asks a Nominatim server that the user has named, within the usage policy of OpenStreetMap's own."""

import contextlib
import hashlib
import http.client
import json
import re
import threading
import time
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import urlencode, urlsplit

from priceroute.addresses.countries import areas_named, country_code
from priceroute.addresses.globe import km_between
from priceroute.addresses.matches import MOST_CANDIDATES, ONE_HOUSE, OSM, Address, Candidate, Exactness, Match
from priceroute.addresses.parsing import Parser
from priceroute.addresses.spelling import district_of, fold, number_key, postcode_key, street_key, town_key
from priceroute.locations import data_folder
from priceroute.model.errors import InputError
from priceroute.model.text import tidy
from priceroute.roads.servers import http_url

MOST_REQUESTS = 1000  # at one go: the policy allows no bulk use
PAUSE, _PATIENCE = 1.0, 15.0  # seconds
_LARGEST_REPLY = 2**20
_TURN = threading.Lock()  # one request at a time, whichever tab or server it is for
_next_turn = 0.0


class AddressServer:
    """It follows no redirect and uses no proxy, so addresses go to this server and nowhere else."""

    def __init__(self, url: str, country: str | None = None) -> None:
        if not (root := http_url(url)):
            raise InputError(
                "The address of a Nominatim server looks like http://localhost:8080, with no question mark."
            )
        self._url, self._country = urlsplit(root.removesuffix("/search")), country
        self.host = self._url.netloc

    def search(self, addresses: Sequence[Address]) -> Iterator[tuple[Address, Match]]:
        """Answers are kept on disk, so a search that is broken off loses nothing."""
        requests = 0
        for address in addresses:
            query = {"q": address.text[:300], "format": "jsonv2", "addressdetails": 1, "limit": MOST_CANDIDATES}
            if country := country_code(address.country) if address.country else self._country:
                query["countrycodes"] = country.lower()
            path = f"{self._url.path}/search?{urlencode(query)}"
            kept = data_folder() / "addresses" / f"{hashlib.sha256(f'{self.host}{path}'.encode()).hexdigest()}.json"
            try:
                match = _read(address, kept.read_bytes())
            except (OSError, InputError):
                if (requests := requests + 1) > MOST_REQUESTS:
                    raise InputError(
                        f"{self.host} was asked about {MOST_REQUESTS:,} addresses, the most at one go, and its answers "
                        "are kept. For so many, give a map of the region; or ask again, if the server is your own."
                    ) from None
                match = _read(address, reply := self._ask(path))
                with contextlib.suppress(OSError):
                    kept.parent.mkdir(parents=True, exist_ok=True)
                    kept.write_bytes(reply)
            yield address, match

    def _ask(self, path: str) -> bytes:
        kind = http.client.HTTPSConnection if self._url.scheme == "https" else http.client.HTTPConnection
        try:
            with _in_turn(), contextlib.closing(kind(self.host, timeout=_PATIENCE)) as connection:
                connection.request("GET", path, headers={"User-Agent": "PriceRoute (depot planning)"})
                response = connection.getresponse()
                reply = response.read(_LARGEST_REPLY)
        except (OSError, http.client.HTTPException, UnicodeError):
            raise InputError(f"{self.host} does not answer; check its address, or try again later.") from None
        if response.status != 200:
            mend = "it wants no more requests for now" if response.status in (403, 429) else "check its address"
            raise InputError(f"{self.host} refused, with HTTP {response.status}; {mend}.")
        return reply


@contextlib.contextmanager
def _in_turn() -> Iterator[None]:
    global _next_turn
    with _TURN:
        time.sleep(max(0, _next_turn - time.monotonic()))
        try:
            yield
        finally:
            _next_turn = time.monotonic() + PAUSE


def _read(address: Address, reply: bytes) -> Match:
    try:
        if not isinstance(results := json.loads(reply), list):
            raise TypeError
        found = [(_candidate(result), result) for result in results[:MOST_CANDIDATES]]
        exact = [spot for spot, result in found if spot.exactness == "house" and _repeats(result["address"], address)]
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise InputError("The server's answer is not one of Nominatim's; check its address.") from None
    candidates = tuple(dict.fromkeys([*exact, *(spot for spot, _ in found)]))
    if exact and (doubt := _contradiction(next(own["address"] for spot, own in found if spot == exact[0]), address)):
        return Match(candidates, doubt)
    is_sure = exact and all(km_between(exact[0].point, spot.point) < ONE_HOUSE for spot in exact)
    return Match(candidates, "" if is_sure else "The server's answer is not just this address.")


def _contradiction(found: dict[str, Any], asked: Address) -> str:
    """It has the row's town or its postcode, and must not differ in the other, nor in the code of the state."""
    parts, said = Parser(None).parse(asked), {key: str(value) for key, value in found.items()}
    codes = {district_of(postcode_key(code)) for code in re.split("[;,:]", said.get("postcode", ""))} - {""}
    if parts.postcode and codes and district_of(parts.postcode) not in codes:
        return "The server has this address under another postcode."
    if parts.town and town_key(parts.town) not in map(town_key, said.values()):
        return "The server has this address in another town."
    states = {code for key, code in said.items() if key.startswith("ISO3166-2")}
    own = {part for code in states for part in (code, *code.split("-"))}
    for name in parts.areas if states else ():
        is_code = name.isupper() and len(name) <= 3
        if (named := areas_named(name) | ({name} if is_code else set())) and own.isdisjoint(named):
            return f"The server has this address, but not in {name[:40]}."
    return ""


def _candidate(result: dict[str, Any]) -> Candidate:
    point, parts = (float(result["lat"]), float(result["lon"])), result.get("address", {})
    if not (abs(point[0]) <= 90 and abs(point[1]) <= 180):
        raise ValueError
    south, north, west, east = map(float, result.get("boundingbox", (point[0], point[0], point[1], point[1])))
    area: Exactness = "postcode" if result.get("type") == "postcode" else "town"
    exactness: Exactness = "house" if "house_number" in parts else "street" if "road" in parts else area
    reach = km_between((south, west), (north, east)) / 2
    return Candidate(point, exactness, tidy(result["display_name"])[:120], OSM, 0 if exactness == "house" else reach)


def _repeats(found: dict[str, str], asked: Address) -> bool:
    """Whether it has the street, the number, and the town or postcode that were asked for. Servers guess freely."""
    pieces = re.split(r",|\b\d+[a-z]?\b", asked.text, flags=re.IGNORECASE)
    towns = {town_key(found[kind]) for kind in ("city", "town", "village", "municipality") if kind in found}
    is_there = not towns.isdisjoint(map(town_key, pieces))
    is_there |= postcode_key(found.get("postcode", "")) in set(map(postcode_key, re.split("[ ,]+", asked.text))) - {""}
    has_street = street_key(found.get("road", "")) in set(map(street_key, pieces)) - {""}
    return is_there and has_street and number_key(found["house_number"]) in fold(asked.text).split()
