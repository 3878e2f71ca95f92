"""Turns kernels, which are known as spectra, into the tables that a grid convolves with its fields (eq. E52).

A set of tables has one for each of the six kernels of eq. E49, as its discrete transform: shape (6, s, z).
Any axes before those are carried through, so one call serves several sets of kernels.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import fft, sparse
from scipy.special import j0, jv

from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.moment import paths
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.paths import QuadratureBlock
from helixcli.physics.moment.window import SpectralWindow
from helixcli.physics.triangles.grid import Axis
from helixcli.physics.triangles.mesh import Sparse
from helixcli.physics.triangles.potentials import SKEW, Gaussians

RADIAL_STEP = 0.6  # between the distances at which a flat board's kernels are found, times the split
LAGRANGE = 6  # of those distances, through which a polynomial gives the kernels at any other
BORDER = 12  # nodes beyond the grid, over which the filter that undoes the splines' blur dies away

Kernels = Callable[
    [int, QuadratureBlock], Numbers
]  # on a block, given with its index: shape (..., 6, *block)


class LowSpectrumRule(ABC):
    """A quadrature over the spectrum below the split, which holds the branch point and the poles."""

    blocks: list[QuadratureBlock]

    @abstractmethod
    def tables(self, kernels: Kernels) -> Complexes:
        """The tables of some kernels that have nothing left above the split."""


def _interpolation(places: Reals, count: int) -> Sparse:
    """The matrix that takes an even function at 0, 1, ... `count` - 1 to its values at some `places`."""
    below, steps = np.floor(places), np.arange(LAGRANGE) - LAGRANGE // 2 + 1
    weights = np.vander(places - below, LAGRANGE) @ np.linalg.inv(np.vander(steps))
    nodes = np.abs(below.astype(np.intp)[:, None] + steps)
    return sparse.csr_matrix(
        (weights.ravel(), nodes.ravel(), LAGRANGE * np.arange(places.size + 1)), (places.size, count)
    )


class FlatBoardRule(LowSpectrumRule):
    """On a flat board a kernel depends on distance alone, and needs one Sommerfeld integral for each."""

    def __init__(self, axes: tuple[Axis, Axis], window: SpectralWindow, slowest: float) -> None:
        self._axes = axes
        counts = [fft.next_fast_len(axis.nodes + BORDER, real=True) + 1 for axis in axes]
        s, z = (axis.step * np.arange(count) for axis, count in zip(axes, counts, strict=True))
        distances, step = np.hypot(s[:, None], z), RADIAL_STEP / window.start
        radii = step * np.arange(int(distances[-1, -1] / step) + LAGRANGE)
        k, weights = paths.path_above(window, slowest, radii[-1], 0)
        k, weights = k[k.real < window.stop], weights[k.real < window.stop]
        # Any direction will do, but for those of the axes, where eq. E49 divides by zero.
        diagonal = k / math.sqrt(2)
        self.blocks = [QuadratureBlock(None, diagonal, diagonal, window.below(k) * k * weights / math.tau)]
        self._bessels = j0(np.outer(radii, k.real)) + 0j
        self._bessels[:, k.imag != 0] = jv(0, np.outer(radii, k[k.imag != 0]))
        self._to_nodes = _interpolation(distances.ravel() / step, radii.size)
        across, along = (
            axis.overlap(np.linspace(0, math.pi / axis.step, count))
            for axis, count in zip(axes, counts, strict=True)
        )
        self._overlaps = np.outer(across, along)

    def tables(self, kernels: Kernels) -> Complexes:
        (block,) = self.blocks
        values = kernels(0, block) * block.weight
        values[..., SKEW, :] = 0  # it comes from curvature alone
        by_distance = self._bessels @ values.reshape(-1, block.weight.size).T
        at_nodes = product(self._to_nodes, by_distance).T.reshape(*values.shape[:-1], *self._overlaps.shape)
        sharpened = fft.idctn(fft.dctn(at_nodes, 1, axes=(-2, -1)) / self._overlaps, 1, axes=(-2, -1))
        rows, columns = (np.abs(axis.offsets) for axis in self._axes)
        transformed: Complexes = fft.fft2(sharpened[..., rows[:, None], columns])
        return transformed


def _sharpening(axis: Axis, k: Numbers) -> Numbers:
    """The factor on a kernel that best undoes the blur of the source's spline and of the test's (eq. E52)."""
    factor: Numbers = np.square(axis.blur(k) / axis.overlap(k))
    return factor


def _transformed_waves(axis: Axis, k: Numbers) -> Complexes:
    """The discrete transform of exp(j k x) over the distances x between nodes, shape (k, padded)."""
    waves = np.exp(1j * np.outer(k - axis.shift, axis.step * axis.offsets))
    transformed: Complexes = fft.fft(waves) * _sharpening(axis, k)[:, None]
    return transformed


class TubeRule(LowSpectrumRule):
    """On a tube a kernel is a sum over the ring's orders, each an integral over kz (eq. E14)."""

    def __init__(
        self, axes: tuple[Axis, Axis], window: SpectralWindow, slowest: float, layout: Layout
    ) -> None:
        self.blocks = list(paths.integer_orders(layout, window, slowest, 0))
        (round_, axial), orders, ks = axes, self.blocks[0].orders, self.blocks[0].ks
        assert orders is not None
        distances, self._columns = axial.step * np.arange(axial.nodes), np.abs(axial.offsets)
        self._cosines = [
            np.cos(np.outer(block.kz, distances)) * _sharpening(axial, block.kz)[:, None]
            for block in self.blocks
        ]
        forward = _transformed_waves(round_, ks[:, 0]) * layout.ring.holds(orders)[:, None]
        backward = (
            _transformed_waves(round_, -ks[:, 0]) * (layout.ring.holds(-orders) & (orders > 0))[:, None]
        )
        self._even, self._odd = (forward + backward).T, (1j * ks * (forward - backward)).T

    def tables(self, kernels: Kernels) -> Complexes:
        by_order = sum(
            np.tensordot(kernels(number, block) * block.weight, cosines, 1)
            for number, (block, cosines) in enumerate(zip(self.blocks, self._cosines, strict=True))
        )
        assert isinstance(by_order, np.ndarray)
        summed = self._even @ by_order[..., :SKEW, :, :], self._odd @ by_order[..., SKEW:, :, :]
        transformed: Complexes = fft.fft(np.concatenate(summed, axis=-3)[..., self._columns])
        return transformed


def of_gaussians(axes: tuple[Axis, Axis], gaussians: Gaussians, coefficients: Reals) -> Numbers:
    """The tables of some sums of Gaussians (eq. E50), which have no pole and so need no quadrature."""
    ks, kz = (axis.wavenumbers for axis in axes)
    across, along = (_sharpening(axis, axis.wavenumbers) / axis.step for axis in axes)
    spectra: Numbers = gaussians.spectrum(coefficients, ks[:, None], kz) * np.outer(across, along)
    spectra[..., SKEW, :, :] *= 1j * ks[:, None]
    return spectra
