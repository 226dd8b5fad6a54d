"""Writing classic netCDF, whole or not at all."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rfgui.io.atomic import replacing


@contextmanager
def writing_netcdf(path: Path, version: int = 1) -> Iterator[Any]:
    """A SciPy netCDF file, which takes the place of `path` when the block ends without an error."""
    from scipy.io import netcdf_file

    # In memory, because SciPy seeks in the file it is given, and closes it.
    buffer = io.BytesIO()
    with netcdf_file(buffer, "w", version=version) as file:
        yield file
        file.flush()
        with replacing(path) as target, buffer.getbuffer() as written:
            target.write(written)
