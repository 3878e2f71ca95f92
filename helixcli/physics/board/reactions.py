"""The reactions in free space between the functions on a board's lattice, as tables of their offset (eq.
E59).

There are five kinds of function, and each cell has one of each. Two are rooftops of the sheet's electric
current, which carry 1 A across the cell's far side in s or in z. Two are the field on the sheet's upper face,
with 1 V across those same sides. The fifth is the field of 1 V of potential at the cell's centre, which the
layers' polarisation sets up. Impedances are over that of free space.
"""

import math
from functools import lru_cache

import numpy as np

from helixcli.physics.arrays import Complexes, Numbers, Reals, product
from helixcli.physics.board.lattice import CellRow, Lattice
from helixcli.physics.special.quadrature import gauss

CURRENT_S, CURRENT_Z, POTENTIAL, FIELD_S, FIELD_Z = range(5)
# The place of each kind's function, in half cells from the centre of its cell.
PLACES = np.array([(1, 0), (0, 1), (0, 0), (1, 0), (0, 1)])
GRADED = 0.5 * 0.3 ** np.arange(1, 7)  # cells from the singular point, at which the quadrature is divided
SPARE = 4  # half cells beyond the largest offset, which the tables' differences need


def spline(order: int, x: Numbers) -> Reals:
    """The centred B-spline that is made by convolving so many unit pulses."""
    terms = (
        (-1) ** n * math.comb(order, n) * np.maximum(order / 2 - np.abs(x) - n, 0) ** (order - 1)
        for n in range((order + 1) // 2)
    )
    return np.asarray(sum(terms) / math.factorial(order - 1))


def _offsets(line: CellRow) -> Reals:
    """Every offset between two functions, in cells."""
    return np.arange(-2 * line.cells - SPARE, 2 * line.cells + SPARE + 1) / 2


@lru_cache(maxsize=8)
def _quadrature(line: CellRow, turn: float) -> tuple[Reals, dict[int, Reals], Reals]:
    """The rule in one direction, where the same point comes round again after a `turn` of so many cells.

    It gives the points, in metres; their weights at each offset, for splines of each order; and the overlap
    at each offset of a rooftop's profile with a pulse.
    """
    offsets = _offsets(line)
    end = offsets[-1] + 2
    singular = turn * np.arange(-int(end / turn), int(end / turn) + 1)
    graded = np.add.outer(singular, np.concatenate([-GRADED, [0], GRADED])).ravel()
    ends = np.unique(np.round(np.concatenate([np.arange(-end, end + 0.25, 0.5), graded]), 9))
    points, weights = gauss(ends, 3)
    splines = {order: spline(order, points - offsets[:, None]) * weights for order in (2, 3, 4)}
    return line.step * points, splines, spline(3, offsets[:, None] - singular).sum(axis=1)


def _across(table: Numbers, axis: int) -> Numbers:
    """A table's difference across one cell. Its first and last values on that axis are spoilt."""
    difference: Numbers = np.roll(table, -1, axis) - np.roll(table, 1, axis)
    return difference


def _half_cell_tables(lattice: Lattice, k0: float) -> dict[tuple[int, int], Numbers]:
    """The tables of eq. E59 at every offset of half cells, by the kinds of the test and of the source."""
    radius, (width, length) = lattice.radius, (line.step for line in lattice.lines)
    s, round_, overlap_s = _quadrature(lattice.round_._replace(middle=0.0), math.tau * radius / width)
    z, axial, overlap_z = _quadrature(lattice.axial._replace(middle=0.0), 1e30)
    angle = s[:, None] / radius
    distance = np.hypot(2 * radius * np.sin(angle / 2), z)
    green = np.exp(-1j * k0 * distance) / (4 * math.pi * distance)

    def averaged(kernel: Numbers, order_s: int, order_z: int) -> Numbers:
        return product(axial[order_z], product(round_[order_s], kernel).T).T

    charge = averaged(green, 2, 2) / (1j * k0)
    z_ss = 1j * k0 * width**2 * averaged(green * np.cos(angle), 4, 2) - _across(_across(charge, 0), 0)
    z_zz = 1j * k0 * length**2 * averaged(green, 2, 4) - _across(_across(charge, 1), 1)
    z_sz = -_across(_across(charge, 0), 1)
    # A field drives the current under it, and on a bent sheet also that which it can see across the bend.
    under, seen, twist = np.outer(overlap_s, overlap_z) / 2, np.zeros(()), np.zeros(z_ss.shape)
    if not lattice.flat:
        slope = -(1 + 1j * k0 * distance) * green / distance**2
        seen = width * length * averaged(2 * radius * np.sin(angle / 2) ** 2 * slope, 3, 3)
        twist = width**2 * averaged(z * np.sin(angle) * slope, 4, 2)
    tables = {
        (CURRENT_S, CURRENT_S): -z_ss,
        (CURRENT_S, CURRENT_Z): -z_sz,
        (CURRENT_Z, CURRENT_Z): -z_zz,
        (CURRENT_S, FIELD_S): under + seen,
        (CURRENT_S, FIELD_Z): twist,
        (CURRENT_Z, FIELD_S): np.zeros(z_ss.shape),
        (CURRENT_Z, FIELD_Z): under - seen,
        (FIELD_S, FIELD_S): z_zz,  # a field is a magnetic current at right angles to it, so these are duals
        (FIELD_S, FIELD_Z): -z_sz,
        (FIELD_Z, FIELD_S): -z_sz,
        (FIELD_Z, FIELD_Z): z_ss,
    }
    for test in (CURRENT_S, CURRENT_Z, FIELD_S, FIELD_Z, POTENTIAL):  # a potential's field is its gradient
        tables[test, POTENTIAL] = _across(tables[test, FIELD_S], 0) + _across(tables[test, FIELD_Z], 1)
        tables[POTENTIAL, test] = tables[test, POTENTIAL][::-1, ::-1]
    return {(source, test): table[::-1, ::-1] for (test, source), table in tables.items()} | tables


def tables(lattice: Lattice, k0: float) -> Complexes:
    """The reaction of each kind of function with each, at every offset of their cells.

    The shape is (test's kind, source's kind, 2 s - 1, 2 z - 1) for a lattice of s by z cells, with an offset
    of zero in the middle. The reactions between two currents are negated, as eq. E60 has them.
    """
    whole = np.empty((5, 5, *(2 * count - 1 for count in lattice.shape)), complex)
    for (test, source), table in _half_cell_tables(lattice, k0).items():
        s, z = SPARE + 2 + PLACES[test] - PLACES[source]
        whole[test, source] = table[s::2, z::2][: whole.shape[2], : whole.shape[3]]
    return whole
