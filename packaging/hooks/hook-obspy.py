"""ObsPy finds its formats through its package metadata, and its C libraries and data beside its modules."""

import importlib.metadata
from importlib.machinery import EXTENSION_SUFFIXES

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, copy_metadata

_PLUGINS = importlib.metadata.distribution("obspy").entry_points

hiddenimports = [
    *sorted({plugin.module for plugin in _PLUGINS if plugin.group.startswith("obspy.plugin.")}),
    "obspy.clients.fdsn",
    "obspy.taup",
]
# They are named like extension modules, but loaded with ctypes, so no import leads to them.
binaries = collect_dynamic_libs("obspy", search_patterns=[f"*{suffix}" for suffix in EXTENSION_SUFFIXES])
datas = copy_metadata("obspy") + collect_data_files("obspy", excludes=["**/tests", "**/src", "**/docs"])
