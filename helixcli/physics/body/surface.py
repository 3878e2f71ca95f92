"""The currents, admittance and far field of a metal body with a field impressed on it (eqs. E38 to E41).

The field is tangential, and lies on the mesh's aperture, a belt of the tube. For each order it is given by
its "values" at the aperture's nodes: all of E_phi, and then all of E_t, along the outline.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import cgecon, cgetrf, cgetrs
from scipy.special import jv

from helixcli.errors import ComputationError
from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals
from helixcli.physics.body.mesh import Mesh
from helixcli.physics.body.operators import Integrals, Operators, overlaps
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.special.quadrature import divide, gauss

MAGNETIC_SHARE = 0.3  # of the combined equation. Any share removes the interior resonances of a closed body.
ORDERS_AT_ONCE = 8  # bounds the memory that the pairs' integrals take


class ModalAdmittance(NamedTuple):
    """The body's solution at one azimuthal order, for a unit field at each of the aperture's values."""

    admittance: Complexes  # eq. E39, shape (values, values): the body takes conj(E) Y E / (2 ETA0) watts
    currents: Complexes  # shape (hats, values); on an open body, the sum of both sides of the metal


def _cross_normal(values: Numbers) -> Numbers:
    """Vectors along the first axis, crossed with the outward normal."""
    along, around = np.split(values, 2)
    return np.concatenate([-around, along])


def _impressed(mesh: Mesh) -> Reals:
    """The hats' coefficients for a unit field at each of the aperture's values, shape (hats, values)."""
    nodes, size = mesh.rho.size, mesh.aperture.size
    field = np.zeros((2 * nodes, 2 * size), np.float32)
    field[np.append(nodes + mesh.aperture, mesh.aperture), np.arange(2 * size)] = np.tile(
        mesh.rho[mesh.aperture], 2
    )
    return field


def _solved(matrix: Complexes, right: Complexes) -> Complexes:
    """Solve by LU factors in single precision. A matrix that is singular to that precision is refused."""
    factors, pivots, singular = cgetrf(matrix)
    if singular or not cgecon(factors, np.linalg.norm(matrix, 1))[0] > np.finfo(np.float32).eps:
        raise ComputationError(
            "the currents on the body cannot be solved for, because its mesh is too fine beside the "
            "wavelength; leave out cylinder.rear, front, nose and ends for an endless tube"
        )
    solution: Complexes = cgetrs(factors, pivots, right)[0]
    return solution


def _solve_order(mesh: Mesh, operators: Operators, overlap: Reals) -> ModalAdmittance:
    """Eqs. E38 and E39: the electric current that, with the magnetic one E x n, leaves no field inside."""
    electric, magnetic = operators
    field, nodes = _impressed(mesh), mesh.rho.size
    magnetic_current = _cross_normal(field)
    live = np.flatnonzero(magnetic_current.any(axis=1))
    h_of_magnetic = electric[:, live] @ magnetic_current[live]
    matrix, right = electric, -(magnetic[:, live] @ magnetic_current[live]) - overlap @ field / 2
    if mesh.closed:
        matrix = electric + MAGNETIC_SHARE * (overlap / 2 + _cross_normal(magnetic))
        right = right + MAGNETIC_SHARE * _cross_normal(h_of_magnetic)
    # No current leaves an end of the outline, but one may circle a free rim.
    free = np.flatnonzero(np.append((np.arange(nodes) % (nodes - 1)) > 0, mesh.rho > 0))
    scale = 1 / np.sqrt(np.abs(np.diagonal(matrix)[free]))[:, None]
    currents = np.zeros(right.shape, np.complex64)
    currents[free] = scale * _solved(scale * matrix[np.ix_(free, free)] * scale.T, scale * right[free])
    outside = (
        magnetic_current[live].T @ (magnetic[live] @ currents - h_of_magnetic[live])
        + (overlap @ field).T @ currents / 2
    )
    return ModalAdmittance(-2 * math.pi * outside.astype(complex), currents)


def modal_admittances(mesh: Mesh, k0: float, orders: Integers) -> list[ModalAdmittance]:
    """Solve the body at each of these orders, which are 0 or above. `mirrored` gives their negatives."""
    overlap = np.kron(np.eye(2), overlaps(mesh)).astype(np.float32)
    found = []
    for some in np.array_split(orders, math.ceil(orders.size / ORDERS_AT_ONCE)):
        integrals = Integrals(mesh, k0, some)
        found += [_solve_order(mesh, integrals.operators(index), overlap) for index in range(some.size)]
    return found


def mirrored(modal: ModalAdmittance) -> ModalAdmittance:
    """The solution at the order -n from that at n: every component round the body changes sign."""
    aperture, hats = (np.repeat([-1, 1], size // 2) for size in modal.currents.shape[::-1])
    return ModalAdmittance(
        modal.admittance * np.outer(aperture, aperture),
        modal.currents * np.outer(-hats, aperture).astype(np.int8),
    )


def endless_admittances(mesh: Mesh, k0: float, orders: Integers) -> Complexes:
    """Eq. E40: an evenly spaced aperture's admittance on an endless tube, shape (orders, values, values)."""
    z, radius = mesh.z[mesh.aperture], float(mesh.rho[mesh.aperture[0]])
    step, extent = z[1] - z[0], z[-1] - z[0]
    lift = min(0.3 * k0, 2 / extent)
    path = [
        0,
        *divide(0, lift * (1 + 1j), lift / 2),
        *divide(lift * (1 + 1j), k0 + lift * (1 + 1j), 2 * lift),
    ]
    path += [k0 + 2 * lift, *divide(k0 + 2 * lift, 1.2 * math.pi / step, 6 / extent)]
    kz, weights = gauss(path, 8)
    air = IntegerOrderWaves(k0, radius, orders, kz).air(radius)
    weights = 2 * radius * step**2 * weights * np.sinc(kz * step / (2 * math.pi)) ** 4
    phase = np.outer(kz, z - z[0])
    index = np.subtract.outer(np.arange(z.size), np.arange(z.size))
    ss, zz = (((part * weights) @ np.cos(phase))[:, np.abs(index)] for part in (air.ss, air.zz))
    sz = 1j * ((air.sz * weights) @ np.sin(phase))[:, np.abs(index)] * np.sign(index)
    return np.block([[ss, sz], [sz, zz]])


class Currents:
    """The body's electric and magnetic currents, as a source of radiation (eq. E41).

    `fields` holds the impressed values in V/m, shape (orders, values).
    """

    def __init__(
        self, mesh: Mesh, k0: float, orders: Integers, solved: list[ModalAdmittance], fields: Complexes
    ) -> None:
        self._k0, self.orders = k0, orders
        x, weights = gauss([0.0, 1.0], 3)
        rise, climb = np.diff(mesh.rho)[:, None], np.diff(mesh.z)[:, None]
        self._radii, self._ring = np.unique(mesh.rho[:-1, None] + rise * x, return_inverse=True)
        self._z = (mesh.z[:-1, None] + climb * x).ravel()
        electric = [modal.currents @ field for modal, field in zip(solved, fields, strict=True)]
        hats = np.reshape([electric, fields @ _cross_normal(_impressed(mesh)).T], (2, orders.size, 2, -1, 1))
        along, around = np.moveaxis((hats[..., :-1, :] * (1 - x) + hats[..., 1:, :] * x) * weights, 2, 0)
        # Moments outwards, along the axis and round it: (3, orders, points, electric and magnetic).
        moments = np.array([along * rise, along * climb, around * np.hypot(rise, climb)])
        self._moments = np.moveaxis(moments.reshape(3, 2, orders.size, -1), 1, -1)

    def _series(self, theta: Reals) -> Complexes:
        """R exp(jkR) (E_theta, E_phi) of each order, shape (2, theta, orders)."""
        sine, cosine = np.sin(theta)[:, None], np.cos(theta)[:, None]
        sine[np.abs(sine) < 1e-12] = 0  # so that a null on the axis is exact
        phase = np.exp(1j * self._k0 * cosine * self._z)
        bessels = {
            n: jv(n, self._k0 * sine * self._radii)
            for n in {abs(n + d) for n in self.orders.tolist() for d in (-1, 0, 1)}
        }
        series = np.empty((2, theta.size, self.orders.size), complex)
        for index, n in enumerate(self.orders.tolist()):
            below, own, above = ((-1) ** min(m, 0) * bessels[abs(m)] for m in (n - 1, n, n + 1))
            even, odd, own = (
                table[:, self._ring.ravel()] * phase
                for table in (0.5j * (above - below), (above + below) / 2, own)
            )
            outward, axial, around = self._moments[:, index]
            polar = cosine * (even @ outward - odd @ around) - sine * (own @ axial)
            round_ = odd @ outward + even @ around
            series[..., index] = 1j**n * np.array([polar[:, 0] + round_[:, 1], round_[:, 0] - polar[:, 1]])
        return -0.5j * self._k0 * series

    def far_field(self, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        """R exp(jkR) (E_theta, E_phi) in volts, each of shape (theta, phi)."""
        e_theta, e_phi = self._series(theta) @ np.exp(1j * np.outer(self.orders, phi))
        return e_theta, e_phi

    def power(self) -> float:
        """The watts radiated over the whole sphere."""
        size = self._k0 * (np.ptp(self._z) + 2 * self._radii[-1])
        theta, weights = gauss(np.linspace(0, math.pi, math.ceil(size / 10) + 2), 16)
        return float(
            math.pi / ETA0 * (np.abs(self._series(theta)) ** 2).sum(axis=(0, 2)) @ (weights * np.sin(theta))
        )
