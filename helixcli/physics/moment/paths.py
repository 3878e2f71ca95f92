"""Quadrature points of the low spectrum: at integer orders (eq. E14), or in polar form (eq. E15).

`slowest` is the largest wavenumber that a guided wave can have, in rad/m. Each `level` adds points.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Integers, Numbers, Reals, blocks
from helixcli.physics.cylinder.green import LayeredGreen
from helixcli.physics.cylinder.stack import Media
from helixcli.physics.cylinder.waves import EvanescentWaves, IntegerOrderWaves, Waves
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.window import SpectralWindow
from helixcli.physics.special.quadrature import divide, gauss

LARGE_K0A = 40.0  # k0 a, above which Debye's expansion holds all along the path
CREEPING_TOLERANCE = (
    # The most that waves which creep right round the cylinder may add to a line source's impedance, over its
    # resistance, for eq. E15 to be used. A patch sees a tenth of that.
    1e-3
)


class QuadratureBlock(NamedTuple):
    """A table of points in the quadrant ks, kz >= 0, with weights that include the window."""

    orders: Integers | None  # None in polar form
    ks: Numbers
    kz: Numbers
    weight: Numbers

    def waves(self, k0: float, outer: float) -> Waves:
        if self.orders is None:
            return EvanescentWaves(k0, outer, self.ks, self.kz)
        return IntegerOrderWaves(k0, outer, self.orders, self.kz)

    def shares(self, layout: Layout, sign: int) -> Reals:
        """Each row's weight, for ks of this sign, in the even reactions and the odd: shape (2, rows, 1).

        The path covers only kz > 0. The rest is that of the opposite orders, negated for an odd reaction.
        """
        if self.orders is None:
            return np.array([1.0, 0.0])[:, None, None]
        own, opposite = (1.0 * layout.ring.holds(s * self.orders) for s in (sign, -sign))
        shares: Reals = np.array([own + opposite, own - opposite]) / np.where(self.orders, 2, 4)
        return shares[..., None]


def path_above(window: SpectralWindow, slowest: float, height: float, level: int) -> tuple[Numbers, Numbers]:
    """Points and weights from k = 0 to the window's end, passing above the poles up to `slowest`.

    `height` is the copper's extent in the direction of k, in metres.
    """
    lift = min(0.35 * slowest, 2 / height)  # the transforms grow as exp(lift x height)
    rising = lift * (1 + 1j) * np.array([0, 1 / 16, 1 / 4, 1])
    landing = slowest + 1.5 * lift
    path = [*rising, *divide(rising[-1], landing - lift + 1j * lift, 2 * lift), landing]
    longest, side = min(2.5 * window.spread, 10 / height), 3 * lift
    while path[-1].real < window.stop:
        path.append(path[-1] + min(side, longest))
        side *= 3
    return gauss(path, 10 + 2 * level)


def integer_orders(
    layout: Layout, window: SpectralWindow, slowest: float, level: int
) -> Iterator[QuadratureBlock]:
    """The points of eq. E14: the ring's orders, each on the same path in kz."""
    kz, weights = path_above(window, slowest, layout.patch.height, level)
    orders = np.unique(np.abs(layout.ring.orders(int(window.stop * layout.outer))))
    ks = orders[:, None] / layout.outer
    for part in blocks(kz.size, 2 * orders.size * layout.patches):
        magnitude = np.sqrt(ks**2 + kz[part] ** 2)
        weight = window.below(magnitude) * weights[part] / (math.pi * layout.period)
        yield QuadratureBlock(orders, ks, kz[part], np.where(magnitude.real < window.stop, weight, 0))


def _diagonal(layout: Layout) -> float:
    return math.hypot(layout.patch.length, layout.patch.width)


def _directions(layout: Layout, window: SpectralWindow, level: int) -> int:
    """How many angles the polar form needs in a quadrant."""
    return math.ceil(0.45 * window.stop * _diagonal(layout)) + 8 + 2 * level


def polar(layout: Layout, window: SpectralWindow, slowest: float, level: int) -> Iterator[QuadratureBlock]:
    """The points of eq. E15. By Poisson's formula, it omits only the waves that go right round."""
    k, weights = path_above(window, slowest, _diagonal(layout), level)
    inside = k.real < window.stop
    k, weights = k[inside], weights[inside]
    angles, widths = gauss([0, math.pi / 2], _directions(layout, window, level))
    weight = np.outer(widths, window.below(k) * k * weights) / (2 * math.pi**2)
    yield QuadratureBlock(None, np.outer(np.cos(angles), k), np.outer(np.sin(angles), k), weight)


def nearly_flat(layout: Layout, window: SpectralWindow, media: Media, level: int) -> bool:
    """Whether `polar` is cheaper than `integer_orders`, and accurate enough.

    The two are compared for a line source parallel to the axis, whose waves creep farthest round the
    cylinder.
    """
    if media[0][1].flat:
        return True
    orders = layout.ring.orders(int(window.stop * layout.outer))
    if orders.size < 6 * _directions(layout, window, level) or media[0][0] * media[0][1].radius < LARGE_K0A:
        return False
    for k0, lossy in media:
        cylinder = lossy.lossless()
        k, weights = path_above(window, k0 * cylinder.refractive_index, _diagonal(layout), level)
        smooth = LayeredGreen(EvanescentWaves(k0, layout.outer, k, np.zeros(k.size)), cylinder).impedance.ss
        summed = LayeredGreen(
            IntegerOrderWaves(k0, layout.outer, orders, np.zeros(1)), cylinder
        ).impedance.ss[:, 0]
        integral = (smooth * window.below(k)) @ weights / math.pi
        total = summed @ window.below(np.abs(orders) / layout.outer) / layout.period
        if not abs(total - integral) < CREEPING_TOLERANCE * abs(integral.real):
            return False
    return True
