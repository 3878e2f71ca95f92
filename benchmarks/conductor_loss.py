"""A patch's conductor Q by finite differences, which share nothing with either moment method.

The patch has foil of real thickness, and lies on a flat board in a closed, lossless box. Its mode is an
eigenvector of Yee's scheme on a grid that is graded down to the foil's edges. Wheeler's rule then gives the
loss: with every magnetic flux held fixed, moving the metal's surfaces back by half a skin depth changes the
magnetic energy by 1 / Q of itself. That converges as the energy does, whereas the integral of H squared over
the metal would converge only as the cube root of the smallest cell.

    python -m benchmarks.conductor_loss > golden/independent/conductor-q.csv
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

LIGHT, MU0, COPPER, FOIL = 299_792_458.0, 4e-7 * math.pi, 5.8e7, 35e-6


class Patch(NamedTuple):
    permittivity: float
    thickness_m: float
    length_m: float
    width_m: float


PATCHES = (
    Patch(1.0, 4e-3, 40e-3, 32e-3),
    Patch(2.2, 1.6e-3, 40e-3, 48e-3),
    Patch(4.4, 3.2e-3, 28e-3, 14e-3),
    Patch(10.2, 2.5e-3, 20e-3, 24e-3),
    Patch(20.0, 4e-3, 20.5e-3, 16.4e-3),
    Patch(40.0, 4e-3, 14.5e-3, 14e-3),
)


def graded(distance, finest, growth, coarsest):
    """Nodes from 0 to `distance`, with cells that grow from about `finest` at 0."""
    steps = [finest]
    while sum(steps) < distance:
        steps.append(min(steps[-1] * growth, coarsest))
    return np.append(0, np.cumsum(steps)) * distance / sum(steps)


def grid(patch, finest, growth, room):
    """The nodes across, along and above a quarter of the patch. The box's walls are `room` from the foil."""
    coarsest, axes = patch.length_m / 16 * (growth - 1), []
    for half in (patch.width_m / 2, patch.length_m / 2):
        inside, outside = graded(half, finest, growth, coarsest), graded(room, finest, growth, math.inf)
        axes.append(np.append(half - inside[::-1], half + outside[1:]))
    below = graded(patch.thickness_m, finest, growth, coarsest)
    within, above = graded(FOIL / 2, finest, growth, math.inf), graded(room, finest, growth, math.inf)
    levels = [*-below[::-1], *within[1:], *FOIL - within[-2::-1], *FOIL + above[1:]]
    return [*axes, patch.thickness_m + np.array(levels)]


def outer(factors):
    return np.einsum("i,j,k->ijk", *factors).ravel()


def dual(nodes):
    """The length that belongs to each node."""
    return np.convolve(np.diff(nodes), [0.5, 0.5])


def reluctances(axes):
    """For the faces normal to each axis in turn: the magnetic energy over the flux squared."""
    return np.concatenate(
        [
            outer([dual(nodes) if axis == normal else 1 / np.diff(nodes) for axis, nodes in enumerate(axes)])
            for normal in range(3)
        ]
    )


def curl(sizes):
    """The matrix from the voltages on the edges to the fluxes through the faces."""

    def difference(edge, axis):
        factors = [sparse.eye(size - (other == edge)) for other, size in enumerate(sizes)]
        factors[axis] = sparse.diags([-1.0, 1.0], [0, 1], (sizes[axis] - 1, sizes[axis]))
        return sparse.kron(sparse.kron(factors[0], factors[1]), factors[2])

    rows = [[None] * 3 for _ in range(3)]
    for normal in range(3):
        first, second = (normal + 1) % 3, (normal + 2) % 3
        rows[normal][second], rows[normal][first] = difference(second, first), -difference(first, second)
    return sparse.bmat(rows).tocsc()


def edges(patch, axes):
    """Each edge's capacitance, whether it is outside the metal, and its place in cells."""
    capacitances, free, places = [], [], []
    heights = axes[2]
    permittivity = np.where(heights[1:] < patch.thickness_m + 1e-9, patch.permittivity, 1.0)
    for direction in range(3):
        along = [axis == direction for axis in range(3)]
        factors = [1 / np.diff(x) if own else dual(x) for x, own in zip(axes, along, strict=True)]
        factors[2] = (
            permittivity / np.diff(heights)
            if along[2]
            else np.convolve(permittivity * np.diff(heights), [0.5, 0.5])
        )
        middles = [(x[1:] + x[:-1]) / 2 if own else x for x, own in zip(axes, along, strict=True)]
        x, y, z = (part.ravel() for part in np.meshgrid(*middles, indexing="ij"))
        foil = (x < patch.width_m / 2 + 1e-9) & (y < patch.length_m / 2 + 1e-9)
        foil &= np.abs(z - patch.thickness_m - FOIL / 2) < FOIL / 2 + 1e-9
        # The mode's null, y = 0, is an electric wall. The centre line, x = 0, is a magnetic one.
        walls = (z < 1e-9) | (y < 1e-9) | (x == axes[0][-1]) | (y == axes[1][-1]) | (z == heights[-1])
        cells = [np.arange(middle.size) + own / 2 for middle, own in zip(middles, along, strict=True)]
        capacitances.append(outer(factors))
        free.append(~foil & ~walls)
        places.append(np.column_stack([part.ravel() for part in np.meshgrid(*cells, indexing="ij")]))
    return map(np.concatenate, (capacitances, free, places))


def dissected(indices, places):
    """The edges in the order of nested dissection, which keeps the matrix's factors sparse."""
    if indices.size < 60:
        return indices
    own = places[indices, np.ptp(places[indices], axis=0).argmax()]
    cut = round((own.min() + own.max()) / 2)
    halves = [dissected(indices[side], places) for side in (own < cut, own > cut)]
    return np.concatenate([*halves, indices[own == cut]])


def receded(patch, axes, depth):
    """The grid with the foil's and the ground's surfaces moved into the metal, and the cells beside them."""
    reach, height = patch.thickness_m / 50, patch.thickness_m
    moved = [
        nodes - depth * np.interp(nodes - half, [-reach, 0, reach], [0, 1, 0])
        for nodes, half in zip(axes, (patch.width_m / 2, patch.length_m / 2), strict=False)
    ]
    levels = [0, reach, height - reach, height, height + FOIL, height + FOIL + reach]
    return [*moved, axes[2] + depth * np.interp(axes[2], levels, [-1, 0, 0, 1, -1, 0])]


def solve(patch, finest=6e-6, growth=1.8, room=0.25):
    """The mode's frequency in Hz, and its conductor Q.

    `room` is about in wavelengths. With much more than the default, the box has a mode of its own nearby.
    """
    axes = grid(patch, finest, growth, room * 2 * patch.length_m * math.sqrt(patch.permittivity))
    capacitances, free, places = edges(patch, axes)
    order = dissected(np.flatnonzero(free), places)
    scale = sparse.diags(capacitances[order] ** -0.5)
    fluxes = curl([nodes.size for nodes in axes])[:, order] @ scale
    matrix = (fluxes.T @ sparse.diags(reluctances(axes)) @ fluxes).tocsc()
    guess = 0.8 * (math.pi / patch.length_m) ** 2 / patch.permittivity
    shifted = (matrix - guess * sparse.eye(order.size)).tocsc()
    factors = splu(shifted, "NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    inverse = LinearOperator(matrix.shape, factors.solve, dtype=float)
    (square,), mode = eigsh(matrix, 1, sigma=guess, OPinv=inverse, v0=np.ones(order.size), tol=1e-8)
    frequency, flux = LIGHT * math.sqrt(square) / math.tau, fluxes @ mode[:, 0]
    step, skin = 1e-8, 1 / math.sqrt(math.pi * frequency * MU0 * COPPER)
    before, after = (reluctances(receded(patch, axes, depth)) @ flux**2 for depth in (-step, step))
    return frequency, 4 * step / (skin * math.log(before / after))


if __name__ == "__main__":
    print(*Patch._fields, "frequency_hz", "q_conductor", sep=",")
    for patch in PATCHES:
        frequency, quality = solve(patch, 4e-6, 1.6)
        print(*patch, f"{frequency:.4g}", f"{quality:.0f}", sep=",", flush=True)
