"""What the moment method needs of the functions in which it expands the current."""

from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals

ACROSS, ALONG, VERTICAL = range(3)


# Where each pair of directions stands on a kernel's first axis.
COMPONENT = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


class AxisBasis(Protocol):
    """A family of charge profiles along one of the copper's axes."""

    @property
    def size(self) -> float:
        """Its whole extent, in metres."""

    @property
    def reach(self) -> float:
        """From the patch's centre to its farther end."""

    @property
    def finest(self) -> float:
        """The wavenumber of its sharpest detail."""

    @property
    def shortest(self) -> float:
        """A length over which its products oscillate slowest in k, or are slowest to settle."""

    @property
    def odd(self) -> Numbers:
        """Which of its products are odd in k. They come last."""

    def transforms(self, k: Reals) -> Numbers:
        """Shape (k, profiles)."""

    def products(self, k: Reals) -> Reals:
        """Real rows from which every conjugate transform times another can be made, shape (products, k)."""

    def mean_products(self, k: Reals) -> Reals:
        """The same at a large k, averaged over their oscillation."""


class Sector(NamedTuple):
    """Functions that couple only with each other. The first `unknowns` are solved for; the rest are
    driven.
    """

    direction: Integers
    unknowns: int
    coarse: Integers  # the unknowns of the next smaller basis, whose result measures this one's error


class Basis(Protocol):
    """Currents made of a profile across times a profile along. `reactions` have shape (6, products,
    products).
    """

    @property
    def sides(self) -> tuple[AxisBasis, AxisBasis]: ...

    @property
    def sectors(self) -> list[Sector]: ...

    @property
    def modes(self) -> int:
        """A bound on how many resonances lie near."""

    def matrices(self, reactions: Numbers) -> list[Complexes]:
        """Each sector's; linear in the reactions."""

    def completed(self, k0: float, matrices: list[Complexes]) -> list[Complexes]:
        """With whatever circuit the feed adds."""

    def weights(self, currents: list[Complexes]) -> Reals:
        """What each reaction counts for in conj(currents) Z currents."""

    def charges(self, currents: list[Complexes]) -> Complexes:
        """The profiles' coefficients, shape (sectors, directions, across, along)."""

    def spectra(self, factors: tuple[Numbers, Numbers], k: tuple[Reals, Reals]) -> Numbers:
        """The first sector's functions at some points, from the sides' transforms there, shape (points,
        functions).
        """


@cache
def pairs(count: int) -> tuple[Integers, Integers]:
    """Each i, and each j from i up. Do not change them, since they are kept."""
    rows, columns = np.triu_indices(count)
    return rows, columns


def pair_index(rows: Integers, columns: Integers) -> Integers:
    """Where the product of profiles i and j stands among these pairs, shape (i, j)."""
    index = np.zeros(2 * (rows.max() + 1,), np.intp)
    index[rows, columns] = index[columns, rows] = np.arange(rows.size)
    return index


def spectra(terms: Integers, factors: tuple[Numbers, Numbers], k: tuple[Reals, Reals]) -> Numbers:
    """Of the (direction, across, along) in `terms`. A current on the copper is its charge over its own k."""
    divisors = np.column_stack([*k, np.ones_like(k[0])])
    values: Numbers = factors[0][:, terms[1]] * factors[1][:, terms[2]] / divisors[:, terms[0]]
    return values
