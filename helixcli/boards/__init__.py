"""A drawing made fit to cut or to etch: its seam, its bend, its masks and its notes."""
