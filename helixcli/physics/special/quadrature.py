"""Gauss-Legendre rules on paths through the complex plane, for integrals such as eqs. E14, E34 and E40."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from helixcli.physics.arrays import Numbers, Reals


@cache
def _rule(nodes: int) -> tuple[Reals, Reals]:
    return leggauss(nodes)


def gauss(vertices: Sequence[complex] | Numbers, nodes: int) -> tuple[Numbers, Numbers]:
    """Points and weights along a polygon, with `nodes` points on each side."""
    corners = np.asarray(vertices)
    points, weights = _rule(nodes)
    half = np.diff(corners)[:, None] / 2
    return (corners[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel()


def divide(start: complex, stop: complex, longest: float) -> Numbers:
    """Vertices that cut a line into equal sides no longer than `longest`, without `start`."""
    sides = max(1, int(np.ceil(abs(stop - start) / longest)))
    return np.linspace(start, stop, sides + 1)[1:]
