"""Cuts copper at a board's seam into polygons that are each valid. Sizes are in millimetres."""

import math
from itertools import pairwise

import numpy as np

from helixcli.drawing import Polygon, polygons

ROUNDING = 1e-6  # a corner this near the seam is on it

Piece = tuple[Polygon, list[Polygon]]  # an anticlockwise outline, and its clockwise holes


def _chains(ring: Polygon) -> list[Polygon]:
    """The runs of a ring that lie at x > 0, each from where it enters that side to where it leaves."""
    start = next(index for index, (x, _) in enumerate(ring) if x <= 0)
    turned, chains = ring[start:] + ring[: start + 1], list[Polygon]()
    for (x0, y0), (x1, y1) in pairwise(turned):
        if (x0 > 0) != (x1 > 0):
            crossing = 0.0, y0 + (y1 - y0) * x0 / (x0 - x1)
            if x1 > 0:
                chains.append([])
            chains[-1].append(crossing)
        if x1 > 0:
            chains[-1].append((x1, y1))
    return chains


def _right_of_axis(piece: Piece) -> list[Piece]:
    """The parts of a piece that lie at x > 0.

    With the copper on its left, a ring that leaves that side goes on along the axis, to the next place where
    one enters.
    """
    rings = [[(0.0 if abs(x) < ROUNDING else x, y) for x, y in ring] for ring in (piece[0], *piece[1])]
    whole = [ring for ring in rings if min(x for x, _ in ring) > 0]
    chains = [chain for ring in rings if ring not in whole for chain in _chains(ring)]
    leaving = sorted(range(len(chains)), key=lambda index: chains[index][-1][1])
    entering = sorted(range(len(chains)), key=lambda index: chains[index][0][1])
    following = dict(zip(leaving, entering, strict=True))
    while following:
        index, ring = next(iter(following)), []
        while index in following:
            ring += chains[index]
            index = following.pop(index)
        whole.append(
            [point for point, before in zip(ring, [ring[-1], *ring], strict=False) if point != before]
        )
    holes = [ring for ring in whole if polygons.area(ring) < 0]
    return [
        (ring, [hole for hole in holes if polygons.inside(np.array([complex(*hole[0])]), ring)[0]])
        for ring in whole
        if polygons.area(ring) > 0
    ]


def _moved(piece: Piece, shift: float, sign: int = 1) -> Piece:
    """The piece moved along x, after half a turn about the origin if `sign` is -1."""
    outline, *holes = ([(sign * x + shift, sign * y) for x, y in ring] for ring in (piece[0], *piece[1]))
    return outline, holes


def oriented(outline: Polygon, holes: list[Polygon]) -> Piece:
    """The outline anticlockwise, and its holes clockwise."""
    return (
        outline if polygons.area(outline) > 0 else outline[::-1],
        [hole if polygons.area(hole) < 0 else hole[::-1] for hole in holes],
    )


def wrapped(piece: Piece, girth: float) -> list[Piece]:
    """The parts into which a seam at x = 0 cuts a piece, each moved to lie from 0 to `girth`."""
    xs = [x for x, _ in piece[0]]
    turns = range(math.floor((min(xs) + ROUNDING) / girth), math.ceil((max(xs) - ROUNDING) / girth))
    if len(turns) == 1:
        return [_moved(piece, -turns[0] * girth)]
    return [
        _moved(part, girth, -1)
        for turn in turns
        for right in _right_of_axis(_moved(piece, -turn * girth))
        for part in _right_of_axis(_moved(right, girth, -1))
    ]
