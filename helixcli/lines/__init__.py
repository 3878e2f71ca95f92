"""Microstrip lines: their guided waves, their junctions, and the circuit that feeds a ring through them."""
