"""Running a command in the test's own process, through the executable's entry point."""

import csv
import io
import shlex
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from rfgui.cli.entry import run


class Outcome(NamedTuple):
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def cli(line, *paths, status=0):
    """`cli("export a.h5 picks -")`. It must succeed, unless another `status` is given."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        found = run([*shlex.split(line), *map(str, paths)])
    assert found == status, err.getvalue()
    return Outcome(out.getvalue(), err.getvalue())
