"""The little plane geometry that laying out a board needs, with no library. Any unit of length will do."""

import math
from collections.abc import Sequence

import numpy as np

from helixcli.drawing.patch import Point, Polygon
from helixcli.physics.arrays import Complexes, Numbers


def bounds(polygons: list[Polygon]) -> tuple[float, float, float, float]:
    """(left, bottom, right, top)."""
    xs, ys = zip(*(point for polygon in polygons for point in polygon), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def box(left: float, bottom: float, right: float, top: float) -> Polygon:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def square(centre: Point, side: float) -> Polygon:
    return box(centre[0] - side / 2, centre[1] - side / 2, centre[0] + side / 2, centre[1] + side / 2)


def area(polygon: Sequence[Point]) -> float:
    """A polygon's area, which is negative if it runs clockwise."""
    (x0, y0), sides = polygon[0], zip(polygon, [*polygon[1:], polygon[0]], strict=True)
    return math.fsum((ax - x0) * (by - y0) - (bx - x0) * (ay - y0) for (ax, ay), (bx, by) in sides) / 2


def inside(points: Complexes, polygon: Sequence[Point]) -> Numbers:
    """Whether a polygon winds round each of some points, which are given as x + j y."""
    offsets = points[:, None] - np.array([complex(*corner) for corner in polygon])
    within: Numbers = np.abs(np.angle(np.roll(offsets, -1, axis=1) * offsets.conj()).sum(axis=1)) > math.pi
    return within


def lowest_within(polygon: Polygon, left: float, right: float, floor: float) -> float:
    """The least y, not below `floor`, at which a polygon's sides lie between x = left and x = right."""
    lowest = math.inf
    for (x0, y0), (x1, y1) in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        low, high = max(min(x0, x1), left), min(max(x0, x1), right)
        if low <= high:
            ys = (y0, y1) if x0 == x1 else tuple(y0 + (y1 - y0) * (x - x0) / (x1 - x0) for x in (low, high))
            if max(ys) >= floor:
                lowest = min(lowest, max(min(ys), floor))
    return lowest


def gap(first: Polygon, second: Polygon) -> float:
    """The least distance between two polygons, which is 0 if they overlap."""
    least = math.inf
    for points, other in ((first, second), (second, first)):
        p, a = (np.array([complex(*point) for point in polygon]) for polygon in (points, other))
        offsets, sides = p[:, None] - a, np.roll(a, -1) - a
        along = (offsets * sides.conj()).real / np.maximum(np.abs(sides) ** 2, 1e-300)
        least = min(least, float(np.abs(offsets - along.clip(0, 1) * sides).min()))
        winding = np.angle(np.roll(offsets, -1, axis=1) * offsets.conj()).sum(axis=1)
        side_of = (offsets * sides.conj()).imag
        own = (offsets * (np.roll(p, -1) - p).conj()[:, None]).imag
        crossing = (side_of * np.roll(side_of, -1, axis=0) < 0) & (own * np.roll(own, -1, axis=1) < 0)
        if np.abs(winding).max() > math.pi or crossing.any():
            return 0.0
    return least


def depths(points: Complexes, polygon: Sequence[Point]) -> Numbers:
    """How far inside a polygon each point x + j y lies. The distance is negative for a point outside it."""
    corners = np.array(polygon) @ np.array([1, 1j])
    sides = np.roll(corners, -1) - corners
    seen = (points[:, None] - corners[sides != 0]) / sides[sides != 0]  # with each side running from 0 to 1
    distances = (np.abs(seen - seen.real.clip(0, 1)) * np.abs(sides[sides != 0])).min(axis=1)
    return np.asarray(np.where(inside(points, polygon), distances, -distances))
