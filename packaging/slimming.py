"""Takes out of a finished Linux bundle what rfgui never reads, to make room for numba's 160 MB of LLVM."""

import filecmp
import os
import platform
import re
import sqlite3
import struct
import subprocess
import tempfile
from contextlib import closing
from itertools import accumulate
from pathlib import Path

LARGEST_PAGE_BYTES = 65536
_PROGRAM_HEADER = struct.Struct("<IIQQQQQQ")
_TYPE, _OFFSET, _FILE_SIZE, _ALIGNMENT, _LOAD = 0, 2, 5, 7, 1
# Qt brings its own locale data, and asks ICU for time zones, letter case and the order of file names.
_ICU_KEPT = re.compile(
    r"(coll/)?(root|res_index|pool|en|en_US|en_US_POSIX)\.res|coll/ucadata\.icu|cnvalias\.icu|.*\.nrm"
    r"|(zoneinfo64|timezoneTypes|keyTypeData|metaZones|windowsZones|metadata|likelySubtags"
    r"|supplementalData|numberingSystems|icuver|icustd)\.res"
)


def slim(folder: Path) -> None:
    for database in folder.rglob("proj.db"):
        keep_wgs84(database)
    libraries = sorted(path for path in folder.rglob("*.so*") if not path.is_symlink())
    for library in libraries:
        if library.name.startswith("libicudata."):
            shrink_icu(library)
        elif library.match("pyproj.libs/libcurl-*") and platform.machine() == "x86_64":
            disable_curl(library)
        elif "plugins" not in library.relative_to(folder).parts:
            keep_segments(library)
    link_copies(libraries)


def keep_segments(library: Path) -> None:
    """Drop what the loader does not map: symbols and padding. strip would misalign auditwheel's libraries."""
    content = library.read_bytes()
    if not content.startswith(b"\x7fELF\x02\x01"):
        return
    (table,), (count,) = struct.unpack_from("<Q", content, 32), struct.unpack_from("<H", content, 56)
    table_end = table + count * _PROGRAM_HEADER.size
    headers = [list(fields) for fields in _PROGRAM_HEADER.iter_unpack(content[table:table_end])]
    spans = [(h[_OFFSET], h[_OFFSET] + h[_FILE_SIZE]) for h in headers if h[_TYPE] == _LOAD]
    result, cuts, reached = bytearray(), {}, 0
    for start, end in sorted([(0, 64), (table, table_end), *spans]):
        # Whole pages only, since a segment's offset and address must agree within a page.
        cut = max(start - reached, 0) // LARGEST_PAGE_BYTES * LARGEST_PAGE_BYTES
        cuts[start] = cuts.get(start, 0) + cut
        result += content[reached + cut : end]
        reached = max(reached, end)

    def moved(offset: int) -> int:
        return offset - sum(cut for start, cut in cuts.items() if start <= offset)

    for index, header in enumerate(headers):
        header[_OFFSET] = moved(header[_OFFSET])
        header[_ALIGNMENT] = min(header[_ALIGNMENT], LARGEST_PAGE_BYTES)
        _PROGRAM_HEADER.pack_into(result, moved(table) + index * _PROGRAM_HEADER.size, *header)
    # The table of sections went with the symbols.
    struct.pack_into("<QQ", result, 32, moved(table), 0)
    struct.pack_into("<HH", result, 60, 0, 0)
    library.write_bytes(result)


def shrink_icu(library: Path) -> None:
    """Link the library anew with fewer items. ICU falls back on its root locale for one that is absent."""
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data")
        subprocess.run(["objcopy", "-O", "binary", "--only-section=.rodata", library, data], check=True)
        data.write_bytes(_fewer_icu_items(data.read_bytes()))
        symbol = f"icudt{library.name.split('.')[2]}_dat"
        lines = [".section .rodata", ".balign 16", f".globl {symbol}", f"{symbol}:", '.incbin "data"']
        _link(library, lines, Path(folder))


def disable_curl(library: Path) -> None:
    """PROJ links to curl to download datum grids, which WGS 84 never needs. Each call now returns null."""
    symbols = subprocess.check_output(["objdump", "--dynamic-syms", library], text=True)
    labels = [f".globl {name}; {name}:" for name in re.findall(r"\bcurl_\w+$", symbols, re.MULTILINE)]
    with tempfile.TemporaryDirectory() as folder:
        _link(library, [".text", *labels, "xor %eax, %eax", "ret"], Path(folder))


def _link(library: Path, assembly: list[str], folder: Path) -> None:
    (folder / "source.s").write_text("\n".join([*assembly, ""]), "ascii")
    subprocess.run(["as", "--noexecstack", "-o", "object.o", "source.s"], cwd=folder, check=True)
    subprocess.run(["ld", "-shared", "-soname", library.name, "-o", library, folder / "object.o"], check=True)


def _fewer_icu_items(package: bytes) -> bytes:
    """A package is a header, a count, each item's offsets of name and data, the names, and the data."""
    if package[12:16] != b"CmnD":
        raise ValueError("ICU's data are not in the expected format.")
    (header_bytes,) = struct.unpack_from("<H", package)
    body = package[header_bytes:]
    (count,) = struct.unpack_from("<I", body)
    name_starts, starts = zip(*struct.iter_unpack("<II", body[4 : 4 + 8 * count]), strict=True)
    names, items = [], []
    for name_start, start, end in zip(name_starts, starts, (*starts[1:], len(body)), strict=True):
        name = body[name_start : body.index(0, name_start)]
        if _ICU_KEPT.fullmatch(name.decode().partition("/")[2]):
            names.append(name + b"\0")
            items.append(body[start:end] + bytes(-(end - start) % 16))
    *name_offsets, names_end = accumulate(map(len, names), initial=4 + 8 * len(names))
    padding = bytes(-names_end % 16)
    *offsets, _ = accumulate(map(len, items), initial=names_end + len(padding))
    table = [struct.pack("<II", *pair) for pair in zip(name_offsets, offsets, strict=True)]
    return b"".join([package[:header_bytes], struct.pack("<I", len(names)), *table, *names, padding, *items])


def keep_wgs84(path: Path) -> None:
    """pyproj needs its database even for geodesics. A system on another datum is then refused as unknown."""
    crs = "SELECT code FROM geodetic_crs UNION SELECT code FROM projected_crs"
    wanted = {
        "geodetic_crs": "auth_name = 'EPSG' AND datum_code = 6326",
        "projected_crs": "auth_name = 'EPSG' AND geodetic_crs_code = 4326",
        "conversion_table": "auth_name = 'EPSG' AND code IN (SELECT conversion_code FROM projected_crs)",
        "usage": f"object_auth_name = 'EPSG' AND object_code IN ({crs})",
        "extent": "(auth_name, code) IN (SELECT extent_auth_name, extent_code FROM usage)",
    }
    unwanted = re.compile(r"alias_name|deprecation|supersession|.*(transformation|concatenated|compound).*")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        for table, condition in wanted.items():
            database.execute(f"DELETE FROM {table} WHERE NOT coalesce({condition}, 0)")
        for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            if unwanted.fullmatch(table):
                database.execute(f"DELETE FROM {table}")
        database.execute("VACUUM")


def link_copies(libraries: list[Path]) -> None:
    """NumPy and SciPy each bring the same Fortran run-time."""
    first = {}
    for library in libraries:
        original = first.setdefault(library.name, library)
        if original != library and filecmp.cmp(original, library, shallow=False):
            library.unlink()
            library.symlink_to(os.path.relpath(original, library.parent))
