"""Polynomials in several variables, fitted to a few of many scattered points within +-1."""

import numpy as np

from helixcli.physics.arrays import Integers, Reals

AMPLIFICATION = 2.0  # the most that the root sum of squares of a point's weights may be
HIGHEST = 6  # degree in one variable


def terms(slopes: Reals, bends: Reals, least: float) -> Integers:
    """The degrees of the linear terms and of all that should exceed `least`, shape (terms, variables).

    A variable brings its slope to a term, and its bend for each degree after the first.
    """
    found: list[tuple[tuple[int, ...], float]] = [((), 1.0)]
    for slope, bend in zip(slopes.tolist(), bends.tolist(), strict=True):
        factors = [1.0, *(slope * bend**degree for degree in range(HIGHEST))]
        found = [
            ((*degrees, degree), size * factor)
            for degrees, size in found
            for degree, factor in enumerate(factors)
            if size * factor > least or sum(degrees) + degree <= 1
        ]
    return np.array([degrees for degrees, _ in found])


def polynomials(points: Reals, degrees: Integers) -> Reals:
    """Products of Chebyshev's, shape (points, terms)."""
    values: Reals = np.cos(np.arccos(points.clip(-1, 1))[:, None] * degrees).prod(axis=2)
    return values


def next_points(table: Reals, chosen: list[int], count: int | None = None) -> list[int]:
    """The rows of `polynomials` that the chosen ones fix least: `count` of them, or enough to fix all."""
    added: list[int] = []
    while len(added) != count and len(chosen) + len(added) < len(table):
        rows = table[chosen + added]
        moments = rows.T @ rows + 1e-8 * np.eye(table.shape[1])
        leverage = (table * np.linalg.solve(moments, table.T).T).sum(axis=1)
        leverage[chosen + added] = 0
        if count is None and leverage.max() < AMPLIFICATION**2:
            break
        added.append(int(np.argmax(leverage)))
    return added
