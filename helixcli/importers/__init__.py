"""Reads the copper of a board file or a vector drawing, with one module for each format. `load` is the way
in.
"""
