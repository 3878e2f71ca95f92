"""The grids on which a mesh's smooth kernels act, against plain sums over pairs of points."""

import numpy as np
import pytest
import shapely

from helixcli import cores
from helixcli.physics.constants import FLAT
from helixcli.physics.cylinder.stack import coated
from helixcli.physics.helix import Rectangle, Ring
from helixcli.physics.moment.interpolant import Span
from helixcli.physics.moment.layout import Layout
from helixcli.physics.moment.window import SpectralWindow
from helixcli.physics.triangles import meshing, plan, potentials, tables
from helixcli.physics.triangles.grid import Grid, on_fields
from helixcli.physics.triangles.mesh import RwgFunctions
from helixcli.physics.triangles.operator import Conductors, Operator

SPLIT, DEVIATION = 600.0, 7 / 600
GROUNDS = pytest.mark.parametrize(
    ("radius", "ring"),
    [(FLAT, Ring()), (0.03, Ring()), (0.012, Ring()), (0.015, Ring(3, 1)), (0.009, Ring(2, 1))],
    ids=["flat", "tube", "thin tube", "turning ring", "alternating ring"],
)


def small_mesh(radius):
    post, copper = shapely.box(0.002, -0.005, 0.004, -0.003), shapely.box(-0.015, -0.01, 0.015, 0.01)
    sizes = meshing.choose_sizes(copper, 1.6e-3, 90, radius).scaled(1.6)
    return meshing.triangulate(copper, [post], sizes), sizes.cell


def plain_matrices(functions, layout, flat):
    """Each of the six kernels' matrices, if that kernel is a Gaussian and the others are zero."""
    densities = functions.charge, *functions.currents, functions.divergence, functions.vertical
    charge, along_s, along_z, divergence, vertical = (functions.weighted(one).toarray() for one in densities)
    s, z = (np.subtract.outer(x, x) for x in functions.nodes.T)
    gaussian = slope = 0
    for copy in (0,) if flat else range(-3, 4):
        apart, lag = s - copy * layout.period, 2 * np.pi * copy * layout.ring.lag / layout.patches
        term = np.exp(-(apart**2 + z**2) / (2 * DEVIATION**2) - 1j * lag) / (2 * np.pi * DEVIATION**2)
        gaussian, slope = gaussian + term, slope - apart * term / DEVIATION**2
    matrices = {
        potentials.CHARGE: charge.T @ gaussian @ charge,
        potentials.ROUND: along_s.T @ gaussian @ along_s,
        potentials.AXIAL: along_z.T @ gaussian @ along_z,
        potentials.CROSS: -divergence.T @ gaussian @ vertical - vertical.T @ gaussian @ divergence,
        potentials.VERTICAL: vertical.T @ gaussian @ vertical,
    }
    if not flat:
        matrices[potentials.SKEW] = along_s.T @ slope @ vertical - vertical.T @ slope @ along_s
    return matrices


def matrix_on(grid, own_tables, size):
    return grid.tested(grid.potentials(on_fields(own_tables)[None], grid.fields(np.eye(size)))[:, 0])


@GROUNDS
def test_both_grids_give_the_plain_sum_over_pairs_of_points(radius, ring):
    """A Gaussian with no detail as fine as the split is known in space too, and can act on either grid."""
    functions, cylinder = RwgFunctions(small_mesh(radius)[0], 1), coated(radius, 1.6e-3, 2.2)
    layout = Layout(Rectangle(0.04, 0.05, np.pi / 2), cylinder.outer, ring)
    axes = plan.coarse_axes(functions.mesh, layout, SPLIT)
    window = SpectralWindow(0.85 * SPLIT, 0.055 * SPLIT)
    rule = (
        tables.FlatBoardRule(axes, window, 70.0)
        if cylinder.flat
        else tables.TubeRule(axes, window, 70.0, layout)
    )
    # The second Gaussian has no weight, and only sets the fine grid's step.
    gaussians = potentials.Gaussians(SPLIT, np.array([DEVIATION, DEVIATION / 2]))
    fine_axes = plan.fine_axes(functions.mesh, layout, gaussians, 2)
    coarse, fine = Grid(functions, axes), Grid(functions, fine_axes)
    for kernel, plain in plain_matrices(functions, layout, cylinder.flat).items():
        coefficients = np.zeros((6, 3, 2))
        coefficients[kernel, 0, 0] = 1
        on_coarse = rule.tables(
            lambda _, block, own=coefficients: gaussians.spectrum(own, block.ks, block.kz)
        )
        for grid, own in (
            (coarse, on_coarse),
            (fine, tables.of_gaussians(fine_axes, gaussians, coefficients)),
        ):
            ours = matrix_on(grid, own, functions.count)
            assert np.abs(ours - plain).max() < 2e-3 * np.abs(plain).max(), kernel


def reactions(radius, ring, wide):
    """The matrix between the post and some smooth currents, with so many Gaussians on the fine grid."""
    (mesh, cell), cylinder, span = small_mesh(radius), coated(radius, 1.6e-3, 2.2 - 0.02j), Span(50.0, 60.0)
    chosen = plan.choose(mesh, cylinder, ring, span, cell, cell)
    chosen = chosen._replace(wide=wide, fine_axes=plan.fine_axes(mesh, chosen.layout, chosen.gaussians, wide))
    operator = Operator(mesh, chosen, cylinder, Conductors(1.7e-8, 1.7e-8, 35e-6), span)
    functions = operator.functions
    (s, z), (along_s, along_z) = functions.nodes.T, (functions.weighted(one).T for one in functions.currents)
    tested = np.column_stack([along_s @ np.cos(s * np.pi / 0.03), along_z @ np.cos(z * np.pi / 0.02)])
    smooth = np.linalg.lstsq(functions.gram(np.ones(functions.areas.size)).toarray(), tested, rcond=None)[0]
    vectors = np.column_stack([smooth / 0.02, np.eye(functions.count)[-1]])
    return operator.reactions(operator.at(np.array([55.0])), vectors)[0]


@GROUNDS
def test_the_matrix_is_the_same_however_it_is_divided(radius, ring):
    """On the rings the copies are close enough for the sparse matrices to reach from one to the next."""
    mostly_sparse, mostly_on_grid = reactions(radius, ring, 1), reactions(radius, ring, 4)
    assert np.abs(mostly_sparse - mostly_on_grid).max() < 1e-3 * np.abs(mostly_sparse).max()
    assert mostly_sparse.real.diagonal() == pytest.approx(mostly_on_grid.real.diagonal(), rel=3e-3)


def test_the_matrix_does_not_depend_on_the_number_of_cores(monkeypatch):
    monkeypatch.setattr(cores, "available", lambda: 3)
    shared = reactions(0.015, Ring(3, 1), 3)
    monkeypatch.setattr(cores, "available", lambda: 1)
    assert np.array_equal(shared, reactions(0.015, Ring(3, 1), 3))
