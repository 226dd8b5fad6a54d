"""Draws many traces into one image, many times faster than a curve item for each could.

Pixels are premultiplied 0xAARRGGBB. Pixel column `x` spans the samples from `first + x * step` to
`first + (x + 1) * step`, and shows their least and greatest value, so no peak is lost.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from rfgui.model.table import Array


@njit(cache=True, nogil=True, inline="always")
def _blend(under: int, colour: int, share: int) -> int:
    """`share` is 0 to 256. Two channels are mixed at a time, in the gaps between them."""
    rest = 256 - share
    low = ((under & 0xFF00FF) * rest + (colour & 0xFF00FF) * share) >> 8
    high = ((under >> 8) & 0xFF00FF) * rest + ((colour >> 8) & 0xFF00FF) * share
    return (low & 0xFF00FF) | (high & 0xFF00FF00)


@njit(cache=True, nogil=True, inline="always")
def _span(image: Array, x: int, top: float, bottom: float, colour: int, opacity: float) -> None:
    top, bottom = max(top, 0.0), min(bottom, image.shape[0] - 1e-3)
    if bottom > top:
        for y in range(int(top), int(bottom) + 1):
            share = (min(bottom, y + 1.0) - max(top, float(y))) * opacity
            image[y, x] = _blend(np.int64(image[y, x]), colour, int(share * 256))


@njit(cache=True, nogil=True, inline="always")
def _value_at(trace: Array, position: float) -> float:
    index = min(int(position), len(trace) - 2)
    return trace[index] + (position - index) * (trace[index + 1] - trace[index])


@njit(cache=True, nogil=True)
def _columns(sample_count: int, width: int, first: float, step: float) -> tuple[int, int]:
    return max(0, int(np.ceil(-first / step))), min(width, int((sample_count - 1 - first) / step))


@njit(cache=True, nogil=True)
def draw_wiggles(
    image: Array,
    traces: Array,
    baseline_px: Array,
    inks: Array,
    first: float,
    step: float,
    gain_px: float,
    clip_px: float,
    line_px: float,
    line_opacity: float,
) -> None:
    """`inks` holds each trace's line, positive fill and negative fill; a fill of 0 is left out."""
    start, stop = _columns(traces.shape[1], image.shape[1], first, step)
    for number in range(len(traces) if stop > start else 0):
        trace, base = traces[number], baseline_px[number]
        if base < -clip_px or base > image.shape[0] + clip_px:
            continue
        line, positive, negative = inks[number, 0], inks[number, 1], inks[number, 2]
        right = _value_at(trace, first + start * step)
        for x in range(start, stop):
            position = first + x * step
            left, right = right, _value_at(trace, position + step)
            if np.isnan(left + right):
                continue
            low, high = min(left, right), max(left, right)
            for index in range(int(position) + 1, int(position + step) + 1):
                low, high = min(low, trace[index]), max(high, trace[index])
            top = base - max(-clip_px, min(clip_px, high * gain_px))
            bottom = base - max(-clip_px, min(clip_px, low * gain_px))
            if positive and top < base:
                _span(image, x, top, base, positive, 1.0)
            if negative and bottom > base:
                _span(image, x, base, bottom, negative, 1.0)
            _span(image, x, top - line_px / 2, bottom + line_px / 2, line, line_opacity)


@njit(cache=True, nogil=True, fastmath=True)
def draw_image(
    image: Array,
    traces: Array,
    muted: Array,
    palettes: Array,
    first: float,
    step: float,
    top_trace: float,
    traces_per_px: float,
    gain: float,
) -> None:
    """Traces as bands of colour, averaged where several share a row of pixels.

    `palettes` is (2, colours) from −1 to 1; the second serves rows that hold `muted` traces alone.
    """
    start, stop = _columns(traces.shape[1], image.shape[1], first, step)
    mean, middle = np.empty(traces.shape[1], np.float32), (palettes.shape[1] - 1) / 2
    drawn = (-1, -1)
    for y in range(image.shape[0] if stop > start else 0):
        centre, reach = top_trace + (y + 0.5) * traces_per_px, max(abs(traces_per_px) - 1, 0.0) / 2
        begin = max(0, int(np.floor(centre - reach + 0.5)))
        end = min(len(traces), int(np.floor(centre + reach + 0.5)) + 1)
        if end <= begin:
            continue
        if (begin, end) == drawn:
            for x in range(start, stop):
                image[y, x] = image[y - 1, x]
            continue
        drawn, all_muted, count = (begin, end), True, 0
        for number in range(begin, end):
            all_muted = all_muted and muted[number]
        mean[:] = 0
        for number in range(begin, end):
            if all_muted or not muted[number]:
                count += 1
                for index in range(len(mean)):
                    mean[index] += traces[number, index]
        palette, scale = palettes[1 if all_muted else 0], gain / count
        for x in range(start, stop):
            position = first + x * step
            value = _value_at(mean, position + step / 2)
            for index in range(int(position) + 1, int(position + step) + 1):
                value = mean[index] if abs(mean[index]) > abs(value) else value
            image[y, x] = palette[int((max(-1.0, min(1.0, value * scale)) + 1) * middle + 0.5)]


def compile_kernels() -> None:
    """Jobs that deliver traces call this, so that the GUI thread never waits for the compiler."""
    image, traces = np.zeros((1, 1), np.uint32), np.zeros((0, 2), np.float32)
    draw_wiggles(image, traces, np.zeros(0), np.zeros((0, 3), np.int64), 0.0, 1.0, 1.0, 1.0, 1.0, 1.0)
    draw_image(image, traces, np.zeros(0, bool), np.zeros((2, 3), np.uint32), 0.0, 1.0, 0.0, 1.0, 1.0)
