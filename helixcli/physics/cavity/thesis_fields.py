"""The far fields of the thesis's eqs. 5.45, 5.46, 6.97 and 6.98 as its programs had them, with errata 1 to 5.

Two slots in mode 01, orders 0 to 10, cos(n phi) terms only. Unlike the rest of the package this follows the
thesis's exp(-iwt) and H^(1). Only relative power leaves the module. Several antennas are taken at once, since
one alone is mostly numpy's overhead.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import y0, y1

from helixcli.physics.arrays import Complexes, Grid, Numbers, Reals
from helixcli.physics.helix import Rectangle
from helixcli.physics.special.bessel import bessel_ratios

TOP = 10
_N = np.arange(TOP + 1.0)[:, None, None]  # arrays have shape (orders, antennas, theta)
_WEIGHTS = np.where(_N == 0, 1, 2) * (-1j) ** _N


class Antenna(NamedTuple):
    """One antenna and the directions wanted of it. Those in one call must have grids of the same sizes."""

    radius: float
    thickness: float
    permittivity: float
    k0: float
    patch: Rectangle
    grids: list[Grid]


def _columns(antennas: Sequence[Antenna]) -> list[Reals]:
    """Radius, thickness, permittivity, k0, sin and cos of the helix angle, and thetas; a row an antenna."""
    rows = [(*each[:4], math.sin(each.patch.angle), math.cos(each.patch.angle)) for each in antennas]
    thetas = np.concatenate([theta for each in antennas for theta, _ in each.grids])
    return [*np.array(rows).T[..., None], thetas.reshape(len(antennas), -1)]


def _hankel(x: Reals) -> tuple[Complexes, Complexes]:
    """H^(1) and its derivative, shape (orders, *x.shape). Their real parts are J and J'."""
    y = np.empty((TOP + 2, *x.shape))
    y[0], y[1] = y0(x), y1(x)
    order = _N.reshape(-1, *[1] * x.ndim) / x
    for n, factor in enumerate(2 * order[1:], 1):
        np.subtract(factor * y[n], y[n - 1], y[n + 1])
    ratios = bessel_ratios(x, TOP)
    j = 2 / (math.pi * x) / (ratios * y[:-1] - y[1:])  # the Wronskian
    value, slope = np.empty((2, *j.shape), complex)
    value.real, value.imag = j, y[:-1]
    slope.real, slope.imag = j * (order - ratios), order * y[:-1] - y[1:]
    return value, slope


def _sinc(sine: Reals, phase: Reals) -> Reals:
    """sine / phase, by its series at small phases, where the sine has too few digits. Overwrites both."""
    small = (np.abs(phase) < 0.01).ravel().nonzero()
    near = phase.take(small) ** 2
    phase.put(small, 1)
    sine /= phase
    sine.put(small, 1 - near / 6 * (1 - near / 20))
    return sine


def _slots(antennas: Sequence[Antenna], radius: Reals, kz: Reals) -> tuple[Reals, Reals]:
    """F - G and F + G of eq. 5.45, up to a constant."""
    patches = [each.patch for each in antennas]
    half = np.array([(patch.width / 2, patch.length / 2) for patch in patches])
    round_, axial = (
        (half * [patch.to_patch(*unit) for patch in patches]).T[..., None]
        for unit in ((1.0, 0.0), (0.0, -1.0))
    )
    # Each phase is an order's part plus a direction's, so few sines are needed.
    (x_n, y_n), (x_z, y_z) = round_[:, None] * (_N / radius), axial * kz
    cosines, sines = np.cos(y_n) * np.cos(y_z), np.sin(y_n) * np.sin(y_z)
    first, second = np.cos(x_n) * np.sin(x_z), np.sin(x_n) * np.cos(x_z)
    forward = (cosines - sines) * _sinc(first + second, x_z + x_n)
    backward = (cosines + sines) * _sinc(first - second, x_z - x_n)
    return forward + backward, forward - backward


@lru_cache(maxsize=4)
def _harmonics(phi: bytes, antennas: int) -> Numbers:
    """The weighted cos(n phi), shape (antennas, orders, phi). Cached, since azimuth cuts repeat."""
    terms: Numbers = np.cos(_N * np.frombuffer(phi).reshape(antennas, -1)) * _WEIGHTS
    return terms.swapaxes(0, 1).copy()


def _power(first: Numbers, second: Numbers, antennas: Sequence[Antenna]) -> list[list[Reals]]:
    """Each antenna's power on each of its grids, from the two polarisations' series."""
    powers, start = [], 0
    for index, (theta, _) in enumerate(antennas[0].grids):
        phi = np.array([each.grids[index][1] for each in antennas], float)
        harmonics, own = _harmonics(phi.tobytes(), len(antennas)), slice(start, start + theta.size)
        one, other = (series[..., own].transpose(1, 2, 0) @ harmonics for series in (first, second))
        powers.append((one.real**2 + one.imag**2) + (other.real**2 + other.imag**2))
        start = own.stop
    return [list(own) for own in zip(*powers, strict=True)]


def bare_power(antennas: Sequence[Antenna]) -> list[list[Reals]]:
    """Relative power on a bare cylinder (eqs. 5.45, 5.46), shape (theta, phi) for each antenna and grid."""
    radius, _, _, k0, round_, axial, theta = _columns(antennas)
    sine, cosine = np.sin(theta), np.cos(theta)
    value, slope = _hankel(k0 * radius * sine)
    even, odd = _slots(antennas, radius, k0 * cosine)
    e_theta = round_ / sine * even / value
    e_phi = (_N * (round_ / (k0 * radius) * cosine / sine**2) * odd - axial * even) / slope
    return _power(e_theta, e_phi, antennas)


def coated_power(antennas: Sequence[Antenna]) -> list[list[Reals]]:
    """Relative power on a coated cylinder (eqs. 6.97, 6.98), shape (theta, phi) for each antenna and grid."""
    a, thickness, er, k0, round_, axial, theta = _columns(antennas)
    b = a + thickness
    middle, sine, kz = (a + b) / 2, np.sin(theta), k0 * np.cos(theta)
    inside, outside = np.sqrt(er * k0**2 - kz**2), k0 * sine
    values, slopes = _hankel(np.array([inside * a, inside * middle, inside * b, outside * b]))
    h_a, h_d, h_b, h_air = values.swapaxes(0, 1)
    dh_a, dh_d, dh_b = slopes.swapaxes(0, 1)[:3] * inside
    air = slopes[:, 3] * outside / h_air

    def cross(first: Complexes, second: Complexes) -> Reals:
        return first.real * second.imag - first.imag * second.real

    # Each order's TM and TE conditions at rho = b, and the term that couples them.
    contrast = (outside / inside) ** 2
    dirichlet, neumann = cross(h_a, h_b), cross(dh_a, h_b)
    tm = air - er * contrast * cross(h_a, dh_b) / dirichlet
    te = air - contrast * cross(dh_a, dh_b) / neumann
    coupling = _N * (kz / (k0 * b) * (1 - contrast))
    product = tm * te
    determinant = product - coupling**2

    even, odd = _slots(antennas, middle, kz)
    electric = round_ * even / dirichlet
    magnetic = (_N * (kz * round_ / middle) * odd - inside**2 * axial * even) / (er * k0)
    magnetic = magnetic * cross(dh_a, h_d) / neumann
    # Erratum 3: the second denominator should be minus the first.
    wave = h_a.real * dh_d - h_a * dh_d.real * determinant / (product + coupling**2)
    scale = contrast / (sine * h_air * determinant)
    e_theta = te * wave * electric + coupling * magnetic
    e_phi = coupling * cross(h_a, dh_d) * electric + 1j * tm * magnetic
    return _power(scale * e_theta, scale * e_phi, antennas)
