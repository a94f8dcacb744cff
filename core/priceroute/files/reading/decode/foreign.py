"""Formats that are known but not read, so that a refusal can name them."""

import io
import re
import zipfile

from priceroute.model.errors import InputError

_TO_CSV = "save its table as CSV or xlsx"
_FROM_GIS = "export its points as GeoJSON or CSV, with QGIS for example"
_UNPACK = "unpack it, and give the tables in it"
_COPY = "copy its customers and depots to a table"
_BY_BYTES = (
    (rb"%PDF", "a PDF document", "give the table itself, as CSV or xlsx"),
    (rb"\x00\x00\x27\x0a", "an ESRI shapefile", _FROM_GIS),
    (rb"SQLite format 3\x00.{52}GP", "a GeoPackage", _FROM_GIS),
    (rb"SQLite format 3\x00", "an SQLite database", _TO_CSV),
    (rb"\x00\x01\x00\x00Standard (Jet|ACE)", "an Access database", _TO_CSV),
    (rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f].{8}\x00\x00", "a dBase table", _TO_CSV),
    (rb"ARROW1|FEA1[\x00-\x1f]", "an Arrow or Feather file", _TO_CSV),
    (rb"\x93NUMPY", "a NumPy array", "save it as CSV"),
    (rb"\x80[\x02-\x05]", "a Python pickle", _TO_CSV),
    (rb"\x89HDF", "an HDF5 file", _TO_CSV),
    (rb"MATLAB \d", "a MATLAB file", _TO_CSV),
    (rb"\$FL[23]@", "an SPSS file", _TO_CSV),
    (rb"\x1f\x8b", "an archive within an archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|.{257}ustar", "a compressed archive", _UNPACK),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "give the table itself, as CSV or xlsx"),
    (rb"\x00\x00\x00.\n\tOSMHeader", "an OpenStreetMap extract (PBF)", "give tables of customers and depots"),
    (rb"\{\\rtf", "an RTF document", _TO_CSV),
)
_BY_MEMBER = (
    (r"^word/", "a Word document", "copy its table to a spreadsheet"),
    (r"^ppt/", "a PowerPoint file", "copy its table to a spreadsheet"),
    (r"\.iwa$", "an Apple Numbers or Pages file", "export it to Excel"),
    (r"\.kml$", "a KMZ file", _FROM_GIS),
    (r"\.shp$", "a zipped ESRI shapefile", _FROM_GIS),
    (r"\.npy$", "a NumPy archive", "save it as CSV"),
)
_XML = r"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
_LINE = r"[ \t]*\n\s*"
_BY_TEXT = (
    (_XML + "kml", "a KML file", _FROM_GIS),
    (_XML + "gpx", "a GPX file", _FROM_GIS),
    (_XML + "osm", "an OpenStreetMap extract", "give tables of customers and depots"),
    (_XML + "Workbook", "an Excel 2003 XML workbook", "open it in a spreadsheet and save it as xlsx"),
    (_XML + r"instance>\s*<info", "a VRP-REP instance", _COPY),
    (r"\s*<(!doctype|html|\?xml|table)", "a web page or XML", "open it in a spreadsheet and save it as xlsx"),
    (r"version https://git-lfs", "a Git LFS pointer", "download the file that it points to"),
    (r"\s*Route ?#\d+ ?:", "a VRPLIB solution", "give the instance that it solves"),
    (rf"\s*[0-7](?:[ \t]+\d+){{3}}{_LINE}\d+[ \t]+\d+[ \t]*\n", "a benchmark file in Cordeau's format", _COPY),
    (
        rf"\s*\d+[ \t]+\d+[ \t]+\d+{_LINE}0(?:[ \t]+-?[\d.]+){{8}}{_LINE}1\s",
        "a Li and Lim pickup-and-delivery file",
        _COPY,
    ),
    (r"\s*StringID\s+Type\s+x\s+y", "an E-VRPTW benchmark file", _COPY),
    (r"(?ms).*?^\s*(param|set)\s+[^\n,;]*:=", "an AMPL data file", _COPY),
    (r"(?ms)\s*NAME\b.*?^ROWS\s*$", "an MPS model", "give tables of customers and depots"),
    (r"(?ms).*?^(CREATE TABLE|INSERT INTO) ", "an SQL script", _TO_CSV),
)


def refuse_foreign_bytes(name: str, content: bytes) -> None:
    for pattern, kind, mend in _BY_BYTES:
        if re.match(pattern, content[:300], re.DOTALL):
            raise refusal(name, kind, mend)
    if members := _members(content):
        raise refusal(name, *(_kind_by(members) or ("an archive within an archive", _UNPACK)))


def is_zip_of_files(content: bytes) -> bool:
    """And not a document that is stored as one."""
    return bool(members := _members(content)) and not _kind_by(members)


def _members(content: bytes) -> str:
    """The names in a zip archive that is no spreadsheet, a line each."""
    try:
        names = "\n".join(zipfile.ZipFile(io.BytesIO(content)).namelist()) if content.startswith(b"PK\x03\x04") else ""
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return ""  # reported as a damaged spreadsheet
    return "" if re.search(r"^(xl/|content\.xml$)", names, re.MULTILINE | re.IGNORECASE) else names


def _kind_by(members: str) -> tuple[str, str] | None:
    return next((row[1:] for row in _BY_MEMBER if re.search(row[0], members, re.MULTILINE)), None)


def refuse_foreign_text(name: str, text: str) -> None:
    for pattern, kind, mend in _BY_TEXT:
        if re.match(pattern, text[:4000], re.IGNORECASE):
            raise refusal(name, kind, mend)


def refusal(name: str, kind: str, mend: str) -> InputError:
    return InputError(f"{name} is {kind}, which PriceRoute does not read; {mend}.")
