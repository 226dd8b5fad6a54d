"""Waveforms to receiver functions. Takes arrays and returns arrays."""
