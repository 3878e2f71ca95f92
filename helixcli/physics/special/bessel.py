"""Cylinder functions as ratios and logarithmic derivatives.

The functions themselves overflow near order 150 at argument 1; their ratios never do. H is the
outgoing Hankel function H^(2), and the slope of a function f is x f'(x) / f(x).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import hankel2e, jve

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals


class StandingWaves(NamedTuple):
    """Standing waves between a conductor and an outer radius, each equal to 1 at that radius.

    The Dirichlet wave vanishes on the conductor, as E_z does; the Neumann wave is level there, as
    H_z is. Slopes are radius times the radial derivative.
    """

    dirichlet_slope: Numbers
    neumann: Numbers


class DirichletToNeumann(NamedTuple):
    """The symmetric matrix from a wave's values at two radii to its slopes there, outwards from the gap."""

    inner: Numbers
    mutual: Numbers
    outer: Numbers
    determinant: Numbers  # which cancels, if taken from the entries of a thin layer


def outgoing_root(square: Numbers) -> Complexes:
    """The radial wavenumber that decays outwards: the root whose imaginary part is not positive."""
    root = np.sqrt(square + 0j)
    return np.where(root.imag > 0, -root, root)


def highest_order(size: float) -> int:
    """Order past which a cylinder of electrical radius `size` radiates under 1e-8 of its field."""
    return int(size + 8 * size ** (1 / 3) + 5)


def hankel_ratios(x: Complexes, top: int, zeroth: Complexes | None = None) -> Complexes:
    """H[n-1](x) / H[n](x) for n = 0..top, on a new first axis.

    H grows with its order, so the recurrence is stable upwards. `zeroth` is hankel2e(0, x), if it is known.
    """
    ratios = np.empty((top + 1, *x.shape), complex)
    ratios[0] = -hankel2e(1, x) / (hankel2e(0, x) if zeroth is None else zeroth)
    twice_inverse = 2 / x
    for n in range(top):
        np.reciprocal(float(n) * twice_inverse - ratios[n], ratios[n + 1])
    return ratios


def bessel_ratios(x: Numbers, top: int) -> Numbers:
    """J[n+1](x) / J[n](x) for n = 0..top, on a new first axis.

    J falls with its order, so the recurrence is stable downwards. It forgets its starting value
    on the way down to the turning point n = |x|.
    """
    size = max(float(np.abs(x).max()), 1e-9)
    start, memory = max(top + 1, math.ceil(size)), 1.0
    while memory > 1e-20:
        start += 1
        memory *= (size / (start + math.sqrt(start**2 - size**2))) ** 2
    ratios = np.empty((top + 1, *x.shape), x.dtype)
    twice_inverse = 2 / x
    ratio = x / (start + np.sqrt(start**2 - x**2))
    for n in range(start, 0, -1):
        ratio = np.reciprocal(float(n) * twice_inverse - ratio, ratios[min(n - 1, top)])
    return ratios


def inverse_hankel(x: Complexes, orders: Integers) -> Complexes:
    """1 / H[|n|](x), shape (orders, x). High orders underflow harmlessly to zero."""
    factors = hankel_ratios(x, int(np.abs(orders).max()))
    factors[0] = np.exp(1j * x) / hankel2e(0, x)
    return np.cumprod(factors, axis=0)[np.abs(orders)]


def from_log_derivatives(
    growing: Numbers, decaying: Numbers, round_trip: Numbers, transfer: Numbers
) -> DirichletToNeumann:
    """From the slopes of a growing wave (J) and a decaying one (H), at two radii on the first axis.

    `echo` is H / J at the outer radius over that at the inner. `fall` is the same ratio for H alone, times
    the difference of the slopes at the outer radius.
    """
    scale = 1 / (1 - round_trip)
    reflected = round_trip * growing[0]
    return DirichletToNeumann(
        (reflected - decaying[0]) * scale,
        -transfer * scale,
        (growing[1] - round_trip * decaying[1]) * scale,
        (reflected * decaying[1] - decaying[0] * growing[1]) * scale,
    )


def _slopes(x: Complexes, top: int) -> tuple[Numbers, Numbers, Numbers, Numbers]:
    """The slopes of J and H, shape (radii, orders, waves), then how H and 1 / J change to each next
    radius.
    """
    n = np.arange(top + 1)[:, None, None]
    scaled = hankel2e(0, x)
    ratios = hankel_ratios(x, top, scaled)
    decaying = (x * ratios - n).swapaxes(0, 1)
    growing = (n - x * bessel_ratios(x, top)).swapaxes(0, 1)
    factors = ratios[:, :-1] / ratios[:, 1:]
    factors[0] = scaled[1:] / scaled[:-1] * np.exp(-1j * np.diff(x, axis=0))
    decay = np.cumprod(factors, axis=0).swapaxes(0, 1)
    # J has zeros, so its change comes from the Wronskian: J H (slope of H - slope of J) is constant.
    wronskian = decaying - growing
    return growing, decaying, decay, decay * wronskian[1:] / wronskian[:-1]


def dirichlet_to_neumann(x: Complexes, orders: Integers) -> DirichletToNeumann:
    """Shape (orders, waves). `x` is the radial wavenumber times the two radii, shape (2, waves)."""
    n = np.abs(orders)
    growing, decaying, decay, shrink = _slopes(x, int(n.max()))
    matrix = from_log_derivatives(
        growing, decaying, decay[0] * shrink[0], decay[0] * (growing[1] - decaying[1])
    )
    return DirichletToNeumann(*(part[n] for part in matrix))


def hankel_slope(x: Complexes, order: Reals) -> Numbers:
    """At any real order that is not far beyond x."""
    slope: Numbers = order - x * hankel2e(order + 1, x) / hankel2e(order, x)
    return slope


def fractional_dirichlet_to_neumann(x: Complexes, order: Reals) -> DirichletToNeumann:
    """The same as `stiffness` at such orders, each with its own x, shape (2, waves)."""
    growing, decaying = order - x * jve(order + 1, x) / jve(order, x), hankel_slope(x, order)
    scaled, wronskian = hankel2e(order, x), growing - decaying
    decay = scaled[1] / scaled[0] * np.exp(-1j * (x[1] - x[0]))
    return from_log_derivatives(
        growing, decaying, decay**2 * wronskian[1] / wronskian[0], decay * wronskian[1]
    )


def standing_waves(x: Complexes, orders: Integers) -> StandingWaves:
    """Standing waves at the radius x[1], shape (orders, waves).

    `x` is the radial wavenumber times radius, shape (3, waves): the conductor, the radius asked for and
    the outer radius.
    """
    n = np.abs(orders)
    growing, decaying, decay, shrink = _slopes(x, int(n.max()))
    round_trip = np.cumprod(decay * shrink, axis=0)
    reflected = round_trip * growing[0] / decaying[0]
    dirichlet_slope = shrink[1] * (growing[1] - round_trip[0] * decaying[1]) / (1 - round_trip[1])
    return StandingWaves(dirichlet_slope[n], (shrink[1] * (1 - reflected[0]) / (1 - reflected[1]))[n])
