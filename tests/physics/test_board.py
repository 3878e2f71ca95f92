"""The finite board's lattice, against static problems with known answers, and against its plain solve."""

import math

import numpy as np
import pytest

from helixcli.physics.board import reactions, sheet
from helixcli.physics.board.lattice import EDGE_SHORTFALL, Lattice
from helixcli.physics.constants import FLAT
from helixcli.physics.special.quadrature import gauss


def strip_of_cells(cells, thickness=0.0, permittivity=1.0):
    """The width of the bare strip that has the capacitance of a lattice's strip of width 1, under a slab."""
    step, apart = 1 / (cells - 2 * EDGE_SHORTFALL), np.subtract.outer(*[np.arange(cells + 1.0)] * 2)

    def twice_integrated(x):
        return x**2 * (np.log(np.abs(x) + 1e-300) / 2 - 0.75)

    logarithm = twice_integrated(apart + 1) + twice_integrated(apart - 1) - 2 * twice_integrated(apart)
    potentials = -(logarithm + math.log(step)) / math.tau
    matrix = potentials[:-1, :-1]
    if thickness:
        layers = sheet.ThinLayers(thickness, thickness * (1 - 1 / permittivity))
        gradient = np.eye(cells + 1, cells) - np.eye(cells + 1, cells, -1)
        masses = np.ones(cells)
        masses[[0, -1]] /= sheet.rim_weight(layers, step)
        stiffness = sheet.SATURATION * (thickness / step) ** 2 * gradient[1:-1].T @ gradient[1:-1]
        stored = (np.diag(masses) + stiffness) * step / layers.polarised - gradient.T @ potentials @ gradient
        overlap = reactions.spline(3, apart[:-1, :-1]) / 2
        matrix = matrix - overlap @ np.linalg.solve(stored, overlap)
    return 4 * math.exp(-math.tau / np.linalg.solve(matrix, np.ones(cells)).sum())


def true_strip(thickness, permittivity):
    """The same width by boundary elements, with the slab's bound charge on its top and on its two ends."""
    corners, counts = [-0.5, 0.5, 0.5 + 1j * thickness, -0.5 + 1j * thickness, -0.5], [160, 40, 160, 40]
    shares = [(t := np.linspace(0, 1, n + 1)[:-1]) ** 4 / (t**4 + (1 - t) ** 4) for n in counts]
    starts = np.concatenate([a + (b - a) * x for a, b, x in zip(corners, corners[1:], shares, strict=False)])
    sides = np.roll(starts, -1) - starts
    lengths, potentials, fields = np.abs(sides), 0, 0
    for node, weight in zip(*gauss([0.0, 1.0], 4), strict=True):
        first = ((starts + node * sides)[:, None] - starts) * lengths / sides
        last = first - lengths
        integral = (first * np.log(np.abs(first)) - last * np.log(np.abs(last))).real - lengths
        potentials -= weight * (integral - first.imag * np.angle(first / last)) / (math.tau * lengths)
        outwards = (np.log(first / last).conj() * sides / lengths**2 * (1j * sides.conj())[:, None]).real
        fields += weight * outwards * (1 - np.eye(starts.size)) / math.tau
    metal = np.arange(starts.size) < counts[0]
    bound = (permittivity + 1) / (permittivity - 1) / 2 * np.eye(starts.size) - fields
    return 4 * math.exp(
        -math.tau / np.linalg.solve(np.where(metal[:, None], potentials, bound), 1.0 * metal).sum()
    )


@pytest.mark.parametrize("cells", [10, 100])
def test_a_bare_strip_of_cells_has_its_true_width(cells):
    assert strip_of_cells(cells) == pytest.approx(1, abs=0.005 / cells)


@pytest.mark.parametrize("permittivity", [2.2, 4.4, 10.2, 40])
def test_a_slab_widens_a_strip_of_any_cells_as_it_truly_does(permittivity):
    """Each edge is then right to a twentieth of the slab's thickness."""
    width = true_strip(0.02, permittivity)
    for cells in (90, 50, 25, 12, 6):
        assert strip_of_cells(cells, 0.02, permittivity) == pytest.approx(width, abs=0.1 * 0.02)


@pytest.mark.parametrize(("radius", "closed"), [(FLAT, False), (0.03, False), (0.04 / math.tau, True)])
def test_the_mirrors_give_the_solution_of_the_whole_system(radius, closed):
    outline = (-0.02, -0.015), (0.02, -0.015), (0.02, 0.015), (-0.02, 0.015)
    lattice, layers = (
        Lattice.over(radius, outline, closed, 0.0045, (0, 0, 0, 0)),
        sheet.ThinLayers(2e-3, 1e-3),
    )
    impressed = np.random.default_rng(60).normal(size=(1, 2, *lattice.shape))
    tables, functions = reactions.tables(lattice, 50.0), sheet.unknowns(lattice, True)
    kinds, (rows, columns), middle = functions.kinds, functions.cells, np.array(lattice.shape) - 1
    offsets = (np.subtract.outer(own, own) + zero for own, zero in zip((rows, columns), middle, strict=True))
    whole = (
        tables[(kinds[:, None], kinds, *offsets)]
        - 50j * sheet._capacitances(lattice, layers, functions).toarray()
    )
    driving = sheet.convolved(tables[:, reactions.FIELD_S :], impressed)[0, kinds, rows, columns]
    plain, rooftops = np.linalg.solve(whole, driving), kinds < reactions.POTENTIAL
    ours = sheet.SolvedSheet(lattice, layers, 50.0).response(impressed).currents[0]
    assert len(functions.classes) == 4
    assert np.abs(whole - whole.T).max() < 1e-6 * np.abs(whole).max()
    difference = ours[kinds[rooftops], rows[rooftops], columns[rooftops]] - plain[rooftops]
    assert np.abs(difference).max() < 1e-4 * np.abs(plain[rooftops]).max()
