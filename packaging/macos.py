"""The disk image, made from the .app."""

import platform
import subprocess
import tempfile
from pathlib import Path

from contents import DIST, WORK

from rfgui import __version__


def finish(bundle: Path) -> None:
    """PyInstaller has signed the .app, licences included, and any change now would break the seal."""
    subprocess.run(["codesign", "--verify", "--deep", "--strict", bundle], check=True)


def package(bundle: Path) -> list[Path]:
    image = DIST / f"rfgui-{__version__}-macos-{platform.machine()}.dmg"
    with tempfile.TemporaryDirectory(dir=WORK) as temporary:
        folder = Path(temporary, "rfgui")
        # ditto keeps the links and attributes that the signature covers.
        subprocess.run(["ditto", bundle, folder / bundle.name], check=True)
        (folder / "Applications").symlink_to("/Applications")
        options = ["-volname", "rfgui", "-srcfolder", folder, "-fs", "HFS+", "-format", "ULFO", "-ov"]
        subprocess.run(["hdiutil", "create", *options, image], check=True)
    return [image]
