import numpy as np
import pytest
from scipy import signal

from rfgui.receiver.filters import bandpass_gain, bandstop_gain, lowpass

FREQUENCY_HZ = np.linspace(0, 10, 2001)


def forward_and_backward(order, corners_hz, kind):
    sections = signal.butter(order, corners_hz, kind, fs=20, output="sos")
    return np.abs(signal.sosfreqz(sections, FREQUENCY_HZ, fs=20)[1]) ** 2


@pytest.mark.parametrize("order", [1, 3, 8])
def test_gains_are_those_of_scipys_butterworth_filters_run_both_ways(order):
    for gain, corners_hz, kind in [
        (bandpass_gain(FREQUENCY_HZ, 20, 0.05, 5, order), (0.05, 5), "bandpass"),
        (bandpass_gain(FREQUENCY_HZ, 20, 1, 0, order), 1, "highpass"),
        (bandpass_gain(FREQUENCY_HZ, 20, 0, 2, order), 2, "lowpass"),
        (bandstop_gain(FREQUENCY_HZ, 20, 0.1, 0.2, order), (0.1, 0.2), "bandstop"),
    ]:
        assert gain == pytest.approx(forward_and_backward(order, corners_hz, kind), abs=1e-6)


def test_a_low_pass_neither_moves_a_pulse_nor_wraps_one_round():
    traces = np.zeros((1, 2, 801))
    traces[0, 0, 400] = traces[0, 1, -1] = 1
    centred, at_end = lowpass(traces, 20, 5)[0]

    assert centred.dtype == np.float32
    assert centred == pytest.approx(centred[::-1], abs=1e-7)
    assert np.abs(at_end[:200]).max() < 1e-4 * at_end.max()


def test_a_period_of_zero_returns_the_input():
    traces = np.ones((2, 10))
    assert lowpass(traces, 20, 0) is traces
