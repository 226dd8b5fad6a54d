"""What the benchmarks share: clocks, peers, and the lines that the summary collects."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MET, MISSED, NOT_RUN = "Met:", "MISSED:", "NOT RUN:"


def goal(text, met):
    print(MET if met else MISSED, text, flush=True)


def require_agreement(what, correlation, least):
    """A ratio means nothing unless both programs did the same work."""
    if not correlation >= least:
        raise SystemExit(f"{what} disagree: they correlate at {correlation:.4f}, under {least}.")


def best_s(job, clock=time.perf_counter, runs=3):
    """The least of a few timings, which leaves out compilation."""
    times_s = []
    for _ in range(runs):
        start = clock()
        job()
        times_s.append(clock() - start)
    return min(times_s)


def in_seispy(script, **arrays):
    """Run `script` on an .npz of `arrays`, and return what it saves there. None where there is no seispy."""
    if not (python := os.environ.get("RFGUI_SEISPY_PYTHON")):
        print(NOT_RUN, "seispy, as RFGUI_SEISPY_PYTHON is not set")
        return None
    return in_python(python, script, **arrays)


def in_python(python, script, **arrays):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exchange.npz")
        np.savez(path, **arrays)
        subprocess.run([python, "-c", script, path], check=True, cwd=folder)
        with np.load(path) as file:
            return dict(file)


def run_rfgui(*arguments):
    """One command as a whole process: its seconds by the clock, and its peak memory in MB."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as notes:
        process = subprocess.Popen([sys.executable, "-m", "rfgui", *arguments], stdout=notes, stderr=notes)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            notes.seek(0)
            raise SystemExit(notes.read().decode())
    return time.perf_counter() - start, peak_mb(usage)


def peak_mb(usage):
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
