"""Triangles on the unrolled copper, and the basis functions on them (eq. E48).

Each inner edge has a function of Rao, Wilton and Glisson, which carries 1 A across it. Each post has a
vertical function, which brings 1 A up from the ground, spread evenly over the post's triangles.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from helixcli.physics.arrays import Integers, Numbers, Reals

Sparse = Any  # one of scipy's compressed matrices

# Strang and Fix's rule of degree 4: two sets of three points, by their area coordinates and weights.
_RULE = (0.445948490915965, 0.223381589678011), (0.091576213509771, 0.109951743655322)
_AREA_COORDINATES = np.vstack([a + (1 - 3 * a) * np.eye(3) for a, _ in _RULE])
_WEIGHTS = np.repeat([weight for _, weight in _RULE], 3)
POINTS = _WEIGHTS.size


class Gap(NamedTuple):
    """A cut across a strip of the mesh, where a voltage drives it. Points are s + j z."""

    centre: complex
    direction: complex  # of the current, with a size of 1
    reach: float  # from the centre, beyond which the cut would meet other copper


class Mesh(NamedTuple):
    points: Reals  # (s, z) in metres, shape (points, 2)
    triangles: Integers  # their corners, anticlockwise
    post: Integers  # the number of the post that each triangle belongs to, or -1
    rim: Numbers  # whether each triangle is in the outermost row
    row: float  # that row's width, m
    period: float | None  # if the copper runs on into its copy, the distance between its two cut sides
    gaps: tuple[Gap, ...] = ()

    @property
    def unknowns(self) -> int:
        """About how many inner edges it has."""
        return 2 * len(self.triangles) - len(self.points)


class Density(NamedTuple):
    """A quantity that is `constant` + `slope` x on each triangle, where x is s or z by `axis`.

    Both matrices have shape (triangles, functions).
    """

    constant: Sparse
    slope: Sparse | None = None
    axis: int = 0


class RwgFunctions:
    """A mesh's basis functions: those of its edges, then those of its posts, and then one for each gap.

    `phase` is the current on the copper's next copy round the tube, over that on the copper itself.
    """

    def __init__(self, mesh: Mesh, phase: complex) -> None:
        self.mesh, self.phase, corners = mesh, phase, mesh.points[mesh.triangles]
        (ax, ay), (bx, by) = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
        self.areas: Reals = (ax * by - ay * bx) / 2
        self.centres: Reals = corners.mean(axis=1)
        self.nodes: Reals = (_AREA_COORDINATES @ corners).reshape(-1, 2)  # of the quadrature
        self.weights: Reals = np.outer(self.areas, _WEIGHTS).ravel()

        # Side 3 t + i of the mesh is the one that faces corner i of triangle t.
        sides = mesh.triangles[:, [[1, 2], [2, 0], [0, 1]]].reshape(-1, 2)
        ends, edge = np.unique(np.sort(sides), axis=0, return_inverse=True)
        edge, owner = edge.ravel(), np.arange(len(sides)) // 3
        self.edges: Reals = mesh.points[ends]
        # For each edge, what is on its left less what is on its right.
        self.jump = sparse.csr_matrix((np.where(sides[:, 0] < sides[:, 1], 1.0, -1.0), (edge, owner)))
        leaving, entering, factor = self._pairs(edge)
        self.posts, self.count = int(mesh.post.max()) + 1, leaving.size + int(mesh.post.max()) + 1
        self.first_post = leaving.size - len(mesh.gaps)
        side, flux = np.append(leaving, entering), np.append(np.ones(leaving.size), -factor)
        place, shape = (side // 3, np.tile(np.arange(leaving.size), 2)), (len(corners), self.count)

        through = self._through_gaps(leaving // 3, entering // 3, self.edges[edge[leaving]].mean(axis=1))

        def on_triangles(values: Numbers) -> Sparse:
            matrix = sparse.csr_matrix((values * flux / self.areas[side // 3], place), shape)
            return matrix @ through if mesh.gaps else matrix

        self.divergence = Density(on_triangles(np.ones(())))
        self.currents = [
            Density(on_triangles(-corners.reshape(-1, 2)[side, axis] / 2), self.divergence.constant / 2, axis)
            for axis in (0, 1)
        ]
        under = np.flatnonzero(mesh.post >= 0)
        footprints = np.bincount(mesh.post[under], self.areas[under])[mesh.post[under]]
        self.vertical = Density(
            sparse.csr_matrix((1 / footprints, (under, self.first_post + mesh.post[under])), shape)
        )
        self.charge = Density(self.divergence.constant - self.vertical.constant)

    def _through_gaps(self, leaving: Integers, entering: Integers, middles: Reals) -> Sparse:
        """Each function as a sum of those of the edges, given each edge's two triangles and its middle.

        One edge on each gap's cut carries the port's 1 A, and moves to the end of the list. The other edges
        on that cut return their current through it.
        """
        matrix, carriers = sparse.identity(self.count, format="lil"), []
        for centre, direction, reach in self.mesh.gaps:
            triangles, edges = (points @ np.array([1, 1j]) - centre for points in (self.centres, middles))
            if period := self.mesh.period:
                triangles, edges = (
                    part - period * np.rint(part.real / period) for part in (triangles, edges)
                )
            beyond = 1.0 * ((triangles / direction).real > 0)
            crossing = (beyond[entering] - beyond[leaving]) * (np.abs(edges) < reach)
            carrier, *others = np.flatnonzero(crossing).tolist()
            matrix[carrier, [carrier, *others]] = np.append(1, -crossing[others]) * crossing[carrier]
            carriers.append(carrier)
        return matrix.tocsc()[:, [*np.delete(np.arange(self.count), carriers), *carriers]]

    def _pairs(self, edge: Integers) -> tuple[Integers, Integers, Numbers]:
        """For each edge function: the side by which it leaves a triangle, that by which it enters the next,
        and its coefficient there.
        """
        order = np.argsort(edge, kind="stable")
        shared = np.flatnonzero(np.diff(edge[order]) == 0)
        leaving, entering, factor = order[shared], order[shared + 1], np.ones(shared.size)
        if period := self.mesh.period:
            s, z = self.edges[edge].transpose(2, 0, 1)
            left, right = (
                np.flatnonzero(np.abs(s - x).max(axis=1) < 1e-8) for x in (s.min(), s.min() + period)
            )
            left, right = (cut[np.argsort(z[cut].sum(axis=1))] for cut in (left, right))
            if left.size != right.size:
                raise ValueError("the two cut sides of the mesh differ")
            leaving, entering = np.append(leaving, right), np.append(entering, left)
            factor = np.append(factor, np.full(left.size, 1 / self.phase))
        return leaving, entering, factor

    def quadrature(self, longest: float) -> tuple[Reals, Reals, Integers]:
        """The points, the weights and each point's triangle, for a rule on parts with no side over `longest`.

        A triangle with a longer side is halved across it, as often as need be.
        """
        corners, owners = self.mesh.points[self.mesh.triangles], np.arange(self.areas.size)
        areas, done = self.areas, []
        while owners.size:
            sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
            long = sides.max(axis=1) > longest
            done.append((corners[~long], areas[~long], owners[~long]))
            first = sides[long].argmax(axis=1)
            a, b, c = (corners[long, (first + turn) % 3] for turn in range(3))
            corners = np.concatenate([np.stack([end, (a + b) / 2, c], axis=1) for end in (a, b)])
            areas, owners = np.tile(areas[long] / 2, 2), np.tile(owners[long], 2)
        corners, areas, owners = map(np.concatenate, zip(*done, strict=True))
        points = (_AREA_COORDINATES @ corners).reshape(-1, 2)
        return points, np.outer(areas, _WEIGHTS).ravel(), np.repeat(owners, POINTS)

    def sampled(self, density: Density) -> Sparse:
        """A density at the quadrature's nodes, shape (nodes, functions)."""
        owner = np.arange(self.weights.size) // POINTS
        values = density.constant[owner]
        if density.slope is not None:
            values = values + sparse.diags(self.nodes[:, density.axis]) @ density.slope[owner]
        return values.tocsr()

    def weighted(self, density: Density) -> Sparse:
        """`sampled`, times the quadrature's weights."""
        return (sparse.diags(self.weights) @ self.sampled(density)).tocsr()

    def gram(self, factor: Reals) -> Sparse:
        """The integral of conj(J_m) . J_n, times a factor for each triangle."""
        weights = sparse.diags(self.weights * np.repeat(factor, POINTS))
        return sum(values.conj().T @ weights @ values for values in map(self.sampled, self.currents))

    def density(self, coefficients: Numbers) -> Numbers:
        """The current at each triangle's centre in A/m, shape (2, triangles)."""
        return np.array(
            [
                part.constant @ coefficients + self.centres[:, part.axis] * (part.slope @ coefficients)
                for part in self.currents
            ]
        )
