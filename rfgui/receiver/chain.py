"""The whole way from a block of recordings to receiver functions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from rfgui.model.receiver_functions import Measures
from rfgui.model.recipe import Recipe, Window
from rfgui.model.table import Array
from rfgui.receiver.aiming import aim
from rfgui.receiver.averaging import measure_averaging
from rfgui.receiver.block import Block, Remarks, within
from rfgui.receiver.deconvolution import Deconvolved, deconvolve
from rfgui.receiver.prepare import prepare
from rfgui.receiver.snr import FilterChoice, choose_filter
from rfgui.receiver.windows import cut_into

_LEAST_BEFORE_S, _LEAST_AFTER_S = 1.0, 10.0


@dataclass(frozen=True, eq=False)
class Outcome:
    """`components` is (records, 3, samples) on the block's time axis, filtered and rotated.

    A failed record has zeros in `deconvolved.rfs` and its fault in `measures`; the rest of it means nothing.
    """

    components: Array
    choice: FilterChoice
    deconvolved: Deconvolved
    measures: Measures


def lag_axis(window: Window, rate_hz: float) -> tuple[int, int]:
    """A receiver function's number of samples before zero lag, and in all."""
    lead = round(-window.start_s * rate_hz)
    return lead, lead + round(window.end_s * rate_hz) + 1


# A damaged record overflows or divides by zero; it is found by its result, and fails alone.
@np.errstate(all="ignore")
def run_chain(block: Block, recipe: Recipe) -> Outcome:
    remarks = Remarks(len(block))
    motion = prepare(block, recipe, remarks)
    angles = aim(block, motion, recipe, remarks)
    spectra = angles.rotate(motion.spectra)
    choice = choose_filter(block, motion, spectra[:, 0], recipe, remarks)
    components = fft.irfft(spectra * choice.gain[:, None], motion.length)

    lead, _ = lag_axis(recipe.window, block.rate_hz)
    windows, source, filled = _cut_windows(components, block, recipe.window, remarks)
    deconvolved = deconvolve(windows, source, block.rate_hz, block.usable_rate_hz, lead, recipe.deconvolution)
    weight, width_s, noise = measure_averaging(deconvolved.averaging, block.rate_hz, lead)
    sound = np.isfinite(deconvolved.rfs).all((1, 2)) & (weight > 0)
    remarks.fail(~sound, "the window holds no signal that can be deconvolved")
    # Nothing was recorded that could tell of later lags.
    for index, end in enumerate(np.where(remarks.failed, 0, filled[:, 1])):
        deconvolved.rfs[index, :, end:] = 0

    measured = {
        "filter": choice.name,
        "snr": choice.snr,
        "fit": deconvolved.fit,
        "weight": weight,
        "averaging_width_s": width_s,
        "averaging_noise": noise,
        "note": remarks.note,
        **vars(angles),
    }
    blanks = Measures.columns()
    measures = Measures.of(
        waveform_row=block.records.waveform_row,
        onset_shift_s=block.onset_shift_s,
        asked_filter=block.asked_filter,
        fault=remarks.fault,
        **{name: np.where(remarks.failed, blanks[name].fill, values) for name, values in measured.items()},
    )
    return Outcome(components[..., : block.samples.shape[-1]], choice, deconvolved, measures)


@np.errstate(all="ignore")
def filtered_traces(block: Block, recipe: Recipe, *, rotated: bool) -> Array:
    """(records, 3, samples) in the recipe's band, as ZNE or rotated. NaN where unrecorded or unusable."""
    remarks = Remarks(len(block))
    motion = prepare(block, recipe, remarks)
    spectra = aim(block, motion, recipe, remarks).rotate(motion.spectra) if rotated else motion.spectra
    sample_count = block.samples.shape[-1]
    traces = fft.irfft(spectra * motion.band[:, None], motion.length)[..., :sample_count]
    shown = within(block.recorded, sample_count) & ~remarks.failed[:, None]
    return np.where(shown[:, None], traces, np.float32(np.nan))


def _cut_windows(
    components: Array, block: Block, window: Window, remarks: Remarks
) -> tuple[Array, Array, Array]:
    """The three components' windows, the first one's tapered, and the span of each that was recorded."""
    rate_hz, onset, recorded = block.rate_hz, block.onset_sample, block.recorded
    lead, count = lag_axis(window, rate_hz)
    origins = onset - lead
    spans = np.clip(origins[:, None] + [0, count], *recorded.T[:, :, None])

    def times(span: Array, index: int) -> str:
        first_s, last_s = (span[index] - onset[index] - [0, 1]) / rate_hz
        return f"{first_s:+.1f} to {last_s:+.1f} s".replace("-", "−")

    room = (spans - onset[:, None]) * [-1, 1]
    remarks.fail(
        (room < np.rint(np.array([_LEAST_BEFORE_S, _LEAST_AFTER_S]) * rate_hz)).any(1),
        lambda index: (
            f"the record covers {times(recorded, index)} from the onset, "
            f"and at least −{_LEAST_BEFORE_S:g} to +{_LEAST_AFTER_S:g} s is needed"
        ),
    )
    remarks.add_note(
        np.diff(spans)[:, 0] < count - rate_hz, lambda index: f"window shortened to {times(spans, index)}"
    )
    spans[remarks.failed] = 0
    windows, source = (np.zeros((len(block), channels, count), np.float32) for channels in (3, 1))
    cut_into(windows, components, spans, np.zeros_like(room), origins)
    cut_into(source, components, spans, np.clip(room, 0, round(window.taper_s * rate_hz)), origins)
    return windows, source, spans - origins[:, None]
