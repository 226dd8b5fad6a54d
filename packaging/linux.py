"""The .deb and the portable archive, both made from the folder bundle."""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import icons
from contents import DIST, PROJECT, ROOT, WORK
from elf_libraries import DESKTOP
from slimming import slim

from rfgui import __version__

HERE = ROOT / "packaging"
PREFIX = Path("opt/rfgui")


def finish(bundle: Path) -> None:
    slim(bundle / "_internal")
    shutil.copytree(WORK / "licences", bundle / "licences")
    for source in (icons.SOURCE, HERE / "rfgui.desktop", HERE / "add-to-menu.sh"):
        shutil.copy(source, bundle)
    _open_to_all(bundle)


def package(bundle: Path) -> list[Path]:
    if not shutil.which("dpkg-deb"):
        print("dpkg-deb is not installed, so no .deb is made.", file=sys.stderr)
        return [portable_archive(bundle, DIST)]
    return [debian_package(bundle, DIST), portable_archive(bundle, DIST)]


def portable_archive(bundle: Path, folder: Path) -> Path:
    def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid = entry.gid = 0
        entry.uname = entry.gname = "root"
        return entry

    path = folder / f"rfgui-{__version__}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(path, "w:gz", compresslevel=4) as archive:
        archive.add(bundle, f"rfgui-{__version__}", filter=anonymous)
    return path


def debian_package(bundle: Path, folder: Path) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    path = folder / f"rfgui_{__version__}_{architecture}.deb"
    with tempfile.TemporaryDirectory(dir=folder) as temporary:
        root = Path(temporary)
        unwanted = shutil.ignore_patterns("add-to-menu.sh", "rfgui.desktop")
        shutil.copytree(bundle, root / PREFIX, symlinks=True, ignore=unwanted)
        shared = {
            "applications/rfgui.desktop": HERE / "rfgui.desktop",
            "doc/rfgui/copyright": bundle / "licences" / "README.txt",
            "icons/hicolor/scalable/apps/rfgui.svg": icons.SOURCE,
            "icons/hicolor/48x48/apps/rfgui.png": WORK / "icons" / "48.png",
            "icons/hicolor/256x256/apps/rfgui.png": WORK / "icons" / "256.png",
        }
        for target, source in shared.items():
            (root / "usr/share" / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, root / "usr/share" / target)
        (root / "usr/share/doc/rfgui/licences").symlink_to("/" / PREFIX / "licences")
        (root / "usr/bin").mkdir()
        (root / "usr/bin/rfgui").symlink_to("/" / PREFIX / "rfgui")
        control = _control(architecture, sum(file.lstat().st_size // 1024 + 1 for file in root.rglob("*")))
        (root / "DEBIAN").mkdir()
        (root / "DEBIAN/control").write_text(control, encoding="utf-8")
        _open_to_all(root)
        command = ["dpkg-deb", "--root-owner-group", "-Zzstd", "-z9", "--build", root, path]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return path


def _control(architecture: str, size_kib: int) -> str:
    # Python and the libraries it borrows come from this machine, and may need a C library as new as its own.
    depends = [f"libc6 (>= {platform.libc_ver()[1]})", "libgcc-s1", "libstdc++6", "ca-certificates"]
    fields = {
        "Package": "rfgui",
        "Version": __version__,
        "Architecture": architecture,
        "Maintainer": os.environ.get("RFGUI_MAINTAINER") or "The rfgui project",
        "Installed-Size": size_kib,
        "Depends": ", ".join([*depends, *sorted({need.debian for need in DESKTOP})]),
        "Section": "science",
        "Priority": "optional",
        "Description": f"{PROJECT['description']}\n"
        " Receiver functions: import, processing, triage, migration and picking.\n"
        " It brings its own Python, and the same command serves scripts.",
    }
    return "".join(f"{name}: {value}\n" for name, value in fields.items())


def _open_to_all(folder: Path) -> None:
    """Whatever the umask of whoever builds, every user must be able to run the result."""
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.stat().st_mode & 0o100 else 0o644)
