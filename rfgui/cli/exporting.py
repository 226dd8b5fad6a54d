"""The commands that write what a session holds for other programs."""

from __future__ import annotations

from pathlib import Path

import click

from rfgui.cli.options import NAME, session_argument
from rfgui.cli.sessions import opened
from rfgui.cli.terminal import counted, note, table_output


@click.command()
@session_argument
@click.argument("what", type=click.Choice(["records", "picks", "rf"]))
@click.argument("out", type=NAME)
def export(session: Path, what: str, out: str) -> None:
    """Write records or picks as CSV, or kept RFs as SAC.

    For a table, OUT is a file, or - for standard output. For rf it is a folder.
    """
    if what == "rf":
        if out == "-":
            raise click.UsageError("Receiver functions go to a folder, not to standard output.")
        with opened(session) as file:
            written = file.export_rfs(out)
        note(f"Wrote the receiver functions of {counted(written, 'record')} to {out}.")
        return
    with opened(session) as file:
        write = file.export_records if what == "records" else file.export_picks
    with table_output(out) as target:
        write(target)
    if what == "picks" and not len(file.picks()["horizon"]):
        note(f"{session} has no picks, so the table is empty. Pick in the window, or use rfgui track.")
