"""Builds the folder bundle and this platform's installers into dist/."""

import argparse
import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

# The checkout that holds this file is the one to bundle, whichever is installed.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

import icons
from contents import DIST, ROOT, WORK

LIMIT_MB = 450
PLATFORMS = {"linux": "linux", "win32": "windows", "darwin": "macos"}


def main() -> None:
    parser = argparse.ArgumentParser("python3 run.py installer", description=__doc__)
    parser.add_argument("--bundle-only", action="store_true", help="stop at the folder bundle")
    options = parser.parse_args()
    if sys.platform == "linux" and not all(map(shutil.which, ("as", "ld", "objcopy", "objdump"))):
        sys.exit("The build needs binutils. Install that package, and run this again.")
    recipe = importlib.import_module(PLATFORMS[sys.platform])
    bundle = freeze()
    recipe.finish(bundle)
    size_mb = sum(path.lstat().st_size for path in bundle.rglob("*")) / 1e6
    print(f"{bundle}  {size_mb:.0f} MB", flush=True)
    if sys.platform == "linux" and size_mb >= LIMIT_MB:
        sys.exit(f"The bundle must stay under {LIMIT_MB} MB. See what packaging/contents.py can leave out.")
    for path in () if options.bundle_only else recipe.package(bundle):
        print(f"{path}  {path.stat().st_size / 1e6:.0f} MB")


def freeze() -> Path:
    print("Building the bundle. This takes a minute or two.", file=sys.stderr, flush=True)
    # PyInstaller's own record of a previous build does not notice a change of contents.py.
    shutil.rmtree(WORK, ignore_errors=True)
    icons.draw(WORK / "icons")
    folders = ["--distpath", DIST, "--workpath", WORK]
    command = [sys.executable, "-P", "-m", "PyInstaller", "--noconfirm", *folders]
    # Its warnings are about optional modules. bundle_check.py finds what is really missing.
    environment = {**os.environ, "PYI_LOG_LEVEL": "ERROR"}
    if subprocess.call([*command, ROOT / "packaging" / "rfgui.spec"], env=environment):
        sys.exit("PyInstaller failed. See its message above.")
    return DIST / ("rfgui.app" if sys.platform == "darwin" else "rfgui")


if __name__ == "__main__":
    main()
