"""How finely a finite body is solved: its mesh, its orders and its frequencies (eqs. E42, E43)."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Cost
from helixcli.physics.body import surface
from helixcli.physics.body.mesh import OutlineMesh, divided
from helixcli.physics.helix import BodyShape
from helixcli.physics.moment.layout import Layout

# Radians by which a wave to the farther end may change between the frequencies at which the body is solved.
PHASE_STEP = 0.6
WIDEST_STEP = 0.04  # relative; even a short body changes over more than this
LONG = 12.0  # wavelengths, beyond which a body is long
SEGMENTS = 16, 7.5  # in a wavelength, on a short body and on a long one
BYTES = 1000.0  # for each pair of the mesh's points
# The field is smoothed over the distance to the nearer end, kept between so many heights of the patch and
# so many wavelengths. Finer detail cannot reach the end.
SMOOTHING = 6.0, 1 / 3


class BodyGrid(NamedTuple):
    """The body's mesh, orders and frequencies. They are rounded, so that similar antennas share them."""

    shape: BodyShape
    longest: float  # the longest segment, m
    smoothing: float  # d of eq. E42, m
    step: float  # between the aperture's nodes, m
    half: int  # the aperture's nodes on each side of z = 0
    orders: tuple[int, ...]  # from 0 up
    reflected_orders: int  # how many of those return from the ends; the rest radiate away before that
    spacing: float  # of the frequencies, in log k0

    def mesh(self) -> OutlineMesh:
        return divided(self.shape, self.longest, self.step, self.half)

    def cost(self, k0: float, frequencies: float) -> Cost:
        """The cost of solving the body at so many frequencies, and then of its far field at two."""
        fill = 0.35 * (1 + k0 * self.shape.radius / 12)  # for each set of orders, on a mesh of 500 points
        echoes, whole = (
            fill * math.ceil(count / surface.ORDERS_AT_ONCE) + 0.4 * count
            for count in (self.reflected_orders, len(self.orders))
        )
        size = _points(self)
        return Cost((size / 500) ** 2 * (frequencies * echoes + 2 * whole), BYTES * size**2)


@lru_cache(maxsize=16)
def _points(grid: BodyGrid) -> int:
    return grid.mesh().z.size


def _rounded(value: float, steps: int) -> float:
    """A value rounded down on a logarithmic scale with `steps` in each octave."""
    return float(2 ** (math.floor(steps * math.log2(value)) / steps))


def choose_grid(
    shape: BodyShape, layout: Layout, extent: float, k0: float, level: int, guided_path: float = 0.0
) -> BodyGrid:
    """The grid for copper within `extent` metres of z = 0, and frequencies up to k0.

    If the layers guide a wave right round the body, `guided_path` is its optical length in metres. The
    frequencies must then follow that wave's echo, as they do the echo from the farther end.
    """
    wavelength = _rounded(2 * math.pi / k0, 8)
    k0, finer = 2 * math.pi / wavelength, 1.5**level
    clear = min(shape.rear, shape.front) - extent
    smoothing = _rounded(
        max(
            min(clear, SMOOTHING[1] * wavelength),
            SMOOTHING[0] * (layout.outer - shape.radius),
            wavelength / 40,
        ),
        4,
    )
    length = shape.rear + shape.front + shape.nose
    longest = min(wavelength / SEGMENTS[length > LONG * wavelength], 2 * shape.radius, length / 12) / finer
    step = min(1.3 / (k0 + 9 / smoothing) / finer, longest)
    size = k0 * layout.outer
    orders = np.unique(np.abs(layout.ring.orders(int(size + 2.5 * size ** (1 / 3) + 2 + 2 * level))))
    half = 4 * math.ceil((extent + 1.3 * smoothing) / step / 4)
    spacing = min(WIDEST_STEP, PHASE_STEP / (k0 * max(shape.reach, guided_path))) / finer
    # Order n comes back from a distance d about as (k0 a^2 / 2d)^2n / (n - 1)!^4.
    reflected_orders = np.count_nonzero(
        orders <= max(2 + level + 2 * k0 * shape.radius**2 / _rounded(max(clear, smoothing), 4), orders[0])
    )
    return BodyGrid(
        shape, longest, smoothing, step, half, tuple(orders.tolist()), int(reflected_orders), spacing
    )
