"""Deconvolution of the source component (Z or L) from the other two.

A method is a function from a `Problem` to an `Estimate`, listed in `METHODS` under its name in the
recipe. Scaling, the later low-pass, the fit and the averaging function are the same for all.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from rfgui.model.recipe import Deconvolution
from rfgui.model.table import Array
from rfgui.receiver.filters import gaussian_gain, smoothing_gain
from rfgui.receiver.iterative import add_spikes


class Problem:
    """Windows (records, 3, samples) as spectra, padded so that no lag wraps round."""

    def __init__(self, windows: Array, rate_hz: float, lead: int, settings: Deconvolution) -> None:
        self.settings, self.lead, self.sample_count = settings, lead, windows.shape[-1]
        self.length = fft.next_fast_len(2 * self.sample_count, real=True)
        self.frequency_hz = fft.rfftfreq(self.length, 1 / rate_hz)
        self.gaussian = gaussian_gain(self.frequency_hz, settings.gaussian)
        spectra = fft.rfft(windows, self.length)
        self.source, self.responses = spectra[:, :1], spectra[:, 1:]

    @cached_property
    def source_power(self) -> Array:
        return _power(self.source)

    @cached_property
    def floored_power(self) -> Array:
        floor = self.source_power.max(-1, keepdims=True) * np.float32(self.settings.water_level)
        return np.maximum(self.source_power, floor)

    def to_lags(self, spectra: Array) -> Array:
        """Traces as long as the windows, with zero lag at sample `lead`."""
        circular = fft.irfft(spectra, self.length)
        end = self.sample_count - self.lead
        return np.concatenate([circular[..., self.length - self.lead :], circular[..., :end]], -1)

    def from_lags(self, traces: Array) -> Array:
        circular = np.zeros((*traces.shape[:-1], self.length), np.float32)
        circular[..., : self.sample_count - self.lead] = traces[..., self.lead :]
        circular[..., self.length - self.lead :] = traces[..., : self.lead]
        return fft.rfft(circular)

    def zero_lag(self, spectra: Array) -> Array:
        """Sample 0 of the traces with these real spectra: of a power spectrum, the energy."""
        unpaired = spectra[..., 0] + (0 if self.length % 2 else spectra[..., -1])
        return (2 * spectra.sum(-1) - unpaired) / np.float32(self.length)


@dataclass(frozen=True, eq=False)
class Estimate:
    """Spectra with the Gaussian applied, unscaled: the two responses, and the source from itself (real)."""

    responses: Array
    source: Array


def water_level(problem: Problem) -> Estimate:
    """R·S* / max(S·S*, w·max S·S*) · G."""
    inverse = problem.gaussian / problem.floored_power
    return Estimate(problem.responses * (problem.source.conj() * inverse), problem.source_power * inverse)


def iterative(problem: Problem) -> Estimate:
    """Spikes, at any lag of the window, that best predict the Gaussian-filtered responses."""
    lags, weighting = problem.sample_count, problem.gaussian**2
    energy = problem.zero_lag(problem.source_power * weighting)[..., None]
    correlation = problem.to_lags(problem.responses * (problem.source.conj() * (weighting / energy)))
    one_sided = fft.irfft(problem.source_power * (weighting / energy), problem.length)[:, 0, :lags]
    autocorrelation = np.concatenate([one_sided[:, :0:-1], one_sided], -1)
    response_energy = problem.zero_lag(_power(problem.responses) * weighting)
    least_square = np.float32(problem.settings.min_improvement / 100) * response_energy / energy[..., 0]
    spikes = np.zeros_like(correlation)
    add_spikes(spikes, correlation, autocorrelation, least_square, problem.settings.max_spikes)
    return Estimate(problem.from_lags(spikes) * problem.gaussian, problem.gaussian[None, None])


METHODS: dict[str, Callable[[Problem], Estimate]] = {"iterative": iterative, "waterlevel": water_level}


@dataclass(frozen=True, eq=False)
class Deconvolved:
    """Float32 traces with zero lag at sample `lead`, and a `fit` in per cent, for each record.

    `rfs` is (records, 2, samples). `averaging` is the source deconvolved from itself by water level, in
    units in which a source with a flat spectrum gives a peak of 1. `observed` is the Gaussian-filtered
    radial window, and `predicted` the source convolved with the radial receiver function.
    """

    rfs: Array
    averaging: Array
    observed: Array
    predicted: Array
    fit: Array


def deconvolve(windows: Array, rate_hz: float, lead: int, settings: Deconvolution) -> Deconvolved:
    """Deconvolve tapered `windows` (records, 3, samples), in which the onset is sample `lead`.

    Receiver functions are scaled so that the source, deconvolved from itself, peaks at 1. A record whose
    source is zero gives NaN.
    """
    with np.errstate(all="ignore"):
        # Ground motion in metres, squared, would underflow single precision.
        size = np.abs(windows[:, :1]).max(-1, keepdims=True)
        problem = Problem((windows / size).astype(np.float32, copy=False), rate_hz, lead, settings)
        estimate = METHODS[settings.method](problem)

        smoothing = smoothing_gain(problem.frequency_hz, rate_hz, settings.lowpass_s)
        peak = problem.zero_lag(estimate.source * smoothing)[..., None]
        rfs = problem.to_lags(estimate.responses * smoothing) / peak
        pulse = problem.gaussian * smoothing
        passed = (problem.source_power / problem.floored_power)[:, 0]
        averaging = problem.to_lags(passed * (pulse / problem.zero_lag(pulse)))

        # Only the lags that are kept may explain the data: with all of them, a division explains anything.
        predicted = problem.from_lags(problem.to_lags(estimate.responses[:, 0])) * problem.source[:, 0]
        observed = problem.responses[:, 0] * problem.gaussian
        misfit = problem.zero_lag(_power(observed - predicted)) / problem.zero_lag(_power(observed))
        pair = fft.irfft(np.stack([observed, predicted], 1), problem.length)[..., : windows.shape[-1]] * size
    return Deconvolved(rfs, averaging, pair[:, 0], pair[:, 1], 100 * (1 - misfit))


def _power(spectra: Array) -> Array:
    return spectra.real**2 + spectra.imag**2
