"""Weighted stacks, and overlapping bins to make them in."""

from __future__ import annotations

import numpy as np

from rfgui.model.table import Array


class Stacks:
    """Weighted means of groups of traces, summed block by block so that no copy of them all is held."""

    def __init__(self, groups: list[Array], weights: Array, trace_shape: tuple[int, ...]) -> None:
        """Each group holds increasing indices into `weights`, which has one value for each trace."""
        self._groups, self._weights = groups, weights
        self._sums = np.zeros((len(groups), *trace_shape))

    def add(self, first: int, traces: Array) -> None:
        """Take in the traces from index `first` on."""
        for total, group in zip(self._sums, self._groups, strict=True):
            low, high = np.searchsorted(group, [first, first + len(traces)])
            if high > low:
                members = group[low:high]
                total += np.einsum("r,r...->...", self._weights[members], traces[members - first])

    def means(self) -> Array:
        """Float32, one for each group. Zeros for a group with no weight."""
        means = np.zeros(self._sums.shape, np.float32)
        for index, group in enumerate(self._groups):
            if weight := self._weights[group].sum(dtype=np.float64):
                means[index] = self._sums[index] / weight
        return means


def overlapping_bins(values: Array, step: float, period: float = 0) -> tuple[Array, list[Array]]:
    """The centres and members of the bins that hold something: one every `step`, reaching two to each side.

    With a `period` the bins wrap round. A value that is not finite is in no bin.
    """
    known = values[np.isfinite(values)]
    numbers = np.unique(np.unique(np.rint(known / step))[:, None] + np.arange(-2, 3))
    centres = np.unique(numbers * step % period) if period else numbers * step
    bins = {}
    for centre in centres:
        offset = (values - centre + period / 2) % period - period / 2 if period else values - centre
        members = np.flatnonzero(np.abs(offset) <= 2 * step * (1 + 1e-9))
        if len(members):
            bins[centre] = members
    return np.array(list(bins)), list(bins.values())
