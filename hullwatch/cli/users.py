"""hullwatch user."""

import typer

app = typer.Typer(no_args_is_help=True, help="Who may sign in to the dashboard and the embedded broker.")
