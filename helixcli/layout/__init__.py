"""Lays a case out as a drawing: its patch or its own copper, its network, its connector and its bend."""
