"""A synthetic survey of any size as field files: miniSEED by event, and tables of stations and events."""

import numpy as np
from obspy import Stream, Trace, UTCDateTime
from pyproj import Geod

from rfgui.io.travel_times import arrival, source_geometry

START, RATE_HZ, BEFORE_S, SAMPLES = UTCDateTime(2020, 1, 1), 20, 130, 5200
MOHO_KM, VP_KM_S, VS_KM_S = 35, 6.3, 3.6


def write_survey(folder, station_count, event_count):
    """Stations 10 km apart in rows of 25 over a flat Moho, each of which records every event."""
    rng = np.random.default_rng(0)
    folder.mkdir(parents=True)
    row, column = np.divmod(np.arange(station_count), 25)
    latitude, longitude = 40 + 0.09 * row, 10 + 0.12 * column
    codes = [f"S{number:03}" for number in range(station_count)]
    sites = (f"SY,{code},{a:.4f},{b:.4f},0\n" for code, a, b in zip(codes, latitude, longitude, strict=True))
    (folder / "stations.csv").write_text("net,sta,lat,lon,elevation_m\n" + "".join(sites))
    events = ["time,lat,lon,depth_km,mag\n"]
    for number in range(event_count):
        origin = START + 86400 * number
        source = Geod(ellps="WGS84").fwd(11, 41, rng.uniform(0, 360), rng.uniform(4.2e6, 9e6))[1::-1]
        events.append(f"{origin},{source[0]:.4f},{source[1]:.4f},30,6.2\n")
        distance_deg, backazimuth_deg = source_geometry(latitude, longitude, *source)
        time_s, slowness_s_km = arrival("P", distance_deg, 30)
        motion = _motion(rng, slowness_s_km, np.radians(backazimuth_deg))
        stream = Stream()
        for code, start_s, channels in zip(codes, time_s - BEFORE_S, motion, strict=True):
            for letter, samples in zip("ZNE", channels, strict=True):
                names = {"network": "SY", "station": code, "channel": "BH" + letter}
                stream += Trace(samples, {**names, "sampling_rate": RATE_HZ, "starttime": origin + start_s})
        stream.write(str(folder / f"{number:04}.mseed"), encoding="STEIM2", reclen=512)
    (folder / "events.csv").write_text("".join(events))


def _motion(rng, slowness_s_km, backazimuth):
    """Z, N and E in counts: the direct P and the Moho's Ps, in white noise."""
    omega = 2 * np.pi * np.fft.rfftfreq(SAMPLES, 1 / RATE_HZ)
    pulses = np.exp(-1j * omega * BEFORE_S) * (1 + 0.5 * np.exp(-1j * omega * rng.uniform(1, 4)))
    source = 1j * omega * pulses * np.exp(-((0.15 * omega) ** 2))
    p_s_km, s_s_km = (np.sqrt(speed**-2 - slowness_s_km**2) for speed in (VP_KM_S, VS_KM_S))
    radial = 0.4 + 0.15 * np.exp(-1j * np.outer(MOHO_KM * (s_s_km - p_s_km), omega))
    parts = [np.ones_like(radial), *(-radial * turn(backazimuth)[:, None] for turn in (np.cos, np.sin))]
    motion = np.fft.irfft(source * np.stack(parts, 1), SAMPLES)
    strength = rng.lognormal(8, 0.8, (len(motion), 1, 1)) / np.abs(motion).max()
    return (strength * motion + 100 * rng.standard_normal(motion.shape, np.float32)).astype("i4")
