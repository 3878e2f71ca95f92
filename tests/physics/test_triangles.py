"""The mesh of a drawing, and a plain, slow twin of its short-range integrals."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from helixcli.physics.triangles import meshing, near, potentials, stretching
from helixcli.physics.triangles.delaunay import Triangulation
from helixcli.physics.triangles.mesh import RwgFunctions


def untidy(seed):
    """Overlapping boxes and discs at any angles, some cut out, and two posts that may overhang an edge."""
    rng, copper = np.random.default_rng([48, seed]), shapely.box(-0.015, -0.012, 0.015, 0.012)
    for _ in range(rng.integers(1, 6)):
        (x, y), (width, length) = rng.uniform(-0.016, 0.016, 2), 10 ** rng.uniform(-3.5, -1.8, 2)
        part = (
            shapely.Point(x, y).buffer(width)
            if rng.random() < 0.3
            else shapely.box(x, y, x + width, y + length)
        )
        part = affinity.rotate(part, rng.choice([0, 0, 45, rng.uniform(0, 180)]))
        copper = copper | part if rng.random() < 0.5 else copper - part
    posts = [
        shapely.Point(x, rng.uniform(-0.012, 0.012)).buffer(7e-4, cap_style="square") for x in (-0.007, 0.007)
    ]
    return shapely.union_all([copper, *posts]), posts


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed > 7)) for seed in range(300)]
)
def test_the_triangles_cover_the_copper_and_close_round_the_tube(seed):
    (copper, posts), period = untidy(seed), 0.06 if seed % 2 else None
    if period:
        copper = copper | shapely.LineString(
            [(-0.03, 0), (-0.02, 0), (0.02, 0.004), (0.025, 0), (0.03, 0)]
        ).buffer(1e-3, cap_style="flat")
    mesh = meshing.triangulate(copper, posts, meshing.choose_sizes(copper, 1.6e-3, 90, 0.05), period)
    functions = RwgFunctions(mesh, 1)
    assert functions.areas.min() > 0
    assert functions.areas.sum() == pytest.approx(copper.area, rel=2e-3)
    assert np.bincount(mesh.post + 1, functions.areas)[1:] == pytest.approx([1.96e-6] * 2, rel=0.02)
    outer = functions.edges[np.diff(functions.jump.indptr) == 1]
    assert np.linalg.norm(outer[:, 0] - outer[:, 1], axis=1).sum() == pytest.approx(
        copper.length, rel=0.03 if period else 2e-3, abs=0.06 * bool(period)
    )
    assert (functions.count - functions.posts > len(functions.edges) - len(outer)) == bool(period)


def test_refinement_ends_beside_a_fixed_edge_that_is_too_long():
    corners = np.array([(0, 0), (4.4, 0), (4.4, 0.5), (2.9, 0.5), (1.5, 0.5), (0, 0.5)])
    fan = np.array([(0, corner, corner + 1) for corner in range(1, 5)])
    triangulation = Triangulation(corners, fan, {(corner, (corner + 1) % 6) for corner in range(6)})
    triangulation.refine(lambda points: np.ones(len(points)), 300)
    assert 6 < len(triangulation.arrays()[0]) < 30


def test_the_edge_integrals_are_the_plain_double_integrals(monkeypatch):
    """Gaussians as wide as the triangles have no singularity, so points alone can sum them.

    This checks the formulas, with more points on each edge than a solve needs.
    """
    monkeypatch.setattr(near, "RULES", ((np.inf, 24),))
    post = shapely.box(0, 0, 1e-3, 1e-3)
    mesh = meshing.triangulate(shapely.box(-2e-3, -1e-3, 2e-3, 2e-3), [post], meshing.Sizes(1e-3, 2e-4, 1e-3))
    functions, gaussians = RwgFunctions(mesh, 1), potentials.Gaussians(1e3, np.array([8e-4, 6e-4, 1e-6]))
    coefficients = (
        np.random.default_rng(51).normal(size=(1, 6, 3, 3))
        * [1, 1, 0]
        * np.array([1, 1e6, 1e6, 1, 1, 1])[:, None, None]
    )
    coefficients[0, potentials.SKEW, 1:] = 0
    offsets = (functions.nodes[:, None] - functions.nodes) @ np.array([1, 1j])
    scaled = offsets[..., None] / gaussians.deviations[:2]
    envelope = np.exp(-(np.abs(scaled) ** 2) / 2) / (2 * np.pi * gaussians.deviations[:2] ** 2)
    terms = np.array([((-(scaled**2)) ** m).real * envelope for m in range(3)])
    p, a_s, a_z, b, c, _ = np.einsum("kmn,mijn->kij", coefficients[0, ..., :2], terms)
    slope = (
        -(offsets.real[..., None] / gaussians.deviations[:2] ** 2 * envelope)
        @ coefficients[0, potentials.SKEW, 0, :2]
    )
    q, j_s, j_z, d, v = (
        functions.weighted(part).toarray()
        for part in (functions.charge, *functions.currents, functions.divergence, functions.vertical)
    )
    mixed = j_s.T @ slope @ v - d.T @ b @ v
    plain = q.T @ p @ q + j_s.T @ a_s @ j_s + j_z.T @ a_z @ j_z + v.T @ c @ v + mixed + mixed.T
    (ours,) = near.matrices(functions, gaussians, coefficients, 1.0)
    assert np.abs(ours.toarray() - plain).max() < 5e-3 * np.abs(plain).max()


def slotted(stretch=(1, 1), slot=0.004, feed=0.007):
    """A patch with a slot through its middle, and then its post."""
    copper = shapely.box(-0.015, -0.012, 0.015, 0.012) - shapely.box(-slot, -0.001, slot, 0.001)
    post = shapely.Point(0, -feed).buffer(7e-4, cap_style="square")
    return [affinity.scale(part, *stretch, origin=(0, 0)) for part in (copper, post)]


@pytest.fixture(scope="module")
def nominal():
    copper, post = slotted()
    return meshing.triangulate(copper, [post], meshing.choose_sizes(copper, 1.6e-3, 90, 0.05))


def test_an_even_stretch_of_the_copper_moves_every_point_of_its_mesh_alike(nominal):
    moved = stretching.stretched(nominal, slotted(), slotted((1.01, 0.98)))
    assert moved.points == pytest.approx(nominal.points * [1.01, 0.98], abs=1e-9)


def test_a_stretched_mesh_covers_its_new_copper_and_post(nominal):
    copper, post = after = slotted(slot=0.0042, feed=0.0072)
    moved = stretching.stretched(nominal, slotted(), after)
    triangles = shapely.polygons(moved.points[moved.triangles])
    assert shapely.area(triangles).sum() == pytest.approx(copper.area, rel=1e-6)
    assert (shapely.union_all(triangles) ^ copper).area < 1e-6 * copper.area
    assert (shapely.union_all(triangles[moved.post == 0]) ^ post).area < 1e-5 * post.area


def test_a_mesh_is_not_stretched_too_far_or_to_other_corners(nominal):
    copper, post = slotted()
    assert stretching.stretched(nominal, slotted(), slotted(feed=0.011)) is None
    notched = copper - shapely.box(0.01, 0.011, 0.011, 0.013)
    assert stretching.stretched(nominal, slotted(), [notched, post]) is None
