"""Synthetic seismograms."""
