"""The command line. Each command has a file of its own."""

import os
import sys
from typing import Annotated

import typer

from priceroute import __version__
from priceroute.cli.advise import advise
from priceroute.cli.convert import convert
from priceroute.cli.encoding import forgive_encoding
from priceroute.cli.evaluate import evaluate
from priceroute.cli.roads import roads
from priceroute.cli.samples import samples
from priceroute.cli.shared import say
from priceroute.cli.sites import sites
from priceroute.cli.solve import solve
from priceroute.cli.sweep import sweep
from priceroute.model.errors import InputError

BAD_INPUT, OWN_FAULT = 2, 3
_MOST_PROBLEMS = 1000

commands = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


@commands.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help="Show the version, and exit.")] = False,
) -> None:
    """Which depots to open, whom to serve, what to charge and how to route, for the highest profit.

    Without a command, start the dashboard.
    """
    if show_version:
        typer.echo(f"priceroute {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        _app()


@commands.command("app")
def _app(
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Start the dashboard."""
    from priceroute.cli.app import launch

    launch(host, port, not no_browser)


for _command in (solve, advise, evaluate, convert, roads, sweep, sites, samples):
    commands.command()(_command)


def main() -> None:
    forgive_encoding()
    try:
        commands(prog_name="priceroute")
    except InputError as error:
        for problem in error.problems[:_MOST_PROBLEMS]:
            say(f"Error: {problem}")
        if len(error.problems) > _MOST_PROBLEMS:
            say(f"And {len(error.problems) - _MOST_PROBLEMS:,} more errors.")
        sys.exit(BAD_INPUT)
    except Exception as error:
        if os.environ.get("PRICEROUTE_DEBUG"):
            raise
        say(f"PriceRoute failed ({type(error).__name__}: {error}). Set PRICEROUTE_DEBUG=1 to see where.")
        sys.exit(OWN_FAULT)
