"""`priceroute samples`."""

from pathlib import Path
from typing import Annotated

import typer

from priceroute.cli.shared import plain_table, show, write_file
from priceroute.files.writing.templates import TEMPLATES
from priceroute.model.errors import InputError
from priceroute.samples import load_sample, sample_names, sample_path


def samples(
    folder: Annotated[Path | None, typer.Argument(metavar="FOLDER", help="Where to write them.")] = None,
    templates: Annotated[bool, typer.Option("--templates", help="Write tables to fill in, instead.")] = False,
) -> None:
    """List the samples, or write them out."""
    if templates:
        _write(folder or Path(), {name: template.write() for name, template in TEMPLATES.items()})
    elif folder:
        _write(folder, {f"{name}.json": sample_path(name).read_bytes() for name in sample_names()})
    else:
        scenarios = {name: load_sample(name) for name in sample_names()}
        rows = [(name, f"{len(s.customers):,}", f"{len(s.depots):,}", s.name) for name, s in scenarios.items()]
        show(plain_table(["Sample", "Customers", "Depots", "Name"], rows))


def _write(folder: Path, contents: dict[str, bytes]) -> None:
    files = {folder / name: content for name, content in contents.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        edited = [path for path, content in files.items() if path.exists() and path.read_bytes() != content]
    except OSError as error:
        raise InputError(f"{folder} cannot be used as a folder: {error.strerror}.") from None
    if edited:
        raise InputError(*(f"{path} exists and differs; move it, or choose another folder." for path in edited))
    for path, content in files.items():
        write_file(path, content)
