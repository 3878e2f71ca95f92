"""Basis functions on rectangular tiles (eq. E21), for a notched patch with its line or a closed band.

A tile's charge is a product of the profiles of its two intervals. Currents move it within a tile, or carry
the net charge of one profile to the next tile. So, as on a plain rectangle, all of them leave their charge in
one space, and so does a vertical current that is made of the same profiles.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, product
from helixcli.physics.moment.basis import ACROSS, ALONG, COMPONENT, VERTICAL, Sector, spectra
from helixcli.physics.moment.intervals import Intervals, PairedIntervals

Tile = tuple[int, int]  # the intervals across and along
Function = dict[tuple[int, int, int], float]  # coefficients by (direction, profile across, profile along)


def currents(
    sides: tuple[Intervals, Intervals], tiles: Sequence[Tile], closed: bool = False
) -> Iterator[tuple[Tile, Function]]:
    """Each function of eq. E21 on these tiles, with the later of the tiles that it touches.

    If `closed`, the last interval across is the first one of the next copy round the cylinder.
    """
    across, along = sides
    last = len(across.intervals) - 1
    for column, row in tiles:
        for i in across.profiles(column):
            for j in along.profiles(row):
                if i > across.firsts[column]:
                    yield (column, row), {(ACROSS, i, j): 1.0}
                elif (column + 1, row) in tiles or (closed and column + 1 == last and (0, row) in tiles):
                    yield (
                        (column + 1, row),
                        {(ACROSS, i, j): 1.0, (ACROSS, across.firsts[column + 1], j): -1.0},
                    )
                if j > along.firsts[row]:
                    yield (column, row), {(ALONG, i, j): 1.0}
                elif (column, row + 1) in tiles:
                    yield (column, row + 1), {(ALONG, i, j): 1.0, (ALONG, i, along.firsts[row + 1]): -1.0}


def _in_halves(function: Function, across: PairedIntervals) -> Function:
    halves: Function = defaultdict(float)
    for (direction, i, j), value in function.items():
        for half in np.flatnonzero(across.halves[i]).tolist():
            halves[direction, half, j] += value * across.halves[i, half]
    return halves


class TileFunctions:
    """A `basis.SeparableFunctions` of one sector, whose functions are sums of terms of eq. E18.

    `functions` is the unknown ones and the driven ones, and `symmetric` is `Ring.symmetric`. `circuit`
    changes the matrix in place at each k0 (eq. E25). It is calibrated on the first `fixed` profiles along, so
    the coarse basis keeps them all.
    """

    def __init__(
        self,
        sides: tuple[Intervals, Intervals],
        functions: tuple[list[Function], list[Function]],
        modes: int,
        symmetric: bool,
        fixed: int = 0,
        circuit: Callable[[float, Complexes], None] | None = None,
    ) -> None:
        self.sides, self.modes, self._circuit = sides, modes, circuit
        solved, every = functions[0], [*functions[0], *functions[1]]
        if isinstance(across := sides[0], PairedIntervals):
            every = [_in_halves(function, across) for function in every]
        number = {
            term: index
            for index, term in enumerate(sorted({term for function in every for term in function}))
        }
        self._terms = np.array(list(number)).T
        rows, columns, values = zip(
            *((f, number[t], v) for f, function in enumerate(every) for t, v in function.items()), strict=True
        )
        self._made_of: Any = csr_array((values, (rows, columns)), shape=(len(every), len(number)))
        directions = np.array([next(iter(function), (VERTICAL,))[0] for function in every])
        coarse = [
            all(
                d == VERTICAL or j < fixed or (sides[0].coarse[i] and sides[1].coarse[j])
                for d, i, j in function
            )
            for function in solved
        ]
        self.sectors = [Sector(directions, len(solved), np.flatnonzero(coarse))]
        self._symmetric = symmetric

    @cached_property
    def _entries(self) -> list[tuple[Integers, Numbers]]:
        """The reaction of each pair of terms, as a sum of the products' reactions.

        Each part is an index into the flattened reactions and a factor, both of shape (terms, terms).
        """
        direction, *profiles = self._terms
        across, along = (
            [[table[index][:, index] for table in part] for part in side.parts()]
            for side, index in zip(self.sides, profiles, strict=True)
        )
        rows, columns = (side.odd.size for side in self.sides)
        start = COMPONENT[direction][:, direction] * rows
        return [
            ((start + row) * columns + column, factor)
            for (row, first), (column, second) in itertools.product(across, along)
            if (factor := first * second).real.any() or not self._symmetric  # whose odd reactions are zero
        ]

    def matrices(self, reactions: Numbers) -> list[Complexes]:
        flat = reactions.ravel()
        terms, *others = (flat.take(place) * factor for place, factor in self._entries)
        for other in others:
            terms += other
        return [product(self._made_of, product(self._made_of, terms).T).T]

    def completed(self, k0: float, matrices: list[Complexes]) -> list[Complexes]:
        if self._circuit:
            self._circuit(k0, matrices[0])
        return matrices

    def weights(self, currents: list[Complexes]) -> Reals:
        x, shape = self._made_of.T @ currents[0], (6, *(side.odd.size for side in self.sides))
        pairs = np.outer(x.conj(), x)
        total = np.zeros(shape)
        for place, factor in self._entries:
            np.add.at(total.ravel(), place.ravel(), (pairs * factor).real.ravel())
        return total

    def charges(self, currents: list[Complexes]) -> Complexes:
        charges = np.zeros((1, 3, *(side.total for side in self.sides)), complex)
        charges[0][tuple(self._terms)] = self._made_of.T @ currents[0]
        return charges

    def spectra(self, factors: tuple[Numbers, Numbers], k: tuple[Reals, Reals]) -> Numbers:
        values: Numbers = (self._made_of @ spectra(self._terms, factors, k).T).T
        return values
