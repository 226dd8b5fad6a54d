"""Deconvolution beside the `rf` package's, and the reprocessing of a whole survey. All data are synthetic.

Run from the checkout: python benchmarks/deconvolution.py
"""

import time
import tracemalloc

import numpy as np
from rf.deconvolve import deconv_iterative, deconv_waterlevel

from rfgui.engine.inspection import inspect_record
from rfgui.engine.processing import process
from rfgui.io.recipes import load_recipe, recipe_names
from rfgui.model.parallel import core_count, map_on_cores
from rfgui.model.progress import Progress
from rfgui.model.recipe import Deconvolution
from rfgui.model.session import Session
from rfgui.model.survey import Records, Survey
from rfgui.model.waveforms import MemoryPart, Waveforms
from rfgui.receiver.block import in_blocks
from rfgui.receiver.deconvolution import deconvolve

RATE_HZ, LEAD, ONSET = 20.0, 400, 2000
SURVEY_RECORDS, TIMED_RECORDS, PEER_RECORDS = 4414, 960, 8


def recordings(count):
    """Z, N and E for a source due south: a random wavelet, three conversions, and noise."""
    rng = np.random.default_rng(0)
    samples = 0.1 * rng.standard_normal((count, 3, 5000), np.float32)
    wavelets = rng.standard_normal((count, 100), np.float32) * np.hanning(100)
    for channel, lag, height in [(0, 0, 1), (1, 0, 0.4), (1, 90, 0.2), (1, 300, -0.1), (2, 60, 0.1)]:
        samples[:, channel, ONSET + lag : ONSET + lag + 100] += height * wavelets
    return samples


def best_s(job):
    """The least of three timings, which leaves out compilation."""
    times_s = []
    for _ in range(3):
        start = time.perf_counter()
        job()
        times_s.append(time.perf_counter() - start)
    return min(times_s)


def compare(windows, method):
    """R and T of 2,400 samples; the iterative method runs to exactly 200 spikes in both programs."""
    settings = Deconvolution(method=method, max_spikes=200, min_improvement=0)
    shared = {"tshift": LEAD / RATE_HZ, "gauss": settings.gaussian / (np.pi * np.sqrt(2)), "normalize": None}

    def ours(rows):
        return deconvolve(
            windows[rows], windows[rows, :1], RATE_HZ, np.full(len(rows), RATE_HZ), LEAD, settings
        )

    def theirs():
        for z, r, t in windows[:PEER_RECORDS].astype(np.float64):
            if method == "iterative":
                deconv_iterative([r, t], z, RATE_HZ, itmax=200, minderr=0, **shared)
            else:
                deconv_waterlevel([r, t], z, RATE_HZ, waterlevel=settings.water_level, **shared)

    blocks = in_blocks(np.arange(len(windows)))
    one_ms = 1000 * best_s(lambda: list(map(ours, blocks))) / len(windows)
    all_ms = 1000 * best_s(lambda: list(map_on_cores(ours, blocks))) / len(windows)
    rf_ms = 1000 * best_s(theirs) / PEER_RECORDS
    print(
        f"{method}, a record: rf {rf_ms:.2f} ms; rfgui {one_ms:.2f} ms on one core ({rf_ms / one_ms:.1f}×), "
        f"{all_ms:.2f} ms on {core_count()} ({rf_ms / all_ms:.1f}×)"
    )


def reprocess(samples, name):
    same = {
        "backazimuth_deg": 180,
        "slowness_s_km": 0.06,
        "end_sample": samples.shape[-1],
        "recorded_rate_hz": RATE_HZ,
        "azimuth_deg": [0, 0, 90],
        "dip_deg": [-90, 0, 0],
    }
    records = Records.from_rows({"id": str(row), "waveform_row": row, **same} for row in range(len(samples)))
    survey = Survey(records=records, waveforms=Waveforms(parts=(MemoryPart(samples),)), synthetic=True)
    session = Session(survey, load_recipe(name))
    whole_s = best_s(lambda: process(session, Progress()))
    one_ms = 1000 * best_s(lambda: inspect_record(session, 0))
    tracemalloc.start()
    rfs = process(session, Progress())
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(
        f"{name}: {len(records):,} records in {whole_s:.2f} s, peak {peak_mb:.0f} MB "
        f"for a result of {2 * rfs.radial.nbytes / 1e6:.0f} MB; one record inspected in {one_ms:.1f} ms"
    )


def main():
    samples = recordings(SURVEY_RECORDS)
    for method in ("iterative", "waterlevel"):
        compare(samples[:TIMED_RECORDS, :, ONSET - LEAD : ONSET - LEAD + 2400], method)
    for name in recipe_names():
        reprocess(samples, name)


if __name__ == "__main__":
    main()
