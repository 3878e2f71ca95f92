"""The basis functions of a probe-fed rectangular patch (eqs. E18, E19).

Each side of the patch has one family of charge profiles: the cavity's cosines, and pairs of functions that
carry the edge singularity on scales down to the substrate's thickness. The current across is the integral of
a profile across, times a profile along; the current along is its counterpart; and the probe's vertical
current is a product of cosines. All three leave their charge in the same space. So there are no spurious
resonances, and the probe is attached exactly.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ive

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals
from helixcli.physics.moment.basis import COMPONENT, VERTICAL, Sector, pair_index, pairs, spectra
from helixcli.physics.special.cosines import cosine_transform


class Profiles(NamedTuple):
    """The charge profiles on one side (eq. E19), with x from -1 to 1. It is a `basis.AxisBasis`.

    First come cos(m pi (x + 1) / 2) for m < `cosines`, orthonormal in the mean. Then, for each rate,
    cosh(rate x) / sqrt(1 - x^2) less its mean, and sinh(rate x) / sqrt(1 - x^2). If the patch's mirror
    symmetry holds (`mirrored`), an even profile never couples to an odd one, and their products are left out.
    """

    size: float  # m
    cosines: int
    rates: tuple[float, ...]
    mirrored: bool = False

    @property
    def total(self) -> int:
        return self.cosines + 2 * len(self.rates)

    @property
    def parity(self) -> Integers:
        """0 for each profile that is even in x, and 1 for each that is odd."""
        return np.concatenate([np.arange(self.cosines), np.arange(2 * len(self.rates))]) % 2

    @property
    def coarse(self) -> Integers:
        """1 for the profiles of the next smaller basis, whose result measures this one's error."""
        index = np.arange(self.total)
        smooth = index < self.cosines - 2
        return (smooth | (index >= self.cosines) & (index < self.total - 2)).astype(np.intp)

    @property
    def reach(self) -> float:
        return self.size / 2

    @property
    def finest(self) -> float:
        return self.rates[-1] / self.size

    @property
    def shortest(self) -> float:
        return self.size * min(1, 10 / self.cosines)

    @property
    def pairs(self) -> tuple[Integers, Integers]:
        """The two profiles of each product."""
        rows, columns = pairs(self.total)
        odd = self.parity[rows] != self.parity[columns]
        kept = np.argsort(odd, kind="stable")[: np.count_nonzero(~odd) if self.mirrored else None]
        return rows[kept], columns[kept]

    @property
    def odd(self) -> Numbers:
        rows, columns = self.pairs
        odd: Numbers = self.parity[rows] != self.parity[columns]
        return odd

    def products(self, k: Reals) -> Reals:
        (rows, columns), values = self.pairs, self.transforms(k).T
        return values[rows] * values[columns]

    def mean_products(self, k: Reals) -> Reals:
        quarter = math.pi / (2 * self.size)
        return (self.products(k - quarter) + self.products(k + quarter)) / 2

    def transforms(self, k: Reals) -> Reals:
        """Fourier transforms, times j for the odd profiles, shape (k, profiles)."""
        phase = k[:, None] * self.size
        index, rates = np.arange(self.cosines), np.array(self.rates)
        smooth = cosine_transform(index, phase) * np.where(index == 0, 1, math.sqrt(2))
        edges = ive(0, rates + 0.5j * phase) / ive(0, rates)
        pairs = np.stack([edges.real - smooth[:, :1], edges.imag], axis=-1) / np.sqrt(rates)[:, None]
        return np.hstack([smooth, pairs.reshape(k.size, -1)])


@lru_cache(maxsize=64)
def choose_profiles(size: float, thickness: float, wavenumber: float, level: int) -> Profiles:
    """Profiles for waves up to `wavenumber` in the substrate. Each `level` refines them."""
    cosines = math.ceil(wavenumber * size / math.pi) + 6 + 4 * level
    widest = float(cosines)  # takes over where the cosines stop resolving
    sharpest = max(size / thickness, 4 * widest) * 2**level
    count = math.ceil(math.log(sharpest / widest, 6) + level / 2) + 1
    return Profiles(size, cosines, tuple(np.geomspace(widest, sharpest, count)))


class RectangleFunctions:
    """A `basis.SeparableFunctions` of every profile across with every profile along.

    The vertical functions are driven. If `symmetric`, the functions that are even under a half turn of the
    patch are one sector, and the odd another. An endless cylinder has that symmetry at any helix angle,
    unless a ring's phase runs round it. The two mirrors of an `aligned` patch split each sector again.
    """

    def __init__(self, across: Profiles, along: Profiles, symmetric: bool, aligned: bool = False) -> None:
        across, along = (side._replace(mirrored=symmetric and aligned) for side in (across, along))
        self.sides = across, along
        self.modes = (across.cosines - 6) * (along.cosines - 6)
        terms = np.indices((3, across.total, along.total)).reshape(3, -1)
        direction, i, j = terms
        # No current leaves an edge, so the profile that it integrates must have no mean.
        exists = np.choose(direction, [i > 0, j > 0, (i < across.cosines) & (j < along.cosines)])
        parity = (across.parity[i] + along.parity[j]) % 2 + 2 * aligned * across.parity[i]
        members = [exists & (parity == kind) for kind in range(2 + 2 * aligned)] if symmetric else [exists]
        self._terms = [terms[:, member] for member in members]
        self._shape = 6, across.odd.size, along.odd.size
        self.sectors, self._places = [], []
        for direction, i, j in self._terms:
            solved = direction != VERTICAL
            self.sectors.append(
                Sector(
                    direction, int(solved.sum()), np.flatnonzero(solved * across.coarse[i] * along.coarse[j])
                )
            )
            places = (
                table[np.ix_(index, index)]
                for table, index in (
                    (COMPONENT, direction),
                    (pair_index(*across.pairs), i),
                    (pair_index(*along.pairs), j),
                )
            )
            self._places.append(np.ravel_multi_index(tuple(places), self._shape))

    def matrices(self, reactions: Numbers) -> list[Complexes]:
        return [reactions.ravel()[place] for place in self._places]

    def completed(self, k0: float, matrices: list[Complexes]) -> list[Complexes]:
        return matrices

    def weights(self, currents: list[Complexes]) -> Reals:
        total = np.zeros(math.prod(self._shape))
        for place, x in zip(self._places, currents, strict=True):
            if x.any():
                total += np.bincount(np.ravel(place), np.outer(x.conj(), x).real.ravel(), total.size)
        return total.reshape(self._shape)

    def charges(self, currents: list[Complexes]) -> Complexes:
        charges = np.zeros((len(currents), 3, *(side.total for side in self.sides)), complex)
        for part, terms, values in zip(charges, self._terms, currents, strict=True):
            part[tuple(terms)] = values
        return charges

    def spectra(self, factors: tuple[Numbers, Numbers], k: tuple[Reals, Reals]) -> Numbers:
        return spectra(self._terms[0], factors, k)

    def ports(self, drive: Reals) -> list[Numbers]:
        """Each sector's driven coefficients, shape (..., driven functions), for a vertical current.

        `drive` is that current's cosine coefficients (eq. E22), shape (..., m, n).
        """
        indices = [
            terms[1:, sector.unknowns :] for terms, sector in zip(self._terms, self.sectors, strict=True)
        ]
        # The transform of each odd profile carries a factor j, which its coefficient undoes.
        drive = np.where(np.abs(drive) < 1e-12, 0, drive)  # so that a probe on a mirror drives no odd sector
        return [drive[..., m, n] * (-1j) ** (m % 2 + n % 2) for m, n in indices]
