"""Makes resources/coastlines.npz from Natural Earth's 1:10m land polygons, as npm's world-atlas holds them.

    npm pack world-atlas@2.0.2
    python packaging/make_coastlines.py world-atlas-2.0.2.tgz

The source is TopoJSON, whose points lie on an integer grid. The steps between them are stored: they
are small numbers, which compress well and lose nothing.
"""

import json
import sys
import tarfile
from pathlib import Path

import numpy as np

TARGET = Path(__file__).resolve().parent.parent / "resources" / "coastlines.npz"
EDGE_DEG = 0.01
# No coast lies this far south: what does is the polygon's way round the pole.
SOUTHERN_LIMIT_DEG = -86.0


def shore_pieces(points, scale, origin):
    """An arc without the segments that only close a polygon: along or across 180°, and round the pole."""
    longitude, latitude = (points * scale + origin).T
    on_edge, polar = np.abs(longitude) > 180 - EDGE_DEG, latitude < SOUTHERN_LIMIT_DEG
    false = (on_edge[:-1] & on_edge[1:]) | (np.abs(np.diff(longitude)) > 180) | polar[:-1] | polar[1:]
    return [piece for piece in np.split(points, np.flatnonzero(false) + 1) if len(piece) > 1]


def main(archive):
    with tarfile.open(archive) as package:
        topology = json.load(package.extractfile("package/land-10m.json"))
    scale, origin = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    lines = [line for arc in topology["arcs"] for line in shore_pieces(np.cumsum(arc, axis=0), scale, origin)]
    steps = np.diff(np.concatenate(lines), axis=0, prepend=0).T
    np.savez_compressed(
        TARGET,
        steps=np.ascontiguousarray(steps, np.int32),
        line_ends=np.cumsum([len(line) for line in lines], dtype=np.int32),
        scale_deg=scale,
        origin_deg=origin,
    )
    print(f"{len(lines):,} lines, {steps.shape[1]:,} points, {TARGET.stat().st_size:,} bytes")


if __name__ == "__main__":
    main(sys.argv[1])
