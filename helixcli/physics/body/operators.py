"""The Galerkin matrices of a surface of revolution in free space (eq. E37), after Mautz and Harrington.

A current of order n is exp(j n phi) / rho times hat functions on the nodes: first those along the outline
(t), then those round it. It is tested with exp(-j n phi), and a common 2 pi is left out. Magnetic fields and
electric currents are multiplied by the impedance of free space.

The charge of a current along the outline is constant on each segment, and that of a current round it is not.
So the two cannot cancel as they do in a loop of current, and ripples a few segments long resonate with the
charge that is left. On a closed body, the combined-field equation damps these false resonances. On an open
one they would make the matrix singular, so there the second charge is averaged over each segment.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from helixcli.physics.arrays import Complexes, Integers, Reals, blocks
from helixcli.physics.body.mesh import OutlineMesh
from helixcli.physics.special.quadrature import gauss

CLOSE = 1.5  # segments nearer than this many lengths need a finer rule along the outline
RING = 0.6  # and rings nearer than this many radii need one graded towards equal phi


class Operators(NamedTuple):
    """L and K of eq. E37, for one order.

    `electric` gives -E of a current J, and `magnetic` the principal value of its H. By duality they give -H
    and -E of a magnetic current.
    """

    electric: Complexes
    magnetic: Complexes


class _Rule(NamedTuple):
    """Points on a pair of segments, each from 0 to 1, and their weights."""

    test: Reals
    source: Reals
    weights: Reals


def _product(nodes: int) -> _Rule:
    """The Gauss product rule, for two segments that do not touch."""
    x, w = gauss([0.0, 1.0], nodes)
    return _Rule(np.repeat(x, nodes), np.tile(x, nodes), np.outer(w, w).ravel())


def _singular(same: bool) -> _Rule:
    """The rule for a segment with itself (`same`), or with the next.

    Each half of the square of integration is mapped so as to remove the logarithmic singularity.
    """
    (x, w), (y, v) = gauss([0.0, 1.0], 7), gauss([0.0, 1.0], 3)
    gap, weight = np.repeat(x**3, 3), np.outer(3 * x**2 * w, v).ravel()
    y = np.tile(y, 7)
    if same:
        low, weight = y * (1 - gap), weight * (1 - gap)
        return _Rule(np.append(low, low + gap), np.append(low + gap, low), np.tile(weight, 2))
    return _Rule(1 - np.append(gap, gap * y), np.append(gap * y, gap), np.tile(weight * gap, 2))


def _azimuths(size: float, graded: bool) -> tuple[Reals, Reals]:
    """Points and doubled weights in psi, the difference in phi, from 0 to pi.

    The integrand's phase changes by up to `size` radians for each radian of psi. A `graded` rule crowds
    towards psi = 0.
    """
    if graded:
        panels = math.ceil(size / 1.6) + 2
        first = math.pi / panels
        psi, weights = gauss(
            [0, *first / 5.0 ** np.arange(7, 0, -1), *np.linspace(first, math.pi, panels)], 5
        )
        return psi, 2 * weights
    count = math.ceil(size / 2 + 9)
    return (np.arange(count) + 0.5) * math.pi / count, np.full(count, 2 * math.pi / count)


def _over_rho(mesh: OutlineMesh) -> Reals:
    """The integral of each of a segment's two hats over rho, shape (segments, 2)."""
    x, weights = gauss([0.0, 1.0], 4)
    rho = mesh.rho[:-1, None] + np.diff(mesh.rho)[:, None] * x
    lengths = np.hypot(np.diff(mesh.rho), np.diff(mesh.z))[:, None]
    integrals: Reals = (lengths * weights / rho) @ np.column_stack([1 - x, x])
    return integrals


class _Pairs(NamedTuple):
    """A mesh's pairs of segments and of nodes, in kinds that differ only by a shift along the axis."""

    first: Integers  # one pair of segments of each kind, with i <= j: shape (2, kinds)
    # For each kind of pair of nodes, the kind of the pair of segments that each two halves of their hats lie
    # on,
    # shape (2, 2, kinds). Reversed pairs follow the others, and the last number is for no segment.
    halves: Integers
    nodes: Integers  # the kind of each pair of nodes, shape (nodes, nodes)


def _kinds(*columns: Integers) -> tuple[Integers, Integers]:
    """The first row of each kind, and each row's kind. Rows are of one kind if equal in every column."""
    kind = columns[0]
    for column in columns[1:]:
        _, first, kind = np.unique(kind * (column.max() + 1) + column, return_index=True, return_inverse=True)
    return first, kind


@lru_cache(maxsize=8)
def _pairs(rho_bytes: bytes, z_bytes: bytes) -> _Pairs:
    """They depend on no frequency. The arguments are the bytes of a mesh's rho and z."""
    rho, z = np.frombuffer(rho_bytes), np.frombuffer(z_bytes)
    count, quantum = rho.size - 1, 1e-7 * np.hypot(np.diff(rho), np.diff(z)).min()
    shapes = np.rint(np.column_stack([rho[:-1], np.diff(rho), np.diff(z)]) / quantum)
    shape = np.unique(shapes, axis=0, return_inverse=True)[1].ravel()
    i, j = np.triu_indices(count)
    apart = np.unique(np.rint((z[j] - z[i]) / quantum), return_inverse=True)[1]
    first, kind = _kinds(apart, shape[i] * count + shape[j])
    table = np.full((count + 2, count + 2), 2 * first.size)
    table[j + 1, i + 1] = kind + first.size
    table[i + 1, j + 1] = kind
    # A hat's falling half lies on the segment after its node, and its rising half on the one before.
    halves = np.array(
        [[table[1 - a : count + 2 - a, 1 - b : count + 2 - b].ravel() for b in (0, 1)] for a in (0, 1)]
    )
    one, nodes = _kinds(halves[0, 0] * table.max() + halves[0, 0] + halves[1, 1], halves[0, 1], halves[1, 0])
    return _Pairs(np.array([i[first], j[first]]), halves[..., one], nodes.reshape(count + 1, count + 1))


class Integrals:
    """The integrals of eq. E37 over every pair of segments, for a few orders at one frequency.

    Pairs that differ only by a shift along the axis are integrated once, and each pair serves its reverse.
    """

    def __init__(self, mesh: OutlineMesh, k0: float, orders: Integers, closed: bool) -> None:
        """The mesh may be only a part of a `closed` body."""
        self._mesh, self._k0, self._orders, self._closed = mesh, float(k0), orders, closed
        self._drho, self._dz = np.diff(mesh.rho), np.diff(mesh.z)
        self._lengths = np.hypot(self._drho, self._dz)
        self._over_rho = _over_rho(mesh)
        self._pairs = _pairs(mesh.rho.tobytes(), mesh.z.tobytes())
        i, j = self._pairs.first
        # (orders, pairs, hat of test, of source, operator, direction of test, of source)
        self._blocks = np.empty((orders.size, i.size, 2, 2, 2, 2, 2), np.complex64)
        for chosen, rule, graded in self._classes(i, j):
            azimuths = _azimuths(orders.max() + 1 + k0 * mesh.rho.max(), graded)
            for part in blocks(chosen.size, rule.weights.size * max(azimuths[0].size, 4 * orders.size) // 2):
                at = chosen[part]
                self._blocks[:, at] = self._integrated(
                    i[at], j[at], rule, azimuths, float if graded else np.float32
                )

    def _classes(self, i: Integers, j: Integers) -> Iterator[tuple[Integers, _Rule, bool]]:
        """Sort the pairs (i, j) by closeness: their indices, their rule, and whether psi must be graded."""
        rho, z = self._mesh.rho[:-1] + self._drho / 2, self._mesh.z[:-1] + self._dz / 2
        gap = np.hypot(rho[i] - rho[j], z[i] - z[j]) - (self._lengths[i] + self._lengths[j]) / 2
        apart = j > i + 1
        close = gap < CLOSE * np.maximum(self._lengths[i], self._lengths[j])
        ring = gap < RING * np.sqrt(rho[i] * rho[j])
        yield np.flatnonzero(j == i), _singular(True), True
        yield np.flatnonzero(j == i + 1), _singular(False), True
        yield np.flatnonzero(apart & close), _product(4), True
        yield np.flatnonzero(apart & ~close & ring), _product(2), True
        yield np.flatnonzero(apart & ~close & ~ring), _product(2), False

    def _integrated(
        self, i: Integers, j: Integers, rule: _Rule, azimuths: tuple[Reals, Reals], real: Any
    ) -> Complexes:
        """Both operators for the pairs of segments (i, j), in the shape of `_blocks`.

        Working arrays have shape (orders, pairs, points). A trailing 1 marks the test point and a 2 the
        source. (u, v) is a segment's unit tangent in (rho, z). Distant pairs lose nothing if `real` is single
        precision.
        """
        k0, mesh, (psi, weights) = self._k0, self._mesh, azimuths
        i, j = i[:, None], j[:, None]
        rho1, rho2 = mesh.rho[i] + self._drho[i] * rule.test, mesh.rho[j] + self._drho[j] * rule.source
        dz = mesh.z[i] - mesh.z[j] + self._dz[i] * rule.test - self._dz[j] * rule.source
        length1, length2 = self._lengths[i], self._lengths[j]
        tangents = (
            self._drho[i] / length1,
            self._dz[i] / length1,
            self._drho[j] / length2,
            self._dz[j] / length2,
        )
        sizes = rho1, rho2, rho1 - rho2, dz, length1, length2, 2 * np.sin(psi / 2) ** 2, *tangents
        rho1, rho2, drho, dz, length1, length2, versine, u1, v1, u2, v2 = (
            size.astype(real) for size in sizes
        )
        rule = _Rule(*(part.astype(real) for part in rule))
        distance = np.sqrt(drho**2 + dz**2 + 2 * rho1 * rho2 * versine[:, None, None])
        inverse, phase = 1 / distance, (k0 * distance).astype(np.float32)  # single sines are far faster
        green = np.empty(distance.shape, np.result_type(real, np.complex64))
        green.real, green.imag = np.cos(phase) * inverse, -np.sin(phase) * inverse
        gradient = green * (-inverse * (inverse + 1j * k0))
        turns = np.outer(self._orders, psi)
        table = (
            np.vstack([np.cos(turns), np.cos(turns) * versine, np.sin(turns) * np.sin(psi)])
            * weights
            / (4 * math.pi)
        )
        (g, g_versed, g_sine), (f, f_versed, f_sine) = (
            (table.astype(real) @ kernel.reshape(psi.size, -1).view(real))
            .view(green.dtype)
            .reshape(3, -1, *dz.shape)
            for kernel in (green, gradient)
        )
        g_cosine, n = g - g_versed, self._orders[:, None, None].astype(real)
        integrands = [
            1j * k0 * (u1 * u2 * g_cosine + v1 * v2 * g),
            k0 * u1 * g_sine,
            -k0 * u2 * g_sine,
            1j * k0 * g_cosine,
            1j * (v1 * rho1 * u2 - u1 * (rho2 * v2 + dz * u2)) * f_sine,
            (v1 * drho - u1 * dz) * f + (u1 * dz - v1 * rho1) * f_versed,
            (dz * u2 - drho * v2) * f - (dz * u2 + rho2 * v2) * f_versed,
            -1j * dz * f_sine,
        ]
        hats1, hats2 = (np.array([1 - x, x]) for x in (rule.test, rule.source))
        both = (hats1[:, None] * hats2 * rule.weights).reshape(4, -1).T.astype(green.dtype)
        shape = self._orders.size, len(i), 2, 2
        parts = np.array([(value.reshape(-1, len(both)) @ both).reshape(shape) for value in integrands])
        parts *= (length1 * length2)[..., None]
        # The charges. Along the outline, a hat's slope is one over its segment's length, which cancels that
        # length. Round it, the charge is the order times the hat over rho, or the mean of that.
        slopes, potential = np.array([-1, 1], real), (g @ rule.weights)[..., None, None]
        if self._closed:
            test = (length1 * ((g / rho1) @ (hats1 * rule.weights).T))[..., None]
            source = (length2 * ((g / rho2) @ (hats2 * rule.weights).T))[..., None, :]
            mutual = (length1 * length2 * ((g / (rho1 * rho2)) @ both)).reshape(shape)
        else:
            mean1, mean2 = self._over_rho[i].swapaxes(1, 2), self._over_rho[j]
            test, source, mutual = potential * mean1, potential * mean2, potential * mean1 * mean2
        order = n[..., None]
        parts[0] -= 1j / k0 * potential * np.outer(slopes, slopes)
        parts[1] += order / k0 * slopes[:, None] * source
        parts[2] -= order / k0 * test * slopes
        parts[3] -= 1j * order**2 / k0 * mutual
        return parts.reshape(2, 2, 2, *shape).transpose(3, 4, 5, 6, 0, 1, 2)

    def operators(self, index: int) -> Operators:
        """Assemble the matrices of the order at `index`, each of shape (2 x nodes, 2 x nodes)."""
        pairs, own = self._pairs, self._blocks[index]
        # By reciprocity a matrix's transpose is that of the opposite order, which reverses what runs round.
        signs = np.multiply.outer([1, -1], [[1, -1], [-1, 1]]).astype(np.float32)
        both, itself = (
            np.empty((2 * len(own) + 1, *own.shape[1:]), own.dtype),
            np.flatnonzero(np.equal(*pairs.first)),
        )
        both[: len(own)], both[-1] = own, 0
        swapped = np.arange(32).reshape(own.shape[1:]).transpose(1, 0, 2, 4, 3).ravel()
        reverse = both[len(own) : -1].reshape(-1, 32)
        own.reshape(-1, 32).take(swapped, axis=1, out=reverse, mode="clip")
        reverse *= np.tile(signs.ravel(), 4).astype(own.dtype)
        both[itself] = (both[itself] + both[itself + len(own)]) / 2
        by_kind = np.zeros((pairs.halves.shape[-1], 2, 2, 2), own.dtype)
        for a, b in np.ndindex(2, 2):
            by_kind += both.reshape(-1, 2, 2, 2).take(4 * pairs.halves[a, b] + 2 * a + b, axis=0, mode="clip")
        nodes = len(pairs.nodes)
        matrices = np.empty((2, 2, nodes, 2, nodes), np.complex64)
        for which, a, b in np.ndindex(2, 2, 2):
            matrices[which, a, :, b] = by_kind[:, which, a, b].take(pairs.nodes, mode="clip")
        return Operators(*matrices.reshape(2, 2 * nodes, 2 * nodes))


def overlaps(mesh: OutlineMesh) -> Reals:
    """O of eq. E37, the Gram matrix of the hats in either direction, shape (nodes, nodes)."""
    x, weights = gauss([0.0, 1.0], 4)
    rho = mesh.rho[:-1, None] + np.diff(mesh.rho)[:, None] * x
    scaled = np.hypot(np.diff(mesh.rho), np.diff(mesh.z))[:, None] * weights / rho
    beside = scaled @ (x * (1 - x))
    own = np.append(scaled @ (1 - x) ** 2, 0) + np.append(0, scaled @ x**2)
    matrix: Reals = np.diag(own) + np.diag(beside, 1) + np.diag(beside, -1)
    return matrix
