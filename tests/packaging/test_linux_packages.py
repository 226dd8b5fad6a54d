"""The steps after freezing, on small stand-ins. packaging/smoke_test.py tries the real bundle."""

import os
import shutil
import subprocess
import sys
import tarfile
from importlib.util import find_spec
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these packages are made on Linux")


@pytest.fixture
def bundle(script, tmp_path, monkeypatch, qapp):
    linux, folder = script("linux"), tmp_path / "my $bundle 100%"
    monkeypatch.setattr(linux, "WORK", tmp_path)
    script("icons").draw(tmp_path / "icons")
    script("licences").gather(tmp_path / "licences", [])
    (folder / "_internal").mkdir(parents=True, mode=0o700)
    (folder / "rfgui").write_text("#!/bin/sh\necho started\n")
    (folder / "rfgui").chmod(0o700)
    linux.finish(folder)
    return folder


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="dpkg-deb is not installed")
def test_the_deb_has_a_command_a_menu_entry_an_icon_and_no_need_of_python(script, bundle, tmp_path):
    deb, root = script("linux").debian_package(bundle, tmp_path), tmp_path / "root"
    subprocess.run(["dpkg-deb", "--extract", deb, root], check=True)
    assert (root / "usr/bin/rfgui").readlink() == Path("/opt/rfgui/rfgui")
    assert "Icon=rfgui\n" in (root / "usr/share/applications/rfgui.desktop").read_text()
    assert (root / "usr/share/icons/hicolor/48x48/apps/rfgui.png").read_bytes().startswith(b"\x89PNG")
    assert {(root / "opt/rfgui" / name).stat().st_mode & 0o777 for name in ("rfgui", "_internal")} == {0o755}
    depends = subprocess.check_output(["dpkg-deb", "--field", deb, "Depends"], text=True)
    assert "libxcb-cursor0" in depends
    assert "python" not in depends


def test_the_archive_carries_the_licences_and_names_no_user(script, bundle, tmp_path):
    with tarfile.open(script("linux").portable_archive(bundle, tmp_path)) as archive:
        entries = archive.getmembers()
    assert {entry.uname for entry in entries} == {"root"}
    texts = [Path(entry.name).parts for entry in entries if entry.isfile() and entry.size > 200]
    licensed = {parts[2].rsplit("-", 1)[0].lower() for parts in texts if parts[1] == "licences"}
    # requests and llvmlite are dependencies of dependencies.
    assert {"rfgui", "python", "obspy", "pyqt6-qt6", "requests", "llvmlite"} <= licensed
    assert "pytest" not in licensed


def test_the_menu_entry_of_the_archive_escapes_its_folder(bundle, tmp_path):
    environment = {**os.environ, "XDG_DATA_HOME": str(tmp_path / "data")}
    subprocess.run([bundle / "add-to-menu.sh"], env=environment, check=True)
    lines = (tmp_path / "data/applications/rfgui.desktop").read_text().splitlines()
    commands = [line for line in lines if line.startswith("Exec=")]
    assert commands == [rf'Exec="{tmp_path}/my \\$bundle 100%%/rfgui" %f']


def test_a_slimmed_library_is_smaller_and_still_loads(script, tmp_path):
    original = Path(find_spec("numpy").origin).parent.with_name("numpy.libs")
    if not original.is_dir():
        pytest.skip("this NumPy brings no libraries")
    folder = shutil.copytree(original, tmp_path / "libraries")
    (blas,) = folder.glob("*openblas*")
    size_bytes = blas.stat().st_size
    script("slimming").slim(folder)
    assert blas.stat().st_size < size_bytes
    call = f"import ctypes; print(ctypes.CDLL({str(blas)!r}).scipy_openblas_get_num_procs64_())"
    assert int(subprocess.check_output([sys.executable, "-c", call])) >= 1


def test_what_is_only_installed_beside_rfgui_stays_out_of_the_bundle(script):
    excluded = set(script("contents").excluded_modules())
    assert {"pytest", "rf", "cartopy"} <= excluded
    assert not {"obspy", "requests", "contourpy", "PIL", "packaging", "rfgui"} & excluded
