"""The commands that bring data into a session."""

from __future__ import annotations

from pathlib import Path

import click

from rfgui.cli.options import PATH, session_argument
from rfgui.cli.sessions import opened
from rfgui.cli.terminal import note


@click.command("import")
@session_argument
@click.argument("paths", metavar="PATH...", type=PATH, nargs=-1, required=True)
def import_(session: Path, paths: tuple[Path, ...]) -> None:
    """Add recordings to SESSION, creating it if need be.

    Each PATH is a file or a folder: SAC, or miniSEED with its StationXML and QuakeML.
    """
    with opened(session, create=True) as file:
        summary = file.import_files(*paths)
        file.save()
    note(summary)
