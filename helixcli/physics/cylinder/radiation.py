"""The far field (eq. E33) and the radiated power (eq. E34) of a source on an endless layered cylinder."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, blocks
from helixcli.physics.constants import AXIS_ANGLE, ETA0
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.helix import Ring
from helixcli.physics.measures import field_intensity
from helixcli.physics.special import bessel
from helixcli.physics.special.quadrature import divide, gauss

POWER_AXIS_ANGLE = 1e-5  # radians; the cone inside it is summed in closed form

Reaction = Callable[[Integers, Numbers, Numbers], Numbers]


class Source(NamedTuple):
    """A ring of equal sources, spaced evenly round a lossless cylinder, given by its spectrum (eq. E32).

    Both functions take (orders, kz, radial wavenumber in air), describe one source, and give shape (orders,
    kz).

    `aperture` is the transform of (E_s, E_z) where free space begins, in V m, with s measured at the copper's
    radius. `reaction` is conj(J) Z J, in V^2 m^2, continued analytically off the real kz axis. It is summed
    with its value at (order, -kz), or in a symmetric ring at (-order, -kz).
    """

    cylinder: Cylinder
    k0: float
    ring: Ring
    height: float  # extent along the axis, m
    aperture: Callable[[Integers, Numbers, Numbers], tuple[Numbers, Numbers]]
    reaction: Reaction

    def orders(self, index: float = 1.0) -> Integers:
        """The orders that carry power in a medium of this refractive index."""
        size = self.k0 * max(index * self.cylinder.outer, self.cylinder.top)
        return self.ring.orders(bessel.highest_order(size))

    @property
    def patches(self) -> int:
        return self.ring.patches

    @property
    def watts(self) -> float:
        """The factor before the sums in eqs. E34 and E36, which gives the watts of one source."""
        return self.patches / (8 * math.pi**2 * self.cylinder.outer * ETA0)


def _harmonics(orders: Integers, phi: Reals) -> Complexes:
    """exp(j order phi) for evenly spaced orders, as products from two short tables."""
    short = math.isqrt(orders.size) + 1
    coarse, fine = (
        np.exp(1j * np.outer(some, phi)) for some in (orders[::short], orders[:short] - orders[:1])
    )
    harmonics: Complexes = (coarse[:, None] * fine).reshape(-1, phi.size)[: orders.size]
    return harmonics


def far_field(source: Source, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
    """Eq. E33: R exp(jkR) (E_theta, E_phi) in volts, shape (theta, phi), with R from the axis at z = 0."""
    k0, b, top, orders = source.k0, source.cylinder.outer, source.cylinder.top, source.orders()
    theta = np.clip(theta, AXIS_ANGLE, math.pi - AXIS_ANGLE)
    quarter_turns = np.array([1j, -1, -1j, 1])[np.abs(orders) % 4, None]
    series = np.empty((2, theta.size, orders.size), complex)
    for part in blocks(theta.size, orders.size * source.patches // 4 + 1):
        sine = np.sin(theta[part])
        kz, radial = -k0 * np.cos(theta[part]), k0 * sine + 0j  # the point of stationary phase
        e_s, e_z = source.aperture(orders, kz, radial)
        air = IntegerOrderWaves(k0, top, orders, kz, radial).air(top)
        scale = -quarter_turns * bessel.inverse_hankel(radial * top, orders) / sine
        series[0, part], series[1, part] = (scale * e_z).T, (-scale * air.apply(e_s, e_z)[0]).T
    series *= source.patches / (2 * math.pi**2 * b)
    field = np.empty((2, theta.size, phi.size), complex)
    for part in blocks(phi.size, orders.size // 8 + 1):
        field[..., part] = series @ _harmonics(orders, phi[part])
    return field[0], field[1]


def radiated_power(source: Source) -> float:
    """The watts that one of the sources sends over the sphere (eq. E34).

    Waves that creep round a thick coating leak in cones too narrow for any grid of real angles. The integral
    over theta therefore leaves the real axis, on the side away from their poles.
    """
    k0, orders = source.k0, source.orders(source.cylinder.refractive_index)
    depth = min(0.25, 1.5 / (k0 * source.height))
    corner = depth * (math.sqrt(3) - 1j)
    steps = math.ceil(math.log(abs(corner) / POWER_AXIS_ANGLE, 4))
    leaving = corner / 4.0 ** np.arange(steps - 1, -1, -1)
    arriving = math.pi / 2 - depth * (1 + 1j) * np.array([1, 1 / 4, 1 / 16, 0])
    path = [POWER_AXIS_ANGLE, *leaving, *divide(corner, arriving[0], 2 * depth), *arriving[1:]]
    theta, weights = gauss(path, 10)
    # With no dielectric to guide it, the power near the axis falls only as 1 / (theta log^2 theta).
    logarithm = math.log(2 / (k0 * source.cylinder.top * POWER_AXIS_ANGLE)) - np.euler_gamma
    theta = np.append(theta, POWER_AXIS_ANGLE)
    weights = np.append(weights, POWER_AXIS_ANGLE * (logarithm + math.pi**2 / 12 / logarithm))
    total = 0j
    for part in blocks(theta.size, orders.size * source.patches // 4 + 1):
        radial = k0 * np.sin(theta[part])
        reaction = source.reaction(orders, k0 * np.cos(theta[part]), radial)
        total += reaction.sum(axis=0) @ (radial * weights[part])
    return total.real * source.watts


def intensity(source: Source, theta: Reals, phi: Reals) -> Reals:
    """Watts per steradian, shape (theta, phi)."""
    return field_intensity(*far_field(source, theta, phi))
