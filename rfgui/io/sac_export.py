"""Receiver functions as SAC files, with the headers of the `rf` package."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from obspy import UTCDateTime
from obspy.io.sac import SACTrace

from rfgui.io.atomic import replacing, write_failure
from rfgui.model.progress import Progress
from rfgui.model.receiver_functions import ReceiverFunctions
from rfgui.model.survey import Survey, iso_time
from rfgui.model.table import Array
from rfgui.model.velocity import KM_PER_DEGREE

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\.", re.IGNORECASE)


def write_rfs(survey: Survey, rfs: ReceiverFunctions, rows: Array, folder: Path, progress: Progress) -> None:
    """Two files for each of `rows`.

    Files that an earlier export wrote for the survey's other records are removed. Left there, a record
    that has since been rejected would go into whatever is made from the folder.
    """
    stems = list(_file_stems(survey))
    radial_letter = "Q" if rfs.recipe.rotation.system == "lqt" else "R"
    outdated = {f"{stem}.{letter}.sac" for stem in stems for letter in "RQT"}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for done, row in enumerate(rows):
            progress.report(done / len(rows), "Writing SAC files")
            header, band = _header(survey, rfs, row), _band_code(survey.records.channels[row])
            for letter, samples in ((radial_letter, rfs.radial[row]), ("T", rfs.transverse[row])):
                name = f"{stems[row]}.{letter}.sac"
                outdated.discard(name)
                with replacing(folder / name, durable=False) as file:
                    SACTrace(data=samples, kcmpnm=band + letter, **header).write(file, byteorder="little")
        for path in [path for path in folder.iterdir() if path.name in outdated]:
            path.unlink()
    except OSError as error:
        raise write_failure(folder, error) from error


def _file_stems(survey: Survey) -> Iterator[str]:
    """One for each record: legal on Windows, and distinct where letter case is not."""
    records, counts = survey.records, dict[str, int]()
    origins = [iso_time(time_s)[:19].replace(":", "-") for time_s in survey.events.origin_time_s]
    for row in range(len(records)):
        station = survey.stations.name[records.station[row]]
        parts = (station, records.location[row], origins[records.event[row]], records.phase[row])
        stem = ".".join(re.sub(r"[^\w.-]", "_", _ascii(part))[:40] for part in parts).lstrip(".-")
        if _WINDOWS_DEVICE.match(stem):
            stem = f"_{stem}"
        count = counts[stem.lower()] = counts.get(stem.lower(), 0) + 1
        yield stem if count == 1 else f"{stem}_{count}"


def _header(survey: Survey, rfs: ReceiverFunctions, row: int) -> dict[str, Any]:
    records, stations, events, measures = survey.records, survey.stations, survey.events, rfs.measures
    station, event, slowness_s_km = records.station[row], records.event[row], records.slowness_s_km[row]
    # SAC's reference time has no finer step than the millisecond.
    onset_s = round(float(records.onset_time_s[row] + measures.onset_shift_s[row]), 3)
    onset, rotation = UTCDateTime(onset_s), rfs.recipe.rotation
    incidence_deg = measures.incidence_deg[row]
    if rotation.system == "zrt":
        incidence_deg = math.degrees(math.asin(min(1.0, slowness_s_km * rotation.surface_vp_km_s)))
    numbers = {
        "delta": 1 / rfs.rate_hz,
        "b": rfs.start_s,
        "a": 0.0,
        "o": events.origin_time_s[event] - onset_s,
        "stla": stations.latitude[station],
        "stlo": stations.longitude[station],
        "stel": 1000 * stations.elevation_km[station],
        "evla": events.latitude[event],
        "evlo": events.longitude[event],
        "evdp": events.depth_km[event],
        "mag": events.magnitude[event],
        "gcarc": records.distance_deg[row],
        "baz": records.backazimuth_deg[row],
        "user0": incidence_deg,
        "user1": slowness_s_km * KM_PER_DEGREE,
        # rf keeps user2 to user6 for piercing points and profiles.
        "user7": np.nan_to_num(measures.gaussian[row], nan=rfs.recipe.deconvolution.gaussian),
        "user8": measures.fit[row],
        "user9": measures.snr[row],
    }
    texts = {
        "knetwk": stations.network[station],
        "kstnm": stations.code[station],
        "khole": records.location[row],
        "kuser0": "rf",
        "kuser1": records.phase[row],
        "ka": records.phase[row],
    }
    return {
        **{name: float(value) for name, value in numbers.items() if math.isfinite(value)},
        **{name: _ascii(value)[:8] for name, value in texts.items() if value},
        **({"kevnm": "synthetic"} if survey.synthetic else {}),
        "nzyear": onset.year,
        "nzjday": onset.julday,
        "nzhour": onset.hour,
        "nzmin": onset.minute,
        "nzsec": onset.second,
        "nzmsec": onset.microsecond // 1000,
        "iztype": "ia",
        "lcalda": False,
    }


def _band_code(channels: str) -> str:
    """The first two letters of a SEED channel code; nothing for a channel named otherwise."""
    seed = re.match(r"([A-Za-z]{2})\w\b", channels)
    return seed[1] if seed else ""


def _ascii(text: str) -> str:
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return "".join(letter if " " <= letter <= "~" else "_" for letter in letters)
