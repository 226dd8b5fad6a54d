"""Which shared libraries a Linux bundle carries."""

import re
import subprocess
from pathlib import Path

from contents import is_used

from rfgui.cli import desktop

# The desktop's libraries must match its drivers, fonts and keyboard tables, so they are never bundled.
DESKTOP = (*desktop.EVERY_PLATFORM, *desktop.X11, *desktop.WAYLAND)
FROM_SYSTEM = {"libgcc_s.so.1", "libstdc++.so.6", *(need.name for need in DESKTOP)}

Entry = tuple[str, str, str]


def in_use(binaries: list[Entry]) -> list[Entry]:
    """PyInstaller's entries, less the libraries that only the system or an unused plug-in links to."""
    needs = {Path(target).name: set() for target, _, _ in binaries}
    for target, source, _ in binaries:
        needs[Path(target).name].update(_needed_by(source))
    linked = set().union(*needs.values())
    waiting = [
        Path(target).name
        for target, _, kind in binaries
        if target.startswith("libpython")
        or (is_used(target) and Path(target).name not in linked and ("/" in target or kind == "EXTENSION"))
    ]
    reached = set()
    while waiting:
        name = waiting.pop()
        if name not in reached and name not in FROM_SYSTEM:
            reached.add(name)
            waiting += needs.get(name, ())
    return [entry for entry in binaries if Path(entry[0]).name in reached]


def _needed_by(library: str) -> list[str]:
    headers = subprocess.check_output(["objdump", "--private-headers", library], text=True)
    return re.findall(r"NEEDED +(\S+)", headers)
