"""The far field of a finite board's electric and magnetic currents (eq. E41), over the whole sphere."""

import math

import numpy as np

from helixcli.physics.arrays import Complexes, Reals, blocks
from helixcli.physics.board.endless import pulse
from helixcli.physics.board.lattice import Lattice
from helixcli.physics.board.reactions import spline
from helixcli.physics.measures import field_intensity
from helixcli.physics.special import bessel
from helixcli.physics.special.quadrature import gauss


class BoardCurrents:
    """A board as a source of radiation. A flat board lies in the plane x = 0, and a bent one round the z
    axis.

    `currents` are the sheet's rooftops, in amperes times the impedance of free space, and `fields` are the
    voltages on its upper face. Both have shape (2, s, z).
    """

    def __init__(self, lattice: Lattice, k0: float, currents: Complexes, fields: Complexes) -> None:
        self._k0, self._axial, (centres, step) = (
            k0,
            lattice.axial,
            (lattice.round_.centres, lattice.round_.step),
        )
        halves = centres[0] - step + step / 2 * np.arange(2 * centres.size + 4)
        s, weights = gauss(halves, 2)
        self._angles = s / lattice.radius
        self._x = np.zeros(s.size) if lattice.flat else lattice.radius * np.cos(self._angles)
        self._y = lattice.radius * np.sin(self._angles)
        apart = (s[:, None] - centres) / step
        # The moments at those points, for each row of cells: J_s, J_z, and then M_s and M_z of M = E x n.
        self._moments = weights[:, None] * np.array(
            [
                spline(2, apart - 0.5) @ currents[0],
                (np.abs(apart) < 0.5) @ currents[1] * (lattice.axial.step / step),
                spline(2, apart) @ fields[1],
                (np.abs(apart - 0.5) < 0.5) @ fields[0] * (-lattice.axial.step / step),
            ]
        )
        self.highest_order = bessel.highest_order(k0 * float(np.hypot(self._x, self._y).max()))
        self._size = k0 * math.hypot(np.ptp(self._x), np.ptp(self._y), np.ptp(lattice.axial.centres))

    def _summed_along(self, kz: Reals) -> Complexes:
        """The four moments at each point, summed over z for each kz: shape (kz, 4, points)."""
        shape, half = pulse(self._axial, kz), np.exp(0.5j * kz * self._axial.step)
        profiles = np.array([shape, shape**2 * half, shape * half, shape**2])
        sums = self._moments @ np.exp(1j * np.outer(self._axial.centres, kz)) * profiles[:, None]
        by_kz: Complexes = np.moveaxis(sums, -1, 0)
        return by_kz

    def far_field(self, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        """R exp(jkR) (E_theta, E_phi) in volts, shape (theta, phi)."""
        field = np.empty((2, theta.size, phi.size), complex)
        towards = self._k0 * (np.outer(self._x, np.cos(phi)) + np.outer(self._y, np.sin(phi)))
        tangent = np.array([-np.sin(self._angles), np.cos(self._angles)])
        for part in blocks(theta.size, towards.size):
            sine, cosine = np.sin(theta[part])[:, None], np.cos(theta[part])[:, None]
            j_s, j_z, m_s, m_z = self._summed_along(self._k0 * cosine[:, 0]).swapaxes(0, 1)
            cartesian = np.stack([*(j_s * tangent[:, None]), j_z, *(m_s * tangent[:, None]), m_z], axis=1)
            sums = (cartesian @ np.exp(1j * sine[..., None] * towards)).swapaxes(0, 1)
            (j_theta, j_phi), (m_theta, m_phi) = (
                (cosine * (x * np.cos(phi) + y * np.sin(phi)) - sine * z, y * np.cos(phi) - x * np.sin(phi))
                for x, y, z in (sums[:3], sums[3:])
            )
            field[:, part] = j_theta + m_phi, j_phi - m_theta
        field *= -1j * self._k0 / (4 * math.pi)
        return field[0], field[1]

    def power(self) -> float:
        """The watts that it radiates over the whole sphere."""
        cosines, weights = gauss([-1.0, 1.0], math.ceil(0.6 * self._size) + 8)
        phi = np.linspace(0, math.tau, 2 * cosines.size, endpoint=False)
        return float(
            math.tau * weights @ field_intensity(*self.far_field(np.arccos(cosines), phi)).mean(axis=1)
        )
