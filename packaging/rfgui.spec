# PyInstaller's recipe for all three platforms. make_installer.py runs it, having drawn the icons.
import sys
from pathlib import Path

sys.path[:0] = [SPECPATH, str(Path(SPECPATH).parent)]

import bundle_check
import contents
import elf_libraries
import licences

from rfgui import __version__

analysis = Analysis(
    ["launcher.py"],
    pathex=[str(contents.ROOT)],
    hookspath=[str(Path(SPECPATH, "hooks"))],
    hiddenimports=[*contents.own_modules(), *bundle_check.LIBRARIES, "PyQt6.QtOpenGL", "PyQt6.QtSvg"],
    datas=contents.own_data(),
    excludes=contents.excluded_modules(),
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    # numba honours NUMBA_CACHE_DIR only for a function whose source file exists.
    module_collection_mode=dict.fromkeys(contents.kernel_modules(), "pyz+py"),
)
if sys.platform == "linux":
    binaries = elf_libraries.in_use(analysis.binaries)
else:
    binaries = [entry for entry in analysis.binaries if contents.is_used(entry[0])]
dropped = {target for target, _, _ in analysis.binaries} - {target for target, _, _ in binaries}
datas = [
    (target, source, kind)
    for target, source, kind in analysis.datas
    if contents.is_used(target) and not (kind == "SYMLINK" and source in dropped)
]
# That hook would have matplotlib list the fonts anew at every start. The launcher keeps the list.
scripts = [entry for entry in analysis.scripts if entry[0] != "pyi_rth_mplconfig"]
licences.gather(contents.WORK / "licences", [source for _, source, _ in binaries])

archive = PYZ(analysis.pure)
icon = str(contents.WORK / "icons" / ("rfgui.icns" if sys.platform == "darwin" else "rfgui.ico"))


def executable(name, console):
    return EXE(
        archive,
        scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else icon,
        upx=False,
    )


# A Windows program either always has a console or never prints, so it takes two, as python and pythonw.
executables = [executable("rfgui", console=sys.platform != "darwin")]
if sys.platform == "win32":
    executables.append(executable("rfguiw", console=False))
if sys.platform == "darwin":
    datas += Tree(str(contents.WORK / "licences"), prefix="licences")
folder = COLLECT(*executables, binaries, datas, name="rfgui", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="rfgui.app",
        icon=icon,
        version=__version__,
        bundle_identifier="org.rfgui.rfgui",
        info_plist={
            "LSApplicationCategoryType": "public.app-category.education",
            "NSHighResolutionCapable": True,
        },
    )
