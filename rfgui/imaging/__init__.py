"""Receiver functions to depth images, and picks on them. Takes arrays and returns arrays."""
