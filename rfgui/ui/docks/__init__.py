"""One module for each dock of the window."""
