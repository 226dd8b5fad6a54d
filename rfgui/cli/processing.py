"""The commands that turn recordings into receiver functions."""

from __future__ import annotations

from pathlib import Path

import click

from rfgui.cli.options import NAME, Assignment, session_argument
from rfgui.cli.sessions import opened, status_counts
from rfgui.cli.terminal import note


@click.command()
@session_argument
@click.option(
    "--recipe", type=NAME, metavar="NAME|FILE", help="A built-in or a TOML recipe. By default the session's."
)
@click.option(
    "--set",
    "settings",
    type=Assignment(),
    multiple=True,
    help="Change one key of the recipe. Can be repeated.",
)
def process(session: Path, recipe: str | None, settings: tuple[tuple[str, str], ...]) -> None:
    """Compute the receiver functions.

    The recipe is stored in the session, and manual decisions are kept.
    """
    with opened(session, to_save=True) as file:
        file.process(recipe, dict(settings))
        file.save()
    note(status_counts(file))
