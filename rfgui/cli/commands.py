"""One thin command for each job. The API is imported late, so that help and slips are answered at once."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click

from rfgui import __version__
from rfgui.cli.desktop import check_desktop
from rfgui.cli.options import PATH, Assignment, Pair, profile_options, session_argument
from rfgui.cli.terminal import note, progress_bar, table_output
from rfgui.model.errors import RfguiError
from rfgui.model.horizon import Snap

if TYPE_CHECKING:
    from rfgui.engine.api import SessionFile


class _Commands(click.Group):
    """A first word that names a file, and not a command, is a session to open."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        word = args[0]
        if word in self.commands or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if Path(word).suffix or os.path.lexists(word):
            return "", _open_session, args
        close = get_close_matches(word, self.commands, 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise click.UsageError(f"There is no command or file {word}.{hint}", ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order of work."""
        return list(self.commands)


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[SESSION] | COMMAND ...",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="rfgui", message="%(prog)s %(version)s")
@click.pass_context
def rfgui(ctx: click.Context) -> None:
    """From seismic recordings to picked Moho and slab surfaces.

    With no command, open the window, on SESSION if one is given.
    """
    if ctx.invoked_subcommand is None:
        _open_window(None, demo=False)


@click.command()
@session_argument
def _open_session(session: Path) -> None:
    """Open SESSION in the window."""
    if not session.is_file():
        raise RfguiError(f"There is no session {session}. To start one: rfgui import SESSION PATH...")
    _open_window(session, demo=False)


@rfgui.command()
@click.argument("session", type=PATH, required=False)
@click.option("--no-window", is_flag=True, help="Only write the session, by default as demo.h5.")
def demo(session: Path | None, no_window: bool) -> None:
    """Build the synthetic demo survey and open it.

    It is saved as SESSION, which must be a new file.
    """
    if no_window:
        from rfgui.engine.api import create_demo

        numbered = (Path("demo.h5" if number == 1 else f"demo-{number}.h5") for number in count(1))
        session = session or next(path for path in numbered if not os.path.lexists(path))
        with progress_bar() as bar:
            opened = create_demo(session, progress=bar)
        note(f"Wrote the synthetic demo to {session}. {_status_counts(opened)}")
        return
    if session is not None:
        from rfgui.engine.api import check_demo_path

        check_demo_path(session)
    _open_window(session, demo=True)


@rfgui.command("import")
@session_argument
@click.argument("paths", metavar="PATH...", type=PATH, nargs=-1, required=True)
def import_(session: Path, paths: tuple[Path, ...]) -> None:
    """Add recordings to SESSION, creating it if need be.

    Each PATH is a file or a folder: SAC, or miniSEED with its StationXML and QuakeML.
    """
    with _opened(session, create=True) as opened:
        summary = opened.import_files(*paths)
        opened.save()
    note(summary)


@rfgui.command()
@session_argument
@click.option("--recipe", metavar="NAME|FILE", help="A built-in or a TOML recipe. By default the session's.")
@click.option("--set", "settings", type=Assignment(), multiple=True, help="Change one key of the recipe.")
def process(session: Path, recipe: str | None, settings: tuple[tuple[str, str], ...]) -> None:
    """Compute the receiver functions.

    The recipe is stored in the session, and manual decisions are kept.
    """
    with _opened(session) as opened:
        opened.process(recipe, dict(settings))
        opened.save()
    note(_status_counts(opened))


@rfgui.command()
@session_argument
@click.argument("what", type=click.Choice(["records", "picks", "rf"]))
@click.argument("out")
def export(session: Path, what: str, out: str) -> None:
    """Write records or picks as CSV, or kept RFs as SAC.

    For a table, OUT is a file, or - for standard output. For rf it is a folder.
    """
    if what == "rf":
        if out == "-":
            raise click.UsageError("Receiver functions go to a folder, not to standard output.")
        with _opened(session) as opened:
            written = opened.export_rfs(out)
        note(f"Wrote the receiver functions of {written:,} records to {out}.")
        return
    with _opened(session) as opened:
        write = opened.export_records if what == "records" else opened.export_picks
    with table_output(out) as target:
        write(target)


@rfgui.command()
@session_argument
@click.argument("out", type=PATH)
@profile_options
def section(session: Path, out: Path, **profile: Any) -> None:
    """Write a migrated cross-section.

    OUT ends in .nc for a grid, or .png, .pdf or .svg for a figure. The session is not changed.
    """
    from rfgui.engine.exports import check_section_path

    check_section_path(out)
    with _opened(session) as opened:
        image = opened.section(**profile)
        opened.export_section(image, out)
    note(
        f"Wrote {out}: {image.record_count:,} receiver functions, {image.profile.length_km:.1f} km long, "
        f"{image.profile.width_km:g} km wide, model {image.imaging.model}."
    )


@rfgui.command()
@session_argument
@click.argument("horizon")
@profile_options
@click.option(
    "--seed", type=Pair("DISTANCE,DEPTH", "40,35"), required=True, help="A point on the interface, in km."
)
@click.option(
    "--snap",
    type=click.Choice(get_args(Snap)),
    help="What to follow. By default the horizon's rule, or peak for a new one.",
)
def track(session: Path, horizon: str, **options: Any) -> None:
    """Follow a horizon from a seed, and print its picks.

    The profile, the model and the picks are stored in the session.
    """
    with _opened(session) as opened:
        opened.track(horizon, **options)
        opened.save()
    with table_output("-") as target:
        opened.export_picks(target, horizon)


@contextmanager
def _opened(path: Path, *, create: bool = False) -> Iterator[SessionFile]:
    from rfgui.engine.api import SessionFile

    with progress_bar() as bar:
        yield SessionFile(path, create=create, progress=bar)


def _status_counts(opened: SessionFile) -> str:
    counts = Counter(opened.records()["status"])
    return (
        f"{counts.total():,} records: {counts['kept']:,} kept, {counts['review']:,} to review, "
        f"{counts['rejected']:,} rejected, {counts['failed']:,} failed."
    )


def _open_window(path: Path | None, *, demo: bool) -> None:
    check_desktop()
    from rfgui.ui.application import run

    raise click.exceptions.Exit(run(path, demo))
