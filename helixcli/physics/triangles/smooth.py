"""The reactions of what the Gaussians leave of the kernels, as convolutions on a grid (eq. E52).

That remainder holds the branch point and the poles, and so all the radiation. It has no detail finer than the
split, so cubic B-splines can carry the currents to a coarse grid.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse

from helixcli.physics.arrays import Complexes, Numbers, Reals, blocks
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.moment import paths
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.paths import QuadratureBlock
from helixcli.physics.moment.window import SpectralWindow
from helixcli.physics.triangles.mesh import RwgFunctions

STEP = 1.5  # of the grid, times the split's wavenumber


class Axis(NamedTuple):
    """The grid's nodes in one direction."""

    first: float  # m
    step: float
    nodes: int

    @property
    def padded(self) -> int:
        """The length of a transform in which the convolution does not wrap round."""
        return int(fft.next_fast_len(2 * self.nodes - 1))

    def splines(self, x: Reals) -> tuple[Numbers, Reals]:
        """The four nodes about each x, and their weights. Both have shape (x, 4)."""
        place = (x - self.first) / self.step
        nodes = np.floor(place).astype(np.intp)[:, None] + np.arange(-1, 3)
        apart = np.abs(place[:, None] - nodes)
        return nodes, ((2 - apart) ** 3 - 4 * np.maximum(1 - apart, 0) ** 3) / 6

    def _blur(self, k: Numbers) -> Numbers:
        """The transform of one spline."""
        return np.sinc(k * self.step / (2 * math.pi)) ** 4

    def transform(self, k: Numbers) -> Complexes:
        """The matrix that takes values at the nodes to their source's transform, shape (k, nodes)."""
        waves = np.exp(-1j * np.outer(k, self.first + self.step * np.arange(self.nodes)))
        resolved = np.abs(k.real) * self.step < math.pi
        matrix: Complexes = waves * (resolved / self._blur(k * resolved))[:, None]
        return matrix

    def waves(self, k: Numbers) -> Complexes:
        """exp(j k x) at the distances between nodes, with both splines' blur undone, shape (k, padded)."""
        distances = self.step * np.clip(
            np.rint(fft.fftfreq(self.padded) * self.padded), -self.nodes, self.nodes
        )
        matrix: Complexes = np.exp(1j * np.outer(k, distances)) / self._blur(k)[:, None] ** 2
        return matrix


class Grid:
    """The grid over a mesh, and the points of the spectrum below the split.

    `slowest` is the largest wavenumber that a guided wave can have, in rad/m.
    """

    def __init__(
        self, functions: RwgFunctions, layout: Layout, split: float, slowest: float, cylinder: Cylinder
    ) -> None:
        step, self._layout = STEP / split, layout
        self.axes = [Axis(x.min() - 1.5 * step, step, int(np.ptp(x) / step) + 5) for x in functions.nodes.T]
        (rows, across), (columns, along) = (
            axis.splines(x) for axis, x in zip(self.axes, functions.nodes.T, strict=True)
        )
        self._shape = self.axes[0].nodes, self.axes[1].nodes
        nodes = (rows[:, :, None] * self._shape[1] + columns[:, None]).ravel()
        spread = sparse.csr_matrix(
            ((across[:, :, None] * along[:, None]).ravel(), (nodes, np.arange(nodes.size) // 16)),
            (math.prod(self._shape), len(rows)),
        )
        densities = functions.charge, *functions.currents, functions.divergence, functions.vertical
        self._spread = sparse.vstack([spread @ functions.weighted(density) for density in densities]).tocsr()
        window = SpectralWindow(0.85 * split, 0.055 * split)
        self.blocks = list(
            (paths.polar if cylinder.flat else paths.integer_orders)(layout, window, slowest, 0)
        )

    def _fields(self, coefficients: Numbers) -> Numbers:
        """Charge, J_s, J_z, divergence and vertical current at the nodes, shape (5, vectors, s, z)."""
        fields: Numbers = np.moveaxis((self._spread @ coefficients).reshape(5, *self._shape, -1), -1, 1)
        return fields

    def tables(self, remainder: Callable[[int, QuadratureBlock], Complexes]) -> Complexes:
        """The discrete transforms of eq. E52's tables, shape (..., 6, s, z).

        `remainder` gives the six kernels on each of `blocks`, shape (..., 6, *block).
        """
        total: Numbers = np.zeros((), complex)
        for number, block in enumerate(self.blocks):
            values = remainder(number, block) * block.weight
            if block.orders is None:
                ks, kz, values = block.ks.ravel(), block.kz.ravel(), values.reshape(*values.shape[:-2], -1, 1)
                axial = values * (self.axes[1].waves(kz) + self.axes[1].waves(-kz)) / 2
                shares: list[Numbers] = [np.ones(ks.size)] * 2
            else:
                ks, held = block.ks[:, 0], self._layout.ring.holds
                axial = values @ (self.axes[1].waves(block.kz) + self.axes[1].waves(-block.kz)) / 2
                shares = [held(block.orders), held(-block.orders) & (block.orders > 0)]
            forward, backward = (
                self.axes[0].waves(sign * ks).T * share for sign, share in zip((1, -1), shares, strict=True)
            )
            even, odd = (forward + backward) @ axial[..., :5, :, :], (forward - backward) * 1j * ks
            total = total + np.concatenate([even, odd @ axial[..., 5:, :, :]], axis=-3)
        transformed: Complexes = fft.fft2(total)
        return transformed

    def apply(self, tables: Complexes, coefficients: Numbers) -> Complexes:
        """Each set of tables' matrix times some vectors of coefficients, shape (sets, functions, vectors)."""
        results, gather = [], self._spread.conj().T
        charge, along_s, along_z, divergence, vertical = fft.fft2(
            self._fields(coefficients), [axis.padded for axis in self.axes]
        )
        for p, a_s, a_z, cross, own, skew in tables:
            potentials = (
                p * charge,
                a_s * along_s + skew * vertical,
                a_z * along_z,
                -cross * vertical,
                own * vertical - cross * divergence - skew * along_s,
            )
            at_nodes = fft.ifft(fft.ifft(np.array(potentials))[..., : self._shape[1]], axis=-2)
            results.append(
                gather @ np.moveaxis(at_nodes[..., : self._shape[0], :], 1, -1).reshape(gather.shape[1], -1)
            )
        return np.array(results)

    def currents(self, coefficients: Numbers) -> Numbers:
        """What `transform` needs of some vectors of coefficients, shape (3, vectors, s, z)."""
        currents = np.empty((3, coefficients.shape[1], *self._shape), complex)
        for part in blocks(coefficients.shape[1], math.prod(self._shape) // 4):
            along_s, along_z, _, vertical = self._fields(coefficients[:, part])[1:]
            currents[:, part] = 1j * along_s, 1j * along_z, vertical
        return currents

    def transform(self, currents: Numbers, ks: Numbers, kz: Numbers) -> Complexes:
        """F of eq. E32 for `currents`, at every ks with every kz: shape (..., ks, kz)."""
        values: Complexes = self.axes[0].transform(ks) @ currents @ self.axes[1].transform(kz).T
        return values

    def transform_at(self, currents: Numbers, ks: Numbers, kz: Numbers) -> Complexes:
        """The same at a flat list of points (ks, kz): shape (..., points)."""
        parts = [
            (self.axes[0].transform(ks[part]) @ currents * self.axes[1].transform(kz[part])).sum(axis=-1)
            for part in blocks(ks.size, self._shape[1])
        ]
        return np.concatenate([np.empty((*currents.shape[:-2], 0), complex), *parts], axis=-1)
