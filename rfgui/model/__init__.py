"""Plain, immutable data, and the history of edits to it. Depends on no other part of rfgui."""
