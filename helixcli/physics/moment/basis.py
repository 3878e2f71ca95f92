"""The form of a basis function (eq. E18), and what the reaction integral (eq. E17) needs of a set of them.

A function is a direction, times a "profile" of charge across the copper (in xi), times one along it (in
zeta). A "product" is the conjugate transform of one profile times the transform of another on the same axis.
The "reactions" are R of eq. E17, shape (6 components of the kernel, products across, products along).
"""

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
        """The distance from the patch's centre to its farther end, in metres."""

    @property
    def finest(self) -> float:
        """The wavenumber of its sharpest detail, in rad/m."""

    @property
    def shortest(self) -> float:
        """The length, in metres, that sets how late in k its products reach their asymptotic form."""

    @property
    def odd(self) -> Numbers:
        """Whether each product is odd in k, shape (products,). The odd ones come last."""

    def transforms(self, k: Reals) -> Numbers:
        """The profiles' Fourier transforms at k in rad/m, shape (k, profiles)."""

    def products(self, k: Reals) -> Reals:
        """Real rows from which every conjugate transform times another can be made, shape (products, k)."""

    def mean_products(self, k: Reals) -> Reals:
        """`products` at a large k, averaged over their oscillation."""


class Sector(NamedTuple):
    """A symmetry class: functions that couple only with each other, and so have a matrix of their own.

    The first `unknowns` of them are solved for. The rest are driven: their coefficients are given (eq. E29).
    """

    direction: Integers  # ACROSS, ALONG or VERTICAL, for each function
    unknowns: int
    coarse: Integers  # the unknowns of the next smaller basis, whose result measures this one's error


class SeparableFunctions(Protocol):
    """A set of basis functions, in sectors. `currents` is a vector of coefficients for each sector."""

    @property
    def sides(self) -> tuple[AxisBasis, AxisBasis]:
        """The profiles across, and those along."""

    @property
    def sectors(self) -> list[Sector]: ...

    @property
    def modes(self) -> int:
        """A bound on how many of the patch's resonances lie near the frequencies of interest."""

    def matrices(self, reactions: Numbers) -> list[Complexes]:
        """Each sector's moment matrix, assembled from the reactions and linear in them."""

    def completed(self, k0: float, matrices: list[Complexes]) -> list[Complexes]:
        """The matrices with any circuit that the feed adds (eq. E25). They may be changed in place."""

    def weights(self, currents: list[Complexes]) -> Reals:
        """The weight of each reaction in conj(currents) Z currents, in the reactions' shape."""

    def charges(self, currents: list[Complexes]) -> Complexes:
        """The currents as coefficients of eq. E18, shape (sectors, 3, profiles across, profiles along)."""

    def spectra(self, factors: tuple[Numbers, Numbers], k: tuple[Reals, Reals]) -> Numbers:
        """F of eq. E18 for the first sector's functions, shape (points, functions).

        `k` is the points' wavenumbers across and along, and `factors` the two sides' transforms there.
        """


@cache
def pairs(count: int) -> tuple[Integers, Integers]:
    """The indices (i, j) with i <= j < count. The arrays are cached, so do not change them."""
    rows, columns = np.triu_indices(count)
    return rows, columns


def pair_index(rows: Integers, columns: Integers) -> Integers:
    """Where the product of profiles i and j stands among these pairs, shape (i, j)."""
    index = np.zeros(2 * (rows.max() + 1,), np.intp)
    index[rows, columns] = index[columns, rows] = np.arange(rows.size)
    return index


def spectra(terms: Integers, factors: tuple[Numbers, Numbers], k: tuple[Reals, Reals]) -> Numbers:
    """F of eq. E18, shape (points, terms). The rows of `terms` are direction, profile across and along."""
    divisors = np.column_stack([*k, np.ones_like(k[0])])
    values: Numbers = factors[0][:, terms[1]] * factors[1][:, terms[2]] / divisors[:, terms[0]]
    return values
