"""The lattice of equal cells on a finite board's ground (eq. E58).

Positions are true lengths on the ground's surface, in metres: s runs round the bend, and z along its axis.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Numbers, Reals
from helixcli.physics.constants import FLAT

# A sheet of even charges in cells acts as if each of its edges lay this share of a cell further in. The
# figure is the limit for a strip of many cells, whose true capacitance is known; the lattice is that much
# larger.
EDGE_SHORTFALL = 0.115
SAMPLES = 8  # across a cell in each direction, to find how much of it is on the board
# On an edge that slants at 45 degrees, a cell must be covered by so much more. With this share a rectangle
# that is turned on the lattice has, on average, the Q that it has when it is upright.
STEPPED = 0.25
PADDING = 5  # cells beyond the copper, within which its smoothed field dies away

Outline = tuple[tuple[float, float], ...]  # the corners of a polygon, as (s, z)
Bounds = tuple[float, float, float, float]  # left, bottom, right, top


class CellRow(NamedTuple):
    """The cells in one direction. Their centres lie evenly about `middle`."""

    middle: float
    step: float
    cells: int

    @property
    def centres(self) -> Reals:
        centres: Reals = self.middle + self.step * (np.arange(self.cells) - (self.cells - 1) / 2)
        return centres

    @classmethod
    def over(cls, low: float, high: float, cell: float, held: tuple[float, float]) -> "CellRow":
        """Cells of at most about this size from `low` to `high`, and more at both ends if the range `held`
        needs them. There is always one more, since an edge of the last cell counts as the next cell's.
        """
        count = max(math.ceil((high - low) / cell - 0.01), 2)
        step = (high - low) / (count - 2 * EDGE_SHORTFALL)
        beyond = max(math.ceil(max(low - held[0], held[1] - high) / step) + PADDING, 1)
        return cls((low + high) / 2, step, count + 2 * beyond)


class Lattice(NamedTuple):
    """The cells over a board that is bent to a `radius`, and over the field of its copper."""

    radius: float
    outline: Outline
    round_: CellRow
    axial: CellRow
    closed: bool  # whether the board goes right round, and its two ends are joined

    @classmethod
    def over(cls, radius: float, outline: Outline, closed: bool, cell: float, copper: Bounds) -> "Lattice":
        """The lattice with cells of about this size, for copper within these bounds."""
        (left, bottom), (right, top) = np.min(outline, axis=0).tolist(), np.max(outline, axis=0).tolist()
        if closed:
            count = math.ceil(math.tau * radius / cell - 0.01)
            round_ = CellRow((left + right) / 2, math.tau * radius / count, count)
        else:
            round_ = CellRow.over(left, right, cell, copper[::2])
        return cls(radius, outline, round_, CellRow.over(bottom, top, cell, copper[1::2]), closed)

    @property
    def lines(self) -> tuple[CellRow, CellRow]:
        return self.round_, self.axial

    @property
    def shape(self) -> tuple[int, int]:
        return self.round_.cells, self.axial.cells

    @property
    def flat(self) -> bool:
        return self.radius >= FLAT

    @property
    def metal(self) -> Numbers:
        """Whether each cell is on the board."""
        return _metal(self)


def inside(outline: Outline, s: Reals, z: Reals) -> Numbers:
    """Whether each point is inside a polygon, by the number of sides that a ray from it crosses."""
    crossed = np.zeros(np.broadcast_shapes(s.shape, z.shape), bool)
    for (s0, z0), (s1, z1) in zip(outline, outline[1:] + outline[:1], strict=True):
        if z0 != z1:
            crossed ^= ((z0 > z) != (z1 > z)) & (s < s0 + (z - z0) * (s1 - s0) / (z1 - z0))
    return crossed


@lru_cache(maxsize=16)
def _metal(lattice: Lattice) -> Numbers:
    """A cell counts if the board covers half of it, less the share by which its edges fall short.

    The steps of a slanting edge stand out beyond it, and gather its charge, so there a cell must be covered
    more.
    """
    within = (np.arange(SAMPLES) + 0.5) / SAMPLES - 0.5
    s, z = (np.add.outer(line.centres, line.step * within) for line in lattice.lines)
    samples = inside(lattice.outline, s[:, :, None, None], z)
    inwards = np.einsum("iajb,ab->ij", samples, np.add.outer(within, 1j * within))
    slant = np.sqrt(np.abs(np.sin(2 * np.angle(inwards))))
    covered: Numbers = samples.mean(axis=(1, 3)) > 0.5 - EDGE_SHORTFALL + STEPPED * slant
    return covered
