"""Synthetic records whose receiver functions are known spikes, built without the code under test."""

import numpy as np
from obspy.signal.rotate import rotate_rt_ne

from rfgui.model.session import Session
from rfgui.model.survey import Events, Records, Stations, Survey
from rfgui.model.waveforms import MemoryPart, Waveforms

TIME_S = Waveforms().time_s
RADIAL = {0.0: 0.4, 4.5: 0.2, 15.0: -0.1}
TRANSVERSE = {3.0: 0.08}


def pulse(time_s):
    return np.exp(-((time_s / 0.25) ** 2)) - 0.5 * np.exp(-(((time_s - 1.2) / 0.4) ** 2))


def zne(backazimuth_deg=60.0, radial=RADIAL, transverse=TRANSVERSE, onset_s=0.0, noise=1e-4, seed=0):
    r, t = (
        sum(h * pulse(TIME_S - onset_s - lag) for lag, h in spikes.items()) for spikes in (radial, transverse)
    )
    motion = np.array([pulse(TIME_S - onset_s), *rotate_rt_ne(r, t, backazimuth_deg)])
    return motion + noise * np.random.default_rng(seed).standard_normal(motion.shape)


def session_of(samples, responses=None, **columns):
    """One station, and an event for each of `samples`. A column is one value for all, or one for each."""
    count = len(samples)
    columns = {
        "id": [f"record {row}" for row in range(count)],
        "event": np.arange(count),
        "phase": "P",
        "channels": "BHZ BHN BHE",
        "distance_deg": 60.0,
        "backazimuth_deg": 60.0,
        "slowness_s_km": 0.06,
        "waveform_row": np.arange(count),
        "end_sample": len(TIME_S),
        "recorded_rate_hz": 20.0,
        "azimuth_deg": [0, 0, 90],
        "dip_deg": [-90, 0, 0],
        **columns,
    }
    specs = Records.columns()
    records = {
        name: np.broadcast_to(np.array(values, specs[name].dtype), (count, *specs[name].row_shape)).copy()
        for name, values in columns.items()
    }
    survey = Survey(
        stations=Stations.of(name=["XX.SYN"]),
        events=Events.of(id=[str(row) for row in range(count)], origin_time_s=86400.0 * np.arange(count)),
        records=Records.of(**records),
        waveforms=Waveforms(parts=(MemoryPart(np.array(samples, np.float32)),)),
        synthetic=True,
        **({} if responses is None else {"responses": responses}),
    )
    return Session(survey)


def gaussian_pulses(time_s, spikes, gaussian=2.5):
    """The closed form of spikes under exp(−ω²/4a²), scaled to a peak of 1."""
    return sum(height * np.exp(-((gaussian * (time_s - lag)) ** 2)) for lag, height in spikes.items())
