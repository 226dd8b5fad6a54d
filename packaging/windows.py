"""The Inno Setup installer and the portable archive, both made from the folder bundle."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from contents import DIST, ROOT, WORK

from rfgui import __version__

NAME = f"rfgui-{__version__}-windows-x64"


def finish(bundle: Path) -> None:
    shutil.copytree(WORK / "licences", bundle / "licences")


def package(bundle: Path) -> list[Path]:
    archive = Path(shutil.make_archive(str(DIST / NAME), "zip", bundle.parent, bundle.name))
    compiler = _inno_setup()
    if compiler is None:
        sys.exit(f"Wrote {archive}. The installer needs Inno Setup 6.3+: winget install JRSoftware.InnoSetup")
    values = {"Version": __version__, "Bundle": bundle, "Icon": WORK / "icons" / "rfgui.ico"}
    definitions = [f"/D{name}={value}" for name, value in values.items()]
    script = ROOT / "packaging" / "rfgui.iss"
    subprocess.run([compiler, "/Q", *definitions, f"/O{DIST}", f"/F{NAME}-setup", script], check=True)
    return [DIST / f"{NAME}-setup.exe", archive]


def _inno_setup() -> str | None:
    """Its own installer does not put it on the PATH."""
    parents = ("%ProgramFiles(x86)%", "%ProgramFiles%", r"%LOCALAPPDATA%\Programs")
    folders = [str(Path(os.path.expandvars(parent), "Inno Setup 6")) for parent in parents]
    return shutil.which("ISCC", path=os.pathsep.join([os.environ.get("PATH", ""), *folders]))
