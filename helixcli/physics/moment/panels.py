"""Panels of the reaction integral."""

import itertools
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.moment.basis import AxisBasis


class ReactionPanel(NamedTuple):
    """A kernel on a grid, and each side's products there. Its sum is a part of the reactions."""

    across: Reals  # shape (products, nodes across)
    values: Complexes  # shape (6, nodes across, nodes along)
    along: Reals
    factors: tuple[float, float]  # for the reactions that are even in k, and for the odd


def odd_pairs(sides: tuple[AxisBasis, AxisBasis]) -> Numbers:
    """Which products across times products along are odd in k."""
    odd: Numbers = sides[0].odd[:, None] != sides[1].odd
    return odd


def contract(across: Reals, values: Complexes, along: Reals) -> Complexes:
    """Sum a kernel on a grid against two tables, shape (6, rows across, rows along)."""
    return product(across, product(along, values.swapaxes(1, 2)).swapaxes(1, 2))


def sum_panels(panels: list[ReactionPanel], sides: tuple[AxisBasis, AxisBasis]) -> Complexes:
    """The reactions, shape (6, products across, products along). They are large, so each is written once."""
    rows, columns = (
        [slice(0, even), slice(even, None)] for even in (np.count_nonzero(~s.odd) for s in sides)
    )
    total = np.zeros((6, sides[0].odd.size, sides[1].odd.size), complex)
    for (i, some), (j, others) in itertools.product(enumerate(rows), enumerate(columns)):
        block, own = total[:, some, others], [panel for panel in panels if panel.factors[i != j]]
        if own and block.size:
            left = np.hstack([panel.factors[i != j] * panel.across[some] for panel in own])
            right = np.concatenate([product(t.along[others], t.values.swapaxes(1, 2)) for t in own], axis=2)
            np.matmul(left, right.swapaxes(1, 2).copy().view(float), out=block.view(float))
    return total
