"""The reactions of the kernels' short-range parts, as sparse matrices (eq. E51).

The potential of a source triangle is an integral round its edges. That stays accurate however thin the
triangle is, and however large beside the substrate's thickness.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from helixcli.physics.arrays import Integers, Reals
from helixcli.physics.special.quadrature import gauss
from helixcli.physics.triangles import potentials
from helixcli.physics.triangles.mesh import POINTS, Density, RwgFunctions, Sparse
from helixcli.physics.triangles.potentials import Gaussians

RADII = 1500  # in the table of M
# The most that u may change along an edge, and the number of Gauss points that then serve.
RULES = (0.5, 2), (1.7, 4), (4.5, 8), (math.inf, 16)
GROUP = 24  # test triangles that are taken together
NEGLIGIBLE = 2e-4  # a harmonic, beside the kernel's mean


class _Term(NamedTuple):
    """One kind of reaction, for several kernels at once."""

    test: Density
    source: Density
    kernels: Reals  # coefficients, shape (matrices, harmonics, deviations)
    gradient: bool = False  # whether the test function meets the potential's derivative in s


class _EdgeIntegrals:
    """The integrals of eq. E51 along edges, for some kernels' potentials and for their moments in s and z."""

    def __init__(self, gaussians: Gaussians, kernels: list[Reals]) -> None:
        self._reach = gaussians.reach
        radii = np.geomspace(gaussians.deviations[-1] / 5, gaussians.reach, RADII)
        self._first, self._step = math.log(radii[0]), math.log(radii[1] / radii[0])
        self._harmonics = kernels[0].shape[1]
        tables = [gaussians.tails(part, radii, min(kind, 1)) for kind, part in enumerate(kernels)]
        self._tables = [(t - t[:, -1:]).reshape(self._harmonics * RADII, -1) for t in tables]

    def __call__(self, points: Reals, edges: Reals) -> list[Reals]:
        """For the potentials and then each moment, an array of shape (kernels, points, edges)."""
        length = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
        tx, ty = (edges[:, 1] - edges[:, 0]).T / length
        x, y = edges[:, 0, 0] - points[:, :1], edges[:, 0, 1] - points[:, 1:]
        start, offset = x * tx + y * ty, x * ty - y * tx
        nearest = np.clip(0, start, start + length)
        pairs = np.flatnonzero((nearest**2 + offset**2 < self._reach**2) & (np.abs(offset) > 1e-13))
        edge, start, offset = pairs % length.size, start.ravel()[pairs], offset.ravel()[pairs]
        end, distance = start + length[edge], np.abs(offset)
        angle = np.arctan2(offset * length[edge], offset**2 + start * end)
        low = np.arcsinh(start / distance)
        span = np.arcsinh(end / distance) - low
        results = [np.zeros((x.size, table.shape[1])) for table in self._tables]
        rule = np.searchsorted([limit for limit, _ in RULES], span)
        for number, (_, count) in enumerate(RULES):
            if not (own := np.flatnonzero(rule == number)).size:
                continue
            nodes, weights = gauss([0, 1], count)
            growth = np.exp(low[own] + nodes[:, None] * span[own])  # exp(u), shape (nodes, pairs)
            secant = 2 / (growth + 1 / growth)
            along, across = growth * secant - 1, secant * np.sign(offset[own])
            shares = weights[:, None] * secant
            shares *= angle[own] / shares.sum(axis=0)
            t = tx[edge[own]], ty[edge[own]]
            direction = along * t[0] + across * t[1], along * t[1] - across * t[0]
            sums = self._sums(distance[own] / secant, shares, direction)
            for result, part in zip(results, sums, strict=True):
                result[pairs[own]] = part
        return [result.T.reshape(-1, *x.shape) for result in results]

    def _sums(self, radius: Reals, shares: Reals, direction: tuple[Reals, Reals]) -> Iterator[Reals]:
        """Each table, summed over the nodes. One sparse product reads all its kernels."""
        place = np.clip((np.log(radius) - self._first) / self._step, 0, RADII - 1.000001)
        index = place.astype(np.int32)
        upper = shares * (place - index)
        double = 2 * direction[0] ** 2 - 1
        factors = (1.0, double, 2 * double**2 - 1)[: self._harmonics]
        values = np.array([[(shares - upper) * factor, upper * factor] for factor in factors])
        first = RADII * np.arange(self._harmonics)[:, None] + np.arange(2)
        columns = (first.astype(np.int32)[..., None, None] + index).ravel()
        rows = np.broadcast_to(np.arange(radius.shape[1], dtype=np.int32), values.shape).ravel()
        reader = sparse.coo_matrix(
            (values.ravel(), (rows, columns)), (radius.shape[1], self._harmonics * RADII)
        )
        for table, cosine in zip(self._tables, (1.0, *direction), strict=True):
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


def _reactions(
    functions: RwgFunctions, gaussians: Gaussians, terms: list[_Term], period: float
) -> list[Sparse]:
    """The sum of some terms' reactions, for each of their kernels. The copper repeats with this `period`."""
    count, size = len(terms[0].kernels), functions.count
    moments: list[list[Reals]] = [[term.kernels for term in terms], [], []]
    for term in terms:
        if term.gradient or term.source.slope is not None:
            moments[1 + term.source.axis].append(term.kernels / gaussians.deviations ** (2 * term.gradient))
    empty = terms[0].kernels[:0]
    integrals = _EdgeIntegrals(gaussians, [np.concatenate([empty, *some]) for some in moments])
    tests = [functions.weighted(term.test) for term in terms]
    jumps = [
        [(functions.jump @ part).tocsr() for part in term.source[:2] if part is not None] for term in terms
    ]
    pattern: Sparse = sum(abs(part) for parts in jumps for part in parts)
    live = np.flatnonzero(np.diff(pattern.indptr))
    edges = functions.edges[live]
    halves = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1) / 2
    tree, entries = KDTree(edges.mean(axis=1)), []
    copies = math.ceil((np.ptp(functions.mesh.points[:, 0]) + gaussians.reach) / period)
    for group in _groups(functions.centres, np.arange(functions.areas.size)):
        nodes = (POINTS * group[:, None] + np.arange(POINTS)).ravel()
        local = [test[nodes] for test in tests]
        rows = np.unique(np.concatenate([test.indices for test in local]))
        lefts = [test[:, rows].toarray().conj().T for test in local]
        for copy in range(-copies, copies + 1):
            points = functions.nodes[nodes] - [copy * period, 0]
            radius = gaussians.reach + np.linalg.norm(points - points.mean(axis=0), axis=1).max()
            near = np.array(tree.query_ball_point(points.mean(axis=0), radius + halves.max()), np.intp)
            if not near.size:
                continue
            potential, *moment = integrals(points, edges[near])
            columns = np.unique(pattern[live[near]].indices)
            block = np.zeros((columns.size, count * rows.size), np.result_type(pattern, functions.phase))
            for number, (term, left, parts) in enumerate(zip(terms, lefts, jumps, strict=True)):
                own, axis = potential[number * count : (number + 1) * count], term.source.axis
                fields = [moment[0]] if term.gradient else [own]
                if term.source.slope is not None:
                    fields.append(moment[axis] + points[:, axis, None] * own)
                for field, jump in zip(fields, parts, strict=True):
                    block = block + jump[live[near]][:, columns].T @ (left @ field).reshape(-1, near.size).T
            turned = block.reshape(columns.size, count, rows.size).transpose(1, 2, 0) * functions.phase**copy
            i, j = np.nonzero(turned.any(axis=0))
            entries.append((turned[:, i, j], rows[i].astype(np.int32), columns[j].astype(np.int32)))
    values, *place = zip(*entries, strict=True)
    indices = np.concatenate(place[0]), np.concatenate(place[1])
    matrices: list[Sparse] = [
        sparse.csr_matrix((np.concatenate([part[number] for part in values]), indices), (size, size))
        for number in range(count)
    ]
    for term, test in zip(terms, tests, strict=True):
        if not term.gradient:  # a point inside the source triangle has this too
            inside = test.conj().T @ functions.sampled(term.source)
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
