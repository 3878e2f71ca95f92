"""The reaction integral above the spectral window (eq. E16), as panels of eq. E17.

There the Green's function is smooth and only the transforms oscillate. Each side's oscillations are
integrated once, against the polynomials that interpolate the kernel on a few dozen nodes. The grid is then
small however thin the substrate is.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from helixcli.physics.arrays import Complexes, Numbers, Reals, blocks
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import EvanescentWaves
from helixcli.physics.moment import kernel
from helixcli.physics.moment.basis import AxisBasis
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.panels import ReactionPanel, odd_pairs
from helixcli.physics.moment.window import SpectralWindow
from helixcli.physics.special.quadrature import divide, gauss

PANEL = 4.0  # ratio of the wavenumbers at the two ends of a panel
ASYMPTOTIC_PHASE = 200.0  # radians across a side, beyond which a product is its mean and a plain oscillation
FARTHEST = 1e4  # times the usual end of the spectrum; a layer too thin to show by then has no effect


class AxisWeights(NamedTuple):
    """A quadrature rule in k > 0 along one axis, with the profiles' products in its weights."""

    nodes: Reals
    cosine: Reals  # the weights with a factor cos(k shift), shape (shifts, products, nodes)
    sine: Reals  # likewise, with sin(k shift)


def axis_weights(
    side: AxisBasis, shifts: Reals, window: SpectralWindow, cylinder: Cylinder, level: int
) -> AxisWeights:
    """The rule that integrates a smooth kernel times each product times exp(j k shift), over all k > 0.

    `shifts` are the offsets of the patch's copies along this axis, in metres.
    """
    span = side.size + float(np.abs(shifts).max())
    # Within the window the integrand has the step itself to resolve, so its nodes are a Gauss rule.
    needed = window.stop * (span + window.reach) / 2 + 10
    sides = 2 * int(needed / 160) + 1
    count = 2 * math.ceil((needed / sides + 4 * (sides > 1)) / 2) + 4 * level
    k, weights = gauss(np.linspace(-window.stop, window.stop, sides + 1), count)
    nodes = [k[k > 0]]
    products = side.products(nodes[0]) * weights[k > 0]
    parts: list[Numbers] = [products * np.exp(1j * np.outer(shifts, nodes[0]))[:, None]]

    limit = max(48 / cylinder.thickness, 32 * side.finest, PANEL * window.stop) * 2**level
    panels = math.ceil(math.log(limit / window.stop, PANEL))
    ends = np.geomspace(window.stop, limit, panels + 1)
    # Beside a thin layer the kernel reaches its asymptote only further out.
    thinnest = min(layer.thickness for layer in cylinder.under[-1:] + cylinder.over[:1])
    further = math.ceil(math.log(min(12 * 2**level / thinnest / limit, FARTHEST), PANEL))
    ends = np.append(ends, limit * PANEL ** np.arange(1, further + 1))
    # Where it can be, the oscillation is faded out over one panel, and then only the mean is left.
    gaps = np.abs(shifts[np.abs(shifts) > 1e-9 * side.size]) - side.size
    slowest = gaps.min(initial=side.shortest)
    settled = ASYMPTOTIC_PHASE / slowest if slowest > 0 else math.inf
    faded = False
    for low, high in pairwise(ends):
        points = chebpts1((4 if low >= limit else 7) + level)
        nodes.append(math.sqrt(low * high) * (high / low) ** (points / 2))
        if faded or low >= limit:
            parts.append(_far_panel(side, shifts, (low, high), points))
        else:
            faded = low > settled * 2**level and high < limit
            parts.append(_panel(side, shifts, (low, high), points, span, faded))
    # What lies beyond k falls as 1 / k, so the last panel stands for the rest of the spectrum.
    parts[-1] /= 1 - ends[-2] / ends[-1]
    moments = np.concatenate(parts, axis=-1)
    return AxisWeights(np.concatenate(nodes), moments.real.copy(), moments.imag.copy())


def _interpolating(k: Reals, ends: tuple[float, float], points: Reals) -> Reals:
    """The polynomials in log k that interpolate on `points`, shape (k, points)."""
    x = np.log(k**2 / (ends[0] * ends[1])) / math.log(ends[1] / ends[0])
    values: Reals = chebvander(x, points.size - 1) @ np.linalg.inv(chebvander(points, points.size - 1))
    return values


def _taper(k: Reals, ends: tuple[float, float]) -> Reals:
    """A smooth step from 1 to 0 across a panel."""
    share: Reals = (1 + np.cos(np.pi * (k - ends[0]) / (ends[1] - ends[0]))) / 2
    return share


def _far_panel(
    side: AxisBasis, shifts: Reals, ends: tuple[float, float], points: Reals, fading: bool = False
) -> Complexes:
    """`_panel` at so large a k that only a product's mean counts, which is zero for a shifted copy.

    If `fading`, it gives only the share that the taper takes from the oscillating products.
    """
    k, weights = gauss(ends, 20)
    weights = weights * (1 - fading * _taper(k, ends))
    own = side.mean_products(k) @ (_interpolating(k, ends, points) * weights[:, None])
    moments: Complexes = np.multiply.outer(np.abs(shifts) < 1e-9 * side.size, own + 0j)
    return moments


def _panel(
    side: AxisBasis, shifts: Reals, ends: tuple[float, float], points: Reals, span: float, fading: bool
) -> Complexes:
    """The integrals of the products times exp(j k shift) against `_interpolating`'s polynomials.

    The panel runs between the wavenumbers `ends`, and the result has shape (shifts, products, points). If
    `fading`, the products give way to their means across it.
    """
    low, high = ends
    k, weights = gauss([low, *divide(low, high, 10 * math.pi / span)], 20)
    weights, pairs = weights * _taper(k, ends) ** fading, side.odd.size
    total = np.zeros((pairs, shifts.size * points.size), complex)
    for part in blocks(k.size, pairs // 4):
        polynomials = _interpolating(k[part], ends, points) * weights[part, None]
        factors = np.exp(1j * np.outer(k[part], shifts))[:, :, None] * polynomials[:, None]
        products = side.products(k[part])
        total += (products @ factors.reshape(len(factors), -1).view(float)).view(complex)
    moments = total.reshape(pairs, shifts.size, points.size).swapaxes(0, 1)
    return moments + _far_panel(side, shifts, ends, points, True) if fading else moments


class HighSpectrum:
    """Integrates the kernel above the window against every pair of profiles, at any frequency."""

    def __init__(
        self,
        layout: Layout,
        profiles: tuple[AxisBasis, AxisBasis],
        window: SpectralWindow,
        cylinder: Cylinder,
        level: int,
    ) -> None:
        self._patch = layout.patch
        copies = 1
        while layout.patch.clearance(copies * layout.period) < window.reach:
            copies += 1
        shifts = layout.patch.to_patch(layout.period * np.arange(copies), np.zeros(copies))
        # An aligned patch's copies are not shifted along one of its axes, so they share that axis's table.
        shared = int(np.abs(shifts[0]).max() >= np.abs(shifts[1]).max()) if layout.patch.aligned else None
        across, along = (
            axis_weights(profiles[i], shifts[i][: 1 if i == shared else None], window, cylinder, level)
            for i in (0, 1)
        )
        # The sectors' integrands are even in k, so k along > 0 serves, with both signs across.
        # On an aligned patch the kernel is even in k across as well, so the two signs are added.
        aligned, mirror = layout.patch.aligned, 1.0 - 2 * profiles[0].odd[:, None]
        self._nodes = across.nodes if aligned else np.concatenate([across.nodes, -across.nodes]), along.nodes
        # Copies come in pairs, each pair a factor 2 cos(k . shift + lag). Of that, cos(k . shift) weighs the
        # even reactions and sin(k . shift) the odd ones.
        self._odd = odd_pairs(profiles)
        self._tables: list[tuple[Reals, Reals, tuple[float, float]]] = []
        lags = 2 * math.pi * np.arange(copies) * layout.ring.lag / layout.patches
        even, odd = np.where(np.arange(copies), 2, 1) * np.cos(lags), -2 * np.sin(lags)
        turning = copies > 1 and not layout.ring.symmetric
        cosines, sines = (
            table + sign * table if aligned else np.concatenate([table, sign * table], axis=-1)
            for table, sign in ((across.cosine, mirror), (across.sine, -mirror))
        )
        if shared == 1:
            self._tables = [(np.tensordot(even, cosines, 1), along.cosine[0], (1.0, 0.0))]
            self._tables += [(np.tensordot(odd, sines, 1), along.cosine[0], (0.0, 1.0))] * turning
        elif shared == 0:
            self._tables = [(cosines[0], np.tensordot(even, along.cosine, 1), (1.0, 0.0))]
            self._tables += [(cosines[0], np.tensordot(odd, along.sine, 1), (0.0, 1.0))] * turning
        for copy in range(0 if aligned else copies):
            self._tables.append((cosines[copy], along.cosine[copy], (even[copy], 0.0)))
            if copy:
                self._tables.append((sines[copy], along.sine[copy], (-even[copy], 0.0)))
            if copy and turning:
                self._tables.append((sines[copy], along.cosine[copy], (0.0, odd[copy])))
                self._tables.append((cosines[copy], along.sine[copy], (0.0, odd[copy])))
        k_across, k_along = np.meshgrid(*self._nodes, indexing="ij")
        magnitude = np.hypot(k_across, k_along)
        self._outside = magnitude > window.start
        self._points = layout.patch.to_cylinder(k_across[self._outside], k_along[self._outside])
        self._weight = (1 - window.below(magnitude[self._outside])) / (2 * math.pi**2)

    def kernel(self, k0: float, cylinder: Cylinder) -> Complexes:
        """The kernel in the patch's axes, times (1 - window) and eq. E16's constant, shape (6, points)."""
        waves = EvanescentWaves(k0, cylinder.outer, *self._points)
        weighted: Complexes = kernel.rotated(kernel.kernel(waves, cylinder), self._patch) * self._weight
        return weighted

    def panels(self, weighted: Complexes) -> list[ReactionPanel]:
        """The panels for the patch and its near copies, from a result of `kernel`."""
        values = np.zeros((6, *self._outside.shape), complex)
        values[:, self._outside] = weighted
        values = kernel.per_charge(values, *self._nodes)
        return [ReactionPanel(across, values, along, factors) for across, along, factors in self._tables]

    def totals(self, k0: float, cylinders: list[Cylinder], products: Reals) -> Complexes:
        """For each cylinder, the sum of its reactions weighted by `products`, which is
        `SeparableFunctions.weights`.
        """
        on_grid = kernel.per_charge(
            np.sum(
                [a.T @ (np.where(self._odd, odd, even) * products) @ b for a, b, (even, odd) in self._tables],
                axis=0,
            ),
            *self._nodes,
        )
        spectrum = kernel.rotation(self._patch).T @ on_grid[:, self._outside] * self._weight
        waves = EvanescentWaves(k0, cylinders[0].outer, *self._points)
        return np.array([kernel.kernel(waves, cylinder).ravel() @ spectrum.ravel() for cylinder in cylinders])
