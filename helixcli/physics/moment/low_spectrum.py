"""The reaction integral below the spectral window (eqs. E14, E15), as panels of eq. E17.

This part holds the branch point and the surface-wave poles, and so all the radiation.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from helixcli.physics.arrays import BLOCK, Complexes, Cost, Reals
from helixcli.physics.cylinder.layers import sublayers
from helixcli.physics.cylinder.stack import Cylinder, Media
from helixcli.physics.moment import kernel, paths
from helixcli.physics.moment.basis import AxisBasis
from helixcli.physics.moment.chebyshev import LineSampler, PointSampler, interpolation_nodes, node_count
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.panels import ReactionPanel, contract, odd_pairs
from helixcli.physics.moment.window import SpectralWindow


class LowSpectrum:
    """Integrates the windowed kernel against every pair of profiles, at any frequency of a span.

    `extremes` is the (k0, cylinder) at the span's two ends. Products of transforms are smooth, so each
    quadrature point hands its weight to a small Chebyshev grid in the patch's axes. No transform is evaluated
    at the points themselves.
    """

    def __init__(
        self,
        layout: Layout,
        profiles: tuple[AxisBasis, AxisBasis],
        window: SpectralWindow,
        extremes: Media,
        level: int,
    ) -> None:
        self._layout, self._window, self._level = layout, window, level
        self._slowest = max(k0 * cylinder.refractive_index for k0, cylinder in extremes)
        # On an aligned patch, one sign of ks can stand for both. This is then the axis that runs round.
        aligned = layout.patch.aligned and layout.ring.symmetric
        self._mirrored = int(abs(layout.patch.to_patch(1.0, 0.0)[1]) > 0.5) if aligned else None
        self._path = (
            paths.polar if paths.nearly_flat(layout, window, extremes, level) else paths.integer_orders
        )
        odd = odd_pairs(profiles)
        self._masks = [~odd] if layout.ring.symmetric else [~odd, odd]
        self._sides, self._phases = profiles, (window.stop * profiles[0].size, window.stop * profiles[1].size)
        self._sheared = self._path is paths.integer_orders and not layout.patch.aligned
        self._stretch = LineSampler.stretch(layout.patch, self._phases) if self._sheared else (1.0, 1.0)

    @cached_property
    def _grids(self) -> list[tuple[Reals, Reals]]:
        """Across and along: the Chebyshev nodes in rad/m, and the matrix from values there to a series."""
        pairs = zip(self._sides, self._stretch, strict=True)
        grids = [interpolation_nodes(self._window.stop * factor, side.size) for side, factor in pairs]
        if self._mirrored is not None:
            k, to_series = grids[self._mirrored]
            grids[self._mirrored] = k[k > 0], to_series[:, k > 0]
        return grids

    @cached_property
    def _products(self) -> list[Reals]:
        """Across and along: the profiles' products at those nodes, shape (products, nodes)."""
        return [
            side.products(grid[0]) * (2.0 * ~side.odd[:, None] if axis == self._mirrored else 1)
            for axis, (side, grid) in enumerate(zip(self._sides, self._grids, strict=True))
        ]

    @cached_property
    def _blocks(self) -> list[paths.QuadratureBlock]:
        return list(self._path(self._layout, self._window, self._slowest, self._level))

    def cost(self, k0: float, cylinder: Cylinder, fills: int) -> Cost:
        """The cost of `panels` at `fills` frequencies up to k0."""
        points = sum(block.weight.size for block in self._blocks)
        sublayer_count = sum(
            len(sublayers(layer, cylinder.radius, k0)) for layer in cylinder.under + cylinder.over
        )
        x, y = (node_count(phase * factor) for phase, factor in zip(self._phases, self._stretch, strict=True))
        each = x + y if self._sheared else x * y if self._path is paths.polar else 0
        products = points * each + x * y * (x + y)
        return Cost(
            fills * (1e-6 * points * (1 + sublayer_count) + 6e-9 * len(self._masks) * products),
            (400 * fills * len(self._masks) + 600) * x * y
            + 16 * (x * x + y * y)
            + min(points, BLOCK // 2) * (400 * fills + 4000),
        )

    def _halves(self, block: paths.QuadratureBlock) -> Iterator[tuple[PointSampler | LineSampler, Reals]]:
        """For each sign of ks: a sampler at the points, and their factors, shape (parities, 6, rows, 1)."""
        layout, stop = self._layout, self._window.stop
        mirrored = self._mirrored is not None
        for sign in (1,) if mirrored else (1, -1):
            shares = block.shares(layout, sign)[: len(self._masks), None] * (1 + mirrored)
            ks, kz = sign * block.ks / stop, block.kz / stop
            points: PointSampler | LineSampler = (
                LineSampler(layout.patch, ks, kz, self._phases)
                if self._sheared
                else PointSampler(layout.patch, ks, kz, block.weight != 0)
            )
            yield points, shares * kernel.MIRROR[:, None, None] ** ((1 - sign) // 2)

    def _folded(self, series: Complexes) -> Complexes:
        """If one sign of ks stood for both, drop the series' terms that the other would have cancelled."""
        if self._mirrored is None:
            return series
        degree = np.ogrid[: series.shape[-2], : series.shape[-1]][self._mirrored]
        kept: Complexes = series * (kernel.MIRROR[:, None, None] == 1 - 2 * (degree % 2))
        return kept

    def panels(self, media: Media) -> Iterator[list[ReactionPanel]]:
        """For each (k0, cylinder): the panel of the even reactions, then that of the odd if there are any."""
        layout = self._layout
        (k_across, across), (k_along, along) = self._grids
        size = len(across), len(along)
        series = np.zeros((len(media), len(self._masks), 6, *size), complex)
        for block in self._blocks:
            kernels = [kernel.kernel(block.waves(k0, layout.outer), c) for k0, c in media]
            signed = np.empty((*series.shape[:3], *block.weight.shape), complex)
            for points, factors in self._halves(block):
                weights = factors * block.weight
                for one, weighted in zip(kernels, signed, strict=True):
                    np.multiply(one, weights, out=weighted)
                series += points.moments(signed.reshape(-1, *block.weight.shape), *size).reshape(series.shape)
        for parts in self._folded(series):
            on_grid = (contract(across.T, kernel.rotated(one, layout.patch), along.T) for one in parts)
            yield [
                ReactionPanel(
                    self._products[0],
                    kernel.per_charge(values, k_across, k_along),
                    self._products[1],
                    (1.0 - odd, odd),
                )
                for odd, values in enumerate(on_grid)
            ]

    def totals(self, k0: float, cylinders: list[Cylinder], products: Reals) -> Complexes:
        """For each cylinder, the sum of its reactions weighted by `products`, which is
        `SeparableFunctions.weights`.

        That is this spectrum's part of conj(x) Z x, at a fraction of the cost of the matrix.
        """
        layout = self._layout
        (k_across, across), (k_along, along) = self._grids
        parts = (self._products[0].T @ (mask * products) @ self._products[1] for mask in self._masks)
        on_grid = (kernel.per_charge(part, k_across, k_along) for part in parts)
        turn = kernel.rotation(layout.patch).T
        series = self._folded(np.array([np.tensordot(turn, across @ part @ along.T, 1) for part in on_grid]))
        totals = np.zeros(len(cylinders), complex)
        for block in self._blocks:
            spectrum = np.zeros((6, *block.weight.shape), complex)
            for points, factors in self._halves(block):
                for part, factor in zip(series, factors, strict=True):
                    spectrum += points.evaluate(part) * factor
            spectrum *= block.weight
            waves = block.waves(k0, layout.outer)
            totals += [kernel.kernel(waves, cylinder).ravel() @ spectrum.ravel() for cylinder in cylinders]
        return totals
