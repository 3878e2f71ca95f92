"""Refines a triangulation, keeping it Delaunay but for its fixed edges. It makes the mesh of eq. E48."""

import math
from collections.abc import Callable
from itertools import compress

import numpy as np
from scipy.spatial import KDTree

from helixcli.physics.arrays import Integers, Reals

Edge = tuple[int, int]
LONGEST = 1.35  # an edge, over the size that is wanted at its middle
NEAREST = 0.1  # an edge is not halved if a point was added within this share of its length from its middle


class Triangulation:
    """Anticlockwise triangles on `points`. The `fixed` edges are never flipped or split."""

    def __init__(self, points: Reals, triangles: Integers, fixed: set[Edge]) -> None:
        self._points: list[list[float]] = points.tolist()
        self._given = len(points)
        self._fixed = fixed | {(b, a) for a, b in fixed}
        self._apex: dict[Edge, int] = {}  # the third corner of the triangle on each edge's left
        for triangle in triangles.tolist():
            self._add(*triangle)
        self._flip_all()

    def arrays(self) -> tuple[Reals, Integers]:
        """The points, shape (points, 2), and each triangle's corners, shape (triangles, 3)."""
        triangles = [(a, b, c) for (a, b), c in self._apex.items() if a < b and a < c]
        return np.array(self._points), np.array(triangles)

    def _add(self, a: int, b: int, c: int) -> None:
        self._apex[a, b], self._apex[b, c], self._apex[c, a] = c, a, b

    def _is_free(self, a: int, b: int) -> bool:
        return (a, b) in self._apex and (b, a) in self._apex and (a, b) not in self._fixed

    def _free(self) -> list[Edge]:
        apex, fixed = self._apex, self._fixed
        return [edge for edge in apex if edge[0] < edge[1] and edge not in fixed and edge[::-1] in apex]

    def _facing(self, a: int, b: int) -> float:
        """The angle that faces an edge from its left."""
        x, y = self._points[self._apex[a, b]]
        (ax, ay), (bx, by) = self._points[a], self._points[b]
        ax, ay, bx, by = ax - x, ay - y, bx - x, by - y
        return math.atan2(abs(ax * by - ay * bx), ax * bx + ay * by)

    def _facing_sums(self, edges: list[Edge]) -> Reals:
        """The sum of the two angles that face each of some free edges."""
        points = np.array(self._points) @ np.array([1, 1j])
        corners = np.array([(a, b, self._apex[a, b], self._apex[b, a]) for a, b in edges], np.intp)
        a, b, left, right = points[corners.reshape(-1, 4)].T
        sums: Reals = np.abs(np.angle((a - left) / (b - left))) + np.abs(np.angle((a - right) / (b - right)))
        return sums

    def _flip_all(self) -> None:
        """Apply Lawson's rule to the whole triangulation."""
        edges = self._free()
        self._flip(list(compress(edges, self._facing_sums(edges) > math.pi)))

    def _flip(self, edges: list[Edge]) -> None:
        """Lawson's rule: flip each edge whose two facing angles add up to more than a half turn."""
        while edges:
            a, b = edges.pop()
            if self._is_free(a, b) and self._facing(a, b) + self._facing(b, a) > math.pi + 1e-4:
                c, d = self._apex.pop((a, b)), self._apex.pop((b, a))
                self._add(c, a, d)
                self._add(d, b, c)
                edges += [(c, a), (a, d), (d, b), (b, c)]

    def _split(self, a: int, b: int) -> None:
        middle = len(self._points)
        self._points.append([(p + q) / 2 for p, q in zip(self._points[a], self._points[b], strict=True)])
        c, d = self._apex.pop((a, b)), self._apex.pop((b, a))
        outer = [(c, a), (a, d), (d, b), (b, c)]
        for edge in outer:
            self._add(*edge, middle)
        self._flip(outer)

    def refine(self, size: Callable[[Reals], Reals], most_points: int) -> None:
        """Halve the edges that are longer than `size` allows at their middles, the worst first."""
        while (edges := self._free()) and len(self._points) < most_points:
            points = np.array(self._points)
            ends = points[np.array(edges)]
            lengths, middles = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1), ends.mean(axis=1)
            excess = lengths / size(middles)
            # Beside a fixed edge that is too long, new points would fall on the same places for ever.
            excess *= KDTree(points[self._given :]).query(middles)[0] > NEAREST * lengths
            # In a thin row the diagonals are as long as its fixed sides, and halving them gains nothing.
            excess *= self._facing_sums(edges) > 0.4
            if excess.max() < LONGEST:
                return
            for index in np.argsort(-excess)[: np.count_nonzero(excess >= max(LONGEST, 0.8 * excess.max()))]:
                if self._is_free(*edges[index]):
                    self._split(*edges[index])

    def smooth(self) -> None:
        """Move each added point to the mean of its neighbours, if no triangle turns over."""
        around: dict[int, list[Edge]] = {}
        for edge, apex in self._apex.items():
            if apex >= self._given:
                around.setdefault(apex, []).append(edge)
        for number, edges in around.items():
            ends = np.array([(self._points[a], self._points[b]) for a, b in edges])
            middle = ends[:, 0].mean(axis=0)
            (ax, ay), (bx, by) = (ends - middle).transpose(1, 2, 0)
            areas = ax * by - ay * bx
            if areas.min() > 0.1 * areas.mean():
                self._points[number] = middle.tolist()
        self._flip_all()
