"""Files that hold other files, or a table that is not text: gzip, zip and Parquet."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePath
from typing import Any

from priceroute.files.limits import (
    MAX_MATRIX_FILE_BYTES,
    MEGABYTE,
    require_few_columns,
    require_few_lines,
    require_small_file,
)
from priceroute.files.reading.decode.foreign import is_zip_of_files
from priceroute.files.reading.draft import Draft, Source
from priceroute.model.errors import InputError
from priceroute.model.text import name_some

_NO_TABLE = re.compile(r"(?i)(^|/)(__MACOSX/|\.|~\$|(readme|licen[cs]e)[^/]*$)|/$|\.(pdf|docx?|png|jpe?g|md|html?)$")
_MOST_MEMBERS = 100


def unpack(source: Source, draft: Draft) -> list[Source]:
    """What is in it, or else the file itself. An archive in an archive stays shut."""
    name, content = source.name, source.content
    if isinstance(content, str):
        return [source]
    try:
        if content.startswith(b"\x1f\x8b"):
            files = {name: _within_limit(name, gzip.GzipFile(fileobj=io.BytesIO(content)), MAX_MATRIX_FILE_BYTES)}
        else:
            files = _members(name, content, draft) if is_zip_of_files(content) else {name: content}
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError):
        raise InputError(
            f"{name} cannot be unpacked: the archive is damaged or has a password. Unpack it, and give its tables."
        ) from None
    return [
        Source(own, _from_parquet(own, data) if re.match(rb"PAR1[\x00-\x1f]", data) else data, source.role)
        for own, data in files.items()
    ]


def _members(name: str, content: bytes, draft: Draft) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        paths = [path for path in archive.namelist() if not _NO_TABLE.search(path)]
        if not 0 < len(paths) <= _MOST_MEMBERS:
            raise InputError(f"{name} is a zip archive of {len(paths):,} tables; give 1 to {_MOST_MEMBERS}.")
        size = sum(archive.getinfo(path).file_size for path in paths)
        require_small_file(f"{name}, unpacked,", size, MAX_MATRIX_FILE_BYTES)
        others = [path for path in archive.namelist() if path not in paths and not re.search(r"(^|/)[._]|/$", path)]
        if others:
            draft.notes.append(f"{name}: these are no tables, and were not read: {name_some(others)}.")
        is_distinct = len({PurePath(path).name for path in paths}) == len(paths)
        return {PurePath(path).name if is_distinct else path: archive.read(path) for path in paths}


def _within_limit(name: str, stream: gzip.GzipFile, limit: int) -> bytes:
    unpacked = io.BytesIO()
    while piece := stream.read(16 * MEGABYTE):
        if unpacked.write(piece) and unpacked.tell() > limit:
            raise InputError(f"{name} unpacks to more than the limit of {limit // MEGABYTE} MB. Export less of it.")
    return unpacked.getvalue()


def _from_parquet(name: str, content: bytes) -> bytes:
    """As CSV, so that it is read like any other table."""
    import pyarrow as pa
    from pyarrow import csv as arrow_csv
    from pyarrow import parquet

    def as_text(column: Any) -> Any:
        if pa.types.is_timestamp(column.type):  # the date and time as they were on the spot
            from pyarrow import compute

            column = compute.local_timestamp(column).cast(pa.timestamp("s"), safe=False)
        try:
            return column.cast(pa.string())
        except pa.ArrowException:  # lists, or bytes that are no text
            return pa.array(["?"] * len(column))

    text = io.BytesIO()
    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        require_few_lines(name, file.metadata.num_rows)
        names = [own for own in file.schema_arrow.names if not own.startswith("__index_level_")]
        require_few_columns(name, len(names))
        for batch in file.iter_batches(10_000, columns=names, use_threads=False):
            options = arrow_csv.WriteOptions(include_header=not text.tell())
            arrow_csv.write_csv(pa.record_batch(list(map(as_text, batch.columns)), names), text, options)
            require_small_file(f"{name}, unpacked,", text.tell(), MAX_MATRIX_FILE_BYTES)
    except (pa.ArrowException, OSError):
        raise InputError(f"{name} starts like a Parquet file, but is damaged; export it again.") from None
    return text.getvalue()
