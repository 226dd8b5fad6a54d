"""Receiver functions, from raw recordings to picked Moho and slab surfaces."""

__version__ = "0.1.0"
