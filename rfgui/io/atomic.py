"""Writing a file so that, whenever the program stops, its name holds the whole old file or the whole new."""

from __future__ import annotations

import errno
import glob
import os
import shutil
import sys
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from rfgui.model.errors import RfguiError

REPLACE_LOCK = threading.RLock()
"""Windows cannot replace an open file, so a thread holds this while it reads one that may be replaced."""

_ABANDONED_AFTER_S = 3600
_WINDOWS_RETRIES = 20


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """A new sibling file, which takes the place of `path` if the block ends without an exception.

    A failure to write becomes `RfguiError`. `durable=False` is for many small files that can be made
    again: it does not wait for the disk, nor search the folder for the remains of a killed run.
    """
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device, such as /dev/null, is written to and never replaced.
            with path.open("wb") as stream:
                yield stream
        else:
            with _sibling(Path(os.path.realpath(path)), durable) as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_failure(path, error) from error


def check_writable(path: Path) -> None:
    """Lets a long job fail before it starts, where its result plainly could not be written."""
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise write_failure(path, FileNotFoundError(errno.ENOENT, ""))
    if not os.access(folder, os.W_OK):
        raise write_failure(path, PermissionError(errno.EACCES, "its folder is read-only"))


def write_failure(path: Path, error: OSError) -> RfguiError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return RfguiError(f"{path} was not written: the disk is full. Free some space or choose another.")
    cause = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror or str(error)
    return RfguiError(f"{path} was not written: {cause[:1].lower()}{cause[1:]}. Choose another place.")


def _sync(file: BinaryIO) -> None:
    """Return once what was written is on the disk."""
    file.flush()
    os.fsync(file.fileno())
    if sys.platform == "darwin":
        import fcntl

        # There fsync stops at the drive's cache. Network volumes do not offer the full one.
        with suppress(OSError):
            fcntl.fcntl(file, fcntl.F_FULLFSYNC)


@contextmanager
def _sibling(target: Path, durable: bool) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    # Shortened, so that a name of the greatest legal length still has a sibling.
    prefix = f".{target.name[:50]}."
    if durable:
        _remove_abandoned(target.parent, prefix)
    sibling = target.with_name(f"{prefix}{uuid.uuid4().hex[:12]}.part")
    try:
        with sibling.open("x+b") as file:
            with suppress(OSError):
                shutil.copymode(target, sibling)
            yield file
            if durable:
                _sync(file)
        _replace(sibling, target)
    except BaseException:
        with suppress(OSError):
            sibling.unlink()
        raise
    if durable:
        _sync_folder(target.parent)


def _remove_abandoned(folder: Path, prefix: str) -> None:
    for path in folder.glob(f"{glob.escape(prefix)}{'[0-9a-f]' * 12}.part"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_S:
                path.unlink()


def _replace(source: Path, target: Path) -> None:
    with REPLACE_LOCK:
        # On Windows, virus scanners and indexers hold a new file open for a moment.
        for _ in range(_WINDOWS_RETRIES if sys.platform == "win32" else 0):
            try:
                source.replace(target)
                return
            except PermissionError:
                time.sleep(0.1)
        source.replace(target)


def _sync_folder(folder: Path) -> None:
    """Makes the new name last. Windows and some network file systems cannot open or sync a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
