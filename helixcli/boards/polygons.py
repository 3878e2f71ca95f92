"""The little plane geometry that laying out a board needs."""

import math

import numpy as np

from helixcli.drawing import Point, Polygon

ROUNDING = 1e-9  # mm; a corner this near the seam is on it


def bounds(polygons: list[Polygon]) -> tuple[float, float, float, float]:
    """(left, bottom, right, top)."""
    xs, ys = zip(*(point for polygon in polygons for point in polygon), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def box(left: float, bottom: float, right: float, top: float) -> Polygon:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def square(centre: Point, side: float) -> Polygon:
    return box(centre[0] - side / 2, centre[1] - side / 2, centre[0] + side / 2, centre[1] + side / 2)


def _clipped(polygon: Polygon, edge: float, keep: int) -> Polygon:
    """The part of a polygon to the right (keep = 1) or left (keep = -1) of x = edge."""
    points = []
    for (x0, y0), (x1, y1) in zip(polygon, polygon[1:] + polygon[:1], strict=True):
        before, after = (0 if abs(x - edge) < ROUNDING else x - edge for x in (x0, x1))
        if keep * before >= 0:
            points.append((x0 if before else edge, y0))
        if before * after < 0:
            points.append((edge, y0 + (y1 - y0) * (edge - x0) / (x1 - x0)))
    return points


def wrapped(polygon: Polygon, girth: float) -> list[Polygon]:
    """The pieces into which a seam at x = 0 cuts a polygon, each moved to lie from 0 to `girth`."""
    xs = [x / girth for x, _ in polygon]
    turns = range(math.floor(min(xs) + 1e-9), math.ceil(max(xs) - 1e-9))
    moved = ([(x - turn * girth, y) for x, y in polygon] for turn in turns)
    return [_clipped(_clipped(piece, 0, 1), girth, -1) for piece in moved]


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
