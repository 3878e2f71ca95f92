"""Divides a mesh's kernels among the three parts of eq. E53, and estimates what its solve will cost.

The narrowest Gaussians become sparse matrices, the wider ones act on a fine grid, and what is left of the
kernels acts on a coarse grid. Any division gives the same matrix, so the cheapest is chosen.
"""

import math
from typing import NamedTuple

import numpy as np

from helixcli.physics.arrays import Cost, Reals, blocks
from helixcli.physics.cylinder.stack import Cylinder
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.triangles.grid import Axis
from helixcli.physics.triangles.mesh import POINTS, Mesh
from helixcli.physics.triangles.potentials import REACH, Gaussians

# The split between the Gaussians and the rest of the kernels is the largest of three wavenumbers.
PAST_POLES = 4.5  # times the slowest wave's; so far above the poles, a kernel is nearly linear in k0 squared
LEAST_ORDER = 6.0  # over the radius; from this azimuthal order on, the evanescent waves' expansions hold
PER_CELL = 2.2  # over the usual cell; the widest Gaussian then reaches under five cells
FINEST = 60.0  # the outermost row's width over the narrowest Gaussian's, which that row then sees as a point
MARGIN = 3.0  # cells that are added to the copper's size, to hold the splines that carry it to the grid
FINE_STEP = 0.7  # of the fine grid, over the deviation of the narrowest Gaussian on it
COARSE_STEP = 1.5  # of the coarse grid, times the split's wavenumber
# The narrowest Gaussian on the fine grid has between these shares of a cell for its deviation. With a
# narrower one, the sparse matrices would reach too short a way to stand roughly for the whole matrix.
NARROWEST_ON_GRID = 0.13, 0.45
SAMPLED = 150  # triangles whose neighbours are counted, to estimate those of all

# The next figures were timed on one core. They enter only the estimate of cost and the choice among equal
# divisions, and `make bench` checks that estimate.
SECONDS_PER_PAIR = 1e-6  # of a test point and a source edge
SECONDS_PER_NODE = 1.8e-8  # of one padded grid, for one transform there and its products
SECONDS_PER_CURRENT = 4e-3  # that the projection gathers, beside its transforms
SECONDS_PER_TRIANGLE = 2e-4  # to mesh it and to carry it to the grids
SECONDS_PER_WAVE = 1.5e-6  # of the spectrum round a tube, in one fill
BYTES_PER_PAIR = 70.0
BYTES_AT_START = 1.2e8  # of Python and its libraries


class MatrixPlan(NamedTuple):
    """How one mesh's matrix is divided."""

    layout: Layout
    slowest: float  # the largest wavenumber that a guided wave can have, rad/m
    gaussians: Gaussians
    wide: int  # how many of those, from the widest, act on the fine grid
    fine_axes: tuple[Axis, Axis]
    coarse_axes: tuple[Axis, Axis]
    cost: Cost


def _close_pairs(mesh: Mesh, reaches: Reals) -> Reals:
    """About how many pairs of a test point and an edge lie within each of some `reaches` of each other."""
    corners = (mesh.points @ np.array([1, 1j]))[mesh.triangles]
    starts, sides = corners.ravel(), (np.roll(corners, 1, axis=1) - corners).ravel()
    # Steps of the golden ratio sample the triangles evenly, in whatever order they are listed.
    chosen = (np.arange(SAMPLED) * (math.sqrt(5) - 1) / 2 % 1 * len(corners)).astype(np.intp)
    centres, counts = corners[chosen].mean(axis=1), np.zeros(reaches.size)
    for part in blocks(SAMPLED, starts.size):
        seen = (centres[part, None] - starts) / sides  # with each side turned and scaled to run from 0 to 1
        distances = np.abs(seen - seen.real.clip(0, 1)) * np.abs(sides)
        counts += [np.count_nonzero(distances < reach) for reach in reaches]
    return counts * (POINTS * len(corners) / SAMPLED / 2)  # two triangles share nearly every edge


def _closed_axis(layout: Layout, step: float) -> Axis:
    """The axis that runs round the tube from the copper to its next copy."""
    patches, lag = layout.ring
    lowest_order = (patches // 2 - lag) % patches - patches // 2
    return Axis.closed(layout.period, step, lowest_order / layout.outer)


def fine_axes(mesh: Mesh, layout: Layout, gaussians: Gaussians, wide: int) -> tuple[Axis, Axis]:
    """The fine grid's axes, for the first `wide` Gaussians. It closes round the tube if they reach the next
    copy.
    """
    (s, z), step = mesh.points.T, FINE_STEP * float(gaussians.deviations[wide - 1])
    closes = np.ptp(s) + gaussians.reach > layout.period
    round_ = _closed_axis(layout, step) if closes else Axis.over(s, step, gaussians.reach)
    return round_, Axis.over(z, step, gaussians.reach)


def coarse_axes(mesh: Mesh, layout: Layout, split: float) -> tuple[Axis, Axis]:
    """The coarse grid's axes. It closes round the tube if that takes fewer nodes than its padding would."""
    round_, axial = (Axis.over(x, COARSE_STEP / split) for x in mesh.points.T)
    if layout.period < round_.padded * round_.step:
        round_ = _closed_axis(layout, round_.step)
    return round_, axial


def _currents_needed(mesh: Mesh, wavenumber: float, drives: int) -> float:
    """About how many currents the projection will gather. It grows with the modes that the copper has."""
    a, b, c = (mesh.points @ np.array([1, 1j]))[mesh.triangles].T
    areas = ((b - a).conj() * (c - a)).imag / 2
    outline = areas[mesh.rim].sum() / mesh.row
    return float(math.sqrt(drives) * (22 + 0.3 * wavenumber**2 * areas.sum() + 0.27 * wavenumber * outline))


def _size(axes: tuple[Axis, Axis]) -> int:
    return axes[0].padded * axes[1].padded


def choose(
    mesh: Mesh, cylinder: Cylinder, ring: Ring, span: Span, cell: float, usual_cell: float, drives: int = 1
) -> MatrixPlan:
    """The cheapest plan for a mesh that will be driven at so many ports.

    `cell` is the size of the mesh's largest triangles, and `usual_cell` is that on the copper's mesh of the
    usual fineness, both in metres.
    """
    width, length = np.ptp(mesh.points, axis=0)
    bounds = Rectangle(length + MARGIN * cell, width + MARGIN * cell, math.pi / 2)
    layout, slowest = Layout(bounds, cylinder.outer, ring), span.high * cylinder.refractive_index
    split = max(PAST_POLES * slowest, LEAST_ORDER / cylinder.radius, PER_CELL / usual_cell)
    gaussians = Gaussians.between(split, mesh.row / FINEST)
    coarse = coarse_axes(mesh, layout, split)

    fewest, most = (int(np.count_nonzero(gaussians.deviations > x * cell)) for x in NARROWEST_ON_GRID[::-1])
    choices = np.arange(min(fewest + 1, max(most, 1)), max(most, 1) + 1)
    usual_currents = _currents_needed(mesh, span.high * cylinder.equivalent.refractive_index, drives)
    # Waves that cross long copper turn further in phase over the span, and need more fills.
    fills = float(np.clip(span.high * math.hypot(width, length) / 5, 7, 25))
    doubled = 1 if ring.symmetric else 2  # complex currents cost twice as much as real ones
    waves = 0.0 if cylinder.flat else 0.6 * split * layout.period / math.pi * (60 + 1.8 * split * length)

    def planned(wide: int, pairs: float) -> MatrixPlan:
        fine = fine_axes(mesh, layout, gaussians, wide)
        # The less of a kernel's width the sparse matrices hold, the more currents must correct them.
        held = float(gaussians.deviations[wide - 1]) / (0.35 * cell + 0.3 * min(cylinder.thickness, cell))
        currents = usual_currents / held**0.6
        bytes_each = 32 * doubled * mesh.unknowns + 8 * doubled * fills * min(
            _size(coarse), 2 * mesh.unknowns
        )
        transforms = 17 * doubled * _size(fine) + 4 * fills * _size(coarse)
        seconds_each = SECONDS_PER_CURRENT + SECONDS_PER_NODE * transforms + 3e-9 * doubled * pairs
        seconds = (
            SECONDS_PER_TRIANGLE * len(mesh.triangles)
            + SECONDS_PER_PAIR * pairs
            + SECONDS_PER_WAVE * waves * fills
            + currents * (seconds_each + 1e-11 * bytes_each * currents)
        )
        tables = 6 * 16 * (8 * _size(fine) + 3 * fills * _size(coarse))
        memory = BYTES_AT_START + BYTES_PER_PAIR * doubled * pairs + currents * bytes_each + tables
        return MatrixPlan(layout, slowest, gaussians, wide, fine, coarse, Cost(seconds, memory))

    pairs = _close_pairs(mesh, REACH * gaussians.deviations[choices])
    return min(map(planned, choices.tolist(), pairs.tolist()), key=lambda plan: plan.cost.seconds)
