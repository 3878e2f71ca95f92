"""Choose the terms and the sample points of a least-squares polynomial in several variables within +-1.

A tolerance study uses it to interpolate the matrices of eq. E28 between antennas.
"""

import numpy as np

from helixcli.physics.arrays import Integers, Reals

AMPLIFICATION = 2.0  # the most that the root sum of squares of a point's weights may be
HIGHEST = 6  # degree in one variable


def terms(slopes: Reals, bends: Reals, least: float) -> Integers:
    """The degrees of the linear terms and of all that should exceed `least`, shape (terms, variables).

    A term's size is estimated as a product over its variables: `slopes` for the first degree in each, and
    `bends` for each further degree.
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
    """The design matrix: products of Chebyshev polynomials at each point, shape (points, terms)."""
    values: Reals = np.cos(np.arccos(points.clip(-1, 1))[:, None] * degrees).prod(axis=2)
    return values


def next_points(table: Reals, chosen: list[int], count: int | None = None) -> list[int]:
    """The rows of the design matrix `table` to sample next, by greatest leverage given those `chosen`.

    It gives `count` of them, or else enough that the fit amplifies no error by more than AMPLIFICATION.
    """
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
