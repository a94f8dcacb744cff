"""The part of `priceroute convert` that looks up addresses."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer

from priceroute.addresses.countries import require_country
from priceroute.addresses.finder import Finder
from priceroute.addresses.placing import Lookup, Placing, worth_asking
from priceroute.addresses.postal_files import fetch_postal_file, keep_postal_file_at
from priceroute.addresses.server import AddressServer
from priceroute.cli.shared import say
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.tables.faults import name_rows
from priceroute.roads.extracts import keep_extract_at

MapFile = Annotated[
    Path | None, typer.Option("--map", metavar="EXTRACT", help="An .osm.pbf file, to find streets and postcodes in.")
]
Country = Annotated[str | None, typer.Option(metavar="NAME", help="The country of addresses that name none, as PT.")]
Postcodes = Annotated[
    list[str] | None,
    typer.Option(metavar="FILE|COUNTRY", help="A GeoNames postal file, or a country to fetch it for. Repeatable."),
]
Geocoder = Annotated[
    str | None, typer.Option(metavar="URL", help="Send the addresses that are not found to this Nominatim server.")
]
Doubtful = Annotated[
    Literal["accept", "skip"] | None,
    typer.Option(help="For addresses in doubt: take the first candidate of each, or leave them out."),
]
Unmatched = Annotated[Literal["skip"] | None, typer.Option(help="Leave out rows whose address is not found.")]
_CANDIDATES_SHOWN = 3


def placing_for(map_file: Path | None, country: str | None, postcodes: list[str] | None = None) -> Placing:
    """A single postal file tells the country too."""
    code = require_country(country) if country else None
    files = list(map(_postal_file, postcodes or ()))
    code = code or (files[0].parent.name if len(files) == 1 else None)
    return Placing(Finder(keep_extract_at(map_file) if map_file else None, code, files))


def _postal_file(given: str) -> Path:
    is_country = "." not in given and not os.path.isfile(given)
    return fetch_postal_file(require_country(given)) if is_country else keep_postal_file_at(Path(given))


def read_and_place(read: Callable[[], Draft], placing: Placing, geocoder: str | None) -> Draft:
    """Every doubt is told, with its candidates, whether or not a flag settles it."""
    server = AddressServer(geocoder, placing.finder.country) if geocoder else None
    draft = read()
    if server and not draft.errors and (addresses := worth_asking(draft.lookups)):
        say(f"Asking {server.host} about {len(addresses):,} of the addresses, one a second. Nothing else is sent.")
        placing.from_server.update(server.search(addresses))
        draft = read()
    for lookup in draft.lookups:
        if lookup.match.doubt:
            _tell(lookup)
    unsure = [lookup.address for lookup in draft.lookups if lookup.match.doubt]
    if not placing.finder.extract and any(address.street for address in unsure):
        draft.notes.append("To find streets, give an OpenStreetMap extract with --map EXTRACT.osm.pbf.")
    if not placing.finder.postal_files and any(address.postcode and not address.street for address in unsure):
        draft.notes.append("For ZIP codes, give --country US. For other postcodes, give --postcodes COUNTRY or FILE.")
    return draft


def _tell(lookup: Lookup) -> None:
    say(f'{lookup.table}, {name_rows(list(lookup.rows))}, "{lookup.title}": {lookup.match.doubt}')
    for spot in lookup.match.candidates[:_CANDIDATES_SHOWN]:
        taken = " (taken)" if spot == lookup.spot else ""
        say(f"- {spot.point[0]:.5f}, {spot.point[1]:.5f}: {spot.description}{taken}")
