"""Solves a board's sheet and its layers for the field that the copper impresses on them (eq. E60).

A board that is its own mirror image, as every rectangle is, splits into up to four smaller systems.
"""

import math
from functools import lru_cache
from itertools import product as combinations
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse
from scipy.linalg import lu_factor, lu_solve

from helixcli import cores
from helixcli.physics.arrays import Complexes, Integers, Numbers, Reals, blocks
from helixcli.physics.board import reactions
from helixcli.physics.board.lattice import Lattice
from helixcli.physics.board.reactions import CURRENT_S, CURRENT_Z, FIELD_S, PLACES, POTENTIAL
from helixcli.physics.triangles.mesh import Sparse

SATURATION = 1 / 3  # gamma of eq. E60, from tanh(x) = x / (1 + x^2 / 3)


class ThinLayers(NamedTuple):
    """What the board's layers do to the field outside them, to first order in their thickness."""

    thickness: float  # H, of them all, m
    polarised: float  # h chi of eq. E60: the sum of each layer's thickness times 1 - 1 / permittivity, m

    def impedance(self, k0: float, square: Numbers) -> Numbers:
        """What their polarisation adds for each unit of divergence squared, given the wavenumber's square."""
        return np.asarray(1j * self.polarised / (k0 * (1 + SATURATION * self.thickness**2 * square)))


class Unknowns(NamedTuple):
    """The functions on a board's metal, and their sums that are even or odd in each of its mirrors."""

    kinds: Integers
    cells: Integers  # shape (2, unknowns)
    leaders: Integers  # one function out of each set of mirror images
    classes: list[tuple[Integers, Sparse]]  # each one's places among the leaders, and its sums in columns


@lru_cache(maxsize=8)
def unknowns(lattice: Lattice, layered: bool) -> Unknowns:
    """There is a rooftop between each two cells of metal, and on a `layered` board a potential on each."""
    metal = lattice.metal
    present = np.array([metal & np.roll(metal, -1, 0), metal & np.roll(metal, -1, 1), metal & layered])
    kinds, *cells = np.nonzero(present)
    numbers = np.cumsum(present).reshape(present.shape) - 1
    images: list[tuple[Integers, Reals]] = [(np.arange(kinds.size), np.ones(kinds.size))]
    mirrors = [axis for axis in (0, 1) if np.array_equal(metal, np.flip(metal, axis))]
    for axis in mirrors:
        mirrored = list(cells)
        mirrored[axis] = (-1 - cells[axis] - PLACES[kinds, axis]) % metal.shape[axis]
        image, sign = numbers[kinds, mirrored[0], mirrored[1]], np.where(kinds == axis, -1.0, 1.0)
        images += [(image[earlier], sign * signs) for earlier, signs in images]
    leaders = np.flatnonzero(np.min([image for image, _ in images], axis=0) == images[0][0])
    rows, classes = np.concatenate([image[leaders] for image, _ in images]), []
    for parities in combinations((1.0, -1.0), repeat=len(mirrors)):
        factors = [1.0]
        for parity in parities:
            factors += [parity * factor for factor in factors]
        values = np.concatenate([f * signs[leaders] for f, (_, signs) in zip(factors, images, strict=True)])
        columns = np.tile(np.arange(leaders.size), len(images))
        sums = sparse.csc_matrix((values, (rows, columns)), (kinds.size, leaders.size))
        own = np.flatnonzero(abs(sums).sum(axis=0))  # a function on a mirror has only one parity there
        classes.append((own, sums[:, own].sign()))
    return Unknowns(kinds, np.array(cells), leaders, classes)


def rim_weight(layers: ThinLayers, cell: float) -> float:
    """w of eq. E60: how much more the layers are polarised in a cell at the board's edge than its mean field
    says.

    The field's square grows as one over the distance from the edge, down to about the layers' thickness, so
    the weight grows as the logarithm of the cell. Its figures are those with which a strip of such cells has
    the true capacitance of a metal strip under a slab, for permittivities from 1.2 to 40 and cells of over
    half a thickness.
    """
    share = layers.polarised / layers.thickness
    return 0.64 + 0.16 * share + (0.33 + 0.1 * share) * math.log(cell / layers.thickness)


def _capacitances(lattice: Lattice, layers: ThinLayers, functions: Unknowns) -> Sparse:
    """B of eq. E60 among the unknowns, over -j k0."""
    metal, (width, length), size = lattice.metal, (line.step for line in lattice.lines), functions.kinds.size
    own = np.flatnonzero(functions.kinds == POTENTIAL)
    numbers = np.full(metal.shape, -1)
    numbers[metal] = own
    weight = np.ones(metal.shape)
    for axis, step in enumerate((width, length)):
        weight[~(np.roll(metal, 1, axis) & np.roll(metal, -1, axis))] *= rim_weight(layers, step)
    matrix = sparse.csr_matrix((1 / weight[metal], (own, own)), (size, size))
    for axis, step in enumerate((width, length)):
        joined = metal & np.roll(metal, -1, axis)
        ends = numbers[joined], np.roll(numbers, -1, axis)[joined]
        first, second = (sparse.identity(size, format="csr")[end] for end in ends)
        matrix = matrix + SATURATION * (layers.thickness / step) ** 2 * (first - second).T @ (first - second)
    return matrix * (width * length / layers.polarised)


def convolved(tables: Complexes, fields: Numbers) -> Complexes:
    """Tables of shape (tests, 2, offsets, offsets) times fields of shape (vectors, 2, s, z).

    The result has shape (vectors, tests, s, z).
    """
    rows, columns = fields.shape[2:]
    padded = [fft.next_fast_len(size) for size in tables.shape[2:]]
    kernels, results = fft.fft2(tables, padded), np.empty((len(fields), len(tables), rows, columns), complex)

    def convolve(part: slice) -> None:
        spectra = fft.fft(fft.fft(fields[part], padded[0], axis=-2), padded[1])[:, None]
        sums = spectra[:, :, 0] * kernels[:, 0] + spectra[:, :, 1] * kernels[:, 1]
        along = fft.ifft(sums, overwrite_x=True)[..., columns - 1 : 2 * columns - 1]
        results[part] = fft.ifft(along, axis=-2)[..., rows - 1 : 2 * rows - 1, :]

    cores.shared(convolve, blocks(len(fields), len(tables) * math.prod(padded)))
    return results


class Response(NamedTuple):
    """What some impressed fields set up on a board. Each array has shape (vectors, 2, s, z)."""

    drawn: Complexes  # the current that each function of the impressed field delivers
    currents: Complexes  # the sheet's rooftops, over both of its faces
    fields: Complexes  # the impressed ones, with those of the layers' polarisation


class SolvedSheet:
    """The factorised system of eq. E60 at one k0."""

    def __init__(self, lattice: Lattice, layers: ThinLayers, k0: float) -> None:
        self._functions = functions = unknowns(lattice, layers.polarised > 0)
        self._tables = tables = reactions.tables(lattice, k0)
        strides = np.array(tables.strides) // tables.itemsize
        places, leaders = strides[2:] @ functions.cells, functions.leaders
        tests = strides[0] * functions.kinds + places + strides[2:] @ (np.array(lattice.shape) - 1)
        columns = np.take(tables, (strides[1] * functions.kinds - places)[:, None] + tests[leaders])
        if layers.polarised > 0:
            stored = _capacitances(lattice, layers, functions).tocsr()[:, leaders].tocoo()
            columns[stored.row, stored.col] -= 1j * k0 * stored.data

        def factorised(symmetry: tuple[Integers, Sparse]) -> tuple[Complexes, Integers]:
            own, sums = symmetry
            return lu_factor((sums.T @ columns)[:, own].T, overwrite_a=True, check_finite=False)

        self._factors = cores.shared(factorised, functions.classes)

    def response(self, impressed: Numbers) -> Response:
        """The response to some fields, which are given by their voltages: shape (vectors, 2, s, z)."""
        kinds, (rows, columns), _, classes = self._functions
        direct = convolved(self._tables[:, FIELD_S:], impressed)
        driving, solved = direct[:, kinds, rows, columns].T, np.zeros((kinds.size, len(impressed)), complex)
        for (_, sums), factors in zip(classes, self._factors, strict=True):
            means = (sums.T @ driving) / np.diff(sums.indptr)[:, None]
            solved -= sums @ lu_solve(factors, means, check_finite=False)
        values = np.zeros((len(impressed), 3, *impressed.shape[2:]), complex)
        values[:, kinds, rows, columns] = solved.T
        potential = values[:, POTENTIAL]
        polarisation = np.stack([np.roll(potential, -1, axis) - potential for axis in (1, 2)], axis=1)
        currents = values[:, [CURRENT_S, CURRENT_Z]]
        drawn = direct[:, FIELD_S:] + convolved(self._tables[FIELD_S:, :POTENTIAL], currents)
        drawn += convolved(self._tables[FIELD_S:, FIELD_S:], polarisation)
        return Response(drawn, -currents, impressed + polarisation)
