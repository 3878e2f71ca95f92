"""The currents, admittance and far field of a metal body with a field impressed on it (eqs. E38 to E41).

The field is tangential, and lies on the mesh's aperture, a belt of the tube. For each order it is given by
its "values" at the aperture's nodes: all of E_phi, and then all of E_t, along the outline.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import cgecon, cgetrf, cgetrs

from helixcli.errors import ComputationError
from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals
from helixcli.physics.body.mesh import OutlineMesh
from helixcli.physics.body.operators import Integrals, Operators, overlaps
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.special import bessel
from helixcli.physics.special.quadrature import divide, gauss

MAGNETIC_SHARE = 0.3  # of the combined equation. Any share removes the interior resonances of a closed body.
ORDERS_AT_ONCE = 8  # bounds the memory that the pairs' integrals take
# A high order radiates away before it has gone far, so it is solved only on the part of the body near the
# aperture.
FIRST_LOCAL = 4  # the lowest such order
FADED = 1e-5  # the share of its current that is left where the body is cut off
NEAREST_CUT = 20.0  # radians from the aperture
WORTH_CUTTING = 0.6  # an order that needs less than this of the nodes is not solved with the lower ones


class ModalAdmittance(NamedTuple):
    """The body's solution at one azimuthal order, for a unit field at each of the aperture's values."""

    admittance: Complexes  # eq. E39, shape (values, values): the body takes conj(E) Y E / (2 ETA0) watts
    currents: Complexes  # shape (hats, values); on an open body, the sum of both sides of the metal


def _cross_normal(values: Numbers) -> Numbers:
    """Vectors along the first axis, crossed with the outward normal."""
    along, around = np.split(values, 2)
    return np.concatenate([-around, along])


def _impressed(mesh: OutlineMesh) -> Reals:
    """The hats' coefficients for a unit field at each of the aperture's values, shape (hats, values)."""
    nodes, size = mesh.rho.size, mesh.aperture.size
    field = np.zeros((2 * nodes, 2 * size), np.float32)
    field[np.append(nodes + mesh.aperture, mesh.aperture), np.arange(2 * size)] = np.tile(
        mesh.rho[mesh.aperture], 2
    )
    return field


def _solved(matrix: Complexes, right: Complexes) -> Complexes:
    """Solve by LU factors in single precision, in place. A matrix that is singular to that is refused."""
    norm = np.abs(matrix).sum(axis=1).max()
    factors, pivots, singular = cgetrf(matrix.T, overwrite_a=True)  # the transpose is in LAPACK's order
    if singular or not cgecon(factors, norm)[0] > np.finfo(np.float32).eps:
        raise ComputationError(
            "the currents on the body cannot be solved for, because its mesh is too fine beside the "
            "wavelength",
            "leave out cylinder.rear, front, nose and ends for an endless tube",
        )
    solution: Complexes = cgetrs(factors, pivots, right, trans=1)[0]
    return solution


def _solve_order(mesh: OutlineMesh, operators: Operators, overlap: Reals, closed: bool) -> ModalAdmittance:
    """Eqs. E38 and E39: the electric current that, with the magnetic one E x n, leaves no field inside.

    If the body is `closed` but the mesh is not, the mesh is the part of it that carries this order's current.
    """
    electric, magnetic = operators
    field, nodes = _impressed(mesh), mesh.rho.size
    magnetic_current = _cross_normal(field)
    live = np.flatnonzero(magnetic_current.any(axis=1))
    h_of_magnetic = electric[:, live] @ magnetic_current[live]
    tested = np.concatenate([overlap @ part for part in np.split(field, 2)])
    matrix, right = electric, -(magnetic[:, live] @ magnetic_current[live]) - tested / 2
    if closed:  # in place, since the matrices are large
        matrix[:nodes] -= MAGNETIC_SHARE * magnetic[nodes:]
        matrix[nodes:] += MAGNETIC_SHARE * magnetic[:nodes]
        matrix[:nodes, :nodes] += MAGNETIC_SHARE / 2 * overlap
        matrix[nodes:, nodes:] += MAGNETIC_SHARE / 2 * overlap
        right = right + MAGNETIC_SHARE * _cross_normal(h_of_magnetic)
    # No current leaves an end of the outline, but one may circle a free rim.
    inner = (np.arange(nodes) % (nodes - 1)) > 0
    free = np.append(inner, inner | ((mesh.rho > 0) & (not closed)))
    scale, held = (free / np.sqrt(np.abs(np.diagonal(matrix))))[:, None], np.flatnonzero(~free)
    matrix *= scale
    matrix *= scale.T
    matrix[held, held] = 1
    currents = scale * _solved(matrix, scale * right)
    outside = (
        magnetic_current[live].T @ (magnetic[live] @ currents - h_of_magnetic[live]) + tested.T @ currents / 2
    )
    return ModalAdmittance(-2 * math.pi * outside.astype(complex), currents)


def _carrying(mesh: OutlineMesh, k0: float, order: int) -> slice:
    """The nodes that a current of this order, or of any higher one, reaches from the aperture.

    At a distance d along a tube it has fallen about as (k0 a^2 / 2d)^n / (n - 1)!^2.
    """
    if order < FIRST_LOCAL:
        return slice(0, mesh.z.size)
    radius, (low, high) = mesh.rho[mesh.aperture[0]], mesh.z[mesh.aperture[[0, -1]]]
    reach = max(k0 * radius**2 / 2 * (math.gamma(order) ** 2 * FADED) ** (-1 / order), NEAREST_CUT / k0)
    kept = np.flatnonzero((mesh.z > low - reach) & (mesh.z < high + reach))
    return slice(int(kept[0]), int(kept[-1]) + 1)


def modal_admittances(mesh: OutlineMesh, k0: float, orders: Integers) -> list[ModalAdmittance]:
    """Solve the body at each of these rising orders, from 0 up. `mirrored` gives their negatives."""
    found: list[ModalAdmittance] = []
    while len(found) < orders.size:
        some = orders[len(found) : len(found) + ORDERS_AT_ONCE]
        parts = [_carrying(mesh, k0, order) for order in some.tolist()]
        part, size = parts[0], parts[0].stop - parts[0].start
        some = some[[other.stop - other.start > WORTH_CUTTING * size for other in parts]]
        own = OutlineMesh(mesh.rho[part], mesh.z[part], mesh.aperture - part.start)
        integrals, overlap = Integrals(own, k0, some, mesh.closed), overlaps(own).astype(np.float32)
        for index in range(some.size):
            admittance, currents = _solve_order(own, integrals.operators(index), overlap, mesh.closed)
            padded = np.pad(
                currents.reshape(2, size, -1), ((0, 0), (part.start, mesh.z.size - part.stop), (0, 0))
            )
            found.append(ModalAdmittance(admittance, padded.reshape(2 * mesh.z.size, -1)))
    return found


def mirrored(modal: ModalAdmittance) -> ModalAdmittance:
    """The solution at the order -n from that at n: every component round the body changes sign."""
    aperture, hats = (np.repeat([-1, 1], size // 2) for size in modal.currents.shape[::-1])
    return ModalAdmittance(
        modal.admittance * np.outer(aperture, aperture),
        modal.currents * np.outer(-hats, aperture).astype(np.int8),
    )


def endless_admittances(mesh: OutlineMesh, k0: float, orders: Integers) -> Complexes:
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


class SurfaceCurrents:
    """The body's electric and magnetic currents, as a source of radiation (eq. E41).

    `fields` holds the impressed values in V/m, shape (orders, values).
    """

    def __init__(
        self, mesh: OutlineMesh, k0: float, orders: Integers, solved: list[ModalAdmittance], fields: Complexes
    ) -> None:
        self._k0, self.orders, self.highest_order = k0, orders, int(np.abs(orders).max())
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
        phase, top = np.exp(1j * self._k0 * cosine * self._z), int(np.abs(self.orders).max()) + 1
        bessels, ring = bessel.first_kind(top, self._k0 * sine * self._radii), self._ring.ravel()
        # The tube's points share one radius, so their moments are summed before they meet its Bessel
        # functions.
        tube = np.bincount(ring).argmax()
        on_tube, rest = ring == tube, np.flatnonzero(ring != tube)
        summed = np.moveaxis(np.tensordot(phase[:, on_tube], self._moments[:, :, on_tube], (1, 2)), 0, 2)
        elsewhere = self._moments[:, :, rest]
        terms = np.empty(
            (3, *summed.shape), complex
        )  # with the Bessel functions of orders n - 1, n and n + 1
        for m in np.unique(np.abs(self.orders + np.arange(-1, 2)[:, None])).tolist():
            step, index = np.nonzero(np.abs(self.orders + np.arange(-1, 2)[:, None]) == m)
            signs = np.where(self.orders[index] + step - 1 < 0, (-1) ** m, 1)[:, None, None, None]
            table = bessels[m][:, ring[rest]] * phase[:, rest]
            own = np.tensordot(table, elsewhere[:, index], (1, 2)).transpose(2, 1, 0, 3)
            terms[step, :, index] = signs * (
                own + bessels[m][:, tube, None] * summed[:, index].swapaxes(0, 1)
            )
        below, own, above = terms
        even, odd = 0.5j * (above - below), (above + below) / 2
        polar, round_ = cosine * (even[0] - odd[2]) - sine * own[1], odd[0] + even[2]
        parts = np.array([polar[..., 0] + round_[..., 1], round_[..., 0] - polar[..., 1]])
        series: Complexes = parts.swapaxes(1, 2) * 1j**self.orders
        return -0.5j * self._k0 * series

    def _interpolated(self, theta: Reals) -> Complexes:
        """`_series`, from fewer angles if the body is small enough for that to be quicker.

        An odd order is a cosine series in theta and an even one a sine series, with about k0 r terms for a
        body that reaches r from the origin.
        """
        size = self._k0 * math.hypot(np.abs(self._z).max(), self._radii[-1])
        count = math.ceil(size + 6 * size ** (1 / 3) + 12)
        if theta.size < 2 * count:
            return self._series(theta)
        nodes, terms = (np.arange(count) + 0.5) * math.pi / count, np.arange(count)
        known, series = self._series(nodes), np.empty((2, theta.size, self.orders.size), complex)
        for parity, wave, degrees in ((1, np.cos, terms), (0, np.sin, terms + 1)):
            weights = wave(np.outer(theta, degrees)) @ np.linalg.inv(wave(np.outer(nodes, degrees)))
            series[..., self.orders % 2 == parity] = weights @ known[..., self.orders % 2 == parity]
        if (axial := np.abs(np.sin(theta)) < 1e-12).any():  # a null there is exact
            series[:, axial] = self._series(theta[axial])
        return series

    def far_field(self, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        """R exp(jkR) (E_theta, E_phi) in volts, each of shape (theta, phi)."""
        e_theta, e_phi = self._interpolated(theta) @ np.exp(1j * np.outer(self.orders, phi))
        return e_theta, e_phi

    def power(self) -> float:
        """The watts radiated over the whole sphere."""
        size = self._k0 * (np.ptp(self._z) + 2 * self._radii[-1])
        theta, weights = gauss(np.linspace(0, math.pi, math.ceil(size / 10) + 2), 16)
        return float(
            math.pi / ETA0 * (np.abs(self._series(theta)) ** 2).sum(axis=(0, 2)) @ (weights * np.sin(theta))
        )
