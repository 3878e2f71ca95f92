"""What the same layers on an endless ground draw from a field on the board's lattice (eq. E61).

The copper's own solution holds this already, so it is taken away from what the finite board draws.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, Reals
from helixcli.physics.board.lattice import CellRow, Lattice
from helixcli.physics.board.sheet import ThinLayers
from helixcli.physics.constants import FLAT
from helixcli.physics.cylinder.tensor import Tensor
from helixcli.physics.cylinder.waves import EvanescentWaves, IntegerOrderWaves, PlaneWaves, Waves
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment import paths
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.window import SpectralWindow

ALIASES = 7  # on each side, in each direction; the rest add under 0.1 %
WINDOW_END = 1.9  # radians in a cell, by which the window between the two parts of the spectrum usually ends
REACH = 28  # cells, beyond which the spectrum above the window has no field


class Samples(NamedTuple):
    """An admittance at some points of the quadrant ks, kz >= 0: a list of them, or else every ks with every
    kz.
    """

    ks: Numbers
    kz: Numbers
    weight: Numbers  # for the whole plane
    admittance: Tensor

    def transformed(self, values: Numbers, across: Numbers, along: Numbers) -> Numbers:
        """The sum of some values times a wave in s and a wave in z, which have shape (k, distances)."""
        weighted = self.weight * values
        return np.asarray(across.T @ (weighted[:, None] * along if weighted.ndim == 1 else weighted @ along))


def _standing_waves(k: Numbers, step: float, count: int) -> tuple[Numbers, Numbers]:
    """cos(k x) at 0, 1, 2 and more steps, and sin(k x) half a step further. Both have shape (k, count)."""
    waves = np.empty((count + 1, 2, k.size), k.dtype)
    cosine, sine = np.cos(k * step), np.sin(k * step / 2)
    waves[0], waves[1] = (cosine, -sine), (np.ones(k.size), sine)  # one step before the first, and the first
    for number in range(2, count + 1):
        waves[number] = 2 * cosine * waves[number - 1] - waves[number - 2]
    return waves[1:, 0].T, waves[1:, 1].T


def pulse(line: CellRow, k: Numbers) -> Numbers:
    """The transform of a pulse one cell wide, over its value at k = 0."""
    return np.sinc(k * line.step / math.tau)


def field_shapes(lattice: Lattice, ks: Numbers, kz: Numbers) -> tuple[Numbers, Numbers]:
    """The transforms of the two functions of field about their own places, for 1 V."""
    across, along = pulse(lattice.round_, ks), pulse(lattice.axial, kz)
    return lattice.axial.step * across * along**2, lattice.round_.step * across**2 * along


def _in_series(outside: Tensor, impedance: Numbers, across: Numbers, along: Numbers) -> Tensor:
    """An admittance in series with an `impedance` that acts only on the divergence, (across, along) . J."""
    mixed = impedance * across * along
    return outside.inverse().plus(Tensor(impedance * across**2, mixed, mixed, impedance * along**2)).inverse()


def _polarisation(lattice: Lattice, layers: ThinLayers, k0: float, ks: Numbers, kz: Numbers) -> Numbers:
    """The impedance of the layers' polarisation, with the lattice's differences for derivatives (eq. E60)."""
    square = (ks * pulse(lattice.round_, ks)) ** 2 + (kz * pulse(lattice.axial, kz)) ** 2
    return layers.impedance(k0, square)


def _principal(lattice: Lattice, layers: ThinLayers, waves: Waves) -> Tensor:
    """The lattice's admittance to some waves, if its cells had no detail finer than those waves."""
    ks, kz = waves.ks, waves.kz
    tent = (pulse(lattice.round_, ks) * pulse(lattice.axial, kz)) ** 2
    series = _polarisation(lattice, layers, waves.k0, ks, kz) * tent**2
    (ss, sz, _, zz), (of_s, of_z) = (
        _in_series(waves.air(waves.b), series, ks, kz),
        field_shapes(lattice, ks, kz),
    )
    return Tensor(ss * of_s**2, sz * of_s * of_z, sz * of_s * of_z, zz * of_z**2)


def _with_aliases(lattice: Lattice, layers: ThinLayers, k0: float, ks: Reals, kz: Reals) -> Tensor:
    """The admittance of an endless flat lattice as eq. E60 would give it, at every ks with every kz."""
    width, length = (line.step for line in lattice.lines)
    turns = math.tau * np.arange(-ALIASES, ALIASES + 1)
    every_s, every_z = ks[:, None] + turns / width, kz[:, None] + turns / length
    squares = every_s[:, None, :, None] ** 2 + every_z[:, None] ** 2
    green = 0.5 / np.sqrt(np.abs(squares - k0**2) + 1e-9 * k0**2)  # it is not used where the waves radiate
    across, along = pulse(lattice.round_, every_s) ** 2, pulse(lattice.axial, every_z) ** 2

    def summed(across: Reals, along: Reals) -> Numbers:
        return np.asarray(((across[:, None, None] @ green)[:, :, 0] * along).sum(axis=-1))

    d_s, d_z = 2 * np.sin(ks[:, None] * width / 2), 2 * np.sin(kz * length / 2)
    charge = summed(across, along) / (1j * k0 * width * length)
    ss = 1j * k0 * width / length * summed(across**2, along) + d_s**2 * charge
    zz = 1j * k0 * length / width * summed(across, along**2) + d_z**2 * charge
    sz, under = d_s * d_z * charge, (1 - d_s**2 / 8) * (1 - d_z**2 / 8) / 2
    top = Tensor(*(under**2 * part for part in Tensor(ss, sz, sz, zz).inverse())).plus(
        Tensor(zz, -sz, -sz, ss)
    )
    series = _polarisation(lattice, layers, k0, ks[:, None], kz) / (width * length)
    return Tensor(*(width * length * part for part in _in_series(top, series, d_s, d_z)))


def _low_spectrum(
    lattice: Lattice, layers: ThinLayers, k0: float, window: SpectralWindow, extent: Rectangle
) -> Iterator[Samples]:
    """The part of the spectrum under the window, on a path above the branch point and the surface wave's
    pole.
    """
    layout, slowest = Layout(extent, lattice.radius, Ring()), k0 * (1.05 + (k0 * layers.polarised) ** 2)
    for orders, ks, kz, weight in (paths.polar if lattice.flat else paths.integer_orders)(
        layout, window, slowest, 0
    ):
        if orders is None:
            waves = PlaneWaves(k0, FLAT, ks.ravel(), kz.ravel())
            yield Samples(ks.ravel(), kz.ravel(), 2 * weight.ravel(), _principal(lattice, layers, waves))
        else:
            admittance = _principal(lattice, layers, IntegerOrderWaves(k0, lattice.radius, orders, kz))
            yield Samples(ks[:, 0], kz, weight * np.where(ks == 0, 1, 2), admittance)


def _high_spectrum(
    lattice: Lattice, layers: ThinLayers, k0: float, window: SpectralWindow, shape: tuple[int, int]
) -> Samples:
    """The rest of the lattice's spectrum, which is smooth and acts only over a few cells."""
    rules = []
    for line, cells in zip(lattice.lines, shape, strict=True):
        count = (cells + REACH) // 2
        rules.append(
            (
                (np.arange(count) + 0.5) * math.pi / (count * line.step),
                np.full(count, 1 / (count * line.step)),
            )
        )
    if lattice.closed:
        orders = np.arange(lattice.round_.cells // 2 + 1)
        shares = np.where(2 * orders % lattice.round_.cells == 0, 1, 2)  # both signs of an order count
        rules[0] = orders / lattice.radius, shares / (math.tau * lattice.radius)
    (ks, round_), (kz, axial) = rules
    size, exact = np.hypot(ks[:, None], kz), _with_aliases(lattice, layers, k0, ks, kz)
    above = (1 - window.below(size)) * (size > window.start)
    # The aliases matter lower down than the window, though not among the waves that radiate.
    aliased = np.maximum(above, np.clip(size / k0 - 1.5, 0, 1))
    clear = np.where(size > 1.2 * k0, kz, 3 * k0)
    flat = _principal(lattice, layers, PlaneWaves(k0, FLAT, ks[:, None], clear))
    bent = flat
    if not lattice.flat:
        waves = EvanescentWaves(k0, lattice.radius, ks[:, None], np.where(above > 0, kz, 2 * window.start))
        bent = _principal(lattice, layers, waves)
    parts = (
        aliased * (own - plain) + above * true for own, plain, true in zip(exact, flat, bent, strict=True)
    )
    return Samples(ks, kz, np.outer(round_, axial), Tensor(*parts))


def tables(lattice: Lattice, layers: ThinLayers, k0: float, shape: tuple[int, int]) -> Complexes:
    """The admittances between the functions of field on so many cells, laid out as `reactions.tables` are."""
    width, length = (line.step for line in lattice.lines)
    start, cell = max(1.3 * k0, 3 / lattice.radius), max(width, length)
    stop = min(max(WINDOW_END / cell, 3 * start), 0.95 * math.pi / cell)
    window = SpectralWindow(start, (stop - start) / 7.2)
    low = _low_spectrum(
        lattice, layers, k0, window, Rectangle(length * shape[1], width * shape[0], math.pi / 2)
    )
    ss, zz, sz = np.zeros((3, *shape), complex)  # each in one quadrant of the offsets
    for samples in (*low, _high_spectrum(lattice, layers, k0, window, shape)):
        (cos_s, sin_s), (cos_z, sin_z) = map(_standing_waves, samples[:2], (width, length), shape)
        ss += samples.transformed(samples.admittance.ss, cos_s, cos_z)
        zz += samples.transformed(samples.admittance.zz, cos_s, cos_z)
        sz -= samples.transformed(samples.admittance.sz, sin_s, sin_z)
    s, z = np.ix_(*(np.arange(1 - count, count) for count in shape))
    # A function of field in s lies half a cell further in s, and half a cell less far in z, than one in z.
    mixed = np.sign(s + 0.5) * np.sign(z - 0.5) * sz[np.abs(2 * s + 1) // 2, np.abs(2 * z - 1) // 2]
    return np.array([[ss[np.abs(s), np.abs(z)], mixed], [mixed[::-1, ::-1], zz[np.abs(s), np.abs(z)]]])
