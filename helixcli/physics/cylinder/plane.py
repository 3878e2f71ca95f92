"""The far field, and the radiated and guided power, of currents on a flat board (eqs. E46, E47).

The board is the limit of a large cylinder. Its normal is the direction theta = 90 degrees, phi = 0, and
nothing is radiated behind its endless ground.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import PlaneWaves
from helixcli.physics.measures import field_intensity
from helixcli.physics.special.quadrature import divide, gauss

GRAZING = 1e-7  # the cosine from the normal within which the field, which vanishes there, is taken as zero


class PlanarSource(NamedTuple):
    """`transform` gives (J_s, J_z, J_vertical) of eq. E32 at flat lists of (ks, kz), which may be complex."""

    board: Cylinder  # without its losses
    k0: float
    size: float  # of the copper's diagonal, in metres
    transform: Callable[[Numbers, Numbers], Complexes]

    def _green(self, ks: Numbers, kz: Numbers) -> LayeredGreen:
        return LayeredGreen(PlaneWaves(self.k0, self.board.outer, ks, kz), self.board, probe=True)

    def far_field(self, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        """R exp(jkR) (E_theta, E_phi) in volts, shape (theta, phi), about the ground under the origin."""
        polar, azimuth = np.meshgrid(theta, phi, indexing="ij")
        front = np.sin(polar) * np.cos(azimuth) > GRAZING
        polar, azimuth = polar[front], azimuth[front]
        normal, across, axial = (
            np.sin(polar) * np.cos(azimuth),
            np.sin(polar) * np.sin(azimuth),
            np.cos(polar),
        )
        ks, kz = -self.k0 * across, -self.k0 * axial
        green, (j_s, j_z, vertical) = self._green(ks, kz), self.transform(ks, kz)
        sheet = j_s - green.probe[0] * vertical, j_z - green.probe[1] * vertical
        e_s, e_z = green.at_top(*green.impedance.apply(*sheet))
        scale = (
            -self.k0 / (2 * math.pi) * np.exp(1j * self.k0 * normal * (self.board.top - self.board.radius))
        )
        field = np.zeros((2, *front.shape), complex)
        field[0, front] = -scale * e_z * np.cos(azimuth)
        field[1, front] = scale * (e_s * np.sin(polar) + e_z * axial * np.sin(azimuth))
        return field[0], field[1]

    def radiated_power(self) -> float:
        """Watts over the front half of the sphere."""
        # A thin board's field falls to zero only very near its plane, so the steps shorten towards that.
        rim = np.geomspace(1e-4, 0.3, 6)
        middle = divide(rim[-1], math.pi - rim[-1], 8 / (self.k0 * self.size + 4))
        angles, weights = gauss([0, *rim, *middle, *math.pi - rim[-2::-1], math.pi], 8)
        intensity = field_intensity(*self.far_field(angles, angles - math.pi / 2))
        return float((weights * np.sin(angles)) @ intensity @ weights)

    def guided_power(self) -> float:
        """Watts in the surface waves: the reaction's real part beyond k0, on a path above their poles."""
        slowest = self.k0 * self.board.refractive_index
        if slowest < self.k0 * (1 + 1e-9):
            return 0.0
        lift = min((slowest - self.k0) / 2, 2 / self.size)
        rising = self.k0 + lift * (1 + 1j) * np.geomspace(1e-7, 1, 13)
        top = divide(rising[-1], slowest + lift * (1 + 1j), 2 * lift)
        k, weights = gauss([self.k0, *rising, *top, slowest + 2 * lift], 8)
        count = 2 * math.ceil(slowest * self.size) + 24
        angles = 2 * math.pi * (np.arange(count) + 0.5) / count
        ks, kz = np.outer(k, np.cos(angles)).ravel(), np.outer(k, np.sin(angles)).ravel()
        green, own, test = (
            self._green(ks, kz),
            self.transform(ks, kz),
            self.transform(ks.conj(), kz.conj()).conj(),
        )
        sheet, other = ([j[i] - green.probe[i] * j[2] for i in (0, 1)] for j in (own, test))
        e_s, e_z = green.impedance.apply(*sheet)
        reaction = other[0] * e_s + other[1] * e_z + green.shorted * test[2] * own[2]
        return float(((k * weights) @ reaction.reshape(k.size, count).mean(axis=1)).real) / (
            4 * math.pi * ETA0
        )
