"""Figures, drawn with matplotlib (the `plot` extra). Each module turns results into a Figure."""
