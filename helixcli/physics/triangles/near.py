"""The reactions of the kernels' narrowest Gaussians, as sparse matrices (eq. E51).

The potential of a source triangle is an integral round its edges. That stays accurate however thin the
triangle is, and however large beside the substrate's thickness. Several sets of kernels are filled together,
since they share all the geometry.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from helixcli import cores
from helixcli.physics.arrays import Integers, Reals
from helixcli.physics.special.quadrature import gauss
from helixcli.physics.triangles import potentials
from helixcli.physics.triangles.mesh import POINTS, Density, RwgFunctions, Sparse
from helixcli.physics.triangles.potentials import Gaussians

RADII = 1000  # in the table of M
# The most that u may change along an edge, and the number of Gauss points that then serve.
RULES = (0.5, 2), (1.7, 4), (4.5, 8), (math.inf, 16)
GROUP = 160  # test triangles that are taken together
NEGLIGIBLE = 2e-4  # a harmonic, beside the kernel's mean


class _Term(NamedTuple):
    """One kind of reaction, for several sets of kernels at once."""

    test: Density
    source: Density
    kernels: Reals  # coefficients, shape (sets, harmonics, deviations)
    gradient: bool = False  # whether the test function meets the potential's derivative in s


class _EdgeIntegrals:
    """The integrals of eq. E51 along edges, for some kernels' potentials and for their moments in s and z."""

    def __init__(self, gaussians: Gaussians, kernels: list[Reals]) -> None:
        radii = np.geomspace(gaussians.deviations[-1] / 5, gaussians.reach, RADII)
        self._first, self._step = math.log(radii[0]), math.log(radii[1] / radii[0])
        self._harmonics = kernels[0].shape[1]
        tables = [gaussians.tails(part, radii, min(kind, 1)) for kind, part in enumerate(kernels)]
        self._tables = [(t - t[:, -1:]).reshape(self._harmonics * RADII, -1) for t in tables]

    def __call__(
        self, start: Reals, length: Reals, offset: Reals, tangents: Reals
    ) -> tuple[Integers, list[Reals]]:
        """Integrate along some edges, each as it is seen from one point.

        An edge begins `start` beyond the foot of the perpendicular from its point, whose signed length is
        `offset`. The `tangents` have shape (2, edges). The result is the order in which the edges were taken,
        and then the potentials and each moment in that order, as arrays of shape (edges, kernels).
        """
        end, distance = start + length, np.abs(offset)
        angle = np.arctan2(offset * length, offset**2 + start * end)
        first, last = (np.sqrt(x**2 + offset**2) + np.abs(x) for x in (start, end))
        # exp(u) at each end, in a form that keeps its digits on both sides of the foot
        first, last = (np.where(x < 0, distance / r, r / distance) for x, r in ((start, first), (end, last)))
        span = np.log(last / first)
        rule = np.searchsorted([limit for limit, _ in RULES], span)
        members, results = [np.flatnonzero(rule == number) for number in range(len(RULES))], []
        for own, (_, count) in zip(members, RULES, strict=True):
            nodes, weights = gauss([0, 1], count)
            growth = first[own] * np.exp(nodes[:, None] * span[own])  # exp(u), shape (nodes, edges)
            secant = 2 / (growth + 1 / growth)
            along, across = growth * secant - 1, secant * np.sign(offset[own])
            shares = weights[:, None] * secant
            shares *= angle[own] / shares.sum(axis=0)
            tx, ty = tangents[0][own], tangents[1][own]
            direction = along * tx + across * ty, along * ty - across * tx
            results.append(list(self._sums(distance[own] / secant, shares, direction)))
        return np.concatenate(members), [np.concatenate(parts) for parts in zip(*results, strict=True)]

    def _sums(self, radius: Reals, shares: Reals, direction: tuple[Reals, Reals]) -> Iterator[Reals]:
        """Each table, summed over the nodes. One sparse product reads all its kernels."""
        place = np.clip((np.log(radius) - self._first) / self._step, 0, RADII - 1.000001)
        index = place.astype(np.int32)
        values = np.empty((self._harmonics, 2, *radius.shape))
        values[0, 1] = shares * (place - index)
        values[0, 0] = shares - values[0, 1]
        if self._harmonics > 1:
            double = 2 * direction[0] ** 2 - 1  # cos(2 chi)
            for harmonic, factor in zip(values[1:], (double, 2 * double**2 - 1), strict=False):
                np.multiply(values[0], factor, out=harmonic)
        first = RADII * np.arange(self._harmonics)[:, None] + np.arange(2)
        columns = (first.astype(np.int32)[..., None, None] + index).ravel()
        rows = np.broadcast_to(np.arange(radius.shape[1], dtype=np.int32), values.shape).ravel()
        reader: Sparse = sparse.coo_matrix(
            (values.ravel(), (rows, columns)), (radius.shape[1], self._harmonics * RADII)
        )
        yield reader @ self._tables[0]
        for table, cosine in zip(self._tables[1:], direction, strict=True):
            reader.data = (values * cosine).ravel()
            yield reader @ table if table.size else np.empty((radius.shape[1], 0))


def _groups(centres: Reals, members: Integers) -> Iterator[Integers]:
    """The triangles, in small groups of neighbours."""
    if members.size <= GROUP:
        yield members
        return
    own = centres[members]
    for half in np.array_split(members[np.argsort(own[:, np.ptp(own, axis=0).argmax()])], 2):
        yield from _groups(centres, half)


def _in_blocks(density: Density, change: Callable[[Sparse], Sparse]) -> Sparse:
    """A density's matrix after a linear `change` of its rows, in blocks that stack its constant and its
    slope.
    """
    parts = [change(part) for part in density[:2] if part is not None]
    rows = np.arange(len(parts) * parts[0].shape[0]).reshape(len(parts), -1).T.ravel()
    return sparse.vstack(parts).tocsr()[rows].tobsr((len(parts), 1))


def _rows_of(blocks: Sparse, rows: Integers) -> Sparse:
    """Some rows of blocks from a matrix that is kept in blocks."""
    counts = np.diff(blocks.indptr)[rows]
    ends = np.append(0, np.cumsum(counts))
    taken = np.repeat(blocks.indptr[rows] - ends[:-1], counts) + np.arange(ends[-1])
    shape = rows.size * blocks.blocksize[0], blocks.shape[1]
    return sparse.bsr_matrix((blocks.data[taken], blocks.indices[taken], ends), shape)


class _Reactions:
    """The sum of some terms' reactions. The copper repeats round the tube with this `period`."""

    def __init__(
        self, functions: RwgFunctions, gaussians: Gaussians, terms: list[_Term], period: float
    ) -> None:
        self._functions, self._terms, self._reach = functions, terms, gaussians.reach
        moments: list[list[Reals]] = [[term.kernels for term in terms], [], []]
        for term in terms:
            if term.gradient:
                moments[1].append(term.kernels / gaussians.deviations**2)
            elif term.source.slope is not None:
                moments[1 + term.source.axis].append(term.kernels)
        empty = terms[0].kernels[:0]
        self._integrals = _EdgeIntegrals(gaussians, [np.concatenate([empty, *some]) for some in moments])

        # The sources are the edges of the copper, and of its copies where those are within reach of it.
        carrying = abs(functions.jump) @ abs(terms[0].source.constant) @ np.ones(functions.count)
        left, right = functions.nodes[:, 0].min() - self._reach, functions.nodes[:, 0].max() + self._reach
        turns = int((right - left) / period)
        edge, copy = (x.ravel() for x in np.meshgrid(np.flatnonzero(carrying), np.arange(-turns, turns + 1)))
        ends = functions.edges[edge] + np.outer(copy, [period, 0])[:, None]
        kept = (ends[..., 0].max(axis=1) > left) & (ends[..., 0].min(axis=1) < right)
        self._edges, self._shifts = ends[kept], period * copy[kept]
        self._lowest, self._highest = self._edges.min(axis=1), self._edges.max(axis=1)
        jump = sparse.diags((functions.phase + 0.0) ** copy[kept]) @ functions.jump[edge[kept]]
        self._sources = [_in_blocks(term.source, lambda part: jump @ part) for term in terms]
        self._tests = [_in_blocks(term.test, lambda part: part.conj()) for term in terms]

    def _by_pair(self, triangles: Integers, edges: Integers) -> tuple[Integers, list[Reals]]:
        """The pairs of an edge and a test triangle that are within reach of each other, and their reactions.

        A pair is a flat index into a table of shape (edges, triangles). Each term has an array of shape
        (pairs, parts of the source, sets, parts of the test), where the parts are a density's constant and
        its slope.
        """
        nodes = (POINTS * triangles[:, None] + np.arange(POINTS)).ravel()
        (x, y), ends = self._functions.nodes[nodes].T, self._edges[edges]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        tx, ty = tangents = (ends[:, 1] - ends[:, 0]).T / lengths
        (mx, my), halves = ends.mean(axis=1).T, lengths[:, None] / 2
        points = np.array([np.ones(x.size), -x, -y])
        middle = np.column_stack([mx * tx + my * ty, tx, ty]) @ points
        offset = np.column_stack([mx * ty - my * tx, ty, -tx]) @ points
        across = offset**2
        live = np.flatnonzero(
            (np.maximum(np.abs(middle) - halves, 0) ** 2 + across < self._reach**2) & (across > 1e-26)
        )
        edge = live // nodes.size
        order, (potential, *moments) = self._integrals(
            middle.ravel()[live] - lengths[edge] / 2, lengths[edge], offset.ravel()[live], tangents[:, edge]
        )
        begins = np.diff(live // POINTS, prepend=-1) > 0  # whether each point is the first of its pair
        pairs, pair = live[begins] // POINTS, (np.cumsum(begins, dtype=np.int32) - 1)[order]
        point = live[order] % nodes.size
        weights, starts = self._functions.weights[nodes][point], np.arange(pair.size + 1, dtype=np.int32)
        rule = sparse.csc_matrix((weights, pair, starts), (pairs.size, pair.size))

        def summed(values: Reals, factor: Reals | float) -> Reals:
            """The quadrature over each pair's triangle of the values times a factor."""
            rule.data = weights * factor
            sums: Reals = rule @ values
            return sums

        reactions = []
        for term, own in zip(self._terms, np.split(potential, len(self._terms), axis=1), strict=True):
            axis, own = term.test.axis, np.ascontiguousarray(own)
            place = (x, y)[axis][point]
            if term.gradient:
                parts = [[summed(moments[0], 1.0), summed(moments[0], place)]]
            elif term.source.slope is None:
                parts = [[summed(own, 1.0)]]
            else:  # a source point's place on its own copy is the test point's there, plus the moment's arm
                shift = self._shifts[edges][pairs // triangles.size, None] if axis == 0 else 0.0
                plain, first, second = (summed(own, factor) for factor in (1.0, place, place**2))
                arm, weighted_arm = (summed(moments[axis], factor) for factor in (1.0, place))
                parts = [[plain, first], [first - shift * plain + arm, second - shift * first + weighted_arm]]
            reactions.append(np.array(parts).transpose(2, 0, 3, 1))
        return pairs, reactions

    def tested_on(self, triangles: Integers) -> Sparse | None:
        """The part of the matrices' transposes that is tested on some triangles, with all sets in each block.

        It is None if no source is within reach of them.
        """
        mesh, count = self._functions.mesh, self._functions.count
        corners = mesh.points[mesh.triangles[triangles]].reshape(-1, 2)
        low, high = corners.min(axis=0) - self._reach, corners.max(axis=0) + self._reach
        edges = np.flatnonzero(((self._highest > low) & (self._lowest < high)).all(axis=1))
        if not edges.size:
            return None
        pairs, reactions = self._by_pair(triangles, edges)
        starts = np.searchsorted(pairs, triangles.size * np.arange(edges.size + 1))
        parts = []
        for values, source, test in zip(reactions, self._sources, self._tests, strict=True):
            _, of_source, sets, of_test = values.shape
            by_edge = sparse.bsr_matrix(
                (values.reshape(-1, of_source, sets * of_test), pairs % triangles.size, starts),
                (edges.size * of_source, triangles.size * sets * of_test),
            )
            by_function = _rows_of(source, edges).T @ by_edge
            regrouped = sparse.bsr_matrix(
                (by_function.data.reshape(-1, sets, of_test), by_function.indices, by_function.indptr),
                (count * sets, triangles.size * of_test),
            )
            parts.append(regrouped @ _rows_of(test, triangles))
        return sum(parts[1:], parts[0])


def _reactions(
    functions: RwgFunctions, gaussians: Gaussians, terms: list[_Term], period: float
) -> list[Sparse]:
    """The sum of some terms' reactions, for each of their sets of kernels."""
    size, groups = functions.count, _groups(functions.centres, np.arange(functions.areas.size))
    found = cores.shared(_Reactions(functions, gaussians, terms, period).tested_on, groups)
    parts = [part for part in found if part is not None]
    rows = np.concatenate([part.indices for part in parts])
    columns = np.concatenate([np.repeat(np.arange(size, dtype=np.int32), np.diff(p.indptr)) for p in parts])
    matrices: list[Sparse] = [
        sparse.csr_matrix(
            (np.concatenate([part.data[:, number, 0] for part in parts]), (rows, columns)), (size, size)
        )
        for number in range(len(terms[0].kernels))
    ]
    for term in terms:
        if not term.gradient:  # a point inside the source triangle has this too
            inside = functions.weighted(term.test).conj().T @ functions.sampled(term.source)
            matrices = [m + own[0].sum() * inside for m, own in zip(matrices, term.kernels, strict=True)]
    return matrices


def matrices(
    functions: RwgFunctions, gaussians: Gaussians, coefficients: Reals, period: float
) -> list[Sparse]:
    """A Hermitian matrix for each set of six kernels, of shape (sets, 6, harmonics, deviations)."""
    k = 1 / gaussians.deviations
    sizes = np.abs(gaussians.spectrum(coefficients[0, 0] * np.eye(3)[..., None], k, 0 * k))
    harmonics = 1 + np.flatnonzero((sizes > NEGLIGIBLE * sizes[0]).any(axis=1)).max(initial=0)
    kernels, (along_s, along_z) = coefficients[:, :, :harmonics].swapaxes(0, 1), functions.currents
    sheet = [
        _Term(functions.charge, functions.charge, kernels[potentials.CHARGE]),
        _Term(along_s, along_s, kernels[potentials.ROUND]),
        _Term(along_z, along_z, kernels[potentials.AXIAL]),
    ]
    posts = [  # the mixed terms are doubled, to stand for their transposes too
        _Term(functions.divergence, functions.vertical, -2 * kernels[potentials.CROSS]),
        _Term(functions.vertical, functions.vertical, kernels[potentials.VERTICAL]),
        _Term(along_s, functions.vertical, 2 * kernels[potentials.SKEW], gradient=True),
    ]
    sums = _reactions(functions, gaussians, sheet, period)
    if functions.posts:
        sums = [a + b for a, b in zip(sums, _reactions(functions, gaussians, posts, period), strict=True)]
    return [((matrix + matrix.conj().T) / 2).tocsr() for matrix in sums]
