"""The solved currents as a source of radiation (eq. E32), and as a density on the copper (eq. E18)."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, product
from helixcli.physics.constants import ETA0
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.plane import PlanarSource
from helixcli.physics.cylinder.radiation import Source
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.cylinder.waves import IntegerOrderWaves
from helixcli.physics.moment import kernel
from helixcli.physics.moment.basis import COMPONENT
from helixcli.physics.moment.chebyshev import PointSampler, interpolation_nodes
from helixcli.physics.moment.interpolant import MatrixInterpolant
from helixcli.physics.special import bessel


def _spectrum(interpolant: MatrixInterpolant, currents: list[Complexes], limit: float) -> Numbers:
    """Each sector's F of eq. E32, as Chebyshev series within +-limit, shape (sectors, 3, across, along)."""
    across, along = interpolant.basis.sides
    x, to_x = interpolation_nodes(limit, across.reach)
    y, to_y = interpolation_nodes(limit, along.reach)
    charges = ETA0 * interpolant.basis.charges(currents)
    grid = across.transforms(x) @ charges @ along.transforms(y).T
    grid[:, 0] /= x[:, None]
    grid[:, 1] /= y
    series: Numbers = to_x @ grid @ to_y.T
    return series


def aperture_field(
    waves: IntegerOrderWaves, cylinder: Cylinder, f_s: Numbers, f_z: Numbers, vertical: Numbers
) -> tuple[Numbers, Numbers]:
    """(E_s, E_z) where free space begins, from the three parts of F in eq. E32."""
    green = LayeredGreen(waves, cylinder, probe=True)
    g_s, g_z = green.probe
    return green.at_top(*green.impedance.apply(1j * (f_s - g_s * vertical), 1j * (f_z - g_z * vertical)))


def source(interpolant: MatrixInterpolant, k0: float, currents: list[Complexes]) -> Source:
    """The currents, in amperes, as a source on the cylinder without its losses (eq. E32)."""
    cylinder, patch = interpolant.medium(k0).lossless(), interpolant.layout.patch
    slowest = k0 * cylinder.refractive_index
    limit = float(np.hypot(bessel.highest_order(slowest * cylinder.outer) / cylinder.outer, slowest))
    series = _spectrum(interpolant, currents, limit)
    # The reaction is that of the real parts plus that of the imaginary parts, by sector.
    halves = np.array([half for half in (*series.real, *series.imag) if half.any()])

    round_reach = sum(
        abs(part) * side.reach
        for part, side in zip(patch.to_patch(1.0, 0.0), interpolant.basis.sides, strict=True)
    )

    def evaluate(coefficients: Complexes, orders: Integers, kz: Numbers) -> Complexes:
        """Series of shape (..., across, along) at every order and kz: shape (..., orders, kz)."""
        flat, ks = (
            coefficients.reshape(-1, *coefficients.shape[-2:]),
            orders[:, None] / (cylinder.outer * limit),
        )
        highest = float(np.abs(ks).max())
        nodes, to_series = interpolation_nodes(highest * limit, round_reach)
        if patch.aligned or ks.size < 2 * nodes.size:
            values = PointSampler(patch, ks, kz / limit).evaluate(flat)
        else:  # a large cylinder has far more orders than the transform has detail
            values = PointSampler(patch, nodes[:, None] / limit, kz / limit).evaluate(flat)
            values = product(chebvander(ks[:, 0] / highest, nodes.size - 1) @ to_series, values)
        return values.reshape(*coefficients.shape[:-2], *values.shape[1:])

    def aperture(orders: Integers, kz: Numbers, radial: Numbers) -> tuple[Numbers, Numbers]:
        waves = IntegerOrderWaves(k0, cylinder.outer, orders, kz, radial)
        across, along, vertical = evaluate(series.sum(axis=0), orders, kz)
        return aperture_field(waves, cylinder, *patch.to_cylinder(across, along), vertical)

    def one_way(orders: Integers, kz: Numbers, radial: Numbers) -> Numbers:
        """conj(F) G F of eq. E32 at +kz alone, shape (orders, kz)."""
        sizes, index = np.unique(np.abs(orders), return_inverse=True)
        values = kernel.kernel(IntegerOrderWaves(k0, cylinder.outer, sizes, kz, radial), cylinder).take(
            index, axis=1
        )
        values[np.ix_(kernel.MIRROR < 0, orders < 0)] *= -1
        values, parts = kernel.rotated(values, patch), evaluate(halves, orders, kz)
        total = sum(
            (1 + (i != j)) * values[COMPONENT[i, j]] * (parts[:, i] * parts[:, j]).sum(axis=0)
            for i, j in zip(*np.triu_indices(3), strict=True)
        )
        return np.asarray(total)

    def reaction(orders: Integers, kz: Numbers, radial: Numbers) -> Numbers:
        forward = one_way(orders, kz, radial)
        return forward + (forward if len(series) > 1 else one_way(orders, -kz, radial))

    return Source(cylinder, k0, interpolant.layout.ring, patch.height, aperture, reaction)


def planar_source(interpolant: MatrixInterpolant, k0: float, currents: list[Complexes]) -> PlanarSource:
    """The currents, in amperes, as a source on a flat board without its losses (eq. E32)."""
    board, patch = interpolant.medium(k0).lossless(), interpolant.layout.patch
    limit = 2.1 * k0 * board.refractive_index  # past the end of the guided power's path
    series = _spectrum(interpolant, currents, limit).sum(axis=0)

    def transform(ks: Numbers, kz: Numbers) -> Complexes:
        # A table of one column would be taken for a grid, so two more points widen it.
        sampler = PointSampler(patch, *(np.append(k, [0, 0])[None] / limit for k in (ks, kz)))
        across, along, vertical = sampler.evaluate(series)[:, 0, :-2]
        return np.array([*patch.to_cylinder(across, along), vertical])

    return PlanarSource(board, k0, float(np.hypot(patch.length, patch.width)), transform)


def on_copper(
    interpolant: MatrixInterpolant, currents: list[Complexes], across: Reals, along: Reals
) -> Complexes:
    """The surface current across and along, in A/m, shape (2, across, along).

    The grids are evenly spaced, in metres from the patch's centre. The current is smoothed over about one
    step, which keeps it finite at the edges.
    """
    tables = []
    for side, x in zip(interpolant.basis.sides, (across, along), strict=True):
        step = x[1] - x[0]
        interval = np.pi / (2 * side.reach + np.abs(x).max())
        k = interval * (np.arange(-int(4 / step / interval), int(4 / step / interval)) + 0.5)
        waves = np.exp(1j * np.outer(x, k) - (k * step / 1.6) ** 2) * interval / (2 * np.pi)
        tables.append((waves @ side.transforms(k), waves / (1j * k) @ side.transforms(k)))
    (charge_x, current_x), (charge_y, current_y) = tables
    charges = interpolant.basis.charges(currents).sum(axis=0)
    return np.array([current_x @ charges[0] @ charge_y.T, charge_x @ charges[1] @ current_y.T])
