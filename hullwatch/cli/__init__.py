"""The command line. Commands import what they need when they run, so that --help is quick."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from analysis.errors import InputError
from analysis.version import VERSION
from hullwatch.cli.common import err

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(VERSION)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Structural health monitoring for FPSO hulls. Start with: hullwatch demo"""


for _name in ("hydro", "metocean", "rainflow"):
    try:
        app.command(_name)(getattr(import_module(f"hullwatch.cli.{_name}"), _name))
    except ModuleNotFoundError:
        pass


def main() -> None:
    try:
        app(prog_name="hullwatch")
    except InputError as error:
        err.print(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        err.print(f"Error: {error.filename}: {error.strerror}" if error.filename else f"Error: {error}")
        sys.exit(1)
