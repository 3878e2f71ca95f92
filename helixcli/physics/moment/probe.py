"""A round probe from the cylinder to the patch: its drive (eq. E22) and its remaining impedance (eq. E23).

Its uniform current is a double cosine series. The moment method drives the terms that the basis holds. The
rest, with the current that attaches them to the patch, keep their field within a short way of the probe, so
they add the reactance that they have in a closed cavity.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import exp1, j0

from helixcli.physics.arrays import Complexes, Reals
from helixcli.physics.cylinder.stack import Cylinder, Media
from helixcli.physics.moment.rectangle import Profiles


def _cosines(fraction: Reals, count: int) -> Reals:
    """c_m of eq. E22, for points at these fractions of a side, shape (points, count)."""
    values: Reals = math.sqrt(2) * np.cos(np.pi * np.outer(fraction, np.arange(count)))
    values[:, 0] = 1
    return values


def _driven(fraction: Reals, count: int) -> Reals:
    """d_m of eq. E22: `_cosines`, with the terms beyond `count` folded into the last even and odd ones.

    The voltage under a patch slopes at the edges, so its series falls only as 1 / m^2. Folding with that
    weight reads the voltage correctly at a probe near an edge.
    """
    values, m = _cosines(fraction, count), np.arange(count)
    # The sums of sqrt(2) cos(m pi t) / m^2 over all even m > 0, and over all odd m.
    scale = math.sqrt(2) * math.pi**2 / 4
    sums = scale * (fraction**2 - fraction + 1 / 6), scale * (1 / 2 - fraction)
    for last in (count - 2, count - 1):
        earlier = m[2 - last % 2 : last : 2]
        values[:, last] = last**2 * (sums[last % 2] - values[:, earlier] @ (1 / earlier**2))
    return values


class Probes(NamedTuple):
    """Probes of one radius, at positions in metres from the patch's corner; one is fed at a time."""

    across: Reals
    along: Reals
    radius: float

    def drive(self, profiles: tuple[Profiles, Profiles]) -> Reals:
        """The vertical currents that the moment method drives, shape (probes, m, n)."""
        rows = _driven(self.across / profiles[0].size, profiles[0].cosines)
        columns = _driven(self.along / profiles[1].size, profiles[1].cosines)
        return rows[:, :, None] * columns[:, None]

    def averaging(self, k0: float, cylinder: Cylinder) -> float:
        """J0 of eq. E23: the mean of a wave round the probe, over its value at the centre."""
        return float(j0(k0 * cylinder.equivalent.refractive_index * self.radius))

    def remainder(self, profiles: tuple[Profiles, Profiles], media: Media) -> Complexes:
        """Eq. E23: the impedance of the undriven terms, relative to free space's, shape (media, probes).

        Ewald's split sums the slow series: modes up to 1 / sqrt(t), and the probe's nearest images.
        """
        width, length = profiles[0].size, profiles[1].size
        layers = [(k0, cylinder.equivalent) for k0, cylinder in media]
        t = (min(width, length) / 8) ** 2
        counts = [max(3 * side.cosines, int(1.6 * side.size / math.sqrt(t))) for side in profiles]
        m, n = np.ogrid[: counts[0], : counts[1]]
        squares = (np.pi * m / width) ** 2 + (np.pi * n / length) ** 2
        squares[0, 0] = 1e-12 / t
        inside = np.array([k0**2 * layer.permittivity * layer.permeability for k0, layer in layers])
        response = 1 / (squares - inside[:, None, None])
        rows, columns = profiles[0].cosines, profiles[1].cosines
        response[:, : rows - 2, : columns - 2] = 0  # driven as they are, so they cancel below
        terms = response + np.expm1(-squares * t) / squares
        across, along = (_cosines(self.across / width, counts[0]), _cosines(self.along / length, counts[1]))
        modal = ((across**2 @ terms) * along**2).sum(axis=2)
        modal -= np.tensordot(response[:, :rows, :columns], self.drive(profiles) ** 2, ((1, 2), (1, 2)))
        total = modal / (width * length) + self._images(width, length, t, media[0][1])
        scales = np.array([1j * k0 * layer.permeability * layer.thickness for k0, layer in layers])
        impedance: Complexes = scales[:, None] * total
        return impedance

    def _images(self, width: float, length: float, t: float, cylinder: Cylinder) -> Reals:
        """The sum over R in eq. E23: each probe with itself and its eight images, shape (probes,)."""
        # Below the patch the cavity is narrower round the cylinder, which makes the probe fatter.
        radius = self.radius * (cylinder.outer / cylinder.radius) ** 0.25
        x = 2 * np.stack([0 * self.across, self.across, width - self.across])
        y = 2 * np.stack([0 * self.along, self.along, length - self.along])
        distance = np.maximum(np.hypot(x[:, None], y), 1e-6 * radius)
        # Two circles' geometric mean distance: their radius when they coincide, that of their
        # centres once they are clear of each other.
        mean = np.maximum(distance, radius + distance / 2)
        images: Reals = (exp1(distance**2 / (4 * t)) + 2 * np.log(distance / mean)).sum(axis=(0, 1))
        return images / (4 * math.pi)
