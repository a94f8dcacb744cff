"""GeoNames' postal files: checked, kept one for each country, and fetched when the user asks."""

import contextlib
import hashlib
import http.client
import io
import os
import urllib.error
import urllib.request
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, NamedTuple

from priceroute.addresses.countries import country_names
from priceroute.locations import data_folder
from priceroute.model.errors import InputError
from priceroute.model.text import tidy
from priceroute.roads.extracts import scratch_folder

SOURCE = "https://download.geonames.org/export/zip"
MOST_MB = 50  # unpacked; the largest country's takes about half
_PATIENCE = 30  # seconds
_MEND = f"take one country's file from {SOURCE}, such as AT.zip"


class Entry(NamedTuple):
    country: str
    code: str
    town: str
    state: str  # only in the USA
    lat: float
    lon: float


def postal_folder(visitors_folder: Path | None = None) -> Path:
    return (visitors_folder or data_folder()) / "postcodes"


def kept_files(folder: Path) -> list[Path]:
    """Each lies in a folder that is named after its country."""
    return sorted(folder.glob("[A-Z][A-Z]/*.txt"))


def keep_postal_file(name: str, content: IO[bytes], folder: Path) -> Path:
    """A .zip, or the .txt in it. It replaces an earlier one of its country."""
    text = _unpacked(name, content)
    countries = {entry.country for entry in _entries(name, io.BytesIO(text))}
    if len(countries) != 1:
        raise InputError(f"{name} has postcodes with positions for {len(countries)} countries; {_MEND}.")
    home = folder / countries.pop()
    file = home / f"{hashlib.sha256(text).hexdigest()[:16]}.txt"
    with scratch_folder(folder) as scratch:
        (scratch / file.name).write_bytes(text)
        for earlier in home.glob("*"):
            if not earlier.name.startswith(file.stem):
                with contextlib.suppress(OSError):
                    earlier.unlink()
        home.mkdir(exist_ok=True)
        os.replace(scratch / file.name, file)
    return file


def keep_postal_file_at(path: Path) -> Path:
    try:
        with path.open("rb") as content:
            return keep_postal_file(path.name, content, postal_folder())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Name a country, or {_MEND}.") from None


def fetch_postal_file(country: str) -> Path:
    """Unless it is kept already. All that GeoNames learns is the country."""
    if kept := [file for file in kept_files(postal_folder()) if file.parent.name == country]:
        return kept[0]
    url, name = f"{SOURCE}/{country}.zip", country_names()[country]
    try:
        with urllib.request.urlopen(url, timeout=_PATIENCE) as response:
            packed = response.read(MOST_MB * 2**20)
    except (OSError, http.client.HTTPException) as error:
        if isinstance(error, urllib.error.HTTPError) and error.code == 404:
            raise InputError(f"GeoNames has no postcodes for {name}; give a map of the region instead.") from None
        raise InputError(f"{url} could not be fetched; check the connection, or download it and give it.") from None
    return keep_postal_file(url, io.BytesIO(packed), postal_folder())


def read_entries(file: Path) -> Iterator[Entry]:
    try:
        with file.open("rb") as lines:
            yield from _entries(f"PriceRoute's copy of the postcodes of {file.parent.name}", lines)
    except OSError:
        raise InputError(f"The postcodes of {file.parent.name} are gone; give the file again.") from None


def _unpacked(name: str, content: IO[bytes]) -> bytes:
    limit = MOST_MB * 2**20
    try:
        if zipfile.is_zipfile(content):
            archive = zipfile.ZipFile(content)
            text = archive.open(max(archive.infolist(), key=lambda member: _rank(member.filename))).read(limit + 1)
        else:
            content.seek(0)
            text = content.read(limit + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError):
        raise InputError(f"{name} is damaged; {_MEND}.") from None
    if len(text) > limit:
        raise InputError(f"{name} holds more than {MOST_MB} MB; {_MEND}.")
    return text


def _rank(member: str) -> tuple[bool, int]:
    return member.lower().endswith(".txt") and "readme" not in member.lower(), -len(member)


def _entries(name: str, lines: Iterable[bytes]) -> Iterator[Entry]:
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            country, code, town, _, state, _, _, _, _, lat, lon, *_ = line.decode("utf-8-sig").split("\t")
            if not lat.strip():
                continue
            if country not in country_names() or not (abs(float(lat)) <= 90 and abs(float(lon)) <= 180):
                raise ValueError
        except ValueError:
            raise InputError(f"{name}, line {number}: this is not a line of a GeoNames postal file; {_MEND}.") from None
        code = code.partition(" CEDEX")[0]
        yield Entry(country, tidy(code)[:20], tidy(town)[:80], state if country == "US" else "", float(lat), float(lon))
