"""Reads a measured reflection from a Touchstone file or a table. `load` is the way in."""
